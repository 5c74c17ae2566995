# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes by name: family-n-k, or a preset."""

import difflib
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from . import ccsds, cyclic, kronecker
from .construction import Construction
from .polar import POLAR_SETTINGS, PolarSettings
from .presets import PRESETS

_POWERS_OF_TWO = [1 << m for m in range(1, 11)]


@dataclass(frozen=True)
class _Family:
    lengths: Collection[int]
    dimensions: Callable[[int], Collection[int]]
    build: Callable[[int, int], Construction]


_FAMILIES = {
    "hamming": _Family(
        [n - short for n in _POWERS_OF_TWO[1:] for short in (1, 0)],
        lambda n: [n - 1 + n % 2 - (n - 1).bit_length()],
        cyclic.bch,
    ),
    "golay": _Family([23, 24], lambda _: [12], cyclic.golay),
    "bch": _Family([n - 1 for n in _POWERS_OF_TWO[1:8]], cyclic.bch_errors, cyclic.bch),
    "ebch": _Family(_POWERS_OF_TWO[1:8], lambda n: cyclic.bch_errors(n - 1), cyclic.bch),
    "eqr": _Family(cyclic.EQR_DISTANCES, lambda n: [n // 2], cyclic.extended_quadratic_residue),
    "rm": _Family(_POWERS_OF_TWO, kronecker.reed_muller_orders, kronecker.reed_muller),
    "polar": _Family(
        _POWERS_OF_TWO,
        lambda n: range(1, n + 1),
        PolarSettings().build,
    ),
    "ccsds": _Family([128], lambda _: [64], ccsds.telecommand_ldpc),
}
_SHORTENED = ("hamming", "golay", "bch", "ebch")


def named_codes() -> list[str]:
    """Each family's codes at full length. Of the polar codes, only those of rate 1/2."""
    return [
        f"{name}-{n}-{k}"
        for name, family in _FAMILIES.items()
        for n in family.lengths
        for k in ([n // 2] if name == "polar" else sorted(family.dimensions(n)))
    ]


def _listed(choices: Collection[int]) -> str:
    if isinstance(choices, range):
        return f"{choices[0]} to {choices[-1]}"
    return ", ".join(map(str, sorted(choices)))


def _spelled(name: str) -> str:
    """Takes "BCH(63, 45)", "bch_63_45" and "P25 NID" too."""
    plain = name.strip().lower()[:200]
    match = re.fullmatch(
        r"([a-z]+)(?:[-_ ]| ?\()?([0-9]{1,12})(?:[-_ ]|, ?)([0-9]{1,12})\)?", plain
    )
    return f"{match[1]}-{int(match[2])}-{int(match[3])}" if match else re.sub("[_ ]", "-", plain)


def is_preset(name: str) -> bool:
    return _spelled(name) in PRESETS


def similar_presets(name: str) -> str:
    """A remark for an error, or nothing."""
    spelled = _spelled(name)
    similar = [known for known in PRESETS if len(spelled) > 2 and spelled in known]
    similar = similar or difflib.get_close_matches(spelled, PRESETS, n=1, cutoff=0.8)
    return f" (did you mean {' or '.join(map(repr, similar))}?)" if similar else ""


def _parent_length(family: str, n: int, k: int) -> int | None:
    """Of the family's next longer code with as many parity bits, or of its extension."""
    known = _FAMILIES[family]
    longer = sorted(length for length in known.lengths if length > n)
    # At a family's own length, a smaller k more often means a subcode than a shortened code.
    if family not in _SHORTENED or n in known.lengths or k < 1:
        return None
    fitting = (
        length
        for length in longer
        if length <= longer[0] + 1 and k + length - n in known.dimensions(length)
    )
    return next(fitting, None)


def _sizes(name: str) -> tuple[str, int, int, int]:
    """The family, n, k, and the length before any shortening."""
    shown = repr(name[:60])
    match = re.fullmatch("([a-z]+)-([0-9]{1,12})-([0-9]{1,12})", _spelled(name))
    if not match or match[1] not in _FAMILIES:
        raise ValueError(
            f"unknown block code {shown}{similar_presets(name)}; a name is family-n-k, such as "
            f"'golay-24-12', with the families {', '.join(_FAMILIES)}, or one of "
            f"{', '.join(PRESETS)}. read_code reads a code from a file"
        )
    family, n, k = match[1], int(match[2]), int(match[3])
    lengths, extended = _FAMILIES[family].lengths, _FAMILIES["ebch"]
    if family == "bch" and n in extended.lengths and k in extended.dimensions(n):
        raise ValueError(f"there is no code {shown}: the extended code is 'ebch-{n}-{k}'")
    if parent := _parent_length(family, n, k):
        return family, n, k, parent
    if n not in lengths:
        shortened = ", and the next longer has no code to shorten with that n - k"
        raise ValueError(
            f"there is no code {shown}: {family} has the lengths {_listed(lengths)}"
            + (shortened if family in _SHORTENED and n < max(lengths) else "")
        )
    dimensions = _FAMILIES[family].dimensions(n)
    if k not in dimensions:
        raise ValueError(
            f"there is no code {shown}: at length {n}, {family} has k = {_listed(dimensions)}"
        )
    return family, n, k, n


def source_of(name: str) -> str | None:
    """A preset's standard, or a shortened code's parent."""
    name = name.partition(":")[0]
    if is_preset(name):
        return PRESETS[_spelled(name)].source
    family, n, k, parent = _sizes(name)
    return f"{family}-{parent}-{k + parent - n}, shortened" if parent > n else None


def construct(name: str, polar: PolarSettings) -> tuple[str, Construction]:
    """The name in its usual spelling, and the code."""
    name, *texts = name.split(":")
    spelled = _spelled(name)
    if texts or polar.are_given():
        if not spelled.startswith("polar"):
            source_of(name)  # An unknown name is the first fault.
            raise ValueError(f"{POLAR_SETTINGS} are for polar codes, not for {name[:60]!r}")
        _, n, k, _ = _sizes(name)
        polar = polar.with_texts(texts)
        return spelled + polar.suffix(), polar.build(n, k)
    if spelled in PRESETS:
        return spelled, PRESETS[spelled].build()
    family, n, k, parent = _sizes(name)
    made = _FAMILIES[family].build(parent, k + parent - n)
    return spelled, made.shortened(parent - n) if parent > n else made
