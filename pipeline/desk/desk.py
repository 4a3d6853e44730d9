"""What can be done on the desk, apart from how it is shown."""

import dataclasses
import os
import secrets
import shutil
from pathlib import Path

import psutil

from pipeline.corrections import ACCEPT
from pipeline.desk import decisions
from pipeline.desk.cases import Cases
from pipeline.desk.decisions import ClosesErrorsError, checked_text, corrections_of
from pipeline.desk.filing import Paper, file_away, papers_at
from pipeline.desk.model import Change, DeskError, Docket, in_force
from pipeline.desk.store import Store
from pipeline.desk.viewer import Viewer
from pipeline.diff import Diff, diff_reports
from pipeline.evidence.wording import plain
from verify.check import NEVER_ACCEPTED
from verify.report import Finding, Report


class Desk:
    def __init__(self, data: Path, vocabulary: Path | None = None) -> None:
        self.data = data = data.resolve()
        self.scratch = data / "work" / str(os.getpid())
        try:
            for folder in (data, data / "submissions", data / "cache", data / "work"):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (data / "desk.sqlite").touch(mode=0o600)
            _sweep(data / "work")
            self.scratch.mkdir(exist_ok=True)
        except OSError as error:
            raise DeskError(f"{data} cannot be used for the desk: {error.strerror}. Choose another --data.") from None
        self.store = Store(data / "desk.sqlite")
        self.cases = Cases(data, self.scratch, self.store, vocabulary and vocabulary.resolve())
        self.viewer = Viewer(self.scratch, self.cases)

    def close(self) -> None:
        for part in (self.viewer, self.cases, self.store):
            part.close()
        shutil.rmtree(self.scratch, ignore_errors=True)

    def take(self, papers: list[Paper], folder_name: str | None = None) -> Docket:
        """Content that is on the desk already keeps its one place there, with its changes."""
        new_id = secrets.token_hex(6)
        incoming = self.scratch / new_id
        name, fingerprint = file_away(papers, incoming, folder_name)
        try:
            docket = self.store.add(new_id, name, fingerprint)
            home = self.cases.home_of(docket.id)
            if not (home / docket.name).exists():
                home.mkdir(exist_ok=True)
                (incoming / name).rename(home / docket.name)
                self.cases.forget(docket)
        finally:
            shutil.rmtree(incoming, ignore_errors=True)
        return docket

    def take_path(self, path: Path) -> Docket:
        return self.take(papers_at(path), path.resolve().name if path.is_dir() else None)

    def remove(self, docket: Docket) -> None:
        self.store.remove(docket.id)
        self.cases.forget(docket)
        self.viewer.release()
        shutil.rmtree(self.cases.home_of(docket.id), ignore_errors=True)

    def link(self, docket: Docket, previous: str | None) -> None:
        """Makes the submission a resubmission of `previous`."""
        if previous and self.store.docket(previous).id == docket.id:
            raise DeskError("This is the same submission again, byte for byte. Nothing in it has changed.")
        self.store.set_previous(docket.id, previous)

    def report(self, docket: Docket) -> Report:
        report = self.store.report(docket.id) if self.cases.standing(docket).state == "ready" else None
        if not report:
            raise DeskError("This submission has not been read yet.")
        return report

    def since_previous(self, docket: Docket, report: Report) -> Diff | None:
        earlier = self.store.report(docket.previous) if docket.previous else None
        return diff_reports(earlier, report) if earlier else None

    def change(self, docket: Docket, revision: int, change: Change, *, is_misreading: bool = False) -> None:
        """Judges the submission with the change and stores both. `revision` is the one that the reviewer saw."""
        changes, before = self.store.changes(docket.id), self.report(docket)
        self.store.refuse_if_stale(docket.id, revision)
        change = _checked(dataclasses.replace(change, number=revision + 1), changes, before)
        corrections = corrections_of([*changes, change])
        if corrections == corrections_of(changes):
            self.store.append(docket.id, revision, change)
            return
        after = self.cases.judge(docket, corrections)
        if change.kind == "value" and (closed := decisions.errors_closed(before, after)):
            messages = tuple(plain(finding.message) for finding in closed)
            if not is_misreading:
                raise ClosesErrorsError("\n".join(messages))
            change = dataclasses.replace(change, closed=messages)
            after = self.cases.judge(docket, corrections_of([*changes, change]))
        if change.kind == "accept" and len(_open_to(change.value, after)) >= len(_open_to(change.value, before)):
            raise DeskError("Accepting does not settle this finding. Correct the value, or return the submission.")
        self.store.append(docket.id, revision, change, after)


def can_accept(finding: Finding, report: Report) -> bool:
    return finding.severity == "review" and finding.code not in NEVER_ACCEPTED and report.index is not None


def _open_to(acceptance: str, report: Report) -> list[Finding]:
    return [
        each for each in report.findings if can_accept(each, report) and decisions.acceptance_of(each) == acceptance
    ]


def _checked(change: Change, changes: list[Change], report: Report) -> Change:
    change = dataclasses.replace(change, who=checked_text(change.who, "your name"))
    match change.kind:
        case "undo":
            if not any(each.number == change.undoes for each in in_force(changes)):
                raise DeskError("There is no such change to undo.")
            return Change("undo", change.who, undoes=change.undoes, number=change.number)
        case "sign":
            remark = change.why.strip() and checked_text(change.why, "a remark")
            return Change("sign", change.who, remark, decisions.digest_of(report), report.verdict)
        case "comment":
            audience = decisions.IN_LETTER if change.name == decisions.IN_LETTER else decisions.INTERNAL
            return dataclasses.replace(change, why=checked_text(change.why, "the comment"), name=audience, undoes=None)
        case "accept":
            if not _open_to(change.value, report):
                raise DeskError("Only a finding for review can be accepted: not an error, and not a missing value.")
            return Change("accept", change.who, checked_text(change.why, "a reason"), ACCEPT, change.value)
    if report.verdict == "unreadable":
        raise DeskError("A file that cannot be read cannot be corrected.")
    change = dataclasses.replace(
        change, value=checked_text(change.value, "the value"), why=checked_text(change.why, "a reason"), undoes=None
    )
    name = decisions.correction_of(change).name
    if name == ACCEPT:
        raise DeskError("Choose what the value is.")
    return dataclasses.replace(change, name=name)


def _sweep(work: Path) -> None:
    """Removes what a desk that was killed has left."""
    for folder in work.iterdir():
        if folder.name.isdecimal() and not psutil.pid_exists(int(folder.name)):
            shutil.rmtree(folder, ignore_errors=True)
