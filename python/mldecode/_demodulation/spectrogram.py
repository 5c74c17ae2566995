# SPDX-License-Identifier: GPL-3.0-or-later
"""The spectra in which a carrier is sought."""

import math

import numpy as np

from .arrays import Array, fft


class Band:
    """The bins of an FFT of `size` from `low` to `high`, in rows of `row` bins.

    Frequencies are in turns a sample. Those of complex samples wrap around.
    """

    def __init__(self, size: int, low: float, high: float, row: int) -> None:
        rows = math.ceil((high - low) * size / row)
        self.first = round((low + high) / 2 * size - rows * row / 2)
        self.bins = (self.first + np.arange(rows * row)).reshape(rows, row)

    def spectrum(self, frame: Array) -> Array:
        is_complex = frame.dtype.kind == "c"
        spectrum: Array = fft().fft(frame) if is_complex else fft().rfft(frame)
        return spectrum.take(self.bins, mode="wrap" if is_complex else "clip")


def without_tones(power: Array) -> Array:
    """Limits each bin by the median of its row, so that a spur cannot pass for a signal."""
    # Some 32 bins of each row give its median well enough, and noise seldom exceeds 8 times that.
    some = power[:, :: max(1, power.shape[1] // 32)]
    middle = some.shape[1] // 2
    limited: Array = np.minimum(power, 8 * np.partition(some, middle)[:, middle, None])
    return limited
