# SPDX-License-Identifier: GPL-3.0-or-later
"""Every algorithm against exhaustive search."""

import numpy as np
import pytest
import scipy.linalg
from gnuradio import mldecode
from hypothesis import given, settings
from hypothesis import strategies as st

from support.block_reference import (
    all_codewords,
    cost,
    encoded,
    is_most_likely,
    least_cost,
    random_code,
    transmit,
)

EXACT = [("auto", {}), ("a-star", {}), ("trellis", {}), ("osd", {"order": 12}), ("dorsch", {})]
APPROXIMATE = [
    ("osd", {"order": 0}),
    ("osd", {"order": 1}),
    ("osd", {"order": 3}),
    ("hartmann-rudolph", {"iterations": 5}),
    ("erasure-masks", {"masks": 5}),
    ("erasure-masks", {"errors": 2}),
    ("partial-syndrome", {"masks": 2}),
]
SPOILERS = {
    "none": lambda soft, rng: soft,
    "ties": lambda soft, rng: np.round(soft),
    "hard": lambda soft, rng: np.sign(soft),
    "erasures": lambda soft, rng: np.where(rng.random(soft.shape) < 0.3, 0, soft),
    "nan": lambda soft, rng: np.where(rng.random(soft.shape) < 0.2, np.nan, soft),
    "certain": lambda soft, rng: np.where(rng.random(soft.shape) < 0.1, soft * np.inf, soft),
    "wide": lambda soft, rng: soft * 10 ** rng.uniform(-12, 12, soft.shape),
    "near ties": lambda soft, rng: np.sign(soft) + soft / 1e4,
}
seeds = st.integers(0, 2**32 - 1)


@st.composite
def small_codes(draw, most_checks=70):
    k = draw(st.integers(1, 11))
    n = k + draw(st.integers(0, min(20, most_checks)) | st.integers(0, most_checks))
    return random_code(n, k, np.random.default_rng(draw(seeds)), draw(st.sampled_from([0.5, 0.15])))


@st.composite
def polar_codes(draw):
    n = draw(st.sampled_from([2, 4, 8, 16, 32, 64]))
    k = draw(st.integers(1, min(n, 10)))
    frozen = np.random.default_rng(draw(seeds)).permutation(n)[k:]
    return mldecode.block_code(f"polar-{n}-{k}", frozen=frozen)


@st.composite
def receptions(draw, codes):
    code, seed = draw(codes), draw(seeds)
    _, _, soft = transmit(code, draw(st.floats(-8, 8)), 37, seed)
    spoil = SPOILERS[draw(st.sampled_from(list(SPOILERS)))]
    return code, spoil(soft, np.random.default_rng(seed)).astype(np.float32)


def assert_consistent(code, decoded, soft):
    assert np.array_equal(encoded(code, decoded.bits), decoded.codeword)
    lost = cost(decoded.codeword, soft)
    finite = cost(soft <= 0, np.where(abs(soft) < 1e35, soft, 0))
    # Certain bits count only where the word contradicts one.
    total = finite + 1e35 * np.sum(abs(soft) >= 1e35, axis=1) * (lost >= 1e34)
    share = lost / np.maximum(total, 1e-300)
    assert decoded.distance == pytest.approx(share, rel=1e-4, abs=1e-30)
    contradicted = np.where(decoded.codeword, soft < 0, soft > 0)
    assert np.array_equal(decoded.corrections, contradicted.sum(axis=1))


@pytest.mark.parametrize(("algorithm", "options"), EXACT)
@given(reception=receptions(small_codes(140)))
def test_an_exact_algorithm_equals_exhaustive_search(algorithm, options, reception):
    code, soft = reception
    decoded = mldecode.decode(code, soft, algorithm, **options)
    assert is_most_likely(code, decoded, soft).all()
    assert decoded.certified.all()
    assert_consistent(code, decoded, soft)


@pytest.mark.parametrize("bounds", ["none", "fixed", "dynamic"])
@given(reception=receptions(polar_codes()))
def test_the_sphere_decoder_equals_exhaustive_search(bounds, reception):
    code, soft = reception
    decoded = mldecode.decode(code, soft, "sphere", bounds=bounds)
    assert is_most_likely(code, decoded, soft).all()
    assert decoded.certified.all()
    assert_consistent(code, decoded, soft)


@pytest.mark.parametrize(("algorithm", "options"), [*EXACT, *APPROXIMATE, ("chase", {})])
@settings(max_examples=30)
@given(reception=receptions(small_codes(18)), max_work=st.sampled_from([1, 3, 20, 100, 10**6]))
def test_a_certified_word_is_the_most_likely_one(algorithm, options, reception, max_work):
    code, soft = reception
    decoded = mldecode.decode(code, soft, algorithm, max_work=max_work, **options)
    assert is_most_likely(code, decoded, soft)[decoded.certified].all()
    assert decoded.work.max() <= max_work
    assert_consistent(code, decoded, soft)


