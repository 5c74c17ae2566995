# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet deframers beside gr-satellites'. The error rate is the share of frames lost."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from gnuradio import mldecode

from .. import satellites_peer
from ..bursts import peers_frames, simulated_bursts
from ..measure import MissingPeerError, Row, race
from ..passes import Pass, our_frames

ORDER = 16

# Each with its frames' size, and an Es/N0 at which most of them are searched.
_WEAK = {"ax25-g3ruh": (100, 6.5), "ax100-asm": (100, 3.5), "usp": (219, -2), "ao40": (256, -2)}


def _row(job: str, signal: Pass) -> Row:
    jobs = [partial(receive, signal.link, signal.soft) for receive in (our_frames, peers_frames)]
    speed, peer_speed = (signal.soft.size / seconds for seconds in race(*jobs, rounds=2))
    lost, peer_lost = (1 - signal.share(each()) if signal.sent else None for each in jobs)
    name = f"{signal.link.name} deframer, {job}"
    return Row(name, "gr-satellites", speed, peer_speed, lost, peer_lost, "symbol")


def _weak_signals() -> Iterator[tuple[str, int, float]]:
    if not satellites_peer.is_installed():
        raise MissingPeerError("gr-satellites is not installed")
    return ((name, size, esn0) for name, (size, esn0) in _WEAK.items())


def measure() -> Iterator[Row]:
    for name, size, esn0 in _weak_signals():
        for level in (12, esn0):
            yield _row(f"Es/N0 {level} dB", simulated_bursts(name, size, level, 300))


def measure_details() -> Iterator[Row]:
    noise = np.random.default_rng(0).standard_normal(1 << 20, np.float32)
    for name, size, esn0 in _weak_signals():
        yield _row("noise", Pass(mldecode.link(name), [], noise))
        yield _row(
            "every frame searched in vain",
            simulated_bursts(name, size, esn0 - (1 if esn0 < 0 else 2.5), 100),
        )
