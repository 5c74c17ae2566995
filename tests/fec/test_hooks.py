# SPDX-License-Identifier: GPL-3.0-or-later
"""What a definition learns from its block's arguments: MTU, item size, packing and puncturing."""

import numpy as np
import pytest
from gnuradio import blocks, fec, gr, mldecode

from support.fec import decode_async, decode_packed, encode_async, run_async, run_tagged
from support.flowgraph import make_tag, run_block, run_to_end

CODE = mldecode.conv_code("ccsds")


def random_bits(shape):
    return np.random.default_rng(1).integers(0, 2, shape, np.uint8)


def clean(frames, code=CODE):
    return 2 * mldecode.encode(code, frames, "terminated").astype(np.float32) - 1


def run_as_tagged_stream(wrapper, packets):
    """Stream to Tagged Stream has the usual buffer, whatever the packets' length."""
    make_source = blocks.vector_source_b if packets.dtype == np.uint8 else blocks.vector_source_f
    tagger = blocks.stream_to_tagged_stream(packets.itemsize, 1, packets.shape[1], "len")
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(make_source(packets.ravel().tolist()), tagger, wrapper, sink)
    run_to_end(flowgraph)
    return np.array(sink.data(), np.uint8)


LONG_PACKETS = [
    ("ccsds", 1024, 1500),
    ("ccsds", 1490, 1500),
    ("lte", 1500, 1500),
    ("ccsds", 9000, 9000),
]


@pytest.mark.parametrize("soft_format", ["auto", "byte"])
@pytest.mark.parametrize(("name", "size", "mtu"), LONG_PACKETS)
def test_the_tagged_decoder_takes_packets_up_to_its_mtu(name, size, mtu, soft_format):
    frames = random_bits((3, 8 * size))
    decoder = mldecode.fec_decoder(name, mode="terminated", soft_format=soft_format)
    wrapper = fec.extended_tagged_decoder(decoder, lentagname="len", mtu=mtu)
    found = run_as_tagged_stream(wrapper, clean(frames, mldecode.conv_code(name)))
    assert np.array_equal(found, frames.ravel())


@pytest.mark.parametrize("puncpat", ["11", "1101"])
@pytest.mark.parametrize(("name", "size", "mtu"), LONG_PACKETS)
def test_the_tagged_encoder_takes_packets_up_to_its_mtu(name, size, mtu, puncpat):
    frames = random_bits((4, 8 * size))
    encoder = mldecode.fec_encoder(name, mode="terminated")
    sent = run_as_tagged_stream(fec.extended_tagged_encoder(encoder, puncpat, "len", mtu), frames)
    expected = clean(frames, mldecode.conv_code(name)).ravel() > 0
    kept = np.resize([digit == "1" for digit in puncpat], len(expected))
    assert np.array_equal(sent, expected[kept])


@pytest.mark.parametrize("decode", [decode_async, decode_packed])
@pytest.mark.parametrize("frame_size", [None, 8])
def test_the_async_decoders_mtu_leaves_the_tails_out(decode, frame_size):
    bits = random_bits(512)
    soft = clean(bits.reshape(-1, frame_size or 512)).ravel()
    (found,) = decode(mldecode.fec_decoder(CODE, frame_size, "terminated"), [soft], mtu=64)
    assert np.array_equal(found, bits)


@pytest.mark.parametrize(("rev_pack", "order"), [(True, "little"), (False, "big")])
@pytest.mark.parametrize("name", ["ccsds", "dvb-s-7/8", "wspr"])
def test_packed_packets_have_their_own_length_and_bit_order(name, rev_pack, order):
    packets = [random_bits(8 * size) for size in range(1, 20)]
    soft = [clean(bits, mldecode.conv_code(name)) for bits in packets]
    decoder = mldecode.fec_decoder(name, mode="terminated")
    found = run_async(fec.async_decoder(my_decoder=decoder, packed=True, rev_pack=rev_pack), soft)
    expected = [np.packbits(bits, bitorder=order) for bits in packets]
    assert list(map(bytes, found)) == list(map(bytes, expected))


