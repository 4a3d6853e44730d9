"""Tables whose columns run from right to left are turned round, so that each label comes before its value."""

import re
from dataclasses import replace
from itertools import groupby

from extractors.layout.cells import Cell, Row
from extractors.units import unit_alone

_FIGURE = re.compile(r"[-+]?\d[\d.,' ]*")
_RIGHT_TO_LEFT_SCRIPT = re.compile("[\u0590-\u06ff]")
# A row's cells by kind: Figure, Unit, both in one cell (Q), or Text. An item number may stand outside its label.
_BACKWARDS = re.compile("U[FQ]+T+F?|FUT+|Q+T+")
_BACKWARDS_IN_SUCH_A_SCRIPT = re.compile("F+T+")
_FORWARDS = re.compile("F?T+U?[FQ]")
_ITEM_OR_DATE = re.compile(r"\d\d?(?:\.\d\d?)+\.?|(?:\d\d?\.\d\d?\.)?(?:19|20)\d\d[\d.]*")
_FEWEST_ROWS = 2
_FEWEST_BARE_VALUES = 4


def turn_round(rows: list[Row], width: float) -> list[Row]:
    # Most pages have hardly a row that ends in words after a figure.
    if sum(_may_run_backwards(row) for row in rows) < _FEWEST_ROWS:
        return rows
    votes = {row: _vote(row) for row in rows}
    if sum(votes.values()) < _FEWEST_ROWS and not (min(votes.values()) == 0 and _are_values_before_labels(rows)):
        return rows
    turned = []
    for is_table, group in groupby(rows, key=lambda row: len(row.cells) > 1):
        table = list(group)
        is_backwards = is_table and sum(votes[row] for row in table) >= 0
        turned += [_mirrored(row, width) for row in table] if is_backwards else table
    return turned


def _may_run_backwards(row: Row) -> bool:
    return len(row.cells) > 1 and len(row.cells[0].text) < 16 and any(c.text[0].isdigit() for c in row.cells[:-1])


def _are_values_before_labels(rows: list[Row]) -> bool:
    """Item numbers, years and ticks run in order, and a ship's values do not."""
    figures = [row.cells[0].text for row in rows if "".join(map(_kind, row.cells)) == "FT"]
    values = {figure for figure in figures if len(figure) > 3 and not _ITEM_OR_DATE.fullmatch(figure)}
    lengths = [len(figure) for figure in figures]
    return len(values) >= _FEWEST_BARE_VALUES and sorted(lengths) != lengths != sorted(lengths, reverse=True)


def _kind(cell: Cell) -> str:
    if figure := _FIGURE.match(cell.text):
        rest = cell.text[figure.end() :]
        return "F" if not rest else "Q" if rest != "%" and unit_alone(rest) else "T"
    return "U" if len(cell.text) < 16 and (cell.text == "-" or unit_alone(cell.text)) else "T"


def _vote(row: Row) -> int:
    kinds = "".join(map(_kind, row.cells))
    if _BACKWARDS.fullmatch(kinds):
        return 1
    if _BACKWARDS_IN_SUCH_A_SCRIPT.fullmatch(kinds) and _RIGHT_TO_LEFT_SCRIPT.search(row.text):
        return 1
    return -1 if _FORWARDS.match(kinds) else 0


def _mirrored(row: Row, width: float) -> Row:
    """The words keep their boxes, so the report still points at the print."""
    return replace(row, cells=[replace(cell, x0=width - cell.x1, x1=width - cell.x0) for cell in reversed(row.cells)])
