# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes columns of words, such as remarks and timestamps, out of a table."""

import csv
import itertools
from collections.abc import Iterator

from .text_notation import COMMENT, are_numbers

_ROWS_SEEN = 8
_LONGEST_ROW = 1 << 16


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator)) if len(line) < _LONGEST_ROW else []


def _number_columns(opening: str) -> tuple[str, list[bool]] | None:
    """The separator and which columns hold numbers, if some do and others never."""
    lines = [line for line in COMMENT.sub("", opening).split("\n")[:-1] if line.strip(" \t,;")]
    if len(lines) <= _ROWS_SEEN:
        return None
    for separator in "\t;,":
        rows = [_cells(line, separator) for line in lines[-_ROWS_SEEN:]]
        if len(set(map(len, rows))) > 1:
            continue
        columns = list(zip(*rows, strict=True))
        kept = [all(map(are_numbers, column)) for column in columns]
        others = [cell for at, column in enumerate(columns) if not kept[at] for cell in column]
        if any(kept) and "".join(others).strip() and not any(map(are_numbers, others)):
            return separator, kept
    return None


def without_remarks(characters: Iterator[str], enough: int) -> Iterator[str]:
    """Judged by the first `enough` characters. Every line keeps its number."""
    text = ""
    while len(text) < enough and (more := next(characters, None)) is not None:
        text += more
    found = _number_columns(text[:_LONGEST_ROW])
    if found is None:
        yield text
        yield from characters
        return
    separator, kept = found

    def numbers_of(line: str) -> str:
        cells = _cells(line, separator)
        if len(cells) != len(kept) or not "".join(cells).strip():
            return line
        return ",".join(f'"{cell}"' for cell in itertools.compress(cells, kept))

    rest = ""
    for more in itertools.chain([text], characters, ["\n"]):
        *lines, rest = (rest + more).split("\n")
        if len(rest) > _LONGEST_ROW:
            raise ValueError(f"a row of the table is too long: {rest[:20]!r}...")
        yield "".join(numbers_of(line) + "\n" for line in lines)
