"""The `waves` and `current` sections of a case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.parameters import Angle, NoneIsAModel, NonNegative, Positive, Section


class Waves(Section):
    model: Annotated[Literal["none", "regular", "jonswap", "file"], NoneIsAModel] = Field(
        description="`file` reads a record of the elevation at the origin."
    )
    height: NonNegative | None = Field(
        None, description="Crest to trough if regular; the significant height if JONSWAP (m)."
    )
    period: float | None = Field(
        None, ge=0.05, le=1000, description="The peak period if JONSWAP (s)."
    )
    heading: Angle = Field(0.0, description="Where the waves travel to, from x toward y (deg).")
    peak_enhancement: float = Field(
        3.3, ge=1, le=20, description="JONSWAP's gamma; 1 gives the Pierson-Moskowitz spectrum."
    )
    spreading: float | None = Field(
        None,
        ge=1,
        le=1000,
        description="The s in a JONSWAP sea's cos²ˢ(θ/2) spread; long-crested if unset.",
    )
    directions: int = Field(7, ge=2, le=31, description="Of equal energy, in a spread sea.")
    shortest_period: Positive | None = Field(
        None, description="Shorter waves are left out of an irregular sea; chosen if unset (s)."
    )
    longest_period: Positive | None = Field(None, description="Longer ones are left out too (s).")
    phase: Angle = Field(0.0, description="Of a regular wave's cosine at the origin (deg).")
    stretching: Literal["wheeler", "vertical", "none"] = Field(
        "wheeler", description="With `none`, the loads end at still water level."
    )
    ramp: NonNegative | None = Field(
        None,
        description="The time in which the waves grow from calm (s). If unset: three periods, "
        "or none when `initial` places the platform.",
    )
    file: str | None = Field(None, description="Text with columns of time (s) and elevation (m).")
    column: str | int | None = Field(
        None,
        description="The heading of the file's wave probe to use, or its column's number from 1. "
        "If unset, the first probe is used.",
    )
    file_scale: Positive = Field(1.0, description="Froude-scales the file by this (length ratio).")

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        reason = f"by the {self.model} wave model"
        if self.model == "file":
            self.require("file", reason=reason)
        elif self.model != "none":
            self.require("height", "period", reason=reason)
        return self


class Stream(Section):
    speed: float = Field(0.0, ge=0, le=20, description="At the surface (m/s).")
    heading: Angle = Field(0.0, description="Where the water flows to, from x toward y (deg).")


class NearSurface(Stream):
    depth: Positive = Field(20.0, description="At which it has fallen to zero (m).")


class Current(Stream):
    shear: float = Field(
        0.0, ge=0, le=1, description="Exponent of the power law in the height above the seabed."
    )
    uniform: Stream | None = Field(None, description="A further current, the same at all depths.")
    near_surface: NearSurface | None = Field(None, description="And one that falls linearly.")
