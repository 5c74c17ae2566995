# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds where a WAV file's samples end, whatever its header says.

A recorder that is killed leaves the size that it last wrote, and one that writes to a pipe leaves
none. Either way samples go on until the file ends, or until a chunk of tags or markers begins.
"""

import re
import struct
from collections.abc import Iterator

from ..byte_stream import CHUNK_BYTES, ByteStream
from ..contents import promised, warn

# What follows samples in the wild. Each has enough fixed bytes not to turn up among them by chance.
_NAMES = (b"LIST", b"id3 ", b"ID3 ", b"cue ", b"RIFF")
_KNOWN = re.compile(
    rb"LIST....(INFO|adtl)|(id3|ID3) ....ID3|cue ..\0\0..\0\0|RIFF....WAVE", re.DOTALL
)
_KNOWN_LENGTH = 12
_ANY_NAME = re.compile(rb"[A-Za-z_][\w ]{3}")
_LONGEST_TRAILER = 1 << 22


def _is_trailer(stream: ByteStream, start: int, order: str) -> bool:
    """Whether the bytes from `start` on are chunks, tags or padding, right up to the end."""
    while start < _LONGEST_TRAILER:
        # As far as the longest thing that has no size, an ID3v1 tag, and a byte more.
        rest = stream.peek(start + 129, start + 129)[start:]
        if _KNOWN.match(rest) or rest.startswith((b"ID3\2\0", b"ID3\3\0", b"ID3\4\0")):
            return True
        if len(rest) <= 128 and (not any(rest) or (len(rest) == 128 and rest.startswith(b"TAG"))):
            return True
        if len(rest) < 8 or not _ANY_NAME.match(rest):
            return False
        (size,) = struct.unpack_from(f"{order}I", rest, 4)
        start += 8 + size
        if start < _LONGEST_TRAILER and len(stream.peek(start, start)) < start:
            return False
        start += size % 2
    return False


def _first_known_chunk(data: bytes) -> int | None:
    places = []
    for name in _NAMES:
        place = data.find(name)
        while place >= 0 and not _KNOWN.match(data, place):
            place = data.find(name, place + 1)
        places.append(place)
    return min((place for place in places if place >= 0), default=None)


def _undecided(data: bytes) -> int:
    """How many of the last bytes may be the start of a known chunk."""
    for count in range(min(len(data), _KNOWN_LENGTH - 1), 0, -1):
        if any(name.startswith(data[-count:][:4]) for name in _NAMES):
            return count
    return 0


def _up_to_a_chunk(stream: ByteStream) -> Iterator[bytes]:
    held = 0
    while len(data := stream.peek(held + 1, CHUNK_BYTES)) > held:
        if (end := _first_known_chunk(data)) is not None:
            held = end
            break
        held = _undecided(data)
        yield stream.read(len(data) - held)
    yield stream.read(held)


def sample_bytes(
    stream: ByteStream, size: int | None, frame_size: int, order: str
) -> Iterator[bytes]:
    """`size` is the header's, if it has one."""
    if size is None:
        yield from _up_to_a_chunk(stream)
    else:
        odd = size % frame_size
        yield from promised(stream, size - odd, frame_size, "the WAV file")
        # Not every program pads a chunk to an even size.
        starts = [at for at in (odd + size % 2, odd) if _is_trailer(stream, at, order)]
        if starts:
            stream.skip(starts[0])
        elif not stream.stopped:
            warn(
                f"the WAV file holds more than the {size // frame_size} items that its header "
                "tells of, as when a recorder is killed, and the rest are read too"
            )
            yield from _up_to_a_chunk(stream)
    if stream.peek(4).startswith(b"RIFF"):
        warn("the input holds several WAV files, one after another, and only the first is read")
