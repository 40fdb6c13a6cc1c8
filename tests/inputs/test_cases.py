import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import keelwind
from keelwind.inputs.case.case_file import parse_setting
from support import loaded

TEXT = "format_version: 1\nextends: oc3\ndescription: Küste\nwind:\n  speed: 1.2e1\n"


def written(tmp_path, text, name="case.yaml"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_case_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    (tmp_path / "a.yaml").write_bytes(TEXT.replace("\n", ending).encode(encoding))
    case = loaded({}, tmp_path / "a.yaml").case
    assert (case.description, case.wind.speed, case.wind.shear) == ("Küste", 12, 0.14)


def test_files_are_relative_to_the_case_that_names_them(tmp_path):
    (tmp_path / "site").mkdir()
    written(tmp_path / "site", "extends: oc3\nwaves: {model: file, file: sea.txt}", "base.yaml")
    case = loaded(
        {}, written(tmp_path, "extends: site\\base.yaml\nmooring: {lines: {line2: null}}")
    ).case
    assert case.waves.file == str(tmp_path / "site/sea.txt")
    assert list(case.mooring.lines) == ["line1", "line3"]


def test_an_example_written_out_is_the_built_in_case(tmp_path):
    for name in keelwind.examples():
        assert loaded({}, written(tmp_path, keelwind.examples(name))).case == loaded({}, name).case


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wind:\n  sped: 3", r"line 3: wind.sped is not a known key. Did you mean wind.speed\?"),
        ("water_depth: 50", r"Did you mean environment.water_depth\?"),
        ("wind: {model: kaimel}", r"wind.model is 'kaimel'.*Did you mean kaimal\?"),
        ("duration: 10 s", "line 2: duration is '10 s'. Give a number"),
        ("duration: true", "duration is True"),
        ("platform: {mass: -1}", "platform.mass is -1. Give a number of at least 0"),
        ("waves: {height: .nan}", "waves.height is nan. Give a finite number"),
        ("rotor: {shaft_height: 1e300}", "rotor.shaft_height is too large"),
        ("platform: {inertia: [1, 2]}", "platform.inertia .* a list of 3"),
        ("hydro: {members: {hull: {drg: 1}}}", r"Did you mean hydro.members.hull.drag\?"),
        ("seed: 1\nseed: 2", "line 3: seed is also given on line 2"),
        ("wind:\n\tspeed: 3", "line 3: .*tabs"),
        ("format_version: 2", "Upgrade keelwind"),
        ("seed: !!python/object/apply:os.getpid []", "tag .* is not supported"),
        ("a: &a [*a]", "nested over 20"),
        ("a: " + "[" * 3000, "nested over 20"),
        (
            "a0: &a0 [1, 1]\n"
            + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(9)),
            "over 200000 values",
        ),
        ("tower:\n  sections: |\n    fraction mass\n    0 1\n    1", "tower.sections row 2"),
        (
            "wind: {model: file, file: gone.bts}",
            "wind.file cannot be used: .*gone.bts does not exist",
        ),
        ("wind: {grid_width: 100}", "wind.grid_width leaves the rotor outside"),
        ("mooring: {lines: {line1: {length: 500}}}", "mooring.lines.line1.length .*far too short"),
        ("mooring: {lines: {line1: {type: rope}}}", "names 'rope'"),
        ("platform: {mass: 9e6}", "line 2: platform.mass .*cannot float"),
        ("platform: {mass: 7.9e6}", "platform.mass .*cannot float"),
        (
            "platform: {centre_of_mass: [0, 0, -20]}",
            "platform.centre_of_mass .*cannot float upright",
        ),
        ("output: {interval: 0.07}\ntime_step: 0.05", "output.interval is no multiple"),
        ("duration: 9e6", "duration needs a wind record of .* GB"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_names_the_file_the_key_and_the_remedy(tmp_path, text, message):
    path = written(tmp_path, f"extends: oc3\n{text}\n")
    with pytest.raises(keelwind.InputError, match=message) as caught:
        keelwind.run(path, output=tmp_path / "a.nc")
    assert str(path) in str(caught.value)
    assert list(tmp_path.iterdir()) == [path]


def test_cases_that_extend_each_other_are_refused(tmp_path):
    written(tmp_path, "extends: case.yaml", "other.yaml")
    with pytest.raises(keelwind.InputError, match="in a circle"):
        loaded({}, written(tmp_path, "extends: other.yaml"))


def test_settings_are_yaml_and_reach_into_lists():
    settings = ["platform.centre_of_mass.2=-8e1", "locked=[tower, yaw]", "wind={speed: 7}"]
    case = loaded(dict(map(parse_setting, settings))).case
    assert (case.platform.centre_of_mass, case.locked) == ([0, 0, -80], ["tower", "yaw"])
    assert (case.wind.speed, case.wind.model) == (7, "kaimal")


@given(
    st.sampled_from(
        [
            "duration",
            "wind",
            "wind.model",
            "locked",
            "locked.0",
            "aero.blade",
            "mooring.lines.line1",
            "a..b",
        ]
    ),
    st.text("ab01.-e:{}[],&*!|>'\" \n#%?<", max_size=12),
)
def test_any_setting_is_accepted_or_refused_without_a_crash(key, text):
    with contextlib.suppress(keelwind.InputError):
        assert loaded(dict([parse_setting(f"{key}={text}")])).case.duration > 0


@pytest.mark.parametrize("name", keelwind.examples())
def test_every_built_in_case_passes_its_check(name):
    assert 0 < keelwind.check(name)["time"]["time_step_s"] <= 0.05
