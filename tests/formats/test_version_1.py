"""What the first release wrote or took must open whole in every later one. Never edit or remake `version_1/`."""

import contextlib
import json
import shutil
import sqlite3
from pathlib import Path

import pytest
from click.testing import CliRunner

from pipeline import Report
from pipeline.audit.model import Options
from pipeline.audit.outputs import write_outputs
from pipeline.audit.session import open_session
from pipeline.commands import calc, check, diff
from tests.audit.archive import results

KEPT = Path(__file__).parent / "version_1"
OPTIONS = Options(workers=1, vocabulary=Path("vocabulary.toml"), corrections=(Path("corrections.toml"),))
VERDICTS = {
    "archive/damaged.pdf": "unreadable",
    "archive/right.txt": "pass",
    "archive/swedish.txt": "pass",
    "archive/wrong.txt": "fail",
}


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    """The store holds relative paths, and opening it writes to it."""
    monkeypatch.chdir(shutil.copytree(KEPT, tmp_path / "kept"))


@pytest.fixture
def out():
    Path("out").mkdir()
    shutil.copy("audit.sqlite", "out")
    return Path("out")


def run(module, *arguments):
    result = CliRunner().invoke(module.command, [*arguments, "--json"], standalone_mode=False, catch_exceptions=False)
    return json.loads(result.stdout)


def only_keys_of(old, new):
    """`new` without the keys that later releases have added."""
    if isinstance(old, dict):
        return {key: only_keys_of(value, new[key]) for key, value in old.items()}
    if isinstance(old, list):
        return [only_keys_of(*pair) for pair in zip(old, new, strict=True)]
    return new


def stored_reports():
    with contextlib.closing(sqlite3.connect("audit.sqlite")) as db:
        reports = [json.loads(text) for (text,) in db.execute("SELECT report FROM results")]
    return {report["file"]: report for report in reports}


def test_a_report_loads_with_every_key_and_value():
    text = Path("report.json").read_text(encoding="ascii")
    old = json.loads(text)
    assert only_keys_of(old, Report.model_validate_json(text).model_dump(mode="json")) == old


def test_a_report_is_compared_with_its_findings_and_corrections():
    compared = run(diff, "report.json", "archive/right.txt")
    assert [(each["code"], each["quantity"]) for each in compared["closed"]] == [("stated-twice", "v_ref")]
    (correction,) = compared["old"]["corrections"]
    assert (correction["name"], correction["value"], correction["first_read"]["value"]) == ("gt", 60000, 34093)


def test_a_finding_of_an_old_report_is_matched_with_todays():
    Path("old.json").write_text(json.dumps(stored_reports()["archive/wrong.txt"]), encoding="ascii")
    compared = run(diff, "old.json", "archive/wrong.txt")
    assert [(each["code"], each["quantity"]) for each in compared["remaining"]] == [("does-not-follow", "attained")]
    assert compared["closed"] == []


def test_a_store_gives_back_every_report(out):
    with open_session([Path("archive")], out, OPTIONS) as session:
        write_outputs(session)
    assert {report["file"]: report for report in results(out)} == stored_reports()
    assert all(name in (out / "summary.csv").read_text(encoding="utf-8-sig") for name in VERDICTS)


def test_an_audit_resumes_in_a_store_and_checks_again_what_older_code_judged(out):
    def resume():
        with open_session([Path("archive")], out, OPTIONS) as session:
            session.list_archive()
            due = session.plan()
            for job, _ in session.jobs():
                session.save(session.pool.check(job))
            write_outputs(session)
        return due

    assert [resume(), resume()] == [4, 0]
    assert {report["file"]: report["verdict"] for report in results(out)} == VERDICTS


def test_corrections_are_applied_with_their_names_and_reasons():
    report = run(check, "archive/swedish.txt", "--vocabulary", "vocabulary.toml", "--corrections", "corrections.toml")
    then = stored_reports()["archive/swedish.txt"]["corrections"]
    keys = ("name", "value", "who", "why")
    assert [[each[key] for key in keys] for each in report["corrections"]] == [[c[key] for key in keys] for c in then]
    assert (report["verdict"], report["stated"]["mcr_me"]["value"]) == ("pass", 9000)


def test_a_vocabulary_with_every_key_is_taken():
    stated = run(check, "archive/swedish.txt", "--vocabulary", "vocabulary.toml")["stated"]
    assert [stated[name]["value"] for name in ("dwt", "ship_type")] == [80_000, "bulk_carrier"]


# The results are those that the first release gave.
@pytest.mark.parametrize(
    ("file", "attained", "required", "options", "runs"),
    [
        ("ship.toml", 3.571253, 3.614283, 5, 0),
        ("dual-fuel.toml", 7.840714, 10.554715, 0, 0),
        ("sea-trial.toml", 4.650930, 4.965067, 0, 3),
    ],
)
def test_a_ship_file_gives_the_same_indices(file, attained, required, options, runs):
    report = run(calc, file)
    assert [report["computed"][name]["value"] for name in ("attained", "required")] == pytest.approx(
        [attained, required]
    )
    assert (report["outcome"], len(report["options"]), len(report["trial_runs"])) == ("complies", options, runs)
