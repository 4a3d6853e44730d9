"""From lines to rows: the wrapped lines of a table cell are joined, with or without rules round it."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from extractors.layout.cells import CJK, Cell, Row, best_overlap, joined
from extractors.layout.columns import set_helpers_apart, widen_spanning_headers
from extractors.layout.forms import without_scaffolding
from extractors.layout.grid import Grid
from extractors.layout.lines import Line, tokens_to_lines
from extractors.layout.mirrored import turn_round
from extractors.layout.tiles import take_tiles
from extractors.layout.tokens import page_to_tokens
from extractors.layout.wrapping import wrapped_rows
from extractors.layout.zones import zones_of
from extractors.page import Page
from extractors.reading.geometry import grown, holds, middle
from extractors.reading.strokes import Stroke

_MARGIN = 0.12
_MOST_LINES_IN_A_CELL = 7
_TALLEST_CELL = 14
_WIDEST_FIELD = 20
_FULL_BOX = 2.2
_FIGURE = re.compile(r"[:=]?\s*[-+]?\d[\d.,' ]*(?![\d.,' ]*(?:%\s*\w|rpm|r/min|min))")
_BROKEN_FIGURE = re.compile(r"[\d.,]{3,} [.,]?\d\d?")
_STATEMENT = re.compile(r"[:=]\s*\S")
_RUNS_ON = re.compile(r"(?:[,(/&=×+-]|\b(?:of|at|the|with|for|and|to|in|by|on|or|after|before|per))$|\([^)]*$", re.I)
_TAIL = re.compile(rf"[(\[/]|{CJK}|(?:kW|MW|PS|kn|t|m|%)$|[a-z]{{2}}|g/|g-?\s?CO")
_ONLY_CJK = re.compile(rf"{CJK}(?:{CJK}|[\W\d])*")


class _Box(NamedTuple):
    top: Stroke
    bottom: float
    left: float
    right: float


def page_to_rows(page: Page) -> list[Row]:
    page, labels = _take_charts(page)
    tokens, grid = page_to_tokens(page)
    lines, tiles = take_tiles(without_scaffolding(tokens_to_lines(tokens, grid)), page.number)
    rows = [row for zone in zones_of(lines, grid) for row in _zone_to_rows(zone, grid, page)]
    rows = turn_round(rows, page.width)
    for extra in tiles + labels:
        rows.insert(next((n for n, row in enumerate(rows) if row.y0 > extra.y0), len(rows)), extra)
    return rows


def _take_charts(page: Page) -> tuple[Page, list[Row]]:
    """The page without its charts, and the lines of text in them."""
    labels: list[Row] = []
    for chart in page.charts:
        words = tuple(word for word in page.words if holds(chart, *middle(word[1:5])))
        tokens, _ = page_to_tokens(replace(page, words=words, rules=(), struck=()))
        labels += [Row(line.cells, page.number, in_chart=True) for line in tokens_to_lines(tokens)]
        box, taken = grown(chart, 1), set(words)
        rules = tuple(rule for rule in page.rules if not (holds(box, *rule[:2]) and holds(box, *rule[2:])))
        page = replace(page, words=tuple(word for word in page.words if word not in taken), rules=rules)
    return page, labels


def _zone_to_rows(lines: list[Line], grid: Grid, page: Page) -> list[Row]:
    boxes = _boxes(lines, grid)
    ruled = {cell for cells in boxes.values() for cell in cells}
    loose = [Line([cell for cell in line.cells if cell not in ruled], line.leader) for line in lines]
    rows = _ruled_rows(boxes, page.number) + _loose_rows([line for line in loose if line.cells], grid, page.number)
    rows = _joined_by_level(rows) if boxes else rows
    for row in rows:
        row.margin = row.y1 < _MARGIN * page.height or row.y0 > (1 - _MARGIN) * page.height
    rows.sort(key=lambda row: min(row.cells, key=lambda cell: cell.y1 - cell.y0).y0)
    widen_spanning_headers(rows, grid)
    return set_helpers_apart(rows)


def _joined_by_level(rows: list[Row]) -> list[Row]:
    """Where only some cells of a row are boxed or shaded, or each has a box of its own, they are still one row."""
    kept: list[Row] = []
    lowest = {row: min(row.cells, key=lambda cell: cell.y1 - cell.y0) for row in rows}
    for row in rows:
        level = [other for other in kept if lowest[other].boxed and _are_level(lowest[other], lowest[row])]
        if level and not any(a.overlap(b) > 3 for a in level[0].cells for b in row.cells):
            level[0].cells = sorted(level[0].cells + row.cells, key=lambda cell: (not cell.boxed, cell.x0))
        else:
            kept.append(row)
    for row in kept:
        row.cells.sort(key=lambda cell: cell.x0)
    return kept


def _are_level(box: Cell, cell: Cell) -> bool:
    if cell.boxed:
        return abs(box.y0 - cell.y0) < 2 and abs(box.y1 - cell.y1) < 2
    return box.y0 < (cell.y0 + cell.y1) / 2 < box.y1 and box.y1 - box.y0 < cell.y1 - cell.y0 + 2 * cell.size


def _boxes(lines: list[Line], grid: Grid) -> dict[_Box, list[Cell]]:
    """The ruled boxes that are single table cells, not frames or whole columns."""
    boxes: dict[_Box, list[Cell]] = defaultdict(list)
    for line in lines if grid.down else ():
        strokes = grid.strokes_at(line.cells[0].baseline - 0.3 * line.cells[0].size)
        for cell in line.cells if strokes else ():
            top, bottom = grid.above_and_below(cell)
            if top is None or bottom is None:
                continue
            slack = 0.6 * cell.size
            walls = [wall.at for wall in strokes if wall.start < top.at + slack and wall.end > bottom.at - slack]
            sides = sorted({top.start, top.end, *(x for x in walls if top.start + 3 < x < top.end - 3)})
            room = bisect_left(sides, (cell.x0 + cell.x1) / 2)
            if any(top.start - 3 < x < top.end + 3 for x in walls) and 0 < room < len(sides):
                boxes[_Box(top, bottom.at, sides[room - 1], sides[room])].append(cell)
    bands: dict[tuple[Stroke, float], list[list[Cell]]] = defaultdict(list)
    for box, cells in boxes.items():
        bands[box.top, box.bottom].append(cells[:1] if _is_one_figure(cells, box) else cells)
    lists = {
        (top, bottom)
        for (top, bottom), columns in bands.items()
        if _holds_several_rows(columns) or (len(columns) == 1 and _is_frame_or_field(columns[0], top, bottom))
    }
    return {box: cells for box, cells in boxes.items() if (box.top, box.bottom) not in lists}


def _is_one_figure(lines: list[Cell], box: _Box) -> bool:
    """A column too narrow for its figure sends the last digits to a second line."""
    if len(lines) != 2 or not _BROKEN_FIGURE.fullmatch(f"{lines[0].text} {lines[1].text}"):
        return False
    return (box.right - box.left) - (lines[0].x1 - lines[0].x0) < _FULL_BOX * lines[0].size


def _is_frame_or_field(cells: list[Cell], top: Stroke, bottom: float) -> bool:
    size = cells[0].size
    return bottom - top.at > _TALLEST_CELL * size or (len(cells) == 1 and top.end - top.start < _WIDEST_FIELD * size)


def _holds_several_rows(columns: list[list[Cell]]) -> bool:
    for cells in columns:
        figures = [cell for cell in cells if _FIGURE.match(cell.text)]
        statements = [cell for cell in cells if _STATEMENT.search(cell.text) and not cell.text.startswith("=")]
        side_by_side = any(abs(a.baseline - b.baseline) < 0.4 * a.size for a, b in pairwise(cells))
        run_on = len(cells) > 1 and all(_continues(a, b) or b.text[0] in "=×x" for a, b in pairwise(cells))
        if any(b.baseline - a.baseline > 2.6 * max(a.size, b.size) for a, b in pairwise(cells)):
            return True
        several = (len(figures) > 1 or len(statements) > 1) and not run_on
        if len(cells) > _MOST_LINES_IN_A_CELL or several or (side_by_side and (len(columns) == 1 or len(cells) > 3)):
            return True
    if len(columns) == 1:
        return len(columns[0]) > 3 or any(cell.x1 - cell.x0 > 25 * cell.size for cell in columns[0])
    if len({len(cells) for cells in columns}) > 1 or len(columns[0]) == 1:
        return False
    return not any(_continues(a, b) or b.size > 1.1 * a.size for cells in columns for a, b in pairwise(cells))


def _ruled_rows(boxes: dict[_Box, list[Cell]], page: int) -> list[Row]:
    rows: dict[Stroke, list[Cell]] = defaultdict(list)
    merged: dict[_Box, Cell] = {}
    for box, lines in boxes.items():
        cell = merged[box] = joined(lines, "" if _is_one_figure(lines, box) else " ")
        cell.x0, cell.x1, cell.y0, cell.y1, cell.boxed = box.left, box.right, box.top.at, box.bottom, True
        rows[box.top].append(cell)
    # A cell that spans several rows belongs to each of them.
    for top, cells in rows.items():
        edge = top.start
        for box in sorted((box for box in merged if box.top.at + 3 < top.at < box.bottom - 3), key=lambda b: -b.left):
            if abs(box.right - edge) < 4:
                cells.append(merged[box])
                edge = box.left
    return [Row(sorted(cells, key=lambda cell: cell.x0), page) for cells in rows.values()]


def _loose_rows(lines: list[Line], grid: Grid, page: int) -> list[Row]:
    rows: list[Row] = []
    wrapped, end = wrapped_rows(lines, grid), 0
    for place, line in enumerate(lines):
        if place in wrapped:
            count, cells = wrapped[place]
            rows.append(Row(cells, page, leader=any(line.leader for line in lines[place : place + count])))
            end = place + count
        if place < end:
            continue
        before = lines[place - 1] if place > end else None
        after = lines[place + 1] if place + 1 < len(lines) else None
        if before and _same_row(rows[-1], before, line, after, grid):
            _absorb(rows[-1], line)
        else:
            rows.append(Row(list(line.cells), page, leader=line.leader))
    return rows


def _continues(upper: Cell, lower: Cell) -> bool:
    return bool(_RUNS_ON.search(upper.text) or _TAIL.match(lower.text) or _ONLY_CJK.fullmatch(upper.text))


def _pitch(upper: Line, lower: Line) -> float:
    size = max(upper.cells[0].size, lower.cells[0].size)
    return (lower.cells[0].baseline - upper.cells[0].baseline) / size


def _same_row(row: Row, before: Line, line: Line, after: Line | None, grid: Grid) -> bool:
    pitch = _pitch(before, line)
    if pitch > 1.65:
        return False
    pairs = [(upper, lower) for lower in line.cells if (upper := best_overlap(lower, row.cells))]
    if not pairs:
        # Cells centred on a wrapped neighbour sit half a line down.
        return pitch < 0.95 or (len(line.cells) == 1 and line.cells[0].text[0] == ":")
    if len(row.cells) == len(line.cells) == 1 or len({upper for upper, _ in pairs}) < len(pairs):
        return False
    if any(sum(lower.overlap(upper) > 0 for upper in row.cells) > 1 for _, lower in pairs):
        return False
    if any(_FIGURE.match(lower.text) and not _RUNS_ON.search(upper.text[-2:].strip("-")) for upper, lower in pairs):
        return False
    if any(_STATEMENT.search(lower.text) or grid.separates(upper, lower) for upper, lower in pairs):
        return False
    if len(pairs) < len(line.cells):
        # The value stands on the label's last line.
        return all(_continues(upper, lower) for upper, lower in pairs) and len(row.cells) < len(line.cells)
    if all(_continues(upper, lower) for upper, lower in pairs):
        return True
    same_style = all(upper.bold == lower.bold and lower.size < 1.05 * upper.size for upper, lower in pairs)
    tighter = pitch < 0.95 or (after is not None and pitch < 1.45 and pitch < 0.88 * _pitch(line, after))
    return same_style and tighter and len(line.cells) < len(row.cells)


def _absorb(row: Row, line: Line) -> None:
    for cell in line.cells:
        if upper := best_overlap(cell, row.cells):
            row.cells[row.cells.index(upper)] = joined([upper, cell])
        else:
            row.cells.append(cell)
    row.cells.sort(key=lambda cell: cell.x0)
    row.leader |= line.leader
