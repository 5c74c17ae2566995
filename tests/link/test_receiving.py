# SPDX-License-Identifier: GPL-3.0-or-later
"""From samples to frames: the function, the sink, and the frames' times."""

import importlib.util

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, mldecode

from support import satellite
from support.flowgraph import messages_in, wait_for, wait_until_done
from support.links import kiss_frames
from support.rig import END, Feeder
from support.waveforms import transmit

START = 1.7e9
SENT = [bytes([0xC0, 0xDB, *range(30)]), bytes(range(60, 120))]
SATYAML = """
name: TESTSAT
transmitters:
  beacon: {modulation: AFSK, baudrate: 1200, af_carrier: 1700, deviation: 500, framing: AX.25}
  data: {modulation: BPSK, baudrate: 9.6e+3, frequency: 436.0e+6, framing: CCSDS Concatenated,
         frame size: 114, precoding: differential, RS basis: conventional}
  odd: {modulation: FSK, baudrate: 4800, framing: Homebrew}
"""
needs_peer = pytest.mark.skipif(
    not importlib.util.find_spec("satellites"), reason="gr-satellites is not installed"
)


def positions_of(link):
    return np.array(
        [f.position for f in mldecode.deframe(link, 2.0 * mldecode.frame(link, SENT) - 1)]
    )


@pytest.mark.parametrize(
    ("link", "modulation", "baud", "iq", "given"),
    [
        ("ax25", "afsk", 1200, False, ()),
        ("ax25-g3ruh", "fsk", 9600, True, ()),
        ("ax100-asm", "fsk", 4800, False, ("FSK", 4800)),
        ("ax25-g3ruh", "bpsk", 1200, True, ("bpsk", 1200)),
    ],
)
def test_receive_gives_each_frame_with_its_time(link, modulation, baud, iq, given):
    bits = mldecode.frame(link, SENT)
    samples = transmit(modulation, bits, baud, 48000, iq, carrier=900, esn0=20, quiet=0.25)
    found = mldecode.receive(link, samples, 48000, *given, start_time=START)
    assert [each.data for each in found] == SENT
    expected = 0.25 + positions_of(link) / baud
    assert [each.time - START for each in found] == pytest.approx(expected, abs=1e-3)
    untimed = mldecode.receive(
        link, np.c_[samples.real, samples.imag] if iq else samples, 48000, *given
    )
    assert [(each.data, each.time) for each in untimed] == [(data, None) for data in SENT]


@pytest.mark.parametrize("size", [0, 1, 5000])
@pytest.mark.parametrize("fill", [0, np.nan, np.inf])
def test_no_samples_or_bad_ones_give_no_frame(size, fill):
    assert mldecode.receive("ax25", np.full(size, fill, float), 48000) == []


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("ax25-g3ruh", np.zeros(9), 8000), {}, "baud must be at most 4000"),
        (("ccsds", np.zeros(9), 48000), {}, "modulation must be given"),
        (("ax25", np.zeros((9, 3)), 48000), {}, "one row"),
        (("ax25", np.zeros(9), 48000), {"start_time": "now"}, "start_time"),
    ],
)
def test_what_cannot_be_received_is_named(arguments, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mldecode.receive(*arguments, **options)


def saved(path, link, soft, tags=(), symbol_rate=0, **options):
    flowgraph, deframer = gr.top_block(), mldecode.deframer(link, symbol_rate=symbol_rate)
    tags = [gr.python_to_tag((at, pmt.intern(key), value, pmt.PMT_F)) for at, key, value in tags]
    flowgraph.connect(blocks.vector_source_f(soft, tags=tags), deframer)
    flowgraph.msg_connect(deframer, "frames", mldecode.frame_sink(path, **options), "frames")
    flowgraph.run()
    return path.read_bytes()


def rx_time(seconds):
    return pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))


@pytest.mark.parametrize("symbol_rate", [0, 1200])
def test_kiss_has_the_time_of_the_latest_tag_before_each_frame(tmp_path, symbol_rate):
    soft, (first, second) = 2.0 * mldecode.frame("ax25", SENT) - 1, positions_of("ax25").tolist()
    tags = [(0, "rx_time", rx_time(START)), (second - 6, "rx_time", rx_time(START + 60.5))]
    tags += [(0, "rx_rate", pmt.from_double(1200))] * (not symbol_rate)
    times, frames = zip(
        *kiss_frames(saved(tmp_path / "a.kiss", "ax25", soft, tags, symbol_rate)), strict=True
    )
    assert list(frames) == SENT
    assert np.array(times) - START == pytest.approx([first / 1200, 60.505], abs=1e-3)


