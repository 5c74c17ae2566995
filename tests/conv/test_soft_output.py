# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given, settings
from hypothesis import strategies as st

from support import conv_reference as reference
from support import exhaustive
from support.conv_reference import MODES, transmit
from support.flowgraph import make_tag, run_block

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")
CCSDS = mldecode.conv_code("ccsds")
USUAL = st.sampled_from([CCSDS, mldecode.conv_code("lte"), mldecode.conv_code("dvb-s-3/4")])


def forward_backward(code, soft, steps):
    """Max-log output for one stream that begins and ends in any state, in doubles."""
    states, outputs = 2 ** (code.k - 1), len(code.polys)
    symbols = np.zeros(steps * outputs)
    symbols[reference.kept(code, steps)] = soft
    registers = np.arange(2 * states)
    signs = [
        [((abs(poly) & register).bit_count() + (poly < 0)) % 2 - 0.5 for poly in code.polys]
        for register in registers.tolist()
    ]
    gains = symbols.reshape(steps, outputs) @ np.transpose(signs)
    before, after = np.zeros((2, steps + 1, states))
    for step in range(steps):
        before[step + 1] = (before[step, registers >> 1] + gains[step]).reshape(2, -1).max(0)
    for step in reversed(range(steps)):
        after[step] = (after[step + 1, registers % states] + gains[step]).reshape(-1, 2).max(1)
    through = (before + after)[1:]
    return through[:, 1::2].max(1) - through[:, ::2].max(1)


@given(
    code=USUAL | reference.codes(longest=7),
    mode=st.sampled_from(MODES),
    count=st.integers(1, 9),
    ebn0=st.floats(-3, 6),
    coarse=st.booleans(),
    gain=st.sampled_from([1e-30, 1, 1e30]),
    state=st.none() | st.integers(0, 255),
)
@settings(max_examples=40)
def test_soft_output_equals_exhaustive_search(
    code, mode, count, ebn0, coarse, gain, state, instruction_set
):
    _, soft = transmit(code, (4, count), ebn0, count, mode)
    soft = np.rint(soft) if coarse else soft  # ties and erasures
    state = state and state % 2 ** (code.k - 1)
    start = state if mode == "streaming" else state or 0
    wanted = exhaustive.max_log(exhaustive.correlations(code, count, soft, mode, start), count)
    got = mldecode.decode_soft(code, soft * np.float32(gain), mode, start_state=state)
    assert got.dtype == np.float32
    np.testing.assert_allclose(got / gain, wanted, atol=5e-4)


@given(
    code=USUAL | reference.codes(longest=7),
    mode=st.sampled_from(MODES),
    known=st.lists(st.sampled_from([-1, -1, 0, 1]), min_size=1, max_size=9),
)
def test_only_words_that_agree_with_the_known_bits_count(code, mode, known):
    count, known = len(known), np.array(known)
    _, soft = transmit(code, (3, count), 0, count, mode)
    fits = exhaustive.correlations(code, count, soft, mode)
    fits[:, (exhaustive.all_messages(count) == 1 - known).any(axis=1)] = -np.inf
    got = mldecode.decode_soft(code, soft, mode, known=known, start_state=0)
    np.testing.assert_allclose(got, exhaustive.max_log(fits, count), atol=5e-4)


@pytest.mark.parametrize("mode", MODES)
def test_infinite_soft_bits_pin_the_path_and_spikes_cost_no_precision(mode):
    bits, soft = transmit(CCSDS, (20, 9), 0, 1, mode)
    sent = 2.0 * mldecode.encode(CCSDS, bits, mode) - 1
    soft[:, 5] = 0
    soft[:, 11] = sent[:, 11] * 1e6
    soft[:, :2] = sent[:, :2] * 1e10
    wanted = exhaustive.max_log(exhaustive.correlations(CCSDS, 9, soft, mode), 9)
    wanted[np.abs(wanted) > 1e9] *= np.inf
    soft[:, 5] = np.nan
    soft[:, :2] *= np.inf
    got = mldecode.decode_soft(CCSDS, soft, mode, start_state=0)
    np.testing.assert_allclose(got, wanted, atol=1e-3, rtol=1e-6)


