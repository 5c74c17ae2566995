# SPDX-License-Identifier: GPL-3.0-or-later
"""802.11a, g and n against other people's transmitters, and against the standard's text."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import ofdm
from support import ofdm_reference as reference

seeds = st.integers(0, 2**32 - 1)
MPDU = ofdm.random_mpdu(np.random.default_rng(0), 100)


def vectors(shared):
    folder = shared / "vectors/wifi-ht"
    for name, mpdus in json.loads((folder / "frames.json").read_text()).items():
        mcs = int(name[3:].removesuffix("-aggregate"))
        yield mcs, [bytes.fromhex(mpdu) for mpdu in mpdus], np.load(folder / f"{name}.npy")


@pytest.mark.parametrize(("gain", "snr", "lead"), [(1, 200, 0), (1e-8, 32, 21), (1e4, 32, 43)])
def test_every_frame_of_the_captures_is_received(shared, gain, snr, lead):
    folder, rng = shared / "recordings/wifi", np.random.default_rng(1)
    listed = json.loads((folder / "frames.json").read_text())
    assert sum(map(len, listed.values())) == 179
    for name, expected in listed.items():
        samples = np.fromfile(folder / f"{name}.cs16", "<i2").astype(np.float32).view(np.complex64)
        samples = ofdm.with_noise(rng, np.pad(samples, (lead, 0)) / samples.std(), snr)
        frames, _ = ofdm.receive(samples * gain)
        for each in expected:
            (frame,) = (found for found in frames if abs(found.sample - lead - each["sample"]) < 16)
            assert (len(frame.psdu), frame.psdu[-4:].hex()) == (each["bytes"], each["fcs"])
            rate = f"{frame.rate:g} Mb/s" if frame.mcs is None else f"MCS {frame.mcs}"
            assert each["rate"].startswith(rate)


@pytest.mark.parametrize(("gain", "snr"), [(1, 200), (1e-4, 30), (3e4, 30)])
def test_every_vector_of_several_streams_is_received(shared, gain, snr):
    rng = np.random.default_rng(2)
    for mcs, mpdus, samples in vectors(shared):
        mixing, _ = np.linalg.qr(ofdm.gaussian(rng, samples.shape[1], samples.shape[1]))
        frames, stats = ofdm.receive(gain * ofdm.with_noise(rng, samples @ mixing, snr))
        assert [frame.psdu for frame in frames] == mpdus
        assert {(f.mcs, f.sample, f.aggregated) for f in frames} == {(mcs, 0, len(mpdus) > 1)}
        assert stats["bad_frames"] == stats["bad_headers"] == 0


def test_the_waveform_is_that_of_the_vectors_but_for_their_window(shared):
    for mcs, mpdus, theirs in vectors(shared):
        ours = ofdm.transmit(mpdus, mcs=mcs)
        assert ours.shape == theirs.shape
        inside = ~np.isin(np.arange(len(ours)) % 80, (0, 79))
        gain = np.linalg.norm(theirs[inside]) / np.linalg.norm(ours[inside])
        np.testing.assert_allclose(gain * ours[inside], theirs[inside], atol=1e-4)


@pytest.mark.parametrize("rate", ofdm.RATES)
@settings(max_examples=5)
@given(size=st.integers(5, 200), scrambler=st.integers(1, 127), seed=seeds)
def test_a_and_g_follow_the_standard(rate, size, scrambler, seed):
    mpdu = ofdm.random_mpdu(np.random.default_rng(seed), size)
    samples = reference.legacy_ppdu(mpdu, rate, scrambler)
    ours = ofdm.transmit(mpdu, rate=rate, scrambler_seed=scrambler)
    np.testing.assert_allclose(ours, samples, atol=1e-5)
    (frame,), _ = ofdm.receive(samples)
    assert (frame.psdu, frame.rate, frame.preamble, frame.mcs) == (mpdu, rate, "ofdm", None)


@pytest.mark.parametrize("mcs", range(8))
@pytest.mark.parametrize("short_guard", [False, True])
def test_one_stream_of_n_follows_the_standard(mcs, short_guard):
    samples = reference.ht_ppdu(MPDU, mcs, short_guard=short_guard)
    ours = ofdm.transmit(MPDU, mcs=mcs, short_guard=short_guard)
    np.testing.assert_allclose(ours, samples, atol=1e-5)
    (frame,), _ = ofdm.receive(samples)
    rate = [6.5, 13, 19.5, 26, 39, 52, 58.5, 65][mcs] / (0.9 if short_guard else 1)
    assert (frame.psdu, frame.preamble, frame.short_guard) == (MPDU, "ht", short_guard)
    assert frame.rate == pytest.approx(rate)


@pytest.mark.parametrize("mcs", range(32))
@settings(max_examples=4)
@given(
    sizes=st.lists(st.integers(5, 300), min_size=1, max_size=3),
    short_guard=st.booleans(),
    algorithm=st.sampled_from(["auto", "sphere", "mmse", "zf"]),
    seed=seeds,
)
def test_every_mcs_comes_through_a_fading_channel(mcs, sizes, short_guard, algorithm, seed):
    rng = np.random.default_rng(seed)
    mpdus = [ofdm.random_mpdu(rng, size) for size in sizes]
    sent = ofdm.transmit(mpdus, mcs=mcs, short_guard=short_guard)
    assert np.mean(np.abs(sent) ** 2) * sent.shape[1] == pytest.approx(1, abs=0.15)
    antennas = rng.integers(sent.shape[1], 5)
    samples = ofdm.with_noise(rng, ofdm.in_a_row([ofdm.faded(rng, sent, antennas)]), 50)
    assert ofdm.psdus(samples, algorithm=algorithm) == mpdus


@pytest.mark.parametrize("streams", [1, 2, 3])
def test_the_training_of_extension_streams_is_passed_over(streams):
    assert ofdm.psdus(reference.ht_ppdu(MPDU, 4, extension_streams=streams)) == [MPDU]


def after_training(*fields):
    return reference.as_column(reference.training(), *fields, reference.data_field(MPDU, 2, 1))


SKIPPED = [
    ("ldpc", reference.ht_ppdu(MPDU, 3, ldpc=1)),
    ("stbc", reference.ht_ppdu(MPDU, 3, stbc=1)),
    ("wide", reference.ht_ppdu(MPDU, 3, wide=1)),
    ("too_many_streams", reference.ht_ppdu(MPDU, 11)),
    ("bad_headers", reference.ht_ppdu(MPDU, 77)),
    ("greenfield", after_training(reference.ht_signal(3, 100, first=0))),
    # 802.11ac turns only the second symbol of its header, and 802.11ax repeats the L-SIG.
    (
        "later",
        after_training(reference.legacy_signal(6, 60), reference.ht_signal(3, 9, 1, (1, 1j))),
    ),
    ("later", after_training(reference.legacy_signal(6, 61), reference.legacy_signal(6, 61, 1))),
]


@pytest.mark.parametrize(("kind", "ppdu"), SKIPPED, ids=[kind for kind, _ in SKIPPED])
def test_other_kinds_are_counted_and_skipped(kind, ppdu):
    samples = ofdm.in_a_row([ppdu, ofdm.transmit(MPDU, rate=6), ppdu])
    noisy = ofdm.with_noise(np.random.default_rng(3), samples, 10)
    frames, stats = ofdm.receive(noisy, pass_bad_frames=True)
    assert [frame.psdu for frame in frames] == [MPDU]
    counted = {name: count for name, count in stats.items() if count and name != "work"}
    assert counted == {"frames": 1, kind: 2}


@pytest.mark.parametrize(
    ("mpdus", "options", "message"),
    [
        (MPDU, {}, "either a rate or an mcs"),
        (MPDU, {"rate": 6, "mcs": 0}, "not both"),
        (MPDU, {"rate": 7}, "rate is 7"),
        (MPDU, {"mcs": 32}, "mcs is 32"),
        (MPDU, {"rate": 6, "short_guard": True}, "short_guard is for 802.11n"),
        (MPDU, {"mcs": 0, "scrambler_seed": 0}, "scrambler_seed is 0"),
        ([MPDU, MPDU], {"rate": 6}, "2 MPDUs"),
        ([], {"mcs": 0}, "no MPDU"),
        ([bytes(4)], {"rate": 6}, "has 4 bytes"),
        ([bytes(4096)], {"rate": 54}, "has 4096 bytes"),
        ([bytes(4096)] * 2, {"mcs": 7}, "has 4096 bytes"),
        ([bytes(4092)] * 16, {"mcs": 31}, "has 65536 bytes"),
        ([bytes(4424)], {"mcs": 0}, "would last 5.488 ms"),
    ],
)
def test_the_transmitter_names_a_bad_argument(mpdus, options, message):
    with pytest.raises(ValueError, match=message):
        ofdm.transmit(mpdus, **options)


@pytest.mark.parametrize(
    ("antennas", "options", "message"),
    [
        (5, {}, "antennas is 5"),
        (1, {"list_size": 0}, "list_size is 0"),
        (1, {"algorithm": "best"}, "unknown algorithm 'best'"),
    ],
)
def test_the_receiver_names_a_bad_argument(antennas, options, message):
    with pytest.raises(ValueError, match=message):
        ofdm.receive(np.zeros((10, antennas)), **options)
