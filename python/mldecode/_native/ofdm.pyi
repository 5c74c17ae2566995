# SPDX-License-Identifier: GPL-3.0-or-later

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Samples: TypeAlias = NDArray[np.complex64]

def waveform(
    mpdus: list[bytes],
    rate: float | None,
    mcs: int | None,
    short_guard: bool,
    aggregate: bool,
    scrambler_seed: int,
    /,
) -> list[_Samples]: ...

class receiver:
    def __init__(
        self, antennas: int, algorithm: str, list_size: int, pass_bad_frames: bool, threads: int, /
    ) -> None: ...
    def push(self, samples: _Samples, /) -> list[tuple[Any, ...]]: ...
    def finish(self) -> list[tuple[Any, ...]]: ...
    def settled_until(self) -> int: ...
    def decoded_ranges(self) -> list[tuple[int, int]]: ...
    def stats(self) -> dict[str, float]: ...
