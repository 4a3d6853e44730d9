"""From a read document to what it states."""

from collections.abc import Callable
from dataclasses import replace

from extractors.find import find
from extractors.find.flattened import rebuild_tables
from extractors.layout import lay_out
from extractors.layout.cells import Row
from extractors.outline import outline_of
from extractors.outline.titles import titles_of
from extractors.page import Document, Page
from extractors.reading.limits import memory_named
from extractors.resolve import Extraction, resolve
from extractors.vocabulary import Vocabulary

_MOST_SECOND_READINGS = 4


@memory_named()
def extract(
    document: Document, vocabulary: Vocabulary, second_reader: Callable[[Page], list[Row]] | None = None
) -> Extraction:
    """`second_reader` gives a page's tables by other means, for a needed one that our own layout cannot make out."""
    rows = lay_out(document)
    if document.text is not None:
        rows = rebuild_tables(rows, vocabulary)
    titles = titles_of(rows)

    def resolved(rows: list[Row]) -> Extraction:
        extraction = resolve(find(outline_of(rows, titles.enclosed), vocabulary), document, vocabulary)
        return replace(extraction, titles=titles)

    first = resolved(rows)
    doubted = [page for page in document.pages if page.number in first.doubted_pages][:_MOST_SECOND_READINGS]
    tables = [row for page in doubted for row in second_reader(page)] if second_reader else []
    if not tables:
        return first
    second = resolved(_with_tables(rows, tables))
    return second if second.doubted_pages < first.doubted_pages else first


def _with_tables(rows: list[Row], tables: list[Row]) -> list[Row]:
    """The second reader's rows in place of ours that hold the same words."""
    words = {(mark.page, mark.word) for row in tables for cell in row.cells for mark in cell.marks}
    kept = [row for row in rows if not any((m.page, m.word) in words for cell in row.cells for m in cell.marks)]
    pages = {row.page for row in tables}
    return sorted([*kept, *tables], key=lambda row: (row.page, row.y0 if row.page in pages else 0))
