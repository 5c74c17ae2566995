# SPDX-License-Identifier: GPL-3.0-or-later
"""The OFDM receiver on a stream: cuts, broken frames, hostile headers and garbage."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._native.ofdm import receiver as native_receiver
from hypothesis import example, given, settings
from hypothesis import strategies as st

from support import ofdm
from support import ofdm_reference as reference

seeds = st.integers(0, 2**32 - 1)
MPDUS = [ofdm.random_mpdu(np.random.default_rng(size), size) for size in (40, 61, 82, 103)]
LONG_HEADER = reference.as_column(reference.training(), reference.legacy_signal(9, 4095))


def traffic(rng):
    """Frames of all qualities, some of them cut short, beside a tone."""
    ppdus = []
    for _ in range(12):
        mpdus = [ofdm.random_mpdu(rng, rng.integers(14, 300)) for _ in range(rng.integers(1, 4))]
        ppdu = ofdm.faded(rng, ofdm.transmit(mpdus, mcs=rng.integers(16)), 2)
        ppdus.append(ppdu[: rng.choice([None, None, None, rng.integers(len(ppdu))])])
    return ofdm.with_noise(rng, ofdm.in_a_row(ppdus, rng.integers(400)) + 0.2, 16)


@settings(max_examples=15)
@given(seed=seeds, threads=st.integers(1, 3), pieces=st.sampled_from([1, 10, 1000]))
def test_the_frames_depend_neither_on_the_cuts_nor_on_threads(seed, threads, pieces):
    rng = np.random.default_rng(seed)
    samples = traffic(rng)
    cuts = np.sort(rng.integers(0, len(samples), pieces))
    whole = ofdm.receive(samples, pass_bad_frames=True)
    assert whole[0]
    assert ofdm.receive(samples, pass_bad_frames=True, threads=threads, cuts=cuts) == whole


@settings(max_examples=10)
@given(seed=seeds)
def test_no_frame_comes_before_what_was_settled_and_a_second_stream_is_like_the_first(seed):
    rows = traffic(np.random.default_rng(seed)).T
    receiver = native_receiver(2, "auto", 64, True, 1)
    streams = []
    for _ in range(2):
        settled, frames = 0, []
        for first in range(0, rows.shape[1], 100):
            found = [ofdm.Frame(*fields) for fields in receiver.push(rows[:, first : first + 100])]
            assert all(frame.sample >= settled for frame in found)
            assert receiver.settled_until() >= settled
            settled = receiver.settled_until()
            frames += found
        streams.append(frames + receiver.finish())
    assert streams[0] == streams[1]


@pytest.mark.parametrize(("mode", "wait"), [({"rate": 54}, 220), ({"mcs": 0}, 128)])
def test_a_frame_comes_within_microseconds_of_its_end_with_its_range(mode, wait):
    ppdu = ofdm.transmit(MPDUS[0], **mode).T
    for lead in range(300, 364, 7):
        receiver = native_receiver(1, "auto", 64, False, 1)
        assert len(receiver.push(np.pad(ppdu, ((0, 0), (lead, wait))))) == 1
        assert receiver.decoded_ranges() == [(lead, lead + ppdu.size)]


@settings(max_examples=40)
@given(kept=st.integers(0, 1500), gap=st.integers(0, 100), gain=st.sampled_from([0.1, 1, 10]))
def test_a_frame_that_is_cut_short_hides_no_other(kept, gap, gain):
    broken = gain * ofdm.transmit(bytes(range(256)) * 15, mcs=0)[:kept]
    samples = ofdm.in_a_row([broken, *(ofdm.transmit(mpdu, rate=24) for mpdu in MPDUS)], gap)
    assert ofdm.psdus(ofdm.with_noise(np.random.default_rng(kept), samples, 30)) == MPDUS


@pytest.mark.parametrize("silence", [0, 5000])
def test_a_frame_that_is_cut_short_has_the_bytes_until_then(silence):
    mpdu = ofdm.random_mpdu(np.random.default_rng(0), 500)
    samples = np.pad(ofdm.transmit(mpdu, rate=12)[: 400 + 80 * 40, 0], (0, silence))
    noisy = ofdm.with_noise(np.random.default_rng(1), samples, 20)
    (frame,), stats = ofdm.receive(noisy, pass_bad_frames=True)
    assert (frame.fcs_ok, stats["bad_frames"], stats["cut_short"]) == (False, 1, 1)
    assert 235 <= len(frame.psdu) <= 238
    assert frame.psdu[:230] == mpdu[:230]
    assert ofdm.psdus(noisy) == []


def test_a_strong_frame_is_received_on_top_of_a_weak_one():
    samples = 0.1 * ofdm.transmit(bytes(1000), rate=6)
    strong = ofdm.transmit(MPDUS[0], rate=24)
    samples[3000 : 3000 + len(strong)] += strong
    assert MPDUS[0] in ofdm.psdus(samples)


@pytest.mark.parametrize("lost", [60, 110, 160])
def test_a_frame_may_lack_its_short_training_field(lost):
    ppdus = [ofdm.shifted(ofdm.transmit(mpdu, rate=54), 90e3)[lost:] for mpdu in MPDUS]
    samples = ofdm.with_noise(np.random.default_rng(lost), ofdm.in_a_row(ppdus, 9), 25)
    assert ofdm.psdus(samples) == MPDUS


def test_headers_that_claim_long_frames_cost_bounded_work():
    samples = np.concatenate([*[LONG_HEADER] * 300, ofdm.transmit(MPDUS[0], rate=6)])
    frames, stats = ofdm.receive(samples)
    assert [frame.psdu for frame in frames] == MPDUS[:1]
    assert stats["cut_short"] == 300
    assert stats["work"] < 3 * len(samples) / 80


def as_aggregate(psdu):
    return reference.ht_ppdu(psdu, 4, aggregation=1)


@pytest.mark.parametrize("places", [[20], [1, 20], [2, 20], [3, 20]])
@pytest.mark.parametrize("victim", range(4))
def test_an_aggregate_loses_only_the_subframe_that_is_damaged(victim, places):
    subframes = [bytearray(reference.subframe(mpdu)) for mpdu in MPDUS]
    for place in places:
        subframes[victim][place] ^= 0x10
    frames, _ = ofdm.receive(as_aggregate(b"".join(subframes)), list_size=1, pass_bad_frames=True)
    assert [frame.fcs_ok for frame in frames] == [index != victim for index in range(4)]
    assert [f.psdu for f in frames if f.fcs_ok] == MPDUS[:victim] + MPDUS[victim + 1 :]


@pytest.mark.parametrize("victim", range(4))
def test_an_mpdu_outlives_its_own_delimiter(victim):
    subframes = [bytearray(reference.subframe(mpdu)) for mpdu in MPDUS]
    subframes[victim][:4] = b"junk"
    assert ofdm.psdus(as_aggregate(b"".join(subframes))) == MPDUS


@pytest.mark.parametrize("bit", range(7))
def test_an_error_in_the_scramblers_seed_garbles_nothing(bit):
    psdu = b"".join(map(reference.subframe, MPDUS))
    right, wrong = (reference.ht_ppdu(psdu, 2, wrong_bit=b, aggregation=1) for b in (None, bit))
    assert ofdm.psdus(0.45 * right + 0.55 * wrong, list_size=1) == MPDUS


def test_padding_and_false_delimiters_hide_no_mpdu():
    first, *others = map(reference.subframe, MPDUS)
    padding, false = reference.delimiter(0) * 9, b"junk" + reference.delimiter(130)
    assert ofdm.psdus(as_aggregate(first + padding + false + b"".join(others) + padding)) == MPDUS


def test_a_collision_costs_an_aggregate_only_the_mpdus_under_it():
    rng = np.random.default_rng(4)
    mpdus = [ofdm.random_mpdu(rng, 516) for _ in range(10)]
    samples = ofdm.with_noise(rng, ofdm.shifted(ofdm.transmit(mpdus, mcs=5), 70e3), 24)
    # Each subframe fills 20 symbols.
    samples[720 + 80 * 62 : 720 + 80 * 98] += 3 * ofdm.gaussian(rng, 80 * 36, 1)
    assert ofdm.psdus(samples) == mpdus[:3] + mpdus[5:]


def garbage(kind, rng):
    noise = ofdm.gaussian(rng, 300_000)
    instants = np.arange(noise.size)
    if kind == "802.11b":
        bursts = [
            mldecode.ieee80211b_transmit(rng.bytes(300), 20e6, rate) for rate in (1, 2, 5.5, 11) * 3
        ]
        return ofdm.with_noise(rng, np.concatenate([np.pad(each, 200) for each in bursts]), 25)
    return {
        "noise": noise,
        "zeros": 0 * noise,
        "tones": 0.1 * noise + np.exp(0.3j * instants) + np.exp(1.1j * instants),
        "keyed tone": 0.1 * noise + np.exp(0.3j * instants) * (instants % 500 < 160),
        "chirp": np.exp(1e-5j * instants**2),
        "any bytes": np.frombuffer(rng.bytes(8 * noise.size), np.complex64),
    }[kind]


@pytest.mark.parametrize(
    "kind", ["noise", "zeros", "tones", "keyed tone", "chirp", "any bytes", "802.11b"]
)
def test_other_signals_give_no_frame_and_do_not_spoil_the_next(kind):
    samples = garbage(kind, np.random.default_rng(5))
    frames, stats = ofdm.receive(samples, pass_bad_frames=True)
    assert (frames, stats["work"]) == ([], 0)
    after = ofdm.in_a_row([ofdm.transmit(MPDUS[0], rate=54)])[:, 0]
    assert ofdm.psdus(np.concatenate([samples[:20_000], after], dtype=np.complex64)) == MPDUS[:1]


@settings(max_examples=40)
@given(seed=seeds)
@example(seed=43016)
def test_wild_jumps_in_level_inside_frames_give_no_wrong_frame(seed):
    rng = np.random.default_rng(seed)
    mode = {"mcs": rng.integers(16), "short_guard": rng.random() < 0.5}
    samples = ofdm.faded(rng, ofdm.transmit(MPDUS, **mode), 2) * 10 ** rng.uniform(-14, 11)
    for first in rng.integers(300, len(samples), 3):
        part = samples[first : first + rng.choice([1, 80, 240, 2000]), : rng.integers(1, 3)]
        part[:] = part / (np.abs(part).max() + 1e-30) * 10 ** rng.uniform(-16, 13)
    samples = ofdm.in_a_row([samples, ofdm.transmit(MPDUS[0] * 2, mcs=8)])
    frames, _ = ofdm.receive(samples, pass_bad_frames=True)
    assert {frame.psdu for frame in frames if frame.fcs_ok} <= set(MPDUS)
    assert frames[-1].psdu == MPDUS[0] * 2


@pytest.mark.parametrize("mode", [{"rate": 6}, {"rate": 54}, {"mcs": 3}, {"mcs": 7}])
@pytest.mark.parametrize("gain", [0, 1e-9, 1e-4])
def test_the_list_makes_up_no_fcs_for_a_frame_whose_end_has_faded(mode, gain):
    # This frame's own FCS is wrong, so any frame that comes out is made up.
    for lost in (80, 160, 400):
        samples = ofdm.transmit(bytes(range(250)), **mode)
        samples[-lost:] *= gain
        assert ofdm.psdus(ofdm.in_a_row([samples])) == []


@pytest.mark.measures_memory
def test_memory_is_constant():
    def resident_pages():
        return int(Path("/proc/self/statm").read_text().split()[1])

    rows = ofdm.in_a_row([LONG_HEADER, ofdm.transmit(MPDUS[0], rate=54)], 60_000).T
    receiver = native_receiver(1, "auto", 64, False, 1)
    pages = []
    for _ in range(60):
        receiver.push(rows)
        pages.append(resident_pages())
    assert pages[-1] - pages[10] < 500
