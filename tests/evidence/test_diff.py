import json

import pytest
from click.testing import CliRunner

from pipeline.commands.diff import command
from pipeline.diff import diff_reports
from verify.report import Computed, Finding, Report, Stated


def finding(code, quantity, message="m", severity="error"):
    return Finding(code=code, severity=severity, quantity=quantity, message=message)


def report(*findings, verdict="fail", computed=None, **stated):
    return Report(
        file="ship.pdf",
        index="EEXI",
        verdict=verdict,
        stated={name: Stated(value=value, page=2) for name, value in stated.items()},
        computed={name: Computed(value=value) for name, value in (computed or {}).items()},
        findings=findings,
    )


def run(tmp_path, old, new, *options, encoding="utf-8"):
    paths = [tmp_path / "old.json", tmp_path / "new.txt"]
    for path, content in zip(paths, (old, new), strict=True):
        path.write_text(content if isinstance(content, str) else content.model_dump_json(indent=2), encoding=encoding)
    return CliRunner().invoke(command, [*map(str, paths), *options], standalone_mode=False)


def test_findings_are_closed_remaining_or_new_whatever_their_figures():
    closed, new = finding("mismatch", "p_me"), finding("mismatch", "p_ae")
    remains = finding("exceeds", "compliance", "by 2%")
    diff = diff_reports(report(closed, finding("exceeds", "compliance", "by 7%")), report(remains, new))
    assert (diff.closed, diff.remaining, diff.added) == ((closed,), (remains,), (new,))


def test_of_two_like_findings_the_one_that_went_is_closed():
    first, second = finding("unread", None, "page 3"), finding("unread", None, "page 5")
    diff = diff_reports(report(first, second), report(second))
    assert (diff.closed, diff.remaining, diff.added) == ((first,), (second,), ())


def test_a_finding_that_could_not_be_checked_again_is_not_closed():
    exceeds = finding("exceeds", "compliance")
    old = report(exceeds, computed={"attained": 5.0, "required": 4.0})
    new = report(finding("missing", "v_ref", severity="review"), verdict="review", computed={"required": 4.0})
    diff = diff_reports(old, new)
    assert (diff.closed, diff.not_rechecked) == ((), (exceeds,))


def test_only_values_that_differ_are_listed():
    old = report(dwt=50000.0, v_ref=14.2, gt=30000.0, computed={"capacity": 50000.0, "attained": 5.0})
    new = report(dwt=50000.0, v_ref=13.1, mcr_lim=6000.0, computed={"capacity": 50000.0, "attained": 4.0})
    changes = {
        (change.kind, change.quantity): (change.old and change.old.value, change.new and change.new.value)
        for change in diff_reports(old, new).changes
    }
    assert changes == {
        ("stated", "v_ref"): (14.2, 13.1),
        ("stated", "gt"): (30000, None),
        ("stated", "mcr_lim"): (None, 6000),
        ("computed", "attained"): (5, 4),
    }


def test_two_ships_get_a_warning():
    (warning,) = diff_reports(report(imo_number="9074729"), report(imo_number="9176187")).warnings
    assert "two ships" in warning


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_saved_reports_are_compared_and_the_new_verdict_is_the_exit_code(tmp_path, encoding):
    old, new = report(finding("mismatch", "v_ref"), v_ref=14.2), report(verdict="pass", v_ref=13.1)
    result = run(tmp_path, old, new, encoding=encoding)
    assert result.return_value == 0
    assert "1 closed" in result.output
    assert "V_ref 14.2 (page 2) 13.1 (page 2) kn" in " ".join(result.output.split())
    assert run(tmp_path, new, old, encoding=encoding).return_value == 1


def test_an_unreadable_resubmission_closes_nothing(tmp_path):
    unreadable = report(finding("unreadable", None, "The file is empty."), verdict="unreadable")
    result = run(tmp_path, report(finding("mismatch", "p_me")), unreadable, "--json")
    diff = json.loads(result.output)
    assert (result.return_value, diff["compared"], diff["closed"]) == (4, False, [])
    assert "The file is empty." in diff["warnings"][0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"schema_version": 1, "file"', "not one JSON report"),
        ("[1]", "no schema_version"),
        ('{"schema_version": 2}', "this release reads 1"),
        ('{"schema_version": 1, "file": "a", "verdict": "fine"}', "verdict"),
    ],
)
def test_json_that_is_no_report_is_refused_with_its_cause(tmp_path, content, cause):
    assert cause in run(tmp_path, content, report()).exception.format_message()


def test_terminal_escapes_in_a_saved_report_are_spelt_out(tmp_path):
    result = run(tmp_path, report(ship_name="A"), report(finding("\x1b[1m", "\x1b[2J", "\x9b2J"), ship_name="\x1b[2JB"))
    assert r"\x1b[2JB" in result.output
    assert not {"\x1b", "\x9b"} & set(result.output)
