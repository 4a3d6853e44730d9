"""One run's hold on OUT, and the steps of an audit. The flows put them in order."""

import contextlib
import dataclasses
import itertools
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pipeline.audit import absence, intake
from pipeline.audit.model import PAGES_FOLDER, AuditError, Job, Options, Outcome, changed, hash_in, page_of
from pipeline.audit.names import SUBMISSION, shown
from pipeline.audit.pool import Pool, usable_cores
from pipeline.audit.progress import progress
from pipeline.audit.rerun import Basis
from pipeline.audit.store import Pending
from pipeline.audit.workspace import Workspace, hold
from pipeline.audit.zips import ZipError, ZipWalk
from verify.report import Verdict

_PAGE_NAME = re.compile(r"([0-9a-f]{64}(?:\.[a-z]+)?)\.html")


class Session:
    def __init__(self, paths: Sequence[Path], workspace: Workspace, options: Options, basis: Basis) -> None:
        self.out, self.scratch, self.store = workspace.out, workspace.scratch, workspace.store
        self.paths, self.basis = paths, basis
        self.walk = intake.Walk(self.out, submissions=options.submissions)
        self.options = options
        if options.vocabulary:
            # Workers read a copy, so that an edit during the run cannot part a result from its key.
            copy = self.scratch / "vocabulary.toml"
            copy.write_bytes(basis.vocabulary)
            self.options = dataclasses.replace(options, vocabulary=copy)
        self.workers = options.workers or usable_cores()
        self.pool = Pool(self.options, self.out, self.scratch)

    def list_archive(self) -> None:
        """Hashes every file, so that no result rests on a date or a size."""
        closed = absence.closed_folders(self.walk.sources(self.paths))
        self.refuse_if_absent(closed)
        with self.store.transaction(), progress("Finding files") as advance:
            self.store.unlist_all()
            for source in self.walk.sources(self.paths):
                self._refuse_if_cut_off(source, closed)
                self.enlist(source)
                advance()
            self.store.note_mount_points(self.walk.mount_points)
            self.refuse_if_absent({})  # Hashing takes long enough for a share to drop meanwhile.

    def refuse_if_absent(self, closed: Mapping[Path, str]) -> None:
        if not self.options.forget_missing:
            absence.refuse_if_absent(self.paths, self.out, self.store, closed)

    def _refuse_if_cut_off(self, source: intake.Source, closed_before: Mapping[Path, str]) -> None:
        for folder, cause in absence.closed_folders([source]).items():
            if folder not in closed_before and not self.options.forget_missing:
                raise absence.absent(folder, cause)

    def enlist(self, source: intake.Source) -> None:
        self.store.enlist(source.path, intake.contents(source, self.scratch, self.options.password))

    def drop_unlisted(self) -> None:
        """Drops the results and pages of contents that have left the archive, and pages that are no longer due."""
        self.store.drop_unlisted()
        with os.scandir(self.out / PAGES_FOLDER) as entries:
            for entry in entries:
                ours = _PAGE_NAME.fullmatch(entry.name)
                if ours and not self.store.has_page(ours[1]):
                    # One that is open elsewhere goes next time.
                    with contextlib.suppress(OSError):
                        Path(entry).unlink()

    def plan(self) -> int:
        """Drops the results that no longer hold, and counts the contents to check."""

        def holds(identity: str, key: str, verdict: Verdict, has_page: bool, report: str) -> bool:
            page_lost = has_page and not (self.out / page_of(identity)).exists()
            return not page_lost and key == self.basis.key(identity, verdict, report)

        self.store.drop_stale(holds)
        return self.store.count_pending()

    def jobs(self) -> Iterator[tuple[Job, int]]:
        """Each job with its size. ZIP members are unpacked only as their turn comes, so they take little room."""
        for (source, packed), group in itertools.groupby(self.store.pending(), lambda each: (each.source, each.packed)):
            if packed:
                yield from self._unpacked(source, {each.name: each for each in group})
            else:
                yield from ((self._job(each, source.absolute()), each.size) for each in group)

    def save(self, outcome: Outcome) -> None:
        key = self.basis.key(outcome.identity, outcome.verdict, outcome.report) if outcome.lasting else ""
        self.store.save(outcome, key)
        (self.scratch / outcome.identity).unlink(missing_ok=True)

    def _job(self, pending: Pending, location: Path) -> Job:
        sha256 = hash_in(pending.identity)
        if pending.identity.endswith(SUBMISSION):
            by_hash = {named: corrections for named, (_, corrections) in self.basis.corrections.items()}
            return Job(pending.identity, sha256, pending.name, location, corrections_by_hash=by_hash)
        return Job(pending.identity, sha256, pending.name, location, self.basis.corrections_of(sha256))

    def _unpacked(self, source: Path, wanted: dict[str, Pending]) -> Iterator[tuple[Job, int]]:
        for member in ZipWalk(source, self.scratch, self.options.password).members(shown(source)):
            if not wanted:
                break
            if pending := wanted.pop(member.name, None):
                location = self.scratch / pending.identity
                # If the archive has changed since it was hashed, the worker finds that the hash differs.
                with location.open("wb") as copy, contextlib.suppress(ZipError):
                    copy.writelines(member.chunks())
                yield self._job(pending, location), pending.size
        for pending in wanted.values():
            self.save(changed(self._job(pending, source)))


@contextlib.contextmanager
def open_session(paths: Sequence[Path], out: Path, options: Options) -> Iterator[Session]:
    for path in paths:
        # Refused outright: a mistyped or unmounted folder must not empty the results of an earlier run.
        if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises where access is denied)
            raise AuditError(f"{path} does not exist, or cannot be reached.")
    basis = Basis(options)
    with hold(out) as workspace:
        session = Session(paths, workspace, options, basis)
        try:
            yield session
        finally:
            session.pool.close()
