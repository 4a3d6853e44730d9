"""What a script sees: the exit code, and one JSON report on standard output."""

import hashlib
import json
import os
from pathlib import Path

import pytest

from pipeline import Report
from pipeline.version import VERSION
from tests.end_to_end.support import PASSING, TEXT, run_process, written

VERDICTS = [
    ("pass", 0, TEXT),
    ("fail", 1, TEXT.replace("9074729", "9074728")),
    ("review", 3, TEXT.replace("Deadweight: 80000 t\n", "")),
    ("not_technical_file", 4, "Minutes of the safety meeting\nThe lifeboat drill moves to Friday.\n"),
    ("unreadable", 4, ""),
]


@pytest.mark.parametrize(("verdict", "code", "text"), VERDICTS, ids=[case[0] for case in VERDICTS])
def test_each_verdict_has_its_exit_code_and_one_json_report(eexi, tmp_path, verdict, code, text):
    file = written(tmp_path / "ship.txt", text)
    run = eexi("check", file, "--json")
    report = json.loads(run.out)
    assert (run.code, run.err, report["verdict"], report["schema_version"]) == (code, "", verdict, 1)
    assert (report["file"], report["sha256"]) == (str(file), hashlib.sha256(file.read_bytes()).hexdigest())
    assert Report.model_validate(report).model_dump(mode="json") == report

    shown = eexi("check", file)
    assert shown.code == code
    assert all(" ".join(finding["message"].split()) in " ".join(shown.out.split()) for finding in report["findings"])


def test_a_real_process_prints_nothing_but_the_report_on_a_damaged_pdf(tmp_path):
    # The PDF library writes its complaints below Python's streams.
    (tmp_path / "cut.pdf").write_bytes(PASSING.read_bytes()[:1500])
    run = run_process("check", tmp_path / "cut.pdf", "--json")
    assert (run.returncode, json.loads(run.stdout)["verdict"], run.stderr) == (4, "unreadable", "")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "Usage"),
        (["verify"], "No such command"),
        (["check"], "Missing argument"),
        (["check", PASSING, "--jsn"], "No such option"),
        (["check", PASSING, "--json", "--set", "v_ref"], "NAME=VALUE"),
    ],
)
def test_wrong_usage_exits_2(eexi, arguments, cause):
    run = eexi(*arguments)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


@pytest.mark.parametrize("command", ["check", "extract", "calc", "diff", "audit", "watch"])
def test_every_command_is_listed_and_has_help(eexi, command):
    assert f"\n  {command} " in eexi("--help").out
    run = eexi(command, "--help")
    assert (run.code, run.out.split()[:3]) == (0, ["Usage:", "eexi", command])


def test_the_version(eexi):
    run = eexi("--version")
    assert (run.code, run.out.split()[-1]) == (0, VERSION)


def check_raising(monkeypatch, error):
    def check_file(*arguments, **options):
        raise error

    monkeypatch.setattr("pipeline.core.check_file", check_file)


@pytest.mark.parametrize("debug", [False, True])
def test_a_defect_exits_70_and_shows_its_traceback_on_request(eexi, monkeypatch, debug):
    check_raising(monkeypatch, ZeroDivisionError("planted"))
    if debug:
        monkeypatch.setenv("EEXI_DEBUG", "1")
    run = eexi("check", PASSING, "--json")
    assert (run.code, run.out, "Traceback" in run.err) == (70, "", debug)
    assert "ZeroDivisionError('planted')" in run.err


def test_ctrl_c_exits_130(eexi, monkeypatch):
    check_raising(monkeypatch, KeyboardInterrupt())
    run = eexi("check", PASSING)
    assert (run.code, run.out, run.err.strip()) == (130, "", "")


@pytest.mark.skipif(os.name != "posix", reason="needs EPIPE")
def test_a_reader_that_has_gone_does_not_turn_a_pass_into_exit_1(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        run = run_process("check", written(tmp_path / "ship.txt"), stdout=pipe)
    assert (run.returncode, run.stderr) == (141, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_under_standard_output_exits_2(tmp_path):
    with Path("/dev/full").open("w") as full:
        run = run_process("check", written(tmp_path / "ship.txt"), "--json", stdout=full)
    assert (run.returncode, run.stderr) == (2, "Error: The output cannot be written: No space left on device.\n")
