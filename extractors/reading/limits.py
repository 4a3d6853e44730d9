"""How much a file may ask of us. Each limit is far above any real technical file."""

import time

from extractors.page import UnreadableError

MAX_FILE_BYTES = 1_000_000_000
MAX_TEXT_BYTES = 20_000_000
MAX_PAGES = 2_000
MAX_IMAGE_PIXELS = 150_000_000
MAX_DRAWING_BYTES = 100_000_000
MAX_ATTACHMENTS = 100
MAX_ATTACHED_BYTES = 300_000_000
MAX_SECONDS = 1_800
OUT_OF_MEMORY = "The file needs more memory than this process may use."


def past_limit(name: str, found: str, allowed: str) -> UnreadableError:
    return UnreadableError(f"The file is past the {name} limit: {found}, and the limit is {allowed}.")


def check_bytes(size: int, allowed: int) -> None:
    if size > allowed:
        raise past_limit("size", f"it has {size / 1e6:,.1f} MB", f"{allowed / 1e6:,.0f} MB")


def check_pages(count: int) -> None:
    if count > MAX_PAGES:
        raise past_limit("page", f"it has {count:,} pages", f"{MAX_PAGES:,}")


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
