# SPDX-License-Identifier: GPL-3.0-or-later
"""A coded 2x2 link with an estimated channel, as in examples/mimo_coded_link.grc."""

import numpy as np
from gnuradio import blocks, digital, gr, mldecode

ORDER = 4
TITLE = "MIMO sphere detector: 2x2, 16-QAM, K=7 code, fading estimated from pilots"
COLUMNS = {
    "snr": ("SNR", "{:g} dB"),
    "ber": ("bit error rate", "{:.1e}"),
    "mmse_ber": ("with MMSE", "{:.1e}"),
    "zf_ber": ("with zero forcing", "{:.1e}"),
    "work_per_vector": ("nodes per vector", "{:.0f}"),
}

_PILOTS, _DATA = 8, 32
_FRAME_BITS = _DATA * 2 * 4
_DEPTH = 16
# Neighbouring code bits go to different frames, which fade independently.
_INTERLEAVING = np.arange(_DEPTH * _FRAME_BITS).reshape(-1, _DEPTH).T.ravel().tolist()


def run_link(algorithm: str, snr: float, words: int) -> tuple[float, float]:
    """The bit error rate and the nodes per vector, over so many interleaver blocks."""
    code = mldecode.conv_code("ccsds")
    noise_variance = 2 / 10 ** (snr / 10)
    bits = np.random.default_rng(0).integers(2, size=words * len(_INTERLEAVING) // 2)
    # The estimator's tags replace this noise variance.
    detector = mldecode.sphere_detector(
        2, 2, "16qam", algorithm=algorithm, soft=True, noise_variance=1, clip=12
    )
    sink = blocks.vector_sink_b()
    flowgraph = gr.top_block()
    flowgraph.connect(
        blocks.vector_source_b(bits.tolist()),
        mldecode.conv_encoder(code),
        blocks.blockinterleaver_bb(_INTERLEAVING, True, False),
        blocks.repack_bits_bb(1, 4, "", False, gr.GR_MSB_FIRST),
        digital.chunks_to_symbols_bc(mldecode.constellation_points("16qam")),
        blocks.stream_to_vector(gr.sizeof_gr_complex, 2),
        mldecode.mimo_pilot_inserter(2, _DATA, pilots=_PILOTS),
        mldecode.mimo_fading_channel(2, 2, noise_variance, coherence=_PILOTS + _DATA),
        mldecode.mimo_channel_estimator(2, 2, _DATA, pilots=_PILOTS),
        detector,
        blocks.vector_to_stream(gr.sizeof_float, 2 * 4),
        blocks.blockinterleaver_ff(_INTERLEAVING, False, False),
        mldecode.viterbi_decoder(code),
        sink,
    )
    flowgraph.run()
    return float(np.mean(np.array(sink.data()) != bits)), detector.stats()["work_per_item"]


def _row(snr: float) -> list[float]:
    errors, nodes = run_link("auto", snr, 200)
    return [snr, errors, *(run_link(linear, snr, 200)[0] for linear in ("mmse", "zf")), nodes]


def run() -> list[list[float]]:
    return [_row(snr) for snr in (14, 16)]
