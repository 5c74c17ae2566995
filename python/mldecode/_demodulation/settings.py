# SPDX-License-Identifier: GPL-3.0-or-later
"""What the user says about a signal, checked."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs import as_real

MODULATIONS = ("fsk", "afsk", "bpsk", "dbpsk", "qpsk", "oqpsk")
# Hz. A low orbit shifts 437 MHz by up to 10 kHz, and the rest is for the two oscillators.
_DOPPLER_SHIFT = 12e3
# Beyond these, filters and windows outgrow any sensible memory.
_LEAST_BAUD, _MOST_SAMPLES_PER_SYMBOL, _HIGHEST_RATE = 10, 1e5, 1e9


@dataclass(frozen=True)
class Signal:
    modulation: str
    baud: float
    sample_rate: float
    iq: bool
    tones: tuple[float, float]
    carrier: float | None

    @property
    def is_psk(self) -> bool:
        return not self.modulation.endswith("fsk")

    @property
    def bits_per_symbol(self) -> int:
        return 2 if self.modulation.endswith("qpsk") else 1

    @property
    def audio_bandwidth(self) -> float:
        """The highest frequency that matters behind an FM discriminator."""
        return max(self.tones) + self.baud / 2 if self.modulation == "afsk" else self.baud / 2

    @property
    def carrier_range(self) -> tuple[float, float]:
        """Where the carrier is sought, in Hz."""
        reach = max(_DOPPLER_SHIFT, self.baud / 2)
        highest = self.sample_rate / 2
        if self.iq:
            centre, reach = self.carrier or 0, min(reach, highest)
            return centre - reach, centre + reach
        centre = min(reach, highest) if self.carrier is None else self.carrier
        half = self.baud / 2
        return max(centre - reach, half), min(centre + reach + half, highest - half)


def _as_finite(value: Any, name: str) -> float:
    number = as_real(value, name)
    if isinstance(value, bool) or not math.isfinite(number):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    return number


def _as_tones(tones: Any) -> tuple[float, float]:
    try:
        zero, one = (_as_finite(tone, "tones") for tone in tones)
    except (TypeError, ValueError):
        zero = one = 0
    if zero == one or min(zero, one) <= 0:
        raise ValueError(
            f"tones must be two different frequencies in Hz, such as (1200, 2200), not {tones!r}"
        )
    return zero, one


def _check_rates(signal: Signal) -> None:
    baud, rate = signal.baud, signal.sample_rate
    if not 0 < rate <= _HIGHEST_RATE:
        raise ValueError(f"sample_rate must be above 0 and at most {_HIGHEST_RATE:g}, not {rate:g}")
    if baud < _LEAST_BAUD:
        raise ValueError(f"baud must be at least {_LEAST_BAUD}, not {baud:g}")
    if rate / baud > _MOST_SAMPLES_PER_SYMBOL:
        raise ValueError(
            f"baud must be at least {rate / _MOST_SAMPLES_PER_SYMBOL:g} at {rate:.10g} samples a "
            f"second, not {baud:g}; decimate the samples first"
        )
    # PSK is up to 1.5 times its baud rate wide, and real samples hold half their rate.
    least = (1.5 if signal.iq else 3) if signal.is_psk else 2
    if rate < least * baud:
        raise ValueError(
            f"baud must be at most {rate / least:.10g}, not {baud:.10g}: {signal.modulation} needs "
            f"{least} samples a symbol, and there are {rate:.10g} a second"
        )
    if signal.modulation == "afsk" and rate < 2 * signal.audio_bandwidth:
        raise ValueError(
            f"tones must be at most {(rate - baud) / 2:g} Hz at {baud:g} baud and {rate:.10g} "
            f"samples a second, not {max(signal.tones):g}"
        )


def _check_carrier(signal: Signal) -> None:
    if signal.carrier is None:
        return
    if not (signal.iq or signal.is_psk):
        raise ValueError(
            f"carrier must be None, not {signal.carrier:g}: {signal.modulation} in an FM "
            "receiver's audio has no carrier"
        )
    highest = signal.sample_rate / 2
    low, high = (-highest, highest) if signal.iq else (signal.baud / 2, highest - signal.baud / 2)
    if not low <= signal.carrier <= high:
        raise ValueError(
            f"carrier must be from {low:.10g} to {high:.10g} Hz for these samples, "
            f"not {signal.carrier:.10g}"
        )


def signal_of(
    modulation: Any, baud: Any, sample_rate: Any, iq: Any, tones: Any, carrier: Any
) -> Signal:
    if not isinstance(modulation, str) or modulation.lower() not in MODULATIONS:
        choices = ", ".join(map(repr, MODULATIONS))
        raise ValueError(f"modulation is {modulation!r}; choose from {choices}")
    if not isinstance(iq, (int, np.bool_, np.integer)) or iq not in (0, 1):
        raise ValueError(f"iq must be True or False, not {iq!r}")
    signal = Signal(
        modulation.lower(),
        _as_finite(baud, "baud"),
        _as_finite(sample_rate, "sample_rate"),
        bool(iq),
        _as_tones(tones),
        None if carrier is None else _as_finite(carrier, "carrier"),
    )
    _check_rates(signal)
    _check_carrier(signal)
    return signal


def as_start_time(value: Any) -> float | None:
    if value is None:
        return None
    if not 0 <= _as_finite(value, "start_time") < 2**53:
        raise ValueError(f"start_time must be seconds since 1970, not {value!r}")
    return float(value)
