"""What each command does, as a Python function.

`case` is a case file, a dict with the same keys, a built-in name, an OpenFAST deck or an earlier
result. A result is a file or an xarray Dataset. `overrides` maps dotted keys to values, as `--set`
does. Heavy libraries are imported only where they are needed.
"""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from .datasets import Inputs, load_dataset
from .models.contract.errors import InputError, SimulationError

if TYPE_CHECKING:
    import xarray

    from .inputs.case.case_file import LoadedCase
    from .models.contract.module import Module

PathLike = str | os.PathLike[str]
ResultLike = Union[PathLike, "xarray.Dataset"]
Results = ResultLike | Iterable[ResultLike]
CaseLike = ResultLike | Mapping[str, Any]
Overrides = Mapping[str, Any] | None


def run(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    output: PathLike | None = None,
    modules: Sequence[Module] = (),
    wake: PathLike | None = None,
    wake_interval: float | None = None,
) -> xarray.Dataset:
    """Simulate a case, with your own load `modules` if any. The file is kept if `output` names it.

    `wake` names a VTK file or a picture of the free wake: at the end, or every `wake_interval` s.
    Raises `InputError` before the run starts, or `SimulationError` if it fails on the way.
    """
    from .engine.stepping.run import run_case
    from .outputs.files.wake_files import wake_files

    loaded, files = _load(case, overrides), wake_files(wake, wake_interval)
    return _simulated(lambda target: run_case(loaded, target, modules, None, files), output)


def drivetrain(
    global_result: ResultLike,
    overrides: Overrides = None,
    *,
    output: PathLike | None = None,
    case: CaseLike | None = None,
    channel_map: PathLike | None = None,
) -> xarray.Dataset:
    """Step two: drive the detailed drivetrain with a global run's nacelle motion and hub loads.

    Another program's `.outb`, `.out` or `.csv` needs the turbine's `case`, and perhaps a map.
    """
    from .engine.two_step.step_two import run_step_two

    def simulate(target: Path) -> None:
        with Inputs() as inputs:
            run_step_two(
                inputs.result(global_result),
                overrides or {},
                target,
                case=inputs.case(case) if case else None,
                channel_map=Path(channel_map) if channel_map else None,
            )

    return _simulated(simulate, output)


def convert(source: CaseLike, target: PathLike, overrides: Overrides = None) -> None:
    """A deck to `.yaml`, or a result between `.out`, `.outb`, `.nc` and `.csv`, by the endings."""
    from .engine.case import conversion

    with Inputs() as inputs:
        conversion.convert(inputs.case(source), Path(target), overrides or {})


def _simulated(simulate: Callable[[Path], None], output: PathLike | None) -> xarray.Dataset:
    with tempfile.TemporaryDirectory(prefix="keelwind-") as folder:
        target = Path(folder, "result.nc") if output is None else Path(output)
        try:
            simulate(target)
        except SimulationError as error:
            if error.kept:
                error.result = load_dataset(error.kept)
            raise
        return load_dataset(target)


def examples(name: str | None = None) -> dict[str, str] | str:
    """The built-in cases' names with their descriptions, or the text of a case or a campaign."""
    from .inputs.campaign.file import built_in_campaigns
    from .inputs.case.case_file import built_in_cases, read_draft

    cases = built_in_cases()
    if name is None:
        return {each: read_draft(path).values["description"] for each, path in cases.items()}
    cases |= built_in_campaigns()
    if name not in cases:
        raise InputError(f"There is no built-in case '{name}'. Choose one of: {', '.join(cases)}.")
    return cases[name].read_text(encoding="utf-8")


def check(case: CaseLike, overrides: Overrides = None) -> dict[str, Any]:
    """Validate a case. Gives its masses, hydrostatics, equilibrium and time step."""
    from .engine.analyses.check import summarise

    return summarise(_load(case, overrides))


