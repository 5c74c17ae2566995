# SPDX-License-Identifier: GPL-3.0-or-later
"""Encodes and decodes a stream that arrives in pieces, without a flowgraph."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Bits, as_values
from .._native import conv as native
from .._soft.shapes import Values
from .._soft.stream import SoftBitStream
from .code import as_conv_code, conv_code
from .options import Clip, Sync, native_options


def encode_stream(code: conv_code, pieces: Iterable[ArrayLike]) -> Iterator[Bits]:
    """The code bits for each piece of a stream of bits."""
    state = done = 0
    for piece in pieces:
        bits = np.asarray(piece, np.uint8)
        code_bits, state = code._native.encode_from(bits, state, done)
        done += bits.size
        yield code_bits


class SoftBitDecoder:
    """A stream decoder for values that are soft bits already: float32 or int8."""

    def __init__(self, code: conv_code, algorithm: str, **options: Any) -> None:
        self._code = code._native
        self._decoder = native.StreamDecoder(self._code, native_options(algorithm, **options))

    def push(self, soft: Values) -> Bits:
        return (self._decoder.push_bytes if soft.dtype == np.int8 else self._decoder.push)(soft)

    def flush(self) -> Bits:
        return self._decoder.finish()

    def reset(self) -> None:
        self._decoder.reset()

    def stats(self) -> dict[str, float]:
        figures = self._decoder.figures()
        bits, work, uncertified, compared, corrected, locked, locked_bits, esn0, _ = figures
        return {
            "items": float(bits),
            "work_per_item": work / max(bits, 1),
            "channel_error_rate": corrected / max(compared, 1),
            "uncertified": float(uncertified),
            "locked": float(locked),
            "locked_share": locked_bits / max(bits, 1),
            "esn0": esn0,
        }

    def mean_esn0(self) -> float | None:
        """While it was locked."""
        return self._decoder.figures()[-1]

    def soft_bits_used(self) -> int:
        """Those of the bits that have come out, if the stream began with a symbol."""
        return self._code.code_bits_in(self._decoder.figures()[0])


class StreamDecoder:
    """The decoder of `viterbi_decoder`, with its arguments, for any convolutional code.

    However the stream is cut, the bits of all `push` calls and of `flush` are those of one
    `decode`. Memory is constant.
    """

    def __init__(
        self,
        code: conv_code | str,
        algorithm: str = "auto",
        sync: Sync = False,
        *,
        clip: Clip = "auto",
        traceback: int | None = None,
        max_work: int | None = None,
        start_state: int | None = None,
    ) -> None:
        self._decoder = SoftBitDecoder(
            as_conv_code(code),
            algorithm,
            sync=sync,
            clip=clip,
            traceback=traceback,
            max_work=max_work,
            start_state=start_state,
        )
        self._doubts: list[str] = []
        self._values = SoftBitStream(self._doubts.append, keeps_bytes=True)
        # The decoder runs without the interpreter's lock.
        self._in_use = threading.Lock()

    def push(self, soft: ArrayLike) -> Bits:
        """Takes the next soft bits, and returns the bits that are now decided."""
        values = as_values(soft)
        if values.ndim > 2 or values.shape[1:] not in ((), (1,), (2,)):
            raise ValueError(
                f"a stream's soft bits are one row, or I/Q pairs, not of shape {values.shape}"
            )
        return self._decode(values)

    def flush(self) -> Bits:
        """Ends the stream and returns its last bits. The next `push` begins another burst."""
        return self._decode(None)

    def stats(self) -> dict[str, float]:
        """The figures of the block's `stats()`, over all bursts."""
        with self._in_use:
            return self._decoder.stats()

    def _decode(self, values: Values | None) -> Bits:
        with self._in_use:
            soft = self._values.flush() if values is None else self._values.push(values)
            try:
                bits = self._decoder.push(soft)
                if values is None:
                    bits = np.concatenate([bits, self._decoder.flush()])
            except KeyboardInterrupt:
                # It stopped in the middle of a window.
                self._decoder.reset()
                raise
        while self._doubts:
            warnings.warn(self._doubts.pop(), stacklevel=3)
        return bits