@given(reception=receptions(polar_codes()), max_work=st.integers(1, 200))
def test_a_sphere_search_that_is_cut_short_certifies_nothing_wrong(reception, max_work):
    code, soft = reception
    decoded = mldecode.decode(code, soft, "sphere", max_work=max_work)
    assert is_most_likely(code, decoded, soft)[decoded.certified].all()
    assert decoded.work.max() <= max_work
    assert_consistent(code, decoded, soft)


@pytest.mark.parametrize("name", ["golay-24-12", "ebch-32-11", "bch-63-10", "rm-128-8"])
@pytest.mark.parametrize(
    ("algorithm", "options"),
    [*APPROXIMATE, ("a-star", {}), ("a-star", {"max_work": 30}), ("auto", {"max_work": 150})],
)
def test_the_minimum_distance_certifies_nothing_wrong(name, algorithm, options):
    code = mldecode.block_code(name)
    soft = np.vstack([transmit(code, ebn0, 500)[2] for ebn0 in (0, 3, 8)])
    decoded = mldecode.decode(code, soft, algorithm, **options)
    assert decoded.certified.any()
    assert is_most_likely(code, decoded, soft)[decoded.certified].all()


@pytest.mark.parametrize(("name", "ebn0"), [("eqr-48-24", 0), ("ebch-64-36", 2), ("rm-64-42", 2)])
def test_auto_and_a_star_agree_on_codes_too_large_to_enumerate(name, ebn0):
    code = mldecode.block_code(name)
    _, _, soft = transmit(code, ebn0, 300)
    auto, a_star = mldecode.decode(code, soft), mldecode.decode(code, soft, "a-star")
    assert auto.certified.all()
    assert a_star.certified.all()
    assert np.array_equal(auto.bits, a_star.bits)


def test_what_a_short_search_certifies_stands_after_a_long_one():
    code = mldecode.block_code("eqr-80-40")
    _, _, soft = transmit(code, 1, 1500)
    proven = mldecode.decode(code, soft, exact=True, max_work=10**10)
    assert proven.certified.all()
    for max_work in (500, 5000, None):
        quick = mldecode.decode(code, soft, max_work=max_work)
        assert 0 < quick.certified.mean() < 1
        assert np.array_equal(quick.bits[quick.certified], proven.bits[quick.certified])


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_deep_searches_on_noise_equal_the_trellis(spoiler):
    rng = np.random.default_rng(0)
    # Two codes side by side: a small trellis, but many errors in the most reliable bits.
    halves = [random_code(30, 13, rng).generator for _ in range(2)]
    code = mldecode.block_code(generator=scipy.linalg.block_diag(*halves))
    soft = SPOILERS[spoiler](rng.standard_normal((60, 60)), rng).astype(np.float32)
    least = cost(mldecode.decode(code, soft, "trellis").codeword, soft)
    decoded = mldecode.decode(code, soft, exact=True, max_work=10**9)
    assert decoded.certified.all()
    assert cost(decoded.codeword, soft) == pytest.approx(least, rel=1e-9, abs=0)
    for algorithm in ("auto", "a-star"):
        decoded = mldecode.decode(code, soft, algorithm, max_work=50_000)
        found = cost(decoded.codeword, soft)[decoded.certified]
        assert found == pytest.approx(least[decoded.certified], rel=1e-9, abs=0)


@pytest.mark.parametrize("spoiler", SPOILERS)
@pytest.mark.parametrize(("k", "parts"), [(10, 5), (8, 8), (13, 7), (16, 8)])
def test_searches_through_a_supercode_equal_exhaustive_search(k, parts, spoiler):
    # Small codes side by side are searched one by one. Together they fill less than a page of the
    # trellis, just one, more than one, and just two.
    rng = np.random.default_rng(k)
    small = random_code(k + 40 // parts, k, rng)
    code = mldecode.block_code(generator=scipy.linalg.block_diag(*[small.generator] * parts))
    soft = SPOILERS[spoiler](rng.standard_normal((3, code.n)), rng).astype(np.float32)
    least = least_cost(all_codewords(small), soft.reshape(-1, small.n))
    least = least.reshape(-1, parts).sum(axis=1)
    for options in ({"exact": True}, {}, {"max_work": 600_000}):
        decoded = mldecode.decode(code, soft, **{"max_work": 2_000_000, **options})
        found = cost(decoded.codeword, soft)[decoded.certified]
        assert found == pytest.approx(least[decoded.certified], rel=1e-6, abs=0)
        assert decoded.work.max() <= options.get("max_work", 2_000_000)
        assert_consistent(code, decoded, soft)


@pytest.mark.parametrize(("name", "order"), [("eqr-104-52", 52), ("bch-127-85", 85)])
def test_a_proof_in_a_supercode_finds_what_all_orders_find_for_less_work(name, order):
    code = mldecode.block_code(name)
    noise = np.random.default_rng(0).standard_normal((40, code.n))
    auto = mldecode.decode(code, noise, exact=True, max_work=10**9)
    scanned = mldecode.decode(code, noise, "osd", order=order)
    assert auto.certified.all()
    assert scanned.certified.all()
    assert np.array_equal(auto.bits, scanned.bits)
    assert auto.work.mean() < scanned.work.mean() / 2
