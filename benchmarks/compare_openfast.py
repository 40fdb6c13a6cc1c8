"""Compare keelwind with OpenFAST's results for the NREL 5 MW turbine on the OC3-Hywind spar.

    python benchmarks/compare_openfast.py REFERENCE_FOLDER [--set KEY=VALUE]...

The exit code is 1 if any figure is outside its tolerance.
"""

import argparse
import csv
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray

import keelwind
from keelwind.inputs.case.case_file import parse_setting

CALM = {"wind.model": "none", "aero.model": "none", "control.model": "none", "waves.model": "none"}
PARKED = CALM | {"locked": ["generator", "drivetrain_twist", "nacelle_yaw"]}
ON_LAND = {f"{section}.model": "none" for section in ("waves", "hydro", "mooring")} | {
    "locked": ["platform"],
    "wind.model": "steady",
    "wind.shear": 0,
}
AT_ORIGIN = {f"initial.{name}": 0 for name in ("surge", "sway", "heave", "roll", "pitch", "yaw")}
RELEASES = {"surge": (20, 600), "heave": (5, 300), "pitch": (5, 300), "yaw": (5, 100)}
QUASI_STATIC_HEAVE_PERIOD = 30.80  # from the reference's README; its decays use lumped lines
TURBULENT_CHANNELS = (
    *("PtfmSurge", "PtfmHeave", "PtfmPitch", "PtfmYaw", "RotSpeed", "BldPitch1", "GenPwr"),
    *("RotThrust", "RotTorq", "LSSTipMys", "OoPDefl1", "RootMyc1", "TTDspFA", "TwrBsMyt"),
    *("NcIMUTAxs", "FairTen2"),
)
LUMPED = {"mooring.model": "lumped"}
LUMPED_CHANNELS = (*TURBULENT_CHANNELS, "FairTen1", "FairTen3")


@dataclass
class Row:
    name: str
    ours: float
    reference: float
    scale: float  # the difference is a percentage of this; zero shows it as it is
    tolerance: float

    @property
    def difference(self) -> float:
        return (self.ours - self.reference) * (100 / abs(self.scale) if self.scale else 1)

    @property
    def passes(self) -> bool:
        return abs(self.difference) <= self.tolerance

    def __str__(self) -> str:
        unit = "%" if self.scale else " "
        return (
            f"  {self.name:<38}{self.ours:>12.5g}{self.reference:>12.5g}"
            f"{self.difference:>+10.3f} {unit}{self.tolerance:>7g} {unit}"
            f"  {'ok' if self.passes else 'FAILS'}"
        )


