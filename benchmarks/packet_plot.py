# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots the frames that are lost with and without a CRC's list, against the signal's strength."""

import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import fec, mldecode
from gnuradio.mldecode._cli import format_table, send_bpsk
from numpy.typing import NDArray

from .streams import K7, bits_from_file

BATCH, MOST_FRAMES, ENOUGH_LOST = 10_000, 200_000, 100
STYLES = {
    "fec.cc_decoder": {"color": "0.45", "marker": "s"},
    "gr-mldecode": {"color": "C0", "marker": "o"},
    "with a CRC's list of 64": {"color": "C2", "marker": "o"},
    "of those, undetected": {"color": "C2", "marker": "x", "linestyle": ":"},
}


class Link(NamedTuple):
    title: str
    code: mldecode.conv_code
    mode: str
    bits: int
    crc: mldecode.crc_code
    levels: list[float]


LINKS = [
    Link(
        "K=7, rate 1/2, terminated, 256 bits",
        K7,
        "terminated",
        256,
        mldecode.crc_code("crc-16-ccitt"),
        [1, 1.5, 2, 2.5, 3, 3.5, 4],
    ),
    Link(
        "LTE, rate 1/3, tail-biting, 40 bits",
        mldecode.conv_code("lte"),
        "tailbiting",
        40,
        mldecode.crc_code("crc-16-lte"),
        [-1, -0.5, 0, 0.5, 1, 1.5, 2],
    ),
]


def _stock_frames(soft: NDArray[np.float32], bits: int) -> NDArray[np.uint8]:
    definition = fec.cc_decoder.make(bits, 7, 2, [79, 109], 0, -1, fec.CC_TERMINATED)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "soft.f32"
        # The block holds back its last frame.
        np.vstack([soft, soft[:2]]).tofile(path)
        decoded = bits_from_file(path, fec.extended_decoder(definition, None, puncpat="11"))
    return decoded[: len(soft) * bits].reshape(-1, bits)


def _shares_lost(link: Link, ebn0: float) -> tuple[int, list[float]]:
    """The frames sent, and a share of them for each of STYLES."""
    rng = np.random.default_rng(0)
    sent, lost = 0, np.zeros(len(STYLES))
    while sent < MOST_FRAMES and lost[2] < ENOUGH_LOST:
        frames = link.crc.append(rng.integers(0, 2, (BATCH, link.bits - link.crc.width), np.uint8))
        soft = send_bpsk(mldecode.encode(link.code, frames, link.mode), ebn0, link.code.rate, rng)
        decoded = mldecode.decode(link.code, soft, mode=link.mode, crc=link.crc, threads=0)
        wrong = (decoded.bits != frames).any(axis=1)
        plain = mldecode.decode(link.code, soft, mode=link.mode, threads=0).bits
        if link.code == K7:
            lost[0] += (_stock_frames(soft, link.bits) != frames).any(axis=1).sum()
        else:
            lost[0] = np.nan  # GNU Radio's decoder takes only rate 1/2
        lost[1:] += [(plain != frames).any(axis=1).sum(), wrong.sum(), wrong[decoded.crc_ok].sum()]
        sent += BATCH
    return sent, list(lost / sent)


def plot_frames_lost(path: Path) -> str:
    """Returns the figures as a table."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8.4, 3.8), layout="constrained")
    panels: Any = figure.subplots(1, len(LINKS), sharey=True)
    rows = []
    for axes, link in zip(panels, LINKS, strict=True):
        points = [_shares_lost(link, ebn0) for ebn0 in link.levels]
        curves = np.array([shares for _, shares in points]).T
        curves[curves == 0] = np.nan
        for (label, style), curve in zip(STYLES.items(), curves, strict=True):
            axes.semilogy(link.levels, curve, label=label, markersize=4, **style)
        axes.set(xlabel="Eb/N0 (dB)", title=link.title, ylim=(3e-6, 1))
        axes.grid(alpha=0.3)
        rows += [
            [
                link.title,
                f"{ebn0:g}",
                str(sent),
                *(f"{share:.2e}".replace("nan", "") for share in shares),
            ]
            for ebn0, (sent, shares) in zip(link.levels, points, strict=True)
        ]
    panels[0].set_ylabel("Share of frames lost")
    panels[1].legend(loc="lower left", fontsize=8, ncol=2)
    figure.savefig(path, dpi=100)
    return format_table(["link", "dB", "frames", *STYLES], rows)
