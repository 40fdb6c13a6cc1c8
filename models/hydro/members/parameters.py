"""The members of a hull, in the `hydro` section of a case."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...contract.errors import ParameterError
from ...contract.parameters import Angle, Columns, NonNegative, Positive, Section, Triple

Pair = Annotated[list[NonNegative], Field(min_length=2, max_length=2)]
_MOST_STRIPS = 2000


class Plate(Section):
    """How the drag on a flat face, such as a heave plate's, follows the flow across it."""

    one_sided: bool = Field(
        False,
        description="Whether the drag acts only while the flow leaves the face, and is then twice "
        "as large. This is HydroDyn's AxFDMod 1.",
    )
    filter_frequency: Positive | None = Field(
        None,
        description="Corner frequency of a high-pass filter on the flow, so that slow motions "
        "meet less drag than waves do (Hz). This is HydroDyn's AxVnCOff.",
    )
    unfiltered_share: float = Field(
        0.0,
        ge=0,
        le=1,
        description="Share of the drag that follows the flow without the filter. This is "
        "HydroDyn's AxFDLoFSc.",
    )


class Flooding(Section):
    """Ballast inside a member. It moves with the member, and has no free surface."""

    wall_thickness: NonNegative = Field(description="Thickness of the member's wall (m).")
    level: float | None = Field(
        None,
        description="Height of the ballast's surface, in platform axes (m). If unset, the member "
        "is full.",
    )
    density: Positive | None = Field(
        None, description="Density of the ballast (kg/m³). If unset, it is the sea's."
    )
    in_platform_mass: bool = Field(
        False,
        description="Whether `platform` already includes this ballast's mass and inertia. It then "
        "counts only in the HydroF and HydroM channels.",
    )


class MarineGrowth(Columns):
    height: list[float] = Field(
        description="Height in platform axes (m). There is no growth outside these heights."
    )
    thickness: list[NonNegative] = Field(description="Thickness of the growth (m).")
    density: list[NonNegative] = Field(description="Density of the growth (kg/m³).")


class Member(Section):
    """A cylinder, cone or box, closed at both ends. Join members to make steps."""

    start: Triple = Field(description="Position of the member's start, in platform axes (m).")
    end: Triple = Field(description="Position of the member's end, in platform axes (m).")
    diameter: Positive | None = Field(
        None, description="Diameter at the start of a circular member (m)."
    )
    end_diameter: NonNegative | None = Field(
        None, description="Diameter at the member's end (m). If unset, it is `diameter`."
    )
    sides: Pair | None = Field(
        None,
        description="Width and height of a rectangular member at its start, in place of "
        "`diameter` (m). Without `spin` the width is level, and along x in an upright member.",
    )
    end_sides: Pair | None = Field(
        None, description="Width and height at the member's end (m). If unset, they are `sides`."
    )
    spin: Angle = Field(
        0.0, description="Right-handed turn of a rectangular member about its axis (deg)."
    )
    drag: NonNegative = Field(description="Transverse drag coefficient of the member.")
    added_mass: NonNegative = Field(description="Transverse added mass coefficient of the member.")
    side_drag: Pair | None = Field(
        None,
        description="Drag coefficients of a rectangular member, in place of `drag`: for a flow "
        "that meets its width, and for one that meets its height.",
    )
    side_added_mass: Pair | None = Field(
        None,
        description="Added mass coefficients for those two flows, in place of `added_mass`. Each "
        "refers to the circle whose diameter is the side that the flow meets.",
    )
    width_plates: Plate | None = Field(
        None,
        description="Drag of the two faces that span a rectangular member's width, each in its own "
        "flow. If unset, their drag follows the flow at the member's axis.",
    )
    height_plates: Plate | None = Field(
        None, description="Drag of the two faces that span the height, likewise."
    )
    axial_drag: NonNegative = Field(
        0.0, description="Axial drag coefficient of the exposed ends and taper."
    )
    axial_added_mass: NonNegative = Field(
        1.0,
        description="Axial added mass coefficient of the exposed ends and taper. 1 is a "
        "hemisphere of water.",
    )
    end_drag: Pair | None = Field(
        None,
        description="Axial drag coefficients of the start and the end, in place of `axial_drag`.",
    )
    end_added_mass: Pair | None = Field(
        None,
        description="Axial added mass coefficients of the start and the end, in place of "
        "`axial_added_mass`.",
    )
    start_plate: Plate | None = Field(None, description="Drag options of the face at the start.")
    end_plate: Plate | None = Field(None, description="Drag options of the face at the end.")
    flooded: Flooding | None = Field(None, description="Ballast inside the member.")
    diffraction: bool = Field(
        False,
        description="Whether MacCamy and Fuchs's diffraction correction acts on the inertia load, "
        "for a wide upright member.",
    )
    meshed: bool = Field(
        True,
        description="Whether the potential-flow coefficients cover the member, so that it adds "
        "only drag.",
    )
    strip_length: Positive | None = Field(
        None,
        description="Greatest length of a strip (m). If unset, it is half the diameter or a 50th "
        "of the length, whichever is more.",
    )

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        if self.sides is None:
            self.require("diameter", reason="unless `sides` makes the member rectangular")
        elif self.diameter is not None:
            raise ParameterError("sides", "and diameter are both given. Set one of them to null.")
        elif min(self.sides) <= 0:
            raise ParameterError("sides", "has a side of zero. Give a width and a height.")
        if self.flooded and self.flooded.wall_thickness >= max(map(min, self.half_sides)):
            raise ParameterError(
                "flooded.wall_thickness", "leaves no room inside the member. Give it in metres."
            )
        return self

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if not 0 < self.length < math.inf:
            raise ParameterError("end", "must be at a distance from start. Move one of them.")
        if self.diffraction and self.sides:
            raise ParameterError("diffraction", "holds only for circular members. Switch it off.")
        if self.diffraction and abs(self.end[2] - self.start[2]) < 0.98 * self.length:
            raise ParameterError("diffraction", "holds only for upright members. Switch it off.")
        if self.strip_length and self.length / self.strip_length > _MOST_STRIPS:
            raise ParameterError("strip_length", f"gives over {_MOST_STRIPS} strips. Increase it.")
        return self

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def half_sides(self) -> list[list[float]]:
        """Return half the width and height, or the radius twice, at the start and the end (m)."""
        first = self.sides or [self.diameter or 0.0] * 2
        last = self.end_sides if self.sides else None
        if not self.sides and self.end_diameter is not None:
            last = [self.end_diameter] * 2
        return [[0.5 * side for side in sides] for sides in (first, last or first)]

    @property
    def strips(self) -> int:
        longest = self.strip_length or max(min(self.half_sides[0]), self.length / 50)
        return max(1, math.ceil(self.length / longest - 1e-9))
