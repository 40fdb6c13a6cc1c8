"""Finds the steady state in which a run starts: in the mean wind and current, without waves."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...inputs.case.schema import Case
from ...models.contract.module import DEGREES, RPM
from ...models.control.baseline import BaselineController
from ...models.generator.induction import FixedSpeedGenerator
from ...models.hydro.hydrodynamics import Hydrodynamics
from ...models.multibody.turbine import BLADE, PLATFORM, is_angle
from ...solvers.arrays import Floats
from ...solvers.roots import ConvergenceError, find_root, solve_system
from ..analyses.linearization import growing_state
from ..assembly.whole_turbine import WholeTurbine
from .initial_state import given_positions, place, undeflect
from .trim_failures import check_support, no_equilibrium

_REFINEMENTS = 5
_RUNAWAY_TIP_SPEED_RATIO = 25
_AZIMUTHS = 12  # over the angle between two blades
_CURVE_POINTS = 81  # at which the controller's steady curve is searched for a torque balance


class Trim:
    """Balances the loads averaged over a revolution, with the turning blades bent alike."""

    def __init__(self, simulation: WholeTurbine) -> None:
        self.simulation, self.system = simulation, simulation.system
        named = simulation.named
        self._values = named.tree.coordinates.column("value")
        self._forces = named.tree.coordinates.column("force")
        self._rows = {name: row for row, name in enumerate(named.coordinates)}
        # On the grid, a library or a plug-in may yet supply the torque that the trim lacks.
        self._coasts = (
            "generator" in named.free and self.system.off_grid and not self.system.braking
        )
        numbers = simulation.turbine.blade_numbers
        held = ("generator", *self._unrestored())
        self._groups = {
            name: [self._rows[name]]
            for name in named.free
            if name not in held and not name.startswith("blade")
        }
        for mode in BLADE:
            if f"blade1_{mode}" in named.free:
                self._groups[f"blade_{mode}"] = [self._rows[f"blade{n}_{mode}"] for n in numbers]

    def find(self) -> None:
        """Leave the simulation in its mean steady state, or raise `InputError`."""
        case = self.simulation.case
        for name, value in given_positions(self.simulation).items():
            if name not in self._groups:
                self._values[self._rows[name]] = value
            elif name == "yaw":
                # The whole case may be turned by this yaw, or the hull released from it.
                self.system.yaw.value = min((0.0, value), key=self._yaw_from_balance)
        with self.simulation.loaded.blame():
            check_support(self.simulation)
            self._balance_torque()
            if case.initial.rotor_speed is not None:
                self.system.shaft.speed = case.initial.rotor_speed / RPM
            if case.initial.blade_pitch is not None:
                self._set_pitch(case.initial.blade_pitch / DEGREES)
            if not self.system.shaft.speed:  # at rest, each blade hangs in its own way
                self._groups = {
                    name: rows for name, rows in self._groups.items() if "blade" not in name
                }
                free = self.simulation.named.free
                self._groups |= {name: [self._rows[name]] for name in free if "blade" in name}
            self._balance_structure()
            self._check_upright()
        for _ in range(_REFINEMENTS):
            if not self._refine():
                break
            with self.simulation.loaded.blame():
                self._balance_structure()

    def set_initial_conditions(self) -> None:
        """Place the platform and the rotor as the case says."""
        simulation, initial = self.simulation, self.simulation.case.initial
        if not initial.equilibrium:
            with simulation.loaded.blame():
                check_support(self.simulation)
            undeflect(simulation)
        self.system.shaft.value = initial.azimuth / DEGREES
        if initial.equilibrium:
            self._hang_blades()
        place(simulation)
        simulation.evaluate(settle=True)
        for module in simulation.modules.values():
            module.fault = 0  # a trial state of the search may have set one

    def _yaw_from_balance(self, yaw: float) -> float:
        """Estimate how far this yaw is from a stable one (rad)."""
        moments, change = [], 1e-3
        for self.system.yaw.value in (yaw, yaw + change):
            moments.append(self._mean_forces()[self._rows["yaw"]])
        stiffness = (moments[0] - moments[1]) / change
        return abs(moments[0]) / stiffness if stiffness > 0 else math.inf

    def _hang_blades(self) -> None:
        simulation = self.simulation
        rows = [row for name, rows in self._groups.items() if "blade" in name for row in rows]

        def residual(values: Floats) -> Floats:
            self._values[rows] = values
            simulation.evaluate(settle=True, forces_only=True)
            return self._relieved(self._forces)[rows]

        mean = self._values[rows]
        try:
            scales = np.full(len(rows), 0.05 * simulation.case.rotor.blade_length)
            self._values[rows] = solve_system(residual, mean, scales)
        except ConvergenceError:  # a stalled blade may have no static shape; the mean one serves
            self._values[rows] = mean

    def readings(self) -> Iterator[dict[str, float]]:
        """After `find`: the channels, while the rotor turns from one blade to the next."""
        for azimuth in self._azimuths():
            self.system.shaft.value = azimuth
            self.simulation.evaluate(settle=True)
            yield self.simulation.read_channels()

    def mean_channels(self) -> dict[str, float]:
        readings = list(self.readings())
        return {name: float(np.mean([each[name] for each in readings])) for name in readings[0]}

    def _azimuths(self) -> Floats:
        if not self.system.shaft.speed:
            return np.array([self.simulation.case.initial.azimuth / DEGREES])
        return 2 * np.pi / len(self.system.blades) * (np.arange(_AZIMUTHS) + 0.5) / _AZIMUTHS

    def _mean_forces(self, relieved: bool = False) -> Floats:
        total, azimuths = np.zeros(len(self._forces)), self._azimuths()
        for azimuth in azimuths:
            self.system.shaft.value = azimuth
            self.simulation.evaluate(settle=True, forces_only=True)
            total += self._relieved(self._forces) if relieved else self._forces
        return total / len(azimuths)

    def _relieved(self, forces: Floats) -> Floats:
        """Take off the inertia of a rotor that is off the grid, as its torque speeds it up.

        Otherwise the shaft would start wound up against a generator that nothing holds, and ring.
        """
        if not self._coasts:
            return forces
        row, lower = self._rows["generator"], self.simulation.named.tree.mass_matrix
        inertias = np.concatenate([lower[row, :row], lower[row:, row]])
        return forces - inertias * forces[row] / inertias[row]

    def _balance_structure(self) -> None:
        groups, case = list(self._groups.values()), self.simulation.case

        def residual(values: Floats) -> Floats:
            for rows, value in zip(groups, values, strict=True):
                self._values[rows] = value
            forces = self._mean_forces(relieved=True)
            return np.array([forces[rows].sum() for rows in groups])

        scales = [0.1 * _size_of(name, case) for name in self._groups]
        guess = np.array([self._values[rows[0]] for rows in groups])
        try:
            residual(solve_system(residual, guess, np.array(scales)))
        except ConvergenceError as error:
            raise no_equilibrium(list(self._groups)[error.index]) from None

    def _operating_curve(self) -> Callable[[float], tuple[float, float]]:
        """Generator speed and pitch, from rest at 0 to where no wind drives the rotor at 2."""
        case, controller = self.simulation.case, self.simulation.modules.get("control")
        pitch, running = (
            (case.initial.blade_pitch or 0.0) / DEGREES,
            case.control.state == "running",
        )
        if isinstance(controller, BaselineController):
            if running:
                return controller.operating_point
            pitch = controller.max_pitch
        if case.aero.model == "none" or (running and case.generator.model == "ideal"):
            return lambda _: (0.0, pitch)
        if case.aero.model == "prescribed":
            fastest = (
                3 * case.generator.induction.synchronous_speed / RPM
                if case.generator.induction
                else 0.0
            )
        else:
            self.simulation.evaluate()
            wind = abs(self.simulation.read_channels()["RtVAvgxh"])
            fastest = (
                _RUNAWAY_TIP_SPEED_RATIO * wind / case.rotor.tip_radius * self.system.gear_ratio
            )
        return lambda progress: (0.5 * progress * fastest, pitch)

    def _load_grid(self, generator: FixedSpeedGenerator) -> None:
        """At fixed speed it is the generator's torque that is unknown."""
        ratio, given = self.system.gear_ratio, self.simulation.case.initial.rotor_speed
        for _ in range(12):
            speed = (
                generator.synchronous_speed + generator.slip_per_torque * generator.steady_torque
            )
            self.system.shaft.speed = speed / ratio if given is None else given / RPM
            excess = self._mean_forces()[self._rows["generator"]] / ratio
            generator.steady_torque += excess
            self._balance_structure()
            if abs(excess) <= 1e-6 * abs(generator.steady_torque):
                break

    def _balance_torque(self) -> None:
        """Move along the operating curve to where the rotor's torque is balanced."""
        curve, case = self._operating_curve(), self.simulation.case
        self._set_pitch(curve(0.0)[1])
        if "generator" not in self.simulation.named.free or case.control.state == "parked":
            return
        generator = self.simulation.modules["generator"]
        if isinstance(generator, FixedSpeedGenerator) and case.control.state == "running":
            if case.initial.blade_pitch is not None:
                self._set_pitch(case.initial.blade_pitch / DEGREES)
            self._load_grid(generator)
            return
        if None not in (case.initial.rotor_speed, case.initial.blade_pitch) or not curve(2.0)[0]:
            return

        def excess_torque(progress: float) -> float:
            speed, pitch = curve(progress)
            self.system.shaft.speed = speed / self.system.gear_ratio
            self._set_pitch(pitch)
            return float(self._mean_forces()[self._rows["generator"]])

        # Less torque than this is rounding, as on a rotor in a vacuum.
        least = 1e-9 * self.simulation.turbine.turning_inertia
        points, progress = np.linspace(2, 0, _CURVE_POINTS), math.inf
        for _ in range(12):
            # From the feathered end, since a stalled rotor can have a second, lower balance.
            first = next(
                (k for k, point in enumerate(points) if excess_torque(point) > least), None
            )
            before, progress = progress, 0.0 if first is None else points[first]
            if first:
                root = find_root(excess_torque, points[first], points[first - 1], 1e-9)
                progress = progress if math.isnan(root) else root
                points = points[max(first - 3, 0) :]
            excess_torque(progress)
            if abs(progress - before) < 1e-5:
                break
            self._balance_structure()

    def _refine(self) -> bool:
        changed = False
        for name, module in self.simulation.modules.items():
            with self.simulation.loaded.blame(name):
                changed |= module.refine(self.system)
        return changed

    def _set_pitch(self, pitch: float) -> None:
        for blade in self.system.blades:
            blade.pitch.value = pitch

    def _unrestored(self) -> list[str]:
        """What has no equilibrium, since nothing holds it. It starts at zero."""
        case = self.simulation.case
        if case.hydro.model == "none" and case.mooring.model == "none":
            return list(PLATFORM)
        if case.mooring.model != "none":
            return []
        springs = np.diag(case.hydro.extra_stiffness or np.zeros((6, 6)))
        return [PLATFORM[index] for index in (0, 1, 5) if not springs[index]]

    def _check_upright(self) -> None:
        simulation = self.simulation
        hydro = simulation.modules.get("hydro")
        floats = "heave" in self._groups and simulation.case.environment.gravity > 0
        if floats and isinstance(hydro, Hydrodynamics) and hydro.is_submerged:
            raise no_equilibrium("heave")
        tilt = math.degrees(math.acos(min(self.system.platform.rotation[2, 2], 1.0)))
        if tilt > simulation.case.platform.capsize_angle:
            raise no_equilibrium("pitch")
        # A slack mooring may let the thrust draw the platform aside, which is no capsize.
        drifts = ("surge", "sway", "yaw")
        name = growing_state(simulation, [name for name in self._groups if name not in drifts])
        if name in ("roll", "pitch") or (name or "").startswith("tower"):
            raise no_equilibrium(str(name))


def _size_of(freedom: str, case: Case) -> float:
    """Return the size of what a DOF moves, which scales the search for its balance (m or rad)."""
    if is_angle(freedom):
        return 1.0
    if freedom.startswith("blade"):
        return case.rotor.blade_length
    if freedom not in PLATFORM:
        return case.tower.top_height - case.tower.base_height
    sizes = [
        case.tower.top_height,
        (case.platform.mass / case.environment.water_density) ** (1 / 3),
    ]
    if freedom != "heave" and case.mooring.model != "none":
        sizes += [0.1 * line.length for line in case.mooring.lines.values()]
    return max(sizes)
