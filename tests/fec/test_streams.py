# SPDX-License-Identifier: GPL-3.0-or-later
"""Our definitions inside fec.extended_encoder and fec.extended_decoder."""

import numpy as np
import pytest
from gnuradio import blocks, fec, gr, mldecode

from support.channel import bpsk
from support.fec import decode_stream, encode_stream
from support.flowgraph import make_tag, run_block, run_to_end

POLYS = [79, -109]
MODES = [fec.CC_STREAMING, fec.CC_TERMINATED, fec.CC_TRUNCATED, fec.CC_TAILBITING]


def random_bits(count):
    return np.random.default_rng(count).integers(0, 2, count, np.uint8)


def clean(code_bits):
    return 2 * code_bits.astype(np.float32) - 1


def stock_encoder(frame_size, mode, start_state=0, padding=False):
    return fec.cc_encoder_make(frame_size, 7, 2, POLYS, start_state, mode, padding)


def stock_decoder(frame_size, mode, start_state=0, padding=False):
    return fec.cc_decoder.make(frame_size, 7, 2, POLYS, start_state, -1, mode, padding)


@pytest.mark.parametrize("mode", MODES, ids=str)
@pytest.mark.parametrize(
    ("frame_size", "start_state", "padding", "puncpat"),
    [
        (80, 0, False, "11"),
        (2048, 37, True, "11"),
        (96, 5, False, "1101"),
        (600, 0, False, "110110"),
    ],
)
def test_each_side_can_be_swapped_for_the_stock_one(
    mode, frame_size, start_state, padding, puncpat
):
    shape = (frame_size, mode, start_state, padding)
    ours = {"frame_size": frame_size, "mode": mode, "start_state": start_state, "padding": padding}
    bits = random_bits(6 * frame_size)
    from_stock = encode_stream(stock_encoder(*shape), bits, puncpat)
    from_ours = encode_stream(mldecode.fec_encoder("ccsds", **ours), bits, puncpat)
    assert len(from_ours) == len(from_stock)
    if not (padding and mode == fec.CC_TERMINATED):
        assert np.array_equal(from_ours, from_stock)

    whole = len(bits) - (frame_size if mode == fec.CC_STREAMING else 0)
    by_ours = decode_stream(mldecode.fec_decoder("ccsds", **ours), clean(from_stock), puncpat)
    by_stock = decode_stream(stock_decoder(*shape), clean(from_ours), puncpat)
    assert np.array_equal(by_ours, bits[:whole])
    assert np.array_equal(by_stock, bits[:whole])


