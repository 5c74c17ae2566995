# SPDX-License-Identifier: GPL-3.0-or-later
"""The block code blocks take plain streams or vectors, whichever is wired to them."""

import itertools

import pytest

from support import grc


def chain(kind, dtype, size_in, size_out, virtual=False, **typed):
    blocks = [
        grc.entry("source", "blocks_null_source", type=dtype, vlen=size_in),
        grc.entry("it", f"mldecode_{kind}", **typed),
        grc.entry("sink", "blocks_null_sink", type="byte", vlen=size_out),
    ]
    if not virtual:
        return blocks, [["source", "0", "it", "0"], ["it", "0", "sink", "0"]]
    wires = []
    for start, end in (("source", "it"), ("it", "sink")):
        blocks.append(grc.entry(f"{start}_out", "virtual_sink", stream_id=start))
        blocks.append(grc.entry(f"{end}_in", "virtual_source", stream_id=start))
        wires += [[start, "0", f"{start}_out", "0"], [f"{end}_in", "0", end, "0"]]
    return blocks, wires


def is_made_for_streams(canvas):
    return "stream=True" in canvas.get_block("it").templates.render("make")


@pytest.mark.parametrize(
    ("kind", "dtype", "sizes"),
    [
        ("block_decoder", "float", (1, 1)),
        ("block_decoder", "float", (24, 12)),
        ("block_encoder", "byte", (1, 1)),
        ("block_encoder", "byte", (12, 24)),
    ],
)
def test_the_ports_follow_the_wires_in_any_order_of_the_blocks(open_canvas, kind, dtype, sizes):
    for virtual in (False, True):
        blocks, wires = chain(kind, dtype, *sizes, virtual)
        for order in itertools.permutations([blocks[:1], blocks[1:2], blocks[2:]]):
            canvas = open_canvas(itertools.chain(*order), wires)
            assert canvas.get_error_messages() == []
            assert is_made_for_streams(canvas) == (sizes == (1, 1))


@pytest.mark.parametrize("sizes", [(1, 1), (24, 12)])
def test_either_wire_may_be_drawn_first(open_canvas, sizes):
    blocks, wires = chain("block_decoder", "float", *sizes)
    for order in (wires, wires[::-1]):
        canvas = open_canvas(blocks)
        for start, _, end, _ in order:
            canvas.connect(canvas.get_block(start).sources[0], canvas.get_block(end).sinks[0])
            grc.update(canvas)
            assert grc.complaints(canvas) == []


def test_an_encoder_follows_the_decoder_before_it(open_canvas):
    blocks, wires = chain("block_decoder", "float", 1, 1)
    blocks.append(grc.entry("again", "mldecode_block_encoder"))
    wires[1:] = [["it", "0", "again", "0"], ["again", "0", "sink", "0"]]
    assert open_canvas(blocks, wires).get_error_messages() == []
    assert grc.complaints(open_canvas(blocks, wires[1:2])) == []


def test_messages_of_one_bit_stay_vectors_unless_streams_are_chosen(open_canvas):
    code = {"source": "object", "code": "mldecode.block_code(generator=[[1, 1, 1]])"}
    for size, typed in ((3, code), (1, {**code, "stream": True})):
        canvas = open_canvas(*chain("block_encoder", "byte", 1, size, **typed))
        assert canvas.get_error_messages() == []
        assert is_made_for_streams(canvas) == (size == 1)
