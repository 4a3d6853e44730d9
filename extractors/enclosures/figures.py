"""Each number of a supporting document with all the words that stand round it. The readers ask questions of these."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from extractors.find.facts import Fact, Place, Role, Span
from extractors.layout.cells import Cell
from extractors.numbers import Notation, Number, numbers_in
from extractors.outline.blocks import Kind
from extractors.outline.cell_kinds import Holds
from extractors.outline.grid import Entry, entries_of
from extractors.outline.prose import sentences_of
from extractors.units import Unit, unit_at, unit_in_label

_CITATION = re.compile(r"(?i)(?:reg(?:ulation)?|para(?:graph)?|section|chapter|table|sheet|page|ISO|MEPC|no)\.? ?$")
_CLAUSE = re.compile(r"\d\d?(?:\.\d\d?)+\.?\s+[A-Za-z]")
_TAIL = re.compile(r"\s*(?:\([^()\d]{1,40}\)|(?:at|on|in|for) (?:the |her )?[A-Za-z -]{3,40}(?=[.,;]| of \d| and |$))")
_BREAKS_OFF = re.compile(r"\b(?:[Tt]he|attained|required|of|is|at|to|and|limited|summer|rated):?$")
_SHORT_LABEL = 90


@dataclass(frozen=True, eq=False)
class Figure:
    cell: Cell
    number: Number
    place: Place
    notation: Notation
    unit: Unit | None
    own: str
    """The words that lead up to it in its cell or sentence, and a phrase that trails it."""
    row: str = ""
    """The labels of its row, or the rest of its sentence."""
    column: str = ""
    group: str = ""
    is_in_prose: bool = False

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.own, self.row, self.column)))

    @cached_property
    def label(self) -> str:
        return " | ".join(self.labels[:1] if self.is_in_prose else self.labels)

    @cached_property
    def titles(self) -> tuple[str, ...]:
        """What stands over it, from the nearest outwards."""
        block = self.place.block
        return tuple(filter(None, (self.group, block.caption[-_SHORT_LABEL * 2 :], block.section.title)))

    @property
    def dimension(self) -> str:
        return self.unit.dimension if self.unit else ""

    @property
    def span(self) -> Span:
        return Span(self.cell, self.number.start, self.number.end)

    def as_fact(self, name: str, low: float, high: float) -> Fact | None:
        """The figure as a value of this quantity, if it lies in the range."""
        factor = self.unit.factor if self.unit else 1.0
        figure, other = self.notation.choose(self.number.figures, low / factor, high / factor)
        if not low <= figure.value * factor <= high:
            return None
        return Fact(
            name,
            round(figure.value * factor, 9),
            self.span,
            self.place,
            self.label,
            half_step=figure.half_step * factor,
            converted=factor != 1,
            label=self.label,
            other_value=other.value * factor if other and low <= other.value * factor <= high else None,
        )


def figures_in(places: list[Place]) -> list[Figure]:
    read = [place for place in places if place.role not in (Role.CONTENTS, Role.CHART, Role.REVISIONS)]
    notation = Notation.of(cell.text for place in read for row in place.block.rows for cell in row.cells)
    figures: list[Figure] = []
    lead = ""
    for place in read:
        if place.block.kind in (Kind.TABLE, Kind.FURNITURE):
            for entry in entries_of(place.block):
                figures += _in_a_cell(entry, place, notation)
            lead = ""
        else:
            figures += _in_a_paragraph(place, notation, lead)
            text = place.block.cell.text
            lead = "" if text.endswith(".") else text[sentences_of(text)[-1][0] :]
    return figures


def _in_a_cell(entry: Entry, place: Place, notation: Notation) -> Iterator[Figure]:
    numbers = _measures(entry.cell.text)
    if not numbers or entry.holds == Holds.SERIAL:
        return
    here = place._replace(row=entry.row, column=entry.column, quote="  ".join(cell.text for cell in entry.line))
    beside = list(entry.beside)
    first = entry.line[0]
    if entry.place and entry.above and first.text not in beside:
        beside.insert(0, first.text)
    # In a list of labels and values, the first row is no header.
    is_a_list = len(entry.line) == 2 and beside and not any(not re.search(r"\d{3}", h) for h in entry.above)
    row, column = " ".join(beside), "" if is_a_list else " ".join(reversed(entry.above))
    if not beside and not entry.above and not re.search("[A-Za-z]{4}", entry.cell.text):
        column = entry.over  # A box of a form, under its label.
    is_value = entry.holds == Holds.VALUE
    for position, number in enumerate(numbers):
        labelled = _unit_of_labels((*entry.above, *reversed(beside)), position, len(numbers)) if is_value else None
        unit = number.unit or entry.unit or labelled
        own = _own_words(entry.cell.text, numbers, position)
        group = f"{entry.group} {entry.corner}".strip()
        yield Figure(entry.cell, number, here, notation, unit, own, row, column, group)


def _in_a_paragraph(place: Place, notation: Notation, lead: str) -> Iterator[Figure]:
    whole = place.block.cell
    for row, span in enumerate(sentences_of(whole.text)):
        cell = whole.part(*span)
        numbers = _measures(cell.text)
        here = place._replace(row=row, quote=cell.text.strip())
        for position, number in enumerate(numbers):
            own = _own_words(cell.text, numbers, position)
            is_bare = not row and not re.search("[A-Za-z]{3}", cell.text[: number.start])
            # A form's blanks break its sentences over several lines.
            goes_on = not row and (cell.text[0].islower() or bool(_BREAKS_OFF.search(lead)))
            before = f"{lead} " if is_bare or goes_on else ""
            own = before + own if is_bare or not position else own
            is_statement = is_bare or re.search(r"(?:[:=]|\.\.+)\s*$", cell.text[: number.start])
            unit = number.unit or (_unit_of_labels((own,), position, len(numbers)) if is_statement else None)
            yield Figure(cell, number, here, notation, unit, own, before + cell.text[: number.start], is_in_prose=True)


def _measures(text: str) -> list[Number]:
    """Without clause numbers and citations."""
    return [
        number
        for number in numbers_in(text)
        if number.text[0].isdigit()
        and (number.unit or not (_CITATION.search(text[: number.start]) or _CLAUSE.match(text, number.start)))
    ]


def _own_words(text: str, numbers: list[Number], position: int) -> str:
    """Since the last figure of its kind. `9,830 kW (13,365 PS)` is one figure in two units."""
    number = numbers[position]
    end, start = number.start, 0
    for earlier in reversed([each for each in numbers[:position] if each.unit and each.dimension == number.dimension]):
        if earlier.unit != number.unit and not re.search("[A-Za-z]{4}", text[earlier.unit_end : end]):
            end = earlier.start
            continue
        tail = _TAIL.match(text, earlier.unit_end)
        start = min(tail.end() if tail else earlier.unit_end, end)
        break
    tail = _TAIL.match(text, number.unit_end)
    return f"{text[start:end]} {tail[0] if tail else ''}".strip()


def _unit_of_labels(labels: tuple[str, ...], position: int, count: int) -> Unit | None:
    """`Power (kW) and speed (rpm) | 9,830 / 105`: the units and the numbers pair off in order."""
    for label in labels:
        openings = (found.end() for found in re.finditer(r"[(\[/]\s*|\b(?=kW\b|rpm\b)", label))
        units = list({found[1]: found[0] for at in openings if (found := unit_at(label, at))}.values())
        if len(units) == count > 1:
            return units[position]
        if len(units) > 1 and {units[0].dimension, units[1].dimension} == {"power", "rotation"}:
            return units[0]
        if unit := unit_in_label(label):
            return unit
    return None
