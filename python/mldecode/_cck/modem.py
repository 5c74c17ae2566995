# SPDX-License-Identifier: GPL-3.0-or-later
"""The CCK modulator and demodulator, on arrays and as blocks."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._code import Decoded
from .._inputs import PAIRING, Samples, as_baseband, as_bits, as_real, as_tag, as_text, as_threads
from .._native import cck as native
from .options import PAPER_THRESHOLD, decision_rule

_SYMBOL_CHIPS = 8


@dataclass(frozen=True, eq=False)
class CckDecoded(Decoded):
    """`work` is a packet's total, and it is `certified` if each of its symbols is."""

    fallback_rate: NDArray[np.float64]
    """The share of a packet's symbols whose vote was not trusted, so that the transform ran."""


def _packets(values: NDArray[Any], symbol_size: int, name: str) -> NDArray[Any]:
    length = values.shape[-1]
    if length % symbol_size:
        raise ValueError(
            f"a packet is whole symbols of {symbol_size} {name}, "
            f"but {length} {name} leave {length % symbol_size} over"
        )
    return values.reshape(math.prod(values.shape[:-1]), length)


def cck_modulate(bits: ArrayLike, rate: float = 11) -> Samples:
    """The chips of one packet, or of a batch of them along the leading axis.

    `rate` is 11 or 5.5 (Mb/s): 8 or 4 bits make a symbol of 8 chips. Each packet's first symbol is
    even and refers to phase 0. The bits are not scrambled.
    """
    rate = as_real(rate, "rate")
    array = as_bits(bits)
    chips = native.modulate(_packets(array, native.bits_per_symbol(rate), "bits"), rate)
    return chips.reshape(*array.shape[:-1], chips.shape[1])


def cck_demodulate(
    chips: ArrayLike,
    rate: float = 11,
    algorithm: str = "auto",
    *,
    threshold: float = PAPER_THRESHOLD,
    threads: int = 1,
) -> CckDecoded:
    """The bits of one packet of carrier-locked chips, or of a batch along the leading axis.

    "auto" and "fht" find the most likely codeword of every symbol. "majority" only votes. "hybrid"
    runs the transform where the tangent of a vote's angle from its axis exceeds `threshold`.
    """
    array, has_q = as_baseband(chips, "chips")
    bits, totals = native.demodulate(
        _packets(array, _SYMBOL_CHIPS, "chips"),
        as_real(rate, "rate"),
        *decision_rule(algorithm, threshold),
        as_threads(threads),
    )
    if array.size and not has_q:
        warnings.warn(f"CCK chips are complex, but these are real; {PAIRING}", stacklevel=2)
    batch = array.shape[:-1]
    symbols, work, fallbacks, uncertified = totals.T.reshape(4, *batch)
    return CckDecoded(
        bits.reshape(*batch, bits.shape[1]),
        work,
        uncertified == 0,
        fallbacks / np.maximum(symbols, 1),
    )


class cck_modulator(native.cck_modulator):
    """Bits to CCK chips, as `cck_modulate`. A tag with the key `reset_tag` begins a new packet.

    A `length_tag` takes its place, and comes out rescaled.
    """

    def __init__(
        self, rate: float = 11, *, reset_tag: str = "packet_len", length_tag: str | None = None
    ) -> None:
        super().__init__(
            as_real(rate, "rate"), as_text(reset_tag, "reset_tag"), as_tag(length_tag, "length_tag")
        )


class cck_demodulator(native.cck_demodulator):
    """Carrier-locked CCK chips to bits, as `cck_demodulate`.

    A tag with the key `reset_tag` marks the first chip of a new packet. A `length_tag` takes its
    place, and comes out rescaled.
    """

    def __init__(
        self,
        rate: float = 11,
        algorithm: str = "auto",
        *,
        threshold: float = PAPER_THRESHOLD,
        reset_tag: str = "packet_len",
        length_tag: str | None = None,
    ) -> None:
        super().__init__(
            as_real(rate, "rate"),
            *decision_rule(algorithm, threshold),
            as_text(reset_tag, "reset_tag"),
            as_tag(length_tag, "length_tag"),
        )
