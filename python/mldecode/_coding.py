# SPDX-License-Identifier: GPL-3.0-or-later
"""`encode` and `decode`, which serve convolutional and block codes alike."""

import functools
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._block.cut_short import warn_if_cut_short
from ._code import Code, Decoded
from ._conv.code import conv_code
from ._conv.frames import FRAME_MODES, decode_frames
from ._crc.code import as_crc, crc_code
from ._inputs import Bits, as_bits, as_bytes_or_floats, as_soft_bits
from ._named_codes import code_named
from ._native.common import is_plain_row
from ._packets import decode_words
from ._soft.arrays import FEWEST_PAIRS


@functools.lru_cache(maxsize=16)
def _named(name: str) -> Code:
    return code_named(name)


def _checked(code: Code | str) -> Code:
    if isinstance(code, Code):
        return code
    if isinstance(code, str):
        return _named(code)
    raise TypeError(
        f"code must come from conv_code, block_code or read_code, or be a name, not {code!r}"
    )


def _may_be_frames(code: Code, soft: ArrayLike) -> bool:
    """Without a tail, a pair of soft bits can be a whole frame."""
    if not isinstance(soft, np.ndarray) or soft.shape[-1:] != (2,) or soft.dtype.kind == "c":
        return False
    if soft.size < 2 * FEWEST_PAIRS or code._encode(np.zeros(1, np.uint8), "truncated").size != 2:
        return False
    warnings.warn(
        "each row of two soft bits is decoded as a frame of one bit; "
        "if they are one frame's I and Q, give .ravel()",
        stacklevel=3,
    )
    return True


def encode(
    code: Code | str,
    bits: ArrayLike,
    mode: str = "streaming",
    *,
    crc: crc_code | str | None = None,
    **options: Any,
) -> Bits:
    """Encode one word, or a batch of them along the leading axis, with a code or its name.

    `mode` is for convolutional codes: "streaming", "terminated", "truncated" or "tailbiting".
    With `crc`, each word gets that CRC at its end, and then its scrambler.
    """
    if crc is not None:
        bits = as_crc(crc).scramble(as_crc(crc).append(bits))
    return _checked(code)._encode(as_bits(bits), mode, **options)


def decode(
    code: Code | str,
    soft: ArrayLike,
    algorithm: str = "auto",
    mode: str = "streaming",
    *,
    crc: crc_code | str | None = None,
    list_size: int | None = None,
    **options: Any,
) -> Decoded:
    """Decode one word, or a batch of them along the leading axis, with a code or its name.

    A positive soft bit means 1, zero and NaN mean erased, and infinity means certain. Integers
    that are all 0 or 1 are hard bits, unsigned ones have their zero at half scale, and complex
    symbols or (N, 2) pairs are BPSK or QPSK. Every code takes the options `max_work` and
    `threads`; the manual lists the others.

    With `crc`, a frame's last bits are that CRC. The answer is the first of the `list_size` most
    likely words that passes it, or else the most likely one, and `crc_ok` says which.
    """
    if type(code) is not conv_code:  # Asking an abstract class is slow.
        code = _checked(code)
    if crc is None and list_size is None and isinstance(code, conv_code):
        if mode in FRAME_MODES and is_plain_row(soft):
            return decode_frames(code._native, soft, algorithm, mode, options)
        if mode == "streaming":
            return code._decode(as_bytes_or_floats(soft), algorithm, mode, **options)
    length = code._word_length
    if length is None and mode in ("truncated", "tailbiting") and _may_be_frames(code, soft):
        length = 2
    values = as_soft_bits(soft, word_length=length)
    if crc is None and list_size is None:
        return warn_if_cut_short(code._decode(values, algorithm, mode, **options))
    return warn_if_cut_short(decode_words(code, values, algorithm, mode, crc, list_size, **options))
