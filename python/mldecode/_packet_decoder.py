# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that decodes packets, of either family of codes."""

from typing import Any

from ._block import options as block_options
from ._block.code import block_code, native_code
from ._conv.code import conv_code
from ._conv.options import native_options
from ._crc.code import crc_code
from ._inputs import as_text
from ._named_codes import as_code
from ._native import packets as native
from ._packets import native_packet_options


class packet_decoder(native.PacketDecoder):
    """PDUs of soft bits in on "in", and PDUs of bytes out on "ok" or "fail".

    A packet is one frame of any length, or whole words of a block code, for which `mode` has no
    meaning. With `crc`, "ok" gets the first of the `list_size` most likely words that passes it,
    and "fail" the most likely word of any other packet. Without one, all go to "ok". The metadata
    is kept, and gains "rank". Without `packed`, each byte holds one bit. Other options are those
    of `decode`, but a convolutional code's `clip` is "auto".
    """

    def __init__(
        self,
        code: conv_code | block_code | str,
        mode: str = "terminated",
        crc: crc_code | str | None = None,
        list_size: int | None = None,
        *,
        algorithm: str = "auto",
        discard_crc: bool = False,
        packed: bool = True,
        **options: Any,
    ) -> None:
        code = as_code(code)
        if crc is None and isinstance(code, block_code):
            # Whether a list serves without a CRC is for the algorithm to say.
            options["list_size"], list_size = list_size, None
        packets = native_packet_options(crc, list_size, discard_crc, packed)
        if isinstance(code, conv_code):
            chosen = native_options(algorithm, **{"clip": "auto", **options})
            super().__init__(code._native, as_text(mode, "mode"), packets, chosen)
        elif mode in ("terminated", "streaming"):
            converted = block_options.native_options(algorithm, **options)
            super().__init__(native_code(code), packets, converted)
        else:
            raise ValueError(f"mode is {mode!r}, but that is for convolutional codes only")
