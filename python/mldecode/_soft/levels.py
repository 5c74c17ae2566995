# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides from their shape what real values are: soft bits, hard bits, offset or wrapped integers.

Values that are never negative would all decode as ones, which is right for data of all ones. So
signed values lose their meaning only if they plainly jump between two sides of another zero.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .shapes import ENOUGH_FOR_STATISTICS, Counts, Shape, Values, middle_of, shape_of

_WRAPPED = (
    "the soft bits lie at 1 and {top}, as 2 * bits - 1 does when it wraps round in an unsigned "
    "type, so {top} is read as -1; write 2.0 * bits - 1, or subtract {half} if {top} means 1"
)
_MAYBE_WRAPPED = (
    "the bytes are all 1 or 255, and 255 is read as a 1; if they are 2 * bits - 1, which wraps "
    "round in uint8, read them as signed bytes (s8)"
)
_SIGNED_BYTES = (
    "the bytes are read with 128 for zero, but they look like signed ones; "
    "if so, read them as int8 (s8)"
)
_ZEROS_AND_ONES = (
    "the soft bits are all 0.0 or 1.0, but 0 means erased; "
    "give hard bits as integers, or as 2.0 * bits - 1"
)
_PROBABILITIES = (
    "the soft bits all lie between 0 and 1, so each counts for a 1; "
    "if they are probabilities p of a 1, give log(p / (1 - p))"
)
_OFFSET = (
    "the soft bits lie around {middle:.2g} and not around 0, so nearly each counts for a 1; "
    "subtract their mean"
)
_OFFSET_UNSIGNED = (
    "{dtype} soft bits have {zero:.0f} for zero, but these lie around {middle:.2g}; "
    "subtract their mean"
)
_OFFSET_BYTES = (
    "the soft bits lie around 128, so each counts for a 1; "
    "if they are bytes with 128 for zero, subtract that, or give them as uint8 (u8)"
)


@dataclass(frozen=True)
class Levels:
    zero: float = 0
    top: int | None = None
    """The largest value, where it was the values' range that told their zero."""
    wraps_at: float | None = None
    doubt: str | None = None
    doubts_offset: bool = False
    """The doubt is about a DC offset."""

    def check_range(self, values: Values) -> None:
        """For later values than those that were measured."""
        if self.top is None or not values.size or 0 <= values.min() <= values.max() <= self.top:
            return
        wrong = values[~((values >= 0) & (values <= self.top))][0]
        began = "hard bits, 0 or 1" if self.top == 1 else f"values from 0 to {self.top}"
        raise ValueError(
            f"the input began as {began}, but a later one is {wrong}; "
            "give soft bits around 0, positive for 1"
        )

    def soft_bits(self, values: Values) -> NDArray[np.float32]:
        if self.wraps_at is not None:
            if values.dtype.kind == "u":
                return values.astype(f"i{values.itemsize}").astype(np.float32)
            values = as_float32(values)
            values = np.where(values > self.wraps_at / 2, values - self.wraps_at, values)
        if self.zero:
            values = np.subtract(values, self.zero, dtype="f4" if values.itemsize <= 2 else "f8")
        soft = as_float32(values)
        return 2 * soft if self.top == 1 else soft

    def bytes_or_floats(self, values: Values) -> Values:
        """The same soft bits, as int8 where bytes hold them."""
        if values.dtype == np.int8 and self.are_around(0):
            return values
        if values.dtype == np.uint8 and self.are_around(128):
            return (values ^ np.uint8(128)).view(np.int8)
        return self.soft_bits(values)

    def are_around(self, zero: int) -> bool:
        return self.zero == zero and self.top is None and self.wraps_at is None


AS_GIVEN = Levels()
HARD_BITS = Levels(0.5, 1)
BYTES = Levels(128)


def as_float32(values: Values) -> NDArray[np.float32]:
    if values.itemsize <= 4:
        return np.ascontiguousarray(values, np.float32)
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(values, np.float32)


def _offset_binary(largest: int) -> Levels:
    """In the fewest bits that hold `largest`."""
    zero = middle_of(largest)
    return Levels(zero, int(2 * zero)) if zero < 128 else Levels(zero)


def _with_offset(doubt: str, zero: float = 0) -> Levels:
    return Levels(zero, doubt=doubt, doubts_offset=True)


