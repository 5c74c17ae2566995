# SPDX-License-Identifier: GPL-3.0-or-later
"""What chooses a polar code beyond its size, as arguments or as text behind its name."""

import math
import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._inputs import as_integer, as_list
from . import kronecker, polar_5g
from .construction import Construction

POLAR_SETTINGS = "design_snr, frozen, construction and bit_reversed"
_DEFAULT_DESIGN_SNR = 2.0
_TRUTHS = {"": True, "true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_READERS: dict[str, Any] = {
    "design_snr": float,
    "frozen": lambda text: [int(each) for each in re.findall(r"[^\s,\[\]]+", text)],
    "construction": str,
    "bit_reversed": _TRUTHS.__getitem__,
}


def _unfrozen(frozen: Iterable[int], n: int, k: int) -> set[int]:
    listed = as_list(frozen, "frozen", "[0, 1, 2, 4]")
    positions = [as_integer(at, "a frozen position (they count from 0)", 0, n - 1) for at in listed]
    if len(positions) != n - k or len(set(positions)) != n - k:
        raise ValueError(
            f"frozen must list n - k = {n - k} different positions, but it lists "
            f"{len(positions)}, of which {len(set(positions))} differ"
        )
    return set(range(n)).difference(positions)


@dataclass(frozen=True, eq=False)
class PolarSettings:
    design_snr: float | None = None
    frozen: Iterable[int] | None = None
    construction: str | None = None
    bit_reversed: bool = False

    def are_given(self) -> bool:
        return bool(self._given())

    def _given(self) -> set[str]:
        return {
            key for key, value in vars(self).items() if value is not None and value is not False
        }

    def with_texts(self, texts: list[str]) -> "PolarSettings":
        """Each is such as "construction=5g"."""
        settings, given = self, self._given()
        for text in texts:
            key, _, value = (part.strip() for part in text.lower().partition("="))
            key = key.replace("-", "_")
            if key in given:
                raise ValueError(f"the polar code's {key} is given twice")
            given.add(key)
            try:
                settings = replace(settings, **{key: _READERS[key](value)})
            except (KeyError, ValueError):
                raise ValueError(
                    f"cannot read the setting {text[:60]!r}; a polar code takes design_snr=2.5, "
                    "frozen=0,1,2,4, construction=5g and bit_reversed=true"
                ) from None
        return settings

    def suffix(self) -> str:
        """Of the code's name."""
        return ":construction=5g" * (self.construction is not None) + ":bit_reversed=true" * bool(
            self.bit_reversed
        )

    def build(self, n: int, k: int) -> Construction:
        if not isinstance(self.bit_reversed, (bool, np.bool_)):
            raise ValueError(f"bit_reversed must be True or False, not {self.bit_reversed!r}")
        made = self._in_natural_order(n, k)
        return kronecker.bit_reversed(made) if self.bit_reversed else made

    def _in_natural_order(self, n: int, k: int) -> Construction:
        given = [
            name
            for name in ("design_snr", "frozen", "construction")
            if vars(self)[name] is not None
        ]
        if len(given) > 1:
            raise ValueError(f"give {given[0]} or {given[1]}, not both")
        if self.frozen is not None:
            return kronecker.from_rows(n, _unfrozen(self.frozen, n, k))
        if self.construction is not None:
            if str(self.construction).lower() != "5g":
                raise ValueError(f"construction must be '5g' or None, not {self.construction!r}")
            return kronecker.from_rows(n, polar_5g.unfrozen(n, k))
        snr = _DEFAULT_DESIGN_SNR if self.design_snr is None else self.design_snr
        if not isinstance(snr, numbers.Real) or not math.isclose(snr, 0, abs_tol=30):
            raise ValueError(f"design_snr must be an Eb/N0 of -30 to 30 dB, not {snr!r}")
        return kronecker.polar(n, k, float(snr))
