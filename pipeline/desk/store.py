"""`desk.sqlite`: the submissions, and every change to each. Changes are only ever added."""

import contextlib
import json
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipeline.desk.model import Change, DeskError, Docket, NotFoundError, StaleError, identity_of, now
from pipeline.evidence import wording
from verify.report import Report

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"EEXD")
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
    """CREATE TABLE submissions (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL,
        fingerprint TEXT NOT NULL UNIQUE,
        received TEXT NOT NULL,
        previous TEXT REFERENCES submissions ON DELETE SET NULL,
        needs_password INTEGER NOT NULL DEFAULT 0,
        identity TEXT,
        verdict TEXT,
        ship TEXT NOT NULL DEFAULT '',
        imo_number TEXT NOT NULL DEFAULT '',
        tally TEXT NOT NULL DEFAULT '',
        report TEXT
    )""",
    """CREATE TABLE changes (
        submission TEXT NOT NULL REFERENCES submissions ON DELETE CASCADE,
        number INTEGER NOT NULL,
        kind TEXT NOT NULL,
        who TEXT NOT NULL,
        at TEXT NOT NULL,
        why TEXT NOT NULL,
        name TEXT NOT NULL,
        value TEXT NOT NULL,
        document TEXT,
        page INTEGER,
        bbox TEXT,
        closed TEXT NOT NULL,
        undoes INTEGER,
        PRIMARY KEY (submission, number)
    )""",
)
_DOCKETS = (
    "SELECT id, name, received, previous, needs_password, "
    "(SELECT count(*) FROM changes WHERE submission = id) AS revision, identity, verdict, ship, imo_number, tally "
    "FROM submissions"
)
_CHANGE_COLUMNS = "number, kind, who, at, why, name, value, document, page, bbox, closed, undoes"
_GONE = "This submission is not on the desk. It may have been removed."


class Store:
    """Safe for any thread, and for a second desk on the same folder."""

    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, threading.RLock()
        try:
            self._db = sqlite3.connect(path, timeout=30, check_same_thread=False, isolation_level=None)
        except sqlite3.Error as error:
            raise DeskError(f"{path} cannot be opened: {error}. Choose another --data.") from None
        self._db.row_factory = sqlite3.Row
        try:
            self._prepare()
        except DeskError:
            self._db.close()
            raise

    def _prepare(self) -> None:
        # A reviewer's word cannot be worked out again, so each commit waits for the disk.
        for setting in ("foreign_keys = ON", "synchronous = FULL", "secure_delete = ON"):
            self._run(f"PRAGMA {setting}")
        with self._transaction():
            application, version, tables = self._run(
                "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
            )[0]
            if tables and application != _APPLICATION_ID:
                raise DeskError(f"{self._path} is another program's database. Choose another --data.")
            if version > FORMAT_VERSION:
                raise DeskError(
                    f"{self._path} has format version {version}, and this release reads up to {FORMAT_VERSION}. "
                    "Upgrade eexi-verify, or choose another --data."
                )
            for statement in () if tables else _SCHEMA:
                self._run(statement)

    def close(self) -> None:
        with self._lock:
            self._db.close()

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            with self._lock:
                return self._db.execute(statement, values).fetchall()
        except sqlite3.Error as error:
            raise DeskError(f"The desk's store {self._path} cannot be used: {error}.") from None

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[None]:
        with self._lock:
            self._run("BEGIN IMMEDIATE")
            try:
                yield
                self._run("COMMIT")
            finally:
                self._db.rollback()

    def add(self, new_id: str, name: str, fingerprint: str) -> Docket:
        """The new submission, or the one that has the same content."""
        with self._transaction():
            self._run(
                "INSERT OR IGNORE INTO submissions (id, name, fingerprint, received) VALUES (?, ?, ?, ?)",
                *(new_id, name, fingerprint, now()),
            )
            return Docket(**self._run(f"{_DOCKETS} WHERE fingerprint = ?", fingerprint)[0])

    def docket(self, docket_id: str) -> Docket:
        if not (rows := self._run(f"{_DOCKETS} WHERE id = ?", docket_id)):
            raise NotFoundError(_GONE)
        return Docket(**rows[0])

    def dockets(self) -> list[Docket]:
        """Newest first."""
        return [Docket(**row) for row in self._run(f"{_DOCKETS} ORDER BY rowid DESC")]

    def remove(self, docket_id: str) -> None:
        self._run("DELETE FROM submissions WHERE id = ?", docket_id)

    def set_previous(self, docket_id: str, previous: str | None) -> None:
        self._run("UPDATE submissions SET previous = ? WHERE id = ?", previous, docket_id)

    def set_needs_password(self, docket_id: str) -> None:
        self._run("UPDATE submissions SET needs_password = 1 WHERE id = ?", docket_id)

    def report(self, docket_id: str) -> Report | None:
        """The latest report, with the reviewer's corrections."""
        rows = self._run("SELECT report FROM submissions WHERE id = ? AND report IS NOT NULL", docket_id)
        return Report.model_validate(json.loads(rows[0][0])) if rows else None

    def save_report(self, docket_id: str, report: Report, revision: int) -> None:
        """Does nothing if a change has been made since `revision`, as that brought a newer report."""
        ship, imo = (
            str(report.stated[key].value) if key in report.stated else "" for key in ("ship_name", "imo_number")
        )
        self._run(
            "UPDATE submissions SET report = ?, identity = ?, verdict = ?, ship = ?, imo_number = ?, tally = ? "
            "WHERE id = ? AND ? = (SELECT count(*) FROM changes WHERE submission = id)",
            *(json.dumps(report.model_dump()), identity_of(report), report.verdict, wording.plain(ship)),
            *(wording.plain(imo), wording.tally(report), docket_id, revision),
        )

    def changes(self, docket_id: str) -> list[Change]:
        rows = self._run(f"SELECT {_CHANGE_COLUMNS} FROM changes WHERE submission = ? ORDER BY number", docket_id)
        return [_change_of(dict(row)) for row in rows]

    def last_reviewer(self) -> str:
        rows = self._run("SELECT who FROM changes ORDER BY rowid DESC LIMIT 1")
        return str(rows[0][0]) if rows else ""

    def refuse_if_stale(self, docket_id: str, revision: int) -> None:
        if self.docket(docket_id).revision != revision:
            raise StaleError(
                "This submission was changed in another tab or by someone else, so your change was not stored. "
                "The page now shows the latest state: look at it, and save again if your change still holds."
            )

    def append(self, docket_id: str, revision: int, change: Change, report: Report | None = None) -> None:
        """Stores the change and the report that follows from it, both or neither."""
        with self._transaction():
            self.refuse_if_stale(docket_id, revision)
            self._run(
                f"INSERT INTO changes (submission, {_CHANGE_COLUMNS}) VALUES ({', '.join('?' * 13)})",
                *(docket_id, revision + 1, change.kind, change.who, change.at, change.why, change.name, change.value),
                *(change.document, change.page, change.bbox and json.dumps(change.bbox)),
                *(json.dumps(change.closed), change.undoes),
            )
            if report:
                self.save_report(docket_id, report, revision + 1)


def _change_of(row: dict[str, Any]) -> Change:
    row["bbox"] = row["bbox"] and tuple(json.loads(row["bbox"]))
    row["closed"] = tuple(json.loads(row["closed"]))
    return Change(**row)
