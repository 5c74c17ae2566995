"""The GNU Radio blocks for block codes."""

from typing import Any

from .._inputs import as_tag
from .._native import block as native
from .code import block_code, native_code
from .options import native_options


class block_decoder(native.block_decoder):
    """Decodes vectors of n soft bits into vectors of k bits, and PDUs on the ports `pdus`.

    It takes the algorithms and options of `decode`. A word that is not proven to be the most
    likely one has the tag `uncertified`, and with `tag_distance` each word has the tag `distance`.
    With `stream`, both ports are plain streams, and a word's tags are on its first bit. With
    `length_tag` too, they are packets, whose lengths are rescaled. With `crc`, each word ends in
    that CRC, and one that fails it has the tag `crc_failed`.
    """

    def __init__(
        self,
        code: block_code | str,
        algorithm: str = "auto",
        *,
        tag_distance: bool = False,
        stream: bool = False,
        length_tag: str | None = None,
        **options: Any,
    ) -> None:
        super().__init__(
            native_code(code),
            native_options(algorithm, **options),
            bool(tag_distance),
            bool(stream),
            as_tag(length_tag, "length_tag"),
        )


class block_encoder(native.block_encoder):
    """Encodes vectors of k bits into vectors of n bits, and PDUs on the ports `pdus`.

    With `stream`, both ports are plain streams. With `length_tag` too, they are packets, whose
    lengths are rescaled.
    """

    def __init__(
        self, code: block_code | str, *, stream: bool = False, length_tag: str | None = None
    ) -> None:
        super().__init__(native_code(code), bool(stream), as_tag(length_tag, "length_tag"))
