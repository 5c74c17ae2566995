# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that run stages in a flowgraph: scheduling, tags and the end of the stream."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gnuradio import gr

from .arrays import Array
from .stage import Stage
from .timeline import Timeline
from .timing import SymbolTiming

StageMaker = Callable[[], Stage]
# Larger samples are erased, since their squares, summed, would overflow a float.
_LARGEST = 1e12
# Items. Each call of a Python block costs as much as some thousands of samples do.
BUFFER = 1 << 16
# NumPy lets go of the interpreter in every call, and threads that pass it back and forth that
# often take up to twice the CPU time. So the blocks take turns.
_TURN = threading.Lock()


class StageBlock(gr.basic_block):
    """Runs stages one after another."""

    def __init__(self, makers: Sequence[StageMaker], in_type: type, out_type: type) -> None:
        super().__init__("demodulator_stage", [in_type], [out_type])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.set_min_output_buffer(0, BUFFER)
        self._makers = makers
        self.is_stopped = False

    def start(self) -> bool:
        self.is_stopped = False
        # GNU Radio also empties its buffers for unlock(), so the stream cannot carry on.
        self._reset()
        return True

    def stop(self) -> bool:
        self.is_stopped = True
        return True

    def _reset(self) -> None:
        self._stages = [make() for make in self._makers]
        self._ready: deque[Array] = deque()

    def _run(self, samples: Array) -> list[Array]:
        pieces = [samples]
        with _TURN:
            for stage in self._stages:
                pieces = [result for piece in pieces for result in stage.push(piece)]
        return pieces

    def forecast(self, _: int, __: int) -> list[int]:
        return [0 if self._ready else 1]

    def general_work(self, inputs: list[Array], outputs: list[Array]) -> int:
        if not self._ready:
            self._ready += self._run(inputs[0])
            self.consume(0, inputs[0].size)
        space, count = outputs[0], 0
        while self._ready and count < space.size:
            piece = self._ready.popleft()
            size = min(piece.size, space.size - count)
            space[count : count + size] = piece[:size]
            count += size
            if size < piece.size:
                self._ready.appendleft(piece[size:])
        return count


class FirstBlock(StageBlock):
    """Erases samples that are not numbers, notes tags, and flushes the chain with `padding` zeros.

    A Python block cannot ask whether its input has ended, so it asks `feeder`, the block before it.
    """

    def __init__(
        self,
        makers: Sequence[StageMaker],
        in_type: type,
        out_type: type,
        feeder: Any,
        timeline: Timeline,
    ) -> None:
        super().__init__(makers, in_type, out_type)
        self._feeder, self._timeline, self._in_type = feeder, timeline, in_type
        self.padding = 0

    def _reset(self) -> None:
        super()._reset()
        self._timeline.reset()
        self._zeros_left = self.padding

    def _is_flushing(self) -> bool:
        return bool(
            self._feeder.detail().done()
            and self._zeros_left
            and self._feeder.nitems_written(0) == self.nitems_read(0)
        )

    def forecast(self, _: int, __: int) -> list[int]:
        return [0 if self._ready or self._is_flushing() else 1]

    def _run(self, samples: Array) -> list[Array]:
        if samples.size:
            tags = self.get_tags_in_window(0, 0, samples.size)
            noted = [(tag.offset, tag.key, tag.value) for tag in tags]
            self._timeline.note_samples(self._feeder.nitems_written(0), noted)
            values = samples.view(np.float32)
            with np.errstate(invalid="ignore"):
                samples = np.where(abs(values) < _LARGEST, values, 0).view(samples.dtype)
        elif self._is_flushing():
            self._timeline.end = self.nitems_read(0)
            samples = np.zeros(min(self._zeros_left, BUFFER), self._in_type)
            self._zeros_left -= samples.size
        return super()._run(samples)


class LastBlock(StageBlock):
    """Its stages include the symbol timing. It drops the symbols of the padding, and sets tags.

    Its input sample i lies at position `scale` * i - `delay`.
    """

    def __init__(
        self,
        makers: Sequence[StageMaker],
        in_type: type,
        timeline: Timeline,
        scale: float,
        delay: float,
        samples_per_symbol: float,
    ) -> None:
        super().__init__(makers, in_type, np.float32)
        self._timeline, self._scale, self._delay = timeline, scale, delay
        self._half_symbol = samples_per_symbol / 2

    def _reset(self) -> None:
        super()._reset()
        (self._timing,) = (stage for stage in self._stages if isinstance(stage, SymbolTiming))
        self._positions: Array = np.zeros(0)

    def _run(self, samples: Array) -> list[Array]:
        pieces = super()._run(samples)
        if not pieces:
            return []
        symbols = np.concatenate(pieces)
        found = np.concatenate([self._positions, *self._timing.positions])
        self._timing.positions.clear()
        self._positions = found[symbols.size :]
        positions = found[: symbols.size] * self._scale - self._delay
        inside = (positions >= -0.5) & (positions < self._timeline.end - 0.5)
        symbols, positions = symbols[inside], positions[inside]
        if symbols.dtype.kind == "c":
            symbols = symbols.view(np.float32)
            positions = np.add.outer(positions, [0, self._half_symbol]).ravel()
        for index, key, value in self._timeline.advance(positions):
            self.add_item_tag(0, index, key, value)
        return [symbols] if symbols.size else []
