# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks for binary block codes and Reed-Solomon codes."""

from typing import Any

from ._block import options as block_options
from ._block.code import as_block_code, block_code
from ._inputs import as_tag
from ._native import block as native
from ._reed_solomon import code as reed_solomon
from ._reed_solomon.code import reed_solomon_code
from ._reed_solomon.names import is_reed_solomon


def as_word_code(code: block_code | reed_solomon_code | str) -> block_code | reed_solomon_code:
    if isinstance(code, str) and is_reed_solomon(code):
        return reed_solomon_code(code)
    return code if isinstance(code, reed_solomon_code) else as_block_code(code)


class block_decoder(native.block_decoder):
    """Decodes vectors of n soft bits into vectors of k bits, and PDUs on the ports `pdus`.

    It takes the algorithms and options of `decode`. A word that is not proven to be the most
    likely one has the tag `uncertified`, and with `tag_distance` each word has the tag `distance`.
    With `stream`, both ports are plain streams, and a word's tags are on its first bit. With
    `length_tag` too, they are packets, whose lengths are rescaled. With `crc`, each word ends in
    that CRC, and one that fails it has the tag `crc_failed`.

    A Reed-Solomon word has 8n soft bits and 8k bits. One that fails has the tag `failed`.
    """

    def __init__(
        self,
        code: block_code | reed_solomon_code | str,
        algorithm: str = "auto",
        *,
        tag_distance: bool = False,
        stream: bool = False,
        length_tag: str | None = None,
        **options: Any,
    ) -> None:
        code = as_word_code(code)
        family = reed_solomon if isinstance(code, reed_solomon_code) else block_options
        super().__init__(
            code._native,
            family.native_options(algorithm, **options),
            bool(tag_distance),
            bool(stream),
            as_tag(length_tag, "length_tag"),
        )


class block_encoder(native.block_encoder):
    """Encodes vectors of k bits into vectors of n bits, and PDUs on the ports `pdus`.

    With `stream`, both ports are plain streams. With `length_tag` too, they are packets, whose
    lengths are rescaled. A Reed-Solomon word has 8k bits and 8n code bits.
    """

    def __init__(
        self,
        code: block_code | reed_solomon_code | str,
        *,
        stream: bool = False,
        length_tag: str | None = None,
    ) -> None:
        super().__init__(as_word_code(code)._native, bool(stream), as_tag(length_tag, "length_tag"))
