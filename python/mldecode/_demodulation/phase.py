# SPDX-License-Identifier: GPL-3.0-or-later
"""PSK symbols to soft bits: by the carrier's phase (Viterbi and Viterbi), or differentially."""

import numpy as np

from .arrays import TINY, Array, phasors, power_of
from .spectral_line import LineTracker, relative_to_level
from .stage import Stage

# Symbols that are summed before the line is tracked.
_GROUP = 4
# Turns in a window by which the line may be off, after a Doppler drift or a weak carrier search.
_OFFSET = 1.4


class CoherentDetector(Stage):
    """For PSK of `order` 2 or 4. It averages the phase over `length` symbols."""

    def __init__(self, order: int, step: int, length: int) -> None:
        self._order, steps, groups = order, step // _GROUP, length // _GROUP
        self._tracker = LineTracker(steps, groups, _OFFSET / groups)
        margin = self._tracker.margin * _GROUP
        super().__init__(steps * _GROUP, margin, margin)
        # The tracker's phases end half a group early, so the last symbols keep the last of them.
        self._knots = (np.arange(steps + 1) - 0.5) * _GROUP - 0.5

    def process(self, window: Array) -> Array:
        line, power = window * window, power_of(window)
        if self._order == 4:
            # The points lie on the diagonals. Weighting by the power beats the plain fourth power.
            line *= line * (-1 / (power + TINY))
        sums, energies = (np.einsum("ij->i", each.reshape(-1, _GROUP)) for each in (line, power))
        turns = self._tracker.turns(relative_to_level(sums, energies, reach=4)) / self._order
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
