# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon passes a frame that is rotated by whole bytes, and the deframer must not."""

import numpy as np
import pytest
from gnuradio.mldecode import ccsds_frame, ccsds_link
from gnuradio.mldecode._link.frames import StreamDeframer

from support import satellite
from support.links import data_in, frames_for, noisy, sent_on
from support.satellite import MARKER, channel_bytes, symbols_of

PLAIN = ccsds_link(basis="conventional")


def with_glitches(symbols, count, per_byte, direction, rng):
    """In every second frame, 1, 2 or 4 bytes among the first 20 are repeated, or else dropped."""
    frames = list(symbols.reshape(count, -1))
    for index in range(1, count, 2):
        first = rng.integers(4 * per_byte, 20 * per_byte)
        end = first + per_byte * rng.choice([1, 2, 4])
        before, after = (end, first) if direction == "repeated" else (first, end)
        frames[index] = np.concatenate([frames[index][:before], frames[index][after:]])
    return np.concatenate(frames)


@pytest.mark.parametrize("direction", ["repeated", "dropped"])
@pytest.mark.parametrize(
    "settings",
    [{"differential": True}, {"code": None}, {"code": None, "interleave": 2, "randomizer": False}],
    ids=str,
)
def test_a_glitch_gives_no_garbage_and_counts_as_a_loss(settings, direction):
    link, rng, count = ccsds_link(**settings), np.random.default_rng(0), 3001
    sent, symbols = sent_on(link, count, rng)
    soft = noisy(with_glitches(symbols, count, 16 if link.code else 8, direction, rng), 11, rng)
    deframer = StreamDeframer(link, max_work=8)
    found = {frame.data for frame in deframer.push(soft) + deframer.flush()}
    assert set(sent[::2]) <= found <= set(sent)
    assert deframer.stats()["found"] == count


@pytest.mark.parametrize("direction", ["repeated", "dropped"])
@pytest.mark.parametrize(
    ("settings", "es_n0"), [({"differential": True}, -1), ({"code": None}, 6)], ids=str
)
def test_a_glitch_in_a_weak_signal_gives_no_garbage(settings, es_n0, direction):
    link, rng, count = ccsds_link(**settings), np.random.default_rng(1), 2001
    sent, symbols = sent_on(link, count, rng)
    soft = noisy(with_glitches(symbols, count, 16 if link.code else 8, direction, rng), es_n0, rng)
    found = set(data_in(link, soft, max_work=8))
    assert found <= set(sent)
    assert len(found & set(sent[::2])) > 990


@pytest.mark.parametrize("opening", [b"", MARKER], ids=bytes.hex)
@pytest.mark.parametrize("shift", [1, 2, 4, -1, -2])
def test_the_bytes_before_a_glitch_expose_it_in_a_burst(shift, opening):
    link, rng = ccsds_link(basis="conventional", randomizer=False), np.random.default_rng(3)
    word = satellite.reed_solomon_word(opening + rng.bytes(223 - len(opening)))
    for place in range(5, 12):
        # The burst breaks off where the frame should have ended.
        glitched = (word[:place] + word[place - shift :] + rng.bytes(2))[:255]
        assert not data_in(link, noisy(symbols_of(MARKER + glitched), 6, rng))


@pytest.mark.parametrize("gap", [4, 12])
def test_zero_fill_behind_data_that_opens_with_zeros_is_no_glitch(gap):
    link, rng = ccsds_link(basis="conventional", randomizer=False), np.random.default_rng(4)
    sent = [bytes(gap) + rng.bytes(223 - gap) for _ in range(8)]
    units = np.array([[*MARKER, *satellite.reed_solomon_word(each), *bytes(gap)] for each in sent])
    units[range(8), range(4, 12)] ^= 0x5A
    assert data_in(link, symbols_of(bytes(np.uint8(units)))) == sent


@pytest.mark.parametrize("missing", [1, 2, 6])
def test_a_frame_that_lacks_bytes_near_its_end_is_right(missing):
    sent = frames_for(PLAIN, 2, np.random.default_rng(missing))
    first, second = (channel_bytes([frame]) for frame in sent)
    assert data_in(PLAIN, symbols_of(first[: -4 - missing] + first[-4:] + second)) == sent


def test_a_gap_that_matches_the_frames_first_byte_is_no_glitch():
    sent = frames_for(PLAIN, 3, np.random.default_rng(1))
    units = [channel_bytes([frame]) for frame in sent]
    assert data_in(PLAIN, symbols_of(b"".join(unit + unit[4:5] for unit in units))) == sent


@pytest.mark.parametrize("opening", [MARKER, 2 * MARKER, b"\x01" + MARKER], ids=bytes.hex)
@pytest.mark.parametrize(
    ("settings", "es_n0"),
    [
        ({}, 0),
        ({"interleave": 4}, 0),
        ({"differential": True}, 0),
        ({"frame_size": 100}, 0),
        ({"code": None}, 5.5),
        ({"code": None, "reed_solomon": None}, 12),
    ],
    ids=str,
)
def test_data_may_open_with_the_marker(settings, es_n0, opening):
    link, rng = ccsds_link(randomizer=False, **settings), np.random.default_rng(2)
    size = link.frame_size - 2 * (link.crc is not None)
    sent = [opening + rng.bytes(size - len(opening)) for _ in range(100)]
    found = data_in(link, noisy(2.0 * ccsds_frame(link, sent) - 1, es_n0, rng))
    assert [data[:size] for data in found] == sent


def test_a_marker_in_the_data_does_not_stand_in_for_one_that_was_missed():
    link = ccsds_link(basis="conventional", randomizer=False)
    sent = [MARKER + np.random.default_rng(seed).bytes(219) for seed in range(3)]
    stream = b"".join(MARKER + satellite.reed_solomon_word(frame) for frame in sent)
    assert data_in(link, symbols_of(stream[4:])) == sent[1:]
