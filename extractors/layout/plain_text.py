"""From plain text or Markdown to rows. A box is columns and lines; a form feed starts a page."""

import re

from extractors.layout.cells import Cell, Row, normalise
from extractors.layout.forms import only_ticked
from extractors.layout.markup import strip_markup
from extractors.page import Word

_HEADING = re.compile(r"\s*(#{1,6})\s+")
_BULLET = re.compile(r"^\s*(?:[-*+>]\s+)(?=[^\d(])")
_RULE = re.compile(r"[\s|:+=_-]*")
_LEADER = re.compile(r"\.{3,}|-{4,}|(?:\. ){3,}")
_SPACED_CELL = re.compile(r"\S+(?: {1,2}\S+)*")
COLUMN_WIDTH = 1000.0


def text_to_rows(text: str) -> list[Row]:
    rows: list[Row] = []
    for page, page_text in enumerate(text.split("\f"), start=1):
        for number, line in enumerate(page_text.splitlines(), start=1):
            if _RULE.fullmatch(line):
                # Unlike a blank line, a rule does not part the rows round it.
                for cell in rows[-1].cells if rows and line.strip() and rows[-1].y1 == number - 1 else ():
                    cell.y1 = number
            elif (row := _line_to_row(line, page, number)).cells:
                row.cells = only_ticked(row.cells)
                rows += [row] if row.cells else []
    return rows


def _line_to_row(raw: str, page: int, number: int) -> Row:
    heading = _HEADING.match(raw)
    bold = bool(heading) or raw.strip().startswith("**")
    size = 1.7 - 0.1 * len(heading[1]) if heading else 1.0
    line = normalise(strip_markup(_BULLET.sub("", raw[heading.end() :] if heading else raw)))
    leader = bool(_LEADER.search(line))
    line = _LEADER.sub(lambda dots: " " * max(3, len(dots[0])), line)
    delimiter = "|" if line.count("|") > 1 or " | " in line else "\t" if "\t" in line.strip() else ""

    def cell(text: str, column: int) -> Cell:
        word = Word(text, column, number - 1, column + len(text), number, number, size, bold)
        return Cell.of(word, page)

    if not delimiter:
        line = line.replace("\t", " ")
        return Row([cell(match[0], match.start()) for match in _SPACED_CELL.finditer(line)], page, leader=leader)
    cells, column = [], 0
    for place, part in enumerate(line.split(delimiter)):
        if part.strip():
            cells.append(cell(" ".join(part.split()), column + len(part) - len(part.lstrip())))
            seat_in_column(cells[-1], place)
        column += len(part) + 1
    return Row(cells, page, leader=leader)


def seat_in_column(cell: Cell, place: int) -> None:
    """Delimited cells line up by their count, not by their characters."""
    cell.x0, cell.x1, cell.boxed = place * COLUMN_WIDTH, (place + 1) * COLUMN_WIDTH, True
