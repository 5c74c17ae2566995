# SPDX-License-Identifier: GPL-3.0-or-later

from collections.abc import Sequence

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .._inputs import Samples, SoftBits

class options:
    def __init__(
        self,
        algorithm: str,
        ordering: str,
        noise_variance: float | None,
        noise_variances: Sequence[float],
        soft: bool,
        clip: float,
        max_work: int,
        labels: Sequence[int],
        /,
    ) -> None: ...

def detect(
    channels: Samples,
    received: Samples,
    variances: NDArray[np.float64],
    points: Sequence[complex],
    options: options,
    counters: bool,
    threads: int,
    /,
) -> tuple[
    NDArray[np.uint8], SoftBits, NDArray[np.int64], NDArray[np.bool_], NDArray[np.int64]
]: ...
def detect_ratios(
    channels: Samples,
    received: Samples,
    variances: NDArray[np.float64],
    points: Sequence[complex],
    options: options,
    threads: int,
    /,
) -> tuple[SoftBits, int]: ...

class sphere_detector(gr.sync_block):
    def __init__(
        self,
        transmit: int,
        receive: int,
        points: Sequence[complex],
        options: options,
        channel: Sequence[complex],
        channel_tag: str,
        noise_tag: str,
        /,
    ) -> None: ...
    def set_channel(self, channel: Sequence[complex], /) -> None: ...
    def set_noise_variance(self, noise_variance: float | list[float], /) -> None: ...
    def set_clip(self, clip: float, /) -> None: ...
    def stats(self) -> dict[str, float]: ...

class mimo_pilot_inserter(gr.block):
    def __init__(
        self,
        transmit: int,
        data_length: int,
        pilots: Sequence[complex],
        frame_tag: str,
        length_tag: str,
        /,
    ) -> None: ...

class mimo_channel_estimator(gr.block):
    def __init__(
        self,
        transmit: int,
        receive: int,
        data_length: int,
        pilots: Sequence[complex],
        frame_tag: str,
        length_tag: str,
        /,
    ) -> None: ...

class mimo_fading_channel(gr.sync_block):
    def __init__(
        self,
        transmit: int,
        receive: int,
        noise_variance: float,
        coherence: int,
        seed: int,
        channel_tag: str,
        /,
    ) -> None: ...
    def set_noise_variance(self, noise_variance: float, /) -> None: ...
