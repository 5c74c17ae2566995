# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite's transmitters, from gr-satellites' description of it."""

import difflib
import importlib.util
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .link import AnyLink, as_link
from .link import link as Link
from .presets import usual_signal

_USUAL_TONES = (1200.0, 2200.0)
_U482C_TONES = (4800.0, 2400.0)
_LONGEST_FILE = 1 << 20
_MODULATIONS = {
    "FSK": "fsk",
    "FSK subaudio": "fsk",
    "AFSK": "afsk",
    "BPSK": "bpsk",
    "DBPSK": "dbpsk",
}
_FRAMINGS = {
    "AX.25": "ax25",
    "AX.25 G3RUH": "ax25-g3ruh",
    "AX100 ASM+Golay": "ax100-asm",
    "AX100 Reed Solomon": "ax100-rs",
    "U482C": "u482c",
    "USP": "usp",
    "AO-40 FEC": "ao40",
    "AO-40 FEC short": "ao40-short",
    "AO-40 FEC CRC-16-ARC": "ao40:crc=crc-16-arc",
    "AO-40 FEC CRC-16-ARC short": "ao40-short:crc=crc-16-arc",
    "GEOSCAN": "geoscan",
    "CCSDS Concatenated": "ccsds",
    "CCSDS Reed-Solomon": "ccsds:code=none",
    "CCSDS Uncoded": "ccsds:code=none:reed_solomon=none:crc=none",
}
# Its keys, and the settings that they give.
_SETTINGS = {
    "frame size": "frame_size",
    "RS basis": "basis",
    "RS interleaving": "interleave",
    "convolutional": "code",
    "scrambler": "randomizer",
}


@dataclass(frozen=True)
class Transmitter:
    """One downlink. Its `link`, `modulation`, `baud` and `tones` are what `receive` takes."""

    name: str
    """The downlink's name."""
    link: Link | None
    """Its framing and coding, or None if this module cannot deframe it."""
    modulation: str | None
    """Its modulation, or None if this module cannot demodulate it."""
    baud: float
    """Its symbol rate, in symbols a second."""
    tones: tuple[float, float] = _USUAL_TONES
    """The two audio frequencies of AFSK, in Hz."""
    frequency: float | None = None
    """In Hz."""
    lacking: str | None = None
    """What this module lacks to receive it, if `link` or `modulation` is None."""

    @staticmethod
    def for_link(
        link: AnyLink,
        modulation: str | None = None,
        baud: float | None = None,
        tones: Sequence[float] | None = None,
    ) -> "Transmitter":
        """What is not given is as the link's preset is most often sent."""
        link = as_link(link)
        usual = usual_signal(vars(link)["_preset"])
        if usual is None and (modulation is None or baud is None):
            missing = "modulation" if modulation is None else "baud rate"
            raise ValueError(f"this link is sent in many ways, so its {missing} must be given")
        modulation = usual[0] if usual and modulation is None else modulation
        baud = usual[1] if usual and baud is None else baud
        if str(modulation).lower() in ("qpsk", "oqpsk") and link.modulation == "bpsk":
            # The deframer has to try each rotation.
            link = replace(link, modulation=str(modulation))
        if tones is None:
            tones = _U482C_TONES if link.header == "u482c" and baud == 4800 else _USUAL_TONES
        return Transmitter(link.name or "link", link, modulation, baud, tones)  # type: ignore[arg-type]


def _load(path: Path) -> dict[str, Any]:
    import yaml

    try:
        if path.stat().st_size > _LONGEST_FILE:
            raise ValueError("it has over a megabyte")
        described = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        if not isinstance(described, dict) or not isinstance(described.get("transmitters"), dict):
            raise ValueError("it has no transmitters")
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not a readable SatYAML file: {error}") from None
    return described


def _letters(name: object) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))


def _installed(wanted: str) -> dict[str, Any]:
    # Importing gr-satellites would be slow, and only its files are needed.
    package = importlib.util.find_spec("satellites")
    folders = (package and package.submodule_search_locations) or []
    paths = sorted(path for folder in folders for path in Path(folder).glob("satyaml/*.yml"))
    if not paths:
        raise ValueError(
            f"the satellite {wanted!r:.60} is looked up in gr-satellites, which is not installed; "
            "install it, or name a SatYAML file"
        )
    known = {}
    for path in sorted(paths, key=lambda path: _letters(path.stem) != _letters(wanted)):
        try:
            described = _load(path)
        except ValueError:
            continue
        names = [described.get("name"), *(described.get("alternative_names") or [])]
        if _letters(wanted) in map(_letters, names) or wanted.lstrip("0") == str(
            described.get("norad")
        ):
            return described
        known.update({str(name).lower(): name for name in names})
    close = difflib.get_close_matches(wanted[:60].lower(), known, n=1)
    guess = f"; did you mean {known[close[0]]!r}?" if close else ""
    raise ValueError(f"gr-satellites knows no satellite {wanted!r:.60}{guess}")


def _link_of(fields: dict[str, Any]) -> Link | None:
    if (name := _FRAMINGS.get(fields["framing"])) is None:
        return None
    settings = {ours: fields[key] for key, ours in _SETTINGS.items() if key in fields}
    if fields.get("precoding") == "differential":
        settings["differential"] = True
    return Link(name, **settings)


def _transmitter(name: str, fields: dict[str, Any]) -> Transmitter:
    modulation, link = _MODULATIONS.get(fields["modulation"]), _link_of(fields)
    lacks = [f"the framing {fields['framing']!r}"] * (link is None)
    lacks += [f"the modulation {fields['modulation']!r}"] * (modulation is None)
    tones = _USUAL_TONES
    if modulation == "afsk":
        centre, deviation = float(fields["af_carrier"]), float(fields["deviation"])
        tones = centre - deviation, centre + deviation
    frequency = float(fields["frequency"]) if "frequency" in fields else None
    baud = float(fields["baudrate"])
    return Transmitter(name, link, modulation, baud, tones, frequency, " and ".join(lacks) or None)


def transmitters(satellite: str | int | os.PathLike[str]) -> list[Transmitter]:
    """Those of a satellite, by its name, its NORAD number or its SatYAML file.

    Names and numbers are looked up in gr-satellites, which must be installed.
    """
    wanted = str(satellite).strip() if isinstance(satellite, int) else os.fsdecode(satellite)
    is_file = wanted.lower().endswith((".yml", ".yaml"))
    described = _load(Path(wanted)) if is_file else _installed(wanted)
    found = []
    for name, fields in described["transmitters"].items():
        try:
            found.append(_transmitter(str(name), fields))
        except KeyError as error:
            raise ValueError(f"{wanted}: the transmitter {name!r:.60} has no {error}") from None
        except (TypeError, ValueError) as error:
            raise ValueError(f"{wanted}: the transmitter {name!r:.60} is wrong: {error}") from None
    return found
