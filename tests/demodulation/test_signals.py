# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated signals, from a transmitter that shares nothing with the demodulator."""

import math

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.filter import firdes
from scipy.signal import resample_poly

from support.waveforms import transmit


def payloads(count, size=40):
    rng = np.random.default_rng(0)
    return [rng.bytes(size) for _ in range(count)]


def frames_in(link, soft):
    return [frame.data for frame in mldecode.deframe(link, soft)]


def bursts(link, frames, modulation, baud, rate, iq, carriers, **channel):
    channel["quiet"] = 700 / baud
    return np.concatenate(
        [
            transmit(
                modulation,
                mldecode.frame(link, [frame]),
                baud,
                rate,
                iq,
                carrier=carrier,
                **channel,
            )
            for frame, carrier in zip(frames, carriers, strict=True)
        ]
    )


@pytest.mark.parametrize(
    ("modulation", "link", "baud", "rate", "channel"),
    [
        ("fsk", "ax25-g3ruh", 9600, 48000, {"deviation": 2400, "esn0": 14}),
        ("fsk", "ax25-g3ruh", 9600, 250000, {"deviation": 4800, "esn0": 15}),
        ("fsk", "ax100-asm", 1200, 48000, {"deviation": 400, "esn0": 13, "drift": 150}),
        ("fsk", "ax25", 1200, 48000, {"deviation": 4000, "esn0": 18}),
        ("afsk", "ax25", 1200, 48000, {"deviation": 3000, "esn0": 22}),
        ("bpsk", "ax25-g3ruh", 9600, 48000, {"esn0": 9}),
        ("bpsk", "ax100-asm", 9600, 48000, {"esn0": 40}),
        ("bpsk", "ax25", 1200, 48000, {"esn0": 9, "drift": -200}),
    ],
)
def test_each_burst_is_found_at_its_own_doppler_shift_beside_a_dc_spike(
    demodulate, modulation, link, baud, rate, channel
):
    frames, carriers = payloads(4), (-10700, 3300, 10100, -800)
    samples = bursts(link, frames, modulation, baud, rate, True, carriers, **channel)
    assert frames_in(link, demodulate(samples + (1 - 2j), modulation, baud, rate)) == frames


@pytest.mark.parametrize(
    ("modulation", "baud", "rate", "carriers"),
    [
        ("fsk", 9600, 19200, (0, 0)),
        ("fsk", 300, 44100, (0, 0)),
        ("afsk", 1200, 8000, (0, 0)),
        ("afsk", 1200, 44100, (0, 0)),
        ("bpsk", 1200, 11025, (1000, 3500)),
        ("bpsk", 9600, 192000, (7000, 17000)),
    ],
)
def test_audio_at_any_sample_rate_and_with_dc_gives_its_frames(
    demodulate, modulation, baud, rate, carriers
):
    frames = payloads(2)
    samples = bursts("ax25", frames, modulation, baud, rate, False, carriers, esn0=15)
    assert frames_in("ax25", demodulate(samples + 3, modulation, baud, rate)) == frames


@pytest.mark.parametrize("modulation", ["fsk", "bpsk"])
def test_carrier_moves_the_search(demodulate, modulation):
    frames = payloads(2)
    carriers = (69e3, 86e3)
    samples = bursts("ax25", frames, modulation, 9600, 25e4, True, carriers, esn0=16)
    assert frames_in("ax25", demodulate(samples, modulation, 9600, 25e4, carrier=77e3)) == frames
    assert not frames_in("ax25", demodulate(samples, modulation, 9600, 25e4))


def test_an_fm_carrier_at_zero_is_not_taken_for_a_dc_spike(demodulate):
    frames = payloads(8)
    bits = mldecode.frame("ax25", frames)
    samples = transmit("afsk", bits, 1200, 48000, True, deviation=1500, esn0=20)
    assert frames_in("ax25", demodulate(samples, "afsk", 1200, 48000)) == frames


