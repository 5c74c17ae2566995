# SPDX-License-Identifier: GPL-3.0-or-later
"""Operation counts and queue sizes for 64-QAM, as in the paper's figures 2 to 6."""

from pathlib import Path

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import transmit_at_random

from . import Finding, new_figure

TITLE = (
    "Fukatani, Matsumoto and Uyematsu, "
    "Two Methods for Decreasing the Computational Complexity of the MIMO ML Decoder"
)

_ORDERINGS = ("none", "norm", "optimal", "sorted-qr")
_SEARCHES = [
    (search, order) for search in ("sphere", "dijkstra") for order in ("none", "sorted-qr")
]
_ANTENNAS = range(2, 9)
_SNRS = (22, 24, 26, 28, 30)
_UNIT = "real multiplications and divisions"


def _counts(
    antennas: int, snr: int, algorithm: str, ordering: str, vectors: int
) -> mldecode.DetectionCounts:
    """Every method gets the same vectors."""
    link = transmit_at_random(antennas, antennas, "64qam", snr, vectors, np.random.default_rng(0))
    counts = mldecode.detect(
        link.channels,
        link.received,
        "64qam",
        algorithm,
        ordering,
        noise_variance=link.noise_variance,
        max_work=10**8,
        counters=True,
    ).counts
    assert counts is not None
    return counts


def _plot_orderings(folder: Path, vectors: int) -> None:
    figure = new_figure(figsize=(12, 4), layout="constrained")
    panels = figure.subplots(1, 3)
    for ordering in _ORDERINGS:
        counts = [_counts(antennas, 26, "sphere", ordering, vectors) for antennas in _ANTENNAS]
        search = np.array([each.search.mean() for each in counts])
        preprocessing = np.array([each.preprocessing.mean() for each in counts])
        curves = search, preprocessing, preprocessing + 10 * search
        for panel, curve in zip(panels, curves, strict=True):
            panel.plot(_ANTENNAS, curve, "o-", label=ordering)
    titles = (
        "Search, for each vector",
        "Preprocessing, for each channel",
        "Ten vectors, one channel",
    )
    for panel, title in zip(panels, titles, strict=True):
        panel.set(title=title, xlabel="antennas (26 dB)", ylabel=_UNIT)
        panel.legend()
    figure.savefig(folder / "mimo-orderings.png")


def _plot_searches(folder: Path, vectors: int) -> None:
    figure = new_figure(figsize=(10, 4), layout="constrained")
    work, queue = figure.subplots(1, 2)
    for algorithm, ordering in _SEARCHES:
        counts = [_counts(8, snr, algorithm, ordering, vectors) for snr in _SNRS]
        means = [each.search.mean() for each in counts]
        work.semilogy(_SNRS, means, "o-", label=f"{algorithm}, {ordering}")
        if (algorithm, ordering) == ("dijkstra", "sorted-qr"):
            for snr, each in zip(_SNRS, counts, strict=True):
                share = np.arange(1, vectors + 1) / vectors
                queue.semilogx(np.sort(each.queue_size), share, label=f"{snr} dB")
    work.set(title="Search, 8x8", xlabel="SNR (dB)", ylabel=_UNIT)
    queue.set(title="Dijkstra with sorted QR", xlabel="queue size", ylabel="cumulative share")
    work.legend()
    queue.legend()
    figure.savefig(folder / "mimo-searches.png")


def _findings(vectors: int) -> list[Finding]:
    plain, ordered, dijkstra, both = (_counts(8, 26, *method, vectors) for method in _SEARCHES)

    def saving(counts: mldecode.DetectionCounts) -> str:
        return f"{1 - counts.search.mean() / plain.search.mean():.0%}"

    def for_ten(counts: mldecode.DetectionCounts) -> float:
        return float(counts.preprocessing.mean() + 10 * counts.search.mean())

    extra = ordered.preprocessing.mean() / plain.preprocessing.mean() - 1
    queue = np.percentile(both.queue_size, [50, 90, 99])
    return [
        Finding("8x8, 26 dB: search saved by sorted QR", "55%", saving(ordered)),
        Finding("preprocessing added by sorted QR", "10%", f"{extra:.0%}"),
        Finding(
            "total saved by sorted QR, ten vectors to a channel",
            "60%",
            f"{1 - for_ten(ordered) / for_ten(plain):.0%}",
        ),
        Finding("search saved by Dijkstra", "25%", saving(dijkstra)),
        Finding("search saved by both", "65%", saving(both)),
        Finding(
            "queue size with both: median, 90%, 99%",
            "a plot only",
            ", ".join(f"{size:.0f}" for size in queue),
        ),
    ]


def reproduce(folder: Path, effort: float) -> list[Finding]:
    vectors = max(20, round(20_000 * effort))
    _plot_orderings(folder, vectors)
    _plot_searches(folder, vectors)
    return _findings(10 * vectors)
