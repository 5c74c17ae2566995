# SPDX-License-Identifier: GPL-3.0-or-later
"""Definitions that take the place of gr-fec's own, inside its encoder and decoder blocks."""

from collections.abc import Hashable
from typing import Any

from gnuradio import fec

from .._block import options as block_options
from .._block.code import block_code, native_code
from .._conv.code import conv_code
from .._conv.options import native_options
from .._crc.code import crc_code
from .._inputs import as_integer, as_text
from .._named_codes import as_code
from .._native import fec as native
from .._packets import native_packet_options
from . import hooks

_MODE_NAMES = {
    fec.CC_STREAMING: "streaming",
    fec.CC_TERMINATED: "terminated",
    fec.CC_TRUNCATED: "truncated",
    fec.CC_TAILBITING: "tailbiting",
}
_SOFT_FORMATS = ("auto", "float", "byte")


def _mode_name(mode: Any) -> str:
    if isinstance(mode, str):
        return as_text(mode, "mode")
    return _MODE_NAMES.get(mode, str(mode)) if isinstance(mode, Hashable) else str(mode)


def _frame_size(bits: int | None) -> int | None:
    return None if bits is None else as_integer(bits, "frame_size", 1, 2**28)


def _refuse_conv_arguments(mode: Any, start_state: int, padding: bool) -> None:
    if _mode_name(mode) != "streaming" or start_state or padding:
        raise ValueError("mode, start_state and padding are for convolutional codes only")


class fec_encoder(native.Encoder):
    """An encoder definition for fec.extended_encoder, its tagged form and fec.async_encoder.

    `frame_size` is in information bits. `mode` is a name or one of fec.CC_STREAMING and its kin;
    it, `start_state` and `padding` mean what they mean to fec.cc_encoder.
    """

    def __init__(
        self,
        code: conv_code | block_code | str,
        frame_size: int | None = None,
        mode: Any = "streaming",
        *,
        start_state: int = 0,
        padding: bool = False,
    ) -> None:
        code = as_code(code)
        if isinstance(code, conv_code):
            state = as_integer(start_state, "start_state", 0)
            how = native.mode_named(_mode_name(mode))
            super().__init__(code._native, how, state, bool(padding), _frame_size(frame_size))
        else:
            _refuse_conv_arguments(mode, start_state, padding)
            super().__init__(native_code(code), _frame_size(frame_size))
        hooks.install()


class fec_decoder(native.Decoder):
    """A decoder definition for fec.extended_decoder, its tagged form and fec.async_decoder.

    It takes the arguments of `fec_encoder`, and the algorithms and options of `decode`. Its input
    is floats at any gain, except in a wrapper with a `puncpat`, whose depuncturer works on bytes.
    `soft_format` "byte" has every wrapper convert to bytes, and "float" refuses one that must.
    With `crc`, each frame is the most likely one that passes it, and `stats()` counts those.
    """

    def __init__(
        self,
        code: conv_code | block_code | str,
        frame_size: int | None = None,
        mode: Any = "streaming",
        algorithm: str = "auto",
        *,
        start_state: int = 0,
        padding: bool = False,
        soft_format: str = "auto",
        crc: crc_code | str | None = None,
        list_size: int | None = None,
        **options: Any,
    ) -> None:
        code = as_code(code)
        if crc is None and isinstance(code, block_code):
            options["list_size"], list_size = list_size, None  # the paths of "scl"
        packets = native_packet_options(crc, list_size)
        if soft_format not in _SOFT_FORMATS:
            raise ValueError(f"soft_format must be one of {_SOFT_FORMATS}, not {soft_format!r}")
        if isinstance(code, conv_code):
            if unknown := sorted(options.keys() - {"traceback", "max_work", "clip"}):
                raise TypeError(
                    f"fec_decoder has no option {unknown[0]!r} for a convolutional code; "
                    "it takes traceback, max_work and clip"
                )
            # A stream may have been joined anywhere, so its usual start is only a guess.
            state = as_integer(start_state, "start_state", 0) or None
            chosen = native_options(algorithm, start_state=state, **options)
            how = native.mode_named(_mode_name(mode))
            super().__init__(
                code._native, how, chosen, bool(padding), _frame_size(frame_size), packets
            )
        else:
            _refuse_conv_arguments(mode, start_state, padding)
            converted = block_options.native_options(algorithm, **options)
            super().__init__(native_code(code), converted, _frame_size(frame_size), packets)
        self._code = code
        self._soft_format = soft_format
        self._set_bytes(soft_format == "byte")
        hooks.install()

    def _for_wrapper(self, puncpat: str, has_annihilator: bool) -> native.Decoder:
        """A copy that asks an extended decoder for the input that its other blocks work on."""
        if "0" in puncpat and isinstance(self._code, conv_code) and self._code.puncture:
            raise ValueError(
                f"{self._code!r} is punctured already, so the wrapper's puncpat must be '11', "
                f"not {puncpat!r}"
            )
        copy = self._copy()
        if puncpat != "11" or has_annihilator:
            if self._soft_format == "float":
                raise ValueError(
                    "a wrapper with a puncpat or ann needs bytes, not soft_format='float'"
                )
            copy._set_bytes(True)
        if "0" in puncpat:
            copy._set_sent_share(1 - puncpat.count("0") / len(puncpat))
        return copy
