# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts and packets through the Viterbi blocks, and `StreamDecoder`."""

import numpy as np
import pytest
from gnuradio import mldecode

from support.conv_reference import transmit
from support.flowgraph import make_tag, run_block, wait_for
from support.rig import Rig

CCSDS = mldecode.conv_code("ccsds")


def values_of(output, key):
    return [(at, value) for at, found, value in output.tags if found == key]


@pytest.mark.parametrize("name", ["ccsds", "dvb-s-3/4"])
@pytest.mark.parametrize("sync", [False, True])
@pytest.mark.parametrize("marked_by", ["length_tag", "end_tag"])
def test_a_bursts_bits_come_out_while_the_source_pauses(name, sync, marked_by):
    code = mldecode.conv_code(name)
    sent = [transmit(code, size, 8, size) for size in (800, 61, 2500)]
    soft = np.concatenate([soft for _, soft in sent])
    ends = np.cumsum([soft.size for _, soft in sent]).tolist()
    tags = [
        (first, "mark", end - first) if marked_by == "length_tag" else (end - 1, "mark", True)
        for first, end in zip([0, *ends], ends, strict=False)
    ]
    block = mldecode.punctured_viterbi_decoder(code, sync=sync, **{marked_by: "mark"})
    with Rig(block, [soft], np.uint8) as rig:
        for end, due in zip(ends, (800, 861, 3361), strict=True):
            rig.feed([soft], tags, end)
            wait_for(lambda due=due: rig.made() == due)
        output = rig.finish()
    assert np.array_equal(output.items, np.concatenate([bits for bits, _ in sent]))
    assert values_of(output, "mark") == (
        [(0, 800), (800, 61), (861, 2500)]
        if marked_by == "length_tag"
        else [(799, True), (860, True), (3360, True)]
    )


@pytest.mark.parametrize("algorithm", ["auto", "lazy"])
@pytest.mark.parametrize("start_state", [None, 0])
def test_packets_cut_from_one_stream_begin_where_the_last_one_ended(algorithm, start_state):
    bits, soft = transmit(CCSDS, 30_000, 9)
    tags = [make_tag(first, "packet_len", 200) for first in range(0, soft.size, 200)]
    block = mldecode.viterbi_decoder(
        CCSDS, algorithm, start_state=start_state, length_tag="packet_len"
    )
    assert np.array_equal(run_block(block, soft, tags=tags, chunk=77).items, bits)


def test_wrong_length_tags_are_logged_and_the_next_packet_decodes(capfd):
    bits, soft = transmit(CCSDS, 100, 10)
    stream = np.float32([*soft[:50], 1, *soft, *soft[:41], *soft])
    lengths = {0: 400, 10: "text", 12: -3, 50: 1, 51: 200, 251: 41, 292: 200}
    tags = [make_tag(at, "packet_len", length) for at, length in lengths.items()]
    block = mldecode.viterbi_decoder(CCSDS, length_tag="packet_len")
    output = run_block(block, stream, tags=[*tags, make_tag(50, "other", 1)])
    assert np.array_equal(output.items, [*bits[:25], *bits, *bits[:20], *bits])
    assert values_of(output, "packet_len")[1:] == [(25, 100), (125, 20), (145, 100)]
    assert values_of(output, "other") == [(25, 1)]
    assert "length tag" in "".join(capfd.readouterr())


def test_a_stream_decoder_takes_hard_bits_in_pieces_and_one_burst_after_another():
    bits = np.random.default_rng(0).integers(0, 2, 3000, np.uint8)
    decoder = mldecode.StreamDecoder("dvb-s-2/3")
    for _ in range(2):
        pieces = np.array_split(mldecode.encode("dvb-s-2/3", bits), 700)
        assert np.array_equal(np.concatenate([*map(decoder.push, pieces), decoder.flush()]), bits)
    assert decoder.stats().keys() == mldecode.viterbi_decoder(CCSDS).stats().keys()
    assert (decoder.stats()["items"], decoder.stats()["locked"]) == (6000, 1)


def test_a_stream_decoder_refuses_a_batch():
    with pytest.raises(ValueError, match=r"one row.*\(4, 100\)"):
        mldecode.StreamDecoder(CCSDS).push(np.ones((4, 100)))
