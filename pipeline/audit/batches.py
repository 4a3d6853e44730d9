"""Hands jobs to Prefect in batches, a few at a time, so that neither its overhead nor memory grows with the archive."""

import queue
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture
from prefect.task_runners import ThreadPoolTaskRunner

from pipeline.audit.model import Job
from pipeline.audit.session import Session

MAX_FILES = 100
# Size stands for time: a batch of scans is short, so that one worker is not left with them all.
MAX_BYTES = 8_000_000


def batches(jobs: Iterator[tuple[Job, int]], total: int, slots: Callable[[], int]) -> Iterator[list[Job]]:
    """Batches shrink towards the end, so that all workers finish together."""
    batch: list[Job] = []
    size = 0
    for job, job_size in jobs:
        batch.append(job)
        size += job_size
        if size >= MAX_BYTES or len(batch) >= min(MAX_FILES, total / (3 * slots())):
            yield batch
            total -= len(batch)
            batch, size = [], 0
    if batch:
        yield batch


def results(futures: Iterator[PrefectFuture[Any]], at_once: Callable[[], int]) -> Iterator[Any]:
    """Draws on `futures`, which submits each as it is drawn, and yields their results as they finish."""
    finished: queue.SimpleQueue[PrefectFuture[Any]] = queue.SimpleQueue()
    running = 0
    for future in futures:
        future.add_done_callback(finished.put)
        running += 1
        while running >= at_once():
            yield finished.get().result()
            running -= 1
    for _ in range(running):
        yield finished.get().result()


@task(name="check-batch", cache_policy=NO_CACHE, persist_result=False)
def check_batch(check: Callable[[], Any]) -> Any:
    """The batch comes bound into a function, which neither Prefect nor Dask searches for futures."""
    return check()


def _check_and_store(jobs: list[Job], session: Session, advance: Callable[[], None]) -> None:
    for job in jobs:
        session.save(session.pool.check(job))
        advance()


def check_here(session: Session, total: int, advance: Callable[[], None]) -> None:
    """Each task is a thread that waits on one worker process and stores every result as it comes."""
    session.pool.warm(min(session.workers, total))
    runner: ThreadPoolTaskRunner[Any] = ThreadPoolTaskRunner(max_workers=session.workers)
    with runner:
        futures = (
            runner.submit(check_batch, {"check": partial(_check_and_store, batch, session, advance)})
            for batch in batches(session.jobs(), total, lambda: session.workers)
        )
        try:
            for _ in results(futures, lambda: session.workers + 1):
                pass
        except BaseException:
            # The runner waits for its threads, and they for their workers.
            session.pool.close()
            raise
