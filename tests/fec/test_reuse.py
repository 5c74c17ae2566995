# SPDX-License-Identifier: GPL-3.0-or-later
"""A definition that is questioned, used again, or given to two blocks at once."""

import numpy as np
import pytest
from gnuradio import blocks, fec, gr, mldecode

from support.fec import (
    PACKET_WRAPPERS,
    decode_async,
    decode_stream,
    encode_async,
    encode_packed,
    encode_stream,
)
from support.flowgraph import make_tag

CODE = mldecode.conv_code("ccsds")


def random_bits(shape):
    return np.random.default_rng(1).integers(0, 2, shape, np.uint8)


def clean(bits, mode, code=CODE):
    return 2 * mldecode.encode(code, bits, mode).astype(np.float32).ravel() - 1


def ask_everything(decoder):
    assert decoder.get_history() > 0
    assert (decoder.get_input_size(), decoder.get_output_size()) == (64, 48)
    assert (fec.get_decoder_input_size(decoder), fec.get_decoder_output_size(decoder)) == (64, 48)


EARLIER_USES = {
    "questions": ask_everything,
    "stream": lambda decoder: fec.extended_decoder(decoder, None),
    "tagged": lambda decoder: fec.extended_tagged_decoder(decoder, lentagname="len"),
    "async": fec.async_decoder,
}


@pytest.mark.parametrize("earlier", EARLIER_USES)
def test_a_streaming_definition_still_takes_a_packet_that_fills_the_mtu(earlier):
    code = mldecode.conv_code("dvb-s-3/4")
    decoder = mldecode.fec_decoder(code, 48)
    EARLIER_USES[earlier](decoder)
    bits = random_bits(48)
    (found,) = decode_async(decoder, [clean(bits, "streaming", code)], mtu=6)
    assert np.array_equal(found, bits)


@pytest.mark.parametrize("wrapper", PACKET_WRAPPERS)
def test_after_packets_a_stream_has_the_definitions_own_frames(wrapper):
    encode, decode = PACKET_WRAPPERS[wrapper]
    encoder = mldecode.fec_encoder(CODE, 512, "terminated")
    decoder = mldecode.fec_decoder(CODE, 512, "terminated")
    packet, frames = random_bits(80), random_bits((3, 512))
    encode(encoder, [packet])
    decode(decoder, [clean(packet, "terminated")])
    soft = clean(frames, "terminated")
    assert np.array_equal(encode_stream(encoder, frames.ravel()), soft > 0)
    assert np.array_equal(decode_stream(decoder, soft), frames.ravel())


def test_a_used_encoder_still_fits_the_packed_blocks_buffer():
    code = mldecode.conv_code("wspr")
    encoder = mldecode.fec_encoder(code, 8, "terminated")
    encode_async(encoder, [random_bits(8)])
    frames = random_bits((1500, 8))
    (sent,) = encode_packed(encoder, [frames.ravel()])
    assert np.array_equal(sent, clean(frames, "terminated", code) > 0)


def test_after_a_puncpat_packets_come_at_any_gain_again():
    decoder = mldecode.fec_decoder(CODE, 512, "terminated")
    fec.extended_decoder(decoder, None, puncpat="1101")
    bits = random_bits(80)
    assert np.array_equal(decode_async(decoder, [3 * clean(bits, "terminated")])[0], bits)


def test_two_running_blocks_can_share_a_definition_of_frames():
    decoder = mldecode.fec_decoder(CODE, mode="terminated")
    flowgraph = gr.top_block()
    links = []
    for size in (16, 300):
        frames = random_bits((300, size))
        length = 2 * (size + 6)
        tags = [make_tag(index * length, "len", length) for index in range(len(frames))]
        source = blocks.vector_source_f(clean(frames, "terminated"), tags=tags)
        sink = blocks.vector_sink_b()
        flowgraph.connect(source, fec.extended_tagged_decoder(decoder, lentagname="len"), sink)
        links.append((frames, sink))
    flowgraph.run()
    for frames, sink in links:
        assert np.array_equal(sink.data(), frames.ravel())


def test_a_frame_size_that_the_user_sets_reaches_the_running_block():
    encoder = mldecode.fec_encoder(CODE, 512, "terminated")
    decoder = mldecode.fec_decoder(CODE, 512, "terminated")
    for definition in (encoder, decoder):
        assert definition.set_frame_size(40)
        assert not definition.set_frame_size(513)
    frames = random_bits((5, 40))
    soft = clean(frames, "terminated")
    assert np.array_equal(encode_stream(encoder, frames.ravel()), soft > 0)
    assert np.array_equal(decode_stream(decoder, soft), frames.ravel())


def test_a_stream_is_not_split_among_parallel_definitions():
    with pytest.raises(ValueError, match="split among 2 parallel"):
        fec.extended_decoder([mldecode.fec_decoder(CODE) for _ in range(2)], "ordinary")
