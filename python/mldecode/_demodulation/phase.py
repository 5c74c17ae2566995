"""PSK symbols to soft bits: by the carrier's phase (Viterbi and Viterbi), or differentially."""

import numpy as np

from .spectral_line import LineTracker
from .stage import TINY, Array, Stage, moving_average, phasors

# Symbols that are summed before the line is tracked.
_GROUP = 4
P = dict(offset=1.4, agc=4)


class CoherentDetector(Stage):
    """For PSK of `order` 2 or 4. It averages the phase over `length` symbols."""

    def __init__(self, order: int, step: int, length: int) -> None:
        groups = length // _GROUP
        super().__init__(step // _GROUP * _GROUP, groups * _GROUP, groups * _GROUP)
        self._order, steps = order, step // _GROUP
        self._tracker = LineTracker(steps + 2 * groups, steps, groups, P["offset"] / groups)
        # The tracker's phases end half a group early, so the last symbols keep the last of them.
        self._knots = (np.arange(steps + 1) - 0.5) * _GROUP - 0.5

    def process(self, window: Array) -> Array:
        squares = window.astype(complex) ** 2
        power = np.abs(squares)
        # QPSK's points lie on the diagonals. Weighting by the power beats the plain fourth power.
        line = squares if self._order == 2 else -(squares**2) / (power + TINY)
        sums, energies = (each.reshape(-1, _GROUP).sum(axis=1) for each in (line, power))
        level = np.maximum(moving_average(energies, P["agc"]), energies / (2 * P["agc"] + 1))
        turns = self._tracker.turns(sums / (level + TINY)) / self._order
        derotation = phasors(-np.interp(np.arange(self.step), self._knots, turns))
        symbols: Array = window[self.before : -self.after] * derotation
        return symbols.real if self._order == 2 else symbols


class DifferentialDetector(Stage):
    """A soft bit is positive where the phase stayed, and negative where it reversed."""

    def __init__(self, step: int) -> None:
        super().__init__(step, before=1)

    def process(self, window: Array) -> Array:
        products: Array = window[1:] * window[:-1].conj()
        return products.real
