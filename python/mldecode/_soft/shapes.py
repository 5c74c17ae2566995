# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures how real values are spread, on a sample of bounded size. `levels.py` decides by that.

A short frame decodes in microseconds, so sums and counts stand in for NumPy's slower `mean`.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._native.common import is_centred

Values: TypeAlias = NDArray[Any]

_RUN = 64
# Fewer values do not show whether a pattern is random, or where their mean lies.
ENOUGH_FOR_STATISTICS = 256


class Counts(NamedTuple):
    """How whole numbers from 0 up fall on the two halves of the fewest bits that hold them."""

    largest: int
    """Of the sample or, in an unsigned type, of all values."""
    largest_of_all: int | None
    """None if a value outside the sample is no such number."""
    upper_share: float
    is_balanced: bool
    """Both halves are in use, and their means lie evenly about the middle. False for bits."""
    is_irregular: bool
    """The halves take turns unlike a puncturing pattern or a gap. False for a small sample."""


class Shape(NamedTuple):
    """Of the sample's finite values. A measure that cannot matter to them keeps its default."""

    size: int
    counts: Counts | None
    least: float = math.nan
    largest: float = math.nan
    levels: tuple[float, float] | None = None
    """As from `two_levels`."""
    has_wrapped: bool = False
    """The values are 1 and -1, after that has wrapped round in an unsigned type."""
    are_misread_bytes: bool = False
    mean: float = math.nan
    deviation: float = math.nan


