"""Whether the Tesseract on the path works. It imports no OCR library, so an audit can ask before it reads anything."""

import functools
import os
import re
import shutil
import subprocess

_TIMEOUT_SECONDS = 30
# Warnings from the loader or from Leptonica may stand before this line.
_VERSION_LINE = re.compile(r"^tesseract v?(\d\S*)", re.MULTILINE | re.IGNORECASE)


def tesseract_version() -> str | None:
    """None if it is missing or switched off, cannot start, or has no data for English."""
    program = shutil.which("tesseract")
    return _probed(program) if program and os.environ.get("EEXI_TESSERACT") != "0" else None


@functools.cache
def _probed(program: str) -> str | None:
    version = _VERSION_LINE.search(_answer(program, "--version"))
    return version[1] if version and "eng" in _answer(program, "--list-langs").split() else None


def _answer(program: str, option: str) -> str:
    try:
        done = subprocess.run(
            [program, option], stdin=subprocess.DEVNULL, capture_output=True, timeout=_TIMEOUT_SECONDS, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return ""
    return b"\n".join([done.stdout, done.stderr]).decode(errors="replace")
