# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a waveform from soft bits."""

import numpy as np

from ..formats import Items

_LEAST = 8192


def is_waveform(values: Items) -> bool:
    """Code bits are as unlike their neighbours as any others. An idle pattern is like them all.

    `values` are real, complex, or pairs.
    """
    rail = values.reshape(len(values), -1)[:, 0].real if values.size else values
    if rail.size < _LEAST:
        return False
    with np.errstate(all="ignore"):
        rail = np.nan_to_num(rail.astype(float), posinf=0, neginf=0)
        signs = np.sign(rail - np.median(rail))

    def likeness(lags: range) -> float:
        return max(abs(float(np.mean(signs[lag:] * signs[:-lag]))) for lag in lags)

    return likeness(range(1, 5)) > 0.15 + likeness(range(1000, 1016))
