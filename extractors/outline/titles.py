"""The pages on which a supporting document begins, told by the title in their head."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median

from extractors.document_kinds import kind_named_in, names_a_technical_file
from extractors.layout.cells import Cell, Row, joined
from extractors.outline.sections import APPENDIX, CAPTION
from verify.rules.fuels import FUEL_TABLE, OILS

_HEAD_ROWS = 8
_LONGEST_TITLE = 150
_SPARSE_PAGE = 25
"""Rows of a cover, whose title may stand anywhere."""
_CARBON_FACTOR = "|".join(f"{FUEL_TABLE[fuel].cf}0?".replace(".", "[.,]") for fuel in (*OILS, "lng"))
_CALCULATES = re.compile(
    rf"(?i)reference line|reduction factor|\b(?:{_CARBON_FACTOR}) ?[x×*·]|[x×*·] ?(?:{_CARBON_FACTOR})"
)
_IS_A_SENTENCE = re.compile(r"\b(?:is|are|was|were|see|shall|has|have|taken|from the|according)\b")
_CHAPTER = re.compile(r"(?:\d\d?|[A-Z]{1,3}[-.]\d\d?)(?:[.-]\d\d?)*[.)]?\s+[^\W\d]|\d\d?\.[A-Z]")


@dataclass(frozen=True)
class Titles:
    by_page: Mapping[int, Cell] = field(default_factory=dict)
    """Those that name a supporting document or a technical file."""
    end_of_calculation: int = 0

    @property
    def first_page(self) -> int:
        """Of the technical file, where supporting documents are bound in before it."""
        own = min((page for page, title in self.by_page.items() if names_a_technical_file(title.text)), default=1)
        return own if min(self.by_page, default=1) < own <= self.end_of_calculation else 1

    @property
    def enclosed(self) -> dict[int, Cell]:
        """Before the calculation's end, such a title only heads a chapter of the technical file."""
        later = ((page, title) for page, title in self.by_page.items() if page > self.end_of_calculation)
        return {page: title for page, title in later if kind_named_in(title.text)}


def titles_of(rows: list[Row]) -> Titles:
    pages = {page: list(group) for page, group in groupby(rows, lambda row: row.page)}
    return Titles({page: title for page, own in pages.items() if (title := _title(own))}, _end_of_the_calculation(rows))


def _end_of_the_calculation(rows: list[Row]) -> int:
    last = next((row.page for row in reversed(rows) if _CALCULATES.search(row.text)), None)
    last = last or next((row.page for row in reversed(rows) if re.search(r"EE[XD]I.*=.*\d", row.text)), None)
    return last or (rows[-1].page if rows else 0)


def _title(rows: list[Row]) -> Cell | None:
    body = median(cell.size for row in rows for cell in row.cells)
    head = [row for row in (rows if len(rows) < _SPARSE_PAGE else rows[:_HEAD_ROWS]) if not row.leader]
    cells = [(place, cell) for place, row in enumerate(head) for cell in row.cells if _may_be_a_title(cell, row, body)]
    cells = [(place, cell) for place, cell in cells if place < _HEAD_ROWS or cell.size > 1.2 * body]
    two_lines = [
        (place, joined([upper, lower]))
        for (place, upper), (below, lower) in pairwise(cells)
        if below == place + 1 and abs(upper.size - lower.size) < 0.15 * upper.size
    ]
    named = [
        (place, cell)
        for place, cell in (*cells, *two_lines)
        if kind_named_in(cell.text) or names_a_technical_file(cell.text)
        if _stands_out(cell, place, body)
    ]
    if not named:
        return None
    largest = max(cell.size for _, cell in named)
    place, title = min((each for each in named if each[1].size > 0.9 * largest), key=lambda each: each[0])
    is_in_a_chapter = any(_opens_a_chapter(row, title.size) for row in head[:place])
    return None if is_in_a_chapter else title


def _stands_out(cell: Cell, place: int, body: float) -> bool:
    if cell.text.endswith(".") and not cell.text.isupper() and not cell.bold:
        return False
    if cell.bold or cell.text.isupper() or cell.size > 1.1 * body:
        return True
    opens_with_its_kind = bool(kind_named_in(" ".join(cell.text.split()[:3])))
    return place < (4 if opens_with_its_kind else 2)


def _may_be_a_title(cell: Cell, row: Row, body: float) -> bool:
    text = cell.text
    if not 2 < len(text) < _LONGEST_TITLE or CAPTION.match(text) or row.is_item or row.in_chart:
        return False
    if APPENDIX.match(text):
        return True
    is_large = cell.size > 1.15 * body and len(re.findall(r"\b[a-z]+", text)) < 9
    label, _, value = text.partition(":")
    cites = _IS_A_SENTENCE.search(text) or (value and not kind_named_in(label))
    if _CHAPTER.match(text) or (cites and not is_large):
        return False
    # In a table, it is a label or the source of a figure.
    return len(row.cells) == 1 or is_large or row.margin or (text.isupper() and len(text) > 15)


def _opens_a_chapter(row: Row, size: float) -> bool:
    cell = row.cells[0]
    return bool(_CHAPTER.match(row.text)) and cell.bold and cell.size >= size
