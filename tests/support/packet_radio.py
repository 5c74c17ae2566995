# SPDX-License-Identifier: GPL-3.0-or-later
"""AX.25 and AX100 transmitters and a plain AX.25 receiver, with none of the product's parts."""

import binascii
import re

import numpy as np

from . import satellite

FLAG = "01111110"
AX100_MARKER = f"{0x930B51DE:032b}"
_GOLAY_CHECKS = [0x8ED, 0x1DB, 0x3B5, 0x769, 0xED1, 0xDA3, 0xB47, 0x68F, 0xD1D, 0xA3B, 0x477, 0xFFE]


def text_of(data):
    return "".join(f"{byte:08b}" for byte in data)


def _low_bit_first(data):
    return "".join(f"{byte:08b}"[::-1] for byte in data)


def _with_fcs(frame):
    reflected = np.packbits(list(map(int, _low_bit_first(frame)))).tobytes()
    return _low_bit_first(frame) + f"{binascii.crc_hqx(reflected, 0xFFFF) ^ 0xFFFF:016b}"


def stuffed(frame):
    return _with_fcs(frame).replace("11111", "111110")


def line_symbols(text, nrzi=False, g3ruh=False):
    """As 1 and -1."""
    bits = np.array(list(text), int)
    if nrzi:
        bits = np.cumsum(1 - bits) % 2
    if g3ruh:
        line = [0] * 17
        for bit in bits.tolist():
            line.append(bit ^ line[-12] ^ line[-17])
        bits = np.array(line[17:])
    return 2.0 * bits - 1


def ax25_symbols(frames, g3ruh=True, between=8, before=16):
    text = FLAG * before + (FLAG * between).join(map(stuffed, frames)) + FLAG * 3
    return line_symbols(text, True, g3ruh)


def sliced_ax25(soft, g3ruh=True):
    line = np.pad(soft > 0, (18, 0))
    bits = ~(line ^ np.roll(line, 1))
    if g3ruh:
        bits ^= np.roll(bits, 12) ^ np.roll(bits, 17)
    frames = []
    for part in re.findall(f"(?<={FLAG})(?=(.*?){FLAG})", "".join(map(str, np.uint8(bits[18:])))):
        plain = part.replace("111110", "11111")
        if len(plain) >= 24 and len(plain) % 8 == 0 and "111111" not in part:
            frame = np.packbits(list(map(int, plain[:-16])), bitorder="little").tobytes()
            frames += [frame] * (_with_fcs(frame) == plain)
    return frames


def golay_text(value):
    return (
        "".join(str((check & value).bit_count() % 2) for check in _GOLAY_CHECKS) + f"{value:012b}"
    )


def ax100_asm_text(frame, flags=0):
    word = satellite.scramble(satellite.reed_solomon_word(frame))
    return "01" * 32 + AX100_MARKER + golay_text(flags << 8 | len(word)) + text_of(word)


def ax100_rs_text(frame, length_error=0):
    """It has yet to pass the scrambler."""
    word = satellite.reed_solomon_word(frame)
    return "01" * 32 + AX100_MARKER + text_of(bytes([len(word) + 1 + length_error]) + word)
