"""Whatever happens to a worker, a cache or the command line, the desk says why and loses nothing."""

import contextlib
import socket
import sqlite3
import time

import psutil
import pymupdf
import pytest

from pipeline.desk import workers
from pipeline.desk.model import DeskError
from pipeline.desk.store import Store
from pipeline.desk.workers import Worker
from tests.desk import files
from tests.desk.running import RunningDesk
from tests.end_to_end.support import SCAN, run_process


@pytest.mark.parametrize(
    ("call", "seconds", "memory_mb", "cause"),
    [
        (("abort",), 60, 4096, "crashed"),
        (("hang",), 0.3, 4096, "more time than the limit"),
        (("hang",), 60, 1, "more memory than the limit"),
        (("divide", 1, 0), 60, 4096, "a defect of ours: ZeroDivisionError"),
    ],
)
def test_a_worker_outlives_any_fault(tmp_path, monkeypatch, call, seconds, memory_mb, cause):
    (tmp_path / "faulty.py").write_text(
        "import os, time\nabort = lambda: os.abort()\nhang = lambda: time.sleep(600)\ndivide = lambda a, b: a / b"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with contextlib.closing(Worker("faulty", tmp_path, 60)) as worker:
        with monkeypatch.context() as limits, pytest.raises(DeskError, match=cause):
            limits.setattr(workers, "MEMORY_MB", memory_mb)
            limits.setattr(worker, "_seconds", seconds)
            worker.call(*call)
        assert worker.call("divide", 6, 3) == 2


def test_a_scan_shows_its_pages_and_progress_and_can_be_stopped(desk):
    scan = desk.upload({"scan.pdf": SCAN.read_bytes()})
    assert desk.client.get(f"reviews/{scan}/documents/0/pages/1").content.startswith(b"\xff\xd8")
    while "Reading page" not in (state := desk.client.get(f"reviews/{scan}/state").json())["panel"]:
        assert state["state"] in ("waiting", "reading")
        time.sleep(0.02)
    desk.client.post(f"reviews/{scan}/stop")
    assert desk.state(scan)["state"] == "stopped"
    assert desk.state(desk.upload({"ship.pdf": files.technical_file()}))["verdict"] == "review"


def test_a_wrong_password_for_one_document_does_not_lock_the_review(desk):
    with pymupdf.open(stream=files.certificate(81_000)) as document:
        locked = document.tobytes(encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="kelson")
    review = desk.upload({"ship.pdf": files.technical_file(), "dwt.pdf": locked})
    assert desk.state(review)["verdict"] == "review"
    for password, outcome in (("keel", "The password is wrong"), ("", "needs a password"), ("kelson", "81,000")):
        desk.client.post(f"reviews/{review}/read", json={"password": password})
        assert outcome in desk.state(review)["panel"]
    assert not list((desk.data / "cache").iterdir())


def test_a_spoilt_cache_is_read_again(desk):
    review = desk.upload({"ship.pdf": files.technical_file()})
    desk.change(review, "comment")
    (cache,) = (desk.data / "cache").iterdir()
    cache.write_bytes(cache.read_bytes()[:100])
    assert "read again" in desk.change(review, "accept", value="unverified-speed:v_ref").json()["problem"]
    state = desk.change(review, "accept", value="unverified-speed:v_ref").json()
    assert (state["verdict"], state["revision"]) == ("pass", 2)


def test_a_path_is_copied_and_opened_and_the_desk_closes_cleanly(tmp_path):
    (folder := tmp_path / "hull 12").mkdir()
    (folder / "file.pdf").write_bytes(files.technical_file())
    (folder / "dwt.pdf").write_bytes(files.certificate(81_000))
    with RunningDesk(tmp_path / "data", folder) as desk:
        (folder / "dwt.pdf").unlink()
        assert desk.state(desk.address.rpartition("/")[2])["verdict"] == "fail"
        children = psutil.Process(desk.process.pid).children()
    assert desk.process.returncode == 0
    assert "Traceback" not in desk.errors
    assert children and not any(child.is_running() for child in children)
    assert not list((tmp_path / "data" / "work").iterdir())
    assert (tmp_path / "data").stat().st_mode & 0o077 == 0


def test_wrong_usage_names_its_cause(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, cause in ((["--port", taken.getsockname()[1]], "in use"), ([tmp_path / "x"], "does not exist")):
            run = run_process("desk", *arguments, "--data", tmp_path, "--no-browser")
            assert (run.returncode, run.stdout) == (2, "")
            assert cause in run.stderr


@pytest.mark.parametrize(
    ("statement", "cause"), [("PRAGMA user_version = 2", "format version 2"), ("PRAGMA application_id = 7", "another")]
)
def test_a_newer_or_foreign_store_is_refused_untouched(tmp_path, statement, cause):
    path = tmp_path / "desk.sqlite"
    Store(path).close()
    with contextlib.closing(sqlite3.connect(path)) as db:
        db.execute(statement)
    before = path.read_bytes()
    with pytest.raises(DeskError, match=cause):
        Store(path)
    assert path.read_bytes() == before
