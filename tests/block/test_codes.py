# SPDX-License-Identifier: GPL-3.0-or-later

import copy
import pickle

import numpy as np
import pytest
import scipy.sparse
from gnuradio import mldecode
from gnuradio.mldecode._block.names import named_codes
from hypothesis import example, given, settings
from hypothesis import strategies as st

from support.block_reference import all_codewords, encoded, random_code, rank, reliable_basis

# From the tables in Lin and Costello, "Error Control Coding", and MacWilliams and Sloane.
DISTANCES = {
    "hamming-7-4": 3, "hamming-8-4": 4, "hamming-1023-1013": 3, "golay-23-12": 7, "golay-24-12": 8,
    "bch-15-7": 5, "bch-31-11": 11, "bch-63-45": 7, "bch-63-18": 21, "bch-127-106": 7,
    "bch-127-43": 31, "bch-255-131": 37, "ebch-128-64": 22, "ebch-256-239": 6, "eqr-48-24": 12,
    "eqr-104-52": 20, "rm-64-57": 4, "rm-128-64": 16, "rm-1024-11": 512, "ccsds-128-64": 14,
}  # fmt: skip


@pytest.mark.parametrize(("name", "distance"), DISTANCES.items())
def test_a_named_code_has_its_published_distance(name, distance):
    assert mldecode.block_code(name).min_distance == distance


def test_the_lists_of_bch_codes_are_whole():
    names = named_codes()
    counts = [sum(name.startswith(f"bch-{n}-") for name in names) for n in (15, 31, 63, 127, 255)]
    assert counts == [4, 6, 12, 18, 34]


def light_words(code, rounds):
    """The weights of all sums of two rows of some systematic generators, and of random words."""
    rng = np.random.default_rng(0)
    found = set(encoded(code, rng.integers(0, 2, (50, code.k))).sum(axis=1))
    for _ in range(rounds):
        rows = reliable_basis(code, rng.random(code.n))[1].astype(np.float32)
        weights = rows.sum(axis=1)
        found |= set(weights) | set(np.unique(weights + weights[:, None] - 2 * rows @ rows.T))
    return {int(weight) for weight in found}


def test_every_named_code_has_its_shape_and_only_its_stated_weights():
    for name in named_codes():
        _, n, k = name.split("-")
        if int(n) <= 256:
            code = mldecode.block_code(name)
            assert code.generator.shape == (code.k, code.n) == (int(k), int(n))
            assert code.parity_check.shape == (code.n - code.k, code.n)
            assert not (code.generator @ code.parity_check.T % 2).any(), name
            assert light_words(code, 1) <= set(code.weights), name


@pytest.mark.parametrize(
    "name", ["eqr-42-21", "eqr-48-24", "eqr-72-36", "eqr-80-40", "eqr-104-52", "ebch-64-36"]
)
def test_the_lightest_word_that_a_search_finds_has_the_stated_distance(name):
    code = mldecode.block_code(name)
    assert min(light_words(code, 30) - {0}) == code.min_distance


def test_the_weights_of_the_papers_codes_are_those_that_it_uses():
    assert mldecode.block_code("eqr-104-52").weights == (0, *range(20, 85, 4), 104)
    assert mldecode.block_code("ebch-128-64").weights == (0, *range(22, 107, 2), 128)
    assert mldecode.block_code("golay-24-12").weights == (0, 8, 12, 16, 24)


def test_a_bch_code_is_systematic_with_the_textbook_polynomial():
    code = mldecode.block_code("bch-63-45")
    assert np.array_equal(code.generator[:, :45], np.eye(45))
    assert int("".join(map(str, code.generator[-1])), 2) == 0o1701317


def test_the_ccsds_code_has_the_standards_checks(shared):
    read = mldecode.read_code(shared / "vectors/codes/CCSDS_N128_K64.alist")
    code = mldecode.block_code("ccsds-128-64")
    assert np.array_equal(code.parity_check, read.parity_check)
    assert np.array_equal(code.generator[:, :64], np.eye(64))


def test_a_polar_code_keeps_the_rows_that_are_not_frozen():
    kernel = np.array([[1, 0], [1, 1]])
    rows = np.kron(np.kron(kernel, kernel), kernel)[[3, 5, 6, 7]]
    for options in ({"frozen": {0, 1, 2, 4}}, {"design_snr": 0}, {}):
        assert np.array_equal(mldecode.block_code("polar-8-4", **options).generator, rows)
    assert np.array_equal(mldecode.block_code("rm-8-4").generator, rows)


@pytest.mark.parametrize("design_snr", [-30, -5, 2, 10, 30])
def test_a_designed_polar_code_obeys_the_order_that_holds_on_every_channel(design_snr):
    generator = mldecode.block_code("polar-256-100", design_snr=design_snr).generator
    kept = {int(np.flatnonzero(row)[-1]) for row in generator}
    for row in kept:
        assert all(row | 1 << digit in kept for digit in range(8))
        assert all(row + (1 << digit) in kept for digit in range(7) if row >> digit & 3 == 1)


