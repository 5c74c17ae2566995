# SPDX-License-Identifier: GPL-3.0-or-later
"""Convolutional codes, and `encode` and `decode` for them."""

import functools
import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._code import Code, Decoded
from .._inputs import Bits, as_integer, as_threads
from .._native import conv as native
from .frames import FRAME_MODES, decode_frames
from .notation import read_polynomials, read_puncture
from .options import native_options
from .presets import PRESETS, inversion_warning, preset_name, unknown_preset


class conv_code(Code):
    """A convolutional code: `conv_code("ccsds")`, or `conv_code(7, [79, -109])`.

    A polynomial means what it means to fec.cc_encoder: bit 0 taps the newest input, and a negative
    one inverts its output. With `octal=True` they are written as textbooks do, so the same code is
    `conv_code(7, [171, -133], octal=True)`.

    `puncture` has a row of 0 (drop) and 1 (keep) for each polynomial. It may also be one string
    over the interleaved code bits, such as gr-fec's "1101". It may be as long as a frame.
    MATLAB's vector [1, 1, 0, 1] is that string too.

    `feedback` makes the code recursive. It is written as the polynomials are, and an output with
    the same polynomial is systematic: `conv_code(4, [13, 15], octal=True, feedback=13)`.
    """

    def __init__(
        self,
        k: int | str | None = None,
        polys: Iterable[int | str] | None = None,
        puncture: Iterable[Iterable[int] | str | int] | str | None = None,
        *,
        octal: bool = False,
        name: str | None = None,
        feedback: int | str | None = None,
    ) -> None:
        self._name = known = None
        if isinstance(k, str) or (k is None and name is not None):
            asked = str(name if k is None else k)
            if polys is not None or octal:
                raise ValueError(f"give a name or polynomials, not both {asked!r} and {polys!r}")
            if feedback is not None:
                raise ValueError(f"feedback goes with polynomials, not with the name {asked!r}")
            known = preset_name(asked)
            if known is None:
                raise unknown_preset(asked)
            k, polys, own_puncture, _ = PRESETS[known]
            if puncture is None:
                self._name, puncture = known, own_puncture
            elif own_puncture:
                raise ValueError(f"{known!r} is punctured already")
        elif polys is None:
            raise ValueError(
                "a code needs a name, or a constraint length and polynomials: "
                "conv_code('ccsds') or conv_code(7, [79, -109])"
            )

        self._k = as_integer(k, "the constraint length", 2, 32)
        self._polys = read_polynomials(polys, self._k, octal)
        rows = read_puncture(puncture, len(self._polys))
        (self._feedback,) = (
            (1,) if feedback is None else read_polynomials([feedback], self._k, octal)
        )
        self._native = native.Code(self._k, self._polys, rows).with_feedback(self._feedback)
        self._puncture = None if all(map(all, rows)) else rows
        sends_its_input = self.feedback is not None and any(
            abs(poly) == self._feedback and (not rows or all(rows[index]))
            for index, poly in enumerate(self._polys)
        )
        if not sends_its_input and self._native.has_silent_path():
            warnings.warn(
                f"{self!r:.400} is catastrophic: a few channel errors can make endless bit errors",
                stacklevel=2,
            )
        if known == "ccsds" and self._puncture:
            warnings.warn(inversion_warning(self._puncture), stacklevel=2)

    @property
    def k(self) -> int:
        """The constraint length."""
        return self._k

    @property
    def polys(self) -> list[int]:
        """The polynomials, as fec.cc_encoder takes them."""
        return list(self._polys)

    @property
    def feedback(self) -> int | None:
        """The feedback polynomial of a recursive code, written as `polys` are."""
        return None if self._feedback == 1 else self._feedback

    @property
    def puncture(self) -> list[list[int]] | None:
        """A row of 0 (drop) and 1 (keep) for each polynomial, or None without puncturing."""
        return None if self._puncture is None else [list(row) for row in self._puncture]

    @property
    def rate(self) -> float:
        """Information bits for each code bit that is sent."""
        rows = self._puncture or [[1]] * len(self._polys)
        return len(rows[0]) / sum(map(sum, rows))

    def _definition(self) -> tuple[Any, ...]:
        # State files hold this, so a code without feedback keeps its three entries.
        plain = self._k, self._polys, self._puncture
        return (*plain, self._feedback) if self.feedback else plain

    def __repr__(self) -> str:
        if self._name:
            return f"conv_code({self._name!r})"
        punctured = f", puncture={self.puncture}" if self._puncture else ""
        recursive = f", feedback={self._feedback}" if self.feedback else ""
        return f"conv_code({self._k}, {self.polys}{punctured}{recursive})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, conv_code) and self._definition() == other._definition()

    def __hash__(self) -> int:
        return hash(self._definition())

    def __reduce__(self) -> tuple[Any, ...]:
        if self.feedback:
            return functools.partial(conv_code, feedback=self._feedback), self._definition()[:3]
        return conv_code, (self._name,) if self._name else self._definition()

    def _encode(self, bits: Bits, mode: str, **options: Any) -> Bits:
        start_state = as_integer(
            options.pop("start_state", 0), "start_state", 0, 2 ** (self._k - 1) - 1
        )
        if options:
            raise TypeError(f"encode has no option {next(iter(options))!r}; it takes start_state")
        batch = bits.shape[:-1]
        words = self._native.encode(
            bits.reshape(math.prod(batch), bits.shape[-1]), str(mode), start_state
        )
        return words.reshape(*batch, words.shape[1])

    def _decode(self, soft: NDArray[Any], algorithm: str, mode: str, **options: Any) -> Decoded:
        if mode in FRAME_MODES:
            return decode_frames(self._native, soft, algorithm, mode, options)
        decode = self._native.decode_bytes if soft.dtype == np.int8 else self._native.decode
        threads = as_threads(options.pop("threads", 1))
        batch, length = soft.shape[:-1], soft.shape[-1]
        bits, work, certified, signals = decode(
            soft.reshape(math.prod(batch), length),
            str(mode),
            native_options(algorithm, **options),
            threads,
        )
        rest = length - self._native.code_bits_in(self._native.steps_in(length))
        if rest and not options.get("sync"):
            warnings.warn(
                f"the stream ends inside a symbol, so its last {rest} soft bit(s) give no bit",
                stacklevel=3,
            )
        lock = {}
        if mode == "streaming":
            share, esn0 = (signals / (max(bits.shape[1], 1), 1)).T.reshape(2, *batch)
            lock = {"locked": share > 0, "locked_share": share, "esn0": esn0}
        return Decoded(
            bits.reshape(*batch, bits.shape[1]),
            work.reshape(batch)[()],
            certified.reshape(batch)[()],
            **lock,
        )


def as_conv_code(code: conv_code | str) -> conv_code:
    if isinstance(code, str):
        return conv_code(code)
    if not isinstance(code, conv_code):
        raise TypeError(f"code must be a conv_code or the name of one, not {code!r}")
    return code
