# SPDX-License-Identifier: GPL-3.0-or-later
"""An uneven gain or an offset costs no frame that a plainer receiver gets."""

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode import ccsds_deframe, ccsds_link
from hypothesis import given
from hypothesis import strategies as st

from support.flowgraph import run_block
from support.links import data_in, in_bytes, sent_on
from support.slicer import MARKER_ERRORS, sliced_frames

CRC_ALONE = ccsds_link(code=None, reed_solomon=None, frame_size=256)
CODE_AND_CRC = ccsds_link(reed_solomon=None, frame_size=256)


def swinging(symbols, decibels, period):
    return symbols * 10 ** (decibels / 20 * np.sin(2 * np.pi * np.arange(symbols.size) / period))


@pytest.mark.parametrize(
    "distort",
    [
        lambda symbols: swinging(symbols, 6, 700),
        lambda symbols: symbols * np.resize(np.repeat([1, 4], 1040), symbols.size),
        lambda symbols: np.convolve(symbols, [0.35, 1, 0.35], "same"),
    ],
    ids=["swing", "step", "filter"],
)
def test_a_noiseless_frame_with_only_a_crc_comes_out_at_any_level(distort):
    sent, symbols = sent_on(CRC_ALONE, 100, np.random.default_rng(0))
    assert data_in(CRC_ALONE, distort(symbols), max_work=0) == sent


@pytest.mark.parametrize(
    "distort",
    [
        lambda soft, rng: swinging(soft, 10, 700),
        lambda soft, rng: swinging(soft, 10, 5000),
        lambda soft, rng: soft * 10 ** rng.choice([-0.5, 0.5], soft.size),
    ],
    ids=["fast", "slow", "random"],
)
def test_a_coded_frame_with_a_crc_outlasts_a_swinging_level(distort):
    rng = np.random.default_rng(1)
    sent, symbols = sent_on(CODE_AND_CRC, 100, rng)
    soft = distort(symbols + rng.normal(0, 0.5, symbols.size), rng)
    found = data_in(CODE_AND_CRC, soft)
    assert set(data_in(CODE_AND_CRC, np.sign(soft), max_work=0)) <= set(found) <= set(sent)
    assert len(found) >= 99


