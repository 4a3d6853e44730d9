"""`--submissions`, with the real check."""

import hashlib
import shutil

import pytest

from pipeline import check_file
from pipeline.audit.inbox import Inbox
from pipeline.audit.model import Options
from pipeline.audit.session import open_session
from pipeline.audit.worker import outcomes
from tests.audit.archive import audit, by_name, encrypted, finish, zipped
from tests.end_to_end.support import TEXT, written

WRONG = TEXT.replace("9074729", "9074728")
LETTER = "Dear Sirs,\nPlease find our documents enclosed.\n"


def audited(folder, out, **options):
    return audit(folder, out, check=check_file, submissions=True, **options)


@pytest.fixture
def ships(folder):
    (folder / "alfa" / "papers").mkdir(parents=True)
    written(folder / "alfa" / "file.txt")
    written(folder / "alfa" / "papers" / "letter.txt", LETTER)
    (folder / "bravo.zip").write_bytes(zipped({"file.txt": WRONG, "letter.txt": LETTER}))
    written(folder / "loose.txt")
    return folder


def test_each_folder_and_zip_is_one_result_as_check_gives_it(ships, out):
    assert audited(ships, out).warnings == []
    reports = by_name(out, ships)
    assert {name: each["verdict"] for name, each in reports.items()} == {
        "alfa": "pass",
        "bravo.zip": "fail",
        "loose.txt": "pass",
    }
    assert reports == {name: check_file(ships / name).model_dump(mode="json") for name in reports}
    (page,) = (out / "reports").iterdir()
    assert "letter.txt" in page.read_text(encoding="utf-8")


def test_a_change_to_any_member_checks_that_submission_again(ships, out):
    letter = ships / "alfa" / "papers" / "letter.txt"
    changes = [
        (lambda: written(ships / "alfa" / "Thumbs.db"), 0),
        (lambda: written(letter, LETTER.upper()), 1),
        (lambda: letter.rename(letter.with_name("note.txt")), 1),
        (lambda: written(ships / "alfa" / "plan.dwg", "x"), 1),
        (lambda: shutil.rmtree(letter.parent), 1),
        (lambda: (ships / "alfa").rename(ships / "renamed"), 0),
    ]
    assert audited(ships, out).checked == 3
    for change, checked in changes:
        change()
        assert audited(ships, out).checked == checked
    assert set(by_name(out, ships)) == {"renamed", "bravo.zip", "loose.txt"}


def test_a_member_that_changes_during_the_audit_leaves_no_verdict(ships, out):
    with open_session([ships], out, Options(submissions=True)) as session:
        session.list_archive()
        job = next(job for job, _ in session.jobs() if job.name.endswith("alfa"))
        written(ships / "alfa" / "papers" / "letter.txt", LETTER.upper())
        (outcome,) = outcomes(check_file, job, session.options, out, session.scratch)
    assert (outcome.verdict, outcome.lasting) == ("unreadable", False)


@pytest.mark.parametrize(
    ("text", "corrected"), [(TEXT, {"alfa", "loose.txt"}), (WRONG, {"bravo.zip"}), (LETTER, set())]
)
def test_corrections_follow_the_technical_file_alone(tmp_path, ships, out, text, corrected):
    audited(ships, out)
    sha256 = hashlib.sha256(text.encode()).hexdigest()
    entry = '[[correction]]\nname = "gt"\nvalue = 40000\nwho = "A"\nwhy = "certificate"\n'
    notes = written(tmp_path / "c.toml", f'format_version = 1\nsha256 = "{sha256}"\n{entry}')
    first, second = (audited(ships, out, corrections=(notes,)) for _ in range(2))
    assert {name for name, report in by_name(out, ships).items() if report["corrections"]} == corrected
    assert (first.checked, second.checked, len(first.warnings)) == (len(corrected), 0, not corrected)


def test_a_password_checks_again_a_submission_with_a_locked_document(ships, out):
    (ships / "alfa" / "locked.zip").write_bytes(encrypted("x.txt", LETTER.lower().encode(), b"sesame"))
    assert audited(ships, out).verdicts["review"] == 1
    tally = audited(ships, out, password="sesame")
    assert (tally.checked, tally.verdicts["review"]) == (1, 0)


def test_watch_takes_a_submission_once_all_its_members_have_settled(ships, out):
    times = iter([0, 2, 4, 5])
    with open_session([ships], out, Options(submissions=True)) as session:
        inbox = Inbox(session, settle=3, clock=lambda: next(times))
        assert inbox.look() is None
        written(ships / "alfa" / "papers" / "late.txt", LETTER.upper())
        assert [inbox.look() for _ in range(3)] == [None, [ships / "bravo.zip", ships / "loose.txt"], [ships / "alfa"]]
        assert finish(session, check=check_file).verdicts == {"pass": 2, "fail": 1}
