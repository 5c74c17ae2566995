"""Each modulation's chain: GNU Radio's filters and detectors, and the estimators between them."""

import math
from functools import partial
from typing import Any

import numpy as np
from gnuradio import analog, blocks
from gnuradio import filter as filters
from gnuradio.filter import firdes

from .dc import BaselineRemover, SpikeRemover
from .fsk_channel import FskChannel, widest_channel
from .phase import CoherentDetector, DifferentialDetector
from .psk_carrier import PskCarrier
from .settings import Signal
from .stage import Array
from .timing import OffsetQpskTiming, SymbolTiming
from .wiring import Wiring

# The squared signal and cubic interpolation both need about this many samples a symbol.
_SAMPLES_PER_SYMBOL = 4
P = dict(
    fsk_cut=0.55,
    fsk_roll=0.5,
    base=512,
    fsk_t=512,
    psk_t=768,
    qpsk_t=2048,
    roll=0.4,
    ph=96,
    qph=512,
    hann=1.5,
    car=0.1,
    chan=256,
    bp=0.5,
)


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
        is_centred = not wiring.is_complex or low == -high
        wiring.fir(
            taps if is_centred else _shifted(taps, (low + high) / 2 / wiring.rate), decimation
        )


def _pulse_filter(wiring: Wiring, baud: float, bandwidth: float, roll_off: float) -> None:
    """A root-raised-cosine filter, which also resamples to a few samples a symbol."""
    ratio = wiring.rate / baud / _SAMPLES_PER_SYMBOL
    interpolation = math.ceil(1 / ratio)
    rate = wiring.rate * interpolation
    taps = firdes.root_raised_cosine(interpolation, rate, bandwidth, roll_off, int(8 * rate / baud))
    wiring.fir(taps, max(1, int(ratio)), interpolation)


def _discriminator(wiring: Wiring, signal: Signal) -> None:
    low, high = limits = signal.carrier_range
    half = widest_channel(signal.audio_bandwidth) / 2
    _narrow(wiring, low - half, high + half)
    wiring.stage(partial(SpikeRemover, round(_step(signal) * wiring.rate / signal.baud)))
    symbols = max(P["chan"], _step(signal) // 2)
    wiring.stage(
        partial(FskChannel, signal.baud, signal.audio_bandwidth, wiring.rate, limits, symbols)
    )
    if signal.carrier:
        # The discriminator's range is centred on zero.
        pass
    wiring.block(analog.quadrature_demod_cf(1), np.float32, delay=0.5)


def _tone_detector(wiring: Wiring, signal: Signal) -> None:
    """The difference between the magnitudes of two tone correlators."""
    baud, (low, high) = signal.baud, sorted(signal.tones)
    decimation = max(1, int(wiring.rate / baud / 2 / _SAMPLES_PER_SYMBOL))
    band = firdes.low_pass(1, wiring.rate, (high - low) / 2 + P["bp"] * baud, baud / 2)
    band_pass = _shifted(band, (low + high) / 2 / wiring.rate)
    window = np.hanning(round(P["hann"] * wiring.rate / baud) + 2)[1:-1]
    branches = []
    for tone in reversed(signal.tones):
        taps = np.convolve(band_pass, _shifted(window / window.sum(), tone / wiring.rate))
        branches.append([filters.fir_filter_fcc(decimation, taps), blocks.complex_to_mag()])
    wiring.branches(branches, blocks.sub_ff(), (taps.size - 1) / 2, decimation)


def _fsk(wiring: Wiring, signal: Signal) -> None:
    baud, step = signal.baud, _step(signal)
    if signal.iq:
        _discriminator(wiring, signal)
    if signal.modulation == "afsk":
        _narrow(wiring, 0, 2 * signal.audio_bandwidth)
        _tone_detector(wiring, signal)
    else:
        _pulse_filter(wiring, baud, 2 * P["fsk_cut"] * baud, P["fsk_roll"])
    period = wiring.rate / baud
    wiring.stage(partial(BaselineRemover, round(step * period), round(P["base"] / 2 * period)))
    wiring.timing(partial(SymbolTiming, period, step, P["fsk_t"]), baud)


def _psk(wiring: Wiring, signal: Signal) -> None:
    modulation, baud, step = signal.modulation, signal.baud, _step(signal)
    low, high = limits = signal.carrier_range
    is_binary = signal.bits_per_symbol == 1
    _narrow(wiring, low - baud, high + baud)
    wiring.stage(partial(SpikeRemover, round(step * wiring.rate / baud)))
    symbols = int(np.clip(P["car"] * baud, 128 if is_binary else 1024, 8192))
    wiring.stage(partial(PskCarrier, modulation, baud, wiring.rate, limits, symbols), np.complex64)
    _pulse_filter(wiring, baud, baud, P["roll"])
    timing = OffsetQpskTiming if modulation == "oqpsk" else SymbolTiming
    length = P["psk_t"] if is_binary else P["qpsk_t"]
    wiring.timing(partial(timing, wiring.rate / baud, step, length), baud)
    if modulation == "bpsk":
        wiring.stage(partial(CoherentDetector, 2, step, P["ph"]))
    elif modulation == "qpsk":
        wiring.stage(partial(CoherentDetector, 4, step, P["qph"]))
    elif modulation == "dbpsk":
        wiring.stage(partial(DifferentialDetector, step // 4))


def wire(wiring: Wiring, signal: Signal) -> None:
    (_psk if signal.is_psk else _fsk)(wiring, signal)
