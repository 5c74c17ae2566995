# SPDX-License-Identifier: GPL-3.0-or-later
"""stop() ends every block's work, which left alone would here take minutes, and lock() breaks none.

The waits are far longer than the second that a stop takes, so a busy machine changes nothing.
"""

import os
import re
import select
import time
from dataclasses import dataclass
from functools import partial

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fec, gr, mldecode

from support.flowgraph import messages_in, run_to_end, wait_for, wait_until_done
from support.rig import Rig, pdu, post, post_end

ENDLESS = 2**62
LONG_CODE = mldecode.block_code("ebch-256-131")
SEARCH = {"algorithm": "a-star", "max_work": ENDLESS}
K16 = mldecode.conv_code(16, [0o152711, 0o126723])
WSPR = mldecode.conv_code("wspr")


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape, np.float32)


def bits(*shape):
    return np.random.default_rng(1).integers(0, 2, shape, np.uint8)


def clean(code, sent, *mode):
    return np.float32(2.0 * mldecode.encode(code, sent, *mode) - 1)


def let_it_work():
    """Counts processor time, so that the work has surely begun."""
    began = time.process_time()
    wait_for(lambda: time.process_time() > began + 0.3)


def stop(flowgraph):
    flowgraph.stop()
    wait_until_done(flowgraph, 15)


def queue_up(block, port, message, count):
    send = block.to_basic_block()._post
    for _ in range(count):
        send(pmt.intern(port), message)


def logged(capfd):
    return "".join(capfd.readouterr())


@dataclass
class Stall:
    block: object
    hard: np.ndarray
    easy: np.ndarray
    right: np.ndarray  # the output for `easy`
    tags: tuple = ()


def viterbi(code, *arguments, **options):
    block = mldecode.viterbi_decoder(code, *arguments, **options)
    return Stall(block, noise(60_000), clean(code, bits(1000)), bits(1000))


def words(**options):
    block = mldecode.block_decoder(LONG_CODE, **SEARCH, **options)
    arrays = noise(4, 256), clean(LONG_CODE, bits(4, 131)), bits(4, 131)
    if not options:
        return Stall(block, *arrays)
    return Stall(block, *map(np.ravel, arrays), ((0, "packet_len", 1024),))


def definition():
    return mldecode.fec_decoder(LONG_CODE, 131, **SEARCH)


def fec_words(make):
    sent = bits(4, 131)
    return Stall(make(definition()), noise(1024), clean(LONG_CODE, sent).ravel(), sent.ravel())


def sphere():
    channel = noise(16, 32).view(np.complex64)
    block = mldecode.sphere_detector(16, 16, "256qam", channel=channel, max_work=ENDLESS)
    sent = np.arange(64, dtype=np.uint8).reshape(4, 16)
    easy = np.complex64(mldecode.constellation_points("256qam")[sent] @ channel.T)
    return Stall(block, 30 * noise(32, 32).view(np.complex64), easy, sent)


def deframer(threads):
    sent = np.random.default_rng(2).integers(0, 256, (12, 223), np.uint8)
    easy = np.float32(2.0 * mldecode.ccsds_frame("ccsds", list(map(bytes, sent))) - 1)
    block = mldecode.ccsds_deframer("ccsds", max_work=1 << 24, threads=threads)
    # The search gives up early on a signal that is weaker still.
    return Stall(block, easy + 0.97 * noise(easy.size), easy, sent)


STALLS = {
    "lazy": partial(viterbi, WSPR, "lazy", max_work=2**24),
    "sequential": partial(viterbi, WSPR, "sequential", max_work=2**24),
    "sync": partial(viterbi, WSPR, max_work=2**24, sync=True),
    "words": words,
    "packets": partial(words, stream=True, length_tag="packet_len"),
    "sphere": sphere,
    "deframer": partial(deframer, 1),
    "deframer-threads": partial(deframer, 3),
    "fec": partial(fec_words, lambda coder: fec.decoder(coder, gr.sizeof_float, gr.sizeof_char)),
    "fec-extended": partial(fec_words, lambda coder: fec.extended_decoder(coder, None).blocks[0]),
}


@pytest.mark.parametrize("resume", ["start", "unlock"])
@pytest.mark.parametrize("make", STALLS.values(), ids=STALLS)
def test_a_stream_block_stops_inside_a_search_and_then_decodes_again(capfd, make, resume):
    stall = make()
    with Rig(stall.block, [stall.hard], np.uint8) as rig:
        rig.feed([stall.hard], stall.tags)
        wait_for(lambda: rig.feeder.nitems_written(0) == len(stall.hard))
        let_it_work()
        if resume == "start":
            stop(rig.flowgraph)
            rig.flowgraph.start()
        else:
            rig.lock_and_unlock()
        assert "stopped in the middle of decoding" in logged(capfd)
        # An idle source waits for its buffer, in vain if an exception has left a block's work().
        time.sleep(0.05)
        rig.feeder.put(([stall.easy], stall.tags))
        output = rig.finish().items
    assert np.array_equal(output[-len(stall.right) :], stall.right)


