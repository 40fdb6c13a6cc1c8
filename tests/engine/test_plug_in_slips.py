"""A plug-in does the same in Python and compiled, and what cannot work is said plainly."""

import copy
import pickle

import numpy as np
import pytest

import keelwind
from support import CALM, warnings_of

BRIEF = CALM | {"duration": 2, "initial.surge": 3}


def both_ways(**methods):
    """Return a plain and a compiled module with these methods, and a channel `Seen`."""
    fields = {"seen": float, "last": keelwind.Vector}

    def channels(self):
        return [self.channel("seen", "Seen", "-", "What the module saw")]

    def kind(mark):
        marked = {
            name: mark(type(each)(each.__code__, globals())) for name, each in methods.items()
        }
        body = {"__annotations__": fields, "channels": channels, "__module__": __name__}
        return type("Mine", (keelwind.Module,), body | marked)

    return kind(lambda method: method)(), kind(keelwind.compiled)()


class Push(keelwind.Module):
    push: keelwind.Vector

    @keelwind.compiled
    def loads(self, system):
        system.platform.force += self.push * (not system.steady)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
)
def test_a_copy_of_a_used_module_has_its_own_memory(duplicate):
    original = Push()
    keelwind.run("oc3", BRIEF, modules=[original])
    twin = duplicate(original)
    twin.push = [1e7, 0, 0]
    copied, fresh = (
        keelwind.run("oc3", BRIEF, modules=[it]) for it in (twin, Push(push=twin.push))
    )
    assert copied["PtfmSurge"].equals(fresh["PtfmSurge"]) and not original.push.any()


def test_a_negative_index_counts_from_the_end():
    def report(self, system):
        self.seen = system.blades[-1].body.position[-2]

    plain, compiled = (keelwind.run("oc3", BRIEF, modules=[it]) for it in both_ways(report=report))
    assert plain["Seen"].equals(compiled["Seen"])
    assert float(plain["Seen"][0]) == pytest.approx(1.5 * np.sin(np.radians(120)), rel=0.01)


def test_a_vector_that_was_read_keeps_its_value():
    def advance(self, system):
        before = self.last
        self.last = system.platform.position
        self.seen = (self.last - before)[0]

    for module in both_ways(advance=advance):
        result = keelwind.run("oc3", BRIEF, modules=[module])
        assert result["Seen"][1:].values == pytest.approx(np.diff(result["PtfmSurge"]), abs=1e-6)


def raising(self, system):
    if system.time > 0.99:
        raise ValueError("my limit")


def beyond_the_blades(self, system):
    self.seen = system.blades[int(system.time + 2.01)].pitch.value


def beyond_a_vector(self, system):
    self.seen = self.last[int(system.time + 2.01)]


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (raising, "ValueError: my limit"),
        (beyond_the_blades, "IndexError"),
        (beyond_a_vector, "IndexError"),
    ],
)
def test_an_exception_stops_the_run(method, cause):
    for module in both_ways(advance=method):
        with pytest.raises(keelwind.SimulationError, match=f"At 1 s, Mine raised {cause}"):
            keelwind.run("oc3", BRIEF, modules=[module])


def reads_a_slip(self, system):
    self.seen = system.platfrom.position[0]


def writes_a_slip(self, system):
    self.sean = 1.0


def writes_an_entry(self, system):
    system.platform.force[0] = 1.0


@pytest.mark.parametrize(
    ("method", "remedy"),
    [(reads_a_slip, "'platform'"), (writes_a_slip, "'seen'"), (writes_an_entry, "whole vector")],
)
def test_what_cannot_be_compiled_is_told_in_one_line(method, remedy):
    with pytest.raises(keelwind.InputError, match=remedy) as caught:
        keelwind.run("oc3", BRIEF, modules=[both_ways(loads=method)[1]])
    assert f"{__file__}, line {method.__code__.co_firstlineno + 1}: " in str(caught.value)
    assert "\n" not in str(caught.value) and caught.value.__suppress_context__


def sets_the_torque(self, system):
    system.generator_torque = 1e4


def pushes(self, system):
    system.nacelle.force += keelwind.vector(1e5, 0.0, 0.0)


def moves_a_body(self, system):
    system.hub.position += keelwind.vector(1.0, 0.0, 0.0)


@pytest.mark.parametrize(
    ("methods", "cause"),
    [
        ({"loads": sets_the_torque}, "Mine set system.generator_torque"),
        ({"advance": sets_the_torque}, "Mine set system.generator_torque"),
        ({"advance": pushes}, "add it in `loads`"),
        ({"loads": moves_a_body}, "Mine changed a body's position"),
    ],
)
def test_a_write_that_cannot_act_is_refused(methods, cause):
    for module in both_ways(**methods):
        with pytest.raises((keelwind.InputError, keelwind.SimulationError), match=cause):
            keelwind.run("oc3", BRIEF, modules=[module])


def test_a_write_that_is_lost_is_announced():
    def misspells(self, system):
        system.platform.forse = keelwind.vector(1.0, 0.0, 0.0)

    def adds_to_a_copy(self, system):
        force = system.platform.force
        force += keelwind.vector(1e7, 0.0, 0.0)

    result = keelwind.run("oc3", BRIEF, modules=[both_ways(loads=misspells)[0]])
    assert "Did you mean 'force'?" in warnings_of(result)[0]
    result = keelwind.run("oc3", BRIEF, modules=[both_ways(loads=adds_to_a_copy)[1]])
    assert "changes only a copy" in warnings_of(result)[0]


def test_a_result_is_repeated_only_with_its_modules(tmp_path):
    path = tmp_path / "pushed.nc"
    first = keelwind.run("oc3", BRIEF, output=path, modules=[Push(push=[1e6, 0, 0])])
    with pytest.raises(keelwind.InputError, match="made with the modules Push"):
        keelwind.run(path)
    again = keelwind.run(path, modules=[Push(push=[1e6, 0, 0])])
    assert again["PtfmSurge"].equals(first["PtfmSurge"]) and warnings_of(again) == []
    keelwind.convert(path, tmp_path / "plain.yaml")
    assert not keelwind.run(tmp_path / "plain.yaml")["PtfmSurge"].equals(first["PtfmSurge"])


def test_a_vector_that_was_read_can_be_changed_without_its_field():
    def advance(self, system):
        moved = self.last
        self.last = system.platform.position
        moved -= system.platform.position
        self.seen = -moved[0]

    for module in both_ways(advance=advance):
        result = keelwind.run("oc3", BRIEF, modules=[module])
        assert result["Seen"][1:].values == pytest.approx(np.diff(result["PtfmSurge"]), abs=1e-6)


def test_python_keeps_its_live_views_and_its_writes_in_place():
    class Keeper(keelwind.Module):
        passed_limits: int  # also the name of a private method
        total: keelwind.Vector

        def start(self, system):
            self.kept = system.platform.position

        def advance(self, system):
            total = self.total
            total += [1, 0, 0]
            self.total[1] += 2
            self.total[2] = self.kept[0]

    result = keelwind.run("oc3", BRIEF, modules=[keeper := Keeper()])
    assert keeper.total == pytest.approx([41, 82, float(result["PtfmSurge"][-1])])
