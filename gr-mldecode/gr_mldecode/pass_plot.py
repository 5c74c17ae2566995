# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws a pass: the signal's level at each frame, marked as plain, rescued or lost."""

from typing import Any

from matplotlib.figure import Figure

_STYLES = {"plain": ("C0", "."), "rescued": ("C2", "^"), "lost": ("C3", "x")}


def draw_pass(
    marks: list[tuple[str, float, float]], soft_bits: int, seconds: float | None, title: str
) -> Any:
    """`marks` has each frame's kind, time or else position, and Es/N0."""
    figure = Figure(figsize=(10, 4), dpi=110, layout="constrained")
    axes = figure.subplots()
    for kind, (colour, marker) in _STYLES.items():
        own = [(time, level) for each, time, level in marks if each == kind]
        times, levels = [time for time, _ in own], [level for _, level in own]
        axes.plot(times, levels, marker, color=colour, label=f"{kind}: {len(own)}")
    axes.set(
        xlabel="soft bits" if seconds is None else "time (s)", ylabel="Es/N0 (dB)", title=title
    )
    axes.set_xlim(0, seconds or max(soft_bits, 1))
    axes.grid(alpha=0.4)
    axes.legend()
    return figure
