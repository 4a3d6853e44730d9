"""Builds small archives for `checkers.obey`, audits them, and reads what the audit leaves."""

import contextlib
import io
import json
import os
import socket
import sqlite3
import subprocess
import sys
import time
import zipfile
import zlib
from pathlib import Path

import psutil

from pipeline.audit.model import Options
from pipeline.audit.outputs import write_outputs
from pipeline.audit.session import open_session
from pipeline.audit.worker import outcomes
from tests.audit import checkers

ROOT = Path(__file__).parents[2]
# Only ends a test that would hang: no test depends on how fast the machine is.
PATIENCE = 600


def order(id, **wishes):
    return json.dumps({"id": id, **wishes}, default=str).encode()


def put(path, id=None, **wishes):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(order(path.name if id is None else id, **wishes))
    return path


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def encrypted(name, data, password):
    """A stored member under ZIP's traditional cipher, which `zipfile` reads but does not write."""
    keys = [0x12345678, 0x23456789, 0x34567890]

    def stir(byte):
        keys[0] = zlib.crc32(bytes([byte]), keys[0] ^ 0xFFFFFFFF) ^ 0xFFFFFFFF
        keys[1] = ((keys[1] + (keys[0] & 0xFF)) * 134775813 + 1) & 0xFFFFFFFF
        keys[2] = zlib.crc32(bytes([keys[1] >> 24]), keys[2] ^ 0xFFFFFFFF) ^ 0xFFFFFFFF

    for byte in password:
        stir(byte)
    cipher = bytearray()
    for byte in bytes(11) + bytes([zlib.crc32(data) >> 24]) + data:
        key = keys[2] | 2
        cipher.append(byte ^ ((key * (key ^ 1)) >> 8) & 0xFF)
        stir(byte)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, cipher)
        info = archive.getinfo(name)
        info.flag_bits, info.CRC, info.file_size = 1, zlib.crc32(data), len(data)
    return buffer.getvalue()


def finish(session, isolated=False, check=checkers.obey):
    """The flow's steps without Prefect and, unless `isolated`, without a worker: starting either outlasts a test."""

    def check_here(job):
        return list(outcomes(check, job, session.options, session.out, session.scratch))[-1]

    run = session.pool.check if isolated else check_here
    total = session.plan()
    for job, _ in session.jobs():
        session.save(run(job))
    session.drop_unlisted()
    tally = write_outputs(session)
    tally.checked = total
    return tally


def audit(paths, out, isolated=False, check=checkers.obey, **options):
    paths = paths if isinstance(paths, list) else [paths]
    with open_session(paths, out, Options(**{"checker": checkers.NAME, **options})) as session:
        session.list_archive()
        return finish(session, isolated, check)


def results(out):
    return [json.loads(line) for line in (out / "results.jsonl").read_text().splitlines()]


def by_name(out, folder):
    reports = results(out)
    named = {report["file"].removeprefix(f"{folder}/"): report for report in reports}
    assert len(named) == len(reports)
    return named


def message(report):
    assert report["verdict"] == "unreadable"
    return report["findings"][0]["message"]


def calls(log):
    return [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []


def stored(out):
    try:
        with contextlib.closing(sqlite3.connect(f"file:{out / 'audit.sqlite'}?mode=ro", uri=True)) as db:
            return db.execute("SELECT count(*) FROM results").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def wait_until(condition, pause=0.05):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return value


def running(processes):
    def runs(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return [process for process in processes if runs(process)]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(**extra):
    hidden = ("PREFECT_", "EEXI_", "DO_NOT_TRACK")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    return {**inherited, "PYTHONPATH": str(ROOT), **{name: str(value) for name, value in extra.items()}}


@contextlib.contextmanager
def background(*arguments, env, **options):
    """Runs `python ARGUMENTS`, and ends it with its children if the test does not."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    with subprocess.Popen([sys.executable, *map(str, arguments)], env=env, text=True, **options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                for each in [*psutil.Process(process.pid).children(recursive=True), process]:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        each.kill()


def start_eexi(*arguments, env, checker=checkers.NAME, **options):
    return background("-m", "pipeline", *arguments, *(["--checker", checker] if checker else []), env=env, **options)


def run_eexi(*arguments, **options):
    with start_eexi(*arguments, **options) as process:
        stdout, stderr = process.communicate(timeout=PATIENCE)
    return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)
