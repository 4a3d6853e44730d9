"""The values that pass between the parts of the desk."""

import datetime
import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from verify.report import Box, Report, Verdict

MAX_UPLOAD_BYTES = 500_000_000
MAX_DOCUMENTS = 200

Kind = Literal["value", "accept", "comment", "sign", "undo"]


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")


class DeskError(Exception):
    """A request cannot be met. The message names the cause, in words for the user."""

    status = 400


class NotFoundError(DeskError):
    status = 404


class StaleError(DeskError):
    """The change was made on a view that another tab or person has since overtaken."""

    status = 409


class TooLargeError(DeskError):
    status = 413


class LostCaseError(DeskError):
    status = 503


@dataclass(frozen=True)
class Docket:
    """One submission on the desk."""

    id: str
    name: str
    """Of the file or the folder, as it is kept."""
    received: str
    previous: str | None
    """The submission that this one replaces."""
    needs_password: bool
    revision: int
    """How many changes were ever made to it, undone ones and their undoing included."""
    identity: str | None
    """As `identity_of` gives it, once the submission has been read."""
    verdict: Verdict | None
    ship: str
    imo_number: str
    tally: str


@dataclass(frozen=True)
class Change:
    """One thing that a reviewer did."""

    kind: Kind
    who: str
    why: str = ""
    """For a comment, its text."""
    name: str = ""
    """A quantity; for a signature, the digest of the report that was signed; for a comment, its audience."""
    value: str = ""
    """As typed; for a signature, the verdict."""
    document: str | None = None
    page: int | None = None
    bbox: Box | None = None
    closed: tuple[str, ...] = ()
    """The errors that a misreading had caused, and that this change closed."""
    undoes: int | None = None
    number: int = 0
    at: str = field(default_factory=now)


class Source(NamedTuple):
    """Where a worker finds a submission."""

    path: Path
    password: str | None


class Kept(NamedTuple):
    """A case that has been read, pickled."""

    key: str
    content: Path | bytes


class Sheaf(NamedTuple):
    """One document of a submission, as pages to show."""

    name: str
    sizes: tuple[tuple[float, float], ...]
    is_text: bool = False
    problem: str = ""


def identity_of(report: Report) -> str:
    """The same for two reports on the same files. A folder's own hash is only that of its technical file."""
    hashes = {report.sha256, *(entry.sha256 for entry in report.documents)} - {None}
    return hashlib.sha256(str(sorted(map(str, hashes)) or report.file).encode()).hexdigest()


def in_force(changes: list[Change]) -> list[Change]:
    undone = {change.undoes for change in changes}
    return [change for change in changes if change.kind != "undo" and change.number not in undone]
