# SPDX-License-Identifier: GPL-3.0-or-later
"""Carries tags and time around the filters, from the samples to the soft bits."""

import math
import time
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np
import pmt

from .arrays import Array
from .arrivals import ArrivalClock

_RX_TIME, _RX_RATE = pmt.intern("rx_time"), pmt.intern("rx_rate")
# Seconds by which extrapolation from the latest rx_time tag may miss before another is due.
_TOLERANCE = 0.5e-3
# `position_of` interpolates between every 32nd of the latest 8 million soft bits.
_SPACING, _KEPT = 32, 1 << 18


def _time_of(value: Any) -> tuple[int, float] | None:
    """None if it is not whole seconds and a fraction."""
    try:
        whole, fraction = pmt.to_python(value)
        return (int(whole), float(fraction)) if 0 <= whole + fraction < 2**53 else None
    except (TypeError, ValueError):
        return None


def _as_rx_time(whole: float, fraction: float) -> Any:
    carry, fraction = divmod(fraction, 1)
    return pmt.make_tuple(pmt.from_uint64(max(0, int(whole + carry))), pmt.from_double(fraction))


class Timeline:
    """A position is an index among the input's samples, with a fraction.

    The chain's first block calls `note_samples` and writes `end`, and its last block does the rest.
    """

    def __init__(self, sample_rate: float, bit_rate: float, start_time: float | str | None) -> None:
        self._sample_rate, self._bit_rate, self._start_time = sample_rate, bit_rate, start_time
        self._positions = np.zeros(_KEPT)
        self.end, self._is_under_way = math.inf, False
        self.reset()

    def reset(self) -> None:
        # A stream that was broken off goes on an unknown time later.
        if self._is_under_way and self.end == math.inf and self._start_time != "now":
            self._start_time = None
        self._is_under_way = False
        self._tags: deque[tuple[int, Any, Any]] = deque()  # position, key and value
        self.end = math.inf
        self.count = 0  # of soft bits
        # The latest time that came in, as a position, whole seconds and a fraction.
        start = self._start_time
        self._clock: tuple[float, ...] | None = (
            (0, *divmod(start, 1)) if isinstance(start, float) else None
        )
        self._arrivals = ArrivalClock(self._sample_rate) if start == "now" else None
        # The latest time that went out, as a soft bit's index and its position.
        self._tagged: tuple[int, float] | None = None

    def note_samples(self, count: int, tags: list[tuple[int, Any, Any]]) -> None:
        """`count` samples have arrived in all, and the latest had these tags."""
        self._is_under_way = True
        self._tags += sorted(tags, key=lambda tag: tag[0])
        if any(pmt.eq(key, _RX_TIME) for _, key, _ in tags):
            self._arrivals = None
        if self._arrivals:
            self._arrivals.note(count, time.time())

    def _tags_until(self, end: float) -> list[tuple[float, Any, Any]]:
        due: list[tuple[float, Any, Any]] = []
        while self._tags and self._tags[0][0] <= end:
            due.append(self._tags.popleft())
        if arrivals := self._arrivals:
            due += [(at, _RX_TIME, _as_rx_time(0, now)) for at, now in arrivals.changes_until(end)]
        return sorted(due, key=lambda tag: tag[0])

    def advance(self, positions: Array) -> list[tuple[int, Any, Any]]:
        """Takes the next soft bits' positions, and gives their tags: index, key and value."""
        first = -self.count % _SPACING
        kept = positions[first::_SPACING]
        self._positions.put((self.count + first) // _SPACING + np.arange(kept.size), kept, "wrap")
        tags: list[tuple[int, Any, Any]] = []
        done = 0
        for position, key, value in self._tags_until(positions[-1]) if positions.size else []:
            index = int(np.searchsorted(positions, position))
            if pmt.eq(key, _RX_TIME):
                tags += self._time_tags(self.count + done, positions[done:index])
                told = _time_of(value)
                self._clock, self._tagged, done = told and (position, *told), None, index
            elif not pmt.eq(key, _RX_RATE):
                tags.append((self.count + index, key, value))
        tags += self._time_tags(self.count + done, positions[done:])
        self.count += positions.size
        return tags

    def _time_tags(self, first: int, positions: Array) -> Iterator[tuple[int, Any, Any]]:
        while self._clock and positions.size:
            if self._tagged:
                bits = first - self._tagged[0] + np.arange(positions.size)
                errors = (positions - self._tagged[1]) / self._sample_rate - bits / self._bit_rate
                misses = np.flatnonzero(abs(errors) > _TOLERANCE)
                if not misses.size:
                    return
                first, positions = first + int(misses[0]), positions[misses[0] :]
            self._tagged = first, positions[0]
            origin, whole, fraction = self._clock
            elapsed = (positions[0] - origin) / self._sample_rate
            yield first, _RX_TIME, _as_rx_time(whole, fraction + elapsed)
            yield first, _RX_RATE, pmt.from_double(self._bit_rate)

    def seconds_at(self, index: float) -> float:
        """Since the first sample. It extrapolates beyond the soft bits that it remembers."""
        newest = (self.count - 1) // _SPACING
        if newest < 0:
            return index / self._bit_rate
        # The oldest entries may be overwritten while this reads them.
        knot = min(max(int(index // _SPACING), newest - _KEPT * 7 // 8, 0), newest)
        position, beyond = self._positions[knot % _KEPT], index - knot * _SPACING
        if knot < newest and 0 <= beyond < _SPACING:
            position += (self._positions[(knot + 1) % _KEPT] - position) * beyond / _SPACING
            beyond = 0
        return float(position / self._sample_rate + beyond / self._bit_rate)
