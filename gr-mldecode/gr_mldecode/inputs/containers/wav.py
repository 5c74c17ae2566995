# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files of one channel, or of I and Q.

libsndfile stops where the header says, which loses most of a killed recorder's file, and it does
not give an SDR program's frequency and time. So it gets only the compressed encodings.
"""

import struct
from typing import NamedTuple

import numpy as np

from ...formats import Items
from ..byte_stream import ByteStream
from ..contents import MOST_ANTENNAS, Contents, Request, items_of
from ..start_times import seconds_at
from . import sound
from .channels import as_recorded
from .wav_data import sample_bytes

_INTEGERS, _FLOATS, _EXTENSIBLE = 1, 3, 0xFFFE
_USUAL_HEADER = 22  # bytes, up to the encoding
_TYPES = {
    (_INTEGERS, 1): "u1",
    (_INTEGERS, 2): "i2",
    (_INTEGERS, 3): "V3",
    (_INTEGERS, 4): "i4",
    (_FLOATS, 4): "f4",
    (_FLOATS, 8): "f8",
}
# A program that writes to a pipe, or is killed, leaves 0 or a size just under one of these.
_UNKNOWN_SIZES = (0, 0x7FFF0000, 0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF)


class _Layout(NamedTuple):
    dtype: str
    channels: int
    frame_size: int
    sample_rate: float


def _wrong_channels(channels: int) -> ValueError:
    return ValueError(
        f"the WAV file has {channels} channels; it may have one, or I and Q, which 'wifi' takes "
        f"for up to {MOST_ANTENNAS} antennas"
    )


def _layout(chunk: bytes, order: str) -> _Layout:
    encoding, channels, rate, _, frame_size, bits = struct.unpack_from(f"{order}HHIIHH", chunk)
    if encoding == _EXTENSIBLE:
        (encoding,) = struct.unpack_from(f"{order}I", chunk, 24)
    if channels not in (1, *range(2, 2 * MOST_ANTENNAS + 1, 2)):
        raise _wrong_channels(channels)
    dtype = _TYPES.get((encoding, frame_size // channels))
    if dtype is None or frame_size % channels:
        name = f"{bits}-bit values of type {encoding}"
        raise ValueError(f"the WAV file holds {name}, which cannot be read; convert it to PCM")
    return _Layout(order + dtype, channels, frame_size, float(rate))


def _read_header(stream: ByteStream, order: str) -> tuple[_Layout, int | None, float, float | None]:
    """The layout, the data's size if it is known, the centre frequency, and the start time."""
    layout, long_size, frequency, start = None, None, 0, None
    while True:
        name, size = struct.unpack(f"{order}4sI", stream.read(8))
        if name == b"data":
            break
        chunk = stream.read(min(size, 64))
        stream.skip(size + size % 2 - len(chunk))
        if name == b"fmt ":
            layout = _layout(chunk, order)
        elif name == b"ds64":
            (long_size,) = struct.unpack_from("<Q", chunk, 8)
        elif name == b"auxi" and len(chunk) >= 36 and not chunk.startswith(b"<"):
            (frequency,) = struct.unpack_from("<I", chunk, 32)  # as SDR programs write it
            year, month, _, *day_to_second, milliseconds = struct.unpack_from("<8H", chunk)
            start = (
                whole := seconds_at(year, month, *day_to_second)
            ) and whole + milliseconds / 1e3
    if layout is None:
        raise ValueError("the WAV file is damaged: its data come before their format")
    is_known = all(not 0 <= unknown - size < 64 for unknown in _UNKNOWN_SIZES)
    return layout, long_size or (size if is_known else None), float(frequency), start


def _widened(values: Items, order: str) -> Items:
    """From 24 bits to 32."""
    wide = np.zeros((values.size, 4), np.uint8)
    wide[:, slice(1, 4) if order == "<" else slice(3)] = values.view(np.uint8).reshape(-1, 3)
    return np.asarray(wide.view(f"{order}i4").reshape(values.shape) >> 8)


def _is_compressed(opening: bytes) -> bool:
    is_usual = len(opening) == _USUAL_HEADER and opening[:4] + opening[12:16] == b"RIFFfmt "
    return is_usual and int.from_bytes(opening[20:], "little") not in (
        _INTEGERS,
        _FLOATS,
        _EXTENSIBLE,
    )


def read(stream: ByteStream, request: Request) -> Contents:
    if _is_compressed(stream.peek(_USUAL_HEADER, _USUAL_HEADER)):
        return sound.read(stream, request, "a compressed WAV file")
    order = ">" if stream.read(12).startswith(b"RIFX") else "<"
    try:
        layout, size, frequency, start = _read_header(stream, order)
    except struct.error:
        raise ValueError("the WAV file is damaged: it ends inside its header") from None
    if layout.channels > 2 and not request.wants_antennas:
        raise _wrong_channels(layout.channels)
    pieces = sample_bytes(stream, size, layout.frame_size, order)
    chunks = items_of(pieces, stream, layout.dtype, layout.channels > 1)
    if layout.dtype.endswith("V3"):
        chunks = (_widened(chunk, order) for chunk in chunks)
    return Contents(
        as_recorded(chunks, request),
        is_selected=request.wants_channel,
        is_sound=True,
        sample_rate=layout.sample_rate,
        frequency=frequency,
        times=[(0, start)] if start else [],
        antennas=max(layout.channels // 2, 1),
    )
