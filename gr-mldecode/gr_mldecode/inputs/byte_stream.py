# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes from a file, a pipe or a container, which a reader can look at before it takes them."""

import io
import select
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import IO

CHUNK_BYTES = 1 << 20
_MOST_SPOOLED = 4 << 30


def pieces_of(
    file: io.FileIO, stopping: threading.Event, count: Callable[[int], None]
) -> Iterator[bytes]:
    """Whatever has arrived, until the end or until `stopping` is set."""
    while not stopping.is_set():
        if select.select([file], [], [], 0.1)[0]:
            data = file.read(CHUNK_BYTES)
            if data == b"":
                return
            if data:
                count(len(data))
                yield data


class ByteStream:
    def __init__(
        self,
        pieces: Iterable[bytes],
        stopping: threading.Event,
        cleanup: ExitStack,
        path: str | None = None,
    ) -> None:
        """`path` is a regular file with just these bytes, if there is one."""
        self._pieces = iter(pieces)
        self._stopping = stopping
        self._waiting = b""
        self._taken = 0
        self._path = path
        self.cleanup = cleanup

    @property
    def stopped(self) -> bool:
        """The input was cut off on purpose, which is no fault of the file."""
        return self._stopping.is_set()

    def inner(self, pieces: Iterable[bytes]) -> "ByteStream":
        return ByteStream(pieces, self._stopping, self.cleanup)

    def inner_file(self, file: IO[bytes]) -> "ByteStream":
        self.cleanup.enter_context(file)
        return self.inner(iter(lambda: b"" if self.stopped else file.read(CHUNK_BYTES), b""))

    def peek(self, least: int, most: int = 1 << 16) -> bytes:
        """Waits for `least` bytes or the end, and gives more if they are there."""
        while len(self._waiting) - self._taken < least and (piece := next(self._pieces, b"")):
            self._waiting, self._taken = self._waiting[self._taken :] + piece, 0
        return self._waiting[self._taken : self._taken + max(least, most)]

    def read(self, size: int) -> bytes:
        data = self.peek(size, size)
        self._taken += len(data)
        return data

    def pieces(self, size: int | None = None) -> Iterator[bytes]:
        """The next `size` bytes, or all, as they arrive."""
        while size != 0 and (data := self.peek(1, min(size or CHUNK_BYTES, CHUNK_BYTES))):
            self._taken += len(data)
            size = None if size is None else size - len(data)
            yield data

    def skip(self, size: int) -> None:
        for _ in self.pieces(size):
            pass

    def as_file(self, kind: str) -> IO[bytes]:
        """All of it, for a container that must be read out of order. Call it before any read."""
        if self._path is not None:
            return self.cleanup.enter_context(open(self._path, "rb"))
        file = self.cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        for piece in self.pieces():
            if file.tell() + len(piece) > _MOST_SPOOLED:
                raise ValueError(
                    f"{kind} in a pipe or in gzip may have at most 4 GB; name a plain file"
                )
            file.write(piece)
        file.seek(0)
        return file
