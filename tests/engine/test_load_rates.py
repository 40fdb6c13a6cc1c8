"""Each module's loads are found at a rate of their own, without a loss of accuracy."""

import floaters
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from invariants import equivalent_load

import keelwind
from keelwind.engine.stepping.load_history import LoadHistory, extrapolate, take_sample
from keelwind.engine.stepping.run import prepare
from keelwind.models.contract.sampled_module import SampledModule, SlowLoads, loads_on
from keelwind.solvers.native import Hook, Struct, call
from support import CALM, ON_LAND, loaded

MAIN = ("PtfmPitch", "RotSpeed", "RotThrust", "RotTorq", "RootMyc1", "RootMxc1", "YawBrMzp")
MAIN += ("TwrBsMyt", "TwrBsMxt", "LSSTipMys", "FairTen1")


class Parabola(Struct):
    time: float
    load: float
    output: float

    def add(self, _):
        self.output = np.polyval(self.coefficients, self.time)
        self.load += self.output


@given(st.lists(st.floats(-9, 9), min_size=3, max_size=3), st.floats(0, 1))
def test_a_parabola_is_extrapolated_exactly_beside_other_loads(coefficients, ahead):
    module = Parabola()
    module.coefficients = coefficients
    history = LoadHistory(SlowLoads(1.0, module.views("load"), module.views("output")))
    for module.time in (-2.0, -1.0, 0.0):
        module.load = 5.0 * module.time  # from another module
        take_sample(history, Hook().bind(module.add, module, pytest.fail), module)
    module.load = 7.0
    extrapolate(history, ahead)
    expected = np.polyval(coefficients, ahead)
    assert [module.load, module.output] == pytest.approx([7 + expected, expected], abs=1e-9)


@pytest.mark.parametrize("aero", ["bem", "free_wake"])
def test_a_sampled_module_names_every_load_that_it_adds_to(aero):
    changes = {"aero": {"model": aero, "tower_drag": True, "free_wake": {"length": 1}}}
    changes |= {"aero.nacelle_drag": {"areas": [9, 9, 9], "centre": [0, 0, 2]}}
    simulation, stepping = prepare(loaded(changes))
    system, named = simulation.system, simulation.named
    assert set(stepping.load_intervals) == {"aero", "drag", "hydro", "mooring"}
    everything = [view for link in named.links.values() for view in loads_on(link.body, True)]
    everything += [
        view for each in named.coordinates.values() for view in each.views("force", "inertia")
    ]
    for name, slot in zip(simulation.with_method("loads"), simulation.loop.loads, strict=True):
        if name in stepping.load_intervals:
            call(simulation.loop.move, system)
            call(slot.hook, system)
            assert np.any(everything)
            for view in simulation.modules[name].slow_loads(system, 1.0).loads:
                view[0] = 0.0
            assert not np.any(everything), name


@pytest.mark.parametrize(
    "changes",
    [
        {"control.actuator": {"frequency": 30, "damping_ratio": 0.7}},
        {"drivetrain.stiffness": 2.5e11},
        floaters.tension_leg(1.2e13),
    ],
    ids=["actuator", "shaft", "tendons"],
)
def test_a_fast_mode_leaves_the_air_and_the_water_their_own_rates(changes):
    chosen = keelwind.check("oc3", changes)["time"]
    assert chosen["time_step_s"] <= 0.0125
    assert min(chosen["aero_interval_s"], chosen["hydro_interval_s"]) >= 2 * chosen["time_step_s"]


def test_a_controllers_interval_leaves_the_other_modules_their_rates():
    control = {"model": "external", "actuator": {"frequency": 1, "damping_ratio": 0.7}}
    chosen = keelwind.check("oc3", {"control": control, "output.interval": 0.005})["time"]
    assert (chosen["aero_interval_s"], chosen["hydro_interval_s"]) == pytest.approx((0.025, 0.05))
    _, stepping = prepare(loaded({}), [keelwind.Module(interval=0.005)])
    assert stepping.time_step == 0.005
    assert stepping.load_intervals == pytest.approx({"aero": 0.025, "hydro": 0.05, "mooring": 0.05})


@pytest.mark.parametrize("case", ["oc3", "fwtdd"])
def test_a_shorter_time_step_shortens_every_interval_as_much(case):
    usual = prepare(loaded({}, case))[1]
    for share in (1, 0.25):
        expected = {name: share * each for name, each in usual.load_intervals.items()}
        for keys in (["time_step"], ["time_step", "output.interval"]):
            given = prepare(loaded(dict.fromkeys(keys, share * usual.time_step), case))[1]
            assert given.load_intervals == pytest.approx(expected)


