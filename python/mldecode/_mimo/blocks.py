# SPDX-License-Identifier: GPL-3.0-or-later
"""The MIMO blocks."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import as_integer, as_real, as_samples, as_tag
from .._native import mimo as native
from .constellations import Constellation, constellation_points
from .options import as_receive, as_transmit, detector_options
from .pilots import pilot_samples


def _as_data_length(value: int) -> int:
    return as_integer(value, "data_length", 1, 2**31 - 1)


def _channel_entries(channel: ArrayLike, shape: tuple[int, int]) -> list[complex]:
    entries = as_samples(channel, "channel")
    if entries.shape not in (shape, (math.prod(shape),)):
        raise ValueError(
            f"a channel of shape {entries.shape} does not fit {shape[0]} receive and {shape[1]} "
            f"transmit antennas, which need {shape}"
        )
    return list(entries.ravel().tolist())


def _split_noise(noise_variance: Any) -> tuple[Any, list[float]]:
    """The variance of all antennas or else None, and those of each if they differ."""
    if not isinstance(noise_variance, list | tuple) and np.ndim(noise_variance) == 0:
        return noise_variance, []
    if len(noise_variance) == 0:
        raise ValueError("noise_variance must be a number, or one for each receive antenna, not []")
    return None, [as_real(each, "each antenna's noise_variance") for each in noise_variance]


class sphere_detector(native.sphere_detector):
    """Vectors of `receive` samples in, and vectors of `transmit` symbol indices out.

    With `soft`, the output is their bits' likelihood ratios as floats. The options are those of
    `detect` and `detect_soft`.

    A channel is `receive` rows of `transmit` entries. It comes from the second input if that is
    connected, and else from the latest of `channel`, `set_channel`, a message on the port
    "channel", or a tag named `channel_tag`. Until there is one, the output is zeros. The noise
    variance follows `set_noise_variance`, the port "noise_variance" and tags named `noise_tag`.
    It is one number, or a sequence with one for each receive antenna.
    """

    def __init__(
        self,
        transmit: int,
        receive: int,
        constellation: Constellation,
        *,
        algorithm: str = "auto",
        ordering: str = "sorted-qr",
        soft: bool = False,
        noise_variance: ArrayLike | None = None,
        clip: float = math.inf,
        max_work: int = 100_000,
        channel: ArrayLike | None = None,
        channel_tag: str | None = "channel",
        noise_tag: str | None = "noise_variance",
    ) -> None:
        shape = as_receive(receive), as_transmit(transmit)
        shared, of_antennas = _split_noise(noise_variance)
        super().__init__(
            shape[1],
            shape[0],
            constellation_points(constellation).tolist(),
            detector_options(
                constellation, algorithm, ordering, shared, soft, clip, max_work, of_antennas
            ),
            [] if channel is None else _channel_entries(channel, shape),
            as_tag(channel_tag, "channel_tag"),
            as_tag(noise_tag, "noise_tag"),
        )
        self._shape = shape

    def set_channel(self, channel: ArrayLike) -> None:
        """Changes the channel matrix, which has `receive` rows of `transmit` entries."""
        super().set_channel(_channel_entries(channel, self._shape))

    def set_noise_variance(self, noise_variance: ArrayLike) -> None:
        """Changes the noise variance: one number, or one for each receive antenna."""
        shared, of_antennas = _split_noise(noise_variance)
        super().set_noise_variance(of_antennas or as_real(shared, "noise_variance"))

    def set_clip(self, clip: float) -> None:
        """Changes the limit on the magnitude of the soft output."""
        super().set_clip(as_real(clip, "clip"))

    def stats(self) -> dict[str, float]:
        """This run's "items", "work_per_item", "uncertified" and "rejected" tags and messages."""
        return super().stats()


class mimo_pilot_inserter(native.mimo_pilot_inserter):
    """Puts pilot vectors before each `data_length` vectors of `transmit` samples.

    `pilots` is a count for `mimo_pilots`, or an array of shape (count, transmit). A `frame_tag`
    marks each frame's first pilot. With `length_tag`, each packet begins with a frame, its last
    frame may be short, and its length is rescaled.
    """

    def __init__(
        self,
        transmit: int,
        data_length: int,
        *,
        pilots: int | ArrayLike | None = None,
        frame_tag: str | None = None,
        length_tag: str | None = None,
    ) -> None:
        transmit = as_transmit(transmit)
        super().__init__(
            transmit,
            _as_data_length(data_length),
            pilot_samples(transmit, pilots),
            as_tag(frame_tag, "frame_tag"),
            as_tag(length_tag, "length_tag"),
        )


class mimo_channel_estimator(native.mimo_channel_estimator):
    """Estimates each frame's channel from its pilots by least squares, and passes its data on.

    The first data vector gets the tags "channel" and, with more pilots than transmit antennas,
    "noise_variance". An optional second output has the channel for each vector. Frames follow each
    other from the first item on, unless `frame_tag` names a tag on their first pilots; items
    outside frames are then dropped. The other arguments are those of `mimo_pilot_inserter`.
    """

    def __init__(
        self,
        transmit: int,
        receive: int,
        data_length: int,
        *,
        pilots: int | ArrayLike | None = None,
        frame_tag: str | None = None,
        length_tag: str | None = None,
    ) -> None:
        transmit = as_transmit(transmit)
        super().__init__(
            transmit,
            as_receive(receive),
            _as_data_length(data_length),
            pilot_samples(transmit, pilots),
            as_tag(frame_tag, "frame_tag"),
            as_tag(length_tag, "length_tag"),
        )


class mimo_fading_channel(native.mimo_fading_channel):
    """Rayleigh fading and white noise from `transmit` to `receive` antennas.

    The channel's entries are CN(0,1), drawn anew every `coherence` vectors. An optional second
    output has it for each vector, row by row, and a `channel_tag` carries each new one. With
    unit-energy points, the SNR is `transmit` / `noise_variance`.
    """

    def __init__(
        self,
        transmit: int,
        receive: int,
        noise_variance: float,
        *,
        coherence: int = 1,
        seed: int = 0,
        channel_tag: str | None = None,
    ) -> None:
        super().__init__(
            as_transmit(transmit),
            as_receive(receive),
            as_real(noise_variance, "noise_variance"),
            as_integer(coherence, "coherence", 1),
            as_integer(seed, "seed", 0, 2**64 - 1),
            as_tag(channel_tag, "channel_tag"),
        )

    def set_noise_variance(self, noise_variance: float) -> None:
        """Changes the variance of the noise that the block adds."""
        super().set_noise_variance(as_real(noise_variance, "noise_variance"))
