from collections.abc import Callable
from pathlib import Path
from extractors.page import Document, UnreadableError
from extractors.reading import intake


def read_document(
    path: Path, *, password: str | None = None, progress: Callable[[int, int], None] | None = None, jobs: int = 1
) -> Document:
    if intake.identify(path) == "text":
        return Document(text=intake.read_text(path))
    import pymupdf
    from extractors.reading.first import read_page

    try:
        with pymupdf.open(path) as d:
            if d.needs_pass and not d.authenticate(password or ""):
                raise UnreadableError("The PDF needs a password.")
            return Document(tuple(read_page(p, i + 1) for i, p in enumerate(d)))
    except RuntimeError as e:
        raise UnreadableError("The PDF is damaged.") from e
