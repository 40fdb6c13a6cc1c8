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
    """ISO 281: the equivalent load is X Fr + Y Fa."""

    dynamic_load: Positive = Field(description="The basic dynamic load rating C (N).")
    radial_factor: NonNegative = Field(description="X.")
    axial_factor: NonNegative = Field(description="Y.")
    ratio_limit: NonNegative = Field(0.0, description="e. Up to this Fa/Fr, X is 1 and Y the next.")
    light_axial_factor: NonNegative = Field(0.0, description="Y up to that limit.")
    rolling_element: Literal["roller", "ball"] = Field(
        "roller", description="Life exponent 10/3 or 3."
    )


class Bearing(Section):
    place: float = Field(description="Downwind from the apex (m).")
    stiffness: FiveByFive = Field(
        description="On x, y, z and the tilts about y and z (N, m and rad)."
    )
    damping: FiveByFive | None = Field(
        None, description="From damping_ratio if unset (N, m, rad and s)."
    )
    damping_ratio: NonNegative = Field(
        0.1, description="Of the shaft's mass on this bearing alone."
    )
    rating: Rating | None = Field(None, description="For its life.")


class Bending(Section):
    outer_diameter: Positive = Field(description="Of the uniform tube (m).")
    inner_diameter: NonNegative = Field(0.0, description="Of the uniform tube (m).")
    youngs_modulus: Positive = Field(2.1e11, description="Of its material (Pa).")
    density: Positive = Field(7850.0, description="Of its material (kg/m³).")

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.inner_diameter >= self.outer_diameter:
            raise ParameterError("inner_diameter", "is not under outer_diameter. Lower it.")
        return self


class MainShaft(Section):
    mass: Positive = Field(description="With the generator's rotor; part of nacelle.mass (kg).")
    centre: float = Field(description="Of that mass, downwind from the apex (m).")
    transverse_inertia: Positive = Field(description="About that centre (kg m²).")
    flexible: bool = Field(False, description="Whether it bends, shears and stretches.")
    tube: Bending | None = Field(None, description="Of a flexible shaft.")


class Stage(Section):
    """A planetary stage is driven at its carrier and has a fixed ring."""

    kind: Literal["planetary", "parallel"] = Field(description="Of the stage.")
    module: Positive = Field(description="Pitch diameter over teeth (m).")
    pressure_angle: float = Field(20.0, ge=10, le=35, description="In the transverse plane (deg).")
    input_teeth: Teeth = Field(description="Of the wheel, or of the ring.")
    output_teeth: Teeth = Field(description="Of the pinion, or of the sun.")
    input_inertia: Positive = Field(description="Of the wheel, or of the bare carrier (kg m²).")
    output_inertia: Positive = Field(description="Of the pinion, or of the sun (kg m²).")
    planets: int | None = Field(None, ge=1, le=12, description="Their number.")
    planet_teeth: Teeth | None = Field(None, description="Of each.")
    planet_inertia: Positive | None = Field(None, description="Of each, about its pin (kg m²).")
    planet_mass: NonNegative | None = Field(None, description="Of each (kg).")
    pin_radius: Positive | None = Field(None, description="From the teeth if unset (m).")
    mesh_stiffness: Positive = Field(description="Of each mesh, along its line of action (N/m).")
    ring_mesh_stiffness: Positive | None = Field(None, description="The same if unset (N/m).")
    mesh_variation: float = Field(
        0.0, ge=0, lt=1, description="Amplitude, as a share of the stiffness."
    )
    backlash: NonNegative = Field(
        0.0, description="The whole play of each mesh, along that line (m)."
    )
    shaft_stiffness: Positive = Field(description="Of the shaft after the stage (N m/rad).")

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
        description="With rotor and generator: 2, 5, 9 or 11 for the usual three stages; "
        "all if unset.",
    )
    input_stiffness: Positive = Field(description="Of the low-speed shaft (N m/rad).")
    damping_ratio: float = Field(
        0.02, ge=0, le=1, description="Of each mesh and inner shaft alone."
    )
    stages: Annotated[dict[str, Stage], NullRemoves] = Field(
        min_length=1, max_length=8, description="By name, from the rotor to the generator."
    )

    @property
    def mass_counts(self) -> list[int]:
        """For no stages' own masses, one for each stage, one for each kind of gear, and all."""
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
    torque: Positive = Field(description="On the generator's shaft (N m).")
    ramp: NonNegative = Field(description="The time that it takes to close (s).")


class Drivetrain(Section):
    model: Literal["torsional", "bearings", "gearbox"] = Field(
        description="One spring; the same with the shaft on bearings; or a chain of gears."
    )
    gear_ratio: Positive = Field(
        description="Generator speed over rotor speed; 1 for direct drive."
    )
    stiffness: Positive = Field(
        description="In torsion, at the rotor's speed; `gearbox` has its own (N m/rad)."
    )
    damping: NonNegative = Field(description="In torsion, at the rotor's speed (N m s/rad).")
    efficiency: Fraction = Field(1.0, description="Of the gearbox.")
    brake: Brake | None = Field(None, description="For events and for parking.")
    shaft: MainShaft | None = Field(None, description="What the bearings carry, besides the rotor.")
    bearings: Annotated[dict[str, Bearing], NullRemoves] = Field(
        {}, description="By name. Channels number them in this order."
    )
    gearbox: Gearbox | None = Field(None, description="For the gearbox model.")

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
