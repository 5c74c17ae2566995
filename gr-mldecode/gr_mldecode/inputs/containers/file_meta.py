# SPDX-License-Identifier: GPL-3.0-or-later
"""The output of GNU Radio's File Meta Sink: segments, each after a header, or headers in a .hdr."""

import os
import re
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from gnuradio.mldecode._cli import are_misread_bytes

from ..byte_stream import ByteStream
from ..contents import Contents, Request, items_of, promised, warn
from ..start_times import EARLIEST

Times = list[tuple[int, float]]

# A serialised dictionary, with whichever key comes first.
SIGNATURE = rb"\t\x07\x02\x00.(strt|bytes|version|rx_rate|rx_time|size|type|cplx)"
_FIXED_SIZE = 149
_LONGEST_HEADER = 1 << 20
_PMT_NUMBERS = {3: ">i", 4: ">d", 11: ">Q", 13: ">q"}
_TYPES = ("i1", "<i2", "<i4", "<i4", "<i8", "<f4", "<f8")


class _Header(NamedTuple):
    dtype: str
    is_complex: bool
    size: int
    sample_rate: float
    frequency: float
    time: float
    item_size: int


def _is_header(data: bytes) -> bool:
    return bool(re.match(SIGNATURE, data, re.DOTALL))


def _fields(data: bytes, keys: list[str]) -> dict[str, Any]:
    """By their keys. pmt's own parser can run without end on a damaged header."""
    fields: dict[str, Any] = {}
    for key in keys:
        _, _, value = data.partition(bytes([7, 2, 0, len(key)]) + key.encode())
        if value[:1] in (b"\0", b"\1"):
            fields[key] = not value[0]
        elif value and value[0] in _PMT_NUMBERS:
            (fields[key],) = struct.unpack_from(_PMT_NUMBERS[value[0]], value, 1)
    return fields


def _time_in(data: bytes) -> float:
    """It is a tuple of whole seconds and a fraction."""
    found = re.search(rb"rx_time\x0c\0\0\0\x02\x0b(.{8})\x04(.{8})", data, re.DOTALL)
    return float(sum(struct.unpack(">Qd", found[1] + found[2]))) if found else 0


def _note_time(header: _Header, place: int, times: Times) -> int:
    """Takes the byte at which a segment begins, and returns the one at which it ends."""
    if header.time > EARLIEST:
        times.append((place // header.item_size, header.time))
    return place + header.size


def _read_header(stream: ByteStream) -> _Header:
    try:
        keys = ["strt", "bytes", "type", "cplx", "size", "rx_rate"]
        fixed = stream.read(_FIXED_SIZE)
        fields = _fields(fixed, keys)
        if not _FIXED_SIZE <= fields["strt"] <= _LONGEST_HEADER:
            raise ValueError(f"it claims {fields['strt']} bytes")
        extras = stream.read(fields["strt"] - _FIXED_SIZE)
        frequency = _fields(extras, ["rx_freq"]).get("rx_freq", 0) if len(extras) > 1 else 0
        dtype = _TYPES[fields["type"]]
        width = np.dtype(dtype).itemsize
        if fields["size"] % width:
            raise ValueError(f"its items of {fields['size']} byte(s) cannot be {np.dtype(dtype)}")
        # The sink takes the user's word for this, and its default is complex.
        is_complex = fields["cplx"] and not fields["size"] % (2 * width)
        facts = fields["rx_rate"], float(frequency), _time_in(fixed), width * (1 + is_complex)
        return _Header(dtype, is_complex, fields["bytes"], *facts)
    except (ValueError, TypeError, LookupError, struct.error) as error:
        raise ValueError(f"a File Meta Sink's header is damaged: {error}") from None


def _segments(stream: ByteStream, first: _Header, times: Times) -> Iterator[bytes]:
    header, rate, place = first, first.sample_rate, 0
    while True:
        place = _note_time(header, place, times)
        yield from promised(stream, header.size, 1, "the File Meta Sink's last segment")
        following = stream.peek(_FIXED_SIZE)
        if not _is_header(following):
            break
        if len(following) < _FIXED_SIZE:
            return
        header = _read_header(stream)
        if header[:2] != first[:2]:
            raise ValueError("the File Meta Sink's segments differ in their type")
        if header.size and header.sample_rate != rate:
            rate = header.sample_rate
            warn(f"the sample rate changes from {first.sample_rate:g} to {rate:g}")
    if following and header.size:
        raise ValueError("a File Meta Sink's segment is followed by something that is no header")
    # A flowgraph that was killed never wrote its last segment's size.
    yield from stream.pieces()


def _contents(
    stream: ByteStream, header: _Header, pieces: Iterator[bytes], times: Times
) -> Contents:
    dtype, are_pairs = header.dtype, header.is_complex
    if dtype == "i1":
        # GNU Radio has one type for signed and offset bytes.
        opening = np.frombuffer(stream.peek(512, max(header.size, 512)), np.int8)
        dtype = "u1" if opening.size and are_misread_bytes(opening) else "i1"
    elif are_pairs and "f" in dtype:
        dtype, are_pairs = f"<c{2 * np.dtype(dtype).itemsize}", False
    chunks = items_of(pieces, stream, dtype, are_pairs)
    return Contents(chunks, sample_rate=header.sample_rate, frequency=header.frequency, times=times)


def read(stream: ByteStream, request: Request) -> Contents:
    if request.path.endswith(".hdr"):
        raise ValueError(f"this is a File Meta Sink's header; name its data, {request.path[:-4]}")
    header = _read_header(stream)
    # A tag on the first item leaves an empty segment, and the next header has its news.
    while not header.size and _is_header(stream.peek(_FIXED_SIZE)):
        header = _read_header(stream)
    times: Times = []
    return _contents(stream, header, _segments(stream, header, times), times)


def read_detached(stream: ByteStream, request: Request) -> Contents | None:
    """None unless such a header lies beside the file."""
    path = request.path.removesuffix(".gz") + ".hdr"
    if request.path == "-" or not os.path.isfile(path):
        return None
    headers = stream.inner_file(open(path, "rb"))  # noqa: SIM115
    if not _is_header(headers.peek(_FIXED_SIZE)):
        return None
    header = _read_header(headers)
    while not header.size and _is_header(headers.peek(_FIXED_SIZE)):
        header = _read_header(headers)
    times: Times = []
    place = _note_time(header, 0, times)
    while len(following := headers.peek(_FIXED_SIZE)) >= _FIXED_SIZE and _is_header(following):
        place = _note_time(_read_header(headers), place, times)
    contents = _contents(stream, header, stream.pieces(), times)
    contents.other_files.append(path)
    return contents
