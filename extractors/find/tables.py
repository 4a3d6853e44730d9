"""What a table's row labels, headers and caption say of each of its cells."""

import re
from collections.abc import Iterator
from itertools import takewhile

from extractors.find.facts import Place, side_in
from extractors.find.heads import HEAD_NAMES, HEADS, TEXT_HEADS, candidates_in
from extractors.find.labels import Label, engine_in
from extractors.find.passage import Passage, answer_in
from extractors.find.roles import layered
from extractors.layout.cells import Cell
from extractors.outline.cell_kinds import Holds, what_is_in
from extractors.outline.grid import Entry, entries_of
from extractors.units import Unit, unit_in_label
from extractors.vocabulary import Vocabulary

_SERIAL = re.compile(r"(?:No\.? ?|#)?([1-8])\.?")
_CITES = re.compile(
    r"(?i)(?:rule |guidelines? |doc\.? )?(?:ref(?:erence)?|para(?:graph)?|clause|sec(?:tion)?|chapter|page|see|source|§"
    r"|notes?|rule|reg(?:ulation)?|eq(?:uation)?|line|cell)\.?(?: no\.?)?"
)
_GIVEN_BY_A_CAPTION = frozenset({"sfc", "power", "cf", "speed"})
_MOST_SIDES = 12
_ENGINES = ("main", "aux", "alternator")


def passages_of(place: Place, vocabulary: Vocabulary) -> Iterator[tuple[Entry, Passage]]:
    entries = entries_of(place.block)
    sides: list[tuple[Cell, str]] = []
    """The equipment named so far, each with the cell that named it."""
    group, quote, line = "", "", None
    for entry in entries:
        if entry.line is not line:
            line, quote = entry.line, "  ".join(cell.text for cell in entry.line)
        if entry.group != group:
            group, sides = entry.group, []
        of_group = vocabulary.meanings(group)
        side = ("" if {"main", "aux"} <= of_group else side_in(of_group)) or place.side
        column = entry.column if entry.holds == Holds.VALUE else None
        context = layered([of_group, place.context]) if group else place.context
        here = Place(place.block, place.role, context, side, entry.row, column, quote)
        if entry.holds == Holds.VALUE and entry.above and _CITES.fullmatch(entry.above[0]) and len(entry.line) > 2:
            continue
        if entry.holds == Holds.VALUE and entry.is_header and "%" not in entry.cell.text:
            continue
        label = _label(entry, place, sides, vocabulary)
        is_over_a_column = entry.is_header and len(entry.line) > 2
        yield entry, Passage(entry.cell, label, here, vocabulary, "" if is_over_a_column else entry.left, entry.over)
        if entry.holds == Holds.WORDS and not (entry.is_header and entry.place) and len(entry.cell.text) < 60:
            _note_side(entry, sides, vocabulary.meanings(entry.cell.text))


def _note_side(entry: Entry, sides: list[tuple[Cell, str]], meanings: frozenset[str]) -> None:
    """In a list, "MCR" belongs to the engine that the rows above it named."""
    if side_in(meanings) == "alternator" and meanings & HEAD_NAMES:
        return  # "Generator rating" is one line of its engine's list.
    if (side := side_in(meanings)) in _ENGINES and not {"main", "aux"} <= meanings and len(entry.beside) < 2:
        sides.append((entry.cell, side))
    elif meanings & {"speed", "v_ref", "capacity", "dwt"} and not meanings & {"mcr", "rating", "other"}:
        sides.append((entry.cell, ""))
    del sides[:-_MOST_SIDES]


def _side_named_above(entry: Entry, sides: list[tuple[Cell, str]]) -> str:
    """By a cell in the columns of this one's labels, or by one that heads a group of rows on their left."""
    labels = [cell for cell in entry.line[: entry.place] if cell.text in entry.beside] or [entry.cell]
    over = [side for cell, side in sides if any(cell.overlap(label) > 0 for label in labels)]
    own = [side for cell, side in sides if cell in entry.line[: entry.place] and side]
    return (
        (own or over)[-1]
        if own or over
        else next((side for cell, side in reversed(sides) if cell.x1 <= entry.line[0].x0), "")
    )


