"""The `aero` section of a case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import (
    Angle,
    Columns,
    NoneIsAModel,
    NonNegative,
    NonNegativeTriple,
    NullRemoves,
    Positive,
    Section,
    Triple,
)

COARSEST_STEP = 30.0  # of the wake (deg)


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
    curve: list[Annotated[float, Field(gt=-45, lt=45)]] | None = Field(
        None, description="The section's lean downwind, from prebend (deg)."
    )


class NacelleDrag(Section):
    areas: NonNegativeTriple = Field(
        description="Coefficient times area, for a flow along the nacelle's x, y and z (m²)."
    )
    centre: Triple = Field(description="From the tower top, in nacelle axes (m).")


class TorqueHistory(Columns):
    time: list[float] = Field(description="The torque is held outside these (s).")
    torque: list[float] = Field(description="On the hub, about the shaft (N m).")


class Prescribed(Section):
    history: TorqueHistory = Field(description="Linear between its rows.")
    turbulence: float = Field(
        0.0, ge=0, le=1, description="Seeded deviation, as a share of the torque."
    )
    time_scale: Positive = Field(10.0, description="Of that fluctuation's Kaimal spectrum (s).")


class CamberLine(Columns):
    x: list[float] = Field(description="From 0 at the leading edge to 1, in chords.")
    y: list[float] = Field(description="Toward the suction side, in chords.")

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if self.x[0] != 0 or self.x[-1] != 1 or max(map(abs, self.y)) > 0.3:
            raise ParameterError(
                "x", "must run from 0 to 1, and y stay within 0.3. Divide both by the chord."
            )
        return self


_SPAN_PANELS = "Over the part of the blade that lifts."
_STEP = "The rotor's turn between two rows of the wake, at most (deg)."
_LENGTH = "In rotor diameters, counted at two thirds of the mean wind."
_NEAR_TURNS = "Of the rotor. After them the wake has `far_panels`; if unset, it is never coarsened."
_FREE_LENGTH = "In diameters. Beyond it the wake moves as one; if unset, all is free."
_SMOOTHING = "The core that vortices soon grow to, and use on one another, in rotor radii."


class WakeSettings(Section):
    span_panels: int = Field(18, ge=2, le=200, description=_SPAN_PANELS)
    spacing: Literal["cosine", "table"] = Field(
        "cosine", description="`table` puts the panels between the rows of `aero.blade` instead."
    )
    azimuth_step: float = Field(12.0, ge=0.1, le=COARSEST_STEP, description=_STEP)
    interval: Positive | None = Field(None, description="The wake's step, in place of that (s).")
    length: Positive = Field(8.0, description=_LENGTH)
    near_turns: Positive | None = Field(3.0, description=_NEAR_TURNS)
    far_panels: int = Field(3, ge=1, description="Across each blade's far wake.")
    free_length: Positive | None = Field(2.0, description=_FREE_LENGTH)
    core_radius: Positive | None = Field(None, description="Of a new vortex (m).")
    core_ratio: float = Field(0.1, gt=0, le=10, description="If that is unset: in panel widths.")
    eddy_viscosity: NonNegative = Field(0.0, description="It spreads the cores with age (m²/s).")
    smoothing: float = Field(0.05, ge=0, le=0.5, description=_SMOOTHING)
    summation: Literal["tree", "direct"] = Field(
        "tree",
        description="`direct` sums every pair at every step in double precision, as a check.",
    )


class LatticeSettings(WakeSettings):
    span_panels: int = Field(25, ge=2, le=100, description=_SPAN_PANELS)
    chord_panels: int = Field(8, ge=1, le=24, description="Of equal length.")
    azimuth_step: float = Field(10.0, ge=0.1, le=COARSEST_STEP, description=_STEP)
    length: Positive = Field(4.0, description=_LENGTH)
    near_turns: Positive | None = Field(None, description=_NEAR_TURNS)
    free_length: Positive | None = Field(None, description=_FREE_LENGTH)
    viscous: bool = Field(False, description="Whether lift, drag and moment follow the polars.")


class Aero(Section):
    model: Annotated[
        Literal["none", "bem", "free_wake", "vortex_lattice", "prescribed"], NoneIsAModel
    ] = Field(
        description="Blade-element momentum; a lifting line or a lifting surface with a free wake; "
        "or a given torque as on a test bench."
    )
    induction: bool = Field(True, description="Without it, BEM's blades meet the free wind.")
    induction_fade: bool = Field(
        True,
        description="Whether BEM's induction fades out as the tip-speed ratio falls from 2 to 1, "
        "as in AeroDyn. A parked or idling rotor then meets the free wind.",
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
    inflow_time: Positive | None = Field(
        None, description="The slower lag; it follows the wind and the induction if unset (s)."
    )
    tower_influence: bool = Field(True, description="Potential flow around the tower.")
    tower_shadow: bool = Field(False, description="Powles's wake behind the tower.")
    tower_drag: bool = Field(False, description="The wind's load on the tower.")
    nacelle_drag: NacelleDrag | None = Field(None, description="There is none if unset.")
    dynamic_stall: bool = Field(False, description="Beddoes-Leishman, wherever polars are used.")
    spanwise_blades: list[Annotated[int, Field(ge=1)]] = Field(
        [], description="The blades that get channels along their span, as in [1]."
    )
    blade: BladeNodes | None = Field(None, description="BEM finds the loads at these nodes.")
    airfoils: Annotated[dict[str, Polar], NullRemoves] = Field({}, description="Polars, by name.")
    camber_lines: Annotated[dict[str, CamberLine], NullRemoves] = Field(
        {},
        description="For the lattice. An airfoil without one gets an arc of equal zero lift.",
    )
    free_wake: WakeSettings = WakeSettings()
    vortex_lattice: LatticeSettings = LatticeSettings()
    prescribed: Prescribed | None = Field(None, description="For the prescribed model.")

    @property
    def has_wake(self) -> bool:
        return self.model in ("free_wake", "vortex_lattice")

    @model_validator(mode="after")
    def _check_blade(self) -> Self:
        if self.model == "prescribed":
            self.require("prescribed", reason="by the prescribed model")
        if self.model in ("none", "prescribed"):
            return self
        self.require("blade", reason="for aerodynamics")
        if self.model == "vortex_lattice":
            self._check_lattice()
        for row, name in enumerate(self.blade.airfoil if self.blade else [], 1):
            if name not in self.airfoils:
                raise ParameterError(
                    "blade.airfoil",
                    f"names '{name}' in row {row}, which is not in aero.airfoils. "
                    f"Add it, or use one of: {', '.join(self.airfoils)}.",
                )
        return self

    def _check_lattice(self) -> None:
        if self.dynamic_stall and not self.vortex_lattice.viscous:
            raise ParameterError(
                "dynamic_stall",
                "needs polars, and the lattice is inviscid. Turn it off, or set "
                "aero.vortex_lattice.viscous.",
            )
        for name in self.camber_lines:
            if name not in self.airfoils:
                raise ParameterError(
                    f"camber_lines.{name}",
                    "is for no airfoil of aero.airfoils. Rename it, or set it to null.",
                )
