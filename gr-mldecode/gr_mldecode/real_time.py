# SPDX-License-Identifier: GPL-3.0-or-later
"""--real-time: leaves the search out while a command is behind its live input."""

import argparse
import time
from collections.abc import Callable, Iterable, Iterator

from .formats import Items

# A pipe holds too little to show a backlog. So a reader is behind once it has not had to wait for
# this many seconds, which a radio's own buffers can bridge.
_PATIENCE = 0.1
_SHORTEST_WAIT = 2e-4


def add_real_time_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--real-time",
        action="store_true",
        help="for a live pipe: do not search for failed frames while input backs up",
    )


def keeping_up(pieces: Iterable[Items], *switches: Callable[[bool], None]) -> Iterator[Items]:
    """Before each piece, tells the switches whether there is time to search."""
    # This difference grows only while the thread sleeps.
    asleep = time.monotonic() - time.thread_time()
    last_wait = time.monotonic()
    for piece in pieces:
        now = time.monotonic()
        if now - time.thread_time() - asleep > _SHORTEST_WAIT:
            last_wait = now
        for switch in switches:
            switch(now - last_wait < _PATIENCE)
        yield piece
        asleep = time.monotonic() - time.thread_time()
