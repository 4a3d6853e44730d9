"""Numbers as files print them, in digits or words, with either decimal mark."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from extractors.units import Unit, unit_at

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_WORDS = {word: n for n, word in enumerate(_SMALL.split())} | {w: 20 + 10 * n for n, w in enumerate(_TENS.split())}
_WORDS["twin"] = 2
_UP_TO_19 = "(?:" + "|".join(reversed(_SMALL.split())) + r")\b"
_UP_TO_99 = rf"(?:(?:{'|'.join(_TENS.split())})(?:[ -]{_UP_TO_19})?|{_UP_TO_19})"
_UP_TO_999 = rf"{_UP_TO_99}(?: hundred(?:(?: and)? {_UP_TO_99})?)?"
_NUMBER = re.compile(
    r"(?<![\d.,'])[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?(?![.,]?\d|\s?%)|\d+(?:[.,]\d+)*|\btwin(?= )(?! screw| skeg)"
    rf"|\b(?=[zotfsen]){_UP_TO_999}(?: thousand(?:(?: and"
    rf"|,)? {_UP_TO_999})?)?(?: point(?: {_UP_TO_19})+)?\b(?: \(\d\))?",
    re.I,
)
_MOST_DIGITS = 24


class Figure(NamedTuple):
    """One way to read a printed number."""

    value: float
    half_step: float
    thousands_mark: str = ""


class Number(NamedTuple):
    text: str
    start: int
    end: int
    figures: tuple[Figure, ...]
    """Two for `9.960` and `9,960`, the reading with a decimal point first."""
    unit: Unit | None
    unit_end: int

    @property
    def dimension(self) -> str:
        return self.unit.dimension if self.unit else ""

    @property
    def value(self) -> float:
        return self.figures[0].value

    @property
    def is_count(self) -> bool:
        return self.dimension in ("", "count") and self.value in range(1, 13) and self.figures[0].half_step == 0.5


def _from_words(text: str) -> Figure:
    whole, _, decimals = re.sub(r" \(\d\)", "", text.lower()).partition(" point ")
    total = group = 0
    for word in re.findall(r"[a-z]+", whole):
        if word == "thousand":
            total, group = total + min(group, 999) * 1000, 0
        else:
            group = min(group, 99) * 100 if word == "hundred" else group + _WORDS.get(word, 0)
    digits = "".join(str(_WORDS.get(word, "")) for word in decimals.split())
    return Figure(float(f"{total + group}.{digits}"), 0.5 * 10 ** -len(digits))


def figures_of(text: str) -> tuple[Figure, ...]:
    if not text[0].isdigit():
        return (_from_words(text),)
    digits = text.replace(" ", "").replace("'", "")
    readings = []
    for decimal, thousands in ((".", ","), (",", ".")) if len(digits) <= _MOST_DIGITS else ():
        whole, _, decimals = digits.partition(decimal)
        first, *groups = whole.split(thousands)
        grouped = len(first) <= 3 and first[0] != "0" and all(len(group) == 3 for group in groups) and digits == text
        if (not groups or grouped) and (not decimals or decimals.isdigit()):
            value = float("".join([first, *groups, ".", decimals]))
            readings.append(Figure(value, 0.5 * 10 ** -len(decimals), thousands if groups else ""))
    return tuple(dict.fromkeys(readings))


@lru_cache(maxsize=4096)
def numbers_in(text: str) -> tuple[Number, ...]:
    """Every number that stands on its own: not the digits of `6S60MC`, `CO2` or `MEPC.350`."""
    numbers: list[Number] = []
    for match in _NUMBER.finditer(text):
        start, end = match.span()
        if (numbers and start < numbers[-1].unit_end) or not (figures := figures_of(match[0])):
            continue
        unit, unit_end = _unit_after(text, end)
        before = text[max(start - 2, 0) : start]
        glued_on = re.search(r"[A-WYZa-wyz_]$|[A-Za-z][xX]$|^[A-Z]-$", before) and (unit is None or end - start < 2)
        glued_to = unit is None and re.match(r"[A-WYZa-wyz]|-[A-Za-z]|[xX][A-Za-z]", text[end : end + 2])
        if not glued_on and not glued_to:
            numbers.append(Number(match[0], start, end, figures, unit, unit_end))
    return tuple(numbers)


def _unit_after(text: str, end: int) -> tuple[Unit | None, int]:
    lead = re.match(r"(?:\^\(?\w\)?|\*+(?=\s*[A-Za-z]))?[ -]?\s*([(\[]\s*)?", text[end : end + 12])
    found = unit_at(text, end + lead.end()) if lead else None
    if not found and (lead := re.match(r" [^\W\d]{3,9} (\()(?=[a-z]{4})", text[end : end + 16])):
        found = unit_at(text, end + lead.end())  # A unit in the yard's language, then in English.
    if not lead or not found:
        return None, end
    if not lead[1]:
        return found
    closing = re.match(r"\s*[)\]]", text[found[1] : found[1] + 3])
    return (found[0], found[1] + closing.end()) if closing else (None, end)


class Notation(NamedTuple):
    """How many of a document's numbers can only have a decimal point, and how many only a comma."""

    points: int
    commas: int

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Notation":
        marks = {".": 0, ",": 0}
        for text in texts:
            for number in numbers_in(text):
                # A clause number such as 2.3 has neither a unit nor a cell of its own.
                is_figure = number.unit or "=" in text or (len(text) <= len(number.text) + 2 and len(text) > 3)
                if is_figure and len(number.figures) == 1 and number.figures[0].half_step < 0.5:
                    marks["," if number.text.rfind(",") > number.text.rfind(".") else "."] += 1
        return cls(marks["."], marks[","])

    @property
    def is_mixed(self) -> bool:
        """The document does not show which mark it uses, or uses both."""
        return min(self) * 8 >= max(self) or max(self) < 3

    def in_order(self, figures: tuple[Figure, ...]) -> tuple[Figure, ...]:
        """The readings of one number, the likelier first."""
        return figures[::-1] if self.commas > self.points else figures

    def choose(self, figures: tuple[Figure, ...], low: float, high: float) -> tuple[Figure, Figure | None]:
        """The reading to take, and the other one where nothing in the document rules it out."""
        if len(figures) == 1:
            return figures[0], None
        usual, other = self.in_order(figures)
        if not low <= usual.value <= high and low <= other.value <= high:
            usual, other = other, usual
        if usual.thousands_mark == ".":
            decided = self.commas > 0 and self.commas * 4 >= self.points
        else:
            decided = usual.thousands_mark != "," or self.points * 4 >= self.commas
        return usual, None if decided else other
