# SPDX-License-Identifier: GPL-3.0-or-later
"""An 802.11b transmitter that can lie in its header, third-party waveforms, and a radio channel."""

import json
import struct
import zlib
from dataclasses import dataclass

import numpy as np
from scipy import fft

from . import cck

CHIP_RATE = 11e6
CLEAN_RATE = 44e6
BARKER = np.array([1, -1, 1, 1, -1, 1, 1, 1, -1, -1, -1])


@dataclass
class Waveform:
    """One frame at 44 MS/s and a power of 1, with 12 samples before its first chip."""

    name: str
    samples: np.ndarray
    psdu: bytes
    rate: float
    preamble: str


def read_waveforms(shared):
    waveforms = []
    for path in sorted((shared / "vectors/wifi").glob("*.cf32")):
        facts = json.loads(path.with_suffix(".json").read_text())
        samples = np.trim_zeros(np.fromfile(path, np.complex64), "b")
        samples = samples[facts["first_preamble_chip_sample"] - 12 :]
        samples /= np.sqrt(np.mean(np.abs(samples) ** 2))
        psdu = bytes.fromhex(facts["psdu_hex"])
        waveforms.append(Waveform(path.stem, samples, psdu, facts["rate_mbps"], facts["preamble"]))
    assert len(waveforms) == 14
    return waveforms


def random_psdu(size, rng):
    body = rng.bytes(size - 4)
    return body + struct.pack("<I", zlib.crc32(body))


def unpack(data):
    return np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")


def header(signal, service, microseconds):
    fields = struct.pack("<BBH", signal, service, microseconds)
    register = 0xFFFF
    for bit in unpack(fields).tolist():
        register = (register << 1 & 0xFFFF) ^ (0x1021 if bit != register >> 15 else 0)
    return fields + int(f"{register ^ 0xFFFF:016b}"[::-1], 2).to_bytes(2, "little")


def true_header(size, rate):
    microseconds = int(np.ceil(8 * size / rate))
    extended = rate == 11 and 11 * microseconds - 8 * size >= 8
    return header(round(10 * rate), 0x80 * extended, microseconds)


def frame_chips(psdu, rate, preamble="long", header_bytes=None):
    long = preamble == "long"
    start = b"\xff" * 16 + b"\xa0\xf3" if long else bytes(7) + b"\xcf\x05"
    sent = [0, 0, 1, 1, 0, 1, 1] if long else [1, 1, 0, 1, 1, 0, 0]
    for bit in unpack(start + (header_bytes or true_header(len(psdu), rate)) + psdu).tolist():
        sent.append(bit ^ sent[-4] ^ sent[-7])
    sync, head, body = np.split(np.array(sent[7:]), [8 * len(start), 8 * len(start) + 48])

    def turns(bits, rate):
        return 2 * bits if rate == 1 else cck.GRAY_TURNS[bits[::2], bits[1::2]]

    parts = [turns(sync, 1), turns(head, 1 if long else 2)]
    if rate <= 2:
        parts.append(turns(body, rate))
    symbols = cck.QUARTER_TURNS[np.cumsum(np.concatenate(parts)) % 4]
    tail = symbols[-1] * cck.modulate(body, rate) if rate > 2 else []
    return np.concatenate([np.kron(symbols, BARKER), tail]).astype(np.complex64)


def shaped(chips):
    """At 44 MS/s and a power of 1: square chips, smoothed as by a simple transmitter."""
    samples = np.convolve(np.repeat(chips, 4), [1, 3, 3, 1])
    return samples / np.sqrt(np.mean(np.abs(samples) ** 2))


def silence(microseconds):
    return np.zeros(round(44 * microseconds))


def impair(clean, sample_rate, rng, *, snr=None, carrier=0.0, ppm=0.0, echoes=()):
    """What a radio makes of 44 MS/s, with a random phase and a random delay below a chip.

    `snr` is in dB per chip for a signal of power 1, so it counts the noise in 11 MHz. `echoes` are
    pairs of a delay in chips and a complex gain; with the direct path they keep the power at 1.
    """
    size = fft.next_fast_len(len(clean) + 64)
    frequencies = fft.fftfreq(size, 1 / CLEAN_RATE)
    paths = [(0, 1), *echoes]
    response = sum(gain * np.exp(-2j * np.pi * frequencies * d / CHIP_RATE) for d, gain in paths)
    response *= np.abs(frequencies) < sample_rate / 2
    response /= np.linalg.norm([gain for _, gain in paths])
    spectrum = (fft.fft(clean, size) * response).astype(np.complex64)
    fine = 4 * fft.ifft(np.insert(spectrum, (size + 1) // 2, np.zeros(3 * size)))

    step = CLEAN_RATE / sample_rate * (1 + ppm * 1e-6)
    times = np.arange(-4 * rng.random(), len(clean), step)
    samples = np.interp(4 * times, np.arange(fine.size), fine)
    turns = rng.random() + carrier / sample_rate * np.arange(samples.size)
    samples *= np.exp(2j * np.pi * turns)
    if snr is not None:
        samples += cck.complex_noise(samples.size, sample_rate / CHIP_RATE / 10 ** (snr / 10), rng)
    return samples.astype(np.complex64)


def worst_offsets(rng):
    return {"carrier": rng.choice([-125e3, 125e3]), "ppm": rng.choice([-50, 50])}
