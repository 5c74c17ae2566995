# SPDX-License-Identifier: GPL-3.0-or-later
"""What `max_work` buys on long codes, and the warning when it is too little."""

import warnings

import numpy as np
import pytest
from gnuradio import mldecode

from support.block_reference import cost, random_code, reliable_basis, transmit
from support.command import run_command
from support.flowgraph import run_block

BCH = mldecode.block_code("bch-255-131")
WEAK = transmit(BCH, 0, 30)[2]
WARNING = "max_work cut short"


def silently(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return mldecode.decode(*arguments, **options)


@pytest.mark.filterwarnings(f"ignore:{WARNING}")
def test_a_slow_candidate_counts_as_more_work():
    code = random_code(600, 100, np.random.default_rng(0))
    noise = np.random.default_rng(1).standard_normal((3, code.n))
    patterns = 1 + 100 + 100 * 99 // 2
    assert (mldecode.decode(code, noise, "osd", order=2).work > 10 * patterns).all()
    limited = mldecode.decode(code, noise, "osd", order=2, max_work=2 * patterns)
    assert limited.cut_short.all()
    assert (limited.work == 2 * patterns).all()


@pytest.mark.filterwarnings(f"ignore:{WARNING}")
def test_auto_finds_four_errors_in_the_basis_of_a_long_dense_code():
    # The full metrics of that many patterns would take several times max_work.
    code = random_code(512, 64, np.random.default_rng(0))
    _, sent, soft = transmit(code, 1.5, 40)
    wrong = (soft > 0) != sent
    errors = np.array(
        [wrong[word, reliable_basis(code, soft[word])[0]].sum() for word in range(40)]
    )
    assert (errors == 4).sum() >= 5
    assert np.array_equal(mldecode.decode(code, soft[errors == 4]).codeword, sent[errors == 4])


@pytest.mark.filterwarnings(f"ignore:{WARNING}")
@pytest.mark.parametrize("max_work", [2**14, 2**18, None])
def test_a_search_that_passes_over_slow_candidates_certifies_nothing_wrong(max_work):
    code = random_code(900, 14, np.random.default_rng(0))
    noise = np.random.default_rng(1).standard_normal((20, code.n))
    messages = np.arange(1 << 14)[:, None] >> np.arange(14) & 1
    signs = 2 * mldecode.encode(code, messages).astype(np.float32) - 1
    best = signs[(noise.astype(np.float32) @ signs.T).argmax(axis=1)] > 0
    decoded = mldecode.decode(code, noise, max_work=max_work)
    assert np.array_equal(decoded.certified, ~decoded.cut_short)
    assert decoded.certified.all() == (max_work is None)
    assert (cost(decoded.codeword, noise) <= 1.00001 * cost(best, noise))[decoded.certified].all()


@pytest.mark.parametrize("algorithm", ["auto", "a-star", "osd", "chase", "erasure-masks"])
def test_the_function_warns_once_if_most_words_are_cut_short(algorithm):
    with pytest.warns(RuntimeWarning, match=WARNING) as caught:
        decoded = mldecode.decode(BCH, WEAK, algorithm, max_work=200)
    assert [warning.filename for warning in caught] == [__file__]
    assert decoded.cut_short.all()


def test_a_word_that_only_lacks_a_proof_is_not_cut_short():
    for decoded in (
        silently(BCH, transmit(BCH, 2.5, 30)[2]),
        silently(BCH, WEAK, "osd", order=1),
        silently(BCH, WEAK, "dorsch", max_work=100),
    ):
        assert decoded.certified.mean() < 0.5
        assert decoded.cut_short.mean() < 0.1


def test_a_short_code_or_a_few_words_get_no_warning():
    assert silently("ebch-128-64", WEAK[:, :128], max_work=200).cut_short.all()
    mixed = np.vstack([WEAK[:10], transmit(BCH, 9, 20)[2]])
    assert silently(BCH, mixed, max_work=200).cut_short.sum() == 10


def test_the_block_warns_once(capfd):
    run_block(mldecode.block_decoder(BCH, max_work=200), WEAK, chunk=5)
    assert "".join(capfd.readouterr()).count(WARNING) == 1
    run_block(mldecode.block_decoder(BCH, "osd", order=1), WEAK)
    assert WARNING not in "".join(capfd.readouterr())


def test_the_command_warns_once():
    command = ("decode", "-", "-o", "-", "--code", "bch-255-131", "--option", "max_work=200")
    assert run_command(*command, stdin=WEAK.tobytes())[1].count(WARNING) == 1
