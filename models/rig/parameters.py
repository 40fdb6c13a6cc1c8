"""The `motion` section of a case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import Angle, Columns, NoneIsAModel, NonNegative, Positive, Section


class Sinusoid(Section):
    """The motion is amplitude · sin(2π t / period + phase), about the DOF's `initial` value."""

    period: float = Field(ge=1e-3, description="Period of the sinusoid (s).")
    phase: Angle = Field(0.0, description="Phase of the sine at time zero (deg).")


class Translation(Sinusoid):
    amplitude: NonNegative = Field(description="Amplitude of the translation (m).")


class Rotation(Sinusoid):
    amplitude: float = Field(ge=0, lt=90, description="Amplitude of the rotation (deg).")


class MotionTable(Columns):
    time: list[NonNegative] = Field(description="Time of the row (s).")
    surge: list[float] | None = Field(None, description="Surge of the platform's origin (m).")
    sway: list[float] | None = Field(None, description="Sway of the platform's origin (m).")
    heave: list[float] | None = Field(None, description="Heave of the platform's origin (m).")
    roll: list[float] | None = Field(None, description="Roll angle of the platform (deg).")
    pitch: list[float] | None = Field(None, description="Pitch angle of the platform (deg).")
    yaw: list[float] | None = Field(None, description="Yaw angle of the platform (deg).")


class Motion(Section):
    """A prescribed motion holds the whole platform, and is added to its `initial` position."""

    model: Annotated[Literal["none", "sinusoid", "table", "file"], NoneIsAModel] = Field(
        "none", description="Source of the platform's prescribed motion."
    )
    surge: Translation | None = Field(
        None, description="Sinusoid that the platform's surge follows."
    )
    sway: Translation | None = Field(None, description="Sinusoid that the platform's sway follows.")
    heave: Translation | None = Field(
        None, description="Sinusoid that the platform's heave follows."
    )
    roll: Rotation | None = Field(None, description="Sinusoid that the platform's roll follows.")
    pitch: Rotation | None = Field(None, description="Sinusoid that the platform's pitch follows.")
    yaw: Rotation | None = Field(None, description="Sinusoid that the platform's yaw follows.")
    ramp: NonNegative = Field(0.0, description="Time in which the sinusoids grow from rest (s).")
    table: MotionTable | None = Field(
        None, description="The motion against time. A cubic spline joins the rows."
    )
    file: str | None = Field(
        None,
        description="Path of a CSV file or a workbook with the columns of `table`, which may also "
        "be headed PtfmSurge and so on.",
    )
    file_scale: Positive = Field(
        1.0, description="Froude scale that is applied to the file's motion (length ratio)."
    )

    @property
    def sinusoids(self) -> list[Translation | Rotation | None]:
        return [self.surge, self.sway, self.heave, self.roll, self.pitch, self.yaw]

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        if self.model in ("table", "file"):
            self.require(self.model, reason=f"by motion.model: {self.model}")
        if self.model == "sinusoid" and not any(self.sinusoids):
            raise ParameterError(
                "model",
                "is sinusoid, but no DOF has one. Add, say, surge: {amplitude: 1, period: 10}.",
            )
        return self
