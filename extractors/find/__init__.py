"""Find: a document's labelled figures, its workings and its tables of series."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from extractors.find import conclusion, features, fuel_names, grounds, identity
from extractors.find.expressions import operands_of
from extractors.find.facts import Fact, Form, Place, Role, Scenario, Span, Tie
from extractors.find.heads import HEADS, TEXT_HEADS, candidates_in
from extractors.find.labels import Label, Labeller
from extractors.find.naming import ENDING
from extractors.find.operands import Sum, sums_of
from extractors.find.passage import Passage
from extractors.find.roles import places_of
from extractors.find.sentences import Sentence
from extractors.find.series import SpeedSeries, TestSeries, speed_series, test_series
from extractors.find.tables import passages_of
from extractors.find.workings import Working, with_result, workings_in
from extractors.layout.cells import Cell
from extractors.numbers import Notation, numbers_in
from extractors.outline.blocks import Block, Kind
from extractors.outline.cell_kinds import Holds, is_bare_value
from extractors.outline.grid import Entry
from extractors.outline.prose import sentences_of
from extractors.outline.sections import NUMBERING
from extractors.vocabulary import Vocabulary

_WORDED = (
    identity.identity,
    identity.ship_type,
    identity.dates,
    fuel_names.fuels,
    features.features,
    features.ice_class,
    grounds.auxiliary_route,
    grounds.calorific_basis,
    conclusion.conclusion,
)
_MAY_BE_UNLABELLED = re.compile(r"(?i)\b(?:M[./]? ?[VTS]|ship|vessel|name|ice|compressor)\b|\d{7}")
_CLAUSE_NUMBER = re.compile(r"(?:\d\d?|[A-Z](?=\.\d))\.(?:\d\d?\.?)* +(?=0\d |\"?[A-Z][A-Za-z _])")
_OF_A_TRIAL = frozenset({"trial", "eedi_draught", "summer", "scantling", "design_draught", "ballast"})
_LONGEST_QUOTE = 300
_LONGEST_QUESTION = 70


@dataclass(frozen=True)
class Found:
    places: tuple[Place, ...]
    """One for each block of the outline."""
    facts: tuple[Fact, ...]
    sums: tuple[Sum, ...]
    speeds: tuple[SpeedSeries, ...]
    tests: tuple[TestSeries, ...]


def find(blocks: list[Block], vocabulary: Vocabulary) -> Found:
    places = tuple(places_of(blocks, vocabulary))
    notations = _notations(places)
    facts: list[Fact] = []
    workings: list[Working] = []
    question = ""
    for place in places:
        reader = _Reader(Labeller(vocabulary, notations[place.block.number]), [], [])
        if place.block.kind in (Kind.HEADING, Kind.PARAGRAPH):
            reader.paragraph(place, question)
        elif place.block.kind in (Kind.TABLE, Kind.FURNITURE):
            reader.table(place)
        else:
            reader.unlabelled(place)
        is_question = place.block.kind != Kind.TABLE and not reader.facts and not reader.workings
        question = place.block.cell.text if is_question and len(place.block.cell.text) < _LONGEST_QUESTION else ""
        facts += reader.facts
        workings += reader.workings
    facts, sums = sums_of(workings, facts, vocabulary)
    return Found(places, tuple(facts), tuple(sums), tuple(speed_series(facts)), tuple(test_series(facts)))


def _notations(places: tuple[Place, ...]) -> list[Notation]:
    """For each block. An enclosure is often another firm's, with another decimal mark."""

    def of(chosen: Iterator[Place]) -> Notation:
        read = (place for place in chosen if place.role not in (Role.CONTENTS, Role.CHART, Role.FURNITURE))
        return Notation.of(cell.text for place in read for row in place.block.rows for cell in row.cells)

    body = of(place for place in places if place.role != Role.ENCLOSURE)
    pages = {place.block.page for place in places if place.role == Role.ENCLOSURE}
    own = {page: of(place for place in places if place.block.page == page) for page in pages}
    fallback = body if any(body) else of(iter(places))
    return [
        own[place.block.page] if place.role == Role.ENCLOSURE and not own[place.block.page].is_mixed else fallback
        for place in places
    ]


