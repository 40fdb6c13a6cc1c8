"""The FMU, with FMPy as its master."""

import shutil
import subprocess
import sys
import zipfile

import floaters
import fmpy
import numpy as np
import pytest
from fmpy.fmi2 import FMU2Slave
from fmpy.validation import validate_fmu

import keelwind
from support import ON_LAND, plug_in

OUTPUTS = ["GenSpeed", "BldPitch2", "NacYaw", "TwrBsMyt", "TipDxb1", "HSSBrTq"]
CHANGES = {"duration": 6, "wind.grid_points": 5, "output.channels": OUTPUTS}


class Master:
    """Calls an FMU by the names of its variables."""

    def __init__(self, path, folder):
        self.description = description = fmpy.read_model_description(path)
        self.variables = {each.name: each for each in description.modelVariables}
        self.unit = FMU2Slave(
            guid=description.guid,
            unzipDirectory=fmpy.extract(path, folder),
            modelIdentifier=description.coSimulation.modelIdentifier,
        )

    def __enter__(self):
        self.unit.instantiate(loggingOn=True)
        self.unit.setupExperiment(startTime=0.0)
        self.unit.enterInitializationMode()
        self.unit.exitInitializationMode()
        return self

    def __exit__(self, *_):
        self.unit.terminate()
        self.unit.freeInstance()

    def __getitem__(self, name):
        return self.unit.getReal([self.variables[name].valueReference])[0]

    def set(self, **values):
        for name, value in values.items():
            setter = self.unit.setBoolean if name == "brake" else self.unit.setReal
            setter([self.variables[name].valueReference], [value])


@pytest.fixture(scope="module")
def fmu(tmp_path_factory):
    path = tmp_path_factory.mktemp("fmu") / "5 MW spar.fmu"
    keelwind.convert("oc3", path, CHANGES)
    return path


def test_fmpy_validates_it_and_finds_units_and_descriptions(fmu):
    assert validate_fmu(str(fmu)) == []
    description = fmpy.read_model_description(fmu)
    found = {each.name: each for each in description.modelVariables}
    assert [name for name, each in found.items() if each.causality == "output"] == OUTPUTS
    assert {name: each.unit for name, each in found.items() if each.causality == "input"} == {
        "generator_torque": "N-m",
        "blade_pitch": "deg",
        **{f"blade_pitch_offset_{number}": "deg" for number in (1, 2, 3)},
        "yaw_rate": "deg/s",
        "brake": None,
    }
    assert (found["GenSpeed"].unit, found["GenSpeed"].description) == ("rpm", "Generator speed")
    assert float(found["generator_torque"].start) == pytest.approx(43093.55)
    assert float(description.defaultExperiment.stopTime) == 6


def law(turbine, number):
    error = turbine["GenSpeed"] - 1173.7
    commands = {"generator_torque": 43e3 + 5 * error, "blade_pitch": 14.5 + 0.04 * error}
    return commands | {"yaw_rate": 0.3 * (number > 10), "brake": number > 50}


def test_in_closed_loop_it_gives_what_a_simulation_gives(fmu, tmp_path):
    with (
        Master(fmu, tmp_path) as master,
        keelwind.Simulation("oc3", CHANGES | {"control.model": "external"}) as sim,
    ):
        for number in range(60):
            master.set(**law(master, number), blade_pitch_offset_2=0.5)
            master.unit.doStep(0.1 * number, 0.1)
            commands = law(sim, number)
            commands["blade_pitch"] += np.array([0, 0.5, 0])
            sim.command(**commands)
            sim.step(0.1)
            assert [master[name] for name in OUTPUTS] == [sim[name] for name in OUTPUTS]
        assert master["NacYaw"] > 1 and master["HSSBrTq"] > 20


def test_its_state_can_be_set_back_also_from_bytes_in_another_instance(fmu, tmp_path):
    def last_outputs(master, numbers):
        for number in numbers:
            master.set(**law(master, number))
            master.unit.doStep(0.1 * number, 0.1)
        return [master[name] for name in OUTPUTS]

    with Master(fmu, tmp_path / "a") as first, Master(fmu, tmp_path / "b") as second:
        at_save = last_outputs(first, range(15))
        state = first.unit.getFMUstate()
        later = last_outputs(first, range(15, 30))
        first.unit.setFMUstate(state)
        copy = second.unit.deSerializeFMUstate(first.unit.serializeFMUstate(state))
        second.unit.setFMUstate(copy)
        for master in (first, second):
            assert last_outputs(master, []) == at_save
            assert last_outputs(master, range(15, 30)) == later


def test_a_bad_input_or_step_is_an_error_with_its_cause(fmu):
    """A unit must not be used after a fatal error, so these get a process of their own."""
    script = f"""
import fmpy
for options in ({{"stop_time": 7}}, {{"start_values": {{"blade_pitch": float("nan")}}}}):
    try:
        fmpy.simulate_fmu({str(fmu)!r}, **options)
    except Exception as error:
        print(error)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.count("fmi2DoStep failed with status 4") == 2
    assert "would pass the end" in done.stderr and "blade_pitch is nan" in done.stderr


def test_the_files_of_a_case_travel_inside_it(tmp_path, barge_files, library):
    """With its controller kept inside, an FMU has no inputs and repeats the run."""
    folder = tmp_path / "mine"
    shutil.copytree(barge_files.parent, folder / "hull")
    (folder / "gust.wnd").write_text("0 12 0 0 0 0.1 0 0\n9 14 5 0 0 0.1 0 0\n")
    (folder / "plain").write_text("plain")
    damper = plug_in("Damper")
    damper["file"] = shutil.copy(damper["file"], folder)
    discon = {"file": shutil.copy(library, folder), "parameter_file": folder / "plain"}
    changes = floaters.barge(folder / "hull" / barge_files.name) | {
        "duration": 2,
        "wind": {"model": "file", "file": folder / "gust.wnd"},
        "waves.model": "regular",
        "plug_ins.damper": damper,
        "control": {"model": "discon", "discon": discon},
        "initial": {"rotor_speed": 12, "blade_pitch": 5},
    }
    run = keelwind.run("oc3", changes, allow_code=True)
    keelwind.convert("oc3", tmp_path / "barge.fmu", changes, allow_code=True)
    shutil.rmtree(folder)
    assert validate_fmu(str(tmp_path / "barge.fmu")) == []
    with zipfile.ZipFile(tmp_path / "barge.fmu") as archive:
        assert str(tmp_path) not in archive.read("resources/case.yaml").decode()
    description = fmpy.read_model_description(tmp_path / "barge.fmu")
    assert [each.name for each in description.modelVariables] == list(run)
    assert not description.coSimulation.canGetAndSetFMUstate
    found = fmpy.simulate_fmu(str(tmp_path / "barge.fmu"), output=list(run))
    for name in run:
        assert (np.float32(found[name]) == run[name].values).all(), name


def test_only_the_commands_that_can_act_are_inputs(tmp_path):
    changes = ON_LAND | CHANGES | {"locked": ["platform", "nacelle_yaw"], "drivetrain.brake": None}
    keelwind.convert("oc3", tmp_path / "a.fmu", changes)
    names = {each.name for each in fmpy.read_model_description(tmp_path / "a.fmu").modelVariables}
    assert "generator_torque" in names and not names & {"yaw_rate", "brake"}


def test_without_pythonfmu_the_message_has_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pythonfmu", None)
    with pytest.raises(keelwind.InputError, match=r"pip install '\.\[fmu\]'"):
        keelwind.convert("oc3", tmp_path / "a.fmu")
