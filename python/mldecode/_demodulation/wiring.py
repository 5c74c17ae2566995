# SPDX-License-Identifier: GPL-3.0-or-later
"""Connects a chain of blocks and stages, and keeps account of its rate and its delay."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from gnuradio import blocks
from gnuradio import filter as filters

from .settings import Signal
from .stage_blocks import BUFFER, FirstBlock, LastBlock, StageBlock, StageMaker
from .timeline import Timeline

# VOLK rounds differently in its vector and scalar code, so a result would depend on where a call
# ends. Calls of whole, aligned vectors all take the same code.
_VECTOR = 16


class Wiring:
    """Each method adds to the end of the chain. Stages that follow each other share a block."""

    def __init__(self, signal: Signal, timeline: Timeline) -> None:
        self._signal, self._timeline = signal, timeline
        self._type: type = np.complex64 if signal.iq else np.float32
        self._block_type: type = self._type  # what the latest block gives
        self._makers: list[StageMaker] = []
        self._delay = 0.0  # in seconds
        self._held = 0.0  # the most seconds of samples that can wait in the chain
        self._timing_rate = self.rate = signal.sample_rate
        self.first = self.last = blocks.copy(np.dtype(self._type).itemsize)
        self.first.set_min_output_buffer(0, BUFFER)
        self.edges: list[tuple[Any, Any]] = []
        self.python_blocks: list[StageBlock] = []

    @property
    def is_complex(self) -> bool:
        return self._type is np.complex64

    @property
    def latency(self) -> int:
        """A symbol has come out once this many samples have followed it."""
        return math.ceil((self._held + self._delay) * self._signal.sample_rate)

    def stage(self, make: StageMaker, out_type: type | None = None) -> None:
        trial = make()
        self._held += (trial.step + trial.after) / self.rate
        self._makers.append(make)
        self._type = out_type or self._type

    def timing(self, make: StageMaker, baud: float) -> None:
        """Only stages can follow this one, at the baud rate."""
        self.stage(make)
        # In noise the clock may run slow, and its last symbols wait for the next step.
        self._timing_rate, self.rate = self.rate, baud * 15 / 16
        self._held += 32 / baud

    def fir(self, taps: Any, decimation: int = 1, interpolation: int = 1) -> None:
        """It either decimates or interpolates."""
        kind = ("ccc" if np.iscomplexobj(taps) else "ccf") if self.is_complex else "fff"
        name = "interp_fir_filter" if interpolation > 1 else "fir_filter"
        block = getattr(filters, f"{name}_{kind}")(max(decimation, interpolation), taps)
        self.block(block, self._type, (len(taps) - 1) / 2 / interpolation)
        self.rate *= interpolation / decimation
        self._held += _VECTOR * interpolation / self.rate

    def block(self, block: Any, out_type: type, delay: float) -> None:
        """`delay` is in its input's samples."""
        self._close_stages()
        self._append(self._prepared(block), out_type)
        self._delay += delay / self.rate
        self._held += _VECTOR / self.rate

    def branches(
        self,
        branches: Sequence[Sequence[Any]],
        join: Any,
        out_type: type,
        delay: float,
        decimation: int = 1,
    ) -> None:
        """Parallel rows of blocks with the same delay, which `join` makes into one."""
        self._close_stages()
        for port, branch in enumerate(branches):
            row = [self.last, *map(self._prepared, branch), (join, port)]
            self.edges += pairwise(row)
        self.last, self._type, self._block_type = self._prepared(join), out_type, out_type
        self._delay += delay / self.rate
        self.rate /= decimation
        self._held += _VECTOR / self.rate

    def finish(self) -> None:
        rate = self._signal.sample_rate
        geometry = rate / self._timing_rate, self._delay * rate, rate / self._signal.baud
        self._append_python(LastBlock(self._makers, self._block_type, self._timeline, *geometry))
        self._first_python.padding = self.latency

    def _prepared(self, block: Any) -> Any:
        block.set_output_multiple(_VECTOR * block.output_multiple())
        block.set_min_output_buffer(0, BUFFER)
        return block

    def _append(self, block: Any, out_type: type) -> None:
        self.edges.append((self.last, block))
        self.last, self._type, self._block_type = block, out_type, out_type

    def _append_python(self, block: StageBlock) -> None:
        self._append(block, self._type)
        self.python_blocks.append(block)
        self._makers = []

    def _close_stages(self) -> None:
        types = self._block_type, self._type
        if not self.python_blocks:
            self._first_python = FirstBlock(self._makers, *types, self.first, self._timeline)
            self._append_python(self._first_python)
        elif self._makers:
            self._append_python(StageBlock(self._makers, *types))
