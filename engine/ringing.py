"""Finds how finely a run must be stepped and recorded to show its drivetrain ringing."""

import math

import numpy as np

from ..inputs.schema import Case
from .assembly import Assembly
from .linear import coordinate_matrix, eigenmodes

_SUDDEN = ("emergency_stop", "grid_loss", "disconnect", "connect", "brake")
_RADIANS_PER_STEP = 0.35  # of the fastest torsional mode; rows then miss a peak by 1.5 % at most
_LEAST_SHARE = 0.1  # that the drivetrain has in a mode which counts as torsional


def sudden_event(case: Case) -> str | None:
    """Return the name of an event that changes the torque on the generator's shaft at once."""
    for name, event in case.events.items():
        stops_at_once = event.kind == "shutdown" and (
            event.brake_speed is not None or case.control.model == "none"
        )
        if event.time < case.duration and (event.kind in _SUDDEN or stops_at_once):
            return name
    return None


def ringing_step(assembly: Assembly) -> float:
    """Return the longest step that resolves the torsional modes (s). Infinite without any."""
    free = assembly.named.free
    rows = [row for row, name in enumerate(free) if name in ("generator", "drivetrain_twist")]
    matrix = coordinate_matrix(assembly, free)
    if not rows or not np.isfinite(matrix).all():
        return math.inf
    values, _, shares = eigenmodes(matrix)
    torsional = shares.reshape(2, len(free), -1)[:, rows].sum(axis=(0, 1)) > _LEAST_SHARE
    fastest = np.abs(values.imag[torsional]).max(initial=0.0)
    # Gears answer a step late, and their own faster modes ride on the shafts' torques.
    radians = _RADIANS_PER_STEP / (2 if assembly.case.drivetrain.model == "gearbox" else 1)
    return radians / fastest if fastest else math.inf
