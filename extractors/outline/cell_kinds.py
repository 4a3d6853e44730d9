"""What a table cell holds: a value, a unit or words."""

import re
from enum import Enum, auto
from functools import lru_cache

from extractors.layout.cells import Cell
from extractors.numbers import numbers_in
from extractors.units import unit_alone

ABSENT = re.compile(
    r"[:=\s]*(?:[-/]{1,3}|#?n\.?\s?/?a\.?|#[A-Z/0]+[!?]|none|nil|not (?:applicable|fitted|installed|applied|used)|无"
    r"|なし|無)(?:\s*\(.*\))?\.?",
    re.I,
)
_LEAD_IN = re.compile(r"[:=≈~+(%\s-]*(?:(?:abt|approx|about|ca)\.?\s*)?", re.I)
_ALSO_A_LABEL = re.compile(
    r"G/T|(?i:dwt|tdw|deadweight|GR?T|gross|[BS]HP|sets|unit|engine|nos|year|pass|cyl|blade|brake)|[VT]\b"
)
_WORD_FOLLOWS = re.compile(r"[.)]?\s*(?![xX]\b|[xX]\d|at\b)[^\W\d]")


class Holds(Enum):
    VALUE = auto()
    NOTHING = auto()
    """A dash or "N/A" in a value's place."""
    SERIAL = auto()
    """The number of its row."""
    UNIT = auto()
    WORDS = auto()


@lru_cache(maxsize=4096)
def what_is_in(text: str) -> Holds:
    if ABSENT.fullmatch(text):
        return Holds.NOTHING
    numbers = numbers_in(text)
    if not (numbers and numbers[0].text == text) and unit_alone(text) and not _ALSO_A_LABEL.match(text):
        return Holds.UNIT
    lead_in = _LEAD_IN.match(text)
    if not numbers or not lead_in or numbers[0].start > lead_in.end():
        return Holds.VALUE if text[0] == "=" else Holds.WORDS
    first, rest = numbers[0], text[numbers[0].unit_end :]
    if first.dimension == "percent":
        return Holds.WORDS if re.match(r"\s*[A-Za-z]", rest) and "=" not in rest and rest[:3] != " x " else Holds.VALUE
    is_numbered_label = not first.unit and _WORD_FOLLOWS.match(rest) and first.value < 100
    return Holds.WORDS if is_numbered_label else Holds.VALUE


def is_bare_value(cell: Cell) -> bool:
    numbers = numbers_in(cell.text)
    return len(numbers) == 1 and numbers[0].start < 3 and numbers[0].unit_end >= len(cell.text) - 1
