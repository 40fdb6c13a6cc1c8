"""Carries out the case's events. It commands; the controller, generator and brake obey."""

import math
from collections.abc import Mapping

from ...solvers.native import Struct, Table, compiled, kernel
from ..contract.module import DEGREES, RPM, Module
from ..contract.system import System
from .parameters import Control, Event

START_UP, SHUTDOWN, EMERGENCY_STOP, GRID_LOSS, STUCK_BLADE = range(5)
_KINDS = ("start_up", "shutdown", "emergency_stop", "grid_loss", "stuck_blade")
_GENTLE_PITCH_RATE = 2.0  # of a start-up or a normal shutdown, unless it gives its own (deg/s)


class Happening(Struct):
    kind: int
    time: float
    delay: float
    pitch_rate: float
    brake_speed: float  # negative for never
    blade: int
    begun: bool


class Supervisor(Module):
    events: Table[Happening]
    controls_pitch: bool
    feathered: float

    # What the latest event asked for.
    pitch_rate: float  # of the lowest pitch that the controller may use
    pitch_from: float  # the time at which that starts to move
    taking_over: bool  # from the controller, at whatever pitch it then has
    brake_speed: float = -1.0
    disconnect_at: float = math.inf

    def __init__(self, control: Control, events: Mapping[str, Event], system: System) -> None:
        pitch = control.pitch if control.model != "none" else None
        rows = []
        for event in sorted(events.values(), key=lambda each: each.time):
            gentle = event.kind in ("start_up", "shutdown")
            rate = event.pitch_rate or (
                _GENTLE_PITCH_RATE if gentle or not pitch else pitch.max_rate
            )
            rows.append(
                {
                    "kind": _KINDS.index(event.kind),
                    "time": event.time,
                    "delay": event.delay,
                    "pitch_rate": rate / DEGREES,
                    "brake_speed": -1.0 if event.brake_speed is None else event.brake_speed / RPM,
                    "blade": event.blade - 1,
                }
            )
        self.assign(events=Table.of(Happening, rows), controls_pitch=pitch is not None)
        self.feathered = pitch.max_pitch / DEGREES if pitch else 0.0
        if control.state != "running":
            system.assign(
                off_grid=True, braking=control.state == "parked", lowest_pitch=self.feathered
            )

    @compiled
    def advance(self, system: System) -> None:
        now = system.time + 1e-6 * system.time_step
        for event in self.events:
            if not event.begun and now >= event.time:
                event.begun = True
                _begin(self, event, system)
        if now >= self.disconnect_at:
            system.off_grid = True
        if abs(system.shaft.speed) <= self.brake_speed:
            system.braking = True
        if self.pitch_rate != 0.0 and now >= self.pitch_from:
            lowest = system.lowest_pitch
            if self.taking_over:
                lowest, self.taking_over = system.demanded_pitch, False
            system.lowest_pitch = min(lowest + self.pitch_rate * system.time_step, self.feathered)
            if (
                self.pitch_rate > 0.0
                and self.controls_pitch
                and system.lowest_pitch == self.feathered
            ):
                system.off_grid = True


@kernel
def _begin(supervisor: Supervisor, event: Happening, system: System) -> None:
    if event.kind == STUCK_BLADE:
        system.blades[event.blade].stuck = True
        return
    supervisor.pitch_from, supervisor.brake_speed = event.time + event.delay, event.brake_speed
    if event.kind == START_UP:
        supervisor.pitch_rate, supervisor.disconnect_at = -event.pitch_rate, math.inf
        system.off_grid, system.braking, supervisor.taking_over = False, False, False
        return
    supervisor.pitch_rate, supervisor.taking_over = event.pitch_rate, True
    if event.kind == EMERGENCY_STOP:
        system.braking = True
    if event.kind != SHUTDOWN:
        system.off_grid = True
    elif not supervisor.controls_pitch:
        supervisor.disconnect_at = event.time + event.delay
