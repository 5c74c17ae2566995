# SPDX-License-Identifier: GPL-3.0-or-later
"""`decode` for frames. A short one takes less time than building its decoder, so that is kept."""

import functools
from typing import Any

from .._code import Decoded
from .._inputs import SoftBits, as_threads
from .._native import conv as native
from .options import native_options

FRAME_MODES = ("terminated", "truncated", "tailbiting")


def _decoder(
    code: native.Code, algorithm: str, mode: str, /, threads: int = 1, **options: Any
) -> native.FrameDecoder:
    return native.FrameDecoder(
        code, mode, native_options(algorithm, **options), as_threads(threads)
    )


_kept_decoder = functools.lru_cache(maxsize=8, typed=True)(_decoder)


def decode_frames(
    code: native.Code, soft: SoftBits, algorithm: str, mode: str, options: dict[str, Any]
) -> Decoded:
    try:
        decoder = _kept_decoder(code, algorithm, mode, **options)
    except TypeError:
        decoder = None  # An option may be an array, which is no key.
    decoder = decoder or _decoder(code, algorithm, mode, **options)
    if soft.ndim > 1:
        return Decoded(*decoder.decode_batch(soft))
    return decoder.decode(soft, Decoded)
