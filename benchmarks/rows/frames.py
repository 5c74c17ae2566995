# SPDX-License-Identifier: GPL-3.0-or-later
"""Exact, certified frames through `decode`, in a batch and one a call."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from gnuradio import mldecode

from ..measure import Row, race
from ..stock import StockKernel
from ..streams import K7, Stream, add_noise

ORDER = 2
BITS = 1 << 20


class Frames(NamedTuple):
    code: str
    bits: int
    ebn0: float
    mode: str = "terminated"


PACKETS = (Frames("ccsds-uninverted", 2048, 3), Frames("ccsds-uninverted", 256, 3))
OTHERS = (
    Frames("ccsds", 2048, 10),
    Frames("gsm", 224, 4),
    Frames("802.11a-3/4", 12000, 4.5),
    Frames("lte", 40, 2, "tailbiting"),
)


def _rows(job: Frames) -> Iterator[Row]:
    code, mode = mldecode.conv_code(job.code), job.mode
    bits = np.random.default_rng(0).integers(0, 2, (BITS // job.bits, job.bits), np.uint8)
    soft = add_noise(mldecode.encode(code, bits, mode), job.ebn0, code.rate)
    singles = list(soft[:2000])

    def in_a_batch() -> mldecode.Decoded:
        return mldecode.decode(code, soft, mode=mode)

    def one_a_call() -> None:
        for frame in singles:
            mldecode.decode(code, frame, mode=mode)

    # To the kernel, terminated frames in a row are a stream. For other codes it is a yardstick.
    kernel = StockKernel(soft.ravel())
    batch, single, theirs = race(in_a_batch, one_a_call, kernel)
    errors = float(np.mean(in_a_batch().bits != bits))
    peer_errors = None
    if code == K7:
        sent = np.pad(bits, ((0, 0), (0, code.k - 1))).ravel()
        peer_errors = Stream(K7, sent, soft).error_rate(kernel.bits)
    name = f"{'K=7' if code == K7 else job.code} packets of {job.bits:,} bits, {job.ebn0:g} dB"
    for how, speed in (
        ("in a batch", bits.size / batch),
        ("one a call", len(singles) * job.bits / single),
    ):
        peer_speed = kernel.bits.size / theirs
        yield Row(f"{name}, {how}", "stock kernel", speed, peer_speed, errors, peer_errors)


def measure() -> Iterator[Row]:
    for job in PACKETS:
        yield from _rows(job)


def measure_details() -> Iterator[Row]:
    for job in OTHERS:
        yield from _rows(job)
