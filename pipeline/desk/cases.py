"""Has each submission read once, in turn, and keeps what was read."""

import hashlib
import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from extractors.reading.limits import MAX_SECONDS
from pipeline.audit.rerun import code_digest
from pipeline.desk.decisions import corrections_of
from pipeline.desk.model import DeskError, Docket, Kept, LostCaseError, Source
from pipeline.desk.phrases import asks_for_a_password
from pipeline.desk.store import Store
from pipeline.desk.workers import Progress, Worker
from pipeline.evidence.output import OutputError, replacing
from pipeline.submissions.naming import renamed
from verify.report import Correction, Report

_CASEWORK = "pipeline.desk.casework"
_JUDGING_SECONDS = 300


class Standing(NamedTuple):
    state: Literal["ready", "waiting", "reading", "locked", "stopped"]
    progress: Progress | None = None
    problem: str = ""


@dataclass
class _Job:
    standing: Standing
    is_wanted: bool = True


class Cases:
    """One worker reads and another judges, so that a long scan holds up no correction."""

    def __init__(self, data: Path, scratch: Path, store: Store, vocabulary: Path | None) -> None:
        self._data, self._store, self._vocabulary = data, store, vocabulary
        # A case holds its paths, and is unpickled only by the code that pickled it.
        basis = [code_digest(), str(data), vocabulary and vocabulary.read_bytes()]
        self._basis = hashlib.sha256(ascii(basis).encode()).hexdigest()[:16]
        self._reader = Worker(_CASEWORK, scratch, MAX_SECONDS + 60)
        self._judge = Worker(_CASEWORK, scratch, _JUDGING_SECONDS)
        self._queue = ThreadPoolExecutor(1)
        self._lock = threading.RLock()
        self._jobs: dict[str, _Job] = {}
        self._passwords: dict[str, str] = {}
        self._unlocked: dict[str, Kept] = {}
        """What was read with a password stays off the disk, as the password does."""

    def close(self) -> None:
        self._queue.shutdown(wait=False, cancel_futures=True)
        self._reader.close()
        self._judge.close()
        self._queue.shutdown()

    def home_of(self, docket_id: str) -> Path:
        return self._data / "submissions" / docket_id

    def source(self, docket: Docket) -> Source:
        return Source(self.home_of(docket.id) / docket.name, self._passwords.get(docket.id))

    def _cache_of(self, docket: Docket) -> Path:
        return self._data / "cache" / f"{docket.id}-{self._basis}.pickle"

    def _kept(self, docket: Docket) -> Kept | None:
        cache = self._cache_of(docket)
        return self._unlocked.get(docket.id) or (Kept(cache.name, cache) if cache.is_file() else None)

    def is_busy_with(self, docket: Docket) -> bool:
        job = self._jobs.get(docket.id)
        return job is not None and job.standing.state in ("waiting", "reading")

    def standing(self, docket: Docket) -> Standing:
        """Asking has the submission read, if it is yet to be."""
        with self._lock:
            if job := self._jobs.get(docket.id):
                return job.standing
            if self._kept(docket):
                return Standing("ready")
            if docket.needs_password and docket.id not in self._passwords:
                return Standing("locked")
            job = self._jobs[docket.id] = _Job(Standing("waiting"))
            self._queue.submit(self._read, docket, job)
            return job.standing

    def stop(self, docket: Docket) -> None:
        with self._lock:
            if job := self._jobs.get(docket.id):
                job.is_wanted = False
                self._jobs[docket.id] = _Job(Standing("stopped", problem="The reading was stopped."))

    def forget(self, docket: Docket, password: str | None = None) -> None:
        with self._lock:
            self.stop(docket)
            for held in (self._jobs, self._unlocked, self._passwords):
                held.pop(docket.id, None)
            if password:
                self._passwords[docket.id] = password
            self._drop_caches(docket)

    def _drop_caches(self, docket: Docket) -> None:
        for cache in self._cache_of(docket).parent.glob(f"{docket.id}-*"):
            cache.unlink(missing_ok=True)

    def _read(self, docket: Docket, job: _Job) -> None:
        def show(progress: Progress | None) -> None:
            job.standing = Standing("reading", progress)

        if not job.is_wanted:
            return
        show(None)
        try:
            source, changes = self.source(docket), self._store.changes(docket.id)
            content, report = self._reader.call(
                *("read", source, self._vocabulary, corrections_of(changes)),
                progress=show,
                is_wanted=lambda: job.is_wanted,
            )
            with self._lock:
                if job.is_wanted:
                    self._keep(docket, job, content, _as_named(report, docket), len(changes))
        except (DeskError, OutputError, OSError) as error:
            job.standing = Standing("stopped", problem=str(error))

    def _keep(self, docket: Docket, job: _Job, content: bytes, report: Report, revision: int) -> None:
        has_password = docket.id in self._passwords
        locks, locks_before = _locks(report), _locks(self._store.report(docket.id))
        # A password must open something, or as much as the one that was given before a restart.
        if has_password and locks and locks >= locks_before + docket.needs_password:
            del self._passwords[docket.id]
            job.standing = Standing("locked", problem="The password is wrong.")
            return
        # The report first: a kept case says that the stored report is this release's.
        self._store.save_report(docket.id, report, revision)
        self._drop_caches(docket)
        if has_password:
            self._store.set_needs_password(docket.id)
            self._unlocked[docket.id] = Kept(secrets.token_hex(), content)
        else:
            with replacing(self._cache_of(docket)) as partial:
                partial.write_bytes(content)
        del self._jobs[docket.id]

    def ask(self, docket: Docket, function: str, *arguments: object) -> Any:
        """Calls a function of `casework` on the submission's case."""
        if not (kept := self._kept(docket)):
            raise DeskError("This submission has not been read yet.")
        try:
            return self._judge.call(function, kept, *arguments)
        except LostCaseError:
            self.forget(docket)
            raise

    def judge(self, docket: Docket, corrections: list[Correction]) -> Report:
        return _as_named(self.ask(docket, "judge", corrections), docket)

    def export(self, docket: Docket, kind: str, report: Report) -> bytes:
        content: bytes = self._judge.call("export", kind, report, self.source(docket))
        return content


def _locks(report: Report | None) -> int:
    return sum(map(asks_for_a_password, report.findings)) if report else 0


def _as_named(report: Report, docket: Docket) -> Report:
    """Where the desk keeps its copy is nobody else's business."""
    return renamed(report, docket.name)
