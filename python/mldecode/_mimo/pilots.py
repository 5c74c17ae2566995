# SPDX-License-Identifier: GPL-3.0-or-later
"""Pilot vectors for estimating a channel."""

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Samples, as_integer, as_samples
from .options import as_transmit


def mimo_pilots(transmit: int, count: int | None = None) -> Samples:
    """`count` pilot vectors, by default twice `transmit`, as rows.

    They are columns of a DFT matrix: every sample has unit energy, and the antennas' sequences are
    orthogonal, which gives the least error for that energy.
    """
    transmit = as_transmit(transmit)
    if count is None:
        count = 2 * transmit
    count = as_integer(count, "the number of pilot vectors", transmit, 4096)
    return as_samples(np.exp(-2j * np.pi * np.outer(range(count), range(transmit)) / count))


def pilot_samples(transmit: int, pilots: int | ArrayLike | None) -> list[complex]:
    """The blocks' `pilots` argument, which is a count for `mimo_pilots` or the vectors."""
    if pilots is None or isinstance(pilots, (int, float, np.integer)):
        count = None if pilots is None else as_integer(pilots, "pilots", transmit)
        pilots = mimo_pilots(transmit, count)
    vectors = as_samples(pilots, "pilots")
    if vectors.shape[1:] not in ((), (transmit,)):
        raise ValueError(
            f"pilots of shape {vectors.shape} do not fit {transmit} transmit antennas, "
            f"which need (count, {transmit})"
        )
    return list(vectors.ravel().tolist())
