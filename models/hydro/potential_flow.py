"""Linear potential flow in the time domain: Cummins's equation, with a convolution for memory.

Radiation and excitation both act in level axes of a fixed heading, as linear theory has them. If
one of them tilted with the hull, their difference would be a steady force that does not exist.
"""

import math

import numpy as np
from numpy import uint64

from ...solvers.arrays import Floats
from ...solvers.native import (
    Array1,
    Array2,
    Matrix,
    State,
    Struct,
    Vector,
    compiled,
    kernel,
    matrix,
    times_pair,
    vector_at,
)
from ..contract.parameters import Environment
from ..contract.sea_state import Phasors, Wavelets, growth
from ..contract.system import System
from ..contract.watch import Watch, note
from .coefficients import Coefficients
from .excitation import Excitation, wave_load
from .morison import yawed
from .parameters import PotentialFlow

_FORGOTTEN = 0.002  # of the kernel's peak: the memory ends where it stays under this
_LARGEST_ANGLE = math.radians(15)  # of heel or yaw, to which linear theory is trusted


class PotentialBody(Struct):
    coefficients: Coefficients
    buoyancy_load: Floats  # on the six coordinates, at the design position
    added_mass: Array2  # at infinite frequency, unless `tune` has chosen one
    damping: Array2  # likewise; in the time domain the memory holds it
    interval: float  # that the memory needs
    memory_time: float

    kernels: Array2  # for each pair of DOFs that matters, the weights of the past speeds
    pairs: Array2
    history: State[Array2]  # of the six speeds, from `newest` back; stored twice, end to end
    newest: State[int]
    updated_at: State[float]
    elapsed: State[float] = 1.0
    memory: State[Array1]  # the radiation load at the last two updates
    earlier_memory: State[Array1]

    has_waves: bool
    excitation: Excitation
    from_start: float  # 1 if the waves are taken where the platform starts, and 0 at the origin
    heading: float  # the yaw for which the coefficients hold
    axes: Matrix  # of the radiation, as columns in world axes
    filter_frequency: float  # zero for no filter (rad/s)
    filtered_position: State[Vector]
    heel: Watch
    yaw: Watch
    ramp: float

    force: Vector  # in world axes
    moment: Vector

    def __init__(
        self, section: PotentialFlow, coefficients: Coefficients, environment: Environment
    ) -> None:
        lift = environment.water_density * environment.gravity * section.displaced_volume
        x, y = section.centre_of_buoyancy
        self.assign(coefficients=coefficients, buoyancy_load=lift * np.array([0, 0, 1, y, -x, 0]))
        self._waves_at, self.from_start = section.waves_at, float(section.waves_at != "design")
        self.filter_frequency = 2 * math.pi * (section.position_filter or 0.0)
        self.assign(heel=Watch(limit=_LARGEST_ANGLE), yaw=Watch(limit=_LARGEST_ANGLE))
        self.assign(damping=np.zeros((6, 6)), memory=np.zeros(6), earlier_memory=np.zeros(6))
        self.assign(kernels=np.zeros((0, 1)), pairs=np.zeros((0, 2)), history=np.zeros((6, 2)))
        self.interval = 0.3 / coefficients.frequencies[-1]
        # The table's spacing limits how long a memory it can describe.
        longest = min(
            2 * np.pi / np.median(np.diff(coefficients.frequencies)), 4000 * self.interval
        )
        sizes = self._relative(self._impulse_response(np.arange(0, longest, self.interval)))
        lasting = np.flatnonzero(sizes.max(axis=(1, 2)) > _FORGOTTEN).max(initial=10)
        self.memory_time = min(1.4 * lasting * self.interval, longest)
        self._fit_memory(self.interval)

    def tune(self, frequency: float) -> None:
        """Have steady evaluations use the added mass and damping of this frequency."""
        added_mass, damping = self.coefficients.radiation_at(np.array([frequency]))
        self.assign(added_mass=added_mass[0], damping=damping[0])

    def wave_loads(self, wavelets: Wavelets, system: System) -> Phasors:
        """Return unit waves' loads at the position of `waves_at`, as [wave, 6] in world axes."""
        elevation = wavelets.flow(self.from_start * system.platform.position[None])[0]
        return self._loads_at_origin(wavelets, system) * elevation

    def start(self, system: System, interval: float) -> None:
        self._fit_memory(interval)
        self.assign(heading=system.yaw.value, axes=yawed(system.yaw.value))
        self.filtered_position = position = self.from_start * system.platform.position
        if sea := system.sea_state:
            loads = self._loads_at_origin(sea.wavelets, system)
            excitation = Excitation(sea, loads, position, self._waves_at == "displaced")
            self.assign(has_waves=True, excitation=excitation, ramp=sea.ramp)
            self.heading *= self.from_start

    def on_pause(self, system: System) -> None:
        if self.has_waves and self.excitation.near_end:
            self.excitation.centre_on(_wave_position(self, system))

    def passed_limits(self) -> list[str]:
        return [
            f"{watch.opening} the platform's {motion} passed {math.degrees(watch.limit):g}°, and "
            f"it reached {math.degrees(watch.worst):.3g}°. Linear potential flow holds only for "
            f"small angles, so the water's loads are uncertain from then on. {remedy}"
            for watch, motion, remedy in (
                (self.heel, "heel", "Strip theory (hydro.model: morison) holds at any heel."),
                (
                    self.yaw,
                    "yaw from the heading of its coefficients",
                    "Start it at its mean yaw, with hydro.potential_flow.waves_at: start.",
                ),
            )
            if watch.is_passed
        ]

    @compiled
    def remember(self, system: System) -> None:
        history, count = self.history, self.kernels.shape[1]
        velocity, spin = _motion(self, system)
        self.newest = (self.newest - 1) % count
        for axis in range(6):
            speed = velocity[axis] if axis < 3 else spin[axis - 3]
            history[axis, self.newest] = history[axis, self.newest + count] = speed
            self.earlier_memory[axis], self.memory[axis] = self.memory[axis], 0.0
        for pair in range(len(self.pairs)):
            weights, speeds = self.kernels[pair], history[int(self.pairs[pair, 1]), self.newest :]
            total = 0.0
            for age in range(uint64(count)):
                total += weights[age] * speeds[age]
            self.memory[int(self.pairs[pair, 0])] += total
        self.filtered_position = _wave_position(self, system)
        self.updated_at, self.elapsed = system.time, system.elapsed or math.inf
        note(self.heel, system.time, math.acos(min(system.platform.rotation[2, 2], 1.0)))
        note(self.yaw, system.time, abs(system.yaw.value - self.heading))

    @compiled
    def find_loads(self, system: System) -> None:
        """Set `force` and `moment`, and add to the platform's added mass."""
        body = system.platform
        if system.steady:
            self.axes = yawed(system.yaw.value)
        _add_turned(body.added_mass, self.added_mass, body.rotation.T @ self.axes)
        if system.steady:
            velocity, spin = _motion(self, system)
            force, moment = times_pair(self.damping, velocity, spin)
            self.force, self.moment = -(self.axes @ force), -(self.axes @ moment)
            return
        ahead = (system.time - self.updated_at) / self.elapsed
        force = vector_at(self.earlier_memory, 0) * ahead - vector_at(self.memory, 0) * (1 + ahead)
        moment = vector_at(self.earlier_memory, 3) * ahead - vector_at(self.memory, 3) * (1 + ahead)
        self.force, self.moment = self.axes @ force, self.axes @ moment
        if self.has_waves:
            force, moment = wave_load(self.excitation, _wave_position(self, system), system.time)
            grown = growth(system.time, self.ramp)
            self.force += force * grown
            self.moment += moment * grown
            system.pause |= self.excitation.near_end

    def _loads_at_origin(self, wavelets: Wavelets, system: System) -> Phasors:
        yaw = self.from_start * system.yaw.value
        return self.coefficients.excitation_by(wavelets, yaw) @ np.kron(np.eye(2), yawed(yaw).T)

    def _impulse_response(self, times: Floats) -> Floats:
        """Return K(t) = (2/π) ∫ B(ω) cos(ω t) dω, indexed [time, 6, 6]."""
        highest = 2 * self.coefficients.frequencies[-1]
        count = max(2000, int(2 * highest * times[-1]))
        frequencies = (np.arange(count) + 0.5) * highest / count
        damping = self.coefficients.radiation_at(frequencies)[1].reshape(count, 36)
        rows = [np.cos(np.outer(part, frequencies)) @ damping for part in np.array_split(times, 20)]
        return 2 / np.pi * highest / count * np.vstack(rows).reshape(-1, 6, 6)

    def _relative(self, response: Floats) -> Floats:
        """Return each entry over the peaks of its two DOFs, or zero if one radiates only noise."""
        peaks = np.abs(np.diagonal(response[0]))
        largest = np.repeat(peaks.reshape(2, 3).max(axis=1), 3)
        peaks = np.where(peaks > 1e-6 * largest, peaks, np.inf)
        return np.abs(response) / np.sqrt(np.outer(peaks, peaks))

    def _fit_memory(self, interval: float) -> None:
        times = np.arange(math.ceil(self.memory_time / interval) + 1, dtype=float) * interval
        response = self._impulse_response(times)
        window = np.cos(0.5 * np.pi * np.clip((times / times[-1] - 0.7) / 0.3, 0, 1)) ** 2
        widths = np.where(times > 0, interval, 0.5 * interval)
        weights = response * (window * widths)[:, None, None]
        # A steady drift radiates nothing. Cutting the memory short must not make it do so.
        spread = np.cos(0.5 * np.pi * times / times[-1]) ** 2 * widths
        weights -= weights.sum(axis=0) * (spread / spread.sum())[:, None, None]
        pairs = np.argwhere(self._relative(response).max(axis=0) > 1e-4)
        self.assign(pairs=pairs, kernels=weights[:, pairs[:, 0], pairs[:, 1]].T)
        self.assign(history=np.zeros((6, 2 * len(times))), newest=0, damping=np.zeros((6, 6)))
        # Ogilvie's relation gives the added mass at infinite frequency that goes with this very
        # memory. The file's own value would not make up for the damping above its last frequency.
        known = self.coefficients.frequencies
        in_memory = np.tensordot(np.sin(np.outer(known, times)) / known[:, None], weights, 1)
        self.added_mass = np.median(self.coefficients.added_mass + in_memory, axis=0)


@kernel
def _motion(body: PotentialBody, system: System) -> tuple[Vector, Vector]:
    return body.axes.T @ system.platform.velocity, body.axes.T @ system.platform.angular_velocity


@kernel
def _wave_position(body: PotentialBody, system: System) -> Vector:
    """Return the position at which a displaced body feels the waves."""
    position = system.platform.position
    if body.filter_frequency == 0.0:
        return position
    fade = math.exp(-body.filter_frequency * (system.time - body.updated_at))
    return position + (body.filtered_position - position) * fade


@kernel
def _add_turned(total: Array2, part: Array2, turn: Matrix) -> None:
    """Add a 6 x 6 matrix to one in other axes. `turn` takes vectors into those."""
    for block in range(4):
        top, left = 3 * (block // 2), 3 * (block % 2)
        rows = vector_at(part[top], left), vector_at(part[top + 1], left)
        turned = turn @ matrix(rows[0], rows[1], vector_at(part[top + 2], left)) @ turn.T
        for row in range(3):
            for column in range(3):
                total[top + row, left + column] += turned[row, column]
