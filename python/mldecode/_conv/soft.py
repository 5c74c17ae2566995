# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft output: how sure the decoder is of each information bit."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._inputs import (
    Bits,
    SoftBits,
    as_bytes_or_floats,
    as_soft_bits,
    as_text,
    as_threads,
    as_values,
)
from .._native import bcjr as native
from .._soft.gain import at_input_gain, exponents_for, scaled
from .code import as_conv_code, conv_code
from .options import Clip, native_burst_tags, native_options

_UNKNOWN = 2


def _known_bits(known: ArrayLike, batch: tuple[int, ...]) -> Bits:
    values = as_values(known, "known")
    is_known = (values == 0) | (values == 1)
    if (wrong := ~is_known & (values != -1)).any():
        raise ValueError(f"known must hold 0, 1 or -1 (not known), but one is {values[wrong][0]}")
    rows = np.where(is_known, values == 1, _UNKNOWN).astype(np.uint8)
    if rows.shape[:-1] not in (batch, ()):
        raise ValueError(f"known has the shape {rows.shape}, but the batch has {batch}")
    return np.broadcast_to(rows, (*batch, rows.shape[-1]))


def decode_soft(
    code: conv_code | str,
    soft: ArrayLike,
    mode: str = "streaming",
    *,
    known: ArrayLike | None = None,
    threads: int = 1,
    **options: Any,
) -> SoftBits:
    """A soft value for each information bit of one word, or of each in a batch; K up to 16.

    It is half the difference between the best correlation with the bit 1 and the best with the
    bit 0. For log-likelihood ratios in, that is the max-log ratio. A stream may begin in any state,
    unless `start_state` is given. `known` has 0, 1 or -1 (not known) for each information bit, and
    only words that agree with it count. `threads` splits a batch. Nothing is clipped unless `clip`
    is given. The values are float32, or float64 for an input whose gain is beyond 1e-30 or 1e30.
    """
    code = as_conv_code(code)
    is_stream = mode == "streaming" and known is None
    given = as_values(soft)
    exponents = exponents_for(given)
    soft = scaled(given, exponents)
    values = as_bytes_or_floats(soft) if is_stream else as_soft_bits(soft)
    batch, length = values.shape[:-1], values.shape[-1]
    rows: NDArray[Any] = values.reshape(math.prod(batch), length)
    chosen = native_options(options.pop("algorithm", "auto"), **options)
    if is_stream:
        decode = native.decode_byte_streams if rows.dtype == np.int8 else native.decode_streams
        out = decode(code._native, rows, chosen, as_threads(threads))
    else:
        pins = None if known is None else _known_bits(known, batch)
        out = native.decode_frames(code._native, rows, str(mode), chosen, pins, as_threads(threads))
    if rest := length - code._native.code_bits_in(code._native.steps_in(length)):
        warnings.warn(
            f"the stream ends inside a symbol, so its last {rest} soft bit(s) give no value",
            stacklevel=2,
        )
    return at_input_gain(out.reshape(*batch, out.shape[1]), exponents)


class soft_viterbi_decoder(native.SoftViterbiDecoder):
    """Soft bits in, and a float out for each information bit, as from `decode_soft`; K up to 16.

    The code may be punctured. The stream must begin with a symbol's first soft bit. `traceback` is
    how many bits the decoder looks back and ahead, and the rest is as for `viterbi_decoder`.
    """

    def __init__(
        self,
        code: conv_code | str,
        *,
        traceback: int | None = None,
        start_state: int | None = None,
        clip: Clip = None,
        length_tag: str | None = None,
        end_tag: str | None = None,
        input_type: str = "float",
    ) -> None:
        options = native_options("auto", traceback=traceback, start_state=start_state, clip=clip)
        super().__init__(
            as_conv_code(code)._native,
            options,
            native_burst_tags(length_tag, end_tag),
            as_text(input_type, "input_type"),
        )
