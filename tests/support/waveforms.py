# SPDX-License-Identifier: GPL-3.0-or-later
"""Waveforms from textbook formulas, at any sample rate, that share nothing with the demodulator."""

import numpy as np

# Waveforms are made at this many samples a symbol, and then interpolated.
FINE = 32


def _impulses(values):
    train = np.zeros(len(values) * FINE, values.dtype)
    train[FINE // 2 :: FINE] = values
    return train


def _convolve(signal, taps):
    size = 1 << (signal.size + taps.size).bit_length()
    whole = np.fft.ifft(np.fft.fft(signal, size) * np.fft.fft(taps, size))
    return whole[taps.size // 2 :][: signal.size]


def _root_raised_cosine(roll_off):
    t = np.arange(-8 * FINE, 8 * FINE + 1) / FINE + 1e-7
    top = np.sin(np.pi * t * (1 - roll_off)) + 4 * roll_off * t * np.cos(np.pi * t * (1 + roll_off))
    return top / (np.pi * t * (1 - (4 * roll_off * t) ** 2))


def _gaussian_nrz(levels, bandwidth_time=0.5):
    t = np.arange(-2 * FINE, 2 * FINE + 1) / FINE
    pulse = np.exp(-2 * (np.pi * bandwidth_time * t) ** 2 / np.log(2))
    return _convolve(np.repeat(levels, FINE), pulse / pulse.sum()).real


def _turning(frequencies, rate):
    return np.exp(2j * np.pi * np.cumsum(frequencies) / rate)


def _fine_waveform(modulation, bits, baud, iq, deviation, tones):
    levels = 2.0 * np.asarray(bits) - 1
    if modulation.endswith("fsk"):
        audio = _gaussian_nrz(levels)
        if modulation == "afsk":
            audio = _turning(np.repeat(np.take(tones, bits), FINE), FINE * baud).real
        return _turning(deviation * audio, FINE * baud) if iq else audio
    if modulation.endswith("bpsk"):
        symbols = np.cumprod(levels) if modulation == "dbpsk" else levels
        return _convolve(_impulses(symbols), _root_raised_cosine(0.35))
    i, q = _impulses(levels[0::2]), _impulses(levels[1::2])
    q = np.roll(q, FINE // 2 - 1) if modulation == "oqpsk" else q
    return _convolve(i + 1j * q, _root_raised_cosine(0.5))


def transmit(
    modulation,
    bits,
    baud,
    rate,
    iq=False,
    *,
    carrier=0.0,
    drift=0.0,
    deviation=3000.0,
    tones=(1200, 2200),
    esn0=None,
    quiet=0.0,
    seed=0,
):
    """Symbol k is centred `quiet` + (k + 1/2) / `baud` seconds in, and `quiet` seconds follow.

    `drift` is in Hz a second. `esn0`, in dB, is for a symbol.
    """
    fine = _fine_waveform(modulation, bits, baud, iq, deviation, tones)
    times = np.arange(round((fine.size / FINE / baud + 2 * quiet) * rate)) / rate
    samples = np.interp((times - quiet) * baud * FINE, np.arange(fine.size), fine, 0, 0)
    power = np.mean(abs(fine) ** 2)
    if iq or modulation.endswith("psk"):
        samples = samples * np.exp(1j + 2j * np.pi * (carrier + drift * times / 2) * times)
        samples = samples if iq else np.sqrt(2) * samples.real
    if esn0 is not None:
        noise = np.random.default_rng(seed).standard_normal((2, times.size))
        sigma = np.sqrt(power * rate / baud / 2 / 10 ** (esn0 / 10))
        samples = samples + sigma * (noise[0] + 1j * noise[1] if iq else noise[0])
    return samples.astype(np.complex64 if iq else np.float32)
