"""A simulation that the user steps, reads, commands, saves and restores."""

from __future__ import annotations

import contextvars
import logging
import math
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from .commands import CaseLike, Overrides
from .datasets import load_dataset, loaded_case
from .engine.assembly.plug_in_roles import listed_modules
from .engine.stepping.interrupts import deferred_interrupt
from .engine.stepping.linear_algebra_threads import one_blas_thread
from .engine.stepping.run import prepare_recorded
from .engine.stepping.saved_state import (
    SavedState,
    check_restorable,
    identity_of,
    plain_values,
    state_roots,
)
from .engine.stepping.stepper import Block, Stepper
from .models.contract.announcements import collecting
from .models.contract.errors import InputError, SimulationError
from .models.contract.module import Module
from .outputs.files.result_writer import ResultWriter
from .solvers.native.saving import UnsavableError, restore_state, save_state

if TYPE_CHECKING:
    import xarray

_log = logging.getLogger("keelwind")
_ROUNDING = 1e-3  # of a time step; a clock this near to a whole number of them keeps in step


class Simulation:
    """A simulation that you step yourself. Use it in a `with` block, or call `close` at the end.

    It starts at time zero, in the state in which `run` starts, and gives the same numbers as `run`
    however it is stepped and read. After an `InputError` from any method, it is as it was before.

    Args:
        case: The case to simulate, in any form that `run` takes.
        overrides: Changes to the case, as a mapping from dotted keys to values.
        modules: Your own load modules and controllers, as instances of `Module` subclasses.
        allow_code: Whether the Python files that the case names in `plug_ins` may be run.
    """

    def __init__(
        self,
        case: CaseLike,
        overrides: Overrides = None,
        modules: Sequence[Module] = (),
        *,
        allow_code: bool = False,
    ) -> None:
        loaded, modules = loaded_case(case, overrides, "run", allow_code), listed_modules(modules)
        self._starting_values = [plain_values(module) for module in modules]
        with collecting(loaded.draft.warnings) as self._warnings, one_blas_thread():
            turbine, schedule, attributes = prepare_recorded(loaded, modules, is_stepped=True)
            self._stepper = Stepper(turbine, schedule)
            # Steps run in this context, so that what they announce joins this result's warnings.
            self._context = contextvars.copy_context()
        self._release = weakref.finalize(self, self._stepper.close)
        self._loop, self._controls = turbine.loop, self._stepper.controls
        self._time_step = schedule.time_step
        self._attributes = attributes | {"time_step": schedule.time_step}
        self._identity = identity_of(self._attributes)
        self._blocks: list[Block] = []
        self._leftover_steps = 0.0  # that were asked for but not taken, from -0.5 to 0.5
        self._failure: str | None = None
        self._limits_at_close: list[str] | None = None
        self._logged: set[str] = set()
        self._is_between_steps = False  # false during a step, and after Ctrl-C has cut one short
        try:
            self._step_to(0)
        except BaseException:
            self._release()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        label = self._stepper.assembly.loaded.draft.label
        return f"<keelwind.Simulation of {label} at {self.time:g} of {self._end:g} s>"

    def __iter__(self) -> Iterator[str]:
        return iter(self._controls)

    @property
    def time(self) -> float:
        """The simulated time (s)."""
        return self._controls.time

    def __getitem__(self, name: str) -> float:
        """Return the present value of a channel, as in `sim["RotSpeed"]`. `list(sim)` names all.

        Args:
            name: The channel's name in a result. Its value is in that channel's units.
        """
        if not self._is_between_steps:
            self._check_usable()
        try:
            return self._controls[name]
        except SimulationError as error:
            self._fail(error)
            raise

    def step(self, seconds: float) -> None:
        """Advance the simulation. It raises `SimulationError` if the run fails on the way.

        The simulation stops at the time step that is nearest to the sum of all that you have asked
        for, so it never drifts from your clock by more than half a time step.

        Args:
            seconds: The time to advance by (s). It must not lead past the case's `duration`.
        """
        if self._limits_at_close is not None or not self._is_between_steps:
            self._check_usable()
        is_number = isinstance(seconds, float | int | np.floating | np.integer)
        if not (is_number and 0 <= seconds < 1e100) or type(seconds) is bool:
            raise InputError(f"The step is {seconds!r}. Give a number of seconds, zero or more.")
        wanted = self._leftover_steps + float(seconds) / self._time_step
        count = max(math.floor(wanted + 0.5), 0)
        target, leftover = self._loop.step + count, wanted - count
        if target > self._stepper.last_step:
            raise InputError(
                f"A step of {seconds:g} s from {self.time:g} s would pass the end of the case at "
                f"{self._end:g} s. Take a shorter step, or start with a longer `duration`."
            )
        if abs(leftover) > _ROUNDING:
            self._log_once(
                f"A step is no multiple of the time step of {self._time_step:g} s, so sim.time "
                "follows your clock to within half of that. For an exact match, set "
                "output.interval or time_step to a divisor of your step."
            )
        self._step_to(target)
        self._leftover_steps = leftover

    def command(
        self,
        *,
        generator_torque: float | None = None,
        blade_pitch: float | Iterable[float] | None = None,
        yaw_rate: float | None = None,
        brake: bool | None = None,
    ) -> None:
        """Command the turbine from now on. The case needs `control.model: external`.

        A command holds until you change it. The channels show its effect after the next step.

        Args:
            generator_torque: The torque on the generator's shaft, positive to generate (N m).
            blade_pitch: The pitch of all blades or of each blade, positive toward feather (deg).
            yaw_rate: The rate at which the yaw drive turns the nacelle (deg/s).
            brake: True closes the shaft's brake, and False opens it.
        """
        if self._limits_at_close is not None or not self._is_between_steps:
            self._check_usable()
        self._controls.command(
            generator_torque=generator_torque,
            blade_pitch=blade_pitch,
            yaw_rate=yaw_rate,
            brake=brake,
        )

    def save(self) -> SavedState:
        """Return the present state, with the result so far, for `restore`. It can be pickled."""
        self._check_usable()
        if self._stepper.assembly.case.control.model == "discon":
            raise InputError(
                "The state cannot be saved, since a controller library keeps its own memory, which "
                "keelwind can neither read nor put back. Choose control.model: baseline or "
                "external, or simulate again from the start."
            )
        self._flush()
        self._check_usable()
        channels = self._controls.present_values()
        try:
            values = save_state(state_roots(self._stepper))
        except UnsavableError as error:
            raise InputError(
                f"The state cannot be saved: {str(error).removeprefix('modules.')}. Keep that "
                "object outside the module."
            ) from None
        return SavedState(
            self.time,
            self._identity,
            self._starting_values,
            values,
            channels,
            tuple(self._blocks),
            tuple(self._warnings),
            self._leftover_steps,
        )

    def restore(self, state: SavedState) -> None:
        """Go back, or forward, to a saved state. That also revives a simulation that has failed.

        Args:
            state: What `save` returned, in this simulation or in another one of the same case.
        """
        self._check_open()
        check_restorable(state, self._identity)
        if state.starting_values != self._starting_values:
            self._log_once(
                "The modules started with other values than those of the simulation that saved "
                "this state. The state's values replace them, so change parameters after a restore."
            )
        with deferred_interrupt() as interrupted, one_blas_thread():
            restore_state(state_roots(self._stepper), state.values)
            self._stepper.assembly.python_error, self._loop.rows = None, 0
            self._controls.hold(state.channels)
            self._blocks[:], self._warnings[:] = state.blocks, state.warnings
            self._leftover_steps, self._failure = state.leftover_steps, None
            self._is_between_steps = True
        if interrupted.is_set():
            raise KeyboardInterrupt

    def result(self) -> xarray.Dataset:
        """Return the result so far. At the end of the case, it is identical to that of `run`.

        Before the end its attribute `completed` is 0. It can also be asked for after `close`.
        """
        self._flush()
        stepper, cause = self._stepper, self._failure
        if not cause and stepper.written_rows <= stepper.schedule.rows:
            cause = f"The simulation was stepped to {self.time:g} s of {self._end:g} s."
        warnings = list(dict.fromkeys([*self._warnings, *self._passed_limits()]))
        with tempfile.TemporaryDirectory(prefix="keelwind-") as folder:
            path, channels = Path(folder, "result.nc"), stepper.assembly.channels
            schedule = stepper.schedule
            writer = ResultWriter(
                path, channels, schedule.interval, schedule.rows + 1, self._attributes
            )
            writer.append(np.hstack([np.zeros((len(channels), 0), np.float32), *self._blocks]))
            if not cause:
                writer.complete(warnings)
            elif not writer.abandon(cause, warnings):
                raise SimulationError(f"Writing {path} failed. Check the disk's free space.")
            return load_dataset(path)

    def close(self) -> None:
        """Release what the modules hold, such as a controller library. The result stays."""
        if self._limits_at_close is None:
            try:
                if self._is_between_steps:
                    self._controls.hold(self._controls.present_values())
            finally:
                self._limits_at_close = self._passed_limits()
                self._release()

    @property
    def _end(self) -> float:
        return round(self._stepper.last_step * self._time_step, 10)

    def _step_to(self, target: int) -> None:
        self._is_between_steps = False
        try:
            self._context.run(self._stepper.step_to, target, self._keep)
        except SimulationError as error:
            self._fail(error)
            raise
        except KeyboardInterrupt:
            if self._stepper.assembly.python_error:
                self._failure = f"Ctrl-C fell inside a plug-in's method at {self.time:g} s."
            raise
        self._is_between_steps = True

    def _fail(self, error: SimulationError) -> None:
        self._failure, self._is_between_steps = str(error), False
        error.result = self.result()

    def _keep(self, block: Block) -> None:
        if block.size:
            self._blocks.append(block.copy())

    def _flush(self) -> None:
        try:
            self._stepper.flush(self._keep)
        except SimulationError as error:
            self._failure, self._is_between_steps = self._failure or str(error), False

    def _check_open(self) -> None:
        if self._limits_at_close is not None:
            raise InputError("This simulation is closed. Make a new one to go on.")

    def _check_usable(self) -> None:
        self._check_open()
        if self._failure:
            error = SimulationError(
                f"{self._failure}\nThe simulation has stopped. Restore an earlier state to go on."
            )
            error.result = self.result()
            raise error
        if not self._is_between_steps:  # finish the time step that Ctrl-C cut short
            self._step_to(self._loop.step)

    def _passed_limits(self) -> list[str]:
        if self._limits_at_close is not None:
            return self._limits_at_close
        limits = self._stepper.passed_limits()
        for text in limits:
            self._log_once(text)
        return limits

    def _log_once(self, text: str) -> None:
        """Warn on the terminal alone, since the result must not depend on how it was stepped."""
        if text not in self._logged:
            self._logged.add(text)
            _log.warning(text)
