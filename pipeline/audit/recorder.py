"""Records a command's work as a flow run, without letting the work wait for the server.

Prefect calls its server as a flow starts and ends, and tries each call for minutes. So the flow runs in a side thread
and lends its context to the main thread, which does the work and can stop waiting for the flow at any time.
"""

import contextlib
import contextvars
import threading
import time
from collections.abc import Callable

from pipeline.audit.model import AuditError, Tally, first_line

PATIENCE_SECONDS = 10
_LAST_WORDS_SECONDS = 3
_POLL_SECONDS = 0.02


class NoServerError(AuditError):
    """The server refused the start of a run. The message is the cause alone."""


class Handover:
    """What passes between the two threads in one run."""

    def __init__(self, flow: Callable[[], object]) -> None:
        self.context: contextvars.Context | None = None
        self.problem = ""
        self.ended = False
        self._outcome: Tally | BaseException = AuditError()
        self._work_done = threading.Event()
        threading.Thread(target=self._run, args=[flow], daemon=True).start()

    def _run(self, flow: Callable[[], object]) -> None:
        _handover.set(self)
        try:
            flow()
        except BaseException as error:
            self.problem = first_line(error)
        self.ended = True

    def wait_for_work(self) -> Tally:
        """The body of the flow."""
        self.context = contextvars.copy_context()
        self._work_done.wait()
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        return self._outcome

    def finish(self, outcome: Tally | BaseException) -> None:
        self._outcome = outcome
        self._work_done.set()


_handover: contextvars.ContextVar[Handover | None] = contextvars.ContextVar("handover", default=None)


def handover() -> Handover | None:
    """In a flow whose work a command does. A function, since Prefect pickles the globals that a flow uses."""
    return _handover.get()


class Recorder:
    def __init__(self, start_seconds: float = PATIENCE_SECONDS) -> None:
        self._start_seconds = start_seconds
        self._last: Handover | None = None
        self._work_ended = 0.0

    def run(self, flow: Callable[[], object], work: Callable[[], Tally], *, needs_server: bool = False) -> Tally:
        """Does `work` as a run of `flow` if the server allows, and else without it and with a warning."""
        if self._last and not self._last.ended:
            return _warned(work(), "it does not answer")
        run = self._last = Handover(flow)
        try:
            _wait(lambda: bool(run.context) or run.ended, self._start_seconds)
            if needs_server and run.ended:
                raise NoServerError(run.problem)
            tally = run.context.run(work) if run.context else work()
        except BaseException as error:
            # The text of a defect might quote a document.
            run.finish(AuditError(str(error) if isinstance(error, AuditError) else type(error).__name__))
            _wait(lambda: run.ended, _LAST_WORDS_SECONDS)
            raise
        self._work_ended = time.monotonic()
        run.finish(tally)
        if run.context:
            _wait(lambda: run.ended, PATIENCE_SECONDS)
        return tally if run.ended and not run.problem else _warned(tally, run.problem or "it does not answer")

    def send_last_events(self) -> None:
        """Prefect would do this as Python exits, with no limit on the time."""
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        if self._last and self._last.context and self._last.ended:
            deadline = max(self._work_ended + PATIENCE_SECONDS, time.monotonic() + _LAST_WORDS_SECONDS)
            for worker in (EventsWorker, APILogWorker):
                with contextlib.suppress(Exception):
                    worker.drain_all(timeout=max(0, deadline - time.monotonic()))


def _warned(tally: Tally, cause: str) -> Tally:
    tally.warnings.append(f"The Prefect server did not record the run ({cause}). The results are not affected.")
    return tally


def _wait(condition: Callable[[], bool], seconds: float) -> None:
    """By sleeping, which Ctrl-C interrupts on every system."""
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
