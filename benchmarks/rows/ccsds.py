# SPDX-License-Identifier: GPL-3.0-or-later
"""The CCSDS deframer at depth 4. Error rates are shares of frames lost.

The peer's time is that of its Viterbi kernel alone, and its errors are those of a whole receiver.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..measure import Row, race
from ..passes import FOUR_WORDS, Pass, our_frames, simulated_pass, todays_frames
from ..stock import race_yardstick
from ..streams import as_int8

ORDER = 15


def _row(job: str, signal: Pass) -> Row:
    seconds, kernel_speed = race_yardstick(lambda: our_frames(signal.link, signal.soft))
    lost, peer_lost = (
        1 - signal.share(receive(signal.link, signal.soft)) if signal.sent else None
        for receive in (our_frames, todays_frames)
    )
    speed = signal.soft.size / 2 / seconds
    return Row(f"CCSDS deframer, {job}", "stock kernel", speed, kernel_speed, lost, peer_lost)


def _in_bytes(job: str, signal: Pass) -> Row:
    sides = as_int8(signal.soft), signal.soft
    jobs = [partial(our_frames, signal.link, soft) for soft in sides]
    speed, peer_speed = (signal.soft.size / 2 / seconds for seconds in race(*jobs))
    lost, peer_lost = (1 - signal.share(each()) if signal.sent else None for each in jobs)
    name = f"CCSDS deframer, int8, {job}"
    return Row(name, "the same in floats", speed, peer_speed, lost, peer_lost)


def measure() -> Iterator[Row]:
    yield _row("Es/N0 2 dB", simulated_pass(FOUR_WORDS, 2, 512))
    yield _row("Es/N0 -1.6 dB", simulated_pass(FOUR_WORDS, -1.6, 100))
    yield _row("every frame searched in vain", simulated_pass(FOUR_WORDS, -2.5, 48))


def measure_details() -> Iterator[Row]:
    noise = Pass(FOUR_WORDS, [], np.random.default_rng(0).standard_normal(1 << 23, np.float32))
    yield _row("noise", noise)
    yield _in_bytes("Es/N0 2 dB", simulated_pass(FOUR_WORDS, 2, 512))
    yield _in_bytes("noise", noise)
