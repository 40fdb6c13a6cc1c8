"""A load case, or a sea, sets all that it depends on, whatever the base case had."""

import math
import shutil
import subprocess
from pathlib import Path

import pytest

import keelwind
from decks import each_blade, write_deck
from keelwind.engine.campaign.plan import plan_campaign
from keelwind.engine.case.loading import resolved
from keelwind.engine.stepping.run import prepare
from keelwind.inputs.campaign.file import read_campaign
from support import write_campaign

SITE = """
operation: {cut_in: 3, rated: 11.4, cut_out: 25}
site: {extreme_wind: 40, extreme_sea: {height: 9, period: 13}}
sea: statfjord
"""
ONE = "seeds: 1, yaw_errors: 5, misalignments: 0, duration: 5"
DECK = "case: turbine.fst\nset: {wind.turbulence_class: B, control.model: baseline}\n"
needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="it needs a C compiler")


def planned(folder, text):
    plan = plan_campaign(read_campaign(str(write_campaign(folder, text))))
    return " ".join(plan.index.notes), [resolved(plan.expansion.draft(k)) for k in plan.variants]


def first_instant(loaded):
    return prepare(loaded)[0].read_channels()


@pytest.mark.parametrize("base", ["turbine.fst", "{extends: oc3, waves: {model: none}}"])
def test_a_storm_has_its_sea_though_the_base_case_has_still_water(tmp_path, base):
    write_deck(tmp_path)
    text = DECK.replace("turbine.fst", base) + SITE
    _, cases = planned(
        tmp_path, text + f"load_cases: {{1.6: {{winds: 12, {ONE}}}, 6.1: {{{ONE}}}}}"
    )
    seas = {(k.case.waves.model, k.case.waves.height, k.case.waves.period) for k in cases}
    assert seas == {("jonswap", 9, 13)}


@pytest.mark.parametrize("own", ["{model: none}", "{model: regular}", "{model: file, file: a.txt}"])
def test_a_sea_is_a_spectrum_whatever_waves_the_base_case_had(tmp_path, own):
    (tmp_path / "base.yaml").write_text(f"extends: oc3\nwaves: {own}")
    (tmp_path / "seas.csv").write_text("wind,Hs,Tp\n4,1,6\n12,3,10\n")
    text = "sweep: {case: [base.yaml, fwtdd-land], wind.speed: 8}\n"
    notes, (afloat, land) = planned(tmp_path, text + "sea: {model: table, file: seas.csv}")
    assert (afloat.case.waves.model, afloat.case.waves.height) == ("jonswap", 2)
    assert land.case.waves.model == "none"
    assert "waves.model is jonswap" in notes


def test_still_water_that_the_campaign_asks_for_is_kept_and_announced(tmp_path):
    text = f"case: oc3\nset: {{waves.model: none}}{SITE}load_cases: {{6.1: {{{ONE}}}}}"
    notes, (storm,) = planned(tmp_path, text)
    assert storm.case.waves.model == "none"
    assert "there is no sea" in notes


def test_a_load_case_leaves_a_decks_start_faults_and_wind_profile_behind(tmp_path):
    fault = {"TimGenOf": 2, "TPitManS(2)": 1, "PtfmSurge": 3, "NacYaw": 20, "TTDspFA": 1}
    write_deck(tmp_path, fault | each_blade(BlPitch=2))
    cases = f"load_cases: {{1.2: {{winds: 20, {ONE}}}, 6.1: {{{ONE}}}}}"
    notes, (running, idling) = planned(tmp_path, DECK + SITE + cases)
    assert (running.case.wind.shear, running.case.events) == (0.14, {})
    start = first_instant(running)
    # Table 7-1 of NREL/TP-500-38060 has 17.47 degrees at 20 m/s.
    assert start["BldPitch1"] == pytest.approx(17.47, abs=0.7)
    assert (start["RotSpeed"], start["NacYaw"]) == pytest.approx((12.1, 5), rel=0.01)
    start = first_instant(idling)
    assert start["BldPitch1"] == pytest.approx(90) and abs(start["RotSpeed"]) < 2
    assert all(each in notes for each in ("wind.shear", "events.pitch2", "`initial`"))


