"""What the aerodynamic models give along the blades."""

from collections.abc import Sequence

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.lane_math import wrapped_angle
from ....solvers.native import kernel, straight_kernel
from ....solvers.native.lanes import WIDTH, Packet
from ...contract.errors import ParameterError
from ...contract.module import DEGREES, Channel
from ..parameters import BladeNodes
from .blades import Blades, Sections

# The key of `keelwind rotor`, AeroDyn's name, units, meaning, field of `Sections`, entry, scale.
_QUANTITIES = (
    ("attack_deg", "Alpha", "deg", "Angle of attack", "attack", 0, DEGREES),
    ("circulation_m2_s", "Gam", "m^2/s", "Bound circulation", "circulation", 0, 1.0),
    ("axial_induction", "AxInd", "-", "Axial induction factor", "axial_factor", 0, 1.0),
    ("tangential_induction", "TnInd", "-", "Tangential induction factor", "swirl_factor", 0, 1.0),
    ("normal_force_n_per_m", "Fx", "N/m", "Force out of the rotor's plane", "load", 0, 1.0),
    ("tangential_force_n_per_m", "Fy", "N/m", "Force along the rotation", "load", 1, -1.0),
)


def spanwise_channels(blades: Blades, numbers: Sequence[int]) -> list[Channel]:
    channels = []
    for number in dict.fromkeys(numbers):
        if number > len(blades.sections):
            raise ParameterError(
                "spanwise_blades", f"has {number}, but the rotor has no such blade. Remove it."
            )
        for place, span in enumerate(blades.span.places):
            channels += [
                Channel(
                    f"AB{number}N{place + 1:03d}{name}",
                    units,
                    f"{text} on blade {number}, {span:.4g} m from its root",
                    _values(blades, field, entry)[number - 1, place : place + 1],
                    scale,
                )
                for _, name, units, text, field, entry, scale in _QUANTITIES
            ]
    return channels


def read_span(blades: Blades) -> dict[str, Floats]:
    """Return each quantity's mean over the blades, after `describe_span`."""
    quantities = {
        key: scale * _values(blades, field, entry)
        for key, _, _, _, field, entry, scale in _QUANTITIES
    } | _coefficients(blades)
    means = {key: values.mean(axis=0) for key, values in quantities.items()}
    return {"radius_m": blades.planform.radius[: blades.count].copy()} | means


def centres_at(table: BladeNodes, spans: Sequence[float]) -> Floats:
    """Return the undeflected aerodynamic centres in blade axes, indexed [span, axis] (m)."""
    offsets = (np.interp(spans, table.span, table.array(f"centre_{axis}")) for axis in "xy")
    return np.column_stack([*offsets, spans])


def _coefficients(blades: Blades) -> dict[str, Floats]:
    """Return the coefficients of the loads that act, since a lattice's are not its polars'."""
    normal = blades.on_all("normal_flow") - blades.on_all("normal_induced")
    trailing = blades.on_all("trailing_flow") + blades.on_all("trailing_induced")
    load, chord = np.moveaxis(blades.on_all("load"), -1, 0), blades.planform.chord[: blades.count]
    speed = np.hypot(normal, trailing)
    speed[speed < 1e-9] = np.inf  # so that a calm gives zeros
    per_force = 1 / (0.5 * blades.air_density * speed**2 * chord)
    return {
        "lift_coefficient": (load[0] * trailing - load[1] * normal) / speed * per_force,
        "drag_coefficient": (load[0] * normal + load[1] * trailing) / speed * per_force,
        "moment_coefficient": load[2] * per_force / chord,
    }


def _values(blades: Blades, field: str, entry: int) -> Floats:
    """Return a view that is indexed [blade, section]."""
    values = blades.on_all(field)
    return values if values.ndim == 2 else values[..., entry]


@kernel
def describe_span(blades: Blades) -> None:
    for sections in blades.sections:
        for first in range(0, blades.count, WIDTH):
            _describe(sections, first)


@straight_kernel
def _describe(sections: Sections, first: int) -> None:
    """Set the induction factors. Where there is no flow to divide by, they fade to zero."""
    section = Packet(sections, first)
    normal, trailing = section.normal_flow, section.trailing_flow
    section.axial_factor = section.normal_induced * normal / (normal**2 + 1e-6)
    section.swirl_factor = section.trailing_induced * trailing / (trailing**2 + 1e-6)
    section.attack = wrapped_angle(section.attack)
