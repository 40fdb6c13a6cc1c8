"""Puts the structure where the case's `initial` section says."""

import numpy as np

from ...models.contract.module import DEGREES, RPM
from ...models.multibody.turbine import PLATFORM, TOWER, blade_modes, turn
from ..assembly.whole_turbine import WholeTurbine


def given_positions(simulation: WholeTurbine) -> dict[str, float]:
    """Return the initial positions that the case gives the platform and nacelle (m or rad)."""
    names = {*PLATFORM, "nacelle_yaw"}
    given = simulation.case.initial.model_dump(include=names, exclude_none=True)
    return {name: value / (1 if name in PLATFORM[:3] else DEGREES) for name, value in given.items()}


def undeflect(simulation: WholeTurbine) -> None:
    """Start undisplaced and undeflected, in place of the trim."""
    case, system = simulation.case, simulation.system
    simulation.named.tree.coordinates.column("value")[:] = 0.0
    simulation.named.coordinates["nacelle_yaw"].value = case.nacelle.yaw_angle / DEGREES
    system.shaft.speed = (case.initial.rotor_speed or 0.0) / RPM
    for blade in system.blades:
        blade.pitch.value = max((case.initial.blade_pitch or 0.0) / DEGREES, system.lowest_pitch)


def place(simulation: WholeTurbine) -> None:
    """As in ElastoDyn, a deflection goes into the first mode that is free."""
    initial, named = simulation.case.initial, simulation.named
    for name, value in given_positions(simulation).items():
        named.coordinates[name].value = value
    tips = simulation.turbine.tower_beam.shapes[:, :, -1]
    for axis, deflection in enumerate((initial.tower_fore_aft, initial.tower_side_side)):
        modes = slice(2 * axis, 2 * axis + 2)
        _deflect(simulation, list(TOWER[modes]), tips[[axis], modes], [deflection])
    for number, blade in enumerate(simulation.system.blades, 1):
        blade.pitch.value += initial.pitch_offsets[number - 1] / DEGREES
        tips = turn(2, -blade.pitch.value)[:2, :2] @ simulation.turbine.blade_beam.shapes[:, :, -1]
        wanted = [initial.blade_out_of_plane, initial.blade_in_plane]
        _deflect(simulation, blade_modes(number), tips, wanted)


def _deflect(
    simulation: WholeTurbine, names: list[str], tips: np.ndarray, wanted: list[float | None]
) -> None:
    """`tips` is indexed [direction, mode]. The second mode stands in for a locked first one."""
    if all(each is None for each in wanted):
        return
    coordinates, free = simulation.named.coordinates, simulation.named.free
    now = tips @ [coordinates[name].value for name in names]
    used = [k for k, name in enumerate(names) if name in free and (k != 1 or names[0] not in free)]
    target = [before if each is None else each for each, before in zip(wanted, now, strict=True)]
    values = np.zeros(len(names))
    values[used] = np.linalg.lstsq(tips[:, used], target)[0]
    for name, value in zip(names, values, strict=True):
        coordinates[name].value = value
