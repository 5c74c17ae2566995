# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon codes by name: a preset or rs-n-k, with any settings behind it."""

import re
from typing import Any, NamedTuple


class Preset(NamedTuple):
    n: int
    k: int
    settings: dict[str, Any]
    source: str


PRESETS = {
    "rs-ccsds": Preset(255, 223, {"basis": "dual"}, "CCSDS 131.0-B"),
    "rs-ccsds-239": Preset(255, 239, {"basis": "dual"}, "CCSDS 131.0-B"),
    "rs-dvb": Preset(204, 188, {"field": 0x11D, "first_root": 0}, "ETSI EN 300 421 and 744"),
}
_NUMBERS = ("field", "first_root", "root_step")


def _spelled(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace(" ", "-")


def is_reed_solomon(name: str) -> bool:
    """Also for a name that is only meant as one, so that its error is about this family."""
    return bool(re.match("(rs|reed-?solomon)(?![a-z])", _spelled(name)))


def _setting(text: str) -> tuple[str, int | str]:
    key, _, value = (part.strip().lower() for part in text.partition("="))
    key = key.replace("-", "_")
    if key == "basis":
        return key, value
    if key not in _NUMBERS:
        raise ValueError(
            f"a Reed-Solomon code has no setting {key!r:.60}; it has {', '.join(_NUMBERS)}, basis"
        )
    try:
        return key, int(value, 0)
    except ValueError:
        raise ValueError(f"{key} must be a whole number, not {value!r:.60}") from None


def read_name(name: str) -> Preset:
    """The source is empty unless the name is just a preset's."""
    first, *rest = name.split(":")
    known = PRESETS.get(_spelled(first))
    # Takes "RS(255, 223)" too.
    if sizes := re.fullmatch(r"rs-?\(?([0-9]{1,9})(?:-|,-?)([0-9]{1,9})\)?", _spelled(first)):
        known = Preset(int(sizes[1]), int(sizes[2]), {}, "")
    if known is None:
        raise ValueError(
            f"unknown Reed-Solomon code {first!r:.60}; the names are {', '.join(PRESETS)}, "
            "and rs-n-k in bytes, as in rs-132-100"
        )
    if not rest:
        return known
    settings: dict[str, Any] = {}
    for key, value in map(_setting, rest):
        if key in settings:
            raise ValueError(f"the Reed-Solomon code's {key} is given twice")
        settings[key] = value
    return known._replace(settings={**known.settings, **settings}, source="")
