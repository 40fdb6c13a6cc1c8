"""AeroDyn's channels along the blade and over the rotor, and the clearances from the tower."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import keelwind
from decks import ON_LAND as DECK_ON_LAND
from decks import keys, write_deck
from keelwind.inputs.openfast.deck import read_deck
from support import AIR, FLAT_ROTOR, ON_LAND, STEADY, loaded, warnings_of

# OpenFAST 5.0.0 gave these for the deck of `rigid_deck` at 2.4 s, when blade 1 nears the tower.
AT_GAUGE = """Alpha=1.3442 Phi=4.8702 Theta=3.526 VRel=70.098 DynP=3009.6 AxInd=0.31456
    TnInd=0.0034198 Gam=52.532 Cl=0.59524 Cd=0.0052344 Cm=-0.10932 Cx=0.59354 Cy=0.04532 Cn=0.5952
    Ct=0.0087309 Fl=4510.9 Fd=39.668 Mm=-2086.1 Fx=4498 Fy=343.45 Fn=4510.6 Ft=66.165 VUndx=8.8734
    VUndy=2.4614 VUndz=-0.92271 VDisx=8.665 VDisy=2.8313 VDisz=-0.85768 STVx=-0.017366
    STVy=-66.775 STVz=-0.39769 Vindx=-2.7311 Vindy=0.23804 Clrnc=10.107
    Re=12.056 M=0.20925"""
AT_NODE = """Cl=0.59524 Vx=8.6823 Vy=69.607 VUndxa=8.7053 VUndya=3.0024 VUndzl=-0.54944
    VUndzp=-0.53478 VUndxi=9.2546 VDisyi=-0.41579 STVxa=4.0894 STVyl=-66.777 STVzp=-0.39807
    STVzi=-6.2816 Vindya=0.069626 Vindyi=-0.91751 Fxl=4493.7 Fyp=-343.45 Fzi=-620.46 Myl=-12.424
    Mxp=90.993 Mzi=2057.7 Mza=-2086.1 Uit=0.23804 Uir=-0.11913 Clrnc=10.107"""
LOADS = """RtAeroFxi=5.3588e5 RtAeroFyi=1.2665e5 RtAeroMxi=2.4972e6 RtAeroMyi=2.6371e6
    RtFldFxg=5.3588e5 B1AeroFx=1.5327e5 B1AeroFy=-11618 B1AeroMx=3.9313e5 B1FldMy=6.2651e6
    B1AeroMz=-35962 B1AeroFzi=-21602 B1AeroMxi=2.3369e6 B1AeroMzi=6.0001e5 B1AeroPwr=8.0835e5
    RtAeroCp=0.47896 RtAeroCt=0.68169 RtAeroCq=0.061891"""
KINEMATIC = """RtVAvgyh=3.0391 RtVAvgzh=-0.59963 RtTSR=7.7388 RtSkew=16.73 RtArea=12445
    RtSpeed=12.1 B1Pitch=2 TipClrnc1=14.629 TwrClrnc2=64.26 Tip2Twr3=64.592"""
# The same with BEM_Mod 2, yawed the other way. These are in the local polar axes.
POLAR = """Phi=5.355 Theta=3.5261 Curve=-2.5724 Cx=0.64923 Fx=4257.1 Fy=364.64 VUndx=8.9052
    VUndz=-1.0018 VDisy=-2.0974 Vindx=-2.4448 Vindy=0.24064"""
HELD = ON_LAND | {"control.model": "none", "locked": ["platform", "generator"]}
HELD |= {"initial.rotor_speed": 12, "initial.blade_pitch": 12, "wind.grid_points": 3}
SMALL_WAKE = {"span_panels": 6, "length": 1.5, "azimuth_step": 24}


def figures(text, prefix=""):
    return {prefix + name: float(value) for name, value in keys(text).items()}


def first_row(case):
    return {name: each.item(0) for name, each in keelwind.run("oc3", case).items()}


def rigid_deck(folder, outputs, **others):
    held = "FlapDOF1 FlapDOF2 EdgeDOF DrTrDOF GenDOF YawDOF TwFADOF1 TwFADOF2 TwSSDOF1 TwSSDOF2"
    changes = keys("TMax=2.4 CompServo DBEMT_Mod HWindSpeed=11 PLexp=0.2 NacYaw=15 RotSpeed=12.1")
    changes |= DECK_ON_LAND | dict.fromkeys(held.split(), False)
    deck = write_deck(folder, changes | {f"BlPitch({n})": 2 for n in (1, 2, 3)} | others)
    with (folder / "parts/Aero.dat").open("a") as file:
        file.write("\n".join(outputs) + "\n")
    return deck


def nodal_list(nodes, *names, blades=1):
    settings = [f"{blades}  BldNd_BladesOut  - blades", f"{nodes}  BldNd_BlOutNd  - nodes"]
    return ["====== Outputs for all blade stations", *settings, "OutList - names", *names, "END"]


def test_a_decks_gauges_nodes_and_rotor_have_openfasts_values(tmp_path):
    listed = figures(AT_GAUGE, "B1N2") | figures(LOADS) | figures(KINEMATIC)
    outputs = ["2  NBlOuts  - gauges", "6, 15, 18  BlOutNd  - nodes", "OutList", *listed, "END"]
    result = keelwind.run(rigid_deck(tmp_path, outputs + nodal_list("All", *keys(AT_NODE))))
    assert warnings_of(result) == []
    assert result["RtVAvgxh"].item(-1) == pytest.approx(10.305, rel=2e-4)
    for expected, share in (
        (listed | figures(AT_NODE, "AB1N015"), 0.01),
        (figures(KINEMATIC), 2e-4),
    ):
        found = {name: result[name].item(-1) for name in expected}
        assert found == pytest.approx(expected, rel=share)
    assert "AB1N019Cl" in result and "AB2N001Cl" not in result and "AB1N001Alpha" not in result


def test_the_polar_bem_has_openfasts_axes_and_the_decks_air_sets_reynolds_and_mach(tmp_path):
    expected = figures(POLAR, "B1N1") | {"RtSkew": -15.929}
    expected |= {"B1N1Re": 11.215 * 1.464 / 2, "B1N1M": 0.19464 * 335 / 300}
    outputs = ["2E-5  KinVisc  - viscosity", "300  SpdSound  - speed", "1  NBlOuts  - gauges"]
    outputs += ["15  BlOutNd  - nodes", "OutList", *expected, "END"]
    result = keelwind.run(rigid_deck(tmp_path, outputs, BEM_Mod=2, NacYaw=-15))
    assert {name: result[name].item(-1) for name in expected} == pytest.approx(expected, rel=3e-3)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 19), min_size=1, unique=True), st.sampled_from(["{}", '"{}"']))
def test_a_deck_chooses_its_nodes(tmp_path_factory, nodes, form):
    outputs = nodal_list(form.format(", ".join(map(str, nodes))), '"cl, VREL"', blades=2)
    deck = rigid_deck(tmp_path_factory.mktemp("deck"), ["OutList", "END", *outputs])
    found = {each for each in read_deck(deck).channels if each.startswith("AB")}
    assert found == {f"AB{b}N{n:03d}{q}" for b in (1, 2) for n in nodes for q in ("Cl", "VRel")}


def test_a_nodal_output_that_is_lacking_is_announced_once(tmp_path):
    deck = rigid_deck(tmp_path, ["OutList", "END", *nodal_list("Tip", "Cd", "CpMin")])
    result = keelwind.run(deck, {"duration": 0.1})
    assert [name for name in result if name.startswith("AB")] == ["AB1N019Cd"]
    (warning,) = warnings_of(result)
    assert "Aero.dat" in warning and warning.endswith("not available: CpMin.")


@pytest.mark.parametrize(
    ("outputs", "key"),
    [
        (["1  NBlOuts  - gauges", "20  BlOutNd  - nodes"], "BlOutNd"),
        (["OutList", "END", *nodal_list("3, 0", "Cl")], "BldNd_BlOutNd"),
        (["OutList", "END", *nodal_list('"Middle"', "Cl")], "BldNd_BlOutNd"),
    ],
)
def test_a_node_that_the_blade_lacks_is_refused(tmp_path, outputs, key):
    with pytest.raises(keelwind.InputError, match=rf"Aero.dat, line \d+ \({key}\).* 1 to 19"):
        keelwind.check(rigid_deck(tmp_path, outputs))


def test_a_gauge_beyond_the_tip_is_refused_and_an_unplaced_one_is_announced():
    with pytest.raises(keelwind.InputError, match=r"output.aero_gauges has 63 m"):
        keelwind.check("oc3", {"output.aero_gauges": [63]})
    output = {"aero_gauges": [30], "channels": ["B1N2Cl", "B4N1Cl", "AB1N020Cl", "-b1n1cl"]}
    result = keelwind.run("oc3", HELD | {"duration": 0.1, "output": output})
    assert any("B1N2Cl B4N1Cl AB1N020Cl." in each for each in warnings_of(result))
    assert (result["Mb1n1cl"] < 0).all()


def test_a_gauge_between_two_nodes_meets_the_closed_forms_of_a_rotor_without_induction():
    names = ["STVy", "VUndx", "VRel", "Phi", "Clrnc"]
    case = FLAT_ROTOR | {"aero.induction": False, "initial.rotor_speed": 12, "duration": 0.1}
    case |= {"output": {"aero_gauges": [30], "channels": [f"B1N1{name}" for name in names]}}
    table = loaded({}).case.aero.blade.model_dump()
    case |= {"aero.blade": table | {"centre_x": None, "centre_y": None}, "initial.azimuth": 180}
    start = first_row(case)
    speed, height = 12 * np.pi / 30 * 31.5, 87.6 + 1.96256 - 31.5
    diameter = np.interp(height, [56.56, 64.32], [4.92, 4.66])
    expected = [-speed, 18, np.hypot(speed, 18), np.degrees(np.arctan2(18, speed))]
    found = [start[f"B1N1{name}"] for name in names]
    assert found == pytest.approx([*expected, 5.0191 - diameter / 2], rel=4e-3)


def test_an_angle_is_interpolated_the_short_way_round():
    """In a wind from behind, the twist takes the angle of attack through 180°."""
    case = FLAT_ROTOR | {"aero.induction": False, "wind.heading": 180, "duration": 0.1}
    case |= {"initial": {"rotor_speed": 0, "blade_pitch": 83}}
    output = {"aero_gauges": [28.7], "channels": ["B1N1Alpha", "AB1N009Alpha", "AB1N010Alpha"]}
    start = first_row(case | {"output": output})
    assert start["AB1N009Alpha"] * start["AB1N010Alpha"] < 0
    assert abs(start["B1N1Alpha"]) > 179


@pytest.mark.parametrize("aero", [{}, {"model": "free_wake", "free_wake": SMALL_WAKE}])
def test_sections_and_blades_add_up_to_the_rotor_at_every_row(aero):
    """The step is so short that the loads would otherwise be extrapolated to most rows."""
    nodes = range(1, 20)
    names = [f"AB1N{node:03d}Fxi" for node in nodes]
    names += ["RtAeroFxi", *(f"B{n}Aero{name}" for n in (1, 2, 3) for name in ("Fxi", "Pwr"))]
    case = HELD | {"aero": aero, "duration": 1, "output.interval": 0.005}
    result = keelwind.run("oc3", case | {"output.channels": names})
    blades = sum(result[f"B{n}AeroFxi"].values for n in (1, 2, 3))
    assert blades == pytest.approx(result["RtAeroFxi"].values, rel=1e-6)
    power = sum(result[f"B{n}AeroPwr"].values for n in (1, 2, 3))
    assert power == pytest.approx(result["RtAeroPwr"].values, rel=3e-3)
    table = loaded({}).case.aero.blade
    along = np.trapezoid([result[f"AB1N{node:03d}Fxi"] for node in nodes], table.span, axis=0)
    assert along == pytest.approx(result["B1AeroFxi"].values, rel=0.03 if aero else 1e-5)


def test_the_mean_wind_is_found_anew_between_samples_and_leaves_the_run_as_it_is():
    case = HELD | {"duration": 1, "output.interval": 0.005}
    names = ["RtVAvgyh", "RtTSR", "TipClrnc1", "AB1N019Clrnc"]
    plain, listing = (keelwind.run("oc3", case | {"output.channels": each}) for each in ([], names))
    assert (plain["RootMyc1"] == listing["RootMyc1"]).all()
    sampled = keelwind.run("oc3", case | {"output.channels": ["RtVAvgyh", "B1AeroPwr"]})
    assert (plain["RootMyc1"] != sampled["RootMyc1"]).any()
    assert listing["RtVAvgyh"].values == pytest.approx(sampled["RtVAvgyh"].values, abs=2e-3)


def test_the_swept_area_and_the_clearance_follow_the_bent_blades():
    names = ["RtArea", "RtAeroCt", "RtTSR", "TipClrnc1", *(f"TipDzb{n}" for n in (1, 2, 3))]
    case = HELD | STEADY | {"locked": ["platform", "generator", "tower", "nacelle_yaw"]}
    case |= {
        "rotor": {"cone": 0, "tilt": 0, "overhang": 12},
        "initial": {"azimuth": 180, "blade_pitch": 0},
    }
    case |= {"duration": 0.1, "wind.speed": 11, "output.channels": names}
    start = first_row(case)
    radius = max(np.hypot(63 + start[f"TipDzb{n}"], start[f"IPDefl{n}"]) for n in (1, 2, 3))
    assert radius < 62.8 and np.sqrt(start["RtArea"] / np.pi) == pytest.approx(radius, abs=0.01)
    force = 0.5 * AIR * start["RtArea"] * (12 * np.pi / 30 * radius / start["RtTSR"]) ** 2
    assert start["RtAeroCt"] == pytest.approx(start["RtAeroFxh"] / force, rel=1e-3)
    assert abs(start["IPDefl1"]) > 0.3 and start["Azimuth"] == pytest.approx(180, abs=0.3)
    aside = start["IPDefl1"] - radius * np.radians(start["Azimuth"] - 180)
    assert start["TipClrnc1"] == pytest.approx(np.hypot(12 - start["OoPDefl1"], aside), abs=0.01)


def test_the_steady_rotor_gives_the_polars_coefficients():
    span = keelwind.rotor("oc3", FLAT_ROTOR, wind=9, rpm=10, pitch=0)["points"][0]["span"]
    aero = loaded({}).case.aero
    for node in (5, 11, 16):
        polar = aero.airfoils[aero.blade.airfoil[node]]
        for name in ("lift", "drag", "moment"):
            expected = np.interp(span["attack_deg"][node], polar.angle, polar.array(name))
            assert span[f"{name}_coefficient"][node] == pytest.approx(expected, rel=1e-6)
