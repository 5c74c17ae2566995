# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC codes that GNU Radio ships, beside its belief propagation. Error rates count words."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, fec, gr, mldecode
from gnuradio.mldecode._cli import noise_variance, send_bpsk
from numpy.typing import NDArray

from ..measure import MissingPeerError, Row, race

ORDER = 22
_WORDS = 500


def _run(source: Any, block: Any) -> NDArray[np.uint8]:
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(source, block, sink)
    flowgraph.run()
    return np.array(sink.data(), np.uint8).reshape(_WORDS, -1)


def _beside_gr_fec(file: str, ebn0: float) -> Row:
    path = Path(gr.prefix(), "share/gnuradio/fec/ldpc", file)
    if not path.exists():
        raise MissingPeerError(f"GNU Radio's matrix {path} is not installed")
    code = mldecode.read_code(path)
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (_WORDS, code.k), np.uint8)
    encoder = fec.encoder(fec.ldpc_encoder_make(str(path)), 1, 1)
    codewords = _run(blocks.vector_source_b(bits.ravel().tolist()), encoder)
    soft = send_bpsk(codewords, ebn0, code.rate, rng)
    samples = soft.ravel().tolist()
    # Its LLR is y / (2 sigma^2), so half the noise's deviation gives it the true one.
    sigma = np.sqrt(noise_variance(ebn0, code.rate)) / 2
    decoder = fec.decoder(fec.ldpc_decoder.make(str(path), sigma, 50), gr.sizeof_float, 1)
    theirs = []
    seconds, peer_seconds = race(
        lambda: mldecode.decode(code, soft),
        lambda: theirs.append(_run(blocks.vector_source_f(samples), decoder)),
        rounds=2,
    )
    decoded = mldecode.encode(code, mldecode.decode(code, soft).bits)
    return Row(
        f"LDPC({code.n},{code.k}), {ebn0:g} dB",
        "fec.ldpc_decoder",
        bits.size / seconds,
        bits.size / peer_seconds,
        error_rate=np.any(decoded != codewords, axis=1).mean(),
        peer_error_rate=np.any(theirs[0] != bits, axis=1).mean(),
    )


def measure() -> Iterator[Row]:
    yield _beside_gr_fec("n_0512_k_0130_gap_21.alist", 3)


def measure_details() -> Iterator[Row]:
    yield _beside_gr_fec("n_0512_k_0130_gap_21.alist", 2)
    yield _beside_gr_fec("n_0300_k_0152_gap_03.alist", 2)
