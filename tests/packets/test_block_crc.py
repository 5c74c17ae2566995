# SPDX-License-Identifier: GPL-3.0-or-later

import json

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode import crc_code
from hypothesis import given
from hypothesis import strategies as st

from support import block_reference as reference
from support.channel import bpsk
from support.command import run_command
from support.flowgraph import run_block
from support.packets import deliver
from support.rig import pdu

EBCH = mldecode.block_code("ebch-128-64")
CRC = crc_code("crc-16-ccitt")


def transmit(code, count, ebn0, crc):
    """Frames with their CRC, and their soft bits."""
    rng = np.random.default_rng(1)
    payload = rng.integers(0, 2, (count, code.k - crc.width), np.uint8)
    return crc.append(payload), bpsk(mldecode.encode(code, payload, crc=crc), ebn0, code.rate, rng)


def first_that_passes(frames, costs, crc, size):
    """By exhaustive search: the frame, whether it passes, and its rank."""
    listed = crc.scramble(frames[np.argsort(costs)[:size]])
    passes = crc.passes(listed)
    return listed[passes.argmax()].tolist(), passes.any(), passes.argmax()


@given(
    k=st.integers(5, 11),
    checks=st.integers(0, 14),
    size=st.sampled_from([1, 3, 20, 200]),
    scrambler=st.sampled_from([None, "pn9"]),
    seed=st.integers(0, 2**32 - 1),
)
def test_the_word_is_the_first_that_passes_in_exhaustive_search(k, checks, size, scrambler, seed):
    rng = np.random.default_rng(seed)
    code = reference.random_code(k + checks, k, rng)
    crc = crc_code(width=5, poly=0x15, init=3, xorout=9, scrambler=scrambler)
    soft = rng.standard_normal((6, code.n), np.float32)
    decoded = mldecode.decode(code, soft, crc=crc, list_size=size)
    for row, costs in enumerate(reference.cost(reference.all_codewords(code), soft[:, None])):
        expected = first_that_passes(reference.all_messages(k), costs, crc, size)
        assert (decoded.bits[row].tolist(), decoded.crc_ok[row], decoded.rank[row]) == expected
    assert decoded.certified.all()
    assert np.array_equal(decoded.codeword, reference.encoded(code, crc.scramble(decoded.bits)))
    assert np.array_equal(decoded.corrections, (decoded.codeword != (soft > 0)).sum(axis=1))


@pytest.mark.parametrize(("words", "size"), [(2, 5), (3, 40), (3, 700)])
def test_a_packet_of_several_words_is_the_first_that_passes_in_exhaustive_search(words, size):
    code = mldecode.block_code("hamming-7-4")
    crc = crc_code(width=5, poly=0x15, init=3, padding=2, scrambler="pn9")
    frames = reference.all_messages(4 * words)
    packets = reference.encoded(code, frames.reshape(-1, 4)).reshape(len(frames), -1)
    soft = np.random.default_rng(0).standard_normal((40, 7 * words), np.float32)
    block = mldecode.packet_decoder(code, crc=crc, list_size=size, packed=False)
    out = deliver(block, [pdu(row, {"row": index}) for index, row in enumerate(soft)])
    assert block.stats()["rescued"] > 2
    for port in ("ok", "fail"):
        for metadata, bits in out[port]:
            costs = reference.cost(packets, soft[metadata["row"]])
            expected = first_that_passes(frames, costs, crc, size)
            assert (bits.tolist(), port == "ok", metadata["rank"]) == expected


def test_a_list_of_32_recovers_most_ebch_words_that_are_lost_at_1_db():
    frames, soft = transmit(EBCH, 800, 1, CRC)
    decoded = mldecode.decode(EBCH, soft, crc=CRC, list_size=32)
    is_wrong = (decoded.bits != frames).any(axis=1)
    assert is_wrong.sum() <= 0.4 * np.sum(is_wrong | (decoded.rank > 0))
    assert not (is_wrong & decoded.crc_ok).any()


def test_off_air_ft8_words_pass_their_crc_and_the_list_finds_more(shared):
    soft = -np.load(shared / "vectors/ft8/llr.npy")
    frames = np.load(shared / "vectors/ft8/codewords.npy")[:, :91]
    assert crc_code("ft8").passes(frames).all()
    decoded = mldecode.decode("ft8", soft, crc="ft8")
    assert np.array_equal(decoded.bits[decoded.crc_ok], frames[decoded.crc_ok])
    assert decoded.crc_ok.sum() >= 986


def test_a_word_that_passes_at_once_pays_for_no_list():
    soft = transmit(EBCH, 50, 4, CRC)[1]
    checked, plain = mldecode.decode(EBCH, soft, crc=CRC), mldecode.decode(EBCH, soft)
    assert checked.crc_ok.all()
    assert np.array_equal(checked.work, plain.work)
    assert plain.crc_ok is plain.rank is None


@pytest.mark.parametrize("max_work", [2, 5000, 1_000_000])
def test_max_work_bounds_the_decoder_and_its_list_together(max_work):
    noise = np.random.default_rng(0).standard_normal((20, 128))
    decoded = mldecode.decode(EBCH, noise, crc="crc-32", max_work=max_work, threads=2)
    assert decoded.work.max() <= max_work
    assert not decoded.crc_ok.any()


def test_max_work_bounds_the_lists_of_a_packet():
    noise = np.random.default_rng(0).standard_normal(3 * 128, np.float32)
    block = mldecode.packet_decoder(EBCH, crc="crc-32", max_work=5000)
    deliver(block, [pdu(noise, {})])
    assert 0 < block.stats()["work_per_item"] <= 3 * 5000


