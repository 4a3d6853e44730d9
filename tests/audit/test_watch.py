import signal
import socket

from pipeline.audit.inbox import Inbox
from pipeline.audit.model import Options
from pipeline.audit.session import open_session
from tests.audit import checkers
from tests.audit.archive import (
    PATIENCE,
    by_name,
    calls,
    environment,
    finish,
    order,
    put,
    results,
    start_eexi,
    wait_until,
    zipped,
)


def test_a_file_is_taken_once_it_has_stopped_growing(folder, out):
    now = 0

    def look_at(time):
        nonlocal now
        now = time
        return inbox.look()

    with open_session([folder], out, Options(checker=checkers.NAME)) as session:
        inbox = Inbox(session, settle=3, clock=lambda: now)
        assert (look_at(0), look_at(1)) == ([], None)
        path = folder / "a.zip"
        data = zipped({"a.pdf": order(1), "b.docx": ""})
        for time in (2, 4, 6):
            path.write_bytes(data[:time])
            assert (look_at(time), look_at(time + 1), inbox.complete) == (None, None, False)
        path.write_bytes(data)
        assert (look_at(8), look_at(10), look_at(11), look_at(20)) == (None, None, [path], None)
        tally = finish(session)
        assert (tally.verdicts, tally.passed_over, inbox.complete) == ({"pass": 1}, {".docx": 1}, True)

        folder.rename(folder.with_name("unmounted"))
        assert look_at(21) is None
        folder.with_name("unmounted").rename(folder)
        put(folder / "b.pdf")
        path.unlink()
        assert (look_at(22), look_at(23), look_at(26)) == (None, [], [folder / "b.pdf"])
        assert finish(session).found == 1


def test_watch_checks_what_arrives_and_what_is_replaced(folder, out, log, server):
    def verdicts():
        return (out / "results.jsonl").exists() and [report["verdict"] for report in results(out)]

    put(folder / "a.pdf", log=log)
    with start_eexi("watch", folder, "--out", out, "--settle", "0.3", env=server.env) as process:
        wait_until(lambda: verdicts() == ["pass"])
        put(folder / "sub" / "b\x1b.pdf", "b", log=log, verdict="fail")
        wait_until(lambda: verdicts() == ["pass", "fail"])
        put(folder / "a.pdf", "new a", log=log, verdict="review")
        lines = []
        for line in process.stdout:
            lines.append(line.split())
            if line.startswith("review"):
                break
        process.send_signal(signal.SIGTERM)
        _, stderr = process.communicate(timeout=PATIENCE)
    assert (process.returncode, stderr) == (0, "")
    assert ["fail", f"{folder}/sub/b\\x1b.pdf"] in lines
    assert by_name(out, folder)["a.pdf"]["verdict"] == "review"
    assert [call["id"] for call in calls(log)] == ["a.pdf", "b", "new a"]


def test_watch_outlives_a_dropped_share_a_held_workbook_and_an_absent_server(tmp_path, folder, out, log):
    def warning_with(words):
        return next(line for line in process.stderr if words in line).startswith("Warning: ")

    put(folder / "a.pdf", log=log)
    put(folder / "plan.dwg")
    # Like a workbook that Excel holds, a folder cannot be replaced.
    (out / "summary.xlsx").mkdir(parents=True)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        env = environment(PREFECT_API_URL=f"http://127.0.0.1:{deaf.getsockname()[1]}/api")
        with start_eexi("watch", folder, "--out", out, "--settle", "0.1", "--workers", 1, env=env) as process:
            assert warning_with("The Prefect server did not record the run")
            assert warning_with("summary.xlsx cannot be replaced")
            assert (len(results(out)), (out / "index.html").exists()) == (1, True)
            (out / "summary.xlsx").rmdir()
            wait_until((out / "summary.xlsx").is_file)

            share = folder.rename(folder.with_name("share"))
            folder.mkdir()
            assert warning_with("now holds none")
            put(share / "b.pdf", log=log, verdict="fail")
            share.replace(folder)
            wait_until(lambda: [report["verdict"] for report in results(out)] == ["pass", "fail"])

            # It drops again, between the checks of two files.
            arriving = put(tmp_path / "new" / "c.pdf", log=log, wait_for=tmp_path / "gate").parent
            put(arriving / "d.pdf", log=log)
            arriving.rename(folder / "new")
            wait_until(lambda: len(calls(log)) == 3)
            folder.rename(share)
            (tmp_path / "gate").touch()
            assert warning_with("cannot be reached")
            share.rename(folder)
            wait_until(lambda: len(results(out)) == 4)
            assert [report["verdict"] for report in results(out)] == ["pass", "fail", "pass", "pass"]
            process.terminate()
            assert ["passed_over", f"{folder}/plan.dwg"] in [line.split() for line in process.stdout]
            assert process.wait(PATIENCE) == 0
    assert [call["id"] for call in calls(log)] == ["a.pdf", "b.pdf", "c.pdf", "d.pdf"]
