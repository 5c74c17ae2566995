# SPDX-License-Identifier: GPL-3.0-or-later
"""AX.25 and FX.25, against a transmitter and a slicer of the tests' own."""

import numpy as np
import pytest
from gnuradio.mldecode import deframe, frame, link
from gnuradio.mldecode._cli import StreamDeframer
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from support.links import noisy, received, when_each_comes
from support.packet_radio import FLAG, ax25_symbols, line_symbols, sliced_ax25, stuffed

seeds = st.integers(0, 2**32 - 1)
# Runs of ones and flags inside the data are what stuffing is for.
awkward_bytes = st.lists(st.sampled_from([0, 0xFF, 0x7E, 0x3F, 0xFC, 0x1F, 7]), min_size=1).map(
    bytes
)


def name_of(g3ruh):
    return "ax25-g3ruh" if g3ruh else "ax25"


def random_frames(count, size=100, seed=0):
    rng = np.random.default_rng(seed)
    return [rng.bytes(size) for _ in range(count)], rng


@given(
    frames=st.lists(awkward_bytes | st.binary(min_size=1, max_size=300), min_size=1, max_size=4),
    g3ruh=st.booleans(),
    between=st.integers(1, 3),
    gain=st.sampled_from([1, -1, 1e-4, -1e4]),
)
def test_any_frame_passes_both_ways(frames, g3ruh, between, gain):
    assert received(name_of(g3ruh), gain * ax25_symbols(frames, g3ruh, between)) == frames
    assert sliced_ax25(2.0 * frame(name_of(g3ruh), frames) - 1, g3ruh) == frames


def test_flags_may_share_a_zero_and_an_aborted_frame_is_dropped():
    (first, aborted, last), _ = random_frames(3)
    text = FLAG * 4 + stuffed(first) + FLAG + FLAG[1:] + stuffed(aborted)[:400] + "1" * 9 + FLAG
    found = deframe("ax25", line_symbols(text + stuffed(last) + FLAG, nrzi=True))
    assert [(each.data, each.position) for each in found] == [(first, 24), (last, len(text) - 8)]


@given(seed=seeds, esn0=st.floats(5, 9), g3ruh=st.booleans(), decades=st.sampled_from([0, 0, 2]))
def test_no_frame_that_a_slicer_gets_is_lost(seed, esn0, g3ruh, decades):
    sent, rng = random_frames(6, 40, seed)
    soft = noisy(ax25_symbols(sent, g3ruh, rng.integers(1, 4)), esn0, rng)
    soft *= 10 ** rng.uniform(-decades, decades, soft.size)
    found = deframe(name_of(g3ruh), soft)
    plain = [each.data for each in found if not each.rescued]
    assert plain == received(name_of(g3ruh), soft, max_work=0)
    assert set(sliced_ax25(soft, g3ruh)) <= set(plain)
    assert [each.data for each in found] == [data for data in sent if data in received_set(found)]


def received_set(found):
    return {each.data for each in found}


@pytest.mark.parametrize(("g3ruh", "between"), [(True, 8), (True, 1), (False, 8)])
def test_the_search_turns_three_frames_in_ten_into_eight(g3ruh, between):
    sent, rng = random_frames(600)
    soft = noisy(ax25_symbols(sent, g3ruh, between), 6.5, rng)
    deframer = StreamDeframer(name_of(g3ruh))
    found = deframer.push(soft) + deframer.flush()
    assert received_set(found) <= set(sent)
    assert len(found) >= 0.8 * len(sent)
    assert sum(not each.rescued for each in found) < 0.36 * len(sent)
    assert all(each.verified for each in found)
    # Two lost frames with one flag between them can look like the pieces of one.
    assert deframer.stats()["found"] == pytest.approx(len(sent), rel=0.03 if between > 1 else 0.08)
    assert deframer.stats()["esn0"] == pytest.approx(6.5, abs=0.2)


@pytest.mark.parametrize("g3ruh", [True, False])
def test_one_weak_wrong_bit_is_corrected_wherever_it_lies(g3ruh):
    """That covers the flags, stuffed bits, and bits that make a flag or an abort."""
    sent = [bytes([0x3E, 0x7E, 0xFF, 0x5F, 0xFA, 0x76]) * 4]
    rng = np.random.default_rng(1)
    clean = ax25_symbols(sent, g3ruh)
    for place in range(90, clean.size - 16):
        symbols = clean.copy()
        symbols[place] *= -0.05
        soft = np.pad(symbols + rng.normal(0, 0.2, clean.size) * (abs(symbols) == 1), 300)
        assert received(name_of(g3ruh), soft) == sent, place


CHANNELS = {
    "low-pass": lambda x: lfilter([0.35, 1, 0.35], 1, x),
    "coupling capacitor": lambda x: lfilter([1, -1], [1, -0.8], x),
    "offset": lambda x: x + 0.9,
    "drifting offset": lambda x: x + 1.5 * np.sin(np.arange(x.size) / 3000),
}


@pytest.mark.parametrize("channel", CHANNELS.values(), ids=CHANNELS)
def test_the_equaliser_recovers_what_an_fm_receiver_distorts(channel):
    sent, rng = random_frames(60)
    soft = noisy(channel(ax25_symbols(sent)), 10.5, rng)
    assert len(sliced_ax25(soft)) < 0.5 * len(sent)
    found = received("ax25-g3ruh", soft)
    assert set(found) <= set(sent)
    assert len(found) >= 0.93 * len(sent)


