# SPDX-License-Identifier: GPL-3.0-or-later

import json
import os
import shutil
from pathlib import Path

import pytest
from gnuradio import mldecode
from gnuradio.mldecode._simulation import workers

# Written by an interrupted run of RUN. It must open in every later release.
VERSION_1 = Path(__file__).with_name("state-version-1.json")
RUN = {"system": "hamming-7-4", "snr": [3, 6], "algorithm": "trellis", "min_errors": 50, "seed": 4}


@pytest.fixture
def state(tmp_path):
    return Path(shutil.copy(VERSION_1, tmp_path / "state.json"))


@pytest.fixture
def tasks(monkeypatch):
    """All that are run."""
    seen, run_task = [], workers.run_task
    monkeypatch.setattr(workers, "run_task", lambda *both: seen.append(both[1]) or run_task(*both))
    return seen


def test_a_stored_state_resumes_where_it_stopped_to_the_same_result(state, tasks):
    stopped_at = json.loads(state.read_text())["points"][1]["words"]
    resumed = mldecode.simulate(**RUN, state=state)
    assert min(task.first for task in tasks if task.snr == 6) == stopped_at > 0
    assert resumed == mldecode.simulate(**RUN)

    tasks.clear()
    assert mldecode.simulate(**RUN, state=state) == resumed
    assert not tasks
    assert os.listdir(state.parent) == [state.name]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"seed": 5}, "seed 4, not 5"),
        ({"snr": [3, 7]}, "snr"),
        ({"system": "hamming-8-4"}, "generator"),
        ({"system": "cck", "algorithm": "auto"}, "family block, not cck"),
        ({"algorithm": "auto"}, "algorithm"),
        ({"max_work": 9}, "options"),
        ({"min_errors": 20}, "min_errors 50, not 20"),
        ({"max_words": 20}, "max_words"),
    ],
)
def test_the_state_of_other_parameters_is_refused_and_kept(state, change, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.simulate(**{**RUN, **change}, state=state)
    assert state.read_bytes() == VERSION_1.read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "has version 2"),
        ("gr-mldecode", "other", "not a simulation's state"),
        ('"points"', "", "damaged"),
        ('"points"', '"dots"', "lacks 'points'"),
        ('"words": ', '"words": -', "not a whole number"),
        ('"word_errors": ', '"word_errors": 99', "contradict"),
    ],
)
def test_a_foreign_or_damaged_file_is_refused_and_kept(state, old, new, cause):
    text = state.read_text().replace(old, new)
    state.write_text(text)
    with pytest.raises(ValueError, match=cause):
        mldecode.simulate(**RUN, state=state)
    assert state.read_text() == text


def test_a_disk_that_fills_up_costs_neither_the_old_state_nor_the_run(state, tasks, monkeypatch):
    saved = []

    def fsync(_):
        if tasks:
            saved.append(state.read_bytes())
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.warns(UserWarning, match="No space left"):
        curves = mldecode.simulate(**RUN, state=state)
    assert curves == mldecode.simulate(**RUN)
    assert set(saved) == {state.read_bytes()} == {VERSION_1.read_bytes()}
    assert os.listdir(state.parent) == [state.name]
