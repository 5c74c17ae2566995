# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a matrix from the rows of an alist, or of a plain table of bits."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .._inputs import Bits
from .construction import MAX_LENGTH
from .text import MOST_ROWS, FormatError, Row


def _is_bits(numbers: list[str]) -> bool:
    return not "".join(numbers).strip("01")


def _looks_like_alist(rows: list[Row]) -> bool:
    """It opens with two pairs of numbers, which are not all bits."""
    opening = rows[:2]
    if any(len(row.numbers) != 2 for row in opening):
        return False
    return not all(_is_bits(row.numbers) for row in opening) or (
        len({len("".join(row.numbers)) for row in rows[:4]}) > 1 and len(rows[0].numbers[0]) > 1
    )


def _plain_matrix(rows: list[Row]) -> Bits:
    rows = _without_labels(rows)
    for row in rows:
        if not _is_bits(row.numbers):
            wrong = next(number for number in row.numbers if number.strip("01"))
            raise FormatError(row.line, f"a matrix holds only 0 and 1, not {wrong[:20]}")
    digits = ["".join(row.numbers) for row in rows]
    columns = Counter(map(len, digits)).most_common(1)[0][0]
    for row, bits in zip(rows, digits, strict=True):
        if len(bits) != columns:
            raise FormatError(row.line, f"this row has {len(bits)} bits, but others have {columns}")
    _check_length(rows[0], columns)
    characters = np.frombuffer("".join(digits).encode(), np.uint8)
    return np.asarray(characters == ord("1"), np.uint8).reshape(-1, columns)


def _counts_up(numbers: list[str]) -> bool:
    return any(numbers == [str(first + at) for at in range(len(numbers))] for first in (0, 1))


def _without_labels(rows: list[Row]) -> list[Row]:
    """Drops a line with the matrix's size, and the column and row numbers that pandas writes."""
    header, body = rows[0].numbers, rows[1:]
    has_row_numbers = False
    if body and not _is_bits(header):
        if _counts_up(header):
            rows, has_row_numbers = body, len(body[0].numbers) == len(header) + 1
        elif sorted(header) == sorted(map(str, [len(body), len("".join(body[0].numbers))])):
            rows = body
    firsts = [row.numbers[0] for row in rows]
    # Three rows that start 0, 1, 2 may as well have a slip in the last.
    if (has_row_numbers or len(rows) > 3) and _counts_up(firsts):
        return [Row(row.line, row.numbers[1:]) for row in rows]
    return rows


def _check_length(row: Row, columns: int) -> None:
    if not 1 <= columns <= MAX_LENGTH:
        raise FormatError(
            row.line, f"the matrix has {columns} columns, but a code may have 1 to {MAX_LENGTH}"
        )


