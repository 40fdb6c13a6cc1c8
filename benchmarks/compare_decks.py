"""Run the reference's OpenFAST decks unedited, and compare them with its results.

    python benchmarks/compare_decks.py REFERENCE [--openfast PROGRAM --controller LIBRARY]
    python benchmarks/compare_decks.py REFERENCE --rosco UNPACKED_WHEEL

With OpenFAST and the OC3-Hywind controller, changed decks are run in both programs instead.
With ROSCO's wheel, its decks are run with its controller.
The exit code is 1 if any figure is outside its tolerance.
"""

import argparse
import logging
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from compare_openfast import (
    LUMPED_CHANNELS,
    QUASI_STATIC_HEAVE_PERIOD,
    RELEASES,
    TURBULENT_CHANNELS,
    Comparison,
    Row,
    agreement,
    amplitude,
    decay,
    print_tables,
    reference_folder,
    window,
)
from deck_edits import set_keywords

import keelwind

BASELINE = {"control.model": "baseline"}
BLADES = (1, 2, 3)
WAVE = {"WaveMod": "1P0", "WaveStMod": 3, "WaveHs": 4, "WaveTp": 10}
ABOVE_RATED = {
    "ElastoDyn": {"RotSpeed": 12.1, "PtfmSurge": 12, "PtfmPitch": 2.4}
    | {"BldNodes": 80}  # with the deck's 17, the blades' ringing drifts in phase
    | {f"BlPitch({n})": 14.7 for n in BLADES},
    "InflowWind": {"HWindSpeed": 18, "PLexp": 0.14},
    "SeaState": WAVE,
    "oc3": {"TMax": 150},
}
FEATHERING = {
    f"{key}({n})": value
    for key, value in (("TPitManS", 50.2), ("PitManRat", 6), ("BlPitchF", 90))
    for n in BLADES
}
CHANGES: dict[str, dict[str, dict[str, Any]]] = {
    "unchanged": {},
    "masses": {
        "ElastoDyn": {"NacMass": 300e3, "HubMass": 70e3, "PtfmMass": 7.36e6, "PtfmCMzt": -86}
        | {"NacYIner": 3e6, "YawBrMass": 20e3, "HubCM": 0.5, "PtfmCMyt": 0.1}
        | {f"TipMass({n})": 100 for n in BLADES},
        "ElastoDyn_Tower": {"AdjTwMa": 1.1, "FAStTunr(1)": 0.8},
        "ElastoDyn_Blade": {"AdjBlMs": 1.2, "FlStTunr(1)": 1.2},
    },
    "yaw error": {"ElastoDyn": {"NacYaw": 8}, "ServoDyn": {"YawNeut": 8}}
    | {"InflowWind": {"PropagationDir": 12, "VFlowAng": 5}},
    "wave heading": {"SeaState": {"WaveDir": 50, "WaveMod": "1P70", "Y_HalfWidth": 36, "NY": 10}},
    "current": {
        "SeaState": {"CurrMod": 1, "CurrSSV0": 0.6, "CurrSSDir": 30, "CurrNSV0": 0.4}
        | {"CurrNSDir": -60, "CurrDIV": 0.2, "CurrDIDir": 120}
    },
    "shutdown": {"ServoDyn": FEATHERING | {"TimGenOf": 50}},
    "brake": {"ServoDyn": FEATHERING | {"TimGenOf": 50, "HSSBrMode": 1, "THSSBrDp": 52}},
    "yaw manoeuvre": {"ServoDyn": {"TYawManS": 40, "YawManRat": 0.5, "NacYawF": 20}},
    "no stretching": {"SeaState": {"WaveStMod": 0}, "HydroDyn": {"WaveDisp": 0}},
    "vertical stretching": {"SeaState": {"WaveStMod": 1}, "HydroDyn": {"AMMod": 1}},
    "tower drag and shadow": {
        "AeroDyn": {"TwrAero": True, "TwrShadow": 1, "DBEMT_Mod": 1},
        "ElastoDyn": {"OverHang": 5, "ShftTilt": 5} | {f"PreCone({n})": 2.5 for n in BLADES},
        "oc3": {"DT": 0.00625},  # downwind, OpenFAST diverges at the deck's step
    },
    "uniform wind file": {"InflowWind": {"WindType": 2, "Filename_Uni": '"gust.wnd"'}},
    "HAWC2 box": {
        "InflowWind": {"WindType": 5, "nx": 256, "ny": 8, "nz": 8, "dx": 8, "dy": 25, "dz": 25}
        | {f"FileName_{part}": f'"box.{part}"' for part in "uvw"}
        | {"URef": 18, "ScaleMethod": 2, "SigmaFx": 2, "SigmaFy": 1.6, "SigmaFz": 1}
    },
    "simple generator, fixed pitch": {
        "ServoDyn": {"PCMode": 0, "VSContrl": 1, "VS_RtGnSp": 1160, "VS_RtTq": 43000}
        | {"VS_Rgn2K": 0.0255, "VS_SlPc": 10}
        | {f"PitNeut({n})": 16 for n in BLADES}
    },
}
CHANGED_CHANNELS = (*LUMPED_CHANNELS, "PtfmSway", "PtfmRoll", "TwrBsMxt", "RootMxc1")
GUST = "0 18 0 0 0 .14 0 0\n40 18 0 0 0 .14 0 0\n70 20 15 1 .2 .1 .1 2\n110 15 -10 0 -.1 .2 0 0\n"


