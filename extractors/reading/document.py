from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from extractors.page import Document, UnreadableError
from extractors.reading import intake


def read_document(
    path: Path, *, password: str | None = None, progress: Callable[[int, int], None] | None = None, jobs: int = 1
) -> Document:
    if intake.identify(path) == "text":
        return Document(text=intake.read_text(path))
    from extractors.reading.pdf import open_pdf
    from extractors.reading.text_layer import read_text_layer

    with open_pdf(path, password) as pdf:
        layers = [read_text_layer(pdf.page(n + 1)) for n in range(pdf.page_count)]
    return Document(
        tuple(replace(x.page, status="unread", problem="no text layer") if x.unread else x.page for x in layers)
    )
