# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes frames to a file."""

import os

from .._inputs import as_text
from .._native import link as native

_FORMATS = ("frames", "kiss", "cadu")
_SUFFIXES = {".cadu": "cadu", ".kiss": "kiss", ".kss": "kiss"}

kiss_record = native.kiss_record


def file_format(path: str | os.PathLike[str], format: str | None) -> str:
    if format in (None, "auto"):
        return _SUFFIXES.get(os.path.splitext(os.fsdecode(path))[1].lower(), "frames")
    if format not in _FORMATS:
        raise ValueError(f"unknown format {format!r}; choose from 'auto', 'frames', 'kiss', 'cadu'")
    return str(format)


class frame_sink(native.frame_sink):
    """Writes the PDUs on its port "frames" to a file, each as it arrives.

    `format` is "frames" (back to back), "kiss" or "cadu". By default the file's suffix tells, and
    any other means "frames". KISS has gr-satellites' timestamp before each frame whose time is
    known. With `report`, the console shows the frames, the rescued ones and Es/N0 as they come.
    Unless `append` is set, the file is emptied when the flowgraph starts. `path` may be a named
    pipe, in which case the constructor waits for its reader.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        append: bool = False,
        report: bool = False,
    ) -> None:
        chosen, name = file_format(path, format), as_text(os.fsdecode(path), "path")
        with open(os.fspath(path), "ab", buffering=0) as file:
            super().__init__(file.fileno(), name, chosen, not append, bool(report))
