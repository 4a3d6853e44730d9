"""A submitter often sends only what has changed. The rest can be taken from the submission before."""

import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from pipeline.desk.desk import Desk
from pipeline.desk.filing import papers_at
from pipeline.desk.model import DeskError, Docket
from verify.documents.papers import KIND_NAMES
from verify.report import Report

_OF_NO_ONE_KIND = ("other", "unreadable")


class Leftover(NamedTuple):
    """A file of the earlier submission that this one lacks."""

    name: str
    kind: str
    is_replaced: bool


def leftovers(earlier: Report, report: Report) -> list[Leftover]:
    hashes = {report.sha256, *(entry.sha256 for entry in report.documents)}
    kinds = {entry.kind for entry in report.documents}.difference(_OF_NO_ONE_KIND)
    # Documents that are bound into a file go with it, and it is known by the first.
    files = {entry.file: entry for entry in reversed(earlier.documents) if entry.sha256 not in hashes}
    return [
        Leftover(name, KIND_NAMES.get(entry.kind, entry.kind), entry.kind in kinds or entry.kind == "unreadable")
        for name, entry in reversed(files.items())
        if entry.sha256 and not (entry.kind == "technical_file" and entry.kind in kinds)
    ]


def combine(desk: Desk, docket: Docket, chosen: Collection[int]) -> Docket:
    """A submission of this one's files and the chosen leftovers. It takes this one's place unless that has changes."""
    report = desk.report(docket)
    if not docket.previous or not (before := desk.store.report(docket.previous)):
        raise DeskError("This is no resubmission.")
    names = [each.name for number, each in enumerate(leftovers(before, report)) if number in chosen]
    if not names:
        raise DeskError("Tick the earlier documents that still hold.")
    earlier = desk.store.docket(docket.previous)
    with tempfile.TemporaryDirectory(dir=desk.scratch) as folder:
        desk.viewer.copy_out(earlier, names, Path(folder))
        combined = desk.take([*papers_at(desk.cases.source(docket).path), *papers_at(Path(folder))])
    desk.link(combined, earlier.id)
    if not docket.revision:
        desk.remove(docket)
    return combined
