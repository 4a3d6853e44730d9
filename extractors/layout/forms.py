"""Takes the scaffolding out of forms and printed spreadsheets: item numbers, row numbers, unticked choices."""

import re

from extractors.layout.cells import Cell
from extractors.layout.lines import Line

_ITEM = re.compile(r"(\d{1,2})\.(\d{1,2})(?:$| (?=[A-Z]))")
_FIELD = re.compile(r"(\d\d?)(\d\d)\.?(?:$|[ ']?(?=[A-Z][A-Za-z])| (?=[a-z]{2}))")
"""A form may number its fields by the hundred: 101, 102, 201."""
_FEWEST_ITEMS = 4
_UNTICKED = re.compile(r"(?:[☐□○]|\[ \]|\( \))\s*[^☐□○☒☑■●\[]*")
_TICK = re.compile(r"(?:[☒☑■●]|[\[(][xX✓✔][\])])\s*")
_DRAWN_TICK = re.compile(r"[X✓✔](?:$| (?=[A-Z]))")


def without_scaffolding(lines: list[Line]) -> list[Line]:
    lines = _without_field_numbers(_without_item_numbers(_without_sheet_margins(lines)))
    return [Line(cells, line.leader) for line in lines if (cells := only_ticked(line.cells))]


def _without_sheet_margins(lines: list[Line]) -> list[Line]:
    letters = next((line for line in lines[:6] if [cell.text for cell in line.cells[:3]] == ["A", "B", "C"]), None)
    if letters is None:
        return lines

    def is_row_number(cell: Cell) -> bool:
        return cell.text.isdigit() and len(cell.text) < 4 and cell.x1 < letters.cells[0].x0

    return [Line(line.cells[is_row_number(line.cells[0]) :]) for line in lines if line is not letters]


def _without_item_numbers(lines: list[Line]) -> list[Line]:
    """`2.4` and `2.5` before two labels of a row would pass for values. They show themselves by counting up."""
    items = {
        cell: item
        for line in lines
        if len(line.cells) > 2 or (len(line.cells) == 2 and " " in line.cells[0].text)
        for cell, after in zip(line.cells, [*line.cells[1:], None], strict=True)
        if (item := _ITEM.match(cell.text)) and (item.end() < len(cell.text) or (after and after.text[0].isalpha()))
    }
    return _without_those_in_sequence(lines, items)


def _without_field_numbers(lines: list[Line]) -> list[Line]:
    firsts = (line.cells for line in lines if len(line.cells) > 1)
    fields = {
        cells[0]: field
        for cells in firsts
        if (field := _FIELD.match(cells[0].text)) and not 1900 < int(field[1] + field[2]) < 2100
        if field.end() < len(cells[0].text) or (len(cells) > 2 and cells[1].text[0].isalpha())
    }
    return _without_those_in_sequence(lines, fields)


def _without_those_in_sequence(lines: list[Line], items: dict[Cell, re.Match[str]]) -> list[Line]:
    numbers = {(int(item[1]), int(item[2])) for item in items.values()}
    in_sequence = {(part, n) for part, n in numbers if {(part, n - 1), (part, n + 1)} & numbers}
    if len(in_sequence) < _FEWEST_ITEMS:
        return lines
    cuts = {cell: item.end() for cell, item in items.items() if (int(item[1]), int(item[2])) in in_sequence}
    return [Line(_cut(line.cells, cuts), line.leader) for line in lines]


def _cut(cells: list[Cell], cuts: dict[Cell, int]) -> list[Cell]:
    rest = (cell.part(cuts[cell], len(cell.text)) if cell in cuts else cell for cell in cells)
    return [cell for cell in rest if cell.text.strip()]


def only_ticked(cells: list[Cell]) -> list[Cell]:
    """Of a row of choices, keeps the label and the choice that is ticked."""
    if any(_UNTICKED.search(cell.text) for cell in cells) and any(_TICK.search(cell.text) for cell in cells):
        for cell in cells:
            cell.text = _TICK.sub(_blank, _UNTICKED.sub(_blank, cell.text))
        return _cut(cells, {cell: len(cell.text) - len(cell.text.lstrip()) for cell in cells})
    ticks = [place for place, cell in enumerate(cells) if place and _DRAWN_TICK.match(cell.text)]
    if len(ticks) != 1 or len(cells) < 3 or any(re.match(r"\W*\d", cell.text) for cell in cells[1:]):
        return cells
    tick, *after = cells[ticks[0] :]
    if len(tick.text) > 1:
        return [cells[0], tick.part(2, len(tick.text))]
    return [cells[0], after[0]] if after and after[0].x0 - tick.x1 < 1.2 * tick.size else cells


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])
