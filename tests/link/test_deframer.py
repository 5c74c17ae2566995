# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames from soft bits, against a framer that has none of the receiver's parts."""

import ctypes
import json
import pickle
import zlib

import numpy as np
import pytest
from gnuradio.fec import fec_python
from gnuradio.mldecode import ccsds_deframe, ccsds_frame, ccsds_link, deframe
from gnuradio.mldecode._link.frames import StreamDeframer
from gnuradio.mldecode._native.link import correct_word

from gr_mldecode.benchmarks import passes
from support import satellite
from support.links import data_in, frames_for, in_bytes, noisy
from support.satellite import MARKER, channel_bytes, symbols_of

PLAIN = ccsds_link(basis="conventional")


@pytest.mark.parametrize(("parity", "length"), [(32, 255), (32, 146), (16, 255), (16, 40)])
def test_reed_solomon_corrects_errors_and_erasures_in_gnu_radios_words(parity, length):
    karn, rng = ctypes.CDLL(fec_python.__file__), np.random.default_rng(0)
    karn.init_rs_char.restype = ctypes.c_void_p
    code = ctypes.c_void_p(karn.init_rs_char(8, 0x187, 128 - parity // 2, 11, parity))
    for erasures in range(parity + 1):
        whole = np.zeros(255, np.uint8)
        whole[-length:] = rng.integers(0, 256, length)
        karn.encode_rs_char(code, whole.ctypes, whole[-parity:].ctypes)
        word, places = whole[-length:].copy(), rng.permutation(length)
        wrong = places[: erasures + (parity - erasures) // 2]
        word[wrong] ^= rng.integers(1, 256, wrong.size, np.uint8)
        erased = places[:erasures].tolist()
        assert correct_word(bytes(word), parity, False, erased) == bytes(whole[-length:])
        word[places[wrong.size]] ^= 1
        assert correct_word(bytes(word), parity, False, erased) != bytes(whole[-length:])


@pytest.mark.parametrize("differential", [False, True])
def test_the_framer_follows_the_standard(differential):
    sent = frames_for(PLAIN, 3, np.random.default_rng(0))
    ours = ccsds_frame(ccsds_link(basis="conventional", differential=differential), sent)
    assert np.array_equal(2.0 * ours - 1, symbols_of(channel_bytes(sent), differential))


@pytest.mark.parametrize(
    "settings",
    [
        {"interleave": 8},
        {"frame_size": 10, "randomizer": False, "differential": True},
        {"reed_solomon": 239, "interleave": 3, "marker": 0x034776C7272895B0},
        {"code": "dvb-s-7/8", "differential": True},
        {"code": "dvb-s-2/3", "frame_size": 101},
        {"code": "is-136", "differential": True},
        {"code": "lte"},
        {"code": None},
        {"reed_solomon": None},
        {"reed_solomon": None, "code": None, "crc": "crc-32", "differential": True},
    ],
    ids=str,
)
def test_any_link_decodes_in_each_rotation_mirror_image_and_stagger(settings):
    rng, link = np.random.default_rng(1), ccsds_link(modulation="oqpsk", **settings)
    assert pickle.loads(pickle.dumps(link)) == link
    sent = frames_for(link, 4, rng)
    soft = noisy(2.0 * ccsds_frame(link, sent) - 1, 12, rng)
    i, q = soft[:-1:2], soft[1::2]
    for first, second in ((i, q), (q, i), (i, np.roll(q, 1)), (np.roll(q, -1), i)):
        for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            turned = (np.stack([first, second], 1) * signs).ravel()
            # Half of these bytes are 127 or -128, which has no negative.
            assert data_in(link, turned) == data_in(link, in_bytes(turned, 128)) == sent


@pytest.mark.parametrize(
    ("link", "es_n0", "count", "bursts", "target"),
    [
        (passes.ONE_WORD, -2, 300, False, 0.5),
        (passes.FOUR_WORDS, -1.8, 60, False, 0.85),
        (passes.BURSTS, -2, 200, True, 0.82),
    ],
)
def test_a_weak_signal_gives_more_frames_than_today(link, es_n0, count, bursts, target):
    signal = passes.simulated_pass(link, es_n0, count, bursts)
    ours = data_in(link, signal.soft)
    assert signal.wrong(ours) == 0
    assert signal.share(ours) >= target > signal.share(passes.todays_frames(link, signal.soft)) > 0


@pytest.mark.parametrize(
    ("settings", "es_n0"),
    [({"reed_solomon": 239}, -1.4), ({"reed_solomon": None, "frame_size": 64}, -0.5)],
)
def test_the_search_helps_the_weaker_checks_too(settings, es_n0):
    rng, link = np.random.default_rng(2), ccsds_link(**settings)
    sent = frames_for(link, 100, rng)
    soft = noisy(2.0 * ccsds_frame(link, sent) - 1, es_n0, rng)
    found = data_in(link, soft)
    assert found == [frame for frame in sent if frame in found]
    assert len(found) >= len(data_in(link, soft, max_work=0)) + 10


@pytest.mark.parametrize("convert", [np.float32, in_bytes])
def test_cuts_threads_and_instruction_sets_change_nothing(instruction_set, convert):
    soft = convert(passes.simulated_pass(passes.ONE_WORD, -2, 12).soft)
    deframer = StreamDeframer("ccsds")
    cut = [frame for piece in np.array_split(soft, 301) for frame in deframer.push(piece)]
    assert cut + deframer.flush() == deframe("ccsds", soft, threads=3)
    assert deframer.stats()["found"] == 12 > deframer.stats()["frames"] > deframer.stats()["plain"]


@pytest.mark.parametrize("gain", [3, 12, 60])
def test_bytes_give_the_frames_of_their_floats_through_spikes(instruction_set, gain):
    signal, rng = passes.simulated_pass(passes.BURSTS, 0, 20, bursts=True), np.random.default_rng(0)
    soft = in_bytes(signal.soft, gain)
    soft[rng.integers(0, soft.size, soft.size // 100)] = -128
    expected = [(frame.position, frame.data) for frame in ccsds_deframe(passes.BURSTS, 1.0 * soft)]
    assert [data for _, data in expected] == signal.sent
    for values in (soft, soft.view(np.uint8) ^ np.uint8(128)):
        found = ccsds_deframe(passes.BURSTS, values)
        assert [(frame.position, frame.data) for frame in found] == expected


def test_bytes_and_floats_may_take_turns():
    signal, deframer = passes.simulated_pass(passes.ONE_WORD, 1, 8), StreamDeframer("ccsds")
    pieces = np.array_split(in_bytes(signal.soft), 13)
    pieces[3], pieces[9] = np.float32(pieces[3]), np.float32(pieces[9])
    found = [frame for piece in pieces for frame in deframer.push(piece)] + deframer.flush()
    assert [frame.data for frame in found] == signal.sent


@pytest.mark.parametrize(
    ("settings", "es_n0"),
    [
        ({"interleave": 4, "modulation": "qpsk"}, 2),
        ({"frame_size": 20, "differential": True}, 9),
        ({"code": "dvb-s-7/8"}, 6),
        ({"code": "lte"}, 0),
        ({"code": None}, 9),
    ],
    ids=str,
)
@pytest.mark.parametrize("convert", [np.float32, in_bytes])
def test_frames_tell_their_signal_level(settings, es_n0, convert):
    link = ccsds_link(**settings)
    frames = ccsds_deframe(link, convert(passes.simulated_pass(link, es_n0, 30).soft))
    levels = [frame.es_n0 for frame in frames]
    assert [frame.esn0 for frame in frames] == levels
    assert len(levels) == 30
    assert np.mean(levels) == pytest.approx(es_n0, abs=0.2)
    assert np.std(levels) < 0.35


@pytest.mark.parametrize("place", [64, 90, 250, 400, 2000, 3800, 4000, 4130])
@pytest.mark.parametrize("count", [1, 3])
def test_a_slip_never_inverts_a_frame_and_is_undone_inside_one(place, count):
    rng = np.random.default_rng(place)
    sent = frames_for(PLAIN, count, rng)
    symbols = symbols_of(channel_bytes(sent))
    symbols[place:] *= -1
    found = data_in(PLAIN, noisy(symbols, 4, rng))
    assert found == sent or (place < 200 and found == sent[1:])


@pytest.mark.parametrize("distance", [1, 2, 4, 9, 16])
def test_a_displaced_frame_is_refused(distance):
    rng = np.random.default_rng(distance)
    sent = frames_for(PLAIN, 2, rng)
    first, second = (channel_bytes([frame]) for frame in sent)
    late = MARKER + rng.bytes(distance) + first[4:] + rng.bytes(30) + second
    short = MARKER + first[4 + distance :] + second
    for stream in (late, short):
        assert data_in(PLAIN, noisy(symbols_of(stream), 6, rng)) == sent[1:]
    assert data_in(PLAIN, symbols_of(MARKER * (distance // 4) + first + second)) == sent


@pytest.mark.parametrize("idle", [b"\0", b"\xff", b"\x55", MARKER, satellite.scramble(bytes(255))])
def test_an_idle_stream_gives_no_frame(idle):
    sent = frames_for(PLAIN, 1, np.random.default_rng(3))
    frame = channel_bytes(sent)
    assert data_in(PLAIN, symbols_of(frame + (idle * 514)[:514] + frame)[:-16]) == sent * 2
    assert not data_in(PLAIN, np.pad(symbols_of(MARKER), (0, 9000)))


def test_the_grid_outlasts_a_fade_and_a_lost_marker():
    rng = np.random.default_rng(4)
    sent = frames_for(PLAIN, 9, rng)
    symbols = symbols_of(channel_bytes(sent))
    symbols[2 * 4144 : 6 * 4144 + 80] = 0
    frames = ccsds_deframe(PLAIN, noisy(symbols, 3, rng))
    assert [frame.data for frame in frames] == sent[:2] + sent[6:]
    assert frames[2].position == 600 + 6 * 4144
    assert frames[0].es_n0 == pytest.approx(3, abs=0.4)


@pytest.mark.parametrize(
    ("name", "link"),
    [
        ("meteor/n2-2-weak.s8", "meteor-lrpt-oqpsk"),
        ("meteor/n2-a.f32", "meteor-lrpt"),
        ("meteor/n2-b.f32", "meteor-lrpt"),
        ("by701.f32", "by70-1"),
        ("by701-noisy.f32", "by70-1"),
        ("ks_1q.f32", "ks-1q"),
        ("trisat.f32", "trisat"),
    ],
)
def test_a_recording_gives_every_listed_frame(shared, name, link):
    path = shared / "recordings" / name
    listed = json.loads(path.with_suffix(".json").read_text())["frames"]
    soft = np.fromfile(path, "i1" if path.suffix == ".s8" else "f4")
    found = data_in(link, np.float32(soft))
    assert data_in(link, soft if soft.itemsize == 1 else in_bytes(soft / soft.std())) == found
    if "meteor" in name:
        assert [f"{zlib.crc32(data):08x}" for data in found] == [each["crc32"] for each in listed]
    else:
        assert found == [satellite.scramble(bytes.fromhex(f["hex"])[4:])[:-32] for f in listed]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"frame_size": 224}, "at most 223"),
        ({"frame_size": 101, "interleave": 2}, "multiple of interleave"),
        ({"interleave": 9}, "at most 8"),
        ({"basis": "normal"}, "unknown basis"),
        ({"code": "wspr"}, "longer marker"),
        ({"reed_solomon": None, "crc": None}, "needs a crc"),
        ({"name": "meteor-lrtp"}, "did you mean 'meteor-lrpt'"),
    ],
)
def test_an_impossible_link_names_its_cause(settings, cause):
    with pytest.raises(ValueError, match=cause):
        ccsds_link(**settings)
