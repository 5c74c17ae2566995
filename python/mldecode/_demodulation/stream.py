# SPDX-License-Identifier: GPL-3.0-or-later
"""The demodulator for samples that arrive in pieces, from a file or a pipe."""

import threading
import weakref
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike, NDArray

from .._inputs import as_sample_values
from .arrays import Array
from .block import demodulator
from .stage_blocks import BUFFER

# Seconds between looks at whether the flowgraph should stop, or has.
_POLL = 0.05


class _Source(gr.sync_block):
    def __init__(self, item_type: type, changed: threading.Condition) -> None:
        super().__init__("pushed_samples", [], [item_type])
        self.set_min_output_buffer(0, BUFFER)
        self._changed = changed
        self.waiting: Array = np.zeros(0, item_type)
        self.has_ended = False

    def work(self, _: Any, outputs: list[Array]) -> int:
        with self._changed:
            self._changed.wait_for(lambda: self.waiting.size or self.has_ended, _POLL)
            count = min(self.waiting.size, outputs[0].size)
            outputs[0][:count], self.waiting = self.waiting[:count], self.waiting[count:]
            self._changed.notify_all()
            return -1 if self.has_ended and not count else int(count)


class _Sink(gr.sync_block):
    def __init__(self, changed: threading.Condition) -> None:
        super().__init__("collected_soft_bits", [np.float32], [])
        self._changed = changed
        self.pieces: list[Array] = []
        self.count = 0
        self.has_ended = False

    def work(self, inputs: list[Array], _: Any) -> int:
        with self._changed:
            self.pieces.append(inputs[0].copy())
            self.count += inputs[0].size
            self._changed.notify_all()
        return int(inputs[0].size)

    def stop(self) -> bool:
        with self._changed:
            self.has_ended = True
            self._changed.notify_all()
        return True


def _shut_down(flowgraph: Any, source: _Source, changed: threading.Condition, blocks: Any) -> None:
    with changed:
        source.waiting, source.has_ended = source.waiting[:0], True
        changed.notify_all()
    flowgraph.stop()
    flowgraph.wait()
    flowgraph.disconnect_all()
    # A Python block may wait long for the garbage collector, and its buffers are shared memory.
    for block in blocks:
        block.set_detail(None)


def _abandon(owner: int, shut_down: Callable[[], None]) -> None:
    """The garbage collector may call this in a block's thread, which cannot wait for itself."""
    if threading.get_ident() in (owner, threading.main_thread().ident):
        shut_down()
    else:
        threading.Thread(target=shut_down).start()


class StreamDemodulator:
    """Runs `demodulator`, whose arguments it takes, in a flowgraph of its own."""

    def __init__(
        self, modulation: str, baud: float, sample_rate: float, iq: bool = False, **options: Any
    ) -> None:
        block = demodulator(modulation, baud, sample_rate, iq, **options)
        self._signal, self._timeline = block._signal, block._timeline
        self._latency, self._stages = block._wiring.latency, block._wiring.python_blocks
        self._type = np.complex64 if iq else np.float32
        self._changed = threading.Condition()
        self._source, self._sink = _Source(self._type, self._changed), _Sink(self._changed)
        self._pushed = 0
        flowgraph = gr.top_block("stream_demodulator")
        flowgraph.connect(self._source, block, self._sink)
        inner = [end for edge in block._wiring.edges for end in edge if not isinstance(end, tuple)]
        blocks = [self._source, *inner, self._sink]
        shut_down = partial(_shut_down, flowgraph, self._source, self._changed, blocks)
        self._finalizer = weakref.finalize(self, _abandon, threading.get_ident(), shut_down)
        flowgraph.start()

    def __enter__(self) -> "StreamDemodulator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def push(self, samples: ArrayLike) -> NDArray[np.float32]:
        """The next soft bits: all but those that the estimators still need later samples for."""
        values = self._as_samples(samples)
        if self._source.has_ended:
            raise ValueError("the demodulator takes no samples after flush() or close()")
        self._pushed += values.size
        due = (self._pushed - self._latency) / self._signal.sample_rate
        with self._changed:
            self._source.waiting = np.concatenate([self._source.waiting, values])
            self._changed.notify_all()
            self._wait_for(
                lambda: not self._source.waiting.size and self.seconds_at(self._sink.count) >= due
            )
            return self._take()

    def flush(self) -> NDArray[np.float32]:
        """Ends the stream, and gives the rest of the soft bits."""
        with self._changed:
            self._source.has_ended = True
            self._changed.notify_all()
            if self._finalizer.alive:
                self._wait_for(lambda: self._sink.has_ended)
        self.close()
        return self._take()

    def seconds_at(self, soft_bit_index: float) -> float:
        """From the first sample to the middle of that soft bit, one of the latest 7 million."""
        return self._timeline.seconds_at(soft_bit_index)

    def close(self) -> None:
        if detached := self._finalizer.detach():
            _, _, (_, shut_down), _ = detached
            shut_down()

    def _as_samples(self, samples: ArrayLike) -> Array:
        values = as_sample_values(samples, "samples")
        if values.ndim != 1:
            raise ValueError(f"samples must be one row, not of shape {values.shape}")
        if values.dtype.kind == "c" and not self._signal.iq:
            raise ValueError(f"samples must be real unless iq is True, not {values.dtype}")
        with np.errstate(over="ignore", invalid="ignore"):
            return values.astype(self._type, copy=False)

    def _wait_for(self, condition: Callable[[], object]) -> None:
        while not self._changed.wait_for(condition, _POLL):
            # A block whose thread died stops, but tells no neighbour that it is done.
            if any(stage.is_stopped and not stage.detail().done() for stage in self._stages):
                raise RuntimeError("the demodulator's flowgraph has failed")

    def _take(self) -> NDArray[np.float32]:
        pieces, self._sink.pieces = self._sink.pieces, []
        return np.concatenate([np.zeros(0, np.float32), *pieces])
