# SPDX-License-Identifier: GPL-3.0-or-later
"""The named codes, with their polynomials as fec.cc_encoder takes them."""

import difflib
from typing import NamedTuple


class Preset(NamedTuple):
    k: int
    polys: tuple[int, ...]
    puncture: tuple[str, ...] | str | None
    source: str


_DVB_S = "ETSI EN 300 421"
_CCSDS_PUNCTURED = "CCSDS 131.0-B; neither output inverted"
_M17 = "M17 specification"
_M17_P1 = "1" + "1011" * 15
_UMTS = "3GPP TS 25.212"
_WIFI = "IEEE 802.11a"

PRESETS = {
    "ccsds": Preset(7, (79, -109), None, "CCSDS 131.0-B"),
    "ccsds-uninverted": Preset(7, (79, 109), None, "CCSDS, neither output inverted"),
    "nasa-dsn": Preset(7, (-109, 79), None, "CCSDS with the outputs swapped"),
    "nasa-dsn-uninverted": Preset(7, (109, 79), None, "NASA-DSN, neither output inverted"),
    "dvb-s-1/2": Preset(7, (79, 109), None, _DVB_S),
    "dvb-s-2/3": Preset(7, (79, 109), ("10", "11"), _DVB_S),
    "dvb-s-3/4": Preset(7, (79, 109), ("101", "110"), _DVB_S),
    "dvb-s-5/6": Preset(7, (79, 109), ("10101", "11010"), _DVB_S),
    "dvb-s-7/8": Preset(7, (79, 109), ("1000101", "1111010"), _DVB_S),
    "ccsds-2/3": Preset(7, (79, 109), ("10", "11"), _CCSDS_PUNCTURED),
    "ccsds-3/4": Preset(7, (79, 109), ("101", "110"), _CCSDS_PUNCTURED),
    "ccsds-5/6": Preset(7, (79, 109), ("10101", "11010"), _CCSDS_PUNCTURED),
    "ccsds-7/8": Preset(7, (79, 109), ("1000101", "1111010"), _CCSDS_PUNCTURED),
    "802.11a-1/2": Preset(7, (109, 79), None, _WIFI),
    "802.11a-2/3": Preset(7, (109, 79), ("11", "10"), _WIFI),
    "802.11a-3/4": Preset(7, (109, 79), ("110", "101"), _WIFI),
    "is-136": Preset(6, (0x2B, 0x3D), None, "TIA/EIA-136"),
    "nasa": Preset(7, (0x6D, 0x4F), None, "the NASA code, in libfec's order"),
    "is-95": Preset(9, (0x1AF, 0x11D), None, "IS-95 forward link"),
    "lte": Preset(7, (109, 79, 87), None, "3GPP TS 36.212; sent tail-biting"),
    "gsm": Preset(5, (25, 27), None, "3GPP TS 45.003, G0 and G1"),
    "cassini": Preset(
        15, (0o42631, 0o47245, 0o56507, 0o73363, 0o77267, 0o64537), None, "as in libfec"
    ),
    "wspr": Preset(32, (0xF2D05351, 0xE4613C47), None, "Layland and Lushbaugh; sent terminated"),
    "galileo": Preset(7, (79, -109), None, "Galileo OS SIS ICD; sent terminated"),
    "dab": Preset(7, (109, 79, 83, 109), None, "ETSI EN 300 401, the mother code"),
    "umts-1/2": Preset(9, (0x11D, 0x1AF), None, f"{_UMTS}; sent terminated"),
    "umts-1/3": Preset(9, (0x1ED, 0x19B, 0x127), None, f"{_UMTS}; sent terminated"),
    "m17": Preset(5, (25, 23), None, f"{_M17}; sent terminated"),
    "m17-p1": Preset(5, (25, 23), _M17_P1, f"{_M17}, link setup frames"),
    "m17-p2": Preset(5, (25, 23), "111111111110", f"{_M17}, stream frames"),
    "m17-p3": Preset(5, (25, 23), "11111110", f"{_M17}, packet frames"),
    "nrsc-5": Preset(7, (109, 79, 87), None, "NRSC-5 FM, the mother code; sent tail-biting"),
    "nrsc-5-2/5": Preset(7, (109, 79, 87), ("11", "11", "10"), "NRSC-5 FM, P1 and PIDS"),
}

# These come only in short or interleaved frames, so `identify` spends no time on them.
NEVER_STREAMED = ("dab", "umts-1/3", "m17-p1", "m17-p2", "m17-p3", "nrsc-5-2/5")


def preset_name(name: str) -> str | None:
    spelled = name.strip().lower().replace("_", "-").replace(" ", "-")
    if spelled == "umts":
        raise ValueError("'umts' is ambiguous: it has the codes 'umts-1/2' and 'umts-1/3'")
    return next((known for known in (spelled, f"{spelled}-1/2") if known in PRESETS), None)


def unknown_preset(name: str) -> ValueError:
    name = name[:60]
    close = difflib.get_close_matches(name.lower(), PRESETS, n=1)
    guess = f" (did you mean {close[0]!r}?)" if close else ""
    return ValueError(
        f"unknown convolutional code {name!r}{guess}; the presets are {', '.join(PRESETS)}"
    )


def inversion_warning(rows: tuple[tuple[int, ...], ...]) -> str:
    """For "ccsds" with a puncture pattern of the user's."""
    pattern = tuple("".join(map(str, row)) for row in rows)
    standard = {PRESETS[name].puncture: name for name in PRESETS if name.startswith("ccsds-")}
    advice = (
        f"the preset {standard[pattern]!r}"
        if pattern in standard
        else "'ccsds-2/3', 'ccsds-3/4', 'ccsds-5/6', 'ccsds-7/8', or 'ccsds-uninverted' punctured"
    )
    return (
        "'ccsds' inverts its second output, but the standard's punctured codes do not; "
        f"use {advice}. To keep the inversion, give the polynomials [79, -109]"
    )
