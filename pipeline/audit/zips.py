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
from pathlib import Path, PurePosixPath
from typing import IO

from extractors.reading.intake import HEAD_BYTES, is_pdf
from extractors.reading.limits import MAX_FILE_BYTES
from pipeline.audit.model import out_of_room
from pipeline.audit.names import PDF, ZIP, PassedOver, is_litter, kind_of, other_kind
from pipeline.audit.zip_names import member_names

MAX_DEPTH = 3
MAX_MEMBERS = 200_000
MAX_EXPANSION = 100
"""An archive may unpack to this many times its own size, or to `ALWAYS_ALLOWED_BYTES` if that is more."""
ALWAYS_ALLOWED_BYTES = 250_000_000

_ENCRYPTED, _AES_METHOD = 0x1, 99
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
    kind: str = ""
    """The usual suffix of its kind, which its name may lack."""


class ZipWalk:
    """One pass through one archive and the archives in it, which share its limits."""

    def __init__(self, path: Path, scratch: Path, password: str | None) -> None:
        self._path, self._scratch, self._password = path, scratch, password
        self._allowed = self._unpacked = self._count = 0
        self.skipped: list[PassedOver] = []

    @property
    def passed_over(self) -> Counter[str]:
        return Counter(each.kind for each in self.skipped)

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
        for info, inner in zip(archive.infolist(), member_names(archive.infolist()), strict=True):
            parts = [part for part in inner.replace("\\", "/").split("/") if part not in ("", ".")]
            if not parts or inner.endswith(("/", "\\")) or any(map(is_litter, parts)):
                continue
            full = "/".join([name, *parts])
            seen[full] += 1
            if seen[full] > 1:
                suffix = PurePosixPath(parts[-1]).suffix
                full = f"{full.removesuffix(suffix)} (entry {seen[full]} of that name){suffix}"
            if not (kind := self._kind(archive, info, inner)):
                self.skipped.append(PassedOver(full, other_kind(inner)))
                continue
            try:
                self._admit(info, kind, depth)
                if kind == ZIP:
                    yield from self._walk_inner(archive, info, full, depth + 1)
                else:
                    yield Member(full, chunks=partial(self._chunks, archive, info), kind=kind)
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

    def _kind(self, archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> str | None:
        """A PDF is known by its content, and any other kind by its suffix."""
        kind, head = kind_of(name), b""
        if kind != PDF:
            with contextlib.suppress(ZipError), contextlib.closing(self._chunks(archive, info, HEAD_BYTES)) as chunks:
                while len(head) < HEAD_BYTES and (chunk := next(chunks, b"")):
                    head += chunk
        return PDF if is_pdf(head[:HEAD_BYTES]) else kind

    def _chunks(
        self, archive: zipfile.ZipFile, info: zipfile.ZipInfo, step: int = 2**20
    ) -> Generator[bytes, None, None]:
        with _damage_as("The file is damaged inside its ZIP archive"), self._open(archive, info) as stream:
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # `zipfile` unpacks bzip2 and LZMA without a bound on the output, so feed them in sips.
                step = stream.MIN_READ_SIZE = 64  # type: ignore[attr-defined]
            yield from iter(partial(stream.read1, step), b"")  # type: ignore[attr-defined]

    def _open(self, archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
        if info.compress_type == _AES_METHOD:
            raise ZipError(
                "The file is encrypted with AES in its ZIP archive, which no --password opens here. "
                "Unpack the archive first."
            )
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
