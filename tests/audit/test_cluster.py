import contextlib
import subprocess

import psutil
import pytest

from tests.audit.archive import (
    PATIENCE,
    background,
    by_name,
    calls,
    environment,
    free_port,
    message,
    order,
    put,
    run_eexi,
    running,
    start_eexi,
    stored,
    wait_until,
    zipped,
)

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    env = environment(DO_NOT_TRACK=1, PREFECT_HOME=tmp_path / "prefect", DASK_TEMPORARY_DIRECTORY=tmp_path)
    quiet = {"env": env, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with contextlib.ExitStack() as stack:
        stack.enter_context(background("-m", "dask", "scheduler", "--host", address, *local, **quiet))
        worker = ["-m", "dask", "worker", address, "--host", "127.0.0.1", "--nthreads", 1, "--no-nanny", *local]
        workers = [stack.enter_context(background(*worker, **quiet)) for _ in range(2)]
        with distributed.Client(address, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
        yield address, workers


def test_a_worker_killed_midway_loses_no_file(tmp_path, folder, out, log, cluster):
    address, workers = cluster
    gate = tmp_path / "gate"
    for number in range(30):
        put(folder / f"{number:02}.pdf", log=log, verdict="fail", **({"wait_for": gate} if number >= 15 else {}))
    put(folder / "crash.pdf", do="crash")
    (folder / "z.zip").write_bytes(zipped({"member.pdf": order("member")}))

    def held():
        return {call["pid"] for call in calls(log) if int(call["id"][:2]) >= 15}

    with start_eexi("audit", folder, "--out", out, "--dask", address, env=environment()) as process:
        wait_until(lambda: process.poll() is not None or (len(held()) == 2 and stored(out)))
        assert process.poll() is None, process.stderr.read()
        checkers = [psutil.Process(pid) for pid in held()]
        assert {each.ppid() for each in checkers} == {worker.pid for worker in workers}
        workers[0].kill()
        wait_until(lambda: len(running(checkers)) == 1)
        gate.touch()
        _, stderr = process.communicate(timeout=PATIENCE)

    assert (process.returncode, stderr) == (1, "")
    reports = by_name(out, folder)
    assert "crashed" in message(reports.pop("crash.pdf"))
    assert reports.pop("z.zip/member.pdf")["verdict"] == "pass"
    assert {name: each["verdict"] for name, each in reports.items()} == {f"{n:02}.pdf": "fail" for n in range(30)}
    assert len(list((out / "reports").iterdir())) == 30
    wait_until(lambda: not running(psutil.Process(workers[1].pid).children()))


UNFIT = """
import dataclasses, pathlib
from pipeline.audit.cluster import Order, check_on_worker
from pipeline.audit.model import AuditError, Job, Options
from pipeline.audit.rerun import code_digest

here = pathlib.Path.cwd()
order = Order(Options(), here, here, code_digest(), "http://127.0.0.1:4200/api")
for change in ({"code": "other"}, {"scratch": here / "unmounted"}, {"host": "elsewhere"}, {}):
    try:
        check_on_worker([Job("a", "a", "a", here / "unmounted" / "a.pdf")], dataclasses.replace(order, **change))
    except AuditError as error:
        print(error)
"""


def test_a_worker_says_what_it_lacks(tmp_path):
    with background("-c", UNFIT, env=environment(PREFECT_HOME=tmp_path), cwd=tmp_path) as process:
        lines = process.communicate(timeout=PATIENCE)[0].splitlines()
    causes = ["another build", "need OUT under the same path", "Set PREFECT_API_URL", "need the archive"]
    assert [cause in line for cause, line in zip(causes, lines, strict=True)] == [True] * 4


def test_a_bad_address_is_named(folder, out, server):
    put(folder / "a.pdf")
    done = run_eexi("audit", folder, "--out", out, "--dask", "nonsense://127.0.0.1:1", env=server.env)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: The Dask cluster at nonsense://127.0.0.1:1 cannot be used")
