"""Worker processes for tasks that run outside the audit's own process, or outside any audit."""

import contextlib
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from pipeline.audit.model import Job, Options, Outcome
from pipeline.audit.pool import Pool, usable_cores

_LINGER_SECONDS = 5
_Terms = tuple[Options, Path | None, Path | None]


class _Lease:
    def __init__(self, terms: _Terms) -> None:
        options, out, scratch = self.terms = terms
        self._stack = contextlib.ExitStack()
        folder = tempfile.TemporaryDirectory
        scratch = scratch or Path(self._stack.enter_context(folder(prefix="eexi-", ignore_cleanup_errors=True)))
        self.pool = self._stack.enter_context(contextlib.closing(Pool(options, out or scratch, scratch)))

    def close(self) -> None:
        self._stack.close()


_lock = threading.Lock()
_cores = threading.BoundedSemaphore(usable_cores())
_idle: dict[_Lease, threading.Timer] = {}


@contextlib.contextmanager
def leased_pool(options: Options, out: Path | None = None, scratch: Path | None = None) -> Iterator[Pool]:
    """Its processes stay warm for the next task on the same terms, and end soon after the last."""
    terms = options, out, scratch
    with _lock:
        lease = next((each for each in _idle if each.terms == terms), None)
        if lease:
            _idle.pop(lease).cancel()
    lease = lease or _Lease(terms)
    try:
        yield lease.pool
    finally:
        timer = threading.Timer(_LINGER_SECONDS, _retire, [lease])
        timer.daemon = True
        with _lock:
            _idle[lease] = timer
        timer.start()


def check_alone(job: Job, options: Options) -> Outcome:
    """One a core: Prefect's default runner starts a thread for every task, and each would want a process."""
    with _cores, leased_pool(options) as pool:
        return pool.check(job)


def _retire(lease: _Lease) -> None:
    with _lock:
        was_idle = _idle.pop(lease, None)
    if was_idle:
        lease.close()
