# SPDX-License-Identifier: GPL-3.0-or-later
"""The most likely words of a frame, in order."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._inputs import Bits, SoftBits, as_threads
from .._native import bcjr as native
from .code import conv_code
from .options import native_options


@dataclass(frozen=True, eq=False)
class DecodedList:
    """What `decode_list` gives, the most likely word first."""

    bits: Bits
    """A row for each word: (..., size, k)."""
    metric: NDArray[np.float64]
    """Each word's correlation with the finite soft bits; -inf if it contradicts an infinite one."""


def list_frames(
    code: conv_code, soft: SoftBits, size: int, mode: str, threads: int, **options: Any
) -> DecodedList:
    batch = soft.shape[:-1]
    bits, metric = native.decode_lists(
        code._native,
        soft.reshape(math.prod(batch), soft.shape[-1]),
        size,
        str(mode),
        native_options(options.pop("algorithm", "auto"), **options),
        as_threads(threads),
    )
    return DecodedList(bits.reshape(batch + bits.shape[1:]), metric.reshape(*batch, bits.shape[1]))
