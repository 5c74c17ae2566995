# SPDX-License-Identifier: GPL-3.0-or-later
"""The named links, as far as they differ from `link("ccsds")`."""

import difflib
from typing import Any, NamedTuple


class Preset(NamedTuple):
    settings: dict[str, Any]
    source: str


_FOUR_WORDS = {"frame_size": 892, "interleave": 4, "code": "ccsds-uninverted"}
_METEOR = {**_FOUR_WORDS, "basis": "conventional"}
_METEOR_OQPSK = {**_METEOR, "modulation": "oqpsk", "differential": True}

_BARE = {"code": None, "reed_solomon": None, "randomizer": False, "crc": None}
# A demodulator needs about so many bits to settle.
_BURST = {"preamble": 256}
_AX25 = {
    **_BARE,
    **_BURST,
    "framing": "hdlc",
    "marker": None,
    "crc": "crc-16-x25",
    "differential": "nrzi",
}
# gr-satellites 4.4 seeks no further marker until the longest packet would have ended.
_GOMSPACE = {**_BURST, "code": None, "basis": "conventional", "marker": 0x930B51DE, "spacing": 2112}
_AO40 = {"basis": "conventional", "marker_mode": "interleaved", "marker": 0xFE1DE592044C5D6C19A9}

PRESETS = {
    "ccsds": Preset({}, "CCSDS 131.0-B"),
    "meteor-lrpt": Preset({**_METEOR, "modulation": "qpsk"}, "Meteor-M N2, as in SatDump"),
    "meteor-lrpt-oqpsk": Preset(_METEOR_OQPSK, "Meteor-M N2-2 and later, as in SatDump"),
    "meteor-lrpt-80k": Preset(
        {
            **_METEOR_OQPSK,
            "interleaver": "convolutional-36x2048",
            "interleaver_marker": 0x27,
            "interleaver_period": 72,
        },
        "the same at 80 kBd, as in SatDump",
    ),
    "metop-ahrpt": Preset(
        {**_FOUR_WORDS, "code": "ccsds-3/4", "code_order": (0, 1, 3, 2), "modulation": "qpsk"},
        "MetOp, as in SatDump",
    ),
    "goes-lrit": Preset(_FOUR_WORDS, "GOES-13 to 15, as in goestools"),
    "goes-hrit": Preset({**_FOUR_WORDS, "differential": True}, "GOES-R, as in goestools"),
    "by70-1": Preset(
        {"frame_size": 114, "basis": "conventional", "differential": True}, "as in gr-satellites"
    ),
    "ks-1q": Preset({}, "as in gr-satellites"),
    "trisat": Preset({"code": "nasa-dsn"}, "as in gr-satellites"),
    "ax25": Preset(_AX25, "AX.25 2.2"),
    "ax25-g3ruh": Preset(
        {**_AX25, "scrambler": "g3ruh"}, "Miller, '9600 Baud Packet Radio Modem Design'"
    ),
    "fx25": Preset(
        {
            **_AX25,
            "header": "fx25",
            "reed_solomon": 239,
            "basis": "conventional",
            "rs_field": 0x11D,
            "bit_order": "lsb",
        },
        "as in Dire Wolf",
    ),
    "ax100-asm": Preset({**_GOMSPACE, "header": "golay"}, "GOMspace AX100, mode 5"),
    "ax100-rs": Preset(
        {
            **_GOMSPACE,
            "header": "length",
            "length_offset": 1,
            "randomizer": False,
            "scrambler": "g3ruh",
        },
        "GOMspace AX100, as in gr-satellites",
    ),
    "u482c": Preset(
        {**_GOMSPACE, "marker": 0xC3AA6655, "header": "u482c", "tail_bits": 8, "frame_size": 255},
        "GOMspace U482C, as in gr-satellites",
    ),
    "usp": Preset(
        {**_BURST, "marker": 0x5072F64B2D90B1F5, "header": "usp", "tail_bits": 0, "spacing": 4240},
        "SPUTNIX, 'Unified SPUTNIX Protocol' 1.04",
    ),
    "ao40": Preset(
        {
            **_AO40,
            **_BURST,
            "frame_size": 256,
            "interleave": 2,
            "marker_bits": 65,
            "interleaver": "block-80x65",
        },
        "Karn, 'Proposed Coded AO-40 Telemetry Format'",
    ),
    "ao40-short": Preset(
        {**_AO40, **_BURST, "frame_size": 128, "interleaver": "block-51x52"},
        "SMOG-P and ATL-1, as in gr-satellites",
    ),
    "geoscan": Preset(
        {
            **_BARE,
            **_BURST,
            "marker": 0x930B51DE,
            "marker_mode": "uncoded",
            "frame_size": 66,
            "randomizer": "pn9",
            "crc": "crc-16-cms",
            "keep_crc": False,
        },
        "as in gr-satellites",
    ),
    "custom": Preset({**_BARE, **_BURST, "marker_mode": "uncoded"}, "a bare packet, to add to"),
}


# The modulation and the baud rate with which each preset is most often sent.
_USUAL_SIGNALS = {
    ("afsk", 1200): ("ax25", "fx25"),
    ("fsk", 9600): ("ax25-g3ruh", "ax100-asm", "ax100-rs", "usp", "geoscan"),
    ("afsk", 4800): ("u482c",),
    ("dbpsk", 1200): ("ao40",),
    ("fsk", 5000): ("ao40-short",),
    ("bpsk", 9600): ("by70-1",),
    ("fsk", 20_000): ("ks-1q",),
    ("fsk", 9766): ("trisat",),
    ("qpsk", 72_000): ("meteor-lrpt",),
    ("oqpsk", 72_000): ("meteor-lrpt-oqpsk",),
    ("oqpsk", 80_000): ("meteor-lrpt-80k",),
    ("qpsk", 2_333_333): ("metop-ahrpt",),
    ("bpsk", 293_883): ("goes-lrit",),
    ("bpsk", 927_000): ("goes-hrit",),
}


def usual_signal(name: str | None) -> tuple[str, float] | None:
    return next((signal for signal, names in _USUAL_SIGNALS.items() if name in names), None)


def link_names() -> list[str]:
    return list(PRESETS)


def preset_name(name: str) -> str:
    """Case, spaces and hyphens do not matter."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text.lower()))

    for known in PRESETS:
        if letters(known) == letters(name):
            return known
    close = difflib.get_close_matches(name[:60].lower(), PRESETS, n=1)
    guess = f" (did you mean {close[0]!r}?)" if close else ""
    raise ValueError(f"unknown link {name[:60]!r}{guess}; the presets are {', '.join(PRESETS)}")
