"""The `aero` section of a case."""

import itertools
import math
from typing import Annotated, Literal, Self

import numpy as np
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
from .stall_parameters import StallConstants, StallSettings

COARSEST_STEP = 30.0  # the largest azimuth step of the wake (deg)


class Polar(Columns):
    angle: list[float] = Field(description="Angle of attack, from -180 to 180 (deg).")
    lift: list[float] = Field(description="Lift coefficient of the airfoil.")
    drag: list[NonNegative] = Field(description="Drag coefficient of the airfoil.")
    moment: list[float] | None = Field(
        None, description="Pitching moment coefficient, positive nose up. It is zero if unset."
    )
    reynolds: list[Positive] | None = Field(
        None,
        description="Reynolds number of each row, for a polar of several tables. The tables follow "
        "one another with rising Reynolds numbers, and each runs from -180 to 180.",
    )

    def tables(self) -> list[slice]:
        """Return the rows of each Reynolds number."""
        starts = [0, *(np.flatnonzero(np.diff(self.array("reynolds"))) + 1), len(self.angle)]
        return [slice(*pair) for pair in itertools.pairwise(starts)]

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        """Take the place of the check of `Columns`, since the angle restarts with each table."""
        if len({len(column) for _, column in self if column is not None}) > 1:
            raise ValueError("has columns of different lengths. Give each the same number of rows.")
        if len(self.angle) < 2:
            raise ValueError("has fewer than two rows. Add rows.")
        steps = np.diff(self.array("reynolds"))
        for row in np.flatnonzero(steps < 0):
            raise ParameterError("reynolds", f"falls at row {row + 2}. Sort the tables by it.")
        for row in np.flatnonzero((np.diff(self.angle) <= 0) & (steps == 0)):
            raise ParameterError(
                "angle", f"does not increase at row {row + 2}. Sort the rows and drop repeats."
            )
        for rows in self.tables():
            self._check_circle(rows)
        return self

    def _check_circle(self, rows: slice) -> None:
        which = f" at a Reynolds number of {self.reynolds[rows.start]:g}" if self.reynolds else ""
        if self.angle[rows][0] != -180 or self.angle[rows][-1] != 180:
            raise ParameterError(
                "angle",
                f"must run from -180 to 180{which}. Extend the polar, for instance by Viterna's "
                "method.",
            )
        for name in ("lift", "drag", "moment"):
            column = self.array(name)[rows]
            if abs(column[0] - column[-1]) > 1e-3:
                raise ParameterError(
                    name, f"differs between -180 and 180{which}. Make the two equal."
                )


class BladeNodes(Columns):
    span: list[NonNegative] = Field(description="Distance of the node from the blade's root (m).")
    chord: list[Positive] = Field(description="Chord length of the section (m).")
    twist: list[Angle] = Field(description="Aerodynamic twist, positive toward feather (deg).")
    airfoil: list[str] = Field(description="Name of the section's airfoil in `aero.airfoils`.")
    centre_x: list[float] | None = Field(
        None, description="Downwind offset of the aerodynamic centre from the pitch axis (m)."
    )
    centre_y: list[float] | None = Field(
        None,
        description="Offset of the aerodynamic centre from the pitch axis, toward the trailing "
        "edge (m).",
    )
    curve: list[Annotated[float, Field(gt=-45, lt=45)]] | None = Field(
        None, description="Angle by which prebend leans the section downwind (deg)."
    )


class NacelleDrag(Section):
    areas: NonNegativeTriple = Field(
        description="Drag coefficient times area, for a flow along the nacelle's x, y and z axes "
        "(m²)."
    )
    centre: Triple = Field(
        description="Point at which the drag acts, from the tower top in nacelle axes (m)."
    )


class TorqueHistory(Columns):
    time: list[float] = Field(
        description="Time of each row (s). The torque is held before the first and after the last."
    )
    torque: list[float] = Field(description="Torque on the hub, about the shaft (N m).")


class Prescribed(Section):
    history: TorqueHistory = Field(
        description="Table of the torque against time, interpolated linearly."
    )
    turbulence: float = Field(
        0.0,
        ge=0,
        le=1,
        description="Standard deviation of a seeded fluctuation, as a fraction of the torque.",
    )
    time_scale: Positive = Field(
        10.0, description="Time scale of the Kaimal spectrum of the torque's fluctuation (s)."
    )


class CamberLine(Columns):
    x: list[float] = Field(
        description="Chordwise position, from 0 at the leading edge to 1, in chords."
    )
    y: list[float] = Field(
        description="Height of the camber line toward the suction side, in chords."
    )

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if self.x[0] != 0 or self.x[-1] != 1 or max(map(abs, self.y)) > 0.3:
            raise ParameterError(
                "x", "must run from 0 to 1, and y stay within 0.3. Divide both by the chord."
            )
        return self


