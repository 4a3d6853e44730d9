import contextlib
import hashlib
import os
import sqlite3

import pytest

from pipeline.audit import rerun
from pipeline.audit.model import AuditError, Options
from pipeline.audit.session import open_session
from pipeline.audit.store import Store
from tests.audit.archive import audit, by_name, put, results

# What a release with format version 1 left on disk. Never edit it: later releases must still open it.
VERSION_1 = """
PRAGMA application_id = 1162172489;
PRAGMA user_version = 1;
CREATE TABLE files (
    path TEXT PRIMARY KEY, source BLOB NOT NULL, packed INTEGER NOT NULL, size INTEGER NOT NULL,
    identity TEXT, problem TEXT NOT NULL
);
CREATE INDEX files_by_source ON files (source, path);
CREATE INDEX files_by_identity ON files (identity, path);
CREATE TABLE results (
    identity TEXT PRIMARY KEY, rerun_key TEXT NOT NULL, verdict TEXT NOT NULL, has_page INTEGER NOT NULL,
    report TEXT NOT NULL
);
INSERT INTO files VALUES ('old.pdf', X'6F6C642E706466', 0, 5, 'ab12.pdf', '');
INSERT INTO results VALUES ('ab12.pdf', 'key', 'pass', 0, '{"schema_version":1,"file":"old.pdf","verdict":"pass"}');
"""


def write_store(out, script):
    out.mkdir()
    with contextlib.closing(sqlite3.connect(out / "audit.sqlite")) as db:
        db.executescript(script)


def corrections_for(path, target, value):
    target.parent.mkdir(exist_ok=True)
    sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    entry = f'[[correction]]\nname = "v_ref"\nvalue = {value}\nwho = "A"\nwhy = "graph"\n'
    target.write_text(f'format_version = 1\nsha256 = "{sha256}"\n{entry}')
    return target


def test_a_rerun_checks_only_what_changed_and_forgets_what_has_gone(folder, out):
    put(folder / "same.pdf", verdict="fail")
    put(folder / "gone.pdf", verdict="review")
    put(folder / "moved.pdf")
    edited = put(folder / "edited.pdf", verdict="fail")
    assert audit(folder, out).checked == 4
    first = (out / "results.jsonl").read_bytes()
    assert audit(folder, out).checked == 0
    assert (out / "results.jsonl").read_bytes() == first

    status = edited.stat()
    put(edited, verdict="pass")  # The same size, and below the same date.
    os.utime(edited, ns=(status.st_atime_ns, status.st_mtime_ns))
    (folder / "gone.pdf").unlink()
    (folder / "moved.pdf").rename(folder / "new.pdf")
    (out / "reports" / "mine.html").touch()
    assert audit(folder, out).checked == 1
    reports = by_name(out, folder)
    assert {name: each["verdict"] for name, each in reports.items()} == {
        "edited.pdf": "pass",
        "new.pdf": "pass",
        "same.pdf": "fail",
    }
    pages = {path.name for path in (out / "reports").iterdir()}
    assert pages == {"mine.html", f"{reports['same.pdf']['sha256']}.pdf.html"}


def test_a_deleted_page_is_written_again(folder, out):
    put(folder / "a.pdf", verdict="fail")
    audit(folder, out)
    (page,) = (out / "reports").iterdir()
    page.unlink()
    assert audit(folder, out).checked == 1
    assert "a.pdf" in page.read_text()


def test_new_code_or_vocabulary_checks_everything_again(tmp_path, folder, out, monkeypatch):
    put(folder / "a.pdf")
    vocabulary = tmp_path / "words.toml"
    vocabulary.write_text('[labels]\ndwt = ["Tragfähigkeit"]\n', encoding="utf-8")
    assert [audit(folder, out, vocabulary=each).checked for each in (None, vocabulary, vocabulary)] == [1, 1, 0]
    vocabulary.write_text('[labels]\ndwt = ["port en lourd"]\n')
    assert audit(folder, out, vocabulary=vocabulary).checked == 1
    monkeypatch.setattr(rerun, "code_digest", lambda: "another build")
    assert audit(folder, out, vocabulary=vocabulary).checked == 1


def test_another_tesseract_or_ocr_library_checks_everything_again(tmp_path, folder, out, monkeypatch):
    def checked_with(name, script):
        program = tmp_path / name / "tesseract"
        program.parent.mkdir()
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setenv("PATH", str(program.parent))
        return audit(folder, out).checked

    put(folder / "a.pdf")
    monkeypatch.delenv("EEXI_TESSERACT", raising=False)
    assert checked_with("broken", "exit 127") == 1
    assert checked_with("mended", "echo tesseract 5.3.0; echo eng") == 1
    assert checked_with("moved", "echo tesseract 5.3.0; echo eng") == 0
    assert checked_with("newer", "echo tesseract 5.4.1; echo eng") == 1
    monkeypatch.setenv("EEXI_TESSERACT", "0")
    assert audit(folder, out).checked == 1
    installed = rerun._version_of
    monkeypatch.setattr(rerun, "_version_of", lambda name: "0.1" if name == "onnxruntime" else installed(name))
    assert audit(folder, out).checked == 1


