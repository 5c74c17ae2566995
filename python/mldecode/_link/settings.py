# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads each setting of a link, from a Python value or from text."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from .._conv.code import conv_code
from .._crc.code import as_crc, crc_code
from .._inputs import as_integer, as_list, as_text

_LARGEST = 2**31 - 1
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None}
G3RUH = "x^17+x^12+1"


def _typed(value: Any) -> Any:
    """Text that spells a number, a truth value or none becomes that."""
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    for read in (_WORDS.__getitem__, partial(int, base=0), float):
        try:
            return read(text)
        except (KeyError, ValueError):
            pass
    return value


def _is_none(value: Any) -> bool:
    return _typed(value) is None or _typed(value) is False


def _flag(value: Any, name: str) -> bool:
    if _typed(value) not in (True, False):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(_typed(value))


def _number(least: int, most: int = _LARGEST) -> Callable[[Any, str], int]:
    return lambda value, name: as_integer(_typed(value), name, least, most)


def _word(value: Any, name: str) -> str:
    return as_text(value, name).strip().lower()


def _one_of(*choices: str) -> Callable[[Any, str], str]:
    def read(value: Any, name: str) -> str:
        if _word(value, name) not in choices:
            known = ", ".join(map(repr, choices))
            raise ValueError(f"unknown {name} {value!r:.60}; choose from {known}")
        return _word(value, name)

    return read


def _optional(read: Callable[[Any, str], Any]) -> Callable[[Any, str], Any]:
    return lambda value, name: None if _typed(value) is None else read(value, name)


def _numbers(value: Any, name: str, example: str) -> list[Any]:
    if isinstance(value, str):
        return [_typed(part) for part in re.findall(r"[^\s,()\[\]]+", value)]
    return as_list(value, name, example)


def _code(value: Any, name: str) -> conv_code | None:
    if _is_none(value):
        return None
    if not isinstance(value, (str, conv_code)):
        raise ValueError(f"code must be a conv_code, the name of one, or None, not {value!r}")
    if isinstance(value, str) and "," in value:
        numbers, _, puncture = value.partition("/")
        k, *polys = [as_integer(n, name, -(2**32)) for n in _numbers(numbers, name, "")] or [0]
        return conv_code(k, polys, puncture.strip() or None)
    return conv_code(value) if isinstance(value, str) else value


