# SPDX-License-Identifier: GPL-3.0-or-later
"""encode and decode: shapes, options, limits and repeatability."""

import subprocess
import sys

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._native import common

from support.block_reference import encoded, random_code, transmit

GOLAY = mldecode.block_code("golay-24-12")
ANY_CODE = ["auto", "a-star", "osd", "dorsch", "erasure-masks", "partial-syndrome"]
ALGORITHMS = [*ANY_CODE, "hartmann-rudolph", "chase", "trellis", "sphere"]
FIELDS = ("bits", "codeword", "work", "certified", "distance", "corrections")


def assert_same(first, second):
    for field in FIELDS:
        assert np.array_equal(getattr(first, field), getattr(second, field)), field


@pytest.mark.parametrize(("n", "k"), [(1, 1), (7, 7), (32, 32), (64, 1), (130, 65), (1024, 500)])
def test_bits_come_back_for_the_very_generator_given(n, k):
    code = random_code(n, k, np.random.default_rng(n))
    bits, codewords, soft = transmit(code, 12, 20)
    assert np.array_equal(mldecode.encode(code, bits), codewords)
    assert np.array_equal(mldecode.decode(code, soft).bits, bits)


def test_one_word_gives_scalars_and_a_batch_keeps_its_shape():
    bits, _, soft = transmit(GOLAY, 8, 6)
    one = mldecode.decode(GOLAY, soft[0].tolist())
    assert np.array_equal(one.bits, bits[0])
    assert isinstance(one.certified, np.bool_)
    assert isinstance(one.work, np.int64)
    batch = mldecode.decode(GOLAY, np.asfortranarray(soft.reshape(2, 3, 24), float))
    assert np.array_equal(batch.bits, bits.reshape(2, 3, 12))
    assert batch.distance.shape == (2, 3)
    assert mldecode.decode(GOLAY, soft[:0]).bits.shape == (0, 12)
    assert mldecode.encode(GOLAY, bits[:0]).shape == (0, 24)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_answer_depends_on_neither_threads_nor_batch_nor_gain(algorithm):
    code = mldecode.block_code("rm-32-16")
    soft = transmit(code, 1, 3000 if algorithm == "auto" else 40)[2]
    options = {"iterations": 6} if algorithm == "hartmann-rudolph" else {}
    whole = mldecode.decode(code, soft, algorithm, **options)
    assert_same(whole, mldecode.decode(code, soft, algorithm, threads=3, **options))
    for gain in (2.0**-60, 2.0**60):
        assert_same(whole, mldecode.decode(code, soft * np.float32(gain), algorithm, **options))
    backwards = mldecode.decode(code, soft[::-1], algorithm, **options)
    assert np.array_equal(backwards.work[::-1], whole.work)
    assert np.array_equal(backwards.bits[::-1], whole.bits)


@pytest.mark.parametrize("name", ["hamming-7-4", "bch-31-16", "ebch-128-64", "bch-255-131"])
def test_every_instruction_set_gives_the_same_answers(name, instruction_set):
    code = mldecode.block_code(name)
    soft = transmit(code, 1.5, 50)[2]
    soft[::3] = np.round(soft[::3])
    soft[1, :3] = [np.nan, np.inf, -np.inf]
    ours = mldecode.decode(code, soft, max_work=600_000)
    common.set_instruction_set("scalar")
    assert_same(ours, mldecode.decode(code, soft, max_work=600_000))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("value", [0, np.nan, np.inf, 3e38, 1e-44])
def test_any_samples_give_a_codeword(algorithm, value):
    code = mldecode.block_code("rm-64-42")
    soft = np.random.default_rng(0).choice([-value, value], (3, 64))
    decoded = mldecode.decode(code, soft, algorithm, max_work=20_000)
    assert np.array_equal(encoded(code, decoded.bits), decoded.codeword)
    assert ((decoded.distance >= 0) & (decoded.distance <= 1)).all()


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "trellis"])
def test_noise_ends_within_max_work_uncertified(algorithm):
    code = mldecode.block_code("rm-128-64" if algorithm == "sphere" else "ebch-128-64")
    noise = np.random.default_rng(0).standard_normal((10, 128))
    decoded = mldecode.decode(code, noise, algorithm, max_work=1500)
    assert decoded.work.max() <= 1500
    assert not decoded.certified.any()


@pytest.mark.measures_memory
def test_a_star_on_noise_stays_within_200_mb_however_long_it_runs():
    program = """
import resource, numpy as np
from gnuradio import mldecode
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
code = mldecode.block_code("rm-1024-638")
before = peak()
noise = np.random.default_rng(0).standard_normal(1024)
decoded = mldecode.decode(code, noise, "a-star", max_work=4_000_000)
print(decoded.work, int(decoded.certified), (peak() - before) // 1024)
"""
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    work, certified, megabytes = map(int, printed.stdout.split())
    assert (work, certified) == (4_000_000, 0)
    assert megabytes < 200


@pytest.mark.parametrize("name", ["golay-24-12", "ebch-128-64"])
def test_work_shrinks_as_the_signal_gets_cleaner(name):
    code = mldecode.block_code(name)
    works = [mldecode.decode(code, transmit(code, db, 200)[2]).work.mean() for db in (2, 5, 14)]
    assert works[0] > works[1] > works[2] == 1


def test_distance_tells_signal_from_noise():
    code = mldecode.block_code("ebch-128-64")
    signal = mldecode.decode(code, transmit(code, 4, 200)[2])
    noise = mldecode.decode(code, transmit(code, -40, 200)[2], max_work=10_000)
    assert signal.distance.max() < 0.05 < np.median(noise.distance)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("golay-24-12", {"algorithm": "viterbi"}, "choose from 'auto', 'a-star'"),
        ("golay-24-12", {"algorithm": "sphere"}, "not a polar.*these can: .*'trellis'"),
        ("ebch-128-64", {"algorithm": "trellis"}, "its trellis.*can: 'auto', 'a-star', 'osd'"),
        ("ccsds-128-64", {"algorithm": "chase"}, "algebraic decoder.*these can"),
        ("bch-15-7", {"algorithm": "chase", "patterns": "golay"}, "23 or more"),
        ("rm-8-4", {"algorithm": "sphere", "bounds": "tight"}, "choose from 'none'"),
        ("rm-8-4", {"order": 2}, "option of algorithm 'osd', not of 'auto'"),
        ("rm-8-4", {"algorithm": "osd", "order": -1}, "order must be at least 0"),
        ("rm-8-4", {"algorithm": "erasure-masks", "errors": 5}, "errors must be 0 to 4, not 5"),
        ("rm-8-4", {"algorithm": "hartmann-rudolph", "noise_variance": 0}, "positive"),
        ("rm-8-4", {"max_work": 0}, "max_work must be at least 1"),
        ("rm-8-4", {"exact": "no"}, "True or False"),
        ("rm-8-4", {"mode": "terminated"}, "convolutional"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(name, options, message):
    code = mldecode.block_code(name)
    with pytest.raises(ValueError, match=message):
        mldecode.decode(code, np.ones(code.n), **options)


def test_a_wrong_length_or_an_unknown_option_is_refused():
    with pytest.raises(ValueError, match=r"24 soft bits.*\(48,\).*reshape"):
        mldecode.decode(GOLAY, np.ones(48))
    with pytest.raises(ValueError, match="12 information bits"):
        mldecode.encode(GOLAY, np.ones((2, 24)))
    with pytest.raises(TypeError, match="no option 'max_nodes'"):
        mldecode.decode(GOLAY, np.ones(24), max_nodes=3)
