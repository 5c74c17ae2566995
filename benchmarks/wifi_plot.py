# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the manual's plot of 802.11n frames for each detector, to the file that it is given."""

import sys

from gnuradio import mldecode
from matplotlib.figure import Figure

from .ofdm_traffic import SAMPLE_RATE, fading_frames, share_received

_LEVELS = {12: range(13, 29, 3), 15: range(21, 37, 3)}
# Each with its algorithm and its list's size.
_RECEIVERS = {
    "sphere detector and list (the default)": ("auto", 64),
    "sphere detector": ("auto", 1),
    "MMSE": ("mmse", 1),
    "zero forcing": ("zf", 1),
}


def draw(path: str) -> None:
    figure = Figure(figsize=(8, 4), dpi=110, layout="constrained")
    for axes, (mcs, levels) in zip(
        figure.subplots(1, 2, sharey=True), _LEVELS.items(), strict=True
    ):
        signals = [fading_frames(1000, 500, level, mcs=mcs) for level in levels]
        for label, (algorithm, size) in _RECEIVERS.items():
            shares = [
                100
                * share_received(
                    bodies, mldecode.wifi_receive(samples, SAMPLE_RATE, algorithm, list_size=size)
                )
                for bodies, samples in signals
            ]
            axes.plot(levels, shares, "o-", label=label, markersize=4)
            print(
                f"MCS {mcs}, {label}:",
                *(f"{s:.1f}% at {x} dB" for x, s in zip(levels, shares, strict=True)),
            )
        axes.set(title=f"MCS {mcs}", xlabel="SNR for each antenna (dB)")
        axes.grid(alpha=0.4)
    figure.axes[0].set_ylabel("frames received (%)")
    figure.axes[1].legend(loc="lower right", fontsize="small")
    figure.savefig(path)


if __name__ == "__main__":
    draw(sys.argv[1])
