"""Develops a free wake before a run, and brings the trim into line with it."""

import math

import numpy as np

from ...models.aero.sections.spanwise import read_span
from ...models.aero.vortex.vortex_rotor import VortexRotor
from ...models.contract.announcements import announce
from ...models.contract.errors import InputError, SimulationError
from ...models.contract.module import DEGREES
from ...solvers.arrays import Floats
from ...solvers.native import call
from ...solvers.vortex.crew import thread_count
from .trim import Trim

_FIRST_PASS, _LATER_PASS = 2.5, 0.5  # in diameters of wake
_MOST_PASSES = 6
_SETTLED, _UNSETTLED = 2e-3, 2e-2  # changes in the loads from one pass to the next
_MEAN_TURNS = 2  # over which the loads are averaged
_LONG_WORK = 5e8  # markers times rows; the defaults have a fiftieth of it
_STALL_ANGLE = 18  # (deg)


class WakeStart:
    """The rotor is turned in its trimmed state and the mean wind, while the wake is stepped."""

    def __init__(self, trim: Trim, rotor_speed: float, time_step: float | None = None) -> None:
        """Lay a first guess of the wake, once `trim.find` has run.

        The wake's step suits `rotor_speed` (rad/s), and is a multiple of `time_step`.
        """
        self.trim, self.simulation, self.system = trim, trim.simulation, trim.system
        rotor, case = self.simulation.modules["aero"], self.simulation.case
        assert isinstance(rotor, VortexRotor)
        self.rotor, self._azimuth = rotor, case.initial.azimuth / DEGREES
        self.system.shaft.value = self._azimuth
        self.simulation.evaluate(forces_only=True)
        with self.simulation.loaded.blame(f"aero.{case.aero.model}"):
            self.plan = rotor.plan(
                float(np.linalg.norm(rotor.blades.mean_flow)), rotor_speed, time_step
            )
        try:
            threads = thread_count()
        except ValueError as error:
            raise InputError(str(error)) from None
        self.wake = rotor.lay_wake(self.plan, self.system, threads)
        markers, rows = self.wake.sheets.marker_count, self.plan.near_rows + self.plan.far_rows
        if markers * rows > _LONG_WORK:
            announce(
                f"The wake has {markers} markers in {rows} rows, and may take hours to develop. "
                "A longer step or a shorter wake is faster."
            )
        self._hub = self.system.hub.position.copy()
        self.span: dict[str, Floats] = {}  # the means of the last pass

    def develop(self) -> None:
        """Leave the trim balanced with the mean loads of the developed wake."""
        blades = self.rotor.blades
        correction, widths = blades.on_all("correction"), blades.planform.width[: blades.count]
        for number in range(_MOST_PASSES):
            loads, excess = self._turn(_LATER_PASS if number else _FIRST_PASS)
            change, size = (
                np.abs(widths @ each).max(axis=0)[:2] for each in (excess - correction, loads)
            )
            correction[:] = excess
            self.trim.find()
            unrest = (change / np.maximum(size, 0.1 * size.max() + 1e-6)).max()
            if number and unrest <= _SETTLED:
                break
        if unrest > _UNSETTLED:
            announce(
                f"The wake does not settle here: its mean loads wander by {100 * unrest:.0f} %."
            )
        self._warn_of_stall()

    def renew(self) -> None:
        """Shed the whole wake anew. The loads settle before the first guess has left its end."""
        self._turn(self.plan.settings.length)

    def align(self) -> None:
        """Join the wake to the blades in their initial state, and prepare the first step."""
        self._turn(0.0)
        self.system.steady = False
        self.rotor.step_wake(self.system)
        self.system.steady = True
        self.simulation.evaluate(settle=True)

    def _warn_of_stall(self) -> None:
        aero, panels = self.simulation.case.aero, self.rotor.panels
        stalled = np.abs(self.span["attack_deg"][-panels:]) > _STALL_ANGLE
        share = np.average(stalled, weights=self.rotor.blades.span.widths[-panels:])
        if aero.model == "vortex_lattice" and not aero.vortex_lattice.viscous and share > 0.25:
            announce(
                f"{100 * share:.0f} % of the blade is past {_STALL_ANGLE}° of attack, and the "
                "inviscid lattice does not stall. Set aero.vortex_lattice.viscous."
            )

    def _move_to(self, azimuth: float) -> None:
        self.system.shaft.value = azimuth
        call(self.simulation.loop.move, self.system)

    def _turn(self, diameters: float) -> tuple[Floats, Floats]:
        """Shed at least this much wake, and end at the initial azimuth.

        Return the sections' mean loads, and their excess over those of momentum theory.
        """
        system, rotor, plan = self.system, self.rotor, self.plan
        angle, per_turn = (
            system.shaft.speed * plan.interval,
            2 * math.pi * plan.radius / plan.row_length,
        )
        if abs(angle) * per_turn > 2 * math.pi / 4:  # a slower rotor just jumps to its start
            per_turn = 2 * math.pi / abs(angle)
        least = min(diameters, plan.settings.length) * plan.rows_per_diameter
        steps = round(per_turn * max(math.ceil(least / per_turn), _MEAN_TURNS + (diameters > 0)))
        self._move_to(self._azimuth - steps * angle)
        self.wake.shift(system.hub.position - self._hub)
        self._hub, load = system.hub.position.copy(), rotor.blades.on_all("load")
        estimates, loads, spans = [], [], []
        for left in reversed(range(steps)):
            rotor.step_wake(system)
            self._move_to(self._azimuth - left * angle)
            counted = left < round(_MEAN_TURNS * per_turn)
            if counted:
                call(rotor.estimate, system)
                estimates.append(load.copy())
            rotor.solve_steadily(system)
            if rotor.fault:
                raise SimulationError(f"While the wake was developed, {rotor.describe_fault()}")
            if counted:
                loads.append(load.copy())
                spans.append(read_span(rotor.blades))
        self.span = {key: np.mean([each[key] for each in spans], axis=0) for key in spans[0]}
        mean, excess = np.mean(loads, axis=0), np.mean(np.subtract(loads, estimates), axis=0)
        if system.shaft.speed:  # the trim bends turning blades alike
            excess[:] = excess.mean(axis=0)
        return mean, excess
