"""Threads that share a job. Compiled code runs without Python's lock."""

import os
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol

from ..native import Hook, Struct, Tickets, call

_THREAD_SETTINGS = ("KEELWIND_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS")
_MOST_THREADS = 8  # unless more are asked for; a step has too little work for more


def thread_count() -> int:
    """Return the number that the environment asks for, or else that of the usable cores."""
    for name in _THREAD_SETTINGS:
        if text := os.environ.get(name, "").partition(",")[0].strip():
            if not (text.isdecimal() and 0 < int(text) <= 1024):
                raise ValueError(f"{name} is '{text}'. Set it to a number of threads, or unset it.")
            return int(text)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


class Task(Protocol):
    """Work in pieces. Each thread's call of `work` takes tickets until none is left."""

    @property
    def tickets(self) -> Tickets: ...

    def new_scratch(self) -> Struct: ...

    def work(self, scratch: Any) -> None: ...


class Job(NamedTuple):
    """A task that is ready for a crew."""

    work: Hook
    tickets: Tickets
    scratches: Sequence[Struct]  # one for each thread


class Crew:
    """Helper threads begin a job at once. The calling thread joins in when it needs the result."""

    def __init__(self, threads: int = 1) -> None:
        self._threads = threads
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "keelwind")
        self._helpers: list[Future[None]] = []
        self._job: Job | None = None

    def job_for(self, task: Task) -> Job:
        scratches = [task.new_scratch() for _ in range(self._threads)]
        return Job(Hook().bind(task.work, scratches[0]), task.tickets, scratches)

    def begin(self, job: Job) -> None:
        """Set the helpers to work. What the job reads must not change until `finish`."""
        self.finish()
        job.tickets.issued, self._job = 0, job
        self._helpers = [self._pool.submit(call, job.work, each) for each in job.scratches[1:]]

    def finish(self) -> None:
        """Do what is left of the job that was begun, and wait for the helpers."""
        job, self._job = self._job, None
        if job:
            call(job.work, job.scratches[0])
            for helper in self._helpers:
                if not helper.cancel():  # one that has not woken yet would find nothing to do
                    helper.result()

    def do_alone(self, job: Job) -> None:
        """Do a job in this thread, while the helpers carry on with theirs."""
        job.tickets.issued = 0
        call(job.work, job.scratches[0])
