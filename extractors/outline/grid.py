"""A table as a grid: each cell with the labels of its row, the headers over its column, and its unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from extractors.layout.cells import Cell, best_overlap
from extractors.outline.blocks import Block
from extractors.outline.cell_kinds import Holds, what_is_in
from extractors.units import Unit, unit_alone, unit_in_label

_STATEMENT = re.compile(r"[^:=(]{1,40}[:=]\s*\S")
_SHARE = re.compile(r"(?:\d/\d \()?[-+]?\d{1,3}(?:[.,]\d+)? ?%\)?|% ?\d{1,3}")
_FORMULA = re.compile(r"^[\d.,]+ ?[×·*x;] ?[A-Za-z]{2}")
_UNIT_AFTER_LABEL = re.compile(r"(?i)\W?(?:[BS]HP|sets|units|DWT|GT)\W?")
_MOST_HEADER_ROWS = 4
_OUT_OF_LINE = 6
"""How far, in units of type size, an unruled cell may stand from its header."""


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    cell: Cell
    holds: Holds
    row: int
    column: int
    beside: tuple[str, ...]
    """The words that label it in its row, from the left."""
    above: tuple[str, ...]
    """The headers of its column, from the nearest upwards."""
    corner: str
    """The header over the row's labels."""
    group: str
    """The title of its group of rows."""
    unit: Unit | None
    line: tuple[Cell, ...]
    """Its whole row."""
    place: int
    over: str
    """The cell right above it."""
    is_header: bool

    @property
    def left(self) -> str:
        return self.line[self.place - 1].text if self.place else ""


def entries_of(table: Block) -> list[Entry]:
    return list(_Grid([row.cells for row in table.rows]).entries())


