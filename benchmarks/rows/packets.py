# SPDX-License-Identifier: GPL-3.0-or-later
"""What a CRC's list costs, and soft output from bytes."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray

from ..measure import Row, race
from ..streams import K7, add_noise, as_int8, noisy_stream

ORDER = 2
BITS = 1 << 21
CRC = mldecode.crc_code("crc-16-ccitt")


def _beside_no_crc(job: str, soft: NDArray[np.float32], frames: NDArray[np.uint8] | None) -> Row:
    def with_crc() -> NDArray[np.uint8]:
        return mldecode.decode(K7, soft, mode="terminated", crc=CRC, list_size=64).bits

    def without() -> NDArray[np.uint8]:
        return mldecode.decode(K7, soft, mode="terminated").bits

    def lost(bits: NDArray[np.uint8]) -> float | None:
        return None if frames is None else float(np.mean((bits != frames).any(axis=1)))

    ours, plain = race(with_crc, without)
    errors = lost(with_crc()), lost(without())
    return Row(job, "no CRC", BITS / ours, BITS / plain, *errors)


def _soft_output_of_bytes() -> Row:
    stream = noisy_stream(K7, 3, 2 * BITS)
    sides = as_int8(stream.soft), stream.soft
    jobs = [partial(mldecode.decode_soft, K7, soft) for soft in sides]
    speed, peer_speed = (stream.bits.size / seconds for seconds in race(*jobs))
    errors, peer_errors = (stream.error_rate((job() > 0).view(np.uint8)) for job in jobs)
    name = "K=7, 3 dB, soft output, int8"
    return Row(name, "the same in floats", speed, peer_speed, errors, peer_errors)


def measure_details() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    for count in (256, 1024):
        frames = CRC.append(rng.integers(0, 2, (BITS // count, count - CRC.width), np.uint8))
        soft = add_noise(mldecode.encode(K7, frames, "terminated"), 4, K7.rate)
        noise = rng.standard_normal(soft.shape, np.float32)
        job = f"K=7, {count:,}-bit frames, a list of 64"
        yield _beside_no_crc(f"{job}, 4 dB", soft, frames)
        yield _beside_no_crc(f"{job}, noise", noise, None)
    yield _soft_output_of_bytes()
