# SPDX-License-Identifier: GPL-3.0-or-later
"""The CCK demodulator beside a scalar FHT, and the 802.11b receiver beside real time."""

from collections.abc import Iterator

import numpy as np
from gnuradio import mldecode

from ...wifi_traffic import busy_channel, noise, noisy_chips
from ..measure import Row, race
from ..scalar_fht import ScalarFht

ORDER = 40

SAMPLE_RATE = 20e6
# Data at 11 and 5.5 Mb/s with their acknowledgements, and a beacon.
EXCHANGES = [(1024, 11.0, "short"), (14, 2, "short"), (1500, 11, "long"), (14, 2, "long")] * 2
EXCHANGES += [(512, 5.5, "long"), (14, 2, "long"), (120, 1, "long")]


def _demodulator(snr: float) -> Row:
    bits, chips = noisy_chips(1 << 19, snr, np.random.default_rng(1))
    peer = ScalarFht(chips)
    seconds, peer_seconds = race(lambda: mldecode.cck_demodulate(chips), peer)
    return Row(
        f"CCK at 11 Mb/s, {snr:g} dB",
        "a plain scalar FHT",
        bits.size / seconds,
        bits.size / peer_seconds,
        float(np.mean(mldecode.cck_demodulate(chips).bits != bits)),
        float(np.mean(peer.bits != bits)),
    )


def _receiver(job: str, frames: list[tuple[int, float, str]]) -> Row:
    """The error rate is the share of frames lost, at 15 dB per chip."""
    rng = np.random.default_rng(2)
    bodies, samples = (
        busy_channel(frames, SAMPLE_RATE, 15, rng) if frames else ([], noise(1 << 22, 1, rng))
    )
    (seconds,) = race(lambda: mldecode.ieee80211b_receive(samples, SAMPLE_RATE))
    received = {frame.psdu[:-4] for frame in mldecode.ieee80211b_receive(samples, SAMPLE_RATE)}
    lost = sum(body not in received for body in bodies) / len(bodies) if bodies else None
    job = f"802.11b receiver, {job}, 20 MS/s"
    return Row(job, "real time", samples.size / seconds, SAMPLE_RATE, lost, unit="S")


def measure() -> Iterator[Row]:
    yield _demodulator(4)
    yield _receiver("busy channel", EXCHANGES * 24)


def measure_details() -> Iterator[Row]:
    yield _demodulator(10)
    yield _receiver("shortest frames only", [(14, 11, "short")] * 1000)
    yield _receiver("noise", [])
