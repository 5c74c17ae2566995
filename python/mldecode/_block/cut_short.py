# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells the user once if `max_work` cuts short most words of a long block code."""

import warnings

import numpy as np

from .._code import Decoded
from .code import BlockDecoded

# Up to this length, a search that is cut short has seldom missed the word that was sent.
_LONGEST_SHORT_CODE = 128
# While more words may come, fewer than these say too little about them.
_FEWEST_WORDS = 8


class CutShortWatch:
    """Takes the decoder's answers to one input, in order."""

    def __init__(self) -> None:
        self._words = self._cut_short = 0
        self._warned = False

    def look(self, decoded: Decoded) -> None:
        if (
            isinstance(decoded, BlockDecoded)
            and decoded.cut_short is not None
            and decoded.codeword.shape[-1] > _LONGEST_SHORT_CODE
        ):
            self._words += decoded.cut_short.size
            self._cut_short += int(np.count_nonzero(decoded.cut_short))
        if self._words >= _FEWEST_WORDS:
            self._judge()

    def finish(self) -> None:
        self._judge()

    def _judge(self) -> None:
        if 2 * self._cut_short > self._words and not self._warned:
            self._warned = True
            # Python shows a warning once for each text and caller, so the text has no counts.
            warnings.warn(
                "max_work cut short the search of most words, so they may be wrong; unless the "
                "input is noise, this code needs a stronger signal or a larger max_work",
                RuntimeWarning,
                stacklevel=5,
            )


def warn_if_cut_short(decoded: Decoded) -> Decoded:
    """For a public function, whose caller gets the warning. Returns its argument."""
    watch = CutShortWatch()
    watch.look(decoded)
    watch.finish()
    return decoded
