"""The `generator` section of a case."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import Columns, Fraction, NoneIsAModel, NonNegative, Positive, Section


class Circuit(Section):
    """One phase of a star connection. The load's resistor, inductor and capacitor are in series."""

    pole_pairs: int = Field(
        ge=1, description="Number of pole pairs, which is the electrical cycles in one turn."
    )
    flux_linkage: Positive = Field(
        description="Flux linkage: the RMS phase voltage over the electrical frequency in rad/s "
        "(Wb)."
    )
    resistance: NonNegative = Field(description="Resistance of one phase of the stator (Ω).")
    inductance: NonNegative = Field(description="Synchronous inductance of one phase (H).")
    load_resistance: Positive = Field(description="Resistance of one phase of the load (Ω).")
    load_inductance: NonNegative = Field(
        0.0, description="Series inductance of one phase of the load (H)."
    )
    load_capacitance: Positive | None = Field(
        None,
        description="Series capacitance of one phase of the load (F). If unset, there is no "
        "capacitor.",
    )
    friction_torque: NonNegative = Field(
        0.0, description="Constant torque of friction and hysteresis loss (N m)."
    )
    core_loss: NonNegative = Field(
        0.0, description="Torque of the eddy-current loss over the generator's speed (N m s/rad)."
    )


class Induction(Section):
    """Speeds and torques are on the generator's shaft."""

    synchronous_speed: Positive = Field(
        description="Synchronous speed, which is also the `variable_speed` model's rated speed "
        "(rpm)."
    )
    stiffness: Positive = Field(
        description="Stiffness of the `fixed_speed` model's electrical spring to the grid (N "
        "m/rad)."
    )
    slip_damping: Positive | None = Field(
        None, description="Steady torque over slip speed (N m s/rad). If unset, there is no slip."
    )
    rated_torque: Positive = Field(
        description="Rated torque of the `variable_speed` model when it has no controller (N m)."
    )
    time_constant: Positive = Field(
        0.02,
        description="Time constant by which the `variable_speed` model's torque lags the demand "
        "(s).",
    )


class TorqueCurve(Columns):
    speed: list[float] = Field(
        description="Generator speed of each row (rpm). The torque is held outside these speeds."
    )
    torque: list[float] = Field(description="Generator torque, positive when it generates (N m).")


class Whirl(Section):
    """The thesis's whirl energy is mass · (frequency · offset)² / 2 · offset / (offset + sag)."""

    mass: Positive = Field(
        description="Whirling mass of the shaft, the generator's rotor and the turbine's rotor "
        "(kg)."
    )
    frequency: Positive = Field(
        description="Natural frequency of the whirling mass's transverse vibration (Hz)."
    )
    sag: Positive = Field(description="Static deflection of the shaft (m).")


class AirGap(Section):
    place: float = Field(
        description="Position of the air gap's middle, downwind from the rotor's apex (m)."
    )
    radius: Positive = Field(description="Radius to the middle of the air gap (m).")
    length: Positive = Field(description="Axial length of the air gap (m).")
    gap: Positive = Field(description="Nominal radial width of the air gap (m).")
    magnet_height: Positive = Field(
        description="Height of the magnets along their magnetisation (m)."
    )
    remanence: Positive = Field(description="Remanent flux density of the magnets (T).")
    recoil_permeability: Positive = Field(
        1.05, description="Relative recoil permeability of the magnets."
    )
    pull: Annotated[Literal["none", "linear", "maxwell"], NoneIsAModel] = Field(
        "maxwell",
        description="Model of the unbalanced magnetic pull: a straight-line fit, or the integral "
        "of the Maxwell stress.",
    )
    slope: NonNegative | None = Field(
        None, description="Slope of the linear fit: the pull that it adds at a closed gap (N)."
    )
    intercept: float = Field(
        0.0, description="Intercept of the linear fit: the pull on a centred rotor (N)."
    )
    direction: Literal["displacement", "whirl"] = Field(
        "displacement",
        description="Direction of the linear fit's pull. `whirl` turns it at the whirl frequency.",
    )
    static_offset: Annotated[list[float], Field(min_length=2, max_length=2)] = Field(
        [0.0, 0.0],
        description="Static eccentricity of the rotor from assembly, along the shaft's y and z "
        "axes (m).",
    )
    whirl: Whirl | None = Field(
        None,
        description="Whirl of the shaft, which gives the vibratory torque. There is none if unset.",
    )

    @property
    def magnetic_gap(self) -> float:
        return self.gap + self.magnet_height / self.recoil_permeability

    @property
    def stress(self) -> float:
        """The Maxwell stress across the nominal gap (Pa)."""
        flux_density = self.remanence * (1 - self.gap / self.magnetic_gap)
        return flux_density**2 / (8e-7 * math.pi)

    @model_validator(mode="after")
    def _check_pull(self) -> Self:
        if self.pull == "linear":
            self.require("slope", *["whirl"] * (self.direction == "whirl"), reason="by this pull")
        if math.hypot(*self.static_offset) >= self.gap:
            raise ParameterError("static_offset", "closes the air gap. Make it less than gap.")
        return self


