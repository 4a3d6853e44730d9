"""What says whose document it is: an IMO number, a ship's name, a hull number or an engine's serial number."""

import re
from collections.abc import Iterator
from dataclasses import replace

from extractors.find.facts import Fact, Form, Place, Role, Scenario, Span, Tie
from extractors.layout.cells import Cell, best_overlap

_LABELS = {
    "hull": re.compile(
        r"(?i)\b(?:(?:hull|yard|building|ship)(?:'s)? ?(?:no\b|nr\b|number|#)|newbuilding(?: no\b)?)\.?"
    ),
    "serial": re.compile(r"(?i)\b(?:serial|engine) ?(?:no\b|nr\b|number)\.?(?:\(s\))?"),
}
_CODE = re.compile(r"(?<![\w-])(?:[A-Z]{1,5}[-. ]?){0,2}\d[\w/-]{2,}")
_A_LABEL = re.compile(
    r"(?i)\W*(?:date|place|flag|owner|builder|signature|master|hull|yard|call|port|type|class|n[uú]m[eé]ro)\b.*"
)
_OF_SOMETHING_ELSE = re.compile(r"(?i)parent|turbo|charger|governor|pump|meter|sensor|seal|analy[sz]er|sister|unit")


def marks_in(places: list[Place], facts: list[Fact]) -> list[Fact]:
    """Named `imo_number`, `ship_name`, `hull` and `serial`."""
    own = [f for f in facts if f.tie < Tie.GUESS and not f.scenario & Scenario.SISTER]
    names = [f for f in own if f.name == "ship_name" and f.form != Form.COLUMN and re.search("[A-Za-z]{3}", f.text)]
    names = [fact for fact in names if not _A_LABEL.fullmatch(fact.text)]
    numbers = [fact for fact in own if fact.name == "imo_number"]
    # The technical file's running head may be stamped on another ship's document.
    numbers = [fact for fact in numbers if fact.place.role != Role.FURNITURE] or numbers
    return [*numbers, *names, *(code for place in places for code in _codes(place))]


def _codes(place: Place) -> Iterator[Fact]:
    rows = place.block.rows
    if _OF_SOMETHING_ELSE.search(place.block.section.title) and not place.block.section.is_appendix:
        return
    for number, row in enumerate(rows):
        for position, cell in enumerate(row.cells):
            for name, label in _LABELS.items():
                found = label.search(cell.text)
                if not found or _OF_SOMETHING_ELSE.search(cell.text[max(found.start() - 30, 0) : found.end() + 12]):
                    continue
                below = best_overlap(cell, rows[number + 1].cells) if number + 1 < len(rows) else None
                right = row.cells[position + 1 :]
                # A parent engine's column may stand before this engine's.
                more = (Span(each, 0, len(each.text)) for each in right[1:] if _CODE.fullmatch(each.text))
                first = _code_after(cell, found.end(), right[:1], below)
                for span in (first, *(more if len(right) == 2 and not position else ())) if first else ():
                    fact = Fact(name, span.text, span, place, "")
                    yield replace(fact, place=place._replace(quote=row.text))


def _code_after(cell: Cell, start: int, right: list[Cell], below: Cell | None) -> Span | None:
    if own := _CODE.search(cell.text, start, start + 24):
        return Span(cell, *own.span()) if not re.search(r"[a-z]{3}", cell.text[start : own.start()]) else None
    for other in (*right, below):
        if other and len(other.text) < 70 and (codes := list(_CODE.finditer(other.text))):
            is_paired = "/" in cell.text[start:]  # "Hull no. / IMO no."
            return Span(other, *codes[0 if is_paired else -1].span())
        if other and len(cell.text) > start + 3:
            break
    return None
