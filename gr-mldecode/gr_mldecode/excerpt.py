# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps pieces from all over an input of any length, in bounded memory."""

import numpy as np

from .formats import Items

# A piece holds several of the longest frames.
_PIECE = 1 << 18
_MOST_PIECES = 16


class Excerpt:
    def __init__(self) -> None:
        self._kept: list[list[Items]] = []
        self._count = 0
        self._stride = 1  # every so many pieces are kept

    def push(self, values: Items) -> None:
        while len(values):
            index, place = divmod(self._count, _PIECE)
            if place == 0 and index % self._stride == 0 and len(self._kept) == _MOST_PIECES:
                self._kept, self._stride = self._kept[::2], 2 * self._stride
            part, values = values[: _PIECE - place], values[_PIECE - place :]
            self._count += len(part)
            if index % self._stride == 0:
                self._kept += [[]] * (place == 0)
                self._kept[-1].append(part.copy())

    def pieces(self) -> list[Items]:
        return [np.concatenate(parts) for parts in self._kept]
