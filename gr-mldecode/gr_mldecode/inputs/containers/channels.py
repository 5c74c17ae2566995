# SPDX-License-Identifier: GPL-3.0-or-later
"""What a sound file's two channels are: I and Q, or one signal."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...formats import Items
from ..contents import CHANNELS, Request, warn
from ..waveforms import is_waveform

_LEAST_FRAMES = 64
_MOST_SILENT_CHUNKS = 64


def _only_channel(first: Items) -> int | None:
    """The channel to take, if the other is silent or all but the same."""
    left, right = (column - column.mean() for column in np.nan_to_num(first.astype(float)).T)
    powers = left @ left, right @ right
    if min(powers) < 1e-4 * max(powers):
        return int(np.argmax(powers))
    # A lossy codec leaves the two copies a little apart.
    return 0 if (left - right) @ (left - right) < 1e-3 * powers[0] else None


def _as_waveform(chunks: Iterator[Items], select: str | None) -> Iterator[Items]:
    opening = []
    for chunk in itertools.islice(chunks, _MOST_SILENT_CHUNKS):
        opening.append(chunk)
        if chunk.ndim == 1 or (len(chunk) >= _LEAST_FRAMES and (chunk != chunk[0]).any()):
            break
    if not opening:
        return
    if opening[0].ndim == 1 and select is not None:
        raise ValueError(f"the input has one channel, so there is no {select} one to --select")
    channel = None
    if opening[0].ndim == 2:
        channel = CHANNELS.index(select) if select in CHANNELS else _only_channel(opening[-1])
    for chunk in itertools.chain(opening, chunks):
        yield chunk if channel is None else chunk[:, channel]


def _as_soft_bits(chunks: Iterator[Items]) -> Iterator[Items]:
    first = next(chunks, None)
    if first is None:
        return
    # Audio programs save one channel twice.
    is_doubled = first.ndim == 2 and len(first) >= _LEAST_FRAMES and np.ptp(first) != 0
    is_doubled = is_doubled and np.array_equal(*first.T)
    if is_waveform(first):
        warn("the sound file looks like a waveform, not one value to a bit; it needs a demodulator")
    for chunk in itertools.chain([first], chunks):
        if is_doubled and not np.array_equal(*chunk.T):
            raise ValueError("the sound file's two channels are alike at first, but differ later")
        yield chunk[:, 0] if is_doubled else chunk


def as_recorded(chunks: Iterator[Items], request: Request) -> Iterator[Items]:
    if request.wants_waveform:
        return _as_waveform(chunks, request.select)
    return chunks if request.wants_samples else _as_soft_bits(chunks)
