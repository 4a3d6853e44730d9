"""Lay out: from positioned words, or plain text, to rows of cells."""

from extractors.layout.cells import Row
from extractors.layout.plain_text import text_to_rows
from extractors.layout.rows import page_to_rows
from extractors.page import Document


def lay_out(document: Document) -> list[Row]:
    if document.text is not None:
        return text_to_rows(document.text)
    return [row for page in document.pages if page.status != "skimmed" for row in page_to_rows(page)]
