# SPDX-License-Identifier: GPL-3.0-or-later
"""Headers, broken frames and garbage."""

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._native.wifi import ieee80211b_decoder
from hypothesis import example, given, settings
from hypothesis import strategies as st

from support import cck, wifi

MODES = [(1, "long")] + [(rate, form) for rate in (2, 5.5, 11) for form in ("long", "short")]
modes = st.sampled_from(MODES)
seeds = st.integers(0, 2**32 - 1)

NEXT_PSDU = wifi.random_psdu(30, np.random.default_rng(0))
NEXT_FRAME = wifi.frame_chips(NEXT_PSDU, 11, "short")


def receive(*parts, piece=1 << 30, pass_bad_frames=False):
    """The frames and the totals, from chips taken as samples."""
    samples = np.concatenate([part.astype(np.complex64) for part in parts])
    receiver = ieee80211b_decoder(11e6, "auto", 0, pass_bad_frames)
    frames = []
    for start in range(0, samples.size, piece):
        frames += receiver.decode(samples[start : start + piece])
    return [mldecode.WifiFrame(*each) for each in frames + receiver.finish()], receiver.stats()


@given(mode=modes, size=st.integers(5, 120), seed=seeds)
def test_the_transmitter_sends_the_standards_chips_and_the_receiver_reads_them(mode, size, seed):
    rate, preamble = mode
    psdu = wifi.random_psdu(size, np.random.default_rng(seed))
    chips = wifi.frame_chips(psdu, rate, preamble)
    sent = mldecode.ieee80211b_transmit(psdu[:-4], 11e6, rate, preamble=preamble, append_fcs=True)
    assert np.allclose(sent, np.pad(chips, 8), atol=1e-4)
    (frame,), _ = receive(chips)
    assert (frame.psdu, frame.rate, frame.preamble, frame.sample) == (psdu, rate, preamble, 0)


@given(sample_rate=st.floats(11e6, 44e6), mode=modes, seed=seeds)
def test_frames_come_back_at_any_sample_rate(sample_rate, mode, seed):
    psdu = wifi.random_psdu(200, np.random.default_rng(seed))
    samples = mldecode.ieee80211b_transmit(psdu, sample_rate, mode[0], preamble=mode[1])
    assert np.mean(np.abs(samples) ** 2) == pytest.approx(1, abs=0.03)
    (frame,) = mldecode.ieee80211b_receive(samples, sample_rate)
    assert frame.psdu == psdu
    assert frame.time == pytest.approx(8 / 11e6, abs=1 / 11e6)


@settings(max_examples=200)
@given(
    signal=st.sampled_from([10, 20, 55, 110]) | st.integers(0, 255),
    service=st.sampled_from([0, 0x04, 0x80]) | st.integers(0, 255),
    microseconds=st.integers(0, 50) | st.integers(0, 65535),
    preamble=st.sampled_from(["long", "short"]),
)
@example(signal=110, service=0x80, microseconds=0, preamble="long")
@example(signal=110, service=0x80, microseconds=2979, preamble="long")
@example(signal=110, service=0, microseconds=2979, preamble="long")
@example(signal=10, service=0, microseconds=32760, preamble="long")
@example(signal=10, service=0, microseconds=32, preamble="long")
def test_no_header_costs_the_next_frame(signal, service, microseconds, preamble):
    header = wifi.header(signal, service, microseconds)
    liar = wifi.frame_chips(bytes(range(20)), 11, preamble, header)
    frames, stats = receive(liar, np.zeros(110), NEXT_FRAME)
    assert [frame.psdu for frame in frames] == [NEXT_PSDU]
    size = microseconds * signal // 80 - (signal == 110 and service >= 0x80)
    known = signal in (10, 20) or (signal in (55, 110) and not service & 0x08)
    possible = known and 5 <= size <= 4095
    assert (stats["bad_frames"], stats["bad_headers"]) == (possible, not possible)


@pytest.mark.parametrize("bit", range(0, 48, 5))
def test_a_header_with_a_wrong_bit_is_refused(bit):
    header = int.from_bytes(wifi.true_header(30, 11), "little") ^ 1 << bit
    frames, stats = receive(wifi.frame_chips(NEXT_PSDU, 11, "long", header.to_bytes(6, "little")))
    assert (frames, stats["bad_headers"]) == ([], 1)


@settings(max_examples=200)
@given(
    mode=modes,
    kept=st.integers(0, 4000),
    gap=st.sampled_from([0, 110, 2000]),
    level=st.sampled_from([0.01, 1, 100]),
    seed=seeds,
)
def test_a_frame_cut_short_does_not_cost_the_next(mode, kept, gap, level, seed):
    rng = np.random.default_rng(seed)
    cut = level * wifi.frame_chips(wifi.random_psdu(400, rng), *mode)[:kept]
    samples = np.concatenate([cut, np.zeros(gap), NEXT_FRAME])
    frames, _ = receive(samples + cck.complex_noise(samples.size, 1e-2, rng))
    assert [frame.psdu for frame in frames] == [NEXT_PSDU]
    assert frames[0].sample == kept + gap


