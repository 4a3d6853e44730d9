"""Hands jobs to Prefect in batches, a few at a time, so that neither its overhead nor memory grows with the archive."""

import dataclasses
import queue
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Protocol

from prefect.task_runners import TaskRunner

from pipeline.audit.child import next_from
from pipeline.audit.model import Job, Outcome
from pipeline.audit.session import Session
from pipeline.audit.tasks import check_batch

MAX_FILES = 100
# Size stands for time: a batch of scans is short, so that one worker is not left with them all.
MAX_BYTES = 8_000_000
_MEMBER = re.compile(r"(?<=\.zip)/.*", re.IGNORECASE | re.DOTALL)


class _Future(Protocol):
    def add_done_callback(self, fn: Callable[[Any], None], /) -> None: ...

    def result(self) -> list[Outcome]: ...


Submit = Callable[[list[Job], Callable[[], list[Outcome]]], _Future]
"""Starts the function that checks a batch."""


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


def label_of(batch: list[Job]) -> str:
    """What lies inside a ZIP archive is its content, so a member goes by the archive's name."""
    first, last = (_MEMBER.sub("", job.name) for job in (batch[0], batch[-1]))
    span = first if first == last else f"{first} to {last}"
    return span if len(batch) == 1 else f"{len(batch)} files: {span}"


def as_tasks(runner: TaskRunner[Any]) -> Submit:
    return lambda batch, check: runner.submit(check_batch, {"label": label_of(batch), "check": check})


def results(
    work: Iterator[list[Job]], check: Callable[[list[Job]], list[Outcome]], submit: Submit, at_once: Callable[[], int]
) -> Iterator[list[Outcome]]:
    """The outcomes of each batch as it finishes. The next batch is made ready while the others run."""
    finished: queue.SimpleQueue[_Future] = queue.SimpleQueue()
    running = 0
    for batch in work:
        while running >= at_once():
            yield next_from(finished).result()
            running -= 1
        submit(batch, partial(check, batch)).add_done_callback(finished.put)
        running += 1
    for _ in range(running):
        yield next_from(finished).result()


def check_here(session: Session, total: int, advance: Callable[[], None], runner: TaskRunner[Any] | None) -> None:
    """Each batch is a thread that waits on one worker process and stores every result as it comes.

    `runner` is the flow's, which must be one of threads, or None while there is no server to run a flow on.
    """

    def check_and_store(jobs: list[Job]) -> list[Outcome]:
        stored = []
        for job in jobs:
            outcome = session.pool.check(job)
            session.save(outcome)
            advance()
            stored.append(dataclasses.replace(outcome, report=""))  # Prefect keeps what a task returns.
        return stored

    session.pool.warm(min(session.workers, total))
    work = batches(session.jobs(), total, lambda: session.workers)
    with ThreadPoolExecutor(session.workers) as threads:
        submit: Submit = as_tasks(runner) if runner else lambda _, check: threads.submit(check)
        try:
            for _ in results(work, check_and_store, submit, lambda: session.workers):
                pass
        except BaseException:
            # The runner waits for its threads, and they for their workers.
            session.pool.close()
            raise
