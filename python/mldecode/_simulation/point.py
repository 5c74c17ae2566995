# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts one point of a curve into tasks, and adds up their results in the order of the words.

A point ends at the very word that brings the last error. So tasks can be sized by the clock and
finish in any order, and the tally is still that of one worker going word by word.
"""

import math

from .._pacing import Pacer
from .experiment import Experiment
from .tally import Tally
from .trials import Task


class Point:
    def __init__(self, experiment: Experiment, label: str, snr: float) -> None:
        self._experiment = experiment
        self.label = label
        self.snr = snr
        self.tally = Tally()  # of the words before the first that is missing
        self.running = 0
        self.seconds = 0.0
        self._handed_out = 0
        self._early: dict[int, tuple[Tally, int]] = {}  # with its limit, by its first word
        self._again: range | None = None
        self._pacer = Pacer()

    @property
    def _errors_to_go(self) -> int:
        return self._experiment.min_errors - self.tally.word_errors

    @property
    def is_complete(self) -> bool:
        return self._errors_to_go <= 0 or self.tally.words >= self._experiment.max_words

    @property
    def share_done(self) -> float:
        limits = self._experiment
        return max(self.tally.word_errors / limits.min_errors, self.tally.words / limits.max_words)

    def _next_words(self) -> range:
        if self._again is not None:
            return self._again
        first = max(self._handed_out, self.tally.words)
        # A little more than the rest will likely take, so that the end wastes no long task.
        likely = 1.2 * (self._errors_to_go + 2) * self.tally.words / max(self.tally.word_errors, 1)
        size = min(self._pacer.size, math.ceil(likely) + 1)
        return range(first, min(first + size, self._experiment.max_words))

    @property
    def has_task(self) -> bool:
        return not self.is_complete and bool(self._next_words())

    def take_task(self) -> Task:
        words = self._next_words()
        if self._again is not None:
            self._again = range(0)
        self._handed_out = words.stop
        self.running += 1
        name, options = self._experiment.decoders[self.label]
        seed = self._experiment.seed
        return Task(name, options, self.snr, seed, words.start, words.stop, self._errors_to_go)

    def record(self, task: Task, tally: Tally, seconds: float, task_seconds: float) -> None:
        """`task_seconds` is how long a task should take."""
        self.running -= 1
        self.seconds += seconds
        self._pacer.record(tally.words, seconds, task_seconds)

        self._early[task.first] = (tally, task.most_errors)
        while not self.is_complete and self.tally.words in self._early:
            part, most_errors = self._early.pop(self.tally.words)
            if part.word_errors >= self._errors_to_go and most_errors > self._errors_to_go:
                # It began before the words ahead of it were counted, and so ran too far.
                self._again = range(self.tally.words, self.tally.words + part.words)
                return
            self.tally += part
