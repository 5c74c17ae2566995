# SPDX-License-Identifier: GPL-3.0-or-later
"""A wrong setting that Reed-Solomon cannot see gets a warning, and a right one never does."""

import json

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode import ccsds_frame, ccsds_link
from gnuradio.mldecode._link.frames import StreamDeframer

from support.command import run_command
from support.flowgraph import run_block
from support.links import data_in, frames_for, noisy
from support.satellite import reed_solomon_word

RNG = np.random.default_rng(0)
KINDS = {
    "TM": [
        bytes([0x12, 0x30 + 2 * (n % 3), 250 + n & 255, n // 3]) + RNG.bytes(219) for n in range(9)
    ],
    "AOS": [bytes([0x40, 0x05, 0, 7, 3 + n]) + RNG.bytes(218) for n in range(6)],
    "AOS on three channels": [
        bytes([0x40, n % 3, 0, 7, n // 3]) + RNG.bytes(218) for n in range(9)
    ],
    "USLP": [bytes([0xC0, 0x12, 0x30, 0, 0, 222]) + RNG.bytes(217) for _ in range(3)],
    "padded": [RNG.bytes(150).ljust(223, b"\xc0") for _ in range(2)],
}


def received(link, sent):
    return noisy(2.0 * ccsds_frame(link, sent) - 1, 7, np.random.default_rng(1))


def warnings_of(link, soft):
    deframer = StreamDeframer(link)
    deframer.push(soft)
    deframer.flush()
    return deframer.warnings()


@pytest.mark.parametrize("randomizer", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_the_wrong_randomiser_is_named(kind, randomizer):
    right, wrong = ccsds_link(randomizer=randomizer), ccsds_link(randomizer=not randomizer)
    soft = received(right, KINDS[kind])
    assert not warnings_of(right, soft)
    with pytest.warns(UserWarning, match=f"randomizer={str(randomizer).lower()}$"):
        assert len(data_in(wrong, soft)) == len(KINDS[kind])


@pytest.mark.parametrize("name", ["n2-a.f32", "n2-b.f32"])
def test_the_command_names_the_randomiser_of_a_recording(shared, tmp_path, name):
    flags = [shared / "recordings/meteor" / name, "--json", "-o", tmp_path / "frames", "--link"]
    printed, said = run_command("deframe", *flags, "meteor-lrpt:randomizer=false")
    assert said.count("randomizer=true") == len(json.loads(printed)["warnings"]) == 1
    assert "warning" not in run_command("deframe", *flags, "meteor-lrpt")[1]


@pytest.mark.parametrize(("size", "depth"), [(223, 1), (892, 4), (100, 1)])
def test_the_stronger_code_is_named(size, depth):
    link = ccsds_link(frame_size=size, interleave=depth)
    soft = received(link, frames_for(link, 1, np.random.default_rng(2)))
    wrong = ccsds_link(frame_size=size + 16 * depth, interleave=depth, reed_solomon=239)
    with pytest.warns(UserWarning, match=f"reed_solomon=223 and frame_size={size}$"):
        data_in(wrong, soft)


@pytest.mark.parametrize(("extra", "count"), [(1, 2), (1, 5), (2, 1), (2, 5), (3, 1), (3, 5)])
@pytest.mark.parametrize(
    "settings",
    [
        {"frame_size": 114},
        {"frame_size": 220},
        {"frame_size": 114, "randomizer": False},
        {"frame_size": 400, "interleave": 4, "differential": True},
    ],
    ids=str,
)
def test_a_frame_size_that_is_too_long_is_named(settings, extra, count):
    link = ccsds_link(**settings)
    soft = received(link, frames_for(link, count, np.random.default_rng(3)))
    wrong = ccsds_link(**{**settings, "frame_size": link.frame_size + extra * link.interleave})
    with pytest.warns(UserWarning, match=f"frame_size={link.frame_size}$"):
        data_in(wrong, soft)


@pytest.mark.parametrize("settings", [{}, {"reed_solomon": 239}, {"frame_size": 20}], ids=str)
@pytest.mark.parametrize("randomizer", [False, True])
def test_right_settings_raise_no_alarm(settings, randomizer):
    link = ccsds_link(code=None, randomizer=randomizer, **settings)
    rng, size = np.random.default_rng(4), link.frame_size
    idle = [bytes(size), b"\xff" * size, (b"abc" * size)[:size]]
    assert not warnings_of(link, received(link, 3 * idle))
    assert not warnings_of(link, received(link, frames_for(link, 2000, rng)))
    # One beacon in 256 has parity that ends with a zero.
    for beacon in frames_for(link, 600, rng):
        assert not warnings_of(link, np.float32(2.0 * ccsds_frame(link, 4 * [beacon]) - 1))


def test_a_burst_whose_parity_ends_with_a_zero_raises_no_alarm():
    link, rng = ccsds_link(frame_size=114, basis="conventional"), np.random.default_rng(5)
    beacon = next(
        frame for frame in frames_for(link, 2000, rng) if not reed_solomon_word(frame)[-1]
    )
    symbols = 2.0 * ccsds_frame(link, beacon) - 1
    # Without a tail, its last byte often needs correcting.
    symbols[-12:] *= -1
    for count in (1, 20):
        soft = np.concatenate([noisy(symbols, 1, rng) for _ in range(count)])
        assert data_in(link, soft) == [beacon] * count
        assert not warnings_of(link, soft)


def test_the_block_logs_a_wrong_setting_once(capfd):
    block = mldecode.ccsds_deframer(ccsds_link(randomizer=False))
    run_block(block, received(ccsds_link(), 3 * KINDS["AOS"]), dtype=None, chunk=1000)
    assert "".join(capfd.readouterr()).count("randomizer=true") == 1
