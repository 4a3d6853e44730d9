"""Finds each value's label in a table: the cells on its left, the headers above, and the unit beside it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, takewhile

from extractors.find.heads import HEAD_NAMES, HEADS, candidates_in
from extractors.find.kinds import ABSENT, TEXT_HEADS, Kind, kind_of
from extractors.find.labels import Label
from extractors.find.mention import SIDES, Setting, side_in
from extractors.find.structure import Table
from extractors.layout.cells import Cell, best_overlap
from extractors.units import Unit, unit_alone
from extractors.vocabulary import Vocabulary
from verify.quantities import FUELS, SHIP_TYPES

_STATEMENT = re.compile(r"[^:=(]{1,40}[:=]\s*\d")
_DRAUGHTS = frozenset({"summer", "scantling", "ballast", "design_draught", "eedi_draught"})
_CHOICES = frozenset({*SHIP_TYPES, *FUELS, "complies", "exceeds"})
_COLUMN_WORDS = frozenset({
    *HEADS, *TEXT_HEADS, *SIDES, "limited", "unlimited", "each", "total", "port", "starboard", "summer", "scantling",
    "ballast", "design_draught", "eedi_draught", "sister", "what_if", "gas", "pilot", "liquid", "dual", "single",
    "trial", "preliminary", "remarks", "sea_margin", "reference_design",
})  # fmt: skip


@dataclass(slots=True)
class Entry:
    """A cell with what labels it."""

    cell: Cell
    label: Label
    setting: Setting
    is_value: bool
    labels_a_value: bool = False
    """Or is a remark on one. A figure in it is then no claim of its own."""
    beside: str = ""
    """The words in the cell on its left."""
    above: str = ""
    """The words in the cell above it."""


class TableReader:
    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        self.table, self.vocabulary = table, vocabulary
        self.kinds = {cell: kind_of(cell.text) for row, _ in table.rows for cell in row.cells}
        for row, _ in table.rows:
            for before, cell in pairwise(row.cells):
                # On its own BHP names a power; after a label or a figure it is the unit.
                has_figures = any(self.kinds[other] == Kind.VALUE for other in row.cells)
                if re.fullmatch(r"(?i)\W?(?:[BS]HP|sets|units)\W?", cell.text) and has_figures and len(before.text) > 2:
                    self.kinds[cell] = Kind.UNIT
            last_three = row.cells[-3:]
            if (
                [self.kinds[cell] for cell in last_three] == [Kind.VALUE, Kind.UNIT, Kind.VALUE]
                and last_three[1].text.isalpha()
                and unit_alone(last_three[1].text) == Unit("rotation")
            ):
                self.kinds[last_three[1]] = Kind.WORDS
        if [{self.kinds[cell] for cell in row.cells} for row, _ in table.rows] == [{Kind.VALUE}, {Kind.WORDS}]:
            table.rows.reverse()  # Figures with their captions below.
        self.headers: list[list[Cell]] = []
        self.columns: list[Cell] = []
        self.sides: list[tuple[Cell, str]] = []
        self.header_is_open = False
        self.group: Cell | None = None
        self.apart: set[Cell] = set()
        """Headers of a table that begins beside the rows of another."""

    def entries(self) -> Iterator[Entry]:
        rows = self.table.rows
        for place, (row, setting) in enumerate(rows):
            above = rows[place - 1][0].cells if place else []
            below = rows[place + 1][0].cells if place + 1 < len(rows) else []
            if place and setting.side != rows[place - 1][1].side:
                self.sides = []
            heading = self._header_cells(row.cells, below, is_first=not place or len(above) == 1)
            if heading and len(heading) == len(row.cells):
                self._add_headers(heading)
            yield from self._row(
                row.cells, above, setting._replace(quote="  ".join(c.text for c in row.cells)), heading
            )
            if heading and len(heading) < len(row.cells):
                self.apart.update(cell for cell in heading if self._meanings(cell) & HEAD_NAMES)
                self._add_headers(heading)
            self.header_is_open = bool(heading)

    def _meanings(self, cell: Cell) -> frozenset[str]:
        return self.vocabulary.meanings(cell.text)

    def _heads_a_column(self, cell: Cell) -> bool:
        if self.kinds[cell] != Kind.WORDS or len(cell.text) > 90:
            return self.kinds[cell] == Kind.UNIT
        return bool(
            self._meanings(cell) & _COLUMN_WORDS or re.search(r"[(\[]|\bno\.? ?\d|#\d|\d ?%|^[A-Z]$", cell.text, re.I)
        )

    def _header_cells(self, cells: list[Cell], below: list[Cell], *, is_first: bool) -> list[Cell]:
        """The cells of a row that head columns. `Fuel | HFO` has no figure either, but heads nothing."""
        values = [place for place, cell in enumerate(cells) if self.kinds[cell] == Kind.VALUE and cell.text != "-"]
        if (
            len(values) == len(cells) - 1 > 2
            and values[0]
            and "load" in self._meanings(cells[0])
            and all(c.text.endswith("%") for c in cells[1:])
        ):
            return cells
        if any(self._is_statement(cell) for cell in cells):
            return []
        if values:
            tail = cells[values[-1] + 1 :]
            tail = tail[bool(tail) and self.kinds[tail[0]] == Kind.UNIT :]
            if len(tail) > 1 and all(
                self._meanings(c) & {"main", "aux"} and not self._meanings(c) & HEAD_NAMES for c in tail
            ):
                return tail
            tail = [c for c in tail if (under := best_overlap(c, below)) and self.kinds[under] == Kind.VALUE]
            return tail if len(tail) > 1 and all(map(self._heads_a_column, tail)) else []
        if len(cells) == 1:
            return cells if self.kinds[cells[0]] == Kind.UNIT else []
        stub, *rest = cells
        is_stub = "stub" in self._meanings(stub) and not self._meanings(stub) & HEAD_NAMES
        under_stub = best_overlap(stub, below)
        has_no_stub = under_stub is not None and (self.kinds[under_stub] == Kind.VALUE or under_stub is not below[0])
        telling = [cell for cell in rest if self._heads_a_column(cell) and not self._is_choice(cell)]
        all_sides = all(side_in(self._meanings(cell)) and len(cell.text) < 45 for cell in cells)
        all_units = self.header_is_open and all(self.kinds[cell] != Kind.WORDS for cell in cells)
        fuels = {fuel for cell in rest for fuel in self._meanings(cell) & set(FUELS)}
        if is_stub or has_no_stub or all_sides or all_units or (is_first and len(fuels) > 1):
            return cells
        statement = any(re.search(r":\s*\S|^:", cell.text) for cell in cells)
        starts_table = is_first or self.header_is_open or all(cell.bold for cell in cells)
        sides = {side_in(self._meanings(cell)) for cell in rest} - {""}
        if len(rest) == 1 and is_first and self._meanings(stub) == {"fuel"} and "cf" in self._meanings(rest[0]):
            return cells
        if len(rest) == 1:
            return (
                cells
                if starts_table and telling and not statement and stub.bold == rest[0].bold and (sides or stub.bold)
                else []
            )
        pairs = any(self._meanings(a) & TEXT_HEADS and self._is_choice(b) for a, b in zip(cells, rest, strict=False))
        return (
            cells
            if not statement and not pairs and (len(telling) > 1 or (starts_table and (telling or stub.bold)))
            else []
        )

    def _is_statement(self, cell: Cell) -> bool:
        """`P_ME = 7,470 kW` heads no column, but `T = 10.5 m` or `Case: 2` may."""
        if not _STATEMENT.match(cell.text) and not ("=" in cell.text and re.match(r"\w+ *=.*\d", cell.text)):
            return False
        name = re.split("[:=]", cell.text)[0].strip()
        heads = self.vocabulary.meanings(name) & HEAD_NAMES - {"draught", "load", "dwt"}
        return bool(heads) or ("=" in cell.text and len(name) > 2 and " " not in name)

    def _is_choice(self, cell: Cell) -> bool:
        meanings = self._meanings(cell)
        return bool(meanings & _CHOICES) and not meanings & HEAD_NAMES and not meanings & {"main", "aux"}

    def _add_headers(self, cells: list[Cell]) -> None:
        if not self.header_is_open:
            left, right = min(cell.x0 for cell in cells), max(cell.x1 for cell in cells)
            kept = ([cell for cell in level if cell.x1 <= left or cell.x0 >= right] for level in self.headers)
            self.headers = [level for level in kept if level]
            self.sides = []
        self.headers = [*self.headers[-3:], cells]

    def _headers_over(self, cell: Cell, row: list[Cell]) -> list[Cell]:
        """From the nearest upwards."""
        found = []
        for depth, level in enumerate(reversed(self.headers)):
            header = best_overlap(cell, level)
            if (
                not cell.boxed
                and len(level) == len(row)
                and all(a.x0 < b.x1 + 6 * a.size and b.x0 < a.x1 + 6 * a.size for a, b in zip(level, row, strict=True))
            ):
                header = level[row.index(cell)]
            elif header is None and not cell.boxed and cell is not row[0]:
                # Left-aligned over right-aligned figures, or centred over a group of columns.
                nearest = max(level, key=cell.overlap)
                unclaimed = best_overlap(nearest, row) is None and max(row, key=nearest.overlap) is cell
                spans = depth > 0 and len(level) < len(self.headers[-1]) and "stub" not in self._meanings(nearest)
                header = nearest if unclaimed or spans else None
            if header is not None and header not in found and header is not cell:
                found.append(header)
        return found

    def _column(self, cell: Cell, headers: list[Cell]) -> int:
        anchor = headers[0] if headers else cell
        known = best_overlap(anchor, self.columns)
        if known is None:
            self.columns.append(known := anchor)
        return self.columns.index(known)

    def _side(self, names: list[Cell], cell: Cell) -> str:
        """The equipment named over a pair of label and value, or last named in the labels' column."""
        start = names[0] if names else cell
        for level in reversed(self.headers):
            sided = [header for header in level if side_in(self._meanings(header)) and header.x0 < cell.x1]
            if (
                sided
                and (sided[-1].x0 < start.x1 or sided[-1].x1 > start.x0)
                and not self._meanings(sided[-1]) & HEAD_NAMES
            ) and not any(named.x0 >= sided[-1].x0 - 5 for named, _ in self.sides):
                return side_in(self._meanings(sided[-1]))
        earlier = [
            side
            for named, side in self.sides
            if named.overlap(start) > 0 or (named.x1 <= start.x0 and named is self.group)
        ]
        return earlier[-1] if earlier else ""

    def _row(self, cells: list[Cell], above: list[Cell], setting: Setting, heading: list[Cell]) -> Iterator[Entry]:
        names: list[Cell] = []
        entries: dict[Cell, Entry] = {}
        unit, values_since_name = None, 0
        first = cells[0]
        serial = re.fullmatch(r"(?:No\.? ?|#)?([1-8])", first.text)
        for place, cell in enumerate(cells):
            kind = self.kinds[cell]
            headers = [] if cell in heading else self._headers_over(cell, cells)
            if kind == Kind.UNIT and not (cell.text.upper() == "PS" and not names):
                unit = (
                    unit_alone(cell.text) if not values_since_name or not self._is_unit_of_last(cells, place) else None
                )
                continue
            if kind != Kind.VALUE and values_since_name and not self._is_choice(cell):
                names, unit, values_since_name = [], None, 0
            if kind == Kind.WORDS and _STATEMENT.match(cell.text):
                names = [name for name in names if not _STATEMENT.match(name.text)]
            if self._is_key_and_value(cells, names):
                # The rows below a table of figures have left its columns behind.
                headers = [header for header in headers if not self._names_another_kind(header, names)]
            parts, over_it = self._label_parts(names, headers, values_since_name, first if first is not cell else None)
            is_remark = place == len(cells) - 1 and any("remarks" in self._meanings(header) for header in headers)
            is_numbered = serial and not any(self._meanings(name) & HEAD_NAMES for name in names)
            label = Label(
                parts,
                over_it,
                unit or self._unit_near(cells, place, headers),
                self._remark_on(cells[place + 1 :]) | self._after_the_limit(headers)
                if kind == Kind.VALUE
                else frozenset(),
                self._side(names, cell),
                int(serial[1]) if serial and is_numbered else None,
            )
            if kind == Kind.VALUE and names:
                label = self._paired(label, names[-1], values_since_name, cells[place - values_since_name :])
            where = setting._replace(column=self._column(cell, headers)) if kind == Kind.VALUE else setting
            over = best_overlap(cell, above)
            entries[cell] = Entry(
                cell,
                label,
                where,
                kind == Kind.VALUE,
                is_remark,
                cells[place - 1].text if place else "",
                over.text if over else "",
            )
            if kind == Kind.VALUE:
                values_since_name += bool(names) and not (
                    ABSENT.fullmatch(cell.text)
                    and place + 1 < len(cells)
                    and not values_since_name
                    and self.kinds[cells[place + 1]] == Kind.VALUE
                    and not headers
                )
                for name in names:
                    entries[name].labels_a_value = True
            elif cell not in heading or len(heading) < len(cells):
                names = self._without_finished_pairs(names, cell)
                names = [*[name for name in names if not (self._is_choice(name) and self._is_choice(cell))], cell]
                self._note_side(cell, is_group=place == 0 and len(cells) > 2)
        yield from entries.values()

    def _unit_near(self, cells: list[Cell], place: int, headers: list[Cell]) -> Unit | None:
        """In the next cell, at the end of a run of values, or above."""
        units = [header for header in headers if self.kinds[header] == Kind.UNIT]
        if self.kinds[cells[place]] == Kind.VALUE:
            end = next((cell for cell in cells[place:] if self.kinds[cell] != Kind.VALUE), cells[place])
            if self.kinds[end] == Kind.UNIT and (end is cells[place + 1] or end is cells[-1]):
                units.insert(0, end)
        return next(filter(None, (unit_alone(cell.text) for cell in units)), None)

    def _without_finished_pairs(self, names: list[Cell], cell: Cell) -> list[Cell]:
        """In `Wind | Bf 2 | V_ref | 19.15` the first two cells are a label and its value."""
        is_label = any(not HEADS[head].general for head in self._meanings(cell) & HEAD_NAMES)
        is_pair = len(names) == 2 and "other" in self._meanings(names[0]) and not self._meanings(names[1])
        return [] if is_label and is_pair and "operating" not in self._meanings(names[0]) else names

    def _paired(self, label: Label, name: Cell, place: int, cells: list[Cell]) -> Label:
        """`P_ME / P_AE | 6,258 | 438`: the labels and the values pair off in order."""
        if " / " not in name.text or name.text not in label.parts:
            return label
        heads = [
            c for c in candidates_in([name.text], self.vocabulary) if c.role == "subject" and not HEADS[c.head].general
        ]
        values = list(takewhile(lambda cell: self.kinds[cell] == Kind.VALUE, cells))
        if len({c.head for c in heads}) != len(heads) or not 1 < len(heads) == len(values) > place:
            return label
        return label._replace(head=heads[place]._replace(part=label.parts.index(name.text)))

    def _is_key_and_value(self, cells: list[Cell], names: list[Cell]) -> bool:
        return bool(names) and sum(self.kinds[cell] == Kind.VALUE and cell.text != "-" for cell in cells) == 1

    def _names_another_kind(self, header: Cell, names: list[Cell]) -> bool:
        own = {head for name in names for head in self._meanings(name) & HEAD_NAMES if not HEADS[head].general}
        above = self._meanings(header) & HEAD_NAMES
        shared = {HEADS[head].dimensions for head in own} & {HEADS[head].dimensions for head in above}
        return bool(own and above and not shared and header not in self.apart)

    def _has_speeds_or_powers(self) -> bool:
        first_rows = (cell for row, _ in self.table.rows[:2] for cell in row.cells)
        return "curve" in self.table.rows[0][1].section or any(
            self._meanings(cell) & {"speed", "power"} for cell in first_rows
        )

    def _remark_on(self, later: list[Cell]) -> frozenset[str]:
        """A remark after a value may say whether it is for each engine or for all."""
        words = [cell for cell in later if self.kinds[cell] != Kind.UNIT]
        if len(words) != 1 or self.kinds[words[0]] != Kind.WORDS or re.search(r"[×x%]\s", words[0].text):
            return frozenset()
        return self._meanings(words[0]) & {"each", "total"}

    def _after_the_limit(self, headers: list[Cell]) -> frozenset[str]:
        """Beside a column "as built", one headed "with" a maker's name for its limiter is the limited ship."""
        if not headers or not re.match(r"(?i)(?:with|after|retrofit|new|modified)\b", headers[0].text):
            return frozenset()
        states = [self._meanings(cell) & {"limited", "unlimited"} for cell in self.headers[-1]]
        return frozenset({"limited"} if {"unlimited"} in states and {"limited"} not in states else ())

    def _is_unit_of_last(self, cells: list[Cell], place: int) -> bool:
        return self.kinds[cells[place]] == Kind.UNIT and place > 0 and self.kinds[cells[place - 1]] == Kind.VALUE

    def _note_side(self, cell: Cell, *, is_group: bool) -> None:
        meanings = self._meanings(cell)
        side = side_in(meanings)
        if not side and meanings & {"speed", "v_ref", "capacity", "dwt"} and not meanings & {"mcr", "rating", "other"}:
            self.sides = [(named, last) for named, last in self.sides if named.overlap(cell) <= 0]
        if side in ("main", "aux", "alternator") and not {"main", "aux"} <= meanings and len(cell.text) < 60:
            self.sides = [*self.sides[-8:], (cell, side)]
            if is_group and not meanings & HEAD_NAMES:
                self.group = cell

    def _label_parts(
        self, names: list[Cell], headers: list[Cell], earlier_values: int, first: Cell | None
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The texts that label a cell, in order of precedence, and those of them that stand above it."""
        over = tuple(
            header.text
            for header in headers
            if self.kinds[header] != Kind.UNIT and "remarks" not in self._meanings(header)
        )
        if self.apart.intersection(headers):
            return over, over
        beside = tuple(name.text for name in names)
        words = frozenset().union(*map(self.vocabulary.meanings, (*over, *beside)))
        corner = self.headers[-1][0] if headers else None
        if (
            corner
            and corner not in headers
            and not words & HEAD_NAMES
            and self._meanings(corner) & {"sfc", "power", "cf"}
        ):
            over = (*over, corner.text)  # The corner says what all the figures are.
        elif words & _DRAUGHTS and not words & (HEAD_NAMES - {"draught", "dwt"}) and self._has_speeds_or_powers():
            # The caption says what the figures are; their size tells a speed from a power.
            over = (*over, "speed or power")
        column_has_head = any(self.vocabulary.meanings(text) & HEAD_NAMES for text in over)
        if column_has_head and first is not None and first not in names and self.kinds[first] == Kind.WORDS:
            beside = (*beside, first.text)
        return (*over, *beside) if column_has_head and earlier_values else (*beside, *over), over
