"""A Prefect server that is far away, or stops answering."""

import contextlib
import signal
import socket
import threading

import psutil
import pytest

from pipeline.audit import recorder
from pipeline.audit.model import AuditError, Tally
from pipeline.audit.recorder import Recorder, handover
from tests.audit.archive import PATIENCE, ROOT, calls, environment, put, start_eexi, wait_until


@pytest.fixture
def hang(monkeypatch):
    """A call to a server that never answers."""
    monkeypatch.setattr(recorder, "PATIENCE_SECONDS", 0.05)
    released = threading.Event()
    yield released.wait
    released.set()


def body():
    return handover().wait_for_work()


def test_the_work_is_done_though_the_flow_never_starts_and_no_second_is_started(hang):
    started, keeper = [], Recorder(start_seconds=0.05)
    for _ in range(2):
        tally = keeper.run(lambda: started.append(1) or hang(), lambda: Tally(checked=7), needs_server=True)
        assert (tally.checked, "does not answer" in tally.warnings[0]) == (7, True)
    assert wait_until(lambda: started) == [1]


def test_runs_are_recorded_again_once_the_server_is_back():
    def refused():
        raise ConnectionError("refused")

    keeper = Recorder(start_seconds=PATIENCE)
    assert "(refused)" in keeper.run(refused, Tally).warnings[0]
    assert keeper.run(body, Tally).warnings == []


def test_the_server_hears_of_a_defect_without_its_text():
    def flow():
        with pytest.raises(AuditError) as failure:
            body()
        heard.append(str(failure.value))

    heard = []
    with pytest.raises(ValueError, match="Secret Star"):
        Recorder(start_seconds=PATIENCE).run(flow, lambda: Tally(checked=int("Secret Star")))
    assert wait_until(lambda: heard) == ["ValueError"]


@contextlib.contextmanager
def frozen(pid):
    psutil.Process(pid).send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        psutil.Process(pid).send_signal(signal.SIGCONT)


def test_an_audit_ends_though_its_server_hangs_for_good(tmp_path, folder, out, log, server):
    for number in range(10):
        put(folder / f"{number}.pdf", log=log, wait_for=tmp_path / "gate")
    # Prefect itself would wait for longer than this test does.
    env = {**server.env, "PREFECT_API_REQUEST_TIMEOUT": str(10 * PATIENCE)}
    with start_eexi("audit", folder, "--out", out, env=env) as process:
        wait_until(lambda: calls(log))
        with frozen(server.pid):
            (tmp_path / "gate").touch()
            stdout, stderr = process.communicate(timeout=PATIENCE)
    assert (process.returncode, "Files found: 10 (10 pass)" in stdout) == (0, True)
    assert stderr.startswith("Warning: The Prefect server did not record the run (it does not answer)")


# As on Windows and macOS, where the system's settings count only if no variable speaks of proxies.
SYSTEM_PROXY = """
import os, sys, urllib.request as request
request.getproxies = lambda: request.getproxies_environment() or {"http": os.environ["SYSTEM_SETTING"]}
def hook(event, args):
    if event == "socket.getaddrinfo" and args[0] not in ("127.0.0.1", b"127.0.0.1"):
        raise OSError("outbound call")
sys.addaudithook(hook)
"""


def test_a_users_own_server_is_reached_through_the_systems_proxy(tmp_path, folder, out):
    (tmp_path / "sitecustomize.py").write_text(SYSTEM_PROXY)
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        env = environment(
            PYTHONPATH=f"{tmp_path}:{ROOT}",
            PREFECT_API_URL="http://prefect.invalid/api",
            SYSTEM_SETTING=f"http://127.0.0.1:{proxy.getsockname()[1]}",
        )
        env = {name: value for name, value in env.items() if not name.lower().endswith("_proxy")}
        proxy.settimeout(0.2)
        with start_eexi("audit", folder, "--out", out, env=env) as process:

            def accepted():
                assert process.poll() is None, process.stderr.read()
                with contextlib.suppress(TimeoutError):
                    return proxy.accept()[0]

            with wait_until(accepted) as connection:
                assert b" http://prefect.invalid/api/" in connection.recv(200)
