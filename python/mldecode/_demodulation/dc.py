"""DC removal. GNU Radio's dc_blocker keeps running sums, which one huge sample spoils for good."""

from collections import deque

import numpy as np

from .stage import Array, Stage, moving_average


class SpikeRemover(Stage):
    """Removes a receiver's own, steady DC: the median of the latest steps' means."""

    _STEPS = 15

    def __init__(self, step: int) -> None:
        super().__init__(step)
        self._means: deque[complex] = deque(maxlen=self._STEPS)

    def process(self, window: Array) -> Array:
        self._means.append(complex(window.mean()))
        middle = len(self._means) // 2
        real = sorted(mean.real for mean in self._means)[middle]
        imag = sorted(mean.imag for mean in self._means)[middle]
        return window - (complex(real, imag) if window.dtype.kind == "c" else real)


class BaselineRemover(Stage):
    """Removes the DC that a carrier offset leaves behind a discriminator, anew for each burst."""

    def __init__(self, step: int, reach: int) -> None:
        super().__init__(step, reach, reach)

    def process(self, window: Array) -> Array:
        centred = (window - moving_average(window, self.before))[self.before : -self.after]
        return np.asarray(centred, np.float32)