def test_a_short_list_on_a_polar_code_chooses_among_all_the_decoders_paths():
    code = mldecode.block_code("polar-256-128")
    frames, soft = transmit(code, 300, 1, CRC)
    own, wide = (
        (mldecode.decode_list(code, soft, paths).bits[:, :4] == frames[:, None]).all(axis=2)
        for paths in (32, 1024)
    )
    is_near = own[:, 1:].any(axis=1) & wide.any(axis=1)
    assert is_near.sum() > 10
    assert mldecode.decode(code, soft[is_near], crc=CRC, list_size=4).crc_ok.all()


@pytest.mark.filterwarnings("error")
def test_a_word_that_passes_is_not_cut_short():
    code = mldecode.block_code("polar-1024-512")
    soft = transmit(code, 20, 1.75, CRC)[1]
    with pytest.warns(RuntimeWarning, match="cut short"):
        mldecode.decode(code, soft, max_work=150_000)
    decoded = mldecode.decode(code, soft, crc=CRC, max_work=300_000)
    assert np.array_equal(decoded.cut_short, ~decoded.crc_ok)


@pytest.mark.filterwarnings("ignore:max_work cut short")
@pytest.mark.parametrize(("name", "max_work"), [("polar-256-128", 4e6), ("ebch-64-57", 2e5)])
def test_a_word_is_cut_short_if_its_list_is(name, max_work):
    code = mldecode.block_code(name)
    noise = np.random.default_rng(0).standard_normal((4, code.n))
    assert not mldecode.decode(code, noise, max_work=max_work / 2).cut_short.any()
    assert mldecode.decode(code, noise, crc="crc-24-lte-a", max_work=max_work).cut_short.all()
    assert not mldecode.decode(code, noise, crc="crc-24-lte-a").cut_short.any()


def test_noise_passes_as_often_as_the_default_list_implies():
    noise = np.random.default_rng(2).standard_normal((30_000, 24), np.float32)
    decoded = mldecode.decode("hamming-24-19", noise, crc="width=12,poly=0x80f,init=1")
    assert decoded.rank.max() == 3
    assert 13 <= decoded.crc_ok.sum() <= 45  # 29, and three standard deviations


def test_no_word_that_contradicts_a_certain_bit_passes():
    soft = np.random.default_rng(0).standard_normal((50, 12))
    code = mldecode.block_code(generator=np.eye(12, dtype=int))
    decoded = mldecode.decode(code, soft * np.inf, crc="crc-8", list_size=4096)
    assert np.array_equal(decoded.bits, soft > 0)


def test_the_list_sees_the_clipped_word():
    code = mldecode.block_code("ebch-32-21")
    soft = transmit(code, 60, 1, CRC)[1]
    soft = np.sign(soft) * np.clip(np.abs(soft), 0.2, 3)  # So nothing counts as a spike.
    most = 1.25 * np.abs(soft).mean(axis=1, keepdims=True)
    decoded = mldecode.decode(code, soft, crc=CRC, clip=1.25)
    expected = mldecode.decode(code, np.clip(soft, -most, most), crc=CRC)
    assert np.count_nonzero(expected.rank) > 5
    assert np.array_equal(decoded.bits, expected.bits)
    assert not np.array_equal(decoded.rank, mldecode.decode(code, soft, crc=CRC).rank)
    assert np.allclose(decoded.distance, expected.distance, rtol=1e-3)  # The mean is rounded.


def test_the_block_tags_the_words_that_fail():
    code = mldecode.block_code("ebch-64-36")
    soft = transmit(code, 60, -1, CRC)[1]
    decoded = mldecode.decode(code, soft, crc=CRC, max_work=200_000)
    out = run_block(mldecode.block_decoder(code, crc=CRC, max_work=200_000), soft)
    assert np.array_equal(out.items, decoded.bits)
    failed = [offset for offset, key, _ in out.tags if key == "crc_failed"]
    assert failed == np.flatnonzero(~decoded.crc_ok).tolist() != []


def test_the_commands_rescue_ft8_words():
    rng = np.random.default_rng(0)
    link, message = ("--code", "ft8", "--crc", "ft8"), rng.integers(0, 2, 77 * 60, np.uint8)
    sent, _ = run_command(
        "encode", "-", "--format", "bits", *link, "--soft", "-o", "-", stdin=message.tobytes()
    )
    soft = np.frombuffer(sent, np.float32) + 0.86 * rng.standard_normal(174 * 60, np.float32)
    flags = ("--format", "f32", "--discard-crc", "--json", "-o", "-")
    bits, said = run_command("decode", "-", *link, *flags, stdin=soft.tobytes())
    right = (np.frombuffer(bits, np.uint8) == message).reshape(60, 77).all(axis=1)
    figures = json.loads(said)
    assert figures["crc_ok"] == right.sum() > 50
    assert figures["rescued"] > 0


@pytest.mark.parametrize(
    ("code", "options", "cause"),
    [
        (EBCH, {"crc": CRC, "list_size": 65537}, "at most 65536"),
        (EBCH, {"list_size": 4}, "needs a crc"),
        (EBCH, {"crc": CRC, "list_size": 4, "algorithm": "osd"}, "4, but algorithm 'osd' has no"),
        (mldecode.block_code("golay-24-12"), {"crc": CRC}, "12 bits is shorter than its CRC"),
    ],
)
def test_a_list_or_a_crc_that_does_not_fit_is_refused(code, options, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.decode(code, np.resize([1.0, -1], code.n), **options)
    with pytest.raises(ValueError, match=cause):
        mldecode.block_decoder(code, **options)
