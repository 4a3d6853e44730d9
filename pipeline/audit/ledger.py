"""Sorts and groups the rows of the summaries on disk, so that memory does not grow with the archive."""

import itertools
import pickle
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipeline.audit import across
from pipeline.audit.across import Entry, Note
from pipeline.audit.rows import Row

# Indexes kept from the start spare SQLite a sort, for which it would want a temporary file outside OUT.
_SCHEMA = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA temp_store = MEMORY;
CREATE TABLE rows (verdict, margin, errors, imo_number, value);
CREATE INDEX worst_first ON rows (verdict, margin, errors);
CREATE INDEX by_ship ON rows (imo_number, verdict, margin, errors);
CREATE TABLE entries (imo_number, figures, value);
CREATE INDEX entries_by_ship ON entries (imo_number);
CREATE INDEX entries_by_figures ON entries (figures);
CREATE TABLE noted (file, kind, PRIMARY KEY (file, kind));
"""


class Ledger:
    """A scratch file, read by none but the process that wrote it. Rows of equal rank keep their order."""

    def __init__(self, path: Path) -> None:
        path.unlink(missing_ok=True)
        self._db = sqlite3.connect(path)
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add(self, row: Row, entry: Entry) -> None:
        self._db.execute("INSERT INTO rows VALUES (?, ?, ?, ?, ?)", [*row.rank, row.imo_number, pickle.dumps(row)])
        if entry.facts and not row.duplicate_of:
            values = [entry.imo_number, entry.figures, pickle.dumps(entry)]
            self._db.execute("INSERT INTO entries VALUES (?, ?, ?)", values)

    def compare(self) -> int:
        """Marks the files that a note concerns, and counts the notes."""
        count = 0
        for note in self.notes():
            count += 1
            marks = [(entry.file, note.kind) for entry, _ in note.lines]
            self._db.executemany("INSERT OR IGNORE INTO noted VALUES (?, ?)", marks)
        return count

    def worst_first(self) -> Iterator[tuple[Row, str]]:
        """Each row, with the kinds of note that concern it."""
        for (value,) in self._db.execute("SELECT value FROM rows ORDER BY verdict, margin, errors, rowid"):
            row: Row = pickle.loads(value)
            yield row, self.kinds_noted(row)

    def kinds_noted(self, row: Row) -> str:
        kinds = self._db.execute("SELECT kind FROM noted WHERE file = ? ORDER BY kind", [row.duplicate_of or row.file])
        return ", ".join(kind for (kind,) in kinds)

    def ships(self) -> Iterator[list[Row]]:
        """The rows of each IMO number, worst first."""
        return self._groups("rows", "imo_number", "verdict, margin, errors, rowid")

    def notes(self) -> Iterator[Note]:
        for column, compare in (("imo_number", across.differences), ("figures", across.twins)):
            for entries in self._groups("entries", column, "rowid"):
                if len(entries) > 1:
                    yield from compare(entries)

    def _groups(self, table: str, column: str, order: str) -> Iterator[list[Any]]:
        rows = self._db.execute(f"SELECT {column}, value FROM {table} WHERE {column} > '' ORDER BY {column}, {order}")
        for _, group in itertools.groupby(rows, lambda row: row[0]):
            yield [pickle.loads(value) for _, value in group]
