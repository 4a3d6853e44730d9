"""The same batches on Dask or another task runner. Its workers check; only the flow's process writes to the store."""

import contextlib
import functools
import socket
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from prefect.settings import get_current_settings
from prefect.task_runners import TaskRunner

from pipeline.audit.batches import Submit, as_tasks, batches, results
from pipeline.audit.leases import leased_pool
from pipeline.audit.model import AuditError, Job, Options, Outcome, first_line, is_loopback, out_of_room
from pipeline.audit.pool import usable_cores
from pipeline.audit.rerun import code_digest
from pipeline.audit.session import Session

_CONNECT_SECONDS = 15
_WORKER_WAIT_SECONDS = 120


@dataclass(frozen=True)
class Order:
    """What a distant worker needs to know of the run."""

    options: Options
    out: Path
    scratch: Path
    code: str
    api_url: str
    host: str = field(default_factory=socket.gethostname)


def check_on_cluster(session: Session, total: int, advance: Callable[[], None], *, in_flow: bool) -> None:
    """On the Dask cluster whose address the user gave."""
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise AuditError("--dask needs the dask extra: pip install 'eexi-verify[dask]'") from None

    cluster = f"The Dask cluster at {session.options.dask}"
    order = _order(session, in_flow=in_flow)
    with DaskTaskRunner(address=session.options.dask, client_kwargs={"timeout": _CONNECT_SECONDS}) as runner:
        with _failures_named(f"{cluster} cannot be used"):
            client = runner.client
            client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
            client.run(refuse_if_unfit, order)
        submit: Submit = as_tasks(runner) if in_flow else lambda _, check: client.submit(check, pure=False)
        _check_elsewhere(session, total, advance, order, submit, _slots(runner), cluster)


def check_on_runner(session: Session, total: int, advance: Callable[[], None], runner: TaskRunner[Any]) -> None:
    """On the flow's own task runner, whose tasks may run in other processes or on other machines."""
    order, name = _order(session, in_flow=True), f"The {type(runner).__name__}"
    _check_elsewhere(session, total, advance, order, as_tasks(runner), _slots(runner), name)


def _order(session: Session, *, in_flow: bool) -> Order:
    api_url = get_current_settings().api.url if in_flow else None
    return Order(session.options, session.out, session.scratch, code_digest(), api_url or "")


def _slots(runner: TaskRunner[Any]) -> Callable[[], int]:
    """How many batches can run at once. Dask's workers come and go, so it is asked again now and then."""

    @functools.lru_cache(maxsize=1)
    def at(_second: int) -> int:
        threads = getattr(getattr(runner, "client", None), "nthreads", None)
        return max(1, sum(threads().values())) if threads else usable_cores()

    return lambda: at(int(time.monotonic()))


def _check_elsewhere(
    session: Session,
    total: int,
    advance: Callable[[], None],
    order: Order,
    submit: Submit,
    slots: Callable[[], int],
    place: str,
) -> None:
    workers = session.options.workers
    work = batches(session.jobs(), total, lambda: workers or slots())
    finished = results(work, functools.partial(check_on_worker, order=order), submit, lambda: workers or 2 * slots())
    while True:
        with _failures_named(f"{place} failed, and the same command resumes"):
            outcomes = next(finished, None)
        if outcomes is None:
            return
        for outcome in outcomes:
            session.save(outcome)
            advance()


@contextlib.contextmanager
def _failures_named(opening: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if isinstance(error, AuditError) or out_of_room(error):
            raise
        raise AuditError(f"{opening}: {first_line(error)}") from None


def refuse_if_unfit(order: Order) -> None:
    worker = f"The worker on {socket.gethostname()}"
    if code_digest() != order.code:
        raise AuditError(f"{worker} runs another build of eexi-verify. Install the same one there, and restart it.")
    if not order.scratch.is_dir():
        raise AuditError(f"{worker} does not see {order.out}. Workers need OUT under the same path.")
    if is_loopback(order.api_url) and socket.gethostname() != order.host:
        raise AuditError(
            f"{worker} cannot reach a Prefect server on the loopback address of {order.host}. "
            "Set PREFECT_API_URL to a server that every worker can reach."
        )


def check_on_worker(jobs: list[Job], order: Order) -> list[Outcome]:
    refuse_if_unfit(order)  # A worker may have joined since the start.
    if not any(job.location.parent.is_dir() for job in jobs):
        raise AuditError(
            f"The worker on {socket.gethostname()} does not see {jobs[0].location.parent}. "
            "Workers need the archive under the same path."
        )
    with leased_pool(order.options, order.out, order.scratch) as pool:
        return [pool.check(job) for job in jobs]
