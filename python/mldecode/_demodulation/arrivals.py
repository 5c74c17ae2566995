# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells the time of live samples from the computer's clock."""

import threading
from collections import deque
from collections.abc import Iterator

# Seconds. A smaller change is the jitter of the arrivals.
_TOLERANCE = 2e-3


class ArrivalClock:
    """Samples arrive late by a varying delay, and later for good once some have been dropped.

    So a sample's time follows from the least delayed of the arrivals since its own.
    """

    def __init__(self, sample_rate: float) -> None:
        self._sample_rate = sample_rate
        # The count of samples at an arrival, and the time of sample 0 that it implies. Both rise.
        self._arrivals: deque[tuple[int, float]] = deque()
        self._lock = threading.Lock()
        self._told_until = 0.0
        self._origin = -1.0

    def note(self, count: int, now: float) -> None:
        origin = now - count / self._sample_rate
        with self._lock:
            while self._arrivals and self._arrivals[-1][1] >= origin:
                self._arrivals.pop()
            self._arrivals.append((count, origin))

    def changes_until(self, end: float) -> Iterator[tuple[float, float]]:
        """Each position before `end` at which the time must be told anew, and its time."""
        with self._lock:
            while self._arrivals and self._told_until < end:
                count, origin = self._arrivals[0]
                if abs(origin - self._origin) > _TOLERANCE:
                    self._origin = origin
                    yield self._told_until, origin + self._told_until / self._sample_rate
                if count <= end:
                    self._arrivals.popleft()
                self._told_until = min(count, end)
