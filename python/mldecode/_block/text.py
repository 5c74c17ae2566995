# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a text file, as people and their programs save one, into rows of whole numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .._file_formats import decoded_text, text_encoding

# An alist at the length limit has fewer, and so has any matrix that is not mostly redundant.
MOST_ROWS = 8192
_TOO_MANY_ROWS = f"a code file may have at most {MOST_ROWS} rows"
_MOST_LINES = 100_000
_LONGEST_LINE = 1 << 22
_MOST_TITLE_LINES = 20

# A spreadsheet's error is no comment: its row would vanish unnoticed.
_COMMENT = re.compile(r"(?:#(?!N/A|NAME\?|[A-Z/0]{3,6}!|#{0,20}[,;][01])|%|//|```)[^\n]*")
_OPENING = re.compile(r"^[^\n\[]{0,80}[=(][^\S\n]*(?=\[)", re.MULTILINE)
_CLOSING = re.compile(r"(?<=\]),\s*dtype\s*=[^\n]*")
_SEPARATORS = str.maketrans(dict.fromkeys(",;|&[](){}\"'\ufeff\u200b\x1a", " "))
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,3})?")
_TRUTH = {"true": "1", "false": "0"}


class FormatError(ValueError):
    def __init__(self, line: int, problem: str) -> None:
        super().__init__(f"line {line}: {problem}")


@dataclass(frozen=True)
class Row:
    line: int
    numbers: list[str]
    """Only digits, with any leading zeros, since they may be unseparated bits; or "-1"."""


def decode_text(data: bytes) -> str:
    text = "".join(decoded_text([data], text_encoding(data))).lstrip("\ufeff").rstrip("\0")
    if "\0" in text:
        raise ValueError("it is neither text nor a .npy, .npz or .mat file")
    return text


def _whole_number(word: str) -> str:
    """Its digits, or nothing if it is no such number."""
    if word.isascii() and word.isdigit():
        return word
    if _NUMBER.fullmatch(word) and float(word).is_integer() and float(word) >= -1:
        return str(int(float(word)))
    return _TRUTH.get(word.lower(), "")


def _words(text: str) -> list[str]:
    return text.translate(_SEPARATORS).split(maxsplit=MOST_ROWS)


def _split_rows(line: str) -> list[str]:
    """A bracket ends a row, and so does a semicolon where something else separates the entries."""
    line = re.sub(r'"([0-9]+),(0+)"', r"\1.\2", line)
    cells = re.sub(r"[;\"]", " ", line).split(maxsplit=MOST_ROWS)
    if len(cells) > 1 and all(re.fullmatch(r"[0-9]+,0+", cell) for cell in cells):
        return [line.replace(",", ".")]
    words = _words(line)
    is_list_of_rows = re.search("[,;]", line) and len(set(map(len, words))) == 1
    if is_list_of_rows and all(re.fullmatch("[01]{4,}", word) for word in words):
        return words
    row_ends = r"[\]});]" if re.search(r"[0-9.][\s,]{1,40}[0-9]", line) else r"[\]})]"
    return re.split(row_ends, line, maxsplit=MOST_ROWS + 1)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold more than separators. NumPy wraps a long row inside its brackets."""
    if sum(map(text.count, "\n]})")) > _MOST_LINES:
        raise ValueError(f"the file has over {_MOST_LINES} lines and brackets, too many for a code")
    text = _COMMENT.sub("", text)
    if text.count("[") > text.count("]"):
        raise FormatError(text.rstrip().count("\n") + 1, "the file ends inside brackets")
    if "[" in text:
        text = _CLOSING.sub("", _OPENING.sub("", text))
    nested = re.search(r"\[\s*\[", text)
    wraps = range(nested.start(), text.rfind("]")) if nested else range(0)
    number, counted, pending = 1, 0, []
    for match in re.finditer(r"(?:[^\s,;\"]|\"(?=[0-9]))[^\n]*", text):
        number += text.count("\n", counted, match.start())
        counted = match.start()
        if len(match[0]) > _LONGEST_LINE:
            raise FormatError(number, "this line is too long for a code of up to 1024 bits")
        pending.append(match[0])
        if match.end() not in wraps or "]" in match[0]:
            yield number, " ".join(pending)
            pending = []


def _is_title(line: str) -> bool:
    """A first row with a slip in it is mostly bits still, and must not be dropped as a title."""
    words = _words(line)
    if len(words) > MOST_ROWS or all(_whole_number(word) for word in set(words)):
        return False
    is_label = re.compile(r"[A-Za-z_]+[0-9]+").fullmatch
    others = "".join(word for word in words if not is_label(word) and word.lower() not in _TRUTH)
    entries = sum(word.lower() in _TRUTH for word in words) + sum(map(others.count, "01"))
    return 2 * entries <= len(re.sub(r"[-+.e]", "", others)) and not all(
        _NUMBER.fullmatch(word) for word in words
    )


def _numbers(words: list[str], line: int) -> list[str]:
    if len(words) > MOST_ROWS:
        raise FormatError(line, "this row is too long for a code of up to 1024 bits")
    values = {word: _whole_number(word) for word in dict.fromkeys(words)}
    for word, value in values.items():
        if not value:
            raise FormatError(line, f"{word[:20]!r} is not a whole number from 0 up")
    return list(map(values.__getitem__, words))


def read_rows(text: str) -> Iterator[Row]:
    """Leaves out comments, empty rows, and title lines before the first number."""
    rows, lines = 0, list(_lines(text))
    for count, (number, line) in enumerate(lines):
        if not rows and count < _MOST_TITLE_LINES and _is_title(line):
            continue
        if not rows and _words(line):
            # Counting lines refuses a huge file far sooner than reading them does.
            filled = [at for at, later in lines[count:] if re.search("[0-9]", later)]
            if len(filled) > MOST_ROWS:
                raise FormatError(filled[MOST_ROWS], _TOO_MANY_ROWS)
        for part in _split_rows(line):
            if words := _words(part):
                rows += 1
                yield Row(number, _numbers(words, number))
            if rows > MOST_ROWS:
                raise FormatError(number, _TOO_MANY_ROWS)
