"""Find: every mention of a quantity in a document's rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from extractors.find.formulas import FormulaReader
from extractors.find.heads import HEADS, candidates_in
from extractors.find.labels import Label, Labeller
from extractors.find.mention import Mention, Setting, Tier
from extractors.find.roles import sentences_of
from extractors.find.sentences import read_text
from extractors.find.structure import Block, Paragraph, Table, blocks_of
from extractors.find.tables import TableReader
from extractors.find.tidy import NUMBERING
from extractors.find.worded import Worded
from extractors.layout.cells import Cell, Row
from extractors.numbers import Notation, numbers_in
from extractors.vocabulary import Vocabulary

_LONGEST_QUOTE = 300
_LONGEST_QUESTION = 70
_CLAUSE_NUMBER = re.compile(r"\d\d?\.(?:\d\d?\.?)? +(?=0\d |\"?[A-Z][A-Za-z])")


@dataclass(frozen=True)
class Found:
    mentions: list[Mention]
    passages: list[tuple[str, Setting]]
    """Every sentence and cell, for what a document says without a figure."""
    headings: list[str]


class _Finder:
    def __init__(self, notation: Notation, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.labeller = Labeller(vocabulary, notation)
        self.formulas = FormulaReader(vocabulary, self.labeller.notation)
        self.found = Found([], [], [])
        self.open_equation = self.question = ""

    def paragraph(self, paragraph: Paragraph) -> None:
        cell, setting = paragraph.cell, paragraph.setting
        if paragraph.is_heading:
            self.found.headings.append(cell.text)
            self.open_equation = ""
        if numbering := NUMBERING.match(cell.text) if paragraph.is_heading else _CLAUSE_NUMBER.match(cell.text):
            cell = cell.part(numbering.end(), len(cell.text))
        mentions = self._figures(cell, Label(), setting)
        self.found.mentions.extend([*mentions, *self._answer(cell, mentions, setting)])
        self.question = cell.text if not mentions and len(cell.text) < _LONGEST_QUESTION else ""
        for start, end in sentences_of(cell.text):
            sentence = cell.part(start, end) if end - start < len(cell.text) else cell
            self._words_and_formulas(sentence, Label(), setting._replace(quote=sentence.text[:_LONGEST_QUOTE].strip()))

    def _answer(self, cell: Cell, mentions: list[Mention], setting: Setting) -> list[Mention]:
        """A heading such as "Attained EEXI", or a question, labels the bare result in the paragraph after it."""
        numbers = numbers_in(cell.text) if self.question else ()
        results = [n for n in numbers[-1:] if re.search(r"(?<!\b[ijk])=\s*$", cell.text[: n.start])]
        results += [
            n
            for n in numbers[:1]
            if not n.start
            and re.match(r"[,.]? |$", cell.text[n.unit_end :])
            and "=" not in cell.text
            and "×" not in cell.text
            and (n.unit or len(n.text) > 2)
        ]
        if not results or not any(
            not HEADS[c.head].general or c.head == "power" for c in candidates_in([self.question], self.vocabulary)
        ):
            return []
        result = results[0]
        rivals = [m for m in mentions if m.start == result.start and m.cell.text == cell.text]
        named = re.search(r"[A-Za-z]\w*\s*=", cell.text) if result.start else None
        answer = self.labeller.mention(
            cell, result, Label(parts=(self.question,)), setting._replace(quote=cell.text[:_LONGEST_QUOTE])
        )
        if answer is None or not answer.is_usual or (named and rivals):
            return []
        for rival in rivals:
            rival.passed_over = "the heading above says what it is"
        answer.tier = max(answer.tier, Tier.LOOSE)
        return [answer]

    def table(self, table: Table) -> None:
        self.question = ""
        for entry in TableReader(table, self.vocabulary).entries():
            is_label = entry.labels_a_value and not entry.is_value
            mentions = self._figures(
                entry.cell, Label(side=entry.label.side) if is_label else entry.label, entry.setting
            )
            for mention in mentions:
                if is_label and not re.search(r"[:=]\s*$", entry.cell.text[: mention.start]):
                    mention.tier, mention.doubtful = Tier.GUESS, False
            self.found.mentions.extend(mentions)
            self._words_and_formulas(entry.cell, entry.label, entry.setting, entry.beside, entry.above)

    def _figures(self, cell: Cell, label: Label, setting: Setting) -> list[Mention]:
        """A tall formula breaks into several lines, and its result `= 671 kW` belongs to the name it began with."""
        continues = cell.text.startswith("=") and not label.parts and bool(self.open_equation)
        mentions = read_text(cell, Label(parts=(self.open_equation,)) if continues else label, setting, self.labeller)
        if continues:
            for mention in mentions:
                mention.tier = max(mention.tier, Tier.LOOSE)
        if any(mention.name != "other" for mention in mentions):
            self.open_equation = ""
        elif (name := re.match(r"([A-Za-z][^=]{1,30})=", cell.text)) and self.vocabulary.hits(name[1]):
            self.open_equation = name[1]
        return mentions

    def _words_and_formulas(
        self, cell: Cell, label: Label, setting: Setting, beside: str = "", above: str = ""
    ) -> None:
        self.found.passages.append((cell.text, setting))
        self.found.mentions.extend(Worded(cell, label, setting, self.vocabulary, beside, above).mentions())
        self.formulas.feed(cell, setting, " ".join(label.parts))


def _texts(blocks: list[Block], *, appendix: bool) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Table):
            yield from (cell.text for row, setting in block.rows if setting.appendix == appendix for cell in row.cells)
        elif block.setting.appendix == appendix:
            yield block.cell.text


def find_mentions(rows: list[Row], vocabulary: Vocabulary) -> Found:
    blocks = blocks_of(rows, vocabulary)
    # An appendix is often another firm's, with another decimal mark.
    notations = [Notation.of(_texts(blocks, appendix=appendix)) for appendix in (False, True)]
    finder = _Finder(notations[0] if any(notations[0]) else notations[1], vocabulary)
    for block in blocks:
        if isinstance(block, Paragraph):
            finder.paragraph(block)
        else:
            finder.table(block)
    finder.found.mentions.extend(finder.formulas.mentions())
    finder.found.mentions.sort(key=lambda mention: (mention.setting.block, mention.setting.row))
    return finder.found
