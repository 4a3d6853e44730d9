"""Clears rows of what is no content: bullets, page numbers, the contents page, running headers."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from extractors.layout.cells import Cell, Row, joined
from extractors.numbers import numbers_in
from extractors.units import unit_alone
from extractors.vocabulary import Vocabulary

NUMBERING = re.compile(
    r"(?:(\d{1,2}(?:\.\d{1,2})*)(?:\.-| -|[.)])?|[A-Z]\.(\d{1,2})|[IVX]{1,4}\.|[A-Z][.)]|\(\w\))(?:\s+"
    r"|(?<=\.)(?=[A-Z]{2}))(?=[^\W\d])"
)
APPENDIX = re.compile(
    r"\W*(?:\d+[.\s]+)?(?:appendix|appendices|annex(?!\s*VI\b)|attachment|enclosure|exhibit)\b|附录|附件", re.I
)
_BULLET = re.compile(r"[·*◦▪■□●○►\uf0b7\uf0a7]|\(?[a-z\d]\)")
_GLUED_BULLET = re.compile(r"(?:[·◦▪●►✔✓\uf0b7\uf0a7]|>+|[-*](?= [A-Za-z]{2})) *(?=[A-Za-zΣ])")
_ITEM_NUMBER = re.compile(r"\(?(?:\d\d?|[a-z])\) (?=[^\W\d]{2})")
_PAGE_NUMBER = re.compile(r"\W*(?:page|sheet|p\.)?\s*\d{1,3}\s*(?:(?:/|of)\s*\d{1,3})?\W*", re.I)
_PAGE_OF_PAGES = re.compile(r"[A-Z][a-z]+:? \d{1,3} ?(?:/|[a-z]{2,3}) ?\d{1,3}")
_CONTENTS_ENTRY = re.compile(r"(\d[\d.]*\s+)?\S.*\s(\d{1,3})")
_EQUATION_NUMBER = re.compile(r"\((?:Eq\.? ?)?\d{1,2}(?:\.\d)?[a-z]?\)")


def tidy_rows(rows: list[Row], vocabulary: Vocabulary) -> list[Row]:
    rows = [_tidy(row) for row in _without_contents(rows, vocabulary) if not _is_page_number(row)]
    rows = [row for row in rows if row.cells]
    for row, below in pairwise(rows):
        row.cells = [part for cell in row.cells for part in _split_over_columns(cell, below, vocabulary)]
    return rows


def _tidy(row: Row) -> Row:
    """Drops bullets and lone colons, and joins what wide spacing cut out of one heading, sentence or equation."""
    for cell in row.cells:
        cell.text = _plain_signs(cell.text)
    cells = [cell for cell in row.cells if cell.text not in (":", "=", ":-") or len(row.cells) == 1]
    if len(cells) > 1 and _BULLET.fullmatch(cells[0].text):
        cells, row.is_item = cells[1:], True
    for place, cell in enumerate(cells):
        if bullet := _GLUED_BULLET.match(cell.text) or (len(cells) > 1 and _ITEM_NUMBER.match(cell.text)):
            cells[place], row.is_item = cell.part(bullet.end(), len(cell.text)), True
    if len(cells) > 1 and _EQUATION_NUMBER.fullmatch(cells[-1].text) and "=" in row.text:
        return _tidy(replace(row, cells=row.cells[:-1]))
    if len(cells) > 1 and not any(cell.boxed and cell.size > 2 for cell in cells):
        numbered = (
            len(cells) == 2
            and bool(re.fullmatch(r"\d{1,2}(?:\.\d{1,2})*\.?", cells[0].text))
            and cells[1].text[0].isalpha()
        )
        close = not cells[0].boxed and all(b.x0 - a.x1 < 1.7 * a.size for a, b in pairwise(cells))
        justified = (
            close and len(row.text.split()) > 7 and not any(is_bare_value(c) or unit_alone(c.text) for c in cells)
        )
        equation = not cells[0].boxed and all(a.text[-1] in "=+×" or b.text[0] in "=+×" for a, b in pairwise(row.cells))
        gaps = [b.x0 - a.x1 for a, b in pairwise(cells)]
        stretched = (
            len(gaps) > 1 and max(gaps) - min(gaps) < 0.06 * cells[0].size and not cells[0].boxed and cells[0].size > 2
        )
        justified |= stretched and sum(bool(re.fullmatch("[a-z]+[.,]?", cell.text)) for cell in cells) > len(cells) / 3
        equation |= len(cells) == 2 and cells[0].text[0] == "=" and unit_alone(cells[1].text) is not None
        if numbered or (justified and not row.leader) or equation:
            cells = [joined(row.cells if equation else cells)]
    if _is_value_first(cells):
        cells = [cells[-1], *cells[:-1]]
    return row if cells == row.cells else replace(row, cells=cells)


def _plain_signs(text: str) -> str:
    """One spelling for times and for equals. A dot that only parts two phrases is no sign."""
    text = text.replace(":=", " =")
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
    return text


def _is_value_first(cells: list[Cell]) -> bool:
    if (
        len(cells) not in (2, 3)
        or not cells[-1].text[0].isalpha()
        or unit_alone(cells[-1].text)
        or not is_bare_value(cells[0])
    ):
        return False
    unit = unit_alone(cells[1].text) if len(cells) == 3 else numbers_in(cells[0].text)[0].unit
    if cells[-1].text[:2].islower() and re.search(r"\d[.,]\d\d", cells[0].text):
        return True
    return unit is not None and unit.dimension not in ("percent", "count")


def is_bare_value(cell: Cell) -> bool:
    numbers = numbers_in(cell.text)
    return len(numbers) == 1 and numbers[0].start < 3 and numbers[0].unit_end >= len(cell.text) - 1


def _split_over_columns(cell: Cell, below: Row, vocabulary: Vocabulary) -> list[Cell]:
    """The symbols over narrow columns stand only a space apart."""
    if len(below.cells) < 2 or cell.boxed or not 1 < len(words := list(re.finditer(r"\S+", cell.text))) < 9:
        return [cell]
    columns = [value for value in below.cells if value.overlap(cell) > 0]
    if (
        len(columns) != len(words)
        or not all(is_bare_value(c) or c.text == "-" for c in columns)
        or len(vocabulary.hits(cell.text)) != len(words)
    ):
        return [cell]
    parts = [cell.part(*word.span()) for word in words]
    for part, column in zip(parts, columns, strict=True):
        part.x0, part.x1 = column.x0, column.x1
    return parts if all(len(part.text) < 7 for part in parts) else [cell]


def _is_page_number(row: Row) -> bool:
    footer = row.margin or (row.cells[0].size == 1 and "/" in row.text)
    return footer and len(row.cells) == 1 and bool(_PAGE_NUMBER.fullmatch(row.text)) and not row.cells[0].boxed


def furniture_of(rows: list[Row]) -> set[Row]:
    """Running headers, footers and title blocks: they interrupt no table and open no section."""

    def key(row: Row) -> tuple[str, int]:
        return re.sub(r"\b\d{1,2}\b|\s", "", row.text), round(row.y0 / 12)

    margins = [row for row in rows if row.margin]
    pages = Counter(place for place, _ in {(key(row), row.page) for row in margins})
    page_count = len({row.page for row in rows})
    return {
        row
        for row in margins
        if (pages[key(row)] >= max(2, min(4, page_count - 1)) and re.search("[A-Za-z]", row.text))
        or _PAGE_OF_PAGES.fullmatch(row.cells[-1].text)
    }


def _without_contents(rows: list[Row], vocabulary: Vocabulary) -> list[Row]:
    kept: list[Row] = []
    for is_entry, group in groupby(
        rows,
        key=lambda row: (
            len(row.cells) <= 3 and bool(_CONTENTS_ENTRY.fullmatch(row.text)) and ":" not in row.cells[-1].text
        ),
    ):
        run = list(group)
        announced = any(len(row.text) < 40 and "contents" in vocabulary.meanings(row.text) for row in kept[-3:])
        pages = [int(row.text.split()[-1]) for row in run] if is_entry else []
        numbered = sum(bool(NUMBERING.match(row.text) or APPENDIX.match(row.text)) for row in run) > len(run) / 2
        rising = len(pages) > 1 and pages == sorted(pages) and pages[-1] > 1
        if not (rising and (announced or (numbered and all(row.leader for row in run)))):
            kept += run
    return kept
