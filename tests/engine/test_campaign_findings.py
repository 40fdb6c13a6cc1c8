"""What a campaign tells of its results: the worst loads, warnings, stale results and locks."""

import csv
import errno
import os
import shutil
import threading
import time

import netCDF4
import numpy as np
import pytest
import xarray

import keelwind
from keelwind.display import campaign as show_campaign
from support import ROOT, write_campaign

STUDY = """
case: fwtdd
set: {duration: 8, output.channels: [<i>Nothing]}
sweep: {wind.speed: [13]}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    path = write_campaign(folder, STUDY)
    return path, folder / "out", keelwind.campaign(path, output=folder / "out", workers=1)


def test_the_ultimate_loads_are_over_all_blades_and_lines(study):
    result = xarray.load_dataset(next(study[1].glob("results/*.nc")))
    (found,) = study[2]["sets"]
    lines = [name for name in result if name.startswith("FairTen")]
    assert len(lines) == 12 and {*lines} <= {row["channel"] for row in found["extremes"]}
    largest = {row["load"]: row["value"] for row in found["envelope"] if row["extreme"] == "max"}
    expected = {
        "FairTen": max(result[name].max() for name in lines),
        "RootMyb": max(result[f"RootMyb{blade}"].max() for blade in "123"),
        "RootMxyb": max(
            np.hypot(result[f"RootMxc{k}"], result[f"RootMyc{k}"]).max() for k in "123"
        ),
        "TwrBsMxyt": np.hypot(result["TwrBsMxt"], result["TwrBsMyt"]).max(),
    }
    for name, value in expected.items():
        assert largest[name] == pytest.approx(float(value), rel=1e-5), name
    assert "RootMxyb" in (study[1] / "tables/envelope.csv").read_text("utf-8")


def test_a_cases_warnings_are_shown_also_after_a_new_summary(study, tmp_path, capsys):
    folder = shutil.copytree(study[1], tmp_path / "out")
    found = keelwind.campaign(study[0], {"start_up": 2}, output=folder, workers=1)
    assert found["cases_run"] == 0 and "another version" not in str(found["notes"])
    with (folder / "tables/cases.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert "<i>Nothing" in row["Warnings"] and row["Status"] == "Done"
    assert "<i>Nothing" in keelwind.stats(folder)["files"][0]["warnings"][0]
    page = (folder / "report.html").read_text("utf-8")
    assert "&lt;i&gt;Nothing" in page.partition("</header>")[0] and "<i>Nothing" not in page
    show_campaign(found)
    assert capsys.readouterr().out.count("<i>Nothing") == 1


def test_results_of_another_keelwind_are_kept_and_announced(study, tmp_path, caplog):
    folder = shutil.copytree(study[1], tmp_path / "out")
    for path in folder.glob("results/*.nc"):
        with netCDF4.Dataset(path, "a") as file:
            file.program_digest = "0" * 16
    for path in folder.glob("records/*.json"):
        path.unlink()
    keelwind.campaign(study[0], output=folder, workers=1)
    assert "1 of 1 cases, such as 'wind.speed 13', have results from another" in caplog.text
    assert "another version" in keelwind.stats(folder)["notes"][0]


def test_an_older_campaign_gets_its_other_blades_from_stats():
    (found,) = keelwind.stats(ROOT / "tests/api/released/format-1/study")["sets"]
    assert {"RootMyb3", "TwrBsMxyt"} <= {row["channel"] for row in found["extremes"]}


def test_the_programs_digest_follows_its_code(tmp_path, monkeypatch):
    from keelwind.engine.case import provenance

    monkeypatch.setattr(provenance, "__file__", str(tmp_path / "engine/case/provenance.py"))
    (tmp_path / "models").mkdir()
    digests = []
    for text in (b"drag = 1\n", b"drag = 1\r\n", b"drag = 2\n"):
        (tmp_path / "models/hull.py").write_bytes(text)
        digests.append(provenance.program_digest.__wrapped__())
    assert digests[0] == digests[1] != digests[2]


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK], ids=errno.errorcode.get)
def without_flock(request, monkeypatch):
    def flock(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)


def leave_locks_of_a_dead_node(path):
    for each in (path, path.with_name(f"{path.name}.held")):
        each.write_text("4242\nanother-node\n")


@pytest.mark.filterwarnings("ignore:flock")
def test_a_dead_nodes_lock_on_the_folder_is_named(study, tmp_path, without_flock):
    folder = shutil.copytree(study[1], tmp_path / "out")
    leave_locks_of_a_dead_node(folder / "campaign.lock")
    with pytest.raises(keelwind.InputError, match=r"delete .*campaign\.lock") as raised:
        keelwind.campaign(study[0], output=folder)
    os.unlink(str(raised.value).rpartition("delete ")[2].removesuffix("."))
    assert keelwind.campaign(study[0], output=folder)["cases_run"] == 0


@pytest.mark.filterwarnings("ignore:flock")
def test_a_worker_waits_for_a_live_holder_but_not_for_a_dead_one(
    tmp_path, without_flock, monkeypatch
):
    from keelwind.engine.campaign import locks

    monkeypatch.setattr(locks, "_PULSE", 0.02)
    monkeypatch.setattr(locks, "_LONGEST_SILENCE", 0.5)
    path, order = tmp_path / "case.lock", []
    leave_locks_of_a_dead_node(path)

    def second_worker():
        with locks.owning_case(path):
            order.append("second")

    with locks.owning_case(path):
        (waiting := threading.Thread(target=second_worker)).start()
        time.sleep(1)
        order.append("first")
    waiting.join()
    assert order == ["first", "second"]
