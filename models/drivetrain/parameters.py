"""The `drivetrain` section of a case. Places are along the shaft, downwind from the apex."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import Fraction, NonNegative, NullRemoves, Positive, Section

Five = Annotated[list[float], Field(min_length=5, max_length=5)]
FiveByFive = Annotated[list[Five], Field(min_length=5, max_length=5)]
Teeth = Annotated[int, Field(ge=6, le=2000)]


class Rating(Section):
    """A bearing's ISO 281 rating, whose equivalent dynamic load is X Fr + Y Fa."""

    dynamic_load: Positive = Field(description="ISO 281 basic dynamic load rating C (N).")
    radial_factor: NonNegative = Field(description="ISO 281 radial load factor X.")
    axial_factor: NonNegative = Field(description="ISO 281 axial load factor Y.")
    ratio_limit: NonNegative = Field(
        0.0,
        description="ISO 281 limit e of the axial over the radial load, Fa/Fr. Up to it, X is 1 "
        "and Y is `light_axial_factor`.",
    )
    light_axial_factor: NonNegative = Field(
        0.0, description="ISO 281 axial load factor Y while Fa/Fr is at most `ratio_limit`."
    )
    rolling_element: Literal["roller", "ball"] = Field(
        "roller",
        description="Kind of rolling element. The life exponent is 10/3 for rollers and 3 for "
        "balls.",
    )


class Bearing(Section):
    place: float = Field(description="Position of the bearing, downwind from the rotor's apex (m).")
    stiffness: FiveByFive = Field(
        description="Stiffness matrix for x, y, z and the tilts about y and z (N, m and rad)."
    )
    damping: FiveByFive | None = Field(
        None,
        description="Damping matrix for x, y, z and the tilts about y and z (N, m, rad and s). If "
        "unset, it follows from `damping_ratio`.",
    )
    damping_ratio: NonNegative = Field(
        0.1, description="Damping ratio of the shaft's mass on this bearing alone."
    )
    rating: Rating | None = Field(
        None, description="ISO 281 load rating, from which the bearing's life is found."
    )


class Bending(Section):
    outer_diameter: Positive = Field(description="Outer diameter of the shaft's uniform tube (m).")
    inner_diameter: NonNegative = Field(
        0.0, description="Inner diameter of the shaft's uniform tube (m)."
    )
    youngs_modulus: Positive = Field(
        2.1e11, description="Young's modulus of the shaft's material (Pa)."
    )
    density: Positive = Field(7850.0, description="Density of the shaft's material (kg/m³).")

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.inner_diameter >= self.outer_diameter:
            raise ParameterError("inner_diameter", "is not under outer_diameter. Lower it.")
        return self


class MainShaft(Section):
    mass: Positive = Field(
        description="Mass of the shaft with the generator's rotor (kg). It is part of "
        "`nacelle.mass`."
    )
    centre: float = Field(
        description="Position of the shaft's centre of mass, downwind from the rotor's apex (m)."
    )
    transverse_inertia: Positive = Field(
        description="Transverse moment of inertia about the shaft's centre of mass (kg m²)."
    )
    flexible: bool = Field(False, description="Whether the shaft bends, shears and stretches.")
    tube: Bending | None = Field(None, description="Section and material of a flexible shaft.")


class Stage(Section):
    """A planetary stage is driven at its carrier and has a fixed ring."""

    kind: Literal["planetary", "parallel"] = Field(description="Kind of the gear stage.")
    module: Positive = Field(
        description="Module of the gears: pitch diameter over number of teeth (m)."
    )
    pressure_angle: float = Field(
        20.0, ge=10, le=35, description="Pressure angle in the transverse plane (deg)."
    )
    input_teeth: Teeth = Field(
        description="Number of teeth of the wheel, or of a planetary stage's ring."
    )
    output_teeth: Teeth = Field(
        description="Number of teeth of the pinion, or of a planetary stage's sun."
    )
    input_inertia: Positive = Field(
        description="Moment of inertia of the wheel, or of the carrier without its planets (kg m²)."
    )
    output_inertia: Positive = Field(
        description="Moment of inertia of the pinion, or of the sun (kg m²)."
    )
    planets: int | None = Field(
        None, ge=1, le=12, description="Number of planets in a planetary stage."
    )
    planet_teeth: Teeth | None = Field(None, description="Number of teeth of each planet.")
    planet_inertia: Positive | None = Field(
        None, description="Moment of inertia of each planet about its pin (kg m²)."
    )
    planet_mass: NonNegative | None = Field(None, description="Mass of each planet (kg).")
    pin_radius: Positive | None = Field(
        None,
        description="Radius of the circle of planet pins (m). If unset, it follows from the teeth.",
    )
    mesh_stiffness: Positive = Field(
        description="Stiffness of each gear mesh along its line of action (N/m)."
    )
    ring_mesh_stiffness: Positive | None = Field(
        None,
        description="Stiffness of each mesh of a planet with the ring (N/m). If unset, it is "
        "`mesh_stiffness`.",
    )
    mesh_variation: float = Field(
        0.0,
        ge=0,
        lt=1,
        description="Amplitude of the variation in mesh stiffness, as a fraction of the mean "
        "stiffness.",
    )
    backlash: NonNegative = Field(
        0.0, description="Total backlash of each mesh along its line of action (m)."
    )
    shaft_stiffness: Positive = Field(
        description="Torsional stiffness of the shaft after the stage (N m/rad)."
    )

    @property
    def ratio(self) -> float:
        return self.input_teeth / self.output_teeth + (self.kind == "planetary")

    @model_validator(mode="after")
    def _check_teeth(self) -> Self:
        if self.kind == "parallel":
            return self
        self.require(
            "planets",
            "planet_teeth",
            "planet_inertia",
            "planet_mass",
            reason="by a planetary stage",
        )
        count, planet, sun, ring = (
            self.planets or 1,
            self.planet_teeth or 0,
            self.output_teeth,
            self.input_teeth,
        )
        if abs(ring - sun - 2 * planet) > 2:  # profile shift can make up for a tooth on each planet
            raise ParameterError(
                "input_teeth",
                f"is {ring}, so the teeth do not fit: a sun of {sun} and planets of {planet} "
                f"need a ring of about {sun + 2 * planet}. Correct one.",
            )
        if (sun + ring) % count:
            raise ParameterError(
                "planets",
                f"is {count}, so the teeth do not fit: evenly spaced planets need it to divide "
                f"the sun's and the ring's {sun + ring} teeth. Correct one.",
            )
        if count > 1 and (sun + planet) * math.sin(math.pi / count) <= planet + 2:
            raise ParameterError(
                "planets",
                f"is {count}, so the teeth do not fit: the planets would touch. Use fewer.",
            )
        return self


