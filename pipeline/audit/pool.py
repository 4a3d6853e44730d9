"""Warm worker processes. One that hangs, crashes or swells is killed alone and replaced."""

import contextlib
import dataclasses
import os
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from pipeline.audit.child import Child, ChildGoneError
from pipeline.audit.model import AuditError, Job, Options, Outcome, given_up, is_page_due

ATTEMPTS = 2
# PDF libraries keep caches and leak a little, so no worker lives for a whole archive.
FILES_PER_WORKER = 1000
_START_SECONDS = 120
_WATCH_SECONDS = 0.2
_ONE_THREAD = dict.fromkeys(("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


class _FaultError(Exception):
    """The check of one file went wrong. The message completes "The check …"."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    def __init__(self, options: Options, out: Path, scratch: Path) -> None:
        self._options = options
        self.child = Child("pipeline.audit.worker", scratch, _ONE_THREAD)
        self.child.send((options, out))
        self._ready = False
        self.files = 0

    def wait_until_ready(self) -> None:
        if not self._ready and (problem := self.child.receive(_START_SECONDS)):
            raise AuditError(f"A worker cannot load {self._options.checker}: {problem}.")
        self._ready = True

    def answer(self) -> Outcome:
        timeout, limit = self._options.timeout, self._options.memory_mb
        deadline = time.monotonic() + timeout
        while True:
            try:
                answer = self.child.receive(min(_WATCH_SECONDS, timeout))
            except ChildGoneError as how:
                killed = "was killed, as happens when the machine runs out of memory"
                raise _FaultError(killed if str(how).startswith("Killed") else f"crashed ({how})") from None
            except TimeoutError:
                if self.child.memory_mb() > limit:
                    raise _FaultError(f"went past the memory limit of {limit:,} MB (--memory-limit)") from None
                if time.monotonic() > deadline:
                    raise _FaultError(f"went past the time limit of {timeout:g} s (--timeout)") from None
                continue
            if isinstance(answer, Outcome):
                return answer
            raise answer if isinstance(answer, Exception) else _FaultError(answer)


class Pool:
    """Lends a worker to each thread that calls `check`."""

    def __init__(self, options: Options, out: Path, scratch: Path) -> None:
        self._arguments = (options, out, scratch)
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()
        self._closed = False

    def warm(self, count: int) -> None:
        with self._lock:
            self._idle += [self._hire() for _ in range(count - len(self._all))]

    def check(self, job: Job) -> Outcome:
        checked = None
        for _ in range(ATTEMPTS):
            try:
                with self._worker() as worker:
                    worker.child.send(job)
                    checked = worker.answer()
                    return worker.answer() if is_page_due(job, checked.verdict) else checked
            except _FaultError as fault:
                cause = fault
        self._refuse_if_closed()
        if checked:
            # Only the page failed, and the verdict stands without it.
            return dataclasses.replace(checked, lasting=False)
        return given_up(job, f"The check of this file {cause}. It was tried twice.")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            workers, self._all, self._idle = self._all, set(), []
        for worker in workers:
            worker.child.stop()

    def _refuse_if_closed(self) -> None:
        if self._closed:
            raise AuditError("The audit was stopped.")

    def _hire(self) -> _Worker:
        self._refuse_if_closed()
        worker = _Worker(*self._arguments)
        self._all.add(worker)
        return worker

    def _dismiss(self, worker: _Worker) -> None:
        worker.child.stop()
        with self._lock:
            self._all.discard(worker)

    def _ready_worker(self) -> _Worker:
        """A worker that died while starting or idle is no fault of the next file."""
        failures = 0
        while True:
            with self._lock:
                worker = self._idle.pop() if self._idle else self._hire()
            try:
                worker.wait_until_ready()
                if worker.child.alive:
                    return worker
            except (ChildGoneError, TimeoutError) as error:
                failures += 1
                if failures > ATTEMPTS:
                    cause = str(error) or "no answer"
                    raise AuditError(f"Workers fail to start ({cause}). EEXI_DEBUG=1 shows why.") from None
            self._dismiss(worker)

    @contextlib.contextmanager
    def _worker(self) -> Iterator[_Worker]:
        worker = self._ready_worker()
        try:
            yield worker
        except BaseException:
            self._dismiss(worker)
            raise
        worker.files += 1
        if worker.files >= FILES_PER_WORKER:
            self._dismiss(worker)
        else:
            with self._lock:
                self._idle.append(worker)
