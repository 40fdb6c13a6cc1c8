import numpy as np
import pytest
import xarray

import keelwind
from support import CALM, IN_SPACE, RIGID, period_of

SLIDING = IN_SPACE | {"locked": ["sway", "heave", "roll", "pitch", "yaw", "generator", *RIGID]}
MASS = 8065654


class Spring(keelwind.Module):
    stiffness: float

    def loads(self, system):
        system.platform.force -= self.stiffness * system.platform.position
        system.platform.added_mass[0, 0] += 9 * MASS


class CompiledSpring(Spring):
    @keelwind.compiled
    def loads(self, system):
        system.platform.force -= self.stiffness * system.platform.position
        system.platform.added_mass[0, 0] += 9 * MASS


@pytest.mark.parametrize("kind", [Spring, CompiledSpring])
def test_a_users_force_and_added_mass_enter_the_equations(kind):
    result = keelwind.run(
        "oc3", SLIDING | {"duration": 30, "initial.surge": 1}, modules=[kind(stiffness=1e8)]
    )
    assert period_of(result["PtfmSurge"]) == pytest.approx(
        2 * np.pi * np.sqrt(10 * MASS / 1e8), rel=1e-4
    )


class Clocks(keelwind.Module):
    interval = 0.2
    ticks: float
    total: float
    value: float = 1.0
    rate: float

    def advance(self, system):
        self.ticks += 1
        self.total += system.elapsed

    def loads(self, system):
        self.rate = -self.value

    def states(self):
        return [("value", "rate")]

    def channels(self):
        return [self.channel(name, name.title(), "-", name) for name in ("ticks", "total", "value")]


def test_a_module_advances_at_its_own_rate_and_its_states_are_integrated():
    end = keelwind.run("oc3", SLIDING | {"duration": 2}, modules=[Clocks()]).isel(time=-1)
    assert [float(end[name]) for name in ("Ticks", "Total", "Value")] == pytest.approx(
        [11, 2, np.exp(-2)]
    )


class Trouble(keelwind.Module):
    def __init__(self, action):
        self.action = action

    def loads(self, system):
        if system.time > 2:
            self.action(system)


def push(body, moment=0.0, force=0.0):
    body.moment[1] += moment
    body.force[0] += force


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (
            lambda system: push(system.hub, force=np.nan),
            "At 2.025 s.*loads of Trouble are not finite",
        ),
        (lambda system: push(system.platform, moment=5e9), "capsized"),
        (lambda system: push(system.tower_top, force=1e9), "diverged: .* reached"),
        (lambda system: 1 / 0, "Trouble raised ZeroDivisionError"),
    ],
)
def test_a_failed_run_says_why_keeps_its_rows_and_spares_the_earlier_result(
    tmp_path, action, cause
):
    target = tmp_path / "a.nc"
    earlier = keelwind.run("oc3", CALM | {"duration": 1}, output=target)
    with pytest.raises(keelwind.SimulationError, match=cause) as caught:
        keelwind.run("oc3", CALM | {"duration": 60}, output=target, modules=[Trouble(action)])
    assert xarray.load_dataset(target).identical(earlier)
    partial = xarray.load_dataset(tmp_path / "a.incomplete.nc")
    assert partial.identical(caught.value.result)
    assert partial.completed == 0 and 2 <= partial.time[-1] < 60
    assert np.isfinite(partial.to_dataarray()).all()


def test_a_channel_name_cannot_be_taken_twice():
    with pytest.raises(keelwind.InputError, match="channel 'Ticks'"):
        keelwind.run("oc3", SLIDING, modules=[Clocks(), Clocks()])
