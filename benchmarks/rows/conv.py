# SPDX-License-Identifier: GPL-3.0-or-later
"""The Viterbi decoder beside GNU Radio's."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import mldecode

from ..measure import Row, race
from ..stock import StockKernel, stock_chain
from ..streams import K7, Stream, bits_from_file, noisy_stream, run_file

ORDER = 1
BITS = 1 << 22
K15 = mldecode.conv_code(15, [46321, 51271], octal=True)


def beside_stock_kernel(job: str, stream: Stream, **options: Any) -> Row:
    def decode() -> mldecode.Decoded:
        return mldecode.decode(stream.code, stream.soft, **options)

    kernel = StockKernel(stream.soft.ravel())
    ours, theirs = race(decode, kernel, rounds=7)
    has_signal = stream.bits.size > 0
    decoded = decode().bits.ravel()
    return Row(
        job,
        "stock kernel",
        decoded.size / ours,
        kernel.bits.size / theirs,
        stream.error_rate(decoded) if has_signal else None,
        stream.error_rate(kernel.bits) if has_signal and stream.code == K7 else None,
    )


def in_flowgraphs(
    job: str,
    peer: str,
    stream: Stream,
    *makers: Callable[[], Any],
    chunk: int | None = None,
    rounds: int = 5,
) -> Row:
    """`makers` give our decoder and the peer's, which a file feeds `chunk` items at a time."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "soft.f32"
        stream.soft.tofile(path)
        errors = [stream.error_rate(bits_from_file(path, make())) for make in makers]
        ours, theirs = race(
            lambda: run_file(path, makers[0](), chunk=chunk),
            lambda: run_file(path, makers[1](), chunk=chunk),
            rounds=rounds,
        )
    count = stream.bits.size
    return Row(job, peer, count / ours, count / theirs, errors[0], errors[1])


def _beside_stock_chain(job: str, stream: Stream, chunk: int | None = None) -> Row:
    def make_decoder() -> mldecode.viterbi_decoder:
        decoder = mldecode.viterbi_decoder(K7)
        if chunk:
            # A file could run ahead and fill the buffer, which a live source cannot.
            decoder.set_max_noutput_items(chunk // 2)
        return decoder

    return in_flowgraphs(
        job, "fec.extended_decoder", stream, make_decoder, stock_chain, chunk=chunk
    )


def _soft_output(stream: Stream) -> Row:
    kernel = StockKernel(stream.soft)
    ours, theirs = race(lambda: mldecode.decode_soft(K7, stream.soft), kernel)
    hard_decisions = (mldecode.decode_soft(K7, stream.soft) > 0).view(np.uint8)
    speeds = hard_decisions.size / ours, kernel.bits.size / theirs
    errors = stream.error_rate(hard_decisions), stream.error_rate(kernel.bits)
    return Row("K=7 soft output, 3 dB", "stock kernel", *speeds, *errors)


def measure() -> Iterator[Row]:
    weak, long = noisy_stream(K7, 3, BITS), noisy_stream(K7, 3, 4 * BITS)
    yield beside_stock_kernel("K=7 with sync, 3 dB", weak, sync=True)
    yield beside_stock_kernel("K=7 with sync, 10 dB", noisy_stream(K7, 10, BITS), sync=True)
    yield _soft_output(weak)
    yield _beside_stock_chain("K=7 in a flowgraph, 3 dB", long)
    yield _beside_stock_chain("the same, 4,096 items at a time", long, chunk=4096)


def measure_details() -> Iterator[Row]:
    noise = np.random.default_rng(1).standard_normal(2 * BITS, np.float32)
    yield beside_stock_kernel("K=7, 3 dB", noisy_stream(K7, 3, BITS))
    yield beside_stock_kernel("K=7, 10 dB", noisy_stream(K7, 10, BITS))
    yield beside_stock_kernel("K=7, pure noise", Stream(K7, np.empty(0, np.uint8), noise))
    yield beside_stock_kernel("K=9, 3 dB", noisy_stream(mldecode.conv_code("is-95"), 3, BITS))
    yield beside_stock_kernel("K=15, rate 1/2, 7 dB", noisy_stream(K15, 7, BITS))