def _bytes(value: Any, name: str) -> bytes:
    if isinstance(value, (bytes, bytearray)):
        return bytes(value)
    if value is None or (isinstance(value, str) and value.strip().lower() == "none"):
        return b""
    if isinstance(value, str):
        try:
            return bytes.fromhex(value.strip().lower().removeprefix("0x"))
        except ValueError:
            raise ValueError(
                f"{name} must be whole bytes in hexadecimal, such as '1acffc1d', not {value!r:.70}"
            ) from None
    number = as_integer(value, name, 1, 2**1024)
    return number.to_bytes((number.bit_length() + 7) // 8, "big")


def exponents_of(polynomial: str, name: str = "a polynomial") -> list[int]:
    """Those above 0, the highest first."""
    terms = re.sub(r"\s", "", polynomial.lower()).replace("**", "^").split("+")
    powers = [re.fullmatch(r"x(?:\^([0-9]{1,2}))?", term) for term in terms if term != "1"]
    exponents = {int(power[1] or 1) for power in powers if power} - {0}
    if terms.count("1") != 1 or not 0 < len(exponents) == len(powers):
        raise ValueError(f"{name} is {polynomial!r:.60}, which is no polynomial such as {G3RUH!r}")
    return sorted(exponents, reverse=True)


def _polynomial(text: str, name: str) -> str:
    return "".join(f"x^{exponent}+" for exponent in exponents_of(text, name)) + "1"


def _randomizer(value: Any, name: str) -> bool | int | str | bytes:
    if isinstance(value, (bytes, bytearray)) or str(value).lower().startswith("0x"):
        return _bytes(value, name) or False
    typed = _typed(value)
    if isinstance(typed, str):
        if "+" in typed:
            return _polynomial(typed, name)
        typed = {"ccsds": True}.get(_word(typed, name), _word(typed, name))
    for known, meaning in {None: False, 0: False, 1: True, 255: True, 131071: 131071}.items():
        if isinstance(typed == known, bool) and typed == known:
            return meaning
    if isinstance(typed, str) and typed == "pn9":
        return typed
    raise ValueError(
        f"randomizer must be True or False, 131071, 'pn9', a polynomial such as 'x^9+x^5+1', or "
        f"the sequence's bytes, not {value!r:.60}"
    )


def _scrambler(value: Any, name: str) -> str | None:
    if _is_none(value):
        return None
    text = _word(value, name)
    return (
        "g3ruh" if text == "g3ruh" or _polynomial(text, name) == G3RUH else _polynomial(text, name)
    )


def _differential(value: Any, name: str) -> bool | str:
    spelled = value.strip().lower().replace("-", "") if isinstance(value, str) else ""
    if spelled in ("nrzi", "nrzs"):
        return "nrzi"
    if spelled == "nrzm" or _typed(value) in (True, False, None):
        return spelled == "nrzm" or bool(_typed(value))
    raise ValueError(f"differential must be True or False, or 'nrzi', not {value!r}")


def _reed_solomon(value: Any, name: str) -> int | None:
    if _is_none(value):
        return None
    if _typed(value) is True:
        return 223
    found = re.fullmatch(r"[(\[]?(?:255[, ]+)?([0-9]{3})(?:\.0)?[)\]]?", str(value).strip())
    if found and 191 <= int(found[1]) <= 253 and int(found[1]) % 2:
        return int(found[1])
    raise ValueError(
        f"{name} is {value!r}, but must be 223 for the (255,223) code, 239 for (255,239), "
        "another odd number from 191 to 253, or None"
    )


def _crc(value: Any, _: str) -> crc_code | None:
    return None if _is_none(value) else as_crc(value)


def _interleaver(value: Any, name: str) -> str | None:
    if _is_none(value):
        return None
    pattern = r"(block|convolutional)[\s-]*([0-9]{1,8})\s*x\s*([0-9]{1,8})"
    if not (found := re.fullmatch(pattern, _word(value, name))):
        raise ValueError(
            f"interleaver is {value!r:.60}, but must be like 'block-80x65' (rows by columns) or "
            "'convolutional-36x2048' (branches by delay)"
        )
    return f"{found[1]}-{int(found[2])}x{int(found[3])}"


def _order(value: Any, name: str) -> tuple[int, ...] | None:
    places = _numbers(value, name, "[0, 1, 3, 2]")
    return tuple(as_integer(place, name, 0, _LARGEST) for place in places) or None


HEADERS = ("length", "cc11xx", "golay", "u482c", "usp", "fx25")

# Each setting's reader and its default. None often stands for a value that follows from the rest.
SETTINGS: dict[str, tuple[Callable[[Any, str], Any], Any]] = {
    "frame_size": (_optional(_number(1)), None),
    "interleave": (_number(1, 8), 1),
    "code": (_code, "ccsds"),
    "basis": (_one_of("dual", "conventional"), "dual"),
    "differential": (_differential, False),
    "modulation": (_word, "bpsk"),
    "marker": (_bytes, 0x1ACFFC1D),
    "randomizer": (_randomizer, True),
    "reed_solomon": (_reed_solomon, 223),
    "crc": (_crc, None),
    "framing": (_one_of("marker", "hdlc"), "marker"),
    "marker_bits": (_optional(_number(1)), None),
    "marker_mode": (_optional(_one_of("coded", "uncoded", "interleaved")), None),
    "header": (_optional(_one_of(*HEADERS)), None),
    "length_offset": (_number(-255, 255), 0),
    "keep_crc": (_optional(_flag), None),
    "rs_field": (_optional(_number(0)), None),
    "rs_first_root": (_optional(_number(0)), None),
    "randomizer_start": (_bytes, b""),
    "bit_order": (_one_of("msb", "lsb"), "msb"),
    "tail_bits": (_optional(_number(0)), None),
    "code_order": (_optional(_order), None),
    "scrambler": (_scrambler, None),
    "interleaver": (_interleaver, None),
    "interleaver_marker": (_bytes, b""),
    "interleaver_period": (_optional(_number(0)), None),
    "preamble": (_number(0), 0),
    "spacing": (_number(0), 0),
}


def split_settings(text: str) -> tuple[str, dict[str, str]]:
    """NAME:SETTING=VALUE:SETTING=VALUE"""
    name, *parts = text.split(":")
    settings = {}
    for part in parts:
        key, equals, value = (each.strip() for each in part.partition("="))
        if not equals:
            raise ValueError(f"a link's setting is written NAME=VALUE, not {part!r:.60}")
        settings[key.replace("-", "_")] = value
    return name, settings
