# SPDX-License-Identifier: GPL-3.0-or-later
"""Each kind of header, as the list of its values and the blocks that they announce."""

from collections.abc import Iterator
from typing import NamedTuple

from .._conv.code import conv_code

U482C_CODE = conv_code("nasa")
USP_ETHERTYPE = 0x08FF  # for AX.25


class Header(NamedTuple):
    """As link_header in link_description.h."""

    bits: int
    frame_size: int
    parity: int
    coded: bool
    randomized: bool
    is_sent: bool = True


class Block(NamedTuple):
    """What the link's other settings say of its blocks."""

    parity: int  # of each word
    depth: int
    crc_size: int
    coded: bool
    randomizer: bytes
    low_bit_first: bool
    length_offset: int

    def announced(self, bits: int, size: int, is_sent: bool = True) -> Header:
        """`size` includes the parity."""
        data = size - self.parity * self.depth
        return Header(bits, data, self.parity, self.coded, bool(self.randomizer), is_sent)


def _reversed(value: int, width: int) -> int:
    return int(f"{value:0{width}b}"[::-1], 2)


def _golay_words() -> list[int]:
    """GOMspace's (24,12) code, whose parity goes before the data."""
    cyclic = [(0x476 << turn | 0x476 >> 11 - turn) & 0x7FF for turn in range(11)]
    checks = [row << 1 | 1 for row in cyclic] + [0xFFE]
    words = [0]
    for bit in range(12):
        parity = sum((check >> bit & 1) << 11 - place for place, check in enumerate(checks))
        words += [word ^ (parity << 12 | 1 << bit) for word in words]
    return words


def _length(block: Block) -> Iterator[Header]:
    for value in range(256):
        bits = _reversed(value, 8) if block.low_bit_first else value
        yield block.announced(bits, value - block.length_offset)


def _cc11xx(block: Block) -> Iterator[Header]:
    beside = 1 + block.crc_size + block.parity * block.depth - block.length_offset
    for value in range(256):
        sent = value ^ (block.randomizer or b"\0")[0]
        yield block.announced(_reversed(sent, 8) if block.low_bit_first else sent, value + beside)


def _golay(block: Block) -> Iterator[Header]:
    # Radios differ in what they put into the four flags.
    for value, word in enumerate(_golay_words()):
        yield block.announced(word, value % 256 - block.length_offset, value < 256)


def _u482c(block: Block) -> Iterator[Header]:
    own = block.coded, bool(block.randomizer), block.parity > 0, False
    for value, word in enumerate(_golay_words()):
        flags = coded, randomized, has_parity, _ = tuple(
            value >> bit & 1 > 0 for bit in range(8, 12)
        )
        # The length counts code bytes, and those of a tail of one byte.
        size = value % 256 // 2 - 1 if coded else value % 256
        parity = 32 * has_parity
        is_sent = flags == own and not (coded and value % 2)
        yield Header(word, size - parity, parity, coded, randomized, is_sent)


def _usp(block: Block) -> Iterator[Header]:
    # Two words of DVB-S2's PLS code. The specification's table has their sizes the other way round
    # from the satellites.
    for word, size in ((0, 48), (0x5555555555555555, 223)):
        yield block.announced(word ^ 0x719D83C953422DFA, size + block.parity * block.depth)


# McGuire and others, "FX.25: Forward Error Correction Extension to AX.25 Link Protocol".
_FX25_TAGS = {
    (239, 16): 0xB74DB7DF8A532F3E,
    (128, 16): 0x26FF60A600CC8FDE,
    (64, 16): 0xC7DC0508F3D9B09E,
    (32, 16): 0x8F056EB4369660EE,
    (223, 32): 0x6E260B1AC5835FAE,
    (128, 32): 0xFF94DC634F1CFF4E,
    (64, 32): 0x1EB7B9CDBC09C00E,
    (32, 32): 0xDBF869BD2DBB1776,
    (191, 64): 0x3ADB0C13DEAE2836,
    (128, 64): 0xAB69DB6A543188D6,
    (64, 64): 0x4A4ABEC4A724B796,
}


def _fx25(block: Block) -> Iterator[Header]:
    if block.parity not in (16, 32, 64):
        raise ValueError("the header 'fx25' needs reed_solomon=239, 223 or 191")
    for (size, parity), tag in _FX25_TAGS.items():
        randomized = bool(block.randomizer)
        yield Header(_reversed(tag, 64), size, parity, False, randomized, parity == block.parity)


_KINDS = {
    "length": (8, _length),
    "cc11xx": (8, _cc11xx),
    "golay": (24, _golay),
    "u482c": (24, _u482c),
    "usp": (64, _usp),
    "fx25": (64, _fx25),
}


def headers_of(kind: str, block: Block, longest: int) -> tuple[int, list[Header]]:
    """The header's width, and its values that announce a frame of up to `longest` bytes."""
    width, values = _KINDS[kind]
    possible = [
        header
        for header in values(block)
        if block.crc_size < header.frame_size <= longest
        and header.frame_size % block.depth == 0
        and (header.parity == 0 or header.frame_size // block.depth + header.parity <= 255)
    ]
    if not any(header.is_sent for header in possible):
        raise ValueError(
            f"no value of the header {kind!r} gives a frame of up to {longest} bytes with the "
            "link's other settings; check frame_size, reed_solomon, interleave and length_offset"
        )
    return width, possible
