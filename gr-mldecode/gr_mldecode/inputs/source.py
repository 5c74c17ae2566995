# SPDX-License-Identifier: GPL-3.0-or-later
"""The way in: opens the input, finds its container, and hands out its items."""

import argparse
import io
import itertools
import os
import stat
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..formats import BITS, SAMPLES, WAVEFORMS, Format, Items
from ..interrupts import on_interrupt
from ..reporting import progress_bar
from . import meaning
from .byte_stream import ByteStream, pieces_of
from .containers import file_meta, gzipped, raw, sigmf
from .contents import Contents, Request, warn
from .recognition import NAMED, recognise, signed_container
from .start_times import sample_rate_in_name, seconds_in_name

Watcher = Callable[[Items], None]


def add_input_arguments(parser: argparse.ArgumentParser, formats: dict[str, Format]) -> None:
    parser.add_argument(
        "input",
        metavar="FILE",
        help="raw, text, WAV, Ogg, FLAC, .mat, .npy, .npz, SigMF or from a File Meta Sink, "
        "perhaps in gzip; - for standard input",
    )
    described = "; ".join(f"{name}: {each.description}" for name, each in formats.items())
    parser.add_argument(
        "--format",
        choices=[*formats, *NAMED],
        help=f"{described}. Default: {next(iter(formats))}, unless the file tells its own",
    )
    parser.add_argument(
        "--select",
        metavar="NAME",
        help="the array, column, recording or channel, if there are several",
    )


class Input:
    """Iterating gives chunks of items until the input ends, or until Ctrl-C or stop()."""

    def __init__(
        self, formats: dict[str, Format], receiver: dict[str, bool], watch: Watcher
    ) -> None:
        self._watch = watch
        self._formats = formats
        self._usual = next(iter(formats))  # for raw values that have no --format
        self._receiver = receiver
        self._stopping = threading.Event()
        self.interrupted = False
        self.items = 0
        self.sample_rate: float | None = None  # if the container tells it
        self.frequency = 0.0  # and this, in Hz
        self.times: list[tuple[int, float]] = []  # and these, as Contents has them
        self.raw_format: str | None = None
        self.is_iq = self.is_sound = False
        self.antennas = 1
        self.files: list[str | int] = []
        self._chunks: Iterator[Items] = iter(())
        self._file_size: int | None = None
        self._bytes_read = 0
        self._has_doubted = False

    def __iter__(self) -> Iterator[Items]:
        for chunk in self._chunks:
            if chunk.size:
                self.items += chunk.size
                yield chunk
        if not (self.items or self._stopping.is_set()):
            warn("the input is empty")

    def stop(self) -> None:
        self._stopping.set()

    def _interrupt(self) -> None:
        self.interrupted = True
        self.stop()

    def _doubt(self, message: str) -> None:
        """Bytes in the wrong format make odd values too, and one warning is enough."""
        if not self._has_doubted:
            warn(message)
        self._has_doubted = True

    def _count(self, size: int) -> None:
        self._bytes_read += size

    def _open(self, request: Request, name: str | None, cleanup: ExitStack) -> None:
        path = request.path
        if name == "sigmf" or (name is None and path.endswith(sigmf.PAIR_SUFFIXES)):
            path = sigmf.file_to_open(path)
        elif path.endswith((".sigmf", ".sigmf-meta")) and name is not None:
            raise ValueError(f"{path} is SigMF, which tells its own format; leave out --format")
        if name is None and request.wants_samples:
            suffix = os.path.splitext(path.lower().removesuffix(".gz"))[1][1:]
            self._usual = suffix if suffix in self._formats else self._usual
        if name not in (None, *self._formats, *NAMED):
            raise ValueError(
                f"--format {name} does not fit; choose from {', '.join(self._formats)}"
            )
        stream = self._open_bytes(path, cleanup)
        # Any file may be sent as packed bits.
        if not (self._formats is BITS and name == "packed"):
            stream = gzipped.unpacked(stream, is_told_raw=name in self._formats)
        if name is None and path.endswith(sigmf.PAIR_SUFFIXES):
            name = "sigmf"
        contents = self._contents(stream, request, name)
        if request.select is not None and not contents.is_selected:
            raise ValueError("--select is for a file of several arrays, columns or recordings")
        self.files += contents.other_files
        self.antennas, self.is_sound = contents.antennas, contents.is_sound
        self.sample_rate = contents.sample_rate or sample_rate_in_name(path)
        self.frequency, self.times = contents.frequency, contents.times
        if not self.times and (start := seconds_in_name(path)):
            self.times = [(0, start)]
        total, unit = (contents.size, "") if contents.size else (self._file_size, "B")
        bar = cleanup.enter_context(progress_bar(total, unit))
        contents.chunks = self._watched(contents.chunks, bar, counts_bytes=not contents.size)
        self._chunks = meaning.items_for(
            self._formats, contents, self._doubt, name == "u8", self.is_iq, self._receiver
        )

    def _open_bytes(self, path: str, cleanup: ExitStack) -> ByteStream:
        file = cleanup.enter_context(io.FileIO(0 if path == "-" else path, closefd=path != "-"))
        # Not sooner: opening a named pipe waits for its writer, and only a plain Ctrl-C ends that.
        cleanup.enter_context(on_interrupt(self._interrupt))
        self.files.append(file.fileno())
        status = os.fstat(file.fileno())
        is_regular = stat.S_ISREG(status.st_mode)
        self._file_size = status.st_size if is_regular else None
        pieces = pieces_of(file, self._stopping, self._count)
        return ByteStream(
            pieces, self._stopping, cleanup, path if is_regular and path != "-" else None
        )

    def _contents(self, stream: ByteStream, request: Request, name: str | None) -> Contents:
        if name in self._formats:
            container = signed_container(stream.peek(1))
            if container is not NAMED["npy"]:
                if container and name != "packed":
                    self._doubt(f"the input is {container.name}, not {name}; leave out --format")
                return self._raw(stream, name)
        elif name is not None:
            container = NAMED[name]
            if name == "sigmf" and stream.peek(2, 2) == b"PK":
                container = recognise(stream, request.path)
        else:
            container = recognise(stream, request.path)
        if container:
            contents = container.read(stream, request)
        elif detached := file_meta.read_detached(stream, request):
            contents = detached
        else:
            return self._raw(stream, self._usual)
        # What the command cannot take is refused before it opens its output.
        if (first := next(contents.chunks, None)) is not None:
            meaning.check_type(first, self._formats)
            self.is_iq = first.ndim == 2 or first.dtype.kind == "c"
            contents.chunks = itertools.chain([first], contents.chunks)
        return contents

    def _raw(self, stream: ByteStream, name: str) -> Contents:
        self.raw_format, self.is_iq = name, name in SAMPLES
        return raw.read(stream, name, self._formats, self._doubt)

    def _watched(self, chunks: Iterator[Items], bar: Any, counts_bytes: bool) -> Iterator[Items]:
        try:
            for chunk in chunks:
                bar.update(self._bytes_read if counts_bytes else chunk.size)
                self._bytes_read = 0
                self._watch(chunk)
                yield chunk
                if self._stopping.is_set():
                    return
        except ValueError:
            # A container that was cut off on purpose is not damaged.
            if not self._stopping.is_set():
                raise


