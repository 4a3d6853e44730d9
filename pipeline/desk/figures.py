"""The numbers on a page that a reviewer can click."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from extractors.layout.cells import Cell, Row
from extractors.layout.rows import page_to_rows
from extractors.numbers import Notation, Number, numbers_in
from extractors.page import Page
from extractors.units import unit_alone, unit_in_label
from verify.report import Box

_CONTEXT = 70


class Figure(NamedTuple):
    box: Box
    printed: str
    setting: str
    """As a correction takes it: with a decimal point, and with its unit if that is not our own."""
    value: float
    dimension: str
    before: str
    after: str


def notation_of(pages: tuple[Page, ...]) -> Notation:
    return Notation.of(word.text for page in pages[:20] for word in page.words)


def figures_on(page: Page, notation: Notation) -> list[Figure]:
    return [figure for row in page_to_rows(page) for figure in _in_row(row, page, notation)]


def _in_row(row: Row, page: Page, notation: Notation) -> Iterator[Figure]:
    for place, cell in enumerate(row.cells):
        left, right = ([each.text for each in cells] for cells in (row.cells[:place], row.cells[place + 1 :]))
        for number in numbers_in(cell.text):
            if not number.text[0].isdigit() or not (box := _box(cell, number)):
                continue
            figure = notation.in_order(number.figures)[0]
            unit, spelling = number.unit, cell.text[number.end : number.unit_end].strip(" -")
            if not unit and (beside := next((text for text in (*right[:1], *left[-1:]) if unit_alone(text)), "")):
                unit, spelling = unit_alone(beside), beside
            unit = unit or unit_in_label(" ".join(left[:1]))
            digits = f"{figure.value:.{round(-math.log10(2 * figure.half_step))}f}"
            is_foreign = unit and (unit.factor != 1 or unit.dimension == "percent")
            yield Figure(
                box=page.shown_box(box),
                printed=number.text,
                setting=f"{digits} {spelling}".strip() if is_foreign else digits,
                value=figure.value * (unit.factor if unit else 1),
                dimension=unit.dimension.replace("deadweight", "mass") if unit else "",
                before="  ".join([*left, cell.text[: number.start]])[-_CONTEXT:],
                after="  ".join([cell.text[number.end :], *right])[:_CONTEXT],
            )


def _box(cell: Cell, number: Number) -> Box | None:
    """A word such as `0.75×9000` holds several numbers, and each gets its share of the width."""
    boxes = []
    for start, end, _, word in cell.marks_in(number.start, number.end):
        step = (word.x1 - word.x0) / max(end - start, 1)
        left, right = word.x0 + step * max(number.start - start, 0), word.x1 - step * max(end - number.end, 0)
        boxes.append((left, word.y0, right, word.y1))
    if not boxes:
        return None
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)
