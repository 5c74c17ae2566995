# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receiver gets out of signals that others made, through bad channels."""

import numpy as np
import pytest
from gnuradio import mldecode

from support import wifi

MODES = [(1, "long")] + [(rate, form) for rate in (2, 5.5, 11) for form in ("long", "short")]


@pytest.fixture(scope="module")
def waveforms(shared):
    return wifi.read_waveforms(shared)


@pytest.fixture(scope="module", params=["third party", "square chips"])
def kilobyte(request):
    """A frame of 1,024 bytes at 11 Mb/s."""
    if request.param == "third party":
        found = wifi.read_waveforms(request.getfixturevalue("shared"))
        return next(waveform for waveform in found if len(waveform.psdu) == 1024)
    psdu = wifi.random_psdu(1024, np.random.default_rng(0))
    return wifi.Waveform("", wifi.shaped(wifi.frame_chips(psdu, 11, "short")), psdu, 11, "short")


def psdus(samples, sample_rate):
    return [frame.psdu for frame in mldecode.ieee80211b_receive(samples, sample_rate)]


def share_lost(waveform, sample_rate, snr, trials, channel=lambda rng, clean: clean, echo=None):
    rng = np.random.default_rng(1)
    lost = 0
    for _ in range(trials):
        clean = channel(rng, np.append(wifi.silence(rng.uniform(5, 25)), waveform.samples))
        echoes = [(echo, 0.5 * np.exp(2j * np.pi * rng.random()))] if echo else []
        offsets = wifi.worst_offsets(rng)
        samples = wifi.impair(clean, sample_rate, rng, snr=snr, echoes=echoes, **offsets)
        lost += psdus(samples, sample_rate) != [waveform.psdu]
    return lost / trials


def test_third_party_files_decode_as_they_are(shared, waveforms, instruction_set):
    for waveform in waveforms:
        samples = np.fromfile(shared / "vectors/wifi" / f"{waveform.name}.cf32", np.complex64)
        (frame,) = mldecode.ieee80211b_receive(samples, 44e6)
        assert (frame.psdu, frame.rate) == (waveform.psdu, waveform.rate)
        assert frame.preamble == waveform.preamble
        assert frame.sample == (906 if "stored" in waveform.name else 890)


@pytest.mark.parametrize("sample_rate", [11e6, 12.5e6, 20e6, 22e6, 25e6, 30.72e6, 44e6])
def test_third_party_frames_survive_resampling_offsets_and_noise(waveforms, sample_rate):
    rng = np.random.default_rng(2)
    for waveform in waveforms:
        for carrier, ppm in [(125e3, 50), (-125e3, -50), (125e3, -50), (-125e3, 50)]:
            samples = wifi.impair(
                waveform.samples, sample_rate, rng, snr=15, carrier=carrier, ppm=ppm
            )
            (frame,) = mldecode.ieee80211b_receive(samples, sample_rate)
            assert frame.psdu == waveform.psdu
            assert frame.frequency_offset == pytest.approx(carrier, abs=500)
            assert frame.snr == pytest.approx(15, abs=1 if sample_rate >= 20e6 else 4.5)


@pytest.mark.parametrize("sample_rate", [20e6, 22e6, 25e6])
@pytest.mark.parametrize("loud", [0, 1])
def test_frames_back_to_back_and_40_db_apart(waveforms, sample_rate, loud):
    rng = np.random.default_rng(3)
    parts = []
    for index, waveform in enumerate(waveforms):
        clean = np.append(wifi.silence(10), waveform.samples) * (100 if index % 2 == loud else 1)
        parts.append(wifi.impair(clean, sample_rate, rng, **wifi.worst_offsets(rng)))
    samples = np.concatenate(parts)
    samples += wifi.cck.complex_noise(samples.size, sample_rate / 11e6 / 10**1.5, rng)
    assert psdus(samples, sample_rate) == [waveform.psdu for waveform in waveforms]


@pytest.mark.parametrize("sample_rate", [20e6, 25e6])
def test_few_long_frames_are_lost_at_10_db(kilobyte, sample_rate):
    assert share_lost(kilobyte, sample_rate, 10, 40) < 0.08


def test_sensitivity_is_near_that_of_an_ideal_receiver(kilobyte):
    # Exact decoding of carrier-locked chips loses about a tenth of these frames at 7 dB.
    assert share_lost(kilobyte, 20e6, 8, 40) < 0.12


@pytest.mark.parametrize("delay", [1, 2])
def test_few_long_frames_are_lost_to_an_echo(kilobyte, delay):
    assert share_lost(kilobyte, 20e6, 20, 30, echo=delay) < 0.08


@pytest.mark.parametrize("nanoseconds", [50, 200])
def test_few_long_frames_are_lost_in_rooms_full_of_echoes(kilobyte, nanoseconds):
    def room(rng, clean):
        power = np.exp(-np.arange(60) / wifi.CLEAN_RATE / (nanoseconds * 1e-9))
        echoed = np.convolve(clean, wifi.cck.complex_noise(60, 1, rng) * np.sqrt(power))
        return echoed / np.sqrt(np.mean(np.abs(echoed[-20000:]) ** 2))

    assert share_lost(kilobyte, 20e6, 18, 40, room) < 0.08


@pytest.mark.parametrize("rate", [5.5, 11])
def test_an_echo_as_strong_as_the_direct_path_is_undone(instruction_set, rate):
    rng = np.random.default_rng(4)
    psdu = wifi.random_psdu(500, rng)
    clean = wifi.shaped(wifi.frame_chips(psdu, rate))
    for turns in np.arange(12) / 12:
        echoes = [(2, 0.97 * np.exp(2j * np.pi * turns))]
        snr = 12.5 if rate == 11 else 7.5
        samples = wifi.impair(clean, 20e6, rng, snr=snr, echoes=echoes, **wifi.worst_offsets(rng))
        assert psdus(samples, 20e6) == [psdu]


@pytest.mark.parametrize(("rate", "preamble"), MODES)
def test_the_longest_frames_keep_their_clock_near_the_noise(rate, preamble):
    rng = np.random.default_rng(5)
    psdu = wifi.random_psdu(4095, rng)
    clean = wifi.shaped(wifi.frame_chips(psdu, rate, preamble))
    snr = {1: 2, 2: 5, 5.5: 7, 11: 11}[rate]
    samples = wifi.impair(clean, 20e6, rng, snr=snr, carrier=-200e3, ppm=100)
    assert psdus(samples, 20e6) == [psdu]


@pytest.mark.parametrize(("rate", "preamble"), MODES)
def test_a_radios_flaws_do_no_harm(rate, preamble):
    """A DC offset above the signal, a drifting carrier, a late start and 8-bit samples."""
    rng = np.random.default_rng(6)
    psdu = wifi.random_psdu(300, rng)
    clean = wifi.shaped(wifi.frame_chips(psdu, rate, preamble))
    clean[: 44 * 20] = 0
    samples = wifi.impair(clean, 20e6, rng, snr=15, **wifi.worst_offsets(rng))
    drift = np.exp(1j * np.pi * 10e6 * (np.arange(samples.size) / 20e6) ** 2)  # 10 kHz a ms
    assert psdus(np.round(4 * samples * drift + 30 - 20j), 20e6) == [psdu]


@pytest.mark.parametrize("gain", [1e-9, 1e-4, 1e4, 1e9])
def test_any_level_will_do(kilobyte, gain):
    samples = wifi.impair(kilobyte.samples, 20e6, np.random.default_rng(7), snr=12)
    assert psdus(samples * np.float32(gain), 20e6) == [kilobyte.psdu]
