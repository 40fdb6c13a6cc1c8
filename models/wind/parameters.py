"""The `wind` section of a case."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import (
    Angle,
    NoneIsAModel,
    NonNegative,
    NonNegativeTriple,
    NullRemoves,
    Positive,
    Section,
    Triple,
)


class Transient(Section):
    kind: Literal[
        "ramp",
        "operating_gust",
        "direction_change",
        "coherent_gust",
        "vertical_shear",
        "horizontal_shear",
    ] = Field(description="Your own, or IEC 61400-1's EOG, EDC, ECD or one of its two EWS.")
    time: NonNegative = Field(description="When it begins (s).")
    duration: NonNegative | None = Field(
        None, description="If unset: the standard's, or a step (s)."
    )
    sign: Literal[1, -1] = Field(1, description="Of the standard's turn or shear.")
    speed: float = Field(0.0, ge=-150, le=150, description="That a ramp adds at the hub (m/s).")
    heading: Angle = Field(0.0, description="That a ramp adds (deg).")

    @model_validator(mode="after")
    def _check_amounts(self) -> Self:
        if (self.kind == "ramp") != bool(self.speed or self.heading):
            raise ParameterError(
                "kind", "must be ramp if, and only if, speed or heading is given. Correct one."
            )
        return self


class Box(Section):
    """HAWC2's format. The box is centred on the reference height, and repeats."""

    u_file: str = Field(description="The fluctuations along the wind.")
    v_file: str = Field(description="Across it.")
    w_file: str = Field(description="Upward.")
    points: Annotated[list[Annotated[int, Field(ge=2)]], Field(min_length=3, max_length=3)] = Field(
        description="Along x, y and z."
    )
    spacing: Annotated[list[Positive], Field(min_length=3, max_length=3)] = Field(
        description="Along x, y and z (m)."
    )
    factors: Triple | None = Field(None, description="They multiply the three components.")
    deviations: NonNegativeTriple | None = Field(
        None, description="Or scale them to these at the centre (m/s)."
    )
    offset: float = Field(0.0, description="Of the first plane at the start, downwind (m).")
    file_scale: Positive = Field(
        1.0, description="Froude-scales the speeds by this (length ratio)."
    )

    @model_validator(mode="after")
    def _check_scaling(self) -> Self:
        if self.factors and self.deviations:
            raise ParameterError("factors", "and deviations are both given. Set one to null.")
        return self


class Wind(Section):
    model: Annotated[Literal["none", "steady", "kaimal", "mann", "file", "box"], NoneIsAModel] = (
        Field(description="The turbulence models are IEC 61400-1's. `box` is HAWC2's.")
    )
    speed: float | None = Field(
        None, ge=0, le=150, description="Mean at the reference height (m/s)."
    )
    shear: float = Field(0.0, ge=0, le=1, description="Exponent of the power-law profile.")
    roughness: Positive | None = Field(None, description="For a logarithmic one instead (m).")
    reference_height: Positive | None = Field(None, description="The hub height if unset (m).")
    heading: Angle = Field(0.0, description="Where the wind blows to, from x toward y (deg).")
    upflow: float = Field(0.0, ge=-45, le=45, description="The whole wind's slope (deg).")
    turbulence_class: Literal["A+", "A", "B", "C"] | None = Field(
        None, description="The IEC 61400-1 category."
    )
    turbulence_intensity: float | None = Field(
        None, ge=0, le=1, description="Deviation over mean at the hub. It overrides the class."
    )
    turbine_class: Literal["I", "II", "III"] | None = Field(
        None, description="For the operating gust and for extreme turbulence."
    )
    extreme_turbulence: bool = Field(False, description="The standard's ETM, in place of its NTM.")
    anisotropy: float = Field(3.9, ge=0, le=10, description="Mann's Γ.")
    length_scale: Positive | None = Field(None, description="Mann's; 0.8 Λ₁ if unset (m).")
    transients: Annotated[dict[str, Transient], NullRemoves] = Field(
        {}, description="By name. They add to any model but `none`."
    )
    grid_points: int = Field(17, ge=3, le=65, description="Across and up the turbulence grid; odd.")
    grid_width: Positive | None = Field(
        None, description="And its height; 1.35 rotor diameters if unset (m)."
    )
    grid_interval: Positive | None = Field(
        None, le=5, description="Between the grid's time samples; at most 0.2 if unset (s)."
    )
    file: str | None = Field(None, description="A TurbSim full field, or a uniform wind.")
    file_format: Literal["turbsim", "uniform"] | None = Field(
        None, description="If unset, a name that ends in `.wnd` or `.hh` is uniform."
    )
    shear_length: Positive | None = Field(
        None, description="Of a uniform file's linear shears; the rotor's diameter if unset (m)."
    )
    file_scale: Positive = Field(1.0, description="Froude-scales the file by this (length ratio).")
    box: Box | None = Field(None, description="For the box model.")
    masts: list[Triple] = Field(
        [], max_length=9, description="Of Wind1Vel, Wind2Vel and on; else at hub height (m)."
    )

    @property
    def is_uniform(self) -> bool:
        """Whether `file` holds a uniform wind, and not a full field."""
        by_name = str(self.file).lower().endswith((".wnd", ".hh"))
        return self.file_format == "uniform" if self.file_format else by_name

    def profile(self, heights: NDArray[np.float64], hub_height: float) -> NDArray[np.float64]:
        """The mean speeds at these heights, unless a file gives them."""
        speed = 0.0 if self.model == "none" else self.speed or 0.0
        reference = self.reference_height or hub_height
        if not self.roughness:
            return speed * (heights / reference) ** self.shear
        if self.roughness >= reference:
            raise ParameterError("roughness", "is not under the reference height. Lower it.")
        factor = speed / np.log(reference / self.roughness)
        return factor * np.log(np.maximum(heights / self.roughness, 1.0))

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        reason = f"by the {self.model} wind model"
        if self.model == "file":
            self.require("file", reason=reason)
        elif self.model != "none":
            self.require("speed", reason=reason)
        if self.model == "box":
            self.require("box", reason=reason)
            if not self.speed:
                raise ParameterError("speed", "is zero, so it carries no box. Raise it.")
        for name, transient in self.transients.items():
            if transient.kind == "operating_gust":
                self.require("turbine_class", reason=f"by transients.{name}")
            if (
                transient.kind not in ("ramp", "coherent_gust")
                and self.turbulence_intensity is None
            ):
                self.require("turbulence_class", reason=f"by transients.{name}")
        if self.model in ("kaimal", "mann"):
            if self.extreme_turbulence:
                self.require("turbine_class", "turbulence_class", reason="by extreme turbulence")
            if self.extreme_turbulence and self.turbulence_intensity is not None:
                raise ParameterError(
                    "turbulence_intensity", "conflicts with extreme_turbulence. Unset one."
                )
            if self.turbulence_intensity is None:
                self.require("turbulence_class", reason=f"{reason}, unless the intensity is given")
            if not self.speed:
                raise ParameterError(
                    "speed", "is zero, so it carries no turbulence. Raise it, or use model: none."
                )
            if self.grid_points % 2 == 0:
                raise ParameterError("grid_points", "must be odd, so that the hub is one. Add 1.")
        return self
