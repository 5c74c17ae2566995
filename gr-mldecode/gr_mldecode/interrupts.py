# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets a command finish tidily after Ctrl-C, a request to terminate or a closed terminal."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# People press Ctrl-C twice, and timeout(1) sends each signal twice.
_PATIENCE_SECONDS = 2


@contextmanager
def on_interrupt(finish: Callable[[], None]) -> Iterator[None]:
    """Calls `finish` for the first signal. If that does not help, a later one gives up."""
    first: float | None = None

    def handle(*_: object) -> None:
        nonlocal first
        if first is None:
            first = time.monotonic()
            finish()
        elif time.monotonic() - first > _PATIENCE_SECONDS:
            raise KeyboardInterrupt

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as nohup leaves it
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield
    finally:
        # After a signal the command is ending, and the patience lasts to its end.
        if first is None:
            for number, handler in before.items():
                signal.signal(number, handler)
