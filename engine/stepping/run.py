"""Runs one simulation, from the trim to the result file."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...inputs.case.case_file import LoadedCase
from ...inputs.case.effects import unloaded_tower_warnings
from ...models.contract.announcements import announce, announced, collecting
from ...models.contract.errors import InputError, Interrupted, ParameterError, SimulationError
from ...models.contract.module import Module
from ...outputs.files.result_writer import ResultCopy, ResultWriter
from ...outputs.files.saving import check_target
from ...outputs.files.wake_files import WakeFiles
from ..assembly.assembly import Assembly
from ..assembly.drive_modules import check_controller
from ..assembly.plug_in_roles import check_control, listed_modules
from ..assembly.whole_turbine import WholeTurbine
from ..case.provenance import case_attributes, deck_attributes
from ..start.balancing_torque import balance_generator_torque
from ..start.trim import Trim
from .interrupts import deferred_interrupt
from .linear_algebra_threads import one_blas_thread
from .stepper import Progress, Stepper
from .time_stepping import TimeStepping, choose_time_stepping, top_speed


def prepare(
    loaded: LoadedCase, modules: Sequence[Module] = ()
) -> tuple[WholeTurbine, TimeStepping]:
    """Do all that can refuse a case, and leave the turbine in its initial state."""
    check_controller(loaded)
    for warning in unloaded_tower_warnings(loaded.case):
        announce(warning)
    simulation = WholeTurbine(loaded, modules)
    trim = Trim(simulation)
    if loaded.case.initial.equilibrium or loaded.case.aero.has_wake:
        trim.find()
    if not loaded.case.aero.has_wake:
        if loaded.case.initial.equilibrium:
            balance_generator_torque(trim)
        trim.set_initial_conditions()
        return simulation, choose_time_stepping(simulation)
    from ..start.wake_start import WakeStart

    schedule = choose_time_stepping(simulation)
    start = WakeStart(trim, top_speed(simulation), schedule.time_step)
    start.develop()
    if loaded.case.initial.equilibrium:
        balance_generator_torque(trim)
    trim.set_initial_conditions()
    start.align()
    return simulation, schedule


def prepare_recorded(
    loaded: LoadedCase, modules: Sequence[Module], *, is_stepped: bool = False
) -> tuple[WholeTurbine, TimeStepping, dict[str, Any]]:
    """Prepare a run that has a result, and also return the result's attributes."""
    _check_plug_ins(loaded, modules)
    if loaded.draft.deck:
        loaded.draft.deck.announce_accepted(loaded.draft.values)
    with one_blas_thread():
        turbine, schedule = prepare(loaded, modules)
    check_control(turbine, is_stepped=is_stepped)
    if lacking := turbine.lacking_channels:
        announce(f"These listed channels are not available: {' '.join(lacking)}.")
    attributes = case_attributes(turbine.case, turbine.passed_names) | deck_attributes(loaded)
    return turbine, schedule, attributes


def run_case(
    loaded: LoadedCase,
    target: Path,
    modules: Sequence[Module] = (),
    progress: Progress | None = None,
    wake_files: WakeFiles | None = None,
    attributes: dict[str, Any] | None = None,
    copy: ResultCopy | None = None,
) -> None:
    """Simulate a case into the file `target`, which also gets the further `attributes`."""
    check_target(target)
    if wake_files:
        require_wake(loaded)
    with collecting(loaded.draft.warnings):
        simulation, schedule, own = prepare_recorded(loaded, listed_modules(modules))
        attributes = own | (attributes or {})
        if wake_files is None:
            run_to_file(simulation, schedule, target, attributes, progress, copy)
        else:
            with _writing_wake(simulation, wake_files, progress) as watch:
                run_to_file(simulation, schedule, target, attributes, watch, copy)


def _check_plug_ins(loaded: LoadedCase, modules: Sequence[Module]) -> None:
    """Refuse to repeat a result without the modules that were passed to its run."""
    given = {type(module).__name__ for module in modules}
    lacking = [name for name in loaded.draft.modules if name.partition(" ")[0] not in given]
    cause = f"{loaded.draft.label} was made with the modules {', '.join(lacking)}"
    if lacking and modules:
        announce(f"{cause}, and this run has others in their place.")
    elif lacking:
        raise InputError(
            f"{cause}, whose code it does not hold. Pass them again as `modules` to keelwind.run. "
            "To run without them, write the case out with `keelwind convert RESULT.nc CASE.yaml`."
        )


@contextlib.contextmanager
def _writing_wake(
    simulation: WholeTurbine, wake_files: WakeFiles, progress: Progress | None
) -> Iterator[Progress]:
    """Give a progress function that also saves the wake whenever that is due."""
    rotor: Any = simulation.modules["aero"]

    def watch(done: float, total: float) -> None:
        # Every step of the wake pauses the loop, so none goes unseen.
        if wake_files.is_due(rotor.wake_time):
            wake_files.write(rotor.wake.snapshot(rotor.wake_time))
        if progress:
            progress(done, total)

    yield watch
    if wake_files.interval is None:
        wake_files.write(rotor.wake.snapshot(rotor.wake_time))


def require_wake(loaded: LoadedCase) -> None:
    """Refuse to write the wake of an aerodynamic model that has none."""
    with loaded.blame():
        if not loaded.case.aero.has_wake:
            raise ParameterError(
                "aero.model", "has no wake to write. Choose free_wake or vortex_lattice."
            )


def run_to_file(
    assembly: Assembly,
    schedule: TimeStepping,
    target: Path,
    attributes: dict[str, Any],
    progress: Progress | None,
    copy: ResultCopy | None = None,
) -> None:
    """Run a prepared assembly to its end. If it fails, the file keeps what was computed."""
    with one_blas_thread():
        stepper = Stepper(assembly, schedule)
    attributes = attributes | {"time_step": schedule.time_step}
    with contextlib.closing(stepper), deferred_interrupt() as interrupted:
        writer = ResultWriter(
            target, assembly.channels, schedule.interval, schedule.rows + 1, attributes, copy
        )
        try:
            stepper.run(writer.append, interrupted, progress)
        except BaseException as error:
            kept = writer.abandon(str(error) or type(error).__name__, announced())
            if isinstance(error, SimulationError | Interrupted):
                error.kept = kept
            raise
        writer.complete(announced())
