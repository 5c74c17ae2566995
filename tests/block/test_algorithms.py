# SPDX-License-Identifier: GPL-3.0-or-later
"""Each algorithm against a plain reference, or a figure, from its paper."""

from itertools import combinations

import numpy as np
import pytest
from gnuradio import mldecode

from support.block_reference import (
    all_codewords,
    all_messages,
    best_reencoding,
    cost,
    is_most_likely,
    reliable_basis,
    transmit,
)

EBCH = mldecode.block_code("ebch-128-64")


def flips_of(patterns, k):
    flips = np.zeros((len(patterns), k), bool)
    for row, pattern in enumerate(patterns):
        flips[row, list(pattern)] = True
    return flips


def up_to(errors, k):
    return [pattern for count in range(errors + 1) for pattern in combinations(range(k), count)]


@pytest.mark.parametrize(
    ("name", "order"),
    [("ebch-128-64", 0), ("ebch-128-64", 2), ("bch-255-131", 1), ("bch-127-22", 4)],
)
def test_osd_gives_the_best_word_of_its_order(name, order):
    code = mldecode.block_code(name)
    soft = transmit(code, 0, 40)[2]
    flips = flips_of(up_to(order, code.k), code.k)
    expected = [best_reencoding(code, word, flips) for word in soft]
    assert np.array_equal(mldecode.decode(code, soft, "osd", order=order).codeword, expected)


def test_dorsch_takes_the_patterns_in_the_order_of_their_index():
    code = mldecode.block_code("ebch-64-36")
    index = {pattern: sum(63 - bit for bit in pattern) for pattern in up_to(3, 36)}
    patterns = [pattern for pattern in index if index[pattern] <= 100]
    assert max(map(len, patterns)) == 3
    soft = transmit(code, 0, 100)[2]
    expected = [best_reencoding(code, word, flips_of(patterns, 36)) for word in soft]
    decoded = mldecode.decode(code, soft, "dorsch", max_work=len(patterns))
    assert np.array_equal(decoded.codeword, expected)


@pytest.mark.parametrize(("errors", "redundancy"), [(0, 0), (1, 0), (2, 0), (2, 3), (3, 6)])
def test_one_mask_gives_the_best_word_with_so_many_errors_exposed(errors, redundancy):
    code = mldecode.block_code("ebch-32-11")
    words = all_codewords(code)
    soft = transmit(code, -1, 200)[2]
    options = {"algorithm": "erasure-masks"}
    if redundancy:
        options = {"algorithm": "partial-syndrome", "redundancy": redundancy}
    decoded = mldecode.decode(code, soft, masks=1, errors=errors, **options)
    for word, found in zip(soft, decoded.codeword, strict=True):
        exposed = np.argsort(-np.abs(word))[: code.k + redundancy]
        allowed = words[(words != (word > 0))[:, exposed].sum(axis=1) <= errors]
        if len(allowed):
            assert np.array_equal(found, allowed[cost(allowed, word).argmin()])


