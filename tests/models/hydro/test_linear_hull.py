"""A round barge in potential flow, against what linear theory itself says."""

import json

import floaters
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import keelwind
from keelwind.inputs.formats.wamit import read_wamit
from keelwind.models.contract.parameters import Environment
from keelwind.models.contract.sea_state import Wavelets
from keelwind.models.hydro.potential.parameters import PotentialFlow
from keelwind.models.hydro.potential.placing import BodyGroup, only_body, placed
from support import CALM, GRAVITY, RIGID, Surging, harmonic, warnings_of

WAVE = {"waves": {"model": "regular", "height": 4, "period": 9}}


@pytest.fixture
def barge(barge_files):
    changes = floaters.barge(barge_files) | CALM | {"locked": ["generator", *RIGID]}
    return changes | {"hydro.members.skirt": None}


@pytest.mark.parametrize(("heading", "damping"), [(0, None), (60, np.diag([1, 1, 40, 0, 0, 0]))])
def test_linear_waves_give_no_drift(barge, heading, damping):
    changes = {"duration": 900, "waves.heading": heading, "waves.ramp": 180}
    changes["hydro.extra_damping"] = None if damping is None else 1e5 * damping
    result = keelwind.run("oc3", barge | WAVE | changes).sel(time=slice(360, None))
    weights = np.hanning(result.time.size)
    for axis in "xy":
        assert abs(np.average(result[f"HydroF{axis}i"], weights=weights)) < 2e3
    assert abs(np.average(result["PtfmSurge"], weights=weights)) < 0.2
    assert abs(harmonic(result["HydroFxi"], 9)) > 5e5
    assert not [each for each in warnings_of(result) if each.startswith("At")]


@pytest.mark.parametrize("corner", [None, 0.004])
def test_a_displaced_hull_meets_the_waves_later(barge, corner):
    """The held barge is towed 300 m down the waves, further than one table of loads reaches."""
    flow = {"waves_at": "displaced", "position_filter": corner}
    changes = {"duration": 300, "locked": ["platform", "generator", *RIGID], "waves.ramp": 0}
    changes |= {"mooring.model": "none", "hydro.potential_flow": flow}
    tow = Surging(amplitude=150, frequency=np.pi / 300)
    result = keelwind.run("oc3", barge | WAVE | changes, modules=[tow])
    still = keelwind.run("oc3", barge | WAVE | changes | {"duration": 18})
    time, place = result.time.values, result["PtfmSurge"].values.astype(float)
    if corner:
        from scipy import signal

        place = signal.lsim(([1], [1 / (2 * np.pi * corner), 1]), place, time)[1]
    number = Wavelets(np.array([2 * np.pi / 9]), np.zeros(1), 150, GRAVITY).wavenumbers[0]
    lift, amplitude = still["HydroFzi"][:-1].mean().item(), harmonic(still["HydroFzi"], 9)
    expected = (amplitude * np.exp(1j * (2 * np.pi / 9 * time - number * place))).real
    assert result["HydroFzi"].values - lift == pytest.approx(expected, abs=0.01 * abs(amplitude))


def test_a_barge_that_is_placed_at_another_heading_answers_alike(barge):
    changes = barge | WAVE | {"duration": 60, "mooring.model": "none", "waves.ramp": 20}
    changes |= {"platform.mass": 8.1e6, "hydro.extra_damping": np.diag([1e5, 3e6, 0, 0, 0, 0])}
    ahead = keelwind.run("oc3", changes | {"waves.heading": 30})
    turned = keelwind.run("oc3", changes | {"waves.heading": 120, "initial.yaw": 90})
    for name, other in (("PtfmSurge", "PtfmSway"), ("PtfmPitch", "PtfmPitch")):
        assert ahead[name].values == pytest.approx(turned[other].values, abs=1e-3)


def rewritten(files, folder, change):
    """Copy the barge's files, with `change` applied to the rows of those that list periods."""
    for ending in (".1", ".3", ".hst"):
        rows = np.loadtxt(files.with_suffix(ending))
        np.savetxt(folder / f"hull{ending}", rows if ending == ".hst" else change(rows))
    return {"hydro.potential_flow.file": folder / "hull"}


@given(upper=st.booleans(), zeros=st.booleans())
def test_one_triangle_of_the_radiation_matrices_stands_for_both(
    barge_files, tmp_path_factory, upper, zeros
):
    def halved(rows):
        if rows.shape[1] != 5:
            return rows
        dropped = rows[:, 1] > rows[:, 2] if upper else rows[:, 1] < rows[:, 2]
        rows[dropped, 3:] = 0
        return rows if zeros else rows[~dropped]

    (file,) = rewritten(barge_files, tmp_path_factory.mktemp("half"), halved).values()
    section = PotentialFlow(file=str(file), displaced_volume=0, centre_of_gravity_height=0)
    group = BodyGroup(read_wamit(str(file)), [only_body(section)], 1.0)
    read = placed([group], section, Environment())
    added_mass, damping = floaters.barge_radiation(read.frequencies)
    assert read.added_mass == pytest.approx(added_mass, abs=1)
    assert read.damping == pytest.approx(damping, abs=1)


def test_damping_that_creates_energy_is_announced(barge, barge_files, tmp_path):
    def negated(rows):
        if rows.shape[1] == 5:
            rows[(rows[:, 1] == 3) & (rows[:, 0] > 6), 4] *= -1
        return rows

    result = keelwind.run(
        "oc3", barge | rewritten(barge_files, tmp_path, negated) | {"duration": 1}
    )
    (warning,) = [each for each in json.loads(result.warnings) if "energy" in each]
    assert "hull.1 has negative radiation damping" in warning and "heave" in warning


@pytest.mark.parametrize("unit", [2 * np.pi, 1], ids=["rad/s", "Hz"])
def test_frequencies_in_place_of_periods_are_refused(barge, barge_files, tmp_path, unit):
    def inverted(rows):
        return np.column_stack([unit / rows[:, 0], rows[:, 1:]])

    with pytest.raises(keelwind.InputError, match=r"hull\.1 .*must hold periods"):
        keelwind.check("oc3", barge | rewritten(barge_files, tmp_path, inverted))


@pytest.mark.parametrize(
    ("motion", "changes"),
    [
        ("heel", {"initial.pitch": 20}),
        ("yaw", WAVE | {"initial.yaw": 25, "hydro.potential_flow.waves_at": "design"}),
    ],
)
def test_a_large_angle_is_announced(barge, motion, changes):
    result = keelwind.run("oc3", barge | changes | {"duration": 2})
    (warning,) = [each for each in warnings_of(result) if "potential flow" in each]
    angle = changes.get("initial.pitch") or changes["initial.yaw"]
    assert warning.startswith(f"At 0 s, the platform's {motion}") and f"{angle}°" in warning
