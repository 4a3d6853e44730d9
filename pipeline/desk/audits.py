"""An audit's results as a list to work down. The audit's own folder is only read."""

import contextlib
import hashlib
import json
import os
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pipeline.audit.intake import present_hash
from pipeline.audit.model import hash_in
from pipeline.audit.rows import Row, row_of
from pipeline.audit.store import FORMAT_VERSION
from pipeline.audit.zips import ZipError, ZipWalk
from pipeline.corrections import ACCEPT
from pipeline.desk.desk import Desk
from pipeline.desk.filing import Paper
from pipeline.desk.model import Change, DeskError, Docket, NotFoundError, identity_of
from pipeline.evidence.wording import plain, reading_text
from verify.report import Report

_STORE = "audit.sqlite"
_RESULTS = "SELECT path, source, packed, report, identity FROM files JOIN results USING (identity)"


class Entry(NamedTuple):
    row: Row
    source: Path
    packed: bool
    audited_hash: str
    identity: str


def _wants_a_log(store: Path) -> bool:
    """The first release left its stores in WAL mode, in which even a reader would make files beside them."""
    with contextlib.suppress(OSError), store.open("rb") as stream:
        return stream.read(20)[18:] == b"\2\2" and not Path(f"{store}-wal").exists()
    return False


class Audit:
    def __init__(self, out: Path) -> None:
        self.out = out
        self._lock = threading.Lock()
        self._stamp: object = None
        self._entries: list[Entry] = []
        if (version := next(self._query("PRAGMA user_version"))[0]) > FORMAT_VERSION:
            raise DeskError(
                f"{out / _STORE} has format version {version}, and this release reads up to {FORMAT_VERSION}. "
                "Upgrade eexi-verify."
            )
        list(self._query(f"{_RESULTS} LIMIT 1"))

    @classmethod
    def at(cls, path: Path) -> "Audit | None":
        return cls(path) if os.path.isfile(path / _STORE) else None  # noqa: PTH113 (Path.is_file raises on a long name)

    def _query(self, statement: str, *values: object) -> Iterator[Any]:
        store = (self.out / _STORE).resolve()
        mode = "immutable=1" if _wants_a_log(store) else "mode=ro"
        try:
            with contextlib.closing(sqlite3.connect(f"{store.as_uri()}?{mode}", uri=True)) as db:
                yield from db.execute(statement, values)
        except sqlite3.Error as error:
            raise DeskError(f"{self.out / _STORE} cannot be read as an audit: {error}.") from None

    def _results(self) -> Iterator[Any]:
        """A few at a time, since a running audit cannot store a result while we read."""
        last = ""
        while rows := list(self._query(f"{_RESULTS} WHERE path > ? ORDER BY path LIMIT 200", last)):
            yield from rows
            last = rows[-1][0]

    def entries(self) -> list[Entry]:
        """Each content once, under its first name, in the order of the audit's own summary."""
        with self._lock:
            stamp = [(file.name, file.stat().st_mtime_ns) for file in sorted(self.out.glob(f"{_STORE}*"))]
            if stamp != self._stamp:
                by_hash: dict[str, Entry] = {}
                for name, source, packed, text, content in self._results():
                    report = Report.model_validate(json.loads(text))
                    row = row_of(report, duplicate_of="", page="")._replace(file=name)
                    entry = Entry(row, Path(os.fsdecode(source)), bool(packed), hash_in(content), identity_of(report))
                    by_hash.setdefault(entry.identity, entry)
                self._stamp, self._entries = stamp, sorted(by_hash.values(), key=lambda entry: entry.row.rank)
            return self._entries

    def problems(self) -> list[tuple[str, str]]:
        """The files that the audit could not even open, each with the cause."""
        return list(self._query("SELECT path, problem FROM files WHERE problem != '' ORDER BY path"))

    def open_on(self, desk: Desk, name: str) -> Docket:
        """Puts one of the audit's files on the desk, with the corrections that the audit applied to it."""
        if not (entry := next((each for each in self.entries() if each.row.file == name), None)):
            raise NotFoundError("The audit lists no such file.")
        if known := next((each for each in desk.store.dockets() if each.identity == entry.identity), None):
            return known
        docket = self._take(desk, entry)
        if not docket.revision:
            report = Report.model_validate(json.loads(next(self._query(f"{_RESULTS} WHERE path = ?", name))[3]))
            for revision, change in enumerate(_changes_in(report)):
                desk.store.append(docket.id, revision, change)
        return docket

    def _take(self, desk: Desk, entry: Entry) -> Docket:
        # The audit keeps paths as they were typed, and was most likely run from here or from a folder above OUT.
        places = dict.fromkeys(folder / entry.source for folder in (Path.cwd(), *self.out.resolve().parents))
        found = [path for path in places if path.exists()]
        for path in found:
            if entry.packed and (docket := _from_zip(desk, entry, path)):
                return docket
            if not entry.packed and present_hash(path, self.out) == entry.audited_hash:
                return desk.take_path(path)
        if found:
            raise DeskError(f"{entry.row.file} has changed since the audit. Run the audit again, or drop the file in.")
        raise NotFoundError(
            f"{entry.source} is not where the audit found it. "
            "Start the desk in the folder from which the audit was run, or drop the file in."
        )


def _from_zip(desk: Desk, entry: Entry, path: Path) -> Docket | None:
    with contextlib.closing(ZipWalk(path, desk.scratch, None).members(str(entry.source))) as members:
        if not (member := next((each for each in members if each.name == entry.row.file), None)):
            return None
        try:
            digest = hashlib.sha256()
            for chunk in member.chunks():
                digest.update(chunk)
            is_same = digest.hexdigest() == entry.audited_hash
            return desk.take([Paper(member.name.rpartition("/")[2], member.chunks())]) if is_same else None
        except ZipError as error:
            raise DeskError(f"{member.name} cannot be taken out of its archive. {error}") from None


def _changes_in(report: Report) -> Iterator[Change]:
    for each in report.corrections:
        stated = report.stated.get(each.name)
        typed = str(each.value) if not stated else stated.text or reading_text(each.name, stated)
        who, why = (plain(" ".join(text.split())) for text in (each.who, each.why))
        yield Change("accept" if each.name == ACCEPT else "value", who, why, each.name, typed)
