"""Describes a wind turbine as a multibody tree."""

import functools
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ...solvers.arrays import Floats
from ..contract.geometry import TurbineGeometry
from .beam_modes import Bending, modal_beam
from .blade import BladeModel, blade_model
from .builder import GROUND, JointSpring, NamedTree, Part
from .links import BEAM_TIP, FREE, REVOLUTE
from .modal_integrals import ModalBeam
from .parameters import Nacelle, Platform, Rotor, Tower
from .shaft import Shaft

PLATFORM = ("surge", "sway", "heave", "roll", "pitch", "yaw")
PLATFORM_UNITS = dict(zip(PLATFORM, ("m", "m", "m", "deg", "deg", "deg"), strict=True))
TOWER = ("tower_fore_aft_1", "tower_fore_aft_2", "tower_side_side_1", "tower_side_side_2")


def blade_pitch(number: int) -> str:
    return f"blade{number}_pitch"


def turn(axis: int, angle: float) -> Floats:
    """Return a right-handed rotation about x (0), y (1) or z (2)."""
    rotation = np.eye(3)
    first, second = (axis + 1) % 3, (axis + 2) % 3
    rotation[first, first] = rotation[second, second] = np.cos(angle)
    rotation[second, first], rotation[first, second] = np.sin(angle), -np.sin(angle)
    return rotation


