# SPDX-License-Identifier: GPL-3.0-or-later
"""What `decode` and the blocks do with a CRC, for either family of codes."""

import dataclasses
import math
from typing import Any

from ._block.code import block_code
from ._code import Code, Decoded
from ._conv.code import conv_code
from ._conv.options import native_options
from ._crc.code import as_crc, as_list_size, crc_code
from ._inputs import SoftBits, as_threads
from ._native import packets as native
from ._reed_solomon.code import ReedSolomonDecoded


def native_packet_options(
    crc: crc_code | str | None,
    list_size: int | None,
    discard_crc: bool = False,
    packed: bool = True,
) -> native.PacketOptions:
    return native.PacketOptions(
        None if crc is None else as_crc(crc)._native,
        as_list_size(list_size, crc),
        bool(discard_crc),
        bool(packed),
    )


def _refuse_block_list(list_size: int | None) -> None:
    if list_size not in (None, 1):
        raise ValueError(
            f"list_size is {list_size}, but lists are for convolutional and binary block codes; "
            "this code's CRC is checked on the most likely word alone"
        )


def decode_words(
    code: Code,
    soft: SoftBits,
    algorithm: str,
    mode: str,
    crc: crc_code | str | None = None,
    list_size: int | None = None,
    **options: Any,
) -> Decoded:
    """`decode` for float32 that are soft bits already, with a CRC or without."""
    if isinstance(code, block_code):
        return code._decode(soft, algorithm, mode, crc=crc, list_size=list_size, **options)
    list_size = as_list_size(list_size, crc)
    if crc is None:
        return code._decode(soft, algorithm, mode, **options)
    crc = as_crc(crc)
    if not isinstance(code, conv_code):
        _refuse_block_list(list_size)
        return _checked(code._decode(soft, algorithm, mode, **options), crc)
    threads = as_threads(options.pop("threads", 1))
    batch = soft.shape[:-1]
    bits, results = native.decode_with_crc(
        code._native,
        soft.reshape(math.prod(batch), soft.shape[-1]),
        str(mode),
        crc._native,
        list_size,
        native_options(algorithm, **options),
        threads,
    )
    fields = {name: results[name].reshape(batch).copy()[()] for name in results.dtype.names or ()}
    return Decoded(bits.reshape(*batch, bits.shape[1]), **fields)


def _checked(decoded: Decoded, crc: crc_code) -> Decoded:
    assert isinstance(decoded, ReedSolomonDecoded)
    # A word that failed never passes: where its data faded, it reads as zeros, and those pass any
    # CRC that starts from zero.
    bits = crc.scramble(decoded.bits)
    return dataclasses.replace(
        decoded, bits=bits, crc_ok=crc.passes(bits) & ~decoded.failed, rank=0 * decoded.work
    )
