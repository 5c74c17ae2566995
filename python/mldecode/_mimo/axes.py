# SPDX-License-Identifier: GPL-3.0-or-later
"""Lays the vectors of any leading axes in one row, and puts their results back."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._inputs import Samples

# Rows that repeat are tiled to about this many, so that the detector gets long runs of them.
_LEAST_PERIOD = 1024


def _leading_shape(channel: tuple[int, ...], received: tuple[int, ...]) -> tuple[int, ...]:
    if len(channel) >= 2 and channel[-2] == received[-1]:
        # A stack of one channel serves a single vector as a bare channel does.
        stack = () if channel[:-2] == (1,) else channel[:-2]
        try:
            return np.broadcast_shapes(stack, received[:-1])
        except ValueError:
            pass
    raise ValueError(
        f"a channel of shape {channel} does not fit received samples of shape {received}; they "
        "must be (..., receive, transmit) and (..., receive), with leading axes that broadcast, "
        "and I and Q as one complex number"
    )


class LeadingAxes:
    """With `by_channel`, the axes along which the channel stays the same go last.

    Each channel is then factored once, but the vectors and their results have to be copied.
    """

    def __init__(self, channels: Samples, received: NDArray[Any], by_channel: bool) -> None:
        self._channels, self._received = channels, received
        self._shape = _leading_shape(channels.shape, received.shape)
        own = (1,) * len(self._shape) + channels.shape[:-2]
        own = own[len(own) - len(self._shape) :]
        self._order = sorted(range(len(own)), key=lambda axis: by_channel and own[axis] == 1)

    def _ordered(self, array: NDArray[Any], item: tuple[int, ...]) -> NDArray[Any]:
        shape = self._shape + item
        whole = array if array.shape == shape else np.broadcast_to(array, shape)
        return whole.transpose(*self._order, *range(len(self._order), whole.ndim))

    def _in_a_row(self, array: NDArray[Any], item: tuple[int, ...]) -> NDArray[Any]:
        rows = np.ascontiguousarray(self._ordered(array, item))
        return rows.reshape(math.prod(self._shape), *item)

    def _in_a_cycle(self, array: NDArray[Any], item: tuple[int, ...]) -> NDArray[Any]:
        """Rows that serve the vectors in turn, and then begin again."""
        period, count = self._ordered(array, item), math.prod(self._shape)
        while count and period.ndim > len(item) and (len(period) == 1 or period.strides[0] == 0):
            period = period[0]
        rows = np.ascontiguousarray(period).reshape(math.prod(period.shape[: -len(item)]), *item)
        copies = min(count, _LEAST_PERIOD) // len(rows) if len(rows) > 1 else 1
        return np.tile(rows, (copies,) + (1,) * len(item)) if copies > 1 else rows

    def channels(self) -> Samples:
        """As a cycle."""
        matrix = self._channels.shape[-2:]
        if self._channels.size == math.prod(matrix):
            return self._channels.reshape(1, *matrix)
        return self._in_a_cycle(self._channels, matrix)

    def received(self) -> NDArray[Any]:
        return self._in_a_row(self._received, self._received.shape[-1:])

    def for_each_vector(self, of_channels: NDArray[Any]) -> NDArray[Any]:
        """From one value for each channel."""
        return self._in_a_row(of_channels.reshape(()) if of_channels.size == 1 else of_channels, ())

    def variances(self, noise_variance: ArrayLike, per_antenna: bool) -> NDArray[np.float64]:
        """As a cycle, with one column or with one for each antenna."""
        given = np.asarray(noise_variance)
        antennas = self._received.shape[-1:]
        shape = self._shape + antennas if per_antenna else self._shape
        fits = given.ndim <= len(shape) and all(
            size in (1, wanted)
            for size, wanted in zip(given.shape[::-1], shape[::-1], strict=False)
        )
        if given.dtype.kind not in "iuf" or not fits:
            axes = "leading axes and antennas" if per_antenna else "leading axes"
            may_be_antennas = not fits and not per_antenna and given.shape[-1:] == antennas
            raise ValueError(
                "noise_variance must be a number, or real numbers that broadcast to the vectors' "
                f"{axes} {shape}, not {given.dtype} of shape {given.shape}"
                + ("; for one on each antenna, pass per_antenna=True" if may_be_antennas else "")
            )
        wrong = ~(np.isfinite(given) & (given >= 0))
        if wrong.any():
            raise ValueError(f"noise_variance must be finite and at least 0, not {given[wrong][0]}")
        columns = np.atleast_1d(given) if per_antenna else given[..., None]
        return self._in_a_cycle(columns.astype(np.float64, copy=False), columns.shape[-1:])

    def restored(self, rows: NDArray[Any]) -> NDArray[Any]:
        ordered = rows.reshape(tuple(self._shape[axis] for axis in self._order) + rows.shape[1:])
        if self._order != sorted(self._order):
            ordered = np.moveaxis(ordered, range(len(self._order)), self._order)
        return np.asarray(ordered, order="C")[()]
