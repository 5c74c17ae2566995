# SPDX-License-Identifier: GPL-3.0-or-later
"""`read_code`."""

import os
from itertools import chain, islice
from typing import Any

from numpy.typing import NDArray

from . import array_files, quasi_cyclic
from .code import block_code
from .matrix_formats import matrix_of
from .text import decode_text, read_rows

_KINDS = ("generator", "parity-check")


def read_code(path: str | os.PathLike[str], kind: str | None = None) -> block_code:
    """A block code from an alist, a quasi-cyclic base matrix, a text matrix, or a Matrix Market,
    .npy, .npz or .mat file.

    `kind` is "generator" or "parity-check". An alist or a base matrix is a parity-check matrix
    unless `kind` says otherwise, and a variable named G or H tells its kind. The rest need `kind`.
    """
    if kind is not None and kind not in _KINDS:
        raise ValueError(f"kind must be 'generator' or 'parity-check', not {kind!r}")
    with open(os.path.expanduser(path), "rb") as file:
        data = file.read(array_files.MOST_BYTES + 1)
    try:
        return _code_in(data, kind)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _code_of(matrix: NDArray[Any], kind: str | None) -> block_code:
    if kind is None:
        raise ValueError(
            "kind is needed, since the file does not say what its matrix is: pass "
            "kind='generator' or kind='parity-check'"
        )
    return block_code(generator=matrix) if kind == "generator" else block_code(parity_check=matrix)


def _code_in(data: bytes, kind: str | None) -> block_code:
    if len(data) > array_files.MOST_BYTES:
        raise ValueError("a code file may have at most 16 MB")
    if data.startswith(b"\x93NUMPY"):
        return _code_of(array_files.npy_matrix(data), kind)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _code_of(*array_files.npz_matrix(data, kind))
    if data[124:128] in (b"\0\x01IM", b"\x01\0MI", b"\0\x02IM"):
        return _code_of(*array_files.matlab_matrix(data, kind))
    return _code_in_text(decode_text(data), kind)


def _code_in_text(text: str, kind: str | None) -> block_code:
    # To the other readers its banner is a comment, so it must be found below a title too.
    if (banner := text.find("%%MatrixMarket", 0, 4096)) >= 0:
        return _code_of(array_files.market_matrix(text[banner:]), kind)
    if text.count("\n# type: matrix") + text.count("\n# type: bool matrix") > 1:
        raise ValueError("it holds several of Octave's matrices as text; save them with -v7")
    rows = read_rows(text)
    opening = list(islice(rows, 2))
    if quasi_cyclic.looks_quasi_cyclic(opening):
        matrix, sent = quasi_cyclic.expand([*opening, *rows])
        code = _code_of(matrix, kind or "parity-check")
        return code if sent.all() else block_code(generator=code.generator[:, sent])
    matrix, is_alist = matrix_of(chain(opening, rows))
    return _code_of(matrix, kind or ("parity-check" if is_alist else None))
