"""A simulation that the user steps, reads, saves and restores."""

import logging
import os
import pickle
import signal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from users_classes import Damper

import keelwind
from support import CALM, ON_LAND, warnings_of

BRIEF = ON_LAND | {"duration": 4, "wind.grid_points": 5, "time_step": 0.0125}
BRIEF |= {"output.interval": 0.05}


@pytest.fixture(scope="module")
def run():
    return keelwind.run("oc3", BRIEF)


@pytest.fixture(scope="module")
def shared(run):
    with keelwind.Simulation("oc3", BRIEF) as sim:
        yield sim, sim.save(), lambda result: result.identical(run)


@pytest.fixture
def sim(shared):
    shared[0].restore(shared[1])
    return shared[0]


@settings(max_examples=8)
@given(st.lists(st.floats(0, 0.3), max_size=12))
def test_any_steps_keep_the_users_clock_and_give_the_run(shared, steps):
    sim, start, is_the_run = shared
    sim.restore(start)
    for number, seconds in enumerate(steps, 1):
        sim.step(seconds)
        assert abs(sim.time - sum(steps[:number])) <= 0.0125 / 2 + 1e-9
        assert np.isfinite([sim[name] for name in sim]).all()
    while sim.time < 4:
        sim.step(0.0125)
    assert is_the_run(sim.result())


def test_many_steps_under_the_time_step_add_up_and_are_warned_of_once(caplog):
    with keelwind.Simulation("oc3", BRIEF) as sim, caplog.at_level(logging.WARNING):
        for _ in range(3000):
            sim.step(1e-3)
    assert sim.time == 3
    assert caplog.text.count("no multiple of the time step") == 1


def test_a_channel_reads_as_a_finer_result_has_it(sim):
    """Three of four readings are between the samples of this simulation's own result."""
    fine = keelwind.run("oc3", BRIEF | {"output.interval": 0.0125}).to_dataarray()
    assert list(sim) == list(fine["variable"].values) and "RotSpeed" in sim
    for row in range(10):
        assert sim.time == fine.time[row]
        assert (np.float32([sim[name] for name in sim]) == fine.values[:, row]).all()
        sim.step(0.0125)


def test_a_restore_brings_back_the_time_the_readings_and_the_result(sim, run):
    sim.step(1.0125)
    early, readings = sim.save(), [sim[name] for name in sim]
    sim.step(2)
    late = sim.save()
    sim.restore(early)
    assert (sim.time, [sim[name] for name in sim]) == (1.0125, readings)
    so_far = sim.result()
    assert so_far.equals(run.sel(time=slice(0, 1))) and so_far.completed == 0
    assert "stepped to 1.0125 s of 4 s" in so_far.status
    sim.restore(late)
    assert sim.result().equals(run.sel(time=slice(0, 3)))


def test_a_result_of_several_blocks_equals_the_run():
    changes = CALM | {"duration": 420, "initial.surge": 3, "output.interval": 0.05}
    with keelwind.Simulation("oc3", changes) as sim:
        for _ in range(4200):
            sim.step(0.1)
    assert sim.result().identical(keelwind.run("oc3", changes))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda sim: sim.step(3.1), "would pass the end of the case at 4 s"),
        (lambda sim: sim.step(-0.1), "zero or more"),
        (lambda sim: sim.step(np.nan), "The step is nan"),
        (lambda sim: sim.step(np.inf), "The step is inf"),
        (lambda sim: sim.step("1"), "The step is '1'"),
        (lambda sim: sim["rotspeed"], "Did you mean RotSpeed"),
        (lambda sim: sim[["RotSpeed"]], "has no channel"),
        (lambda sim: sim["TipDxb1"], "output.channels adds further ones"),
        (lambda sim: sim.command(blade_pitch=3), "Set control.model: external"),
        (lambda sim: sim.restore({}), "A dict is no saved state"),
    ],
)
def test_after_bad_input_the_simulation_goes_on_unharmed(sim, run, slip, message):
    sim.step(1)
    with pytest.raises(keelwind.InputError, match=message):
        slip(sim)
    sim.step(3)
    assert sim.result().identical(run)


def test_an_unknown_channel_is_also_a_key_error(sim):
    with pytest.raises(KeyError, match=r"^This simulation has no channel 'Nothing'"):
        sim["Nothing"]


@pytest.mark.parametrize(
    ("changes", "modules", "difference"),
    [({"seed": 2}, [], "seed"), ({"duration": 5}, [], "duration"), ({}, [Damper], "the modules")],
)
def test_a_state_from_another_case_is_refused(sim, changes, modules, difference):
    with keelwind.Simulation("oc3", BRIEF | changes, [kind() for kind in modules]) as other:
        with pytest.raises(
            keelwind.InputError, match=f"another case, which differs in {difference}"
        ):
            other.restore(sim.save())
        other.step(1)


