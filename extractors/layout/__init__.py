"""Lay out: from positioned words, or plain text, to rows of cells."""

from dataclasses import replace

from extractors.layout.cells import Row
from extractors.layout.dirt import without_dirt
from extractors.layout.plain_text import text_to_rows
from extractors.layout.rows import page_to_rows
from extractors.layout.spill import join_spilled
from extractors.page import Document, Page


def lay_out(document: Document) -> list[Row]:
    if document.text is not None:
        return text_to_rows(document.text)
    sheets = join_spilled([without_dirt(_without_skimmed_head(page)) for page in document.pages])
    return [row for sheet in sheets for row in sheet.cite_the_print(page_to_rows(sheet.page))]


def _without_skimmed_head(page: Page) -> Page:
    """The figures of a head were read only once. The text layer beside a skimmed picture is sound."""
    if page.status != "skimmed":
        return page
    return replace(page, words=tuple(word for word in page.words if word.source != "ocr"))
