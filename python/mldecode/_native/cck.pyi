# SPDX-License-Identifier: GPL-3.0-or-later

from typing import TypeAlias

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

_Bits: TypeAlias = NDArray[np.uint8]
_Samples: TypeAlias = NDArray[np.complex64]

def bits_per_symbol(rate: float, /) -> int: ...
def modulate(bits: _Bits, rate: float, /) -> _Samples: ...
def demodulate(
    chips: _Samples, rate: float, algorithm: str, threshold: float, threads: int, /
) -> tuple[_Bits, NDArray[np.int64]]: ...

class cck_modulator(gr.sync_interpolator):
    def __init__(self, rate: float, reset_tag: str, length_tag: str, /) -> None: ...

class cck_demodulator(gr.sync_decimator):
    def __init__(
        self, rate: float, algorithm: str, threshold: float, reset_tag: str, length_tag: str, /
    ) -> None: ...
    def set_algorithm(self, algorithm: str) -> None: ...
    def set_threshold(self, threshold: float) -> None: ...
    def stats(self) -> dict[str, float]: ...
