# SPDX-License-Identifier: GPL-3.0-or-later
"""`link`: how a satellite's frames become channel bits."""

import functools
from dataclasses import dataclass
from typing import Any, TypeAlias

from .._conv.code import conv_code
from .._crc.code import crc_code
from .._inputs import as_text
from .._native import link as native
from .description import describe
from .presets import PRESETS, preset_name
from .settings import SETTINGS, split_settings

_LONGEST_HDLC_FRAME = 10_000


def _usual_size(settings: dict[str, Any]) -> int:
    if settings["framing"] == "hdlc":
        return _LONGEST_HDLC_FRAME
    # A length byte can announce 255 bytes beside itself and a CRC.
    uncoded = 264 if settings["header"] else 223
    return int((settings["reed_solomon"] or uncoded) * settings["interleave"])


@dataclass(frozen=True, init=False, repr=False, eq=False)
class link:
    """A link by its name, `link("ax25-g3ruh")`, with any of its settings changed.

    Settings may also follow the name as text: "geoscan:frame_size=74". The preset "custom" has no
    coding at all, and without a name the settings start from "ccsds". The manual's page on links
    describes each of them.
    """

    frame_size: int
    """Data bytes with any CRC and without parity. With a header or HDLC, the most."""
    interleave: int
    """Reed-Solomon words in a frame, 1 to 8."""
    code: conv_code | None
    """The inner convolutional code, if there is one."""
    basis: str
    """Of Reed-Solomon: "dual" or "conventional"."""
    differential: bool | str
    """True for NRZ-M, or "nrzi"."""
    modulation: str
    """"bpsk" for any signal with one bit to a symbol, "qpsk", "oqpsk" or "dqpsk"."""
    marker: bytes
    """The sync word."""
    randomizer: bool | int | str | bytes
    """True for CCSDS's of 255 bits, 131071, "pn9", a polynomial, or the sequence."""
    reed_solomon: int | None
    """223 for the (255,223) code, 239 for (255,239), and so on."""
    crc: crc_code | None
    """The CRC at the frame's end, if there is one."""
    framing: str
    """"marker" or "hdlc"."""
    marker_bits: int | None
    """How many of the marker's bits are sent, if not all."""
    marker_mode: str | None
    """"coded", "uncoded" or "interleaved"."""
    header: str | None
    """"length", "cc11xx", "golay", "u482c", "usp" or "fx25"."""
    length_offset: int
    """What a header's length counts beyond its usual bytes."""
    keep_crc: bool | None
    """Whether the deframer leaves the CRC in the frame."""
    rs_field: int | None
    """The polynomial of the Reed-Solomon field, if it is not CCSDS's."""
    rs_first_root: int | None
    """The first of the Reed-Solomon generator's consecutive roots, if not the field's usual one."""
    randomizer_start: bytes
    """The first bits of a polynomial's sequence, if they are not all ones."""
    bit_order: str
    """"msb" or "lsb": which bit of a byte is sent first."""
    tail_bits: int | None
    """Zeros behind a block that is coded on its own."""
    code_order: tuple[int, ...] | None
    """The order in which a puncturing period's code bits are sent."""
    scrambler: str | None
    """Self-synchronising: "g3ruh" or a polynomial."""
    interleaver: str | None
    """"block-ROWSxCOLUMNS" or "convolutional-BRANCHESxDELAY"."""
    interleaver_marker: bytes
    """The sync word that a convolutional interleaver inserts into the stream."""
    interleaver_period: int | None
    """The number of bits that follow each `interleaver_marker`."""
    preamble: int
    """Idle bits that a framer sends before each frame."""
    spacing: int
    """A framer fills up with idle bits until so many have followed the marker's first."""

    def __init__(self, name: str | None = None, **settings: Any) -> None:
        known = None
        if name is not None:
            name, written = split_settings(as_text(name, "the link's name"))
            for key in written.keys() - SETTINGS.keys():
                raise ValueError(f"a link has no setting {key!r:.60}; it has {', '.join(SETTINGS)}")
            known, settings = preset_name(name), {**written, **settings}
        for key in settings.keys() - SETTINGS.keys():
            raise TypeError(f"a link has no setting {key!r}; it has {', '.join(SETTINGS)}")
        given = {**(PRESETS[known].settings if known else {}), **settings}
        values = {key: read(given.get(key, usual), key) for key, (read, usual) in SETTINGS.items()}
        # A link loses its last check only on request.
        if values["reed_solomon"] is None and "crc" not in given and values["header"] != "u482c":
            values["crc"] = crc_code("crc-16-ccitt")
        values["frame_size"] = values["frame_size"] or _usual_size(values)
        # The fields are frozen from here on.
        vars(self).update(values, _name=None if settings else known, _preset=known)
        vars(self)["_encoder"] = native.Encoder(self._native)  # refuses what cannot be

    @functools.cached_property
    def _native(self) -> native.Link:
        return describe(self)

    @property
    def _encoder(self) -> native.Encoder:
        """Only for CADUs, since it is shared."""
        encoder: native.Encoder = vars(self)["_encoder"]
        return encoder

    @property
    def name(self) -> str | None:
        """That of its preset, if no setting was given."""
        name: str | None = vars(self)["_name"]
        return name

    @property
    def rate(self) -> float:
        """Data bits for each channel bit in a frame of `frame_size`.

        It leaves out idle bits, stuffed bits, the header and a tail.
        """
        parity = (255 - (self.reed_solomon or 255)) * self.interleave
        inner = 1 if self.code is None else self.code.rate
        marker = len(self.marker) if self.marker_bits is None else self.marker_bits / 8
        if self.header or self.marker_mode in ("uncoded", "interleaved"):
            marker *= inner
        period = self.interleaver_period or 1
        payload = period / (period + 8 * len(self.interleaver_marker))
        return inner * self.frame_size / (marker + self.frame_size + parity) * payload

    def _settings(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in SETTINGS}

    def _changes(self) -> dict[str, Any]:
        """The settings that make this link out of "ccsds"."""
        usual = as_link("ccsds")._settings()
        shown = {"frame_size"} | (set() if self.reed_solomon else {"crc"})
        return {k: v for k, v in self._settings().items() if k in shown or v != usual[k]}

    def __repr__(self) -> str:
        # A simulation's state file knows its link by this.
        shown = [
            f"{key}={value.hex() if key == 'marker' else value!r}"
            for key, value in self._changes().items()
        ]
        return f"{type(self).__name__}({repr(self.name) if self.name else ', '.join(shown)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, link) and self._settings() == other._settings()

    def __hash__(self) -> int:
        return hash(tuple(self._settings().values()))

    def __reduce__(self) -> tuple[Any, ...]:
        if self.name:
            return type(self), (self.name,)
        return functools.partial(type(self), **self._changes()), ()


AnyLink: TypeAlias = link | str


def _require_check(checked: link) -> None:
    if checked.header == "u482c" or not (checked.reed_solomon or checked.crc):
        raise ValueError(
            "a link without Reed-Solomon needs a crc to verify frames; for frames that may have no "
            "check, use link and deframe, which mark them"
        )


class ccsds_link(link):
    """A `link` whose frames all have a check: `ccsds_link("meteor-lrpt", differential=True)`."""

    def __init__(self, name: str | None = None, **settings: Any) -> None:
        super().__init__(name, **settings)
        _require_check(self)


_named = functools.lru_cache(maxsize=32)(link)


def as_link(given: AnyLink, needs_check: bool = False) -> link:
    found = _named(given) if isinstance(given, str) else given
    if not isinstance(found, link):
        raise TypeError(f"link must be a link, a ccsds_link or the name of one, not {given!r:.60}")
    if needs_check:
        _require_check(found)
    return found
