"""The `aero` section of a case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import (
    Angle,
    Columns,
    NoneIsAModel,
    NonNegative,
    NullRemoves,
    Positive,
    Section,
)


class Polar(Columns):
    angle: list[float] = Field(description="Of attack, from -180 to 180 (deg).")
    lift: list[float] = Field(description="Coefficient.")
    drag: list[NonNegative] = Field(description="Coefficient.")
    moment: list[float] | None = Field(None, description="Coefficient, nose up; zero if unset.")

    @model_validator(mode="after")
    def _check_circle(self) -> Self:
        if self.angle[0] != -180 or self.angle[-1] != 180:
            raise ParameterError(
                "angle",
                "must run from -180 to 180. Extend the polar, for instance by Viterna's method.",
            )
        for name in ("lift", "drag", "moment"):
            if abs(self.array(name)[0] - self.array(name)[-1]) > 1e-3:
                raise ParameterError(name, "differs between -180 and 180. Make the two equal.")
        return self


class BladeNodes(Columns):
    span: list[NonNegative] = Field(description="From the blade's root (m).")
    chord: list[Positive] = Field(description="Length of the section (m).")
    twist: list[Angle] = Field(description="Toward feather (deg).")
    airfoil: list[str] = Field(description="One of `airfoils`.")
    centre_x: list[float] | None = Field(
        None, description="The aerodynamic centre's offset from the pitch axis, downwind (m)."
    )
    centre_y: list[float] | None = Field(None, description="And toward the trailing edge (m).")


class TorqueHistory(Columns):
    time: list[float] = Field(description="The torque is held outside these (s).")
    torque: list[float] = Field(description="On the hub, about the shaft (N m).")


class Prescribed(Section):
    history: TorqueHistory = Field(description="Linear between its rows.")
    turbulence: float = Field(
        0.0, ge=0, le=1, description="Seeded deviation, as a share of the torque."
    )
    time_scale: Positive = Field(10.0, description="Of that fluctuation's Kaimal spectrum (s).")


class Aero(Section):
    model: Annotated[Literal["none", "bem", "prescribed"], NoneIsAModel] = Field(
        description="Blade-element momentum, or a given torque as on a test bench."
    )
    tip_loss: bool = Field(True, description="Prandtl's.")
    hub_loss: bool = Field(True, description="Prandtl's.")
    end_nodes: Literal["unloaded", "blocked"] = Field(
        "unloaded",
        description="At a node where a loss factor is zero: no lift, or no flow through the "
        "rotor, as in AeroDyn.",
    )
    bending_sweep: bool = Field(
        True,
        description="Whether in-plane bending sweeps the sections. Off is AeroDyn's BEM_Mod 1.",
    )
    skewed_wake: bool = Field(True, description="Pitt and Peters's correction.")
    dynamic_inflow: bool = Field(True, description="Øye's two time lags.")
    tower_influence: bool = Field(True, description="Potential flow around the tower.")
    blade: BladeNodes | None = Field(None, description="The nodes at which loads are found.")
    airfoils: Annotated[dict[str, Polar], NullRemoves] = Field({}, description="Polars, by name.")
    prescribed: Prescribed | None = Field(None, description="For the prescribed model.")

    @model_validator(mode="after")
    def _check_blade(self) -> Self:
        if self.model == "prescribed":
            self.require("prescribed", reason="by the prescribed model")
        if self.model != "bem":
            return self
        self.require("blade", reason="for aerodynamics")
        for row, name in enumerate(self.blade.airfoil if self.blade else [], 1):
            if name not in self.airfoils:
                raise ParameterError(
                    "blade.airfoil",
                    f"names '{name}' in row {row}, which is not in aero.airfoils. "
                    f"Add it, or use one of: {', '.join(self.airfoils)}.",
                )
        return self
