"""Connects to a Dask cluster, or starts one on this machine, and feeds it jobs."""

import contextlib
import logging
import os
import signal
import sys
import tempfile
import threading
import time
import types
from collections.abc import Iterable, Iterator
from importlib import metadata
from typing import Any

import dask.config
import distributed
from dask.system import CPU_COUNT
from distributed.utils import silence_logging_cmgr

from ...models.contract.errors import InputError, SimulationError
from ..stepping.interrupts import children_spared, deferred_interrupt
from .worker import Job, work

_log = logging.getLogger("keelwind")
_SILENT = logging.CRITICAL + 1
_CONNECT_TIME = 10  # the longest wait for a scheduler (s)
_KILLED = "Its worker died each time, perhaps for lack of memory. Use fewer workers."
# Dask's settings and the main script belong to the process, so campaigns in threads take turns.
_ONE_LOCAL_CLUSTER = threading.Lock()
_LOCAL_SETTINGS = {
    # The scheduler's histories would grow with the number of cases.
    "distributed.admin.low-level-log-length": 10,
    "distributed.admin.log-length": 100,
    "distributed.admin.system-monitor.log-length": 10,
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.admin.tick.interval": "1s",
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # Dask has malloc give memory back at once, which slows numpy down.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}


@contextlib.contextmanager
def local_client(workers: int | None, jobs: int) -> Iterator[distributed.Client]:
    """Start a worker on each core. With fewer jobs than cores, free wakes share the rest."""
    count = min(workers or CPU_COUNT, jobs)
    threads = 1 if workers else max(CPU_COUNT // count, 1)
    with (
        _ONE_LOCAL_CLUSTER,
        dask.config.set(_LOCAL_SETTINGS),
        silence_logging_cmgr(_SILENT),  # the cluster's own silence ends before its last message
        _without_main_script(),
        tempfile.TemporaryDirectory(prefix="keelwind-") as scratch,
        contextlib.ExitStack() as started,
    ):
        # A half-started cluster cannot be closed, and interrupted workers print tracebacks.
        with deferred_interrupt() as interrupted, children_spared():
            cluster = distributed.LocalCluster(
                n_workers=count,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,
                local_directory=scratch,
                silence_logs=_SILENT,
                env={"KEELWIND_THREADS": str(threads)},
            )
            started.enter_context(cluster)
            client = started.enter_context(distributed.Client(cluster, set_as_default=False))
        try:
            if interrupted.is_set():
                raise KeyboardInterrupt
            yield client
        except BaseException:
            for nanny in cluster.workers.values():  # otherwise closing would wait for their cases
                with contextlib.suppress(OSError, TypeError):  # it may have died already
                    os.kill(nanny.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            raise


@contextlib.contextmanager
def remote_client(address: str) -> Iterator[distributed.Client]:
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIME, set_as_default=False)
    except (OSError, ValueError, TypeError, KeyError, IndexError) as error:
        raise InputError(
            f"There is no Dask scheduler at {address} ({error}). Check that it runs, and give the "
            "address that it printed, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        _check_workers(client, address)
        yield client


def _check_workers(client: distributed.Client, address: str) -> None:
    if not client.nthreads():
        _log.info(f"Waiting for a worker to join {address}.")
        client.wait_for_workers(1)
    if max(client.nthreads().values(), default=1) > 1:
        _log.warning(
            "A worker runs one case at a time. Start one for each core, with --nthreads 1."
        )
    ours = metadata.version("keelwind")
    for worker, version in client.run(metadata.version, "keelwind", on_error="return").items():
        if version != ours:
            raise InputError(
                f"The worker {worker} has {version if isinstance(version, str) else 'no'} "
                f"keelwind, and this is {ours}. Install the same version on every worker."
            )


def outcomes(client: distributed.Client, jobs: Iterable[Job]) -> Iterator[tuple[Job, str | None]]:
    """Yield each job as it ends, with the cause if it failed."""
    suspects = []
    for job, cause in _attempts(client, jobs):
        if cause is _KILLED:
            suspects.append(job)
        else:
            yield job, cause
    # Dask also blames the job that waited on a worker that died, so each is tried alone.
    for job in suspects:
        yield from _attempts(client, [job])


def _attempts(client: distributed.Client, jobs: Iterable[Job]) -> Iterator[tuple[Job, str | None]]:
    """Try each job once. Only a few are submitted ahead, so memory does not grow with the jobs."""
    waiting, running = iter(jobs), dict[Any, Job]()
    ended, counted_at, slots = distributed.as_completed(loop=client.loop), -float("inf"), 0
    while True:
        if time.monotonic() - counted_at > 2:  # workers come and go
            counted_at, slots = time.monotonic(), 2 * max(_thread_count(client), 1)
        while len(running) < slots and (job := next(waiting, None)):
            future = client.submit(work, job, pure=False)
            running[future] = job
            ended.add(future)
        if not running:
            return
        future = next(ended)
        yield running.pop(future), _cause(future)


def _thread_count(client: distributed.Client) -> int:
    try:
        return sum(client.nthreads().values())
    except (OSError, RuntimeError, AttributeError):
        raise _lost() from None


def _cause(future: Any) -> str | None:
    if future.cancelled():
        raise _lost()
    try:
        return future.result()
    except distributed.KilledWorker:
        return _KILLED
    except (InputError, OSError, ImportError) as error:
        return str(error)


def _lost() -> SimulationError:
    return SimulationError(
        "The connection to the Dask scheduler was lost. Finished cases are kept, so start the "
        "campaign again."
    )


@contextlib.contextmanager
def _without_main_script() -> Iterator[None]:
    """Hide the main script, which a new process would import, starting the campaign anew."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = types.ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script
