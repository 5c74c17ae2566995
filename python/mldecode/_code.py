# SPDX-License-Identifier: GPL-3.0-or-later
"""What the codes of all families have in common, and what their decoders answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._inputs import Bits, SoftBits


@dataclass(frozen=True, eq=False)
class Decoded:
    """A decoder's answer. `work` and `certified` have one entry for each word of a batch.

    For a single word or stream they are NumPy scalars.
    """

    bits: Bits
    """The information bits, one to a byte."""
    work: NDArray[np.int64]
    """Nodes or candidates examined."""
    certified: NDArray[np.bool_]
    """The word is proven to be the most likely one; for a stream, no search was cut short."""
    crc_ok: NDArray[np.bool_] | None = field(default=None, kw_only=True)
    """With `crc`: the word passes it."""
    rank: NDArray[np.int64] | None = field(default=None, kw_only=True)
    """With `crc`: how many words are more likely, and fail it."""
    locked: NDArray[np.bool_] | None = field(default=None, kw_only=True)
    """For a stream of a convolutional code: some of it is a signal of that code."""
    locked_share: NDArray[np.float64] | None = field(default=None, kw_only=True)
    """The share of its bits that are."""
    esn0: NDArray[np.float64] | None = field(default=None, kw_only=True)
    """Their Es/N0 in dB, or NaN if there are none."""


class Code(ABC):
    """What `encode` and `decode` need from a code."""

    @property
    def _word_length(self) -> int | None:
        """The soft bits in a word, where the code fixes that."""
        return None

    @abstractmethod
    def _encode(self, bits: Bits, mode: str, **options: Any) -> Bits: ...

    @abstractmethod
    def _decode(self, soft: SoftBits, algorithm: str, mode: str, **options: Any) -> Decoded: ...