@given(
    reed_solomon=st.sampled_from([None, 223, 239]),
    frame_size=st.sampled_from([20, 100, None]),
    differential=st.booleans(),
    randomizer=st.booleans(),
    modulation=st.sampled_from(["bpsk", "oqpsk"]),
    gap=st.sampled_from([0, 8, 301]),
    decades=st.sampled_from([0, 0.5, 3, 30]),
    seed=st.integers(0, 2**32 - 1),
)
def test_whatever_the_gains_every_right_frame_of_a_slicer_comes_out(gap, decades, seed, **settings):
    link, rng = ccsds_link(code=None, basis="conventional", **settings), np.random.default_rng(seed)
    sent, symbols = sent_on(link, 6, rng)
    frames = symbols.reshape(6, -1)
    # Up to all the errors that the slicer bears, in the marker and behind it.
    most = np.array([MARKER_ERRORS, (255 - (link.reed_solomon or 255)) // 2])
    for frame in frames:
        in_marker, behind = rng.integers(0, most // (1 + link.differential) + 1)
        frame[rng.choice(32 - link.differential, in_marker, replace=False)] *= -1
        frame[32 + rng.choice(frame.size - 32, behind, replace=False)] *= -1
    signs = np.hstack([rng.choice([-1, 1], (6, gap)), frames]).ravel() * rng.choice([-1, 1])
    soft = np.float32(signs * 10 ** rng.uniform(-decades, decades, signs.size))
    right = set(sliced_frames(link, soft)) & set(sent)
    assert len(right) >= 2
    assert right <= set(data_in(link, soft)) <= set(sent)


@pytest.mark.parametrize(
    ("settings", "least"), [({}, 265), ({"differential": True}, 265), ({"crc": "crc-32"}, 290)]
)
def test_a_crc_alone_chooses_from_a_list(settings, least):
    link, rng = ccsds_link(code=None, reed_solomon=None, **settings), np.random.default_rng(2)
    sent, symbols = sent_on(link, 300, rng)
    soft = symbols + rng.normal(0, 0.3, symbols.size)
    frames, plain = ccsds_deframe(link, soft), data_in(link, soft, max_work=0)
    assert {frame.data for frame in frames} <= set(sent)
    assert [frame.data for frame in frames if not frame.rescued] == plain
    assert len(frames) >= least
    assert len(plain) < 160


def test_the_list_is_not_tried_on_hopeless_frames():
    """Each has some 20 errors, so a whole list for each would pass two or three false ones."""
    link, rng = ccsds_link(code=None, reed_solomon=None, frame_size=100), np.random.default_rng(3)
    sent, symbols = sent_on(link, 3000, rng)
    assert not set(data_in(link, symbols + rng.normal(0, 0.5, symbols.size))) - set(sent)


@pytest.mark.parametrize("offset", [0.6, 0.75, -0.9, 3])
@pytest.mark.parametrize(
    ("settings", "noise"),
    [
        ({}, 0.75),
        ({"differential": True, "code": "ccsds-uninverted"}, 0.75),
        ({"modulation": "qpsk"}, 0.75),
        ({"code": "dvb-s-3/4"}, 0.5),
        ({"code": None}, 0.38),
        ({"code": None, "reed_solomon": None}, 0.24),
    ],
    ids=str,
)
def test_an_offset_is_removed(settings, noise, offset):
    link, rng = ccsds_link(**settings), np.random.default_rng(4)
    sent, symbols = sent_on(link, 25, rng)
    soft = symbols + offset + rng.normal(0, noise, symbols.size)
    for values in (soft, in_bytes(soft, 20)):
        frames = ccsds_deframe(link, values)
        assert [frame.data for frame in frames] == sent
        level = np.median([frame.es_n0 for frame in frames])
        assert level == pytest.approx(10 * np.log10(0.5 / noise**2), abs=0.3)


@pytest.mark.parametrize(("code", "noise"), [("ccsds", 0.7), (None, 0.35)])
def test_an_offset_is_followed_from_burst_to_burst_and_through_a_pass(code, noise):
    link, rng = ccsds_link(code=code), np.random.default_rng(5)
    sent, symbols = sent_on(link, 25, rng)
    bursts = np.pad(symbols.reshape(25, -1) + rng.uniform(-1, 1, (25, 1)), ((0, 0), (900, 0)))
    for soft in (bursts.ravel(), symbols + np.linspace(-1, 1, symbols.size)):
        assert data_in(link, soft + rng.normal(0, noise, soft.size)) == sent


@pytest.mark.parametrize("offset", [0, 0.7])
@pytest.mark.parametrize(("code", "noise"), [("ccsds-uninverted", 0.75), (None, 0.38)])
def test_data_that_is_mostly_zeros_is_no_offset(code, noise, offset):
    link, rng = ccsds_link(code=code, randomizer=False), np.random.default_rng(6)
    sent = [rng.bytes(30).ljust(223, b"\0") for _ in range(25)]
    symbols = 2.0 * mldecode.ccsds_frame(link, sent) - 1
    assert data_in(link, symbols + offset + rng.normal(0, noise, symbols.size)) == sent


def test_the_block_removes_an_offset_without_a_word(capfd):
    rng = np.random.default_rng(7)
    sent, symbols = sent_on(ccsds_link(), 5, rng)
    for soft in (symbols + 0.9 + rng.normal(0, 0.3, symbols.size), symbols > 0):
        block = mldecode.ccsds_deframer("ccsds")
        output = run_block(block, np.float32(soft), dtype=None, ports=["frames"])
        assert [bytes(data) for _, data in output.messages["frames"]] == sent
    assert "the input" not in "".join(capfd.readouterr())


def test_silence_stays_erased_beside_an_offset():
    link = ccsds_link(code=None, randomizer=False)
    sent, symbols = sent_on(link, 3, np.random.default_rng(8))
    soft = symbols + 0.7
    soft[2 * symbols.size // 3 + 32 :] = 0
    assert data_in(link, soft) == sent[:2]
