"""Finds the files of an archive and gives each its identity."""

import hashlib
import os
import stat
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from extractors.reading.limits import MAX_FILE_BYTES, past_limit
from pipeline.audit.names import ZIP, is_litter, kind_of, other_kind, shown
from pipeline.audit.zips import Member, ZipError, ZipWalk


@dataclass(frozen=True)
class Source:
    """A file on disk, or a folder that cannot be listed."""

    path: Path
    size: int = 0
    stamp: tuple[int, ...] = ()
    """Changes whenever the file is written to or replaced."""
    problem: str = ""


@dataclass(frozen=True)
class Found:
    """One line of the results: a source, or a member of one."""

    name: str
    sha256: str | None = None
    size: int = 0
    problem: str = ""
    packed: bool = False

    @property
    def identity(self) -> str | None:
        """The kind is part of it, since the same bytes may be good text and a bad PDF."""
        return self.sha256 and self.sha256 + (kind_of(self.name) or "")


def sources(paths: Iterable[Path], out: Path, passed_over: Counter[str]) -> Iterator[Source]:
    """A file that is named outright is taken whatever its kind."""
    own = out.stat()
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where access is denied)
            yield from _walk(path, own, passed_over)
        else:
            yield _source(path) or Source(path, problem="This is a pipe, socket or device, and no file.")


def _walk(root: Path, own: os.stat_result, passed_over: Counter[str]) -> Iterator[Source]:
    folders = [root]
    while folders:
        folder = folders.pop()
        try:
            if folder != root and os.path.samestat(folder.stat(), own):
                continue
            with os.scandir(folder) as entries:
                for entry in entries:
                    if is_litter(entry.name):
                        continue
                    if entry.is_dir(follow_symlinks=False):
                        folders.append(folder / entry.name)
                    elif entry.is_symlink() and os.path.isdir(entry):  # noqa: PTH112
                        passed_over["links to folders"] += 1
                    elif not kind_of(entry.name):
                        passed_over[other_kind(entry.name)] += 1
                    elif source := _source(folder / entry.name):
                        yield source
                    else:
                        passed_over["pipes and devices"] += 1
        except OSError as error:
            yield Source(folder, problem=f"The folder cannot be listed: {error.strerror}.")


def _source(path: Path) -> Source | None:
    try:
        status = path.stat()
    except OSError as error:
        return Source(path, problem=_cannot_read(error))
    if not stat.S_ISREG(status.st_mode):
        return None
    return Source(path, status.st_size, (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino))


def _cannot_read(error: OSError) -> str:
    return f"The file cannot be read: {error.strerror}."


def contents(source: Source, scratch: Path, password: str | None, passed_over: Counter[str]) -> Iterator[Found]:
    name = shown(source.path)
    if source.problem:
        yield Found(name, problem=source.problem)
    elif kind_of(name) == ZIP:
        walk = ZipWalk(source.path, scratch, password)
        for member in walk.members(name):
            try:
                yield Found(member.name, problem=member.problem) if member.problem else _hashed(member)
            except ZipError as error:
                yield Found(member.name, problem=str(error))
        passed_over.update(walk.passed_over)
    elif source.size > MAX_FILE_BYTES:
        refusal = past_limit("size", f"it has {source.size / 1e6:,.1f} MB", f"{MAX_FILE_BYTES / 1e6:,.0f} MB")
        yield Found(name, problem=str(refusal))
    else:
        try:
            with source.path.open("rb") as stream:
                yield Found(name, hashlib.file_digest(stream, "sha256").hexdigest(), source.size)
        except OSError as error:
            yield Found(name, problem=_cannot_read(error))


def _hashed(member: Member) -> Found:
    digest, size = hashlib.sha256(), 0
    for chunk in member.chunks():
        digest.update(chunk)
        size += len(chunk)
    return Found(member.name, digest.hexdigest(), size, packed=True)
