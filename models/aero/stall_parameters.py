"""The keys of dynamic stall."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import Columns, NonNegative, Positive, Section

_Attack = Annotated[float, Field(ge=-180, le=180)]
_Share = Annotated[float, Field(ge=0, le=1)]
_Slope = Annotated[float, Field(ge=0, le=30)]
_Drag = Annotated[float, Field(ge=-1, le=5)]
_Moment = Annotated[float, Field(ge=-2, le=2)]
_Time = Annotated[float, Field(ge=1e-3, le=1e3)]  # in half chords travelled, or its inverse
_FOUND = " If unset, it is found from the polar."


class ReynoldsConstants(Columns):
    """The constants that follow the polar, linear in the logarithm of the Reynolds number."""

    reynolds: list[Positive] = Field(description="Reynolds number of each row.")
    zero_lift_angle: list[_Attack] | None = Field(
        None, description="Angle of attack without lift (deg)."
    )
    lift_slope: list[_Slope] | None = Field(
        None, description="Slope of the lift coefficient in attached flow (1/rad)."
    )
    normal_slope: list[_Slope] | None = Field(
        None, description="Slope of the normal force coefficient in attached flow (1/rad)."
    )
    zero_lift_drag: list[_Drag] | None = Field(None, description="Drag coefficient at zero lift.")
    zero_lift_moment: list[_Moment] | None = Field(
        None, description="Pitching moment coefficient at zero lift."
    )
    critical_normal: list[float] | None = Field(
        None, description="Normal force coefficient above which the leading edge sheds a vortex."
    )
    negative_critical_normal: list[float] | None = Field(
        None, description="Normal force coefficient below which the leading edge sheds a vortex."
    )


class StallConstants(Section):
    """One airfoil's constants. Each description has AeroDyn's name for it."""

    zero_lift_angle: _Attack | None = Field(
        None, description="Angle of attack without lift, `alpha0` (deg)." + _FOUND
    )
    lift_slope: _Slope | None = Field(
        None,
        description="Slope of the lift coefficient in attached flow, `C_lalpha` (1/rad). Zero "
        "keeps the airfoil static." + _FOUND,
    )
    normal_slope: _Slope | None = Field(
        None,
        description="Slope of the normal force coefficient in attached flow, `C_nalpha` (1/rad). "
        "Zero keeps the airfoil static." + _FOUND,
    )
    zero_lift_drag: _Drag | None = Field(
        None, description="Drag coefficient at zero lift, `Cd0`." + _FOUND
    )
    zero_lift_moment: _Moment | None = Field(
        None, description="Pitching moment coefficient at zero lift, `Cm0`." + _FOUND
    )
    attached_from: _Attack | None = Field(
        None,
        description="Lowest angle of attack with attached flow, `alphaLower` (deg). It serves to "
        "find the constants that are unset." + _FOUND,
    )
    attached_to: _Attack | None = Field(
        None,
        description="Highest angle of attack with attached flow, `alphaUpper` (deg). It serves to "
        "find the constants that are unset." + _FOUND,
    )
    stall_angle: _Attack | None = Field(
        None,
        description="Angle of attack at which the polar gives `critical_normal`, `alpha1` (deg). "
        "If unset, it is where 70 % of the chord is attached.",
    )
    negative_stall_angle: _Attack | None = Field(
        None,
        description="Angle of attack at which the polar gives `negative_critical_normal`, `alpha2` "
        "(deg). If unset, it is where 70 % of the chord is attached.",
    )
    critical_normal: float | None = Field(
        None,
        description="Normal force coefficient above which the leading edge sheds a vortex, `Cn1`."
        + _FOUND,
    )
    negative_critical_normal: float | None = Field(
        None,
        description="Normal force coefficient below which the leading edge sheds a vortex, `Cn2`."
        + _FOUND,
    )
    slow_share: _Share = Field(
        0.3, description="Share of the attached lift that follows the shed wake's slow lag, `A1`."
    )
    slow_rate: _Time = Field(
        0.14, description="Decay of the shed wake's slow lag in each half chord travelled, `b1`."
    )
    fast_share: _Share = Field(
        0.7, description="Share of the attached lift that follows the shed wake's fast lag, `A2`."
    )
    fast_rate: _Time = Field(
        0.53, description="Decay of the shed wake's fast lag in each half chord travelled, `b2`."
    )
    moment_share: _Share = Field(
        1.0, description="Share of the pitch rate's circulatory moment that lags, `A5`."
    )
    moment_rate: _Time = Field(
        5.0, description="Decay of that moment's lag in each half chord travelled, `b5`."
    )
    pressure_time: _Time = Field(
        1.7, description="Time constant of the leading edge's pressure, `T_p` (half chords)."
    )
    separation_time: _Time = Field(
        3.0, description="Time constant of the trailing-edge separation, `T_f0` (half chords)."
    )
    vortex_time: _Time = Field(
        6.0, description="Time constant of the decay of the vortex's lift, `T_V0` (half chords)."
    )
    vortex_passage: _Time = Field(
        11.0, description="Time in which the vortex crosses the chord, `T_VL` (half chords)."
    )
    vortex_arm: float = Field(
        0.2,
        ge=-1,
        le=1,
        description="Half of the farthest that the vortex's lift acts behind the quarter chord, "
        "`x_cp_bar` (chords).",
    )
    strouhal_number: _Time = Field(
        0.19, description="Strouhal number at which further vortices are shed, `St_sh`."
    )
    filter_cutoff: _Time = Field(
        0.5,
        description="Reduced frequency of the low-pass filters on the angle of attack and its "
        "rates, `filtCutOff`.",
    )
    cutout: NonNegative = Field(
        45.0,
        description="Size of the angle of attack beyond which the static polar holds, `UACutout` "
        "(deg).",
    )
    cutout_width: NonNegative = Field(
        5.0,
        description="Range below `cutout` in which the static polar takes over, `UACutout_delta` "
        "(deg).",
    )
    by_reynolds: ReynoldsConstants | None = Field(
        None, description="Table of constants that differ between the polar's Reynolds numbers."
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for name, column in self.by_reynolds or ():
            if column is not None and getattr(self, name, None) is not None:
                raise ParameterError(name, "is also a column of by_reynolds. Remove one of them.")
        pairs = (
            ("attached_from", "attached_to"),
            ("negative_stall_angle", "stall_angle"),
            ("negative_critical_normal", "critical_normal"),
        )
        for lower, upper in pairs:
            low, high = getattr(self, lower), getattr(self, upper)
            # Polar files give a cylinder zeros throughout.
            if low is not None and high is not None and low >= high and (low or high):
                raise ParameterError(
                    lower, f"is {low:g}, which is not below {upper}, {high:g}. Correct either."
                )
        return self


class StallSettings(Section):
    """The choices that hold for the whole blade."""

    model: Literal["four_state", "beddoes_leishman", "gonzalez", "minnema_pierce", "hgm", "oye"] = (
        Field(
            "four_state",
            description="Dynamic stall model. `four_state` has Theodorsen's attached flow, and "
            "`beddoes_leishman` adds a leading-edge vortex to it. The others are AeroDyn's "
            "UA_Mod 2, 3, 4 and 6, and take `aero.stall_constants`.",
        )
    )
    start_radius: _Share = Field(
        0.0, description="Fraction of the rotor's radius inside which the polars are static."
    )
    end_radius: _Share = Field(
        1.0, description="Fraction of the rotor's radius outside which the polars are static."
    )
    speed_of_sound: Positive = Field(
        335.0, description="Speed of sound, which sets the sections' Mach numbers (m/s)."
    )

    @property
    def uses_normal_force(self) -> bool:
        return self.model in ("gonzalez", "minnema_pierce")

    @model_validator(mode="after")
    def _check_radii(self) -> Self:
        if self.start_radius >= self.end_radius:
            raise ParameterError(
                "start_radius",
                f"is {self.start_radius:g}, which is not below end_radius, {self.end_radius:g}. "
                "Correct one of them, or turn aero.dynamic_stall off.",
            )
        return self
