# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from . import conv

def decode_frames(
    code: conv.Code,
    soft: NDArray[np.float32],
    mode: str,
    options: conv.Options,
    known: NDArray[np.uint8] | None,
    threads: int,
    /,
) -> NDArray[np.float32]: ...
def decode_streams(
    code: conv.Code, soft: NDArray[np.float32], options: conv.Options, threads: int, /
) -> NDArray[np.float32]: ...
def decode_byte_streams(
    code: conv.Code, soft: NDArray[np.int8], options: conv.Options, threads: int, /
) -> NDArray[np.float32]: ...
def decode_lists(
    code: conv.Code,
    soft: NDArray[np.float32],
    size: int,
    mode: str,
    options: conv.Options,
    threads: int,
    /,
) -> tuple[NDArray[np.uint8], NDArray[np.float64]]: ...

class SoftViterbiDecoder(gr.basic_block):
    def __init__(
        self, code: conv.Code, options: conv.Options, bursts: conv.BurstTags, input_type: str, /
    ) -> None: ...
    def stats(self) -> dict[str, float]: ...
