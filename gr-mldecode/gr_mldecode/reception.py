# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ways from an input to frames: from soft bits, and from a waveform."""

import argparse
import bisect
import dataclasses
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager

from gnuradio import mldecode
from gnuradio.mldecode._cli import SampleReceiver, StreamDeframer

from . import diagnosis
from .excerpt import Excerpt
from .formats import SAMPLES, SOFT_BITS, WAVEFORMS, Items
from .inputs import Input, open_input, sample_rate_of
from .real_time import keeping_up
from .reporting import say

Named = tuple[str, mldecode.Frame]
_PIECE = 1 << 19  # so that Ctrl-C is heard soon when every frame is searched


class Reception(ABC):
    """A frame's `time` is in seconds since the input began, if that can be told."""

    source: Input
    deframers: dict[str, StreamDeframer]
    soft_bits = 0

    def __init__(self) -> None:
        self._soft = Excerpt()
        self._opened, self._began = time.time(), math.inf

    @property
    @abstractmethod
    def seconds(self) -> float | None:
        """The input's length so far."""

    @abstractmethod
    def _batches(self, pieces: Iterable[Items]) -> Iterator[list[Named]]: ...

    @abstractmethod
    def advice(self) -> str:
        """What to try if no frame came."""

    def frames(self, real_time: bool = False) -> Iterator[Named]:
        """Warns as soon as there is cause, since a live pipe may run for a whole pass."""
        said = 0
        switches = (each.set_searching for each in self.deframers.values())
        for batch in self._batches(
            keeping_up(self.source, *switches) if real_time else self.source
        ):
            self._began = min(self._began, time.time() - (self.seconds or 0))
            for warning in self.warnings()[said:]:
                say(f"warning: {warning}")
                said += 1
            yield from batch

    def live_start(self) -> float:
        """When the first sample came, going by the least delayed of the arrivals."""
        return max(self._opened, self._began)

    def warnings(self) -> list[str]:
        return [warning for each in self.deframers.values() for warning in each.warnings()]

    def clock_time(self, seconds: float | None, start: float | None) -> float | None:
        """Since 1970. A file may tell the time anew after each gap."""
        if seconds is None or start is not None:
            return None if seconds is None or start is None else start + seconds
        rate, times = self.source.sample_rate, self.source.times
        if not (rate and times):
            return None
        sample, since = times[max(bisect.bisect(times, (seconds * rate,)) - 1, 0)]
        return since + seconds - sample / rate


class _FromSoftBits(Reception):
    def __init__(
        self, link: mldecode.link, deframer: StreamDeframer, symbol_rate: float | None
    ) -> None:
        super().__init__()
        self._link, self._deframer = link, deframer
        self.deframers = {link.name or "link": deframer}
        self._bit_rate = (symbol_rate or 0) * (1 if link.modulation == "bpsk" else 2)
        self.values = Excerpt()

    @property
    def seconds(self) -> float | None:
        return self.soft_bits / self._bit_rate if self._bit_rate else None

    def _named(self, frames: list[mldecode.Frame]) -> list[Named]:
        if self._bit_rate:
            frames = [dataclasses.replace(f, time=f.position / self._bit_rate) for f in frames]
        return [(self._link.name or "link", frame) for frame in frames]

    def _batches(self, pieces: Iterable[Items]) -> Iterator[list[Named]]:
        for soft in pieces:
            self.soft_bits += soft.size
            self._soft.push(soft)
            for first in range(0, soft.size, _PIECE):
                if not self.source.interrupted:
                    yield self._named(self._deframer.push(soft[first : first + _PIECE]))
        yield self._named(self._deframer.flush())

    def clock_time(self, seconds: float | None, start: float | None) -> float | None:
        # A file of soft bits counts its own items, which may be symbols or bits.
        known = self.source.times[:1] if start is None else [(0, start)]
        return seconds + known[0][1] if seconds is not None and known and not known[0][0] else None

    def advice(self) -> str:
        waveform = diagnosis.waveform_in(self.source, self.values.pieces())
        is_mistyped = waveform is not None and waveform.is_mistyped
        if not is_mistyped and (fits := diagnosis.fitting_links(self._soft.pieces())):
            return f"The soft bits fit {diagnosis.listed(fits)}"
        if waveform:
            flags = diagnosis.demodulation_flags(self.source, waveform, self._link.name)
            return f"The input looks like a waveform, and not like soft bits; add {flags}"
        return "No other preset fits either; check --link and --format"


