# SPDX-License-Identifier: GPL-3.0-or-later
"""MIMO signals, and detection by trying every vector."""

import itertools

import numpy as np
from gnuradio import mldecode


def gaussian(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def send(channels, constellation, noise_variance, rng):
    """Random symbols, and what is received through each of the channels."""
    points = mldecode.constellation_points(constellation)
    count, receive, transmit = channels.shape
    symbols = rng.integers(len(points), size=(count, transmit))
    clean = np.einsum("nrt,nt->nr", channels, points[symbols])
    noise = np.sqrt(noise_variance) * gaussian(rng, count, receive)
    return symbols, (clean + noise).astype(np.complex64)


def random_link(transmit, receive, constellation, snr, count, seed=0):
    """Channels, received vectors and the noise variance."""
    rng = np.random.default_rng(seed)
    channels = gaussian(rng, count, receive, transmit).astype(np.complex64)
    noise_variance = transmit / 10 ** (snr / 10)
    return channels, send(channels, constellation, noise_variance, rng)[1], noise_variance


def bits_of(labels, width):
    """The last axis unpacked, most significant bit first."""
    bits = (np.asarray(labels)[..., None] >> np.arange(width)[::-1]) & 1
    return bits.reshape(*bits.shape[:-2], -1)


class Exhaustive:
    def __init__(self, channels, received, constellation):
        self.points = mldecode.constellation_points(constellation).astype(complex)
        transmit = channels.shape[-1]
        self.vectors = np.array(list(itertools.product(range(len(self.points)), repeat=transmit)))
        channels = np.broadcast_to(channels, (*received.shape, transmit))
        sent = self.points[self.vectors].T
        self.distances = np.array(
            [
                (abs(y[:, None] - h @ sent) ** 2).sum(0)
                for h, y in zip(channels, received, strict=True)
            ]
        )
        self.symbols = self.vectors[self.distances.argmin(1)]
        self.least = self.distances.min(1)

    def distance_of(self, symbols):
        index = np.ravel_multi_index(symbols.T, [len(self.points)] * symbols.shape[1])
        return self.distances[np.arange(len(index)), index]

    def ratios(self, noise_variance, labels=None):
        labelled = self.vectors if labels is None else np.asarray(labels)[self.vectors]
        bits = bits_of(labelled, len(self.points).bit_length() - 1).T == 1
        gaps = [self.distances[:, ~one].min(1) - self.distances[:, one].min(1) for one in bits]
        return np.transpose(gaps) / noise_variance
