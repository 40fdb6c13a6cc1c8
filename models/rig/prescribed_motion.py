"""Drives the platform's six DOFs, which the structure takes as locked."""

import math

import numpy as np

from ...solvers.arrays import Floats
from ...solvers.native import Array1, Array2, Vector, compiled, kernel, vector
from ..contract.announcements import announce
from ..contract.errors import ParameterError
from ..contract.module import Module
from ..contract.system import Coordinate, System
from .parameters import Motion, MotionTable

_NAMES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
_TO_SI = np.repeat([1.0, math.pi / 180], 3)
_STEPS_PER_PERIOD = 50
_NOISY = 5.0  # a table's acceleration over what its motion explains, in the root mean square


class PrescribedMotion(Module):
    period: float  # the shortest that the steps must resolve (s)
    offsets: Array1
    sinusoids: Array2  # for each DOF: the amplitude, the frequency and the phase
    ramp: float
    times: Array1  # of a table's rows
    cubics: Array2  # indexed [interval, DOF · power], from the highest power down

    def __init__(
        self, section: Motion, table: MotionTable | None, offsets: Floats, duration: float
    ) -> None:
        """`offsets` are in m and deg."""
        self.assign(offsets=offsets * _TO_SI, sinusoids=np.zeros((6, 3)), ramp=section.ramp)
        self.assign(times=np.zeros(0), cubics=np.zeros((0, 24)))
        if table is not None:
            self._follow(table, section.model, duration)
        else:
            given = {index: each for index, each in enumerate(section.sinusoids) if each}
            for index, each in given.items():
                size, frequency = each.amplitude * _TO_SI[index], 2 * math.pi / each.period
                self.sinusoids[index] = size, frequency, math.radians(each.phase)
            self.period = min(each.period for each in given.values())
        self.longest_step = self.period / _STEPS_PER_PERIOD

    def first_position(self) -> dict[str, float]:
        return {name: float(_motion_at(self, index, 0.0)[0]) for index, name in enumerate(_NAMES)}

    def _follow(self, table: MotionTable, key: str, duration: float) -> None:
        from scipy.interpolate import CubicSpline

        times = table.array("time")
        if times[0] > 0 or times[-1] < duration * (1 - 1e-9):
            raise ParameterError(
                key,
                f"covers {times[0]:g} to {times[-1]:g} s of a run from 0 to {duration:g} s. Extend "
                "it, or shorten duration.",
            )
        spline = CubicSpline(
            times, np.column_stack([table.array(name) for name in _NAMES]) * _TO_SI
        )
        self.assign(times=times, cubics=spline.c.transpose(1, 2, 0).reshape(-1, 24))
        fine = np.linspace(0, times[-1], 4 * len(times))
        position, speed, acceleration = (spline(fine, order).std(axis=0) for order in range(3))
        fastest = (acceleration / np.maximum(speed, 1e-300))[speed > 1e-12 * position.max()]
        self.period = 2 * math.pi / fastest.max(initial=2 * math.pi / duration)
        noisy = acceleration * position > _NOISY * speed**2 + 1e-20
        if noisy.any() and np.median(np.diff(times)) > 0.1 * self.period:
            announce(
                f"motion.{key}: the acceleration in {_NAMES[int(noisy.argmax())]} comes mostly "
                "from the scatter between neighbouring rows, and so do the inertia loads. Filter "
                "the record, or give it more digits."
            )

    def start(self, system: System) -> None:
        self.advance(system)

    @compiled
    def advance(self, system: System) -> None:
        """Take away what error the integrator has gathered from the accelerations."""
        for index in range(6):
            coordinate, motion = _coordinate(system, index), _motion_at(self, index, system.time)
            coordinate.value, coordinate.speed = motion[0], motion[1]

    @compiled
    def loads(self, system: System) -> None:
        for index in range(0 if system.steady else 6):
            _coordinate(system, index).acceleration = _motion_at(self, index, system.time)[2]


@kernel
def _coordinate(system: System, index: int) -> Coordinate:
    if index < 3:
        return system.surge if index == 0 else system.sway if index == 1 else system.heave
    return system.roll if index == 3 else system.pitch if index == 4 else system.yaw


@kernel
def _motion_at(motion: PrescribedMotion, index: int, time: float) -> Vector:
    """Return one DOF's value, speed and acceleration."""
    offset = vector(motion.offsets[index], 0.0, 0.0)
    if len(motion.cubics):
        low, high = 0, len(motion.cubics)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if motion.times[middle] <= time else (low, middle)
        row, since = motion.cubics[low], time - motion.times[low]
        a, b, c, d = row[4 * index], row[4 * index + 1], row[4 * index + 2], row[4 * index + 3]
        value, speed = (
            ((a * since + b) * since + c) * since + d,
            (3.0 * a * since + 2.0 * b) * since + c,
        )
        return offset + vector(value, speed, 6.0 * a * since + 2.0 * b)
    size, frequency = motion.sinusoids[index, 0], motion.sinusoids[index, 1]
    angle = frequency * time + motion.sinusoids[index, 2]
    sine = size * math.sin(angle)
    wave = vector(sine, size * frequency * math.cos(angle), -(frequency**2) * sine)
    if time >= motion.ramp:
        return offset + wave
    # This ramp has no jump in its second derivative, so neither have the loads.
    turn, rate = 2.0 * math.pi * time / motion.ramp, 1.0 / motion.ramp
    grown, growing = (turn - math.sin(turn)) / (2.0 * math.pi), rate * (1.0 - math.cos(turn))
    bending = 2.0 * math.pi * rate**2 * math.sin(turn)
    return (
        offset
        + wave * grown
        + vector(0.0, wave[0] * growing, 2.0 * wave[1] * growing + wave[0] * bending)
    )
