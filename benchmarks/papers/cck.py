# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures 1 and 2 of Frigo, "Algorithmic Advances for Software Radios"."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray

from ...wifi_traffic import noisy_chips
from ..measure import race
from . import Finding, new_figure

TITLE = "Frigo: the hybrid CCK demodulator"

SNRS = np.arange(-5, 11)
ALGORITHMS = ("fht", "auto", "hybrid", "majority")
PACKET_SYMBOLS = 1 << 15
LEAST_ERRORS = 50

Curves = dict[str, NDArray[np.float64]]


@dataclass
class Results:
    """Each curve is over SNRS. An error rate is NaN where too few errors were seen."""

    error_rates: Curves
    fallback_rates: Curves
    times: Curves


def _wrong_symbols(chips: NDArray[np.complex64], sent: NDArray[np.uint8], algorithm: str) -> int:
    """Compares codewords, so that a wrong p1 counts once although it spoils two symbols' bits."""
    decided = mldecode.cck_modulate(mldecode.cck_demodulate(chips, algorithm=algorithm).bits)
    return int((decided != mldecode.cck_modulate(sent)).reshape(-1, 8).any(axis=1).sum())


def _measure(effort: float) -> Results:
    rng = np.random.default_rng(0)
    curves: list[Curves] = [{name: np.zeros(SNRS.size) for name in ALGORITHMS} for _ in range(3)]
    results = Results(*curves)
    for point, snr in enumerate(map(float, SNRS)):
        errors = dict.fromkeys(ALGORITHMS, 0)
        packets = 0
        while packets < max(1, 40 * effort) and errors["fht"] < 20000:
            bits, chips = noisy_chips(PACKET_SYMBOLS, snr, rng)
            packets += 1
            for name in ALGORITHMS:
                errors[name] += _wrong_symbols(chips, bits, name)
        jobs = [partial(mldecode.cck_demodulate, chips, algorithm=name) for name in ALGORITHMS]
        seconds = race(*jobs, rounds=max(1, round(30 * effort)), seconds=0)
        for name, job, spent in zip(ALGORITHMS, jobs, seconds, strict=True):
            rate = errors[name] / (packets * PACKET_SYMBOLS)
            results.error_rates[name][point] = rate if errors[name] >= LEAST_ERRORS else np.nan
            results.fallback_rates[name][point] = job().fallback_rate
            results.times[name][point] = spent / seconds[0]
    return results


def _snr_loss(rates: Curves, name: str) -> NDArray[np.float64]:
    """How much less SNR the FHT needs for the same error rate, in dB."""
    known = np.isfinite(rates["fht"])
    exact = -np.log(rates["fht"][known])
    loss = SNRS - np.interp(-np.log(rates[name]), exact, SNRS[known], np.nan, np.nan)
    return np.asarray(loss, np.float64)


def _plot(results: Results, path: Path) -> None:
    figure = new_figure(figsize=(13, 4), layout="constrained")
    errors, loss, times = figure.subplots(1, 3)
    for color, name in enumerate(ALGORITHMS):
        style = {"label": name, "color": f"C{color}", "marker": "."}
        errors.semilogy(SNRS, results.error_rates[name], **style)
        loss.plot(SNRS, _snr_loss(results.error_rates, name), **style)
        times.plot(SNRS, results.times[name], **style)
    labels = ("symbol error rate", "loss against the FHT (dB)", "time, as a share of the FHT's")
    for axes, label in zip((errors, loss, times), labels, strict=True):
        axes.set(xlabel="SNR per chip (dB)", ylabel=label)
        axes.grid(alpha=0.3)
    times.set_ylim(bottom=0)
    errors.legend()
    figure.savefig(path)


def reproduce(folder: Path, effort: float) -> list[Finding]:
    results = _measure(effort)
    _plot(results, folder / "cck.png")
    rates, times = results.error_rates, results.times["hybrid"]
    findings = []
    for name, paper in (("hybrid", "0.2 dB"), ("majority", "2.4 dB")):
        ratio = np.nanmax(10 * np.log10(rates[name] / rates["fht"]))
        findings += [
            Finding(
                f"{name}: greatest loss in SNR",
                paper,
                f"{np.nanmax(_snr_loss(rates, name)):.2f} dB",
            ),
            Finding(f"{name}: greatest ratio of error rates", paper, f"{ratio:.1f} dB"),
        ]
    fallbacks = results.fallback_rates["hybrid"]
    return [
        *findings,
        Finding("hybrid: time beside the FHT's, 10 dB", "about 0.25", f"{times[-1]:.2f}"),
        Finding("hybrid: time beside the FHT's, -5 dB", "under 1", f"{times[0]:.2f}"),
        Finding("hybrid: falls back, -5 and 10 dB", "", f"{fallbacks[0]:.0%}, {fallbacks[-1]:.1%}"),
    ]
