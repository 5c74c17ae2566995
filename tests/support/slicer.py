# SPDX-License-Identifier: GPL-3.0-or-later
"""The plainest receiver of a link without a convolutional code: hard decisions, and one try."""

import binascii
import ctypes

import numpy as np
from gnuradio.fec import fec_python

from .satellite import scramble

_KARN = ctypes.CDLL(fec_python.__file__)
_KARN.init_rs_char.restype = ctypes.c_void_p
_CODES = {
    parity: ctypes.c_void_p(_KARN.init_rs_char(8, 0x187, 128 - parity // 2, 11, parity))
    for parity in (16, 32)
}
MARKER_ERRORS = 4


def _checked(link, block):
    if link.reed_solomon is None:
        return block if binascii.crc_hqx(block, 0xFFFF) == 0 else None
    word = np.frombuffer(block.rjust(255, b"\0"), np.uint8).copy()
    if _KARN.decode_rs_char(_CODES[255 - link.reed_solomon], word.ctypes, None, 0) < 0:
        return None
    return bytes(word[-len(block) :][: link.frame_size])


def sliced_frames(link, soft):
    """For a marker of 32 bits, and either CRC-16 or one word in the conventional basis."""
    marker = np.unpackbits(np.frombuffer(link.marker, np.uint8))
    length = 8 * (link.frame_size + 255 - (link.reed_solomon or 255))
    bits = np.uint8(soft > 0)
    found = []
    for line in [bits ^ np.roll(bits, 1)] if link.differential else [bits, 1 - bits]:
        errors = (np.lib.stride_tricks.sliding_window_view(line[:-length], 32) != marker).sum(1)
        for start in np.flatnonzero(errors <= MARKER_ERRORS) + 32:
            block = bytes(np.packbits(line[start : start + length]))
            found.append(_checked(link, scramble(block) if link.randomizer else block))
    return [frame for frame in found if frame]
