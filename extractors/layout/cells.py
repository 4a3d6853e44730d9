"""Text that remembers where on the page each part of it stands."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from extractors.page import Word

# Chinese, Japanese and Korean. Written as what it is not, since a class of 40,000 letters takes 3 ms to compile.
CJK = r"[^\W\x00-\u02ff\u0370-\u052f\u1e00-\u218f]"
_RAISED = re.compile("[⁰¹²³⁴-⁹⁻]+")
_ONE_SPELLING = str.maketrans(
    dict.fromkeys("−–—‐‑‒―", "-")
    | dict.fromkeys("⋅∙•・", "·")
    | dict.fromkeys("’‘′ʼ", "'")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("≦⩽", "≤")
    | dict.fromkeys("≧⩾", "≥")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", "")
    | {"∗": "*", "✕": "×", "⁄": "/", "∕": "/", "÷": "/", "∑": "Σ", "。": ". ", "、": ", ", "【": "[", "】": "]"}
)


def normalise(text: str) -> str:
    if text.isascii():
        return text
    # NFKC alone would turn 10³ into 103, and a full-width comma into a decimal one.
    text = _RAISED.sub(lambda raised: "^" + raised[0], text)
    text = re.sub(r"(?<![０-９])，|，(?![０-９])", ", ", text)
    return unicodedata.normalize("NFKC", text).translate(_ONE_SPELLING)


class Mark(NamedTuple):
    """The word that a stretch of a cell's text came from."""

    start: int
    end: int
    page: int
    word: Word


@dataclass(slots=True, eq=False)
class Cell:
    """A table cell or a stretch of a line. A subscript follows `_` and an exponent follows `^`."""

    text: str
    marks: list[Mark]
    x0: float
    y0: float
    x1: float
    y1: float
    baseline: float
    size: float
    bold: bool = False
    boxed: bool = False
    """Between vertical rules, and `x0` and `x1` are those rules."""

    @classmethod
    def of(cls, word: Word, page: int) -> "Cell":
        text = normalise(word.text)
        marks = [Mark(0, len(text), page, word)]
        return cls(text, marks, word.x0, word.y0, word.x1, word.y1, word.baseline, word.size, word.bold)

    @property
    def from_ocr(self) -> bool:
        return bool(self.marks) and self.marks[0].word.source == "ocr"

    def append(self, other: "Cell", joint: str = " ") -> None:
        shift = len(self.text) + len(joint)
        self.text += joint + other.text
        self.marks += [Mark(start + shift, end + shift, page, word) for start, end, page, word in other.marks]
        self.x0, self.x1 = min(self.x0, other.x0), max(self.x1, other.x1)
        self.y0, self.y1 = min(self.y0, other.y0), max(self.y1, other.y1)

    def copy(self) -> "Cell":
        box = self.x0, self.y0, self.x1, self.y1
        return Cell(self.text, [*self.marks], *box, self.baseline, self.size, self.bold, self.boxed)

    def part(self, start: int, end: int) -> "Cell":
        marks = [Mark(m.start - start, m.end - start, m.page, m.word) for m in self.marks_in(start, end)]
        box = self.x0, self.y0, self.x1, self.y1
        return Cell(self.text[start:end], marks, *box, self.baseline, self.size, self.bold, self.boxed)

    def marks_in(self, start: int, end: int) -> list[Mark]:
        first = bisect_right(self.marks, start, key=lambda mark: mark.end)
        return self.marks[first : bisect_right(self.marks, end - 1, key=lambda mark: mark.start)]

    def overlap(self, other: "Cell") -> float:
        # Without min() and max(): no line is run more often.
        return (self.x1 if self.x1 < other.x1 else other.x1) - (self.x0 if self.x0 > other.x0 else other.x0)


@dataclass(slots=True, eq=False, kw_only=True)
class Fraction(Cell):
    """A fraction written out in line, while the line round it is put together."""

    top: Cell
    bottom: Cell

    def copy(self) -> "Fraction":
        return replace(self, marks=[*self.marks])


def joined(cells: Iterable[Cell], joint: str = " ") -> Cell:
    first, *rest = cells
    whole = first.copy()
    for cell in rest:
        whole.append(cell, joint)
    return whole


@dataclass(slots=True, eq=False)
class Row:
    """A table row with its wrapped lines joined, or a line of text."""

    cells: list[Cell]
    page: int
    margin: bool = False
    """Near the top or the foot of the page."""
    leader: bool = False
    """Dots lead from one cell to the next."""
    is_item: bool = False
    """Opens with a bullet."""
    in_chart: bool = False
    """A tick, an axis title, a legend or a label of a chart or a schematic. A caption is not."""

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells)

    @property
    def y0(self) -> float:
        return min(cell.y0 for cell in self.cells)

    @property
    def y1(self) -> float:
        return max(cell.y1 for cell in self.cells)


def best_overlap(cell: Cell, candidates: Sequence[Cell]) -> Cell | None:
    best = max(candidates, key=cell.overlap, default=None)
    return best if best is not None and cell.overlap(best) > 0 else None
