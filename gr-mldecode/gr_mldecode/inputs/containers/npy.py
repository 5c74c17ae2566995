# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy files. In C order they stream; in Fortran order they are read whole."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from gnuradio.mldecode._cli import read_npy_header

from ..byte_stream import ByteStream
from ..contents import (
    Contents,
    Request,
    antennas_in,
    check_size,
    chunks_of,
    holds_pairs,
    items_of,
    promised,
    warn,
)


def read_header(stream: ByteStream) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    try:
        return read_npy_header(stream.read)
    except ValueError as error:
        raise ValueError(f"the input is not a readable .npy file: {error}") from None


def read(stream: ByteStream, request: Request) -> Contents:
    shape, by_columns, dtype = read_header(stream)
    if dtype.kind not in "biufc":
        raise ValueError(f"the .npy file holds {dtype} values, and not plain numbers")
    size = math.prod(shape) * dtype.itemsize
    antennas = antennas_in(shape, dtype, request)
    if by_columns and sum(length > 1 for length in shape) > 1:
        check_size(shape, "a .npy file in Fortran order")
        data = bytearray()
        for piece in stream.pieces(size):
            data += piece
        if len(data) < size:
            raise ValueError(f"the .npy file is too short for its {shape} array in Fortran order")
        array = np.frombuffer(data, dtype).reshape(shape, order="F")
        return Contents(chunks_of(array), size=array.size, antennas=antennas)

    are_pairs = holds_pairs(shape, dtype)
    pieces = promised(stream, size, dtype.itemsize * (1 + are_pairs), "the .npy file")
    return Contents(
        items_of(_and_no_more(pieces, stream), stream, dtype, are_pairs), antennas=antennas
    )


def _and_no_more(pieces: Iterator[bytes], stream: ByteStream) -> Iterator[bytes]:
    yield from pieces
    if stream.peek(1).startswith(b"\x93"):
        raise ValueError("the .npy file holds several arrays, one after another; save just one")
    # A recorder that appends may have left its header behind.
    if stream.peek(1):
        warn("the .npy file holds more items than its header tells of, and they are read too")
        yield from stream.pieces()
