# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns what users pass into the arrays and numbers that the bindings take."""

import math
import numbers
import operator
import warnings
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._soft.arrays import as_complex64, bytes_or_floats_of, samples_of_pairs, soft_bits_of
from ._soft.gain import within_range

Bits: TypeAlias = NDArray[np.uint8]
SoftBits: TypeAlias = NDArray[np.float32]
Samples: TypeAlias = NDArray[np.complex64]

PAIRING = "if I and Q come in turn, give .reshape(-1, 2)"
_LONGEST_LIST = 1024
_AUTOMATIC_CLIP = 2.0  # as in lib/soft/clip.h


def _numbers(values: ArrayLike, name: str, kinds: str, wanted: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"the rows of {name} differ in length") from error
    if array.dtype.kind not in kinds:
        if array.dtype == object and any(np.ndim(row) for row in array.flat):
            raise ValueError(f"the rows of {name} differ in length")
        raise ValueError(f"{name} must be {wanted}, not {array.dtype}")
    if array.ndim == 0:
        raise ValueError(f"{name} must be an array or a list, not the single value {values!r}")
    return array


def as_bits(values: ArrayLike, name: str = "bits") -> Bits:
    array = _numbers(values, name, "biuf", "zeros and ones")
    wrong = array > 1 if array.dtype.kind in "bu" else (array != 0) & (array != 1)
    if wrong.any():
        raise ValueError(
            f"{name} must be 0 or 1, one to an element, but one is {array[wrong][0]}; "
            "numpy.unpackbits unpacks bytes"
        )
    return np.ascontiguousarray(array, dtype=np.uint8)


def as_values(values: ArrayLike, name: str = "soft bits") -> NDArray[Any]:
    """As they are, for a `SoftBitStream` to find their meaning."""
    return _numbers(values, name, "biufc", "numbers")


def as_soft_bits(
    values: ArrayLike, name: str = "soft bits", word_length: int | None = None
) -> SoftBits:
    """For a whole input, from a public function. Pieces of one go through a `SoftBitStream`."""
    soft, doubt = soft_bits_of(within_range(as_values(values, name)), word_length)
    if doubt:
        warnings.warn(doubt, stacklevel=3)
    return soft


def as_bytes_or_floats(values: ArrayLike, allows_offset: bool = False) -> NDArray[Any]:
    """The same for a decoder that takes one row of int8 too."""
    soft, doubt = bytes_or_floats_of(within_range(as_values(values)), allows_offset)
    if doubt:
        warnings.warn(doubt, stacklevel=3)
    return soft


def as_sample_values(values: ArrayLike, name: str) -> NDArray[Any]:
    """In their own type."""
    return _numbers(values, name, "iufc", "complex or real numbers")


def as_samples(values: ArrayLike, name: str = "samples") -> Samples:
    """For values whose scale matters, so that they cannot be brought within range."""
    array = as_sample_values(values, name)
    samples = as_complex64(array)
    if array.any() and not samples.any():
        raise ValueError(
            f"{name} must fit complex64, but the largest magnitude is {abs(array).max():.2g}; "
            "scale the values up"
        )
    return samples


def as_baseband(values: ArrayLike, name: str) -> tuple[Samples, bool]:
    """Samples that may come as pairs of I and Q, and whether they have a Q."""
    array = within_range(as_sample_values(values, name))
    if array.dtype.kind != "c" and array.ndim > 1 and array.shape[-1] == 2:
        return samples_of_pairs(array), True
    return as_complex64(array), array.dtype.kind == "c"


def as_integer(value: Any, name: str, least: int, most: int = 2**63 - 1) -> int:
    """Takes whole floats too, since people write 1e6."""
    try:
        whole = isinstance(value, (float, np.floating, np.bool_)) and float(value).is_integer()
        number = int(value) if whole else operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if number > most:
        raise ValueError(f"{name} must be at most {most}, not {number}")
    return number


def as_real(value: Any, name: str) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if not isinstance(value, numbers.Real):
        raise ValueError(f"{name} must be a number, not {value!r}")
    return float(value)


def as_clip(value: Any) -> float:
    """The `clip` option as a multiple of the level, where infinity means none."""
    if value is None:
        return math.inf
    if isinstance(value, str) and value.lower() in ("auto", "none"):
        return _AUTOMATIC_CLIP if value.lower() == "auto" else math.inf
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) > 0:
        raise ValueError(
            f"clip must be 'auto', None or a multiple of the level above 0, not {value!r}"
        )
    return float(value)


def as_text(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be a string, not {value!r}")
    # The bindings cannot take a lone surrogate, which a badly decoded argument may hold.
    return value.encode("utf-8", "backslashreplace").decode()


def as_tag(value: Any, name: str) -> str:
    """None and the empty string both mean no tag."""
    return "" if value is None else as_text(value, name)


def as_list(values: Any, name: str, example: str, longest: int = _LONGEST_LIST) -> list[Any]:
    """For the lists that define a code. An endless one is refused, not read."""
    try:
        listed = None if isinstance(values, (str, bytes)) else list(islice(values, longest + 1))
    except TypeError:
        listed = None
    if listed is None:
        raise ValueError(f"{name} must be a list such as {example}, not {values!r:.60}")
    if len(listed) > longest:
        raise ValueError(f"{name} has over {longest} entries, more than any code has")
    return listed


def as_threads(value: Any) -> int:
    """The `threads` option, where 0 means one for each core."""
    return as_integer(value, "threads", 0, 256)
