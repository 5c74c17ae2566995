# SPDX-License-Identifier: GPL-3.0-or-later
"""The (128,64) LDPC code for telecommand, from CCSDS 231.0-B."""

import numpy as np

from . import gf2
from .construction import Construction

_CIRCULANT_SIZE = 16
# Each block of the parity-check matrix is the sum of the identity shifted right by these.
_SHIFTS: list[list[tuple[int, ...]]] = [
    [(0, 7), (2,), (14,), (6,), (), (0,), (13,), (0,)],
    [(6,), (0, 15), (0,), (1,), (0,), (), (0,), (7,)],
    [(4,), (1,), (0, 15), (14,), (11,), (0,), (), (3,)],
    [(0,), (1,), (9,), (0, 13), (14,), (1,), (0,), ()],
]
_MIN_DISTANCE = 14


def telecommand_ldpc(n: int, _k: int) -> Construction:
    identity = np.eye(_CIRCULANT_SIZE, dtype=np.uint8)
    checks = np.block(
        [
            [sum((np.roll(identity, by, axis=1) for by in block), 0 * identity) for block in row]
            for row in _SHIFTS
        ]
    )
    return Construction(gf2.null_space(checks), checks, range(_MIN_DISTANCE, n + 1))
