# SPDX-License-Identifier: GPL-3.0-or-later
"""What a container's reader is asked and what it answers, and the steps that readers share."""

import math
import warnings
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..formats import Items
from .byte_stream import ByteStream

# For an array that may have to be unpacked whole: 1 GB of doubles.
MOST_VALUES = 1 << 27
# Of a single number beside the samples, in a file of arrays.
SAMPLE_RATE_NAMES = ("fs", "samp_rate", "sample_rate", "samplerate")
CHANNELS = ("left", "right")
MOST_ANTENNAS = 4
_CHUNK_VALUES = 1 << 18
_MOST_NAMED = 12


@dataclass(frozen=True)
class Request:
    path: str
    select: str | None = None
    word_length: int | None = None
    wants_samples: bool = False
    wants_waveform: bool = False
    """Samples, which may also be audio."""

    @property
    def wants_antennas(self) -> bool:
        return self.wants_samples and not self.wants_waveform

    @property
    def wants_channel(self) -> bool:
        return self.wants_waveform and self.select in CHANNELS


@dataclass
class Contents:
    chunks: Iterator[Items]
    """Rows of real or complex values in the file's own type, or (N, 2) pairs."""
    untyped: bool = False
    """Whole numbers are stored as floats, like any others."""
    is_selected: bool = False
    """The reader has dealt with --select."""
    is_sound: bool = False
    size: int | None = None
    """In values, if the bytes read so far say nothing of the progress."""
    sample_rate: float | None = None
    frequency: float = 0
    times: list[tuple[int, float]] = field(default_factory=list)
    """A sample's index and its seconds since 1970, at first and after each gap. It may grow."""
    other_files: list[str] = field(default_factory=list)
    antennas: int = 1
    """The samples are those of so many antennas in turn."""


def warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)


def choose(names: Collection[str], select: str | None, kind: str) -> str:
    """One of a file's arrays, columns or recordings."""
    if select in names or (select is None and len(names) == 1):
        return next(iter(names)) if select is None else select
    if not names:
        raise ValueError(f"the input holds no {kind}")
    listed = ", ".join(repr(name[:60]) for name in list(names)[:_MOST_NAMED])
    listed += ", ..." if len(names) > _MOST_NAMED else ""
    if select is None:
        raise ValueError(
            f"the input holds {len(names)} {kind}s, {listed}; choose with --select NAME"
        )
    raise ValueError(f"the input holds no {kind} {select!r}; --select takes {listed}")


def check_size(shape: tuple[int, ...], kind: str) -> None:
    if math.prod(shape) > MOST_VALUES:
        raise ValueError(
            f"{kind} may have at most 2^27 values, but this has the shape {shape}; "
            "save it as a raw file, which may have any length"
        )


def items_of(
    pieces: Iterable[bytes], stream: ByteStream, dtype: Any, are_pairs: bool = False
) -> Iterator[Items]:
    """Whole items from bytes that may be cut anywhere."""
    parts = 2 if are_pairs else 1
    size = np.dtype(dtype).itemsize * parts
    rest = b""
    for piece in pieces:
        data = rest + piece
        whole = len(data) // size
        rest = data[whole * size :]
        if whole:
            items = np.frombuffer(data, dtype, whole * parts)
            yield items.reshape(-1, 2) if are_pairs else items
    if rest and not stream.stopped:
        warn(f"the input ends inside an item, so its last {len(rest)} byte(s) are unused")


def promised(stream: ByteStream, size: int, item_size: int, kind: str) -> Iterator[bytes]:
    """The `size` bytes that a header tells of, or the whole items among those that are there."""
    count, rest = 0, b""
    for piece in stream.pieces(size):
        count += len(piece)
        data = rest + piece
        whole = len(data) - len(data) % item_size
        rest = data[whole:]
        yield data[:whole]
    if count < size and not stream.stopped:
        warn(f"{kind} should hold {size // item_size} items, but holds {count // item_size}")


def holds_pairs(shape: tuple[int, ...], dtype: np.dtype[Any]) -> bool:
    return len(shape) > 1 and shape[-1] == 2 and dtype.kind != "c"


def antennas_in(shape: tuple[int, ...], dtype: np.dtype[Any], request: Request) -> int:
    """An array of samples may have a column for each."""
    shape = shape[:-1] if holds_pairs(shape, dtype) else shape
    if not request.wants_antennas or len(shape) != 2:
        return 1
    if 1 < shape[0] <= MOST_ANTENNAS < shape[1]:
        warn(f"the {shape} array is read row by row as one antenna; give each antenna a column")
    return shape[1] if 1 <= shape[1] <= MOST_ANTENNAS else 1


def chunks_of(array: Items) -> Iterator[Items]:
    """Row by row, however it lies in memory."""
    are_pairs = holds_pairs(array.shape, array.dtype)
    flat = array.ravel() if array.flags.c_contiguous else array.flat
    for first in range(0, array.size, _CHUNK_VALUES):
        chunk = np.asarray(flat[first : first + _CHUNK_VALUES])
        yield chunk.reshape(-1, 2) if are_pairs else chunk
