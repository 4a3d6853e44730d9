"""Rows without boxes, in which one cell wraps over several lines round its neighbours."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from extractors.layout.cells import Cell, joined
from extractors.layout.grid import Grid
from extractors.layout.lines import Line
from extractors.reading.strokes import Stroke

# Distances are in font sizes.
_LOOSEST_PITCH = 1.6
_PADDING = 1.8
_ALIGNED = 0.3
_WIDER_PITCH = 1.15
_MOST_LINES = 9
_RULES_OF_A_BANDED_TABLE = 4

_FIGURE = re.compile(r"[-+]?\d[\d.,' ]*(?: ?\S{1,6})?")


def wrapped_rows(lines: Sequence[Line], grid: Grid) -> dict[int, tuple[int, list[Cell]]]:
    """By the place of its first line: each such row's number of lines, and its cells."""
    found: dict[int, tuple[int, list[Cell]]] = {}
    taken: set[int] = set()
    for start, end in [*_between_rules(lines, grid), *_centred(lines, grid)]:
        if taken.isdisjoint(range(start, end)) and (columns := _one_row(lines[start:end])):
            found[start] = end - start, [joined(column) for column in columns]
            taken.update(range(start, end))
    return found


def _between_rules(lines: Sequence[Line], grid: Grid) -> list[tuple[int, int]]:
    """Lines that share a band of a table that is ruled or shaded row by row."""
    spans, start = [], 0
    for (top, bottom), group in groupby(lines, key=lambda line: grid.above_and_below(line.cells[0])):
        end = start + len(list(group))
        if top and bottom and end - start > 1 and _are_alike(top, bottom):
            first, last = lines[start].cells[0], lines[end - 1].cells[0]
            is_snug = max(first.y0 - top.at, bottom.at - last.y1) < _PADDING * first.size
            if is_snug and sum(_are_alike(top, rule) for rule in grid.across) >= _RULES_OF_A_BANDED_TABLE:
                spans.append((start, end))
        start = end
    return spans


def _are_alike(one: Stroke, other: Stroke) -> bool:
    return abs(one.start - other.start) + abs(one.end - other.end) < 0.02 * (one.end - one.start)


def _centred(lines: Sequence[Line], grid: Grid) -> list[tuple[int, int]]:
    """A paragraph that stands as far above a line of cells as below it, with more space round it than in it."""
    spans = []
    levels = [line.cells[0].baseline for line in lines]
    for place, line in enumerate(lines):
        reach = 0
        while len(line.cells) > 1 and reach < min(place, len(lines) - place - 1):
            upper, lower = lines[place - reach - 1].cells, lines[place + reach + 1].cells
            slack = _ALIGNED * upper[0].size
            is_even = abs(upper[0].baseline + lower[0].baseline - 2 * levels[place]) < slack
            if len(upper) + len(lower) > 2 or not is_even or abs(upper[0].x0 - lower[0].x0) > slack:
                break
            reach += 1
            start, end = place - reach, place + reach + 1
            pitch = max(b - a for a, b in pairwise(levels[start:end]))
            outside = [levels[n] - levels[n - 1] for n in (start, end) if 0 < n < len(lines)]
            if min(outside, default=0) > _WIDER_PITCH * pitch and not grid.separates(upper[0], lower[0]):
                spans.append((start, end))
                break
    return spans


def _one_row(lines: Sequence[Line]) -> list[list[Cell]] | None:
    """The lines' cells by column, if most columns have one line and the others are running text."""
    columns: list[list[Cell]] = []
    for cell in sorted((cell for line in lines for cell in line.cells), key=lambda cell: cell.x0):
        if columns and any(cell.overlap(other) > 0 for other in columns[-1]):
            columns[-1].append(cell)
        else:
            columns.append([cell])
    if len(columns) < 2 or len(lines) > _MOST_LINES or 2 * sum(len(column) == 1 for column in columns) < len(columns):
        return None
    for column in columns:
        column.sort(key=lambda cell: cell.baseline)
        if sum(bool(_FIGURE.fullmatch(cell.text)) for cell in column) > 1:
            return None
        for upper, lower in pairwise(column):
            is_next_line = 2 * _ALIGNED < (lower.baseline - upper.baseline) / upper.size < _LOOSEST_PITCH
            if not is_next_line or upper.bold != lower.bold:
                return None
    return columns
