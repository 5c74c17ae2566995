# SPDX-License-Identifier: GPL-3.0-or-later
"""A plain scalar FHT demodulator for 11 Mb/s: the peer for CCK."""

import ctypes

import numpy as np
from numpy.typing import NDArray

from .measure import load_peer


class ScalarFht:
    """Calling it demodulates the chips into `bits`."""

    def __init__(self, chips: NDArray[np.complex64]) -> None:
        self._demodulate = load_peer("scalar_fht").demodulate
        self._chips = chips
        self.bits = np.zeros(chips.size, np.uint8)

    def __call__(self) -> None:
        symbols = ctypes.c_size_t(self._chips.size // 8)
        self._demodulate(self._chips.ctypes, symbols, self.bits.ctypes)
