"""The files inside a ZIP archive, within limits. A member's name is only ever shown, never used as a path."""

import contextlib
import lzma
import struct
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from extractors.reading.limits import MAX_FILE_BYTES
from pipeline.audit.model import out_of_room
from pipeline.audit.names import ZIP, is_litter, kind_of, other_kind

MAX_DEPTH = 3
MAX_MEMBERS = 200_000
MAX_EXPANSION = 100
"""An archive may unpack to this many times its own size, or to `ALWAYS_ALLOWED_BYTES` if that is more."""
ALWAYS_ALLOWED_BYTES = 250_000_000

_UTF8_NAME, _ENCRYPTED, _UNICODE_PATH_FIELD = 0x800, 0x1, 0x7075
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError, ValueError, OverflowError)


class ZipError(Exception):
    """An archive or a member cannot be read. The message names the cause, in words for the user."""


@dataclass(frozen=True)
class Member:
    name: str
    """Such as `archive.zip/folder/ship.pdf`."""
    problem: str = ""
    chunks: Callable[[], Iterator[bytes]] = lambda: iter(())
    """Reads the content, until the walk moves on. Raises `ZipError`."""


class ZipWalk:
    """One pass through one archive and the archives in it, which share its limits."""

    def __init__(self, path: Path, scratch: Path, password: str | None) -> None:
        self._path, self._scratch, self._password = path, scratch, password
        self._allowed = self._unpacked = self._count = 0
        self.passed_over: Counter[str] = Counter()

    def members(self, name: str) -> Generator[Member, None, None]:
        try:
            with _damage_as("The ZIP archive cannot be opened"), self._path.open("rb") as stream:
                self._allowed = max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * self._path.stat().st_size)
                yield from self._walk(stream, name, 1)
        except ZipError as error:
            yield Member(name, str(error))

    def _walk(self, stream: IO[bytes], name: str, depth: int) -> Iterator[Member]:
        with _damage_as("The ZIP archive is damaged, or is no ZIP archive"):
            archive = zipfile.ZipFile(stream)
        self._count += len(archive.infolist())
        if self._count > MAX_MEMBERS:
            raise ZipError(f"The ZIP archive is past the limit of {MAX_MEMBERS:,} members.")
        seen: Counter[str] = Counter()
        for info in archive.infolist():
            inner = _name_of(info).replace("\\", "/")
            parts = [part for part in inner.split("/") if part not in ("", ".")]
            if not parts or inner.endswith("/") or any(map(is_litter, parts)):
                continue
            if not (kind := kind_of(inner)):
                self.passed_over[other_kind(inner)] += 1
                continue
            full = "/".join([name, *parts])
            seen[full] += 1
            if seen[full] > 1:
                stem, _, suffix = full.rpartition(".")
                full = f"{stem} (entry {seen[full]} of that name).{suffix}"
            try:
                self._admit(info, kind, depth)
                if kind == ZIP:
                    yield from self._walk_inner(archive, info, full, depth + 1)
                else:
                    yield Member(full, chunks=partial(self._chunks, archive, info))
            except ZipError as error:
                yield Member(full, str(error))

    def _walk_inner(self, archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str, depth: int) -> Iterator[Member]:
        # Reading a ZIP means seeking, which a compressed stream does badly.
        with tempfile.TemporaryFile(dir=self._scratch) as copy:
            copy.writelines(self._chunks(archive, info))
            copy.flush()
            yield from self._walk(copy, name, depth)

    def _admit(self, info: zipfile.ZipInfo, kind: str, depth: int) -> None:
        """Judged on declared sizes, beyond which `zipfile` never reads."""
        size = f"{info.file_size / 1e6:,.0f} MB"
        if kind == ZIP and depth >= MAX_DEPTH:
            raise ZipError(f"The ZIP archive is past the nesting limit of {MAX_DEPTH} archives, one inside another.")
        if kind != ZIP and info.file_size > MAX_FILE_BYTES:
            raise ZipError(
                f"The file is past the size limit: it unpacks to {size}, "
                f"and the limit is {MAX_FILE_BYTES / 1e6:,.0f} MB."
            )
        if self._unpacked + info.file_size > self._allowed:
            raise ZipError(
                f"The file unpacks to {size}, which takes its ZIP archive past the limit on unpacked size "
                f"({self._allowed / 1e6:,.0f} MB)."
            )
        self._unpacked += info.file_size

    def _chunks(self, archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> Iterator[bytes]:
        with _damage_as("The file is damaged inside its ZIP archive"), self._open(archive, info) as stream:
            step = 2**20
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # `zipfile` unpacks bzip2 and LZMA without a bound on the output, so feed them in sips.
                step = stream.MIN_READ_SIZE = 64  # type: ignore[attr-defined]
            yield from iter(partial(stream.read1, step), b"")  # type: ignore[attr-defined]

    def _open(self, archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
        try:
            return archive.open(info, pwd=self._password.encode(errors="surrogateescape") if self._password else None)
        except RuntimeError:
            if info.flag_bits & _ENCRYPTED:
                raise ZipError(
                    "The file is encrypted in its ZIP archive. Give the right --password, or unpack the archive first."
                ) from None
            raise ZipError("The file is packed by a method that we cannot read. Unpack the archive first.") from None


@contextlib.contextmanager
def _damage_as(opening: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, NotImplementedError) as error:
        if out_of_room(error):
            raise
        cause = error.strerror if isinstance(error, OSError) and error.strerror else str(error) or "it ends early"
        raise ZipError(f"{opening}: {cause}.") from None


def _name_of(info: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without saying so, or put it in a field beside a name in the local code page."""
    if info.flag_bits & _UTF8_NAME:
        return info.filename
    extra = info.extra
    with contextlib.suppress(UnicodeError):
        while len(extra) >= 4:
            field, size = struct.unpack("<HH", extra[:4])
            if field == _UNICODE_PATH_FIELD and size > 5:
                return extra[9 : 4 + size].decode()
            extra = extra[4 + size :]
        return info.filename.encode("cp437").decode()
    return info.filename
