# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the flags that would get frames out of an input."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import (
    StreamDeframer,
    StreamDemodulator,
    link_names,
    sample_stream,
    usual_signal,
)

from .formats import Items
from .inputs import Input, is_waveform, likely_dtype

# Enough to rescue a frame of most signals, and quick where nothing fits.
_WORK = 64
# AX.25's shortest frame. Shorter ones pass a CRC by chance now and then.
_SHORTEST = 15
# What nearly all of gr-satellites' transmitters and Meteor-M send.
_SIGNALS = (
    *(("fsk", baud) for baud in (9600, 4800, 2400, 1200, 19_200, 5000)),
    *(("afsk", 1200), ("bpsk", 9600), ("bpsk", 1200), ("dbpsk", 1200)),
    *(("qpsk", 72_000), ("oqpsk", 72_000), ("oqpsk", 80_000)),
)
# For each type of raw value, the formats of I/Q and of audio that have it.
_RAW_FORMATS = {"u1": ("cu8",), "i1": ("cs8",), "i2": ("cs16", "s16"), "f4": ("cf32", "f32")}


class Fit(NamedTuple):
    flags: str
    frames: int


def _count_frames(name: str, pieces: list[Items]) -> int:
    deframer = StreamDeframer(name, _WORK)
    frames = [frame for piece in pieces for frame in deframer.push(piece)] + deframer.flush()
    return sum(frame.verified and len(frame.data) >= _SHORTEST for frame in frames)


def fitting_links(soft: list[Items], has_two_rails: bool | None = None) -> list[Fit]:
    """The presets that get frames out of these pieces of soft bits, the best first."""
    distinct = {mldecode.link(name): name for name in reversed(link_names()) if name != "custom"}
    counts = {
        name: _count_frames(name, soft)
        for link, name in reversed(distinct.items())
        if has_two_rails in (None, link.modulation != "bpsk")
    }
    if counts.get("fx25", 0) <= counts.get("ax25", 0):
        counts.pop("fx25", None)
    fits = [Fit(f"--link {name}", count) for name, count in counts.items() if count]
    return sorted(fits, key=lambda fit: -fit.frames)


def fitting_signals(pieces: list[Items], sample_rate: float) -> Iterator[Fit]:
    """The same for pieces of a waveform, through each of the usual demodulators."""
    iq = any(piece.ndim == 2 or piece.dtype.kind == "c" for piece in pieces)
    samples = list(sample_stream(pieces)) if iq else [piece.astype(np.float32) for piece in pieces]
    for modulation, baud, tones in [
        *((*signal, (1200, 2200)) for signal in _SIGNALS),
        ("afsk", 4800, (4800, 2400)),
    ]:
        try:
            demodulator = StreamDemodulator(modulation, baud, sample_rate, iq, tones=tones)
        except ValueError:
            continue  # The samples cannot hold this signal.
        with demodulator:
            soft = [*map(demodulator.push, samples), demodulator.flush()]
        for flags, frames in fitting_links(soft, modulation.endswith("qpsk")):
            yield Fit(f"{flags} --demodulate {modulation} --baud {baud}", frames)


class Waveform(NamedTuple):
    """An input that was taken for soft bits."""

    pieces: list[Items]
    formats: tuple[str, ...]
    """Those that it may have, if it is raw."""
    is_mistyped: bool = False
    """Its values were read in the wrong type, and nothing found in them counts."""


def waveform_in(source: Input, pieces: list[Items]) -> Waveform | None:
    """`pieces` are the source's own values."""
    formats: tuple[str, ...] = ()
    dtype = None
    if source.raw_format and pieces and pieces[0].dtype.kind != "b":
        # A user who takes samples for soft bits may have their type wrong too.
        dtype = likely_dtype(pieces[len(pieces) // 2].tobytes(), source.raw_format)
        formats = ("cf32",) if source.raw_format == "cf32" else ()
        if dtype:
            pieces = [piece.view(np.uint8)[: piece.nbytes // 8 * 8].view(dtype) for piece in pieces]
        formats = (
            formats if formats and not dtype else _RAW_FORMATS.get(pieces[0].dtype.str[1:], ())
        )
        # A sound file of soft bits is rare, and some audio does not show itself.
    if (source.is_sound and pieces) or any(map(is_waveform, pieces)):
        return Waveform(pieces, formats, dtype is not None)
    return None


def demodulation_flags(source: Input, waveform: Waveform, link: str | None = None) -> str:
    modulation, baud = usual_signal(link) or ("MODULATION", "RATE")
    flags = f"--demodulate {modulation} --baud {baud}"
    flags += " --sample-rate RATE" if source.sample_rate is None else ""
    if waveform.formats:
        flags += f" --format {waveform.formats[0]}"
    return flags + (f" (or {waveform.formats[1]}, if it is audio)" if waveform.formats[1:] else "")


def listed(fits: Iterable[Fit]) -> str:
    return ", or ".join(f"{fit.flags} ({fit.frames} frame(s))" for fit in fits)