_SPAN_PANELS = "Number of spanwise panels over the lifting part of the blade."
_STEP = "Largest angle that the rotor turns between two rows of the wake (deg)."
_LENGTH = "Length of the wake in rotor diameters, as carried at two thirds of the mean wind."
_NEAR_TURNS = (
    "Length of the near wake in turns of the rotor. Beyond it the wake has `far_panels`. "
    "If unset, the wake is never coarsened."
)
_FREE_LENGTH = (
    "Length of the free wake in rotor diameters. Beyond it the wake moves as one. "
    "If unset, all of it is free."
)
_SMOOTHING = "Core radius that vortices soon grow to, and use on one another, in rotor radii."


class WakeSettings(Section):
    span_panels: int = Field(18, ge=2, le=200, description=_SPAN_PANELS)
    spacing: Literal["cosine", "table"] = Field(
        "cosine",
        description="Spanwise spacing of the panels. `table` puts them between the rows of "
        "`aero.blade`.",
    )
    azimuth_step: float = Field(12.0, ge=0.1, le=COARSEST_STEP, description=_STEP)
    interval: Positive | None = Field(
        None, description="Time step of the wake, in place of `azimuth_step` (s)."
    )
    length: Positive = Field(8.0, description=_LENGTH)
    near_turns: Positive | None = Field(3.0, description=_NEAR_TURNS)
    far_panels: int = Field(
        3, ge=1, description="Number of spanwise panels in each blade's far wake."
    )
    free_length: Positive | None = Field(2.0, description=_FREE_LENGTH)
    core_radius: Positive | None = Field(
        None, description="Core radius of a newly shed vortex (m)."
    )
    core_ratio: float = Field(
        0.1,
        gt=0,
        le=10,
        description="Core radius of a new vortex in panel widths, used if `core_radius` is unset.",
    )
    eddy_viscosity: NonNegative = Field(
        0.0, description="Eddy viscosity, which spreads the vortex cores as they age (m²/s)."
    )
    smoothing: float = Field(0.05, ge=0, le=0.5, description=_SMOOTHING)
    summation: Literal["tree", "direct"] = Field(
        "tree",
        description="Method of summing the induced velocities. `direct` sums every pair at every "
        "step in double precision, as a check.",
    )


class LatticeSettings(WakeSettings):
    span_panels: int = Field(25, ge=2, le=100, description=_SPAN_PANELS)
    chord_panels: int = Field(
        8, ge=1, le=24, description="Number of chordwise panels, all of equal length."
    )
    azimuth_step: float = Field(10.0, ge=0.1, le=COARSEST_STEP, description=_STEP)
    length: Positive = Field(4.0, description=_LENGTH)
    near_turns: Positive | None = Field(None, description=_NEAR_TURNS)
    free_length: Positive | None = Field(None, description=_FREE_LENGTH)
    viscous: bool = Field(False, description="Whether lift, drag and moment follow the polars.")


