"""The stall models against OpenFAST 5.0's unsteadyaero_driver, Theodorsen, and their own limits."""

import json
import pickle

import numpy as np
import pytest
from scipy.special import hankel2
from stall_loops import Motion, last_cycle

import keelwind
from decks import write_deck
from keelwind.models.aero.parameters import Polar
from keelwind.models.aero.stall.polar_fit import completed_constants
from support import FLAT_ROTOR, ON_LAND, STEADY, loaded

AERODYN = ["gonzalez", "minnema_pierce", "hgm", "oye"]
MODELS = ["beddoes_leishman", *AERODYN]
BASELINE = {"control.model": "none"}
PLATE = {"angle": [-180, -20, 20, 180], "lift": [0, -2 * np.pi**2 / 9, 2 * np.pi**2 / 9, 0]}
PLATE |= {"drag": [0] * 4, "moment": [0] * 4}

# The driver's Cl, Cd and Cm for the NACA 64 without constants, in this motion with 4000 steps in a
# cycle. They stand at the middles of the cycle's eighths.
DEEP_STALL = Motion(chord=2, speed=60, frequency=0.8, mean=10, amplitude=14)
LOOPS = {
    "gonzalez": [
        [0.106, 0.696, 1.838, 2.304, 1.429, 1.114, 0.895, 0.351],
        [0.005, 0.02, 0.113, 0.448, 0.293, 0.126, 0.006, 0.016],
        [-0.093, -0.136, -0.173, -0.35, -0.117, -0.084, -0.069, -0.076],
    ],
    "minnema_pierce": [
        [0.108, 0.602, 1.676, 2.169, 1.379, 1.208, 1.055, 0.445],
        [0.005, 0.049, 0.2, 0.465, 0.281, 0.104, -0.071, -0.03],
        [-0.095, -0.128, -0.152, -0.342, -0.12, -0.087, -0.08, -0.091],
    ],
    "hgm": [
        [0.133, 0.835, 1.774, 1.666, 1.316, 1.243, 0.973, 0.288],
        [0.008, 0.058, 0.219, 0.329, 0.277, 0.091, -0.073, -0.01],
        [-0.104, -0.145, -0.146, -0.129, -0.11, -0.08, -0.088, -0.085],
    ],
    "oye": [
        [0.135, 1.09, 1.696, 1.409, 1.28, 1.291, 0.798, 0.047],
        [0.006, 0.008, 0.16, 0.307, 0.291, 0.113, 0.005, 0.007],
        [-0.093, -0.124, -0.111, -0.129, -0.121, -0.111, -0.118, -0.09],
    ],
}
# Its complex Cl and Cm for each radian of a motion like that of a large blade's torsion mode.
TORSION = Motion(chord=2.5, speed=65, frequency=4, mean=2, amplitude=1)
RESPONSES = {
    "gonzalez": [3.026 - 3.521j, -0.549 + 0.113j],
    "minnema_pierce": [1.616 - 3.366j, -0.384 + 0.021j],
    "hgm": [4.052 + 0.001j, -0.142 - 0.705j],
    "oye": [6.569 + 3.22j, -0.234 - 0.113j],
}


@pytest.fixture(scope="module")
def naca():
    return loaded({}).case.aero.airfoils["NACA64_A17"].model_dump(exclude_none=True)


def response(cycle):
    """The complex Cl and Cm for each radian of the angle of attack."""
    attack, lift, _, moment = np.fft.rfft(cycle[:, :-1])[:, 1]
    return np.array([lift, moment]) / attack * 180 / np.pi


def stalling(model, **more):
    return {"aero.dynamic_stall": True, "aero.stall.model": model} | more


