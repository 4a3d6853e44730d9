"""A sentence or a cell among its labels, as the readers of worded values see it."""

import re
from dataclasses import dataclass
from functools import cached_property

from extractors.find.facts import Fact, Form, Place, Span, Tie
from extractors.find.heads import TEXT_HEADS
from extractors.find.labels import Label
from extractors.find.naming import scenario_of
from extractors.layout.cells import Cell
from extractors.outline.cell_kinds import ABSENT
from extractors.vocabulary import Hit, Vocabulary
from verify.report import Value

_YES = re.compile(r"\W*(?:yes|y|true|ok|applied|applicable|fitted|installed|[✓✔☑])(?!\w)", re.I)
_NO = re.compile(r"\W*(?:no|n|false|not\b.*|non\b.*|[✗✘☐])(?![\w/.])", re.I)
NEGATION = re.compile(
    r"\b(?:not|no|non|never|cannot|without|neither|nor|fails? to)\b[\w\s,'-]{0,45}$|n't[\w\s]{0,20}$", re.I
)
_LONGEST_LABEL = 70


@dataclass(frozen=True)
class Passage:
    """A sentence or a cell, with the label beside or above it."""

    cell: Cell
    label: Label
    place: Place
    vocabulary: Vocabulary
    beside: str = ""
    above: str = ""

    @cached_property
    def around(self) -> frozenset[str]:
        return frozenset().union(*map(self.vocabulary.meanings, (self.beside, self.above, *self.label.parts)))

    @property
    def hits(self) -> tuple[Hit, ...]:
        return self.vocabulary.hits(self.cell.text)

    def fact(self, name: str, value: Value, span: tuple[int, int], tie: Tie, why: str) -> Fact:
        labels = (part for part in self.label.parts if len(part) < _LONGEST_LABEL)
        words = self.vocabulary.meanings(self.cell.text).union(*map(self.vocabulary.meanings, labels))
        form = Form.SENTENCE if not self.label.parts else Form.COLUMN if self.label.headers else Form.CELL
        scenario = scenario_of(words, self.place.context)
        return Fact(name, value, Span(self.cell, *span), self.place, why, tie, form, scenario, words)

    def is_under(self, head: str) -> bool:
        """Whether the cell beside or above is a bare label for `head`."""
        if head not in self.around:
            return False
        beside_is_label = bool(self.vocabulary.meanings(self.beside) & TEXT_HEADS)
        own_label = self.vocabulary.meanings(self.cell.text) & (
            TEXT_HEADS - {"fuel", "csr", "imo_number", "notation", "ice_class"}
        )
        texts = (
            (*self.label.headers[:1], *self.label.parts[:2], self.beside)
            if head == "fuel"
            else (self.beside, *self.label.headers[:1])
        )
        if not beside_is_label and not own_label and (self.label.headers or not self.beside or self.cell.boxed):
            texts = (
                (*texts, self.above)
                if (head != "fuel" and self.above in self.label.headers) or not self.beside
                else texts
            )
        return any(
            head in self.vocabulary.meanings(text) and not re.search(r":\s*\w", text) and len(text) < _LONGEST_LABEL
            for text in texts
        )

    def after(self, head: str) -> int | None:
        """Where the value of `head` may begin in this text."""
        for hit in self.hits:
            if hit.meanings[0] == head and len(self.cell.text) > hit.end + 1:
                return hit.end
        return 0 if self.is_under(head) else None

    def answer(self, start: int = 0) -> bool | None:
        return answer_in(self.cell.text[start:])


def answer_in(text: str) -> bool | None:
    return True if _YES.match(text) else False if _NO.match(text) or ABSENT.fullmatch(text) else None
