# SPDX-License-Identifier: GPL-3.0-or-later
"""The framer and the deframer, on arrays and as blocks."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Bits, as_bytes_or_floats, as_integer, as_real, as_text, as_threads
from .._native import link as native
from .._soft.shapes import Values
from .link import AnyLink, as_link

DEFAULT_WORK = 1024


@dataclass(frozen=True)
class Frame:
    """A received frame. A PDU's metadata has the same fields, apart from `data` and `failed`."""

    data: bytes
    """As gr-satellites' deframer gives it: without the marker, the header and the parity."""
    position: int
    """The index of the first soft bit of the marker, or of the opening flag."""
    corrected: int
    """Bytes that were wrong before the check, parity included."""
    rescued: bool
    """It took the search."""
    esn0: float
    """dB for each channel bit."""
    verified: bool
    """It passed a CRC or Reed-Solomon."""
    failed: bool = False
    """It has a check and failed it, so `data` is only a guess."""
    time: float | None = None
    """Of the soft bit at `position`, in seconds since 1970, if that is known."""


def decoder_options(
    max_work: int | None, threads: int, keep_failed: bool = False, real_time: bool = False
) -> native.Options:
    work = DEFAULT_WORK if max_work is None else as_integer(max_work, "max_work", 0)
    return native.Options(work, as_threads(threads), bool(keep_failed), bool(real_time))


class StreamDeframer:
    """Deframes a stream that arrives in pieces."""

    def __init__(
        self,
        link: AnyLink,
        max_work: int | None = None,
        threads: int = 1,
        keep_failed: bool = False,
    ) -> None:
        options = decoder_options(max_work, threads, keep_failed)
        link = as_link(link)
        self._decoder = native.Decoder(link._native, options)
        self.set_searching = self._decoder.set_searching
        self._encoder, self._frame_size = link._encoder, link.frame_size
        self.removes_offset = link.modulation == "bpsk"
        """It finds sync words beside any DC offset, but not in every rotation of QPSK."""

    def push(self, soft: Values) -> list[Frame]:
        """Takes float32 or int8."""
        decode = self._decoder.decode_bytes if soft.dtype == np.int8 else self._decoder.decode
        return [Frame(*fields) for fields in decode(soft)]

    def flush(self) -> list[Frame]:
        return [Frame(*fields) for fields in self._decoder.finish()]

    def read_whole(self, soft: Values) -> list[Frame]:
        """For a public function, whose caller gets the warnings."""
        if soft.ndim != 1:
            raise ValueError(f"soft bits must be one row, or pairs of I and Q, not {soft.shape}")
        frames = self.push(soft) + self.flush()
        for warning in self.warnings():
            warnings.warn(warning, stacklevel=3)
        return frames

    def stats(self) -> dict[str, float]:
        return self._decoder.stats()

    def warnings(self) -> list[str]:
        """One for each setting that the frames so far show to be wrong."""
        return self._decoder.warnings()

    def require_cadus(self) -> None:
        self._encoder.cadu(bytes(self._frame_size))

    def cadu(self, data: bytes) -> bytes:
        """A frame's data with its sync word and parity, not randomised."""
        return self._encoder.cadu(data)


def _as_bytes(frame: Any) -> bytes:
    # A received frame stands for its data.
    given = frame.data if hasattr(frame, "rescued") else frame
    if isinstance(given, (bytes, bytearray, memoryview)):
        return bytes(given)
    array = np.asarray(given)
    if array.ndim != 1 or array.dtype.kind not in "iu" or ((array < 0) | (array > 255)).any():
        raise ValueError("a frame must be bytes, or one row of whole numbers from 0 to 255")
    return array.astype(np.uint8).tobytes()


def frame(link: AnyLink, frames: Iterable[bytes | ArrayLike] | bytes) -> Bits:
    """The channel bits of one frame or of several, each behind the link's preamble.

    Frames are as `deframe` gives them. The link's CRC is added, unless the link has one frame size
    and the frame fills it.
    """
    encoder = native.Encoder(as_link(link)._native)
    if isinstance(frames, str) or not isinstance(frames, Iterable):
        raise ValueError(f"frames must be bytes or a list of them, not {frames!r:.60}")
    listed: list[Any] = list(frames)
    is_one = bool(listed) and isinstance(listed[0], (int, np.integer))
    return encoder.encode([_as_bytes(each) for each in ([listed] if is_one else listed)])


def deframe(
    link: AnyLink,
    soft: ArrayLike,
    *,
    max_work: int | None = None,
    threads: int = 1,
    keep_failed: bool = False,
) -> list[Frame]:
    """The frames in soft bits of any offset, rotation, polarity and scale.

    `soft` is read as `decode` reads it. A frame that fails its check gets up to `max_work` trials
    (1,024) for each word, and 0 turns that search off. On a link with a coded marker, `threads`
    cores share it (0: all). With `keep_failed`, the frames that still fail come out too, with
    `verified` false. It warns if the frames pass Reed-Solomon and yet show that a setting of the
    link is wrong.
    """
    deframer = StreamDeframer(link, max_work, threads, keep_failed)
    return deframer.read_whole(as_bytes_or_floats(soft, deframer.removes_offset))


class framer(native.framer):
    """PDUs on the port "frames" to channel bits, one to a byte, as `frame`.

    Up to 100,000 frames may wait. `stats()` counts the rest, and any of a size that the link cannot
    carry, as "dropped_pdus".
    """

    def __init__(self, link: AnyLink) -> None:
        super().__init__(as_link(link)._native)


class deframer(native.deframer):
    """Soft bits to PDUs on the port "frames", as `deframe`.

    `input_type` is "float", "int8", or "uint8" with its zero at 128. The port "stats" counts the
    frames that were found, recovered plainly, rescued and lost.

    PDUs have a "time" if the soft bits carry rx_time and rx_rate tags, as `demodulator` sets them.
    Behind another demodulator, give the `symbol_rate`: its rx_rate tags are still the radio's.

    With `real_time`, the search is left out while input backs up, so that a live source does not
    overflow. The statistics count those searches as "searches_cut".
    """

    def __init__(
        self,
        link: AnyLink,
        *,
        max_work: int | None = None,
        threads: int = 1,
        keep_failed: bool = False,
        input_type: str = "float",
        symbol_rate: float = 0,
        real_time: bool = False,
    ) -> None:
        options = decoder_options(max_work, threads, keep_failed, real_time)
        kind, rate = as_text(input_type, "input_type"), as_real(symbol_rate, "symbol_rate")
        super().__init__(as_link(link)._native, options, kind, rate)
