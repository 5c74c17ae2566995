# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a code's matrix from the files of NumPy, SciPy and MATLAB. Sizes are checked first."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._file_formats import read_npy_header
from .construction import MAX_LENGTH
from .text import MOST_ROWS

MOST_BYTES = 16 << 20
_MOST_UNPACKED_BYTES = 8 * MOST_ROWS * MAX_LENGTH + MOST_BYTES
_KIND_OF_NAME = {"G": "generator", "H": "parity-check"}


@contextmanager
def _reading(what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    # These libraries let through whatever their parsing runs into.
    except Exception as error:
        raise ValueError(f"it is not a readable {what} file: {error!s:.200}") from None


def _check_size(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] > MOST_ROWS or shape[1] > MAX_LENGTH:
        raise ValueError(
            f"a code is a matrix of at most {MOST_ROWS} rows and {MAX_LENGTH} columns, not of "
            f"shape {shape}"
        )


def _dense(matrix: Any) -> NDArray[Any]:
    if hasattr(matrix, "check_format"):
        # SciPy trusts the indices, and would write outside the array.
        matrix.check_format(full_check=True)
    return np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix)


def _choose(shapes: dict[str, tuple[int, ...]], kind: str | None) -> tuple[str, str | None]:
    """The variable to read, and its kind. The names G and H tell theirs."""
    named = {name: _KIND_OF_NAME[name.upper()] for name in shapes if name.upper() in _KIND_OF_NAME}
    matrices = [name for name, shape in shapes.items() if len(shape) == 2 and min(shape) > 1]
    fitting = [name for name in named if kind in (None, named[name])]
    candidates = fitting if named else matrices or list(shapes)
    if len(candidates) == 1:
        return candidates[0], named.get(candidates[0], kind)
    if named and not fitting:
        name = next(iter(named))
        raise ValueError(f"it holds {name}, a {named[name]} matrix by its name, but kind is {kind}")
    advice = (
        "pass kind='generator' or kind='parity-check'"
        if named and kind is None
        else "save one matrix, or name the generator G or the parity-check matrix H"
    )
    raise ValueError(f"it holds {', '.join(candidates) or 'no array':.200}; {advice}")


def npy_matrix(data: bytes) -> NDArray[Any]:
    """Checks the claimed size first, which numpy.load would allocate."""
    file = io.BytesIO(data)
    try:
        shape, _, dtype = read_npy_header(file.read)
    except ValueError as error:
        raise ValueError(f"the .npy header is damaged: {error}") from None
    if dtype.kind not in "biuf" or len(shape) != 2 or shape[0] > MOST_ROWS:
        raise ValueError(
            f"a code is a matrix of zeros and ones with at most {MOST_ROWS} rows, not {dtype} of "
            f"shape {shape}"
        )
    if math.prod(shape) * dtype.itemsize > len(data) - file.tell() or shape[1] > MOST_BYTES:
        raise ValueError(f"the file is too short for its {shape} matrix of {dtype}")
    return np.asarray(np.load(io.BytesIO(data), allow_pickle=False))


def _member_shape(archive: zipfile.ZipFile, name: str) -> tuple[int, ...]:
    with archive.open(name) as file:
        shape, _, dtype = read_npy_header(file.read)
    if not dtype.hasobject and math.prod(shape) * dtype.itemsize > archive.getinfo(name).file_size:
        raise ValueError(f"{name} is too short for its shape")
    return shape


def npz_matrix(data: bytes, kind: str | None) -> tuple[NDArray[Any], str | None]:
    """From numpy.savez, or scipy.sparse.save_npz."""
    with _reading(".npz"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to over {_MOST_UNPACKED_BYTES >> 20} MB")
        shapes = {
            name.removesuffix(".npy"): _member_shape(archive, name) for name in archive.namelist()
        }
        arrays = np.load(io.BytesIO(data), allow_pickle=False)
    if {"format", "shape", "data"} <= shapes.keys():
        from scipy.sparse import load_npz

        with _reading(".npz"):
            sparse = load_npz(io.BytesIO(data))
        _check_size(sparse.shape)
        with _reading(".npz"):
            return _dense(sparse), kind
    name, kind = _choose(shapes, kind)
    _check_size(shapes[name])
    with _reading(".npz"):
        return arrays[name], kind


def matlab_matrix(data: bytes, kind: str | None) -> tuple[NDArray[Any], str | None]:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise ValueError("a MATLAB 7.3 file cannot be read; save it with -v7")
    with _reading("MATLAB"):
        variables = whosmat(io.BytesIO(data))
    name, kind = _choose({name: shape for name, shape, _ in variables}, kind)
    shape, holds = next(rest for known, *rest in variables if known == name)
    if not re.fullmatch("double|single|logical|sparse|u?int[0-9]+", holds):
        raise ValueError(f"{name} is a MATLAB {holds}; save the matrix as a plain variable")
    _check_size(shape)
    with _reading("MATLAB"):
        return _dense(loadmat(io.BytesIO(data), variable_names=[name])[name]), kind


def market_matrix(text: str) -> NDArray[Any]:
    """Matrix Market, in coordinates or as an array."""
    from scipy.io import mminfo, mmread

    lines = [" ".join(words) for line in text.splitlines() if (words := line.split())]
    if len(lines[0].split()) != 5:
        raise ValueError(
            "the banner must be five words, such as '%%MatrixMarket matrix coordinate integer "
            f"general', not {lines[0]!r:.80}"
        )
    body = [line for line in lines[1:] if not line.startswith("%")]
    # SciPy's newer reader takes "1.5" and "1x" for 1.
    for line in body:
        if not re.fullmatch(r"(?:(?:[0-9]+(?:\.0*)?(?:[eE][-+]?0+)?) ){1,3}", f"{line} "):
            raise ValueError(
                f"a Matrix Market code has up to 3 whole numbers a line, not {line!r:.60}"
            )
    data = "\n".join([lines[0], *body, ""]).encode(errors="replace")
    with _reading("Matrix Market"):
        rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(data))
    _check_size((rows, columns))
    if (layout == "coordinate" or symmetry == "general") and len(body) - 1 != entries:
        raise ValueError(f"its size line claims {entries} entries, but {len(body) - 1} follow")
    width = 1 if layout == "array" else 2 if field == "pattern" else 3
    if wrong := [line for line in body[1:] if line.count(" ") + 1 != width]:
        raise ValueError(f"an entry must have {width} number(s), not {wrong[0]!r:.60}")
    with _reading("Matrix Market"):
        return _dense(mmread(io.BytesIO(data)))