def modes(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    generator: str | None = None,
    response: bool = False,
    plot: PathLike | None = None,
) -> dict[str, Any]:
    """Natural frequencies, damping and shapes, parked in calm air and still water.

    `generator` is "held" or "free"; by default only an induction generator is free. `response`
    adds the drivetrain's frequency response, and `plot` draws that.
    """
    from .engine.analyses.modes import natural_modes
    from .outputs.plots.drivetrain import plot_response

    _check_targets(None, plot)
    figures = natural_modes(
        _load(case, overrides, "modes"), generator, response or plot is not None
    )
    if plot is not None:
        plot_response(figures["torsional_response"], Path(plot))
    return figures


def airgap(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    acceleration: Sequence[float] | None = None,
    result: ResultLike | None = None,
    plot: PathLike | None = None,
) -> dict[str, Any]:
    """The generator's air gap under Maxwell stress, gravity and the nacelle's acceleration.

    That is `acceleration` along the shaft's y and z (m/s²), or the worst instant of `result`.
    """
    from .engine.analyses.air_gap import air_gap_integrity
    from .outputs.plots.drivetrain import plot_air_gap

    _check_targets(None, plot)
    with Inputs() as inputs:
        path = None if result is None else inputs.result(result)
        figures = air_gap_integrity(_load(case, overrides, "airgap"), acceleration, path)
    if plot is not None:
        plot_air_gap(figures, Path(plot))
    return figures


def rotor(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    wind: float | Iterable[float],
    rpm: float | None = None,
    pitch: float | None = None,
    shear: float = 0.0,
    plot: PathLike | None = None,
    wake: PathLike | None = None,
) -> dict[str, Any]:
    """Steady rotor loads at each wind speed. The controller sets what `rpm` and `pitch` do not.

    `plot` draws the loads along the blade. `wake` names a VTK file or a picture of the free wake.
    """
    import numpy as np

    from .engine.analyses.steady_rotor import rotor_points
    from .outputs.files.wake_files import wake_files
    from .outputs.plots.span import plot_spans

    _check_targets(None, plot)
    files = wake_files(wake)
    winds = np.ravel(np.array(list(wind) if isinstance(wind, Iterable) else wind)).tolist()
    on_wake = files.write if files else None
    points = rotor_points(_load(case, overrides, "rotor"), winds, rpm, pitch, shear, on_wake)
    if plot is not None:
        plot_spans({f"{each['wind_m_s']:g} m/s": each["span"] for each in points}, Path(plot))
    return {"points": points}


def rao(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    method: str = "frequency",
    periods: Iterable[float] | None = None,
    points: Iterable[Sequence[float]] = (),
    output: PathLike | None = None,
    plot: PathLike | None = None,
) -> dict[str, Any]:
    """Response amplitude operators of the parked turbine, in the case's waves.

    `method` is "frequency", or "regular" or "irregular" for the time domain. `points` are x, y, z
    on the undisplaced structure. `output` names a netCDF file, and `plot` a picture.
    """
    from .engine.analyses.rao.study import response_operators
    from .engine.case.provenance import case_attributes
    from .models.contract.announcements import collecting
    from .outputs.files.rao_file import write_rao
    from .outputs.plots.floater import plot_rao

    _check_targets(output, plot)
    wanted = None if periods is None else [float(period) for period in periods]
    with collecting() as warnings:
        loaded, places = _load(case, overrides, "rao"), [[*map(float, each)] for each in points]
        figures = response_operators(loaded, method, wanted, places)
    figures["warnings"] = warnings
    if output is not None:
        attributes = case_attributes(loaded.case) | {"warnings": json.dumps(warnings)}
        write_rao(figures, attributes, Path(output))
    if plot is not None:
        plot_rao(figures, Path(plot))
    return figures


def stability(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    thrust: float | None = None,
    heading: float = 0.0,
    max_heel: float = 90.0,
    plot: PathLike | None = None,
) -> dict[str, Any]:
    """The righting-moment curve for a heel toward `heading`, and the heel under `thrust` (N)."""
    from .engine.analyses.stability import stability_curve
    from .outputs.plots.floater import plot_stability

    _check_targets(None, plot)
    figures = stability_curve(_load(case, overrides, "stability"), heading, max_heel, thrust)
    if plot is not None:
        plot_stability(figures, Path(plot))
    return figures


