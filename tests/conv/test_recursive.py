# SPDX-License-Identifier: GPL-3.0-or-later
"""Recursive codes, against gr-trellis, a shift register in NumPy, and exhaustive search."""

import itertools
import json
import pickle

import numpy as np
import pytest
from gnuradio import mldecode, trellis
from hypothesis import given
from hypothesis import strategies as st

from support import conv_reference as reference
from support import fec
from support.command import run_command
from support.fec import run_block

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")
LTE = mldecode.conv_code(4, [13, 15], octal=True, feedback=13)
PUNCTURED = mldecode.conv_code(7, [79, -109], "1110", feedback=79)
LONG = mldecode.conv_code(32, [0xF2D05351, 0xE4613C47], feedback=0xF2D05351)


def run_register(code, bits, states, tail_to=None):
    """The code bits of a batch of words, and the states after them."""
    parity = np.vectorize(lambda value: int(value).bit_count() & 1)
    states, sent = np.broadcast_to(states, len(bits)).astype(np.int64), []
    for step in range(bits.shape[1] + (0 if tail_to is None else code.k - 1)):
        if step < bits.shape[1]:
            entering = bits[:, step] ^ parity(states << 1 & code.feedback)
        else:
            entering = tail_to >> (code.k - 2 - step + bits.shape[1]) & 1
        registers = states << 1 | entering
        sent += [parity(registers & abs(poly)) ^ (poly < 0) for poly in code.polys]
        states = registers % 2 ** (code.k - 1)
    return np.stack(sent, 1)[:, reference.kept(code, len(sent) // len(code.polys))], states


def encode(code, bits, mode, start=0):
    """None if tail-biting is not possible."""
    if mode == "tailbiting":
        fits = [run_register(code, bits, state)[1] == state for state in range(2 ** (code.k - 1))]
        if (np.sum(fits, axis=0) != 1).any():
            return None
        start = np.argmax(fits, axis=0)
    return run_register(code, bits, start, start if mode == "terminated" else None)[0]


def all_messages(count):
    return np.array(list(itertools.product((0, 1), repeat=count)), np.uint8)


@st.composite
def codes(draw):
    plain = draw(reference.codes(5))
    feedback = 2 * draw(st.integers(1, 2 ** (plain.k - 1) - 1)) + 1
    return mldecode.conv_code(plain.k, plain.polys, plain.puncture, feedback=feedback)


def test_the_lte_code_is_what_gr_trellis_sends_and_decodes_for_the_standards_diagram():
    next_states, outputs = [], []
    for first, second, third, bit in itertools.product((0, 1), repeat=4):
        entering = bit ^ second ^ third
        next_states.append(4 * entering + 2 * first + second)
        outputs.append(2 * bit + (entering ^ first ^ third))
    machine = trellis.fsm(2, 8, 4, next_states, outputs)
    bits, soft = reference.transmit(LTE, 2000, 1)
    symbols = run_block(trellis.encoder_bb(machine, 0), bits).items
    assert np.array_equal(mldecode.encode(LTE, bits).reshape(-1, 2) @ [2, 1], symbols)

    costs = np.float32(soft.reshape(-1, 2) @ [[1, 1, -1, -1], [1, -1, 1, -1]]).ravel()
    theirs = run_block(trellis.viterbi_b(machine, 2000, 0, -1), costs).items
    assert (theirs != bits).any()
    assert np.array_equal(mldecode.decode(LTE, soft, mode="truncated").bits, theirs)


@given(
    code=codes(),
    mode=st.sampled_from(reference.FRAME_MODES),
    count=st.integers(1, 7),
    seed=st.integers(0, 2**32 - 1),
)
def test_frames_lists_and_soft_output_agree_with_exhaustive_search(code, mode, count, seed):
    rng = np.random.default_rng(seed)
    start = 0 if mode == "tailbiting" else int(rng.integers(2 ** (code.k - 1)))
    messages = all_messages(count)
    words = encode(code, messages, mode, start)
    if words is None:
        with pytest.raises(ValueError, match="no circulation state"):
            mldecode.encode(code, messages, mode)
        return
    assert np.array_equal(mldecode.encode(code, messages, mode, start_state=start), words)

    soft = np.float32(rng.standard_normal(words.shape[1]))
    scores = (2.0 * words - 1) @ soft
    place = 2 ** np.arange(count)[::-1]
    best = mldecode.decode(code, soft, mode=mode, start_state=start).bits
    assert scores[best @ place] == pytest.approx(scores.max(), abs=1e-4)
    listed = mldecode.decode_list(code, soft, 9, mode, start_state=start).bits
    assert scores[listed @ place] == pytest.approx(np.sort(scores)[::-1][:9], abs=1e-3)

    for known in (np.full(count, -1), rng.integers(-1, 2, count)):
        allowed = np.where(((messages == known) | (known < 0)).all(axis=1), scores, -np.inf)
        expected = [(allowed[bit == 1].max() - allowed[bit == 0].max()) / 2 for bit in messages.T]
        found = mldecode.decode_soft(code, soft, mode, known=known, start_state=start)
        assert found == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    ("mode", "start"), [("terminated", 5), ("truncated", 3), ("tailbiting", 0)]
)
def test_a_crc_picks_the_likeliest_word_that_passes(mode, start):
    crc = mldecode.crc_code("crc-8-lte", scrambler="pn9")
    payloads = all_messages(8)
    words = mldecode.encode(LTE, payloads, mode, crc=crc, start_state=start)
    rng = np.random.default_rng(2)
    soft = 2.0 * words[:60] - 1 + 0.9 * rng.standard_normal(words[:60].shape)
    decoded = mldecode.decode(LTE, soft, mode=mode, crc=crc, list_size=65536, start_state=start)
    assert (decoded.rank > 0).sum() > 5
    assert decoded.crc_ok.all()
    assert np.array_equal(decoded.bits[:, :8], payloads[(soft @ (2.0 * words - 1).T).argmax(1)])


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("code", [LTE, PUNCTURED])
@pytest.mark.parametrize("mode", reference.MODES)
def test_a_batch_gives_the_bits_that_were_sent(mode, code, threads):
    bits, soft = reference.transmit(code, (70, 40), 14, mode=mode)
    assert np.array_equal(mldecode.decode(code, soft, mode=mode, threads=threads).bits, bits)


@pytest.mark.parametrize(
    ("mode", "start"), [("terminated", 5), ("truncated", 3), ("tailbiting", 0)]
)
def test_a_noisy_batch_agrees_with_exhaustive_search(mode, start):
    messages = all_messages(10)
    signs = 2.0 * encode(LTE, messages, mode, start) - 1
    soft = np.float32(signs[::8] + np.random.default_rng(3).standard_normal(signs[::8].shape))
    decoded = mldecode.decode(LTE, soft, mode=mode, start_state=start).bits
    assert np.array_equal(decoded, messages[(soft @ signs.T).argmax(1)])


def test_a_ccsds_link_refuses_a_recursive_code():
    with pytest.raises(ValueError, match="cannot be recursive"):
        mldecode.ccsds_link(code=LTE)


@pytest.mark.parametrize("code", [LTE, PUNCTURED, LONG])
def test_a_stream_decodes_from_its_start_and_from_its_middle(code):
    bits, soft = reference.transmit(code, 3000, 14)
    assert np.array_equal(mldecode.encode(code, bits), encode(code, bits[None], "streaming")[0])
    for skipped in (0, 100, 202, 304):
        rest = soft[round(skipped / code.rate) :]
        assert np.array_equal(mldecode.decode(code, rest).bits, bits[skipped:])


def test_a_noisy_stream_loses_little_to_an_exact_decoder_however_it_is_cut():
    bits, soft = reference.transmit(LTE, 300_000, 3)
    exact = mldecode.decode(LTE, soft, mode="truncated").bits
    decoded = mldecode.decode(LTE, soft, threads=2).bits
    assert 300 < np.sum(decoded != bits) < 1.15 * np.sum(exact != bits)
    decoder = mldecode.StreamDecoder(LTE)
    pieces = [decoder.push(piece) for piece in np.array_split(soft, 777)]
    assert np.array_equal(np.concatenate([*pieces, decoder.flush()]), decoded)
    for mode in ("streaming", "truncated"):
        signs = mldecode.decode_soft(LTE, soft, mode, start_state=0) > 0
        assert np.sum(signs != exact) < 10


def test_bursts_may_go_on_from_the_state_before_or_begin_anew():
    bits, soft = reference.transmit(LTE, 400, 12)
    decoder = mldecode.StreamDecoder(LTE)
    pieces = []
    for burst in [*np.split(soft, 8), soft]:
        pieces += [decoder.push(burst), decoder.flush()]
    assert np.array_equal(np.concatenate(pieces), np.tile(bits, 2))


def test_the_blocks_take_a_recursive_code():
    bits, soft = reference.transmit(PUNCTURED, 5000, 9)
    sent = run_block(mldecode.conv_encoder(PUNCTURED), bits, chunk=37).items
    assert np.array_equal(sent, mldecode.encode(PUNCTURED, bits))
    decoder = mldecode.punctured_viterbi_decoder(PUNCTURED, sync=True)
    assert np.array_equal(run_block(decoder, np.float32([0.3, *soft, 0, 0])).items[:5000], bits)
    decoder = mldecode.soft_viterbi_decoder(PUNCTURED)
    assert np.array_equal(run_block(decoder, np.float32(soft)).items.view("f4").ravel() > 0, bits)
    assert decoder.stats()["channel_error_rate"] < 0.01


@pytest.mark.parametrize("size", [40, 1000])
@pytest.mark.parametrize("mode", reference.MODES)
def test_the_definitions_take_a_recursive_code(mode, size):
    shape = 6 * size if mode == "streaming" else (6, size)
    bits, soft = reference.transmit(LTE, shape, 11, mode=mode)
    sent = fec.encode_stream(mldecode.fec_encoder(LTE, size, mode), bits.ravel())
    assert np.array_equal(sent, mldecode.encode(LTE, bits, mode).ravel())
    decoded = fec.decode_stream(mldecode.fec_decoder(LTE, size, mode), np.float32(soft).ravel())
    assert np.array_equal(decoded[: 5 * size], bits.ravel()[: 5 * size])


def test_a_length_without_a_circulation_state_is_refused_or_its_packet_dropped():
    for attempt in (
        lambda: mldecode.decode(LTE, np.ones(84), mode="tailbiting"),
        lambda: mldecode.decode_soft(LTE, np.ones(84), "tailbiting"),
        lambda: mldecode.decode_list(LTE, np.ones(84), 2, "tailbiting"),
        lambda: mldecode.fec_encoder(LTE, 42, "tailbiting"),
        lambda: mldecode.fec_decoder(LTE, 42, "tailbiting"),
    ):
        with pytest.raises(ValueError, match=r"42 bits has no circulation state.* is 43"):
            attempt()
    packets = [np.ones(size, np.uint8) for size in (40, 56, 48)]
    sent = fec.encode_tagged(mldecode.fec_encoder(LTE, 64, "tailbiting"), packets)
    assert [len(packet) for packet in sent if len(packet)] == [80, 96]


def test_a_code_whose_state_cannot_be_told_is_decoded_whole_or_refused():
    code = mldecode.conv_code(4, [13, 11], ["1111111", "1000000"], feedback=13)
    bits = np.random.default_rng(0).integers(0, 2, (3, 2100), np.uint8)
    soft = np.float32(2.0 * mldecode.encode(code, bits, "terminated") - 1)
    with pytest.raises(ValueError, match="do not tell its state"):
        mldecode.punctured_viterbi_decoder(code)
    with pytest.raises(ValueError, match="do not tell its state"):
        mldecode.decode(code, soft, "lazy", "terminated")
    definition = mldecode.fec_decoder(code, 2100, "terminated")
    assert np.array_equal(fec.decode_stream(definition, soft.ravel()), bits.ravel())
    assert np.array_equal(mldecode.decode_soft(code, soft)[:, :2100] > 0, bits)


def test_feedback_tells_codes_apart():
    plain = mldecode.conv_code(4, LTE.polys)
    assert plain.feedback is None
    assert plain == mldecode.conv_code(4, LTE.polys, feedback=1) != LTE
    assert repr(LTE) == "conv_code(4, [13, 11], feedback=13)"
    assert {pickle.loads(pickle.dumps(LTE))} == {LTE}
    assert json.dumps(plain._definition()) == "[4, [13, 11], null]"


@pytest.mark.parametrize(
    ("feedback", "cause"), [(0, "positive"), (-13, "positive"), (12, "newest"), (17, "5 bits")]
)
def test_a_bad_feedback_polynomial_is_refused(feedback, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.conv_code(4, [13, 11], feedback=feedback)


def test_the_commands_take_feedback(tmp_path):
    flags = ["--polys", "13,15", "-k", 4, "--octal", "--feedback", 13]
    bits = np.random.default_rng(0).integers(0, 2, 1_500_000, np.uint8)
    bits.tofile(tmp_path / "bits")
    run_command(
        "encode", tmp_path / "bits", "--format", "bits", *flags, "--soft", "-o", tmp_path / "a.f32"
    )
    assert np.array_equal(np.fromfile(tmp_path / "a.f32", "f4") > 0, mldecode.encode(LTE, bits))
    assert run_command("decode", tmp_path / "a.f32", *flags, "-o", "-")[0] == bits.tobytes()
    _, errors = run_command(
        "decode", tmp_path / "a.f32", "--code", "ccsds", *flags[-2:], "-o", "-", status=1
    )
    assert "--feedback goes with --polys" in errors