@dataclass(frozen=True)
class _Reader:
    """Gathers what one block gives."""

    labeller: Labeller
    facts: list[Fact]
    workings: list[Working]

    def paragraph(self, place: Place, question: str) -> None:
        cell, vocabulary = place.block.cell, self.labeller.vocabulary
        numbering = (NUMBERING if place.block.kind == Kind.HEADING else _CLAUSE_NUMBER).match(cell.text)
        cell = cell.part(numbering.end(), len(cell.text)) if numbering else cell
        spans, lead = sentences_of(cell.text), Label()
        for row, span in enumerate(spans):
            sentence = cell.part(*span) if len(spans) > 1 else cell
            here = place._replace(row=row, quote=sentence.text[:_LONGEST_QUOTE].strip())
            side = self._figures(sentence, lead, here).side_before(len(sentence.text))
            self._words(Passage(sentence, lead, here, vocabulary))
            if not row and question:
                self._answer(sentence, question, here)
            # A sentence goes on about the engine or the trial of the one before it.
            lead = lead._replace(side="main" if side == "main" else "aux") if side in ENDING else lead
            if "trial" in (said := vocabulary.meanings(sentence.text)):
                place = place._replace(context=place.context | (said & _OF_A_TRIAL))

    def _figures(self, cell: Cell, label: Label, place: Place) -> Sentence:
        workings = workings_in(cell, place, self.labeller.notation, " ".join(label.parts))
        solved = (working for working in workings if working.result)
        operands = {each.span.start for working in solved for each in operands_of(working.expression)}
        sentence = Sentence(cell, label, place, self.labeller, operands)
        self.workings.extend(workings)
        self.facts.extend(sentence.facts())
        return sentence

    def _words(self, passage: Passage) -> None:
        text = passage.cell.text
        may_say_something = passage.hits or passage.answer() is not None or passage.around & TEXT_HEADS
        if may_say_something or _MAY_BE_UNLABELLED.search(f"{text}|{passage.beside}"):
            self.facts.extend(fact for reader in _WORDED for fact in reader(passage))

    def _answer(self, cell: Cell, question: str, place: Place) -> None:
        """A heading such as "Attained EEXI", or a question, labels the bare result in the paragraph after it."""
        numbers = numbers_in(cell.text)
        results = [n for n in numbers[-1:] if re.search(r"(?<!\b[ijk])=\s*$", cell.text[: n.start])]
        if numbers and not numbers[0].start and not re.search("[=×]", cell.text) and len(numbers[0].text) > 2:
            results += numbers[:1] if re.match(r"[,.]? |\.?$", cell.text[numbers[0].unit_end :]) else ()
        heads = candidates_in([question], self.labeller.vocabulary)
        if not results or not any(not HEADS[each.head].general for each in heads):
            return
        own = [fact for fact in self.facts if fact.span.start == results[0].start and fact.span.cell is cell]
        answer = self.labeller.fact(cell, results[0], Label(parts=(question,), form=Form.CELL), place)
        if answer and "unusual" not in answer.words and not (own and re.search(r"[A-Za-z]\w*\s*=", cell.text)):
            self.facts[:] = [fact for fact in self.facts if fact not in own]
            self.facts.append(replace(answer, tie=max(answer.tie, Tie.LOOSE), form=Form.STATEMENT))

    def table(self, place: Place) -> None:
        for entry, passage in passages_of(place, self.labeller.vocabulary):
            is_remark = any("remarks" in passage.vocabulary.meanings(header) for header in entry.above[:1])
            if entry.holds == Holds.VALUE and is_remark and not is_bare_value(entry.cell) and entry.left:
                self._label_or_remark(entry, replace(passage, place=passage.place._replace(column=None)))
            elif entry.holds == Holds.VALUE:
                self._value(entry, passage)
            elif entry.holds == Holds.WORDS and numbers_in(entry.cell.text):
                self._label_or_remark(entry, passage)
            if entry.holds != Holds.UNIT and not (entry.holds == Holds.VALUE and len(entry.cell.text) < 6):
                self._words(passage)
            elif entry.holds == Holds.VALUE and passage.around & {"delivery_date", "contract_date", "keel_date"}:
                self.facts.extend(identity.dates(passage))

    def _value(self, entry: Entry, passage: Passage) -> None:
        if self._is_worked_beside(entry, passage):
            return
        count = len(self.facts)
        self._figures(entry.cell, passage.label, passage.place)
        if len(self.facts) == count and is_bare_value(entry.cell) and (entry.above or len(entry.line) > 3):
            self._unnamed(entry.cell, passage.label, passage.place)

    def _is_worked_beside(self, entry: Entry, passage: Passage) -> bool:
        """`P_ME | 0.83 × 6,760 | 5,611`: the working has a cell of its own."""
        others = (*entry.line[entry.place + 1 :], *reversed(entry.line[1 : entry.place]))
        results = [cell for cell in others if is_bare_value(cell)] if not is_bare_value(entry.cell) else []
        own = workings_in(entry.cell, passage.place, self.labeller.notation, " ".join(entry.beside)) if results else []
        if len(own) != 1 or own[0].result:
            return False
        tried = [with_result(own[0], cell, self.labeller.notation) for cell in results[:4]]
        working = next((each for each in tried if each.closes), None)
        is_plain_arithmetic = re.search(r"\b0[.,]\d|[+^(]", entry.cell.text) and len(results) == 1
        if working or is_plain_arithmetic:
            self.workings.append(working or tried[0])
        return bool(working or is_plain_arithmetic)

    def _label_or_remark(self, entry: Entry, passage: Passage) -> None:
        """A figure in a label or a remark is no claim of its own, unless it is stated there."""
        if self._is_worked_beside(entry, passage):
            return
        has_value = any(is_bare_value(cell) for cell in entry.line[1:])
        count = len(self.facts)
        label = Label(side=passage.label.side) if has_value or entry.is_header else passage.label
        self._figures(entry.cell, label, passage.place)
        for position in range(count, len(self.facts)) if has_value else ():
            fact = self.facts[position]
            if len(entry.cell.text) > _LONGEST_QUESTION:
                self.facts[position] = replace(fact, scenario=fact.scenario | Scenario.GENERAL)
            elif fact.form != Form.STATEMENT:
                self.facts[position] = replace(fact, tie=Tie.GUESS)

    def _unnamed(self, cell: Cell, label: Label, place: Place) -> None:
        number = numbers_in(cell.text)[0]
        figure = self.labeller.notation.in_order(number.figures)[0]
        words = frozenset().union(*map(self.labeller.vocabulary.meanings, label.parts))
        has_unit = number.unit or label.unit or any(re.search(r"[(\[]\D", part) for part in label.headers if not words)
        span, why = Span(cell, number.start, number.end), "no label says what it is"
        head = "other" if has_unit else "figure"
        self.facts.append(
            Fact(
                "other",
                figure.value,
                span,
                place,
                why,
                Tie.GUESS,
                Form.COLUMN,
                words=words,
                labels=label.parts,
                head=head,
                half_step=figure.half_step,
            )
        )

    def unlabelled(self, place: Place) -> None:
        """Page numbers and axis ticks are listed, and never named."""
        for number, row in enumerate(place.block.rows):
            for cell in filter(is_bare_value, row.cells):
                self._unnamed(cell, Label(), place._replace(row=number, quote=row.text))