@contextmanager
def open_input(
    arguments: argparse.Namespace,
    formats: dict[str, Format],
    word_length: int | None = None,
    keeps_bytes: bool = False,
    allows_offset: bool = False,
    watch: Watcher = lambda _: None,
) -> Iterator[Input]:
    """While it is open, Ctrl-C or SIGTERM ends the input early, so that the work so far is kept.

    `word_length` tells which way the words lie in a MATLAB matrix. Soft bits come as float32,
    or with `keeps_bytes` perhaps as int8. With `allows_offset`, a DC offset gets no warning.
    `watch` sees the values as the file has them.
    """
    source = Input(formats, {"keeps_bytes": keeps_bytes, "allows_offset": allows_offset}, watch)
    is_waveform = formats is WAVEFORMS
    request = Request(
        arguments.input,
        arguments.select,
        word_length,
        formats is SAMPLES or is_waveform,
        is_waveform,
    )
    with ExitStack() as cleanup:
        try:
            source._open(request, arguments.format, cleanup)
        except ValueError:
            if source.interrupted:
                raise KeyboardInterrupt from None
            raise
        yield source


def sample_rate_of(source: Input, given: float | None) -> float:
    recorded = source.sample_rate
    if given is None:
        if recorded is None:
            raise ValueError("the input does not tell its sample rate; give --sample-rate")
        return recorded
    if recorded is not None and recorded != given:
        warn(f"using {given:g} samples a second; the file says {recorded:g}")
    return given