@pytest.mark.parametrize("packed", [False, True])
def test_an_async_decoder_of_bytes_goes_on_after_an_empty_packet(packed):
    bits = random_bits(80)
    decoder = mldecode.fec_decoder(CODE, mode="terminated", soft_format="byte")
    soft = [clean(bits), np.zeros(0, np.float32), clean(bits)]
    found = (decode_packed if packed else decode_async)(decoder, soft)
    assert [packet.tolist() for packet in found] == [bits.tolist(), [], bits.tolist()]


def test_the_tagged_decoder_moves_other_tags_by_the_codes_rate():
    soft = 2 * mldecode.encode(CODE, random_bits((2, 100)), "truncated").astype(np.float32) - 1
    tags = [make_tag(0, "len", 200), make_tag(200, "len", 200), make_tag(200, "time", 5)]
    decoder = mldecode.fec_decoder(CODE, mode="truncated")
    output = run_block(fec.extended_tagged_decoder(decoder, lentagname="len"), soft, tags=tags)
    assert sorted(output.tags) == [(0, "len", 100), (100, "len", 100), (100, "time", 5)]


@pytest.mark.parametrize("item_size", [gr.sizeof_char, gr.sizeof_float])
def test_a_bare_blocks_item_size_says_what_its_input_is(item_size):
    frames = random_bits((4, 100))
    soft = clean(frames)
    if item_size == gr.sizeof_char:
        soft = (48 * soft + 128).astype(np.uint8)
    decoder = mldecode.fec_decoder(CODE, 100, "terminated")
    assert np.array_equal(run_block(fec.decoder(decoder, item_size, 1), soft).items, frames.ravel())
    found = run_tagged(fec.tagged_decoder(decoder, item_size, 1, "len"), soft)
    assert np.array_equal(found, frames)


@pytest.mark.parametrize(
    ("block", "make", "sizes"),
    [
        (fec.decoder, mldecode.fec_decoder, (8, 1)),
        (fec.tagged_decoder, mldecode.fec_decoder, (4, 4)),
        (fec.encoder, mldecode.fec_encoder, (4, 1)),
        (fec.tagged_encoder, mldecode.fec_encoder, (1, 4)),
    ],
)
def test_other_item_sizes_are_refused(block, make, sizes):
    with pytest.raises(ValueError, match="items of {} and {} bytes".format(*sizes)):
        block(make(CODE), *sizes)


def test_a_later_wrappers_puncpat_leaves_earlier_blocks_as_they_were():
    frames = random_bits((4, 100))
    soft = clean(frames)
    decoder = mldecode.fec_decoder(CODE, 100, "terminated")
    stream, packets = fec.extended_decoder(decoder, None), fec.async_decoder(decoder)
    punctured = fec.extended_decoder(decoder, None, puncpat="1101")
    assert np.array_equal(run_block(stream, soft).items, frames.ravel())
    assert np.array_equal(run_async(packets, soft), frames)
    kept = soft.ravel()[np.arange(soft.size) % 4 != 2]
    assert np.array_equal(run_block(punctured, kept).items, frames.ravel())


def test_a_stream_carries_on_from_one_block_to_the_next():
    bits = random_bits((2, 50))
    encoder = mldecode.fec_encoder(CODE)
    sent = [encode_async(encoder, [part])[0] for part in bits]
    assert np.array_equal(np.concatenate(sent), mldecode.encode(CODE, bits.ravel()))


def test_a_packet_block_that_was_made_some_other_way_is_refused():
    decoder = mldecode.fec_decoder(CODE, mode="terminated")
    block = fec.tagged_decoder.__new__(fec.tagged_decoder)
    with pytest.raises(RuntimeError, match="cannot learn a packet's exact length"):
        fec.tagged_decoder.__init__.__wrapped__(block, decoder, 4, 1)
