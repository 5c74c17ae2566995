# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of the convolutional decoders. Which of them fit a code is checked natively."""

from typing import Any, TypeAlias

from .._inputs import as_clip, as_integer, as_text
from .._native import conv as native

Sync: TypeAlias = bool | str
Clip: TypeAlias = float | str | None

_MODULATIONS = ("bpsk", "qpsk", "oqpsk")
# None turns clipping off, so something else must stand for the mode's default.
_BY_MODE: Any = object()


def _modulation(sync: Sync) -> str:
    if not isinstance(sync, str) or not sync:
        return "bpsk"
    if sync.lower() not in (*_MODULATIONS, "true"):
        raise ValueError(f"sync must be False, True, 'qpsk' or 'oqpsk', not {sync!r}")
    return sync.lower() if sync.lower() in _MODULATIONS else "bpsk"


def native_options(
    algorithm: str,
    sync: Sync = False,
    traceback: int | None = None,
    max_work: int | None = None,
    start_state: int | None = None,
    clip: Clip = _BY_MODE,
    **unknown: Any,
) -> native.Options:
    if unknown:
        raise TypeError(
            f"a convolutional code has no option {next(iter(unknown))!r}; "
            "it takes sync, clip, traceback, max_work, start_state and threads"
        )
    return native.Options(
        str(algorithm),
        bool(sync),
        None if traceback is None else as_integer(traceback, "traceback", 1),
        None if max_work is None else as_integer(max_work, "max_work", 1),
        None if start_state is None else as_integer(start_state, "start_state", 0),
        None if clip is _BY_MODE else as_clip(clip),
        _modulation(sync),
    )


def native_burst_tags(length_tag: str | None, end_tag: str | None) -> native.BurstTags:
    length, end = as_text(length_tag or "", "length_tag"), as_text(end_tag or "", "end_tag")
    if length and length == end:
        raise ValueError(f"length_tag and end_tag are both {length!r}, but a tag has one meaning")
    return native.BurstTags(length, end)