def test_a_stronger_tone_does_not_capture_the_carrier_search(demodulate):
    frames = payloads(2)
    samples = bursts("ax25", frames, "bpsk", 1200, 48000, True, (5000, 5100), esn0=12)
    samples = samples + 5 * np.exp(-2j * np.pi * 3000 / 48000 * np.arange(samples.size))
    assert frames_in("ax25", demodulate(samples, "bpsk", 1200, 48000)) == frames


@pytest.mark.parametrize("error", [-0.01, 0.004, 0.01])
@pytest.mark.parametrize("modulation", ["fsk", "bpsk"])
def test_the_baud_rate_may_be_one_percent_off(demodulate, modulation, error):
    frames, link, baud = payloads(2, 200), "ax25-g3ruh", 9600 * (1 + error)
    samples = bursts(link, frames, modulation, baud, 48000, False, (12e3, 12e3), esn0=12)
    assert frames_in(link, demodulate(samples, modulation, 9600, 48000)) == frames


@pytest.mark.parametrize(
    ("modulation", "link", "baud", "rate", "esn0"),
    [
        # An ideal receiver begins to lose frames some 1 dB lower.
        ("bpsk", "ccsds", 9600, 48000, -0.5),
        ("qpsk", "meteor-lrpt", 72000, 150000, 2.5),
        ("oqpsk", "meteor-lrpt-oqpsk", 72000, 150000, 2.5),
        ("dbpsk", "ao40", 1200, 12000, 3),
    ],
)
def test_a_coded_link_holds_near_its_threshold_while_the_carrier_drifts(
    demodulate, modulation, link, baud, rate, esn0
):
    frames = payloads(4, mldecode.link(link).frame_size)
    bits = mldecode.frame(link, frames)
    channel = {"carrier": 3000, "drift": -100, "esn0": esn0, "quiet": 0.1}
    samples = transmit(modulation, bits[: bits.size // 2 * 2], baud, rate, True, **channel)
    assert frames_in(link, demodulate(samples, modulation, baud, rate)) == frames


def test_bpsk_errs_within_half_a_decibel_of_theory(demodulate):
    bits = np.random.default_rng(0).integers(0, 2, 30000)
    samples = transmit("bpsk", bits, 9600, 48000, carrier=11000, drift=150, esn0=4)
    errors = np.mean((demodulate(samples, "bpsk", 9600, 48000) > 0) != bits)
    assert min(errors, 1 - errors) < math.erfc(10 ** (3.5 / 20)) / 2


@pytest.mark.parametrize(
    ("modulation", "iq", "tones"),
    [
        ("fsk", False, (1200, 2200)),
        ("fsk", True, (1200, 2200)),
        ("afsk", False, (1200, 2200)),
        ("afsk", True, (2400, 1200)),
        ("dbpsk", True, (1200, 2200)),
    ],
)
def test_each_bit_from_first_to_last_comes_out_and_a_one_is_positive(
    demodulate, modulation, iq, tones
):
    bits = np.random.default_rng(0).integers(0, 2, 1500)
    samples = transmit(modulation, bits, 1200, 48000, iq, carrier=700, tones=tones)
    soft = demodulate(samples + 2, modulation, 1200, 48000, tones=tones)
    # The first symbol has no phase or frequency before it.
    assert np.array_equal(soft[1:] > 0, bits[1:])


def test_weak_bpsk_with_a_small_roll_off_slips_no_symbol(demodulate):
    rng = np.random.default_rng(0)
    sent = [rng.bytes(114) for _ in range(40)]
    symbols = 2.0 * np.r_[rng.integers(2, size=600), mldecode.frame("by70-1", sent)] - 1
    pulse = np.array(firdes.root_raised_cosine(1, 5, 1, 0.15, 161))
    shaped = resample_poly(symbols, 5, 1, window=pulse)
    # Es/N0 is 0 dB.
    samples = shaped / shaped.std() + rng.normal(0, 2.5**0.5, (shaped.size, 2)) @ [1, 1j]
    found = mldecode.deframe("by70-1", demodulate(samples, "bpsk", 9600, 48000))
    assert [each.data for each in found] == sent
