# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a quasi-cyclic base matrix in AFF3CT's format.

A line has its columns, its rows and the size of a block. Each entry is then a block: the identity
shifted right by that much, or zeros for -1. A last line may mark unsent columns with 0.
"""

import numpy as np
from numpy.typing import NDArray

from .._inputs import Bits
from .construction import MAX_LENGTH
from .text import MOST_ROWS, FormatError, Row


def looks_quasi_cyclic(opening: list[Row]) -> bool:
    """No table of bits opens with three sizes, though "10 1 11" may be five bits."""
    if not opening or len(sizes := opening[0].numbers) != 3:
        return False
    if any(size[0] in "0-" or len(size) > 18 for size in sizes) or sizes[0] == "1":
        return False
    return bool("".join(sizes).strip("01")) or any(
        len(row.numbers) == int(sizes[0]) for row in opening[1:]
    )


def _entries(row: Row, columns: int) -> list[int]:
    if len(row.numbers) != columns:
        raise FormatError(
            row.line, f"this row of the base matrix has {len(row.numbers)} entries, not {columns}"
        )
    if max(map(len, row.numbers)) > 18:
        raise FormatError(row.line, "a shift is far too large")
    return [int(number) for number in row.numbers]


def expand(lines: list[Row]) -> tuple[Bits, NDArray[np.bool_]]:
    """The whole matrix, and which of its columns are sent."""
    header, *body = lines
    columns, rows, size = map(int, header.numbers)
    if columns * size > MAX_LENGTH or rows * size > MOST_ROWS:
        raise FormatError(
            header.line,
            f"the base matrix expands to {columns * size} columns and {rows * size} rows, but a "
            f"code may have {MAX_LENGTH} and {MOST_ROWS}",
        )
    entries = [_entries(row, columns) for row in body[: rows + 1]]
    if len(body) < rows:
        raise FormatError(lines[-1].line, f"the base matrix ends after {len(body)} of {rows} rows")
    sent = entries[rows] if len(body) > rows else [1] * columns
    if len(body) > rows + 1 or not {1} <= set(sent) <= {0, 1}:
        raise FormatError(
            body[rows].line,
            f"after its {rows} rows, a base matrix may have only one line, of 1 (sent) and 0",
        )
    shifts = np.array(entries[:rows])[:, None, :, None]
    at = np.arange(size)
    blocks = (shifts >= 0) & ((at[:, None, None] + shifts) % size == at)
    return blocks.reshape(rows * size, -1).astype(np.uint8), np.repeat(sent, size) == 1
