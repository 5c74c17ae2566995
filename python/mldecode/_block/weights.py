# SPDX-License-Identifier: GPL-3.0-or-later
"""Which weights a code's words may have. Decoders prove answers with these, so none is a guess."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from .._inputs import Bits
from . import gf2

_MOST_ENUMERATED_ROWS = 20
_MOST_ENUMERATED_BYTES = 1 << 24
_MOST_PAIRED_COLUMNS = 256
_ONES_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)


def possible_weights(generator: Bits, checks: Bits, known: Iterable[int] | None) -> list[int]:
    """`checks` has independent rows, and `known` holds every weight, if given."""
    n = generator.shape[1]
    if _can_enumerate(generator):
        return [weight for weight, count in enumerate(_distribution(generator)) if count]
    if _can_enumerate(checks):
        return [weight for weight, count in enumerate(_from_dual(_distribution(checks))) if count]
    weights = set(known if known is not None else range(_least_distance(checks), n + 1)) | {0}
    weights &= set(range(0, n + 1, _divisor(generator)))
    if not (checks.sum(axis=1) % 2).any():
        # The word of all ones is in the code, and with it the complement of every word.
        weights &= {n - weight for weight in weights}
    return sorted(weights)


def _can_enumerate(matrix: Bits) -> bool:
    rows, columns = matrix.shape
    return bool(rows <= _MOST_ENUMERATED_ROWS and columns << rows <= 8 * _MOST_ENUMERATED_BYTES)


def _distribution(matrix: Bits) -> list[int]:
    """How many sums of rows have each weight."""
    weights = np.zeros(1 << len(matrix), np.uint16)
    sums = np.zeros(1 << len(matrix), np.uint8)
    for column in np.packbits(matrix, axis=1).T:
        for row, byte in enumerate(column):
            sums[1 << row : 2 << row] = sums[: 1 << row] ^ byte
        weights += _ONES_IN_BYTE[sums]
    return [int(count) for count in np.bincount(weights, minlength=matrix.shape[1] + 1)]


def _from_dual(dual: list[int]) -> list[int]:
    """The MacWilliams identity, up to a factor, by the recurrence of the Krawtchouk polynomials."""
    n = len(dual) - 1
    counts = [0] * (n + 1)
    for dual_weight, count in enumerate(dual):
        before, term = 0, count
        for weight in range(n + 1 if count else 0):
            counts[weight] += term
            after = ((n - 2 * dual_weight) * term - (n - weight + 1) * before) // (weight + 1)
            before, term = term, after
    return counts


def _least_distance(checks: Bits) -> int:
    """A word of weight w is w columns of `checks` that add up to zero. Looks for up to four."""
    columns = gf2.pack(checks.T)
    if 0 in columns:
        return 1
    if len(set(columns)) < len(columns):
        return 2
    if len(columns) > _MOST_PAIRED_COLUMNS:
        return 3
    sums = [first ^ second for first, second in combinations(columns, 2)]
    if not set(columns).isdisjoint(sums):
        return 3
    return 4 if len(set(sums)) < len(sums) else 5


def _divisor(generator: Bits) -> int:
    rows = gf2.pack(generator)
    if any(row.bit_count() % 2 for row in rows):
        return 1
    if any(row.bit_count() % 4 for row in rows):
        return 2
    return 2 if any((a & b).bit_count() % 2 for a, b in combinations(rows, 2)) else 4
