"""A controller with Bladed's DISCON interface. The records are filled as ServoDyn fills them.

`swap[n - 1]` is record n, in SI units with radians.
"""

import math
import os
from collections.abc import Mapping

import numpy as np

from ...solvers.native import (
    Array1,
    Hook,
    PipeEnd,
    Singles1,
    State,
    Struct,
    Table,
    call,
    column_at,
    compiled,
    kernel,
    pass_byte,
    set_column,
)
from ...solvers.native.lanes import WIDTH, lane_zeros
from ..contract.announcements import announce
from ..contract.errors import ParameterError
from ..contract.module import Channel, Module
from ..contract.probes import AirProbes
from ..contract.system import Coordinate, System
from . import discon_host as host
from .library import Library
from .parameters import Discon

# Records are numbered from 1, and these are their places in the array.
_STATUS, _TIME, _INTERVAL, _PITCH_1 = 0, 1, 2, 3
_LAST_DEMAND, _GENERATOR_SPEED, _ROTOR_SPEED, _YAW_ERROR, _HUB_WIND = 10, 19, 20, 23, 26
_PITCH_2, _CONTACTOR, _BRAKE, _HEADING, _AZIMUTH = 32, 34, 35, 36, 59
_PITCH_DEMANDS, _COLLECTIVE_DEMAND, _TORQUE_DEMAND, _YAW_RATE_DEMAND = 41, 44, 46, 47
_YAW_TORQUE_FLAG, _BRAKE_DEMAND = 101, 106
_GIVEN_BRAKE_TORQUE = 16  # a value of the brake's record

# Records that follow channels: the number of the first, and the channels of it and the next.
_SENSED = {
    14: "RotPwr GenPwr",
    23: "GenTq",
    30: "RootMyc1 RootMyc2 RootMyc3",
    53: "YawBrTAxp YawBrTAyp",
    69: "RootMxc1 RootMxc2 RootMxc3",
    73: "LSSTipMya LSSTipMza LSSTipMys LSSTipMzs YawBrMyn YawBrMzn",
    82: "NcIMURAxs NcIMURAys NcIMURAzs",
    109: "LSSTipMxa LSShftFxa LSShftFys LSShftFzs",
    1001: "PtfmSurge PtfmSway PtfmHeave PtfmRoll PtfmPitch PtfmYaw "
    + " ".join(f"Ptfm{kind}{axis}i" for kind in ("TV", "RV", "TA", "RA") for axis in "xyz"),
}
_FAILED, _NOT_FINITE, _UNSUPPORTED = 1, 2, 3


class SensorRecord(Struct):
    place: int
    source: Array1  # of one number in SI units
    carries_jolt: bool  # it is an acceleration, whose first value is put off to the second call
    owed: State[float]


class DisconController(Module):
    swap: Singles1
    sensors: Table[SensorRecord]
    requests: PipeEnd
    answers: PipeEnd
    is_sent: bool
    is_answered: bool
    exchange: Hook  # it finishes a call that compiled code could not, or that has a message
    hub_probe: AirProbes
    nacelle_yaw: Coordinate
    north: float
    individual_pitch: bool
    yaw_from: float
    brakes: bool
    brake_status: int
    call_interval: float

    def __init__(self, section: Discon, nacelle_yaw: Coordinate, air_density: float) -> None:
        self._section, self._air_density, self._cause = section, air_density, ""
        self._library: Library | None = None
        self._warnings: set[str] = set()
        self.assign(interval=section.interval, nacelle_yaw=nacelle_yaw, brakes=section.brakes)
        self.assign(north=math.radians(section.north), individual_pitch=section.individual_pitch)
        self.yaw_from = math.inf if section.yaw_from is None else section.yaw_from
        self.assign(requests=PipeEnd(), answers=PipeEnd())
        self.assign(hub_probe=AirProbes(lane_zeros(3, 1)), swap=np.zeros(host.RECORDS))

    def connect(self, channels: Mapping[str, Channel]) -> None:
        rows = [
            {"place": place, "source": channels[name].source}
            | {"carries_jolt": self._section.late_jolt and channels[name].units.endswith("/s^2")}
            for first, names in _SENSED.items()
            for place, name in enumerate(names.split(), first - 1)
            if name in channels
        ]
        self.sensors = Table.of(SensorRecord, rows)

    def start(self, system: System) -> None:
        self._library = library = Library(self._section)
        self.swap = library.records
        self.requests, self.answers = library.pipe_ends()
        self.call_interval = self.steps_between_advances(system.time_step) * system.time_step
        parameters, root = (len(os.fsencode(name)) + 1 for name in library.names)
        constants = {28: self.individual_pitch, 35: 1, 49: host.MESSAGE_BYTES, 50: parameters}
        constants |= {51: root, 61: len(system.blades), 62: 300, 63: 3500, 64: 2**15}
        given = {int(number): value for number, value in self._section.records.items()}
        sizes = {66: 1001, 95: self._air_density, 129: host.RECORDS}
        for number, value in (given | constants | sizes).items():
            self.swap[number - 1] = min(max(value, -1e38), 1e38)
        self.exchange = Hook().bind(self._exchange, system, self._caught)
        # The first call is made here, so that a library's refusal of its input stops no run.
        system.elapsed = 0.0
        call(Hook().bind(self.consult, system), system)
        if self.fault:
            raise ParameterError("discon", f"does not start: {self.describe_fault()}")

    def finish(self, system: System) -> None:
        if self._library:
            if not self.fault:
                self.swap[_STATUS] = -1
                self._library.call()
            self._library.close()
            self._library = None

    @compiled
    def advance(self, system: System) -> None:
        if system.elapsed > 0.0:
            _consult(self, system)

    @compiled
    def consult(self, system: System) -> None:
        _consult(self, system)

    def describe_fault(self) -> str:
        if self.fault == _NOT_FINITE:
            return "the library demands a value that is not finite. Check its parameters."
        if self.fault == _UNSUPPORTED:
            return (
                "the library asks for a second generator, a second brake or a yaw torque (records "
                "35, 36 and 102), which keelwind lacks. Switch that off in its parameters."
            )
        return f"{self._cause}. Check control.discon.parameter_file, and the files that it names."

    def _exchange(self, system: System) -> None:
        assert self._library
        status = self._library.call(self.is_sent, self.is_answered)
        if status is None:
            self.fault, self._cause = _FAILED, f"the library ended ({self._library.last_words()})"
        elif status < 0:
            self.fault, self._cause = _FAILED, f"the library says '{self._library.message()}'"
        elif status > 0 and len(self._warnings) < 10:
            message = self._library.message()
            if message and message not in self._warnings:
                announce(f"The controller says: {message}")
                self._warnings.add(message)

    def _caught(self, error: BaseException) -> None:
        self.fault, self._cause = _FAILED, f"calling the library failed ({error!r})"