@given(
    mode=modes,
    start=st.integers(0, 3000),
    length=st.integers(1, 500),
    value=st.sampled_from([np.nan, np.inf, -np.inf, 3e38, 9e11, 1e-40]),
)
def test_wild_samples_do_not_cost_the_next_frame(mode, start, length, value):
    hit = wifi.frame_chips(NEXT_PSDU * 4, *mode)
    hit[start : start + length] = value
    frames, stats = receive(hit, np.zeros(110), NEXT_FRAME, pass_bad_frames=True)
    assert frames[-1].psdu == NEXT_PSDU
    figures = [*stats.values(), *(f.snr + f.frequency_offset for f in frames)]
    assert np.isfinite(figures).all()


@pytest.mark.parametrize("where", [100, 700, 900, 1200])
def test_one_nan_does_not_even_cost_its_own_frame(where):
    hit = NEXT_FRAME.copy()
    hit[where] = np.nan
    assert [frame.psdu for frame in receive(hit)[0]] == [NEXT_PSDU]


def test_bad_frames_are_counted_and_passed_on_request():
    wrong = NEXT_PSDU[:-1] + bytes([NEXT_PSDU[-1] ^ 0x80])
    long = wifi.random_psdu(2000, np.random.default_rng(1))
    parts = wifi.frame_chips(wrong, 2), NEXT_FRAME, wifi.frame_chips(long, 11)[:6000]
    frames, stats = receive(*parts)
    assert [frame.psdu for frame in frames] == [NEXT_PSDU]
    assert (stats["frames"], stats["bad_frames"], stats["cut_short"]) == (1, 2, 1)
    frames, _ = receive(*parts, pass_bad_frames=True)
    assert [frame.fcs_ok for frame in frames] == [False, True, False]
    assert frames[0].psdu == wrong
    assert frames[2].psdu[:480] == long[:480]
    assert len(frames[2].psdu) < 600


def test_a_flood_of_lying_headers_is_bounded_work():
    liar = wifi.frame_chips(bytes(40), 11, "short", wifi.header(110, 0, 2900))
    flood = np.tile(liar, 2000)
    frames, stats = receive(flood, np.zeros(110), NEXT_FRAME)
    assert [frame.psdu for frame in frames] == [NEXT_PSDU]
    # A symbol of 8 samples costs at most 257, and reading each header's claim would be 23 passes.
    assert stats["work_per_item"] < 7 * 257 / 8


@pytest.mark.parametrize("piece", [1, 13, 1000, 5000])
def test_the_frames_do_not_depend_on_how_the_stream_is_cut(piece):
    rng = np.random.default_rng(2)
    parts = [wifi.frame_chips(wifi.random_psdu(60, rng), *mode) for mode in MODES]
    samples = np.concatenate([parts[0][:4000], *parts])
    samples += cck.complex_noise(samples.size, 0.3, rng)
    whole = receive(samples, pass_bad_frames=True)
    assert len(whole[0]) == 8
    assert receive(samples, piece=piece, pass_bad_frames=True) == whole


def test_a_frame_comes_out_within_microseconds_of_its_end():
    receiver = ieee80211b_decoder(11e6, "auto", 0, False)
    assert len(receiver.decode(np.pad(NEXT_FRAME, (0, 33)))) == 1


def test_ten_seconds_of_noise_give_no_frame():
    rng = np.random.default_rng(3)
    pool = cck.complex_noise(1 << 22, 1, rng)
    receiver = ieee80211b_decoder(20e6, "auto", 0, True)
    # Sums of two random stretches are as good as new noise, and much quicker to make.
    for first, second in rng.integers(0, pool.size - 100000, (2000, 2)):
        assert not receiver.decode(pool[first : first + 100000] + pool[second : second + 100000])
    assert not receiver.finish()
    assert receiver.stats()["items"] == 10 * 20e6


@given(size=st.integers(0, 20000), seed=seeds)
def test_any_bit_patterns_and_steady_signals_give_no_frame(size, seed):
    rng = np.random.default_rng(seed)
    garbage = np.frombuffer(rng.bytes(8 * size), np.complex64)
    tone = np.exp(1j * rng.random() * np.arange(size))
    endless_sync = np.tile(wifi.BARKER, size // 11)
    assert receive(garbage, tone, endless_sync, np.ones(size), pass_bad_frames=True)[0] == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mldecode.ieee80211b_receiver(10e6), "11e6 to 44e6.*not 10000000"),
        (lambda: mldecode.ieee80211b_receive([], np.nan), "sample rate"),
        (lambda: mldecode.ieee80211b_receive([[1j, 0]], 20e6), "one row"),
        (lambda: mldecode.ieee80211b_receiver(20e6, "best"), "unknown algorithm"),
        (lambda: mldecode.ieee80211b_transmitter(20e6, 6), "1, 2, 5.5 or 11"),
        (lambda: mldecode.ieee80211b_transmitter(20e6, 1, preamble="short"), "no short preamble"),
        (lambda: mldecode.ieee80211b_transmitter(20e6, gap=-1), "gap"),
        (lambda: mldecode.ieee80211b_transmit(bytes(4096), 20e6), "not 4096"),
        (lambda: mldecode.ieee80211b_transmit([256] * 9, 20e6), "0 to 255"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
