# SPDX-License-Identifier: GPL-3.0-or-later
"""Operations on samples that the stages share."""

import importlib
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# Keeps a division finite in digital silence, in single precision too.
TINY = 1e-30


@cache
def fft() -> Any:
    """SciPy's FFTs, which unlike NumPy's keep single precision. They are slow to import."""
    return importlib.import_module("scipy.fft")


def fast_size(least: float) -> int:
    """The first multiple of 4 from there on whose FFT is fast."""
    return min(odd << max(2, int(np.ceil(np.log2(least / odd)))) for odd in (1, 3, 5, 9, 15))


def power_of(samples: Array) -> Array:
    """Of single-precision samples."""
    squares: Array = np.square(samples.view(np.float32))
    return squares[..., 0::2] + squares[..., 1::2] if samples.dtype.kind == "c" else squares


def peak_of(samples: Array) -> float:
    """A divisor that brings powers, and their sums, within single precision's range."""
    return float(abs(samples.view(np.float32)).max()) + TINY


def moving_average(values: Array, reach: int) -> Array:
    """Over `reach` neighbours on each side along the last axis, with zeros beyond the ends."""
    size, width = values.shape[-1], 2 * reach + 1
    sums = np.zeros((*values.shape[:-1], size + width))
    sums[..., reach + 1 : reach + 1 + size] = values
    sums.cumsum(axis=-1, out=sums)
    return (sums[..., width:] - sums[..., :size]) / width


def phasors(turns: Array) -> Array:
    """exp(2 pi j turns). NumPy's sine and cosine are far faster in single precision."""
    angles = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    result = np.empty(angles.shape, np.complex64)
    result.real, result.imag = np.cos(angles), np.sin(angles)
    return result
