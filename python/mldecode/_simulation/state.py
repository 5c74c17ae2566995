# SPDX-License-Identifier: GPL-3.0-or-later
"""The file from which an interrupted simulation resumes: its parameters and each point's tally."""

import dataclasses
import json
import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from .experiment import Experiment
from .point import Point
from .tally import Sums, Tally

_FORMAT = "gr-mldecode simulation state"
# A change to how words are drawn keeps the old way for the files that were begun with it.
_VERSION = 1
_MOST_BYTES = 16 << 20


def _read_tally(saved: dict[str, Any], experiment: Experiment) -> Tally:
    counts = [saved[name] for name in ("words", "word_errors", "uncertified")]
    errors, work = Sums(**saved["bit_errors"]), Sums(**saved["work"])
    undetected = saved["undetected"] if experiment.link.detects_errors else 0
    numbers = [*counts, undetected, *dataclasses.astuple(errors), *dataclasses.astuple(work)]
    if not all(type(number) is int and 0 <= number < 2**200 for number in numbers):
        raise ValueError("a count is not a whole number")
    words, wrong, uncertified = counts
    if not (
        max(wrong, uncertified) <= words <= experiment.max_words
        and undetected <= wrong <= min(errors.total, experiment.min_errors)
        and errors.total <= wrong * errors.largest <= wrong * experiment.link.bits
        and all(
            s.total**2 <= words * s.squares <= words * s.total * s.largest for s in (errors, work)
        )
    ):
        raise ValueError("its counts contradict each other")
    return Tally(words, wrong, uncertified, errors, work, undetected)


class StateFile:
    def __init__(self, path: str | os.PathLike[str], experiment: Experiment) -> None:
        self._name = os.fspath(path)
        self._path = Path(path).expanduser().resolve()
        self._experiment = experiment

    def _refusal(self, reason: str) -> ValueError:
        return ValueError(f"{self._name} {reason}; name another state file, or delete this one")

    def _read(self) -> dict[str, Any] | None:
        if not self._path.exists():
            return None
        if not self._path.is_file():
            raise ValueError(f"the state must be a plain file, but {self._name} is not")
        with self._path.open("rb") as file:
            data = file.read(_MOST_BYTES)
        if not data:
            return None
        try:
            state = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise self._refusal(f"is not a simulation's state, or is damaged ({error})") from None
        if not isinstance(state, dict) or state.get("format") != _FORMAT:
            raise self._refusal("is not a simulation's state")
        if state.get("version") != _VERSION:
            raise self._refusal(
                f"has version {state.get('version')!r}, but this gr-mldecode reads {_VERSION}"
            )
        return state

    def _check_parameters(self, saved: dict[str, Any]) -> None:
        ours = self._experiment.parameters()
        for name in {**ours, **saved}:
            if saved.get(name) != ours.get(name):
                raise self._refusal(
                    f"is from a simulation with {name} {saved.get(name)}, not {ours.get(name)}"
                )

    def load(self, points: list[Point]) -> None:
        if (state := self._read()) is None:
            return
        if not isinstance(state.get("parameters"), dict):
            raise self._refusal("is damaged: it has no parameters")
        self._check_parameters(state["parameters"])
        try:
            saved = {(entry["algorithm"], entry["snr"]): entry for entry in state["points"]}
            for point in points:
                point.tally = _read_tally(saved[point.label, point.snr], self._experiment)
        except KeyError as error:
            raise self._refusal(f"is damaged: it lacks {error}") from None
        except (TypeError, ValueError) as error:
            raise self._refusal(f"is damaged: {error}") from None

    def _entry(self, point: Point) -> dict[str, Any]:
        entry = {"algorithm": point.label, "snr": point.snr, **dataclasses.asdict(point.tally)}
        if not self._experiment.link.detects_errors:
            del entry["undetected"]
        return entry

    def save(self, points: list[Point]) -> None:
        """A kill or a power cut at any moment leaves the old file or the new one, whole."""
        state = {
            "format": _FORMAT,
            "version": _VERSION,
            "parameters": self._experiment.parameters(),
            "points": [self._entry(point) for point in points],
        }
        temporary = self._path.with_name(f".{self._path.name}.{secrets.token_hex(4)}")
        try:
            with temporary.open("x") as file:
                print(json.dumps(state, indent=1), file=file, flush=True)
                os.fsync(file.fileno())
            temporary.replace(self._path)
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._name) from None
        finally:
            with suppress(OSError):
                temporary.unlink()
