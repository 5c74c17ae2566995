# SPDX-License-Identifier: GPL-3.0-or-later
"""What `decode --crc` keeps of its frames, and says about them."""

import argparse
import warnings
from typing import Any

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray


def add_crc_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--drop-failed",
        action="store_true",
        help="leave out frames that fail --crc or Reed-Solomon",
    )
    parser.add_argument("--discard-crc", action="store_true", help="leave out each frame's CRC")


class CrcTally:
    _has_own_check = False

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._crc = None if arguments.crc is None else mldecode.crc_code(arguments.crc)
        lacks_check = arguments.drop_failed and not self._has_own_check
        if not self._crc and (lacks_check or arguments.discard_crc):
            raise ValueError("--drop-failed and --discard-crc go with --crc")
        self._drops_failed = arguments.drop_failed
        self._end = -self._crc.width if self._crc and arguments.discard_crc else None
        self._frames = self._passed = self._rescued = 0

    def take(self, decoded: mldecode.Decoded) -> NDArray[np.uint8]:
        """Counts a batch, and returns the bits to write."""
        if decoded.crc_ok is None or decoded.rank is None:
            return decoded.bits
        self._frames += len(decoded.bits)
        self._passed += int(decoded.crc_ok.sum())
        self._rescued += int(np.count_nonzero(decoded.rank[decoded.crc_ok]))
        kept = decoded.bits[decoded.crc_ok] if self._drops_failed else decoded.bits
        return np.ascontiguousarray(kept[:, : self._end])

    def as_encoded(self, frames: NDArray[np.uint8]) -> NDArray[np.uint8]:
        return self._crc.scramble(frames) if self._crc else frames

    def conclude(self, figures: dict[str, Any]) -> str:
        """Adds to `figures`, and returns the same in words."""
        if not self._crc:
            return ""
        figures.update(frames=self._frames, crc_ok=self._passed, rescued=self._rescued)
        if self._passed < self._frames / 200:
            warnings.warn(
                "no more frames pass the CRC than of noise; check the code, where the first frame "
                "begins, and the CRC's bit_order, byte_order and scrambler",
                stacklevel=1,
            )
        return (
            f", {self._passed} of {self._frames} frames pass the CRC ({self._rescued} by the list)"
        )
