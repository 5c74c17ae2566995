# SPDX-License-Identifier: GPL-3.0-or-later
"""Where tasks run: in threads, since the decoders release the GIL, or on a Dask cluster."""

import asyncio
import functools
import os
import pickle
import time
import warnings
import zlib
from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any, Protocol

from .._inputs import as_integer
from .links import Link
from .tally import Tally
from .trials import Task, run_task

_CONNECT_SECONDS = 10


class Workers(Protocol):
    task_seconds: float

    def slots(self) -> int:
        """How many tasks to have under way."""

    def submit(self, task: Task) -> Any:
        """A future, with `add_done_callback`."""

    def result(self, future: Any) -> tuple[Tally, float]: ...


class _Threads:
    task_seconds = 0.2

    def __init__(self, link: Link, count: int, cleanup: ExitStack) -> None:
        self._link = link
        has_affinity = hasattr(os, "sched_getaffinity")
        self._count = count or (len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count())
        self._pool = ThreadPoolExecutor(self.slots())
        cleanup.callback(self._pool.shutdown, wait=False, cancel_futures=True)

    def slots(self) -> int:
        return self._count or 1

    def submit(self, task: Task) -> Any:
        return self._pool.submit(run_task, self._link, task)

    def result(self, future: Any) -> Any:
        return future.result()


@functools.lru_cache(maxsize=4)
def _unpacked(link: bytes) -> Any:
    return pickle.loads(zlib.decompress(link))


def _run_remotely(link: bytes, *task: Any) -> tuple[Tally, float]:
    return run_task(_unpacked(link), Task(*task))


class _Cluster:
    """Dask runs a lost worker's tasks again elsewhere, where they give the same tally."""

    task_seconds = 1.0

    def __init__(self, link: Link, scheduler: Any, cleanup: ExitStack) -> None:
        try:
            import distributed
        except ImportError:
            raise ImportError(
                "a cluster needs Dask: apt install python3-distributed, or pip install "
                "'gr-mldecode[cluster]'"
            ) from None
        if isinstance(scheduler, distributed.Client):
            self._client = scheduler
        elif isinstance(scheduler, str) and scheduler.strip():
            try:
                self._client = distributed.Client(
                    scheduler, timeout=_CONNECT_SECONDS, set_as_default=False
                )
            except (OSError, ValueError) as error:
                raise ConnectionError(f"no Dask scheduler at {scheduler}: {error}") from None
            cleanup.callback(self._client.close)
        else:
            raise ValueError(
                "scheduler must be an address such as 'tcp://127.0.0.1:8786' or a "
                f"distributed.Client, not {scheduler!r}"
            )
        # A large matrix goes with every task, so it is packed small and unpacked once.
        self._link = zlib.compress(pickle.dumps(link))
        self._threads = 1
        self._ask_at = 0.0

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        from distributed import KilledWorker

        lost = ConnectionError("the Dask scheduler went away, or cancelled the run")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except KilledWorker:
            raise ConnectionError("the cluster's workers keep dying; see their logs") from None
        except ImportError as error:
            raise ImportError(f"the cluster's workers need gr-mldecode too: {error}") from None
        # A client that is losing its connection raises many kinds, down to a plain Exception.
        except (Exception, asyncio.CancelledError) as error:
            kinds = (OSError, CancelledError, asyncio.CancelledError, asyncio.TimeoutError)
            if isinstance(error, kinds) or self._client.status != "running":
                raise lost from error
            raise

    def slots(self) -> int:
        with self._explaining_failures():
            if time.monotonic() >= self._ask_at:
                threads = sum(self._client.nthreads().values())
                if self._threads and not threads:
                    warnings.warn("the cluster has no workers; waiting for one", stacklevel=1)
                self._threads, self._ask_at = threads, time.monotonic() + 2
        # Each thread has its next task at hand.
        return 2 * self._threads

    def submit(self, task: Task) -> Any:
        with self._explaining_failures():
            return self._client.submit(_run_remotely, self._link, *task, pure=False)

    def result(self, future: Any) -> Any:
        with self._explaining_failures():
            return future.result()


@contextmanager
def open_workers(link: Link, workers: int, scheduler: Any) -> Iterator[Workers]:
    count = as_integer(workers, "workers", 0, 1024)
    if count and scheduler is not None:
        raise ValueError("give workers or a scheduler, not both: a cluster uses all that it has")
    with ExitStack() as cleanup:
        if scheduler is None:
            yield _Threads(link, count, cleanup)
        else:
            yield _Cluster(link, scheduler, cleanup)
