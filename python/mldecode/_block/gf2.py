# SPDX-License-Identifier: GPL-3.0-or-later
"""Linear algebra over GF(2). A row is an integer whose bit j is column j."""

from collections.abc import Iterable

import numpy as np

from .._inputs import Bits


def pack(matrix: Bits) -> list[int]:
    packed = np.packbits(matrix, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def unpack(rows: list[int], columns: int) -> Bits:
    size = (columns + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), np.uint8)
    return np.unpackbits(packed.reshape(len(rows), size), axis=1, count=columns, bitorder="little")


def _reduced(rows: Iterable[int]) -> dict[int, int]:
    """A basis by pivot: each row's last one, in a column where the other rows have none."""
    basis: dict[int, int] = {}
    pivots = 0
    for row in rows:
        while shared := row & pivots:
            row ^= basis[shared.bit_length() - 1]
        if row:
            pivot = row.bit_length() - 1
            basis = {at: old ^ row if old >> pivot & 1 else old for at, old in basis.items()}
            basis[pivot] = row
            pivots |= 1 << pivot
    return basis


def null_space(matrix: Bits) -> Bits:
    """A basis of the words that `matrix` checks, with the identity as far left as it can be."""
    columns = matrix.shape[1]
    basis = _reduced(set(pack(matrix)))
    free = [column for column in range(columns) if column not in basis]
    words = np.zeros((len(free), columns), np.uint8)
    words[range(len(free)), free] = 1
    words[:, list(basis)] = unpack(list(basis.values()), columns)[:, free].T
    return words
