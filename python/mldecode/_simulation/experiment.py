# SPDX-License-Identifier: GPL-3.0-or-later
"""What is to be simulated, checked before any work begins."""

import json
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._block.code import block_code
from .._conv.code import conv_code
from .._inputs import as_integer
from .._link.link import link
from .._link.presets import PRESETS
from .._named_codes import code_named
from .._reed_solomon.code import reed_solomon_code
from .links import BlockLink, CckLink, ConvLink, Link, MimoLink, Options, ReedSolomonLink
from .satellite import satellite_link

_DEFAULT_BITS = 10**8


def read_option(text: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise ValueError(f"an option is written NAME=VALUE, not {text!r}")
    name = name.replace("-", "_")
    try:
        return name, float(value)
    except ValueError:
        return name, {"true": True, "false": False}.get(value.lower(), value)


def _take_link(
    system: conv_code | block_code | reed_solomon_code | link | str, options: Options
) -> Link:
    """Removes from `options` those that describe the link. The rest are the decoder's."""
    if isinstance(system, str):
        family = system.strip().lower()
        if family in ("cck", "mimo"):
            return CckLink(options) if family == "cck" else MimoLink(options)
        # "ccsds" names the convolutional code.
        is_link = family != "ccsds" and family.partition(":")[0] in PRESETS
        system = link(system) if is_link else code_named(system)
    if isinstance(system, link):
        return satellite_link(system)
    if isinstance(system, conv_code):
        return ConvLink(system, options)
    if isinstance(system, block_code):
        return BlockLink(system, options)
    if isinstance(system, reed_solomon_code):
        return ReedSolomonLink(system, options)
    raise TypeError(f"system must be a code, the name of one, 'cck' or 'mimo', not {system!r}")


def _levels(snr: ArrayLike) -> list[float]:
    values = np.atleast_1d(np.asarray(snr, object)).tolist()
    if not 1 <= len(values) <= Experiment.MOST_POINTS:
        raise ValueError(f"snr must have 1 to {Experiment.MOST_POINTS} values, not {len(values)}")
    for value in values:
        if not isinstance(value, numbers.Real) or not -100 <= float(value) <= 100:
            raise ValueError(f"an SNR must be a number from -100 to 100 dB, not {value!r}")
    # Rounded, so that 0.1 + 0.2 is the point 0.3. Adding zero removes the sign of -0.0.
    return sorted({round(float(value), 6) + 0.0 for value in values})


def _decoders(algorithm: str | Iterable[str], shared: Options) -> dict[str, tuple[str, Options]]:
    """Each label's algorithm and options."""
    decoders = {}
    several = isinstance(algorithm, Iterable) and not isinstance(algorithm, str)
    for label in algorithm if several else [algorithm]:
        if not isinstance(label, str):
            raise ValueError(f"an algorithm is a name such as 'osd:order=1', not {label!r}")
        name, *own = label.split(":")
        options = {**shared, **dict(map(read_option, own))}
        if "crc" in options and "crc" not in shared:
            raise ValueError("crc belongs to the link, and so to every algorithm; try list_size=1")
        if "threads" in options:
            raise ValueError("a simulation takes workers in place of threads")
        decoders[label] = name, options
    if not decoders:
        raise ValueError("algorithm must name at least one")
    return decoders


class Experiment:
    """All that the results depend on."""

    DEFAULT_ERRORS = 100
    MOST_POINTS = 1000

    def __init__(
        self,
        system: conv_code | block_code | reed_solomon_code | link | str,
        snr: ArrayLike,
        algorithm: str | Iterable[str],
        min_errors: int,
        max_words: int | None,
        seed: int,
        options: Options,
    ) -> None:
        self._options = {name: value for name, value in options.items() if value is not None}
        self.link = _take_link(system, self._options)
        self.levels = _levels(snr)
        self.decoders = _decoders(algorithm, self._options)
        self.min_errors = as_integer(min_errors, "min_errors", 1)
        if max_words is None:
            max_words = -(-_DEFAULT_BITS // self.link.bits)
        self.max_words = as_integer(max_words, "max_words", 1)
        self.seed = as_integer(seed, "seed", 0)

        no_words = self.link.transmit(0, 0, np.random.default_rng(0))
        for name, own in self.decoders.values():
            self.link.receive(no_words, 0, name, own)

    def parameters(self) -> dict[str, Any]:
        """As they come back from a JSON file."""
        parameters = {
            **self.link.definition,
            "snr": self.levels,
            "algorithm": list(self.decoders),
            "options": self._options,
            "min_errors": self.min_errors,
            "max_words": self.max_words,
            "seed": self.seed,
        }
        return dict(json.loads(json.dumps(parameters, default=lambda scalar: scalar.item())))
