# SPDX-License-Identifier: GPL-3.0-or-later
"""What a family of codes hands over to make one."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from .._inputs import Bits

MAX_LENGTH = 1024
_MOST_SPARSE_DENSITY = 0.15


@dataclass(frozen=True, eq=False)
class Construction:
    generator: Bits
    parity_check: Bits | None = None
    weights: Collection[int] | None = None
    """Every weight that a word other than zero may have, where theory knows more than a search."""
    bch_field_polynomial: int = 0
    bch_errors: int = 0

    def sparse_checks(self) -> list[list[int]]:
        """The positions in each row of the parity-check matrix, if there is a sparse one."""
        checks = self.parity_check
        if checks is None or np.count_nonzero(checks) > _MOST_SPARSE_DENSITY * checks.size:
            return []
        return [np.flatnonzero(row).tolist() for row in checks]

    def shortened(self, by: int) -> "Construction":
        """Without the first message bits, which are zeros. The message must come first."""
        return Construction(self.generator[by:, by:].copy(), weights=self.weights)