def _label(entry: Entry, place: Place, sides: list[tuple[Cell, str]], vocabulary: Vocabulary) -> Label:
    meanings = vocabulary.meanings
    beside = _own_labels(entry, vocabulary)
    above = tuple(text for text in entry.above if "remarks" not in meanings(text))
    above = tuple(text for text in above if not _names_another_kind(entry, text, beside, vocabulary))
    side = _side_named_above(entry, sides)
    if (
        side
        and beside
        and sum(what_is_in(cell.text) == Holds.VALUE for cell in entry.line[entry.place - 1 : entry.place + 2]) == 1
    ):
        # The rows have gone on to other equipment than the header names.
        above = tuple(text for text in above if side_in(meanings(text)) in ("", side) or meanings(text) & HEAD_NAMES)
    has_column_head = any(meanings(text) & HEAD_NAMES for text in above)
    first = entry.line[0].text
    if has_column_head and entry.place and first not in beside and what_is_in(first) != Holds.UNIT:
        beside += (first,) if what_is_in(first) == Holds.WORDS or first.endswith("%") else ()
    unit, parts = entry.unit, (*beside, *above)
    if entry.holds == Holds.VALUE and not any(
        c.role != "operand" and c.head != "draught" for c in candidates_in(parts, vocabulary)
    ):
        corner, of_corner = _from_corner_or_caption(entry, place, vocabulary)
        has_unit = any(map(unit_in_label, parts))
        above, unit = above + corner, unit or (None if has_unit else of_corner)
    is_later_value = entry.place > 0 and what_is_in(entry.left) == Holds.VALUE
    parts = (*above, *beside) if has_column_head and is_later_value else (*beside, *above)
    serial = _SERIAL.fullmatch(first) if not any(meanings(text) & HEAD_NAMES for text in beside) else None
    numbered = engine_in((entry.group,)) if entry.group else None
    label = Label(
        parts,
        above,
        unit,
        _remarks(entry, vocabulary) if entry.holds == Holds.VALUE else frozenset(),
        side or side_in(meanings(entry.corner) - {"foreign"} if len(entry.corner) < 30 else frozenset()),
        int(serial[1]) if serial else numbered[0] if numbered else None,
    )
    return _paired(label, entry, vocabulary) if entry.holds == Holds.VALUE and beside else label


def _own_labels(entry: Entry, vocabulary: Vocabulary) -> tuple[str, ...]:
    """In `Wind | Bf 2 | V_ref | 19.15` the first two cells are another label and its value."""
    beside = entry.beside
    if len(beside) == 3 and len(entry.line) % 2 == 0 and entry.place % 2 == 1 and not entry.above:
        first = vocabulary.meanings(beside[0])
        if first & TEXT_HEADS or ("other" in first and "operating" not in first) or not first:
            return beside[2:]
    return beside


def _names_another_kind(entry: Entry, header: str, beside: tuple[str, ...], vocabulary: Vocabulary) -> bool:
    """A label and its value below a table of figures have left its columns behind."""
    own = {head for text in beside for head in vocabulary.meanings(text) & HEAD_NAMES if not HEADS[head].general}
    if not own or sum(what_is_in(cell.text) == Holds.VALUE for cell in entry.line) != 1:
        return False
    above = vocabulary.meanings(header) & HEAD_NAMES
    return bool(above) and not {HEADS[head].dimensions for head in own} & {HEADS[head].dimensions for head in above}


def _from_corner_or_caption(entry: Entry, place: Place, vocabulary: Vocabulary) -> tuple[tuple[str, ...], Unit | None]:
    """Where neither row nor column says what the figures are, the corner or the text above the table may."""
    if not entry.above and len(entry.line) < 5:
        return (), None
    corner = entry.corner if what_is_in(entry.line[0].text) != Holds.VALUE else ""
    for text in (corner, entry.group, place.block.caption, place.block.section.title):
        hits = [hit for hit in vocabulary.hits(text) if hit.meanings[0] in _GIVEN_BY_A_CAPTION]
        unit = unit_in_label(text)
        fitting = [hit for hit in hits if unit and unit.dimension in HEADS[hit.meanings[0]].dimensions]
        if fitting or (unit and unit.dimension in ("sfc", "power")):
            return tuple(text[hit.start : hit.end] for hit in fitting[:1]), unit
        if len(hits) == 1 and (text is corner or hits[0].meanings[0] == "sfc"):
            return (text[hits[0].start : hits[0].end],), None
    return (), None


def _remarks(entry: Entry, vocabulary: Vocabulary) -> frozenset[str]:
    """The rest of a row may say that a value is for each engine, is the chosen one, or is not applied."""
    later = [cell.text for cell in entry.line[entry.place + 1 :] if what_is_in(cell.text) == Holds.WORDS]
    found: set[str] = set()
    if len(later) == 1 and not re.search(r"[×x%]\s", later[0]):
        found |= vocabulary.meanings(later[0]) & {"each", "total", "adopted"}
        found |= vocabulary.meanings(later[0]) & {"not_applied", "preliminary"} if len(later[0]) < 30 else set()
    is_first_value = not any(what_is_in(cell.text) == Holds.VALUE for cell in entry.line[1 : entry.place])
    if is_first_value and entry.left not in ("", "-") and len(entry.left) < 4 and answer_in(entry.left) is False:
        found.add("not_applied")
    if entry.above and re.match(r"(?i)(?:with|after|retrofit|new|modified)\b", entry.above[0]):
        found |= {"limited"} if not vocabulary.meanings(entry.above[0]) - {"limited"} else set()
    return frozenset(found)


def _paired(label: Label, entry: Entry, vocabulary: Vocabulary) -> Label:
    """`P_ME / P_AE | 6,258 | 438`: the labels and the values pair off in order."""
    name = entry.beside[-1] if entry.beside else ""
    if " / " not in name or name not in label.parts:
        return label
    heads = [c for c in candidates_in([name], vocabulary) if c.role == "subject" and not HEADS[c.head].general]
    start = next(place for place, cell in enumerate(entry.line) if cell.text == name) + 1
    values = list(takewhile(lambda cell: what_is_in(cell.text) == Holds.VALUE, entry.line[start:]))
    if len({c.head for c in heads}) != len(heads) or not 1 < len(heads) == len(values) > entry.place - start:
        return label
    return label._replace(head=heads[entry.place - start]._replace(part=label.parts.index(name)))
