"""The annulus that each blade section sweeps: at rest, and as the blade deflects."""

import math

import numpy as np

from ....solvers.lane_math import angle_of, decay_over, larger, length_of, smaller
from ....solvers.native import Table, cross, dot, straight_kernel
from ....solvers.native.lanes import Lanes, Packet, root, spread
from ...contract.geometry import TurbineGeometry
from ...contract.system import Body
from ..parameters import Aero
from ..sections.blades import Blades, Sections
from .known_roots import KnownRoots
from .momentum import Annulus, Level

_BUHLS_INDUCTION, _BUHLS_THRUST = 0.4, 2.0


def annuli_at_rest(aero: Aero, blades: Blades, turbine: TurbineGeometry) -> Table[Annulus]:
    count, shape, hub = turbine.blade_count, blades.planform, turbine.hub_radius
    places, length = blades.span.places, blades.span.table.span[-1]
    if aero.follows_deflection:
        places = blades.span.arc_places()
        length = places[-1]
    is_bem = aero.model == "bem"  # a free wake only starts from this solution
    common = {
        "has_swirl": aero.tangential_induction or not is_bem,
        "axial_drag": float(is_bem and aero.axial_induction_drag),
        "swirl_drag": float(
            is_bem and aero.tangential_induction and aero.tangential_induction_drag
        ),
        "splits_on_chord": aero.is_polar,
        "high_induction": _BUHLS_INDUCTION,
        "blocked_thrust": _BUHLS_THRUST,
    }
    rows = []
    for index, place in enumerate(places):
        to_tip, to_hub = count * (length - place) / (2 * (hub + place)), count * place / (2 * hub)
        rows.append(
            common
            | {
                "levels": Table.of(
                    Level, [{"airfoil": each} for each in blades.polars.airfoils[index]]
                ),
                "twist": shape.twist[index],
                "solidity": count * shape.chord[index] / (2 * np.pi * shape.radius[index]),
                "tip_distance": to_tip if aero.tip_loss else math.inf,
                "hub_distance": to_hub if aero.hub_loss else math.inf,
            }
        )
    return Table.of(Annulus, rows)


def _radial(sections: Sections, body: Body, hub: Body, first: int) -> tuple[Lanes, Lanes]:
    """Return the shaft's direction, and the way from the shaft to each node, in blade axes."""
    shaft = spread(body.rotation.T @ hub.rotation.T[0])
    arm = Packet(sections.nodes, first).offset
    arm = arm + spread(body.rotation.T @ (body.position - hub.position))
    return shaft, arm - shaft * dot(arm, shaft)


@straight_kernel
def follow_deflection(
    roots: KnownRoots, blades: Blades, sections: Sections, body: Body, hub: Body, first: int
) -> None:
    """Set the share of its solidity at rest that each annulus has now.

    In the polar BEM, a canted section loads its annulus with cos²(cant) of that.
    """
    section, (shaft, radial) = Packet(sections, first), _radial(sections, body, hub, first)
    cant_sine = dot(cross(section.normal, section.trailing), shaft) * roots.cant_share
    narrowing = Packet(blades.planform, first).radius / (length_of(radial) + 1e-9)
    Packet(roots, first).solidity_share = narrowing * (1.0 - cant_sine**2)


@straight_kernel
def meet_polar_flow(sections: Sections, body: Body, hub: Body, first: int) -> None:
    """Turn each section's axes about its span until `trailing` is nearest to the rotation.

    The normal flow is then the axial one times cos(cant), as the momentum balance needs it. As in
    AeroDyn, the flow along the radius is left out.
    """
    section, (shaft, radial) = Packet(sections, first), _radial(sections, body, hub, first)
    radial = radial * (1.0 / (length_of(radial) + 1e-9))
    around, normal, trailing = cross(radial, shaft), section.normal, section.trailing
    cosine, sine = dot(trailing, around) + 1e-12, dot(normal, around)
    scale = 1.0 / root(cosine**2 + sine**2)
    cosine, sine = cosine * scale, sine * scale
    normal, trailing = normal * cosine - trailing * sine, trailing * cosine + normal * sine
    flow = body.rotation.T @ Packet(sections.probes, first).velocity
    flow = flow - Packet(sections.nodes, first).velocity
    flow = flow - radial * dot(flow, radial)
    section.normal, section.trailing = normal, trailing
    section.normal_flow, section.trailing_flow = dot(flow, normal), dot(flow, trailing)
    section.setting -= angle_of(sine, cosine)
    setting_cosine, setting_sine = section.setting_cosine, section.setting_sine
    section.setting_cosine = setting_cosine * cosine + setting_sine * sine
    section.setting_sine = setting_sine * cosine - setting_cosine * sine


def prandtl_loss(distance: Lanes, normal: Lanes, trailing: Lanes) -> Lanes:
    """Return Prandtl's loss factor for a packet, from its exponent at 90° and the flow."""
    slenderness = root(normal**2 + trailing**2) / larger(abs(normal), 1e-9)
    cosine = smaller(decay_over(distance * slenderness)[0], 1.0)
    return angle_of(root(1.0 - cosine**2), cosine) * (2.0 / math.pi)
