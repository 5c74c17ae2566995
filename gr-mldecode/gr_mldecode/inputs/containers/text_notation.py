# SPDX-License-Identifier: GPL-3.0-or-later
"""How a text writes its numbers: its header, its commas, and which columns count."""

import csv
import re
from collections import Counter
from contextlib import suppress

import numpy as np

from ...formats import Items
from ..contents import choose, warn

# A spreadsheet's error is no comment: its value would vanish unnoticed.
COMMENT = re.compile(r"(?:#(?!N/A|NAME\?|[A-Z/0]{3,6}!|#{3,20}\s*$)|%|//|```)[^\n]*", re.MULTILINE)
_SEPARATORS = str.maketrans(dict.fromkeys(";|[](){}\"'", " "))
_LABEL = re.compile(
    r"[^\S\n]*\{?\"?[A-Za-z_][\w .]{0,60}\"?[^\S\n]*(?:[=:][^\S\n]*(?:[\w.]+\()?|\((?=\[)|[,;\t])"
)
_CLOSING = re.compile(r"(?<=\]),\s*dtype\s*=[^\n]*")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?")
_QUOTED_DECIMAL_COMMA = re.compile(r'"([-+]?\d*),(\d+(?:[eE][-+]?\d+)?)"')
_EMPTY_CELL = re.compile(r'([,;])(?<=[\d."].)(?: *\1)+ *"?[-+\d.]')
_SLIP = re.compile(r"[-+]?(?=.*\d)(?:[\d.,]*[^\d\s][\d.,]+|[\d.,]+[^\d\s])|#[A-Z/0?!]+")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) *([-+]) +(?=[\d.]+(?:[eE][-+]?\d+)?[ij])")
_MISSING = re.compile(r"n/?a|null|none|[-?]", re.IGNORECASE)
_EMPTY_LINE = re.compile(r'^ *"" *$', re.MULTILINE)
_BRACKETED = re.compile(r"\(\d+\.?\d*\)")
_SCALAR = re.compile(r"np\.[a-z]+\d+\(([^()]*)\)")
_TRUTH = {"true": 1, "false": 0}
_PAIR_NAMES = re.compile(r"(.*?)(?:i (\1)q|re (\1)im|real (\1)imag(?:inary)?|in.?phase quadrature)")


def _number(word: str) -> float | complex | None:
    with suppress(ValueError):
        return float(word)
    if re.search(r"\d[ij]$", word):
        with suppress(ValueError):
            return complex(word[:-1].replace("+-", "-") + "j")
    return _TRUTH.get(word.lower())


def _loose_words(line: str) -> list[str]:
    line = _SPACED_COMPLEX.sub(r"\1", _SCALAR.sub(r"\1", line))
    return line.translate(_SEPARATORS).replace(",", " ").split()


def are_numbers(cell: str) -> bool:
    words = _loose_words(cell)
    return bool(words) and all(_number(word) is not None for word in words)


def _is_data(line: str) -> bool:
    """A first line with a slip in it is data still, and must not be dropped as a title."""
    words = _loose_words(line[:400])
    numbers = sum(_number(word) is not None for word in words)
    if words and (numbers == len(words) or numbers >= max(8, 0.8 * len(words))):
        return True
    return (bool(words) or line.strip() == '""') and all(
        _number(word) is not None or _SLIP.fullmatch(word) or _MISSING.fullmatch(word)
        for word in words
    )


def _label_before_numbers(line: str) -> int:
    """Its length. "soft = [1, -1" begins the numbers, and "rate = 9600" does not."""
    label = _LABEL.match(line)
    if not label or any(map(_is_data, _loose_words(label[0]))):
        return 0
    row = line[label.end() : label.end() + 400]
    return label.end() if _is_data(row) and ("[" in row or len(_loose_words(row)) >= 8) else 0


def split_header(text: str) -> tuple[str, str]:
    """Titles, comments and the columns' names; and all from the first number on."""
    for match in re.finditer(r"[^\n]+", text):
        line = COMMENT.sub("", match[0])
        start = match.start() + (label := _label_before_numbers(line))
        if label or _is_data(line):
            return text[:start], text[start:]
    return text, ""


