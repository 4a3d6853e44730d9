"""`eexi audit` as a process, with Prefect."""

import json
import random
import re
import signal
import socket
import subprocess
from collections import Counter
from pathlib import Path

import psutil
import pytest

from pipeline.audit.model import AuditError
from tests.audit.archive import (
    PATIENCE,
    ROOT,
    audit,
    background,
    by_name,
    calls,
    environment,
    order,
    put,
    results,
    run_eexi,
    running,
    start_eexi,
    stored,
    wait_until,
    zipped,
)

resource = pytest.importorskip("resource", reason="needs POSIX signals and limits")
SAMPLES = ROOT / "fixtures" / "samples"
# Loaded by every Python process of the audit: notes each address and each file written, and lets nothing leave.
WITNESS = """
import json, os, sys
log = os.open(os.environ["WITNESS_LOG"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
def hook(event, args):
    if event in ("socket.connect", "socket.getaddrinfo"):
        host = args[1][0] if event == "socket.connect" else args[0]
        host = host.decode() if isinstance(host, bytes) else host
        os.write(log, (json.dumps(["host", host]) + "\\n").encode())
        if host != "127.0.0.1":
            raise OSError("outbound call")
    elif event in ("os.mkdir", "sqlite3.connect") or event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR):
        if not isinstance(args[0], int) and args[0] != ":memory:":
            os.write(log, (json.dumps(["write", os.path.abspath(os.fsdecode(args[0]))]) + "\\n").encode())
sys.addaudithook(hook)
"""


def test_real_files_with_no_server_to_set_up_and_nothing_leaving(tmp_path, folder, out):
    (folder / "a.pdf").write_bytes((SAMPLES / "bulk-carrier-pass.pdf").read_bytes())
    (folder / "b.zip").write_bytes(zipped({"c.pdf": (SAMPLES / "tanker-v-ref-mismatch.pdf").read_bytes()}))
    (folder / "empty.pdf").touch()
    (folder / "plan.dwg").touch()
    home, witness = tmp_path / "home", tmp_path / "witness.jsonl"
    (home / ".prefect").mkdir(parents=True)
    (home / "sitecustomize.py").write_text(WITNESS)
    with socket.create_server(("127.0.0.1", 0)) as decoy:
        url = f"http://127.0.0.1:{decoy.getsockname()[1]}"
        (home / ".prefect" / "profiles.toml").write_text(f'active = "p"\n[profiles.p]\nPREFECT_API_URL = "{url}/api"')
        # As PowerShell writes it. Prefect would fail on this file and on the next.
        (home / ".env").write_text(f"PREFECT_API_URL={url}/api", encoding="utf-16")
        (home / "prefect.toml").write_text("no TOML")
        env = environment(
            HOME=home,
            PYTHONPATH=f"{home}:{ROOT}",
            WITNESS_LOG=witness,
            PREFECT_PROFILE="p",
            http_proxy=url,
            ALL_PROXY=url.replace("http", "socks5"),
            no_proxy="",
            NO_PROXY="",
        )
        done = run_eexi("audit", folder, "--out", out, env=env, checker=None, cwd=home)
        decoy.setblocking(False)
        with pytest.raises(BlockingIOError):
            decoy.accept()

    assert (done.returncode, done.stderr) == (1, "")
    assert "Files found: 3 (1 fail, 1 unreadable, 1 pass)" in done.stdout
    assert "Passed over: 1 (.dwg 1)" in done.stdout
    assert {name: report["verdict"] for name, report in by_name(out, folder).items()} == {
        "a.pdf": "pass",
        "b.zip/c.pdf": "fail",
        "empty.pdf": "unreadable",
    }
    checked = run_eexi("check", folder / "a.pdf", "--json", env=environment(), checker=None)
    assert results(out)[0] == json.loads(checked.stdout)
    (page,) = (out / "reports").iterdir()
    assert "b.zip/c.pdf" in page.read_text(encoding="utf-8")
    left = {path.name for path in out.rglob("*") if path.is_file()} - {page.name}
    assert left == {"results.jsonl", "summary.xlsx", "summary.csv", "index.html", "audit.sqlite", "lock"}

    events = calls(witness)
    assert {host for kind, host in events if kind == "host"} == {"127.0.0.1"}
    written = {Path(path) for kind, path in events if kind == "write" and "__pycache__" not in path}
    ours = (out, env.get("PYTHONPYCACHEPREFIX") or out)
    assert {path for path in written if not any(map(path.is_relative_to, ours))} <= {Path("/dev/null")}


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)], ids=["ctrl-c", "kill"])
def test_a_stop_leaves_no_process_behind_and_keeps_what_was_finished(tmp_path, folder, out, log, stop, code):
    for name in "abc":
        put(folder / f"{name}.pdf", log=log)
    put(folder / "z.pdf", log=log, do="hang", once=tmp_path / "hung")
    with start_eexi("audit", folder, "--out", out, "--workers", 2, env=environment()) as process:
        wait_until(lambda: (tmp_path / "hung").exists() and stored(out) == 3)
        children = psutil.Process(process.pid).children(recursive=True)
        with pytest.raises(AuditError, match="Another audit is writing"):
            audit(folder, out)
        process.send_signal(stop)
        _, stderr = process.communicate(timeout=PATIENCE)
    assert len(children) == 3
    wait_until(lambda: not running(children))
    assert process.returncode == code
    assert stderr.strip() == ("Stopped. Finished results are kept, and the same command resumes." if code > 0 else "")
    tally = audit(folder, out)
    assert (tally.checked, tally.verdicts) == (1, {"pass": 4})
    assert [path.name for path in (out / ".eexi-work").iterdir()] == ["lock"]


