# SPDX-License-Identifier: GPL-3.0-or-later
"""The demodulator on 48 kHz audio, beside gr-satellites' and beside real time."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from gnuradio import blocks, gr, mldecode
from numpy.typing import NDArray

from .. import satellites_peer
from ..measure import MissingPeerError, Row, race

ORDER = 17
RATE, SECONDS = 48000, 30
SIGNALS = (
    ("fsk", 9600, "ax25-g3ruh"),
    ("afsk", 1200, "ax25"),
    ("bpsk", 9600, "by70-1"),
    ("bpsk", 1200, "ax25-g3ruh"),
)


def _audio(modulation: str, baud: int) -> NDArray[np.float32]:
    """Random bits in rectangular pulses, at an Es/N0 of 10 dB."""
    rng, period = np.random.default_rng(0), RATE // baud
    levels = np.repeat(rng.choice([-1.0, 1.0], SECONDS * baud), period)
    if modulation == "afsk":
        levels = np.sqrt(2) * np.cos(2 * np.pi * np.cumsum(1700 + 500 * levels) / RATE)
    elif modulation == "bpsk":
        levels *= np.sqrt(2) * np.cos(2 * np.pi * 1.25 * baud / RATE * np.arange(levels.size))
    noisy = levels + rng.standard_normal(levels.size) * np.sqrt(period / 20)
    return np.asarray(noisy, np.float32)


def _demodulate(samples: NDArray[np.float32], modulation: str, baud: int) -> NDArray[np.float32]:
    """From an array to an array, by the same way as the peer."""
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    source = blocks.vector_source_f(samples.tolist())
    graph.connect(source, mldecode.demodulator(modulation, baud, RATE), sink)
    graph.run()
    graph.disconnect_all()
    return np.array(sink.data(), np.float32)


def _speed_row(job: str, peer: str, seconds: float, peer_seconds: float) -> Row:
    return Row(job, peer, RATE * SECONDS / seconds, RATE * SECONDS / peer_seconds, unit="S")


def measure() -> Iterator[Row]:
    for modulation, baud, link in SIGNALS[:3]:
        receive = partial(mldecode.receive, link, _audio(modulation, baud), RATE, modulation, baud)
        [seconds] = race(receive, rounds=3)
        job = f"48 kHz audio to frames, {modulation.upper()} at {baud:,} baud"
        yield _speed_row(job, "real time", seconds, SECONDS)


def measure_details() -> Iterator[Row]:
    if not satellites_peer.is_installed():
        raise MissingPeerError("gr-satellites is not installed")
    for modulation, baud, _ in SIGNALS:
        samples, signal = _audio(modulation, baud), {"modulation": modulation, "baud": baud}
        ours, theirs = race(
            partial(_demodulate, samples, modulation, baud),
            partial(satellites_peer.demodulate, samples, RATE, signal),
            rounds=3,
        )
        yield _speed_row(f"demodulator, {modulation.upper()} {baud}", "gr-satellites", ours, theirs)