def campaign(
    campaign: PathLike | Mapping[str, Any],
    overrides: Overrides = None,
    *,
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> dict[str, Any]:
    """Run the cases that are not done of a campaign (a file, a name or a dict), and report on all.

    They run in `workers` processes here, or on the Dask cluster of `scheduler`. If any fail, the
    others still run, and then a `SimulationError` has the findings as its `result`.
    """
    from .engine.campaign.run import run_campaign

    source = campaign if isinstance(campaign, Mapping) else os.fspath(campaign)
    return run_campaign(source, overrides or {}, output, workers, scheduler)


def open_campaign(folder: PathLike, *, series: str | Iterable[str] = ()) -> xarray.Dataset:
    """A campaign over its swept keys: every channel's statistics, or the time `series` of some."""
    from .outputs.study.campaign_dataset import campaign_dataset
    from .outputs.study.campaign_folder import CampaignFolder
    from .outputs.study.file_study import announce_missing

    stored = CampaignFolder(Path(folder))
    index = stored.read_index()
    study = stored.study(index)
    announce_missing(study, stored)
    return campaign_dataset(stored, index, study, _listed(series, str))


def stats(
    files: Results,
    *,
    start: float | None = None,
    end: float | None = None,
    channels: str | Iterable[str] = (),
    wohler: float | Iterable[float] = (),
    rainflow: bool = False,
    spectra: bool = False,
    segment: float | None = None,
    durations: bool = False,
    extremes: bool = False,
    against: Results = (),
    mean_wind: float | None = None,
    weibull_shape: float | None = None,
    years: float | None = None,
    cycles: float | None = None,
    csv: PathLike | None = None,
) -> dict[str, Any]:
    """Statistics of results or of a campaign's folder, from `start` to `end` seconds.

    `channels` are names or patterns such as "TwrBs*". They get equivalent loads for the exponents
    `wohler`, and the analyses that are switched on. A site's `mean_wind` adds the lifetime, and
    `against` the differences from other results. `csv` names a folder for the tables.
    """
    from .engine.analyses.post_processing import statistics_of, study_of

    analyses = {
        "rainflow": rainflow,
        "spectra": spectra,
        "durations": durations,
        "extremes": extremes,
    }
    site = {"mean_wind": mean_wind, "weibull_shape": weibull_shape}
    with Inputs() as inputs:
        study = study_of(
            inputs.results(files),
            inputs.results(against),
            {"start": start, "end": end, "segment": segment, "channels": _listed(channels, str)},
            site | {"years": years, "cycles": cycles},
            _listed(wohler, float),
            [name for name, wanted in analyses.items() if wanted],
        )
    return statistics_of(study, None if csv is None else Path(csv))


def report(
    files: Results,
    *,
    output: PathLike | None = None,
    start: float | None = None,
    end: float | None = None,
    against: Results = (),
    mean_wind: float | None = None,
    weibull_shape: float | None = None,
    figures: PathLike | None = None,
    figure_format: str = "png",
) -> Path:
    """Write one HTML file about a run, several results or a campaign's folder. Gives its path.

    `figures` names a folder in which the charts are also saved, as "png" or "svg".
    """
    from .engine.analyses.reports import write_report

    with Inputs() as inputs:
        return write_report(
            inputs.results(files),
            inputs.results(against),
            None if output is None else Path(output),
            {"start": start, "end": end},
            {"mean_wind": mean_wind, "weibull_shape": weibull_shape},
            None if figures is None else Path(figures),
            figure_format,
        )


def _listed(given: Any, kind: Callable[[Any], Any]) -> list[Any]:
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    return [kind(each) for each in ([given] if is_one else given) if each is not None]


def _check_targets(output: PathLike | None, plot: PathLike | None) -> None:
    from .outputs.files.saving import NETCDF, PICTURES, check_target

    for path, endings in ((output, NETCDF), (plot, PICTURES)):
        if path is not None:
            check_target(Path(path), endings)


def _load(case: CaseLike, overrides: Overrides, command: str = "run") -> LoadedCase:
    from .engine.case.loading import load_case

    with Inputs() as inputs:
        return load_case(inputs.case(case), (overrides or {}).items(), command)