class Comparison:
    def __init__(self, folder: Path, settings: dict[str, Any]) -> None:
        self.folder, self.settings = folder, settings
        self.figures = json.loads((folder / "results/statistics.json").read_text())["cases"]

    def run(self, overrides: dict[str, Any]) -> xarray.Dataset:
        return keelwind.run("oc3", self.settings | overrides)

    def reference(self, case: str) -> xarray.Dataset:
        return xarray.load_dataset(self.folder / f"results/{case}.nc", decode_timedelta=False)

    def release_run(self, name: str, extra: dict[str, Any]) -> xarray.Dataset:
        offset, duration = RELEASES[name]
        return self.run(
            PARKED | AT_ORIGIN | {f"initial.{name}": offset, "duration": duration} | extra
        )

    def release(self, name: str, extra: dict[str, Any]) -> tuple[float, float]:
        figures = self.figures[f"decay_{name}"]["decay"]
        return decay(self.release_run(name, extra)[figures["channel"]], figures["cycles_used"])

    def decays(self) -> Iterator[Row]:
        modes = keelwind.modes("oc3", self.settings)["modes"]
        periods = {mode["name"]: mode["period_s"] for mode in modes}
        for name in RELEASES:
            period, expected = (
                self.release(name, {})[0],
                self.figures[f"decay_{name}"]["decay"]["period_s"],
            )
            expected = QUASI_STATIC_HEAVE_PERIOD if name == "heave" else expected
            yield Row(f"{name} period (s)", period, expected, expected, 2)
            yield Row(f"{name}: `modes` against our decay", periods[name], period, period, 2)

    def lumped_decays(self) -> Iterator[Row]:
        for name in RELEASES:
            (period, damping), figures = (
                self.release(name, LUMPED),
                self.figures[f"decay_{name}"]["decay"],
            )
            yield Row(f"{name} period (s)", period, figures["period_s"], figures["period_s"], 2)
            yield Row(f"{name} damping ratio", damping, *[figures["damping_ratio"]] * 2, 20)

    def lumped_steady(self) -> Iterator[Row]:
        overrides = AT_ORIGIN | LUMPED | {
            "duration": 600,
            "output.interval": 0.1,
            "wind": {"model": "steady", "speed": 8, "shear": 0},
            "waves.model": "regular",
            "initial": {"surge": 13, "pitch": 2.6, "heave": -0.1},
        }  # fmt: skip
        both = self.run(overrides), self.reference("steady_8")
        yield from agreement(window(both[0], 400, 600), window(both[1], 400, 600), LUMPED_CHANNELS)

    def lumped_turbulent(self) -> Iterator[Row]:
        both = self.turbulent_run(LUMPED), self.reference("turbulent_18")
        yield from agreement(window(both[0], 100, 600), window(both[1], 100, 600), LUMPED_CHANNELS)

    def land_run(self, wind: float) -> xarray.Dataset:
        return self.run(ON_LAND | {"wind.speed": wind, "duration": 90})

    def land_points(self) -> list[dict[str, float]]:
        with (self.folder / "results/land_power_curve.csv").open() as file:
            return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]

    def land_means(self, wind: float) -> xarray.Dataset:
        result = self.land_run(wind)
        turns = np.unwrap(result["Azimuth"].values, period=360) / 360
        return result.isel(time=turns > turns[-1] - 5).mean()

    def land_curve(self) -> Iterator[Row]:
        """For each channel, the wind speed at which it differs most."""
        points, rows = self.land_points(), dict[str, list[Row]]()
        for point in (point for point in points if point["wind_m_s"] >= 6):
            means = self.land_means(point["wind_m_s"])
            for column in list(point)[1:-2]:
                name, unit = column.split("_")
                ours = float(means[name]) * (1e-3 if name.startswith("RtAero") else 1)
                scale, tolerance = max(abs(each[column]) for each in points), 4.0
                if name in ("RotSpeed", "GenPwr", "RtAeroFxh", "RotThrust"):
                    scale, tolerance = point[column], 2.0
                elif name == "BldPitch1":
                    scale, tolerance = 0.0, 0.3
                label = f"{name} ({unit}), worst at {point['wind_m_s']:g} m/s"
                rows.setdefault(name, []).append(Row(label, ours, point[column], scale, tolerance))
        for candidates in rows.values():
            yield max(candidates, key=lambda row: abs(row.difference))

    def regular_wave(self) -> Iterator[Row]:
        wave = {"waves.model": "regular", "waves.height": 6, "waves.period": 10, "duration": 600}
        both = self.run(PARKED | AT_ORIGIN | wave), self.reference("regular_wave")
        for name in ("PtfmSurge", "PtfmHeave", "PtfmPitch"):
            ours, expected = (amplitude(window(each, 400, 600)[name], 10.0) for each in both)
            yield Row(f"{name} amplitude", ours, expected, expected, 5)

    def turbulent_run(self, extra: dict[str, Any] | None = None) -> xarray.Dataset:
        files = self.folder / "cases/turbulent_18"
        start = {"surge": 12, "pitch": 2.4, "heave": -0.1, "rotor_speed": 12.1, "blade_pitch": 14.7}
        overrides = AT_ORIGIN | {
            "duration": 600,
            "output.interval": 0.1,
            "wind": {"model": "file", "file": files / "wind_18.bts"},
            "waves": {"model": "file", "file": files / "sea_6m_10s.Elev"},
            "initial": start,
        }
        return self.run(overrides | (extra or {}))

    def turbulent(self) -> Iterator[Row]:
        both = self.turbulent_run(), self.reference("turbulent_18_map")
        ours, expected = (window(each, 100, 600) for each in both)
        yield from agreement(ours, expected, TURBULENT_CHANNELS)

    def halved_step(self) -> Iterator[Row]:
        usual = self.turbulent_run()
        halved = self.turbulent_run({"time_step": usual.attrs["time_step"] / 2})
        for name in TURBULENT_CHANNELS:
            coarse, fine = (float(window(each, 100, 600)[name].std()) for each in (usual, halved))
            yield Row(f"{name} standard deviation", coarse, fine, fine, 1)


