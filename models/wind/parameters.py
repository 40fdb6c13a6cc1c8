"""The `wind` section of a case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import Angle, NoneIsAModel, Positive, Section


class Wind(Section):
    model: Annotated[Literal["none", "steady", "kaimal", "file"], NoneIsAModel] = Field(
        description="`kaimal` is IEC 61400-1 normal turbulence. `file` reads a TurbSim `.bts`."
    )
    speed: float | None = Field(
        None, ge=0, le=150, description="Mean at the reference height (m/s)."
    )
    shear: float = Field(0.0, ge=0, le=1, description="Exponent of the power-law profile.")
    reference_height: Positive | None = Field(None, description="The hub height if unset (m).")
    heading: Angle = Field(0.0, description="Where the wind blows to, from x toward y (deg).")
    turbulence_class: Literal["A+", "A", "B", "C"] | None = Field(
        None, description="The IEC 61400-1 category."
    )
    turbulence_intensity: float | None = Field(
        None, ge=0, le=1, description="Deviation over mean at the hub. It overrides the class."
    )
    grid_points: int = Field(17, ge=3, le=65, description="Across and up the turbulence grid; odd.")
    grid_width: Positive | None = Field(
        None, description="And its height; 1.35 rotor diameters if unset (m)."
    )
    grid_interval: Positive | None = Field(
        None, le=5, description="Between the grid's time samples; at most 0.2 if unset (s)."
    )
    file: str | None = Field(None, description="A TurbSim full-field file.")
    file_scale: Positive = Field(1.0, description="Froude-scales the file by this (length ratio).")

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        reason = f"by the {self.model} wind model"
        if self.model == "file":
            self.require("file", reason=reason)
        elif self.model != "none":
            self.require("speed", reason=reason)
        if self.model == "kaimal":
            if self.turbulence_intensity is None:
                self.require("turbulence_class", reason=f"{reason}, unless the intensity is given")
            if not self.speed:
                raise ParameterError(
                    "speed", "is zero, so it carries no turbulence. Raise it, or use model: none."
                )
            if self.grid_points % 2 == 0:
                raise ParameterError("grid_points", "must be odd, so that the hub is one. Add 1.")
        return self
