# SPDX-License-Identifier: GPL-3.0-or-later
"""Links that a user describes, and the rest of CCSDS."""

import json
import pickle
import zlib

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode import deframe, frame, link
from gnuradio.mldecode._cli import link_names
from hypothesis import assume, given
from hypothesis import strategies as st

from support import satellite
from support.command import run_command
from support.flowgraph import run_block
from support.links import noisy, received, spelled
from support.packet_radio import line_symbols, text_of


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


@st.composite
def described_links(draw):
    def any_of(**choices):
        return {key: draw(st.sampled_from(values)) for key, values in choices.items()}

    settings = any_of(
        marker=["930b51de", "5072f64b2d90b1f5"],
        crc=["crc-16-ccitt", "crc-16-x25", "crc-32"],
        reed_solomon=[None, 223, 239, 247],
        randomizer=[False, True, 131071, "pn9", "x^7+x^4+1", b"\x5a\x3c\x81"],
        code=[None, None, "ccsds", "gsm", "dvb-s-3/4"],
        header=[None, "length", "golay", "cc11xx"],
        differential=[False, True, "nrzi"],
        scrambler=[None, "g3ruh", "x^7+x^4+1"],
        bit_order=["msb", "lsb"],
        interleaver=[None, None, "block-4x6"],
    )
    assume(settings["header"] != "cc11xx" or not (settings["code"] or settings["interleaver"]))
    if settings["reed_solomon"] and draw(st.booleans()):
        settings.update(rs_field=0x11D, rs_first_root=draw(st.integers(0, 3)), basis="conventional")
    return link("custom", frame_size=40, keep_crc=False, marker_mode="uncoded", **settings)


@given(described=described_links(), seed=st.integers(0, 2**32 - 1))
def test_any_description_carries_its_frames(described, seed):
    rng = np.random.default_rng(seed)
    longest = 40 - described.crc.width // 8
    sizes = rng.integers(2, longest + 1, 3) if described.header else [longest] * 3
    sent = [bytes([size - 1]) + rng.bytes(size - 1) for size in sizes]
    soft = noisy(rng.choice([-1, 1]) * (2.0 * frame(described, sent) - 1), 11, rng)
    assert received(described, soft) == sent


@pytest.mark.parametrize("name", link_names())
def test_a_link_survives_text_repr_and_pickle(name):
    preset = link(name)
    text = "".join(f":{key}={spelled(value)}" for key, value in preset._settings().items())
    unnamed = link(f"custom{text}")
    assert preset == unnamed == eval(repr(unnamed), vars(mldecode))
    assert pickle.loads(pickle.dumps(unnamed)) == preset
    assert hash(unnamed) == hash(preset)


def test_a_ccsds_link_is_a_link_for_either_set_of_names():
    sent = [bytes(range(114))]
    symbols = satellite.symbols_of(satellite.channel_bytes(sent), differential=True)
    assert isinstance(mldecode.ccsds_link("by70-1"), link)
    assert received(mldecode.ccsds_link("by70-1"), symbols) == sent
    assert mldecode.ccsds_deframe(link("by70-1"), symbols)[0].data == sent[0]
    assert np.array_equal(frame("by70-1", sent), symbols > 0)


@pytest.mark.parametrize(
    ("settings", "start"),
    [
        ({"randomizer": 131071}, "1c71b91ba9"),
        ({"randomizer": 255}, "ff480ec09a"),
        ({"randomizer": "x^8+x^7+x^5+x^3+1"}, "ff480ec09a"),
        ({"randomizer": "x^17+x^14+1", "randomizer_start": "1c71b9"}, "1c71b91ba9"),
        ({"randomizer": "pn9"}, "ffe11d9aed"),
        ({"randomizer": "0xa1b2"}, "a1b2a1b2a1"),
    ],
)
def test_each_randomiser_begins_as_its_standard_says(settings, start):
    sent = np.packbits(frame(link("ccsds", code=None, **settings), bytes(223)))
    assert sent[4:9].tobytes().hex() == start


def test_the_long_randomiser_runs_on_through_the_deepest_frame():
    bits = frame(link("ccsds", code=None, interleave=8, randomizer=131071), bytes(8 * 223))[32:]
    assert np.array_equal(bits[17:], bits[14:-3] ^ bits[:-17])


def test_a_cc11xx_packet_has_its_length_under_the_whitening_and_the_crc():
    packet = bytes([11]) + b"hello world"
    sealed = packet + mldecode.crc_code("crc-16-cms").of(packet).to_bytes(2, "big")
    whitened = bytes(
        a ^ b for a, b in zip(sealed, bytes.fromhex("ffe11d9aed853324ea7ad2397097"), strict=True)
    )
    symbols = line_symbols("01" * 16 + text_of(bytes.fromhex("d391d391") + whitened))
    described = "custom:marker=d391d391:header=cc11xx:randomizer=pn9:crc=crc-16-cms"
    assert received(described, symbols) == [packet]
    with pytest.raises(ValueError, match="first byte is the number of bytes that follow"):
        frame(described, b"hello world")


