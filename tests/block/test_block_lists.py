# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given, settings
from hypothesis import strategies as st

from support import block_reference as reference

SEEDS = st.integers(0, 2**32 - 1)
EBCH = mldecode.block_code("ebch-128-64")


def received(kind, n, rng):
    soft = rng.standard_normal((3, n)).astype(np.float32)
    odd = rng.random(soft.shape) < 0.3
    return {
        "noise": soft,
        "hard": np.sign(soft),
        "erased": np.where(odd, np.nan, soft),
        "silent": 0 * soft,
        "codeword": -np.abs(soft),
        "certain": np.where(odd & (soft < 0), -np.inf, soft),
    }[kind].astype(np.float32)


def costs_of(code, listed, soft):
    return reference.cost(reference.encoded(code, listed.bits), soft[:, None])


def are_distinct(listed):
    return all(len(np.unique(rows, axis=0)) == len(rows) for rows in listed.bits)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=150)
@given(
    kind=st.sampled_from(["noise", "hard", "erased", "silent", "codeword", "certain"]),
    k=st.integers(1, 10),
    checks=st.sampled_from([0, 1, 4, 9, 20, 70]),
    density=st.sampled_from([0.1, 0.5]),
    size=st.sampled_from([1, 2, 7, 40, 300]),
    seed=SEEDS,
)
def test_a_list_equals_exhaustive_search(kind, k, checks, density, size, seed):
    rng = np.random.default_rng(seed)
    code = reference.random_code(k + checks + 2, k + 2 * (checks == 0), rng, density)
    soft = received(kind, code.n, rng)
    listed = mldecode.decode_list(code, soft, size)
    least = np.sort(reference.cost(reference.all_codewords(code), soft[:, None]))[:, :size]
    costs = costs_of(code, listed, soft)
    assert np.allclose(costs, least, rtol=1e-5)
    assert are_distinct(listed)
    assert listed.certified.all()
    total = np.abs(np.nan_to_num(soft, neginf=0)).sum(axis=1, keepdims=True)
    assert np.allclose(listed.metric, np.where(costs < 1e34, total - 2 * costs, -np.inf), atol=1e-4)


def test_matching_finds_the_exact_list_where_no_proof_is_affordable():
    code = mldecode.block_code("ebch-64-36")
    _, _, soft = reference.transmit(code, 1, 20)
    exact = mldecode.decode_list(code, soft, 16, max_work=10**10)
    quick = mldecode.decode_list(code, soft, 16, max_work=2_000_000)
    assert exact.certified.all()
    assert quick.certified.mean() < 0.5
    assert np.array_equal(quick.bits, exact.bits)


def test_a_long_codes_list_begins_with_the_decoders_word_on_any_threads(instruction_set):
    _, _, soft = reference.transmit(EBCH, 1, 12)
    listed = mldecode.decode_list(EBCH, soft, 8)
    assert np.array_equal(listed.bits[:, 0], mldecode.decode(EBCH, soft).bits)
    assert (np.diff(listed.metric) <= 0).all()
    assert are_distinct(listed)
    assert np.array_equal(mldecode.decode_list(EBCH, soft, 8, threads=2).bits, listed.bits)


def test_a_list_is_whole_however_little_work_is_allowed():
    listed = mldecode.decode_list(EBCH, reference.transmit(EBCH, 1, 3)[2], 50, max_work=1)
    assert listed.bits.shape == (3, 50, 64)
    assert are_distinct(listed)
    assert not listed.certified.any()


def test_the_gain_scales_only_the_metric():
    soft = reference.transmit(mldecode.block_code("golay-24-12"), 1, 1)[2][0].astype(float)
    plain, tiny = (mldecode.decode_list("golay-24-12", gain * soft, 5) for gain in (1, 2.0**-200))
    assert plain.bits.shape == (5, 12)
    assert np.array_equal(tiny.bits, plain.bits)
    assert np.allclose(tiny.metric * 2.0**200, plain.metric)


@pytest.mark.parametrize(
    ("size", "options", "error", "cause"),
    [
        (65537, {}, ValueError, "65537, but must be 1 to 65536"),
        (0, {}, ValueError, "size"),
        (4, {"algorithm": "osd"}, ValueError, "'osd' has no list; use 'auto'"),
        (4, {"mode": "tailbiting"}, ValueError, "for convolutional codes"),
        (4, {"crc": "crc-8"}, TypeError, "no option 'crc'"),
    ],
)
def test_a_list_that_cannot_be_made_is_refused(size, options, error, cause):
    with pytest.raises(error, match=cause):
        mldecode.decode_list(EBCH, np.resize([1.0, -1], 128), size, **options)
