# SPDX-License-Identifier: GPL-3.0-or-later
"""The fast ways to a frame (integers, lanes, signs) give the word that is best on the floats."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import mldecode

from support import conv_reference as reference
from support.conv_reference import FRAME_MODES, transmit

CODES = [
    *map(mldecode.conv_code, ("gsm", "is-136", "ccsds", "802.11a-3/4", "lte", "is-95")),
    mldecode.conv_code(5, [27, -21, 31], "110111"),
]


def correlation(code, bits, soft, mode, **options):
    return ((2.0 * mldecode.encode(code, bits, mode, **options) - 1) * soft).sum(axis=-1)


@pytest.mark.parametrize("mode", FRAME_MODES)
@pytest.mark.parametrize("code", CODES, ids=repr)
def test_differences_below_one_rounding_step_decide(code, mode, instruction_set):
    rng = np.random.default_rng(0)
    shape = mldecode.encode(code, np.zeros((80, 9), int), mode).shape
    soft = (rng.choice([-1, 1], shape) + 2e-4 * rng.standard_normal(shape)).astype(np.float32)
    words = (np.arange(512)[:, None] >> np.arange(9)) & 1
    best = (soft @ (2.0 * mldecode.encode(code, words, mode) - 1).T).max(axis=1)
    decoded = mldecode.decode(code, soft, mode=mode)
    assert decoded.certified.all()
    assert (correlation(code, decoded.bits, soft, mode) > best - 1e-5).all()


@pytest.mark.parametrize("nudge", [0, 2.0**-14])
@pytest.mark.parametrize("mode", FRAME_MODES)
@pytest.mark.parametrize("code", CODES, ids=repr)
def test_one_slight_soft_bit_breaks_the_ties_among_whole_ones(code, mode, nudge, instruction_set):
    rng = np.random.default_rng(1)
    rows, length = mldecode.encode(code, np.zeros((160, 9), int), mode).shape
    whole = rng.choice([-2.0, -1, 0, 1, 2], (rows, length))
    slight = np.eye(length)[np.arange(rows) % length] * rng.choice([-1, 1], (rows, 1))
    whole[slight != 0] = 0
    signs = 2.0 * mldecode.encode(code, (np.arange(512)[:, None] >> np.arange(9)) & 1, mode) - 1
    ordered = whole + (nudge > 0) * slight / 8
    bits = mldecode.decode(code, (whole + nudge * slight).astype(np.float32), mode=mode).bits
    assert np.array_equal(correlation(code, bits, ordered, mode), (ordered @ signs.T).max(axis=1))


@pytest.mark.parametrize("ebn0", [-3, 2, 7, 9])
@pytest.mark.parametrize("code", CODES, ids=repr)
def test_long_frames_are_those_of_the_list_decoder(code, ebn0, instruction_set):
    _, soft = transmit(code, (35, 301), ebn0, 1, "terminated")
    soft[::5, 100::50] *= 40
    soft[1::5, 200:260] *= 1e-4
    best = mldecode.decode_list(code, soft, 1).bits[:, 0]
    found = mldecode.decode(code, soft, mode="terminated").bits
    least = correlation(code, best, soft, "terminated") - 1e-4
    assert (correlation(code, found, soft, "terminated") > least).all()


@pytest.mark.parametrize("mode", FRAME_MODES)
@pytest.mark.parametrize("code", CODES, ids=repr)
def test_a_frame_is_the_same_alone_and_after_frames_of_other_lengths(code, mode):
    for count, ebn0, start in ((150, 2, 0), (37, 9, 0), (203, 1, 5), (150, 10, 0)):
        options = {} if mode == "tailbiting" else {"start_state": start}
        rng = np.random.default_rng(count)
        sent = 2.0 * mldecode.encode(code, rng.integers(0, 2, (35, count)), mode, **options) - 1
        soft = np.rint(4 * (sent + 10 ** (-ebn0 / 20) * rng.standard_normal(sent.shape)))
        batch = mldecode.decode(code, soft, mode=mode, **options)
        found = correlation(code, batch.bits, soft, mode, **options)
        assert (found >= (sent * soft).sum(axis=1)).all()
        for frame, bits, work in zip(soft, batch.bits, batch.work, strict=True):
            alone = mldecode.decode(code, frame, mode=mode, **options)
            assert (alone.bits.tolist(), alone.work) == (bits.tolist(), work)


@pytest.mark.parametrize("name", ["ccsds", "802.11a-3/4", "lte"])
def test_a_clean_frame_costs_less_than_a_noisy_one(name):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, (20, 500), 14, 0, "terminated")
    clean = mldecode.decode(code, soft, mode="terminated")
    assert np.array_equal(clean.bits, bits)
    assert np.median(clean.work) == 506
    assert (mldecode.decode(code, soft, "full", "terminated").work == 64 * 506).all()


def test_threads_that_decode_alike_do_not_share_a_decoder():
    code = mldecode.conv_code("ccsds")
    _, soft = transmit(code, (40, 400), 2, 0, "truncated")
    with ThreadPoolExecutor(4) as pool:
        bits = list(pool.map(lambda row: mldecode.decode(code, row, mode="truncated").bits, soft))
    assert np.array_equal(bits, reference.viterbi(code, soft, 400))


@pytest.mark.parametrize("count", [700, 2101])
@pytest.mark.parametrize("name", ["gsm", "ccsds", "802.11a-3/4"])
def test_frames_of_several_stretches_are_the_best_in_a_batch_and_alone(
    name, count, instruction_set
):
    code = mldecode.conv_code(name)
    _, soft = transmit(code, (18, count), 2, 1, "terminated")
    best = mldecode.decode_list(code, soft, 1).bits[:, 0]
    batch = mldecode.decode(code, soft, mode="terminated")
    assert batch.certified.all()
    least = correlation(code, best, soft, "terminated") - 1e-3
    assert (correlation(code, batch.bits, soft, "terminated") > least).all()
    alone = [mldecode.decode(code, frame, mode="terminated").bits for frame in soft]
    assert np.array_equal(alone, batch.bits)
