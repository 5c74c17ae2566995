# SPDX-License-Identifier: GPL-3.0-or-later
"""Wi-Fi OFDM frames through multipath fading, at 20 MS/s."""

import numpy as np
from gnuradio import mldecode

from ..formats import Items
from ..wifi_traffic import noise

SAMPLE_RATE = 20e6
_GAP = 320  # samples in 802.11's shortest pause, 16 microseconds
_PATH_POWERS = np.exp(-np.arange(5) / 0.7) / np.exp(-np.arange(5) / 0.7).sum()


def _faded(sent: Items, rng: np.random.Generator) -> Items:
    """Through Rayleigh paths between as many antennas as streams, and a carrier offset."""
    count, antennas = sent.shape
    arrived = np.zeros((count + _GAP, antennas), np.complex64)
    for delay, power in enumerate(_PATH_POWERS):
        paths = noise(antennas**2, power, rng).reshape(antennas, antennas)
        arrived[delay : delay + count] += sent @ paths
    turns = rng.uniform(-100e3, 100e3) / SAMPLE_RATE * np.arange(len(arrived))
    return np.asarray(arrived * np.exp(2j * np.pi * turns)[:, None], np.complex64)


def fading_frames(
    count: int, size: int, snr: float, rate: float | None = None, mcs: int | None = None
) -> tuple[list[bytes], Items]:
    """The frames without their FCS, and the samples. `snr` is the mean for each antenna, in dB."""
    rng = np.random.default_rng(0)
    bodies = [rng.bytes(size - 4) for _ in range(count)]
    sent = (mldecode.wifi_transmit(b, SAMPLE_RATE, rate, mcs=mcs, append_fcs=True) for b in bodies)
    samples = np.concatenate([_faded(each.reshape(len(each), -1), rng) for each in sent])
    return bodies, samples + noise(samples.size, 10 ** (-snr / 10), rng).reshape(samples.shape)


def share_received(bodies: list[bytes], frames: list[mldecode.WifiFrame]) -> float:
    return len(set(bodies) & {frame.psdu[:-4] for frame in frames}) / len(bodies)
