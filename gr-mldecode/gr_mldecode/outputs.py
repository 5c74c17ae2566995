# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a command's output so that a failed run destroys nothing."""

import argparse
import errno
import fcntl
import glob
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

import numpy as np

from .formats import Items
from .inputs import Input
from .reporting import is_standard_output

_HIDDEN_SUFFIX = ".mldecode-part"


def add_output_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="- for standard output"
    )


def plot_format(path: str) -> str:
    from matplotlib.backend_bases import FigureCanvasBase

    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"--plot takes a name that ends in .png, .pdf or .svg, not {path!r}")
    return suffix


def _refuse_to_overwrite(output: str | int, inputs: Iterable[str | int]) -> None:
    for source in inputs:
        with suppress(OSError):
            status = os.stat(output)
            if stat.S_ISREG(status.st_mode) and os.path.samestat(os.stat(source), status):
                name = "standard output" if isinstance(output, int) else f"the output {output}"
                raise ValueError(f"{name} is also an input; choose another name")


def check_outputs(paths: list[str], inputs: list[str]) -> None:
    """For a long run that writes at its end: fails now as it would then, and touches nothing."""
    files = [path for path in paths if not is_standard_output(path)]
    for index, path in enumerate(files):
        _refuse_to_overwrite(path, inputs)
        target = os.path.realpath(path)
        folder = os.path.dirname(target)
        if target in map(os.path.realpath, files[:index]):
            raise ValueError(f"{path} is named for two outputs")
        if not path:
            raise ValueError("an output's name is empty")
        if os.path.isdir(target):
            problem = errno.EISDIR
        elif not os.path.isdir(folder):
            problem = errno.ENOENT
        elif not os.access(path if os.path.exists(path) else folder, os.W_OK):
            problem = errno.EACCES
        else:
            continue
        raise OSError(problem, os.strerror(problem), path)


@contextmanager
def _new_file(path: str) -> Iterator[BinaryIO]:
    """Written in place, so that it can be watched. It stays after a failure unless it is empty."""
    try:
        with open(path, "wb") as file:
            yield file
    except BaseException:
        with suppress(OSError):
            if not os.path.getsize(path):
                os.remove(os.path.realpath(path))
        raise


def _hidden_prefix(path: str) -> tuple[str, str]:
    folder, name = os.path.split(os.path.realpath(path))
    return folder, f".{name[:50]}."


def _remove_leftovers(path: str) -> None:
    """The hidden files of runs that were killed. A run that is alive holds a lock on its own."""
    folder, prefix = _hidden_prefix(path)
    for name in glob.glob(f"{glob.escape(prefix)}{'?' * 8}{_HIDDEN_SUFFIX}", root_dir=folder):
        with suppress(OSError), ExitStack() as cleanup:
            leftover = os.path.join(folder, name)
            descriptor = os.open(leftover, os.O_WRONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
            cleanup.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.remove(leftover)


def _hidden_file(path: str) -> tuple[int, str]:
    folder, prefix = _hidden_prefix(path)
    while True:
        try:
            descriptor, name = tempfile.mkstemp(_HIDDEN_SUFFIX, prefix, folder)
        except OSError as error:
            raise OSError(error.errno, f"{error.strerror} for a file beside it", path) from None
        with suppress(OSError):  # Where nothing can be locked, nothing is removed either.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        # Another run may have taken it for a leftover before it was locked.
        if os.path.exists(name):
            return descriptor, name
        os.close(descriptor)


@contextmanager
def _replacement(path: str) -> Iterator[BinaryIO]:
    """Takes the old file's place only when the run succeeds."""
    open(path, "ab").close()  # fails if the file is write-protected
    target = os.path.realpath(path)
    descriptor, temporary = _hidden_file(path)
    try:
        with open(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
            shutil.copymode(path, temporary)
            os.replace(temporary, target)
    except BaseException:
        with suppress(FileNotFoundError):
            os.remove(temporary)
        raise


@contextmanager
def open_output(
    path: str, source: Input | None = None, other_inputs: Iterable[str] = ()
) -> Iterator[BinaryIO]:
    """`source` is what the output is made from."""
    # Opening /dev/stdout anew would lose the position in a redirected file, and fail on a socket.
    standard = sys.stdout.fileno() if is_standard_output(path) else None
    _refuse_to_overwrite(standard or path, [*(source.files if source else ()), *other_inputs])
    if not standard:
        _remove_leftovers(path)
    if standard or (os.path.exists(path) and not os.path.isfile(path)):
        with open(os.dup(standard) if standard else path, "wb") as file:
            yield file
    elif not os.path.exists(path):
        with _new_file(path) as file:
            yield file
    else:
        with _replacement(path) as replacement:
            yield replacement
            # No input usually means that the program before ours in the pipe has failed.
            if source and not source.items and os.path.getsize(path):
                if source.interrupted:
                    raise KeyboardInterrupt
                raise ValueError(f"there was no input, so {path} is left as it was")


class BitWriter:
    """Writes each chunk of bits at once, as "bits", "packed" or "f32" (+1 and -1)."""

    def __init__(self, file: BinaryIO, form: str) -> None:
        self._file = file
        self._form = form
        self._waiting: Items = np.empty(0, np.uint8)
        self.count = 0

    def write(self, bits: Items) -> None:
        self.count += bits.size
        if self._form == "packed":
            bits = np.concatenate([self._waiting, bits.ravel()])
            bits, self._waiting = np.split(bits, [bits.size // 8 * 8])
            bits = np.packbits(bits)
        elif self._form == "f32":
            bits = 2 * bits.astype("<f4") - 1
        self._file.write(bits.tobytes())
        self._file.flush()

    def finish(self) -> None:
        """Fills the last packed byte with zeros."""
        self._file.write(np.packbits(self._waiting).tobytes())


@contextmanager
def open_bit_output(
    path: str, form: str, source: Input, other_inputs: Iterable[str]
) -> Iterator[BitWriter]:
    with open_output(path, source, other_inputs) as file:
        writer = BitWriter(file, form)
        yield writer
        writer.finish()
