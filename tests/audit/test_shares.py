"""An archive or an OUT on a network share, which may drop, close or be held by another program."""

import contextlib
import errno
import os
import queue
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from pipeline.audit import intake
from pipeline.audit.child import next_from
from pipeline.audit.model import AuditError
from pipeline.audit.outputs import refuse_if_unwritten
from pipeline.audit.store import Store
from tests.audit.archive import ROOT, audit, by_name, put, results


def snapshot(out):
    return {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}


@contextlib.contextmanager
def unmounted(folder):
    away = folder.rename(Path(tempfile.mkdtemp(dir=folder.parents[1])) / "away")
    folder.mkdir()
    yield
    shutil.rmtree(folder)
    away.rename(folder)


def close(monkeypatch, folder):
    """Root is denied nothing, so permissions would not do."""
    scandir = os.scandir

    def failing(path):
        if path == folder:
            raise OSError(errno.EHOSTDOWN, "Host is down")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", failing)


@pytest.mark.parametrize("submissions", [False, True])
def test_an_unmounted_share_erases_nothing(tmp_path, folder, out, submissions):
    put(folder / "ship" / "a.pdf", verdict="review")
    paths = [put(tmp_path / "other" / "b.pdf").parent, folder]
    audit(paths, out, submissions=submissions)
    before = snapshot(out)
    with unmounted(folder):
        (folder / "NOT_MOUNTED").touch()
        with pytest.raises(AuditError, match=f"{folder} held files .* --forget-missing"):
            audit(paths, out, submissions=submissions)
    assert snapshot(out) == before
    assert audit(paths, out, submissions=submissions).checked == 0


def test_the_share_may_go_by_another_name(tmp_path, folder, out, monkeypatch):
    put(folder / "a.pdf")
    audit(folder, out)
    (tmp_path / "drive").symlink_to(folder)
    monkeypatch.chdir(tmp_path)
    with unmounted(folder):
        for name in ("archive", "drive"):
            with pytest.raises(AuditError, match="All results are kept"):
                audit(Path(name), out)


def test_the_option_confirms_that_the_files_are_gone(folder, out):
    put(folder / "a.pdf", verdict="fail")
    audit(folder, out)
    (folder / "a.pdf").unlink()
    assert audit(folder, out, forget_missing=True).found == 0
    assert (results(out), list((out / "reports").iterdir())) == ([], [])
    assert audit(folder, out).exit_code == 0


def test_an_emptied_subfolder_is_a_share_only_if_it_was_a_mount_point(folder, out, monkeypatch):
    for name in ("a.pdf", "plain/b.pdf", "mounted/c.pdf"):
        put(folder / name)
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "ismount", lambda path: path.name == "mounted")
        audit(folder, out)
    (folder / "plain" / "b.pdf").unlink()
    assert audit(folder, out).found == 2
    (folder / "mounted" / "c.pdf").unlink()
    with pytest.raises(AuditError, match="mounted held files"):
        audit(folder, out)


@pytest.mark.parametrize("closed", ["", "2023"])
def test_a_folder_that_can_no_longer_be_listed_erases_nothing(folder, out, monkeypatch, closed):
    put(folder / "a.pdf")
    put(folder / "2023" / "spring" / "b.pdf", verdict="fail")
    audit(folder, out)
    before = snapshot(out)
    close(monkeypatch, folder / closed)
    with pytest.raises(AuditError, match=f"{folder / closed} cannot be listed: Host is down"):
        audit(folder, out)
    assert snapshot(out) == before
    assert audit(folder, out, forget_missing=True).verdicts["unreadable"] == 1


def test_a_share_that_drops_while_files_are_hashed_erases_nothing(folder, out, monkeypatch):
    put(folder / "a.pdf")
    put(folder / "2023" / "b.pdf", verdict="fail")
    audit(folder, out)
    contents = intake.contents
    with monkeypatch.context() as patch:
        patch.setattr(intake, "contents", lambda *given: close(patch, folder / "2023") or contents(*given))
        with pytest.raises(AuditError, match="2023 cannot be listed"):
            audit(folder, out)
    assert audit(folder, out).checked == 0


def test_an_output_that_is_held_open_costs_no_other_and_fails_the_audit(folder, out):
    put(folder / "a.pdf")
    (out / "summary.csv").mkdir(parents=True)
    tally = audit(folder, out)
    assert [(out / name).is_file() for name in ("summary.xlsx", "index.html")] == [True, True]
    assert list(by_name(out, folder)) == ["a.pdf"]
    with pytest.raises(AuditError, match=r"summary\.csv cannot be replaced"):
        refuse_if_unwritten(tally)


@pytest.mark.skipif(os.name != "posix", reason="needs SQLite's file system layer without shared memory")
def test_a_store_in_wal_mode_opens_where_there_is_no_shared_memory(tmp_path, monkeypatch):
    path = shutil.copy(ROOT / "tests" / "formats" / "version_1" / "audit.sqlite", tmp_path)
    connect = sqlite3.connect

    def as_on_a_share(path, **options):
        return connect(f"file:{path}?vfs=unix-dotfile", uri=True, **options)

    with contextlib.closing(as_on_a_share(path)) as plain, pytest.raises(sqlite3.OperationalError):
        plain.execute("SELECT * FROM results")
    monkeypatch.setattr(sqlite3, "connect", as_on_a_share)
    with contextlib.closing(Store(Path(path))) as store, contextlib.closing(as_on_a_share(path)) as reader:
        assert len(list(store.listed())) == reader.execute("SELECT count(*) FROM results").fetchone()[0] == 4


READ_AS_A_GUEST = """
import os, sqlite3, sys
if os.getuid() == 0:
    os.setuid(65534)
print(sqlite3.connect(sys.argv[1]).execute("SELECT verdict FROM results").fetchall())
"""


@pytest.mark.skipif(os.name != "posix", reason="needs permissions")
def test_the_store_opens_on_read_only_media(folder, out):
    put(folder / "a.pdf")
    audit(folder, out)
    with tempfile.TemporaryDirectory() as disc:
        copy = Path(shutil.copy(out / "audit.sqlite", disc))
        copy.chmod(0o444)
        copy.parent.chmod(0o555)
        done = subprocess.run([sys.executable, "-c", READ_AS_A_GUEST, copy], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[('pass',)]\n", "")


def test_no_wait_is_longer_than_ctrl_c_can_bear_on_windows():
    class Slow:
        def get(self, timeout):
            spells.append(timeout)
            if len(spells) < 3:
                raise queue.Empty
            return "batch"

    spells = []
    assert next_from(Slow()) == "batch"
    assert max(spells) < 1
