# SPDX-License-Identifier: GPL-3.0-or-later
"""Values with no header, in the format that the user names."""

from collections.abc import Callable, Iterator

from ...formats import Format
from .. import sniffing
from ..byte_stream import ByteStream
from ..contents import Contents, items_of


def _sniffed(
    pieces: Iterator[bytes], name: str, choices: list[str], warn: Callable[[str], None]
) -> Iterator[bytes]:
    """Judges the first bytes that are not silence as they pass, without holding back a pipe."""
    opening, rest = b"", b""
    for piece in pieces:
        data = rest + piece
        rest = data[len(data) // 8 * 8 :]
        opening += sniffing.without_silence(data)
        if doubt := sniffing.doubt_about(opening, name, choices):
            warn(doubt)
        yield piece
        if doubt or len(opening) >= sniffing.ENOUGH:
            break
    yield from pieces


def read(
    stream: ByteStream, name: str, formats: dict[str, Format], warn: Callable[[str], None]
) -> Contents:
    raw = formats[name]
    pieces = _sniffed(stream.pieces(), name, list(formats), warn)
    return Contents(map(raw.convert, items_of(pieces, stream, raw.dtype, raw.are_pairs)))
