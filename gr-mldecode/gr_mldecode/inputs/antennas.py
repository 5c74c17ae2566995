# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples of several antennas, from a file for each or from one with several channels."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..formats import Items
from .contents import warn
from .source import Input


def _columns(source: Input) -> Iterator[Items]:
    rest: Items = np.zeros(0, np.complex64)
    for chunk in source:
        values = np.concatenate([rest, chunk]) if rest.size else chunk
        whole = values.size // source.antennas * source.antennas
        rest = values[whole:]
        if whole:
            yield values[:whole].reshape(-1, source.antennas)
    if rest.size and not source.interrupted:
        warn(f"the input ends before all of its {source.antennas} antennas have their last sample")


def side_by_side(sources: Sequence[Input], names: Sequence[str]) -> Iterator[Items]:
    """Pieces of shape (count, antennas). A file that ends before the others goes on as silence."""
    streams = [_columns(source) for source in sources]
    if len(streams) == 1:
        yield from streams[0]
        return
    held: list[Items | None] = [np.zeros((0, 0), np.complex64) for _ in streams]
    count, ended = 0, set[int]()
    while True:
        for index, piece in enumerate(held):
            if piece is not None and not len(piece):
                held[index] = next(streams[index], None)
        size = min((len(piece) for piece in held if piece is not None), default=0)
        if not size or any(source.interrupted for source in sources):
            return
        parts = []
        for index, piece in enumerate(held):
            if piece is None and index not in ended:
                ended.add(index)
                warn(
                    f"the files differ in length: {names[index]} ends after {count} samples, so "
                    "the other antennas go on without it"
                )
            silence = np.zeros(
                (size if piece is None else 0, sources[index].antennas), np.complex64
            )
            parts.append(silence if piece is None else piece[:size])
            held[index] = None if piece is None else piece[size:]
        count += size
        yield np.hstack(parts)
