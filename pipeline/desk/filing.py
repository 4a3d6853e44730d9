"""The desk's own copy of each submission, so that it is still there tomorrow and no input is touched."""

import hashlib
import os
import re
import shutil
import unicodedata
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from pipeline.audit.names import is_litter, shown
from pipeline.desk.model import MAX_DOCUMENTS, MAX_UPLOAD_BYTES, DeskError, TooLargeError

_LONGEST_NAME_BYTES = 200
_FORBIDDEN = r'[<>:"/\\|?*]' if os.name == "nt" else r"[/\\]"


class Paper(NamedTuple):
    """One file on its way in."""

    name: str
    """With `/` between the folders, if it lies in any."""
    chunks: Iterable[bytes]


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, 2**20), b"")


def papers_at(path: Path) -> list[Paper]:
    """A file, or the files under a folder."""

    def read(file: Path) -> Iterator[bytes]:
        with file.open("rb") as stream:
            yield from chunks_of(stream)

    def refuse(error: OSError) -> None:
        raise DeskError(f"{error.filename} cannot be listed: {error.strerror}.")

    if path.is_file():
        return [Paper(shown(Path(path.name)), read(path))]
    if not path.is_dir():
        raise DeskError(
            f"{shown(path)} is neither a file nor a folder." if path.exists() else f"{path} does not exist."
        )
    papers: list[Paper] = []
    for folder, folders, names in os.walk(path, onerror=refuse):
        folders[:] = sorted(name for name in folders if not is_litter(name))
        for file in (Path(folder, name) for name in sorted(names) if not is_litter(name)):
            if not file.resolve().is_relative_to(path.resolve()):
                raise DeskError(f"{shown(file)} is a link that leads out of the folder. Put the file in its place.")
            if file.is_file():
                papers.append(Paper(shown(file.relative_to(path)).replace(os.sep, "/"), read(file)))
        _check_count(len(papers))
    return papers


def safe_name(name: str) -> str:
    """A name that stays inside its folder and that a disk takes."""
    name = "".join("_" if unicodedata.category(char) in ("Cc", "Cf", "Cs") else char for char in name)
    name = re.sub(_FORBIDDEN, "_", name).strip().rstrip(".") or "document"
    suffix = PurePosixPath(name).suffix[:10]
    stem = name.removesuffix(suffix).encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    return stem + suffix


def file_away(papers: list[Paper], home: Path, folder_name: str | None = None) -> tuple[str, str]:
    """Copies the papers into the new folder `home`. Gives the name of what is to be checked, and its fingerprint."""
    if not papers:
        raise DeskError("There is no file in it.")
    _check_count(len(papers))
    is_folder = folder_name is not None or len(papers) > 1
    name = safe_name((folder_name or f"{len(papers)} documents") if is_folder else papers[0].name)
    room, digests = MAX_UPLOAD_BYTES, []
    try:
        for paper in papers:
            target = unused(home.joinpath(name, *map(safe_name, paper.name.split("/") if is_folder else ())))
            target.parent.mkdir(parents=True, exist_ok=True)
            digests.append(_write(paper.chunks, target, room))
            room -= target.stat().st_size
    except BaseException as error:
        shutil.rmtree(home, ignore_errors=True)
        if isinstance(error, OSError):
            raise DeskError(f"{paper.name} cannot be copied to the desk: {error.strerror}.") from None
        raise
    return name, hashlib.sha256("".join(sorted(digests)).encode()).hexdigest()


def _check_count(count: int) -> None:
    if count > MAX_DOCUMENTS:
        raise TooLargeError(
            f"A submission may have {MAX_DOCUMENTS} files at most. For an archive, run `eexi audit` and open its OUT."
        )


def unused(path: Path) -> Path:
    free, count = path, 1
    while free.exists():
        count += 1
        free = path.with_stem(f"{path.stem} ({count})")
    return free


def _write(chunks: Iterable[bytes], target: Path, room: int) -> str:
    digest = hashlib.sha256()
    with target.open("xb") as stream:
        for chunk in chunks:
            if stream.tell() + len(chunk) > room:
                raise TooLargeError(f"A submission may have {MAX_UPLOAD_BYTES / 1e6:,.0f} MB at most.")
            stream.write(chunk)
            digest.update(chunk)
        stream.flush()
        os.fsync(stream.fileno())
    return digest.hexdigest()
