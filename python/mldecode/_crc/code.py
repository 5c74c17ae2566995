# SPDX-License-Identifier: GPL-3.0-or-later
"""`crc_code`: a CRC, and how a frame carries it."""

import functools
import math
import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._inputs import Bits, as_bits, as_integer, as_text
from .._native import crc as native
from .scramblers import scrambler_bits

LONGEST_LIST = 65536
_NUMBERS = ("width", "poly", "init", "xorout")
_FLAGS = ("refin", "refout")
_PARAMETERS = (*_NUMBERS, *_FLAGS, "padding")
_FRAMING = ("bit_order", "byte_order", "scrambler")
# A simulation's state file knows its CRC by `str`, so that never shows any other name.
_SHOWN_NAMES = (
    *("crc-8-lte", "crc-16-ccitt", "crc-16-x25", "crc-16-lte", "crc-16-m17"),
    *("crc-24-lte-a", "crc-24-lte-b", "crc-32", "crc-32c", "crc-40-gsm", "crc-14-ft8"),
)


def _value_of(key: str, text: str) -> Any:
    if key in _FRAMING:
        return text
    if key in _FLAGS:
        return {"true": True, "false": False, "1": True, "0": False}.get(text.lower(), text)
    if key not in (*_PARAMETERS, "check", "residue"):
        raise ValueError(
            f"a CRC has no parameter {key!r}; it has {', '.join(_PARAMETERS + _FRAMING)}"
        )
    try:
        return int(text, 0)
    except ValueError:
        raise ValueError(f"the CRC's {key} must be a number such as 0x1021, not {text!r}") from None


def _read(text: str) -> dict[str, Any]:
    """A name, key=value pairs, or both. A line of a CRC catalogue is such pairs."""
    fields: dict[str, Any] = {}
    words = re.split(r"[\s,]+", re.sub(r"\s*=\s*", "=", as_text(text, "crc")).strip())
    if name := " ".join(word for word in words if "=" not in word).strip():
        fields.update(zip(_PARAMETERS, native.crc_named(name), strict=True))
    for key, _, value in (word.partition("=") for word in words if "=" in word):
        if key not in ("name", "alias"):
            fields[key] = _value_of(key, value)
    return fields


def _choice(value: Any, name: str, first: str, second: str) -> bool:
    if value not in (first, second):
        raise ValueError(f"{name} must be {first!r} or {second!r}, not {value!r}")
    return bool(value == second)


def _flag(value: Any, name: str) -> bool:
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _rows(bits: Bits) -> Bits:
    return bits.reshape(math.prod(bits.shape[:-1]), bits.shape[-1])


