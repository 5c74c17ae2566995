# SPDX-License-Identifier: GPL-3.0-or-later
"""Each of Greenberger's schemes against maximum likelihood."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import noise_variance

from ..block_words import noisy_words, word_error_rate
from . import Finding, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TITLE = "Greenberger: approximate maximum likelihood decoding of block codes"

_Scheme = tuple[str, str, dict[str, Any]]  # a label, what the paper says, and the options

_GOLAY_SCHEMES: list[_Scheme] = [
    ("Hartmann-Rudolph, 0 iterations", "(a plot)", {"iterations": 0}),
    ("Hartmann-Rudolph, 6 iterations", "almost as in full", {"iterations": 6}),
    ("Hartmann-Rudolph, in full", "none", {"iterations": 11}),
]
_BCH_SCHEMES: list[_Scheme] = [
    ("Chase, 4,096 Golay masks", "under 0.5 dB", {"algorithm": "chase", "patterns": "golay"}),
    ("Dorsch, 10,000 patterns", "under 0.5 dB", {"algorithm": "dorsch"}),
    ("1,000 masks", "0.15 to a few tenths dB", {"algorithm": "erasure-masks"}),
    ("50 masks, 1 error", "as 1,000 masks", {"algorithm": "erasure-masks", "errors": 1}),
    ("6 masks, 2 errors", "as 1,000 masks", {"algorithm": "erasure-masks", "errors": 2}),
    ("2 masks, 3 errors", "as 1,000 masks", {"algorithm": "erasure-masks", "errors": 3}),
    ("partial syndrome, 20 masks", "close; 800 candidates", {"algorithm": "partial-syndrome"}),
]


def _panel(
    axes: "Axes", name: str, schemes: list[_Scheme], levels: Sequence[float], count: int
) -> list[Finding]:
    """A scheme's loss is read at the last level, against the curve of "auto" on the same noise."""
    code = mldecode.block_code(name)

    def measure(ebn0: float, words: int, options: dict[str, Any]) -> tuple[float, float]:
        bits, soft = noisy_words(code, ebn0, words)
        if "iterations" in options:
            variance = noise_variance(ebn0, code.rate)
            options = {**options, "algorithm": "hartmann-rudolph", "noise_variance": variance}
        decoded = mldecode.decode(code, soft, **options)
        return max(word_error_rate(decoded, bits), 0.5 / words), float(decoded.work.mean())

    def curve(
        at: Sequence[float], words: int, options: dict[str, Any]
    ) -> list[tuple[float, float]]:
        # Errors are plentiful at the lower levels.
        return [measure(db, words if db > at[-1] - 0.6 else words // 6, options) for db in at]

    ml_levels = [levels[-1] - below for below in (2, 1.5, 1, 0.5, 0.25, 0)]
    ml_rates = [rate for rate, _ in curve(ml_levels, count, {})]
    axes.semilogy(ml_levels, ml_rates, "k", label="maximum likelihood (auto)")
    findings = []
    for label, claim, options in schemes:
        points = curve(levels, count // 5 if "patterns" in options else count, options)
        axes.semilogy(levels, [rate for rate, _ in points], "o-", label=label)
        rate, work = points[-1]
        loss = levels[-1] - np.interp(-np.log(rate), -np.log(ml_rates), ml_levels)
        ours = f"{loss:.2f} dB ({rate:.1e} wrong, work {work:,.0f})"
        findings.append(Finding(f"{name}, {levels[-1]} dB: loss of {label}", claim, ours))
    axes.set(title=name, xlabel="Eb/N0 (dB)", ylabel="word error rate")
    axes.legend(fontsize="small")
    return findings


def reproduce(folder: Path, effort: float) -> list[Finding]:
    figure = new_figure(figsize=(11, 4.5), layout="constrained")
    golay, bch = figure.subplots(1, 2)
    count = max(60, int(5000 * effort))
    findings = _panel(golay, "golay-23-12", _GOLAY_SCHEMES, (1, 2, 3), 2 * count)
    findings += _panel(bch, "ebch-128-64", _BCH_SCHEMES, (0, 1, 2), count)
    figure.savefig(folder / "approximate-ml.png")
    return findings
