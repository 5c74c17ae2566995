# SPDX-License-Identifier: GPL-3.0-or-later
"""A Dask cluster of separate processes on loopback."""

import itertools
import json
import os
import signal

import pytest
from gnuradio import mldecode

from support.command import run_command, start_command, wait_until, words_in

distributed = pytest.importorskip("distributed")

LOOPBACK = "127.0.0.1"
BER = ("ber", "--code", "bch-63-45", "--snr", "2,3", "--algorithm", "auto,osd:order=1", "--json")


@pytest.fixture
def cluster(tmp_path):
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},
        local_directory=str(tmp_path),
    ) as cluster:
        yield cluster


def test_a_lost_worker_changes_nothing_and_a_lost_scheduler_ends_the_run(cluster, tmp_path):
    alone = mldecode.simulate("bch-63-45", [2, 3], ["auto", "osd:order=1"], workers=1)
    command = (*BER, "--scheduler", cluster.scheduler_address, "--state")

    def die_in_the_fourth_task():
        from gnuradio.mldecode._simulation import workers

        count, run_task = itertools.count(1), workers.run_task

        def run_or_die(*arguments):
            if next(count) == 4:
                os.kill(os.getpid(), signal.SIGKILL)
            return run_task(*arguments)

        workers.run_task = run_or_die

    doomed = next(iter(cluster.scheduler.workers))
    with distributed.Client(cluster) as client:
        client.run(die_in_the_fourth_task, workers=[doomed])
    output, _ = run_command(*command, tmp_path / "first")
    assert doomed not in cluster.scheduler.workers
    assert json.loads(output)["points"] == [vars(point) for point in alone.points]

    with start_command(*command, tmp_path / "second", "--snr", "20") as process:
        wait_until(lambda: words_in(tmp_path / "second"), process)
        cluster.close()
        _, errors = process.communicate(timeout=200)
    assert process.returncode == 1
    assert b"Traceback" not in errors
    assert b"Dask scheduler" in errors.splitlines()[-1]
    assert words_in(tmp_path / "second")
