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

    start: Triple = Field(description="Position of the member's start, in platform axes (m).")
    end: Triple = Field(description="Position of the member's end, in platform axes (m).")
    diameter: Positive = Field(description="Diameter at the member's start (m).")
    end_diameter: NonNegative | None = Field(
        None, description="Diameter at the member's end (m). If unset, it is `diameter`."
    )
    drag: NonNegative = Field(description="Transverse drag coefficient of the member.")
    added_mass: NonNegative = Field(description="Transverse added mass coefficient of the member.")
    axial_drag: NonNegative = Field(
        0.0, description="Axial drag coefficient of the exposed ends and taper."
    )
    axial_added_mass: NonNegative = Field(
        1.0,
        description="Axial added mass coefficient of the exposed ends and taper. 1 is a "
        "hemisphere of water.",
    )
    end_drag: Ends | None = Field(
        None,
        description="Axial drag coefficients of the start and the end, in place of `axial_drag`.",
    )
    end_added_mass: Ends | None = Field(
        None,
        description="Axial added mass coefficients of the start and the end, in place of "
        "`axial_added_mass`.",
    )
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
    file: str = Field(
        description="Path of the WAMIT-format `.1`, `.3` and `.hst` files, without the ending."
    )
    length_scale: Positive = Field(
        1.0, description="Reference length of the files, which is WAMIT's ULEN (m)."
    )
    file_scale: Positive = Field(
        1.0, description="Froude scale that is applied to the files' periods (length ratio)."
    )
    displaced_volume: NonNegative = Field(
        description="Displaced volume of the hull in the position that the files describe (m³)."
    )
    centre_of_buoyancy: Annotated[list[float], Field(min_length=2, max_length=2)] = Field(
        [0.0, 0.0], description="Position of the centre of buoyancy in x and y (m)."
    )
    centre_of_gravity_height: float = Field(
        description="Height of the centre of gravity with which the `.hst` file was computed (m). "
        "Give 0 if that file holds no weight, as for OpenFAST."
    )
    waves_at: Literal["start", "design", "displaced"] = Field(
        "start",
        description="Position of the hull at which the wave excitation is taken: where the run "
        "starts, at the origin, or wherever the hull has moved to.",
    )
    position_filter: Positive | None = Field(
        None,
        description="Corner frequency of a low-pass filter on the position for `waves_at: "
        "displaced` (Hz).",
    )


class Hydro(Section):
    model: Annotated[Literal["none", "morison", "potential_flow"], NoneIsAModel] = Field(
        description="Hydrodynamic model: Morison strip theory on the members, or radiation and "
        "diffraction with any members."
    )
    members: Annotated[dict[str, Member], NullRemoves] = Field(
        {}, description="Members that make up the hull, by name."
    )
    potential_flow: PotentialFlow | None = Field(
        None, description="Potential-flow coefficients of the hull, about the platform's origin."
    )
    tilting_loads: bool = Field(
        True, description="Whether Morison loads tilt with the platform. In HydroDyn they do not."
    )
    added_mass_to: Literal["surface", "design_waterline"] = Field(
        "surface",
        description="Level up to which the strips have added mass. `design_waterline` is "
        "HydroDyn's AMMod 0.",
    )
    waves_at: Literal["displaced", "design"] = Field(
        "displaced",
        description="Position at which the strips take the wave kinematics. `design` is "
        "HydroDyn's WaveDisp 0.",
    )
    extra_load: Six | None = Field(
        None,
        description="Additional steady load in surge, sway, heave, roll, pitch and yaw (N and N "
        "m).",
    )
    extra_stiffness: SixBySix | None = Field(
        None,
        description="Additional stiffness matrix for surge, sway, heave, roll, pitch and yaw (N, "
        "m and rad).",
    )
    extra_damping: SixBySix | None = Field(
        None,
        description="Additional linear damping matrix for the six velocities of the platform's "
        "origin, in level axes (N, m, rad and s).",
    )
    extra_drag: SixBySix | None = Field(
        None,
        description="Additional quadratic drag matrix for the origin's six velocities in level "
        "axes, each times its own magnitude (N, m, rad and s²).",
    )

    @model_validator(mode="after")
    def _check_hull(self) -> Self:
        if self.model == "morison" and not self.members:
            raise ParameterError("members", "is empty. Describe the hull, or use model: none.")
        if self.model == "potential_flow":
            self.require("potential_flow", reason="by the potential_flow model")
        return self
