"""Rebuilds the tables of a PDF's copied text, where columns are only a space apart."""

import re
from itertools import pairwise

from extractors.find.heads import HEADS, TEXT_HEADS
from extractors.layout.cells import Cell, Row, joined
from extractors.layout.plain_text import seat_in_column
from extractors.numbers import figures_of
from extractors.outline.cell_kinds import ABSENT
from extractors.vocabulary import Vocabulary
from verify.quantities import FUELS, SHIP_TYPES

_MOST_HEADER_LINES = 12
_PLAIN_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


def rebuild_tables(rows: list[Row], vocabulary: Vocabulary) -> list[Row]:
    rebuilt: list[Row] = []
    width = 0
    for row in rows:
        values = _values(row, vocabulary)
        if values and len(values) != width:
            width = len(values) if _split_header(rebuilt, values, vocabulary) else 0
        if not values or not width:
            rebuilt.append(row)
            width = 0
            continue
        for place, cell in enumerate(values):
            if cell:
                seat_in_column(cell, place)
        rebuilt.append(Row([cell for cell in values if cell], row.page))
        _close_up(rebuilt)
    return rebuilt


def _close_up(rows: list[Row]) -> None:
    """Blank lines between copied rows do not end their table."""
    for cell in rows[-2].cells:
        cell.y1 = rows[-1].y0


def _values(row: Row, vocabulary: Vocabulary) -> list[Cell | None]:
    """The cells of a line that holds values only; two spaces stand for an empty cell."""
    if len(row.cells) > 1 or row.cells[0].boxed or len(row.text) > 200:
        return []
    line = row.cells[0]
    spans = [hit[1:] for hit in vocabulary.hits(line.text) if hit.meanings[0] in (*SHIP_TYPES, *FUELS)]
    words = [word for word in re.finditer(r"\S+", line.text) if not any(a <= word.start() < b for a, b in spans)]
    if sum(bool(_PLAIN_NUMBER.fullmatch(word[0]) and figures_of(word[0])) for word in words) < 2:
        return []
    if not all(_PLAIN_NUMBER.fullmatch(word[0]) or ABSENT.fullmatch(word[0]) for word in words):
        return []
    spans = sorted(spans + [word.span() for word in words])
    has_gaps = len({b[0] - a[1] for a, b in pairwise(spans)}) > 1
    values: list[Cell | None] = []
    for (_, end), span in pairwise([(0, 0), *spans]):
        values += [None] * (has_gaps and span[0] - end > 1) + [line.part(*span)]
    return values


def _split_header(rows: list[Row], values: list[Cell | None], vocabulary: Vocabulary) -> bool:
    """Replaces the last lines by a header row, if they name as many columns as there are values."""
    for count in range(1, min(_MOST_HEADER_LINES, len(rows)) + 1):
        if len(rows[-count].cells) > 1:
            break
        header = joined(row.cells[0] for row in rows[-count:])
        heads = [
            hit for hit in vocabulary.hits(header.text) if hit.meanings[0] in HEADS or hit.meanings[0] in TEXT_HEADS
        ]
        exact = [
            a
            for a, b in pairwise([*heads, None])
            if not (b and a and a.meanings[0] == "speed" and b.meanings[0] == "v_ref")
        ]
        starts = [hit.start for hit in exact if hit]
        if header.text.startswith("No"):
            starts.insert(0, 0)
        if len(starts) == len(values):
            cells = [header.part(a, b) for a, b in pairwise([0, *starts[1:], len(header.text)])]
            for place, cell in enumerate(cells):
                seat_in_column(cell, place)
            rows[-count:] = [Row(cells, rows[-1].page)]
            return True
    return False
