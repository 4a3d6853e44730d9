"""How much a file may ask of us. Each limit is far above any real technical file."""

import contextlib
import errno
import itertools
import re
import time
from collections.abc import Iterator

from extractors.page import Document, UnreadableError

MAX_FILE_BYTES = 1_000_000_000
MAX_TEXT_BYTES = 20_000_000
MAX_PAGES = 2_000
MAX_CHARACTERS = 10_000_000
MAX_FIGURES = 500_000
MAX_IMAGE_PIXELS = 150_000_000
MAX_DRAWING_BYTES = 100_000_000
MAX_ATTACHMENTS = 100
MAX_ATTACHED_BYTES = 300_000_000
MAX_SECONDS = 1_800
OUT_OF_MEMORY = "The file needs more memory than this process may use."

_FIGURE = re.compile(r"\d+(?:[.,]\d+)?")
# MuPDF, ONNX Runtime, OpenCV, the loader and Python's threads each have their own words, and none raises MemoryError.
_NO_MEMORY = re.compile(
    r"(?:m|c|re)alloc .{0,60}failed|bad_alloc|failed to allocate|insufficient memory|cannot allocate memory"
    r"|failed to map segment|can't start new thread",
    re.IGNORECASE,
)


def past_limit(name: str, found: str, allowed: str) -> UnreadableError:
    return UnreadableError(f"The file is past the {name} limit: {found}, and the limit is {allowed}.")


def check_bytes(size: int, allowed: int) -> None:
    if size > allowed:
        raise past_limit("size", f"it has {size / 1e6:,.1f} MB", f"{allowed / 1e6:,.0f} MB")


def check_pages(count: int) -> None:
    if count > MAX_PAGES:
        raise past_limit("page", f"it has {count:,} pages", f"{MAX_PAGES:,}")


def check_text(document: Document) -> None:
    """Extraction cannot be interrupted, and its time and memory grow with the text, above all with its figures."""
    text = document.text or " ".join(word.text for page in document.pages for word in page.words)
    if len(text) > MAX_CHARACTERS:
        raise past_limit("text", f"it has {len(text):,} characters", f"{MAX_CHARACTERS:,}")
    if next(itertools.islice(_FIGURE.finditer(text), MAX_FIGURES, None), None):
        raise past_limit("figure", "it has more", f"{MAX_FIGURES:,} figures")


def is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return True
    cause = error.__cause__ or error.__context__
    return bool(_NO_MEMORY.search(str(error))) or (cause is not None and is_out_of_memory(cause))


@contextlib.contextmanager
def memory_named() -> Iterator[None]:
    """Turns a lack of memory, in whichever library, into `UnreadableError`."""
    try:
        yield
    except Exception as error:
        if is_out_of_memory(error):
            raise UnreadableError(OUT_OF_MEMORY) from None
        raise


def check_attachments(count: int) -> None:
    if count > MAX_ATTACHMENTS:
        raise past_limit("attachment", "it carries more", f"{MAX_ATTACHMENTS} PDFs")


def check_attached_bytes(size: int) -> None:
    if size > MAX_ATTACHED_BYTES:
        raise past_limit("attachment", "what it carries unpacks to more", f"{MAX_ATTACHED_BYTES / 1e6:,.0f} MB")


def check_pixels(width: int, height: int, page: int) -> None:
    if width * height > MAX_IMAGE_PIXELS:
        raise too_many_pixels(f"page {page} holds a picture of {width:,} × {height:,} pixels")


def too_many_pixels(found: str) -> UnreadableError:
    return past_limit("pixel", found, f"{MAX_IMAGE_PIXELS / 1e6:,.0f} million pixels")


def check_drawing(size: int, page: int) -> None:
    if size > MAX_DRAWING_BYTES:
        raise past_limit(
            "drawing", f"page {page} unpacks to more", f"{MAX_DRAWING_BYTES / 1e6:,.0f} MB of instructions"
        )


class Deadline:
    """The time limit of one file, running from now."""

    def __init__(self) -> None:
        self._end = time.monotonic() + MAX_SECONDS

    def check(self, page: int) -> None:
        if time.monotonic() > self._end:
            raise past_limit("time", f"reading had only reached page {page}", f"{MAX_SECONDS:,} seconds")