def golay_masks():
    masks = all_codewords(mldecode.block_code("golay-23-12"))
    return masks[:, ::-1]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("bch-31-11", {"positions": 0}),
        ("bch-31-11", {"positions": 4}),
        ("bch-63-10", {"positions": 5}),
        ("ebch-32-11", {"positions": 3}),
        ("golay-24-12", {"positions": 2}),
        ("bch-63-7", {"patterns": "golay"}),
    ],
)
def test_chase_gives_the_best_word_that_its_masks_bring_within_half_the_distance(name, options):
    code = mldecode.block_code(name)
    words = all_codewords(code)
    masks = golay_masks() if "patterns" in options else all_messages(options["positions"])
    checked = code.n - name.startswith("ebch")  # The final parity bit follows the others.
    soft = transmit(code, 2, 60)[2]
    decoded = mldecode.decode(code, soft, "chase", **options)
    compared = 0
    for word, found in zip(soft, decoded.codeword, strict=True):
        tried = np.tile(word > 0, (len(masks), 1))
        tried[:, np.argsort(np.abs(word))[: masks.shape[1]]] ^= masks.astype(bool)
        agreement = (2.0 * tried - 1)[:, :checked] @ (2.0 * words - 1)[:, :checked].T
        reached = words[((checked - agreement) / 2 <= (code.min_distance - 1) // 2).any(axis=0)]
        if len(reached):
            compared += 1
            assert np.array_equal(found, reached[cost(reached, word).argmin()])
    assert compared > 20


def test_the_bch_decoder_corrects_ten_errors_in_the_papers_code():
    rng = np.random.default_rng(0)
    bits, codewords, _ = transmit(EBCH, 0, 200)
    errors = rng.permuted(np.tile(np.arange(128) < 10, (200, 1)), axis=1)
    decoded = mldecode.decode(EBCH, 2.0 * (codewords ^ errors) - 1, "chase", positions=0)
    assert np.array_equal(decoded.bits, bits)


@pytest.mark.parametrize("iterations", [0, 3, None])
def test_hartmann_rudolph_reencodes_the_surest_bits_of_the_exact_probabilities(iterations):
    code = mldecode.block_code("golay-23-12")
    words, variance = all_codewords(code), 0.8
    soft = transmit(code, 1, 100)[2]
    options = {"iterations": iterations, "noise_variance": variance}
    decoded = mldecode.decode(code, soft, "hartmann-rudolph", **options)
    for word, found in zip(soft, decoded.codeword, strict=True):
        basis = reliable_basis(code, word)[0]
        parity = [bit for bit in np.argsort(-np.abs(word)) if bit not in basis]
        used = [*basis, *parity[:iterations]]
        llr = 2 * word.astype(float) / variance
        likelihood = np.exp(words[:, used] @ llr[used])
        llr[used] = np.log(likelihood @ words[:, used]) - np.log(likelihood @ (1 - words[:, used]))
        assert np.array_equal(found, best_reencoding(code, llr, np.zeros((1, 12), bool)))
    assert decoded.work.max() == 2 ** (11 if iterations is None else iterations)


def test_the_trellis_has_the_branches_of_wolfs_partial_syndromes():
    code = mldecode.block_code("hamming-7-4")
    soft = transmit(code, 0, 50)[2]
    decoded = mldecode.decode(code, soft, "trellis")
    words = all_codewords(code)
    syndromes = [words[:, :end] @ code.parity_check.T[:end] % 2 for end in range(7)]
    branches = sum(
        len(np.unique(np.column_stack([states, words[:, bit]]), axis=0))
        for bit, states in enumerate(syndromes)
    )
    assert (decoded.work == branches).all()
    assert is_most_likely(code, decoded, soft).all()


# The sets I of the paper's equations 16 to 19, which count from 1.
PAPER_SETS = {8: [], 7: [{6, 5}, {4, 3}, {2, 1}], 6: [{4, 3, 2, 1}], 4: []}


def paper_sphere_nodes(rows, soft, bounds):
    """Equations 6, 14 and 32 as they stand, for the (8,4) example."""
    received = (1 + soft / np.abs(soft).mean()) / 2
    radius, nodes = np.inf, 0

    def least_to_come(word, level):
        groups = PAPER_SETS[min(at for at in PAPER_SETS if at >= level)] * (bounds == "dynamic")
        alone = [{bit} for bit in range(1, level) if not any(bit in group for group in groups)]
        return (bounds != "none") * sum(
            min(sum((received[i - 1] - (u ^ word[i - 1])) ** 2 for i in group) for u in (0, 1))
            for group in groups + alone
        )

    def descend(word, level, metric):
        nonlocal radius, nodes
        if level == 0:
            radius = metric
            return
        successors = [word, word ^ rows[level]] if level in rows else [word]
        for successor in sorted(successors, key=lambda x: abs(received - x)[level - 1]):
            extended = metric + (received - successor)[level - 1] ** 2
            if extended + least_to_come(successor, level) < radius - 1e-12:
                nodes += 1
                descend(successor, level - 1, extended)

    descend(np.zeros(8, np.uint8), 8, 0)
    return nodes


def test_the_sphere_decoder_visits_the_nodes_of_the_papers_worked_example():
    code = mldecode.block_code("polar-8-4", frozen=[0, 1, 2, 4])
    rows = dict(zip([4, 6, 7, 8], code.generator, strict=True))
    soft = transmit(code, 0, 150)[2]
    totals = []
    for bounds in ("none", "fixed", "dynamic"):
        work = mldecode.decode(code, soft, "sphere", bounds=bounds).work
        assert work.tolist() == [paper_sphere_nodes(rows, x, bounds) for x in soft.astype(float)]
        totals.append(work.sum())
    assert totals[0] > totals[1] > totals[2]


def test_fixed_bounds_take_about_a_thousand_nodes_on_rm_64_57():
    code = mldecode.block_code("rm-64-57")
    work = mldecode.decode(code, transmit(code, 4, 2000)[2], "sphere", bounds="fixed").work
    assert 500 < work.mean() < 2000


@pytest.mark.parametrize(
    ("name", "unsearched", "nodes"), [("eqr-104-52", 34030, 19), ("ebch-128-64", 33614, 42)]
)
def test_a_star_searches_as_little_as_in_its_paper_at_5_db(name, unsearched, nodes):
    code = mldecode.block_code(name)
    bits, _, soft = transmit(code, 5, 35000)
    decoded = mldecode.decode(code, soft, "a-star")
    assert np.array_equal(decoded.bits, bits)
    assert (decoded.work == 0).sum() == pytest.approx(unsearched, abs=150)
    assert nodes / 3 < decoded.work.mean() < nodes * 3


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        ("dorsch", {}),
        ("erasure-masks", {}),
        ("erasure-masks", {"errors": 1}),
        ("erasure-masks", {"errors": 2}),
        ("partial-syndrome", {}),
    ],
)
def test_greenbergers_schemes_come_within_half_a_db_of_maximum_likelihood(algorithm, options):
    bits, _, soft = transmit(EBCH, 2, 600)
    wrong = (mldecode.decode(EBCH, soft, algorithm, **options).bits != bits).any(axis=1)
    half_a_db_lower = mldecode.decode(EBCH, transmit(EBCH, 1.5, 600)[2])
    assert wrong.sum() < (half_a_db_lower.bits != bits).any(axis=1).sum()
