# SPDX-License-Identifier: GPL-3.0-or-later

from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .conv import Code
from .crc import Crc

class ReedSolomon:
    def __init__(
        self,
        parity: int,
        field_polynomial: int,
        root_step: int,
        first_root: int | None,
        dual_basis: bool,
        pads_after_data: bool,
        /,
    ) -> None: ...

class BlockInterleaver:
    def __init__(self, rows: int, columns: int, /) -> None: ...

class ConvolutionalInterleaver:
    def __init__(self, branches: int, delay: int, marker: list[int], period: int, /) -> None: ...

class Link:
    hdlc: bool
    marker: list[int]
    marker_bits: int | None
    header_bits: int
    header_in_frame: bool
    frame_size: int
    ethertype: int | None
    crc: Crc | None
    keeps_crc: bool
    reed_solomon: ReedSolomon | None
    interleave: int
    randomizer: list[int]
    low_bit_first: bool
    code: Code | None
    tail_bits: int
    code_order: list[int]
    block_interleaver: BlockInterleaver | None
    scrambler: list[int]
    convolutional_interleaver: ConvolutionalInterleaver | None
    modulation: str
    preamble_bits: int
    spacing: int
    def __init__(self) -> None: ...
    def set_headers(self, headers: Sequence[tuple[int, int, int, bool, bool, bool]], /) -> None: ...
    def set_modes(self, marker_mode: int, differential: int, /) -> None: ...

class Options:
    def __init__(
        self, max_work: int, threads: int, keep_failed: bool, real_time: bool, /
    ) -> None: ...

class Encoder:
    def __init__(self, link: Link, /) -> None: ...
    def encode(self, frames: list[bytes], /) -> NDArray[np.uint8]: ...
    def cadu(self, frame: bytes, /) -> bytes: ...

class Decoder:
    def __init__(self, link: Link, options: Options, /) -> None: ...
    def decode(self, soft: NDArray[np.float32], /) -> list[tuple[Any, ...]]: ...
    def decode_bytes(self, soft: NDArray[np.int8], /) -> list[tuple[Any, ...]]: ...
    def finish(self) -> list[tuple[Any, ...]]: ...
    def set_searching(self, searching: bool, /) -> None: ...
    def stats(self) -> dict[str, float]: ...
    def warnings(self) -> list[str]: ...

class framer(gr.basic_block):
    def __init__(self, link: Link, /) -> None: ...
    def stats(self) -> dict[str, float]: ...

class frame_sink(gr.basic_block):
    def __init__(
        self, descriptor: int, path: str, format: str, replaces: bool, reports: bool, /
    ) -> None: ...

class deframer(gr.basic_block):
    def __init__(
        self, link: Link, options: Options, input_type: str, symbol_rate: float, /
    ) -> None: ...
    def stats(self) -> dict[str, float]: ...

class ccsds_framer(gr.basic_block):
    def __init__(self, link: Link, /) -> None: ...
    def stats(self) -> dict[str, float]: ...

class ccsds_deframer(gr.basic_block):
    def __init__(self, link: Link, options: Options, input_type: str, cadu: bool, /) -> None: ...
    def stats(self) -> dict[str, float]: ...

def kiss_record(frame: bytes, time: float | None, /) -> bytes: ...
def correct_word(
    word: bytes, parity: int, dual_basis: bool, erased: list[int], /
) -> bytes | None: ...
