"""The constants of AeroDyn's dynamic stall models at each section of a blade."""

import itertools
import math

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.lane_math import clipped, sine_of
from ....solvers.native import Array1, Struct, straight_kernel
from ....solvers.native.lanes import Lanes, Packet, entries_from, floor, lane_array
from ...contract.announcements import announce
from ...contract.geometry import TurbineGeometry
from ..parameters import Aero, Polar
from ..sections.polars import PolarTable
from ..sections.span import Span
from ..stall_parameters import StallConstants
from .lag import SLOWEST_FLOW, Flow
from .polar_fit import completed_constants

# Between two airfoils these mix as the polars do. The others come from those that have lift.
_FORCES = ("slope", "zero_lift_drag", "critical_normal", "negative_critical_normal")
_BY_REYNOLDS = (*_FORCES, "zero_lift_angle", "zero_lift_moment")
_STILL_AIR = 0.01  # (m/s)
_MOST_SHORTFALL = 0.1  # of the steady lift coefficient, beyond which a fitted slope is announced

_Tables = tuple[Floats, list[dict[str, float]]]  # the logarithms of Reynolds numbers, and constants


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

    # For polars of several tables, the fields above are set for each blade in turn.
    levels: Array1  # flattened from [section, level of `PolarTable`, one of _BY_REYNOLDS]
    first_entry: Array1  # of each section

    def __init__(self, aero: Aero, span: Span, turbine: TurbineGeometry) -> None:
        settings, shares = aero.stall, span.airfoil_shares()
        radii = (turbine.hub_radius + span.places) / (turbine.hub_radius + span.table.span[-1])
        is_inside = (radii >= settings.start_radius) & (radii <= settings.end_radius)
        acting = {name for each in itertools.compress(shares, is_inside) for name in each}
        airfoils = {
            name: _of_airfoil(aero, name, name in acting)
            for name in dict.fromkeys(span.table.airfoil)
        }
        logarithms = np.zeros((len(shares), 1))
        if any(len(tables) > 1 for _, tables in airfoils.values()):
            logarithms = PolarTable.blending(aero.airfoils, shares).logarithms
        rows = [_mixed(airfoils, *pair) for pair in zip(shares, logarithms, strict=True)]
        columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        has_lift = columns["slope"].min(axis=1, keepdims=True) > 0
        # Static sections go through the same arithmetic, which must stay finite.
        columns["slope"] = np.where(has_lift, columns["slope"], 2 * np.pi)
        # The blend is never quite a jump, and starts no lower than zero.
        columns["cutout_width"] = np.minimum(columns["cutout_width"], columns["cutout"]) + 1e-9
        self.assign(**{name: lane_array(column[:, 0]) for name, column in columns.items()})
        levels = np.stack([columns[name] for name in _BY_REYNOLDS], axis=-1)
        self.levels = levels.ravel()
        self.first_entry = lane_array(levels[0].size * np.arange(len(levels)))
        self.is_unsteady = lane_array(has_lift[:, 0] & is_inside)
        if not self.is_unsteady.any():
            announce(
                "aero.dynamic_stall has no effect, since no section with lift lies between "
                "aero.stall.start_radius and end_radius."
            )
        self.speed_of_sound = settings.speed_of_sound


def _of_airfoil(aero: Aero, name: str, acts: bool) -> _Tables:
    polar, constants = aero.airfoils[name], aero.stall_constants.get(name, StallConstants())
    logarithms, tables = np.log(np.unique(polar.reynolds or [1.0])), []
    slope = "normal_slope" if aero.stall.uses_normal_force else "lift_slope"
    for logarithm, rows in zip(logarithms, polar.tables(), strict=True):
        given = constants.model_dump(exclude_none=True)
        varying = given.pop("by_reynolds", {"reynolds": []})
        places = np.log(varying.pop("reynolds"))
        given |= {key: np.interp(logarithm, places, column) for key, column in varying.items()}
        table = Polar.model_construct(**{key: each and each[rows] for key, each in polar})
        found = completed_constants(table, given)
        if acts and slope not in given:
            _check_slope(table, found[slope], found["zero_lift_angle"], f"{name}.{slope}")
        found |= {"slope": found[slope], "has_moment": float(polar.moment is not None)}
        tables.append({key: found[key] for key in found.keys() & SectionConstants._fields})
    return logarithms, tables


def _check_slope(polar: Polar, slope: float, zero_lift: float, key: str) -> None:
    """Announce a fitted slope that a kink has spoiled. No model's steady force exceeds its line."""
    excess = np.radians(np.linspace(2, 20, 73))
    lift = np.interp(np.degrees(zero_lift + excess), polar.angle, polar.lift)
    if (shortfall := (lift - slope * excess).max()) > _MOST_SHORTFALL and slope:
        announce(
            f"aero.stall_constants.{key} is {slope:.3g} by AeroDyn's fit to the polar, so the "
            f"steady lift coefficient is up to {shortfall:.2g} below the polar's. Give that "
            f"constant, which is about {(lift / excess).max():.2g}, or smooth the polar near its "
            "least drag."
        )


def _mixed(
    airfoils: dict[str, _Tables], shares: dict[str, float], logarithms: Floats
) -> dict[str, Floats]:
    """Return a section's constants at these logarithms of the Reynolds number."""
    parts = [
        {key: np.interp(logarithms, own, [each[key] for each in tables]) for key in tables[0]}
        for own, tables in map(airfoils.__getitem__, shares)
    ]
    plain = np.array(list(shares.values()))[:, None]
    lifting = plain * [each["slope"] + 1e-12 for each in parts]
    lifting /= lifting.sum(axis=0)
    return {
        key: ((plain if key in _FORCES else lifting) * [each[key] for each in parts]).sum(axis=0)
        for key in parts[0]
    }


@straight_kernel
def follow_reynolds(constants: SectionConstants, polars: PolarTable, first: int) -> None:
    """Set a packet's constants for the Reynolds numbers that one blade's `polars` have."""
    section, place, count = Packet(constants, first), Packet(polars, first).place, len(_BY_REYNOLDS)
    start = section.first_entry + count * floor(place)
    lower, upper = (entries_from(constants.levels, start + step, count) for step in (0, count))
    for name, value in zip(
        _BY_REYNOLDS, lower + (upper - lower) * (place - floor(place)), strict=True
    ):
        setattr(section, name, value)


def unsteady_share(section: Packet, flow: Flow) -> Lanes:
    """Return the model's weight against the static polar. It fades at the cutout and in a calm."""
    below_cutout = (section.cutout - abs(flow.attack)) / section.cutout_width
    moving = (flow.speed - _STILL_AIR) * (1.0 / (SLOWEST_FLOW - _STILL_AIR))
    return section.is_unsteady * _cosine_step(below_cutout) * _cosine_step(moving)


def _cosine_step(part: Lanes) -> Lanes:
    # The margin makes both ends exact, in spite of the sine's rounding.
    sine = sine_of(math.pi * (clipped(part, 0.0, 1.0) - 0.5))
    return clipped(0.5 + (0.5 + 1e-12) * sine, 0.0, 1.0)
