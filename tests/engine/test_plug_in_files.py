"""Plug-ins that a case names, and those that replace the generator or the drivetrain."""

import json
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from users_classes import Converter, Damper, Shaft, SpeedControl

import keelwind
from support import CALM, ON_LAND, plug_in, warnings_of, write_campaign

BRIEF = ON_LAND | {"duration": 3, "wind.grid_points": 5}
PUSH = """
import pathlib
import keelwind

pathlib.Path(__file__).with_name("has run").touch()


class Push(keelwind.Module):
    force: float
    count: int
    direction: keelwind.Vector = keelwind.vector(1.0, 0.0, 0.0)

    def loads(self, system):
        system.tower_top.force += self.force * self.direction
"""


@pytest.fixture
def case(tmp_path):
    (tmp_path / "push.py").write_text(PUSH)
    (tmp_path / "case.yaml").write_text(
        "extends: oc3\nduration: 2\nwind: {model: steady}\nwaves: {model: none}\n"
        "plug_ins:\n  push: {file: push.py, parameters: {force: 1e5}}\n"
    )
    return tmp_path / "case.yaml"


def command(*words, folder):
    words = [sys.executable, "-m", "keelwind", *words]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True)


def test_a_case_gives_what_the_same_classes_give_as_modules():
    changes = BRIEF | {"control.model": "external"}
    named = {"a": plug_in("Damper", mass=30e3), "control": plug_in("SpeedControl", gain=0.03)}
    from_case = keelwind.run("oc3", changes | {"plug_ins": named}, allow_code=True)
    passed = keelwind.run("oc3", changes, modules=[Damper(mass=30e3), SpeedControl(gain=0.03)])
    assert from_case.equals(passed) and "DamperX" in from_case
    assert list(json.loads(from_case.input_files)) == [named["a"]["file"]]


def test_without_consent_nothing_runs_the_code(case, tmp_path):
    campaign = {"case": case, "sweep": {"seed": [1]}}
    for use in (
        *(lambda each=each: each(case) for each in (keelwind.run, keelwind.check, keelwind.modes)),
        *(lambda each=each: each(case) for each in (keelwind.stability, keelwind.rao)),
        lambda: keelwind.Simulation(case),
        lambda: keelwind.rotor(case, wind=8),
        lambda: keelwind.convert(case, tmp_path / "a.fmu"),
        lambda: keelwind.campaign(campaign, output=tmp_path / "study"),
    ):
        with pytest.raises(keelwind.InputError, match=r"line 6: plug_ins.push.file .*--allow-code"):
            use()
    with pytest.raises(keelwind.InputError, match="Give True or False"):
        keelwind.run(case, allow_code="no")
    keelwind.convert(case, tmp_path / "whole.yaml", allow_code=True)
    assert "file: push.py" in (tmp_path / "whole.yaml").read_text()
    assert not (tmp_path / "has run").exists()


def test_the_command_line_needs_the_flag_and_a_result_never_runs_code(case, tmp_path):
    assert command("run", "case.yaml", folder=tmp_path).returncode == 2
    assert command("run", "case.yaml", "--allow-code", folder=tmp_path).returncode == 0
    (tmp_path / "has run").unlink()
    refused = command("run", "case.nc", "--allow-code", folder=tmp_path)
    assert refused.returncode == 2 and "--set plug_ins.push.file=PATH" in refused.stderr
    result = tmp_path / "case.nc"
    keelwind.convert(result, tmp_path / "again.yaml")
    for source in ({"extends": result}, tmp_path / "again.yaml"):
        with pytest.raises(keelwind.InputError, match="Code that a result file names is never run"):
            keelwind.run(source, allow_code=True)
    without = keelwind.run(result, {"plug_ins.push": None})
    keelwind.drivetrain(result)
    assert not (tmp_path / "has run").exists()
    again = keelwind.run(result, {"plug_ins.push.file": tmp_path / "push.py"}, allow_code=True)
    assert (
        keelwind.stats(again)["files"][0]["channels"]
        == keelwind.stats(result)["files"][0]["channels"]
    )
    assert again["TTDspFA"][0] > without["TTDspFA"][0] + 0.04