@pytest.mark.parametrize(("name", "ebn0"), [("ccsds", 1), ("dvb-s-7/8", 4), ("is-95", 1)])
def test_a_stream_in_windows_equals_a_whole_forward_backward_pass(name, ebn0):
    code = mldecode.conv_code(name)
    _, soft = transmit(code, 3500, ebn0)
    wanted = forward_backward(code, soft, 3500)
    np.testing.assert_allclose(mldecode.decode_soft(code, soft), wanted, atol=1e-3)


def test_the_block_gives_each_burst_the_values_of_decode_soft():
    bursts = [transmit(CCSDS, count, 1, count)[1] for count in (2500, 3, 800)]
    starts = np.cumsum([0, *map(len, bursts)]).tolist()
    tags = [make_tag(at, "len", len(burst)) for at, burst in zip(starts, bursts, strict=False)]
    block = mldecode.soft_viterbi_decoder(CCSDS, length_tag="len", start_state=0)
    output = run_block(block, np.concatenate(bursts), dtype=np.float32, tags=tags, chunk=777)
    wanted = [mldecode.decode_soft(CCSDS, burst, start_state=0) for burst in bursts]
    assert np.array_equal(output.items, np.concatenate(wanted))
    assert output.tags == [(0, "len", 2500), (2500, "len", 3), (2503, "len", 800)]
    assert 0.08 < block.stats()["channel_error_rate"] < 0.18  # 0.13 in theory


def test_clipping_keeps_a_spike_from_turning_a_sign():
    bits, soft = transmit(CCSDS, 2000, 7)
    soft[1000] *= -100
    assert ((mldecode.decode_soft(CCSDS, soft) > 0) != bits).any()
    assert ((mldecode.decode_soft(CCSDS, soft, clip="auto") > 0) == bits).all()


def test_the_longest_code_that_the_trellis_takes_runs_in_segments():
    code = mldecode.conv_code(16, [0o123457, -0o166231], octal=False)
    _, soft = transmit(code, 500, 1)
    got = mldecode.decode_soft(code, soft, known=np.full(500, -1))
    np.testing.assert_allclose(got, forward_backward(code, soft, 500), atol=1e-3)


def test_a_frame_of_a_million_bits_has_the_signs_of_the_most_likely_word():
    _, soft = transmit(CCSDS, 1_000_000, 2, mode="terminated")
    values = mldecode.decode_soft(CCSDS, soft, "terminated")
    bits = mldecode.decode(CCSDS, soft, "full", "terminated").bits
    assert np.abs(values[(values > 0) != bits]).max(initial=0) < 1e-3


def test_bits_that_share_a_rival_have_exactly_equal_magnitudes():
    _, soft = transmit(CCSDS, 2000, 1)
    exact = np.abs(forward_backward(CCSDS, soft, 2000))
    got = np.abs(mldecode.decode_soft(CCSDS, soft, known=np.full(2000, -1)))
    shared = np.abs(np.diff(exact)) < 1e-9
    assert shared.sum() > 300
    assert (np.diff(got)[shared] == 0).all()


def test_threads_and_instruction_sets_give_the_same_values(instruction_set):
    _, soft = transmit(CCSDS, (40, 200), 1, mode="terminated")
    got = mldecode.decode_soft("ccsds", soft, "terminated", threads=2)
    mldecode._native.common.set_instruction_set("scalar")
    assert np.array_equal(got, mldecode.decode_soft("ccsds", soft, "terminated"))


@pytest.mark.parametrize("mode", MODES)
def test_erasures_give_zeros_and_certainties_that_conflict_give_no_nan(mode):
    assert not mldecode.decode_soft(CCSDS, np.full(80, np.nan), mode).any()
    conflicting = np.random.default_rng(0).choice([-np.inf, np.inf, 3e38, -3e38, -1e-44], 400)
    assert not np.isnan(mldecode.decode_soft(CCSDS, conflicting, mode)).any()
    empty = np.zeros(12 * (mode == "terminated"))
    assert mldecode.decode_soft(CCSDS, empty, mode).shape == (0,)


@pytest.mark.parametrize(
    ("code", "options", "cause"),
    [
        ("wspr", {}, "up to 16, not 32"),
        ("ccsds", {"sync": True}, "no sync"),
        ("ccsds", {"algorithm": "lazy"}, "all 64 states"),
        ("ccsds", {"known": [0, 1]}, "each of the 20 information bits"),
        ("ccsds", {"known": [3] * 20}, "one is 3"),
    ],
)
def test_what_cannot_give_soft_output_is_refused(code, options, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.decode_soft(code, np.resize([1.0, -1], 40), **options)