def test_a_jump_in_pitch_is_not_overshot_by_the_blades_loads():
    least = []
    for step in (None, 0.005):
        changes = {"control.model": "external", "output.interval": 0.005, "time_step": step}
        with keelwind.Simulation("oc3", changes | {"duration": 2}) as sim:
            sim.step(1.02)
            sim.command(blade_pitch=sim["BldPitch1"] + 4)
            sim.step(0.98)
        least.append(float(sim.result()["RtAeroFxh"].min()))
    assert least[0] == pytest.approx(least[1], abs=2e4)  # of 400 kN; an overshoot is 700 kN


def test_dynamic_stall_is_not_extrapolated_between_a_librarys_jumps_in_pitch(library):
    changes = {"aero.dynamic_stall": True, "initial": {"rotor_speed": 12.1, "blade_pitch": 15}}
    changes |= {"control": {"model": "discon", "discon": {"file": str(library)}}}
    usual, fine = (prepare(loaded(changes | {"time_step": each}))[1] for each in (None, 0.00625))
    assert usual.load_intervals["aero"] == usual.time_step == 0.025
    assert "aero" not in fine.load_intervals


def test_a_rotor_that_outruns_the_interval_of_its_loads_is_announced():
    changes = {"initial.rotor_speed": 30, "wind.speed": 14, "duration": 20}
    changes |= {"generator.circuit.load_resistance": 200}
    assert "between two samples of the blades' loads" in keelwind.run("spar-3kw", changes).warnings


class Namesake(keelwind.Module):
    """A released plug-in may have any of the names that the engine has gained since."""

    load_stride: float = 2.5

    def loads(self, system):
        system.surge.force += self.slow_loads() + self.request_nodes()

    def slow_loads(self):
        return self.load_stride

    def request_nodes(self):
        return 0.0

    def channels(self):
        return [self.channel("load_stride", "Stride", "-", "A parameter")]


def test_a_plug_ins_own_names_are_left_alone():
    assert (keelwind.run("oc3", {"duration": 1}, modules=[Namesake()])["Stride"] == 2.5).all()


class SlowSpring(SampledModule):
    stiffness: float

    def loads(self, system):
        system.tower_top.force -= self.stiffness * system.tower_top.position * [1, 0, 0]

    def slow_loads(self, system, rotor_speed):
        return SlowLoads(0.05, loads_on(system.tower_top), ())


def test_a_load_that_a_lightly_damped_mode_depends_on_is_not_extrapolated_far():
    changes = CALM | ON_LAND | {"tower.damping_ratio": 0.001}
    intervals = [
        prepare(loaded(changes), [SlowSpring(stiffness=each)])[1].load_intervals.get("SlowSpring")
        for each in (1e2, 1e8)
    ]
    assert intervals == [0.05, None]


def test_channels_between_samples_follow_those_of_a_finely_sampled_run():
    changes = {"duration": 20, "output.interval": 0.005}
    usual, fine = keelwind.run("oc3", changes), keelwind.run("oc3", changes | {"time_step": 0.005})
    for name, rows in {"RtAeroFxh": 5, "HydroFxi": 10, "FairTen1": 10}.items():
        between = np.arange(len(fine.time)) % rows
        found, true = usual[name].values.astype(float), fine[name].values.astype(float)
        sampled = np.arange(len(found)) - between
        # Each change since the last sample is nearer to the true one than no change would be.
        errors = (found - found[sampled]) - (true - true[sampled])
        assert errors.std() < 0.6 * (true - true[sampled]).std(), name


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("oc3", {}),
        ("oc3", floaters.tension_leg() | {"aero.dynamic_stall": True, "waves.height": 4}),
        ("fwtdd", {}),
    ],
    ids=["oc3", "TLP", "fwtdd"],
)
def test_dels_are_within_a_percent_of_those_at_a_quarter_of_the_step(case, changes):
    usual = keelwind.run(case, changes | {"duration": 300})
    fine = keelwind.run(case, changes | {"duration": 300, "time_step": usual.time_step / 4})
    for name in MAIN:
        assert equivalent_load(usual[name]) == pytest.approx(equivalent_load(fine[name]), rel=0.01)
