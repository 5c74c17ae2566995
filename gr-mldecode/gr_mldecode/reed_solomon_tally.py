# SPDX-License-Identifier: GPL-3.0-or-later
"""What `decode` keeps of its Reed-Solomon words, and says about them."""

import argparse
import warnings
from typing import Any

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray

from .crc_tally import CrcTally


class ReedSolomonTally(CrcTally):
    """Counts the words that fail, beside any CRC that their data ends with."""

    _has_own_check = True

    def __init__(self, arguments: argparse.Namespace) -> None:
        super().__init__(arguments)
        self._words = self._failed = 0

    def take(self, decoded: mldecode.Decoded) -> NDArray[np.uint8]:
        assert isinstance(decoded, mldecode.ReedSolomonDecoded)
        self._words += len(decoded.bits)
        self._failed += int(np.count_nonzero(decoded.failed))
        if self._drops_failed and not self._crc:
            return np.ascontiguousarray(decoded.bits[~decoded.failed])
        return super().take(decoded)

    def conclude(self, figures: dict[str, Any]) -> str:
        figures.update(words=self._words, failed=self._failed)
        if self._failed == self._words > 0:
            warnings.warn(
                "every word failed; check where the first word begins, and the code's basis, "
                "field and roots",
                stacklevel=1,
            )
        return f", {self._failed} of {self._words} words failed" + super().conclude(figures)
