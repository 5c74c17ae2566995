# SPDX-License-Identifier: GPL-3.0-or-later
"""The Viterbi decoder on each instruction set, with sync, in gr-fec, and beside other peers."""

import ctypes
from collections.abc import Iterator
from typing import Any

import numpy as np
from gnuradio import digital, fec, mldecode, trellis
from gnuradio.mldecode._cli import set_instruction_set

from ..measure import Row, load_peer, race
from ..stock import FRAME_BITS, as_offset_bytes, stock_chain
from ..streams import K7, Stream, add_noise, noisy_stream
from .conv import BITS, beside_stock_kernel, in_flowgraphs

ORDER = 10


def _instruction_set_rows(stream: Stream) -> Iterator[Row]:
    chosen = mldecode.instruction_set()
    short = noisy_stream(K7, 3, BITS // 16)
    try:
        for name in mldecode.instruction_sets():
            set_instruction_set(name)
            yield beside_stock_kernel(f"K=7, 3 dB, {name}", short if name == "scalar" else stream)
    finally:
        set_instruction_set(chosen)


def _beside_libfec(stream: Stream) -> Row:
    count = stream.bits.size
    decode, symbols = load_peer("libfec_viterbi").decode, as_offset_bytes(stream.soft)
    packed = np.zeros(count // 8, np.uint8)
    ours, theirs = race(
        lambda: mldecode.decode(K7, stream.soft),
        lambda: decode(symbols.ctypes, packed.ctypes, ctypes.c_int(count)),
        rounds=3,
    )
    our_errors = stream.error_rate(mldecode.decode(K7, stream.soft).bits)
    their_errors = stream.error_rate(np.unpackbits(packed))
    return Row("K=7, 3 dB", "libfec", count / ours, count / theirs, our_errors, their_errors)


def _trellis_decoder() -> Any:
    machine = trellis.fsm(1, 2, [0o171, 0o133])
    points = [-1, -1, -1, 1, 1, -1, 1, 1]
    return trellis.viterbi_combined_fb(machine, 16384, -1, -1, 2, points, digital.TRELLIS_EUCLIDEAN)


def _as_definition(mode: Any, name: str) -> Iterator[Row]:
    bits = np.random.default_rng(0).integers(0, 2, 2 * BITS, np.uint8)
    words = bits if name == "streaming" else bits.reshape(-1, FRAME_BITS)
    stream = Stream(K7, bits, add_noise(mldecode.encode(K7, words, name).ravel(), 3, K7.rate))
    yield in_flowgraphs(
        f"K=7, 3 dB, fec_decoder, {name}",
        "cc_decoder in the same wrapper",
        stream,
        lambda: fec.extended_decoder(mldecode.fec_decoder(K7, FRAME_BITS, mode), None),
        lambda: stock_chain(mode),
    )
    # This one keeps GNU Radio's small buffers.
    yield in_flowgraphs(
        f"K=7, 3 dB, fec_decoder, {name}, in a bare fec.decoder",
        "fec.extended_decoder",
        stream,
        lambda: fec.decoder(mldecode.fec_decoder(K7, FRAME_BITS, mode), 4, 1),
        lambda: stock_chain(mode),
    )


def measure_details() -> Iterator[Row]:
    weak = noisy_stream(K7, 3, BITS)
    yield from _instruction_set_rows(weak)
    yield in_flowgraphs(
        "K=7, 3 dB, sync, flowgraph",
        "one fec.extended_decoder",
        noisy_stream(K7, 3, 2 * BITS),
        lambda: mldecode.viterbi_decoder(K7, sync=True),
        stock_chain,
    )
    yield from _as_definition(fec.CC_STREAMING, "streaming")
    yield from _as_definition(fec.CC_TERMINATED, "terminated")
    short = noisy_stream(K7, 3, BITS // 4)
    yield in_flowgraphs(
        "K=7, 3 dB, flowgraph",
        "gr-trellis",
        short,
        lambda: mldecode.viterbi_decoder(K7),
        _trellis_decoder,
        rounds=2,
    )
    yield _beside_libfec(short)
