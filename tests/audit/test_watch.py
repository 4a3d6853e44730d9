import signal

from pipeline.audit.inbox import Inbox
from pipeline.audit.model import Options
from pipeline.audit.session import open_session
from tests.audit import checkers
from tests.audit.archive import PATIENCE, by_name, calls, finish, order, put, results, start_eexi, wait_until, zipped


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
        path.unlink()
        assert look_at(22) == []
        assert finish(session).found == 0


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
