"""The Prefect flows, and the order of an audit's steps."""

import os
from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.context import FlowRunContext
from prefect.task_runners import ThreadPoolTaskRunner

from pipeline.audit.batches import check_here
from pipeline.audit.cluster import check_on_cluster, check_on_runner
from pipeline.audit.model import (
    MEMORY_MB,
    TIMEOUT_SECONDS,
    WORST_FIRST,
    AuditError,
    Options,
    Tally,
    first_line,
    verdict_counts,
)
from pipeline.audit.outputs import refuse_if_unwritten, write_outputs
from pipeline.audit.progress import progress
from pipeline.audit.recorder import handover
from pipeline.audit.session import Session, open_session
from pipeline.audit.tasks import check_file_task
from pipeline.evidence.wording import VERDICT_NAMES

__all__ = ["AuditError", "audit_archive", "check_file_task"]


@flow(name="eexi-audit", persist_result=False)
def audit_archive(
    paths: list[str],
    out: str,
    workers: int | None = None,
    dask: str | None = None,
    vocabulary: str | None = None,
    corrections: list[str] | None = None,
    timeout: float = TIMEOUT_SECONDS,
    memory_limit: int = MEMORY_MB,
    submissions: bool = False,
    forget_missing: bool = False,
) -> dict[str, int]:
    """Audit folders, files and ZIP archives into `out`, as `eexi audit` does, and return the counts.

    The server keeps a flow's parameters, so a password comes from the variable EEXI_PASSWORD.
    """
    if command := handover():
        return _published(command.wait_for_work())
    options = Options(
        workers=workers,
        dask=dask,
        vocabulary=Path(vocabulary) if vocabulary else None,
        corrections=tuple(map(Path, corrections or ())),
        password=os.environ.get("EEXI_PASSWORD"),
        timeout=timeout,
        memory_mb=memory_limit,
        submissions=submissions,
        forget_missing=forget_missing,
    )
    with open_session([Path(path) for path in paths], Path(out), options) as session:
        tally = list_check_and_report(session)
    counts = _published(tally)
    refuse_if_unwritten(tally)
    return counts


@flow(name="eexi-watch", persist_result=False)
def watch_round(inbox: str, out: str) -> dict[str, int]:
    """One change of the inbox of `eexi watch`, which does the work."""
    command = handover()
    assert command
    return _published(command.wait_for_work())


def list_check_and_report(session: Session) -> Tally:
    session.list_archive()
    return check_and_report(session)


def check_and_report(session: Session, *, complete: bool = True) -> Tally:
    """`complete` is false while files are still arriving, some of which may have results from an earlier run."""
    context = FlowRunContext.get()
    runner = context.task_runner if context else None
    elsewhere = runner if not isinstance(runner, ThreadPoolTaskRunner) else None
    if elsewhere and session.options.dask:
        raise AuditError("The flow has both a task runner and the address of a Dask cluster. Give one of them.")
    total = session.plan()
    if context:
        get_run_logger().info("Contents to check: %d", total)
    if total:
        with progress("Checking", total) as advance:
            if session.options.dask:
                check_on_cluster(session, total, advance, in_flow=bool(context))
            elif elsewhere:
                check_on_runner(session, total, advance, elsewhere)
            else:
                check_here(session, total, advance, runner)
    # Files that could not be read because their share dropped meanwhile must not be reported as unreadable.
    session.refuse_if_absent({})
    if complete:
        session.drop_unlisted()
    tally = write_outputs(session)
    tally.checked = total
    return tally


def _published(tally: Tally) -> dict[str, int]:
    """Counts alone: no word of a submission goes to the server."""
    logger = get_run_logger()
    logger.info("Files found: %d (%s)", tally.found, verdict_counts(tally.verdicts))
    rows = [f"| {VERDICT_NAMES[verdict]} | {tally.verdicts[verdict]} |" for verdict in WORST_FIRST]
    counts = f"Files found: {tally.found}. Checked in this run: {tally.checked}."
    summary = "\n".join(["# EEXI audit", "", counts, "", "| Verdict | Files |", "|---|--:|", *rows])
    try:
        create_markdown_artifact(summary, key="eexi-audit-summary", description="Files by verdict")
    except Exception as error:
        logger.warning("The server did not take the summary: %s", first_line(error))
    return {"found": tally.found, "checked": tally.checked, **{name: tally.verdicts[name] for name in WORST_FIRST}}