def test_the_analyses_include_the_plug_ins(case):
    def surge(force):
        changes = {"plug_ins.push.parameters.force": force}
        return keelwind.check(case, changes, allow_code=True)["equilibrium"]["surge_m"]

    assert surge(1e5) > surge(0) + 1


def test_modes_say_that_they_hold_a_plug_ins_states(caplog):
    keelwind.modes("oc3", ON_LAND | {"plug_ins.damper": plug_in("Damper")}, allow_code=True)
    assert "holds the states of plug_ins.damper" in caplog.text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"file": "missing.py"}, "it does not exist"),
        ({"file": "."}, "it is not a file"),
        ({"class_name": "Pull"}, "Choose one of: Push"),
        ({"parameters.forse": 1}, "parameters.forse is no field of Push. Did you mean force"),
        ({"parameters.force": "1 kN"}, "without units or quotes"),
        ({"parameters.force": True}, "Give a number"),
        ({"parameters.force": np.nan}, "Give a finite number"),
        ({"parameters.count": 2.5}, "a whole number"),
        ({"parameters.direction": [1, 0]}, "three numbers"),
    ],
)
def test_a_bad_key_is_named(case, changes, message):
    changes = {f"plug_ins.push.{key}": value for key, value in changes.items()}
    with pytest.raises(keelwind.InputError, match=message):
        keelwind.run(case, changes, allow_code=True)


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("def broken(:", r"SyntaxError.*\n.*push.py, line 15: def broken"),
        ("import not_installed_here", r"ModuleNotFoundError.*\n.*push.py, line 15"),
        ("raise SystemExit(3)", r"SystemExit: 3\n.*push.py, line 15"),
        ("class Second(Push): pass", "class_name is needed. Choose one of: Push, Second"),
        ("del Push", "has no subclass of keelwind.Module"),
        ("    def __init__(self, mass): pass", "do not suit Push .*It takes: mass"),
        ("    def __init__(self, force): {}[force]", r"KeyError.*\n.*line 15, in __init__"),
        ("    def start(self, system): 1 / 0", r"Push.start raised Zero.*\n.*line 15, in start"),
        ("    def channels(self): self.slip", r"AttributeError.*\n.*line 15, in channels"),
    ],
)
def test_a_fault_in_the_file_shows_the_users_line(case, addition, message):
    case.with_name("push.py").write_text(f"{PUSH}{addition}\n")
    with pytest.raises(keelwind.InputError, match=message):
        keelwind.run(case, allow_code=True)


def test_a_campaign_sweeps_a_parameter_and_notices_each_changed_file(tmp_path):
    """The workers are Dask's, in processes of their own."""
    (tmp_path / "scaled.py").write_text(
        textwrap.dedent("""
            import pathlib
            import keelwind
            from helper import FACTOR

            class Scaled(keelwind.Module):
                value: float

                def __init__(self, size, offset_file):
                    self.value = FACTOR * size + float(pathlib.Path(offset_file).read_text())

                def channels(self):
                    return [self.channel("value", "Value", "-", "The scaled size")]
        """)
    )
    study = write_campaign(
        tmp_path,
        """
        case: oc3
        start_up: 0
        set:
          duration: 1
          wind.model: steady
          plug_ins.mine: {file: scaled.py, parameters: {offset_file: offset.txt}}
        sweep:
          plug_ins.mine.parameters.size: [1, 2]
        """,
    )
    for factor, offset, cases_run in ((3, 0, 2), (3, 0, 0), (4, 0, 2), (4, 5, 2)):
        (tmp_path / "helper.py").write_text(f"FACTOR = {factor}")
        (tmp_path / "offset.txt").write_text(str(offset))
        found = keelwind.campaign(study, output=tmp_path / "out", workers=1, allow_code=True)
        values = keelwind.open_campaign(tmp_path / "out", series="Value")["Value"].isel(time=0)
        assert found["cases_run"] == cases_run
        assert list(values.values.ravel()) == [factor + offset, 2 * factor + offset]


