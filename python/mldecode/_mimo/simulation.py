# SPDX-License-Identifier: GPL-3.0-or-later
"""Random vectors through random channels, for benchmarks and error-rate curves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._inputs import Samples, as_samples
from .constellations import Constellation, constellation_points


@dataclass(frozen=True, eq=False)
class Transmission:
    symbols: NDArray[np.int64]
    channels: Samples
    received: Samples
    noise_variance: float


def transmit_at_random(
    transmit: int,
    receive: int,
    constellation: Constellation,
    snr: float,
    count: int,
    rng: np.random.Generator,
) -> Transmission:
    """A new CN(0,1) channel for each vector. `snr` is transmit antennas / noise variance, in dB."""

    def gaussian(*shape: int) -> Samples:
        return as_samples((rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) * 0.5**0.5)

    points = constellation_points(constellation)
    symbols = rng.integers(points.size, size=(count, transmit))
    channels = gaussian(count, receive, transmit)
    noise_variance = transmit / 10 ** (snr / 10)
    received = np.einsum("nrt,nt->nr", channels, points[symbols])
    received += noise_variance**0.5 * gaussian(count, receive)
    return Transmission(symbols, channels, received, noise_variance)
