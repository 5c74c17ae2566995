# SPDX-License-Identifier: GPL-3.0-or-later
"""Made-up 802.11b traffic, for the demo and the benchmarks."""

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray

CHIP_RATE = 11e6


def noise(size: int, power: float, rng: np.random.Generator) -> NDArray[np.complex64]:
    parts = rng.standard_normal(2 * size, np.float32) * np.float32(np.sqrt(power / 2))
    return parts.view(np.complex64)


def noisy_chips(
    symbols: int, snr: float, rng: np.random.Generator
) -> tuple[NDArray[np.uint8], NDArray[np.complex64]]:
    """Random bits, and their chips at 11 Mb/s and `snr` dB per chip."""
    bits = rng.integers(0, 2, 8 * symbols, np.uint8)
    return bits, mldecode.cck_modulate(bits) + noise(bits.size, 10 ** (-snr / 10), rng)


def busy_channel(
    frames: list[tuple[int, float, str]], sample_rate: float, snr: float, rng: np.random.Generator
) -> tuple[list[bytes], NDArray[np.complex64]]:
    """Frames of the given size, rate and preamble, 10 microseconds apart, and their bodies.

    Each has a carrier offset of its own, up to 125 kHz.
    """
    bodies = [rng.bytes(size - 4) for size, _, _ in frames]
    parts = []
    for body, (_, rate, preamble) in zip(bodies, frames, strict=True):
        burst = mldecode.ieee80211b_transmit(
            body, sample_rate, rate, preamble=preamble, append_fcs=True
        )
        turns = rng.random() + rng.uniform(-125e3, 125e3) / sample_rate * np.arange(burst.size)
        parts += [burst * np.exp(2j * np.pi * turns), np.zeros(round(10e-6 * sample_rate))]
    samples = np.concatenate(parts, dtype=np.complex64)
    return bodies, samples + noise(samples.size, sample_rate / CHIP_RATE / 10 ** (snr / 10), rng)
