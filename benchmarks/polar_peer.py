# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's polar encoder and list decoder, on arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio import blocks, fec, gr
from numpy.typing import NDArray


def _run(*chain: Any) -> None:
    graph = gr.top_block()
    graph.connect(*chain)
    graph.run()


def encode(bits: NDArray[np.uint8], frozen: Sequence[int]) -> NDArray[np.uint8]:
    count, k = bits.shape
    definition = fec.polar_encoder.make(k + len(frozen), k, frozen, [0] * len(frozen))
    sink = blocks.vector_sink_b()
    _run(blocks.vector_source_b(bits.ravel().tolist()), fec.encoder(definition, 1, 1), sink)
    return np.array(sink.data(), np.uint8).reshape(count, -1)


class ListDecoder:
    """With a list of 8. Calling it decodes; the conversions from and to arrays are done apart."""

    def __init__(self, soft: NDArray[np.float32], frozen: Sequence[int]) -> None:
        self._count, n = soft.shape
        self._definition = fec.polar_decoder_sc_list.make(
            8, n, n - len(frozen), frozen, [0] * len(frozen)
        )
        self._source, self._sink = (
            blocks.vector_source_f(soft.ravel().tolist()),
            blocks.vector_sink_b(),
        )

    def __call__(self) -> None:
        self._source.rewind()
        self._sink.reset()
        _run(self._source, fec.decoder(self._definition, gr.sizeof_float, 1), self._sink)

    def bits(self) -> NDArray[np.uint8]:
        return np.array(self._sink.data(), np.uint8).reshape(self._count, -1)


def frozen_of(generator: NDArray[np.uint8]) -> list[int]:
    """Of a polar code in the natural order, where row i ends in column i."""
    n = generator.shape[1]
    return sorted(set(range(n)) - set((n - 1 - generator[:, ::-1].argmax(axis=1)).tolist()))
