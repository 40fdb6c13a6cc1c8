"""Reads and commands the turbine between time steps, for a user's loop or controller class.

Both go through `Controls`, so the same control law gives the same result either way.
"""

import contextlib
import difflib
import math
from collections.abc import Callable, Iterator
from typing import Any

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError, SimulationError
from ...models.control.external import Commands, Pitches
from ...solvers.native import State, Stateful, call
from ...solvers.native.saving import UnsavableError, restore_state, save_state
from ..assembly.assembly import Assembly
from ..assembly.plug_in_roles import controllers_among
from .loop import FAULT
from .time_stepping import TimeStepping


class UnknownChannelError(InputError, KeyError):
    """The simulation has no channel of this name."""

    __str__ = InputError.__str__  # a KeyError would put the message in quotes


class Controls(Stateful):
    """What a controller class gets as `sim`: the time, the channels and the commands."""

    def __init__(self, assembly: Assembly, schedule: TimeStepping) -> None:
        self._assembly, self._loop, self._schedule = assembly, assembly.loop, schedule
        self._sources = {each.name: (each.source, each.scale) for each in assembly.channels}
        self._held: dict[str, float] | None = None  # values that the sources no longer have
        self.is_stale = True  # the loop has run since the channels were brought up to date
        commands = assembly.modules.get("commands")
        self._commands = commands if isinstance(commands, Commands) else None
        if self._commands:
            assembly.loop.command = assembly.slots("advance", Commands.OBEYING)
        self._reporting_plug_ins = {
            name: module
            for name, module in assembly.with_method("report").items()
            if name in assembly.user_names
        }

    @property
    def time(self) -> float:
        """Return the simulated time (s), rounded as in a result."""
        return round(self._loop.step * self._schedule.time_step, 10)

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __getitem__(self, name: str) -> float:
        """Return the present value of a channel, in its units."""
        try:
            source, scale = self._sources[name]
        except (KeyError, TypeError):
            raise self._unknown(name) from None
        if self.is_stale:
            self._report()
        value = source.item() * scale if self._held is None else self._held[name]
        if not math.isfinite(value):
            raise SimulationError(
                f"At {self.time:.6g} s, the channel {name} is not finite. "
                "Check the module that gives it."
            )
        return float(value)

    def command(
        self,
        *,
        generator_torque: float | None = None,
        blade_pitch: Pitches | None = None,
        yaw_rate: float | None = None,
        brake: bool | None = None,
    ) -> None:
        """Give commands that hold from now on, as `Simulation.command` describes."""
        if self._commands is None:
            raise InputError(
                f"{self._assembly.loaded.draft.label} has control.model: "
                f"{self._assembly.case.control.model}, which takes no commands. Set "
                "control.model: external."
            )
        if self._commands.give(generator_torque, blade_pitch, yaw_rate, brake):
            self._loop.is_commanded = True

    def commands_in_force(self) -> dict[str, Any]:
        """Return the commands that can act in this case, with their present values."""
        return self._commands.in_force() if self._commands else {}

    def present_values(self) -> dict[str, float]:
        """Return the value of every channel."""
        if self.is_stale:
            self._report()
        return self._held or self._read_sources()

    def hold(self, values: dict[str, float]) -> None:
        """Answer with these values until the next step, since a state has no scratch values."""
        self._held, self.is_stale = values, False

    def call_user(self, name: str, method: Callable[[Any], Any], argument: Any) -> None:
        """Call a plug-in's method. An exception stops the run, as one inside the loop does."""
        try:
            if method(argument) is not None and argument is self:
                raise TypeError(
                    "`control` returned a value, which would have no effect. Give commands with "
                    "sim.command(...)."
                )
        except BaseException as error:
            self._assembly.python_error = self._assembly.python_error or (name, error)
            self._loop.outcome = FAULT

    def _read_sources(self) -> dict[str, float]:
        return {name: source.item() * scale for name, (source, scale) in self._sources.items()}

    def _report(self) -> None:
        """Work out the channels between output samples, and leave no trace in the run."""
        assembly, self._held = self._assembly, None
        if self._loop.step % self._schedule.steps_per_row:
            before = None
            if self._reporting_plug_ins:  # a user's `report` may count or sum
                with contextlib.suppress(UnsavableError):
                    before = save_state(self._reporting_plug_ins)
            for slot in self._loop.report:
                call(slot.hook, assembly.system)
            if assembly.python_error:
                self._loop.outcome = FAULT
                assembly.raise_python_error()
            if before:
                self._held = self._read_sources()
                restore_state(self._reporting_plug_ins, before)
        self.is_stale = False

    def _unknown(self, name: object) -> UnknownChannelError:
        lowered = {each.lower(): each for each in self._sources}
        nearest = difflib.get_close_matches(str(name).lower(), lowered, 1)
        hint = f"Did you mean {lowered[nearest[0]]}? " if nearest else ""
        return UnknownChannelError(
            f"This simulation has no channel {name!r}. {hint}list(sim) gives the names of its "
            "channels, and the case's output.channels adds further ones."
        )


class PythonControllers(Stateful):
    """Calls the `control` method of each controller class at that controller's own interval."""

    consulted_step: State[int]

    def __init__(self, assembly: Assembly, controls: Controls, time_step: float) -> None:
        self._loop, self._controls, self.consulted_step = assembly.loop, controls, -1
        self.timetable: list[tuple[str, Callable[[Controls], None], int]] = []
        for name, module in controllers_among(assembly).items():
            if not 0 <= module.interval < math.inf:
                raise InputError(
                    f"{name} has an interval of {module.interval:g} s. Give the time between its "
                    "calls, or zero for every time step."
                )
            every = module.steps_between_advances(time_step)
            interval = round(every * time_step, 10)
            if module.interval and not math.isclose(interval, module.interval, rel_tol=1e-6):
                announce(
                    f"{name} has an interval of {module.interval:g} s, which is no multiple of the "
                    f"time step of {time_step:g} s. It is called every {interval:g} s, and its "
                    "`interval` now says so. To keep yours, make time_step a divisor of it."
                )
            module.interval = interval  # a control law integrates over it
            self.timetable.append((name, getattr(module, "control"), every))  # noqa: B009

    def consult(self, step: int) -> int:
        """Call the controllers that are due, and return the step at which to come back."""
        if not self._loop.is_evaluated:
            return min(step + -step % every for _, _, every in self.timetable)
        if step != self.consulted_step:
            self.consulted_step = step
            for name, control, every in self.timetable:
                if step % every == 0:
                    self._controls.call_user(name, control, self._controls)
        return min(step + every - step % every for _, _, every in self.timetable)
