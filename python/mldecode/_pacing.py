# SPDX-License-Identifier: GPL-3.0-or-later
"""Sizes batches of words by the clock, since a word may take a microsecond or a minute."""

import math

_FASTEST_GROWTH = 8


class Pacer:
    def __init__(self) -> None:
        self.size = 1  # of the next batch
        self._least_seconds = math.inf

    def record(self, words: int, seconds: float, wanted_seconds: float) -> None:
        """A batch of `words` took `seconds`, and the next should take `wanted_seconds`."""
        # Some decoders take long to set up, which only a longer batch can spread.
        self._least_seconds = min(self._least_seconds, seconds)
        growth = max(wanted_seconds, 4 * self._least_seconds) / max(seconds, 1e-6)
        self.size = math.ceil(words * min(growth, _FASTEST_GROWTH))
