"""The `generator` section of a case."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ..contract.parameters import Fraction, NonNegative, Positive, Section


class Circuit(Section):
    """One phase of a star. The load's three parts are in series."""

    pole_pairs: int = Field(ge=1, description="Electrical cycles in one turn.")
    flux_linkage: Positive = Field(description="RMS voltage over electrical rad/s (Wb).")
    resistance: NonNegative = Field(description="Of the stator (Ω).")
    inductance: NonNegative = Field(description="Synchronous (H).")
    load_resistance: Positive = Field(description="Of the load (Ω).")
    load_inductance: NonNegative = Field(0.0, description="Of the load (H).")
    load_capacitance: Positive | None = Field(None, description="There is none if unset (F).")
    friction_torque: NonNegative = Field(0.0, description="With hysteresis loss (N m).")
    core_loss: NonNegative = Field(0.0, description="Eddy-current torque over speed (N m s/rad).")


class Generator(Section):
    model: Literal["ideal", "permanent_magnet"] = Field(
        description="The torque is the controller's demand, or that of a passive circuit."
    )
    inertia: Positive = Field(description="About its own shaft (kg m²).")
    efficiency: Fraction | None = Field(None, description="Of the ideal generator.")
    circuit: Circuit | None = Field(None, description="Of the permanent-magnet generator.")

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        key = {"ideal": "efficiency", "permanent_magnet": "circuit"}[self.model]
        self.require(key, reason=f"by the {self.model} generator")
        return self
