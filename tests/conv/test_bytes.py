# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes decode as the floats of the same values do."""

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._soft.stream import SoftBitStream
from hypothesis import given
from hypothesis import strategies as st

from support.command import run_command
from support.flowgraph import run_block

RECURSIVE = mldecode.conv_code(4, [13, 15], octal=True, feedback=13)


def received(name, noise, level, seed=1, count=12600):
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, count).astype(np.uint8)
    sent = 2.0 * mldecode.encode(name, bits) - 1
    soft = level * (sent + noise * rng.standard_normal(sent.size))
    return bits, np.clip(np.rint(soft), -128, 127).astype(np.int8)


def in_type(soft, input_type):
    return soft if input_type == "int8" else (soft.astype(int) + 128).astype(np.uint8)


@given(
    name=st.sampled_from(["ccsds", "gsm", "lte", "is-95", "dvb-s-3/4", RECURSIVE]),
    noise=st.floats(0, 1),
    level=st.floats(2, 200),
    seed=st.integers(0, 2**32 - 1),
    sync=st.sampled_from([False, True, "qpsk", "oqpsk"]),
    fades=st.booleans(),
)
def test_signed_bytes_give_the_bits_of_their_floats(name, noise, level, seed, sync, fades):
    _, soft = received(name, noise, level, seed)
    if fades:
        soft[5000:7000] //= 8
        soft[9000:9500] = 0
    if sync:
        # A byte cannot hold the negative of -128, which has a test of its own.
        soft = soft[2:].clip(-127)
        soft[::2] *= -1
    ours = mldecode.decode(name, soft, sync=sync)
    floats = mldecode.decode(name, soft.astype(np.float32), sync=sync)
    assert np.array_equal(ours.bits, floats.bits)
    assert ours.locked_share == floats.locked_share


def test_the_lowest_byte_changes_sign_when_the_phase_is_turned_back():
    bits, soft = received("ccsds", 0, 200)
    turned = np.column_stack([~soft[1::2], soft[::2]]).ravel()
    assert set(turned) == {-128, 127}
    wrong = mldecode.decode("ccsds", turned, sync="qpsk").bits != bits
    assert wrong.all() or not wrong.any()


@pytest.mark.parametrize("input_type", ["int8", "uint8"])
@pytest.mark.parametrize("name", ["ccsds", "cassini", "wspr"])
def test_decode_finds_the_sent_bits_in_bytes(name, input_type):
    bits, soft = received(name, 0.4, 50, count=3000)
    assert np.array_equal(mldecode.decode(name, in_type(soft, input_type)).bits[:-32], bits[:-32])


@pytest.mark.parametrize("chunk", [None, 77])
@pytest.mark.parametrize("input_type", ["int8", "uint8"])
@pytest.mark.parametrize(
    ("block", "name", "dtype"),
    [
        (mldecode.viterbi_decoder, "ccsds", np.uint8),
        (mldecode.punctured_viterbi_decoder, "dvb-s-3/4", np.uint8),
        (mldecode.soft_viterbi_decoder, "ccsds", np.float32),
    ],
)
def test_a_block_takes_bytes_as_it_takes_floats(block, name, dtype, input_type, chunk):
    bits, soft = received(name, 0.55, 60)
    expected = run_block(block(name), soft.astype(np.float32), dtype=dtype)
    given_bytes = in_type(soft, input_type).view(np.uint8)
    found = run_block(block(name, input_type=input_type), given_bytes, dtype=dtype, chunk=chunk)
    assert np.array_equal(found.items, expected.items)
    assert np.mean((found.items > 0) != bits) < 0.01


@pytest.mark.parametrize("input_type", ["int8", "uint8"])
def test_pieces_and_files_of_bytes_decode_as_their_floats_do(input_type):
    _, soft = received("ccsds", 0.75, 40)
    expected = mldecode.decode("ccsds", soft.astype(np.float32)).bits
    values, decoder = in_type(soft, input_type), mldecode.StreamDecoder("ccsds")
    pieces = [decoder.push(piece) for piece in np.array_split(values, 41)]
    assert np.array_equal(np.concatenate([*pieces, decoder.flush()]), expected)
    flags = ["--code", "ccsds", "--format", "s8" if input_type == "int8" else "u8"]
    printed, _ = run_command("decode", "-", *flags, "-o", "-", stdin=values.tobytes())
    assert printed == expected.tobytes()


@pytest.mark.parametrize("input_type", ["int8", "uint8"])
def test_a_stream_of_bytes_is_not_widened(input_type):
    values = in_type(received("ccsds", 0.5, 40)[1], input_type)
    stream = SoftBitStream(pytest.fail, keeps_bytes=True)
    assert [stream.push(piece).dtype for piece in np.split(values, 3)] == [np.int8] * 3


@pytest.mark.parametrize(
    "code",
    [
        *("ccsds", "gsm", "is-136", "lte", "is-95", "umts-1/3", "dvb-s-7/8", "dab", RECURSIVE),
        mldecode.conv_code(3, [5, 7]),
        mldecode.conv_code(8, [0o247, -0o370]),
        # The most symbols in a round that 16 bits take, and more.
        mldecode.conv_code(5, [19, 21, 23, 25, 27, 29, 31, -23]),
        mldecode.conv_code(10, [557, 663, 711]),
        mldecode.conv_code(10, [557, 663, 711, 751]),
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "options", [{}, {"start_state": 1}, {"traceback": 9}, {"clip": 1}], ids=str
)
def test_soft_output_of_bytes_is_that_of_their_floats(instruction_set, code, options):
    if "traceback" in options:
        options = {"traceback": max(options["traceback"], getattr(code, "k", 0))}
    # The clean and the wild part drive the sums furthest apart.
    _, soft = received(code, 0.7, 50, count=2520)
    soft[:1500] = received(code, 0, 300, count=2520)[1][:1500]
    soft[1800:2100] = np.random.default_rng(0).choice([-128, 127, 0, 1], 300)
    expected = mldecode.decode_soft(code, soft.astype(np.float32), **options)
    assert np.array_equal(mldecode.decode_soft(code, soft, **options), expected)


def test_an_unknown_input_type_is_named():
    with pytest.raises(ValueError, match="int16"):
        mldecode.viterbi_decoder("ccsds", input_type="int16")