@pytest.mark.parametrize("model", AERODYN)
@pytest.mark.parametrize(("steps", "within"), [(800, 0.01), (48, 0.06)])
def test_a_loop_in_deep_stall_is_aerodyns(naca, model, steps, within):
    """The longer step is that of a run's loads, in which the air passes 1.6 half chords."""
    cycle = last_cycle(naca, DEEP_STALL, {"stall.model": model}, steps, cycles=3)
    assert cycle[1:, steps // 16 :: steps // 8] == pytest.approx(np.array(LOOPS[model]), abs=within)


@pytest.mark.parametrize("model", AERODYN)
def test_the_loads_of_fast_pitching_are_aerodyns(naca, model):
    found = response(last_cycle(naca, TORSION, {"stall.model": model}, steps=100, cycles=12))
    assert found == pytest.approx(RESPONSES[model], rel=0.01)


@pytest.mark.parametrize("k", [0.1, 0.5])
def test_pitching_is_damped_as_theodorsen_says(k):
    motion = Motion(chord=1, speed=10, frequency=10 * k / np.pi, mean=0, amplitude=1)
    lag = hankel2(1, k) / (hankel2(1, k) + 1j * hankel2(0, k))
    lift = 2 * np.pi * lag * (1 + 1j * k) + np.pi * (1j * k - k**2 / 2)
    # This leaves out the air's own inertia about mid-chord, which would make the 1/4 into 3/8.
    moment = np.pi / 2 * (k**2 / 4 - 1j * k)

    def found(model, **constants):
        aero = {"stall.model": model, "stall_constants": {"tested": constants}}
        return response(last_cycle(PLATE, motion, aero, steps=100, cycles=12))

    assert found("beddoes_leishman") == pytest.approx([lift, moment], rel=0.025)
    # HGM has no terms in the pitch's acceleration. These shares and rates are Jones's.
    hgm = found("hgm", slow_share=0.165, slow_rate=0.0455, fast_share=0.335, fast_rate=0.3)
    assert hgm == pytest.approx([lift + np.pi * k**2 / 2, 1j * moment.imag], rel=0.025)


def test_three_quarter_chord_adds_the_pitch_rate_to_a_static_polar():
    motion = Motion(chord=1, speed=10, frequency=1, mean=0, amplitude=1)
    aero = {"dynamic_stall": False, "three_quarter_chord": True}
    lift = response(last_cycle(PLATE, motion, aero, steps=100, cycles=1))[0]
    assert lift == pytest.approx(2 * np.pi * (1 + 1j * np.pi / 10), rel=1e-3)


def test_the_vortex_raises_the_lift_and_pitches_the_nose_down_on_either_side(naca):
    angles = np.array(naca["angle"])
    mirrored = {"angle": (-angles[::-1]).tolist(), "drag": naca["drag"][::-1]}
    mirrored |= {name: [-each for each in naca[name][::-1]] for name in ("lift", "moment")}
    vortex = {"stall.model": "beddoes_leishman"}
    plain, found = (last_cycle(naca, DEEP_STALL, each, 200, 3) for each in ({}, vortex))
    assert found[1].max() > plain[1].max() + 0.2
    assert found[3].min() < plain[3].min() - 0.1
    other = last_cycle(mirrored, DEEP_STALL._replace(mean=-10, amplitude=-14), vortex, 200, 3)
    assert other * [[-1], [-1], [1], [-1]] == pytest.approx(found, abs=2e-3)
    assert last_cycle(naca, DEEP_STALL, vortex, 50, 3) == pytest.approx(found[:, ::4], abs=0.04)


@pytest.mark.parametrize("model", AERODYN)
def test_the_polar_is_static_beyond_the_cutout_and_outside_the_radii(naca, model):
    def excess(motion, aero):
        cycle = last_cycle(naca, motion, {"stall.model": model} | aero, steps=200, cycles=2)
        return cycle[0], np.abs(cycle[1] - np.interp(cycle[0], naca["angle"], naca["lift"]))

    whole_circle = Motion(chord=3, speed=20, frequency=0.05, mean=100, amplitude=180)
    attack, extra = excess(whole_circle, {"stall_constants": {"tested": {"cutout": 30}}})
    assert extra[np.abs(attack) > 30].max() < 1e-5
    assert extra.max() > 0.1
    for radii in ({"stall.start_radius": 0.52}, {"stall.end_radius": 0.5}):  # it is at 0.512
        assert excess(DEEP_STALL, radii)[1].max() < 1e-5


def test_constants_from_a_polar_are_aerodyns(naca):
    """The figures are from the driver's summary file."""
    found = completed_constants(Polar(**naca), {})
    expected = {"zero_lift_angle": np.radians(-3.80548), "zero_lift_moment": -0.08774}
    expected |= {"normal_slope": 6.63338, "lift_slope": 6.63485, "zero_lift_drag": 0.0052}
    expected |= {"critical_normal": 1.38335, "negative_critical_normal": -0.75458}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("seed", range(20))
def test_any_polar_gives_finite_constants_and_a_straight_one_its_own(seed):
    random = np.random.default_rng(seed)
    angles = np.array([-180, *np.sort(random.uniform(-60, 60, random.integers(0, 40))), 180])
    lift, drag = random.normal(size=len(angles)), random.uniform(size=len(angles))
    lift[-1], drag[-1] = lift[0], drag[0]
    noise = Polar(angle=angles.tolist(), lift=lift.tolist(), drag=drag.tolist())
    assert np.isfinite(list(completed_constants(noise, {}).values())).all()
    slope, zero_lift = random.uniform(4, 8), random.uniform(-0.07, 0.03)
    lift = [0, *(slope * (np.radians([-25, 25]) - zero_lift)).tolist(), 0]
    found = completed_constants(Polar(angle=[-180, -25, 25, 180], lift=lift, drag=[0] * 4), {})
    assert found["lift_slope"] == pytest.approx(slope)
    assert found["zero_lift_angle"] == pytest.approx(zero_lift, abs=2e-3)


def test_constants_follow_the_reynolds_number():
    """Øye's steady lift is held to the line of the attached flow, which the constants set."""
    polar = {name: column * 2 for name, column in PLATE.items()}
    polar["reynolds"] = [1e5] * 4 + [4e5] * 4
    table = {"reynolds": [1e5, 4e5], "lift_slope": [4, 6]}
    aero = {"stall.model": "oye", "stall_constants": {"tested": {"by_reynolds": table}}}
    for speed, slope in ((2, 4), (10, 5), (50, 6)):
        still = Motion(chord=0.2, speed=speed, frequency=1, mean=5, amplitude=0)
        lift = last_cycle(polar, still, aero | {"air_viscosity": 1e-5}, steps=40, cycles=1)[1]
        assert lift == pytest.approx(slope * np.radians(5), rel=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_a_partly_stalled_rotor_starts_in_equilibrium(model):
    case = FLAT_ROTOR | stalling(model, duration=4) | {"wind.speed": 14, "rotor.cone": 5}
    thrust = keelwind.run("oc3", case | {"initial": {"rotor_speed": 11, "blade_pitch": 0}})
    assert thrust["RtAeroFxh"].values == pytest.approx(float(thrust["RtAeroFxh"][0]), rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_a_restored_state_repeats_in_stall(model):
    case = ON_LAND | STEADY | stalling(model, duration=3) | {"wind.heading": 40, "wind.speed": 25}
    with keelwind.Simulation("oc3", case) as first, keelwind.Simulation("oc3", case) as second:
        first.step(1)
        second.restore(pickle.loads(pickle.dumps(first.save())))
        for each in (first, second):
            each.step(1)
        assert [first[name] for name in first] == [second[name] for name in second]


@pytest.mark.parametrize("model", MODELS[:-1])
def test_a_slender_wing_with_a_free_wake_stalls_as_a_section_does(naca, model):
    """Øye's model is left out, since only the free wake gives it the shed vortices' lag."""
    slender, stall = DEEP_STALL._replace(chord=0.2, frequency=8), {"stall.model": model}
    wake = {"span_panels": 3, "core_radius": 0.002, "smoothing": 0, "interval": 1 / 800}
    free = {"model": "free_wake", "free_wake": wake | {"length": 0.05}}
    section, wing = (last_cycle(naca, slender, stall | each, 100, 2) for each in ({}, free))
    assert np.sqrt(np.mean((wing - section) ** 2, axis=1))[1:].max() < 0.04


def test_a_fit_that_a_kink_spoils_is_announced():
    angles = [-180, -14, -10, -6, -2, -1, 1, 2, 6, 10, 14, 180]
    lift = [0, -1.3, -0.96, -0.56, -0.16, -0.06, 0.06, 0.16, 0.56, 0.96, 1.3, 0]
    polar = {"angle": angles, "lift": lift, "drag": [0.01 + abs(a) / 500 for a in angles]}
    case = FLAT_ROTOR | stalling("hgm", duration=0.1)
    case |= {"aero.airfoils.DU21_A17": polar | {"moment": None}}
    given = {"aero.stall_constants.DU21_A17.lift_slope": 5.5}
    fitted, chosen = (keelwind.run("oc3", case | more).attrs["warnings"] for more in ({}, given))
    assert "DU21_A17.lift_slope is 3.44" in " ".join(json.loads(fitted))
    assert "DU21_A17" not in chosen


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stall_constants.DU99.cutout": 30}, "stall_constants.DU99 is for no airfoil"),
        ({"stall": {"start_radius": 0.6, "end_radius": 0.5}}, "start_radius is 0.6"),
        ({"stall_constants.DU21_A17.separation_time": 0}, "separation_time"),
        (
            {"stall_constants.DU21_A17": {"critical_normal": 1, "negative_critical_normal": 2}},
            "negative_critical_normal is 2, which is not below",
        ),
    ],
)
def test_bad_constants_are_refused(changes, message):
    with pytest.raises(keelwind.InputError, match=message):
        loaded(stalling("gonzalez") | {f"aero.{key}": value for key, value in changes.items()})


def deck_with(folder, *tables, **changes):
    """Give the DU21 airfoil a plate's polar for each of these lists of lines."""
    deck = write_deck(folder, {"SpdSound": 340, "KinVisc": 1.5e-5} | changes, complete=True)
    lines = ["! A polar", "1 InterpOrd", f"{len(tables)} NumTabs"]
    for number, constants in enumerate(tables, 1):
        lines += [f"{number} Re", "0 UserProp", *constants, "4 NumAlf"]
        lines += [" ".join(map(str, row)) for row in zip(*PLATE.values(), strict=True)]
    (folder / "parts/DU21_A17.dat").write_text("\n".join(lines))
    return deck


def test_a_decks_model_and_constants_reach_the_case(tmp_path):
    lines = ["True InclUAdata", "-1 alpha0", "9 alpha1", "-8 alpha2", "5 C_nalpha", "7 C_lalpha"]
    lines += ['"DEFAULT" T_p', "4 T_f0", "1.2 Cn1"]
    deck = deck_with(tmp_path, lines, UA_Mod=3, UAStartRad=0.1)
    aero = loaded(BASELINE, deck).case.aero
    settings = {"model": "minnema_pierce", "start_radius": 0.1, "speed_of_sound": 340}
    assert aero.stall.model_dump(exclude_defaults=True) == settings
    given = {"zero_lift_angle": -1, "normal_slope": 5, "separation_time": 4}
    given |= {"critical_normal": 1.2, "negative_stall_angle": -8}
    assert aero.stall_constants["DU21_A17"].model_dump(exclude_defaults=True) == given
    assert set(keelwind.check(deck, BASELINE)["deck"]["approximated"]) <= {"DLL_DT"}
    deck = deck_with(tmp_path, ["False InclUAdata"], UA_Mod=6)
    assert loaded(BASELINE, deck).case.aero.stall_constants == {}
    with pytest.raises(keelwind.InputError, match=r"(?s)DU21_A17.dat, line 7 \(T_f0\)"):
        loaded(BASELINE, deck_with(tmp_path, ["True InclUAdata", "-3 T_f0"], UA_Mod=4))


def test_a_decks_tables_keep_their_own_constants(tmp_path):
    tables = (["True InclUAdata", f"{each} C_lalpha", f"{each} T_f0"] for each in (5, 6, 7))
    deck = deck_with(tmp_path, *tables, UA_Mod=4, AFTabMod=2)
    constants = loaded(BASELINE, deck).case.aero.stall_constants["DU21_A17"]
    table = {"reynolds": [1e6, 2e6, 3e6], "lift_slope": [5, 6, 7]}
    assert constants.model_dump(exclude_defaults=True) == {
        "separation_time": 6,
        "by_reynolds": table,
    }
    assert "T_f0" in keelwind.check(deck, BASELINE)["deck"]["approximated"]


def test_other_models_are_announced_and_older_spellings_are_read(tmp_path):
    found = keelwind.check(deck_with(tmp_path, [], UA_Mod=7), BASELINE)["deck"]["approximated"]
    assert "Boeing-Vertol" in found["UA_Mod"]
    assert loaded(BASELINE, deck_with(tmp_path, [], AoA34=True)).case.aero.three_quarter_chord
    deck, path = write_deck(tmp_path, {"AFAeroMod": 2}, version=3), tmp_path / "parts/Aero.dat"
    path.write_text(path.read_text() + "2  UAMod  - the model\n")
    assert loaded(BASELINE, deck).case.aero.stall.model == "gonzalez"
