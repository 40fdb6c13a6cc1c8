"""Drives the compiled loop from Python, and hands on its rows."""

import contextlib
import threading
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...models.contract.announcements import announce
from ...models.contract.errors import Interrupted, SimulationError
from ...solvers.native import Hook, Table, call
from ..assembly.assembly import Assembly
from .failure import explain
from .linear_algebra_threads import one_blas_thread
from .loop import FINISHED, RUNNING, ChannelSource
from .time_stepping import TimeStepping

Progress = Callable[[float, float], None]  # the simulated time so far, and in all
Block = NDArray[np.float32]  # indexed [channel, row]
Write = Callable[[Block], None]

_BLOCK_ROWS = 8192
_RESPONSE_TIME = 0.1  # that Python is kept waiting (s)
_WRITE_TIME = 10.0  # at most, between two writes (s)


class Stepper:
    """Runs the compiled loop in stretches short enough for progress and Ctrl-C."""

    def __init__(self, assembly: Assembly, schedule: TimeStepping) -> None:
        self.assembly, self.schedule, self._rows = assembly, schedule, 0
        loop, system = assembly.loop, assembly.system
        channels = [{"source": each.source, "scale": each.scale} for each in assembly.channels]
        loop.assign(
            channels=Table.of(ChannelSource, channels),
            block=np.zeros((len(channels), _BLOCK_ROWS), np.float32),
        )
        loop.steps_per_row = schedule.steps_per_row
        loop.last_step = schedule.rows * schedule.steps_per_row
        for slot, module in zip(
            loop.advance, assembly.with_method("advance").values(), strict=True
        ):
            slot.every = module.steps_between_advances(schedule.time_step)
        system.assign(time_step=schedule.time_step, steady=False)
        for slot in loop.sense:
            call(slot.hook, system)
        try:
            for name, module in assembly.modules.items():
                with assembly.loaded.blame(name):
                    module.start(system)
            self._run = Hook().bind(loop.run, system)
        except BaseException:
            self.close()
            raise
        self._stretch, self._written_at = 1, time.monotonic()

    def close(self) -> None:
        for module in self.assembly.modules.values():
            module.finish(self.assembly.system)

    def run(
        self, write: Write, interrupted: threading.Event, progress: Progress | None = None
    ) -> None:
        assembly = self.assembly
        try:
            with one_blas_thread():
                while assembly.loop.outcome == RUNNING and not interrupted.is_set():
                    self._step_awhile(write)
                    if progress:
                        progress(assembly.system.time, self.schedule.rows * self.schedule.interval)
        finally:
            for name, module in assembly.modules.items():
                if name not in assembly.user_names:  # the method is no part of their contract
                    for warning in module.passed_limits(assembly.system):
                        announce(warning)
            self._flush(write)
        assembly.raise_python_error()
        if assembly.loop.outcome == RUNNING:
            raise Interrupted(f"Interrupted at {assembly.system.time:.6g} s.")
        if assembly.loop.outcome != FINISHED:
            raise SimulationError(explain(assembly))

    def _step_awhile(self, write: Write) -> None:
        loop, system = self.assembly.loop, self.assembly.system
        started, first_step = time.monotonic(), loop.step
        loop.stop_at = loop.step + self._stretch
        call(self._run, system)
        pace = (loop.step - first_step) / max(time.monotonic() - started, 1e-6)
        self._stretch = max(1, min(int(pace * _RESPONSE_TIME), 8 * self._stretch))
        # Pauses do not depend on the clock, so neither do results.
        if system.pause and loop.outcome == RUNNING:
            for module in self.assembly.modules.values():
                module.on_pause(system)
        if loop.rows == _BLOCK_ROWS or time.monotonic() - self._written_at > _WRITE_TIME:
            self._flush(write)

    def _flush(self, write: Write) -> None:
        loop = self.assembly.loop
        block, loop.rows = loop.block[:, : loop.rows], 0
        finite = np.isfinite(block)
        good_rows = block.shape[1] if finite.all() else int(finite.all(axis=0).argmin())
        write(block[:, :good_rows])
        self._rows += good_rows
        self._written_at = time.monotonic()
        if good_rows < block.shape[1]:
            name = self.assembly.channels[finite[:, good_rows].argmin()].name
            raise SimulationError(
                f"At {self._rows * self.schedule.interval:.6g} s, "
                f"the channel {name} is not finite. "
                "Check the module that gives it."
            )


def run_in_memory(assembly: Assembly, schedule: TimeStepping) -> Block:
    blocks: list[Block] = []
    with contextlib.closing(Stepper(assembly, schedule)) as stepper:
        stepper.run(lambda block: blocks.append(block.copy()), threading.Event())
    return np.hstack(blocks)
