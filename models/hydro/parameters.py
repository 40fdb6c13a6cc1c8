"""The `hydro` section of a case."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import NoneIsAModel, NonNegative, NullRemoves, Positive, Section, Triple

Six = Annotated[list[float], Field(min_length=6, max_length=6)]
SixBySix = Annotated[list[Six], Field(min_length=6, max_length=6)]
Ends = Annotated[list[NonNegative], Field(min_length=2, max_length=2)]
_MOST_STRIPS = 2000


class Member(Section):
    """A circular cylinder or cone, closed at both ends. Join members to make steps."""

    start: Triple = Field(description="In platform axes (m).")
    end: Triple = Field(description="In platform axes (m).")
    diameter: Positive = Field(description="At the start (m).")
    end_diameter: NonNegative | None = Field(None, description="The same if unset (m).")
    drag: NonNegative = Field(description="Coefficient across the member.")
    added_mass: NonNegative = Field(description="Coefficient across the member.")
    axial_drag: NonNegative = Field(0.0, description="Coefficient on the exposed ends and taper.")
    axial_added_mass: NonNegative = Field(
        1.0, description="Coefficient on the exposed ends and taper; 1 is a hemisphere of water."
    )
    end_drag: Ends | None = Field(None, description="In place of axial_drag, at start and end.")
    end_added_mass: Ends | None = Field(None, description="Likewise for axial_added_mass.")
    diffraction: bool = Field(
        False,
        description="MacCamy and Fuchs's correction of the inertia, for a wide upright member.",
    )
    meshed: bool = Field(
        True, description="With potential flow: the coefficients cover it, so it adds only drag."
    )
    strip_length: Positive | None = Field(
        None, description="At most; half the diameter or a 50th of the length if unset (m)."
    )

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if not 0 < self.length < math.inf:
            raise ParameterError("end", "must be at a distance from start. Move one of them.")
        if self.diffraction and abs(self.end[2] - self.start[2]) < 0.98 * self.length:
            raise ParameterError("diffraction", "holds only for upright members. Switch it off.")
        if self.strip_length and self.length / self.strip_length > _MOST_STRIPS:
            raise ParameterError("strip_length", f"gives over {_MOST_STRIPS} strips. Increase it.")
        return self

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def radii(self) -> tuple[float, float]:
        at_end = self.diameter if self.end_diameter is None else self.end_diameter
        return 0.5 * self.diameter, 0.5 * at_end

    @property
    def strips(self) -> int:
        longest = self.strip_length or max(self.radii[0], self.length / 50)
        return max(1, math.ceil(self.length / longest - 1e-9))


class PotentialFlow(Section):
    file: str = Field(description="WAMIT-format `.1`, `.3` and `.hst` files, without the ending.")
    length_scale: Positive = Field(1.0, description="WAMIT's ULEN (m).")
    file_scale: Positive = Field(
        1.0, description="Froude-scales the periods by this (length ratio)."
    )
    displaced_volume: NonNegative = Field(description="At the position of the files (m³).")
    centre_of_buoyancy: Annotated[list[float], Field(min_length=2, max_length=2)] = Field(
        [0.0, 0.0], description="Its x and y (m)."
    )
    centre_of_gravity_height: float = Field(
        description="Used for the `.hst`; 0 if that holds no weight, as for OpenFAST (m)."
    )
    waves_at: Literal["start", "design", "displaced"] = Field(
        "start",
        description="The waves excite the hull as if it were where the run starts, at the origin, "
        "or wherever it has moved to.",
    )
    position_filter: Positive | None = Field(
        None, description="The corner of a low-pass filter on that displaced position (Hz)."
    )


class Hydro(Section):
    model: Annotated[Literal["none", "morison", "potential_flow"], NoneIsAModel] = Field(
        description="Strip theory on the members; or radiation and diffraction, with any members."
    )
    members: Annotated[dict[str, Member], NullRemoves] = Field({}, description="The hull, by name.")
    potential_flow: PotentialFlow | None = Field(None, description="About the platform's origin.")
    tilting_loads: bool = Field(
        True, description="Whether Morison loads tilt with the platform. In HydroDyn they do not."
    )
    added_mass_to: Literal["surface", "design_waterline"] = Field(
        "surface",
        description="Where the strips' added mass ends. The latter is HydroDyn's AMMod 0.",
    )
    waves_at: Literal["displaced", "design"] = Field(
        "displaced", description="Where the strips feel the sea. The latter is WaveDisp 0."
    )
    extra_load: Six | None = Field(None, description="A steady one, on the six (N and N m).")
    extra_stiffness: SixBySix | None = Field(
        None, description="On surge, sway, heave, roll, pitch and yaw (N, m and rad)."
    )
    extra_damping: SixBySix | None = Field(
        None,
        description="On the origin's velocities, in level axes (N, m, rad and s).",
    )
    extra_drag: SixBySix | None = Field(
        None, description="Likewise, on each speed times its size (N, m, rad and s²)."
    )

    @model_validator(mode="after")
    def _check_hull(self) -> Self:
        if self.model == "morison" and not self.members:
            raise ParameterError("members", "is empty. Describe the hull, or use model: none.")
        if self.model == "potential_flow":
            self.require("potential_flow", reason="by the potential_flow model")
        return self
