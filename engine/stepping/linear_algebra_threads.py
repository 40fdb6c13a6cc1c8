"""Holds BLAS to one thread, since more would slow small matrices and change the rounding."""

import contextlib
import functools
import os
import queue
import sys
import threading
from collections.abc import Iterator

from threadpoolctl import ThreadpoolController


@functools.lru_cache(1)
def _libraries(module_count: int) -> ThreadpoolController:
    """Searching for them takes milliseconds, so it is done again only after an import."""
    return ThreadpoolController()


class _Keeper(threading.Thread):
    """Sets and lifts the limit for all runs, as threadpoolctl lets only one thread do both."""

    def __init__(self) -> None:
        super().__init__(name="keelwind-blas", daemon=True)
        self._requests = queue.SimpleQueue[threading.Event | None]()
        self.start()

    def run(self) -> None:
        with contextlib.ExitStack() as limits:
            while done := self._requests.get():
                # A fault here also arises in the run's own thread, which reports it.
                with contextlib.suppress(Exception):
                    limits.enter_context(_libraries(len(sys.modules)).limit(limits=1))
                done.set()

    def apply(self) -> None:
        self._requests.put(done := threading.Event())
        done.wait()

    def lift(self) -> None:
        self._requests.put(None)
        self.join()


class _Limit:
    """The limit belongs to the process, so it ends only when the last run in any thread does."""

    def __init__(self) -> None:
        self._reset()
        if hasattr(os, "register_at_fork"):  # a forked process has none of the other threads
            os.register_at_fork(after_in_child=self._reset)

    def _reset(self) -> None:
        self._lock, self._holders, self._module_count = threading.Lock(), 0, 0
        self._keeper: _Keeper | None = None

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with contextlib.ExitStack() as holding:
            with self._lock:
                self._holders += 1
                holding.callback(self._leave)
                self._keeper = self._keeper or _Keeper()
                if self._module_count != len(sys.modules):  # an import may load another library
                    self._module_count = len(sys.modules)
                    self._keeper.apply()
            # This is for the libraries whose limit is each thread's own.
            with _libraries(len(sys.modules)).limit(limits=1):
                yield

    def _leave(self) -> None:
        with self._lock:
            self._holders -= 1
            if self._keeper and not self._holders:
                keeper, self._keeper, self._module_count = self._keeper, None, 0
                keeper.lift()


one_blas_thread = _Limit().held
