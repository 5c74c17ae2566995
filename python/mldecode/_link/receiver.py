# SPDX-License-Identifier: GPL-3.0-or-later
"""From samples to frames."""

import dataclasses
import heapq
import itertools
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._demodulation.settings import as_start_time
from .._demodulation.stream import StreamDemodulator
from .._inputs import as_baseband
from .frames import Frame, StreamDeframer
from .link import AnyLink
from .satellites import Transmitter

# Samples at a time, so that Ctrl-C is heard soon and memory stays small.
_PIECE = 1 << 18
# Several transmitters' frames are put in order in steps of so many soft bits.
_STEP = 256


class _Channel:
    """A demodulator, and the deframers of the transmitters that share it."""

    def __init__(self, demodulator: StreamDemodulator) -> None:
        self.demodulator = demodulator
        self.deframers: dict[Any, tuple[str, StreamDeframer]] = {}
        self.waiting: NDArray[np.float32] = np.zeros(0, np.float32)
        self.count = 0  # of the soft bits that the deframers have had


class SampleReceiver:
    """Receives one or several transmitters from samples that arrive in pieces.

    Each frame comes with its transmitter's name, and its `time` counts from the first sample.
    `watch` gets the first demodulator's soft bits.
    """

    def __init__(
        self,
        transmitters: Iterable[Transmitter],
        sample_rate: float,
        iq: bool,
        carrier: float | None = None,
        watch: Callable[[NDArray[np.float32]], None] = lambda _: None,
        **options: Any,
    ) -> None:
        self._watch = watch
        self._ready: list[tuple[float, int, int, str, Frame]] = []
        self._numbers = itertools.count()
        channels: dict[Any, _Channel] = {}
        self.skipped: dict[str, ValueError] = {}
        """Why a transmitter cannot be received from these samples."""
        with ExitStack() as cleanup:
            for each in transmitters:
                assert each.link is not None
                assert each.modulation is not None
                deframer = StreamDeframer(each.link, **options)
                key = each.modulation, repr(each.baud), repr(each.tones)
                try:
                    if key not in channels:
                        demodulator = StreamDemodulator(
                            each.modulation,
                            each.baud,
                            sample_rate,
                            iq,
                            tones=each.tones,
                            carrier=carrier,
                        )
                        channels[key] = _Channel(cleanup.enter_context(demodulator))
                except ValueError as error:
                    self.skipped[each.name] = error
                    continue
                channels[key].deframers.setdefault(each.link, (each.name, deframer))
            if not channels:
                raise next(iter(self.skipped.values()))
            self.close = cleanup.pop_all().close
        self._channels = list(channels.values())
        self.deframers = dict(named for each in self._channels for named in each.deframers.values())

    def push(self, samples: NDArray[Any]) -> list[tuple[str, Frame]]:
        for first in range(0, len(samples), _PIECE):
            for channel in self._channels:
                self._deframe(channel, channel.demodulator.push(samples[first : first + _PIECE]))
        if len(self._channels) == 1:
            return self._take(math.inf)
        return self._take(
            min(each.demodulator.seconds_at(each.count - _STEP) for each in self._channels)
        )

    def flush(self) -> list[tuple[str, Frame]]:
        for channel in self._channels:
            self._deframe(channel, channel.demodulator.flush(), has_ended=True)
        return self._take(math.inf)

    def _deframe(
        self, channel: _Channel, soft: NDArray[np.float32], has_ended: bool = False
    ) -> None:
        if channel is self._channels[0]:
            self._watch(soft)
        soft = np.concatenate([channel.waiting, soft])
        # The order must not depend on how the samples arrive.
        step = _STEP if len(self.deframers) > 1 else max(soft.size, 1)
        whole = soft.size if has_ended else soft.size // step * step
        pieces = [soft[first : min(first + step, whole)] for first in range(0, whole, step)]
        channel.waiting = soft[whole:]
        for piece in [*pieces, None] if has_ended else pieces:
            for name, deframer in channel.deframers.values():
                for frame in deframer.flush() if piece is None else deframer.push(piece):
                    seconds_at = channel.demodulator.seconds_at
                    timed = dataclasses.replace(frame, time=seconds_at(frame.position))
                    came = math.inf if piece is None else seconds_at(channel.count)
                    order = came, self._channels.index(channel), next(self._numbers)
                    heapq.heappush(self._ready, (*order, name, timed))
            channel.count += 0 if piece is None else piece.size

    def _take(self, until: float) -> list[tuple[str, Frame]]:
        taken = []
        while self._ready and self._ready[0][0] <= until:
            taken.append(heapq.heappop(self._ready)[3:])
        return taken


def receive(
    link: AnyLink,
    samples: ArrayLike,
    sample_rate: float,
    modulation: str | None = None,
    baud: float | None = None,
    tones: Sequence[float] | None = None,
    *,
    carrier: float | None = None,
    start_time: float | None = None,
    max_work: int | None = None,
    threads: int = 1,
    keep_failed: bool = False,
) -> list[Frame]:
    """The frames in a recording: `demodulator` and `deframe` in one.

    Real `samples` are a receiver's audio, and complex ones or pairs of I and Q are baseband.
    `modulation`, `baud` and `tones` default to those with which the link's preset is most often
    sent. With `start_time`, the first sample's seconds since 1970, each frame has a `time`.
    """
    start = as_start_time(start_time)
    values, iq = as_baseband(samples, "samples")
    if values.ndim != 1:
        raise ValueError(f"samples must be one row, or pairs of I and Q, not {values.shape}")
    sent = Transmitter.for_link(link, modulation, baud, tones)
    options = {"max_work": max_work, "threads": threads, "keep_failed": keep_failed}
    receiver = SampleReceiver([sent], sample_rate, iq, carrier, **options)  # type: ignore[arg-type]
    try:
        named = receiver.push(values if iq else values.real) + receiver.flush()
    finally:
        receiver.close()
    for warning in receiver.deframers[sent.name].warnings():
        warnings.warn(warning, stacklevel=2)
    return [
        dataclasses.replace(frame, time=None if start is None else start + (frame.time or 0))
        for _, frame in named
    ]
