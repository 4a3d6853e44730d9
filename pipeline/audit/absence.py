"""Tells a share that has dropped from files that were removed, so that an outage erases no result."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pipeline.audit.intake import Source, Walk, kind_on_disk
from pipeline.audit.model import AuditError
from pipeline.audit.names import shown
from pipeline.audit.store import Store

_EMPTY = "held files at the last audit, and now holds none. Is its share mounted?"


class AbsentError(AuditError):
    """Files that had results cannot be seen."""


def absent(folder: Path, cause: str) -> AbsentError:
    return AbsentError(f"{shown(folder)} {cause} All results are kept. If the files are gone, give --forget-missing.")


def closed_folders(sources: Iterable[Source]) -> dict[Path, str]:
    """Each folder that cannot be listed, with words that follow its name."""
    closed = (each for source in sources for each in (source, *source.members) if each.is_folder and each.problem)
    return {folder.path: folder.problem.removeprefix("The folder ") for folder in closed}


def refuse_if_absent(paths: Sequence[Path], out: Path, store: Store, closed: Mapping[Path, str]) -> None:
    """Raises `AbsentError` for a path that cannot be listed, or a folder that has lost all that the store lists in it.

    An emptied subfolder counts only if it was a mount point: people empty the others themselves.
    """
    for path in paths:
        if path in closed:
            raise absent(path, closed[path])
    mounts = [mount for mount in store.mount_points() if any(_lies_in(mount, path) for path in paths)]
    empty = [place for place in (*paths, *mounts) if not _holds_files(place, out)]
    suspects = {**dict.fromkeys(empty, _EMPTY), **closed}
    if not suspects:
        return
    by_full_path = {_full(folder): folder for folder in suspects}
    for source in map(_full, store.sources_read()):
        for place in (source, *source.parents):
            if folder := by_full_path.get(place):
                raise absent(folder, suspects[folder])
    # The results may have come from the same folder under another name.
    if set(paths) <= set(empty) and store.has_results():
        raise absent(paths[0], f"holds no files, though {shown(out)} holds results. Is its share mounted?")


def _holds_files(path: Path, out: Path) -> bool:
    """A marker that says "not mounted" does not count."""
    return any(each.stamp and (each.named or kind_on_disk(each)) for each in Walk(out).sources([path]))


def _full(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (`resolve` would ask the share)


def _lies_in(path: Path, folder: Path) -> bool:
    return _full(path).is_relative_to(_full(folder))
