# SPDX-License-Identifier: GPL-3.0-or-later
"""A block says once that its input is not what it takes, and is silent on good input."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fec, gr, mldecode

from support.flowgraph import run_block, run_to_end, wait_for

COUNT = 24 * 1024
RNG = np.random.default_rng(1)
BITS = RNG.integers(0, 2, COUNT)
NOISE = RNG.standard_normal(COUNT)
SOFT = 2.0 * BITS - 1 + 0.5 * NOISE
IDLE = 1 + 0.1 * NOISE
TIME = np.arange(COUNT)

DECODERS = {
    "viterbi": lambda: mldecode.viterbi_decoder("ccsds"),
    "punctured": lambda: mldecode.punctured_viterbi_decoder("dvb-s-3/4"),
    "block": lambda: mldecode.block_decoder(mldecode.block_code("golay-24-12"), stream=True),
    "fec": lambda: fec.extended_decoder(mldecode.fec_decoder("ccsds", 512), None),
    "fec-block": lambda: fec.extended_decoder(mldecode.fec_decoder("golay-24-12"), None),
}
ENCODERS = {
    "conv": lambda: mldecode.conv_encoder("ccsds"),
    "block": lambda: mldecode.block_encoder(mldecode.block_code("golay-24-12"), stream=True),
    "cck": mldecode.cck_modulator,
    "fec": lambda: fec.extended_encoder(mldecode.fec_encoder("ccsds", 512), None, "11"),
}
WRONG = {
    "hard": (BITS, "never negative"),
    "bytes": (np.clip(128 + 40 * SOFT, 0, 255).round(), "never negative"),
    "three-bit": (np.clip(3.5 + 2 * SOFT, 0, 7).round(), "never negative"),
    "probabilities": (1 / (1 + np.exp(-8 * SOFT)), "never negative"),
    "offset": (1e-6 * (SOFT + 1), "large offset"),
    "negative offset": (SOFT - 3, "large offset"),
    "late offset": (SOFT + (TIME > 9000), "large offset"),
}
GOOD = {
    "signal": SOFT,
    "noise": NOISE,
    "silence": 0 * NOISE,
    "not numbers": np.resize([np.nan, np.inf, -np.inf], COUNT),
    "small offset": SOFT + 0.2,
    "mostly ones": np.where(RNG.random(COUNT) < 0.8, 1, -1) + 0.3 * NOISE,
    "ones": np.ones(COUNT),
    "idle ones": IDLE,
    "idle zeros": -1 + 0.5 * NOISE,
    "saturated idle": np.minimum(IDLE, 1),
    "depunctured idle": IDLE * np.resize([1, 1, 0, 1, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0], COUNT),
    "fading idle": IDLE * (2 + np.sin(TIME / 40)),
    "idle bursts": IDLE * (TIME % 200 < 100),
}


def log_of(capfd, block, values, dtype=np.float32, **options):
    output = np.complex64 if isinstance(block, mldecode.cck_modulator) else np.uint8
    run_block(block, np.asarray(values, dtype), dtype=output, **options)
    return "".join(capfd.readouterr())


@pytest.mark.parametrize("decoder", DECODERS)
def test_each_decoder_warns_once_of_hard_bits_and_never_of_soft_ones(capfd, decoder):
    log = log_of(capfd, DECODERS[decoder](), BITS, chunk=100)
    assert log.count("the input") == log.count("never negative") == log.count("Add Const") == 1
    assert "the input" not in log_of(capfd, DECODERS[decoder](), SOFT)


@pytest.mark.parametrize("kind", WRONG)
def test_the_warning_names_the_fault(capfd, kind):
    values, fault = WRONG[kind]
    assert log_of(capfd, DECODERS["block"](), values).count(fault) == 1


@pytest.mark.parametrize("kind", GOOD)
def test_good_input_raises_no_alarm(capfd, kind):
    assert "the input" not in log_of(capfd, DECODERS["block"](), GOOD[kind])


def test_bytes_too_noisy_to_show_two_levels_are_found_in_the_end(capfd):
    flowgraph = gr.top_block()
    source = blocks.vector_source_f((128 + 20 * NOISE).tolist(), True)
    flowgraph.connect(source, blocks.head(4, 1_200_000), DECODERS["block"](), blocks.null_sink(1))
    run_to_end(flowgraph)
    assert "".join(capfd.readouterr()).count("never negative") == 1


@pytest.mark.parametrize("wrapped", [False, True])
def test_short_pdus_are_judged_together(capfd, wrapped):
    if wrapped:
        decoder, ports = fec.async_decoder(mldecode.fec_decoder("golay-24-12")), ("in", "out")
    else:
        decoder, ports = DECODERS["block"](), ("pdus", "pdus")
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.msg_connect(decoder, ports[1], store, "store")
    flowgraph.start()
    for words in BITS[:4800].reshape(100, 48):
        pdu = pmt.cons(pmt.make_dict(), pmt.init_f32vector(48, words.tolist()))
        decoder.to_basic_block()._post(pmt.intern(ports[0]), pdu)
    wait_for(lambda: store.num_messages() == 100)
    flowgraph.stop()
    flowgraph.wait()
    assert "".join(capfd.readouterr()).count("never negative") == 1


@pytest.mark.parametrize("encoder", ENCODERS)
def test_each_encoder_warns_once_of_packed_bytes(capfd, encoder):
    log = log_of(capfd, ENCODERS[encoder](), np.packbits(BITS), np.uint8, chunk=100)
    assert log.count("Unpack K Bits") == 1
    assert "the input" not in log_of(capfd, ENCODERS[encoder](), BITS[:2400], np.uint8)