class Wheel(Section):
    """A ring on spokes that are clamped to a rigid hub."""

    yoke: Positive = Field(
        description="Radial thickness of the yoke, which is the wheel's ring (m)."
    )
    clearance: NonNegative = Field(
        description="Radial distance from the air gap's face to the yoke (m)."
    )
    carried_mass: NonNegative = Field(
        description="Mass that the yoke carries: magnets, or teeth and copper (kg)."
    )
    spokes: int = Field(ge=3, le=24, description="Number of spokes. One of them points up.")
    spoke_area: Positive = Field(description="Cross-sectional area of each spoke (m²).")
    spoke_second_moment: Positive = Field(
        description="Second moment of area of each spoke, for bending in the ring's plane (m⁴)."
    )
    hub_radius: Positive = Field(
        description="Radius of the rigid hub at which the spokes start (m)."
    )


class Structure(Section):
    youngs_modulus: Positive = Field(
        2.1e11, description="Young's modulus of the rings and spokes (Pa)."
    )
    density: Positive = Field(7850.0, description="Density of the rings and spokes (kg/m³).")
    other_mass: NonNegative = Field(
        0.0, description="Mass of the shaft and bearings, which counts only in the total mass (kg)."
    )
    rotor: Wheel = Field(description="Wheel of the generator's rotor, inside the air gap.")
    stator: Wheel = Field(description="Wheel of the generator's stator, outside the air gap.")


class Generator(Section):
    model: Literal[
        "ideal", "permanent_magnet", "fixed_speed", "variable_speed", "curve", "plug_in"
    ] = Field(
        description="Generator model: the controller's demanded torque, a permanent-magnet "
        "machine on a passive circuit, one of two induction machines, a torque-speed curve, or "
        "a plug-in of your own."
    )
    inertia: Positive = Field(
        description="Moment of inertia of the generator about its own shaft (kg m²)."
    )
    efficiency: Fraction | None = Field(
        None, description="Electrical efficiency, for every model but `permanent_magnet`."
    )
    circuit: Circuit | None = Field(
        None, description="Equivalent circuit of the `permanent_magnet` model."
    )
    induction: Induction | None = Field(
        None, description="Induction machine of the `fixed_speed` and `variable_speed` models."
    )
    curve: TorqueCurve | None = Field(
        None, description="Torque-speed table of the `curve` model, interpolated linearly."
    )
    air_gap: AirGap | None = Field(
        None,
        description="Air gap of a direct drive, for the `bearings` drivetrain and `keelwind "
        "airgap`.",
    )
    structure: Structure | None = Field(
        None, description="Support structure of the generator, for `keelwind airgap`."
    )

    @property
    def follows_demand(self) -> bool:
        """Whether a controller's demand sets the torque. A plug-in is trusted to read it."""
        return self.model in ("ideal", "variable_speed", "plug_in")

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        needed = {"ideal": ["efficiency"], "permanent_magnet": ["circuit"]}
        needed |= {"curve": ["efficiency", "curve"], "plug_in": []}
        keys = needed.get(self.model, ["efficiency", "induction"])
        self.require(*keys, reason=f"by the {self.model} generator")
        return self
