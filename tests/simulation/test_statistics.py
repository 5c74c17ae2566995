# SPDX-License-Identifier: GPL-3.0-or-later
"""The intervals, and the bookkeeping that makes the order of the tasks irrelevant."""

import numpy as np
import pytest
from gnuradio.mldecode._simulation.experiment import Experiment
from gnuradio.mldecode._simulation.links import Outcome
from gnuradio.mldecode._simulation.point import Point
from gnuradio.mldecode._simulation.tally import (
    Sums,
    Tally,
    bit_error_interval,
    word_error_interval,
    work_interval,
)
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest


@pytest.mark.parametrize(("errors", "words"), [(0, 50), (1, 1), (3, 1000), (100, 130), (20, 20)])
def test_the_word_interval_is_the_exact_binomial_one(errors, words):
    expected = binomtest(errors, words).proportion_ci()
    assert word_error_interval(errors, words) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("bursts_per_word", [0.05, 5])
@pytest.mark.parametrize("min_errors", [10, 100])
def test_the_intervals_cover_the_truth_though_errors_come_in_bursts(bursts_per_word, min_errors):
    rng = np.random.default_rng(0)
    bits, burst, runs = 1000, 8, 500
    ber = bursts_per_word * burst / bits
    covered = np.zeros(3)
    for _ in range(runs):
        bursts = rng.poisson(bursts_per_word, 40 * min_errors)
        errors = bursts + rng.poisson(rng.gamma(bursts, burst - 1))
        tally = Tally.of(Outcome(errors, 100 + errors, errors == 0), min_errors)
        intervals = [
            (ber, bit_error_interval(tally.bit_errors, tally.words, bits)),
            (100 + ber * bits, work_interval(tally.work, tally.words)),
            (ber, word_error_interval(tally.bit_errors.total, tally.words * bits)),
        ]
        covered += [low <= truth <= high for truth, (low, high) in intervals]
    of_ber, of_work, as_if_bits_were_independent = covered / runs
    assert 0.93 < of_ber < 0.995
    assert of_work > 0.93
    assert as_if_bits_were_independent < 0.5


@given(st.lists(st.integers(0, 12), min_size=1, max_size=30), st.sampled_from([1, 10**9]))
def test_an_interval_holds_its_estimate(counts, scale):
    counts, words = np.array(counts), len(counts)
    low, high = bit_error_interval(Sums.of(counts), words, 12)
    assert 0 <= low <= counts.mean() / 12 <= high <= 1
    low, high = work_interval(Sums.of(counts * scale), words)
    assert 0 <= low <= np.mean(counts * scale) <= high


@given(st.integers(0, 2**32), st.integers(1, 40), st.integers(1, 12))
def test_tasks_of_any_size_and_order_give_the_tally_of_going_word_by_word(seed, min_errors, slots):
    rng = np.random.default_rng(seed)
    errors = rng.integers(1, 5, 600) * (rng.random(600) < rng.choice([0.02, 0.3, 1]))
    point = Point(Experiment("hamming-7-4", 0, "auto", min_errors, 600, 0, {}), "auto", 0)
    running = []
    while not point.is_complete:
        while len(running) < slots and point.has_task:
            running.append(point.take_task())
        task = running.pop(rng.integers(len(running)))
        part = errors[task.first : task.end]
        point.record(
            task, Tally.of(Outcome(part, part, part > 1), task.most_errors), rng.random(), 1
        )

    words = wrong = 0
    while words < 600 and wrong < min_errors:
        wrong += errors[words] > 0
        words += 1
    assert (point.tally.words, point.tally.word_errors) == (words, wrong)
    assert point.tally.bit_errors.total == errors[:words].sum()