@kernel
def _consult(controller: DisconController, system: System) -> None:
    _measure(controller, system)
    controller.is_sent = controller.requests.function != 0 and pass_byte(controller.requests)
    controller.is_answered = controller.is_sent and pass_byte(controller.answers)
    if not controller.is_answered or controller.answers.byte != 0:
        call(controller.exchange, system)
    if not controller.fault:
        _obey(controller, system)


@kernel
def _measure(controller: DisconController, system: System) -> None:
    swap, probe = controller.swap, controller.hub_probe
    for sensor in controller.sensors:
        value, sensor.owed = sensor.source[0] + sensor.owed, 0.0
        if sensor.carries_jolt and system.elapsed == 0.0:
            value, sensor.owed = 0.0, 0.5 * value  # its share in the trapezoidal rule
        swap[sensor.place] = value
    swap[_STATUS] = 1.0 if system.elapsed > 0.0 else 0.0
    swap[_TIME], swap[_INTERVAL] = system.time, controller.call_interval
    swap[_PITCH_1], swap[_LAST_DEMAND] = (
        system.blades[0].pitch.value,
        system.blades[0].demanded_pitch,
    )
    for index in range(1, len(system.blades)):
        swap[_PITCH_2 + index - 1] = system.blades[index].pitch.value
    swap[_GENERATOR_SPEED] = system.gear_ratio * system.shaft.speed
    swap[_ROTOR_SPEED] = system.shaft.speed + system.shaft_twist.speed
    swap[_AZIMUTH] = (system.shaft.value + system.shaft_twist.value) % (2.0 * math.pi)
    for lane in range(WIDTH):
        set_column(probe.position, lane, system.hub.position)
    call(system.wind, controller.hub_probe)
    wind, heading = column_at(probe.velocity, 0), controller.nacelle_yaw.value + system.yaw.value
    error = math.atan2(wind[1], wind[0]) - heading
    swap[_YAW_ERROR] = math.atan2(math.sin(error), math.cos(error))
    swap[_HUB_WIND], swap[_HEADING] = math.hypot(wind[0], wind[1]), heading - controller.north


@kernel
def _obey(controller: DisconController, system: System) -> None:
    swap, total = controller.swap, 0.0
    for index in range(len(system.blades)):
        place = _PITCH_DEMANDS + index if controller.individual_pitch else _COLLECTIVE_DEMAND
        system.blades[index].demanded_pitch = swap[place]
        total += abs(swap[place])
    system.demanded_torque = swap[_TORQUE_DEMAND] if swap[_CONTACTOR] != 0.0 else 0.0
    steers = system.time >= controller.yaw_from
    system.demanded_yaw_rate = swap[_YAW_RATE_DEMAND] if steers else 0.0
    if not total + abs(system.demanded_torque) + abs(system.demanded_yaw_rate) < 1e30:
        controller.fault = _NOT_FINITE
    brake = swap[_BRAKE] if controller.brakes else 0.0
    is_known = brake == 0.0 or brake == 1.0 or brake == _GIVEN_BRAKE_TORQUE
    if not is_known or swap[_CONTACTOR] > 1.0 or (steers and swap[_YAW_TORQUE_FLAG] == 4.0):
        controller.fault = _UNSUPPORTED
        return
    system.demanded_braking = abs(swap[_BRAKE_DEMAND]) if brake == _GIVEN_BRAKE_TORQUE else 0.0
    status = 1 if brake == 1.0 or system.demanded_braking > 0.0 else 0
    if status != controller.brake_status:  # or it would open a brake that an event has closed
        controller.brake_status, system.braking = status, status == 1