def turned(symbols, turns, mirrored):
    points = (symbols[0::2] + 1j * symbols[1::2]) * 1j**turns
    points = points.conj() if mirrored else points
    return np.column_stack([points.real, points.imag]).ravel()


each_phase = pytest.mark.parametrize(("turns", "mirrored"), list(np.ndindex(4, 2)))


@each_phase
def test_metop_sends_x1_y1_x3_y2(turns, mirrored):
    rng = np.random.default_rng(turns)
    sent = [rng.bytes(892) for _ in range(4)]
    line = np.pad(frame(link("ccsds", interleave=4, code=None), sent), (0, 1)).astype(int)
    x, y = (
        np.convolve(line, taps)[: line.size] % 2
        for taps in ([1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1, 0, 1, 1])
    )
    bits = np.column_stack([x[0::3], y[0::3], x[2::3], y[1::3]]).ravel()
    assert np.array_equal(frame("metop-ahrpt", sent), bits)
    soft = noisy(turned(2.0 * bits - 1, turns, mirrored), 2.5, rng)[2 * turns + mirrored :]
    assert received("metop-ahrpt", soft) == sent


@each_phase
@pytest.mark.parametrize(("code", "esn0"), [(None, 7), ("ccsds", 2.5)])
def test_differential_qpsk_rides_through_a_quarter_turn_inside_a_frame(turns, mirrored, code, esn0):
    rng = np.random.default_rng(turns)
    sent = [rng.bytes(223) for _ in range(3)]
    pairs = frame(link("ccsds", code=code), sent).reshape(-1, 2)
    quarters = np.array([0, 1, 3, 2])[2 * pairs[:, 0] + pairs[:, 1]]
    points = (-1 - 1j) * 1j ** (np.cumsum(quarters) % 4)
    symbols = np.column_stack([points.real, points.imag]).ravel().round()
    described = link("ccsds", code=code, modulation="dqpsk")
    assert np.array_equal(frame(described, sent), symbols > 0)
    symbols[3000:] = turned(symbols[3000:], 1, False)
    assert received(described, noisy(turned(symbols, turns, mirrored), esn0, rng)) == sent


def test_a_convolutional_interleaver_outlasts_a_fade_a_slip_and_a_turn():
    described = link(
        "meteor-lrpt-80k", interleaver="convolutional-36x64", interleave=1, frame_size=223
    )
    rng = np.random.default_rng(0)
    sent = [rng.bytes(223) for _ in range(30)]
    bits = frame(described, sent)
    turns = bits.reshape(-1, 80)
    assert (turns[:, :8] == bits_of(b"\x27")).all()
    branches = turns[:, 8:].reshape(-1, 36)
    plain = frame(link("meteor-lrpt-oqpsk", interleave=1, frame_size=223), sent)[
        : 36 * 3000
    ].reshape(-1, 36)
    assert all(np.array_equal(branches[64 * b :, b][: len(plain)], plain[:, b]) for b in range(36))
    symbols = 2.0 * bits - 1
    symbols[60_000:68_000] = 0
    symbols = np.r_[symbols[:120_000], turned(symbols[120_002:], 1, True)]
    assert received(described, noisy(symbols, 3, rng)[1:]) == sent


def test_meteors_80k_recording_gives_its_frames(shared):
    folder = shared / "recordings/meteor"
    listed = json.loads((folder / "n2-2-weak.json").read_text())
    found = received("meteor-lrpt-80k", np.fromfile(folder / "n2-2-80k.s8", np.int8))
    assert [f"{zlib.crc32(each):08x}" for each in found] == [
        each["crc32"] for each in listed["frames"]
    ]


@pytest.mark.parametrize(
    "text", ["custom", "ccsds:reed_solomon=none:crc=none", "custom:header=length:scrambler=g3ruh"]
)
def test_frames_without_a_check_are_marked_and_noise_gives_none(text):
    rng = np.random.default_rng(1)
    sent = [rng.bytes(20) + link(text).marker + rng.bytes(199) for _ in range(5)]
    soft = noisy(np.pad(2.0 * frame(text, sent) - 1, 200_000), 12, rng)
    assert [(each.data, each.verified) for each in deframe(text, soft)] == [
        (f, False) for f in sent
    ]
    with pytest.raises(ValueError, match="needs a crc to verify frames"):
        mldecode.ccsds_deframe(text, soft)


