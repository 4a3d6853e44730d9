"""A mention: one place where a file gives a value, with all that its surroundings say about it."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from extractors.layout.cells import Cell
from verify.report import Reading, Value

SIDES = ("pto", "pti", "motor", "foreign", "crane", "aux", "main", "alternator")
"""The equipment that a figure can belong to. Where a label names several, the first here counts."""


def side_in(meanings: frozenset[str]) -> str:
    return next((side for side in SIDES if side in meanings), "")


class Tier(IntEnum):
    """How firmly the words tie a value to its quantity. Only the firmest mentions found are used."""

    LABELLED = 0
    LOOSE = 1
    GUESS = 2


class Setting(NamedTuple):
    """Where in the document a mention stands."""

    section: frozenset[str] = frozenset()
    """Meanings of the headings and the caption in force."""
    side: str = ""
    appendix: bool = False
    case: int = 0
    """Counts the headings such as "Case 2" that have gone before."""
    block: int = 0
    """The table or paragraph."""
    row: int = 0
    column: int | None = None
    quote: str = ""


@dataclass(slots=True, eq=False)
class Mention:
    name: str
    value: Value
    cell: Cell
    start: int
    end: int
    setting: Setting
    why: str
    tier: Tier = Tier.LABELLED
    words: frozenset[str] = frozenset()
    """Meanings in its own label, column header and sentence."""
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
    in_prose: bool = False
    in_formula: bool = False
    from_header: bool = False
    names_its_side: bool = True
    """Its own label says whose it is, and not only a heading or an earlier row."""
    has_unit: bool = False
    is_usual: bool = True
    """Within the range that ships have."""
    doubtful: bool = False
    """It may mean something else than we take it for."""
    passed_over: str = ""
    parts: tuple["Mention", ...] = ()
    """The figures of which it is the sum or the product."""
    taken_as: list[str] = field(default_factory=list)
    """Shared with its copies, so that a figure shows every use that was made of it."""
    reading: Reading | None = field(default=None, init=False)

    @property
    def number(self) -> float:
        return float(self.value)

    @property
    def text(self) -> str:
        return self.cell.text[self.start : self.end]

    def says(self, *meanings: str) -> bool:
        return any(meaning in self.words or meaning in self.setting.section for meaning in meanings)

    def agrees_with(self, other: "Mention") -> bool:
        if isinstance(self.value, float) and isinstance(other.value, float):
            slack = self.half_step + other.half_step if self.converted or other.converted else 0
            return abs(self.value - other.value) <= max(self.half_step, other.half_step, slack) * (1 + 1e-9)
        return self.value == other.value
