# SPDX-License-Identifier: GPL-3.0-or-later
"""Feed-forward symbol timing from the spectral line in the signal's square (Oerder and Meyr)."""

import cmath
import copy
import math

import numpy as np

from .arrays import Array, phasors, power_of
from .spectral_line import LineTracker, relative_to_level
from .stage import Stage

# The line is summed over about this many symbols before it is tracked.
_GROUP = 16
# Enough for a transmitter with an RC oscillator, or a sound card that is far off.
_BAUD_ERROR = 0.012
# One side of a filter with a tap for each symbol. A narrower one wastes the usual roll-off of 0.35.
_BAND_EDGE_TAPS = (-0.8, 0.4)


def _interpolate(samples: Array, positions: Array) -> Array:
    """By a cubic through the four nearest samples."""
    index = positions.astype(np.intp)
    x = (positions - index).astype(np.float32)
    a, b, c, d = (samples[lag:].take(index - 1) for lag in range(4))
    cubic = (d - a) * (1 / 6) + (b - c) * 0.5
    square = (a + c) * 0.5 - b
    values: Array = ((cubic * x + square) * x + (c - b - square - cubic)) * x + b
    return values


class SymbolTiming(Stage):
    """Matched-filtered samples in, symbols out. `step` and `length` are in symbols.

    `positions` collects where each symbol was among the samples, for its owner to take.
    """

    def __init__(self, samples_per_symbol: float, step: int, length: int) -> None:
        self._period, self._group = samples_per_symbol, round(_GROUP * samples_per_symbol)
        self._tracker = LineTracker(step // _GROUP, length // _GROUP, _BAUD_ERROR * _GROUP)
        groups, margin = step // _GROUP, self._tracker.margin
        super().__init__(groups * self._group, margin * self._group, margin * self._group)
        # A tone at the baud rate: within a group, and from group to group.
        self._tone = phasors(-np.arange(self._group) / self._period)
        self._group_tone = phasors(-np.arange(groups + 2 * margin) * self._group / self._period)
        # Where the tracker's phases apply, in the window.
        self._knots = self.before + (np.arange(groups + 1) - 0.5) * self._group - 0.5
        self._next_symbol = 0
        self._sums: Array | None = None
        self.positions: list[Array] = []

    def _squares(self, samples: Array, power: Array) -> list[Array]:
        """The signals that hold a line at the baud rate."""
        return [power]

    def _lines(self, window: Array) -> Array:
        """Each group's part of each line."""
        # Most of the window has been summed before. Its last group lacked what follows it.
        fresh = window if self._sums is None else window[-self.step - 2 * self._group :]
        power = power_of(fresh)
        rows = [
            np.einsum("ij,j->i", each.reshape(-1, self._group), self._tone)
            for each in self._squares(fresh, power)
        ]
        sums = np.array([*rows, np.einsum("ij->i", power.reshape(-1, self._group))])
        if self._sums is not None:
            sums = np.hstack([self._sums[:, self.step // self._group : -1], sums[:, 1:]])
        self._sums = sums
        turn = math.fmod((self.start - self.before) / self._period, 1)
        lines = sums[:-1] * (self._group_tone * cmath.exp(-2j * math.pi * turn))
        return relative_to_level(lines, sums[-1].real, reach=1)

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
        turns = self._tracker.turns(self._lines(window)[0])
        return _interpolate(window, self._instants(turns))


class PskTiming(SymbolTiming):
    """The line comes from the band's two edges. A small roll-off leaves it weak, so the noise
    between the edges is filtered out first."""

    def _squares(self, samples: Array, power: Array) -> list[Array]:
        edges = samples.copy()
        for symbols, tap in enumerate(_BAND_EDGE_TAPS, 1):
            lag, scaled = symbols * round(self._period), samples * np.float32(tap)
            edges[lag:] += scaled[:-lag]
            edges[:-lag] += scaled[lag:]
        return [power_of(edges)]


class OffsetQpskTiming(SymbolTiming):
    """Finds the carrier's phase too, and gives each symbol's I and its later Q as one number.

    OQPSK's power has no line. Its square has two, a baud rate either side of twice the carrier:
    the sum of their phases gives the carrier's, and the difference gives the clock's.
    """

    def __init__(self, samples_per_symbol: float, step: int, length: int) -> None:
        super().__init__(samples_per_symbol, step, length)
        self._lower_tracker = copy.copy(self._tracker)

    def _squares(self, samples: Array, power: Array) -> list[Array]:
        squares = samples * samples
        return [squares, squares.conj()]

    def process(self, window: Array) -> Array:
        upper_line, mirrored_line = self._lines(window)
        upper = self._tracker.turns(upper_line)
        lower = self._lower_tracker.turns(mirrored_line.conj())
        instants = self._instants((upper - lower) / 2)
        derotation = phasors(-np.interp(instants, self._knots, (upper + lower) / 4))
        i, q = (_interpolate(window, instants + lag) * derotation for lag in (0, self._period / 2))
        return np.asarray(i.real + 1j * q.imag, np.complex64)