@pytest.mark.parametrize("mode", MODES, ids=str)
@pytest.mark.parametrize(
    ("frame_size", "puncpat", "ebn0"),
    [(80, "11", 2), (2048, "11", 2), (1050, "110110", 3), (1394, "11010101100110", 4)],
)
def test_noise_costs_no_more_bits_than_with_the_stock_decoder(mode, frame_size, puncpat, ebn0):
    bits = random_bits(150_000 // frame_size * frame_size)
    sent = encode_stream(stock_encoder(frame_size, mode), bits, puncpat)
    soft = bpsk(sent, ebn0, len(bits) / len(sent), np.random.default_rng(1))
    by_ours = decode_stream(mldecode.fec_decoder("ccsds", frame_size, mode), soft, puncpat)
    by_stock = decode_stream(stock_decoder(frame_size, mode), soft, puncpat)
    assert len(by_ours) >= len(by_stock) > 0.9 * len(bits)
    errors = [np.count_nonzero(found != bits[: len(found)]) for found in (by_ours, by_stock)]
    # Both lose whole bursts of bits, which makes equal decoders differ by about this much.
    assert 0 < errors[0] <= 1.1 * errors[1]


@pytest.mark.parametrize("gain", [1e-4, 1e4])
def test_the_gain_does_not_matter(gain):
    bits = random_bits(8192)
    soft = bpsk(
        encode_stream(stock_encoder(2048, MODES[1]), bits), 5, 0.5, np.random.default_rng(2)
    )
    decoder = mldecode.fec_decoder("ccsds", mode="terminated")
    assert np.array_equal(decode_stream(decoder, gain * soft), bits)


@pytest.mark.parametrize("frame_size", [8, 80, 1000])
def test_a_noisy_stream_decodes_alike_however_it_is_cut(frame_size):
    code = mldecode.conv_code("lte")
    soft = bpsk(mldecode.encode(code, random_bits(6000)), 0, code.rate, np.random.default_rng(3))
    whole = decode_stream(mldecode.fec_decoder(code, frame_size), soft)
    cut = decode_stream(mldecode.fec_decoder(code, frame_size), soft, chunk=7)
    # How much the block holds back of very short frames depends on its last call.
    common = min(len(whole), len(cut))
    assert common >= 6000 - max(frame_size, 24)
    assert np.array_equal(cut[:common], whole[:common])


@pytest.mark.parametrize("algorithm", ["auto", "full", "lazy", "sequential"])
@pytest.mark.parametrize("mode", ["streaming", "terminated", "truncated", "tailbiting"])
@pytest.mark.parametrize("name", ["dvb-s-3/4", "is-95", "k=11"])
def test_other_codes_and_algorithms_decode(name, mode, algorithm):
    code = mldecode.conv_code(11, [1245, 1969]) if name == "k=11" else mldecode.conv_code(name)
    frames = random_bits(1200).reshape(4, 300)
    shape = {"frame_size": 300, "mode": mode, "start_state": 3}
    sent = encode_stream(mldecode.fec_encoder(code, **shape), frames.ravel())
    words = frames.ravel() if mode == "streaming" else frames
    assert np.array_equal(sent, mldecode.encode(code, words, mode, start_state=3).ravel())
    soft = bpsk(sent, 9, code.rate, np.random.default_rng(4))
    found = decode_stream(mldecode.fec_decoder(code, algorithm=algorithm, **shape), soft)
    assert np.array_equal(found, frames.ravel()[: 900 if mode == "streaming" else None])


@pytest.mark.parametrize(("frame_size", "ebn0"), [(200, 4), (2100, 4), (7, 9)])
def test_a_long_codes_search_carries_on_from_frame_to_frame(frame_size, ebn0):
    code = mldecode.conv_code("wspr")
    bits = random_bits(8400)
    soft = bpsk(mldecode.encode(code, bits), ebn0, code.rate, np.random.default_rng(4))
    found = decode_stream(mldecode.fec_decoder(code, frame_size), soft)
    assert len(found) >= 6300
    assert np.array_equal(found, bits[: len(found)])


def test_a_long_code_is_joined_midway_under_the_wrappers_puncpat():
    bits = random_bits(6000)
    sent = encode_stream(mldecode.fec_encoder("wspr", 1000), bits, "1101")
    soft = bpsk(sent[1500:], 7, 2 / 3, np.random.default_rng(4))
    found = decode_stream(mldecode.fec_decoder("wspr", 1000), soft, "1101")
    assert np.array_equal(found[16:], bits[1016:5000])


@pytest.mark.parametrize("puncpat", ["11", "11111110"])
@pytest.mark.parametrize("frame_size", [None, 120])
def test_a_block_code_decodes_as_the_array_function_does(frame_size, puncpat):
    code = mldecode.block_code("golay-24-12")
    words = random_bits(2400).reshape(-1, 12)
    sent = encode_stream(mldecode.fec_encoder(code, frame_size), words.ravel(), puncpat)
    kept = np.resize([digit == "1" for digit in puncpat], 4800)
    assert np.array_equal(sent, (words @ code.generator % 2).ravel()[kept])

    # Values that bytes hold exactly.
    noisy = bpsk(sent, 1, 0.5, np.random.default_rng(5))
    soft = (np.round(np.clip(noisy, -2.5, 2.5) * 24) / 24).astype(np.float32)
    depunctured = np.zeros(4800)
    depunctured[kept] = np.round(soft * 24)
    found = decode_stream(mldecode.fec_decoder(code, frame_size), soft, puncpat).reshape(-1, 12)

    def fit(bits):
        return np.sum(clean(bits @ code.generator % 2) * depunctured.reshape(-1, 24), axis=1)

    assert np.array_equal(fit(found), fit(mldecode.decode(code, depunctured.reshape(-1, 24)).bits))


@pytest.mark.parametrize("puncpat", ["11", "1101"])
@pytest.mark.parametrize("threading", ["ordinary", "capillary"])
def test_parallel_lists_of_definitions_work(threading, puncpat):
    bits = random_bits(8 * 512)
    encoders = [mldecode.fec_encoder("ccsds", 512, "terminated") for _ in range(2)]
    decoders = [mldecode.fec_decoder("ccsds", 512, "terminated") for _ in range(2)]
    sent = encode_stream(encoders, bits, puncpat, threading)
    assert np.array_equal(decode_stream(decoders, clean(sent), puncpat, threading), bits)


@pytest.mark.parametrize("threading", [None, "ordinary", "capillary"])
def test_a_lone_definition_gets_large_buffers_whatever_the_threading(threading):
    source = blocks.vector_source_f(clean(random_bits(8192)).tolist())
    wrapper = fec.extended_decoder(mldecode.fec_decoder("ccsds"), threading)
    flowgraph = gr.top_block()
    flowgraph.connect(source, wrapper, blocks.null_sink(1))
    run_to_end(flowgraph)
    # GNU Radio sets this limit to the size of the buffer that it allocates.
    assert source.max_noutput_items() >= 16 * 4096


@pytest.mark.parametrize("chunk", [None, 777])
@pytest.mark.parametrize("frame_size", [80, 2048, 40_000])
@pytest.mark.parametrize("mode", MODES, ids=str)
def test_the_wrapper_gives_the_items_and_tags_of_a_bare_stock_block(mode, frame_size, chunk):
    sent = encode_stream(stock_encoder(frame_size, mode), random_bits(5 * frame_size))
    soft = bpsk(sent, 1, 0.5, np.random.default_rng(4))
    tags = [make_tag(at, "mark", at) for at in (0, 101, 4 * frame_size + 2)]
    definitions = [mldecode.fec_decoder("ccsds", frame_size, mode) for _ in range(2)]
    both = fec.extended_decoder(definitions[0], None), fec.decoder(definitions[1], 4, 1)
    wrapped, bare = (run_block(block, soft, chunk=chunk, tags=tags) for block in both)
    assert len(bare.items) >= 4 * frame_size
    assert np.array_equal(wrapped.items, bare.items)
    # A frame's tag is named after its definition.
    wrapped_tags, bare_tags = (
        sorted((at, key.rstrip("0123456789"), value) for at, key, value in output.tags)
        for output in (wrapped, bare)
    )
    assert len(bare_tags) >= 6
    assert wrapped_tags == bare_tags


@pytest.mark.parametrize("mode", MODES, ids=str)
@pytest.mark.parametrize("name", ["ccsds", "gsm", "is-95", "802.11a-3/4"])
@pytest.mark.parametrize("frame_size", [258, 501, 2283, 2301, 4803])
def test_frames_that_are_cut_into_windows_lose_no_more_than_whole_ones(name, mode, frame_size):
    code, mode = mldecode.conv_code(name), str(mode).split("_")[-1].lower()
    bits = random_bits(60_000 // frame_size * frame_size)
    words = bits if mode == "streaming" else bits.reshape(-1, frame_size)
    soft = bpsk(
        mldecode.encode(code, words, mode), 4 * code.rate, code.rate, np.random.default_rng(5)
    )
    found = decode_stream(mldecode.fec_decoder(code, frame_size, mode), soft.ravel())
    best = mldecode.decode(code, soft, mode="truncated" if mode == "streaming" else mode).bits
    ours, least = (
        np.count_nonzero(each.ravel()[: len(found)] != bits[: len(found)]) for each in (found, best)
    )
    assert len(found) >= len(bits) - frame_size
    # Rounding to 8 bits decides a few close calls otherwise, each a burst of bits.
    assert least > 0
    assert ours <= 1.15 * least + 30


def test_a_bare_block_can_feed_it_bytes():
    bits = random_bits(400)
    sent = encode_stream(stock_encoder(100, fec.CC_TERMINATED), bits)
    decoder = mldecode.fec_decoder("ccsds", 100, "terminated", soft_format="byte")
    assert np.array_equal(run_block(fec.decoder(decoder, 1, 1), 255 * sent).items, bits)


@pytest.mark.parametrize("mode", MODES, ids=str)
def test_noise_zeros_and_nan_pass_through(mode):
    soft = np.random.default_rng(6).choice([0, np.nan, np.inf, -np.inf, 1e38, -1], 20_400)
    decoder = mldecode.fec_decoder("ccsds", 1000, mode)
    found = decode_stream(decoder, soft.astype(np.float32))
    assert len(found) == 10_000
    assert found.max() <= 1


def test_the_sizes_and_rates_are_those_of_the_stock_definitions():
    pairs = [
        (mldecode.fec_encoder("ccsds", 80, "terminated", padding=True), stock_encoder),
        (mldecode.fec_decoder("ccsds", 80, "terminated", padding=True), stock_decoder),
    ]
    for ours, make_stock in pairs:
        stock = make_stock(80, fec.CC_TERMINATED, padding=True)
        for question in ("rate", "rate", "get_input_size", "get_output_size"):
            assert getattr(ours, question)() == getattr(stock, question)()
        assert ours.set_frame_size(40)
        assert {ours.get_input_size(), ours.get_output_size()} == {40, 96}


@pytest.mark.parametrize("make", [mldecode.fec_encoder, mldecode.fec_decoder])
@pytest.mark.parametrize(
    ("code", "arguments", "message"),
    [
        ("ccsds", {"frame_size": 0}, "frame_size must be at least 1"),
        ("ccsds", {"frame_size": 2**28}, r"at most 2\^28 code bits"),
        ("ccsds", {"mode": "tail"}, "tailbiting"),
        ("ccsds", {"start_state": 64}, "0 to 63"),
        ("dvb-s-3/4", {"frame_size": 2048}, "puncturing period, 3, such as 2049"),
        ("golay-24-12", {"frame_size": 100}, "k, 12, such as 108"),
        ("golay-24-12", {"mode": "terminated"}, "convolutional codes only"),
    ],
)
def test_bad_arguments_are_named(make, code, arguments, message):
    with pytest.raises(ValueError, match=message):
        make(code, **arguments)


@pytest.mark.parametrize(
    ("code", "soft_format", "message"),
    [("dvb-s-3/4", "auto", "punctured already"), ("ccsds", "float", "needs bytes")],
)
def test_a_puncpat_that_cannot_work_is_refused(code, soft_format, message):
    decoder = mldecode.fec_decoder(code, soft_format=soft_format)
    with pytest.raises(ValueError, match=message):
        fec.extended_decoder(decoder, None, puncpat="110110")
