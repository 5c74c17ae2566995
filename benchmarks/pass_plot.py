# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the manual's plot of frames against signal level, to the file that it is given."""

import sys

import numpy as np
from matplotlib.figure import Figure

from .passes import BURSTS, FOUR_WORDS, ONE_WORD, our_frames, simulated_pass, todays_frames

_SIGNALS = {
    "223 bytes, depth 1": (ONE_WORD, 120, False),
    "892 bytes, depth 4": (FOUR_WORDS, 40, False),
    "114-byte bursts": (BURSTS, 120, True),
}


def draw(path: str) -> None:
    levels = np.arange(-2.75, -0.9, 0.25)
    figure = Figure(figsize=(7, 4), dpi=110, layout="constrained")
    axes = figure.subplots()
    for index, (name, (link, count, bursts)) in enumerate(_SIGNALS.items()):
        signals = [simulated_pass(link, float(level), count, bursts) for level in levels]
        for receive, style, whose in ((our_frames, "o-", "ours"), (todays_frames, "x--", "today")):
            shares = [100 * each.share(receive(link, each.soft)) for each in signals]
            axes.plot(levels, shares, style, color=f"C{index}", label=f"{name}: {whose}")
    axes.set(xlabel="Es/N0 (dB)", ylabel="frames recovered (%)")
    axes.grid(alpha=0.4)
    axes.legend()
    figure.savefig(path)


if __name__ == "__main__":
    draw(sys.argv[1])
