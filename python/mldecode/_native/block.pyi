# SPDX-License-Identifier: GPL-3.0-or-later

from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .crc import Crc

class block_code:
    def __init__(
        self,
        generator: NDArray[np.uint8],
        weights: list[int],
        bch_field_polynomial: int,
        bch_errors: int,
        sparse_checks: list[list[int]],
        /,
    ) -> None: ...

class block_options:
    algorithm: str
    max_work: int | None
    threads: int
    exact: bool | None
    order: int | None
    bounds: str | None
    iterations: int | None
    noise_variance: float | None
    patterns: str | None
    positions: int | None
    masks: int | None
    errors: int | None
    redundancy: int | None
    clip: float | None
    list_size: int | None
    crc: Crc | None

def encode(code: block_code, bits: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...
def decode(
    code: block_code, options: block_options, soft: NDArray[np.float32], /
) -> tuple[NDArray[np.uint8], NDArray[np.uint8], NDArray[Any]]: ...
def decode_lists(
    code: block_code, options: block_options, soft: NDArray[np.float32], size: int, /
) -> tuple[NDArray[np.uint8], NDArray[np.float64], NDArray[Any]]: ...

class block_decoder(gr.sync_block):
    def __init__(
        self,
        code: object,  # a block_code or a Reed-Solomon code, and then its options
        options: object,
        tag_distance: bool,
        stream: bool,
        length_tag: str,
        /,
    ) -> None: ...
    def stats(self) -> dict[str, float]: ...

class block_encoder(gr.sync_block):
    def __init__(self, code: object, stream: bool, length_tag: str, /) -> None: ...