class Aero(Section):
    model: Annotated[
        Literal["none", "bem", "free_wake", "vortex_lattice", "prescribed"], NoneIsAModel
    ] = Field(
        description="Aerodynamic model: blade-element momentum (BEM) theory, a lifting line or a "
        "lifting surface with a free wake, or a given torque as on a test bench."
    )
    induction: bool = Field(
        True,
        description="Whether BEM finds the induction. Without it, the blades meet the free wind.",
    )
    induction_fade: bool = Field(
        True,
        description="Whether BEM's induction fades out as the tip-speed ratio falls from 2 to 1, "
        "as in AeroDyn. A parked or idling rotor then meets the free wind.",
    )
    tangential_induction: bool = Field(
        True, description="Whether BEM finds the swirl of the wake, as with AeroDyn's TanInd."
    )
    axial_induction_drag: bool = Field(
        False, description="Whether drag enters BEM's axial induction, as with AeroDyn's AIDrag."
    )
    tangential_induction_drag: bool = Field(
        False,
        description="Whether drag enters BEM's tangential induction, as with AeroDyn's TIDrag.",
    )
    bem_geometry: Literal["undeflected", "deflected", "polar"] = Field(
        "undeflected",
        description="Geometry of BEM's annuli. `undeflected` takes them from the straight blade. "
        "`deflected` follows the prebent, swept and deflected blade, as AeroDyn's BEM_Mod 1 does. "
        "`polar` also balances the momentum along the shaft, as BEM_Mod 2 does.",
    )
    tip_loss: bool = Field(True, description="Whether BEM applies Prandtl's tip loss factor.")
    hub_loss: bool = Field(True, description="Whether BEM applies Prandtl's hub loss factor.")
    end_nodes: Literal["unloaded", "blocked"] = Field(
        "unloaded",
        description="Treatment of a node whose loss factor is zero. `unloaded` gives it no lift, "
        "and `blocked` stops the flow through the rotor there, as in AeroDyn.",
    )
    bending_sweep: bool = Field(
        True,
        description="Whether in-plane bending sweeps the sections. `false` is AeroDyn's BEM_Mod 1.",
    )
    skewed_wake: bool = Field(
        True, description="Whether BEM applies Pitt and Peters's skewed-wake correction."
    )
    skew_factor: float = Field(
        15 * math.pi / 32,
        ge=0,
        le=4,
        description="Factor of the skewed-wake correction, by default Pitt and Peters's 15π/32.",
    )
    skew_momentum: bool = Field(
        False,
        description="Whether the polar BEM uses Glauert's momentum theory for a yawed rotor, as "
        "with AeroDyn's SkewMomCorr.",
    )
    dynamic_inflow: bool = Field(
        True,
        description="Whether BEM's induction lags by Øye's dynamic inflow model, with two time "
        "constants.",
    )
    inflow_time: Positive | None = Field(
        None,
        description="Slower time constant of the dynamic inflow (s). If unset, it follows the "
        "wind and the induction.",
    )
    inflow_delays_gusts: bool = Field(
        False,
        description="Whether a change of the wind, times the induction factor, enters the dynamic "
        "inflow only through its slower lag, as in OpenFAST 5.0. That strengthens gusts' loads.",
    )
    tower_influence: bool = Field(
        True, description="Whether the blades feel the potential flow around the tower."
    )
    tower_shadow: bool = Field(
        False, description="Whether the blades feel the wake behind the tower, by Powles's model."
    )
    tower_drag: bool = Field(False, description="Whether the wind's drag loads the tower.")
    nacelle_drag: NacelleDrag | None = Field(
        None, description="Aerodynamic drag of the nacelle. There is none if unset."
    )
    dynamic_stall: bool = Field(
        False,
        description="Whether the dynamic stall model of `aero.stall` acts wherever polars are "
        "used.",
    )
    three_quarter_chord: bool = Field(
        False,
        description="Whether static polars are read at three quarters of the chord, where pitching "
        "and twisting add to the angle of attack, as with AeroDyn's AoA34.",
    )
    stall: StallSettings = Field(StallSettings(), description="Settings of the dynamic stall.")
    stall_constants: Annotated[dict[str, StallConstants], NullRemoves] = Field(
        {},
        description="Constants of the dynamic stall, by airfoil name. Those that are not given "
        "are found from the polar, or take their usual values.",
    )
    spanwise_blades: list[Annotated[int, Field(ge=1)]] = Field(
        [], description="Numbers of the blades that get channels along their span, as in [1]."
    )
    blade: BladeNodes | None = Field(
        None, description="Table of the blade's aerodynamic nodes, at which BEM finds the loads."
    )
    airfoils: Annotated[dict[str, Polar], NullRemoves] = Field(
        {}, description="Polars of the airfoils, by name."
    )
    air_viscosity: Positive = Field(
        1.464e-5,
        description="Kinematic viscosity of the air, for the polars' Reynolds numbers (m²/s).",
    )
    camber_lines: Annotated[dict[str, CamberLine], NullRemoves] = Field(
        {},
        description="Camber lines for the vortex lattice, by airfoil name. An airfoil without one "
        "gets an arc with its polar's zero-lift angle.",
    )
    free_wake: WakeSettings = Field(
        WakeSettings(), description="Settings of the `free_wake` model."
    )
    vortex_lattice: LatticeSettings = Field(
        LatticeSettings(), description="Settings of the `vortex_lattice` model."
    )
    prescribed: Prescribed | None = Field(
        None, description="Rotor torque for the `prescribed` model."
    )

    @property
    def has_wake(self) -> bool:
        return self.model in ("free_wake", "vortex_lattice")

    @property
    def follows_deflection(self) -> bool:
        return self.model == "bem" and self.bem_geometry != "undeflected"

    @property
    def is_polar(self) -> bool:
        return self.model == "bem" and self.bem_geometry == "polar"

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
        for name in sorted(self.stall_constants.keys() - self.airfoils.keys()):
            raise ParameterError(
                f"stall_constants.{name}",
                "is for no airfoil of aero.airfoils. Rename it, or set it to null.",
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
