"""`audit.sqlite`: the files found, and each content's result from the moment it is known."""

import contextlib
import os
import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from pipeline.audit.intake import Found
from pipeline.audit.model import AuditError, Outcome
from pipeline.audit.names import PassedOver
from verify.report import Verdict

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"EEXI")
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE files (
    path TEXT PRIMARY KEY,
    source BLOB NOT NULL,
    packed INTEGER NOT NULL,
    size INTEGER NOT NULL,
    identity TEXT,
    problem TEXT NOT NULL
);
CREATE INDEX files_by_source ON files (source, path);
CREATE INDEX files_by_identity ON files (identity, path);
CREATE TABLE results (
    identity TEXT PRIMARY KEY,
    rerun_key TEXT NOT NULL,
    verdict TEXT NOT NULL,
    has_page INTEGER NOT NULL,
    report TEXT NOT NULL
);
COMMIT;
"""
# A store of the first release lacks these, and that release ignores them.
_ADDITIONS = """
CREATE TABLE IF NOT EXISTS passed_over (path TEXT PRIMARY KEY, source BLOB NOT NULL, kind TEXT NOT NULL);
CREATE INDEX IF NOT EXISTS passed_over_by_source ON passed_over (source, path);
CREATE TABLE IF NOT EXISTS mount_points (path BLOB PRIMARY KEY);
"""
_ROWS_AT_ONCE = 500


class Pending(NamedTuple):
    """A content with no result, under the first of its paths."""

    identity: str
    name: str
    source: Path
    packed: bool
    size: int


class Listed(NamedTuple):
    """A file found, with its content's report, or else with the problem that kept it from being read."""

    name: str
    identity: str | None
    problem: str
    report: str | None
    has_page: bool
    first_name: str | None


