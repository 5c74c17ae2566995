# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, mldecode

from support.block_reference import transmit
from support.flowgraph import make_tag, messages_in, run_block, run_to_end, wait_for
from support.rig import pdu, post

GOLAY = mldecode.block_code("golay-24-12")
EBCH = mldecode.block_code("ebch-128-64")


@pytest.mark.parametrize("name", ["golay-23-12", "bch-127-106", "hamming-1023-1013"])
def test_the_blocks_give_what_the_array_functions_give(name):
    code = mldecode.block_code(name)
    bits, codewords, soft = transmit(code, 4, 600)
    decoded = run_block(mldecode.block_decoder(code, threads=2), soft)
    assert np.array_equal(decoded.items, mldecode.decode(code, soft).bits)
    assert np.array_equal(run_block(mldecode.block_encoder(code), bits).items, codewords)


@pytest.mark.parametrize("name", ["golay-23-12", "bch-127-106", "hamming-1023-1013"])
def test_plain_streams_give_the_same_words_and_drop_a_last_part_of_one(name):
    code = mldecode.block_code(name)
    bits, codewords, soft = transmit(code, 4, 200)
    decoded = run_block(mldecode.block_decoder(code, stream=True), soft.ravel()[:-1])
    assert np.array_equal(decoded.items, mldecode.decode(code, soft).bits[:-1].ravel())
    encoded = run_block(mldecode.block_encoder(code, stream=True), bits.ravel()[:-1])
    assert np.array_equal(encoded.items, codewords[:-1].ravel())


def test_in_a_plain_stream_a_word_has_its_tags_on_its_first_bit():
    soft = transmit(EBCH, 3, 100)[2]
    expected = mldecode.decode(EBCH, soft, "osd", order=1)
    decoder = mldecode.block_decoder(EBCH, "osd", order=1, stream=True)
    tags = run_block(decoder, soft.ravel(), tags=[make_tag(3 * 128 - 1, "mark", 0)]).tags
    marked = [offset for offset, key, _ in tags if key == "uncertified"]
    assert marked == (64 * np.flatnonzero(~expected.certified)).tolist() != []
    assert [offset for offset, key, _ in tags if key == "mark"] == [2 * 64]


@pytest.mark.parametrize("spare", [0, 1, 46])
def test_a_plain_stream_ends_with_its_last_word_where_the_output_is_unconnected(spare):
    # 47 * (24 / 47) is less than 24 in floating point.
    decoder = mldecode.block_decoder(
        mldecode.block_code(generator=np.eye(24, 47, dtype=int)), stream=True
    )
    run_block(decoder, np.ones(47 + spare, np.float32), dtype=None)
    assert decoder.stats()["items"] == 1


def test_tags_mark_the_uncertified_words_and_give_each_its_distance():
    soft = transmit(EBCH, 3, 100)[2]
    expected = mldecode.decode(EBCH, soft, "osd", order=1)
    decoder = mldecode.block_decoder(EBCH, "osd", order=1, tag_distance=True)
    decoder.set_max_noutput_items(9)
    tags = run_block(decoder, soft).tags
    marked = [offset for offset, key, _ in tags if key == "uncertified"]
    assert 0 < len(marked) < 100
    assert marked == np.flatnonzero(~expected.certified).tolist()
    assert [value for _, key, value in tags if key == "distance"] == expected.distance.tolist()


def test_stats_give_the_totals_of_one_run():
    soft = transmit(EBCH, 3, 300)[2]
    expected = mldecode.decode(EBCH, soft)
    decoder = mldecode.block_decoder(EBCH)
    run_block(decoder, soft)
    assert decoder.stats() == pytest.approx(
        {
            "items": 300,
            "work_per_item": expected.work.mean(),
            "uncertified": (~expected.certified).sum(),
            "channel_error_rate": expected.corrections.mean() / 128,
            "mean_distance": expected.distance.mean(),
            "dropped_pdus": 0,
        }
    )


def test_the_output_may_stay_unconnected():
    decoder = mldecode.block_decoder(GOLAY)
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.vector_source_f([1.0] * 240, False, 24), decoder)
    run_to_end(flowgraph)
    assert decoder.stats()["items"] == 10


def answers_to(block, messages, count):
    store = blocks.message_debug()
    flowgraph = gr.top_block()
    flowgraph.msg_connect(block, "pdus", store, "store")
    flowgraph.start()
    for message in messages:
        post(block, "pdus", message)
        flowgraph.lock()
        flowgraph.unlock()
    wait_for(lambda: store.num_messages() == count)
    flowgraph.stop()
    flowgraph.wait()
    flowgraph.msg_disconnect(block, "pdus", store, "store")
    return messages_in(store)


def test_pdus_decode_and_a_bad_one_is_counted_and_skipped():
    bits, _, soft = transmit(GOLAY, 4, 4)
    expected = mldecode.decode(GOLAY, soft[:3])
    bad = [pmt.PMT_T, pdu(soft[0, :23]), pdu(bits), pdu(soft[:0])]
    decoder = mldecode.block_decoder(GOLAY)
    good = [pdu(soft[:3], {"id": 7}), pdu(soft[3], "no dictionary"), pdu(soft[3])]
    (metadata, first), (_, second), (_, third) = answers_to(decoder, bad + good, 3)
    assert np.array_equal(np.r_[first, second], bits.ravel())
    assert np.array_equal(third, bits[3])
    assert metadata == {
        "id": 7,
        "certified": True,
        "distance": expected.distance.max(),
        "corrections": expected.corrections.sum(),
        "work": expected.work.sum(),
    }
    assert decoder.stats()["dropped_pdus"] == len(bad)


def test_without_a_stream_the_totals_outlast_unlock_but_not_the_run():
    decoder = mldecode.block_decoder(GOLAY)
    for count in (3, 2):
        answers_to(decoder, [pdu(np.ones(24, np.float32))] * count, count)
        assert decoder.stats()["items"] == count


def test_pdus_encode_and_a_bad_one_is_skipped():
    bits, codewords, _ = transmit(GOLAY, 4, 2)
    messages = [pdu(bits[0, :5]), pdu(bits * 255), pdu(bits, {"id": 7})]
    [(metadata, encoded)] = answers_to(mldecode.block_encoder(GOLAY), messages, 1)
    assert metadata == {"id": 7}
    assert np.array_equal(encoded, codewords.ravel())


def test_a_block_refuses_bad_arguments_as_it_is_made():
    with pytest.raises(ValueError, match="these can"):
        mldecode.block_decoder(GOLAY, "sphere")
    with pytest.raises(TypeError, match="must come from block_code"):
        mldecode.block_encoder(mldecode.conv_code("ccsds"))
    with pytest.raises(ValueError, match="golay-24-13"):
        mldecode.block_encoder("golay-24-13")


def test_the_blocks_take_a_codes_name():
    bits, _, soft = transmit(GOLAY, 10, 50)
    encoded = run_block(mldecode.block_encoder("golay-24-12"), bits).items
    assert np.array_equal(encoded, bits @ GOLAY.generator % 2)
    assert np.array_equal(run_block(mldecode.block_decoder("golay-24-12"), soft).items, bits)
