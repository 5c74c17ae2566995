# SPDX-License-Identifier: GPL-3.0-or-later
"""The MIMO detector: hard decisions beside IT++'s sphere decoder, and soft output for OFDM."""

import ctypes
from collections.abc import Iterator
from functools import partial

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import transmit_at_random

from ..measure import Row, load_peer, race
from ..stock import race_yardstick

ORDER = 30
# IT++ starts at this many times the noise's root-mean-square length, and grows by this factor.
# These are the values with which it is fastest.
_RADIUS, _GROWTH = 1.4, 1.3
_SUBCARRIERS = 52


def _row(antennas: int, side: int, snr: float, count: int) -> Row:
    name = f"{side**2}qam"
    link = transmit_at_random(antennas, antennas, name, snr, count, np.random.default_rng(0))
    peer = load_peer("itpp_sphere").detect
    their_points = np.zeros((count, antennas), np.complex64)
    radius = _RADIUS * (antennas * link.noise_variance) ** 0.5

    def ours() -> mldecode.Detected:
        return mldecode.detect(link.channels, link.received, name)

    def theirs() -> None:
        arrays = link.channels.ctypes, link.received.ctypes, their_points.ctypes
        sphere = ctypes.c_double(radius), ctypes.c_double(_GROWTH)
        peer(*arrays, ctypes.c_size_t(count), antennas, side, *sphere)

    seconds, peer_seconds = race(ours, theirs, rounds=3)
    symbols = ours().symbols
    their_symbols = abs(their_points[..., None] - mldecode.constellation_points(name)).argmin(2)
    differing = np.count_nonzero((symbols != their_symbols).any(1))
    return Row(
        f"{antennas}x{antennas} {side**2}-QAM, {snr} dB",
        f"IT++ ({differing} vectors differ)" if differing else "IT++ (same decisions)",
        count / seconds,
        count / peer_seconds,
        float((symbols != link.symbols).any(1).mean()),
        float((their_symbols != link.symbols).any(1).mean()),
        "vector",
    )


def _soft_rows(antennas: int, name: str, snr: float, symbols: int) -> Iterator[Row]:
    """A channel for each subcarrier, given once for all symbols and then again for each vector."""
    rng = np.random.default_rng(0)
    link = transmit_at_random(antennas, antennas, name, snr, _SUBCARRIERS, rng)
    points = mldecode.constellation_points(name)
    shape = symbols, _SUBCARRIERS, antennas
    noise = rng.normal(0, (link.noise_variance / 2) ** 0.5, (*shape, 2)) @ [1, 1j]
    received = np.einsum("crt,sct->scr", link.channels, rng.choice(points, shape)) + noise
    received = received.astype(np.complex64, order="C")
    label = name.upper().replace("QAM", "-QAM")
    for layout, channels in [
        (f"{_SUBCARRIERS} subcarriers", link.channels),
        ("a channel each vector", np.tile(link.channels, (symbols, 1, 1, 1))),
    ]:
        seconds, yardstick = race_yardstick(
            partial(mldecode.detect_soft, channels, received, name, link.noise_variance, clip=12)
        )
        yield Row(
            f"soft {antennas}x{antennas} {label}, {snr} dB, {layout}",
            "stock kernel",
            symbols * _SUBCARRIERS / seconds,
            yardstick,
            unit="vector",
        )


def measure() -> Iterator[Row]:
    yield _row(4, 4, 20, 40_000)
    yield _row(8, 8, 26, 10_000)
    yield next(_soft_rows(2, "16qam", 20, 20_000))


def measure_details() -> Iterator[Row]:
    yield from _soft_rows(2, "qpsk", 10, 20_000)
    yield from _soft_rows(2, "64qam", 26, 10_000)
    yield from _soft_rows(4, "16qam", 20, 1000)
