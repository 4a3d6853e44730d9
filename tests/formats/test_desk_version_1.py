"""The first desk's store must open whole in every later release. Never edit or remake `version_1/desk/`."""

import contextlib
import shutil
import tomllib
from pathlib import Path

import pytest

from pipeline.desk.store import Store
from tests.desk import files
from tests.desk.running import RunningDesk


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(Path(__file__).parent / "version_1" / "desk", tmp_path / "desk")


def test_every_submission_and_change_is_given_back(data):
    with contextlib.closing(Store(data / "desk.sqlite")) as store:
        later, first = store.dockets()
        changes, report = store.changes(first.id), store.report(first.id)
    assert (first.name, first.verdict, first.imo_number, later.previous) == ("rev-a.txt", "pass", "9074729", first.id)
    assert [change.kind for change in changes] == [
        "value",
        "value",
        "value",
        "undo",
        "accept",
        "accept",
        "comment",
        "sign",
    ]
    assert {(change.who, change.at[:10]) for change in changes} == {("Desk 4", "2026-12-24")}
    assert (changes[0].page, changes[0].bbox, changes[3].undoes) == (1, (99.2, 100, 123.2, 111), 3)
    assert "5310" in changes[1].closed[0].replace(",", "")
    assert [correction.name for correction in report.corrections] == ["dwt", "p_me", "accept", "accept"]


def test_the_desk_reads_them_again_and_the_signature_stands(data):
    with contextlib.closing(Store(data / "desk.sqlite")) as store:
        later, first = store.dockets()
    with RunningDesk(data) as desk:
        assert "Signed off by Desk 4" in desk.state(first.id)["panel"]
        report = desk.download(first.id, "report.json").json()
        corrections = tomllib.loads(desk.download(first.id, "corrections.toml").text)["correction"]
        assert "Please call the deadweight by its name." in desk.state(later.id)["panel"]
    assert (report["verdict"], report["computed"]["attained"]["value"]) == ("pass", pytest.approx(files.attained()))
    assert [each["value"] for each in corrections] == [
        "82000",
        "5810 kW",
        "unverified-speed:v_ref",
        "working-does-not-close:p_me",
    ]
