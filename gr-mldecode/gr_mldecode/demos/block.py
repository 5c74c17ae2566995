# SPDX-License-Identifier: GPL-3.0-or-later
"""Encodes, adds noise and decodes, in a flowgraph."""

import numpy as np
from gnuradio import analog, blocks, digital, gr, mldecode
from gnuradio.mldecode._cli import noise_variance

ORDER = 2
_WORDS = 2000
TITLE = f"Block decoder: {_WORDS:,} words of the (128,64) extended BCH code"
COLUMNS = {
    "ebn0": ("Eb/N0", "{:g} dB"),
    "channel_error_rate": ("channel errors", "{:.1%}"),
    "word_errors": ("wrong words", "{}"),
    "certified_share": ("proven most likely", "{:.1%}"),
    "work_per_word": ("candidates per word", "{:,.0f}"),
}


def _row(ebn0: float) -> list[float]:
    code = mldecode.block_code("ebch-128-64")
    bits = np.random.default_rng(0).integers(0, 2, (_WORDS, code.k), np.uint8)
    sigma = noise_variance(ebn0, code.rate) ** 0.5
    channel = blocks.add_ff()
    decoder = mldecode.block_decoder(code)
    sink = blocks.vector_sink_b(code.k)
    flowgraph = gr.top_block()
    flowgraph.connect(
        blocks.vector_source_b(bits.ravel().tolist(), False, code.k),
        mldecode.block_encoder(code),
        blocks.vector_to_stream(gr.sizeof_char, code.n),
        digital.chunks_to_symbols_bf([-1, 1]),
        channel,
        blocks.stream_to_vector(gr.sizeof_float, code.n),
        decoder,
        sink,
    )
    flowgraph.connect(analog.noise_source_f(analog.GR_GAUSSIAN, sigma, 1), (channel, 1))
    flowgraph.run()

    wrong = np.any(np.reshape(sink.data(), bits.shape) != bits, axis=1)
    stats = decoder.stats()
    return [
        ebn0,
        stats["channel_error_rate"],
        int(wrong.sum()),
        1 - stats["uncertified"] / _WORDS,
        stats["work_per_item"],
    ]


def run() -> list[list[float]]:
    return [_row(ebn0) for ebn0 in (2, 4, 6)]
