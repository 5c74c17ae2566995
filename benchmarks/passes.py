# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated satellite passes, and the receiver that ground stations use today."""

import ctypes
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import mldecode
from gnuradio.fec import fec_python
from numpy.typing import NDArray

_SYNC_WORD_ERRORS = 4
_PARITY = 32
_correct = ctypes.CDLL(fec_python.__file__).decode_rs_8
# The matrix of CCSDS 131.0-B, annex F, applied to every byte.
_TO_DUAL = np.bitwise_xor.reduce(
    np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)
    * np.array([0x8D, 0xEF, 0xEC, 0x86, 0xFA, 0x99, 0xAF, 0x7B], np.uint8),
    axis=1,
)

ONE_WORD = mldecode.ccsds_link()
FOUR_WORDS = mldecode.ccsds_link(interleave=4)
BURSTS = mldecode.ccsds_link(frame_size=114)


@dataclass(frozen=True)
class Pass:
    link: mldecode.link
    sent: list[bytes]
    soft: NDArray[np.float32]

    def share(self, received: list[bytes]) -> float:
        """Of the frames that were sent."""
        return len(set(received) & set(self.sent)) / len(self.sent)

    def wrong(self, received: list[bytes]) -> int:
        """Frames that were not sent, or came twice."""
        return len(received) - len(set(received) & set(self.sent))


def simulated_pass(
    link: mldecode.link, esn0: float, count: int, bursts: bool = False, seed: int = 0
) -> Pass:
    """Inverted, and at an odd offset. Bursts have noise between them, and a byte on each side."""
    rng = np.random.default_rng(seed)
    sent = [rng.bytes(link.frame_size) for _ in range(count)]
    pieces: list[NDArray[Any]] = [np.zeros(1001)]
    if bursts:
        stream = 1 - 2.0 * mldecode.ccsds_frame(link, [rng.bytes(link.frame_size), *sent, sent[0]])
        length = stream.size // (count + 2)
        for start in range(length, (count + 1) * length, length):
            pieces += [stream[start - 16 : start + length + 16], np.zeros(rng.integers(500, 3000))]
    else:
        pieces += [1 - 2.0 * mldecode.ccsds_frame(link, sent), np.zeros(1001)]
    soft = np.concatenate(pieces, dtype=np.float32)
    soft += rng.standard_normal(soft.size, np.float32) * math.sqrt(0.5 / 10 ** (esn0 / 10))
    return Pass(link, sent, soft)


def our_frames(link: mldecode.link, soft: NDArray[Any]) -> list[bytes]:
    return [frame.data for frame in mldecode.deframe(link, soft)]


def _corrected(link: mldecode.link, block: NDArray[np.uint8]) -> bytes | None:
    """By Karn's decoder, which libfec and GNU Radio both have."""
    to_link = _TO_DUAL if link.basis == "dual" else np.arange(256, dtype=np.uint8)
    sent = np.argsort(to_link)[block].reshape(-1, link.interleave).T
    unsent = 255 - sent.shape[1]
    words = np.zeros((link.interleave, 255), np.uint8)
    words[:, unsent:] = sent
    if any(_correct(word.ctypes, None, 0) < 0 for word in words) or words[:, :unsent].any():
        return None
    return bytes(to_link[words[:, unsent:-_PARITY]].T.tobytes())


def _randomiser(count: int) -> NDArray[np.uint8]:
    bits = [1] * 8
    while len(bits) < 255:
        bits.append(bits[-1] ^ bits[-3] ^ bits[-5] ^ bits[-8])
    return np.resize(np.array(bits, np.uint8), count)


def todays_frames(link: mldecode.link, soft: NDArray[np.float32]) -> list[bytes]:
    """An exact Viterbi decoder at both offsets, a sync word with up to 4 errors, Reed-Solomon.

    For BPSK links of rate 1/2 with the randomiser and the (255,223) code.
    """
    assert link.code is not None
    sync_word = np.unpackbits(np.frombuffer(link.marker, np.uint8))
    randomiser = _randomiser(8 * (link.frame_size + _PARITY * link.interleave))
    found = []
    for offset in (0, 1):
        pairs = soft[offset : offset + (soft.size - offset) // 2 * 2]
        bits = mldecode.decode(link.code, pairs, "full", "truncated").bits
        if link.differential:
            bits = bits ^ np.roll(bits, 1)
        errors = np.zeros(max(bits.size - sync_word.size - randomiser.size + 1, 0), np.uint8)
        for place, bit in enumerate(sync_word):
            errors += bits[place : place + errors.size] ^ bit
        for start in np.flatnonzero(
            np.minimum(errors, sync_word.size - errors) <= _SYNC_WORD_ERRORS
        ):
            block = bits[start + sync_word.size :][: randomiser.size] ^ randomiser
            data = _corrected(link, np.packbits(block ^ (errors[start] > _SYNC_WORD_ERRORS)))
            if data is not None:
                found.append((start, data))
    return [data for _, data in sorted(found)]
