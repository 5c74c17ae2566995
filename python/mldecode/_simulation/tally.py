# SPDX-License-Identifier: GPL-3.0-or-later
"""Totals over words, and the 95% confidence intervals that follow from them.

Bit errors come in bursts, so only whole words are independent trials. Every interval therefore
rests on how a count varies from word to word.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .links import Outcome

_TAIL = 0.025


@dataclass(frozen=True)
class Sums:
    """Of a count that each word has. Whole numbers add up alike in any order."""

    total: int = 0
    squares: int = 0
    largest: int = 0

    @staticmethod
    def of(counts: NDArray[np.int64]) -> "Sums":
        largest = int(counts.max(initial=0))
        exact = counts.astype(np.int64 if largest**2 * counts.size < 2**63 else object)
        return Sums(int(exact.sum()), int((exact * exact).sum()), largest)

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(
            self.total + other.total, self.squares + other.squares, max(self.largest, other.largest)
        )

    def with_one_more(self, count: int) -> "Sums":
        return self + Sums(count, count**2, count)

    def variance_of_mean(self, words: int) -> float:
        """Widened by Student's t, for having been estimated from `words` words, at least two."""
        from scipy.special import ndtri, stdtrit

        widening = float(stdtrit(words - 1, _TAIL) / ndtri(_TAIL)) ** 2
        return widening * (words * self.squares - self.total**2) / words**3


@dataclass(frozen=True)
class Tally:
    words: int = 0
    word_errors: int = 0
    uncertified: int = 0
    bit_errors: Sums = field(default_factory=Sums)
    work: Sums = field(default_factory=Sums)
    undetected: int = 0

    @staticmethod
    def of(outcome: Outcome, most_errors: int) -> "Tally":
        """Counts up to the word that has error number `most_errors`."""
        wrong = np.flatnonzero(outcome.bit_errors)[:most_errors]
        end = int(wrong[-1]) + 1 if wrong.size == most_errors else outcome.bit_errors.size
        return Tally(
            end,
            wrong.size,
            int(np.count_nonzero(~outcome.certified[:end])),
            Sums.of(outcome.bit_errors[wrong]),
            Sums.of(outcome.work[:end]),
            0 if outcome.accepted is None else int(np.count_nonzero(outcome.accepted[wrong])),
        )

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(**{name: mine + getattr(other, name) for name, mine in vars(self).items()})


def _beta_quantile(hits: float, misses: float, share: float) -> float:
    from scipy.special import betaincinv

    return 0.0 if hits <= 0 else 1.0 if misses <= 0 else float(betaincinv(hits, misses, share))


def word_error_interval(errors: int, words: int) -> tuple[float, float]:
    """Clopper and Pearson's exact interval."""
    return (
        _beta_quantile(errors, words - errors + 1, _TAIL),
        _beta_quantile(errors + 1, words - errors, 1 - _TAIL),
    )


def _as_independent_bits(errors: Sums, words: int, bits: int) -> tuple[float, float]:
    """The wrong and the right ones among as many independent bits as would vary as much."""
    rate = errors.total / (words * bits)
    variance = errors.variance_of_mean(words) / bits**2 if words > 1 else 0
    effective = min(max(rate * (1 - rate) / variance, words), words * bits) if variance else words
    return rate * effective, (1 - rate) * effective


def bit_error_interval(errors: Sums, words: int, bits: int) -> tuple[float, float]:
    """The exact interval at the effective sample size, after Korn and Graubard.

    As in Fay and Feuer's interval for weighted counts, the upper end allows for one more word as
    bad as the worst. With no error seen, that word may be wrong in all its `bits`.
    """
    wrong, right = _as_independent_bits(errors, words, bits)
    worse = _as_independent_bits(errors.with_one_more(errors.largest or bits), words + 1, bits)
    return _beta_quantile(wrong, right + 1, _TAIL), _beta_quantile(*worse, 1 - _TAIL)


def _gamma_quantile(work: Sums, words: int, share: float) -> float:
    from scipy.special import gammaincinv

    mean = work.total / words
    variance = work.variance_of_mean(words) if words > 1 else 0
    if not variance:
        return mean
    return float(gammaincinv(mean**2 / variance, share)) * variance / mean


def work_interval(work: Sums, words: int) -> tuple[float, float]:
    """Of the mean for a word. A search's work has a long tail, so the interval is skewed too."""
    mean = work.total / words
    high = _gamma_quantile(work.with_one_more(work.largest), words + 1, 1 - _TAIL)
    return _gamma_quantile(work, words, _TAIL), max(high, mean)