def test_failed_frames_come_on_request_from_the_function_the_block_and_the_command(tmp_path):
    sent = [bytes(range(64)), bytes(range(64, 128))]
    soft = np.float32(2.0 * frame("geoscan", sent) - 1)
    soft[300] *= -1
    damaged = bytes([0, 1 ^ 8]) + sent[0][2:]
    expected = [(damaged, False), (sent[1], True)]
    assert [(f.data, f.verified) for f in deframe("geoscan", soft, keep_failed=True)] == expected
    block = mldecode.deframer("geoscan", keep_failed=True)
    pdus = run_block(block, soft, dtype=None, ports=["frames"]).messages["frames"]
    assert [(bytes(data), facts["verified"]) for facts, data in pdus] == expected
    assert set(pdus[0][0]) == {
        "marker",
        "parity",
        "position",
        "corrected",
        "rescued",
        "esn0",
        "verified",
    }
    for flags, frames in (([], sent[1]), (["--keep-failed"], damaged + sent[1])):
        flags = [*flags, "--format", "f32", "--link", "geoscan", "-o", "-"]
        assert run_command("deframe", "-", *flags, stdin=soft.tobytes())[0] == frames


def test_the_command_takes_a_description_and_reports_corrected_bytes(tmp_path):
    text = "custom:marker=2dd42dd4:header=golay:reed_solomon=239:code=5,25,27"
    uncoded = text.rpartition(":")[0]
    soft = np.float32(2.0 * frame(uncoded, b"a frame") - 1)
    soft[[320, 340, 360]] *= -1
    flags = ["--format", "f32", "--link", uncoded, "--json", "-o", tmp_path / "a.kiss"]
    printed, _ = run_command("deframe", "-", *flags, stdin=soft.tobytes())
    assert json.loads(printed)["corrected"] == 3
    assert (tmp_path / "a.kiss").read_bytes() == b"\xc0\0a frame\xc0"
    assert link(text).code == mldecode.conv_code("gsm")


@pytest.mark.parametrize("name", link_names())
def test_every_preset_can_be_simulated(name):
    curves = mldecode.simulate(link(name), [-3, 12], max_words=3, workers=1)
    weak, strong = curves.points
    assert weak.ber > 0.05
    assert strong.ber == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ax25:crc=none", "HDLC link needs a crc"),
        ("ax25:code=ccsds", "takes no convolutional code"),
        ("ax25:reed_solomon=223", "only with a header"),
        ("ax25:marker=1acffc1d", "takes no marker"),
        ("ax25:modulation=qpsk", "one bit to a symbol"),
        ("ax25:scrambler=x^60+1", "delay of 60"),
        ("ax25:scrambler=banana", "no polynomial"),
        ("fx25:reed_solomon=247", "needs reed_solomon=239, 223 or 191"),
        ("fx25:basis=dual", "dual basis belongs to CCSDS's field"),
        ("fx25:rs_field=0x11b", "not primitive"),
        ("ccsds:scrambler=g3ruh", "set marker_mode=uncoded"),
        ("ccsds:tail_bits=6", "no room for tail_bits"),
        ("ccsds:code_order=0,0", "each of the 2 code bits"),
        ("ccsds:randomizer=77", "randomizer must be"),
        ("ccsds:randomizer_start=ff", "goes with a randomizer that is given as a polynomial"),
        ("ccsds:randomizer=x^9+x^5+1:randomizer_start=0000", "not all 0"),
        ("ccsds:marker_mode=interleaved", "needs a block interleaver"),
        ("ccsds:marker_bits=40", "marker_bits is 40, but must be 16 to 32"),
        ("ccsds:interleaver=block-1x9", "each side must be 2 to 256"),
        ("ccsds:interleaver=80x65", "like 'block-80x65'"),
        ("ccsds:interleaver=convolutional-8x8", "needs an interleaver_marker"),
        ("ccsds:length_offset=1", "goes with the header"),
        ("ccsds:colour=red", "no setting 'colour'"),
        ("ccsds:frame_size", "NAME=VALUE"),
        ("meteor-lrpt-80k:interleaver_period=70", "multiple of the 36 branches"),
        ("meteor-lrpt-80k:interleaver=convolutional-36x999999", "span at most"),
        ("ao40:header=length", "takes no header"),
        ("usp:frame_size=20", "no value of the header"),
        ("ax100-asm:marker=none", "needs a marker"),
        ("ax100-asm:header=cc11xx:code=ccsds", "cannot be read through a convolutional code"),
        ("ax100", "did you mean"),
    ],
)
def test_an_impossible_link_names_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        link(text)


@pytest.mark.parametrize(
    ("name", "size", "cause"),
    [
        ("ax100-asm", 224, "allows at most 223"),
        ("ax100-rs", 0, "no value for that size"),
        ("usp", 220, "carries at most 219"),
        ("ao40", 255, "frame_size is 256"),
    ],
)
def test_a_frame_that_the_link_cannot_carry_is_refused(name, size, cause):
    with pytest.raises(ValueError, match=cause):
        frame(name, [bytes(size)])
