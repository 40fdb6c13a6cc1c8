"""A key that a user sets without effect is named, with the key that would switch it on."""

import pytest

import keelwind
from keelwind.engine.campaign.plan import plan_campaign
from keelwind.inputs.campaign.file import read_campaign
from support import warnings_of, write_campaign


def warnings_for(overrides, case="oc3"):
    return warnings_of(keelwind.run(case, {"duration": 1} | overrides))


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (
            {"waves.model": "none", "waves.height": 3, "waves.period": 8},
            "waves.height and waves.period have no effect. They act only with waves.model: regular",
        ),
        (
            {"wind.anisotropy": 3},
            "wind.anisotropy has no effect. It acts only with wind.model: mann",
        ),
        ({"mooring.lines.line2.segments": 9}, "only with mooring.model: lumped"),
        ({"wind.turbulence_class": "A", "wind.turbulence_intensity": 0.1}, "intensity unset"),
        ({"wind.speed": 9, "aero.model": "none"}, "only the channels that report it"),
        (
            {"events.late": {"kind": "brake", "time": 5}},
            "events.late.kind and events.late.time have no effect",
        ),
        (
            {"drivetrain.model": "gearbox", "drivetrain.gearbox.masses": 5}
            | {"drivetrain.gearbox.stages.fast.backlash": 1e-4},
            "only with enough drivetrain.gearbox.masses",
        ),
    ],
)
def test_an_override_without_effect_is_named(overrides, words):
    (warning,) = warnings_for(overrides)
    assert words in warning


def test_a_files_key_without_effect_is_named_with_its_line(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("format_version: 1\nextends: fwtdd-land\nwaves: {height: 6}\n")
    (warning,) = warnings_for({}, path)
    assert warning.startswith(f"{path}, line 3: waves.height has no effect")


def test_a_file_may_hold_what_step_two_will_use(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("format_version: 1\nextends: fwtdd-land\ndrivetrain: {shaft: {mass: 6e4}}\n")
    assert warnings_for({}, path) == []
    assert "kept for step two" in warnings_for({"drivetrain.shaft.mass": 6.1e4}, path)[0]


def test_keys_that_act_and_keys_that_are_unset_give_no_warning():
    overrides = {"wind.model": "steady", "wind.speed": 9, "wind.turbulence_class": None}
    assert warnings_for(overrides | {"waves.height": 2}) == []


def test_a_scaled_start_up_keeps_its_pace(caplog):
    """Under Froude's law an angle's rate goes as one over the root of the lengths."""
    changes = {"duration": 6, "control.state": "idling", "froude_scale": 0.25}
    result = keelwind.run("oc3", changes | {"events.go": {"kind": "start_up", "time": 1}})
    assert float(result["BldPitch1"][-1]) == pytest.approx(80, abs=0.3)
    assert "froude_scale does not scale" in result.warnings


def test_another_command_names_what_it_leaves_out(caplog):
    keelwind.modes("oc3", {"wind.speed": 12, "platform.mass": 7.4e6})
    (warning,) = caplog.messages
    assert "wind.speed has no effect" in warning and "`keelwind modes` leaves" in warning


def test_step_two_names_what_it_leaves_out():
    first = keelwind.run("fwtdd-land", {"duration": 2})
    changes = {"drivetrain.brake.torque": 1, "drivetrain.shaft.mass": 6e4}
    (warning,) = warnings_of(keelwind.drivetrain(first, changes))
    assert "drivetrain.brake.torque has no effect" in warning


def notes_of(folder, text):
    return plan_campaign(read_campaign(str(write_campaign(folder, text)), {})).index.notes


@pytest.mark.parametrize(
    ("text", "switch"),
    [
        ("case: fwtdd-land\nsweep: {waves.height: [2, 4]}", "waves.model"),
        ("case: grc750\nsweep: {wind.speed: [6, 20]}", "wind.model"),
    ],
)
def test_a_sweep_that_changes_nothing_is_refused(tmp_path, text, switch):
    with pytest.raises(keelwind.InputError, match=f"sweep varies .* only with {switch}"):
        notes_of(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "sweep: {case: [fwtdd, fwtdd-land], waves.height: [2, 4]}",
            "In 2 of 4 cases, waves.height",
        ),
        ("case: fwtdd-land\nsea: statfjord", "In 1 of 1 cases, waves.height and waves.period"),
        ("case: oc3\nset: {wind.anisotropy: 3}", "wind.anisotropy has no effect"),
        ("case: generator-2mw\nsweep: {seed: [1, 2]}", "In 2 of 2 cases, seed"),
    ],
)
def test_a_campaign_notes_keys_that_are_idle_for_a_reason(tmp_path, text, note):
    assert note in " ".join(notes_of(tmp_path, text))


def test_a_campaign_may_sweep_what_step_two_or_the_sizing_uses(tmp_path):
    bearings = "case: fwtdd\nstep_two: true\nsweep: {drivetrain.shaft.mass: [6e4, 7e4]}"
    for text in (bearings, "case: spar-3kw\nsweep: {sizing.ballast_ratio: [18, 20]}"):
        assert notes_of(tmp_path, text) == []
