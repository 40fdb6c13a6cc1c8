"""The keys of dynamic stall."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import NonNegative, Positive, Section

_Attack = Annotated[float, Field(ge=-180, le=180)]
_Share = Annotated[float, Field(ge=0, le=1)]
_Slope = Annotated[float, Field(ge=0, le=30)]
_Time = Annotated[float, Field(ge=1e-3, le=1e3)]  # in half chords travelled, or its inverse
_FOUND = " If unset, it is found from the polar."


class StallConstants(Section):
    """One airfoil's constants. Each description ends with the name that AeroDyn has for it."""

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
    zero_lift_drag: float | None = Field(
        None, ge=-1, le=5, description="Drag coefficient at zero lift, `Cd0`." + _FOUND
    )
    zero_lift_moment: float | None = Field(
        None, ge=-2, le=2, description="Pitching moment coefficient at zero lift, `Cm0`." + _FOUND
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

    @model_validator(mode="after")
    def _check_order(self) -> Self:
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
                    lower, f"is {low:g}, which is not below {upper}, {high:g}. Correct one of them."
                )
        return self


class StallSettings(Section):
    """The choices that hold for the whole blade."""

    model: Literal["four_state", "gonzalez", "minnema_pierce", "hgm", "oye"] = Field(
        "four_state",
        description="Dynamic stall model. `four_state` has Theodorsen's attached flow and needs no "
        "constants. The others are AeroDyn's UA_Mod 2, 3, 4 and 6, of which the first two have a "
        "leading-edge vortex.",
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
    def has_vortex(self) -> bool:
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