class crc_code:
    """A CRC in a frame's last bits: `crc_code("crc-32")`, or `crc_code(width=16, poly=0x8005)`.

    The parameters are those of CRC catalogues; `init` and `xorout` are 0 by default, `refin` is
    False, and `refout` follows it. `bit_order` is "msb" or "lsb": which bit of each byte is sent
    first. `byte_order` is the CRC's own, "big" or "little"; by default "little" if it is reflected.
    `scrambler` is added to the frame after the CRC: "ccsds", "pn9", bytes or bits, which repeat.
    `padding` counts zero bits, not sent, that the CRC covers after the message.

    All of it can be text too, as in "crc-32c,byte_order=big,scrambler=ccsds".

    However it is spelled, "crc-16-ccitt" is the catalogue's CRC-16/IBM-3740 or CCITT-FALSE. What
    the catalogue calls CRC-16/CCITT is "crc-16-kermit".
    """

    def __init__(
        self,
        name: str | None = None,
        *,
        width: int | None = None,
        poly: int | None = None,
        init: int | None = None,
        xorout: int | None = None,
        refin: bool | None = None,
        refout: bool | None = None,
        bit_order: str | None = None,
        byte_order: str | None = None,
        scrambler: str | bytes | ArrayLike | None = None,
        padding: int | None = None,
    ) -> None:
        values = (width, poly, init, xorout, refin, refout, padding)
        framing = (bit_order, byte_order, scrambler)
        given = zip(_PARAMETERS + _FRAMING, values + framing, strict=True)
        fields = {} if name is None else _read(name)
        fields.update((key, value) for key, value in given if value is not None)
        if not {"width", "poly"} <= fields.keys():
            raise ValueError("a CRC needs a width and a poly, or a name such as 'crc-16-ccitt'")

        self._width = as_integer(fields["width"], "the CRC's width", 1, 64)
        # Standards write the highest term, and catalogues leave it out.
        poly = as_integer(fields["poly"], "the CRC's poly", 1, 2 ** (self._width + 1) - 1)
        most = 2**self._width - 1
        refin = _flag(fields.get("refin", False), "refin")
        self._parameters = (
            self._width,
            poly & most,
            as_integer(fields.get("init", 0), "the CRC's init", 0, most),
            as_integer(fields.get("xorout", 0), "the CRC's xorout", 0, most),
            refin,
            _flag(fields.get("refout", refin), "refout"),
            as_integer(fields.get("padding", 0), "the CRC's padding", 0, 64),
        )
        self._frame_with(fields)
        if (check := fields.get("check")) not in (None, found := self.of(b"123456789")):
            raise ValueError(f"these parameters give the check value {found:#x}, not {check:#x}")

    def _frame_with(self, fields: dict[str, Any]) -> None:
        framing = {key: fields[key] for key in _FRAMING if key in fields}
        self._lsb_first = _choice(framing.get("bit_order", "msb"), "bit_order", "msb", "lsb")
        order, scrambler = framing.get("byte_order"), framing.get("scrambler")
        little = None if order is None else _choice(order, "byte_order", "big", "little")
        bits = [] if scrambler is None else scrambler_bits(scrambler, self._lsb_first).tolist()
        if bits and not isinstance(scrambler, str):
            framing["scrambler"] = "0b" + "".join(map(str, bits))
        self._framing = framing
        is_little = self._parameters[_PARAMETERS.index("refout")] if little is None else little
        self._definition = (self._parameters, self._lsb_first, is_little, bytes(bits))
        self._native = native.Crc(
            native.CrcParameters(*self._parameters),
            native.CrcFraming(self._lsb_first, little, bits),
        )

    @property
    def width(self) -> int:
        """The CRC's length in bits."""
        return self._width

    @property
    def bit_order(self) -> str:
        """Which bit of each byte is sent first: "msb" or "lsb"."""
        return "lsb" if self._lsb_first else "msb"

    @property
    def list_size(self) -> int:
        """The default list: the longest, up to 1,024, that noise passes under once in 1,000."""
        return self._native.safe_list_size()

    def of(self, data: bytes) -> int:
        """The CRC of these bytes, as a catalogue gives it."""
        return self._native.of_bytes(np.frombuffer(data, np.uint8))

    def append(self, bits: ArrayLike) -> Bits:
        """The frame for these bits, or one for each row. It is not scrambled."""
        payload = as_bits(bits)
        frames = np.concatenate(
            [payload, np.zeros((*payload.shape[:-1], self.width), np.uint8)], -1
        )
        return self._native.sealed(_rows(frames)).reshape(frames.shape)

    def passes(self, bits: ArrayLike) -> NDArray[np.bool_]:
        """Whether a frame that is not scrambled ends in its CRC, or which rows do."""
        frames = as_bits(bits)
        return self._native.passes(_rows(frames)).reshape(frames.shape[:-1])[()]

    def scramble(self, bits: ArrayLike) -> Bits:
        """The frame, or each row, with the scrambler added. That also descrambles."""
        frames = as_bits(bits)
        return self._native.scrambled(_rows(frames)).reshape(frames.shape)

    def __str__(self) -> str:
        names = [name for name in _SHOWN_NAMES if native.crc_named(name) == self._parameters]
        width, poly, init, xorout, refin, refout, padding = self._parameters
        parts = names[:1] or [
            f"width={width},poly={poly:#x},init={init:#x},xorout={xorout:#x}",
            f"refin={refin},refout={refout}".lower() + (f",padding={padding}" if padding else ""),
        ]
        return ",".join(parts + [f"{key}={value}" for key, value in self._framing.items()])

    def __repr__(self) -> str:
        return f"crc_code({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, crc_code) and self._definition == other._definition

    def __hash__(self) -> int:
        return hash(self._definition)

    def __reduce__(self) -> tuple[Any, ...]:
        return crc_code, (str(self),)


_from_text = functools.lru_cache(maxsize=16)(crc_code)


def as_crc(crc: crc_code | str) -> crc_code:
    if isinstance(crc, str):
        return _from_text(crc)
    if not isinstance(crc, crc_code):
        raise TypeError(f"crc must be a crc_code or a name such as 'crc-16-ccitt', not {crc!r}")
    return crc


def as_list_size(size: int | None, crc: object) -> int | None:
    if size is None:
        return None
    if crc is None:
        raise ValueError("list_size needs a crc to choose by; decode_list gives the list itself")
    return as_integer(size, "list_size", 1, LONGEST_LIST)
