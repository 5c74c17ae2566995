# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders' options. Their ranges, and which algorithm takes which, are checked natively."""

from typing import Any

import numpy as np

from .._crc.code import LONGEST_LIST, as_crc
from .._inputs import as_clip, as_integer, as_real, as_text, as_threads
from .._native import block as native

_COUNTS = ("order", "iterations", "positions", "masks", "errors", "redundancy")
_NAMES = ("algorithm", "bounds", "patterns")
_OPTIONS = (
    *("max_work", "threads", "clip", "exact", *_COUNTS, *_NAMES[1:], "noise_variance"),
    *("list_size", "crc"),
)


def _converted(name: str, value: Any) -> Any:
    if name == "threads":
        return as_threads(value)
    if name == "clip":
        return as_clip(value)
    if name == "max_work":
        return as_integer(value, name, 1)
    if name == "list_size":
        return as_integer(value, name, 1, LONGEST_LIST)
    if name == "crc":
        return as_crc(value)._native
    if name in _COUNTS:
        return as_integer(value, name, 0, 2**31 - 1)
    if name in _NAMES:
        return as_text(value, name)
    if name == "exact":
        if not isinstance(value, (bool, np.bool_)):
            raise ValueError(f"exact must be True or False, not {value!r}")
        return bool(value)
    return as_real(value, name)


def native_options(algorithm: str = "auto", **options: Any) -> native.block_options:
    """An option that is None keeps its default."""
    converted = native.block_options()
    converted.algorithm = _converted("algorithm", algorithm)
    for name, value in options.items():
        if name not in _OPTIONS:
            raise TypeError(f"a block code has no option {name!r}; it has {', '.join(_OPTIONS)}")
        if value is not None:
            setattr(converted, name, _converted(name, value))
    return converted
