# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams as receivers have them, beside the plain stream of the same length."""

from collections.abc import Callable, Iterator

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray

from ..measure import Row, race
from ..streams import K7, Stream, as_int8, noisy_stream
from .conv import BITS

ORDER = 2
# Whole periods of every puncturing pattern here.
_COUNT = BITS // 21 * 21


def _beside(job: str, peer: str, *sides: tuple[Stream, Callable[[], mldecode.Decoded]]) -> Row:
    seconds = race(*(decode for _, decode in sides), rounds=7)
    speeds, errors = [], []
    for (stream, decode), taken in zip(sides, seconds, strict=True):
        bits = decode().bits
        speeds.append(bits.size / taken)
        # After a turn of the phase, the bits may be inverted.
        wrong = stream.error_rate(bits[: stream.bits.size]) if stream.bits.size else None
        errors.append(wrong and min(wrong, 1 - wrong))
    return Row(job, peer, speeds[0], speeds[1], errors[0], errors[1])


def _plain(stream: Stream) -> tuple[Stream, Callable[[], mldecode.Decoded]]:
    return stream, lambda: mldecode.decode(stream.code, stream.soft)


def _with_sync(job: str, stream: Stream, sync: bool | str = True) -> Row:
    shifted: NDArray[np.float32] = np.append(np.float32(0.1), stream.soft)
    if sync == "qpsk":
        shifted = (stream.soft.view(np.complex64) * np.complex64(1j)).view(np.float32)
    synced = stream, lambda: mldecode.decode(stream.code, shifted, sync=sync)
    return _beside(job, "the same without sync", synced, _plain(stream))


def _in_bytes(job: str, stream: Stream) -> Row:
    soft = as_int8(stream.soft)
    in_bytes = stream, lambda: mldecode.decode(stream.code, soft)
    return _beside(job, "the same in floats", in_bytes, _plain(stream))


def _noise(code: mldecode.conv_code) -> Stream:
    soft = np.random.default_rng(1).standard_normal(round(_COUNT / code.rate), np.float32)
    return Stream(code, np.empty(0, np.uint8), soft)


def measure_details() -> Iterator[Row]:
    weak, clean = noisy_stream(K7, 3, _COUNT), noisy_stream(K7, 10, _COUNT)
    three_quarters = noisy_stream(mldecode.conv_code("dvb-s-3/4"), 4.5, _COUNT)
    seven_eighths = noisy_stream(mldecode.conv_code("dvb-s-7/8"), 5.5, _COUNT)
    yield _with_sync("sync, rate 1/2, 3 dB", weak)
    yield _with_sync("sync, rate 1/2, 10 dB", clean)
    yield _with_sync("sync, rate 1/2, QPSK, 3 dB", weak, "qpsk")
    yield _with_sync("sync, rate 1/2, noise", _noise(K7))
    yield _with_sync("sync, rate 3/4, 4.5 dB", three_quarters)
    yield _with_sync("sync, rate 7/8, 5.5 dB", seven_eighths)
    yield _with_sync("sync, rate 7/8, noise", _noise(seven_eighths.code))
    yield _in_bytes("int8, 3 dB", weak)
    yield _in_bytes("int8, 10 dB", clean)
    for job, stream in [
        ("K=7, 7 dB", noisy_stream(K7, 7, _COUNT)),
        ("rate 3/4, 4.5 dB", three_quarters),
        ("rate 7/8, 5.5 dB", seven_eighths),
    ]:
        yield _beside(job, "rate 1/2 at 3 dB", _plain(stream), _plain(weak))
