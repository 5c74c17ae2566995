# SPDX-License-Identifier: GPL-3.0-or-later
"""Races a decoder against a peer."""

import ctypes
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Row:
    """One comparison. Speeds are in `unit`s per CPU second."""

    job: str
    peer: str
    speed: float
    peer_speed: float
    error_rate: float | None = None
    peer_error_rate: float | None = None
    unit: str = "b"

    @property
    def ratio(self) -> float:
        return self.speed / self.peer_speed


class MissingPeerError(ImportError):
    pass


def load_peer(name: str) -> ctypes.CDLL:
    """The library built from peers/NAME.cc."""
    path = Path(__file__).parent / "peers" / f"{name}.so"
    if not path.exists():
        raise MissingPeerError(f"the peer {name} is not built; use ./run bench in a checkout")
    return ctypes.CDLL(str(path))


def race(
    *jobs: Callable[[], object],
    rounds: int = 5,
    seconds: float = 3,
    clock: Callable[[], float] = time.process_time,
) -> list[float]:
    """The least CPU seconds of each job, over all threads. They take turns, to share any drift.

    The turns go on for at least so many `seconds`, since a shared machine has slow spells.
    """
    best = [float("inf")] * len(jobs)
    end = time.monotonic() + seconds
    while rounds > 0 or time.monotonic() < end:
        rounds -= 1
        for index, job in enumerate(jobs):
            start = clock()
            job()
            best[index] = min(best[index], clock() - start)
    return best
