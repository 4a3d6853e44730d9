"""The processes that open submissions. The server never does, so a bad file can end only a worker."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from pipeline.audit.child import Child, ChildGoneError
from pipeline.audit.model import MEMORY_MB
from pipeline.desk.model import DeskError

_WATCH_SECONDS = 0.2


class Progress(NamedTuple):
    done: int
    total: int


class WorkerError(DeskError):
    status = 422


class Worker:
    """Runs the functions of one module, a call at a time. After a fault the next call gets a new process."""

    def __init__(self, module: str, scratch: Path, seconds: float) -> None:
        self._module, self._scratch, self._seconds = module, scratch, seconds
        self._turn = threading.Lock()
        self._closed = False
        self._child = self._start()

    def _start(self) -> Child:
        child = Child("pipeline.desk.worker_process", self._scratch)
        child.send(self._module)
        return child

    def call(
        self,
        function: str,
        *arguments: object,
        progress: Callable[[Progress], None] = lambda _: None,
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> Any:
        with self._turn:
            if self._closed:
                raise WorkerError("The desk is closing.")
            if not self._child.alive:
                self._replace()
            self._child.send((function, arguments))
            try:
                answer = self._answer(progress, is_wanted)
            except WorkerError:
                self._replace()
                raise
        if isinstance(answer, DeskError):
            raise answer
        return answer

    def _answer(self, progress: Callable[[Progress], None], is_wanted: Callable[[], bool]) -> Any:
        watched = time.monotonic()
        deadline = watched + self._seconds
        while is_wanted():
            try:
                answer = self._child.receive(_WATCH_SECONDS)
                if not isinstance(answer, Progress):
                    return answer
                progress(answer)
            except ChildGoneError as how:
                raise WorkerError(f"The process that had this file open crashed ({how}).") from None
            except TimeoutError:
                pass
            # Pages of text come faster than it is worth listing the child's processes.
            if time.monotonic() - watched < _WATCH_SECONDS:
                continue
            watched = time.monotonic()
            if self._child.memory_mb() > MEMORY_MB:
                raise WorkerError(f"This file needs more memory than the limit of {MEMORY_MB:,} MB.")
            if time.monotonic() > deadline:
                raise WorkerError(f"This file needs more time than the limit of {self._seconds:,g} s.")
        raise WorkerError("The reading was stopped.")

    def _replace(self) -> None:
        self._child.stop()
        if not self._closed:
            self._child = self._start()

    def close(self) -> None:
        self._closed = True
        self._child.stop()