class _Grid:
    def __init__(self, rows: list[list[Cell]]) -> None:
        self.holds = {cell: what_is_in(cell.text) for row in rows for cell in row}
        for row in rows:
            self._tell_units_from_labels(row)
        if [{self.holds[cell] for cell in row} for row in rows] == [{Holds.VALUE}, {Holds.WORDS}]:
            rows = rows[::-1]  # Figures with their captions below.
        self.rows = rows
        firsts = [row for row in rows if len(row) > 2 and row[0].text.isdigit() and self.holds[row[1]] == Holds.WORDS]
        for before, row in pairwise(firsts):
            if int(row[0].text) == int(before[0].text) + 1:
                self.holds[before[0]] = self.holds[row[0]] = Holds.SERIAL
        self.headers: list[list[Cell]] = []
        self.columns: list[Cell] = []
        self.group = ""

    def _tell_units_from_labels(self, row: list[Cell]) -> None:
        """On its own BHP names a power, but after a label it is the unit; RPM before a figure is a label."""
        if not any(self.holds[cell] == Holds.VALUE for cell in row):
            return
        for place, (before, cell) in enumerate(pairwise(row), start=1):
            follows_value, is_last = self.holds[before] == Holds.VALUE, place == len(row) - 1
            labels_next = follows_value and not is_last and self.holds[row[place + 1]] == Holds.VALUE
            if labels_next and place == len(row) - 2 and cell.text.upper() == "RPM":
                self.holds[cell] = Holds.WORDS
            elif _UNIT_AFTER_LABEL.fullmatch(cell.text) and len(before.text) > 2:
                is_size = cell.text.isupper() and "HP" not in cell.text
                self.holds[cell] = Holds.WORDS if is_size and (labels_next or not follows_value) else Holds.UNIT

    def entries(self) -> Iterator[Entry]:
        was_header = False
        for number, row in enumerate(self.rows):
            if self._ends_a_list(number):
                self.headers, self.columns = [], []
            is_header = self._is_header(number, follows_header=was_header)
            if is_header:
                self.headers = [*self.headers[1 - _MOST_HEADER_ROWS :], row] if was_header else self._beside(row)
            elif len(row) == 1 and self.holds[row[0]] == Holds.WORDS and not row[0].text[0].islower():
                self.group = row[0].text
            yield from self._entries(number, is_header=is_header)
            was_header = is_header

    def _ends_a_list(self, number: int) -> bool:
        """A grid may be ruled on to a list of labels and values, whose first row is no header of it."""
        above = self.rows[:number]
        return len(self._values(self.rows[number])) > 2 and number > 2 and all(len(row) < 3 for row in above)

    def _beside(self, header: list[Cell]) -> list[list[Cell]]:
        """A new header leaves those standing that are over other columns."""
        kept = ([c for c in level if c.x1 <= header[0].x0 or c.x0 >= header[-1].x1] for level in self.headers)
        return [*filter(None, kept), header]

    def _values(self, row: list[Cell]) -> list[Cell]:
        return [cell for cell in row if self.holds[cell] == Holds.VALUE]

    def _needs_header(self, row: list[Cell]) -> bool:
        """Whether a row has a value that the cell before it does not label."""
        holds = [self.holds[cell] for cell in row if self.holds[cell] not in (Holds.UNIT, Holds.SERIAL)]
        while holds[1:2] == [Holds.NOTHING] and len(holds) == 3:
            del holds[1]  # A dash for a unit.
        return holds[:1] == [Holds.VALUE] or any(a != Holds.WORDS and b == Holds.VALUE for a, b in pairwise(holds))

    def _is_header(self, number: int, *, follows_header: bool) -> bool:
        row, below = self.rows[number], self.rows[number + 1 : number + 5]
        above = self.rows[number - 1] if number else []
        is_first = len(above) < 2
        values = [cell for cell in self._values(row) if not (is_first and len(row) > 2 and _FORMULA.search(cell.text))]
        if not below or (len(row) == 1 and not self._spans_columns(row[0], below[0])):
            return False
        if values:
            return len(values) > 1 and all(_SHARE.fullmatch(c.text) for c in values) and (is_first or follows_header)
        if sum(bool(_STATEMENT.match(cell.text)) for cell in row) > len(row) / 2 and not follows_header:
            return any(self.holds[each[0]] == Holds.VALUE for each in below[:2])
        has_units = any(self.holds[cell] == Holds.UNIT or unit_in_label(cell.text) for cell in row[1:] or row)
        is_bold = all(cell.bold for cell in row)
        if follows_header:
            divides = len(row) > len(above) and len(above) > 0 and not self._is_words_among_values(row, below)
            return has_units or is_bold or divides
        if is_first:
            is_a_list = len(row) == 2 and all(self._values(each[1:]) for each in below)
            is_wide = len(row) > 2 and any(len(each) > 2 and len(self._values(each)) == 1 for each in below)
            is_paired = len(row) % 2 == 0 and all(len(each) % 2 == 0 and not self._values(each[::2]) for each in below)
            return (
                is_bold or has_units or is_a_list or any(map(self._needs_header, below)) or (is_wide and not is_paired)
            )
        if is_bold and not all(cell.bold for cell in (*above, *below[0])):
            return True
        opens_with_value = self.holds[below[0][0]] == Holds.VALUE and (
            self.holds[above[0]] != Holds.VALUE or len(row) == len(below[0])
        )
        has_several_units = sum(bool(unit_in_label(cell.text)) for cell in row) > 1
        is_new_shape = not self._needs_header(above) and len(row) != len(above) and len(row) > 2
        return self._needs_header(below[0]) and (opens_with_value or has_several_units or is_new_shape)

    def _is_words_among_values(self, row: list[Cell], below: list[list[Cell]]) -> bool:
        """`Maker | A | B` has the shape of the rows below it, where a header has nothing over the labels."""
        return self.holds[below[0][0]] == Holds.WORDS and best_overlap(row[0], below[0]) is below[0][0]

    def _spans_columns(self, cell: Cell, below: list[Cell]) -> bool:
        return self.holds[cell] == Holds.WORDS and cell.x0 >= below[0].x1 and not self._values(below)

    def _headers_over(self, cell: Cell, row: list[Cell]) -> list[Cell]:
        found: list[Cell] = []
        for depth, level in enumerate(reversed(self.headers)):
            header = best_overlap(cell, level)
            if cell.boxed:
                # A cell that spans several columns belongs to none of them.
                header = (
                    header
                    if header is None or cell.overlap(header) > 0.45 * (cell.x1 - cell.x0) or not header.boxed
                    else None
                )
            elif len(level) == len(row) and all(_are_in_line(a, b) for a, b in zip(level, row, strict=True)):
                header = level[row.index(cell)]
            elif cell.from_ocr and cell is not row[0] and _start_their_columns(level, row):
                header = level[row.index(cell) - 1]
            if header is None and cell is not row[0] and not (cell.boxed and level[0].boxed):
                # Left-aligned over right-aligned figures, or centred over a group of columns.
                nearest = max(level, key=cell.overlap)
                is_unclaimed = best_overlap(nearest, row) is None and max(row, key=nearest.overlap) is cell
                spans = depth > 0 and len(level) < len(self.headers[-1]) and nearest.overlap(row[0]) <= 0
                header = nearest if is_unclaimed or spans else None
            if header is not None and header not in found:
                found.append(header)
        return found

    def _column(self, anchor: Cell) -> int:
        known = anchor if anchor in self.columns else best_overlap(anchor, self.columns)
        if known is None:
            self.columns.append(known := anchor)
        return self.columns.index(known)

    def _unit(self, row: list[Cell], place: int, headers: list[Cell]) -> Unit | None:
        """From a cell of its own: right after the value, before or after the run of values, or in the header."""
        holds = [self.holds[cell] for cell in row]
        filled = (Holds.VALUE, Holds.NOTHING)
        after = next((n for n in range(place, len(row)) if holds[n] not in filled), place)
        before = next((n for n in range(place, -1, -1) if holds[n] not in filled), place)
        leads = holds[before] == Holds.UNIT and (before == 0 or holds[before - 1] != Holds.VALUE or before == 1)
        if (
            holds[before] == Holds.WORDS
            and before
            and holds[before - 1] == Holds.UNIT
            and Holds.VALUE not in holds[:before]
        ):
            before, leads = before - 1, True  # The symbol stands between the unit and the value.
        follows = holds[after] == Holds.UNIT and (after == place + 1 or not leads)
        cells = [row[after]] * follows + [row[before]] * leads + [c for c in headers if self.holds[c] == Holds.UNIT]
        return next(filter(None, (unit_alone(cell.text) for cell in cells)), None)

    def _entries(self, number: int, *, is_header: bool) -> Iterator[Entry]:
        row, above = self.rows[number], self.rows[number - 1] if number else []
        line, names = tuple(row), list[Cell]()
        has_value = False
        corner = self._headers_over(row[0], row) if self.headers and not is_header else []
        for place, cell in enumerate(row):
            holds = self.holds[cell]
            headers = [h for h in self._headers_over(cell, row) if h not in row] if self.headers else []
            if holds == Holds.WORDS and has_value:
                names, has_value = [], False
            if holds == Holds.WORDS and _STATEMENT.match(cell.text):
                names = [name for name in names if not _STATEMENT.match(name.text)]
            over = best_overlap(cell, above)
            yield Entry(
                cell,
                holds,
                number,
                self._column(cell if is_header or not headers else headers[0]) if holds == Holds.VALUE else -1 - place,
                tuple(name.text for name in names),
                tuple(header.text for header in headers if self.holds[header] != Holds.UNIT),
                corner[0].text if corner and corner[0] not in headers else "",
                self.group,
                self._unit(row, place, headers) if holds == Holds.VALUE else None,
                line,
                place,
                over.text if over else "",
                is_header,
            )
            if holds == Holds.WORDS:
                names.append(cell)
            ends_pair = holds == Holds.NOTHING and place % 2 == 1 and len(row) % 2 == 0 and not headers
            has_value |= bool(names) and (holds == Holds.VALUE or (ends_pair and cell.text != "-"))


def _are_in_line(header: Cell, cell: Cell) -> bool:
    return header.overlap(cell) > -_OUT_OF_LINE * cell.size


def _start_their_columns(headers: list[Cell], row: list[Cell]) -> bool:
    """Left-aligned over right-aligned figures, with none over the labels. A scan may lose the boxes that show it."""
    return len(headers) == len(row) - 1 > 1 and all(
        before.x1 < header.x0 < cell.x1 for header, (before, cell) in zip(headers, pairwise(row), strict=True)
    )
