# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a link's settings into the description that the library takes."""

import functools
from typing import Any, TypeAlias

import numpy as np

from .._crc.scramblers import register_bits, scrambler_bits
from .._native import link as native
from .headers import U482C_CODE, USP_ETHERTYPE, Block, headers_of
from .settings import G3RUH, exponents_of

# A `link` whose settings have been read. That class is built on this module.
Settings: TypeAlias = Any

_MARKER_MODES = ("coded", "uncoded", "interleaved")
_DIFFERENTIAL = (False, True, "nrzi")
_CCSDS_FIELD = 0x187
# CCSDS 131.0-B-5 gives this sequence by its polynomial and its first bits.
_LONG_RANDOMIZER = "x^17+x^14+1", bytes.fromhex("1c71b9")
_LONGEST_BLOCK = 65536


@functools.lru_cache(maxsize=16)
def _sequence(randomizer: bool | int | str | bytes, start: bytes, size: int) -> bytes:
    """At least `size` bytes of it, or all that repeat."""
    if isinstance(randomizer, bytes):
        return randomizer
    if randomizer is True or randomizer == "pn9":
        return np.packbits(
            scrambler_bits("ccsds" if randomizer is True else "pn9", False)
        ).tobytes()
    if not randomizer:
        return b""
    polynomial, start = (randomizer, start) if isinstance(randomizer, str) else _LONG_RANDOMIZER
    degree, *others = exponents_of(polynomial)
    first = (
        np.unpackbits(np.frombuffer(start, np.uint8))[:degree].tolist() if start else [1] * degree
    )
    if len(first) < degree or not any(first):
        raise ValueError(
            f"randomizer_start must hold the sequence's first {degree} bits, not all 0"
        )
    delays = [degree] + [degree - exponent for exponent in others]
    return np.packbits(register_bits(delays, first, 8 * size)).tobytes()


def _randomizer(settings: Settings) -> bytes:
    is_polynomial = isinstance(settings.randomizer, str) and "+" in settings.randomizer
    if settings.randomizer_start and not is_polynomial:
        raise ValueError("randomizer_start goes with a randomizer that is given as a polynomial")
    # Beside the frame there is the parity of up to eight words.
    size = min(settings.frame_size, _LONGEST_BLOCK) + 8 * 64
    return _sequence(settings.randomizer, settings.randomizer_start, size)


def _reed_solomon(settings: Settings, parity: int) -> native.ReedSolomon:
    is_ccsds = settings.rs_field in (None, _CCSDS_FIELD) and settings.rs_first_root is None
    first_root = 1 if settings.rs_first_root is None else settings.rs_first_root
    return native.ReedSolomon(
        parity,
        _CCSDS_FIELD if settings.rs_field is None else settings.rs_field,
        11 if is_ccsds else 1,
        None if is_ccsds else first_root,
        settings.basis == "dual",
        settings.header == "fx25",
    )


def _add_interleaver(settings: Settings, made: native.Link) -> None:
    kind, _, shape = (settings.interleaver or "").partition("-")
    if kind != "convolutional" and (settings.interleaver_marker or settings.interleaver_period):
        raise ValueError(
            "interleaver_marker and interleaver_period go with a convolutional interleaver"
        )
    if not kind:
        return
    first, second = map(int, shape.split("x"))
    if kind == "block":
        made.block_interleaver = native.BlockInterleaver(first, second)
    else:
        marker, period = list(settings.interleaver_marker), settings.interleaver_period or 0
        made.convolutional_interleaver = native.ConvolutionalInterleaver(
            first, second, marker, period
        )


def _add_header(settings: Settings, made: native.Link, parity: int, randomizer: bytes) -> None:
    if settings.length_offset and settings.header not in ("length", "cc11xx", "golay"):
        raise ValueError("length_offset goes with the header 'length', 'cc11xx' or 'golay'")
    if (settings.header == "fx25") != made.hdlc and settings.header:
        raise ValueError("the header 'fx25' goes with framing='hdlc', and no other header does")
    if settings.header is None:
        return
    crc_size = settings.crc.width // 8 if settings.crc and not made.hdlc else 0
    block = Block(
        parity,
        settings.interleave,
        crc_size,
        settings.code is not None,
        randomizer,
        made.low_bit_first,
        settings.length_offset,
    )
    longest = _LONGEST_BLOCK if made.hdlc else settings.frame_size
    made.header_bits, headers = headers_of(settings.header, block, longest)
    made.set_headers(headers)
    made.header_in_frame = settings.header == "cc11xx"
    made.ethertype = USP_ETHERTYPE if settings.header == "usp" else None
    if settings.header == "u482c":
        # Its flags can announce these, whatever the framer is set to send.
        made.code = (settings.code or U482C_CODE)._native
        made.randomizer = list(randomizer or _sequence(True, b"", 0))
        made.reed_solomon = _reed_solomon(settings, 32)


def _refuse_idle_settings(settings: Settings) -> None:
    """One that has no effect is a mistake that would otherwise go unnoticed."""
    has_code = settings.code is not None or settings.header == "u482c"
    needs = {
        "marker_bits": ("a marker", settings.marker),
        "tail_bits": ("a convolutional code", has_code),
        "rs_field": ("Reed-Solomon", settings.reed_solomon),
        "rs_first_root": ("Reed-Solomon", settings.reed_solomon),
    }
    for name, (part, is_there) in needs.items():
        if getattr(settings, name) and not is_there:
            raise ValueError(f"{name} needs {part}, and the link has none")


def describe(settings: Settings) -> native.Link:
    _refuse_idle_settings(settings)
    made = native.Link()
    made.hdlc = settings.framing == "hdlc"
    made.marker = list(settings.marker)
    made.marker_bits = settings.marker_bits
    made.frame_size = settings.frame_size
    made.crc = None if settings.crc is None else settings.crc._native
    varies = made.hdlc or settings.header is not None
    made.keeps_crc = not varies if settings.keep_crc is None else settings.keep_crc
    parity = 255 - (settings.reed_solomon or 255)
    made.reed_solomon = _reed_solomon(settings, parity) if parity else None
    made.interleave = settings.interleave
    made.randomizer = list(randomizer := _randomizer(settings))
    made.low_bit_first = settings.bit_order == "lsb"
    made.code = None if settings.code is None else settings.code._native
    made.code_order = list(settings.code_order or ())
    polynomial = G3RUH if settings.scrambler == "g3ruh" else settings.scrambler
    made.scrambler = exponents_of(polynomial) if polynomial else []
    made.modulation = settings.modulation
    made.preamble_bits, made.spacing = settings.preamble, settings.spacing
    _add_interleaver(settings, made)
    _add_header(settings, made, parity, randomizer)

    stands_apart = varies or made.block_interleaver is not None
    mode = settings.marker_mode or ("uncoded" if stands_apart else "coded")
    made.set_modes(_MARKER_MODES.index(mode), _DIFFERENTIAL.index(settings.differential))
    if mode == "coded" and settings.tail_bits:
        raise ValueError("a coded marker leaves no room for tail_bits; set marker_mode=uncoded")
    memory = settings.code.k - 1 if settings.code and mode != "coded" else 0
    made.tail_bits = memory if settings.tail_bits is None else settings.tail_bits
    return made
