# SPDX-License-Identifier: GPL-3.0-or-later
"""The kinds of input that commands take, each with its raw formats."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Items = NDArray[Any]


@dataclass(frozen=True)
class Format:
    description: str
    dtype: str
    convert: Callable[[Items], Items] = np.asarray
    are_pairs: bool = False  # of I and Q


def checked_bits(raw: Items) -> Items:
    wrong = (raw != 0) & (raw != 1)
    if wrong.any():
        raise ValueError(
            f"the input should hold one bit, 0 or 1, in each item, but one is {raw[wrong][0]}; "
            "for eight bits to a byte use --format packed"
        )
    return raw.astype(np.uint8)


BITS = {
    "bits": Format("one bit to a byte", "u1"),
    "packed": Format("eight bits to a byte, highest first", "u1", np.unpackbits),
}
SOFT_BITS = {
    "f32": Format("float32", "<f4"),
    "f16": Format("float16", "<f2"),
    "f64": Format("float64", "<f8"),
    "s8": Format("signed 8-bit", "i1"),
    "s16": Format("signed 16-bit", "<i2"),
    "u8": Format("8-bit, with 128 for zero", "u1"),
    "cf32": Format("BPSK or QPSK symbols in complex float32", "<c8"),
    "bits": Format("hard bits, one to a byte", "u1", lambda raw: checked_bits(raw).view(bool)),
    "packed": Format("hard bits, eight to a byte", "u1", lambda raw: np.unpackbits(raw).view(bool)),
}
SAMPLES = {
    "cf32": Format("complex float32", "<c8"),
    "cs16": Format("signed 16-bit I and Q", "<i2", are_pairs=True),
    "cs8": Format("signed 8-bit I and Q, as from a HackRF", "i1", are_pairs=True),
    "cu8": Format("8-bit I and Q around 127.5, as from an RTL-SDR", "u1", are_pairs=True),
}
WAVEFORMS = {
    **SAMPLES,
    "f32": Format("audio in float32", "<f4"),
    "s16": Format("signed 16-bit audio, as from rtl_fm", "<i2"),
}
