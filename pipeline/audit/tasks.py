"""The Prefect tasks. The server hears their names and their counts, and nothing that a document says."""

import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.logging import get_run_logger

from pipeline.audit.leases import check_alone
from pipeline.audit.model import MEMORY_MB, TIMEOUT_SECONDS, Job, Options, Outcome, verdict_counts
from pipeline.audit.names import shown
from verify.report import Correction, Report, Verdict


@task(name="eexi-check-batch", task_run_name="{label}", cache_policy=NO_CACHE, persist_result=False)
def check_batch(label: str, check: Callable[[], list[Outcome]]) -> list[Outcome]:
    """The batch comes bound into a function, which neither Prefect nor Dask searches for futures."""
    outcomes = check()
    _log(outcome.verdict for outcome in outcomes)
    return outcomes


def _run_name(parameters: dict[str, Any]) -> str:
    return shown(Path(parameters["path"]))


@task(name="eexi-check", task_run_name=_run_name, cache_policy=NO_CACHE, persist_result=False)  # type: ignore[arg-type]
def check_file_task(
    path: str | os.PathLike[str],
    *,
    documents: Sequence[str | os.PathLike[str]] = (),
    password: str | None = None,
    vocabulary: str | os.PathLike[str] | None = None,
    corrections: Sequence[Correction] = (),
    timeout: float = TIMEOUT_SECONDS,
    memory_limit: int = MEMORY_MB,
) -> Report:
    """`check_file` on one file or submission, in a process of its own, so that any task runner is safe."""
    options = Options(
        vocabulary=None if vocabulary is None else Path(vocabulary).absolute(),
        password=os.environ.get("EEXI_PASSWORD") if password is None else password,
        timeout=timeout,
        memory_mb=memory_limit,
    )
    others = tuple(Path(each).absolute() for each in documents)
    job = Job("", "", os.fspath(path), Path(path).absolute(), tuple(corrections), others)
    outcome = check_alone(job, options)
    _log([outcome.verdict])
    return Report.model_validate(json.loads(outcome.report))


def _log(verdicts: Iterable[Verdict]) -> None:
    get_run_logger().info("Checked: %s", verdict_counts(Counter(verdicts)))