class _FromWaveform(Reception):
    def __init__(
        self, transmitters: list[mldecode.Transmitter], source: Input, arguments: argparse.Namespace
    ) -> None:
        super().__init__()
        self.source = source
        self._rate = source.sample_rate = sample_rate_of(source, arguments.sample_rate)
        options = {"max_work": arguments.max_work, "threads": arguments.threads}
        self.receiver = SampleReceiver(
            transmitters,
            self._rate,
            source.is_iq,
            arguments.carrier,
            self._watch,
            keep_failed=True,
            **options,
        )
        self.deframers = self.receiver.deframers
        for name, error in self.receiver.skipped.items():
            say(f"skipping the transmitter {name!r}: {error}")

    def _watch(self, soft: Items) -> None:
        self.soft_bits += soft.size
        self._soft.push(soft)

    @property
    def seconds(self) -> float:
        return self.source.items / self._rate

    def _batches(self, pieces: Iterable[Items]) -> Iterator[list[Named]]:
        for samples in pieces:
            yield self.receiver.push(samples)
        yield self.receiver.flush()

    def advice(self) -> str:
        if fits := diagnosis.fitting_links(self._soft.pieces()):
            return f"The demodulated signal fits {diagnosis.listed(fits)}"
        if self.source.is_sound and self.source.is_iq:
            return "The two channels were taken as I and Q; for stereo audio, add --select left"
        return "No other preset fits; 'gr-mldecode identify' tries other modulations and baud rates"


def _receivable(satellite: str) -> list[mldecode.Transmitter]:
    every = mldecode.transmitters(satellite)
    lacks = [
        f"the transmitter {each.name!r} needs {each.lacking}" for each in every if each.lacking
    ]
    if len(lacks) == len(every):
        raise ValueError(
            f"{satellite} cannot be received: {'; '.join(lacks) or 'it has no transmitter'}"
        )
    for lack in lacks:
        say(f"warning: {lack}, which gr-mldecode lacks")
    return [each for each in every if not each.lacking]


def _refuse(arguments: argparse.Namespace, names: list[str], reason: str) -> None:
    for name in names:
        if getattr(arguments, name) is not None:
            raise ValueError(f"--{name.replace('_', '-')} {reason}")


@contextmanager
def open_reception(arguments: argparse.Namespace) -> Iterator[Reception]:
    if arguments.satellite is None and arguments.demodulate is None:
        _refuse(arguments, ["baud", "tones", "carrier", "sample_rate"], "goes with --demodulate")
        if arguments.format in SAMPLES.keys() - SOFT_BITS.keys():
            raise ValueError(
                f"--format {arguments.format} is a radio's samples; "
                "add --demodulate MODULATION, --baud and --sample-rate"
            )
        link = mldecode.link(arguments.link)
        deframer = StreamDeframer(link, arguments.max_work, arguments.threads, keep_failed=True)
        soft = _FromSoftBits(link, deframer, arguments.symbol_rate)
        with open_input(
            arguments,
            SOFT_BITS,
            keeps_bytes=True,
            allows_offset=deframer.removes_offset,
            watch=soft.values.push,
        ) as soft.source:
            yield soft
        return

    _refuse(arguments, ["symbol_rate"], "is for soft bits; a waveform has --baud")
    if arguments.satellite is None:
        sent = [
            mldecode.Transmitter.for_link(
                arguments.link, arguments.demodulate, arguments.baud, arguments.tones
            )
        ]
    else:
        _refuse(
            arguments,
            ["demodulate", "baud", "tones"],
            "does not go with --satellite, which tells it",
        )
        sent = _receivable(arguments.satellite)
    with open_input(arguments, WAVEFORMS) as source:
        reception = _FromWaveform(sent, source, arguments)
        with closing(reception.receiver):
            yield reception
