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
    target: float | None,
    rate: float = SAMPLE_RATE,
    offset: float = 0,
    threads: int = 1,
) -> Row:
    receive = partial(mldecode.wifi_receive, samples, rate, offset=offset, threads=threads)
    (seconds,) = race(receive, clock=time.process_time if threads == 1 else time.perf_counter)
    lost = 1 - share_received(bodies, receive()) if bodies else None
    return Row(
        f"Wi-Fi receiver, {job}", "real time", len(samples) / seconds, rate, target, lost, unit="S"
    )


def measure() -> Iterator[Row]:
    yield _row("one antenna, full of 54 Mb/s", *fading_frames(400, 1500, 35, rate=54), 1.5)
    quiet = noise(1 << 22, 1, np.random.default_rng(0))
    yield _row("one antenna, noise", [], quiet, 4)
    yield _row("the same, 5 MHz off centre at 61.44 MS/s", [], quiet, None, 61.44e6, 5e6)
    two_streams = fading_frames(400, 1500, 30, mcs=12)
    yield _row("two antennas, full of MCS 12", *two_streams, 0.5)
    yield _row("the same, two threads", *two_streams, 0.9, threads=2)
