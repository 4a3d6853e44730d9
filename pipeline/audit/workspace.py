"""OUT while one run holds it: the lock, the store and the scratch folder."""

import contextlib
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pipeline.audit.model import PAGES_FOLDER, AuditError, out_of_room
from pipeline.audit.names import WORK_FOLDER
from pipeline.audit.store import Store

STORE_NAME = "audit.sqlite"
_RESUME = "Finished results are kept, and the same command resumes."


@dataclass(frozen=True)
class Workspace:
    out: Path
    scratch: Path
    store: Store


@contextlib.contextmanager
def hold(out: Path) -> Iterator[Workspace]:
    out = out.absolute()
    with _failures_named(out), contextlib.ExitStack() as stack:
        work = out / WORK_FOLDER
        work.mkdir(parents=True, exist_ok=True)
        stack.enter_context(_locked(work / "lock", out))
        store = stack.enter_context(contextlib.closing(Store(out / STORE_NAME)))
        (out / PAGES_FOLDER).mkdir(exist_ok=True)
        for left_by_a_kill in work.glob("run-*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        scratch = Path(tempfile.mkdtemp(prefix="run-", dir=work))
        # Workers of a cluster may run as another user, and need the access that they have to OUT.
        with contextlib.suppress(OSError):
            shutil.copymode(work, scratch)
        stack.callback(shutil.rmtree, scratch, ignore_errors=True)
        yield Workspace(out, scratch, store)


@contextlib.contextmanager
def _locked(path: Path, out: Path) -> Iterator[None]:
    """SQLite's file lock works on every system, and ends with its process however that ends."""
    with contextlib.closing(sqlite3.connect(path, timeout=0.5, isolation_level=None)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname != "SQLITE_BUSY":
                raise
            raise AuditError(f"Another audit is writing to {out}. Wait for it, or choose another --out.") from None
        yield


@contextlib.contextmanager
def _failures_named(out: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
            raise AuditError(f"{out / STORE_NAME} is damaged ({error}). Delete it to check everything anew.") from None
        if name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            raise AuditError(f"{out} cannot be written: the disk is full or failing ({error}). {_RESUME}") from None
        if name.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_BUSY")):
            raise AuditError(f"{out} cannot be written: {error}. {_RESUME}") from None
        raise
    except Exception as error:
        if full := out_of_room(error):
            raise AuditError(f"{out} cannot be written: the disk is full ({full.strerror}). {_RESUME}") from None
        if isinstance(error, OSError) and error.filename:
            raise AuditError(f"{error.filename2 or error.filename} cannot be written: {error.strerror}.") from None
        raise
