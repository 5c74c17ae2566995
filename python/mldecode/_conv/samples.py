# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the few pieces of a long stream that look most like a signal."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import SoftBits

_PIECE = 8192
_KEPT = 8


def _promise(pieces: SoftBits) -> SoftBits:
    """A signal's magnitudes are more alike than noise's, and its hard decisions keep changing."""
    magnitudes = np.nan_to_num(abs(pieces[:, ::3]).astype(float), posinf=0)
    evenness = magnitudes.mean(1) ** 2 / np.maximum((magnitudes**2).mean(1), 1e-300)
    changing = ((pieces[:, 2:] > 0) != (pieces[:, :-2] > 0)).mean(1)
    return np.asarray(evenness - np.maximum(abs(changing - 0.5) - 0.1, 0), np.float32)


class Pieces(NamedTuple):
    rows: SoftBits
    filled: NDArray[np.float64]
    """The share of each row that is from the stream. Erasures fill up the rest."""


class BestPieces:
    def __init__(self) -> None:
        self._kept: SoftBits = np.empty((0, _PIECE), np.float32)
        self._promises: SoftBits = np.empty(0, np.float32)
        self._rest: SoftBits = np.empty(0, np.float32)

    def add(self, soft: SoftBits) -> None:
        for first in range(0, soft.size, 64 * _PIECE):
            both = np.concatenate([self._rest, soft[first:][: 64 * _PIECE]])
            whole, self._rest = np.split(both, [both.size // _PIECE * _PIECE])
            if whole.size:
                pieces = whole.reshape(-1, _PIECE)
                self._promises = np.concatenate([self._promises, _promise(pieces)])
                best = np.argsort(-self._promises, kind="stable")[:_KEPT]
                self._kept = np.concatenate([self._kept, pieces])[best]
                self._promises = self._promises[best]

    def pieces(self) -> Pieces:
        """The most promising first. Each begins at an even index, so that I stays I."""
        whole = np.ones(len(self._kept))
        if not self._kept.size:
            return Pieces(self._rest[None], np.ones(1))
        if len(self._kept) == _KEPT or not self._rest.size:
            return Pieces(self._kept, whole)
        rows = np.vstack([self._kept, np.pad(self._rest, (0, _PIECE - self._rest.size))])
        return Pieces(rows, np.append(whole, self._rest.size / _PIECE))