def _doubt_the_start(header: str, opening: str) -> None:
    """A first value that is lost shifts all the others."""
    lines = header.split("\n")
    above = COMMENT.sub("", lines[-2]) if len(lines) > 1 else ""
    words = _loose_words(above)
    # A title with a number is seldom under another, unless it is a setting.
    is_titled = any(COMMENT.sub("", line).strip() for line in lines[:-2])
    has_number = any(_number(word) is not None and (is_titled or "." in word) for word in words)
    if has_number and not re.search("[=:]", above):
        warn(f"line {len(lines) - 1} is skipped as a title, though it has a number: {above[:30]!r}")
    elif re.match(r" *[,;]", opening) and "\n" not in opening.strip() and not lines[-1]:
        warn("the row begins with an empty cell, which is skipped; write 0 for an erasure")


def _has_decimal_commas(text: str) -> bool:
    """Without a point anywhere, "1,5" is one number unless it can be two, and they are likelier."""
    words = [word.rstrip(",") for word in text.translate(_SEPARATORS).split()]
    with_comma = [word for word in words if "," in word]
    if "." in text or not all(map(_DECIMAL_COMMA.fullmatch, with_comma)):
        return False
    if len(with_comma) < len(words) or re.search(r"[-eE;\t]|,0\d|\d +\d", text):
        return True
    firsts, seconds = np.array([word.split(",") for word in words], object).T.tolist() or ([], [])
    is_numbered = len(words) > 2 and _rises(np.array([float(each or 0) for each in firsts]))
    return not is_numbered and max(map(len, seconds), default=0) > 3


def _rises(column: Items) -> bool:
    return bool((np.diff(column.real) > 0).all())


def _column_names(header: str, count: int) -> list[str] | None:
    lines = [line for line in header.split("\n") if line.strip(' \t,;"[')]
    line = lines[-1].strip() if lines else ""
    is_comment = bool(COMMENT.match(line))
    line = line.lstrip("#%/ ")
    for separator in ",;\t| ":
        names = next(csv.reader([line[:10000]], delimiter=separator, skipinitialspace=True))
        names = [name.strip() for name in names if name.strip()]
        if len(names) == count and not (is_comment and separator == " "):
            return names
    return None


