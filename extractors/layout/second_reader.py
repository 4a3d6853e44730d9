"""pdfplumber's view of a page's tables, for a table that our own layout could not make out."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from extractors.layout.cells import Cell, Row, joined
from extractors.layout.lines import tokens_to_lines
from extractors.layout.tokens import page_to_tokens
from extractors.page import Page
from extractors.reading.geometry import holds, inverse, middle, move_box
from verify.report import Box

_STRATEGIES = ("lines", "text")
# In font sizes.
_SAME_TOP = 0.3
_WIDEST_SPACE = 0.5


def ruled_rows(path: Path, page: Page, password: str | None) -> list[Row]:
    """The page's own words, seated in the cells that pdfplumber finds. Empty if it finds none, or fails."""
    try:
        tables = _find_tables(path, page.number, password)
    except Exception:  # pdfminer raises errors of every kind on files that MuPDF reads.
        return []
    to_upright = inverse(page.to_shown)
    words = tuple(word for word in page.words if not any(holds(box, *middle(word[1:5])) for box in page.charts))
    tokens, _ = page_to_tokens(replace(page, words=words))
    for strategy, found in zip(_STRATEGIES, tables, strict=True):
        upright = ([move_box(box, to_upright) for box in table] for table in found)
        if rows := [
            row for table in upright for row in _seat(tokens, table, page.number, is_ruled=strategy == "lines")
        ]:
            return rows
    return []


def _find_tables(path: Path, number: int, password: str | None) -> list[list[list[Box]]]:
    """For each strategy, the cells of each table, on the page as a viewer shows it."""
    import pdfplumber

    with pdfplumber.open(path, pages=[number], password=password or "") as pdf:
        [page] = pdf.pages
        left, top = page.cropbox[:2]
        return [
            [
                [(x0 - left, y0 - top, x1 - left, y1 - top) for x0, y0, x1, y1 in table.cells]
                for table in page.find_tables({"vertical_strategy": strategy, "horizontal_strategy": strategy})
            ]
            for strategy in _STRATEGIES
        ]


def _seat(tokens: Sequence[Cell], boxes: Sequence[Box], page: int, *, is_ruled: bool) -> list[Row]:
    """A table's rows; none if it has only one row or one column, as a frame or a title bar has."""
    rows: list[Row] = []
    right = 0.0
    for box in sorted(boxes, key=lambda box: (round(box[1]), box[0])):
        own = [t.copy() for t in tokens if holds(box, (t.x0 + t.x1) / 2, t.baseline - 0.3 * t.size)]
        if not (parts := [cell for line in tokens_to_lines(own) for cell in line.cells]):
            continue
        cell = joined(parts)
        gap, right = cell.x0 - right, cell.x1
        cell.x0, cell.y0, cell.x1, cell.y1 = box
        cell.boxed = True
        if not rows or cell.y0 - rows[-1].y0 > _SAME_TOP * cell.size:
            rows.append(Row([cell], page))
        elif is_ruled or gap > _WIDEST_SPACE * cell.size:
            rows[-1].cells.append(cell)
        else:  # The text strategy draws its columns through sentences too.
            rows[-1].cells[-1].append(cell)
    return rows if sum(len(row.cells) > 1 for row in rows) > 1 else []
