"""The Prefect flows."""

import os
from collections.abc import Callable
from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact

from pipeline.audit.batches import check_here
from pipeline.audit.cluster import check_on_cluster
from pipeline.audit.model import MEMORY_MB, TIMEOUT_SECONDS, WORST_FIRST, AuditError, Options, Tally, first_line
from pipeline.audit.outputs import write_outputs
from pipeline.audit.progress import progress
from pipeline.audit.server import server_problem
from pipeline.audit.session import Session, current_session, open_session
from pipeline.evidence.wording import VERDICT_NAMES

__all__ = ["audit_archive"]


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
) -> dict[str, int]:
    """Audit folders, files and ZIP archives into `out`, as `eexi audit` does, and return the counts.

    The server keeps a flow's parameters, so a password comes from the variable EEXI_PASSWORD.
    """
    options = Options(
        workers=workers,
        dask=dask,
        vocabulary=Path(vocabulary) if vocabulary else None,
        corrections=tuple(map(Path, corrections or ())),
        password=os.environ.get("EEXI_PASSWORD"),
        timeout=timeout,
        memory_mb=memory_limit,
    )
    with open_session([Path(path) for path in paths], Path(out), options) as session:
        session.list_archive()
        tally = _check_and_report(session)
    return {"found": tally.found, "checked": tally.checked, **{name: tally.verdicts[name] for name in WORST_FIRST}}


# A command holds OUT before it starts Prefect, so its flows join that session; their parameters only label the run.


@flow(name="eexi-audit", persist_result=False)
def command_audit(paths: list[str], out: str) -> Tally:
    session = current_session()
    session.list_archive()
    return _check_and_report(session)


@flow(name="eexi-watch", persist_result=False)
def watch_round(inbox: str, out: str, *, complete: bool) -> Tally:
    """`complete` is false while files are still arriving, some of which may have results from an earlier run."""
    return _check_and_report(current_session(), complete=complete)


def outlasting_the_server(run: Callable[[], Tally]) -> Tally:
    """A night's results do not depend on the server's being there to hear that the flow has ended."""
    session = current_session()
    session.finished = None
    try:
        return run()
    except Exception as error:
        if tally := session.finished:
            tally.warnings.append(f"The Prefect server did not record the end of the run: {first_line(error)}")
            return tally
        if not isinstance(error, AuditError) and (problem := server_problem()):
            raise AuditError(f"The Prefect server cannot be used: {problem}. The same command resumes.") from None
        raise


def _check_and_report(session: Session, *, complete: bool = True) -> Tally:
    logger = get_run_logger()
    total = session.plan()
    logger.info("Contents to check: %d", total)
    if total:
        check = check_on_cluster if session.options.dask else check_here
        with progress("Checking", total) as advance:
            check(session, total, advance)
    if complete:
        session.drop_unlisted()
    tally = write_outputs(session)
    tally.checked = total
    session.finished = tally
    try:
        create_markdown_artifact(_summary(tally), key="eexi-audit-summary", description="Files by verdict")
    except Exception as error:
        tally.warnings.append(f"The Prefect server did not take the summary: {first_line(error)}")
    return tally


def _summary(tally: Tally) -> str:
    """Counts alone: no word of a submission goes to the server."""
    rows = [f"| {VERDICT_NAMES[verdict]} | {tally.verdicts[verdict]} |" for verdict in WORST_FIRST]
    counts = f"Files found: {tally.found}. Checked in this run: {tally.checked}."
    return "\n".join(["# EEXI audit", "", counts, "", "| Verdict | Files |", "|---|--:|", *rows])