def sample_of(flat: Values, size: int = 4096) -> Values:
    """Runs of neighbours from all over: a fixed stride could fall in step with the code."""
    if flat.size <= size:
        return flat
    starts = np.linspace(0, flat.size - _RUN, size // _RUN).astype(np.intp)
    return np.asarray(flat[(starts[:, None] + np.arange(_RUN)).ravel()])


def _moments(values: Values) -> tuple[float, float]:
    """The mean and the variance."""
    mean = float(values.sum()) / values.size
    return mean, float(np.square(values - mean).sum()) / values.size


def _group_means(values: Values, is_high: Values) -> tuple[float, float]:
    low, high = values[~is_high], values[is_high]
    return float(low.sum(dtype="f8")) / low.size, float(high.sum(dtype="f8")) / high.size


def two_levels(sample: Values) -> tuple[float, float] | None:
    """The levels that the values jump between, if they are not one level in noise.

    A split at the mean explains 2 / pi of a Gaussian's variance, and more of a signal's.
    """
    return _two_levels(sample[np.isfinite(sample) & (sample != 0)].astype(np.float64))


def _two_levels(values: Values) -> tuple[float, float] | None:
    if values.size < 12:
        return None
    is_high = values > values.sum() / values.size
    share = np.count_nonzero(is_high) / values.size
    # A fade or a step in gain has two levels too, but stays on each.
    jumps = np.count_nonzero(is_high[1:] != is_high[:-1]) / (values.size - 1)
    if not 0.1 < share < 0.9 or jumps < share * (1 - share):
        return None
    low, high = _group_means(values, is_high)
    gap, variance = high - low, _moments(values)[1]
    explained = share * (1 - share) * (gap * gap) / variance if variance else 0
    reaches_zero = low < 0.3 * high and values.min() > 0
    enough = max(0.64 + 1.5 / math.sqrt(values.size), 0.73)
    return (low, high) if explained > (min(enough, 0.85) if reaches_zero else enough) else None


def are_misread_bytes(values: NDArray[np.int8]) -> bool:
    """Whether these signed bytes have 128 for zero in truth.

    A signal thins out towards its extremes, or piles up on them. Misread bytes do neither.
    """
    counts = np.bincount(np.minimum(np.abs(values.astype(int)), 127), minlength=128) / values.size
    if not (counts[112:].sum() > 2 * counts[:16].sum() and counts[124:].sum() > 0.004):
        return False
    return not (counts[127] > 2.5 * counts[123:127].mean() and counts[126] < 0.05)


def middle_of(largest: int) -> float:
    """The zero of offset binary in the fewest bits: 3.5 for 0 to 7, but 128 for 0 to 255."""
    top = (1 << largest.bit_length()) - 1
    return top / 2 if top < 255 else (top + 1) / 2


def _counts(sample: Values, largest: int, largest_of_all: int | None) -> Counts:
    middle = middle_of(largest)
    is_upper = sample > int(middle)
    share = np.count_nonzero(is_upper) / sample.size
    is_balanced = False
    if largest > 1 and 0.2 < share < 0.8:
        low, high = _group_means(sample, is_upper)
        is_balanced = abs((low + high) / 2 - middle) < 0.2 * (high - low)
    is_irregular = False
    if sample.size >= ENOUGH_FOR_STATISTICS:
        patterns = np.packbits(is_upper).tobytes()
        is_irregular = len(set(patterns)) > min(len(patterns) // 2, 40)
    return Counts(largest, largest_of_all, share, is_balanced, is_irregular)


def _unsigned_shape(flat: Values, in_full: bool) -> Shape:
    sample, largest, top = sample_of(flat), int(flat.max()), (1 << 8 * flat.itemsize) - 1
    counts = _counts(sample, largest, largest)
    if largest <= 7 and not in_full:
        return Shape(sample.size, counts)
    # Here 0 is a value like the others, but to `two_levels` it is an erasure.
    if levels := _two_levels(np.add(sample, 1, dtype="f8")):
        levels = levels[0] - 1, levels[1] - 1
    has_wrapped = False
    if largest == top:
        # Offset bytes that are clipped hard have more zeros than ones.
        zeros, ones, tops = (np.count_nonzero(flat == value) for value in (0, 1, top))
        has_wrapped = ones > zeros and zeros + ones + tops == flat.size
    are_bytes = top == 255 and sample.size >= 512
    are_misread = are_bytes and are_misread_bytes((sample ^ 128).view(np.int8))
    extremes = float(sample.min()), float(sample.max())
    return Shape(sample.size, counts, *extremes, levels, has_wrapped, are_misread)


def _largest_count(values: Values, least: float, largest: float) -> int | None:
    """None unless all are whole numbers that 16 unsigned bits hold."""
    if not (least >= 0 and largest < 1 << 16):
        return None
    return int(largest) if values.dtype.kind == "i" or (values == np.rint(values)).all() else None


def _signed_shape(flat: Values, untyped: bool) -> Shape | None:
    sample = sample_of(flat)
    if flat.dtype.kind == "f":
        sample = sample[np.isfinite(sample)].astype(np.float64)
    # Among integers, a single 1 elsewhere would make zeros hard bits. In floats they are silence.
    if not sample.size or (flat.dtype.kind == "f" and not untyped and not sample.any()):
        return None
    least, largest = float(sample.min()), float(sample.max())
    counts = None
    if (of_sample := _largest_count(sample, least, largest)) is not None:
        # Only now is it worth a pass over them all.
        is_all = sample.size == flat.size
        of_all = of_sample if is_all else _largest_count(flat, flat.min(), flat.max())
        counts = _counts(sample, of_sample, of_all)
        if largest <= 1:
            return Shape(sample.size, counts, least, largest)
    sample = sample.astype(np.float64, copy=False)
    mean, variance = _moments(sample)
    deviation = math.sqrt(variance)
    if least < 0 and mean < 0.5 * deviation:
        return None
    # Clipping at 127 piles up a level of its own.
    unclipped = sample[sample < 127] if largest == 127 else sample
    levels = _two_levels(unclipped[unclipped != 0])
    has_wrapped = bool(
        levels
        and max(abs(levels[0] - 1), abs(levels[1] - 255)) <= 0.5
        and ((np.abs(sample - 1) < 8) | (np.abs(sample - 255) < 8)).all()
    )
    return Shape(sample.size, counts, least, largest, levels, has_wrapped, False, mean, deviation)


def shape_of(flat: Values, in_full: bool, untyped: bool) -> Shape | None:
    """None for values that lie around 0, as nearly all soft bits do, and for silence.

    Unless it is `in_full`, unsigned values of up to three bits are only counted.
    """
    if flat.dtype.kind == "u" and flat.size:
        return _unsigned_shape(flat, in_full)
    return None if is_centred(flat) else _signed_shape(flat, untyped)
