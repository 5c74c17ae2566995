# SPDX-License-Identifier: GPL-3.0-or-later
"""`locked`, the estimate of Es/N0, and `identify`."""

import itertools
import json

import numpy as np
import pytest
from gnuradio import mldecode

from support.conv_reference import ALGORITHMS, transmit
from support.flowgraph import run_block

CCSDS = mldecode.conv_code("ccsds")
NAMES = ["ccsds", "nasa", "ccsds-uninverted", "gsm", "is-95", "lte", "dvb-s-2/3", "dvb-s-7/8"]
COUNT = 50_400
NO_SIGNAL = {
    "noise": lambda rng: rng.standard_normal(COUNT),
    "hard noise": lambda rng: rng.choice([-1.0, 1.0], COUNT),
    "spiky noise": lambda rng: rng.standard_cauchy(COUNT),
    "half erased noise": lambda rng: rng.standard_normal(COUNT) * rng.integers(0, 2, COUNT),
    "zeros": lambda rng: np.zeros(COUNT),
    "nan": lambda rng: np.full(COUNT, np.nan),
    "a constant": lambda rng: np.full(COUNT, 0.7),
    "a negative constant": lambda rng: np.full(COUNT, -0.7),
    "an offset": lambda rng: 1 + 0.5 * rng.standard_normal(COUNT),
    "a tone": lambda rng: np.sin(np.arange(COUNT) * np.pi / 7 + 0.1),
}


@pytest.mark.parametrize(
    ("name", "ebn0"),
    [
        *[("ccsds", 2), ("ccsds", 12), ("lte", 2), ("is-95", 2), ("gsm", 2.5)],
        *[("dvb-s-2/3", 2.2), ("dvb-s-3/4", 2.7), ("dvb-s-5/6", 3.3), ("dvb-s-7/8", 3.7)],
    ],
)
@pytest.mark.parametrize("sync", [False, True])
def test_a_weak_signal_is_locked_and_its_level_is_told(name, ebn0, sync):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, 210_000, ebn0)
    decoded = mldecode.decode(code, soft, sync=sync)
    assert not code.puncture or np.mean(decoded.bits != bits) >= 1e-2
    assert decoded.locked
    assert decoded.locked_share > 0.98
    assert decoded.esn0 == pytest.approx(ebn0 + 10 * np.log10(code.rate), abs=0.5)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_tells_a_signal_from_noise(algorithm, instruction_set):
    soft = transmit(CCSDS, 3000, 5)[1]
    noise = np.random.default_rng(0).standard_normal(soft.size)
    assert mldecode.decode(CCSDS, [soft, noise], algorithm).locked_share.tolist() == [1, 0]


@pytest.mark.filterwarnings("ignore:.*soft bits")
@pytest.mark.parametrize("kind", NO_SIGNAL)
@pytest.mark.parametrize("sync", [False, True, "oqpsk"])
def test_nothing_locks_without_a_signal(kind, sync):
    soft = NO_SIGNAL[kind](np.random.default_rng(0))
    for name in NAMES:
        decoded = mldecode.decode(name, soft, sync=sync)
        assert not decoded.locked, name
        assert np.isnan(decoded.esn0)


@pytest.mark.parametrize("ebn0", [4, 30])
def test_nothing_locks_on_another_code(ebn0):
    signals = {name: transmit(mldecode.conv_code(name), COUNT, ebn0)[1][:COUNT] for name in NAMES}
    for sent, tried in itertools.permutations(NAMES, 2):
        assert not mldecode.decode(tried, signals[sent], sync=True).locked, (sent, tried)


