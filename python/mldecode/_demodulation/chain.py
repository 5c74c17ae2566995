# SPDX-License-Identifier: GPL-3.0-or-later
"""Each modulation's chain: GNU Radio's filters and detectors, and the estimators between them."""

import math
from functools import partial
from typing import Any

import numpy as np
from gnuradio import analog, blocks
from gnuradio import filter as filters
from gnuradio.filter import firdes

from .arrays import Array
from .dc import BaselineRemover, SpikeRemover
from .fsk_channel import FskChannel, channel_widths
from .phase import CoherentDetector, DifferentialDetector
from .psk_carrier import PskCarrier
from .settings import Signal
from .timing import OffsetQpskTiming, PskTiming, SymbolTiming
from .wiring import Wiring

# The squared signal and cubic interpolation both need about this many samples a symbol.
_SAMPLES_PER_SYMBOL = 4

# These come from sweeps on noisy recordings of each kind, and on weak simulated bursts.
# FSK's filter is a little wider than Nyquist's, in baud rates, and has this roll-off.
_FSK_BANDWIDTH, _FSK_ROLL_OFF = 1.1, 0.5
# Transmitters use 0.35 to 0.6.
_PSK_ROLL_OFF = 0.4
# The rest are in symbols.
_TONE_WINDOW = 1.5
_BASELINE_WINDOW = 512
_FSK_TIMING_WINDOW = 384
_FSK_CHANNEL_WINDOW = 256
# By the bits in a symbol. QPSK's fourth power is far noisier than BPSK's square.
_PSK_TIMING_WINDOW = {1: 512, 2: 1024}
_PHASE_WINDOW = {1: 48, 2: 256}


def _step(signal: Signal) -> int:
    """Symbols in a tenth of a second: few enough for a live link, and enough for NumPy."""
    return int(np.clip(signal.baud / 10, 256, 8192))


def _shifted(taps: Any, frequency: float) -> Array:
    """A low-pass filter moved to `frequency`, in turns a sample."""
    lags = np.arange(len(taps)) - (len(taps) - 1) / 2
    shifted: Array = np.asarray(taps) * np.exp(2j * np.pi * frequency * lags)
    return shifted


def _narrow(wiring: Wiring, low: float, high: float) -> None:
    """Decimates as far as the band from `low` to `high` Hz allows. It aliases, but stays whole."""
    width = high - low if wiring.is_complex else 2 * high
    decimation = int(wiring.rate / (1.25 * width))
    if decimation > 1:
        rate = wiring.rate / decimation
        taps = firdes.low_pass(1, wiring.rate, rate / 2, rate - width)
        if wiring.is_complex and low != -high:
            taps = _shifted(taps, (low + high) / 2 / wiring.rate)
        wiring.fir(taps, decimation)


def _pulse_filter(wiring: Wiring, baud: float, bandwidth: float, roll_off: float) -> None:
    """A root-raised-cosine filter, which also resamples to a few samples a symbol."""
    ratio = wiring.rate / baud / _SAMPLES_PER_SYMBOL
    interpolation = math.ceil(1 / ratio)
    rate = wiring.rate * interpolation
    taps = firdes.root_raised_cosine(interpolation, rate, bandwidth, roll_off, int(8 * rate / baud))
    wiring.fir(taps, max(1, int(ratio)), interpolation)


def _discriminator(wiring: Wiring, signal: Signal) -> None:
    """For FSK, the power comes along as the imaginary part, to weight the baseline."""
    (low, high), (_, widest) = signal.carrier_range, channel_widths(signal)
    _narrow(wiring, low - widest / 2, high + widest / 2)
    symbols = max(_FSK_CHANNEL_WINDOW, _step(signal) // 2)
    wiring.stage(partial(FskChannel, signal, wiring.rate, symbols))
    discriminator = analog.quadrature_demod_cf(1)
    if signal.modulation == "afsk":
        wiring.block(discriminator, np.float32, delay=0.5)
    else:
        branches = [[discriminator], [blocks.complex_to_mag_squared()]]
        wiring.branches(branches, blocks.float_to_complex(), np.complex64, delay=0.5)


def _tone_detector(wiring: Wiring, signal: Signal) -> None:
    """The difference between the magnitudes of two tone correlators."""
    baud, (low, high) = signal.baud, sorted(signal.tones)
    decimation = max(1, int(wiring.rate / baud / 2 / _SAMPLES_PER_SYMBOL))
    band = firdes.low_pass(1, wiring.rate, (high - low) / 2 + baud / 2, baud / 2)
    band_pass = _shifted(band, (low + high) / 2 / wiring.rate)
    window = np.hanning(round(_TONE_WINDOW * wiring.rate / baud) + 2)[1:-1]
    branches = []
    for tone in reversed(signal.tones):
        taps = np.convolve(band_pass, _shifted(window / window.sum(), tone / wiring.rate))
        branches.append([filters.fir_filter_fcc(decimation, taps), blocks.complex_to_mag()])
    wiring.branches(branches, blocks.sub_ff(), np.float32, (taps.size - 1) / 2, decimation)


def _fsk(wiring: Wiring, signal: Signal) -> None:
    baud, step = signal.baud, _step(signal)
    if signal.iq:
        _discriminator(wiring, signal)
    if signal.modulation == "afsk":
        _narrow(wiring, 0, 2 * signal.audio_bandwidth)
        _tone_detector(wiring, signal)
    else:
        _pulse_filter(wiring, baud, _FSK_BANDWIDTH * baud, _FSK_ROLL_OFF)
    period = wiring.rate / baud
    reach = round(_BASELINE_WINDOW / 2 * period)
    wiring.stage(partial(BaselineRemover, round(step * period), reach), np.float32)
    wiring.timing(partial(SymbolTiming, period, step, _FSK_TIMING_WINDOW), baud)


def _psk(wiring: Wiring, signal: Signal) -> None:
    modulation, baud, step = signal.modulation, signal.baud, _step(signal)
    low, high = signal.carrier_range
    bits = signal.bits_per_symbol
    _narrow(wiring, low - baud, high + baud)
    wiring.stage(partial(SpikeRemover, round(step / 2 * wiring.rate / baud)))
    wiring.stage(partial(PskCarrier, signal, wiring.rate), np.complex64)
    _pulse_filter(wiring, baud, baud, _PSK_ROLL_OFF)
    timing = OffsetQpskTiming if modulation == "oqpsk" else PskTiming
    wiring.timing(partial(timing, wiring.rate / baud, step, _PSK_TIMING_WINDOW[bits]), baud)
    if modulation in ("bpsk", "qpsk"):
        wiring.stage(partial(CoherentDetector, 2**bits, step, _PHASE_WINDOW[bits]))
    elif modulation == "dbpsk":
        wiring.stage(partial(DifferentialDetector, step // 4))


def wire(wiring: Wiring, signal: Signal) -> None:
    (_psk if signal.is_psk else _fsk)(wiring, signal)
