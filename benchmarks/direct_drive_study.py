"""The figures of docs/direct-drive.md: `python benchmarks/direct_drive_study.py`."""

import tempfile
from pathlib import Path

import numpy as np

import keelwind

SEAS = {4: (1.96, 0.646), 12: (3.19, 0.622), 25: (5.88, 0.555)}  # the thesis's table 6.12
LOADS = ("ShftRadial", "UMP", "BR2Axial", "BR1Radial", "BR2Radial", "BR2Moment")
GAINS = {
    "0.09 rad/s and 0.7 (default)": {},
    "printed, 2.11 s and 0.094": {
        "tuning": None,
        "proportional_gain": 2.11,
        "integral_gain": 0.094,
    },
}


def loads(folder: Path) -> None:
    print("Means from 100 s, then the largest displacement and axial load:", *LOADS)
    for wind, (height, frequency) in SEAS.items():
        site = {"wind.speed": wind, "waves.height": height, "waves.period": 2 * np.pi / frequency}
        for case in ("fwtdd-land", "fwtdd"):
            one = keelwind.run(case, site, output=folder / "one.nc").sel(time=slice(100, None))
            two = keelwind.drivetrain(folder / "one.nc").sel(time=slice(100, None))
            figures = [
                *(two[name].mean() for name in LOADS),
                two["ShftRadial"].max(),
                two["BR2Axial"].max(),
            ]
            print(f"{wind:3d} m/s {case:<11}", *(f"{float(each):8.4g}" for each in figures))
            print(
                f"    pitch up to {float(one['PtfmPitch'].max()):.1f} deg, nacelle up to "
                f"{float(np.abs(one['NcIMUTAxs']).max()):.1f} m/s², vibratory torque's deviation "
                f"{float(100 * two['VibTorq'].std() / two['GenTq'].mean()):.2f} %, hub moment "
                f"{float(np.hypot(one['LSSTipMys'], one['LSSTipMzs']).mean()):.0f} kN m"
            )
        coupled = keelwind.run("fwtdd", site | {"drivetrain.model": "bearings"}).sel(
            time=slice(100, None)
        )
        for statistic in ("mean", "std"):
            errors = [
                float(getattr(two[name], statistic)() / getattr(coupled[name], statistic)()) - 1
                for name in LOADS
            ]
            print(
                f"    two steps against coupled, worst {statistic}: "
                f"{100 * np.abs(errors).max():.1f} %"
            )


def gains() -> None:
    print("Range of platform pitch (deg) from 1000 to 1200 s after a 1 deg push, in steady wind")
    for title, pitch in GAINS.items():
        ranges = []
        for wind in (12, 13, 15, 19, 25):
            calm = {
                "wind": {"model": "steady", "speed": wind},
                "waves.model": "none",
                "control.pitch": pitch,
            }
            start = keelwind.check("fwtdd", calm)["equilibrium"]["pitch_deg"] + 1
            result = keelwind.run("fwtdd", calm | {"initial.pitch": start, "duration": 1200})
            ranges.append(f"{wind} m/s: {np.ptp(result['PtfmPitch'].values[-4000:]):.3f}")
        print(f"  {title}", *ranges, sep=" | ")


if __name__ == "__main__":
    print(
        *(
            f"{each['name']} {each['period_s']:.4g} s;"
            for each in keelwind.modes("fwtdd")["modes"][:6]
        )
    )
    print(keelwind.check("fwtdd", {"drivetrain.model": "bearings"})["drivetrain"])
    with tempfile.TemporaryDirectory() as name:
        loads(Path(name))
    gains()