@dataclass(frozen=True)
class Turbine:
    platform: Platform
    tower: Tower
    nacelle: Nacelle
    rotor: Rotor
    shaft: Shaft

    @property
    def blade_numbers(self) -> range:
        return range(1, self.rotor.blades + 1)

    def tree(self, locks: Collection[str], gravity: float) -> NamedTree:
        nacelle = self.nacelle
        yaw_drive = JointSpring(
            "nacelle_yaw", nacelle.yaw_stiffness, nacelle.yaw_damping, np.radians(nacelle.yaw_angle)
        )
        parts = [*self._support(), *self._nacelle_and_shaft(), *self._blades()]
        tree = NamedTree(
            parts, [yaw_drive], self._locked_coordinates(locks), gravity, self.shaft.springs()
        )
        tree.coordinates["nacelle_yaw"].value = yaw_drive.rest
        return tree

    def ranges(self) -> dict[str, float]:
        """Return, for each elastic DOF, a size that only a diverging run reaches (m or rad)."""
        ranges = dict.fromkeys(TOWER, 0.5 * self.tower_beam.span[-1])
        for number in self.blade_numbers:
            for name in self.blade_modes(number):
                ranges[name] = 0.5 * np.pi if is_angle(name) else self.rotor.blade_length
        return ranges | {"drivetrain_twist": 4 * np.pi, "nacelle_yaw": 4 * np.pi}

    def geometry(self) -> TurbineGeometry:
        return TurbineGeometry(
            blade_count=self.rotor.blades,
            hub_radius=self.rotor.hub_radius,
            tip_radius=self.rotor.tip_radius,
            cone=np.radians(self.rotor.cone),
            hub_height=self.tower.top_height + float(self.apex[2]),
            tower_length=self.tower.top_height - self.tower.base_height,
            tower_fractions=self.tower.sections.array("fraction"),
            tower_diameters=self.tower.sections.array("diameter"),
            tower_drags=self.tower.sections.array("drag"),
        )

    @functools.cached_property
    def blade(self) -> BladeModel:
        return blade_model(self.rotor)

    def blade_modes(self, number: int) -> list[str]:
        """Return the names of one blade's DOFs."""
        return [f"blade{number}_{mode}" for mode in self.blade.modes]

    @functools.cached_property
    def tower_beam(self) -> ModalBeam:
        tower, sections = self.tower, self.tower.sections
        modes = [getattr(tower.modes, name.removeprefix("tower_"), None) for name in TOWER]
        bendings = [
            Bending(
                sections.array(column),
                np.full(len(sections.mass), axis * np.pi / 2),
                modes[2 * axis : 2 * axis + 2],
                tower.damping_ratio,
                self._tower_top_inertia(),
            )
            for axis, column in enumerate(("fore_aft_stiffness", "side_side_stiffness"))
        ]
        stations = sections.array("fraction") * (tower.top_height - tower.base_height)
        return modal_beam(stations, sections.array("mass"), bendings)

    @property
    def tilted(self) -> Floats:
        """Return the shaft's axes, in nacelle axes."""
        return turn(1, np.radians(self.rotor.tilt))

    @property
    def turning_inertia(self) -> float:
        """Return the inertia of the rigid rotor and the generator, at the rotor's speed."""
        rotor, shaft = self.rotor, turn(1, np.radians(self.rotor.cone))[:, 0]
        motion = np.append(np.cross(shaft, [0.0, 0.0, rotor.hub_radius]), shaft)
        blade = motion @ self.blade.root_inertia @ motion
        generator = self.shaft.generator_inertia * self.shaft.gear_ratio**2
        return float(rotor.hub_inertia + rotor.blades * blade + generator)

    @property
    def apex(self) -> Floats:
        """Return the rotor apex's position from the tower top, in nacelle axes."""
        upwind = -self.tilted[:, 0]
        return np.array([0.0, 0.0, self.rotor.shaft_height]) + self.rotor.overhang * upwind

    def _tower_top_inertia(self) -> Floats:
        """Return the mass matrix of the nacelle and rotor, for the top's deflection and slope.

        It only shapes the tower's trial modes. The rotor counts as a point mass: its blades
        are too flexible, and its shaft too free, to follow the top's tilt in the second mode.
        The nacelle may point anywhere, so both directions get the mean of its two tilts.
        """
        rotor_mass = self.rotor.hub_mass + self.rotor.blades * self.blade.mass
        inertia = np.diag([self.tower.top_mass, 0.5 * sum(self.nacelle.inertia[:2])])
        for mass, at in (
            (self.nacelle.mass, self.nacelle.centre_of_mass),
            (rotor_mass, self.apex),
        ):
            reach = at[2] ** 2 + 0.5 * (at[0] ** 2 + at[1] ** 2)
            inertia += mass * np.array([[1.0, at[2]], [at[2], reach]])
        return inertia

    def _support(self) -> list[Part]:
        return [
            Part(
                "platform",
                GROUND,
                joint=FREE,
                coordinates=PLATFORM,
                mass=self.platform.mass,
                centre_of_mass=self.platform.centre_of_mass,
                inertia=self.platform.inertia_tensor,
            ),
            Part(
                "tower",
                "platform",
                offset=(0.0, 0.0, self.tower.base_height),
                beam=self.tower_beam,
                modes=TOWER,
            ),
            Part("tower_top", "tower", joint=BEAM_TIP, coordinates=TOWER, mass=self.tower.top_mass),
        ]

    def _nacelle_and_shaft(self) -> list[Part]:
        mass, centre, inertia = self.shaft.rest_of(self.nacelle, self.apex, self.tilted)
        nacelle = Part(
            "nacelle",
            "tower_top",
            joint=REVOLUTE,
            coordinates=["nacelle_yaw"],
            mass=mass,
            centre_of_mass=tuple(centre),
            inertia=inertia,
        )
        hub = (self.rotor.hub_mass, self.rotor.hub_inertia, self.rotor.hub_centre)
        return [nacelle, *self.shaft.parts(self.apex, self.tilted, *hub)]

    def _blades(self) -> list[Part]:
        parts = []
        for number in self.blade_numbers:
            azimuth = 2 * np.pi * (number - 1) / self.rotor.blades
            coned = turn(0, azimuth) @ turn(1, -np.radians(self.rotor.cone))
            parts.append(
                Part(
                    f"blade{number}",
                    "hub",
                    offset=self.rotor.hub_radius * coned[:, 2],
                    rotation=coned,
                    joint=REVOLUTE,
                    coordinates=[blade_pitch(number)],
                    direction=(0.0, 0.0, -1.0),
                    beam=self.blade.beam,
                    modes=self.blade_modes(number),
                )
            )
        return parts

    def _locked_coordinates(self, locks: Collection[str]) -> set[str]:
        numbers = self.blade_numbers
        modes = self.blade.modes
        groups = {f"blade_{mode}": [f"blade{n}_{mode}" for n in numbers] for mode in modes}
        groups["blades"] = [name for number in numbers for name in self.blade_modes(number)]
        groups |= {"platform": list(PLATFORM), "tower": list(TOWER)}
        # Pitch is always driven, by the controller or not at all.
        driven = {blade_pitch(number) for number in numbers} | self.shaft.held_coordinates
        return driven | {name for lock in locks for name in groups.get(lock, [lock])}


def is_angle(freedom: str) -> bool:
    turning = ("roll", "pitch", "yaw", "nacelle_yaw", "generator", "drivetrain_twist")
    twists = "_tilt_" in freedom or "_torsion_" in freedom
    return freedom in turning or freedom.startswith("gear_") or twists