def test_what_the_campaign_sets_is_not_reset(tmp_path):
    write_deck(tmp_path, {"WaveMod": 2})
    own = "set: {wind.shear: 0, initial.rotor_speed: 7, waves.peak_enhancement: 2}"
    _, (only,) = planned(tmp_path, DECK + SITE + f"load_cases: {{1.2: {{winds: 8, {ONE}, {own}}}}}")
    case = only.case
    assert (case.wind.shear, case.initial.rotor_speed, case.waves.peak_enhancement) == (0, 7, 2)


@pytest.mark.parametrize(
    "varied",
    [SITE + f"load_cases: {{6.1: {{{ONE}}}}}", "sweep: {waves.height: 9, waves.period: 13}"],
)
@pytest.mark.parametrize("is_converted", [False, True])
def test_a_new_sea_has_its_own_peak_enhancement_and_cut_offs(tmp_path, varied, is_converted):
    deck = write_deck(tmp_path, {"WaveMod": 2, "WaveHs": 1, "WaveTp": 16, "WvLowCOff": 0.35})
    keelwind.convert(deck, tmp_path / "turbine.yaml", {"control.model": "baseline"})
    _, (only,) = planned(
        tmp_path, DECK.replace(".fst", ".yaml" if is_converted else ".fst") + varied
    )
    waves = only.case.waves
    assert waves.peak_enhancement == pytest.approx(math.exp(5.75 - 1.15 * 13 / 3))
    assert (waves.shortest_period, waves.longest_period) == (None, None)


def test_a_built_in_case_has_nothing_to_leave_behind(tmp_path):
    cases = f"load_cases: {{1.2: {{winds: 8, {ONE}}}, 5.1: {{winds: 12, {ONE}, duration: 20}}}}"
    assert not planned(tmp_path, "case: oc3" + SITE + cases.replace(", duration: 5, d", ", d"))[0]


@pytest.fixture
def library_deck(tmp_path):
    write_deck(tmp_path)
    source, parts = Path(__file__).with_name("speed_controller.c"), tmp_path / "parts"
    command = ["cc", "-shared", "-fPIC", source, "-o", parts / "controller.so", "-lm"]
    subprocess.run(command, check=True)
    (parts / "controller.in").write_text('"../rated speed.txt"  ! not notes.txt\n')
    (tmp_path / "rated speed.txt").write_text("122.9096")
    return tmp_path


@needs_compiler
def test_a_controller_library_starts_where_it_settles(library_deck):
    text = "case: turbine.fst\nset: {wind.turbulence_class: B}" + SITE
    cases = f"load_cases: {{1.2: {{winds: 22, {ONE}}}, 6.1: {{{ONE}}}}}"
    _, (running, idling) = planned(library_deck, text + cases)
    # Table 7-1 of NREL/TP-500-38060 has 19.94 degrees at 22 m/s.
    assert running.case.initial.blade_pitch == pytest.approx(19.94, abs=0.5)
    assert running.case.initial.rotor_speed == pytest.approx(12.1, rel=0.01)
    assert (idling.case.initial.rotor_speed, idling.case.initial.blade_pitch) == (0, 90)


@needs_compiler
def test_a_case_depends_on_the_files_that_its_controllers_parameters_name(library_deck):
    def digests():
        path = write_campaign(library_deck, "case: turbine.fst")
        return plan_campaign(read_campaign(str(path))).index.entries[0].digests

    first = digests()
    (library_deck / "parts/notes.txt").write_text("A comment names this file.")
    assert digests() == first
    keelwind.run(library_deck / "turbine.fst", {"duration": 1}, output=library_deck / "a.nc")
    (library_deck / "rated speed.txt").write_text("100")
    assert digests() != first
    repeated = keelwind.run(library_deck / "a.nc", {"control.model": "baseline"})
    assert "rated speed.txt has changed" in repeated.attrs["warnings"]
