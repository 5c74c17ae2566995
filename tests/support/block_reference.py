# SPDX-License-Identifier: GPL-3.0-or-later
"""Exhaustive search and other plain references for block codes."""

import numpy as np
from gnuradio import mldecode

from .channel import bpsk


def all_messages(k):
    return (np.arange(1 << k)[:, None] >> np.arange(k) & 1).astype(np.uint8)


def encoded(code, bits):
    return (np.asarray(bits, np.float32) @ code.generator.astype(np.float32) % 2).astype(np.uint8)


def all_codewords(code):
    return encoded(code, all_messages(code.k))


def cost(codewords, soft):
    """The total magnitude of the soft bits that each codeword contradicts."""
    soft = np.nan_to_num(np.asarray(soft, float), posinf=1e35, neginf=-1e35)
    return (np.abs(soft) * (codewords != (soft > 0))).sum(axis=-1)


def least_cost(codewords, soft):
    soft = np.nan_to_num(np.asarray(soft, float), posinf=1e35, neginf=-1e35)
    ones = codewords.T.astype(float)
    return (np.maximum(soft, 0) @ (1 - ones) + np.maximum(-soft, 0) @ ones).min(axis=-1)


def is_most_likely(code, decoded, soft):
    return cost(decoded.codeword, soft) <= least_cost(all_codewords(code), soft) * (1 + 1e-5)


def rank(matrix):
    basis = []
    for row in matrix:
        value = int("".join(map(str, row)), 2)
        for known in basis:
            value = min(value, value ^ known)
        if value:
            basis.append(value)
    return len(basis)


def random_code(n, k, rng, density=0.5):
    """Not systematic; a sparse one has zero and repeated columns."""
    systematic = np.hstack([np.eye(k), rng.random((k, n - k)) < density])
    mixing = np.tril(rng.integers(0, 2, (k, k)), -1) + np.eye(k)
    return mldecode.block_code(generator=(mixing @ systematic % 2)[:, rng.permutation(n)])


def transmit(code, ebn0, count, seed=1):
    """The bits, the codewords and the soft bits."""
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, (count, code.k), np.uint8)
    codewords = encoded(code, bits)
    return bits, codewords, bpsk(codewords, ebn0, code.k / code.n, rng)


def reliable_basis(code, soft):
    """The most reliable independent positions, best first, and a generator systematic on them."""
    generator = code.generator.copy()
    positions = []
    for position in np.argsort(-np.abs(soft)):
        row = len(positions)
        below = np.flatnonzero(generator[row:, position])
        if below.size:
            generator[[row, row + below[0]]] = generator[[row + below[0], row]]
            others = np.flatnonzero(generator[:, position])
            generator[others[others != row]] ^= generator[row]
            positions.append(position)
    return np.array(positions), generator


def best_reencoding(code, soft, flips):
    """The cheapest codeword among these rows of flips in the reliable basis."""
    positions, generator = reliable_basis(code, soft)
    candidates = ((soft[positions] > 0) ^ flips).astype(np.float32) @ generator % 2
    return candidates[cost(candidates, soft).argmin()].astype(np.uint8)
