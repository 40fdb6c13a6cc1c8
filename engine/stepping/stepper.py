"""Drives the compiled loop from Python, and hands on the output samples that it records."""

import contextlib
import threading
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...models.contract.announcements import announce
from ...models.contract.errors import Interrupted, SimulationError
from ...solvers.native import Hook, State, Stateful, Table, call
from ..assembly.assembly import Assembly
from .failure import explain
from .interrupts import deferred_interrupt
from .linear_algebra_threads import one_blas_thread
from .load_rates import coarse_rotor_warnings
from .loop import FINISHED, RUNNING, ChannelSource
from .python_control import Controls, PythonControllers
from .time_stepping import TimeStepping

Progress = Callable[[float, float], None]  # takes the simulated time so far, and in all (s)
Block = NDArray[np.float32]  # indexed [channel, sample]
Write = Callable[[Block], None]

# With a power of two, the channels' next samples would all compete for one set of the cache.
_BLOCK_ROWS = 8208
_RESPONSE_TIME = 0.1  # for which the compiled loop may keep Python waiting (s)
_WRITE_TIME = 10.0  # the longest time between two writes of a run (s)


class Stepper(Stateful):
    """Runs the compiled loop in stretches that are short enough for progress and Ctrl-C.

    Where the stretches end has no effect on the result.
    """

    written_rows: State[int]

    def __init__(self, assembly: Assembly, schedule: TimeStepping) -> None:
        self.assembly, self.schedule, self.written_rows = assembly, schedule, 0
        loop, system = assembly.loop, assembly.system
        channels = [{"source": each.source, "scale": each.scale} for each in assembly.channels]
        loop.assign(
            channels=Table.of(ChannelSource, channels),
            block=np.zeros((len(channels), _BLOCK_ROWS), np.float32),
        )
        loop.steps_per_row = schedule.steps_per_row
        loop.last_step = self.last_step = schedule.rows * schedule.steps_per_row
        for slot, module in zip(
            loop.advance, assembly.with_method("advance").values(), strict=True
        ):
            slot.every = module.steps_between_advances(schedule.time_step)
        system.assign(time_step=schedule.time_step, steady=False)
        for slot in loop.sense:
            call(slot.hook, system)
        self.controls = Controls(assembly, schedule)
        self.controllers = PythonControllers(assembly, self.controls, schedule.time_step)
        try:
            for name, module in assembly.modules.items():
                with assembly.loaded.blame(name):
                    module.start(system)
            self._run = Hook().bind(loop.run, system)
        except BaseException:
            self.close()
            raise
        system.pause = False
        self._stretch, self._written_at = 1, time.monotonic()

    def close(self) -> None:
        """Let every module release what it took at the start."""
        for module in self.assembly.modules.values():
            module.finish(self.assembly.system)

    def run(
        self, write: Write, interrupted: threading.Event, progress: Progress | None = None
    ) -> None:
        """Step to the end of the case, and raise an error if the run does not get there."""
        loop, system = self.assembly.loop, self.assembly.system
        try:
            with one_blas_thread():
                while loop.outcome == RUNNING and not interrupted.is_set():
                    self._run_stretch(self.last_step)
                    if system.pause:
                        self._serve_pause()
                    is_due = time.monotonic() - self._written_at > _WRITE_TIME
                    if is_due or loop.rows == _BLOCK_ROWS:
                        self.flush(write)
                    if progress:
                        progress(system.time, self.schedule.rows * self.schedule.interval)
        finally:
            for warning in self.passed_limits():
                announce(warning)
            self.flush(write)
        self.raise_failure()
        if loop.outcome == RUNNING:
            raise Interrupted(f"Interrupted at {system.time:.6g} s.")

    def step_to(self, target: int, write: Write) -> None:
        """Go on until step number `target` is evaluated. After Ctrl-C, it can be called again.

        A short step is the usual one here, so the slow guards of `run` are set up only for a pause.
        """
        loop, system = self.assembly.loop, self.assembly.system
        while True:
            if system.pause:
                with deferred_interrupt() as interrupted, one_blas_thread():
                    self._serve_pause()
                if interrupted.is_set():
                    raise KeyboardInterrupt
            if loop.outcome != RUNNING:
                self.flush(write)
                return self.raise_failure()
            if loop.step >= target and loop.is_evaluated:
                return None
            if loop.rows == _BLOCK_ROWS:
                self.flush(write)
            self._run_stretch(target)

    def passed_limits(self) -> list[str]:
        """Return a warning for each limit of a model that the run has passed so far."""
        assembly = self.assembly
        return [
            warning
            for name, module in assembly.modules.items()
            if name not in assembly.user_names  # the method is no part of their contract
            for warning in module.passed_limits(assembly.system)
        ] + coarse_rotor_warnings(assembly, self.schedule.time_step)

    def raise_failure(self) -> None:
        """Raise a `SimulationError` if the run has failed."""
        self.assembly.raise_python_error()
        if self.assembly.loop.outcome not in (RUNNING, FINISHED):
            raise SimulationError(explain(self.assembly))

    def flush(self, write: Write) -> None:
        """Write the samples that the loop has recorded, up to the first that is not finite."""
        loop = self.assembly.loop
        block, loop.rows = loop.block[:, : loop.rows], 0
        finite = np.isfinite(block)
        good_rows = block.shape[1] if finite.all() else int(finite.all(axis=0).argmin())
        write(block[:, :good_rows])
        self.written_rows += good_rows
        self._written_at = time.monotonic()
        if good_rows < block.shape[1]:
            name = self.assembly.channels[finite[:, good_rows].argmin()].name
            raise SimulationError(
                f"At {self.written_rows * self.schedule.interval:.6g} s, "
                f"the channel {name} is not finite. "
                "Check the module that gives it."
            )

    def _run_stretch(self, target: int) -> None:
        """Call the compiled loop once. It returns at `target` at the latest."""
        loop, first_step = self.assembly.loop, self.assembly.loop.step
        if self.controllers.timetable:
            target = min(target, self.controllers.consult(first_step))
            if loop.outcome != RUNNING:
                return
        self.controls.is_stale = True
        if target - first_step <= self._stretch:
            loop.stop_at = target
            call(self._run, self.assembly.system)
            return
        loop.stop_at, started = first_step + self._stretch, time.monotonic()
        call(self._run, self.assembly.system)
        pace = (loop.step - first_step) / max(time.monotonic() - started, 1e-6)
        self._stretch = max(1, min(int(pace * _RESPONSE_TIME), 8 * self._stretch))

    def _serve_pause(self) -> None:
        """Let the modules work in Python. Pauses do not depend on the clock, nor do results."""
        assembly = self.assembly
        for name, module in assembly.modules.items():
            if assembly.loop.outcome != RUNNING:
                break
            if name in assembly.user_names:
                self.controls.call_user(name, module.on_pause, assembly.system)
            else:
                module.on_pause(assembly.system)
        assembly.system.pause = False


def run_in_memory(assembly: Assembly, schedule: TimeStepping) -> Block:
    """Run to the end, and return every channel's samples."""
    blocks: list[Block] = []
    with contextlib.closing(Stepper(assembly, schedule)) as stepper:
        stepper.run(lambda block: blocks.append(block.copy()), threading.Event())
    return np.hstack(blocks)
