"""How long the wake's step is, and how many rows and which cores it has."""

import math
from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ...contract.errors import ParameterError
from ...contract.limits import check_record_size
from ..parameters import COARSEST_STEP, WakeSettings

_CONVECTION = 2 / 3  # of the wind, as at an ideal rotor; lengths are counted at this speed
_SLOWEST_CONVECTION = 0.03  # of the tip speed, as a rotor drives its wake in still air
_LEAST_TIP_SPEED_RATIO = 4.0  # slower rotors get the step of this one
_BYTES_PER_MARKER = 2000  # with its segments and their cells
_CORE_GROWTH = 0.05  # of the distance from the blade, until `smoothing` is reached
_FAR_CORE = 0.12  # of the radius
_LAMB_OSEEN = 1.25643  # the constant in the growth of a viscous core


@dataclass(frozen=True)
class WakePlan:
    """The wake's discretisation, which is fixed for a run."""

    settings: WakeSettings
    radius: float  # of the rotor (m)
    tip_speed: float  # for which the step was chosen (m/s)
    interval: float  # between two steps of the wake (s)
    near_rows: int  # of rings, as are the next two
    far_rows: int
    free_rows: int
    rows_per_diameter: float

    @property
    def row_length(self) -> float:
        """The length of a ring at the tip (m)."""
        return self.tip_speed * self.interval

    def cores(self, rows: Floats, spacings: Floats) -> Floats:
        """Return the core radii (m) at these ages in rows, behind panels of these widths (m)."""
        settings = self.settings
        first = settings.core_radius or settings.core_ratio * spacings
        diffused = np.sqrt(
            first**2 + 4 * _LAMB_OSEEN * settings.eddy_viscosity * rows * self.interval
        )
        smoothed = np.minimum(
            _CORE_GROWTH * self.row_length * rows, settings.smoothing * self.radius
        )
        return np.maximum(
            diffused, np.where(rows > self.near_rows, _FAR_CORE * self.radius, smoothed)
        )


def plan_wake(
    settings: WakeSettings,
    radius: float,
    columns: int,
    wind: float,
    rotor_speed: float,
    time_step: float | None,
) -> WakePlan:
    """Return the plan for a wake that has `columns` markers in a row of all blades.

    The wake's step suits `rotor_speed` (rad/s) and `wind` (m/s), and is a multiple of `time_step`.
    """
    # In still air, the floor is a speed of the platform at Froude's scale.
    tip_speed = max(rotor_speed * radius, _LEAST_TIP_SPEED_RATIO * wind, math.sqrt(radius))
    interval = settings.interval or math.radians(settings.azimuth_step) * radius / tip_speed
    angle = math.degrees(rotor_speed * interval)
    if angle > COARSEST_STEP * (1 + 1e-6):
        raise ParameterError(
            "interval",
            f"lets the rotor turn {angle:.0f}° in a step of the wake. "
            f"Use {math.radians(COARSEST_STEP) / rotor_speed:.3g} s or less, or null.",
        )
    if time_step:
        if time_step > 1.001 * interval:
            raise ParameterError(
                "/time_step",
                f"is {time_step:g} s, and the wake's step only {interval:.4g} s. Shorten it, "
                "or raise the wake's azimuth_step or interval.",
            )
        interval = time_step * math.floor(interval / time_step + 1e-3)
    convection = max(_CONVECTION * wind, _SLOWEST_CONVECTION * tip_speed)
    per_diameter = 2 * radius / (convection * interval)
    rows = settings.length * per_diameter
    near = min(
        (settings.near_turns or math.inf) * 2 * math.pi * radius / (tip_speed * interval), rows
    )
    far_share = min((settings.far_panels + 1) / (settings.span_panels + 1), 1.0)
    markers = columns * (near + (rows - near) * far_share)
    remedy = "Shorten it or near_turns, or raise the wake's step."
    check_record_size(_BYTES_PER_MARKER * markers, "length", "wake", remedy)
    free = min((settings.free_length or math.inf) * per_diameter, rows)
    near_rows, rows, free_rows = (max(round(each), 2) for each in (near, rows, free))
    return WakePlan(
        settings, radius, tip_speed, interval, near_rows, rows - near_rows, free_rows, per_diameter
    )
