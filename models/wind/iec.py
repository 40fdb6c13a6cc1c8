"""The wind classes of IEC 61400-1, and the sizes that follow from them."""

from .parameters import Wind

_REFERENCE_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
REFERENCE_SPEED = {"I": 50.0, "II": 42.5, "III": 37.5}  # by turbine class (m/s)


def scale_length(hub_height: float) -> float:
    """Return the turbulence scale parameter Λ₁ of IEC 61400-1 (m)."""
    return 0.7 * min(hub_height, 60.0)


def normal_deviation(wind: Wind, hub_speed: float) -> float:
    if wind.turbulence_intensity is not None:
        return wind.turbulence_intensity * hub_speed
    return _REFERENCE_INTENSITY[str(wind.turbulence_class)] * (0.75 * hub_speed + 5.6)


def deviation(wind: Wind, hub_speed: float) -> float:
    """Return the standard deviation along the wind, in normal or extreme turbulence (m/s)."""
    if not wind.extreme_turbulence:
        return normal_deviation(wind, hub_speed)
    yearly_mean = 0.2 * REFERENCE_SPEED[str(wind.turbine_class)]
    share = 0.072 * (yearly_mean / 2 + 3) * (hub_speed / 2 - 4) + 10
    return 2 * _REFERENCE_INTENSITY[str(wind.turbulence_class)] * share
