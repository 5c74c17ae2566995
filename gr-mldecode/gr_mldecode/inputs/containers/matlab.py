# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's .mat files up to version 7, through SciPy."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...formats import Items
from ..byte_stream import ByteStream
from ..contents import (
    MOST_ANTENNAS,
    SAMPLE_RATE_NAMES,
    Contents,
    Request,
    check_size,
    choose,
    chunks_of,
    warn,
)

_TYPES = {
    "double": "f8",
    "single": "f4",
    "logical": "?",
    **{f"{sign}int{bits}": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)},
}


@contextmanager
def _explained() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except MemoryError:
        raise
    # SciPy lets through whatever its parsing runs into.
    except Exception as error:
        raise ValueError(f"the input is not a readable MATLAB file: {error}") from None


def _in_order(array: Items, name: str, word_length: int | None) -> Items:
    """MATLAB's own order is by columns, but people keep words and I/Q pairs either way."""
    array = np.atleast_1d(array.squeeze())
    if array.ndim == 1:
        return array
    pair = 2 if array.dtype.kind != "c" else None
    if array.ndim == 2 and array.shape[0] != array.shape[1]:
        for length in (word_length, pair):
            if length in array.shape:
                return array if array.shape[1] == length else array.T
    warn(
        f"{name} is a {' by '.join(map(str, array.shape))} matrix, and is read row by row; "
        f"to read it column by column, save {name}(:)"
    )
    return array


def read(stream: ByteStream, request: Request) -> Contents:
    from scipy.io import loadmat, whosmat

    file = stream.as_file("a MATLAB file")
    with _explained():
        variables = {name: (shape, kind) for name, shape, kind in whosmat(file)}
    numeric = {name: shape for name, (shape, kind) in variables.items() if kind in _TYPES}
    arrays = [name for name, shape in numeric.items() if math.prod(shape) > 1]
    nests = [name for name, (_, kind) in variables.items() if kind in ("struct", "cell", "sparse")]
    # The signal may be in a struct, and the one plain array something else.
    name = choose([*arrays, *nests], request.select, "array")
    if name in nests:
        raise ValueError(
            f"{name} in the MATLAB file is a {variables[name][1]} array, which cannot be read; "
            "save the numbers as a plain variable"
        )
    check_size(numeric[name], "an array in a MATLAB file")
    rates = [
        each
        for each, shape in numeric.items()
        if each.lower() in SAMPLE_RATE_NAMES and math.prod(shape) == 1
    ]
    with _explained():
        loaded = loadmat(file, variable_names=[name, *rates])
        array = np.asarray(loaded[name])
        if array.dtype.kind not in "biufc":
            raise ValueError(f"{name} is not a plain array")
        rate = float(loaded[rates[0]].real.item()) if rates else None
    antennas = 1
    if request.wants_antennas and array.dtype.kind == "c" and array.ndim == 2:
        antennas = min(array.shape) if 1 <= min(array.shape) <= MOST_ANTENNAS else 1
    chunks = chunks_of(_in_order(array, name, antennas if antennas > 1 else request.word_length))
    if array.dtype.kind != "c":
        # MATLAB stores whole doubles in the smallest type that holds them.
        chunks = (chunk.astype(_TYPES[variables[name][1]], copy=False) for chunk in chunks)
    return Contents(
        chunks, untyped=True, is_selected=True, size=array.size, sample_rate=rate, antennas=antennas
    )
