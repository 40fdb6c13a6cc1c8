"""Finds the rotor speed and pitch at which a controller library settles in a steady wind.

A library has no steady state that could be solved for, so it is run on a rigid turbine. The wind
starts under rated, where the blades are at fine pitch, and rises too slowly to trip a shutdown.
"""

import numpy as np

from ...inputs.case.case_file import Draft
from ...models.contract.errors import SimulationError
from ...models.contract.module import RPM
from ..case.loading import resolved
from ..stepping.linear_algebra_threads import one_blas_thread
from ..stepping.run import prepare
from ..stepping.stepper import run_in_memory

_FIRST_WIND = 0.8  # the starting wind, as a fraction of the rated wind
_TIP_SPEED_RATIO = 7.0  # the tip-speed ratio at the start
_WIND_RATE = 0.1  # the rate at which the wind rises (m/s²)
_LEAD, _HOLD = 10.0, 100.0  # the steady times before and after the wind's rise (s)
_WINDOW = 20.0  # the speed and the pitch are averaged over this time at the end (s)
# The last two windows' means may differ by this fraction of the speed, and this pitch (deg).
_SETTLED_SPEED, _SETTLED_PITCH = 0.03, 0.5
_RIGID = ("platform", "tower", "nacelle_yaw", "drivetrain_twist")


def settled_start(design: Draft, wind: float, rated: float) -> dict[str, float]:
    """Return `initial` keys for a mean wind at the hub (m/s). Raise `SimulationError` if none."""
    draft, first = design.copy(), min(wind, _FIRST_WIND * rated)
    draft.override("froude_scale", 1.0)  # a campaign's keys are those before scaling
    for name in ("waves", "hydro", "mooring"):
        draft.override(f"{name}.model", "none")
    loaded = resolved(draft)
    case, rise = loaded.case, (wind - first) / _WIND_RATE
    ramp = {"kind": "ramp", "time": _LEAD, "duration": rise, "speed": wind - first}
    is_pitched = case.control.pitch_from is not None
    draft = loaded.draft.copy()
    draft.values = draft.values | {
        "duration": _LEAD + rise + _HOLD,
        "time_step": None,
        "locked": list(dict.fromkeys([*case.locked, *_RIGID])),
        "output": {},
        "events": {},
        "wind": {"model": "steady", "speed": first, "transients": {"rise": ramp} if rise else {}},
        "initial": {
            "rotor_speed": RPM * _TIP_SPEED_RATIO * first / case.rotor.tip_radius,
            "blade_pitch": 0.0 if is_pitched else case.initial.blade_pitch,
        },
    }
    draft.override("control", {"state": "running", "connected": True})
    draft.override("control.pitch_from", 0.0 if is_pitched else None)
    draft.override("nacelle.yaw_angle", 0.0)
    if case.drivetrain.model != "plug_in":
        draft.override("drivetrain.model", "torsional")
    if case.aero.has_wake:
        draft.override("aero.model", "bem")
    with one_blas_thread():
        simulation, schedule = prepare(draft.validated())
        block = run_in_memory(simulation, schedule)
    names, rows = [each.name for each in simulation.channels], round(_WINDOW / schedule.interval)
    series = block[[names.index("RotSpeed"), names.index("BldPitch1")]].astype(float)
    (speed, pitch), before = (
        series[:, -rows:].mean(axis=1),
        series[:, -2 * rows : -rows].mean(axis=1),
    )
    if (np.abs([speed, pitch] - before) > [_SETTLED_SPEED * abs(speed), _SETTLED_PITCH]).any():
        raise SimulationError(f"After {_HOLD:g} s the speed or the pitch was still changing.")
    # The values are rounded, so that another machine's last digits do not change the cases.
    return {
        "initial.rotor_speed": round(float(speed), 2 - int(np.log10(max(abs(speed), 1)))),
        "initial.blade_pitch": round(float(pitch), 1) + 0.0,
    }