def test_the_code_digest_follows_sources_and_data_but_not_caches(tmp_path):
    digests = []
    for name, text in [("a.py", "x = 1"), ("a.py", "x = 2"), ("rules/b.toml", ""), ("__pycache__/a.pyc", "")]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        digests.append(rerun.digest_of_sources([tmp_path]))
    assert len(set(digests[:3])) == 3
    assert digests[3] == digests[2]


def test_corrections_reach_their_own_file_alone(tmp_path, folder, out):
    mended = put(folder / "a.pdf")
    put(folder / "b.pdf")
    audit(folder, out)
    for value in (14.2, 14.3):
        corrections_for(mended, tmp_path / "notes" / "any name.TOML", value)
        assert audit(folder, out, isolated=True, corrections=(tmp_path / "notes",)).checked == 1
        assert [[each["value"] for each in report["corrections"]] for report in results(out)] == [[value], []]
    assert audit(folder, out).checked == 1
    assert results(out)[0]["corrections"] == []


def test_corrections_for_no_file_are_pointed_out(tmp_path, folder, out):
    notes = corrections_for(put(tmp_path / "elsewhere.pdf"), tmp_path / "c.toml", 14)
    (warning,) = audit(folder, out, corrections=(notes,)).warnings
    assert warning.startswith(f"{notes} was not applied")


def test_bad_corrections_or_vocabulary_are_refused_at_once(tmp_path, folder, out):
    ship = put(folder / "a.pdf")
    rivals = tuple(corrections_for(ship, tmp_path / f"{value}.toml", value) for value in (14, 15))
    broken = tmp_path / "broken.toml"
    broken.write_text("= nonsense")
    with pytest.raises(AuditError, match="both correct the same file"):
        audit(folder, out, corrections=rivals)
    for options in ({"corrections": (broken,)}, {"vocabulary": broken}):
        with pytest.raises(AuditError, match=r"broken\.toml"):
            audit(folder, out, **options)
    assert not out.exists()


def test_a_new_password_or_limit_retries_only_the_unreadable(folder, out):
    put(folder / "locked.pdf", password="open sesame")
    put(folder / "open.pdf")
    assert [audit(folder, out, **each).checked for each in ({}, {}, {"timeout": 5000})] == [2, 0, 1]
    tally = audit(folder, out, password="open sesame")
    assert (tally.checked, tally.verdicts) == (1, {"pass": 2})
    assert not any(b"sesame" in path.read_bytes() for path in out.rglob("*") if path.is_file())


def test_a_store_of_version_1_opens(folder, out):
    write_store(out, VERSION_1)
    with contextlib.closing(Store(out / "audit.sqlite")) as store:
        (listed,) = store.listed()
    assert (listed.name, listed.report) == ("old.pdf", '{"schema_version":1,"file":"old.pdf","verdict":"pass"}')
    put(folder / "a.pdf")
    assert [audit(folder, out).checked for _ in range(2)] == [1, 0]


@pytest.mark.parametrize(
    ("script", "refusal"),
    [
        (VERSION_1 + "PRAGMA user_version = 99;", "audit.sqlite has format version 99"),
        ("CREATE TABLE recipes (name);", "another program's database"),
    ],
    ids=["newer", "foreign"],
)
def test_a_store_that_is_not_ours_is_refused_untouched(folder, out, script, refusal):
    write_store(out, script)
    before = (out / "audit.sqlite").read_bytes()
    with pytest.raises(AuditError, match=refusal):
        audit(folder, out)
    assert (out / "audit.sqlite").read_bytes() == before


def test_a_damaged_store_is_named(folder, out):
    put(out / "audit.sqlite", "x" * 5000)
    with pytest.raises(AuditError, match=r"audit\.sqlite is damaged"):
        audit(folder, out)


def test_an_out_that_cannot_be_made_is_named(folder):
    with pytest.raises(AuditError, match="cannot be written: Not a directory"):
        audit(folder, put(folder / "a.pdf") / "out")


def test_one_run_at_a_time(folder, out):
    with open_session([folder], out, Options()) as first:
        with pytest.raises(AuditError, match="Another audit is writing"):
            audit(folder, out)
        assert first.scratch.exists()
    assert audit(folder, out).exit_code == 0
