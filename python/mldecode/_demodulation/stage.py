"""Feed-forward estimation in NumPy, on a fixed grid so that the scheduler's cuts do not matter."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# Keeps a division finite in digital silence.
TINY = 1e-300


class Stage:
    """Takes `step` samples at a time, and sees `before` and `after` more on their two sides.

    It looks ahead in place of delaying: output sample i belongs to input sample i.
    """

    def __init__(self, step: int, before: int = 0, after: int = 0) -> None:
        self.step, self.before, self.after = step, before, after
        self.start = 0  # the index of the present step's first sample
        self._held: Array = np.zeros(before, np.float32)

    def process(self, window: Array) -> Array:
        raise NotImplementedError

    def push(self, samples: Array) -> list[Array]:
        held, size = np.concatenate([self._held, samples]), self.before + self.step + self.after
        results = []
        while held.size >= size:
            results.append(self.process(held[:size]))
            held, self.start = held[self.step :], self.start + self.step
        self._held = held
        return results


def power_of(samples: Array) -> Array:
    power: Array = samples.real**2 + samples.imag**2 if samples.dtype.kind == "c" else samples**2
    return power


def moving_average(values: Array, reach: int) -> Array:
    """Over `reach` neighbours on each side along the last axis, with zeros beyond the ends."""
    size, width = values.shape[-1], 2 * reach + 1
    sums = np.zeros((*values.shape[:-1], size + width))
    sums[..., reach + 1 : reach + 1 + size] = values
    np.cumsum(sums, axis=-1, out=sums)
    return (sums[..., width:] - sums[..., :size]) / width


def phasors(turns: Array) -> Array:
    """exp(2 pi j turns). NumPy's sine and cosine are ten times as fast in single precision."""
    angles = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    result = np.empty(angles.shape, np.complex64)
    result.real, result.imag = np.cos(angles), np.sin(angles)
    return result


def fast_size(least: float) -> int:
    """The first multiple of 4 from there on whose FFT is fast."""
    return min(odd << max(2, int(np.ceil(np.log2(least / odd)))) for odd in (1, 3, 5, 9, 15))