class Decks(Comparison):
    def deck(self, case: str, overrides: dict[str, Any] | None = None) -> xarray.Dataset:
        path = self.folder / "cases" / case / f"{Path(case).name}.fst"
        return keelwind.run(path, overrides)

    def land_run(self, wind: float) -> xarray.Dataset:
        return self.deck(f"land_power_curve/wind_{wind:g}", BASELINE)

    def decays(self) -> Iterator[Row]:
        for name in RELEASES:
            figures = self.figures[f"decay_{name}"]["decay"]
            series = self.deck(f"decay_{name}")[figures["channel"]]
            period, damping = decay(series, figures["cycles_used"])
            yield Row(f"{name} period (s)", period, *[figures["period_s"]] * 2, 2)
            yield Row(f"{name} damping ratio", damping, *[figures["damping_ratio"]] * 2, 20)
        series = self.deck("decay_heave", {"mooring.model": "quasi_static"})["PtfmHeave"]
        period = decay(series, self.figures["decay_heave"]["decay"]["cycles_used"])[0]
        yield Row("heave period, quasi-static (s)", period, *[QUASI_STATIC_HEAVE_PERIOD] * 2, 2)

    def regular_wave(self) -> Iterator[Row]:
        both = self.deck("regular_wave"), self.reference("regular_wave")
        for name in ("PtfmSurge", "PtfmHeave", "PtfmPitch"):
            ours, expected = (amplitude(window(each, 400, 600)[name], 10.0) for each in both)
            yield Row(f"{name} amplitude", ours, expected, expected, 5)

    def operating(self, case: str, start: float, names: tuple[str, ...]) -> Iterator[Row]:
        both = self.deck(case, BASELINE), self.reference(case)
        yield from agreement(window(both[0], start, 600), window(both[1], start, 600), names)

    def conversion(self) -> Iterator[Row]:
        with tempfile.TemporaryDirectory() as folder:
            case = Path(folder, "case.yaml")
            keelwind.convert(self.folder / "cases/turbulent_18/turbulent_18.fst", case, BASELINE)
            differences = abs(keelwind.run(case) - self.deck("turbulent_18", BASELINE)).max()
        yield Row("largest difference in any channel", float(differences.to_array().max()), 0, 0, 0)


