"""Writes a case as an FMI 2.0 co-simulation unit (FMU), around pythonfmu's binaries."""

import importlib.util
import json
import math
import os
import re
import secrets
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from .engine.assembly.external_control import obstacles
from .engine.assembly.listed_channels import listed_channels
from .engine.assembly.plug_in_roles import controllers_among
from .engine.case.bundle import bundled
from .engine.stepping.linear_algebra_threads import one_blas_thread
from .engine.stepping.run import prepare_recorded
from .engine.stepping.stepper import Stepper
from .inputs.case.case_file import LoadedCase
from .models.contract.announcements import announce, collecting
from .models.contract.errors import InputError
from .outputs.files.saving import check_target, replacing

Variable = dict[str, Any]  # its name, unit and description, and for an input its start value

_DEGREE, _TURNS_A_MINUTE = math.pi / 180, math.pi / 30
_FORCE, _MOMENT, _POWER = ({"kg": 1, "m": m, "s": s} for m, s in ((1, -2), (2, -2), (2, -3)))
_SI_UNITS: dict[str, Mapping[str, float]] = {  # so that a master can check and convert units
    "m": {"m": 1},
    "mm": {"m": 1, "factor": 1e-3},
    "m/s": {"m": 1, "s": -1},
    "m/s^2": {"m": 1, "s": -2},
    "deg": {"rad": 1, "factor": _DEGREE},
    "deg/s": {"rad": 1, "s": -1, "factor": _DEGREE},
    "deg/s^2": {"rad": 1, "s": -2, "factor": _DEGREE},
    "rpm": {"rad": 1, "s": -1, "factor": _TURNS_A_MINUTE},
    "N": _FORCE,
    "kN": _FORCE | {"factor": 1e3},
    "N-m": _MOMENT,
    "kN-m": _MOMENT | {"factor": 1e3},
    "W": _POWER,
    "kW": _POWER | {"factor": 1e3},
}
_COMMANDS = {
    "generator_torque": ("N-m", "Demanded torque on the generator's shaft, positive to generate"),
    "blade_pitch": ("deg", "Demanded collective blade pitch, positive toward feather"),
    "yaw_rate": ("deg/s", "Demanded rate of the nacelle's yaw"),
    "brake": ("", "True closes the shaft's brake"),
}


def write_fmu(loaded: LoadedCase, target: Path) -> None:
    """Write the FMU, with all the files that the case reads inside it."""
    if importlib.util.find_spec("pythonfmu") is None:
        raise InputError(
            "Writing an FMU needs pythonfmu. Install it with `pip install '.[fmu]'`, in the folder "
            "of keelwind's source."
        )
    check_target(target, (".fmu",))
    with collecting(loaded.draft.warnings), tempfile.TemporaryDirectory(prefix="keelwind-") as name:
        loaded = _opened_to_commands(loaded)
        unit = _interface(loaded)
        unit["name"] = _model_name(target)
        resources = Path(name, "resources")
        bundled(loaded, resources / "case.yaml")
        (resources / "unit.json").write_text(json.dumps(unit, indent=1), encoding="utf-8")
        built = _built(resources, unit["can_save"])
        with (
            replacing(target) as partial,
            zipfile.ZipFile(built) as source,
            zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive,
        ):
            for entry in source.namelist():
                if entry == "modelDescription.xml":
                    archive.writestr(entry, _completed(source.read(entry), unit))
                    continue
                with source.open(entry) as file, archive.open(entry, "w") as copy:
                    shutil.copyfileobj(file, copy)


def _opened_to_commands(loaded: LoadedCase) -> LoadedCase:
    """Put the master in the controller's place, unless `--set control.model` has chosen one."""
    model, is_from_file = loaded.case.control.model, loaded.draft.chosen.get(("control", "model"))
    if model == "external" or is_from_file is False:
        return loaded
    announce(
        f"The FMU has control.model: external in place of {model}, so its master must control the "
        f"turbine. To keep the controller inside, add --set control.model={model}."
    )
    return loaded.changed({"control.model": "external"})