class _Alist:
    """Columns and rows; their largest weights; their weights; then the ones of each, from 1."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows
        self._next = 0

    def size(self) -> tuple[int, int]:
        header, (columns, rows) = self._take("the size")
        _check_length(header, columns)
        if not 1 <= rows <= MOST_ROWS:
            raise FormatError(header.line, f"{rows} rows are claimed, and 1 to {MOST_ROWS} allowed")
        return columns, rows

    def read(self) -> Bits:
        columns, rows = self.size()
        _, (heaviest_column, heaviest_row) = self._take("the largest weights")
        if self._has_weights(columns):
            column_weights = self._weights("column", columns, heaviest_column)
            row_weights = self._weights("row", rows, heaviest_row)
            matrix = self._lists("column", list(column_weights), rows).T
            self._check_rows(matrix, row_weights)
        else:
            matrix = self._lists("column", [None] * columns, rows, heaviest_column).T
        if self._next < len(self._rows):
            raise FormatError(
                self._rows[self._next].line, "the alist should have ended before this"
            )
        return matrix

    def _take(self, what: str) -> tuple[Row, list[int]]:
        if self._next == len(self._rows):
            raise FormatError(self._rows[-1].line, f"the file ends here, without {what}")
        row = self._rows[self._next]
        self._next += 1
        if max(map(len, row.numbers)) > 18:
            raise FormatError(row.line, f"a number in {what} is far too large")
        return row, [int(number) for number in row.numbers]

    def _has_weights(self, columns: int) -> bool:
        """A shortened alist has only the column lists after its first two lines."""
        if len(self._rows) < 3:
            return True
        entries = len(self._rows[2].numbers)
        too_long_for_a_list = entries > int(self._rows[1].numbers[0])
        return too_long_for_a_list or (entries == columns and len(self._rows) != columns + 2)

    def _weights(self, kind: str, count: int, heaviest: int) -> list[int]:
        row, weights = self._take(f"the {kind} weights")
        if len(weights) != count:
            raise FormatError(row.line, f"there are {len(weights)} {kind} weights, not {count}")
        if max(weights) > heaviest:
            raise FormatError(
                row.line,
                f"a {kind} has weight {max(weights)}, above the stated largest, {heaviest}",
            )
        return weights

    def _next_is_padding(self) -> bool:
        return self._next < len(self._rows) and not "".join(self._rows[self._next].numbers).strip(
            "0"
        )

    def _list(self, what: str, weight: int | None, size: int) -> tuple[Row, list[int]]:
        if weight == 0 and not self._next_is_padding():
            return self._rows[self._next - 1], []  # Its line was empty.
        row, entries = self._take(f"the list of {what}")
        ones = [entry - 1 for entry in entries if entry]
        if weight is not None and len(ones) != weight:
            raise FormatError(
                row.line,
                f"{what} lists {len(ones)} ones (they count from 1), but its weight is {weight}",
            )
        if max(entries) > size:
            raise FormatError(row.line, f"{what} lists {max(entries)}, but the last one is {size}")
        if len(set(ones)) < len(ones):
            raise FormatError(row.line, f"{what} lists the same one twice")
        return row, ones

    def _lists(
        self, kind: str, weights: list[int | None], size: int, most: int = MOST_ROWS
    ) -> Bits:
        matrix = np.zeros((len(weights), size), np.uint8)
        for index, weight in enumerate(weights):
            row, ones = self._list(f"{kind} {index + 1}", weight, size)
            if len(ones) > most:
                raise FormatError(row.line, f"{len(ones)} ones exceed the stated largest, {most}")
            matrix[index, ones] = 1
        return matrix

    def _check_rows(self, matrix: Bits, weights: list[int]) -> None:
        """The row lists repeat the column lists, and some writers leave them out."""
        listed = self._next < len(self._rows)
        for index, weight in enumerate(weights):
            row, expected = self._rows[3], np.flatnonzero(matrix[index]).tolist()
            agrees = len(expected) == weight
            if listed:
                row, ones = self._list(f"row {index + 1}", weight, matrix.shape[1])
                agrees = sorted(ones) == expected
            if not agrees:
                raise FormatError(row.line, f"row {index + 1} disagrees with the column lists")


def _from_zero_up(rows: Iterator[Row]) -> Iterator[Row]:
    for row in rows:
        if "-1" in row.numbers:
            raise FormatError(
                row.line,
                "'-1' is not a whole number from 0 up; a quasi-cyclic base matrix needs a first "
                "line with its columns, its rows and the size of a block",
            )
        yield row


def matrix_of(source: Iterator[Row]) -> tuple[Bits, bool]:
    """The matrix, and whether it was an alist. Refuses an oversized one before reading it all."""
    source = _from_zero_up(source)
    rows = list(islice(source, 4))
    if not rows:
        raise FormatError(1, "there is no matrix in the file")
    if _looks_like_alist(rows):
        _Alist(rows).size()
        return _Alist([*rows, *source]).read(), True
    _check_length(rows[-1], len("".join(_without_labels(rows)[-1].numbers)) or 1)
    return _plain_matrix([*rows, *source]), False