def assert_alike(result, reference):
    assert set(result) == set(reference)
    for name in ("RotSpeed", "GenTq", "GenPwr", "DrTrTwist", "RotTorq", "TwrBsMxt", "BldPitch1"):
        assert result[name].values == pytest.approx(reference[name].values, rel=2e-5), name


def test_plug_ins_that_restate_the_built_in_generator_and_drivetrain_give_their_result():
    changes = BRIEF | {"wind.speed": 10, "time_step": 0.0125}
    induction = {"synchronous_speed": 1173.7, "rated_torque": 43e3, "time_constant": 0.1}
    built_in = {"generator": {"model": "variable_speed", "induction": induction | {"stiffness": 1}}}
    reference = keelwind.run("oc3", changes | built_in | {"drivetrain.efficiency": 0.9})
    changes |= {"generator.model": "plug_in", "drivetrain.model": "plug_in"}
    result = keelwind.run("oc3", changes, modules=[Shaft(efficiency=0.9), Converter()])
    assert_alike(result, reference)
    two, wanted = (
        keelwind.drivetrain(each, {"drivetrain.efficiency": 0.9}) for each in (result, reference)
    )
    assert two["GenTq"].values == pytest.approx(wanted["GenTq"].values, rel=1e-3)


def test_the_built_in_losses_act_on_a_plug_ins_torque_and_a_grid_loss_removes_it():
    class Direct(keelwind.Module):
        replaces = "generator"

        @keelwind.compiled
        def loads(self, system):
            system.generator_torque = system.demanded_torque

    changes = BRIEF | {
        "drivetrain.efficiency": 0.9,
        "events.trip": {"kind": "grid_loss", "time": 2},
    }
    result = keelwind.run("oc3", changes | {"generator.model": "plug_in"}, modules=[Direct()])
    assert result.equals(keelwind.run("oc3", changes)) and result["GenTq"][-1] == 0


def test_a_replacing_plug_in_is_in_the_modes():
    changes = ON_LAND | {"drivetrain.model": "plug_in", "plug_ins.shaft": plug_in("Shaft")}
    found, wanted = keelwind.modes("oc3", changes, allow_code=True), keelwind.modes("oc3", ON_LAND)
    assert [each["frequency_hz"] for each in found["modes"]] == pytest.approx(
        [each["frequency_hz"] for each in wanted["modes"]]
    )


def test_a_generator_plug_in_may_give_its_own_power():
    class Lossy(Converter):
        def channels(self):
            return [self.channel("torque", "GenPwr", "kW", "Power by its own account", 0.1)]

    result = keelwind.run("oc3", BRIEF | {"generator.model": "plug_in"}, modules=[Lossy()])
    assert result["GenPwr"].values == pytest.approx(100 * result["GenTq"].values)
    assert warnings_of(result) == []


class Forgetful(Converter):
    def loads(self, system):
        pass


class Doubling(Converter):
    def loads(self, system):
        super().loads(system)
        system.shaft.force -= system.gear_ratio * self.torque


class Meddling(keelwind.Module):
    def loads(self, system):
        system.generator_torque = 1.0


@pytest.mark.parametrize(
    ("model", "kinds", "message"),
    [
        ("plug_in", [], "no plug-ins replace the generator"),
        ("plug_in", [Converter, Converter], "2 plug-ins replace the generator"),
        ("ideal", [Converter], "Converter replaces the generator. Set it to plug_in"),
        ("plug_in", [Forgetful], "left system.generator_torque unset"),
        ("plug_in", [Doubling], "added to system.shaft.force"),
        ("plug_in", [Converter, Meddling], "set system.generator_torque"),
    ],
)
def test_a_replacement_that_cannot_work_is_refused(model, kinds, message):
    with pytest.raises(keelwind.InputError, match=message):
        keelwind.run("oc3", CALM | {"generator.model": model}, modules=[kind() for kind in kinds])
