"""AeroDyn's names for the quantities at a blade's section, and where a `Reading` holds each."""

from typing import NamedTuple

from ...contract.module import DEGREES
from .readings import AXES, CHORD_AXES


class Quantity(NamedTuple):
    units: str
    meaning: str
    field: str  # of `Reading`, or of its `Components` if there are `axes`
    entry: int = 0
    scale: float = 1.0
    axes: str | None = None  # one of `ALL_AXES`


def _vector(
    name: str, units: str, meaning: str, field: str, sets: list[str], entries: str = "xyz"
) -> dict[str, Quantity]:
    return {
        f"{name}{axis}{axes}": Quantity(
            units, f"{meaning} {AXES[axes]} {axis}", field, entry, axes=axes
        )
        for axes in sets
        for entry, axis in enumerate(entries)
    }


def _velocities(sets: list[str]) -> dict[str, Quantity]:
    return {
        **_vector("VUnd", "m/s", "Undisturbed wind along", "undisturbed", sets),
        **_vector("VDis", "m/s", "Wind with the tower's influence along", "disturbed", sets),
        **_vector("STV", "m/s", "Velocity of the structure along", "motion", sets),
    }


def _forces(letter: str, units: str, meaning: str, field: str) -> dict[str, Quantity]:
    return {
        f"{letter}x": Quantity(units, f"{meaning} out of the rotor's plane", field, 0, 1.0, ""),
        f"{letter}y": Quantity(units, f"{meaning} along the rotation", field, 1, -1.0, ""),
        f"{letter}n": Quantity(units, f"{meaning} normal to the chord", field, 0, 1.0, CHORD_AXES),
        f"{letter}t": Quantity(
            units, f"{meaning} toward the leading edge", field, 1, -1.0, CHORD_AXES
        ),
    }


CLEARANCE = "Clrnc"  # the structure gives this one, at gauges and nodes alike
AT_GAUGES = {
    "Alpha": Quantity("deg", "Angle of attack", "attack", scale=DEGREES),
    "Phi": Quantity("deg", "Inflow angle", "inflow", scale=DEGREES),
    "Theta": Quantity("deg", "Sum of pitch, twist and torsion", "setting", scale=DEGREES),
    "Curve": Quantity("deg", "Downwind slope from prebend and bending", "curve", scale=DEGREES),
    "VRel": Quantity("m/s", "Relative wind speed", "speed"),
    "DynP": Quantity("Pa", "Dynamic pressure", "pressure"),
    "Re": Quantity("-", "Reynolds number in millions", "reynolds", scale=1e-6),
    "M": Quantity("-", "Mach number", "mach"),
    "AxInd": Quantity("-", "Axial induction factor", "axial_factor"),
    "TnInd": Quantity("-", "Tangential induction factor", "swirl_factor"),
    "Gam": Quantity("m^2/s", "Circulation that would give the lift", "circulation"),
    "Cl": Quantity("-", "Lift coefficient", "coefficients", 0),
    "Cd": Quantity("-", "Drag coefficient", "coefficients", 1),
    "Cm": Quantity("-", "Nose-up moment coefficient", "coefficients", 2),
    **_forces("C", "-", "Coefficient of the force", "force_coefficient"),
    "Fl": Quantity("N/m", "Lift", "load", 0),
    "Fd": Quantity("N/m", "Drag", "load", 1),
    "Mm": Quantity("N-m/m", "Nose-up moment", "load", 2),
    **_forces("F", "N/m", "Force", "force"),
    **_velocities([""]),
    **_vector("Vind", "m/s", "Induced velocity along", "induced", [""], "xy"),
}
# Gauges lack these, and BeamDyn's B1N1FxL and the like would clash with them there.
ONLY_AT_NODES = {
    **_vector("V", "m/s", "Relative wind without induction along", "flow", [""], "xy"),
    **_velocities([*"alpi"]),
    **_vector("Vind", "m/s", "Induced velocity along", "induced", [*"alpi"]),
    **_vector("F", "N/m", "Force along", "force", [*"lpi"]),
    **_vector("M", "N-m/m", "Moment about", "moment", [*"lpi"]),
}
_ALIASES = {"Cma": "Cm", "Cxa": "Cn", "Fxa": "Fn", "Mza": "Mm"}
_ALIASES |= {"Uin": "Vindxp", "Uit": "Vindyp", "Uir": "Vindzp"}
AT_NODES = AT_GAUGES | ONLY_AT_NODES
AT_NODES |= {alias: AT_NODES[name] for alias, name in _ALIASES.items()}

_GAUGE_NAMES, _NODE_NAMES = (
    {name.lower(): name for name in (*names, CLEARANCE)} for names in (AT_GAUGES, AT_NODES)
)


def spelling_of(name: str, *, at_node: bool) -> str | None:
    """Return a quantity's usual spelling, or None if a node or a gauge has no such quantity."""
    return (_NODE_NAMES if at_node else _GAUGE_NAMES).get(name.lower())
