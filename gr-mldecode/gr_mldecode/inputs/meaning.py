# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a container's values into what the command takes: bits, soft bits or samples."""

from collections.abc import Callable, Iterator

from gnuradio.mldecode._cli import SoftBitStream, sample_stream

from ..formats import BITS, SAMPLES, WAVEFORMS, Format, Items, checked_bits
from .contents import Contents


def check_type(chunk: Items, formats: dict[str, Format]) -> None:
    if formats is SAMPLES and chunk.dtype.kind != "c" and chunk.ndim == 1:
        raise ValueError(
            f"the input holds one row of {chunk.dtype} values, but this command needs complex "
            "samples, or I and Q as two columns or channels"
        )
    if formats is BITS and chunk.dtype.kind == "c":
        raise ValueError(f"the input holds {chunk.dtype} values, but this command needs bits")


def items_for(
    formats: dict[str, Format],
    contents: Contents,
    warn: Callable[[str], None],
    is_u8: bool,
    is_iq: bool,
    receiver: dict[str, bool],
) -> Iterator[Items]:
    """`receiver` tells a `SoftBitStream` what the command's decoder can take."""
    if formats is BITS:
        yield from (checked_bits(chunk.ravel()) for chunk in contents.chunks)
    elif formats is SAMPLES or (formats is WAVEFORMS and is_iq):
        yield from sample_stream(contents.chunks)
    elif formats is WAVEFORMS:
        yield from (samples.real for samples in sample_stream(contents.chunks))
    else:
        stream = SoftBitStream(warn, untyped=contents.untyped, stated_bytes=is_u8, **receiver)
        yield from map(stream.push, contents.chunks)
        yield stream.flush()
