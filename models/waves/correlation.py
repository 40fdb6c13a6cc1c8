"""The expected sea in a given wind at Statfjord, in the northern North Sea.

The fit is Johannessen, Meling and Haver's, as equations 6.15 and 6.16 of Sethuraman (2014) give it.
"""

import math

_FIT_HEIGHT = 10.0  # of the wind speed in the fit (m)
_SHEAR = 0.147


def statfjord_sea(wind: float, height: float) -> tuple[float, float]:
    """Return the significant height (m) and peak period (s) for a wind (m/s) at a height (m)."""
    speed = wind * (_FIT_HEIGHT / height) ** _SHEAR
    shape, scale = 2 + 0.135 * speed, 1.8 + 0.1 * speed**1.322  # of the height's Weibull law
    significant = scale * math.gamma(1 + 1 / shape)
    usual_speed = 1.764 + 3.426 * significant**0.78
    usual_period = 4.883 + 2.68 * significant**0.529
    return significant, usual_period * (1 - 0.19 * (speed / usual_speed - 1))
