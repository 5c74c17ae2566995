# SPDX-License-Identifier: GPL-3.0-or-later
"""What the readers of code files and of soft bits share: saved text, and .npy headers."""

import codecs
import io
import tokenize
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LONGEST_NPY_HEADER = 1 << 16


def text_encoding(opening: bytes) -> str:
    """By its byte order mark or, for UTF-16 without one, by its zero bytes."""
    opening = opening[:400]
    encoding = next((name for mark, name in _MARKED_ENCODINGS if opening.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 4 * opening.count(0) > len(opening):
        encoding = "utf-16-be" if opening[::2].count(0) > opening[1::2].count(0) else "utf-16-le"
    return encoding


def decoded_text(pieces: Iterable[bytes], encoding: str) -> Iterator[str]:
    """A text for each piece, with one kind of line end."""
    # Digits are the same in every code page, and the rest is in titles and comments.
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    held = ""
    for piece in pieces:
        text = held + decoder.decode(piece).replace("\udca0", " ")  # Latin-1's no-break space
        # A line feed may follow in the next piece, even behind two carriage returns.
        held = text[-2:][len(text[-2:].rstrip("\r")) :]
        text = text.removesuffix(held)
        yield text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_npy_header(read: Callable[[int], bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether it is in Fortran order, and the type. It reads no further."""
    npy: Any = np.lib.format
    try:
        is_old = npy.read_magic(io.BytesIO(read(8))) == (1, 0)
        length = read(2 if is_old else 4)
        header = length + read(min(int.from_bytes(length, "little"), _LONGEST_NPY_HEADER))
        parse = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
        shape, by_columns, dtype = parse(io.BytesIO(header))
    except (TypeError, SyntaxError, tokenize.TokenError) as error:
        raise ValueError(str(error)) from None
    if min(shape, default=0) < 0:
        raise ValueError(f"its shape is {shape}")
    return shape, by_columns, dtype
