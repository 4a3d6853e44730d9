"""Find: every mention of a quantity in a document's rows."""

import re
from dataclasses import dataclass, replace

from extractors.find.formulas import FormulaReader
from extractors.find.labels import Label, Labeller
from extractors.find.mention import Mention, Setting, Tier
from extractors.find.sentences import read_text, sentences_of
from extractors.find.structure import Paragraph, Table, blocks_of
from extractors.find.tables import TableReader
from extractors.find.worded import Worded
from extractors.layout.cells import Cell, Row
from extractors.numbers import Notation
from extractors.vocabulary import Vocabulary

_LONGEST_QUOTE = 300


@dataclass(frozen=True)
class Found:
    mentions: list[Mention]
    passages: list[tuple[str, Setting]]
    """Every sentence and cell, for what a document says without a figure."""
    headings: list[str]


class _Finder:
    def __init__(self, rows: list[Row], vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.labeller = Labeller(vocabulary, Notation.of(cell.text for row in rows for cell in row.cells))
        self.formulas = FormulaReader(vocabulary, self.labeller.notation)
        self.found = Found([], [], [])
        self.open_equation = ""

    def paragraph(self, paragraph: Paragraph) -> None:
        cell, setting = paragraph.cell, paragraph.setting
        if paragraph.is_heading:
            self.found.headings.append(cell.text)
            self.open_equation = ""
            numbering = re.match(r"[\d.]+\s", cell.text)
            cell = cell.part(numbering.end(), len(cell.text)) if numbering else cell
        self.found.mentions.extend(self._figures(cell, Label(), setting))
        for start, end in sentences_of(cell.text):
            sentence = cell.part(start, end)
            self._words_and_formulas(sentence, Label(), replace(setting, quote=sentence.text[:_LONGEST_QUOTE].strip()))

    def table(self, table: Table) -> None:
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


def find_mentions(rows: list[Row], vocabulary: Vocabulary) -> Found:
    finder = _Finder(rows, vocabulary)
    for block in blocks_of(rows, vocabulary):
        if isinstance(block, Paragraph):
            finder.paragraph(block)
        else:
            finder.table(block)
    finder.found.mentions.extend(finder.formulas.mentions())
    finder.found.mentions.sort(key=lambda mention: (mention.setting.block, mention.setting.row))
    return finder.found
