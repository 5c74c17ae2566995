# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npz files, and SigMF in a zip archive."""

import lzma
import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...formats import Items
from ..byte_stream import ByteStream
from ..contents import SAMPLE_RATE_NAMES, Contents, Request, check_size, choose
from . import npy, sigmf


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    # The last two are for a password, and for an unknown compression.
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        RuntimeError,
        NotImplementedError,
    ) as error:
        raise ValueError(f"the input is not a readable zip or .npz archive: {error}") from None


def _explaining(chunks: Iterator[Items]) -> Iterator[Items]:
    with _explained():
        yield from chunks


def _read_arrays(stream: ByteStream, archive: zipfile.ZipFile, request: Request) -> Contents:
    def member(name: str) -> ByteStream:
        return stream.inner_file(archive.open(f"{name}.npy"))

    shapes, rate = {}, None
    for name in (each[:-4] for each in archive.namelist() if each.endswith(".npy")):
        with archive.open(f"{name}.npy") as file:
            shape, _, dtype = npy.read_header(stream.inner(iter(lambda: file.read(256), b"")))
        if name == request.select or (dtype.kind in "biufc" and math.prod(shape) > 1):
            shapes[name] = shape
        elif name.lower() in SAMPLE_RATE_NAMES and dtype.kind in "iuf":
            rate = next((float(each[0]) for each in npy.read(member(name), request).chunks), None)
    name = choose(shapes, request.select, "array")
    check_size(shapes[name], "an array in a .npz file")
    contents = npy.read(member(name), request)
    return replace(contents, is_selected=True, size=math.prod(shapes[name]), sample_rate=rate)


def read(stream: ByteStream, request: Request) -> Contents:
    with _explained():
        archive = stream.cleanup.enter_context(zipfile.ZipFile(stream.as_file("a zip archive")))
        names = archive.namelist()
        if any(name.endswith(".npy") for name in names):
            contents = _read_arrays(stream, archive, request)
        elif any(name.endswith(".sigmf-meta") for name in names):
            sizes = {each.filename: each.file_size for each in archive.infolist()}
            contents = sigmf.read_archive(stream, request, sizes, archive.open)
        elif "xl/workbook.xml" in names or "content.xml" in names:
            raise ValueError("the input is a spreadsheet, which cannot be read; save it as CSV")
        else:
            raise ValueError("the input is a zip archive, but no .npz or SigMF; unpack it first")
    return replace(contents, chunks=_explaining(contents.chunks))
