"""Plug-ins as a user would write them. Tests import this file, and also name it in cases."""

import math

import keelwind


class Damper(keelwind.Module):
    """A tuned mass at the tower top."""

    mass: float = 20e3
    stiffness: float = 170e3
    position: float
    velocity: float
    acceleration: float

    def states(self):
        return [("position", "velocity"), ("velocity", "acceleration")]

    def settle(self, system):
        self.position = system.tower_top.position[0]

    def loads(self, system):
        pull = self.stiffness * (self.position - system.tower_top.position[0])
        self.acceleration = -pull / self.mass
        system.tower_top.force += keelwind.vector(pull, 0.0, 0.0)

    def channels(self):
        return [self.channel("position", "DamperX", "m", "Position of the tuned mass")]


class HeavyDamper(Damper):
    mass = 60e3


class SpeedControl(keelwind.Module):
    """A PI law on the pitch, with a torque that follows the speed a little."""

    interval = 0.1
    gain: float = 0.04  # (deg/rpm)
    integral = None  # becomes an attribute of the instance in the first call

    def control(self, sim):
        if self.integral is None:
            self.integral = sim["BldPitch1"]
        error = sim["GenSpeed"] - 1173.7
        self.integral += 0.005 * error * self.interval
        pitch = min(max(self.integral + self.gain * error, 0.0), 90.0)
        sim.command(generator_torque=43e3 + 5 * error, blade_pitch=pitch)


class Converter(keelwind.Module):
    """Its torque lags the demand, as that of the built-in variable-speed generator does."""

    replaces = "generator"
    time_constant: float = 0.1
    torque: float
    rate: float

    def states(self):
        return [("torque", "rate")]

    def settle(self, system):
        self.torque = system.demanded_torque

    def loads(self, system):
        self.rate = (system.demanded_torque - self.torque) / self.time_constant
        system.generator_torque = self.torque


class Shaft(keelwind.Module):
    """The spring, damper and losses of the built-in torsional drivetrain."""

    replaces = "drivetrain"
    stiffness: float = 8.67637e8
    damping: float = 6.215e6
    efficiency: float = 1.0

    def loads(self, system):
        twist = system.shaft_twist
        twist.force -= self.stiffness * twist.value + self.damping * twist.speed
        loss = (1 / self.efficiency - 1) * system.gear_ratio * system.generator_torque
        system.shaft.force -= math.copysign(loss, system.shaft.speed)
