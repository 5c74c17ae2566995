"""DC removal. GNU Radio's dc_blocker keeps running sums, which one huge sample spoils for good."""

from collections import deque

import numpy as np

from .arrays import TINY, Array, moving_average
from .stage import Stage

# A second or so of steps.
_MEANS = 15


class SteadyDc:
    """Estimates a receiver's own DC as the median of the latest means, which no burst can move."""

    def __init__(self) -> None:
        self._means: deque[complex] = deque(maxlen=_MEANS)

    def update(self, samples: Array) -> complex:
        self._means.append(complex(samples.sum()) / samples.size)
        middle = len(self._means) // 2
        real = sorted(mean.real for mean in self._means)[middle]
        imag = sorted(mean.imag for mean in self._means)[middle]
        return complex(real, imag) if samples.dtype.kind == "c" else real


class SpikeRemover(Stage):
    def __init__(self, step: int) -> None:
        super().__init__(step)
        self._dc = SteadyDc()

    def process(self, window: Array) -> Array:
        return window - self._dc.update(window)


class BaselineRemover(Stage):
    """Removes the DC that a carrier offset leaves behind a discriminator, anew for each burst.

    A complex sample's imaginary part is its weight, which lets a burst outweigh the noise beside it.
    """

    def __init__(self, step: int, reach: int) -> None:
        super().__init__(step, reach, reach)

    def process(self, window: Array) -> Array:
        values, inside = window.real, slice(self.before, -self.after)
        if window.dtype.kind == "c":
            weights = abs(window.imag)
            sums = moving_average(np.stack([values * weights, weights]), self.before)[:, inside]
            # Running sums lose their precision behind a huge sample.
            baseline = np.clip(sums[0] / (abs(sums[1]) + TINY), -np.pi, np.pi)
        else:
            baseline = moving_average(values, self.before)[inside]
        return np.asarray(values[inside] - baseline, np.float32)