class Store:
    """`save` may be called from any thread while `pending` is read; the rest is for one thread alone."""

    def __init__(self, path: Path) -> None:
        self._lock = threading.Lock()
        self._db = sqlite3.connect(path, timeout=60, check_same_thread=False)
        try:
            self._prepare(path)
        except BaseException:
            self._db.close()
            raise

    def _prepare(self, path: Path) -> None:
        # The first release left its stores in WAL mode. Held alone, one opens without the shared memory that it wants.
        self._db.execute("PRAGMA locking_mode = EXCLUSIVE")
        application, version, tables = self._db.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if tables and application != _APPLICATION_ID:
            raise AuditError(f"{path} is another program's database. Choose another --out.")
        if version > FORMAT_VERSION:
            raise AuditError(
                f"{path} has format version {version}, and this release reads up to {FORMAT_VERSION}. "
                "Upgrade eexi-verify, or choose another --out."
            )
        # WAL works neither on a network share nor, for a later reader, on read-only media.
        self._db.executescript(
            "PRAGMA journal_mode = DELETE; PRAGMA locking_mode = NORMAL; "
            "PRAGMA synchronous = NORMAL; PRAGMA temp_store = MEMORY; "
            "PRAGMA cache_spill = OFF"  # Or readers would be shut out for as long as files are being hashed.
        )
        self._db.executescript(_ADDITIONS if tables else _SCHEMA + _ADDITIONS)

    def close(self) -> None:
        with self._lock:
            self._db.close()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        with self._db:
            yield

    def unlist_all(self) -> None:
        for table in ("files", "passed_over"):
            self._db.execute(f"DELETE FROM {table}")

    def unlist(self, source: Path) -> None:
        for table in ("files", "passed_over"):
            self._db.execute(f"DELETE FROM {table} WHERE source = ?", [os.fsencode(source)])

    def enlist(self, source: Path, contents: Iterable[Found | PassedOver]) -> None:
        where = os.fsencode(source)
        for each in contents:
            if isinstance(each, PassedOver):
                self._db.execute("INSERT OR IGNORE INTO passed_over VALUES (?, ?, ?)", [each.name, where, each.kind])
            else:
                row = (each.name, where, each.packed, each.size, each.identity, each.problem)
                self._db.execute("INSERT OR IGNORE INTO files VALUES (?, ?, ?, ?, ?, ?)", row)

    def note_mount_points(self, folders: Iterable[Path]) -> None:
        rows = ([os.fsencode(folder.absolute())] for folder in folders)
        self._db.executemany("INSERT OR IGNORE INTO mount_points VALUES (?)", rows)

    def mount_points(self) -> list[Path]:
        return [Path(os.fsdecode(path)) for (path,) in self._db.execute("SELECT path FROM mount_points")]

    def sources_read(self) -> Iterator[Path]:
        query = "SELECT DISTINCT source FROM files WHERE identity NOT NULL"
        with contextlib.closing(self._db.execute(query)) as rows:
            yield from (Path(os.fsdecode(source)) for (source,) in rows)

    def has_results(self) -> bool:
        return bool(self._db.execute("SELECT EXISTS (SELECT 1 FROM results)").fetchone()[0])

    def passed_over(self, source: Path | None = None) -> Iterator[PassedOver]:
        """By path. A file that was also named outright has been checked, and is left out."""
        within, values = ("AND source = ?", [os.fsencode(source)]) if source else ("", [])
        query = f"SELECT path, kind FROM passed_over WHERE path NOT IN (SELECT path FROM files) {within} ORDER BY path"
        return map(PassedOver._make, self._db.execute(query, values))

    def drop_stale(self, holds: Callable[[str, str, Verdict, bool, str], bool]) -> None:
        """Drops each listed result for which `holds(identity, rerun_key, verdict, has_page, report)` is false."""
        self._db.create_function("holds", 5, holds)
        with self._db:
            self._db.execute(
                "DELETE FROM results WHERE EXISTS (SELECT 1 FROM files WHERE identity = results.identity) "
                "AND NOT holds(identity, rerun_key, verdict, has_page, report)"
            )

    def drop_unlisted(self) -> None:
        with self._db:
            self._db.execute(
                "DELETE FROM results WHERE NOT EXISTS (SELECT 1 FROM files WHERE identity = results.identity)"
            )

    def count_pending(self) -> int:
        count: int = self._db.execute(
            "SELECT count(DISTINCT identity) FROM files "
            "WHERE NOT EXISTS (SELECT 1 FROM results WHERE identity = files.identity)"
        ).fetchone()[0]
        return count

    def pending(self) -> Iterator[Pending]:
        """The members of one ZIP archive come together. No cursor stays open, as results arrive meanwhile."""
        last = (b"", "")
        while True:
            with self._lock:
                rows = self._db.execute(
                    "SELECT source, path, identity, packed, size FROM files AS this WHERE (source, path) > (?, ?) "
                    "AND path = (SELECT min(path) FROM files WHERE identity = this.identity) "
                    "AND NOT EXISTS (SELECT 1 FROM results WHERE identity = this.identity) "
                    "ORDER BY source, path LIMIT ?",
                    [*last, _ROWS_AT_ONCE],
                ).fetchall()
            if not rows:
                return
            for source, name, identity, packed, size in rows:
                yield Pending(identity, name, Path(os.fsdecode(source)), bool(packed), size)
            last = rows[-1][:2]

    def save(self, outcome: Outcome, rerun_key: str) -> None:
        row = (outcome.identity, rerun_key, outcome.verdict, outcome.has_page, outcome.report)
        with self._lock, self._db:
            self._db.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?)", row)

    def verdicts_in(self, source: Path) -> Iterator[tuple[str, Verdict]]:
        return self._db.execute(
            "SELECT path, coalesce(verdict, 'unreadable') FROM files LEFT JOIN results USING (identity) "
            "WHERE source = ? ORDER BY path",
            [os.fsencode(source)],
        )

    def has_page(self, identity: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM results WHERE identity = ? AND has_page", [identity]).fetchone())

    def listed(self) -> Iterator[Listed]:
        """Every file found, by path."""
        rows = self._db.execute(
            "SELECT path, this.identity, problem, report, has_page, "
            "(SELECT min(path) FROM files WHERE identity = this.identity) "
            "FROM files AS this LEFT JOIN results ON results.identity = this.identity ORDER BY path"
        )
        return map(Listed._make, rows)
