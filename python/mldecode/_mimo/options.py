# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the options that the MIMO functions and blocks share."""

from collections.abc import Sequence
from typing import Any

from .._inputs import as_integer, as_real, as_text
from .._native import mimo as native
from .constellations import Constellation, bit_labels


def as_transmit(value: Any) -> int:
    return as_integer(value, "the number of transmit antennas", 1, 16)


def as_receive(value: Any) -> int:
    return as_integer(value, "the number of receive antennas", 1, 64)


def detector_options(
    constellation: Constellation,
    algorithm: str,
    ordering: str,
    noise_variance: float | None,
    soft: bool,
    clip: float,
    max_work: int,
    antenna_variances: Sequence[float] = (),
) -> native.options:
    return native.options(
        as_text(algorithm, "algorithm"),
        as_text(ordering, "ordering"),
        None if noise_variance is None else as_real(noise_variance, "noise_variance"),
        antenna_variances,
        bool(soft),
        as_real(clip, "clip"),
        as_integer(max_work, "max_work", 1),
        bit_labels(constellation) if soft else [],
    )
