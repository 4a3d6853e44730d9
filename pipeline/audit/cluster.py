"""The same batches on a Dask cluster. Its workers check; only the flow's own process writes to the store."""

import contextlib
import functools
import socket
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from prefect.settings import get_current_settings

from pipeline.audit.batches import batches, check_batch, results
from pipeline.audit.model import AuditError, Job, Options, Outcome, first_line, out_of_room
from pipeline.audit.pool import Pool
from pipeline.audit.rerun import code_digest
from pipeline.audit.session import Session

_CONNECT_SECONDS = 15
_WORKER_WAIT_SECONDS = 120
_LINGER_SECONDS = 5


@dataclass(frozen=True)
class Order:
    """What a Dask worker needs to know of the run."""

    options: Options
    out: Path
    scratch: Path
    code: str
    api_url: str
    host: str = field(default_factory=socket.gethostname)


def check_on_cluster(session: Session, total: int, advance: Callable[[], None]) -> None:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise AuditError("--dask needs the dask extra: pip install 'eexi-verify[dask]'") from None

    address = session.options.dask
    order = Order(session.options, session.out, session.scratch, code_digest(), get_current_settings().api.url or "")
    with DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS}) as runner:
        with _failures_named(f"The Dask cluster at {address} cannot be used"):
            client = runner.client
            client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
            client.run(refuse_if_unfit, order)

        # Workers come and go, so ask again now and then.
        @functools.lru_cache(maxsize=1)
        def threads_at(_second: int) -> int:
            return max(1, sum(client.nthreads().values()))

        def slots() -> int:
            return session.options.workers or threads_at(int(time.monotonic()))

        futures = (
            runner.submit(check_batch, {"check": functools.partial(check_on_worker, batch, order)})
            for batch in batches(session.jobs(), total, slots)
        )
        finished = results(futures, lambda: session.options.workers or 2 * slots())
        while True:
            with _failures_named(f"The Dask cluster at {address} failed, and the same command resumes"):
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
    """Runs on a Dask worker."""
    worker = f"The Dask worker on {socket.gethostname()}"
    if code_digest() != order.code:
        raise AuditError(f"{worker} runs another build of eexi-verify. Install the same one there, and restart it.")
    if not order.scratch.is_dir():
        raise AuditError(f"{worker} does not see {order.out}. Workers need OUT under the same path.")
    server = urlsplit(order.api_url)
    if server.hostname in ("127.0.0.1", "localhost", "::1") and socket.gethostname() != order.host:
        raise AuditError(
            f"{worker} cannot reach a Prefect server on the loopback address of {order.host}. "
            "Set PREFECT_API_URL to a server that every worker can reach."
        )


def check_on_worker(jobs: list[Job], order: Order) -> list[Outcome]:
    refuse_if_unfit(order)  # A worker may have joined since the start.
    if not any(job.location.parent.is_dir() for job in jobs):
        raise AuditError(
            f"The Dask worker on {socket.gethostname()} does not see {jobs[0].location.parent}. "
            "Workers need the archive under the same path."
        )
    with _pools.lease(order) as pool:
        return [pool.check(job) for job in jobs]


class _Pools:
    """Keeps a run's worker processes warm between its batches, and ends them soon after its last."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: dict[Pool, tuple[Order, threading.Timer]] = {}

    @contextlib.contextmanager
    def lease(self, order: Order) -> Iterator[Pool]:
        with self._lock:
            pool = next((pool for pool, (owner, _) in self._idle.items() if owner == order), None)
            if pool:
                self._idle.pop(pool)[1].cancel()
        pool = pool or Pool(order.options, order.out, order.scratch)
        try:
            yield pool
        finally:
            timer = threading.Timer(_LINGER_SECONDS, self._retire, [pool])
            timer.daemon = True
            with self._lock:
                self._idle[pool] = order, timer
            timer.start()

    def _retire(self, pool: Pool) -> None:
        with self._lock:
            idle = self._idle.pop(pool, None)
        if idle:
            pool.close()


_pools = _Pools()