@pytest.mark.parametrize("sync", [False, True])
def test_tags_mark_each_burst_and_none_come_out_of_noise(sync):
    rng = np.random.default_rng(0)
    gap = 5000 + sync
    pieces = [
        (rng.standard_normal(2 * gap + sync), transmit(CCSDS, 3000, 5, n)[1]) for n in range(6)
    ]
    stream = np.float32(np.concatenate([*itertools.chain(*pieces), np.zeros(4000)]))
    decoder = mldecode.viterbi_decoder(CCSDS, sync=sync)
    tags = run_block(decoder, stream).tags
    places = {key: [at for at, found, _ in tags if found == key] for _, key, _ in tags}
    assert [value for _, key, value in tags if key == "locked"] == [True, False] * 6
    assert places["esn0"] == places["locked"]
    assert places.get("symbol_offset", []) == (places["locked"][::2] if sync else [])
    ends = np.arange(1, 7) * (gap + 3000)
    assert np.all(abs(places["locked"][::2] - (ends - 3000)) < 160)
    assert np.all(abs(places["locked"][1::2] - ends) < 600)
    levels = [value for _, key, value in tags if key == "esn0"][::2]
    assert np.median(levels) == pytest.approx(2, abs=0.7)
    assert not decoder.stats()["locked"]
    assert decoder.stats()["locked_share"] == pytest.approx(36_000 / stream.size, abs=0.04)


def test_the_lock_does_not_depend_on_the_threads():
    soft = transmit(CCSDS, 200_000, 4)[1]
    soft[150_000:250_000] = np.random.default_rng(0).standard_normal(100_000)
    one, two = (mldecode.decode(CCSDS, soft, threads=threads) for threads in (1, 2))
    assert (one.locked_share, one.esn0) == (two.locked_share, two.esn0)
    assert one.locked_share == pytest.approx(0.75, abs=0.005)


@pytest.mark.parametrize(
    "code",
    [
        *map(mldecode.conv_code, ["ccsds", "dvb-s-5/6", "lte", "wspr"]),
        mldecode.conv_code(7, [91, -121]),
        mldecode.conv_code(7, [109, 79], "110110"),
        mldecode.conv_code(3, [5, 7]),
        mldecode.conv_code(9, [0x1ED, 0x19B]),
    ],
    ids=repr,
)
def test_identify_finds_a_code_between_noise(code):
    noise = np.random.default_rng(0).standard_normal(70_001)
    soft = np.concatenate([noise, transmit(code, 30_000, 6)[1], noise])
    best = mldecode.identify(soft)[0]
    assert (best.code, best.sync) == (code, True)


def test_identify_names_none_for_noise_or_nothing():
    assert mldecode.identify(np.random.default_rng(0).standard_normal(200_000)) == []
    assert mldecode.identify([]) == []


@pytest.mark.parametrize("name", ["by701", "by701-noisy", "ks_1q", "trisat", "lilacsat1", "by02"])
def test_identify_names_each_recordings_code(name, shared):
    truth = json.loads((shared / "recordings" / f"{name}.json").read_text())
    best = mldecode.identify(np.fromfile(shared / "recordings" / f"{name}.f32", "<f4"))[0]
    assert (best.code.polys, best.sync) == (truth["polys"], True)


@pytest.mark.parametrize("file", ["n2-a.f32", "n2-b.f32", "n2-2-weak.s8"])
def test_identify_names_meteors_code(file, shared):
    soft = np.fromfile(shared / "recordings/meteor" / file, "i1" if "s8" in file else "<f4")
    assert ([79, 109], "qpsk") in [(each.code.polys, each.sync) for each in mldecode.identify(soft)]


@pytest.mark.parametrize("count", [4100, 5184, 9000, 30_000])
@pytest.mark.parametrize("signal_share", [1, 0.5])
def test_identify_tells_the_share_of_a_short_stream_that_is_signal(count, signal_share):
    soft = transmit(CCSDS, count, 8)[1]
    noise = int(soft.size * (1 - signal_share))
    soft[:noise] = np.random.default_rng(0).standard_normal(noise)
    assert mldecode.identify(soft)[0].locked_share == pytest.approx(signal_share, abs=0.02)
