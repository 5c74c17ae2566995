# SPDX-License-Identifier: GPL-3.0-or-later
"""Named constellations, and the points and bit labels of whatever users pass as one."""

import functools
import re
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._inputs import Samples, as_samples

# A name, an array of points, or a digital.constellation, which has no type to name.
Constellation: TypeAlias = Any

_QAM_SIDES = {"qpsk": 2, "4qam": 2, "16qam": 4, "64qam": 8, "256qam": 16}
_PSK_SIZES = {"8psk": 8, "16psk": 16}
_NAMES = ("bpsk", *_QAM_SIDES, *_PSK_SIZES)


def _gray_places(size: int) -> NDArray[np.intp]:
    """Where each label stands in the Gray sequence."""
    places = np.arange(size)
    return np.argsort(places ^ (places >> 1))


@functools.lru_cache(maxsize=32)
def _named(name: str) -> Samples:
    key = re.sub(r"^(qam|psk)([0-9]+)$", r"\2\1", re.sub(r"[-_ ]", "", name.lower()))
    if key == "bpsk":
        return np.array([-1, 1], np.complex64)
    if key in _PSK_SIZES:
        size = _PSK_SIZES[key]
        return as_samples(np.exp(2j * np.pi * _gray_places(size) / size))
    if key in _QAM_SIDES:
        side = _QAM_SIDES[key]
        levels = (2 * _gray_places(side) - side + 1) / np.sqrt(2 * (side**2 - 1) / 3)
        return as_samples(np.add.outer(levels, 1j * levels).ravel())
    raise ValueError(
        f"unknown constellation {name!r}; choose from {', '.join(map(repr, _NAMES))}, "
        "or pass an array of points or a digital.constellation"
    )


def _is_gnuradio_object(constellation: Constellation) -> bool:
    return hasattr(constellation, "apply_pre_diff_code")


def constellation_points(constellation: Constellation) -> Samples:
    """The points that the detector's symbols index, as a table for `chunks_to_symbols`.

    The names are "bpsk", "qpsk", "8psk", "16psk", "16qam", "64qam" and "256qam". Their points have
    unit mean energy and are Gray-coded: a point's bits are its index, most significant first. The
    points of an array or a `digital.constellation` stay as they are.
    """
    if isinstance(constellation, str):
        return _named(constellation).copy()
    if _is_gnuradio_object(constellation):
        if constellation.dimensionality() != 1:
            raise ValueError(
                f"a constellation must have one sample to a symbol, not "
                f"{constellation.dimensionality()}"
            )
        constellation = constellation.points()
    shape = (
        getattr(constellation, "shape", None)
        or as_samples(constellation, "the constellation").shape
    )
    if len(shape) != 1 or not 2 <= shape[0] <= 256:
        raise ValueError(f"a constellation must be a row of 2 to 256 points, not of shape {shape}")
    return as_samples(constellation, "the constellation")


def bit_labels(constellation: Constellation) -> list[int]:
    """Each point's bits as GNU Radio's soft decoder has them; empty where they are its index."""
    if not (_is_gnuradio_object(constellation) and constellation.apply_pre_diff_code()):
        return []
    labels = list(constellation.pre_diff_code())
    if labels and sorted(labels) != list(range(constellation.arity())):
        raise ValueError(
            f"the constellation's symbol map must hold each of 0 to {constellation.arity() - 1} "
            f"once, not {labels}"
        )
    return labels