def changed(deck: Path, openfast: Path, controller: Path, name: str) -> Iterator[Row]:
    """For each channel, the root mean square of the difference between the two time series."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(deck, f"{scratch}/deck", copy_function=shutil.copyfile))
        folder.chmod(0o755)
        shutil.copy(controller, folder / "DISCON_OC3Hywind.so")
        write_changed(folder, name)
        done = subprocess.run([openfast, folder / "oc3.fst"], capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stdout[-2000:])
        keelwind.convert(folder / "oc3.out", folder / "theirs.nc")
        theirs = xarray.load_dataset(folder / "theirs.nc", decode_timedelta=False)
        theirs = theirs.rename({f"FAIRTEN{n}": f"FairTen{n}" for n in (1, 2, 3)})
        ours, theirs = (
            window(each, 20, 150) for each in (keelwind.run(folder / "oc3.fst"), theirs)
        )
    for channel in CHANGED_CHANNELS:
        error = np.sqrt(np.mean((ours[channel].values - theirs[channel].values) ** 2))
        size = float(abs(theirs[channel].mean()) + theirs[channel].std())
        yield Row(channel, 100 * error / size, 0, 0, 10)


def rosco(wheel: Path) -> Iterator[Row]:
    """Against the rated values and the published periods."""
    decks = wheel / "Examples/Test_Cases"
    semi = next(decks.glob("IEA-15-240-RWT/*UMaineSemi/*.fst"))
    settings = {"control.discon.file": next(wheel.glob("rosco/lib/libdiscon.*"))}
    settings |= {"accept": "WvDiffQTF,WvSumQTF,DiffQTF", "wind.speed": 16, "duration": 600}
    turbines = {
        "NREL 5 MW": (decks / "NREL-5MW/NREL-5MW.fst", 12.1, 5e3),
        "IEA 15 MW": (semi, 7.56, 15e3),
    }
    for title, (deck, rpm, power) in turbines.items():
        means = window(keelwind.run(deck, settings), 300, 600).mean()
        for name, units, rated in (("RotSpeed", "rpm", rpm), ("GenPwr", "kW", power)):
            yield Row(f"{title} {name} ({units})", float(means[name]), rated, rated, 0.5)
    periods = {mode["name"]: mode["period_s"] for mode in keelwind.modes(semi, settings)["modes"]}
    for name, period in (("surge", 143), ("heave", 20.4), ("pitch", 27.8)):
        yield Row(f"IEA 15 MW {name} period (s)", periods[name], period, period, 8)


def write_changed(folder: Path, name: str) -> None:
    for changes in (ABOVE_RATED, CHANGES[name]):
        for stem, values in changes.items():
            set_keywords(next(folder.glob(f"{stem}.*")), values)
    (folder / "gust.wnd").write_text(GUST)
    generator = np.random.default_rng(0)
    for part in "uvw":
        spectrum = np.fft.rfftn(generator.normal(size=(256, 8, 8)))
        spectrum /= 1 + np.abs(np.fft.fftfreq(256, 1 / 32))[:, None, None] ** 2
        np.fft.irfftn(spectrum).astype("<f4").tofile(folder / f"box.{part}")


def parser_with_peers(usage: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=usage.splitlines()[0])
    parser.add_argument("reference", type=Path, help="the folder with deck/, cases/ and results/")
    parser.add_argument("--openfast", type=Path, metavar="PROGRAM")
    parser.add_argument("--controller", type=Path, metavar="LIBRARY")
    parser.add_argument("--rosco", type=Path, metavar="UNPACKED_WHEEL")
    return parser


def main() -> int:
    parser = parser_with_peers(__doc__)
    parser.add_argument("--only", action="append", choices=CHANGES, help="one of the changes")
    arguments = parser.parse_args()
    decks = Decks(reference_folder(parser, arguments.reference), {})
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    if bool(arguments.openfast) != bool(arguments.controller):
        parser.error("give both --openfast and --controller")
    if arguments.rosco:
        return print_tables({"ROSCO's decks in 16 m/s": partial(rosco, arguments.rosco)})
    if arguments.openfast:
        compare = partial(changed, decks.folder / "deck", arguments.openfast, arguments.controller)
        titles = {name: f"{name}: error in % of mean plus standard deviation" for name in CHANGES}
        return print_tables({titles[n]: partial(compare, n) for n in arguments.only or CHANGES})
    operating = decks.operating
    return print_tables(
        {
            "Free decay": decks.decays,
            "Power curve on land, from 6 m/s": decks.land_curve,
            "regular_wave": decks.regular_wave,
            "steady_8": partial(operating, "steady_8", 400, LUMPED_CHANNELS),
            "turbulent_18": partial(operating, "turbulent_18", 100, LUMPED_CHANNELS),
            "turbulent_18_map": partial(operating, "turbulent_18_map", 100, TURBULENT_CHANNELS),
            "turbulent_18 converted to YAML, against the deck": decks.conversion,
        }
    )


if __name__ == "__main__":
    sys.exit(main())
