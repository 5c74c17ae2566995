# SPDX-License-Identifier: GPL-3.0-or-later
"""Long LDPC codes, on which "auto" starts with belief propagation."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from gnuradio import mldecode

from support.block_reference import all_codewords, cost, encoded, least_cost, transmit
from support.ldpc import MATRICES, shipped_code, sum_product

pytestmark = pytest.mark.skipif(not MATRICES.exists(), reason="GNU Radio's matrices are missing")


def word_errors(found, sent):
    return int((found != sent).any(axis=1).sum())


def true_llrs(code, soft, ebn0):
    return 4 * code.rate * 10 ** (ebn0 / 10) * soft


@pytest.mark.parametrize(
    "name", ["n_0100_k_0042", "271", "n_0300_k_0152", "n_0512_k_0130", "n_0700_k_0282"]
)
def test_auto_loses_fewer_words_than_the_sum_product_algorithm(name):
    code = shipped_code(name)
    _, sent, soft = transmit(code, 1.5, 100)
    reference = word_errors(sum_product(code.parity_check, true_llrs(code, soft, 1.5)), sent)
    assert word_errors(mldecode.decode(code, soft).codeword, sent) < 0.6 * reference


@pytest.mark.parametrize("gain", [1e-30, 1e-4, 1e4, 1e30])
def test_the_gain_does_not_matter(gain):
    code = shipped_code("n_0512")
    bits, _, soft = transmit(code, 2.5, 100)
    assert np.array_equal(mldecode.decode(code, gain * soft).bits, bits)


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda soft, right, draw: np.sign(soft), id="hard bits"),
        pytest.param(lambda soft, right, draw: np.where(draw < 0.3, np.nan, soft), id="erasures"),
        pytest.param(lambda soft, right, draw: np.where(draw < 0.3, soft / 1e3, soft), id="fade"),
        pytest.param(
            lambda soft, right, draw: np.where(draw < 0.3, right * np.inf, soft), id="inf"
        ),
        pytest.param(
            lambda soft, right, draw: np.where(draw < 0.01, right * 1e9, soft), id="spike"
        ),
    ],
)
def test_soft_bits_need_not_be_gaussian(spoil):
    code = shipped_code("n_0512")
    bits, sent, soft = transmit(code, 5, 50)
    draw = np.random.default_rng(2).random(soft.shape)
    assert np.array_equal(mldecode.decode(code, spoil(soft, 2.0 * sent - 1, draw)).bits, bits)


@pytest.mark.filterwarnings("ignore:max_work cut short")
@pytest.mark.parametrize("max_work", [1, 50_000, None])
@pytest.mark.parametrize("value", [0, np.nan, np.inf, 3e38, 1e-44, 1])
def test_any_samples_give_a_codeword_within_max_work(value, max_work):
    code = shipped_code("n_0300_k_0152")
    soft = np.random.default_rng(0).choice([-value, value], (2, code.n))
    decoded = mldecode.decode(code, soft, max_work=max_work)
    assert np.array_equal(encoded(code, decoded.bits), decoded.codeword)
    assert decoded.work.max() <= (max_work or 40_000_000)


@pytest.mark.parametrize("exact", [False, True])
def test_a_certified_word_is_the_most_likely_one(exact):
    # Short codes side by side can be searched one by one. On each, belief propagation often ends
    # at a codeword that is not the most likely.
    small = mldecode.block_code("hamming-7-4")
    code = mldecode.block_code(parity_check=scipy.linalg.block_diag(*[small.parity_check] * 30))
    soft = np.vstack([transmit(code, ebn0, 100)[2] for ebn0 in (5, 7)])
    least = least_cost(all_codewords(small), soft.reshape(-1, 7)).reshape(-1, 30).sum(axis=1)
    decoded = mldecode.decode(code, soft, exact=exact, max_work=2_000_000)
    assert decoded.certified.mean() > (0.9 if exact else 0.3)
    found = cost(decoded.codeword, soft)
    assert found[decoded.certified] == pytest.approx(least[decoded.certified], rel=1e-6)


def test_a_strong_signal_is_proved_and_exact_proves_more():
    code = shipped_code("n_0300_k_0152")
    assert mldecode.decode(code, transmit(code, 7, 50)[2]).certified.all()
    bits, _, soft = transmit(code, 4, 20)
    auto, exact = (mldecode.decode(code, soft, exact=exact) for exact in (False, True))
    assert np.array_equal(exact.bits, bits)
    assert exact.certified.sum() > auto.certified.sum()
    assert not auto.cut_short.any()
    assert np.array_equal(exact.cut_short, ~exact.certified)


def test_an_answer_depends_on_its_word_alone(instruction_set):
    code = shipped_code("n_0300_k_0152")
    soft = transmit(code, 1, 12)[2]
    whole = mldecode.decode(code, soft)
    backwards = mldecode.decode(pickle.loads(pickle.dumps(code)), soft[::-1], threads=2)
    assert np.array_equal(backwards.codeword[::-1], whole.codeword)
    assert np.array_equal(backwards.work[::-1], whole.work)
