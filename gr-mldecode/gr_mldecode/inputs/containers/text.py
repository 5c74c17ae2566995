# SPDX-License-Identifier: GPL-3.0-or-later
"""Text: a row, a column or a table of numbers, or a string of bits.

The opening settles the notation (`text_notation`), and the rest is read in blocks to match it.
"""

import re
from collections.abc import Iterator

from gnuradio.mldecode._cli import decoded_text, text_encoding

from ...formats import Items
from ..byte_stream import ByteStream
from ..contents import Contents, Request
from .text_notation import COMMENT, Notation, split_header
from .text_remarks import without_remarks

_BLOCK = 1 << 16
_OPENING = 1 << 12
_LONGEST_HEADER = 1 << 20
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NUMERIC = re.compile(r"[-+0-9.,;eE\s\[\]\"]")
_TWO_LINES = re.compile(r"\n[-+]?\d[\d.,]*\r?\n[-+]?\d[\d.,]*\r?\n")
_UP_TO_SPACE = re.compile(r".*[\s;]", re.DOTALL)
_PLAIN = {"\u2212": "-", "\u2013": "-", "\ufeff": "", "\u200b": "", "\x1a": "", "\0": ""}


def _opening_text(opening: bytes) -> str:
    text = opening[:_OPENING].decode(text_encoding(opening), "replace")
    return text.lstrip("\ufeff").rstrip("\0")


def could_be_text(opening: bytes) -> bool:
    text = _opening_text(opening)
    return not _CONTROL.search(text) and 2 * sum(map(str.isascii, text)) > len(text)


def is_text(opening: bytes) -> bool:
    """Raw values of a few levels can be all printable, but are then neither numbers nor prose."""
    text = _opening_text(opening)
    if not could_be_text(opening) or opening.count(0) > len(opening) * 0.8:
        return False
    if len(_NUMERIC.findall(text)) > 0.9 * len(text) or _TWO_LINES.search(text):
        return True
    is_short_ascii = len(text) < 64 and text.isascii()
    return bool(re.search(r"[\s,;]", text)) and (len(set(text)) > 12 or is_short_ascii)


def _characters(stream: ByteStream) -> Iterator[str]:
    """With one kind of line end, minus sign and space."""
    encoding = text_encoding(stream.peek(4))
    blocks = (
        piece[first : first + _BLOCK]
        for piece in stream.pieces()
        for first in range(0, len(piece), _BLOCK)
    )
    for text in decoded_text(blocks, encoding):
        for odd, plain in _PLAIN.items():
            text = text.replace(odd, plain)
        yield text


def _cut(text: str, notation: Notation) -> int:
    """Where the whole lines end or, in a long row, the whole numbers."""
    if (end := text.rfind("\n") + 1) or notation.columns:
        return end
    if comment := COMMENT.search(text):
        return comment.start()
    if notation.is_bit_string:
        return len(text)
    spaced = _UP_TO_SPACE.match(text)
    end = max(spaced.end() if spaced else 0, 0 if notation.decimal_comma else text.rfind(",") + 1)
    return text.rfind('"', 0, end) if text.count('"', 0, end) % 2 else end


def _chunks(text: str, more: Iterator[str], line: int, notation: Notation) -> Iterator[Items]:
    following: str | None = ""
    while following is not None:
        text += following
        end = _cut(text, notation)
        if end and (values := notation.values(text[:end], line)).size:
            yield values
        line, text = line + text.count("\n", 0, end), text[end:]
        if len(text) > _LONGEST_HEADER:
            raise ValueError(f"line {line} of the text is too long: {text[:20]!r}...")
        following = next(more, None)
    yield notation.values(text, line)


def read(stream: ByteStream, request: Request) -> Contents:
    characters = without_remarks(_characters(stream), _OPENING)
    text, has_ended = "", False
    while True:
        header, body = split_header(text)
        if has_ended or len(body) >= _OPENING or len(text) > _LONGEST_HEADER:
            break
        more = next(characters, None)
        text, has_ended = text + (more or ""), more is None
    if '"core:datatype"' in text:
        raise ValueError("the input is SigMF metadata; name its file, which ends in .sigmf-meta")
    if header.strip() and not body.strip():
        raise ValueError(
            f"the input is text without numbers, which begins {header.strip()[:30]!r}; "
            "to take any file's bytes as bits, use --format packed"
        )
    notation = Notation(header, body, has_ended, request.select)
    chunks = _chunks(body, characters, header.count("\n") + 1, notation)
    return Contents(
        (chunk for chunk in chunks if chunk.size), untyped=True, is_selected=notation.is_selected
    )
