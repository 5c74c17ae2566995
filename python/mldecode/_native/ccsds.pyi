from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .conv import Code
from .crc import Crc

class Link:
    def __init__(
        self,
        frame_size: int,
        interleave: int,
        code: Code | None,
        basis: str,
        differential: bool,
        modulation: str,
        marker: list[int],
        randomizer: bool,
        reed_solomon: int,
        crc: Crc | None,
        /,
    ) -> None: ...

class Options:
    def __init__(self, max_work: int, threads: int, pass_lost_frames: bool, /) -> None: ...

class Encoder:
    def __init__(self, link: Link, /) -> None: ...
    def encode(self, frames: list[bytes], /) -> NDArray[np.uint8]: ...
    def cadu(self, frame: bytes, /) -> bytes: ...

class Decoder:
    def __init__(self, link: Link, options: Options, /) -> None: ...
    def decode(self, soft: NDArray[np.float32], /) -> list[tuple[Any, ...]]: ...
    def decode_bytes(self, soft: NDArray[np.int8], /) -> list[tuple[Any, ...]]: ...
    def finish(self) -> list[tuple[Any, ...]]: ...
    def stats(self) -> dict[str, float]: ...

class ccsds_framer(gr.basic_block):
    def __init__(self, link: Link, /) -> None: ...
    def stats(self) -> dict[str, float]: ...

class ccsds_deframer(gr.basic_block):
    def __init__(self, link: Link, options: Options, input_type: str, cadu: bool, /) -> None: ...
    def stats(self) -> dict[str, float]: ...

def correct_word(
    word: bytes, parity: int, dual_basis: bool, erased: list[int], /
) -> bytes | None: ...
