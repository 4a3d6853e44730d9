"""Rows without boxes, in which one cell wraps over several lines round its neighbours."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median

from extractors.layout.cells import Cell, joined
from extractors.layout.grid import Grid
from extractors.layout.lines import Line
from extractors.reading.strokes import Stroke

# Distances are in font sizes.
_LOOSEST_PITCH = 1.6
_PADDING = 1.8
_SAME_LINE = 0.6
_PARAGRAPH_PITCH = 1.45
_OFF_CENTRE = 1.0
_WIDER_PITCH = 1.15
_MOST_LINES = 9
_RULES_OF_A_BANDED_TABLE = 4

_FIGURE = re.compile(r"[-+]?\d[\d.,' ]*(?: ?\S{1,6})?")


def wrapped_rows(lines: Sequence[Line], grid: Grid) -> dict[int, tuple[int, list[Cell]]]:
    """By the place of its first line: each such row's number of lines, and its cells."""
    found: dict[int, tuple[int, list[Cell]]] = {}
    taken: set[int] = set()
    for start, end in [*_between_rules(lines, grid), *_centred(lines, grid)] if lines else ():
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
    """A paragraph with cells beside its middle, and with more space round it than between its lines."""
    size = median(line.cells[0].size for line in lines)
    pitches = [(lower.cells[0].baseline - upper.cells[0].baseline) / size for upper, lower in pairwise(lines)]
    breaks = [0, *(place for place, pitch in enumerate(pitches, 1) if pitch > _PARAGRAPH_PITCH), len(lines)]
    spans = []
    for start, end in pairwise(breaks):
        if end - start < 3 or not (columns := _one_row(lines[start:end])):
            continue
        paragraph = max(columns, key=len)
        first, last = paragraph[0], paragraph[-1]
        pitch = (last.baseline - first.baseline) / size / max(1, len(paragraph) - 1)
        is_apart = all(pitches[n - 1] > _WIDER_PITCH * pitch for n in (start, end) if 0 < n < len(lines))
        is_centred = all(
            abs(column[0].baseline + column[-1].baseline - first.baseline - last.baseline) < _OFF_CENTRE * size
            for column in columns
        )
        if is_apart and is_centred and " " in first.text and not grid.separates(first, last):
            spans.append((start, end))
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
            is_next_line = _SAME_LINE < (lower.baseline - upper.baseline) / upper.size < _LOOSEST_PITCH
            if not is_next_line or upper.bold != lower.bold:
                return None
    return columns
