"""What a table cell holds: a value, a unit or words."""

import re
from enum import Enum, auto
from functools import lru_cache

from extractors.numbers import numbers_in
from extractors.units import unit_alone

ABSENT = re.compile(
    r"[:=\s]*(?:[-/]{1,3}|n\.?\s?/?a\.?|none|nil|not (?:applicable|fitted|installed|applied|used)|无|なし"
    r"|無)(?:\s*\(.*\))?\.?",
    re.I,
)
TEXT_HEADS = frozenset({
    "ship_name", "imo_number", "ship_type", "notation", "ice_class", "fuel", "csr", "conclusion", "propulsion",
    "contract_date", "keel_date", "delivery_date",
})  # fmt: skip
_LEAD_IN = re.compile(r"[:=≈~+(\s-]*(?:(?:abt|approx|about|ca)\.?\s*)?", re.I)
_ALSO_A_LABEL = re.compile(
    r"G/T|(?i:dwt|tdw|deadweight|GR?T|gross|[BS]HP|sets|unit|engine|nos|year|pass|cyl|blade|brake)|[VT]\b"
)


class Kind(Enum):
    VALUE = auto()
    UNIT = auto()
    WORDS = auto()


@lru_cache(maxsize=4096)
def kind_of(text: str) -> Kind:
    if ABSENT.fullmatch(text):
        return Kind.VALUE
    if unit_alone(text) and not _ALSO_A_LABEL.match(text):
        return Kind.UNIT
    numbers = numbers_in(text)
    lead_in = _LEAD_IN.match(text)
    if not numbers or not lead_in or numbers[0].start > lead_in.end():
        return Kind.VALUE if text[0] == "=" else Kind.WORDS
    rest = text[numbers[0].unit_end :]
    if numbers[0].dimension == "percent":
        return Kind.WORDS if re.match(r"\s*[A-Za-z×]", rest) and "=" not in rest and "(" not in rest[:2] else Kind.VALUE
    is_words = (
        not numbers[0].unit and re.match(r"[.)]?\s*(?![xX]\b|[xX]\d|at\b)[^\W\d]", rest) and numbers[0].value < 100
    )
    return Kind.WORDS if is_words else Kind.VALUE