def test_a_state_tells_input_files_apart_by_content_and_not_by_path(tmp_path):
    def simulation(name, speed):
        (tmp_path / name).write_text(f"0 {speed} 0 0 0 0 0 0\n9 14 0 0 0 0 0 0\n")
        wind = {"model": "file", "file": tmp_path / name}
        return keelwind.Simulation("oc3", ON_LAND | {"duration": 2, "wind": wind})

    state = simulation("a.wnd", 12).save()
    simulation("b.wnd", 12).restore(state)
    with pytest.raises(keelwind.InputError, match="contents of the input files"):
        simulation("a.wnd", 13).restore(state)


def test_a_closed_simulation_has_finished_its_modules_and_keeps_its_result():
    class Finisher(keelwind.Module):
        calls: int

        def finish(self, system):
            self.calls += 1

    sim = keelwind.Simulation("oc3", BRIEF, [finisher := Finisher()])
    sim.step(1.0125)
    speed = sim["RotSpeed"]
    for _ in range(2):
        sim.close()
    assert (finisher.calls, sim["RotSpeed"], sim.result().time[-1]) == (1, speed, 1)
    with pytest.raises(keelwind.InputError, match="is closed"):
        sim.step(1)
    keelwind.Simulation("oc3", BRIEF, [finisher])  # it is dropped without being closed
    assert finisher.calls == 2


class Counter(keelwind.Module):
    count: float

    def __init__(self):
        self.times = []

    def start(self, system):
        self.bodies = [system.hub]

    def report(self, system):
        self.count += self.bodies[0].rotation[1, 1]
        self.times.append(system.time)

    def channels(self):
        return [self.channel("count", "Count", "-", "A sum over the calls of report")]


def test_reading_and_restoring_leave_no_trace_in_a_users_report():
    with keelwind.Simulation("oc3", BRIEF, [counter := Counter()]) as sim:
        times, start = counter.times, sim.save()
        sim.step(1)
        sim.restore(start)
        for _ in range(320):
            sim.step(0.0125)
            sim["Count"]
    assert sim.result().identical(keelwind.run("oc3", BRIEF, modules=[Counter()]))
    assert times == pytest.approx(sim.result().time.values)


def test_what_a_users_module_cannot_copy_is_named(tmp_path):
    with (tmp_path / "log").open("w") as file:
        counter = Counter()
        counter.log = file
        with keelwind.Simulation("oc3", BRIEF, [counter]) as sim:
            with pytest.raises(keelwind.InputError, match=r"Counter\.log cannot be copied"):
                sim.save()
            sim.step(0.0125)
            assert sim["Count"] > 0


def test_a_state_says_that_it_replaces_a_modules_other_parameters(caplog):
    state = keelwind.Simulation("oc3", BRIEF, [Damper(mass=10e3)]).save()
    keelwind.Simulation("oc3", BRIEF, [Damper(mass=10e3)]).restore(state)
    assert "started with other values" not in caplog.text
    keelwind.Simulation("oc3", BRIEF, [damper := Damper(mass=30e3)]).restore(state)
    assert "started with other values" in caplog.text and damper.mass == 10e3


def test_a_failure_keeps_the_result_and_a_restore_revives_the_simulation(run):
    limits = [2.0]

    class Brittle(keelwind.Module):
        def advance(self, system):
            assert system.time < limits[0]

    with keelwind.Simulation("oc3", BRIEF, [Brittle()]) as sim:
        sim.step(1)
        state = sim.save()
        with pytest.raises(keelwind.SimulationError, match=r"assert system\.time <") as caught:
            sim.step(2)
        assert caught.value.result.equals(run.sel(time=slice(0, 1.99)))
        for use in (lambda: sim.step(1), sim.save, lambda: sim["RotSpeed"]):
            with pytest.raises(keelwind.SimulationError, match="Restore an earlier state"):
                use()
        limits[0] = 9
        sim.restore(state)
        sim.step(3)
    assert sim.result().equals(run) and sim.result().completed == 1


def test_a_restore_takes_back_the_warnings():
    with keelwind.Simulation("oc3", BRIEF | {"control.model": "external"}) as sim:
        state = sim.save()
        sim.command(blade_pitch=30)
        sim.step(1)
        assert "changed a blade's pitch" in warnings_of(sim.result())[-1]
        sim.restore(state)
        assert not any("pitch" in each for each in warnings_of(sim.result()))


@pytest.mark.skipif(os.name == "nt", reason="it sends itself a signal")
def test_after_ctrl_c_the_simulation_goes_on_unharmed(run):
    class Interrupter(keelwind.Module):
        def advance(self, system):
            system.pause = abs(system.time - 1) < 1e-6

        def on_pause(self, system):
            signal.raise_signal(signal.SIGINT)

    with keelwind.Simulation("oc3", BRIEF, [Interrupter()]) as sim:
        with pytest.raises(KeyboardInterrupt):
            sim.step(3)
        assert 1 <= sim.time < 1.02
        sim.restore(pickle.loads(pickle.dumps(sim.save())))
        sim.step(4 - sim.time)
    assert sim.result().equals(run)
