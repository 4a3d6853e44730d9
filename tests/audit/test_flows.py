"""Our flow and task in a user's own program."""

import json
import re

import pytest

from tests.audit.archive import PATIENCE, ROOT, background, wait_until
from tests.end_to_end.support import TEXT, written

PROGRAM = """
import json, os, pathlib, sys
from prefect import Flow, flow
from prefect.task_runners import ProcessPoolTaskRunner, ThreadPoolTaskRunner


def counting(kind):
    class Counting(kind):
        def submit(self, task, parameters, *rest, **options):
            labels.append(parameters["label"])
            return super().submit(task, parameters, *rest, **options)

    return Counting(max_workers=1)


labels, seen = [], {}
if __name__ == "__main__":
    before = dict(os.environ)
    import cloudpickle
    from pipeline import Correction, CorrectionError
    from pipeline.audit import flow as ours

    seen["settings_changed"] = sorted(set(os.environ.items()) ^ set(before.items()))
    seen["flows"] = [each.name for each in vars(ours).values() if isinstance(each, Flow)]
    for kind in (ThreadPoolTaskRunner, ProcessPoolTaskRunner):
        counts = ours.audit_archive.with_options(task_runner=counting(kind))(["archive"], kind.__name__)
        seen[kind.__name__] = counts, labels[:]
        labels.clear()

    cloudpickle.dumps(ours.check_file_task)  # As a runner of processes does.

    @flow(name="a-users-flow")
    def theirs():
        reports = ours.check_file_task.map(["archive/right.txt", "archive/wrong.txt", "missing.pdf"]).result()
        seen["reports"] = [report.model_dump(mode="json") for report in reports]
        try:
            ours.check_file_task("archive/right.txt", corrections=[Correction(name="vref", value=14)])
        except CorrectionError as error:
            seen["mistake"] = str(error)

    theirs()
    pathlib.Path("seen.json").write_text(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory, server):
    home = tmp_path_factory.mktemp("host")
    (home / "archive").mkdir()
    named = f"Ship name: Secret Star\n{TEXT}"
    written(home / "archive" / "right.txt", TEXT)
    written(home / "archive" / "wrong.txt", named.replace("9074729", "9074728"))
    (home / "program.py").write_text(PROGRAM)
    env = {**server.env, "DO_NOT_TRACK": "true", "PYTHONPATH": str(ROOT)}
    with background("program.py", env=env, cwd=home) as process:
        _, stderr = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0, stderr
    return json.loads((home / "seen.json").read_text())


def test_importing_changes_no_setting_and_no_two_flows_share_a_name(seen):
    assert seen["settings_changed"] == []
    assert sorted(seen["flows"]) == ["eexi-audit", "eexi-watch"]


@pytest.mark.parametrize("runner", ["ThreadPoolTaskRunner", "ProcessPoolTaskRunner"])
def test_the_flows_task_runner_gets_the_batches(seen, runner):
    counts, labels = seen[runner]
    assert [counts[name] for name in ("found", "pass", "fail")] == [2, 1, 1]
    assert labels == ["archive/right.txt", "archive/wrong.txt"]


def test_the_task_returns_reports_and_raises_a_callers_mistake(seen):
    assert [(report["file"], report["verdict"]) for report in seen["reports"]] == [
        *[("archive/right.txt", "pass"), ("archive/wrong.txt", "fail"), ("missing.pdf", "unreadable")]
    ]
    assert "v_ref" in seen["mistake"]


def test_the_server_has_each_tasks_name_and_count_and_nothing_of_the_documents(seen, server):
    def of_their_flow():
        runs = server.api.post("/task_runs/filter", json={"flows": {"name": {"any_": ["a-users-flow"]}}}).json()
        return [run["name"] for run in runs if run["state_type"] == "COMPLETED"]

    wait_until(lambda: len(of_their_flow()) == 3, pause=0.3)
    assert sorted(of_their_flow()) == ["archive/right.txt", "archive/wrong.txt", "missing.pdf"]
    heard = json.dumps([server.api.post(f"/{kind}/filter").json() for kind in ("logs", "task_runs", "artifacts")])
    assert "Checked: 1 unreadable" in heard
    assert not re.search("Secret|907472[89]", heard)
