# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads polynomials and puncture patterns in the ways that people write them."""

import numbers
import re
from collections.abc import Iterable
from itertools import chain, islice
from typing import Any

import numpy as np

from .._inputs import as_integer, as_list

_WIDEST = 2**62
# Eight polynomials, and the longest period.
_LONGEST_PATTERN = 8 * 65536


def _from_textbook_octal(poly: Any, k: int) -> int:
    digits = (
        poly.strip() if isinstance(poly, str) else str(as_integer(poly, "a polynomial", -_WIDEST))
    )
    if not re.fullmatch(r"-?[0-7]{1,20}", digits):
        raise ValueError(
            f"polynomial {digits:.60} is not an octal number; write its digits, as 133 for 0o133"
        )
    taps = abs(int(digits, 8))
    if taps >> k:
        raise ValueError(
            f"octal polynomial {digits} needs {taps.bit_length()} bits, "
            f"but the constraint length is {k}"
        )
    # Textbooks put the newest input in the highest bit.
    return int(f"{taps:0{k}b}"[::-1], 2) * (-1 if digits.startswith("-") else 1)


def read_polynomials(polys: Any, k: int, octal: bool) -> tuple[int, ...]:
    listed = as_list(polys, "polys", "[79, -109]")
    if octal:
        return tuple(_from_textbook_octal(poly, k) for poly in listed)
    return tuple(as_integer(poly, "a polynomial", -_WIDEST, _WIDEST) for poly in listed)


def _read_row(row: Any) -> tuple[int, ...]:
    if isinstance(row, str):
        if not re.fullmatch("[01]*", row):
            raise ValueError(
                f"the puncture pattern {row[:60]!r} may hold only 0 (drop) and 1 (keep)"
            )
        row = map(int, row)
    return tuple(
        as_integer(entry, "an entry of the puncture pattern", 0, 1)
        for entry in as_list(row, "a row of the puncture pattern", "[1, 0, 1]", _LONGEST_PATTERN)
    )


def _over_rows(pattern: tuple[int, ...], outputs: int) -> tuple[tuple[int, ...], ...]:
    """A pattern over the interleaved code bits repeats until it ends with a symbol."""
    if all(pattern) or not outputs:
        return ()
    repeated = pattern
    while len(repeated) % outputs:
        repeated += pattern
    return tuple(repeated[row::outputs] for row in range(outputs))


def _without_separators(text: str) -> str:
    """Takes "[1 1 0 1]" and "[1;1;0;1]". A matrix, with two kinds of separator, stays."""
    inside = text.strip().removeprefix("[").removesuffix("]")
    for entries in (inside.replace(",", " ").split(), inside.replace(" ", "").split(";")):
        if entries and set(entries) <= {"0", "1"}:
            return "".join(entries)
    return text


def read_puncture(puncture: Any, outputs: int) -> tuple[tuple[int, ...], ...]:
    """Rows; or over the interleaved code bits, as gr-fec's string and MATLAB's vector are."""
    if puncture is None:
        return ()
    if isinstance(puncture, str):
        return _over_rows(_read_row(_without_separators(puncture)), outputs)
    if isinstance(puncture, np.ndarray) and (puncture.ndim < 2 or 1 in puncture.shape):
        # A vector from a .mat file has two axes.
        puncture = puncture.flat if puncture.ndim else puncture[()]
    if isinstance(puncture, Iterable) and not isinstance(puncture, bytes):
        entries = iter(puncture)
        first = list(islice(entries, 1))
        puncture = chain(first, entries)
        if first and isinstance(first[0], (numbers.Number, np.bool_)):
            return _over_rows(_read_row(puncture), outputs)
    return tuple(map(_read_row, as_list(puncture, "puncture", "[[1, 0], [1, 1]]")))
