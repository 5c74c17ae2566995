# SPDX-License-Identifier: GPL-3.0-or-later
"""Code bits as BPSK on white Gaussian noise."""

import math

import numpy as np

from .._inputs import Bits, SoftBits


def noise_variance(ebn0: float, rate: float) -> float:
    """For a signal of plus and minus 1, at `ebn0` dB per information bit."""
    return 1 / (2 * rate * math.pow(10, ebn0 / 10))


def send_bpsk(code_bits: Bits, ebn0: float, rate: float, rng: np.random.Generator) -> SoftBits:
    soft: SoftBits = rng.standard_normal(code_bits.shape, np.float32)
    soft *= np.float32(math.sqrt(noise_variance(ebn0, rate)))
    soft += 2 * code_bits.view(np.int8) - 1
    return soft
