# SPDX-License-Identifier: GPL-3.0-or-later
"""What the OFDM receiver withstands: noise, fading, offsets, tones and failing antennas."""

import numpy as np
import pytest

from support import ofdm
from support import ofdm_reference as reference


@pytest.fixture
def rng():
    return np.random.default_rng(28)


def burst(rng, count, size, channel=lambda ppdu: ppdu, **mode):
    mpdus = [ofdm.random_mpdu(rng, size) for _ in range(count)]
    return mpdus, ofdm.in_a_row([channel(ofdm.transmit(mpdu, **mode)) for mpdu in mpdus])


def share(mpdus, samples, **options):
    found = ofdm.psdus(samples, **options)
    assert set(found) <= set(mpdus)
    assert len(set(found)) == len(found)
    return len(found) / len(mpdus)


def two_by_two(rng, mcs, snr, count):
    mpdus, samples = burst(rng, count, 500, lambda ppdu: ofdm.faded(rng, ppdu, 2), mcs=mcs)
    return mpdus, ofdm.with_noise(rng, samples, snr)


@pytest.mark.parametrize(("mcs", "snr"), [(12, 22), (15, 30)])
def test_two_streams_come_through_rayleigh_fading(rng, mcs, snr):
    assert share(*two_by_two(rng, mcs, snr, 200)) >= 0.96


def test_the_sphere_detector_beats_the_linear_ones_and_the_list_adds_to_it(rng):
    mpdus, samples = two_by_two(rng, 12, 17, 150)
    zf, mmse, sphere = (
        share(mpdus, samples, algorithm=name, list_size=1) for name in ("zf", "mmse", "sphere")
    )
    assert zf < mmse < sphere - 0.1
    frames, stats = ofdm.receive(samples)
    rescued = sum(frame.rescued for frame in frames)
    assert stats["rescued"] == rescued == len(frames) - round(sphere * len(mpdus)) >= 5


@pytest.mark.parametrize(("rate", "snr"), [(6, 1), (24, 9.5), (54, 17.5)])
def test_sensitivity_in_white_noise(rng, rate, snr):
    def offset(ppdu):
        return ofdm.shifted(ppdu, rng.uniform(-230e3, 230e3))

    mpdus, samples = burst(rng, 60, 200, offset, rate=rate)
    assert share(mpdus, ofdm.with_noise(rng, samples, snr)) >= 0.95


def test_the_list_rescues_single_mpdus_of_an_aggregate(rng):
    mpdus = [ofdm.random_mpdu(rng, 301) for _ in range(60)]
    samples = ofdm.with_noise(rng, ofdm.in_a_row([ofdm.transmit(mpdus, mcs=7)]), 17.7)
    without = share(mpdus, samples, list_size=1)
    assert 0.2 < without < share(mpdus, samples) - 0.15


@pytest.mark.parametrize(("hertz", "snr"), [(-480e3, 12), (0, 20), (123e3, 30)])
def test_a_frame_tells_its_place_offset_and_snr(rng, hertz, snr):
    _, samples = burst(rng, 10, 50, mcs=9)
    frames, _ = ofdm.receive(ofdm.with_noise(rng, ofdm.shifted(samples * 2**0.5, hertz), snr))
    starts = 320 + np.arange(10) * (len(samples) - 320) // 10
    assert [frame.sample for frame in frames] == list(starts)
    assert [frame.time for frame in frames] == pytest.approx(starts / 20e6)
    assert np.mean([frame.frequency_offset for frame in frames]) == pytest.approx(hertz, abs=1500)
    assert np.mean([frame.snr for frame in frames]) == pytest.approx(snr, abs=0.7)


@pytest.mark.parametrize("ppm", [-104, 40, 200])
@pytest.mark.parametrize(
    ("mode", "sizes", "snr"),
    [({"rate": 6}, [4095], 4), ({"mcs": 7, "short_guard": True}, [4000] * 12, 26)],
)
def test_both_clocks_are_followed_through_the_longest_frame(rng, ppm, mode, sizes, snr):
    mpdus = [ofdm.random_mpdu(rng, size) for size in sizes]
    samples = ofdm.with_clock_offset(ofdm.in_a_row([ofdm.transmit(mpdus, **mode)]), ppm)
    assert ofdm.psdus(ofdm.with_noise(rng, ofdm.shifted(samples, -2400 * ppm), snr)) == mpdus


def test_phase_noise_is_followed(rng):
    mpdus, samples = burst(rng, 10, 1500, rate=54)
    # Two degrees in each symbol.
    walk = np.cumsum(rng.normal(0, np.radians(2) / 80**0.5, samples.shape), axis=0)
    assert share(mpdus, ofdm.with_noise(rng, samples * np.exp(1j * walk), 23)) == 1


