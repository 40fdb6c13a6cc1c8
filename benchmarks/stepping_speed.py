"""Time a simulation that is stepped from Python, beside a run of the same case.

    python benchmarks/stepping_speed.py [--duration 3600] [--repeats 3]

Each step of 0.1 s reads three channels, and commands the torque and the pitch by a PI law. The
times are processor times of whole calls, from the case to the Dataset, and the least is shown.
"""

import argparse
import math
import time
from collections.abc import Callable

import keelwind

INTERVAL = 0.1  # (s)
RATED_SPEED, RATED_TORQUE = 1173.7, 43093.55  # (rpm), (N m)


class SpeedControl(keelwind.Module):
    """The baseline controller's pitch law, with a torque that falls under rated speed."""

    interval = INTERVAL
    speed = integral = None

    def control(self, sim):
        speed, pitch, _ = sim["GenSpeed"], sim["BldPitch1"], sim["TwrBsMyt"]
        if self.speed is None:
            self.speed, self.integral = speed, pitch
        self.speed += (speed - self.speed) * (1 - math.exp(-0.5 * math.pi * INTERVAL))
        error = (self.speed - RATED_SPEED) / (1 + pitch / 6.3)
        self.integral = max(self.integral + 0.00538 * error * INTERVAL, 0.0)
        sim.command(
            generator_torque=RATED_TORQUE * min(self.speed / (0.9 * RATED_SPEED), 1.0) ** 2,
            blade_pitch=max(self.integral + 0.0377 * error, 0.0),
        )


def stepped(duration: float) -> None:
    law = SpeedControl()
    with keelwind.Simulation("oc3", {"duration": duration, "control.model": "external"}) as sim:
        for _ in range(round(duration / INTERVAL)):
            law.control(sim)
            sim.step(INTERVAL)
        sim.result()


def with_class(duration: float) -> None:
    changes = {"duration": duration, "control.model": "external"}
    keelwind.run("oc3", changes, modules=[SpeedControl()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--duration", type=float, default=3600)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    ways: dict[str, Callable[[float], object]] = {
        "A run": lambda duration: keelwind.run("oc3", {"duration": duration}),
        "Stepped from Python": stepped,
        "A run with a controller class": with_class,
    }
    least = dict.fromkeys(ways, math.inf)
    for way in ways.values():
        way(1.0)  # this loads the machine code
    for _ in range(arguments.repeats):
        for name, way in ways.items():
            started = time.process_time()
            way(arguments.duration)
            least[name] = min(least[name], time.process_time() - started)
    for name, seconds in least.items():
        extra = 1e6 * (seconds - least["A run"]) * INTERVAL / arguments.duration
        print(
            f"{name}: {seconds:.2f} s, {seconds / least['A run']:.2f} runs, {extra:+.0f} µs a step"
        )


if __name__ == "__main__":
    main()
