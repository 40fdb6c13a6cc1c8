"""What the aerodynamic models give along the blades."""

import math
from collections.abc import Sequence

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.interpolation import wrapped
from ....solvers.native import kernel
from ...contract.errors import ParameterError
from ...contract.module import DEGREES, Channel
from .blades import Blades

# The key of `keelwind rotor`, AeroDyn's name, units, meaning, field of `Element`, entry, scale.
_QUANTITIES = (
    ("attack_deg", "Alpha", "deg", "Angle of attack", "attack", 0, DEGREES),
    ("circulation_m2_s", "Gam", "m^2/s", "Bound circulation", "circulation", 0, 1.0),
    ("axial_induction", "AxInd", "-", "Axial induction factor", "axial_factor", 0, 1.0),
    ("tangential_induction", "TnInd", "-", "Tangential induction factor", "swirl_factor", 0, 1.0),
    ("normal_force_n_per_m", "Fx", "N/m", "Force out of the rotor's plane", "load", 0, 1.0),
    ("tangential_force_n_per_m", "Fy", "N/m", "Force along the rotation", "load", 1, -1.0),
)


def spanwise_channels(blades: Blades, numbers: Sequence[int]) -> list[Channel]:
    count, channels = len(blades.nodes), []
    for number in dict.fromkeys(numbers):
        if number * count > len(blades.elements):
            raise ParameterError(
                "spanwise_blades", f"has {number}, but the rotor has no such blade. Remove it."
            )
        for place, node in enumerate(blades.nodes):
            element = blades.elements[(number - 1) * count + place]
            where = f"on blade {number}, {node.station.span:.4g} m from its root"
            channels += [
                Channel(
                    f"AB{number}N{place + 1:03d}{name}",
                    units,
                    f"{text} {where}",
                    element.view(field, entry),
                    scale,
                )
                for _, name, units, text, field, entry, scale in _QUANTITIES
            ]
    return channels


def read_span(blades: Blades) -> dict[str, Floats]:
    """The mean over the blades, after `describe_span`."""
    shape = (-1, len(blades.nodes))
    return {"radius_m": blades.nodes.column("radius").copy()} | {
        key: scale
        * np.column_stack([blades.elements.column(field)])[:, entry].reshape(shape).mean(0)
        for key, _, _, _, field, entry, scale in _QUANTITIES
    }


@kernel
def describe_span(blades: Blades) -> None:
    """Where there is no flow to divide by, a factor fades to zero."""
    for element in blades.elements:
        normal, trailing = element.normal_flow, element.trailing_flow
        element.axial_factor = element.normal_induced * normal / (normal**2 + 1e-6)
        element.swirl_factor = element.trailing_induced * trailing / (trailing**2 + 1e-6)
        element.attack = wrapped(element.attack + math.pi, 2.0 * math.pi) - math.pi
