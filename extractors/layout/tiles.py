"""Finds tiles: a figure in large print with a small caption above or below it, as on a dashboard or a title block."""

import re

from extractors.layout.cells import Cell, Row, joined
from extractors.layout.lines import Line
from extractors.units import unit_alone

_LARGER = 1.25
# OCR tells sizes only roughly.
_LARGER_BY_OCR = 1.6
_LONGEST = 40
_FIGURE = re.compile(r"\d[\d.,' ]*(?:[x×] ?\d[\d.,' ]*)?")


def take_tiles(lines: list[Line], page: int) -> tuple[list[Line], list[Row]]:
    """The lines without their tiles, and each tile as a row that reads `caption: figure`."""
    tiles: list[Row] = []
    taken: set[Cell] = set()
    for place, line in enumerate(lines):
        if not any(map(_is_figure, line.cells)):
            continue
        above, below = (
            [cell for other in near for cell in other.cells if cell not in taken]
            for near in (lines[max(place - 3, 0) : place][::-1], lines[place + 1 : place + 4])
        )
        found = [(cell, _caption(cell, above, below)) for cell in line.cells if len(cell.text) <= _LONGEST]
        if len(found) < len(line.cells) or not all(caption for _, caption in found):
            continue
        for cell, caption in found:
            unit = [part for part in _stacked(cell, below)[:1] if unit_alone(part.text)]
            taken.update((cell, *caption, *unit))
            tile = joined(caption)
            tile.append(joined([cell, *unit]), ": ")
            tile.bold, tile.y0 = False, line.cells[0].y0
            tiles.append(Row([tile], page))
    kept = (Line([cell for cell in line.cells if cell not in taken], line.leader) for line in lines)
    return [line for line in kept if line.cells] if tiles else lines, tiles


def _is_figure(cell: Cell) -> bool:
    figure = _FIGURE.match(cell.text)
    return figure is not None and (figure.end() == len(cell.text) or unit_alone(cell.text[figure.end() :]) is not None)


def _gap(a: Cell, b: Cell) -> float:
    return max(a.y0 - b.y1, b.y0 - a.y1)


def _stacked(figure: Cell, neighbours: list[Cell]) -> list[Cell]:
    """The small lines that follow one another from the figure outwards."""
    larger = _LARGER_BY_OCR if figure.from_ocr else _LARGER
    stack: list[Cell] = []
    for cell in (cell for cell in neighbours if cell.overlap(figure) > 0):
        reach = 0.8 * cell.size if stack else 1.1 * figure.size
        if figure.size < larger * cell.size or _gap(cell, stack[-1] if stack else figure) > reach:
            break
        stack.append(cell)
    return stack


def _caption(figure: Cell, above: list[Cell], below: list[Cell]) -> list[Cell]:
    over, under = _stacked(figure, above), [cell for cell in _stacked(figure, below) if not unit_alone(cell.text)]
    over, under = (
        stack if stack and re.match(r"\W*[^\W\d]", stack[0].text) and len(stack[0].text) < 2 * _LONGEST else []
        for stack in (over, under)
    )
    if not over and not under:
        return []
    if any(cell.overlap(figure) > 0 and _is_figure(cell) and _gap(cell, figure) < figure.size for cell in below):
        return []  # A column of a table.
    has_unit_below = len(under) < len(_stacked(figure, below))
    if over and (not under or has_unit_below or _gap(over[0], figure) < _gap(under[0], figure) + 0.5 * over[0].size):
        return over[::-1]
    return under