class Notation:
    """Learnt from the opening, where only the last line may be cut short."""

    def __init__(self, header: str, opening: str, is_all: bool, select: str | None) -> None:
        if not is_all:
            opening = opening[: opening.rfind("\n") + 1] or re.sub(r"[^\s,;]{1,40}$", "", opening)
        _doubt_the_start(header, opening)
        self._is_from_octave = "# name:" in header
        self._is_complex = False
        bare = _QUOTED_DECIMAL_COMMA.sub(r"\1.\2", COMMENT.sub("", opening))
        self.is_bit_string = bool(re.search("[01]{3}", bare)) and not "".join(
            _loose_words(bare)
        ).strip("01")
        self.decimal_comma = not self.is_bit_string and _has_decimal_commas(bare)
        self.is_selected = False
        self.columns = 0
        """Of a table. With 0, the numbers just follow each other."""
        self._kept: list[int] = []  # the columns to read, unless it is all in their order
        self._skips_a_row = False
        self._short_line: int | None = None
        if not self.is_bit_string:
            self._find_table(header, opening, select)

    def _find_table(self, header: str, opening: str, select: str | None) -> None:
        line = header.count("\n") + 1
        self._is_complex = bool(re.search(r"\d[ij]", COMMENT.sub("", opening)))
        plain = self._plain(opening, line)
        rows = [words for each in plain.split("\n") if (words := each.split())]
        if len(rows) < 3:
            return
        width, count = Counter(map(len, rows[1:])).most_common(1)[0]
        if (width > 2 and count < len(rows) - 2) or ("[" in opening and width != 2):
            return  # wrapped to fit the page
        self.columns = width
        table = np.array(
            [[_number(word) or 0 for word in row] for row in rows if len(row) == width]
        )
        kept = list(range(width))
        for end in (0, -1):
            if len(table) >= 10 and _rises(table[1:, kept[end]]):
                if len(kept) == 1:
                    raise ValueError("the text's numbers keep rising, as an index or a time does")
                del kept[end]
        self._skips_a_row = self._is_numbering(rows, len(kept), line)
        names = _column_names(header, width)
        names = [names[at] for at in kept] if names else _column_names(header, len(kept)) or []
        if _PAIR_NAMES.fullmatch(" ".join(names[::-1]).lower()):
            kept, names = kept[::-1], names[::-1]
        is_one_signal = len({name.rstrip("0123456789") for name in names}) < 2 or (
            _PAIR_NAMES.fullmatch(" ".join(names).lower())
        )
        if names and (select is not None or not is_one_signal):
            kept, self.is_selected = [kept[names.index(choose(names, select, "column"))]], True
        self._kept = [] if kept == list(range(width)) else kept

    @staticmethod
    def _is_numbering(rows: list[list[str]], count: int, line: int) -> bool:
        """pandas names columns 0, 1, 2 and so on."""
        if rows[0] != [str(number) for number in range(count)]:
            return False
        if count > 2 or len(rows[0]) < len(rows[1]):
            return True
        if len(rows) < 16 or not all("." in word for row in rows[1:] for word in row):
            return False
        warn(f"line {line} is taken for a header, as pandas writes it; as a value, write 0.0")
        return True

    def _plain(self, text: str, line: int) -> str:
        """Numbers with decimal points, between spaces, on the lines where they were."""
        if self._is_from_octave and "# name:" in text:
            raise ValueError("the Octave text holds several variables; save one, or save with -v7")
        if any(mark in text for mark in "#%/`"):
            text = COMMENT.sub("", text)
        if '"' in text:
            text = _QUOTED_DECIMAL_COMMA.sub(r"\1.\2", text)
        if "dtype" in text:
            text = _CLOSING.sub("", text)
        if self._is_complex:
            text = _SPACED_COMPLEX.sub(r"\1", text)
        if self.decimal_comma and "," in text:
            text = re.sub(r",(?=\d)", ".", text)
        if "np." in text:
            text = _SCALAR.sub(r"\1", text)
        # In a table, a missing cell shows in its row's length.
        empty = None if self.columns else _EMPTY_CELL.search(text)
        if not empty and '""' in text:
            empty = _EMPTY_LINE.search(text)
        if empty:
            line += text.count("\n", 0, empty.start())
            raise ValueError(f"line {line} of the text has an empty cell; write 0 for an erasure")
        if bracketed := _BRACKETED.search(text):
            line += text.count("\n", 0, bracketed.start())
            raise ValueError(
                f"line {line} of the text has {bracketed[0][:20]}; write a negative number with -"
            )
        return text.translate(_SEPARATORS).replace(",", " ")

    def _check_rows(self, plain: str, line: int) -> None:
        """Only words in rows may end with a short one."""
        widths = list(map(len, map(str.split, plain.split("\n"))))
        if self._short_line is None and set(widths) <= {0, self.columns}:
            return
        may_be_short = self.columns > 2 and not self._kept
        for at, width in enumerate(widths, line):
            if width and (self._short_line or width != self.columns):
                if self._short_line or width > self.columns or not may_be_short:
                    raise ValueError(
                        f"line {self._short_line or at} of the text does not have "
                        f"{self.columns} number(s), as the others do"
                    )
                self._short_line = at

    def _numbers(self, plain: str, line: int) -> Items:
        words = plain.split()
        dtype = complex if self._is_complex else float
        with suppress(ValueError):
            return np.fromiter(map(dtype, words), dtype, len(words))
        numbers = list(map(_number, words))
        for word, number in zip(words, numbers, strict=True):
            if number is None or (isinstance(number, complex) and not self._is_complex):
                line += next(at for at, row in enumerate(plain.split("\n")) if word in row.split())
                raise ValueError(f"line {line} of the text has {word[:20]!r}, which is no number")
        return np.array(numbers, dtype)

    def values(self, text: str, line: int) -> Items:
        """Of whole lines, or of whole numbers in a long row. `line` is the first one's."""
        plain = self._plain(text, line)
        if self.is_bit_string:
            if wrong := re.search(r"[^01\s]", plain):
                line += plain.count("\n", 0, wrong.start())
                raise ValueError(f"line {line} of the text has {wrong[0]!r} in its string of bits")
            digits = np.frombuffer("".join(plain.split()).encode(), np.uint8)
            return np.asarray(digits == ord("1"))
        if self._skips_a_row:
            plain, self._skips_a_row = plain[plain.index("\n") :], False
        numbers = self._numbers(plain, line)
        if self.columns:
            self._check_rows(plain, line)
        if self._kept:
            numbers = numbers.reshape(-1, self.columns)[:, self._kept]
        are_pairs = (len(self._kept) or self.columns) == 2 and not self._is_complex
        return numbers.reshape(-1, 2) if are_pairs else numbers.ravel()
