# SPDX-License-Identifier: GPL-3.0-or-later

import gc
import os
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, mldecode
from gnuradio.pdu import tagged_stream_to_pdu
from scapy.layers.dot11 import Dot11Beacon, Dot11Elt, Dot11FCS, RadioTap
from scapy.utils import rdpcap

from support import wifi
from support.flowgraph import run_block, run_to_end, wait_for
from support.rig import Rig, pdu, post, post_end

SENDER = "02:00:00:00:00:01"
BEACON = bytes(Dot11FCS(addr2=SENDER) / Dot11Beacon() / Dot11Elt(ID="SSID", info="mldecode"))


def send(transmitter, psdu, **metadata):
    post(transmitter, "frames", pdu(np.frombuffer(psdu, np.uint8), metadata))


def test_the_receiver_sends_what_the_array_function_returns_up_to_the_files_end():
    rng = np.random.default_rng(0)
    chips = [wifi.frame_chips(wifi.random_psdu(40, rng), rate) for rate in (2, 11)]
    samples = wifi.impair(wifi.shaped(np.concatenate(chips)), 20e6, rng, snr=15, carrier=5e4)
    expected = mldecode.ieee80211b_receive(samples, 20e6)
    assert len(expected) == 2
    block = mldecode.ieee80211b_receiver(20e6)
    pdus = run_block(block, samples, dtype=None, ports=["frames"]).messages["frames"]
    assert [mldecode.WifiFrame(bytes(psdu), **metadata) for metadata, psdu in pdus] == expected
    assert len(pdus[0][0]) == 7, "a released block's metadata gains no key"
    assert (block.stats()["frames"], block.stats()["symbols"]) == (2, 40)


def test_the_transmitter_sends_tagged_bursts_and_skips_what_it_cannot_send():
    transmitter = mldecode.ieee80211b_transmitter(22e6, 2, gap=10e-6)
    send(transmitter, BEACON)
    send(transmitter, b"")
    send(transmitter, BEACON, rate="fast")
    post(transmitter, "frames", pmt.intern("no PDU"))
    send(transmitter, BEACON, rate=11, preamble="short")
    post_end(transmitter)
    output = run_block(transmitter, dtype=np.complex64)
    first = np.pad(mldecode.ieee80211b_transmit(BEACON, 22e6, 2), (0, 220))
    second = np.pad(mldecode.ieee80211b_transmit(BEACON, 22e6, preamble="short"), (0, 220))
    assert np.array_equal(output.items, np.append(first, second))
    assert output.tags == [(0, "packet_len", first.size), (first.size, "packet_len", second.size)]
    assert transmitter.stats() == {"items": output.items.size, "frames": 2, "dropped_pdus": 3}


def post_numbered_frames(transmitter, count):
    """Posts them and then the end, from a flowgraph of their own: Python would take long."""
    source = blocks.vector_source_b(np.arange(count, dtype="<u8").view(np.uint8))
    sender = tagged_stream_to_pdu(gr.types.byte_t, "length")
    target = pmt.cons(transmitter.alias_pmt(), pmt.intern("frames"))
    sender.message_port_sub(pmt.intern("pdus"), target)
    flowgraph = gr.top_block()
    flowgraph.connect(source, blocks.stream_to_tagged_stream(1, 1, 8, "length"), sender)
    run_to_end(flowgraph)


def test_the_transmitter_sends_every_frame_of_a_flood_in_order():
    transmitter = mldecode.ieee80211b_transmitter(11e6, preamble="short", append_fcs=True, gap=0)
    post_numbered_frames(transmitter, 20_000)
    # A frame that was lost would move the last ones.
    burst = mldecode.ieee80211b_transmit(bytes(8), 11e6, preamble="short", append_fcs=True).size
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(transmitter, blocks.skiphead(8, 19_997 * burst), sink)
    run_to_end(flowgraph)
    last = mldecode.ieee80211b_receive(sink.data(), 11e6)
    assert [int.from_bytes(frame.psdu[:4], "little") for frame in last] == [19997, 19998, 19999]


def test_the_transmitter_counts_and_reports_the_frames_beyond_its_bound(capfd):
    transmitter = mldecode.ieee80211b_transmitter(11e6)
    post_numbered_frames(transmitter, 100_007)
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.connect(transmitter, blocks.head(8, 100), blocks.null_sink(8))
    flowgraph.msg_connect(transmitter, "stats", store, "store")
    run_to_end(flowgraph)
    assert transmitter.stats()["dropped_pdus"] == 7
    assert pmt.to_python(store.get_message(0))["dropped_pdus"] == 7
    assert "dropped 7 frames" in "".join(capfd.readouterr())


def receiver_of(count, flowgraph):
    """Returns a new receiver in the flowgraph, and the frames that it will get."""
    psdus = [wifi.random_psdu(14, np.random.default_rng([count, each])) for each in range(count)]
    bursts = [np.pad(mldecode.ieee80211b_transmit(psdu, 11e6), 100) for psdu in psdus]
    receiver = mldecode.ieee80211b_receiver(11e6)
    flowgraph.connect(blocks.vector_source_c(np.concatenate(bursts)), receiver)
    return receiver, psdus


def psdus_in(path):
    return [packet.original[packet[RadioTap].len :] for packet in rdpcap(str(path))]