def test_a_polar_code_for_a_clean_channel_is_the_reed_muller_code():
    clean, noisy = (mldecode.block_code("polar-128-64", design_snr=snr) for snr in (15, 0))
    assert np.array_equal(clean.generator, mldecode.block_code("rm-128-64").generator)
    assert noisy.min_distance == 8


@given(k=st.integers(1, 12), checks=st.integers(0, 30), seed=st.integers(0, 999))
def test_a_small_code_from_a_matrix_has_exactly_its_weights(k, checks, seed):
    code = random_code(k + checks, k, np.random.default_rng(seed), 0.3)
    assert set(code.weights) == set(all_codewords(code).sum(axis=1))


def test_a_large_code_from_a_matrix_claims_only_what_is_certain():
    named = mldecode.block_code("eqr-104-52")
    code = mldecode.block_code(generator=named.generator)
    assert code.weights == (0, *range(8, 97, 4), 104)
    for weight in range(1, 6):
        word = np.r_[np.ones(weight), np.zeros(104 - weight)]
        planted = mldecode.block_code(generator=np.vstack([named.generator, word]))
        assert planted.min_distance == weight
    high_rate = mldecode.block_code(generator=mldecode.block_code("bch-63-45").generator)
    assert high_rate.weights == (0, *range(7, 57), 63)


@given(seed=st.integers(0, 999), rows=st.integers(0, 70), n=st.integers(71, 140))
def test_a_parity_check_matrix_may_have_redundant_rows(seed, rows, n):
    checks = np.random.default_rng(seed).integers(0, 2, (rows, n))
    checks = np.vstack([checks, checks[:2].sum(axis=0) % 2])
    code = mldecode.block_code(parity_check=checks)
    assert code.k == n - rank(checks) == rank(code.generator)
    assert not (code.generator @ checks.T % 2).any()
    assert np.array_equal(code.parity_check, checks)


def test_a_matrix_may_be_sparse_or_strings_and_is_copied():
    rows = np.array([[1, 1, 0], [0, 1, 1]], np.uint8)
    given_as = (rows, scipy.sparse.csr_matrix(rows), ["110", "0 1 1"])
    codes = [mldecode.block_code(generator=matrix) for matrix in given_as]
    rows[0] = 0
    assert all(code.generator.tolist() == [[1, 1, 0], [0, 1, 1]] for code in codes)
    with pytest.raises(ValueError, match="read-only"):
        codes[0].generator[0, 0] = 0


def test_a_code_survives_pickling():
    code = mldecode.block_code("bch-63-30")
    soft = np.random.default_rng(0).standard_normal((5, 63))
    for twin in (pickle.loads(pickle.dumps(code)), copy.deepcopy(code)):
        assert twin.weights == code.weights
        ours, theirs = (mldecode.decode(each, soft, "chase").bits for each in (code, twin))
        assert np.array_equal(ours, theirs)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one"),
        ({"name": "golay"}, "family-n-k"),
        ({"name": "bch-63-44"}, "has k = 1, 7, 10, 16, 18, 24, 30, 36, 39, 45, 51, 57"),
        ({"name": "rm-1000000000-1"}, "lengths 2, 4, "),
        ({"name": [[1, 0]]}, "generator="),
        ({"name": "rm-8-4", "design_snr": 1}, "polar"),
        ({"name": "polar-8-4", "design_snr": float("nan")}, "-30 to 30 dB"),
        ({"name": "polar-8-4", "frozen": [0, 1, 2, 2]}, "4 different positions"),
        ({"name": "polar-8-4", "frozen": [1, 2, 3, 8]}, "count from 0"),
        ({"generator": [[1, 1, 0], [0, 1, 1], [1, 0, 1]]}, "row 2 of the generator"),
        ({"generator": [[1, 0], [0, 1], [1, 1]]}, "transposed"),
        ({"generator": [[1, 2]]}, "0 or 1"),
        ({"generator": [1, 1]}, "must be a matrix"),
        ({"generator": np.ones((1, 1025))}, "1 to 1024"),
        ({"parity_check": np.eye(3)}, "no information bits"),
    ],
)
def test_a_bad_code_is_refused_with_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        mldecode.block_code(**arguments)


@pytest.mark.parametrize("name", ["BCH(15, 7)", "bch_15_7", " Bch-15-7\n"])
def test_a_name_may_be_spelled_as_people_do(name):
    assert mldecode.block_code(name).name == "bch-15-7"


FAMILIES = sorted({name.split("-")[0] for name in named_codes()})
SIZES = st.sampled_from([0, 1, 2, 3, 4, 7, 8, 11, 12, 15, 16, 24, 64]) | st.integers(-3, 10**30)


@settings(max_examples=400)
@given(st.text() | st.builds("{}-{}-{}".format, st.sampled_from(FAMILIES), SIZES, SIZES))
@example(":")
def test_any_name_gives_its_code_or_a_clear_error(name):
    try:
        outcome = mldecode.block_code(name)
    except ValueError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert outcome.startswith(("unknown block code", "there is no code"))
    else:
        assert name.endswith(f"-{outcome.n}-{outcome.k}")
