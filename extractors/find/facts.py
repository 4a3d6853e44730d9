"""A fact: one place where a file gives a value, with the part that it stands in and the scenario that it is of."""

from dataclasses import dataclass
from enum import Enum, Flag, IntEnum, auto
from typing import NamedTuple

from extractors.layout.cells import Cell
from extractors.outline.blocks import Block
from verify.report import Value

SIDES = ("pto", "pti", "motor", "foreign", "crane", "aux", "main", "alternator")
"""The equipment that a figure can belong to. Where a label names several, the first here counts."""


def side_in(meanings: frozenset[str]) -> str:
    return next((side for side in SIDES if side in meanings), "")


class Role(Enum):
    """What a part of the file is for."""

    COVER = "cover"
    CONTENTS = "contents"
    REVISIONS = "revision record"
    GLOSSARY = "glossary"
    RULES = "quoted rules"
    DATA = "ship data"
    CALCULATION = "calculation"
    SUMMARY = "summary"
    STUDY = "study"
    ENCLOSURE = "enclosure"
    CHART = "chart"
    FURNITURE = "running head"

    @property
    def speaks_for_the_ship(self) -> bool:
        return self in (Role.DATA, Role.CALCULATION, Role.SUMMARY)


class Scenario(Flag):
    """How a figure's ship differs from this ship as submitted."""

    OWN = 0
    SISTER = auto()
    UNLIMITED = auto()
    WHAT_IF = auto()
    EARLIER = auto()
    """The design stage, a preliminary assessment or a superseded revision."""
    GENERAL = auto()
    """What the rules say of ships in general: a threshold, a default, a condition."""
    OTHER_LOAD = auto()
    MEASURED = auto()
    """Before its correction to standard conditions."""
    NOT_APPLIED = auto()

    def __str__(self) -> str:
        return ", ".join(_SCENARIO_NAMES[each] for each in self) or "this ship"


_SCENARIO_NAMES = {
    Scenario.SISTER: "another ship",
    Scenario.UNLIMITED: "without the limit",
    Scenario.WHAT_IF: "what-if",
    Scenario.EARLIER: "earlier stage",
    Scenario.GENERAL: "ships in general",
    Scenario.OTHER_LOAD: "another load",
    Scenario.MEASURED: "as measured",
    Scenario.NOT_APPLIED: "not applied",
}


class Tie(IntEnum):
    """How firmly the words tie a value to its quantity."""

    PLAIN = 0
    LOOSE = 1
    GUESS = 2


class Form(Enum):
    """How a value is set."""

    CELL = auto()
    """In a table, named by its row."""
    COLUMN = auto()
    """In a table, named by its column."""
    STATEMENT = auto()
    """After `name =` or `name:`."""
    SENTENCE = auto()
    OPERAND = auto()
    """Inside a working, named by its place there."""


class Place(NamedTuple):
    block: Block
    role: Role
    context: frozenset[str] = frozenset()
    """Meanings of the headings, the caption and the group of rows that it stands under."""
    side: str = ""
    row: int = 0
    """Of the table, or the sentence of the paragraph."""
    column: int | None = None
    quote: str = ""


class Span(NamedTuple):
    cell: Cell
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.cell.text[self.start : self.end]

    @property
    def page(self) -> int:
        return (self.cell.marks_in(self.start, self.end) or self.cell.marks)[0].page if self.cell.marks else 0


@dataclass(frozen=True, slots=True, eq=False)
class Fact:
    name: str
    value: Value
    span: Span
    place: Place
    why: str
    tie: Tie = Tie.PLAIN
    form: Form = Form.CELL
    scenario: Scenario = Scenario.OWN
    words: frozenset[str] = frozenset()
    """Meanings in its own label, column header and clause."""
    labels: tuple[str, ...] = ()
    head: str = ""
    """The word that its label turns on, such as `speed` for a `trial_speed`."""
    half_step: float = 0.0
    converted: bool = False
    other_value: float | None = None
    """The other way to read its decimal mark, where nothing decides it."""
    engine: int | None = None
    count: int | None = None
    """The 2 of `2 × 4,500 kW`."""
    load: float | None = None
    """The 75 of `SFC at 75% MCR`."""
    fuel: str = ""
    parts: tuple["Fact", ...] = ()
    """The figures of which it is the sum or the product."""
    label: str = ""
    """The one of `labels` that names its quantity."""
    operand_of: str = ""
    """The quantity whose formula it is put into."""

    @property
    def number(self) -> float:
        return float(self.value)

    @property
    def text(self) -> str:
        return self.span.text

    @property
    def record(self) -> tuple[Block, bool, int | None]:
        """The row or column of its table that holds the other figures of the same thing, or its sentence."""
        by_row = self.form == Form.COLUMN or self.place.column is None
        return self.place.block, by_row, self.place.row if by_row else self.place.column

    @property
    def is_named_by_a_symbol(self) -> bool:
        return "_" in self.label

    def says(self, *meanings: str) -> bool:
        return any(meaning in self.words or meaning in self.place.context for meaning in meanings)

    def agrees_with(self, other: "Fact") -> bool:
        if isinstance(self.value, float) and isinstance(other.value, float):
            slack = self.half_step + other.half_step if self.converted or other.converted else 0
            return abs(self.value - other.value) <= max(self.half_step, other.half_step, slack) * (1 + 1e-9)
        return self.value == other.value
