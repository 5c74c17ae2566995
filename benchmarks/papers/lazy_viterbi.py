# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures 4 and 5 of the paper: error rate and work against SNR, and time on a clean signal."""

import functools
from pathlib import Path

import numpy as np
from gnuradio import mldecode

from ..measure import race
from ..streams import add_noise, noisy_stream
from . import Finding, new_figure

TITLE = 'Frigo, "Algorithmic Advances for Software Radios": the lazy Viterbi decoder'
_CODE = mldecode.conv_code("is-95")
_LEVELS = range(1, 9)
_Curve = list[tuple[float, float]]


def _stream_point(algorithm: str, ebn0: float, count: int) -> tuple[float, float]:
    stream = noisy_stream(_CODE, ebn0, count)
    decoded = mldecode.decode(_CODE, stream.soft, algorithm, start_state=0)
    return stream.error_rate(decoded.bits), float(decoded.work) / count


def _block_point(algorithm: str, ebn0: float, count: int) -> tuple[float, float]:
    """On blocks of 100 bits, as the paper runs its sequential decoder."""
    bits = np.random.default_rng(0).integers(0, 2, (count // 100, 100), np.uint8)
    soft = add_noise(mldecode.encode(_CODE, bits, "terminated"), ebn0, _CODE.rate)
    decoded = mldecode.decode(_CODE, soft, algorithm, "terminated")
    return float(np.mean(decoded.bits != bits)), float(decoded.work.sum()) / bits.size


def _plot(panels: dict[str, dict[str, _Curve]], path: Path) -> None:
    """A column for each kind of input, since a block's known ends lower its error rate."""
    figure = new_figure(figsize=(10, 6.4), layout="constrained")
    columns = figure.subplots(2, len(panels), sharex=True, sharey="row").T
    for (title, curves), (errors, work) in zip(panels.items(), columns, strict=True):
        for (name, curve), style in zip(curves.items(), ("s-", "o--", "x-"), strict=False):
            errors.semilogy(_LEVELS, [rate or np.nan for rate, _ in curve], style, label=name)
            work.semilogy(_LEVELS, [nodes for _, nodes in curve], style)
        errors.set(ylabel="bit error rate", title=f"K=9, rate 1/2, {title}")
        work.set(xlabel="Eb/N0 (dB)", ylabel="nodes expanded per bit")
        errors.legend()
    figure.savefig(path)


def _time_findings(count: int) -> list[Finding]:
    jobs = [
        functools.partial(mldecode.decode, code, noisy_stream(code, 8, count).soft, algorithm)
        for algorithm in ("lazy", "full")
        for code in (mldecode.conv_code("nasa"), _CODE)
    ]
    lazy_7, lazy_9, full_7, full_9 = race(*jobs, rounds=3, seconds=0)
    return [
        Finding("lazy time, K=9 over K=7", "1.10", f"{lazy_9 / lazy_7:.2f}"),
        Finding("vector Viterbi time over lazy, K=7", "0.54", f"{full_7 / lazy_7:.2f}"),
        Finding("vector Viterbi time over lazy, K=9", "1.41", f"{full_9 / lazy_9:.2f}"),
    ]


def reproduce(folder: Path, effort: float) -> list[Finding]:
    count = max(2000, int(400_000 * effort))
    curves = {
        name: [_stream_point(name, ebn0, count) for ebn0 in _LEVELS] for name in ("full", "lazy")
    }
    blocks = {
        name: [_block_point(name, ebn0, count) for ebn0 in _LEVELS]
        for name in ("full", "lazy", "sequential")
    }
    _plot({"a stream": curves, "blocks of 100 bits": blocks}, folder / "lazy-viterbi.png")

    def at(name: str, ebn0: int, among: dict[str, _Curve] = curves) -> tuple[float, float]:
        return among[name][_LEVELS.index(ebn0)]

    return [
        *(
            Finding(f"lazy nodes per bit, {ebn0} dB", "about 1", f"{at('lazy', ebn0)[1]:.2f}")
            for ebn0 in (5, 6)
        ),
        Finding("lazy nodes per bit, 1 dB", "at most 256", f"{at('lazy', 1)[1]:.0f}"),
        Finding(
            "bit error rate, 2 dB: lazy, Viterbi",
            "equal",
            f"{at('lazy', 2)[0]:.1e}, {at('full', 2)[0]:.1e}",
        ),
        Finding(
            "the same on blocks: sequential, Viterbi",
            "sequential higher",
            f"{at('sequential', 2, blocks)[0]:.1e}, {at('full', 2, blocks)[0]:.1e}",
        ),
        Finding(
            "sequential nodes per bit, 1 dB", "prohibitive", f"{at('sequential', 1, blocks)[1]:.1f}"
        ),
        *_time_findings(count),
    ]
