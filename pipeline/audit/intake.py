"""Finds the files of an archive and gives each its identity."""

import contextlib
import hashlib
import os
import stat
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from extractors.reading.intake import HEAD_BYTES, is_pdf
from extractors.reading.limits import MAX_FILE_BYTES, past_limit
from pipeline.audit.names import (
    DEVICES,
    LINKED_FOLDERS,
    PDF,
    SUBMISSION,
    ZIP,
    PassedOver,
    is_litter,
    kind_of,
    other_kind,
    shown,
)
from pipeline.audit.zips import Member, ZipError, ZipWalk
from pipeline.evidence.output import same_file


@dataclass(frozen=True)
class Source:
    """Something on disk: a file, a submission, or a folder that cannot be listed."""

    path: Path
    size: int = 0
    stamp: tuple[int, ...] = ()
    """Changes whenever the file is written to or replaced."""
    problem: str = ""
    is_folder: bool = False
    is_submission: bool = False
    members: tuple["Source", ...] = ()
    """All that lies in a submission's folder."""
    named: bool = False
    """It was named outright, and so is checked whatever its kind."""
    passed_over_as: str = ""


@dataclass(frozen=True)
class Found:
    """One line of the results: a source, or a member of one."""

    name: str
    sha256: str | None = None
    kind: str = ""
    size: int = 0
    problem: str = ""
    packed: bool = False

    @property
    def identity(self) -> str | None:
        """The kind is part of it, since the same bytes may be good text and a bad PDF."""
        return self.sha256 and self.sha256 + self.kind


class Walk:
    """Lists folders, leaving out litter and OUT. It opens no file."""

    def __init__(self, out: Path | None = None, *, submissions: bool = False) -> None:
        self._out, self._submissions = out, submissions
        self.mount_points: set[Path] = set()

    def sources(self, paths: Iterable[Path]) -> Iterator[Source]:
        for path in paths:
            if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where access is denied)
                source = _source(path)
                if source.passed_over_as:
                    source = Source(path, problem="This is a pipe, socket or device, and no file.")
                yield replace(source, named=True, is_submission=self._submissions and kind_of(path.name) == ZIP)
            elif self._submissions:
                yield from map(self._as_submission, self._entries(path))
            else:
                yield from self.files_under(path)

    def files_under(self, root: Path) -> Iterator[Source]:
        folders = [root]
        while folders:
            for source in self._entries(folders.pop()):
                if source.is_folder and not source.problem:
                    folders.append(source.path)
                else:
                    yield source

    def folder_submission(self, folder: Path) -> Source:
        members = tuple(sorted(self.files_under(folder), key=lambda member: member.path))
        if members and members[0].path == folder:
            return members[0]  # It cannot be listed.
        size = sum(member.size for member in members)
        return Source(folder, size, is_folder=True, is_submission=True, members=members)

    def _as_submission(self, source: Source) -> Source:
        if source.problem or source.passed_over_as:
            return source
        if source.is_folder:
            return self.folder_submission(source.path)
        return replace(source, is_submission=kind_of(source.path.name) == ZIP)

    def _entries(self, folder: Path) -> Iterator[Source]:
        try:
            with os.scandir(folder) as entries:
                for entry in entries:
                    path = folder / entry.name
                    if is_litter(entry.name):
                        continue
                    if entry.is_symlink() and os.path.isdir(entry):  # noqa: PTH112
                        yield Source(path, passed_over_as=LINKED_FOLDERS)
                    elif not entry.is_dir(follow_symlinks=False):
                        yield _source(path)
                    elif not (self._out and same_file(path, self._out)):
                        if os.path.ismount(path):
                            self.mount_points.add(path)
                        yield Source(path, is_folder=True)
        except OSError as error:
            yield Source(folder, problem=f"The folder cannot be listed: {error.strerror}.", is_folder=True)


def _source(path: Path) -> Source:
    try:
        status = path.stat()
    except OSError as error:
        return Source(path, problem=_cannot_read(error))
    if not stat.S_ISREG(status.st_mode):
        return Source(path, passed_over_as=DEVICES)
    return Source(path, status.st_size, (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino))


def _cannot_read(error: OSError) -> str:
    return f"The file cannot be read: {error.strerror}."


def kind_on_disk(source: Source) -> str | None:
    """A PDF is known by its content, and any other kind by its suffix."""
    kind = kind_of(source.path.name)
    if kind != PDF and source.stamp:
        with contextlib.suppress(OSError), source.path.open("rb") as stream:
            return PDF if is_pdf(stream.read(HEAD_BYTES)) else kind
    return kind


def contents(source: Source, scratch: Path, password: str | None) -> Iterator[Found | PassedOver]:
    name, kind = shown(source.path), kind_on_disk(source)
    if source.passed_over_as:
        yield PassedOver(name, source.passed_over_as)
    elif not (kind or source.named or source.is_folder):
        yield PassedOver(name, other_kind(name))
    elif source.problem:
        yield Found(name, problem=source.problem)
    elif source.is_folder:
        yield Found(name, _folder_hash(source), SUBMISSION, source.size)
    elif kind == ZIP and source.is_submission:
        yield _hashed_file(source, SUBMISSION)
    elif kind == ZIP:
        walk = ZipWalk(source.path, scratch, password)
        yield from map(_hashed_member, walk.members(name))
        yield from walk.skipped
    else:
        yield _hashed_file(source, kind or "")


def present_hash(path: Path, out: Path) -> str | None:
    """The hash that `contents` would give a file or a submission now."""
    if os.path.isdir(path):  # noqa: PTH112
        return _folder_hash(Walk(out).folder_submission(path))
    return _hashed_file(_source(path), "").sha256


def _folder_hash(folder: Source) -> str:
    """The members' names are part of it, since the report cites them."""
    digest = hashlib.sha256()
    for member in folder.members:
        found = _hashed_file(member, "")
        name = member.path.relative_to(folder.path).as_posix()
        digest.update(ascii((name, found.sha256, found.problem)).encode())
    return digest.hexdigest()


def _hashed_file(source: Source, kind: str) -> Found:
    name = shown(source.path)
    if not source.stamp:
        return Found(name, problem=source.problem or source.passed_over_as)
    if source.size > MAX_FILE_BYTES and kind_of(name) != ZIP:
        refusal = past_limit("size", f"it has {source.size / 1e6:,.1f} MB", f"{MAX_FILE_BYTES / 1e6:,.0f} MB")
        return Found(name, problem=str(refusal))
    try:
        with source.path.open("rb") as stream:
            return Found(name, hashlib.file_digest(stream, "sha256").hexdigest(), kind, source.size)
    except OSError as error:
        return Found(name, problem=_cannot_read(error))


def _hashed_member(member: Member) -> Found:
    if member.problem:
        return Found(member.name, problem=member.problem)
    digest, size = hashlib.sha256(), 0
    try:
        for chunk in member.chunks():
            digest.update(chunk)
            size += len(chunk)
    except ZipError as error:
        return Found(member.name, problem=str(error))
    return Found(member.name, digest.hexdigest(), member.kind, size, packed=True)
