# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon beside libfec, which gets hard decisions as bytes. Error rates count words."""

from collections.abc import Iterator

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import send_bpsk

from ..measure import Row, load_peer, race

ORDER = 23


def _beside_libfec(n: int, esn0: float, count: int) -> Row:
    code, rng = mldecode.reed_solomon_code(n, n - 32), np.random.default_rng(0)
    bits = rng.integers(0, 2, (count, 8 * code.k), np.uint8)
    soft = send_bpsk(mldecode.encode(code, bits), esn0, 1, rng)
    hard, decode = np.packbits(soft > 0, axis=1), load_peer("libfec_reed_solomon").decode
    words = hard.copy()

    def run_libfec() -> None:
        words[:] = hard
        decode(words.ctypes, count, n)

    ours, theirs = race(lambda: mldecode.decode(code, soft), run_libfec)
    our_errors, their_errors = (
        float((decoded != bits).any(axis=1).mean())
        for decoded in (mldecode.decode(code, soft).bits, np.unpackbits(words[:, : code.k], axis=1))
    )
    job = f"RS({n},{code.k}), Es/N0 {esn0:g} dB"
    return Row(job, "libfec", bits.size / ours, bits.size / theirs, our_errors, their_errors)


def measure() -> Iterator[Row]:
    yield _beside_libfec(255, 6, 2000)
    yield _beside_libfec(132, 3.5, 2000)


def measure_details() -> Iterator[Row]:
    yield _beside_libfec(255, 10, 2000)
