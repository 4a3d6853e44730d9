"""What a file's name says: its kind, whether it is litter, and how to show it."""

import os
from pathlib import Path
from typing import NamedTuple

WORK_FOLDER = ".eexi-work"
PDF, ZIP, SUBMISSION = ".pdf", ".zip", ".submission"
LINKED_FOLDERS, DEVICES = "links to folders", "pipes and devices"
_KINDS = {
    **{suffix: suffix for suffix in (PDF, ".tif", ".png", ".jpg", ".txt", ".md", ZIP)},
    ".tiff": ".tif",
    ".jpeg": ".jpg",
    ".markdown": ".md",
}
_LITTER = {
    WORK_FOLDER,
    *(".ds_store", "__macosx", ".appledouble", ".spotlight-v100", ".fseventsd", ".temporaryitems", ".trashes"),
    *("thumbs.db", "ehthumbs.db", "desktop.ini", "$recycle.bin", "system volume information"),
    *(".directory", ".trash", "lost+found", "@eadir", ".git", ".svn"),
}
_LITTER_PREFIXES = ("._", "~$", ".~lock.", ".trash-")


class PassedOver(NamedTuple):
    """Something found and not checked."""

    name: str
    kind: str
    """How it is counted, such as `.docx`."""

    @property
    def reason(self) -> str:
        if self.kind == LINKED_FOLDERS:
            return "A link to a folder. Name it to audit it."
        return "A pipe or a device." if self.kind == DEVICES else "Not a PDF, a picture, text or a ZIP archive."


def kind_of(name: str) -> str | None:
    """The usual suffix of the file's kind, or None for a kind that we do not read."""
    _, point, suffix = name.rstrip().lower().rpartition(".")
    return _KINDS.get(point + suffix)


def is_litter(name: str) -> bool:
    return name.lower() in _LITTER or name.lower().startswith(_LITTER_PREFIXES)


def other_kind(name: str) -> str:
    """How a file that is passed over is counted."""
    suffix = Path(name).suffix.lower()
    return suffix if suffix[1:].isalnum() and suffix[1:].isascii() and len(suffix) <= 7 else "other kinds"


def shown(path: Path) -> str:
    """The path as text; bytes that are not UTF-8 are spelt out."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")
