# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots the Viterbi decoder's CPU time for each bit against the signal's strength."""

import functools
from collections.abc import Callable
from pathlib import Path

from gnuradio import mldecode

from .measure import race
from .stock import StockKernel
from .streams import K7, noisy_stream


def plot_cpu_against_snr(path: Path) -> None:
    from matplotlib.figure import Figure

    count = 1 << 22
    levels = range(13)
    jobs: list[Callable[[], object]] = []
    for ebn0 in levels:
        soft = noisy_stream(K7, ebn0, count).soft
        jobs += [functools.partial(mldecode.decode, K7, soft), StockKernel(soft)]
    # One race for all, so that a slow spell of the machine does not bend the curves.
    nanoseconds = [1e9 * seconds / count for seconds in race(*jobs, rounds=7)]
    ours, theirs = nanoseconds[::2], nanoseconds[1::2]

    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.plot(levels, theirs, "s-", color="0.45", label="fec.cc_decoder's kernel, on 8-bit input")
    axes.plot(levels, ours, "o-", label="gr-mldecode, on float input")
    axes.set(
        xlabel="Eb/N0 (dB)",
        ylabel="CPU time per bit (ns)",
        title="K=7, rate 1/2",
        ylim=(0, 1.15 * max(theirs)),
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="center right")
    figure.savefig(path, dpi=100)
