# SPDX-License-Identifier: GPL-3.0-or-later
"""Block codes beside the stock Viterbi kernel, in information bits. Error rates count words."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import send_bpsk

from ..block_words import noisy_words, word_error_rate
from ..measure import Row, race
from ..stock import race_yardstick

ORDER = 20


def _beside_stock(job: str, name: str, ebn0: float, count: int) -> Row:
    code = mldecode.block_code(name)
    bits, soft = noisy_words(code, ebn0, count)
    errors = word_error_rate(mldecode.decode(code, soft), bits)
    seconds, yardstick = race_yardstick(lambda: mldecode.decode(code, soft))
    return Row(job, "stock kernel", bits.size / seconds, yardstick, errors)


def _list_beside_no_crc(ebn0: float, count: int) -> Row:
    code, crc = mldecode.block_code("ebch-128-64"), mldecode.crc_code("crc-16-ccitt")
    rng = np.random.default_rng(1)
    frames = crc.append(rng.integers(0, 2, (count, code.k - crc.width), np.uint8))
    soft = send_bpsk(mldecode.encode(code, frames), ebn0, code.rate, rng)
    plain = partial(mldecode.decode, code, soft)
    jobs = partial(plain, crc=crc, list_size=32), plain
    speed, peer_speed = (frames.size / seconds for seconds in race(*jobs))
    errors, peer_errors = (word_error_rate(job(), frames) for job in jobs)
    name = f"eBCH(128,64), a list of 32, {ebn0:g} dB"
    return Row(name, "no CRC", speed, peer_speed, errors, peer_errors)


def measure() -> Iterator[Row]:
    yield _beside_stock("Golay(24,12), 3 dB, exact", "golay-24-12", 3, 300_000)
    yield _beside_stock("eBCH(128,64), 4 dB", "ebch-128-64", 4, 30_000)


def measure_details() -> Iterator[Row]:
    yield _beside_stock("eBCH(128,64), 2 dB", "ebch-128-64", 2, 10_000)
    yield _list_beside_no_crc(4, 30_000)
    yield _list_beside_no_crc(1, 2000)