def test_the_audit_outlasts_its_server(tmp_path, folder, out, log):
    for number in range(10):
        put(folder / f"{number}.pdf", log=log, wait_for=tmp_path / "gate")
    with start_eexi("audit", folder, "--out", out, env=environment()) as process:
        wait_until(lambda: calls(log))
        children = psutil.Process(process.pid).children()
        (server,) = [child for child in children if "pipeline.audit.server_process" in child.cmdline()]
        server.kill()
        (tmp_path / "gate").touch()
        stdout, stderr = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert "Files found: 10 (10 pass)" in stdout
    assert re.fullmatch(r"Warning: The Prefect server did not record the run .*\n", stderr)


def test_killed_three_times_it_gives_the_results_of_an_undisturbed_run(tmp_path, folder, out, log, server):
    members = {f"{n}.pdf": order(n, log=log, seconds=0.02, verdict=("pass", "fail")[n % 2]) for n in range(119)}
    # The last file waits, so that no run ends before its kill.
    members["z.pdf"] = order("z", log=log, verdict="fail", wait_for=tmp_path / "gate")
    (folder / "all.zip").write_bytes(zipped(members))
    for moment in sorted(random.Random(7).sample(range(1, 100), 3)):
        with start_eexi("audit", folder, "--out", out, "--workers", 2, env=server.env) as process:
            wait_until(lambda: stored(out) >= moment)  # noqa: B023
            process.kill()
        assert process.returncode == -signal.SIGKILL
    (tmp_path / "gate").touch()
    assert run_eexi("audit", folder, "--out", out, env=server.env).returncode == 1
    assert len(calls(log)) <= 120 + 3 * 2  # A kill costs each worker at most the file in hand.
    audit(folder, tmp_path / "calm")
    assert list(by_name(out, folder)) == sorted(f"all.zip/{name}" for name in members)
    for name in ("results.jsonl", "summary.csv"):
        assert (out / name).read_bytes() == (tmp_path / "calm" / name).read_bytes()
    assert len(list((out / "reports").iterdir())) == 60


def test_a_full_disk_is_named_and_the_same_command_resumes(folder, out, server):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    for number in range(60):
        put(folder / f"{number}.pdf", stated={"ship_name": "x" * 10_000})
    done = run_eexi("audit", folder, "--out", out, env=server.env, preexec_fn=little_room)
    assert done.returncode == 2
    assert re.fullmatch(r"Error: .* the disk is full.* the same command resumes\.\n", done.stderr)
    kept = stored(out)
    tally = audit(folder, out)
    assert 0 < kept == 60 - tally.checked < 60
    assert tally.verdicts == {"pass": 60}


def _only_run(server, out):
    (run,) = [run for run in server.api.post("/flow_runs/filter").json() if run["parameters"].get("out") == str(out)]
    return run


def _of_run(server, kind, run):
    return server.api.post(f"/{kind}/filter", json={"flow_runs": {"id": {"any_": [run["id"]]}}}).json()


def _logs_of(server, run):
    return server.api.post("/logs/filter", json={"logs": {"flow_run_id": {"any_": [run["id"]]}}}).json()


def test_runs_appear_on_a_given_server_with_a_summary_and_no_secret(folder, out, server):
    put(folder / "a.pdf", verdict="review", password="open sesame", stated={"ship_name": "Secret Star"})
    done = run_eexi("audit", folder, "--out", out, "--password", "open sesame", env=server.env)
    assert (done.returncode, done.stderr) == (3, "")
    run = _only_run(server, out)
    (artifact,) = _of_run(server, "artifacts", run)
    tasks = wait_until(
        lambda: [each for each in _of_run(server, "task_runs", run) if each["state_type"] == "COMPLETED"], pause=0.3
    )
    assert run["state_type"] == "COMPLETED"
    assert "| Review | 1 |" in artifact["data"]
    assert [each["name"] for each in tasks] == [str(folder / "a.pdf")]
    assert wait_until(lambda: "Checked: 1 review" in [log["message"] for log in _logs_of(server, run)], pause=0.3)
    assert not re.search("sesame|Secret", json.dumps([run, artifact, tasks, server.api.post("/logs/filter").json()]))


def test_a_given_server_that_does_not_answer_is_named(folder, out):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/api"
        done = run_eexi("audit", folder, "--out", out, env=environment(PREFECT_API_URL=url))
    assert done.returncode == 2
    assert done.stderr.startswith(f"Error: The Prefect server at {url} (PREFECT_API_URL) cannot be used")


def test_the_documented_deployment_has_its_schedule_and_runs(tmp_path, folder, out, server):
    (folder / "a.pdf").write_bytes((SAMPLES / "bulk-carrier-pass.pdf").read_bytes())
    recipe = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "audit.md").read_text(encoding="utf-8"), re.S)[1]
    recipe = recipe.replace("/srv/archive", str(folder)).replace("/srv/audit", str(out))
    (tmp_path / "nightly.py").write_text(recipe)
    env = {**server.env, "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    with background("nightly.py", env=env, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        (deployment,) = wait_until(lambda: server.api.post("/deployments/filter").json(), pause=0.3)
        assert deployment["schedules"][0]["schedule"]["cron"] == "0 2 * * *"
        run = server.api.post(f"/deployments/{deployment['id']}/create_flow_run", json={}).json()

        def ended():
            state = server.api.get(f"/flow_runs/{run['id']}").json()["state_type"]
            return state not in ("SCHEDULED", "PENDING", "RUNNING") and state

        assert wait_until(ended, pause=0.3) == "COMPLETED"
    assert Counter(report["verdict"] for report in results(out)) == {"pass": 1}
