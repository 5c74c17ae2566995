# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws curves, with their confidence intervals as bars."""

import itertools
from typing import Any, TypeAlias

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

Fields: TypeAlias = dict[str, Any]  # those of a CurvePoint

# Exact algorithms have the same error rates, so the shapes must show through each other.
_MARKERS = "osD^vP*X"
_DASHES = ("-", "--", ":", "-.")


def _draw_curve(axes: Any, points: list[Fields], name: str, index: int) -> None:
    # A logarithmic axis has no place for zero.
    shown = [point for point in points if point[name]]
    axes.errorbar(
        [point["snr"] for point in shown],
        [point[name] for point in shown],
        [
            [max(point[name] - point[f"{name}_low"], 0) for point in shown],
            [max(point[f"{name}_high"] - point[name], 0) for point in shown],
        ],
        label=points[0]["algorithm"],
        color=f"C{index}",
        marker=_MARKERS[index % len(_MARKERS)],
        linestyle=_DASHES[index % len(_DASHES)],
        markerfacecolor="none",
        elinewidth=0.8,
        capsize=2,
    )


def _label_within_decades(axes: Any) -> None:
    low, high = axes.get_ylim()
    if high < 300 * low:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())


def draw(points: list[Fields], title: str, snr_name: str, work_unit: str) -> Any:
    figure = Figure(figsize=(11, 4), dpi=110, layout="constrained")
    figure.suptitle(title)
    panels = {
        "ber": "bit error rate",
        "wer": "word error rate",
        "work": f"work per {work_unit}",
    }
    for axes, (name, label) in zip(figure.subplots(1, 3, sharex=True), panels.items(), strict=True):
        by_algorithm = itertools.groupby(points, lambda point: point["algorithm"])
        for index, (_, curve) in enumerate(by_algorithm):
            _draw_curve(axes, list(curve), name, index)
        axes.set(xlabel=f"{snr_name} (dB)", ylabel=label)
        if any(point[name] for point in points):
            axes.set_yscale("log")
            _label_within_decades(axes)
            axes.grid(which="minor", alpha=0.12)
            axes.grid(alpha=0.4)
        else:
            axes.set_yticks([])
            axes.text(0.5, 0.5, "zero at every point", ha="center", transform=axes.transAxes)
    if points:
        figure.axes[0].legend(title="bars: 95% confidence", loc="lower left")
    return figure
