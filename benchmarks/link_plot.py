# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the manual's plot of packets against signal level, to the file that it is given."""

import sys

import numpy as np
from matplotlib.figure import Figure

from .bursts import peers_frames, simulated_bursts
from .passes import our_frames

# Each with its frames' size and its range of Es/N0.
_LINKS = {
    "ax25-g3ruh": (100, 5, 9),
    "ax100-asm": (100, 1, 5),
    "ax100-rs": (100, 1.5, 5.5),
    "usp": (219, -2.6, -1),
    "ao40": (256, -2.8, -0.4),
}
_FRAMES = 300


def draw(path: str) -> None:
    figure = Figure(figsize=(8, 4), dpi=110, layout="constrained")
    axes = figure.subplots()
    for index, (name, (size, lowest, highest)) in enumerate(_LINKS.items()):
        levels = np.linspace(lowest, highest, 9)
        signals = [simulated_bursts(name, size, float(level), _FRAMES) for level in levels]
        for receive, style, whose in ((our_frames, "o-", "ours"), (peers_frames, "x--", "peer")):
            shares = [100 * each.share(receive(each.link, each.soft)) for each in signals]
            label = f"{name}, {size} bytes" if receive is our_frames else None
            axes.plot(levels, shares, style, color=f"C{index}", label=label, markersize=4)
            half = np.interp(50, np.maximum.accumulate(shares), levels)
            print(f"{name}, {whose}: half of the frames at {half:.2f} dB", flush=True)
    axes.set(xlabel="Es/N0 (dB)", ylabel="frames recovered (%)")
    axes.set_title("Solid: ours. Dashed: gr-satellites.", fontsize="medium")
    axes.grid(alpha=0.4)
    axes.legend(loc="lower right", fontsize="small")
    figure.savefig(path)


if __name__ == "__main__":
    draw(sys.argv[1])
