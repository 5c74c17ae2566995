# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures 1 to 5: the sphere decoder's nodes and errors, with each kind of bound."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from gnuradio import mldecode

from ..block_words import noisy_words, word_error_rate
from . import Finding, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TITLE = "Guo and Guillén i Fàbregas: efficient sphere decoding of polar codes"

_BOUNDS = ("none", "fixed", "dynamic")
_MAX_WORK = 2_000_000


def _panel(
    axes: "Axes", places: Sequence[float], points: Sequence[tuple[str, float]], count: int
) -> dict[str, list[str]]:
    """Plots the mean nodes for each code and Eb/N0, and gives them as text."""
    shown: dict[str, list[str]] = {}
    for bounds in _BOUNDS:
        means, shown[bounds] = [], []
        for name, ebn0 in points:
            code = mldecode.block_code(name, design_snr=ebn0 if name.startswith("polar") else None)
            # Without bounds, a word takes a hundred times as long.
            _, soft = noisy_words(code, ebn0, max(1, count // 10) if bounds == "none" else count)
            decoded = mldecode.decode(code, soft, "sphere", bounds=bounds, max_work=_MAX_WORK)
            means.append(decoded.work.mean())
            shown[bounds].append(f"{'' if decoded.certified.all() else 'over '}{means[-1]:,.0f}")
        axes.semilogy(places, means, "o-", label=f"bounds: {bounds}")
    return shown


def _error_panel(axes: "Axes", count: int) -> Finding:
    """Figure 2: the same words, decoded with and without bounds."""
    code = mldecode.block_code("rm-64-57")
    # Below these, the search without bounds takes too long; above, errors are too rare.
    counts = {3: count // 3, 4: count, 5: 3 * count, 6: 10 * count}
    rates: dict[str, list[float]] = {kind: [] for kind in _BOUNDS[:2]}
    same = {}
    for ebn0, words in counts.items():
        bits, soft = noisy_words(code, ebn0, words)
        found = [mldecode.decode(code, soft, "sphere", bounds=kind) for kind in rates]
        same[ebn0] = np.array_equal(found[0].bits, found[1].bits)
        for curve, decoded in zip(rates.values(), found, strict=True):
            curve.append(word_error_rate(decoded, bits))
    for (kind, curve), style in zip(rates.items(), ("o-", "x--"), strict=True):
        axes.plot(list(counts), [rate or np.nan for rate in curve], style, label=f"bounds: {kind}")
    axes.set(ylim=(1e-4, 1), yscale="log")
    axes.set(title="RM(64,57)", xlabel="Eb/N0 (dB)", ylabel="word error rate")
    axes.legend()
    ours = f"{'same' if same[4] else 'different'} words, {rates['fixed'][1]:.1%} wrong"
    return Finding("RM(64,57), 4 dB: errors with and without bounds", "the same", ours)


def reproduce(folder: Path, effort: float) -> list[Finding]:
    count = max(4, int(600 * effort))
    figure = new_figure(figsize=(10, 8), layout="constrained")
    by_snr, errors, by_rate, by_length = figure.subplots(2, 2).flat
    same_errors = _error_panel(errors, count)
    levels, dimensions, lengths = range(2, 9), (7, 22, 42, 57), (16, 32, 64, 128)
    snr = _panel(by_snr, levels, [("rm-64-57", ebn0) for ebn0 in levels], count)
    rate = _panel(by_rate, dimensions, [(f"rm-64-{k}", 6) for k in dimensions], count)
    length = _panel(by_length, lengths, [(f"polar-{n}-{int(0.89 * n)}", 8) for n in lengths], count)
    by_snr.set(title="RM(64,57)", xlabel="Eb/N0 (dB)")
    by_rate.set(title="RM(64,K), 6 dB", xlabel="K")
    by_length.set(title="Polar, rate 0.89, 8 dB", xlabel="length")
    for axes in (by_snr, by_rate, by_length):
        axes.set_ylabel("mean nodes, up to 2 million a word")
    by_snr.legend()
    figure.savefig(folder / "polar-sphere-decoder.png")

    def each(shown: dict[str, list[str]], index: int) -> str:
        return " / ".join(shown[bounds][index] for bounds in _BOUNDS)

    return [
        Finding("RM(64,57), 4 dB: nodes, no bounds", "about 100,000", snr["none"][2]),
        Finding("RM(64,57), 4 dB: nodes, fixed bounds", "about 1,000", snr["fixed"][2]),
        same_errors,
        Finding("RM(64,22), 6 dB: none / fixed / dynamic", "each fewer", each(rate, 1)),
        Finding("RM(64,57), 6 dB: none / fixed / dynamic", "fewer at a high rate", each(rate, 3)),
        Finding("Polar(32,28), 8 dB: none / fixed / dynamic", "(a plot)", each(length, 1)),
        Finding("Polar(128,113), 8 dB: the same", "fixed grows more slowly", each(length, 3)),
    ]