def message_flowgraph(block, port):
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.msg_connect(block, port, store, "store")
    return flowgraph, store


PDU_BLOCKS = {
    "packet_decoder": lambda: (
        mldecode.packet_decoder(LONG_CODE, packed=False, **SEARCH),
        "in",
        "ok",
    ),
    "block_decoder": lambda: (mldecode.block_decoder(LONG_CODE, **SEARCH), "pdus", "pdus"),
    "fec": lambda: (fec.async_decoder(definition()), "in", "out"),
}


@pytest.mark.parametrize("make", PDU_BLOCKS.values(), ids=PDU_BLOCKS)
def test_a_pdu_block_stops_inside_a_search_and_then_decodes_again(capfd, make):
    block, way_in, way_out = make()
    flowgraph, store = message_flowgraph(block, way_out)
    post(block, way_in, pdu(noise(256)))
    flowgraph.start()
    let_it_work()
    stop(flowgraph)
    assert "stopped" in logged(capfd)
    post(block, way_in, pdu(clean(LONG_CODE, bits(131))))
    post_end(block)
    run_to_end(flowgraph)
    [(_, decoded)] = messages_in(store)
    assert np.array_equal(decoded, bits(131))


def test_a_stop_drops_a_backlog_of_short_searches_and_logs_its_length(capfd):
    block = mldecode.packet_decoder(WSPR)
    flowgraph, _ = message_flowgraph(block, "ok")
    queue_up(block, "in", pdu(noise(162)), 20_000)
    flowgraph.start()
    let_it_work()
    stop(flowgraph)
    [dropped] = re.findall(r"stopped with (\d+) PDU", logged(capfd))
    assert block.stats()["items"] + int(dropped) == 20_000
    post_end(block)
    run_to_end(flowgraph, 15)
    assert block.stats()["items"] == 0


def test_a_lock_that_interrupts_a_backlog_loses_no_pdu_and_keeps_their_order(capfd):
    block = mldecode.packet_decoder(K16, algorithm="full", packed=False)
    flowgraph, store = message_flowgraph(block, "ok")
    soft = clean(K16, bits(2000), "terminated") + 0.6 * noise(4030)
    flowgraph.start()
    posted = 0
    # The backlog grows until it outlasts a lock(), on a machine of any speed.
    while "stopped with" not in logged(capfd):
        assert posted < 20_000
        for number in range(posted, 2 * posted + 20):
            post(block, "in", pdu(soft, {"number": number}))
        posted += posted + 20
        wait_for(lambda: block.stats()["items"] > 0)
        flowgraph.lock()
        flowgraph.unlock()
    wait_for(lambda: store.num_messages() >= posted, 600)
    stop(flowgraph)
    packets = messages_in(store)
    assert [known["number"] for known, _ in packets] == list(range(posted))
    assert all(np.array_equal(decoded, bits(2000)) for _, decoded in packets)


ENCODERS = {
    "block_encoder": lambda: (mldecode.block_encoder(LONG_CODE), "pdus"),
    "fec": lambda: (fec.async_encoder(mldecode.fec_encoder(LONG_CODE), mtu=131_000), "in"),
}


@pytest.mark.parametrize("make", ENCODERS.values(), ids=ENCODERS)
def test_an_encoder_stops_with_a_backlog(capfd, make):
    block, way_in = make()
    flowgraph = gr.top_block()
    # Its output is left unconnected, or that would fill the memory.
    flowgraph.msg_connect(mldecode.block_encoder(LONG_CODE), "pdus", block, way_in)
    queue_up(block, way_in, pdu(bits(8000, 131)), 100_000)
    flowgraph.start()
    let_it_work()
    stop(flowgraph)
    assert "stopped with" in logged(capfd)


def test_the_pcap_sink_stops_though_nobody_reads_its_pipe(capfd, tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        sink, flowgraph = mldecode.ieee80211b_pcap_sink(path), gr.top_block()
        flowgraph.msg_connect(mldecode.block_encoder(LONG_CODE), "pdus", sink, "frames")
        queue_up(sink, "frames", pdu(bits(10_000)), 500)
        flowgraph.start()
        with path.open("wb") as writer:
            wait_for(lambda: not select.select([], [writer], [], 0)[1])
        stop(flowgraph)
        assert len(reader.read()) > 10_000
    assert "stopped with frames waiting" in logged(capfd)
