# SPDX-License-Identifier: GPL-3.0-or-later
"""`detect` and `detect_soft`."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._inputs import Samples, SoftBits, as_sample_values, as_threads
from .._native import mimo as native
from .._soft.arrays import as_complex64
from .._soft.gain import exponents_for, scaled
from .axes import LeadingAxes
from .constellations import Constellation, constellation_points
from .options import as_receive, as_transmit, detector_options

_MAX_WORK = 1_000_000


@dataclass(frozen=True, eq=False)
class DetectionCounts:
    """For each vector, real multiplications and divisions, with three to a complex product."""

    preprocessing: NDArray[np.int64]
    """To order and factor the channel; 0 where it is the same as for the vector before."""
    search: NDArray[np.int64]
    """To rotate the received vector and search the tree."""
    queue_size: NDArray[np.int64]
    """The most nodes that waited in Dijkstra's queue."""


@dataclass(frozen=True, eq=False)
class Detected:
    """A detector's answer. `work` and `certified` have an entry for each vector.

    For a single vector they are NumPy scalars.
    """

    symbols: NDArray[np.uint8]
    """An index into the constellation for each transmit antenna."""
    work: NDArray[np.int64]
    """Tree nodes visited."""
    certified: NDArray[np.bool_]
    """The search ran to its end, so the answer is the most likely one."""
    soft: SoftBits | None = None
    """From `detect_soft` with `full_output`."""
    counts: DetectionCounts | None = None
    """From `detect` with `counters`."""


def _check_antennas(shape: tuple[int, ...]) -> None:
    as_receive(shape[-2])
    as_transmit(shape[-1])


def _shared_variance(noise_variance: Any) -> Any:
    """For the options. Where each vector has its own, any number stands in."""
    return 1.0 if np.ndim(noise_variance) else noise_variance


class _Rows(NamedTuple):
    """The native functions' first arguments."""

    channels: Samples
    received: Samples
    variances: NDArray[np.float64]
    points: list[complex]


def _in_rows(
    channel: ArrayLike,
    received: ArrayLike,
    constellation: Constellation,
    noise_variance: Any,
    per_antenna: bool,
    soft: bool,
) -> tuple[LeadingAxes, _Rows]:
    # Before the conversion, which would make a copy of whatever size.
    if len(shape := getattr(channel, "shape", ())) >= 2:
        _check_antennas(shape)
    channels, vectors = as_sample_values(channel, "channel"), as_sample_values(received, "received")
    # For two streams' soft output, a factorisation costs less than the copies that would save it.
    by_channel = not (soft and channels.shape[-1:] in [(1,), (2,)])
    exponents = exponents_for(channels, axes=2) if channels.ndim >= 2 else None
    variances: NDArray[np.float64] = np.empty((0, 1))
    if exponents is None:
        axes = LeadingAxes(as_complex64(channels), as_complex64(vectors), by_channel)
        rows = axes.received()
        if np.ndim(noise_variance):
            variances = axes.variances(noise_variance, per_antenna)
    else:
        # A channel's factor applies to its vectors too, and squared to their noise.
        axes = LeadingAxes(as_complex64(scaled(channels, exponents)), vectors, by_channel)
        exponents = axes.for_each_vector(exponents[..., 0, 0])[:, None]
        rows = as_complex64(scaled(axes.received(), exponents))
        if noise_variance is not None:
            cycle = axes.variances(noise_variance, per_antenna)
            each = np.resize(cycle, (len(rows), cycle.shape[1]))
            variances = np.nan_to_num(scaled(each, 2 * exponents))
    _check_antennas(channels.shape)
    points = constellation_points(constellation).tolist()
    return axes, _Rows(axes.channels(), rows, variances, points)


def _detect(
    axes: LeadingAxes, rows: _Rows, options: native.options, counters: bool, threads: int
) -> Detected:
    symbols, soft, work, certified, counts = native.detect(
        *rows, options, counters, as_threads(threads)
    )
    return Detected(
        axes.restored(symbols),
        axes.restored(work),
        axes.restored(certified),
        axes.restored(soft) if soft.shape[1] else None,
        DetectionCounts(*map(axes.restored, counts.T)) if counters else None,
    )