@pytest.mark.parametrize("hertz", [0, 40e3, -1.25e6, 3.3e6, 5e6])
@pytest.mark.parametrize("level", [-25, -10, 20])
def test_a_tone_or_a_dc_offset_does_no_harm(rng, hertz, level):
    mpdus, samples = burst(rng, 8, 1500, lambda ppdu: ofdm.shifted(ppdu, 150e3), rate=54)
    tone = ofdm.shifted(np.full(samples.shape, 10 ** (level / 20)), hertz)
    assert share(mpdus, ofdm.with_noise(rng, samples + tone, 24)) == 1


@pytest.mark.parametrize("offset", [0.1, 1j, -30])
def test_a_dc_offset_does_no_harm_to_a_frame_that_opens_the_stream(rng, offset):
    mpdu = ofdm.random_mpdu(rng, 500)
    samples = ofdm.shifted(ofdm.transmit(mpdu, rate=54), 150e3) + offset
    assert ofdm.psdus(ofdm.with_noise(rng, samples, 25)) == [mpdu]


def test_a_tone_beside_a_dc_offset_is_found_in_the_first_gap_of_a_busy_channel(rng):
    mpdus, samples = burst(rng, 6, 700, rate=54)
    for first in range(400, 1000, 70):
        busy = samples[first:] + ofdm.shifted(np.full(samples[first:].shape, 0.3), 2.1e6) + 0.2
        assert set(ofdm.psdus(ofdm.with_noise(rng, busy, 24))) >= set(mpdus[2:])


def test_a_tone_that_ends_or_moves_is_let_go(rng):
    mpdus, samples = burst(rng, 3, 500, rate=54)
    samples = np.pad(samples, ((600, 0), (0, 0)))
    tones = [(3, 2e6), (0, 0), (1, 2e6), (1.5, 2.01e6), (1, 0), (1.4, 0)]
    parts = [samples + ofdm.shifted(np.full(samples.shape, size), hertz) for size, hertz in tones]
    assert ofdm.psdus(ofdm.with_noise(rng, np.concatenate(parts), 25)) == mpdus * len(tones)


def test_a_spare_antenna_adds_its_signal(rng):
    mpdus, samples = burst(rng, 30, 200, rate=24)
    four = ofdm.with_noise(rng, samples * np.exp(1j * np.arange(4)), 4)
    assert share(mpdus, four[:, 0]) == 0
    assert share(mpdus, four) >= 0.9


@pytest.mark.parametrize("fault", ["zeros", "nan", "infinity", "loud noise", "tone", "dies"])
def test_a_broken_antenna_does_no_harm(rng, fault):
    mpdus, samples = burst(rng, 10, 500, mcs=12)
    good = ofdm.with_noise(rng, samples, 19)
    broken = {
        "zeros": 0,
        "nan": np.nan,
        "infinity": np.inf,
        "loud noise": 1e3 * ofdm.gaussian(rng, len(good)),
        "tone": 100 * np.exp(0.7j * np.arange(len(good))),
        # In the middle of each frame.
        "dies": np.where(np.arange(len(good)) % 2160 < 1500, samples[:, 0], np.nan),
    }[fault]
    assert share(mpdus, np.insert(good.astype(np.complex64), 1, broken, axis=1)) == 1


@pytest.mark.parametrize("short_guard", [False, True])
def test_echoes_may_fill_most_of_the_guard_interval(rng, short_guard):
    def echoes(ppdu):
        return ofdm.faded(rng, ppdu, 4, taps=6 if short_guard else 12, decay=3)

    mpdus, samples = burst(rng, 20, 500, echoes, mcs=23, short_guard=short_guard)
    assert share(mpdus, ofdm.with_noise(rng, samples, 30)) == 1


def test_the_smoothing_bit_is_honoured_and_smoothing_gains(rng):
    mpdu = ofdm.random_mpdu(rng, 30)
    counts = []
    for smoothing in (0, 1):
        samples = ofdm.in_a_row([reference.ht_ppdu(mpdu, 3, smoothing=smoothing)] * 100)
        counts.append(len(ofdm.psdus(ofdm.with_noise(rng, samples, 7.5))))
    assert counts[0] + 20 < counts[1]


def test_every_instruction_set_receives_the_same_frames(rng, instruction_set):
    mpdus, samples = burst(rng, 3, 200, lambda ppdu: ofdm.faded(rng, ppdu, 3), mcs=11)
    assert ofdm.psdus(ofdm.with_noise(rng, samples + 0.5, 20)) == mpdus
