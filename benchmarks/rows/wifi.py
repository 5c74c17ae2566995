# SPDX-License-Identifier: GPL-3.0-or-later
"""The Wi-Fi receiver beside real time. The error rate is the share of frames lost."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from gnuradio import mldecode

from ...formats import Items
from ...wifi_traffic import noise
from ..measure import Row, race
from ..ofdm_traffic import SAMPLE_RATE, fading_frames, share_received

ORDER = 41


def _row(
    job: str,
    bodies: list[bytes],
    samples: Items,
    rate: float = SAMPLE_RATE,
    offset: float = 0,
    threads: int = 1,
) -> Row:
    receive = partial(mldecode.wifi_receive, samples, rate, offset=offset, threads=threads)
    (seconds,) = race(
        receive, rounds=10, clock=time.process_time if threads == 1 else time.perf_counter
    )
    lost = 1 - share_received(bodies, receive()) if bodies else None
    return Row(f"Wi-Fi receiver, {job}", "real time", len(samples) / seconds, rate, lost, unit="S")


def measure() -> Iterator[Row]:
    yield _row("one antenna, full of 54 Mb/s", *fading_frames(400, 1500, 35, rate=54))
    yield _row("one antenna, noise", [], noise(1 << 22, 1, np.random.default_rng(0)))
    two_streams = fading_frames(400, 1500, 30, mcs=12)
    yield _row("two antennas, full of MCS 12", *two_streams)
    yield _row("the same, two threads", *two_streams, threads=2)


def measure_details() -> Iterator[Row]:
    quiet = noise(1 << 22, 1, np.random.default_rng(0))
    yield _row("noise, 5 MHz off centre at 61.44 MS/s", [], quiet, 61.44e6, 5e6)