def _interface(loaded: LoadedCase) -> dict[str, Any]:
    """Start the case once, to refuse what a run would, and to find the inputs' start values."""
    turbine, schedule, _ = prepare_recorded(loaded, (), is_stepped=True)
    with one_blas_thread():
        stepper = Stepper(turbine, schedule)
    is_open = loaded.case.control.model == "external" and not controllers_among(turbine)
    commands = stepper.controls.commands_in_force() if is_open else {}
    stepper.close()
    for name in ("generator_torque", "blade_pitch"):
        if is_open and (cause := obstacles(loaded.case).get(name)):
            announce(f"The FMU has no input {name}, since {cause}")
    listed = listed_channels(loaded.case.output.channels, (), turbine.channels)[0]
    names = {each.name for each in turbine.channels}
    outputs = [
        {"name": each.name, "unit": each.units, "description": each.long_name}
        for each in [each for each in listed if each.name in names] or turbine.channels
    ]
    inputs = list(_inputs(commands))
    if taken := names & {each["name"] for each in inputs}:
        raise InputError(f"The channel {taken.pop()} has the name of an FMU's input. Rename it.")
    return {
        "description": loaded.case.description or "A wind turbine simulated by keelwind",
        "inputs": inputs,
        "outputs": outputs,
        "stop_time": round(schedule.rows * schedule.interval, 10),
        "step_size": round(schedule.interval, 10),
        "can_save": loaded.case.control.model != "discon",
    }


def _inputs(commands: dict[str, Any]) -> Iterator[Variable]:
    for name, start in commands.items():
        unit, description = _COMMANDS[name]
        pitches = start if name == "blade_pitch" else []
        start = pitches[0] if pitches else start
        yield {"name": name, "unit": unit, "description": description, "start": start}
        for number, pitch in enumerate(pitches, 1):
            yield {
                "name": f"blade_pitch_offset_{number}",
                "unit": unit,
                "description": f"Individual pitch of blade {number}, added to blade_pitch",
                "start": pitch - start,
            }


def _model_name(target: Path) -> str:
    """FMI wants a name that C takes as an identifier."""
    name = re.sub(r"[^A-Za-z0-9_]", "_", target.stem)
    return name if name[:1].isalpha() else f"turbine_{name}"


def _built(resources: Path, can_save: bool) -> Path:
    """Have pythonfmu pack the resources, and return its FMU."""
    from pythonfmu import FmuBuilder

    # A master imports the script by its name, so each FMU's has its own.
    script = resources.with_name(f"keelwind_unit_{secrets.token_hex(4)}.py")
    shutil.copyfile(Path(__file__).with_name("fmu_unit.py"), script)
    try:
        return FmuBuilder.build_FMU(
            script,
            resources.with_name("built.fmu"),
            list(resources.iterdir()),
            canGetAndSetFMUstate=can_save,
            canSerializeFMUstate=can_save,
        )
    finally:  # the builder leaves these behind
        sys.modules.pop(script.stem, None)
        sys.path[:] = [each for each in sys.path if each != os.fspath(script.parent)]


def _completed(description: bytes, unit: dict[str, Any]) -> bytes:
    """Add what pythonfmu leaves out: units, exact start values and the outputs' dependencies."""
    root = ElementTree.fromstring(description)
    variables = {each["name"]: each for each in (*unit["inputs"], *unit["outputs"])}
    for element in root.iter("ScalarVariable"):
        variable = variables[element.get("name")]
        for real in element.iter("Real"):
            real.attrib |= {"unit": variable["unit"]} if variable["unit"] else {}
            real.attrib |= {"start": repr(variable["start"])} if "start" in variable else {}
    definitions = ElementTree.Element("UnitDefinitions")
    for name in dict.fromkeys(filter(None, (each["unit"] for each in variables.values()))):
        definition = ElementTree.SubElement(definitions, "Unit", name=name)
        if name in _SI_UNITS:
            powers = {key: repr(value) for key, value in _SI_UNITS[name].items()}
            ElementTree.SubElement(definition, "BaseUnit", powers)
    experiment = ElementTree.Element(
        "DefaultExperiment",
        startTime="0",
        stopTime=repr(unit["stop_time"]),
        stepSize=repr(unit["step_size"]),
    )
    tags = [each.tag for each in root]  # the standard fixes the order of the elements
    root.insert(tags.index("ModelVariables"), experiment)
    root.insert(tags.index("CoSimulation") + 1, definitions)
    structure = root[-1]
    initial = ElementTree.SubElement(structure, "InitialUnknowns")
    for output in structure[0]:
        output.set("dependencies", "")  # an input shows only after a step, so no loop is algebraic
        ElementTree.SubElement(initial, "Unknown", output.attrib)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True)
