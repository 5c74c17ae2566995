# SPDX-License-Identifier: GPL-3.0-or-later
"""`simulate`, and the loop that keeps the workers busy."""

import os
import queue
import time
import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from numpy.typing import ArrayLike

from .._block.code import block_code
from .._conv.code import conv_code
from .._link.link import AnyLink
from .._reed_solomon.code import reed_solomon_code
from .curves import CurvePoint, Curves
from .experiment import Experiment
from .links import Link
from .point import Point
from .state import StateFile
from .tally import bit_error_interval, word_error_interval, work_interval
from .trials import Task
from .workers import Workers, open_workers

_LONGEST_UNSAVED_SECONDS = 10


def _measured(point: Point, link: Link) -> CurvePoint:
    tally = point.tally
    wer_low, wer_high = word_error_interval(tally.word_errors, tally.words)
    ber_low, ber_high = bit_error_interval(tally.bit_errors, tally.words, link.bits)
    work_low, work_high = work_interval(tally.work, tally.words)
    return CurvePoint(
        algorithm=point.label,
        snr=point.snr,
        words=tally.words,
        word_errors=tally.word_errors,
        wer=tally.word_errors / tally.words,
        wer_low=wer_low,
        wer_high=wer_high,
        bits=tally.words * link.bits,
        bit_errors=tally.bit_errors.total,
        ber=tally.bit_errors.total / (tally.words * link.bits),
        ber_low=ber_low,
        ber_high=ber_high,
        work=tally.work.total / tally.words / link.units,
        work_low=work_low / link.units,
        work_high=work_high / link.units,
        uncertified=tally.uncertified,
        complete=point.is_complete,
        undetected=tally.undetected if link.detects_errors else None,
    )


def _progress_bar(points: int, done: float) -> Any:
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {n:.1f}/{total} points [{elapsed}<{remaining}]"
    return tqdm(
        total=points, initial=done, bar_format=layout, disable=None, leave=False, miniters=0
    )


class Simulation:
    """Has its curves so far even when `run` fails or is interrupted."""

    def __init__(self, experiment: Experiment, state: str | os.PathLike[str] | None) -> None:
        self._experiment = experiment
        self._points = [
            Point(experiment, label, snr)
            for label in experiment.decoders
            for snr in experiment.levels
        ]
        self._state = None if state is None else StateFile(state, experiment)
        if self._state:
            self._state.load(self._points)
            if not self._is_complete():
                self._state.save(self._points)  # so that a bad path fails before the work

    def _is_complete(self) -> bool:
        return all(point.is_complete for point in self._points)

    def _points_done(self) -> float:
        return sum(point.share_done for point in self._points)

    def _save(self) -> None:
        try:
            if self._state:
                self._state.save(self._points)
        except OSError as error:
            # A full disk is no reason to lose what is in memory.
            warnings.warn(f"cannot save {error.filename}: {error.strerror}", stacklevel=1)

    def curves(self) -> Curves:
        link = self._experiment.link
        return Curves(
            title=link.title,
            snr_name=link.snr_name,
            work_unit=link.work_unit,
            seed=self._experiment.seed,
            points=tuple(_measured(point, link) for point in self._points if point.tally.words),
        )

    def run(self, workers: int, scheduler: Any, progress: bool) -> None:
        if self._is_complete():
            return
        with open_workers(self._experiment.link, workers, scheduler) as pool:
            bar = _progress_bar(len(self._points), self._points_done()) if progress else None
            try:
                self._work(pool, bar)
            finally:
                self._save()
                if bar is not None:
                    bar.close()

    def _work(self, pool: Workers, bar: Any) -> None:
        running: dict[Any, tuple[Point, Task]] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        began = save_at = time.monotonic()
        while not self._is_complete():
            for _ in range(pool.slots() - len(running)):
                if not (ready := [point for point in self._points if point.has_task]):
                    break
                # The points share the time, so that an interrupted run has all of its curves.
                point = min(ready, key=lambda point: (point.running, point.seconds))
                task = point.take_task()
                future = pool.submit(task)
                running[future] = point, task
                future.add_done_callback(finished.put)

            with suppress(queue.Empty):
                future = finished.get(timeout=0.5)
                point, task = running.pop(future)
                point.record(task, *pool.result(future), pool.task_seconds)
            if bar is not None:
                bar.update(self._points_done() - bar.n)
            if (now := time.monotonic()) >= save_at:
                self._save()
                save_at = now + min(0.2 + (now - began) / 10, _LONGEST_UNSAVED_SECONDS)


def simulate(
    system: conv_code | block_code | reed_solomon_code | AnyLink,
    snr: ArrayLike,
    algorithm: str | Iterable[str] = "auto",
    *,
    min_errors: int = Experiment.DEFAULT_ERRORS,
    max_words: int | None = None,
    seed: int = 0,
    state: str | os.PathLike[str] | None = None,
    workers: int = 0,
    scheduler: Any = None,
    progress: bool = False,
    **options: Any,
) -> Curves:
    """Measure error rates and work at each `snr`, in dB, with each `algorithm` on the same noise.

    `system` is a code or its name, a link, "cck" or "mimo". A convolutional code takes the
    options `mode` and `frame_size`, "cck" takes `rate` and `frame_size`, and "mimo" takes
    `transmit`, `receive` and `constellation`. With `crc`, a code's words end in that CRC. Other
    options go to every decoder; one algorithm's own follow its name, as in "osd:order=1".

    A point ends at `min_errors` wrong words, or after `max_words` (by default, 1e8 bits). With
    `state`, the path of a file, a run resumes where the last one stopped. It runs in `workers`
    threads (0: one for each core), or on the Dask cluster of `scheduler`, an address or a Client.
    None of these three changes the result. `progress` shows a bar on a terminal.
    """
    experiment = Experiment(system, snr, algorithm, min_errors, max_words, seed, options)
    simulation = Simulation(experiment, state)
    simulation.run(workers, scheduler, progress)
    return simulation.curves()
