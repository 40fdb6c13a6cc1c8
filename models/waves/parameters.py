"""The `waves` and `current` sections of a case."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import Angle, Band, NoneIsAModel, NonNegative, Positive, Section


class Swell(Section):
    height: NonNegative = Field(description="Significant wave height Hs of the swell (m).")
    period: float = Field(ge=0.05, le=1000, description="Peak period Tp of the swell (s).")
    heading: Angle = Field(
        description="Direction that the swell travels to, from x toward y (deg)."
    )
    peak_enhancement: float = Field(
        3.3, ge=1, le=20, description="JONSWAP peak enhancement factor gamma of the swell."
    )


class Waves(Section):
    model: Annotated[Literal["none", "regular", "jonswap", "white_noise", "file"], NoneIsAModel] = (
        Field(
            description="Wave model of the sea. `white_noise` has a level spectrum between the two "
            "cut-off periods. `file` reads a record of the elevation at the origin."
        )
    )
    height: NonNegative | None = Field(
        None,
        description="Crest-to-trough height of a regular wave, or significant wave height Hs of a "
        "JONSWAP or white-noise sea (m).",
    )
    period: float | None = Field(
        None,
        ge=0.05,
        le=1000,
        description="Period of a regular wave, or peak period Tp of a JONSWAP sea (s).",
    )
    heading: Angle = Field(
        0.0, description="Direction that the waves travel to, from x toward y (deg)."
    )
    peak_enhancement: float = Field(
        3.3,
        ge=1,
        le=20,
        description="JONSWAP peak enhancement factor gamma. 1 gives the Pierson-Moskowitz "
        "spectrum.",
    )
    spreading: float | None = Field(
        None,
        ge=1,
        le=1000,
        description="Exponent s of the cos²ˢ(θ/2) directional spreading of a JONSWAP or "
        "white-noise sea. If unset, the sea is long-crested.",
    )
    directions: int = Field(
        7, ge=2, le=31, description="Number of wave directions of equal energy in a spread sea."
    )
    shortest_period: Positive | None = Field(
        None,
        description="Cut-off period below which waves are left out of an irregular sea (s). If "
        "unset, it is chosen.",
    )
    longest_period: Positive | None = Field(
        None, description="Cut-off period above which waves are left out of an irregular sea (s)."
    )
    phase: Angle = Field(0.0, description="Phase of a regular wave's cosine at the origin (deg).")
    stretching: Literal["wheeler", "vertical", "none"] = Field(
        "wheeler",
        description="Method that extends the wave kinematics to the instantaneous surface. With "
        "`none`, the loads end at still water level.",
    )
    ramp: NonNegative | None = Field(
        None,
        description="Time in which the waves grow from calm (s). If unset, it is three periods, "
        "or zero when `initial` places the platform.",
    )
    file: str | None = Field(
        None, description="Path of a text file with columns of time (s) and elevation (m)."
    )
    column: str | int | None = Field(
        None,
        description="The heading of the file's wave probe to use, or its column's number from 1. "
        "If unset, the first probe is used.",
    )
    file_scale: Positive = Field(
        1.0, description="Froude scale that is applied to the file's record (length ratio)."
    )
    swell: Swell | None = Field(
        None, description="A long-crested JONSWAP swell, which is added to the other waves."
    )
    difference_waves: bool = Field(
        False,
        description="Whether the members feel second-order waves at the difference frequencies. "
        "This is SeaState's WvDiffQTF.",
    )
    sum_waves: bool = Field(
        False,
        description="Whether the members feel second-order waves at the sum frequencies. This is "
        "SeaState's WvSumQTF.",
    )
    difference_band: Band | None = Field(
        None,
        description="Lowest and highest frequency of the `difference_waves` (Hz). If unset, all "
        "are kept.",
    )
    sum_band: Band | None = Field(
        None,
        description="Lowest and highest frequency of the `sum_waves` (Hz). If unset, all are kept.",
    )

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        reason = f"by the {self.model} wave model"
        if self.model == "file":
            self.require("file", reason=reason)
        elif self.model == "white_noise":
            self.require("height", "shortest_period", reason=reason)
            if (self.longest_period or math.inf) <= (self.shortest_period or 0.0):
                raise ParameterError("longest_period", "must exceed shortest_period. Raise it.")
        elif self.model != "none":
            self.require("height", "period", reason=reason)
        return self


class Stream(Section):
    speed: float = Field(0.0, ge=0, le=20, description="Speed of the current at the surface (m/s).")
    heading: Angle = Field(
        0.0, description="Direction that the water flows to, from x toward y (deg)."
    )


class NearSurface(Stream):
    depth: Positive = Field(
        20.0, description="Depth at which the near-surface current has fallen to zero (m)."
    )


class Current(Stream):
    shear: float = Field(
        0.0, ge=0, le=1, description="Exponent of the power law in the height above the seabed."
    )
    uniform: Stream | None = Field(None, description="A further current, the same at all depths.")
    near_surface: NearSurface | None = Field(
        None, description="A further current that falls linearly with the depth."
    )
