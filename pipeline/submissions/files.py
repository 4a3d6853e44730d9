"""The files of a submission, each under a name to show and at a path to read."""

import hashlib
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from extractors.page import UnreadableError
from extractors.reading.intake import cannot_open, identify
from extractors.reading.limits import MAX_FILE_BYTES

MAX_FILES = 200
_DEEPEST_ATTACHMENT = 2
_OFFICE_PARTS = (b"[Content_Types].xml", b"word/", b"xl/", b"mimetypeapplication/", b"_rels/", b"docProps/")


@dataclass(frozen=True)
class File:
    name: str
    path: Path | None
    problem: str = ""
    """Why there is nothing to read."""
    carrier: str | None = None
    """The PDF to which it is attached."""

    @cached_property
    def sha256(self) -> str | None:
        return sha256_of(self.path) if self.path else None


def sha256_of(path: Path) -> str | None:
    try:
        if not path.is_file() or (path.stat().st_size > MAX_FILE_BYTES and not is_archive(path)):
            return None
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on an overlong name)


def is_pdf(path: Path) -> bool:
    try:
        return identify(path) == "pdf"
    except UnreadableError:
        return False


def is_archive(path: Path) -> bool:
    """A ZIP archive, and not an office document, which is one too."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            head = stream.read(80)
    except (OSError, ValueError):
        return False
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not head[30:].startswith(_OFFICE_PARTS)


@contextmanager
def open_files(path: Path, documents: Sequence[Path] = (), password: str | None = None) -> Iterator[dict[str, Path]]:
    """Each readable file by the name that a report gives it. Unpacked files are gone afterwards."""
    with gathered(path, documents, password) as files:
        yield {file.name: file.path for file in files if file.path}


@contextmanager
def gathered(path: Path, documents: Sequence[Path], password: str | None) -> Iterator[list[File]]:
    """Raises `UnreadableError` if `path` itself cannot be listed, or holds too many files."""
    with ExitStack() as stack:
        gatherer = _Gatherer(stack, password)
        gatherer.add(Path(path), "")
        if len(gatherer.files) == 1 and not gatherer.files[0].path and not is_folder(path):
            raise UnreadableError(gatherer.files[0].problem)
        for document in documents:
            gatherer.add(Path(document), _shown(Path(document).name))
        yield gatherer.files


def _shown(name: str) -> str:
    return os.fsencode(name).decode("utf-8", "backslashreplace")


class _Gatherer:
    def __init__(self, stack: ExitStack, password: str | None) -> None:
        self._stack, self._password = stack, password
        self.files: list[File] = []

    @cached_property
    def _scratch(self) -> Path:
        return Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="eexi-")))

    def add(self, path: Path, name: str) -> None:
        """`name` is empty for what was given as the submission, whose members go by their own names."""
        if is_folder(path):
            self._add_folder(path, name)
        elif is_archive(path):
            self._add_archive(path, name)
        else:
            file = self._keep(File(name or _shown(path.name), path))
            self._add_attachments(file, name, _DEEPEST_ATTACHMENT)

    def _keep(self, file: File) -> File:
        if len(self.files) >= MAX_FILES:
            raise UnreadableError(f"The submission is past the limit of {MAX_FILES} files. For many ships, use audit.")
        names, name, count = {each.name for each in self.files}, file.name, 1
        while name in names:
            count += 1
            name = f"{file.name} ({count})"
        self.files.append(File(name, file.path, file.problem, file.carrier))
        return self.files[-1]

    def _add_folder(self, folder: Path, name: str) -> None:
        from pipeline.audit.names import is_litter

        try:
            entries = sorted(folder.iterdir())
        except OSError as error:
            if not name:
                raise UnreadableError(f"The folder cannot be listed: {error.strerror}.") from None
            self._keep(File(name, None, str(cannot_open(error))))
            return
        for entry in entries:
            # A link to a folder may lead round in a circle.
            if not is_litter(entry.name) and not (entry.is_symlink() and is_folder(entry)):
                self.add(entry, f"{name}/{_shown(entry.name)}".lstrip("/"))

    def _add_archive(self, archive: Path, name: str) -> None:
        from pipeline.audit.zips import ZipError, ZipWalk

        for member in ZipWalk(archive, self._scratch, self._password).members(name):
            inner = member.name.lstrip("/") or _shown(archive.name)
            try:
                path = None if member.problem else self._unpacked(member.chunks(), inner)
            except ZipError as error:
                self._keep(File(inner, None, str(error)))
                continue
            file = self._keep(File(inner, path, member.problem))
            self._add_attachments(file, file.name, _DEEPEST_ATTACHMENT)

    def _unpacked(self, chunks: Iterable[bytes], name: str) -> Path:
        """Under a name of ours: a member's own may lead out of the folder."""
        path = self._scratch / f"{len(self.files)}{'.pdf' if name.lower().endswith('.pdf') else ''}"
        with path.open("wb") as stream:
            stream.writelines(chunks)
        return path

    def _add_attachments(self, file: File, prefix: str, depth: int) -> None:
        if not file.path or not depth or not is_pdf(file.path):
            return
        from extractors.reading.pdf_attachments import AttachmentLimitError, attached_pdfs

        try:
            attachments = attached_pdfs(file.path, self._password)
        except AttachmentLimitError as error:
            self._keep(File(f"{prefix}/attachments".lstrip("/"), None, str(error), file.name))
            return
        except UnreadableError:
            return  # Reading the file names the cause.
        for name, content in attachments:
            inner = self._keep(File(f"{prefix}/{name}".lstrip("/"), self._unpacked([content], ".pdf"), "", file.name))
            self._add_attachments(inner, inner.name, depth - 1)
