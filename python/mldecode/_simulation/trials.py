# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulates any range of a point's words, on any machine.

The words come in chunks of a fixed size, each drawn from a generator that is seeded by the seed,
the SNR and the chunk's number. So word i is the same for every algorithm, however the work is cut.
"""

import time
from typing import NamedTuple

import numpy as np

from .links import Link, Options, Words
from .tally import Tally

_CHUNK_SAMPLES = 1 << 17
_SAMPLES_AT_ONCE = 1 << 21


class Task(NamedTuple):
    algorithm: str
    options: Options
    snr: float
    seed: int
    first: int
    end: int
    most_errors: int


def _words(link: Link, task: Task, first: int, end: int, chunk_size: int) -> Words:
    micro_db = round(task.snr * 1e6) % 2**32
    pieces = []
    for chunk in range(first // chunk_size, -(-end // chunk_size)):
        rng = np.random.default_rng(np.random.SeedSequence(task.seed, spawn_key=(micro_db, chunk)))
        start = chunk * chunk_size
        wanted = slice(max(first - start, 0), end - start)
        pieces.append([array[wanted] for array in link.transmit(task.snr, chunk_size, rng)])
    return tuple(map(np.concatenate, zip(*pieces, strict=True)))


def run_task(link: Link, task: Task) -> tuple[Tally, float]:
    """The tally of the task's words, which ends early at `most_errors`, and the seconds it took."""
    began = time.perf_counter()
    chunk_size = max(1, _CHUNK_SAMPLES // link.samples)
    chunks_at_once = max(1, _SAMPLES_AT_ONCE // (chunk_size * link.samples))
    tally = Tally()
    while (first := task.first + tally.words) < task.end and tally.word_errors < task.most_errors:
        end = min(task.end, (first // chunk_size + chunks_at_once) * chunk_size)
        words = _words(link, task, first, end, chunk_size)
        outcome = link.receive(words, task.snr, task.algorithm, task.options)
        tally += Tally.of(outcome, task.most_errors - tally.word_errors)
    return tally, time.perf_counter() - began
