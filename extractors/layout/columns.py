"""What the rows of a table show only together: how far a header reaches, and which columns are no part of it."""

from dataclasses import replace
from itertools import pairwise

from extractors.layout.cells import Row
from extractors.layout.grid import Grid

# Distances are in font sizes.
_BESIDE = 2.0
_SMALLER = 0.92
_UNDER = 0.9
_FEWEST_HELPER_ROWS = 3


def widen_spanning_headers(rows: list[Row], grid: Grid) -> None:
    """A header without a box reaches as far as the short rule between it and the headers under it."""
    for row, below in pairwise(rows):
        for cell in row.cells if len(below.cells) > 2 else ():
            rule = None if cell.boxed else grid.above_and_below(cell)[1]
            if rule is None or rule.at - cell.y1 > _UNDER * cell.size or rule.at > below.y1:
                continue
            over, under = (sum(rule.start < (c.x0 + c.x1) / 2 < rule.end for c in r.cells) for r in (row, below))
            if over == 1 < under < len(below.cells):
                cell.x0, cell.x1 = min(cell.x0, rule.start), max(cell.x1, rule.end)


def set_helpers_apart(rows: list[Row]) -> list[Row]:
    """A spreadsheet's working figures stand beside a boxed table in small type. They are put after it."""
    tables: list[list[Row]] = []
    for row in rows:
        first = row.cells[0]
        if tables and first.boxed and abs(first.y0 - tables[-1][-1].cells[0].y1) < _UNDER * first.size:
            tables[-1].append(row)
        else:
            tables.append([row])
    return [row for table in tables for row in _with_helpers_last(table)]


def _with_helpers_last(table: list[Row]) -> list[Row]:
    starts = [_helpers_start(row) for row in table]
    helpers = [Row(row.cells[n:], row.page, row.margin) for row, n in zip(table, starts, strict=True) if n]
    # Remarks in words belong to their rows.
    if sum(not any(map(str.isalpha, row.text)) for row in helpers) < max(_FEWEST_HELPER_ROWS, len(helpers) / 2):
        return table
    return [replace(row, cells=row.cells[: n or None]) for row, n in zip(table, starts, strict=True)] + helpers


def _helpers_start(row: Row) -> int:
    for place, (left, right) in enumerate(pairwise(row.cells), 1):
        if not left.boxed:
            break
        if place > 1 and right.x0 - left.x1 > _BESIDE * left.size:
            return place if all(cell.size < _SMALLER * left.size for cell in row.cells[place:]) else 0
    return 0
