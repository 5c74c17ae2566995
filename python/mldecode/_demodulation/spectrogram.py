"""The spectra in which a carrier is sought."""

import math

import numpy as np

from .stage import Array


class Band:
    """The bins of an FFT of `size` from `low` to `high`, in rows of `row` bins.

    Frequencies are in turns a sample. Those of complex samples wrap around.
    """

    def __init__(self, size: int, low: float, high: float, row: int) -> None:
        rows = math.ceil((high - low) * size / row)
        self.first = round((low + high) / 2 * size - rows * row / 2)
        self.bins = (self.first + np.arange(rows * row)).reshape(rows, row)

    def spectrum(self, frame: Array) -> Array:
        if frame.dtype.kind == "c":
            return np.fft.fft(frame).take(self.bins, mode="wrap")
        return np.fft.rfft(frame).take(self.bins, mode="clip")


def without_tones(power: Array) -> Array:
    """Limits each bin by the median of its row, so that a spur cannot pass for a signal."""
    middle = power.shape[1] // 2
    # Noise exceeds six times its median in one bin of 64.
    limited: Array = np.minimum(power, 6 * np.partition(power, middle)[:, middle, None])
    return limited
