"""Feed-forward symbol timing from the spectral line in the signal's square (Oerder and Meyr)."""

import math

import numpy as np

from .spectral_line import LineTracker
from .stage import TINY, Array, Stage, moving_average, phasors, power_of

# The line is summed over about this many symbols before it is tracked.
_GROUP = 8
# Some satellites' clocks are nearly 1% off.
_BAUD_ERROR = 0.012
P = dict(agc=2, margin=0.75)


def _interpolate(samples: Array, positions: Array) -> Array:
    """By a cubic through the four nearest samples."""
    index = positions.astype(np.intp)
    x = (positions - index).astype(np.float32)
    a, b, c, d = (samples[index + lag] for lag in (-1, 0, 1, 2))
    cubic = (d - a) / 6 + (b - c) / 2
    square = (a + c) / 2 - b
    values: Array = ((cubic * x + square) * x + (c - b - square - cubic)) * x + b
    return values


class SymbolTiming(Stage):
    """Matched-filtered samples in, symbols out. `step` and `length` are in symbols.

    `positions` collects where each symbol was among the samples, for its owner to take.
    """

    def __init__(self, samples_per_symbol: float, step: int, length: int) -> None:
        self._period, self._group = samples_per_symbol, round(_GROUP * samples_per_symbol)
        groups, margin = step // _GROUP, math.ceil(P["margin"] * length / _GROUP)
        super().__init__(groups * self._group, margin * self._group, margin * self._group)
        self._tracking = groups + 2 * margin, groups, length // _GROUP, _BAUD_ERROR * _GROUP
        self._tracker = LineTracker(*self._tracking)
        size = self.before + self.step + self.after
        self._tone = phasors(-np.arange(size) / self._period)
        # Where the tracker's phases apply, in the window.
        self._knots = self.before + (np.arange(groups + 1) - 0.5) * self._group - 0.5
        self._next_symbol = 0
        self.positions: list[Array] = []

    def _line(self, squares: Array, power: Array, sign: int = 1) -> Array:
        """Each group's part of the line at `sign` times the baud rate.

        It is relative to the power nearby, since an FM receiver's noise is louder than a burst.
        """
        tone = self._tone if sign > 0 else self._tone.conj()
        sums = (squares * tone).reshape(-1, self._group).sum(axis=1)
        energies = power.reshape(-1, self._group).sum(axis=1, dtype=float)
        level = np.maximum(moving_average(energies, P["agc"]), energies / (2 * P["agc"] + 1))
        turn = sign * math.fmod((self.start - self.before) / self._period, 1)
        line: Array = sums / (level + TINY) * np.exp(-2j * np.pi * turn)
        return line

    def _instants(self, turns: Array) -> Array:
        """Where in the window the symbol clock, whose phase is `turns`, passes whole numbers."""
        origin = self.start - self.before
        clock = (origin + self._knots) / self._period + turns
        symbols = np.arange(self._next_symbol, math.ceil(clock[-1]))
        self._next_symbol += symbols.size
        instants: Array = np.interp(symbols, clock, self._knots)
        self.positions.append(origin + instants)
        return instants

    def process(self, window: Array) -> Array:
        power = power_of(window)
        return _interpolate(window, self._instants(self._tracker.turns(self._line(power, power))))


class OffsetQpskTiming(SymbolTiming):
    """Finds the carrier's phase too, and gives each symbol's I and its later Q as one number.

    OQPSK's power has no line. Its square has two, a baud rate either side of twice the carrier:
    the sum of their phases gives the carrier's, and the difference gives the clock's.
    """

    def __init__(self, samples_per_symbol: float, step: int, length: int) -> None:
        super().__init__(samples_per_symbol, step, length)
        self._lower_tracker = LineTracker(*self._tracking)

    def process(self, window: Array) -> Array:
        squares, power = window * window, power_of(window)
        upper = self._tracker.turns(self._line(squares, power))
        lower = self._lower_tracker.turns(self._line(squares, power, -1))
        instants = self._instants((upper - lower) / 2)
        derotation = phasors(-np.interp(instants, self._knots, (upper + lower) / 4))
        i, q = (_interpolate(window, instants + lag) * derotation for lag in (0, self._period / 2))
        return np.asarray(i.real + 1j * q.imag, np.complex64)
