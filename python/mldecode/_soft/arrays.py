# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft bits and samples from whole arrays."""

import numpy as np
from numpy.typing import NDArray

from .levels import AS_GIVEN, as_float32, levels_of
from .shapes import Values
from .symbols import modulation_of

# Fewer rows of one or two values are a batch of very short words.
FEWEST_PAIRS = 16


def as_complex64(values: Values) -> NDArray[np.complex64]:
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(values, np.complex64)


def _is_tall(shape: tuple[int, ...], word_length: int | None) -> bool:
    """Whether the last axis holds one value or a pair, and so is no word."""
    if len(shape) < 2 or shape[-1] not in (1, 2) or shape[-1] == word_length:
        return False
    if word_length is None:
        return shape[-2] >= FEWEST_PAIRS
    return word_length in (shape[-2], shape[-2] * shape[-1])


def soft_bits_of(
    array: Values, word_length: int | None, allows_offset: bool = False
) -> tuple[NDArray[np.float32], str | None]:
    """The soft bits, and any doubt about them."""
    are_pairs = array.dtype.kind != "c"
    doubt = None
    if are_pairs:
        if array.dtype.kind == "f":
            array = as_float32(array)
        levels = levels_of(array.ravel(), allows_offset=allows_offset)
        soft = as_float32(array) if levels is AS_GIVEN else levels.soft_bits(array)
        doubt = levels.doubt
        if soft.shape[-1] > 2 or not _is_tall(soft.shape, word_length):
            return soft, doubt
        if soft.shape[-1] == 1:
            return soft[..., 0], doubt
        symbols = soft.view(np.complex64)[..., 0]
    else:
        is_column = array.shape[-1] == 1 and array.ndim > 1 and array.shape[-2] >= FEWEST_PAIRS
        symbols = as_complex64(array[..., 0] if is_column else array)
    is_bpsk = None if word_length is None else 2 * symbols.shape[-1] != word_length
    modulation = modulation_of(symbols, are_pairs, is_bpsk)
    return modulation.soft_bits(symbols), doubt or modulation.doubt


def bytes_or_floats_of(array: Values, allows_offset: bool) -> tuple[Values, str | None]:
    """The same, but a row of bytes gives int8 where that holds its soft bits."""
    if array.ndim != 1 or array.dtype not in (np.int8, np.uint8):
        return soft_bits_of(array, None, allows_offset)
    levels = levels_of(array, allows_offset=allows_offset)
    return levels.bytes_or_floats(array), levels.doubt


def samples_of_pairs(pairs: Values) -> NDArray[np.complex64]:
    """From I and Q along the last axis. Integers are scaled to lie within 1."""
    parts = as_float32(pairs)
    if pairs.dtype.kind in "iu":
        half = 2.0 ** (8 * pairs.itemsize - 1)
        if pairs.dtype.kind == "u":
            parts = parts - np.float32(half - 0.5)
        # Wider integers are what Python and NumPy make of any whole number.
        if pairs.itemsize <= 4:
            parts = parts / np.float32(half)
    return parts.view(np.complex64)[..., 0]
