# SPDX-License-Identifier: GPL-3.0-or-later
"""Ogg, FLAC and the other sound files that libsndfile reads."""

import os
from collections.abc import Iterator
from typing import Any

from ...formats import Items
from ..byte_stream import ByteStream
from ..contents import Contents, Request, warn
from ..start_times import seconds_of
from .channels import as_recorded

_AT_ONCE = 1 << 16
# libsndfile gives about the largest number that it can for a length that it does not know.
_LONGEST_KNOWN = 1 << 60


def _chunks(file: Any, name: str) -> Iterator[Items]:
    count = 0
    while True:
        try:
            chunk = file.read(_AT_ONCE, "float32")
        except RuntimeError as error:
            problem = getattr(error, "error_string", error)
            if not count:
                raise ValueError(f"the input is {name} that cannot be read: {problem}") from None
            warn(f"the input is damaged after {count / file.samplerate:.1f} s: {problem}")
            return
        if not chunk.size:
            if count < file.frames < _LONGEST_KNOWN:
                missing = (file.frames - count) / file.samplerate
                warn(
                    f"the input is damaged: {missing:.2f} s are missing, and later times are early"
                )
            return
        count += len(chunk)
        yield chunk


def read(stream: ByteStream, request: Request, name: str) -> Contents:
    try:
        import soundfile
    except (ImportError, OSError):
        raise ValueError(f"the input is {name}, which needs Python's soundfile package") from None
    # libsndfile seeks in most formats, and closes a descriptor that it cannot read in any case.
    descriptor = os.dup(stream.as_file(name).fileno())
    try:
        file = stream.cleanup.enter_context(soundfile.SoundFile(descriptor))
    except RuntimeError as error:
        problem = getattr(error, "error_string", error)
        raise ValueError(f"the input is {name} that cannot be read: {problem}") from None
    # Otherwise soundfile seeks after each read, which repeats samples behind a damaged page.
    file.seekable = lambda: False
    if file.channels > 2:
        raise ValueError(f"the input has {file.channels} channels; it may have one, or I and Q")
    start = seconds_of(file.date) if "T" in file.date else None
    return Contents(
        as_recorded(_chunks(file, name), request),
        size=file.frames * file.channels if file.frames < _LONGEST_KNOWN else None,
        is_selected=request.wants_channel,
        is_sound=True,
        sample_rate=float(file.samplerate),
        times=[] if start is None else [(0, start)],
    )
