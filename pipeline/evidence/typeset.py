"""Sets a plain-text submission as a PDF, so that it too can be marked up."""

from collections.abc import Iterator
from typing import NamedTuple

import pymupdf

from pipeline.evidence.quotes import span_in
from pipeline.evidence.wording import cells, plain
from verify.report import Reading

_SIZE = 8.0
_CELL = 0.6 * _SIZE
_LEADING = 11.0
_MARGIN = 56.0
_COLUMNS = 100
_ROWS = 66


class _Line(NamedTuple):
    page: int
    number: int
    text: str
    first_row: int
    spans: list[tuple[int, int]]
    """The part of the text in each of its rows."""


class TypesetText:
    """The text on A4 pages in a fixed pitch, so that a column in the text is a position on the page."""

    def __init__(self, text: str) -> None:
        self._lines: list[_Line] = []
        self._rows: list[str] = []
        for page, page_text in enumerate(text.split("\f"), 1):
            self._rows += [""] * (-len(self._rows) % _ROWS)
            for number, raw in enumerate(page_text.splitlines(), 1):
                line = plain(raw.replace("\t", " "))
                spans = list(_wrap(line))
                self._lines.append(_Line(page, number, line, len(self._rows), spans))
                self._rows += [line[start:end] for start, end in spans]

    def document(self) -> pymupdf.Document:
        document, font = pymupdf.open(), pymupdf.Font("cour")
        for first in range(0, len(self._rows), _ROWS):
            page = document.new_page()
            writer = pymupdf.TextWriter(page.rect)
            for place, row in enumerate(self._rows[first : first + _ROWS]):
                # Letters from a fallback font have widths of their own, so each is placed in its cell.
                x, y = _MARGIN, _MARGIN + place * _LEADING + _SIZE
                for run in [row] if row.isascii() else row:
                    if run.strip():
                        writer.append((x, y), run, font=font, fontsize=_SIZE)
                    x += cells(run) * _CELL
            writer.write_text(page)
        return document

    def placed(self, reading: Reading) -> Reading:
        """The reading with its page and box in `document`, or with neither if it is not to be found there."""
        first, last = (reading.bbox[1] + 1, reading.bbox[3]) if reading.bbox else (1, 0)
        lines = [line for line in self._lines if line.page == reading.page and first <= line.number <= last]
        if not lines:
            return reading.model_copy(update={"page": None, "bbox": None})
        # Markup can break a value up in the source; then the line is marked from its start.
        found = ((line, span) for line in lines if (span := span_in(line.text, reading)))
        line, (start, end) = next(found, (lines[0], (0, len(lines[0].text))))
        part = max(place for place, span in enumerate(line.spans) if span[0] <= start)
        (row_start, row_end), row = line.spans[part], line.first_row + part
        x0, x1 = (_MARGIN + cells(line.text[row_start:at]) * _CELL for at in (start, min(end, row_end)))
        top = _MARGIN + row % _ROWS * _LEADING
        return reading.model_copy(update={"page": row // _ROWS + 1, "bbox": (x0, top, x1, top + _LEADING)})


def _wrap(line: str) -> Iterator[tuple[int, int]]:
    start = 0
    while True:
        end = min(start + _COLUMNS, len(line))
        while cells(line[start:end]) > _COLUMNS:
            end -= 1
        if end < len(line):
            end = line.rfind(" ", start + 1, end) + 1 or end
        yield start, end
        if end == len(line):
            return
        start = end
