# SPDX-License-Identifier: GPL-3.0-or-later
"""Feed-forward estimation in NumPy, on a fixed grid so that the scheduler's cuts do not matter."""

import numpy as np

from .arrays import Array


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
