# SPDX-License-Identifier: GPL-3.0-or-later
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


def without_dc(samples: Array, dc: complex) -> Array:
    """Zeros at either end stay zeros, so that the stream's own ends do not become steps."""
    centred = samples - dc
    if samples[0] == 0 or samples[-1] == 0:
        signal = np.flatnonzero(samples)
        first, last = (signal[0], signal[-1]) if signal.size else (0, -1)
        centred[:first] = centred[last + 1 :] = 0
    return centred


class SpikeRemover(Stage):
    def __init__(self, step: int) -> None:
        super().__init__(step)
        self._dc = SteadyDc()

    def process(self, window: Array) -> Array:
        return without_dc(window, self._dc.update(window))


class BaselineRemover(Stage):
    """Removes the DC that a carrier offset leaves behind a discriminator, anew for each burst.

    A complex sample's imaginary part is its weight, so that a burst outweighs the noise nearby.
    """

    def __init__(self, step: int, reach: int) -> None:
        super().__init__(step, reach, reach)

    def process(self, window: Array) -> Array:
        values, inside = window.real, slice(self.before, -self.after)
        if window.dtype.kind == "f" and values.all():
            return np.asarray((values - moving_average(values, self.before))[inside], np.float32)
        # Zeros are no signal: they come from a squelch, or from beyond the ends of the stream.
        is_signal = window != 0
        weights = abs(window.imag) if window.dtype.kind == "c" else is_signal
        sums = moving_average(np.stack([values * weights, weights]), self.before)[:, inside]
        # Running sums lose their precision behind a huge sample.
        baseline = np.clip(sums[0] / (abs(sums[1]) + TINY), values.min(), values.max())
        return np.asarray((values[inside] - baseline) * is_signal[inside], np.float32)
