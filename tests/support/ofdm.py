# SPDX-License-Identifier: GPL-3.0-or-later
"""The OFDM transmitter and receiver at 20 MS/s, and channels to put between them."""

import zlib
from collections import namedtuple
from itertools import pairwise

import numpy as np
from gnuradio.mldecode._native import ofdm

SAMPLE_RATE = 20e6
RATES = (6, 9, 12, 18, 24, 36, 48, 54)

Frame = namedtuple(
    "Frame",
    "psdu fcs_ok rate preamble snr frequency_offset sample time mcs short_guard aggregated rescued",
)


def transmit(mpdus, rate=None, mcs=None, short_guard=False, aggregate=False, scrambler_seed=93):
    """One PPDU of one MPDU or a list of them, with a column for each antenna."""
    mpdus = [mpdus] if isinstance(mpdus, bytes) else mpdus
    rows = ofdm.waveform(mpdus, rate, mcs, short_guard, aggregate, scrambler_seed)
    return np.stack(rows, axis=1)


def receive(samples, algorithm="auto", list_size=64, pass_bad_frames=False, threads=1, cuts=()):
    """The frames and the statistics of samples that are (count,) or (count, antennas)."""
    rows = np.atleast_2d(np.transpose(samples))
    receiver = ofdm.receiver(len(rows), algorithm, list_size, pass_bad_frames, threads)
    found = []
    for first, end in pairwise([0, *cuts, len(samples)]):
        found += receiver.push(rows[:, first:end])
    return [Frame(*fields) for fields in found + receiver.finish()], receiver.stats()


def psdus(samples, **options):
    return [frame.psdu for frame in receive(samples, **options)[0]]


def random_mpdu(rng, size):
    body = rng.bytes(size - 4)
    return body + zlib.crc32(body).to_bytes(4, "little")


def gaussian(rng, *shape):
    """Complex, of variance 1."""
    parts = rng.standard_normal((*shape, 2), dtype=np.float32) * np.float32(0.5**0.5)
    return parts.view(np.complex64)[..., 0]


def in_a_row(ppdus, gap=320):
    silence = np.zeros((gap, ppdus[0].shape[1]), np.complex64)
    return np.concatenate([silence, *(part for ppdu in ppdus for part in (ppdu, silence))])


def with_noise(rng, samples, snr):
    """`snr` is in dB against a power of 1, and may have a value for each antenna."""
    return samples + gaussian(rng, *samples.shape) * 10 ** (-np.float32(snr) / 20)


def shifted(samples, hertz):
    turns = np.exp(2j * np.pi * hertz / SAMPLE_RATE * np.arange(len(samples)))
    return samples * turns[:, None].astype(np.complex64)


def faded(rng, ppdu, antennas, taps=5, decay=0.7):
    """Through Rayleigh paths of powers exp(-i / decay), and up to 100 kHz of carrier offset."""
    powers = np.exp(-np.arange(taps) / decay)
    paths = gaussian(rng, taps, ppdu.shape[1], antennas)
    out = np.zeros((len(ppdu) + taps - 1, antennas), np.complex64)
    for delay, power in enumerate(powers / powers.sum()):
        out[delay : delay + len(ppdu)] += ppdu @ paths[delay] * power**0.5
    return shifted(out, rng.uniform(-100e3, 100e3))


def with_clock_offset(samples, ppm):
    """As a receiver whose clock is that much faster takes them. `ppm` is a multiple of 8."""
    size = 125_000
    spectrum = np.fft.fft(samples, size, axis=0)
    stretched = np.zeros((size + ppm // 8, samples.shape[1]), complex)
    half = min(size, len(stretched)) // 2
    stretched[:half], stretched[-half:] = spectrum[:half], spectrum[-half:]
    return np.fft.ifft(stretched, axis=0)[: len(samples) + 100]
