"""The script inside every FMU that keelwind writes. pythonfmu's binary calls it.

It uses only keelwind's public names, so a stored FMU works with later releases. `unit.json`
beside it lists the inputs and the outputs, and `case.yaml` is the case.
"""

import contextlib
import json
import logging
import pickle
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pythonfmu import Boolean, Fmi2Causality, Fmi2Slave, Fmi2Variability, Real
from pythonfmu.enums import Fmi2Status

import keelwind


def _escaped(text: str) -> str:
    """FMI's logger takes its message as a format of C's printf."""
    return text.replace("%", "%%")


class KeelwindTurbine(Fmi2Slave):
    """A turbine whose inputs are the controller's commands, and whose outputs are channels."""

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        unit = json.loads(Path(self.resources, "unit.json").read_text(encoding="utf-8"))
        self.modelName, self.description = unit["name"], unit["description"]
        self._inputs = {each["name"]: each["start"] for each in unit["inputs"]}
        self._commanded = dict(self._inputs)  # so that an input that is left alone commands nothing
        self._simulation: keelwind.Simulation | None = None
        self._start_time = self._elapsed = 0.0
        for each in unit["inputs"]:
            self._add_input(each["name"], each["description"])
        for each in unit["outputs"]:
            self._add_output(each["name"], each["description"])

    def setup_experiment(self, start_time: float, *_: Any) -> None:
        self._start_time = start_time

    def exit_initialization_mode(self) -> None:
        self._turbine()

    def do_step(self, current_time: float, step_size: float) -> bool:
        """Command what has changed, and step.

        An exception reaches the master as a fatal error. Masters take the alternative, a
        discarded step, for a regular end, which would leave a short result without a word.
        """
        turbine = self._turbine()
        with self._passing_on_warnings():
            # The master's clock rules, so that its own rounding cannot build up.
            end = current_time + step_size - self._start_time
            if abs(current_time - self._start_time - self._elapsed) > 0.5 * step_size + 1e-9:
                raise keelwind.InputError(
                    f"The master steps from {current_time:g} s, and this unit is at "
                    f"{self._start_time + self._elapsed:g} s. Go back by setting a saved state."
                )
            if commands := self._changed_commands():
                turbine.command(**commands)
                self._commanded = dict(self._inputs)
            turbine.step(max(end - self._elapsed, 0.0))
            self._elapsed = max(end, self._elapsed)
        return True

    def terminate(self) -> None:
        if self._simulation:
            with self._passing_on_warnings():
                self._simulation.close()

    def _turbine(self) -> "keelwind.Simulation":
        """Return the simulation, which starts when it is first needed."""
        if self._simulation is None:
            with self._passing_on_warnings():
                # An FMU is a program, so whoever loads it has agreed to run its code.
                case = Path(self.resources, "case.yaml")
                self._simulation = keelwind.Simulation(case, allow_code=True)
        return self._simulation

    def _changed_commands(self) -> dict[str, Any]:
        inputs = self._inputs
        changed = {name: inputs[name] for name in inputs if inputs[name] != self._commanded[name]}
        commands = {name: each for name, each in changed.items() if "pitch" not in name}
        if len(commands) < len(changed):
            offsets = [each for name, each in inputs.items() if "offset" in name]
            commands["blade_pitch"] = [inputs["blade_pitch"] + offset for offset in offsets]
        return commands

    def _add_input(self, name: str, description: str) -> None:
        is_switch = isinstance(self._inputs[name], bool)
        variable = (Boolean if is_switch else Real)(
            name,
            causality=Fmi2Causality.input,
            variability=Fmi2Variability.discrete if is_switch else Fmi2Variability.continuous,
            description=description,
            getter=lambda: self._inputs[name],
            setter=lambda value: self._inputs.update({name: value}),
        )
        self.register_variable(variable)

    def _add_output(self, name: str, description: str) -> None:
        variable = Real(
            name,
            causality=Fmi2Causality.output,
            variability=Fmi2Variability.continuous,
            description=description,
            getter=lambda: self._turbine()[name],
        )
        self.register_variable(variable)

    @contextlib.contextmanager
    def _passing_on_warnings(self) -> Iterator[None]:
        """Put what keelwind announces in this thread into the master's log."""
        handler, thread = logging.Handler(logging.WARNING), threading.get_ident()
        handler.addFilter(lambda record: record.thread == thread)
        # Keys without effect were announced when the FMU was written, and cannot be changed now.
        handler.addFilter(lambda record: "case.yaml, line" not in record.getMessage())
        handler.emit = self._log_record  # type: ignore[method-assign]
        logging.getLogger("keelwind").addHandler(handler)
        try:
            yield
        except (keelwind.InputError, keelwind.SimulationError) as error:
            # The master's log may be switched off, so the cause also goes to the terminal.
            print(f"keelwind: {error}", file=sys.stderr)
            raise RuntimeError(_escaped(str(error))) from None
        finally:
            logging.getLogger("keelwind").removeHandler(handler)

    def _log_record(self, record: logging.LogRecord) -> None:
        self.log(_escaped(record.getMessage()), Fmi2Status.warning)

    def _get_fmu_state(self) -> tuple[Any, ...]:
        return self._turbine().save(), dict(self._inputs), self._commanded, self._elapsed

    def _set_fmu_state(self, state: tuple[Any, ...]) -> None:
        self._turbine().restore(state[0])
        self._inputs, self._commanded, self._elapsed = dict(state[1]), state[2], state[3]

    @staticmethod
    def _fmu_state_to_bytes(state: tuple[Any, ...]) -> bytes:
        return pickle.dumps(state)

    @staticmethod
    def _fmu_state_from_bytes(state: bytes) -> tuple[Any, ...]:
        return pickle.loads(state)
