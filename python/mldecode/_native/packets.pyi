# SPDX-License-Identifier: GPL-3.0-or-later

from typing import overload

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from . import block, conv
from .crc import Crc

def decode_with_crc(
    code: conv.Code,
    soft: NDArray[np.float32],
    mode: str,
    crc: Crc,
    list_size: int | None,
    options: conv.Options,
    threads: int,
    /,
) -> tuple[NDArray[np.uint8], NDArray[np.void]]: ...

class PacketOptions:
    def __init__(
        self, crc: Crc | None, list_size: int | None, discard_crc: bool, packed: bool, /
    ) -> None: ...

class PacketDecoder(gr.basic_block):
    @overload
    def __init__(
        self, code: conv.Code, mode: str, packets: PacketOptions, options: conv.Options, /
    ) -> None: ...
    @overload
    def __init__(
        self, code: block.block_code, packets: PacketOptions, options: block.block_options, /
    ) -> None: ...
    def stats(self) -> dict[str, float]: ...
