# SPDX-License-Identifier: GPL-3.0-or-later
"""gzip around any other container. The gzip module would hold back a live pipe's last bytes."""

import zlib
from collections.abc import Iterator

from ..byte_stream import CHUNK_BYTES, ByteStream

_SIGNATURE = b"\x1f\x8b\x08"
_WITH_HEADER = 16 + zlib.MAX_WBITS
_MOST_LAYERS = 3


def _inflated(stream: ByteStream) -> Iterator[bytes]:
    """Members may follow each other, and zeros may follow them."""
    member = None
    for data in stream.pieces():
        is_full = False
        while is_full or (data := data if member else data.lstrip(b"\0")):
            member = member or zlib.decompressobj(_WITH_HEADER)
            try:
                piece = member.decompress(data, CHUNK_BYTES)
            except zlib.error as error:
                raise ValueError(f"the gzip file is damaged: {error}") from None
            if piece:
                yield piece
            if stream.stopped:
                return
            data, is_full = member.unconsumed_tail, len(piece) == CHUNK_BYTES
            if member.eof:
                data, is_full, member = member.unused_data, False, None
    if member and not stream.stopped:
        raise ValueError("the gzip file is cut short; to use what is there, pipe it through zcat")


def _inflates(stream: ByteStream) -> bool:
    trial = zlib.decompressobj(_WITH_HEADER)
    try:
        return bool(trial.decompress(stream.peek(1024), CHUNK_BYTES)) or trial.eof
    except zlib.error:
        return False


def unpacked(stream: ByteStream, is_told_raw: bool) -> ByteStream:
    """The stream itself if it is not gzip. Raw values may begin as gzip does, by chance."""
    for _ in range(_MOST_LAYERS):
        if not _SIGNATURE.startswith(stream.peek(1, 3)) or stream.peek(3, 3) != _SIGNATURE:
            return stream
        if is_told_raw and not _inflates(stream):
            return stream
        stream = stream.inner(_inflated(stream))
    raise ValueError("the input is gzip inside gzip inside gzip; unpack it first")