def window(result: xarray.Dataset, start: float, end: float) -> xarray.Dataset:
    return result.sel(time=slice(start - 1e-6, end - 1e-6)).astype(float)


def agreement(
    ours: xarray.Dataset, expected: xarray.Dataset, names: tuple[str, ...]
) -> Iterator[Row]:
    for name in names:
        mean, deviation = float(expected[name].mean()), float(expected[name].std())
        yield Row(f"{name} mean", float(ours[name].mean()), mean, abs(mean) + deviation, 3)
        tolerance = 10 if name == "PtfmHeave" else 5
        spread = float(ours[name].std())
        yield Row(f"{name} standard deviation", spread, deviation, deviation, tolerance)
    for name in ("PtfmPitch", "RotSpeed", "TwrBsMyt"):
        yield Row(f"{name} correlation", np.corrcoef(ours[name], expected[name])[0, 1], 1, 0, 0.03)


def amplitude(series: xarray.DataArray, period: float) -> float:
    """Of the part with this period, over a whole number of periods."""
    turning = np.exp(2j * np.pi * series.time.values / period)
    return float(2 * abs(np.mean((series.values - series.values.mean()) * turning)))


def decay(series: xarray.DataArray, cycles: int) -> tuple[float, float]:
    """The period and the damping ratio, from the extremes, as the reference defines them."""
    times, values = series.time.values, series.values.astype(float)
    # An extreme must rule a good part of a cycle, or ripples from the tower would count.
    spectrum = np.abs(np.fft.rfft(np.gradient(values), 16 * len(values)))
    reach = int(0.3 * 16 * len(values) / spectrum.argmax())
    extremes = []
    for index in range(reach, len(values) - reach // 4):
        around = values[index - reach : index + reach]
        if index - reach + around.argmax() == index or index - reach + around.argmin() == index:
            near = slice(index - reach // 6, index + reach // 6 + 1)
            parabola = np.polynomial.Polynomial.fit(times[near], values[near], 2)
            moment = parabola.deriv().roots()[0]
            extremes.append((moment, parabola(moment)))
    moments, peaks = np.array(extremes[: 2 * cycles + 2]).T
    ranges = np.abs(np.diff(peaks))
    decrement = np.log(ranges[0] / ranges[2 * cycles]) / cycles
    period = (moments[2 * cycles] - moments[0]) / cycles
    return float(period), float(decrement / np.hypot(2 * np.pi, decrement))


def reference_folder(parser: argparse.ArgumentParser, given: Path) -> Path:
    for folder in (given, given / "openfast"):
        if (folder / "results/statistics.json").is_file():
            return folder
    parser.error(f"{given} has no results/statistics.json")


def print_tables(tables: dict[str, Callable[[], Iterator[Row]]]) -> int:
    """Gives the exit code."""
    print(f"{'':<40}{'keelwind':>12}{'reference':>12}{'difference':>12}{'allowed':>9}")
    failures = 0
    for title, rows in tables.items():
        print(title)
        for row in rows():
            print(row, flush=True)
            failures += not row.passes
    print(f"{failures} outside tolerance")
    return int(failures > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("reference", type=Path, help="the folder with deck/, cases/ and results/")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", dest="settings")
    arguments = parser.parse_args()
    settings = dict(map(parse_setting, arguments.settings))
    comparison = Comparison(reference_folder(parser, arguments.reference), settings)
    return print_tables(
        {
            "Free decay": comparison.decays,
            "Power curve on land, from 6 m/s": comparison.land_curve,
            "Regular wave": comparison.regular_wave,
            "Turbulent wind and irregular sea, 100 to 600 s": comparison.turbulent,
            "The same, against our own run with half the step": comparison.halved_step,
            "Lumped lines: free decay": comparison.lumped_decays,
            "Lumped lines: steady wind and a regular wave, 400 to 600 s": comparison.lumped_steady,
            "Lumped lines: turbulent wind and irregular sea": comparison.lumped_turbulent,
        }
    )


if __name__ == "__main__":
    sys.exit(main())
