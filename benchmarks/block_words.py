# SPDX-License-Identifier: GPL-3.0-or-later
"""Noisy words of a block code, for the benchmarks and the papers' results."""

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import send_bpsk
from numpy.typing import NDArray


def noisy_words(
    code: mldecode.block_code, ebn0: float, count: int
) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """The bits that were sent, and the soft bits."""
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (count, code.k), np.uint8)
    return bits, send_bpsk(mldecode.encode(code, bits), ebn0, code.rate, rng)


def word_error_rate(decoded: mldecode.Decoded, bits: NDArray[np.uint8]) -> float:
    return float(np.mean(np.any(decoded.bits != bits, axis=1)))
