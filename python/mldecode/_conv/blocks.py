# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream blocks for convolutional codes."""

from .._inputs import as_integer, as_tag, as_text
from .._native import conv as native
from .code import as_conv_code, conv_code
from .options import Clip, Sync, native_burst_tags, native_options


class viterbi_decoder(native.ViterbiDecoder):
    """Soft bits in (positive means 1, at any scale), one bit to a byte out.

    `input_type` is "float", "int8", or "uint8" with its zero at 128.
    `algorithm` is "auto", "full", "lazy" or "sequential". With `sync`, the block finds and follows
    the symbol offset, and with "qpsk" or "oqpsk" the phase of I and Q, which come in turn. The tags
    "locked", "esn0", "symbol_offset" and "arrangement" tell what it found. `clip` limits spikes.
    With `length_tag` or `end_tag`, all bits of a burst come out as soon as it ends.
    `traceback` is in bits, and `max_work` in nodes for each bit. Give `start_state` only if the
    stream certainly begins where the encoder did. The port "stats" reports work and channel errors.
    """

    def __init__(
        self,
        code: conv_code | str,
        algorithm: str = "auto",
        sync: Sync = False,
        *,
        traceback: int | None = None,
        max_work: int | None = None,
        start_state: int | None = None,
        clip: Clip = "auto",
        length_tag: str | None = None,
        end_tag: str | None = None,
        input_type: str = "float",
    ) -> None:
        options = native_options(algorithm, sync, traceback, max_work, start_state, clip)
        super().__init__(
            as_conv_code(code)._native,
            options,
            native_burst_tags(length_tag, end_tag),
            as_text(input_type, "input_type"),
        )


class punctured_viterbi_decoder(native.PuncturedViterbiDecoder):
    """As `viterbi_decoder`, for a punctured code: only the code bits that were sent come in.

    With `sync`, the block finds and follows the puncturing phase too.
    """

    def __init__(
        self,
        code: conv_code | str,
        algorithm: str = "auto",
        sync: Sync = False,
        *,
        traceback: int | None = None,
        max_work: int | None = None,
        start_state: int | None = None,
        clip: Clip = "auto",
        length_tag: str | None = None,
        end_tag: str | None = None,
        input_type: str = "float",
    ) -> None:
        options = native_options(algorithm, sync, traceback, max_work, start_state, clip)
        super().__init__(
            as_conv_code(code)._native,
            options,
            native_burst_tags(length_tag, end_tag),
            as_text(input_type, "input_type"),
        )


class conv_encoder(native.Encoder):
    """Bits in, code bits out, each one to a byte: an endless stream, punctured if the code is.

    With `length_tag`, lengths are rescaled, and the puncturing starts anew with each packet.
    """

    def __init__(
        self, code: conv_code | str, *, start_state: int = 0, length_tag: str | None = None
    ) -> None:
        super().__init__(
            as_conv_code(code)._native,
            as_integer(start_state, "start_state", 0),
            as_tag(length_tag, "length_tag"),
        )
