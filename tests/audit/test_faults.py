import os
import signal

import psutil
import pytest

from pipeline.audit import pool
from pipeline.audit.model import AuditError, Options
from pipeline.audit.session import open_session
from tests.audit import checkers
from tests.audit.archive import audit, by_name, calls, message, put, running, wait_until


@pytest.mark.parametrize(
    ("fault", "limits", "cause"),
    [
        ("hang", {"timeout": 2}, "went past the time limit of 2 s"),
        ("crash", {}, "crashed (Segmentation fault)"),
        ("swell", {"memory_mb": 300}, "went past the memory limit of 300 MB"),
        ("raise", {}, "defect of ours (ZeroDivisionError"),
    ],
)
def test_a_faulty_file_is_tried_twice_and_the_rest_go_on(folder, out, log, fault, limits, cause):
    put(folder / "a.pdf", log=log)
    put(folder / "b.pdf", log=log, do=fault)
    put(folder / "c.pdf", log=log)
    before = set(psutil.Process().children(recursive=True))
    tally = audit(folder, out, isolated=True, **limits)
    assert cause in message(by_name(out, folder)["b.pdf"])
    assert tally.verdicts == {"pass": 2, "unreadable": 1}
    assert [call["id"] for call in calls(log)] == ["a.pdf", "b.pdf", "b.pdf", "c.pdf"]
    assert not {call["pid"] for call in calls(log)} & {each.pid for each in running(psutil.Process().children())}
    assert set(psutil.Process().children(recursive=True)) <= before


def test_a_fault_that_does_not_recur_leaves_no_mark(tmp_path, folder, out):
    put(folder / "a.pdf", do="crash", once=tmp_path / "crashed")
    assert audit(folder, out, isolated=True).verdicts == {"pass": 1}
    assert (tmp_path / "crashed").exists()


def test_workers_stay_warm_without_prefect_and_are_renewed(folder, out, log, monkeypatch):
    monkeypatch.setattr(pool, "FILES_PER_WORKER", 3)
    for number in range(5):
        put(folder / f"{number}.pdf", log=log, do="chatter", verdict="fail")
    assert audit(folder, out, isolated=True).verdicts == {"fail": 5}
    pids = [call["pid"] for call in calls(log)]
    assert pids == [pids[0]] * 3 + [pids[3]] * 2
    assert pids[0] != pids[3]
    assert not any(call["prefect"] for call in calls(log))


def test_a_worker_killed_while_idle_costs_the_next_file_no_attempt(tmp_path, folder, out, log):
    put(folder / "a.pdf", log=log)
    put(folder / "b.pdf", do="crash", once=tmp_path / "crashed")
    with open_session([folder], out, Options(checker=checkers.NAME)) as session:
        session.list_archive()
        first, second = (job for job, _ in session.jobs())
        session.pool.check(first)
        worker = psutil.Process(calls(log)[0]["pid"])
        os.kill(worker.pid, signal.SIGKILL)
        wait_until(lambda: not running([worker]) and worker.num_threads() == 1)
        assert session.pool.check(second).verdict == "pass"


def test_a_verdict_stands_when_only_its_page_crashes(folder, out):
    put(folder / "a.pdf", verdict="fail")
    tally = audit(folder, out, isolated=True, checker="tests.audit.checkers:without_pages")
    assert tally.verdicts == {"fail": 1}
    assert "No HTML report could be made for 1" in tally.warnings[0]


def test_a_broken_installation_stops_the_audit_and_blames_no_file(folder, out):
    put(folder / "a.pdf")
    with pytest.raises(AuditError, match="cannot load no_such:check: ModuleNotFoundError"):
        audit(folder, out, isolated=True, checker="no_such:check")
    assert not (out / "results.jsonl").exists()
