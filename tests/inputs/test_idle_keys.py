"""A key that a user sets without effect is named, with the key that would switch it on."""

import pytest

import keelwind
from support import warnings_of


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
