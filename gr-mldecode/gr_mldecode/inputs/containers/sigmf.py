# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings: metadata beside data, or both in an archive."""

import json
import lzma
import os
import posixpath
import re
import tarfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from gnuradio.mldecode._cli import text_encoding

from ..byte_stream import ByteStream
from ..contents import MOST_ANTENNAS, Contents, Request, choose, items_of
from ..start_times import seconds_of

_META, _DATA = PAIR_SUFFIXES = (".sigmf-meta", ".sigmf-data")
_LONGEST_METADATA = 64 << 20
_DATATYPE = re.compile(r"([rc])(f32|f64|[iu](?:8|16|32))(_le|_be)?")


@dataclass(frozen=True)
class _Metadata:
    dtype: str
    are_pairs: bool
    sample_rate: float | None
    frequency: float
    dataset: str | None
    headers: list[tuple[int, int]]
    """Each header's place among the samples, and its size in bytes."""
    trailing_bytes: int
    times: list[tuple[int, float]]
    channels: int

    @property
    def item_size(self) -> int:
        return np.dtype(self.dtype).itemsize * (1 + self.are_pairs) * self.channels


def _count(fields: dict[str, Any], key: str) -> int:
    value = fields.get(key, 0)
    if not isinstance(value, (int, float)) or value < 0 or value != int(value):
        raise ValueError(f"{key} is {value!r:.40}")
    return int(value)


def _parsed(data: bytes) -> _Metadata:
    if len(data) > _LONGEST_METADATA:
        raise ValueError("its metadata may have at most 64 MB")
    document = json.loads(data.decode(text_encoding(data), "replace").strip("\ufeff\0\x1a"))
    fields, captures = document["global"], document.get("captures") or []
    match = _DATATYPE.fullmatch(fields["core:datatype"])
    if not match:
        raise ValueError(f"its core:datatype is {fields['core:datatype']!r:.40}")
    is_complex, kind, width = match[1] == "c", match[2][0], int(match[2][1:]) // 8
    if is_complex and kind == "f":
        is_complex, kind, width = False, "c", 2 * width
    starts = [_count(each, "core:sample_start") for each in captures]
    # Indices count from core:offset, though not in every writer's files.
    offset = min([_count(fields, "core:offset"), *starts])
    sizes = [_count(each, "core:header_bytes") for each in captures]
    times = [seconds_of(each.get("core:datetime")) for each in captures]
    frequencies = {float(each.get("core:frequency") or 0) for each in captures}
    rate, dataset = fields.get("core:sample_rate"), fields.get("core:dataset")
    return _Metadata(
        f"{'>' if match[3] == '_be' else '<'}{kind}{width}",
        is_complex,
        None if rate is None else float(rate),
        frequencies.pop() if len(frequencies) == 1 else 0,
        posixpath.basename(dataset) if dataset else None,
        sorted((start - offset, size) for start, size in zip(starts, sizes, strict=True) if size),
        _count(fields, "core:trailing_bytes"),
        sorted((start - offset, time) for start, time in zip(starts, times, strict=True) if time),
        _count(fields, "core:num_channels") or 1,
    )


def _read_metadata(stream: ByteStream, name: str) -> _Metadata:
    try:
        return _parsed(b"".join(stream.pieces(_LONGEST_METADATA + 1)))
    except KeyError as error:
        problem = f"it lacks {error}"
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        problem = str(error)
    raise ValueError(f"{name} is not a readable SigMF recording: {problem}")


def _sample_bytes(data: ByteStream, size: int, metadata: _Metadata) -> Iterator[bytes]:
    place = 0
    for start, header_size in metadata.headers:
        yield from data.pieces(min(start * metadata.item_size, size) - place)
        data.skip(header_size)
        place = min(start * metadata.item_size, size)
    yield from data.pieces(size - place)


def _contents(data: ByteStream, file_size: int, metadata: _Metadata, request: Request) -> Contents:
    if metadata.channels > (most := MOST_ANTENNAS if request.wants_antennas else 1):
        raise ValueError(
            f"the SigMF recording has {metadata.channels} channels, but only {most} can be read"
        )
    size = max(file_size - metadata.trailing_bytes - sum(size for _, size in metadata.headers), 0)
    return Contents(
        items_of(_sample_bytes(data, size, metadata), data, metadata.dtype, metadata.are_pairs),
        size=size // np.dtype(metadata.dtype).itemsize,
        sample_rate=metadata.sample_rate,
        frequency=metadata.frequency,
        times=metadata.times,
        antennas=metadata.channels,
    )


def read_archive(
    stream: ByteStream, request: Request, sizes: dict[str, int], opened: Callable[[str], IO[bytes]]
) -> Contents:
    """`sizes` has every file in the archive, and `opened` opens one."""
    stems = [
        name.removesuffix(_META)
        for name in sizes
        # macOS adds a ._ file beside each.
        if name.endswith(_META) and not posixpath.basename(name).startswith("._")
    ]
    if not stems:
        raise ValueError("the input is an archive without a SigMF recording; unpack it first")
    recordings = {posixpath.basename(stem): stem for stem in stems}
    if len(recordings) < len(stems):
        recordings = {stem: stem for stem in stems}
    stem = recordings[choose(recordings, request.select, "recording")]
    metadata = _read_metadata(stream.inner_file(opened(stem + _META)), stem)
    name = posixpath.join(posixpath.dirname(stem), metadata.dataset or "")
    name = name if name in sizes else stem + _DATA
    if name not in sizes:
        raise ValueError(f"the SigMF archive has no {name}")
    contents = _contents(stream.inner_file(opened(name)), sizes[name], metadata, request)
    contents.is_selected = True
    return contents


def read_tar(stream: ByteStream, request: Request) -> Contents:
    def opened(name: str) -> IO[bytes]:
        file = archive.extractfile(members[name])
        assert file is not None
        return file

    try:
        file = stream.as_file("a SigMF archive")
        archive = stream.cleanup.enter_context(tarfile.open(fileobj=file))  # noqa: SIM115
        members = {member.name: member for member in archive if member.isfile()}
        sizes = {name: member.size for name, member in members.items()}
        return read_archive(stream, request, sizes, opened)
    except (tarfile.TarError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise ValueError(f"the input is not a readable tar or SigMF archive: {error}") from None


def file_to_open(path: str) -> str:
    """The metadata or the archive, from the name of any part or from their stem."""
    if path.endswith(_DATA):
        os.stat(path)
        if not os.path.exists(metadata := path.removesuffix(_DATA) + _META):
            raise ValueError(f"{path} has no {_META} file beside it; give a raw --format")
        return metadata
    names = (path, path + _META, path + ".sigmf")
    return next((name for name in names if os.path.isfile(name)), path)


def read(stream: ByteStream, request: Request) -> Contents:
    """`stream` has the bytes of `file_to_open`."""
    path = file_to_open(request.path)
    if not path.endswith(_META):
        return read_tar(stream, request)
    metadata = _read_metadata(stream, path)
    own = path.removesuffix(_META) + _DATA
    names = [os.path.join(os.path.dirname(path), metadata.dataset or ""), own]
    name = next((each for each in names if os.path.isfile(each)), None)
    if name is None:
        raise ValueError(f"{path} has no {metadata.dataset or _DATA} file beside it")
    data = stream.inner_file(open(name, "rb"))  # noqa: SIM115
    contents = _contents(data, os.path.getsize(name), metadata, request)
    contents.other_files.append(name)
    return contents
