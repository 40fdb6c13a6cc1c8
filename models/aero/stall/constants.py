"""The constants of AeroDyn's dynamic stall models at each section of a blade."""

import math

import numpy as np

from ....solvers.lane_math import clipped, sine_of
from ....solvers.native import Array1, Struct
from ....solvers.native.lanes import Lanes, Packet, lane_array
from ...contract.geometry import TurbineGeometry
from ..parameters import Aero
from ..sections.span import Span
from ..stall_parameters import StallConstants
from .lag import SLOWEST_FLOW, Flow
from .polar_fit import completed_constants

# Between two airfoils these mix as the polars do. The others come from those that have lift.
_FORCES = ("slope", "zero_lift_drag", "critical_normal", "negative_critical_normal")
_STILL_AIR = 0.01  # (m/s)


class SectionConstants(Struct):
    """The keys of `StallConstants` for each section, with angles in radians."""

    is_unsteady: Array1  # 1 or 0
    has_moment: Array1  # 1 or 0; a polar without a moment gets no unsteady one, as in AeroDyn
    slope: Array1  # of the normal force in the models with a vortex, and otherwise of the lift
    zero_lift_angle: Array1
    zero_lift_drag: Array1
    zero_lift_moment: Array1
    critical_normal: Array1
    negative_critical_normal: Array1
    slow_share: Array1
    slow_rate: Array1
    fast_share: Array1
    fast_rate: Array1
    moment_share: Array1
    moment_rate: Array1
    pressure_time: Array1
    separation_time: Array1
    vortex_time: Array1
    vortex_passage: Array1
    vortex_arm: Array1
    strouhal_number: Array1
    filter_cutoff: Array1
    cutout: Array1
    cutout_width: Array1
    speed_of_sound: float

    def __init__(self, aero: Aero, span: Span, turbine: TurbineGeometry) -> None:
        settings = aero.stall
        airfoils = {name: _of_airfoil(aero, name) for name in set(span.table.airfoil)}
        rows = [_mixed(airfoils, shares) for shares in span.airfoil_shares()]
        columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        radii = (turbine.hub_radius + span.places) / (turbine.hub_radius + span.table.span[-1])
        has_lift = columns["slope"] > 0
        columns["is_unsteady"] = (
            has_lift & (radii >= settings.start_radius) & (radii <= settings.end_radius)
        )
        # Static sections go through the same arithmetic, which must stay finite.
        columns["slope"] = np.where(has_lift, columns["slope"], 2 * np.pi)
        # The blend is never quite a jump, and starts no lower than zero.
        columns["cutout_width"] = np.minimum(columns["cutout_width"], columns["cutout"]) + 1e-9
        self.assign(**{name: lane_array(column) for name, column in columns.items()})
        self.speed_of_sound = settings.speed_of_sound


def _of_airfoil(aero: Aero, name: str) -> dict[str, float]:
    polar = aero.airfoils[name]
    found = completed_constants(polar, aero.stall_constants.get(name, StallConstants()))
    found["slope"] = found["normal_slope" if aero.stall.has_vortex else "lift_slope"]
    found["has_moment"] = float(polar.moment is not None)
    return {key: value for key, value in found.items() if key in SectionConstants._fields}


def _mixed(airfoils: dict[str, dict[str, float]], shares: dict[str, float]) -> dict[str, float]:
    parts, plain = [airfoils[name] for name in shares], np.array(list(shares.values()))
    lifting = plain * [each["slope"] + 1e-12 for each in parts]
    lifting /= lifting.sum()
    return {
        key: float((plain if key in _FORCES else lifting) @ [each[key] for each in parts])
        for key in parts[0]
    }


def unsteady_share(section: Packet, flow: Flow) -> Lanes:
    """Return the model's weight against the static polar. It fades at the cutout and in a calm."""
    below_cutout = (section.cutout - abs(flow.attack)) / section.cutout_width
    moving = (flow.speed - _STILL_AIR) * (1.0 / (SLOWEST_FLOW - _STILL_AIR))
    return section.is_unsteady * _cosine_step(below_cutout) * _cosine_step(moving)


def _cosine_step(part: Lanes) -> Lanes:
    # The margin makes both ends exact, in spite of the sine's rounding.
    sine = sine_of(math.pi * (clipped(part, 0.0, 1.0) - 0.5))
    return clipped(0.5 + (0.5 + 1e-12) * sine, 0.0, 1.0)
