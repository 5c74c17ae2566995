# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernel of GNU Radio's fec.cc_decoder: a peer for Viterbi, and a yardstick for the rest."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import fec
from numpy.typing import NDArray

from .measure import load_peer, race

FRAME_BITS = 2048
_LOOKAHEAD = 12


def as_offset_bytes(soft: NDArray[np.float32]) -> NDArray[np.uint8]:
    """As fec.extended_decoder converts them, and with the erasures that the kernel reads ahead."""
    padded = np.append(soft, np.zeros(_LOOKAHEAD, np.float32))
    return np.asarray(np.clip(np.rint(48 * padded + 128), 0, 255), np.uint8)


def stock_chain(mode: Any = fec.CC_STREAMING) -> Any:
    """The decoder as a flowgraph has it: floats in, bits out."""
    definition = fec.cc_decoder.make(FRAME_BITS, 7, 2, [79, 109], 0, -1, mode)
    return fec.extended_decoder(definition, threading=None, puncpat="11")


class StockKernel:
    """Calling it decodes a [79, 109] stream into `bits`. Conversion to 8 bits is done before."""

    def __init__(self, soft: NDArray[np.float32]) -> None:
        self._decode = load_peer("stock_kernel").decode
        self._frames = soft.size // (2 * FRAME_BITS)
        self._symbols = as_offset_bytes(soft)
        self.bits = np.zeros(self._frames * FRAME_BITS, np.uint8)

    def __call__(self) -> None:
        self._decode(
            self._symbols.ctypes, self.bits.ctypes, ctypes.c_size_t(self._frames), FRAME_BITS
        )


def race_yardstick(job: Callable[[], object]) -> tuple[float, float]:
    """The job's CPU seconds, and the stock kernel's bits per CPU second in the same race."""
    # The kernel has no branch on its input, so any will do.
    kernel = StockKernel(np.random.default_rng(0).standard_normal(1 << 23, np.float32))
    seconds, kernel_seconds = race(job, kernel)
    return seconds, kernel.bits.size / kernel_seconds
