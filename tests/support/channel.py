# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np


def bpsk(code_bits, ebn0, rate, rng):
    """Soft bits after white Gaussian noise, at `ebn0` dB per information bit."""
    sigma = np.sqrt(1 / (2 * rate * 10 ** (ebn0 / 10)))
    noise = rng.standard_normal(np.shape(code_bits))
    return (2.0 * np.asarray(code_bits) - 1 + sigma * noise).astype(np.float32)
