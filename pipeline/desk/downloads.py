"""What a reviewer takes away."""

import json
from pathlib import PurePath
from typing import NamedTuple

from pipeline.desk import decisions
from pipeline.desk.desk import Desk
from pipeline.desk.filing import safe_name
from pipeline.desk.letter import letter
from pipeline.desk.model import DeskError, Docket, NotFoundError

_TYPES = {
    "letter.docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "report.html": "text/html",
    "marked.pdf": "application/pdf",
    "report.json": "application/json",
    "corrections.toml": "application/toml",
}


class Download(NamedTuple):
    name: str
    media_type: str
    content: bytes


def download(desk: Desk, docket: Docket, kind: str) -> Download:
    if kind not in _TYPES:
        raise NotFoundError("There is no such download.")
    return Download(
        f"{safe_name(docket.ship or PurePath(docket.name).stem)}-{kind}", _TYPES[kind], _content(desk, docket, kind)
    )


def _may_be_one_ship(one: Docket, other: Docket) -> bool:
    """A file dropped on the wrong review must not carry another owner's findings into its letter."""
    names = {one.ship.casefold(), other.ship.casefold()}
    return (one.imo_number == other.imo_number != "") or (len(names) == 1 and "" not in names)


def _content(desk: Desk, docket: Docket, kind: str) -> bytes:
    report, changes = desk.report(docket), desk.store.changes(docket.id)
    match kind:
        case "letter.docx":
            is_same_ship = docket.previous and _may_be_one_ship(docket, desk.store.docket(docket.previous))
            return letter(report, changes, desk.since_previous(docket, report) if is_same_ship else None)
        case "report.json":
            return json.dumps(report.model_dump(), indent=2).encode()
        case "corrections.toml":
            if not report.sha256 or not decisions.correcting(changes):
                raise DeskError("Nothing has been corrected or accepted, so there is no corrections file.")
            return decisions.corrections_file(changes, report.sha256).encode()
        case "marked.pdf" if report.verdict == "unreadable" or (report.documents and not report.index):
            raise DeskError("There is no one readable technical file to mark up.")
    return desk.cases.export(docket, kind.partition(".")[2], report)