class Gearbox(Section):
    masses: int | None = Field(
        None,
        description="Number of lumped masses, with rotor and generator: 2, 5, 9 or 11 for the "
        "usual three stages. If unset, every gear has its own.",
    )
    input_stiffness: Positive = Field(
        description="Torsional stiffness of the low-speed shaft (N m/rad)."
    )
    damping_ratio: float = Field(
        0.02,
        ge=0,
        le=1,
        description="Damping ratio of each mesh and each inner shaft, taken alone.",
    )
    stages: Annotated[dict[str, Stage], NullRemoves] = Field(
        min_length=1,
        max_length=8,
        description="Gear stages by name, in order from the rotor to the generator.",
    )

    @property
    def mass_counts(self) -> list[int]:
        """The valid `masses`: two, or those plus one for each stage, kind of gear, or gear."""
        stages = self.stages.values()
        kinds = sum(3 if stage.kind == "planetary" else 2 for stage in stages)
        gears = sum(
            2 + ((stage.planets or 0) if stage.kind == "planetary" else 0) for stage in stages
        )
        return [2, 2 + len(stages), 2 + kinds, 2 + gears]

    @model_validator(mode="after")
    def _check_masses(self) -> Self:
        if self.masses not in (None, *self.mass_counts):
            counts = ", ".join(map(str, dict.fromkeys(self.mass_counts)))
            raise ParameterError(
                "masses", f"is {self.masses}. For these stages, give one of {counts}."
            )
        return self


class Brake(Section):
    torque: Positive = Field(description="Full braking torque on the generator's shaft (N m).")
    ramp: NonNegative = Field(description="Time that the brake takes to close (s).")


class Drivetrain(Section):
    model: Literal["torsional", "bearings", "gearbox", "plug_in"] = Field(
        description="Drivetrain model: one torsional spring, the same with the shaft on bearings, "
        "a chain of gears, or a plug-in of your own."
    )
    gear_ratio: Positive = Field(
        description="Generator speed over rotor speed. It is 1 for a direct drive."
    )
    stiffness: Positive = Field(
        description="Torsional stiffness, referred to the low-speed shaft (N m/rad). The "
        "`gearbox` model has its own."
    )
    damping: NonNegative = Field(
        description="Torsional damping, referred to the low-speed shaft (N m s/rad)."
    )
    efficiency: Fraction = Field(1.0, description="Mechanical efficiency of the gearbox.")
    brake: Brake | None = Field(None, description="Shaft brake, for events and for parking.")
    shaft: MainShaft | None = Field(
        None, description="Main shaft, which the bearings carry besides the rotor."
    )
    bearings: Annotated[dict[str, Bearing], NullRemoves] = Field(
        {}, description="Main bearings by name. Channels number them in this order."
    )
    gearbox: Gearbox | None = Field(None, description="Gears and shafts of the `gearbox` model.")

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        if self.model == "bearings":
            self.require("shaft", reason="by the bearings model")
            if self.shaft and self.shaft.flexible and not self.shaft.tube:
                raise ParameterError("shaft.tube", "is needed by a flexible shaft. Describe it.")
        if self.model == "gearbox":
            self.require("gearbox", reason="by the gearbox model")
            ratio = (
                math.prod(each.ratio for each in self.gearbox.stages.values())
                if self.gearbox
                else 1
            )
            if abs(ratio / self.gear_ratio - 1) > 1e-3:
                raise ParameterError(
                    "gear_ratio",
                    f"is {self.gear_ratio:g}, but the teeth give {ratio:.6g}. Make them agree.",
                )
        return self