def test_short_bursts_are_equalised_between_louder_noise():
    sent, rng = random_frames(60, 30)
    bursts = [CHANNELS["low-pass"](ax25_symbols([each])) for each in sent]
    pieces = [[burst + rng.normal(0, 0.22, burst.size), rng.normal(0, 4, 900)] for burst in bursts]
    soft = np.concatenate([piece for pair in pieces for piece in pair])
    assert len(sliced_ax25(soft)) < 30
    assert len(set(received("ax25-g3ruh", soft)) & set(sent)) >= 55


@pytest.mark.parametrize("name", ["ax25", "ax25-g3ruh"])
@pytest.mark.parametrize("signal", [0, 1])
def test_the_search_makes_no_frame_of_noise_or_of_random_bits(name, signal):
    rng = np.random.default_rng(2)
    soft = noisy(signal * rng.choice([-1.0, 1.0], 1 << 22), 6.5, rng)
    found = deframe(name, soft, keep_failed=True)
    assert not any(each.rescued for each in found)
    assert len(found) <= 8 * signal


def test_the_search_holds_back_where_clicks_make_errors_that_the_soft_bits_do_not_show():
    sent, rng = random_frames(1500)
    soft = noisy(ax25_symbols(sent), 6.5, rng)
    clicked = np.where(rng.random(soft.size) < 0.003, -soft, soft)
    after_clicks, after_noise = (
        sum(
            each.rescued and each.position > soft.size
            for each in deframe("ax25-g3ruh", np.r_[before, soft[:30_000]])
        )
        for before in (clicked, soft)
    )
    assert 0 < after_clicks < after_noise


@pytest.mark.parametrize("distort", [lambda x: x + 0.8, lambda x: np.r_[x[:60], 9 * x[60:]]])
def test_a_short_frame_between_lone_flags_is_not_taken_for_noise(distort):
    sent, rng = random_frames(50, 5)
    texts = [f"{rng.integers(1 << 24):024b}{FLAG}{stuffed(each)}{FLAG}" for each in sent]
    bursts = [np.r_[rng.normal(size=500), distort(line_symbols(t, True, True))] for t in texts]
    assert received("ax25-g3ruh", np.concatenate(bursts)) == sent


def test_a_frame_over_the_limit_is_dropped_and_counted():
    rng = np.random.default_rng(3)
    sent = [rng.bytes(10_001), b"\xff" * 10_000, rng.bytes(30_000), rng.bytes(20)]
    deframer = StreamDeframer("ax25-g3ruh")
    found = deframer.push(np.float32(ax25_symbols(sent))) + deframer.flush()
    assert [each.data for each in found] == sent[1::2]
    assert (deframer.stats()["too_long"], deframer.stats()["lost"]) == (2, 2)
    with pytest.raises(ValueError, match="10001 bytes, but the link carries 1 to 10000"):
        frame("ax25", sent[0])
    assert received(link("ax25-g3ruh", frame_size=30_000), ax25_symbols(sent)) == sent


def test_a_failed_frame_comes_on_request_and_says_so():
    sent = [bytes(range(16, 76))]
    soft = ax25_symbols(sent, g3ruh=False)
    soft[128 + 8 * 20 :] *= -1
    assert deframe("ax25", soft) == []
    [found] = deframe("ax25", soft, keep_failed=True)
    assert (found.verified, found.failed, found.position) == (False, True, 120)
    assert sum(a != b for a, b in zip(found.data, sent[0], strict=True)) == 1


@pytest.mark.parametrize("name", ["ax25-g3ruh", "fx25"])
def test_each_frame_comes_out_within_1024_symbols_of_its_end(name):
    sent, rng = random_frames(40, 60)
    bare = link(name, preamble=0)
    bursts = [np.r_[2.0 * frame(name, each) - 1, np.zeros(rng.integers(2000))] for each in sent]
    soft = np.pad(noisy(np.concatenate(bursts), 6.5 if name != "fx25" else 4, rng), (0, 1024))
    found = when_each_comes(name, soft)
    assert sum(each.rescued for each, _ in found) >= 10
    assert [each for each, _ in found] == deframe(name, soft)
    assert max(came - each.position - frame(bare, each.data).size for each, came in found) <= 1024


@pytest.mark.parametrize("parity", [16, 32, 64])
def test_fx25_corrects_half_as_many_bytes_as_it_has_parity(parity):
    sent, rng = random_frames(1, 50)
    symbols = 2.0 * frame(link("fx25", reed_solomon=255 - parity), sent) - 1
    for byte in rng.choice(64 + parity, parity // 2, replace=False):
        symbols[256 + 64 + 8 * byte + 3] *= -1
    [found] = deframe("fx25", symbols, max_work=0)
    assert (found.data, found.position, found.corrected) == (sent[0], 256, parity // 2)


def test_fx25_gives_each_frame_once_also_if_it_is_bare_or_its_parity_is_ruined():
    (coded, ruined, bare), rng = random_frames(3, 50)
    damaged = 2.0 * frame("fx25", ruined) - 1
    damaged[-160:-32] = rng.choice([-1, 1], 128)
    too_long = rng.bytes(400)
    parts = [2.0 * frame("fx25", [coded, too_long]) - 1, damaged, ax25_symbols([bare], False)]
    assert received("fx25", np.concatenate(parts), keep_failed=True) == [
        coded,
        too_long,
        ruined,
        bare,
    ]


def test_fx25_gives_a_frame_once_whatever_befalls_its_tag():
    sent, rng = random_frames(60, 130)
    bursts = [2.0 * frame("fx25", each) - 1 for each in sent]
    for burst in bursts:
        burst[256 + rng.choice(64, rng.integers(3, 8), replace=False)] *= -1
    assert received("fx25", noisy(np.concatenate(bursts), 12, rng)) == sent