def _wrapped(top: int) -> Levels:
    return Levels(wraps_at=top + 1, doubt=_WRAPPED.format(top=top, half=(top + 1) // 2))


def _are_coin_tosses(counts: Counts, size: int) -> bool:
    """As code bits are, and erasures are not."""
    return counts.is_irregular and abs(counts.upper_share - 0.5) < 0.02 + 1.6 / size**0.5


def _unsigned(shape: Shape, counts: Counts, dtype: np.dtype[Any]) -> Levels:
    if counts.largest <= 1:
        return HARD_BITS
    top, narrow = (1 << 8 * dtype.itemsize) - 1, _offset_binary(counts.largest)
    if shape.has_wrapped:
        return _wrapped(top)
    if counts.largest <= 7:
        return narrow if counts.is_balanced else _offset_binary(7)
    # Zeros in offset bytes are one level in noise, which may lie anywhere.
    if narrow.zero < top / 2 and counts.is_balanced and (top > 255 or shape.levels):
        return narrow
    zero, levels = (top + 1) / 2, shape.levels
    if shape.are_misread_bytes:
        return Levels(zero, doubt=_SIGNED_BYTES)
    if levels and levels[1] - levels[0] > 2 and not shape.least < zero <= shape.largest:
        doubt = _OFFSET_UNSIGNED.format(dtype=dtype, zero=zero, middle=sum(levels) / 2)
        return _with_offset(doubt, zero)
    return Levels(zero)


def _stated_bytes(found: Levels, shape: Shape, counts: Counts) -> Levels:
    """Bytes that are said to have 128 for zero, which holds unless they plainly cannot."""
    if found.wraps_at:
        return replace(BYTES, doubt=_MAYBE_WRAPPED)
    if found.top is None:
        return found
    is_plain = _are_coin_tosses(counts, shape.size) if found.top == 1 else shape.levels
    return found if is_plain else BYTES


def _zeros_and_ones(counts: Counts, size: int) -> Levels:
    """As floats they may be hard bits, or ones with erasures."""
    if _are_coin_tosses(counts, size):
        return HARD_BITS
    zeros = 1 - counts.upper_share
    is_pattern = size >= ENOUGH_FOR_STATISTICS and not counts.is_irregular
    are_erasures = zeros < 0.32 or (zeros < 0.5 and is_pattern)
    return AS_GIVEN if are_erasures else Levels(doubt=_ZEROS_AND_ONES)


def _signed_counts(shape: Shape, counts: Counts, untyped: bool) -> Levels | None:
    """Whole numbers from 0 up, in a type that could hold negative ones."""
    if counts.largest == 1:
        return _zeros_and_ones(counts, shape.size)
    found = _offset_binary(counts.largest)
    # Values up to 127 are more likely ones in signed bytes.
    if counts.is_balanced and not 15 < counts.largest < 128:
        is_full = counts.largest in (3, 7, 15, 255) and shape.least == 0
        if is_full and _are_coin_tosses(counts, shape.size):
            return found
        # Two neighbouring values are one level, quantised.
        if shape.levels and shape.largest - shape.least > 1:
            return found
    is_around_128 = abs(shape.mean - 128) < 1 + shape.deviation / 10
    if found == BYTES and shape.size >= ENOUGH_FOR_STATISTICS and is_around_128:
        return BYTES if untyped else _with_offset(_OFFSET_BYTES)
    return None


def _signed(shape: Shape, are_integers: bool, untyped: bool) -> Levels:
    counts, levels = shape.counts, shape.levels
    if counts and counts.largest_of_all == 1 and (are_integers or untyped):
        return HARD_BITS
    if shape.has_wrapped:
        return _wrapped(255)
    if counts and (found := _signed_counts(shape, counts, untyped)):
        all_fit = counts.largest_of_all is not None and counts.largest_of_all <= 2 * found.zero
        is_sure = all_fit or not found.zero
        return found if is_sure else _with_offset(_OFFSET.format(middle=found.zero))
    if not levels or levels[0] < -0.3 * levels[1] or levels[1] <= 0:
        return AS_GIVEN
    if shape.least >= 0 and shape.largest <= 1 and levels[0] < 0.5 < levels[1]:
        return _with_offset(_PROBABILITIES)
    # A few ones in a fade may fall into two groups by chance.
    return _with_offset(_OFFSET.format(middle=sum(levels) / 2)) if shape.size >= 64 else AS_GIVEN


def levels_of(
    flat: Values, untyped: bool = False, stated_bytes: bool = False, allows_offset: bool = False
) -> Levels:
    """`untyped` values come from text or MATLAB, where integers are floats like the rest.

    `allows_offset` is for a receiver that removes a DC offset by itself.
    """
    kind = flat.dtype.kind
    if kind == "b":
        return HARD_BITS
    shape = shape_of(flat, in_full=stated_bytes, untyped=untyped)
    if shape is None:
        return AS_GIVEN
    if kind == "u" and shape.counts:
        found = _unsigned(shape, shape.counts, flat.dtype)
        if stated_bytes:
            found = _stated_bytes(found, shape, shape.counts)
    else:
        found = _signed(shape, kind == "i", untyped)
    return Levels(found.zero) if allows_offset and found.doubts_offset else found
