# SPDX-License-Identifier: GPL-3.0-or-later
"""How time and memory grow with the input, and how time shrinks with more threads."""

import functools
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import transmit_at_random
from numpy.typing import NDArray

from ...wifi_traffic import noisy_chips
from ..block_words import noisy_words
from ..measure import Row, race
from ..streams import K7, noisy_stream, run_file

ORDER = 50


def _thread_row(job: str, decide: Callable[[int], NDArray[Any]], unit: str = "b") -> Row:
    """In wall-clock time, unlike the other rows."""
    cores = len(os.sched_getaffinity(0))
    many, one = race(lambda: decide(cores), lambda: decide(1), clock=time.perf_counter)
    decided = decide(1)
    verdict = "same output" if np.array_equal(decided, decide(cores)) else "OTHER OUTPUT"
    size = decided.size
    return Row(
        f"{job}, {cores} threads", f"1 thread ({verdict})", size / many, size / one, unit=unit
    )


def _thread_rows() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    stream = noisy_stream(K7, 3, 1 << 23)
    yield _thread_row("K=7, 3 dB", lambda n: mldecode.decode(K7, stream.soft, threads=n).bits)
    code = mldecode.block_code("ebch-128-64")
    _, soft = noisy_words(code, 3, 20_000)
    yield _thread_row("eBCH(128,64), 3 dB", lambda n: mldecode.decode(code, soft, threads=n).bits)
    link = transmit_at_random(8, 8, "64qam", 26, 20_000, rng)
    yield _thread_row(
        "8x8 64-QAM, 26 dB",
        lambda n: mldecode.detect(link.channels, link.received, "64qam", threads=n).symbols,
        "symbol",
    )
    _, chips = noisy_chips(1 << 20, 4, rng)
    yield _thread_row("CCK, 4 dB", lambda n: mldecode.cck_demodulate(chips, threads=n).bits)


def _peak_megabytes(job: Callable[[], object]) -> float:
    # This resets the process's high-water mark.
    Path("/proc/self/clear_refs").write_text("5")
    job()
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _length_row(folder: Path) -> Row:
    count = 1 << 22
    for times in (1, 10):
        np.tile(noisy_stream(K7, 3, count).soft, times).tofile(folder / str(times))

    def run(times: int) -> None:
        run_file(folder / str(times), mldecode.viterbi_decoder(K7))

    jobs = [functools.partial(run, times) for times in (10, 1)]
    long, short = race(*jobs, rounds=3)
    growth = _peak_megabytes(jobs[0]) - _peak_megabytes(jobs[1])
    peer = f"1/10 of it ({growth:+.1f} MB of memory)"
    return Row("K=7, 3 dB, flowgraph, 42 Mb", peer, 10 * count / long, count / short)


def measure_details() -> Iterator[Row]:
    yield from _thread_rows()
    with tempfile.TemporaryDirectory() as folder:
        yield _length_row(Path(folder))
