"""Writing an output whole or not at all, and never over an input."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path


class OutputError(Exception):
    """An output cannot be made or written. The message names the cause, in words for the user."""


def same_file(one: Path, other: Path) -> bool:
    """Also through symbolic and hard links, and for files that do not exist yet."""
    with contextlib.suppress(OSError):
        first, second = one.stat(), other.stat()
        # Some network drives give every file the number 0.
        if first.st_ino and second.st_ino:
            return os.path.samestat(first, second)
        # Such a drive often ignores letter case too.
        if (first.st_size, first.st_mtime_ns) == (second.st_size, second.st_mtime_ns):
            return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()
    return os.path.realpath(one) == os.path.realpath(other)


def refuse_bad_target(out: Path, *inputs: Path) -> None:
    if any(same_file(out, source) for source in inputs):
        raise OutputError(f"{out} is an input, and inputs are never overwritten. Choose another name.")
    target = Path(os.path.realpath(out))
    try:
        if target.exists() and not target.is_file():
            raise OutputError(f"{out} cannot be written: it is {'a folder' if target.is_dir() else 'no regular file'}.")
        if not target.parent.is_dir():
            raise OutputError(f"{out} cannot be written: the folder {out.parent} does not exist.")
        if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
            raise OutputError(f"{out} cannot be written: permission denied.")
    except OSError as error:
        raise OutputError(f"{out} cannot be written: {error.strerror}.") from None


@contextlib.contextmanager
def replacing(out: Path) -> Iterator[Path]:
    """A path to write to, which becomes `out` only if the block ends well."""
    target = Path(os.path.realpath(out))
    partial = target.with_name(f".eexi-{os.urandom(6).hex()}.part")
    try:
        yield partial
        with contextlib.suppress(FileNotFoundError):
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    except OSError as error:
        raise OutputError(f"{out} cannot be written: {error.strerror}.") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
