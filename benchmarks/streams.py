# SPDX-License-Identifier: GPL-3.0-or-later
"""Coded streams on a noisy channel, and flowgraphs that decode them from a file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr, mldecode
from gnuradio.mldecode._cli import send_bpsk
from numpy.typing import NDArray

K7 = mldecode.conv_code("ccsds-uninverted")


@dataclass(frozen=True)
class Stream:
    code: mldecode.conv_code
    bits: NDArray[np.uint8]
    soft: NDArray[np.float32]

    def error_rate(self, decoded: NDArray[np.uint8]) -> float:
        """Over as many bits as the decoder gave."""
        return float(np.mean(decoded != self.bits[: decoded.size]))


def add_noise(code_bits: NDArray[np.uint8], ebn0: float, rate: float) -> NDArray[np.float32]:
    return send_bpsk(code_bits, ebn0, rate, np.random.default_rng(1))


def noisy_stream(code: mldecode.conv_code, ebn0: float, count: int) -> Stream:
    bits = np.random.default_rng(0).integers(0, 2, count, np.uint8)
    return Stream(code, bits, add_noise(mldecode.encode(code, bits), ebn0, code.rate))


def as_int8(soft: NDArray[np.float32]) -> NDArray[np.int8]:
    """As a demodulator gives them: the signal at a quarter of full scale."""
    quantised: NDArray[np.int8] = np.clip(np.rint(32 * soft), -127, 127).astype(np.int8)
    return quantised


def run_file(path: Path, decoder: Any, sink: Any = None, chunk: int | None = None) -> None:
    flowgraph = gr.top_block()
    source = blocks.file_source(gr.sizeof_float, str(path))
    if chunk:
        source.set_max_noutput_items(chunk)
    flowgraph.connect(source, decoder, sink or blocks.null_sink(1))
    flowgraph.run()


def bits_from_file(path: Path, decoder: Any) -> NDArray[np.uint8]:
    sink = blocks.file_sink(1, str(path.with_suffix(".bits")))
    run_file(path, decoder, sink)
    sink.close()
    return np.fromfile(path.with_suffix(".bits"), np.uint8)
