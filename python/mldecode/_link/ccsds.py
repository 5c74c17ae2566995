# SPDX-License-Identifier: GPL-3.0-or-later
"""The CCSDS names of the framer and the deframer."""

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from .._inputs import Bits, as_bytes_or_floats, as_text
from .._native import link as native
from .frames import StreamDeframer, decoder_options, frame
from .link import AnyLink, as_link


@dataclass(frozen=True)
class CcsdsFrame:
    """A verified frame. A PDU's metadata has the same fields, apart from `data`."""

    data: bytes
    """Without the sync word and the parity."""
    position: int
    """The index of the sync word's first soft bit."""
    corrected: int
    """Bytes that the Viterbi decoder had wrong, parity included."""
    es_n0: float
    """dB for each code bit."""
    rescued: bool
    """It took the search."""

    @property
    def esn0(self) -> float:
        """`es_n0`, under the name that every other decoder gives it."""
        return self.es_n0


def ccsds_frame(link: AnyLink, frames: Iterable[bytes | ArrayLike] | bytes) -> Bits:
    """The code bits of one frame or of several, as `frame` gives them."""
    return frame(link, frames)


def ccsds_deframe(
    link: AnyLink, soft: ArrayLike, *, max_work: int | None = None, threads: int = 1
) -> list[CcsdsFrame]:
    """As `deframe`, for a link that has a check."""
    deframer = StreamDeframer(as_link(link, needs_check=True), max_work, threads)
    frames = deframer.read_whole(as_bytes_or_floats(soft, deframer.removes_offset))
    return [CcsdsFrame(f.data, f.position, f.corrected, f.esn0, f.rescued) for f in frames]


class ccsds_framer(native.ccsds_framer):
    """PDUs on the port "frames" to code bits, one to a byte, as `ccsds_frame`.

    Up to 100,000 frames may wait. `stats()` counts the rest, and any of the wrong size, as
    "dropped_pdus".
    """

    def __init__(self, link: AnyLink) -> None:
        super().__init__(as_link(link)._native)


class ccsds_deframer(native.ccsds_deframer):
    """Soft bits to PDUs on the port "frames", as `ccsds_deframe`.

    `input_type` is "float", "int8", or "uint8" with its zero at 128. With `cadu`, each PDU has the
    marker before the frame and the parity behind it. The port "stats" counts the frames that were
    found, recovered plainly, rescued and lost. `real_time` is as for `deframer`.
    """

    def __init__(
        self,
        link: AnyLink,
        *,
        max_work: int | None = None,
        threads: int = 1,
        input_type: str = "float",
        cadu: bool = False,
        real_time: bool = False,
    ) -> None:
        super().__init__(
            as_link(link, needs_check=True)._native,
            decoder_options(max_work, threads, real_time=real_time),
            as_text(input_type, "input_type"),
            bool(cadu),
        )
