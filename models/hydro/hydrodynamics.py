"""All that the water does to the platform: strips, potential flow, and the extra matrices."""

import math
from collections.abc import Sequence

import numpy as np

from ...solvers.native import (
    Array1,
    Array2,
    Hook,
    Vector,
    call,
    compiled,
    kernel,
    times_pair,
    vector,
    vector_at,
)
from ..contract.module import Channel, vector_channels
from ..contract.parameters import Environment
from ..contract.sampled_module import SampledModule, SlowLoads, loads_on
from ..contract.system import System
from .coefficients import Coefficients
from .morison import Morison
from .parameters import Hydro
from .potential_flow import PotentialBody

_LONGEST_INTERVAL = 0.05  # between samples of the loads (s)
_SAMPLES_PER_WAVE = 100


class Hydrodynamics(SampledModule):
    strips: Morison
    load_strips: Hook
    radiates: bool
    body: PotentialBody
    load_body: Hook
    remember: Hook
    stiffness: Array2  # on the platform's coordinates
    preload: Array1
    extra_damping: Array2
    extra_drag: Array2

    force: Vector  # in world axes
    moment: Vector
    total_force: Vector  # with the springs' and the added mass's shares
    total_moment: Vector

    def __init__(
        self,
        hydro: Hydro,
        environment: Environment,
        system: System,
        coefficients: Coefficients | None,
    ) -> None:
        self.strips = Morison(hydro, environment, system)
        self.load_strips = Hook().bind(self.strips.find_loads, system)
        self.stiffness = np.array(hydro.extra_stiffness or np.zeros((6, 6)))
        self.preload = np.array(hydro.extra_load or np.zeros(6))
        self.extra_drag = np.array(hydro.extra_drag or np.zeros((6, 6)))
        self.extra_damping = np.array(hydro.extra_damping or np.zeros((6, 6)))
        if coefficients and hydro.potential_flow:
            if sea := system.sea_state:
                coefficients.check_covers(sea.wavelets, np.abs(sea.amplitudes) ** 2)
            body = PotentialBody(hydro.potential_flow, coefficients, environment)
            self.assign(radiates=True, body=body, interval=body.interval)
            self.preload += body.buoyancy_load
            self.load_body, self.remember = (
                Hook().bind(each, system) for each in (body.find_loads, body.remember)
            )
            self.stiffness += coefficients.stiffness

    @property
    def greatest_volume(self) -> float:
        """Return the volume that the hull can displace. Linear hydrostatics know no limit."""
        return math.inf if self.radiates else self.strips.hull.volume

    @property
    def is_submerged(self) -> bool:
        return self.strips.displaced_volume >= self.greatest_volume * (1 - 1e-9)

    def slow_loads(self, system: System, rotor_speed: float) -> SlowLoads:
        period = system.sea_state.period if system.sea_state else math.inf
        coordinates = system.surge, system.sway, system.heave, system.roll, system.pitch, system.yaw
        forces = [each.view("force") for each in coordinates]
        return SlowLoads(
            interval=min(_LONGEST_INTERVAL, period / _SAMPLES_PER_WAVE, self.interval or math.inf),
            loads=[*loads_on(system.platform, with_added_mass=True), *forces],
            outputs=self.views("force", "moment"),
        )

    def start(self, system: System) -> None:
        if self.radiates:
            self.body.start(
                system, self.steps_between_advances(system.time_step) * system.time_step
            )

    def on_pause(self, system: System) -> None:
        if self.radiates:
            self.body.on_pause(system)

    def passed_limits(self, system: System) -> Sequence[str]:
        return self.body.passed_limits() if self.radiates else ()

    @compiled
    def advance(self, system: System) -> None:
        if self.radiates:
            call(self.remember, system)

    @compiled
    def loads(self, system: System) -> None:
        platform, strips = system.platform, self.strips
        call(self.load_strips, system)
        self.force, self.moment = (
            platform.rotation @ strips.force,
            platform.rotation @ strips.moment,
        )
        # Damping that tilted with the hull would turn part of its force into a steady one.
        axes = strips.level_axes
        if self.radiates:
            call(self.load_body, system)
            self.force += self.body.force
            self.moment += self.body.moment
            axes = self.body.axes
        velocity, spin = axes.T @ platform.velocity, axes.T @ platform.angular_velocity
        force, moment = times_pair(self.extra_damping, velocity, spin)
        drag, drag_moment = times_pair(
            self.extra_drag, _signed_squares(velocity), _signed_squares(spin)
        )
        self.force -= axes @ (force + drag)
        self.moment -= axes @ (moment + drag_moment)
        platform.force += self.force
        platform.moment += self.moment
        # The springs act on the coordinates themselves, so that they store energy exactly.
        force, moment = _spring_loads(self, system)
        system.surge.force += force[0]
        system.sway.force += force[1]
        system.heave.force += force[2]
        system.roll.force += moment[0]
        system.pitch.force += moment[1]
        system.yaw.force += moment[2]
        if strips.aground:
            self.fault = 1

    @compiled
    def report(self, system: System) -> None:
        body = system.platform
        to_body = body.rotation.T
        force, moment = times_pair(
            body.added_mass, to_body @ body.acceleration, to_body @ body.angular_acceleration
        )
        spring_force, along_axes = _spring_loads(self, system)
        # The moment whose parts along the three axes of rotation are the springs' loads.
        cosine, sine, pitch = (
            math.cos(system.yaw.value),
            math.sin(system.yaw.value),
            system.pitch.value,
        )
        forward = along_axes[0] / math.cos(pitch) + along_axes[2] * math.tan(pitch)
        spring_moment = vector(
            forward * cosine - along_axes[1] * sine,
            forward * sine + along_axes[1] * cosine,
            along_axes[2],
        )
        self.total_force = self.force - body.rotation @ force + spring_force
        self.total_moment = self.moment - body.rotation @ moment + spring_moment

    def channels(self) -> Sequence[Channel]:
        text = "Water's {} on the platform's origin, {} world {{}}"
        return [
            *vector_channels("HydroF{}i", "N", text.format("force", "along"), self, "total_force"),
            *vector_channels(
                "HydroM{}i", "N-m", text.format("moment", "about"), self, "total_moment"
            ),
        ]

    def describe_fault(self) -> str:
        return "the hull has struck the seabed. Check the draft, the masses and the water depth."


@kernel
def _signed_squares(speeds: Vector) -> Vector:
    x, y, z = speeds[0], speeds[1], speeds[2]
    return vector(x * abs(x), y * abs(y), z * abs(z))


@kernel
def _spring_loads(hydro: Hydrodynamics, system: System) -> tuple[Vector, Vector]:
    offset = vector(system.surge.value, system.sway.value, system.heave.value)
    angles = vector(system.roll.value, system.pitch.value, system.yaw.value)
    force, moment = times_pair(hydro.stiffness, offset, angles)
    return vector_at(hydro.preload, 0) - force, vector_at(hydro.preload, 3) - moment
