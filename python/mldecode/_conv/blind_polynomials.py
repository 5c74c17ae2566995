# SPDX-License-Identifier: GPL-3.0-or-later
"""Guesses the polynomials of a rate-1/2 code from its soft bits.

Each output, filtered by the other's polynomial, gives the same sequence. So one sum of code bits is
nearly always even, or always odd, and a Walsh-Hadamard transform tries every such sum at once.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._inputs import SoftBits

LONGEST_K = 9
# Standard deviations, which the largest of 2^18 sums of noise stays under.
_SIGNIFICANT = 6
_MOST_GUESSES = 12


def _hadamard(values: NDArray[np.float32]) -> NDArray[np.float32]:
    for bit in range(values.size.bit_length() - 1):
        low, high = values.reshape(-1, 2, 1 << bit).swapaxes(0, 1)
        values = np.stack([low + high, low - high], 1)
    return values.ravel()


def _divided(dividend: int, divisor: int) -> tuple[int, int]:
    quotient = 0
    while (shift := dividend.bit_length() - divisor.bit_length()) >= 0:
        quotient ^= 1 << shift
        dividend ^= divisor << shift
    return quotient, dividend


def _in_lowest_terms(first: int, second: int) -> tuple[int, int]:
    common, rest = first, second
    while rest:
        common, rest = rest, _divided(common, rest)[1]
    return _divided(first, common)[0], _divided(second, common)[0]


def guess_polynomials(pieces: SoftBits) -> Iterator[tuple[int, int]]:
    """For pieces of a stream, as rows. The pairs still need their signs, and a proof."""
    steps = (pieces.shape[1] - 1) // 2
    if steps <= LONGEST_K:
        return
    # The offset may differ from piece to piece, so both go in. The wrong one only adds noise, and
    # a copy of the code with one output delayed.
    ones = np.concatenate([pieces[:, at:][:, : 2 * steps] > 0 for at in (0, 1)]).astype(np.int32)
    registers = sum(
        ones[:, output::2][:, LONGEST_K - 1 - age : steps - age] << age + output * LONGEST_K
        for output in (0, 1)
        for age in range(LONGEST_K)
    )
    counts = np.bincount(np.ravel(registers), minlength=4**LONGEST_K)
    biases = abs(_hadamard(counts.astype(np.float32))) / np.sqrt(counts.sum())
    for sum_of in np.argsort(-biases)[: _MOST_GUESSES + 1].tolist():
        first, second = divmod(sum_of, 1 << LONGEST_K)
        if biases[sum_of] > _SIGNIFICANT and first and second and first != second:
            yield _in_lowest_terms(first, second)
