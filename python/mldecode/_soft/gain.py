# SPDX-License-Identifier: GPL-3.0-or-later
"""Brings double precision values of any gain within float32's range.

The factor is a power of two, which changes no digit. A word that has any value of ordinary size
stays as it is: beside that value, tiny ones are a filter's residue, and huge ones mean certain.
"""

import numpy as np
from numpy.typing import NDArray

from .shapes import Values, sample_of

Exponents = NDArray[np.int32]

# Ordinary sizes, whose fourth powers fit float32 too.
_LEAST, _MOST = 2.0**-24, 2.0**24
# Where the median goes: so far below bytes that the quantiser treats all gains near it alike.
_TARGET = -16
# A stream keeps its factor for as long as its values stay within this power of two.
_WIDEST = 100


def _is_wide(values: Values) -> bool:
    return values.dtype.kind in "fc" and values.real.itemsize > 4 and values.size > 0


def _are_ordinary(values: Values) -> NDArray[np.bool_]:
    sizes = np.abs(values)
    return np.asarray((sizes > _LEAST) & (sizes < _MOST))


def _exponents_of_rows(rows: Values) -> Exponents:
    """0 for a row that needs no factor."""
    exponents = np.zeros(len(rows), np.int32)
    length = rows.shape[1]
    # One look clears nearly every row, unless it meets an erasure.
    doubtful = np.flatnonzero(~_are_ordinary(rows[:, length // 2]))
    for column in (length // 3, length - 1, 0):
        doubtful = doubtful[~_are_ordinary(rows[doubtful, column])]
    doubtful = doubtful[~_are_ordinary(rows[doubtful]).any(axis=1)]
    sizes = np.abs(rows[doubtful])
    is_usable = np.isfinite(sizes) & (sizes > 0)
    in_order = np.sort(np.where(is_usable, sizes, np.inf), axis=1)
    medians = in_order[np.arange(doubtful.size), is_usable.sum(axis=1) // 2]
    exponents[doubtful] = np.where(is_usable.any(axis=1), _TARGET - np.frexp(medians)[1], 0)
    return exponents


def exponents_for(values: Values, axes: int | None = None) -> Exponents | None:
    """The power of two for each word in the last `axes` axes, or None if no word needs one.

    By default a word is a row, or all the rows of a column or of pairs. Its axes are kept.
    """
    if not _is_wide(values):
        return None
    if values.ndim == 1 and _LEAST < abs(values[values.size // 2]) < _MOST:
        return None
    axes = min(axes or 1 + (values.shape[-1] <= 2), values.ndim)
    rows = values.reshape(-1, int(np.prod(values.shape[-axes:])))
    if len(rows) == 1 and _are_ordinary(sample_of(rows[0])).any():
        return None
    exponents = _exponents_of_rows(rows)
    return exponents.reshape(values.shape[:-axes] + (1,) * axes) if exponents.any() else None


def scaled(values: Values, exponents: Exponents | int | None) -> Values:
    if exponents is None:
        return values
    with np.errstate(over="ignore", under="ignore"):
        parts = np.asarray(np.ldexp(values.real, exponents))
        if values.dtype.kind != "c":
            return parts
        both = parts.astype(values.dtype)
        both.imag = np.ldexp(values.imag, exponents)
        return both


def within_range(values: Values) -> Values:
    return scaled(values, exponents_for(values))


def at_input_gain(results: Values, exponents: Exponents | None) -> Values:
    """Undoes the factors on rows of results. They become float64 if float32 is too narrow."""
    if exponents is None:
        return results
    exponents = exponents if exponents.ndim <= results.ndim else exponents[..., 0]
    restored = scaled(results.astype(np.float64), -exponents)
    fits = np.abs(exponents - _TARGET).max() <= _WIDEST
    return restored.astype(results.dtype) if fits else restored


class StreamGain:
    """One factor for all pieces of a stream, from the first that is not silence."""

    def __init__(self) -> None:
        self._exponent: int | None = None
        self._is_ordinary = False

    def within_range(self, values: Values) -> Values:
        if self._is_ordinary or not _is_wide(values):
            return values
        if not self._still_fits(values):
            found = exponents_for(values.ravel())
            self._is_ordinary = found is None and bool(_are_ordinary(values).any())
            self._exponent = None if found is None else int(found[0])
        return scaled(values, self._exponent)

    def _still_fits(self, values: Values) -> bool:
        """The opening may have been no more than a filter's residue."""
        if self._exponent is None:
            return False
        powers = np.frexp(np.abs(values[np.isfinite(values) & (values != 0)]))[1]
        return bool((np.abs(powers + self._exponent) <= _WIDEST).all())
