# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the command line as a user does."""

import json
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "gr_mldecode"]


def run_command(*arguments, stdin=b"", status=0):
    """Returns standard output as bytes and standard error as text."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], input=stdin, capture_output=True, timeout=300
    )
    errors = done.stderr.decode()
    assert done.returncode == status, errors
    assert "Traceback" not in errors
    return done.stdout, errors


def start_command(*arguments):
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0
    )


def wait_until(condition, process):
    deadline = time.monotonic() + 200
    while not condition():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.01)


def words_in(state):
    """How far the simulation that keeps this state file has come."""
    points = json.loads(state.read_text())["points"] if state.exists() else []
    return sum(point["words"] for point in points)


def write_sigmf(stem, data, datatype, sample_rate=1, frequency=0):
    """Returns the path of the metadata."""
    fields = {"core:datatype": datatype, "core:sample_rate": sample_rate, "core:version": "1.0.0"}
    captures = [{"core:sample_start": 0, "core:frequency": frequency}]
    stem.with_suffix(".sigmf-data").write_bytes(data)
    meta = stem.with_suffix(".sigmf-meta")
    meta.write_text(json.dumps({"global": fields, "captures": captures, "annotations": []}))
    return meta