def test_after_unlock_a_frame_has_no_time_sooner_than_a_wrong_one():
    audio = transmit("fsk", mldecode.frame("ax25-g3ruh", SENT), 9600, 48000, quiet=0.6)
    feeder, deframer, store = (
        Feeder([audio]),
        mldecode.deframer("ax25-g3ruh"),
        blocks.message_debug(),
    )
    flowgraph = gr.top_block()
    flowgraph.connect(feeder, mldecode.demodulator("fsk", 9600, 48000, start_time=START), deframer)
    flowgraph.msg_connect(deframer, "frames", store, "store")
    flowgraph.start()
    feeder.put(([audio], []))
    wait_for(lambda: store.num_messages() == 2 and feeder.piece is None)
    flowgraph.lock()
    flowgraph.unlock()
    feeder.put(([audio], []))
    feeder.put(END)
    wait_until_done(flowgraph)
    assert ["time" in facts for facts, _ in messages_in(store)] == [True, True, False, False]


def test_the_sink_chooses_its_format_by_the_suffix_and_can_append(tmp_path):
    soft = 2.0 * mldecode.frame("ax25", SENT) - 1
    assert kiss_frames(saved(tmp_path / "a.KSS", "ax25", soft)) == [(None, data) for data in SENT]
    for count, options in ((1, {}), (2, {"append": True}), (1, {})):
        assert saved(tmp_path / "a.bin", "ax25", soft, **options) == count * b"".join(SENT)
    assert saved(tmp_path / "a.kiss", "ax25", soft, format="frames") == b"".join(SENT)
    mldecode.frame_sink(tmp_path / "a.bin")  # in a flowgraph that never starts
    with pytest.raises(ValueError, match="unknown format 'pcap'"):
        mldecode.frame_sink(tmp_path / "a.bin", "pcap")
    assert (tmp_path / "a.bin").read_bytes() == b"".join(SENT)
    with pytest.raises(FileNotFoundError):
        mldecode.frame_sink(tmp_path / "missing/a.bin")


def test_a_cadu_is_the_marker_the_frame_and_its_parity(tmp_path):
    data = bytes(range(223))
    soft = 2.0 * mldecode.frame("ccsds:basis=conventional", data) - 1
    cadu = saved(tmp_path / "a.cadu", "ccsds:basis=conventional", soft)
    assert cadu == satellite.MARKER + satellite.reed_solomon_word(data)


def test_a_satyaml_file_gives_its_transmitters_and_names_what_is_lacking(tmp_path):
    (tmp_path / "a.yml").write_text(SATYAML)
    beacon, data, odd = mldecode.transmitters(tmp_path / "a.yml")
    assert (beacon.link, beacon.modulation, beacon.tones) == (
        mldecode.link("ax25"),
        "afsk",
        (1200, 2200),
    )
    assert (data.link, data.baud, data.frequency) == (mldecode.link("by70-1"), 9600, 436e6)
    assert (odd.link, odd.lacking) == (None, "the framing 'Homebrew'")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no transmitters"),
        ("a: [", "not a readable SatYAML"),
        ("transmitters: {a: 1}", "'a' is wrong"),
        (SATYAML.replace("baudrate: 1200,", ""), "'beacon' has no 'baudrate'"),
    ],
)
def test_a_wrong_satyaml_file_is_refused_with_the_cause(tmp_path, text, message):
    (tmp_path / "a.yml").write_text(text)
    with pytest.raises(ValueError, match=message):
        mldecode.transmitters(tmp_path / "a.yml")


@needs_peer
def test_gr_satellites_names_and_numbers_are_looked_up():
    [sent] = mldecode.transmitters("by70 1")
    assert (sent.link, sent.modulation, sent.baud) == (mldecode.link("by70-1"), "bpsk", 9600)
    assert mldecode.transmitters(41909) == [sent]
    with pytest.raises(ValueError, match="did you mean 'PicSat'"):
        mldecode.transmitters("picsatt")
