"""Clears rows of bullets and lone signs, and joins what wide spacing cut out of one heading, sentence or equation."""

import re
from dataclasses import replace
from itertools import pairwise

from extractors.layout.cells import Cell, Row, joined
from extractors.numbers import numbers_in
from extractors.outline.cell_kinds import Holds, is_bare_value, what_is_in
from extractors.units import unit_alone

_BULLET = re.compile(r"[·*◦▪■□●○►\uf0b7\uf0a7]|\(?[a-z\d]\)")
_GLUED_BULLET = re.compile(r"(?:[·◦▪●►✔✓\uf0b7\uf0a7]|>+|[-*](?= [A-Za-z]{2})) *(?=[A-Za-zΣ])")
_ITEM_NUMBER = re.compile(r"\(?(?:\d\d?|[a-z])\) (?=[^\W\d]{2})")
_EQUATION_NUMBER = re.compile(r"[(\[](?:Eq\.? ?)?\d{1,2}(?:[.-]\d\d?)?[a-z]?[)\]]")
_SECTION_NUMBER = re.compile(r"(?:[A-Z]\.?)?\d{1,2}(?:[.-]\d{1,2})*\.?|[A-Z]\.|[IVX]{1,4}\.")
_UNIT_FIRST = re.compile(r"((?:[mt]|m\^3|k[Wn]|knots|g/kWh)\.?) (\d[\d.,' ]*)")
_NUMBERED_TITLE = re.compile(r"\d\d?\. ?[A-Z][a-z]")
# In units of type size.
_WIDEST_WORD_SPACE = 1.7
_EVEN_SPACING = 0.06


def tidy_rows(rows: list[Row]) -> list[Row]:
    rows = [tidied for row in rows if (tidied := _tidy(row)).cells]
    return [_split_over_columns(row, below) for row, below in pairwise(rows)] + rows[-1:]


def _tidy(row: Row) -> Row:
    cells, is_item = [_with_plain_signs(cell) for cell in row.cells], row.is_item
    if len(cells) > 1 and _BULLET.fullmatch(cells[0].text):
        cells, is_item = cells[1:], True
    if len(cells) > 1 and _EQUATION_NUMBER.fullmatch(cells[-1].text) and "=" in row.text:
        cells = cells[:-1]
    for place, cell in enumerate(cells):
        if bullet := _GLUED_BULLET.match(cell.text) or (len(cells) > 1 and _ITEM_NUMBER.match(cell.text)):
            cells[place], is_item = cell.part(bullet.end(), len(cell.text)), True
    if len(cells) > 1 and _is_one_equation(cells):
        cells = [joined(cells)]
    cells = [cell for cell in cells if cell.text not in (":", "=", ":-") or len(cells) == 1]
    if len(cells) > 1 and (_is_numbered_line(cells) or (not row.leader and _is_justified(cells))):
        cells = [joined(cells)]
    cells = cells[:1] + [part for cell in cells[1:] for part in _unit_and_figure(cell)]
    if _is_value_first(cells):
        cells = [cells[-1], *cells[:-1]]
    return row if cells == row.cells else replace(row, cells=cells, is_item=is_item)


def _unit_and_figure(cell: Cell) -> list[Cell]:
    """Some write `m 178.00`. Parted, the two are read like a column of units before a column of values."""
    found = _UNIT_FIRST.fullmatch(cell.text)
    if not found or what_is_in(found[1]) != Holds.UNIT:
        return [cell]
    return [replace(cell.part(*found.span(1)), x1=cell.x0 + 1), cell.part(*found.span(2))]


def _with_plain_signs(cell: Cell) -> Cell:
    """One spelling for times and for equals. A dot that only parts two phrases is no sign."""
    text = cell.text.replace(":=", " =")
    if "X" in text:
        text = re.sub(r"(?<=[\d)%] )X(?= [\d(])", "×", text)
    if "→" in text and re.search(r"[×%/]|\d, ", text.rpartition("→")[0]):
        text = text.replace("→", "=")
    if (
        " · " in text
        and not re.search(r"[=_^]|\bf[ijclwm]\b", text)
        and re.search(r"[a-z]{3} +· | · +(?:IMO|[A-Z]?[a-z]{3})", text)
    ):
        text = text.replace(" · ", " ; ")
    return cell if text == cell.text else replace(cell, text=text)


def _is_one_equation(cells: list[Cell]) -> bool:
    if len(cells) > 1 and "=" in cells[-2].text and unit_alone(cells[-1].text):
        cells = cells[:-1]
    if cells[0].boxed and cells[0].size > 2:
        return False
    return all(a.text[-1] in "=+×" or b.text[0] in "=+×" for a, b in pairwise(cells))


def _is_numbered_line(cells: list[Cell]) -> bool:
    if (
        len(cells) == 2
        and not cells[0].boxed
        and _NUMBERED_TITLE.match(cells[0].text)
        and not re.search(r"[\d:]|[a-z]{2}", cells[1].text)
    ):
        return not cells[1].text.isascii()  # A heading with its translation.
    is_ruled = any(cell.boxed and cell.size > 2 for cell in cells) and not cells[1].bold
    return len(cells) == 2 and not is_ruled and bool(_SECTION_NUMBER.fullmatch(cells[0].text)) and _is_title(cells[1])


def _is_title(cell: Cell) -> bool:
    return cell.text[0].isalpha() and len(cell.text) > 2 and not unit_alone(cell.text)


def _is_justified(cells: list[Cell]) -> bool:
    if any(cell.boxed for cell in cells):
        return False
    gaps, size = [b.x0 - a.x1 for a, b in pairwise(cells)], cells[0].size
    if len(gaps) > 1 and size > 2 and max(gaps) - min(gaps) < _EVEN_SPACING * size:
        return sum(bool(re.fullmatch("[a-z]+[.,]?", cell.text)) for cell in cells) > len(cells) / 3
    return (
        max(gaps) < _WIDEST_WORD_SPACE * size
        and sum(len(cell.text.split()) for cell in cells) > 7
        and not any(is_bare_value(cell) or unit_alone(cell.text) for cell in cells)
        and sum(cell.text[0].islower() for cell in cells) > 0
    )


def _is_value_first(cells: list[Cell]) -> bool:
    if len(cells) not in (2, 3) or not cells[-1].text[0].isalpha() or not is_bare_value(cells[0]):
        return False
    if unit_alone(cells[-1].text):
        return False
    if cells[-1].text[:2].islower() and len(cells) == 2 and re.search(r"\d[.,]\d\d", cells[0].text):
        return True
    unit = unit_alone(cells[1].text) if len(cells) == 3 else numbers_in(cells[0].text)[0].unit
    return unit is not None and unit.dimension not in ("percent", "count")


def _split_over_columns(row: Row, below: Row) -> Row:
    """The symbols over narrow columns stand only a space apart."""
    if len(below.cells) <= len(row.cells) or row.cells[0].boxed:
        return row
    cells: list[Cell] = []
    for cell in row.cells:
        words = list(re.finditer(r"\S+", cell.text))
        columns = [value for value in below.cells if value.overlap(cell) > 0]
        are_symbols = all(len(word[0]) < 7 and not word[0].islower() for word in words) or cell.text[0] == "f"
        if 1 < len(words) == len(columns) and are_symbols and all(is_bare_value(c) or c.text == "-" for c in columns):
            cells += (replace(cell.part(*w.span()), x0=c.x0, x1=c.x1) for w, c in zip(words, columns, strict=True))
        else:
            cells.append(cell)
    return row if len(cells) == len(row.cells) else replace(row, cells=cells)