def test_the_pcap_sink_needs_no_reference_and_its_file_closes_with_the_flowgraph(tmp_path):
    flowgraph, path = gr.top_block(), tmp_path / "air.pcap"
    receiver, psdus = receiver_of(3, flowgraph)
    flowgraph.msg_connect(receiver, "frames", mldecode.ieee80211b_pcap_sink(path), "frames")
    gc.collect()
    run_to_end(flowgraph)
    assert psdus_in(path) == psdus

    def is_open():
        return path in [each.resolve() for each in Path("/proc/self/fd").iterdir()]

    assert is_open()
    del flowgraph, receiver
    wait_for(lambda: gc.collect() >= 0 and not is_open())


def test_two_receivers_into_one_pcap_sink_lose_no_frame(tmp_path):
    flowgraph, sink = gr.top_block(), mldecode.ieee80211b_pcap_sink(tmp_path / "air.pcap")
    receivers = dict(receiver_of(count, flowgraph) for count in (2, 300))
    for receiver in receivers:
        flowgraph.msg_connect(receiver, "frames", sink, "frames")
    run_to_end(flowgraph)
    written = psdus_in(tmp_path / "air.pcap")
    assert len(written) == 302
    for psdus in receivers.values():
        assert [psdu for psdu in written if psdu in psdus] == psdus


def test_the_pcap_sink_says_once_that_its_reader_has_gone(capfd):
    reader, writer = os.pipe()
    flowgraph, sink = gr.top_block(), mldecode.ieee80211b_pcap_sink(f"/dev/fd/{writer}")
    os.close(reader)
    os.close(writer)
    flowgraph.msg_connect(receiver_of(3, flowgraph)[0], "frames", sink, "frames")
    run_to_end(flowgraph)
    assert "".join(capfd.readouterr()).count("Broken pipe; writing no more frames") == 1


def test_scapy_reads_the_pcap(tmp_path):
    transmitter = mldecode.ieee80211b_transmitter(20e6, 5.5)
    receiver = mldecode.ieee80211b_receiver(20e6)
    receiver.set_pass_bad_frames(True)
    sink = mldecode.ieee80211b_pcap_sink(tmp_path / "air.pcap", frequency=2.437e9)
    post(sink, "frames", pmt.intern("no PDU"))
    damaged = BEACON[:-1] + bytes([BEACON[-1] ^ 1])
    for _ in range(50):
        send(transmitter, BEACON, preamble="short")
        send(transmitter, damaged, rate=1)
    post_end(transmitter)
    flowgraph = gr.top_block()
    flowgraph.connect(transmitter, receiver)
    flowgraph.msg_connect(receiver, "frames", sink, "frames")
    began = time.time()
    run_to_end(flowgraph)

    packets = rdpcap(str(tmp_path / "air.pcap"))
    assert len(packets) == 100
    good, bad = packets[0][RadioTap], packets[1][RadioTap]
    assert (good[Dot11FCS].addr2, good[Dot11Elt].info) == (SENDER, b"mldecode")
    assert bytes(good.payload) == BEACON
    assert (good.Rate, good.ChannelFrequency, good.mac_timestamp) == (5.5, 2437, 97)
    assert (set(good.Flags), set(bad.Flags)) == ({"FCS", "ShortPreamble"}, {"FCS", "badFCS"})
    assert began - 1 < good.time < time.time()
    airtime = (96 + 8 * len(BEACON) / 5.5 + 50 + 16 / 11) * 1e-6
    assert float(bad.time - good.time) == pytest.approx(airtime, abs=2e-6)


def test_a_frame_that_arrives_across_unlock_loses_no_sample():
    samples = np.pad(mldecode.ieee80211b_transmit(BEACON, 20e6), 1000)
    with Rig(mldecode.ieee80211b_receiver(20e6), [samples], np.uint8) as rig:
        for end in range(500, samples.size, 500):
            rig.feed([samples], end=end)
            wait_for(lambda: rig.block.stats()["items"] == rig.fed)
            rig.lock_and_unlock()
        rig.feed([samples])
        assert list(map(bytes, rig.finish().items)) == [BEACON]


def test_the_pcap_sink_outlives_any_metadata(tmp_path):
    sink = mldecode.ieee80211b_pcap_sink(tmp_path / "air.pcap")
    odd = [np.nan, np.inf, -1e30, 1j, "text", None, [1, 2], np.ones(2), {"a": 1}]
    keys = ("time", "rate", "snr", "preamble", "fcs_ok")
    frame = pmt.to_pmt(np.frombuffer(BEACON, np.uint8))
    for metadata in [*odd, *({key: value} for key in keys for value in odd)]:
        post(sink, "frames", pmt.cons(pmt.to_pmt(metadata), frame))
    for metadata in (pmt.cons(pmt.PMT_T, pmt.PMT_T), pmt.list1(pmt.PMT_T), pmt.PMT_EOF):
        post(sink, "frames", pmt.cons(metadata, frame))
    transmitter, receiver = (
        mldecode.ieee80211b_transmitter(11e6),
        mldecode.ieee80211b_receiver(11e6),
    )
    send(transmitter, BEACON, rate=2)
    post_end(transmitter)
    flowgraph = gr.top_block()
    flowgraph.connect(transmitter, receiver)
    flowgraph.msg_connect(receiver, "frames", sink, "frames")
    run_to_end(flowgraph)
    assert rdpcap(str(tmp_path / "air.pcap"))[-1][RadioTap].Rate == 2


def test_a_frequency_in_megahertz_is_refused_before_the_file_is_touched(tmp_path):
    with pytest.raises(ValueError, match="in Hz"):
        mldecode.ieee80211b_pcap_sink(tmp_path / "air.pcap", frequency=2412)
    assert not list(tmp_path.iterdir())