def detect(
    channel: ArrayLike,
    received: ArrayLike,
    constellation: Constellation,
    algorithm: str = "auto",
    ordering: str = "sorted-qr",
    *,
    noise_variance: ArrayLike | None = None,
    per_antenna: bool = False,
    max_work: int = _MAX_WORK,
    counters: bool = False,
    threads: int = 1,
) -> Detected:
    """Find the symbols whose points, sent through `channel`, lie nearest to each received vector.

    `channel` is (..., receive, transmit) and `received` is (..., receive). Their leading axes
    broadcast, and the results keep them. `constellation` is a name such as "16qam", an array of
    points, or a `digital.constellation`. `noise_variance` is one number, or one for each vector.
    With `per_antenna`, its last axis has one for each receive antenna, as that of `received` does.

    `algorithm` is "auto", "sphere" or "dijkstra", which are exact, or "zf" or "mmse". `ordering` is
    "sorted-qr", "none", "norm" or "optimal". "mmse" needs `noise_variance`, and "sphere" takes its
    first radius from it. A search stops, uncertified, after `max_work` nodes. `counters` fills in
    `counts`, for "sphere" and "dijkstra".
    """
    options = detector_options(
        constellation,
        algorithm,
        ordering,
        _shared_variance(noise_variance),
        False,
        math.inf,
        max_work,
    )
    axes, rows = _in_rows(channel, received, constellation, noise_variance, per_antenna, soft=False)
    return _detect(axes, rows, options, bool(counters), threads)


@overload
def detect_soft(
    channel: ArrayLike,
    received: ArrayLike,
    constellation: Constellation,
    noise_variance: ArrayLike,
    algorithm: str = ...,
    ordering: str = ...,
    *,
    per_antenna: bool = ...,
    clip: float = ...,
    max_work: int = ...,
    full_output: Literal[False] = ...,
    threads: int = ...,
) -> SoftBits: ...


@overload
def detect_soft(
    channel: ArrayLike,
    received: ArrayLike,
    constellation: Constellation,
    noise_variance: ArrayLike,
    algorithm: str = ...,
    ordering: str = ...,
    *,
    per_antenna: bool = ...,
    clip: float = ...,
    max_work: int = ...,
    full_output: Literal[True],
    threads: int = ...,
) -> Detected: ...


def detect_soft(
    channel: ArrayLike,
    received: ArrayLike,
    constellation: Constellation,
    noise_variance: ArrayLike,
    algorithm: str = "auto",
    ordering: str = "sorted-qr",
    *,
    per_antenna: bool = False,
    clip: float = math.inf,
    max_work: int = _MAX_WORK,
    full_output: bool = False,
    threads: int = 1,
) -> SoftBits | Detected:
    """Max-log likelihood ratios, positive for 1: a row for each vector, antenna by antenna.

    The arguments are those of `detect`, without "dijkstra". `noise_variance` is that of one complex
    sample. Ratios are cut to plus or minus `clip`, and a lower level makes the search faster.
    `full_output` returns a `Detected` with the ratios in `soft`; without it, searches that were cut
    short raise a RuntimeWarning.
    """
    options = detector_options(
        constellation, algorithm, ordering, _shared_variance(noise_variance), True, clip, max_work
    )
    axes, rows = _in_rows(channel, received, constellation, noise_variance, per_antenna, soft=True)
    if full_output:
        return _detect(axes, rows, options, False, threads)
    soft, cut_short = native.detect_ratios(*rows, options, as_threads(threads))
    if cut_short and algorithm not in ("zf", "mmse"):
        warnings.warn(
            f"{cut_short} of {len(soft)} searches reached max_work={max_work}, so their "
            "ratios are estimates; lower clip or raise max_work",
            RuntimeWarning,
            stacklevel=2,
        )
    return axes.restored(soft)
