# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a definition, ours or GNU Radio's, inside each of gr-fec's blocks."""

import time

import numpy as np
import pmt
from gnuradio import blocks, fec, gr

from support.flowgraph import make_tag, run_block


def encode_stream(definition, bits, puncpat="11", threading=None):
    return run_block(fec.extended_encoder(definition, threading, puncpat), bits).items


def decode_stream(definition, soft, puncpat="11", threading=None, chunk=None):
    wrapper = fec.extended_decoder(definition, threading, puncpat=puncpat)
    return run_block(wrapper, soft, chunk=chunk).items


def run_tagged(wrapper, packets, lengths=None):
    starts = np.cumsum([0, *map(len, packets)]).tolist()
    lengths = lengths or map(len, packets)
    tags = [make_tag(at, "len", length) for at, length in zip(starts, lengths, strict=False)]
    output = run_block(wrapper, np.concatenate(packets), tags=tags)
    return [output.items[at : at + length] for at, key, length in output.tags if key == "len"]


def encode_tagged(definition, packets, puncpat="11"):
    return run_tagged(fec.extended_tagged_encoder(definition, puncpat, "len"), packets)


def decode_tagged(definition, packets, puncpat="11", lengths=None):
    wrapper = fec.extended_tagged_decoder(definition, puncpat=puncpat, lentagname="len")
    return run_tagged(wrapper, packets, lengths)


def run_async(block, packets):
    flowgraph = gr.top_block()
    store = blocks.message_debug()
    flowgraph.msg_connect(block, "out", store, "store")
    flowgraph.start()
    for packet in packets:
        make = pmt.init_u8vector if packet.dtype == np.uint8 else pmt.init_f32vector
        vector = make(len(packet), packet.tolist())
        block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.make_dict(), vector))
    deadline = time.monotonic() + 120
    while store.num_messages() < len(packets) and time.monotonic() < deadline:
        time.sleep(0.002)
    flowgraph.stop()
    flowgraph.wait()
    vectors = [pmt.cdr(store.get_message(index)) for index in range(store.num_messages())]
    return [np.array(pmt.u8vector_elements(vector), np.uint8) for vector in vectors]


def encode_async(definition, packets, mtu=1500):
    return run_async(fec.async_encoder(definition, False, mtu=mtu), packets)


def decode_async(definition, packets, mtu=1500):
    return run_async(fec.async_decoder(definition, False, mtu=mtu), packets)


def encode_packed(definition, packets, mtu=1500):
    """Takes and gives bits, as the others do."""
    packed = [np.packbits(packet, bitorder="little") for packet in packets]
    encoded = run_async(fec.async_encoder(definition, True, mtu=mtu), packed)
    return [np.unpackbits(packet, bitorder="little") for packet in encoded]


def decode_packed(definition, packets, mtu=1500):
    decoded = run_async(fec.async_decoder(definition, True, mtu=mtu), packets)
    return [np.unpackbits(packet, bitorder="little") for packet in decoded]


PACKET_WRAPPERS = {
    "tagged": (encode_tagged, decode_tagged),
    "async": (encode_async, decode_async),
    "packed": (encode_packed, decode_packed),
}
