# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given
from hypothesis import strategies as st

from support import conv_reference as reference
from support.conv_reference import FRAME_MODES, transmit

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")
K15 = mldecode.conv_code(15, [46321, 51271], octal=True)


@given(
    code=reference.codes(longest=11),
    mode=st.sampled_from(FRAME_MODES),
    count=st.integers(1, 10),
    ebn0=st.floats(-3, 6),
    coarse=st.booleans(),
    gain=st.sampled_from([1e-30, 1, 1e30]),
)
def test_short_frames_are_as_likely_as_by_exhaustive_search(
    code, mode, count, ebn0, coarse, gain, instruction_set
):
    _, soft = transmit(code, (8, count), ebn0, count, mode)
    soft = np.rint(soft) if coarse else soft  # ties and erasures
    best = reference.best_correlation(code, count, soft, mode)
    for algorithm in reference.ALGORITHMS:
        decoded = mldecode.decode(code, soft * np.float32(gain), algorithm, mode)
        is_best = reference.correlation(code, decoded.bits, soft, mode) > best - 1e-4
        assert is_best[decoded.certified].all()
        assert algorithm == "sequential" or decoded.certified.all()


@pytest.mark.parametrize("mode", reference.MODES)
@pytest.mark.parametrize("algorithm", reference.ALGORITHMS)
def test_short_noisy_words_fail_no_more_often_than_by_exhaustive_search(mode, algorithm):
    code = mldecode.conv_code("ccsds")
    bits, soft = transmit(code, (1500, 10), 1, 0, mode)
    sent = reference.correlation(code, bits, soft, mode)
    failures = np.sum(reference.best_correlation(code, 10, soft, mode) > sent + 1e-4)
    decoded = mldecode.decode(code, soft, algorithm, mode)
    assert np.any(decoded.bits != bits, axis=1).sum() <= 1.1 * failures + 3


def test_the_full_trellis_equals_a_plain_viterbi_decoder(instruction_set):
    code = mldecode.conv_code("802.11a-3/4")
    _, soft = transmit(code, (6, 700), 2)
    decoded = mldecode.decode(code, soft, "full", "truncated")
    assert np.array_equal(decoded.bits, reference.viterbi(code, soft, 700))


@pytest.mark.parametrize("mode", FRAME_MODES)
@pytest.mark.parametrize("algorithm", ["auto", "lazy", "sequential"])
@pytest.mark.parametrize("name", ["ccsds", "dvb-s-3/4", "is-95", "wspr"])
def test_long_frames_decode_on_a_good_signal(name, algorithm, mode):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, (2, 2000), 8, 1, mode)
    assert np.array_equal(mldecode.decode(code, soft, algorithm, mode).bits, bits)


@pytest.mark.parametrize("mode", ["terminated", "tailbiting"])
def test_a_long_lazy_frame_loses_nothing_at_its_ends(mode):
    code = mldecode.conv_code("gsm")
    bits, soft = transmit(code, (400, 520), 2, 2, mode)
    ends = np.r_[0:10, 510:520]
    lazy, full = (mldecode.decode(code, soft, name, mode).bits != bits for name in ("lazy", "full"))
    assert lazy[:, ends].sum() <= 1.15 * full[:, ends].sum() + 5


def test_a_frame_too_long_for_its_decisions_is_decoded_in_segments():
    bits, soft = transmit(K15, 17000, 4, 0, "terminated")
    decoded = mldecode.decode(K15, soft, "full", "terminated")
    assert np.array_equal(decoded.bits, bits)
    assert decoded.certified


def test_the_stack_search_decodes_weak_wspr_frames_that_the_lazy_one_cannot():
    code = mldecode.conv_code("wspr")
    bits, soft = transmit(code, (30, 50), 2, 0, "terminated")
    lost = {
        algorithm: np.any(
            mldecode.decode(code, soft, algorithm, "terminated").bits != bits, axis=1
        ).sum()
        for algorithm in ("auto", "sequential")
    }
    assert lost == {"auto": 0, "sequential": 0}
    assert not mldecode.decode(code, soft, "lazy", "terminated", max_work=64).certified.all()


@pytest.mark.parametrize("mode", FRAME_MODES)
@pytest.mark.parametrize("algorithm", ["auto", "lazy", "sequential"])
def test_max_work_bounds_a_frame_of_noise(algorithm, mode):
    noise = np.random.default_rng(0).standard_normal(400)
    decoded = mldecode.decode(mldecode.conv_code("is-95"), noise, algorithm, mode, max_work=8)
    assert decoded.work <= 8 * 200
    assert not decoded.certified


@pytest.mark.parametrize("algorithm", ["auto", "full", "lazy"])
@pytest.mark.parametrize("mode", reference.MODES)
def test_infinity_is_certain_and_nan_is_erased(mode, algorithm):
    code = mldecode.conv_code("ccsds")
    bits, soft = transmit(code, 300, 30, 0, mode)
    soft[200:230:3] = np.nan
    # Six of the ten code bits that one input changes are wrong, and two others are certain.
    changed = np.flatnonzero(
        mldecode.encode(code, bits ^ (np.arange(300) == 50), mode) != (soft > 0) ^ np.isnan(soft)
    )
    changed = changed[changed < 200]
    soft[changed[2:8]] *= -1
    assert mldecode.decode(code, soft, "full", mode).bits[50] != bits[50]
    soft[changed[:2]] *= np.inf
    assert np.array_equal(mldecode.decode(code, soft, algorithm, mode).bits, bits)


def test_shapes_follow_the_batch_and_threads_change_nothing():
    code = mldecode.conv_code("lte")
    _, soft = transmit(code, (5, 30, 40), 1, 0, "tailbiting")
    one, two = (mldecode.decode(code, soft, mode="tailbiting", threads=count) for count in (1, 2))
    assert one.bits.shape == (5, 30, 40)
    assert one.work.shape == one.certified.shape == (5, 30)
    assert np.array_equal(one.bits, two.bits)
    single = mldecode.decode(code, soft[2, 3].astype(float).tolist(), mode="tailbiting")
    assert (single.bits.tolist(), single.work) == (one.bits[2, 3].tolist(), one.work[2, 3])


@pytest.mark.parametrize(
    ("length", "options", "cause"),
    [
        (21, {"mode": "truncated"}, "21 soft bits ends inside a symbol; .* 20 and 22"),
        (10, {"mode": "terminated"}, "shorter than its tail of 12"),
        (20, {"mode": "tail"}, "unknown mode 'tail'"),
        (20, {"algorithm": "fano"}, "unknown algorithm 'fano'.*'sequential'"),
        (20, {"mode": "truncated", "sync": True}, "sync is for streaming"),
        (20, {"traceback": 3}, "traceback is 3, but must be 7 to 4096"),
        (20, {"start_state": 64}, "states are 0 to 63"),
        (20, {"algorithm": "full", "max_work": 8}, "expands 64 nodes"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(length, options, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.decode(mldecode.conv_code("ccsds"), np.ones(length), **options)


def test_the_full_trellis_refuses_a_long_code():
    with pytest.raises(ValueError, match="up to 16, not 32"):
        mldecode.decode(mldecode.conv_code("wspr"), np.ones(100), "full")
