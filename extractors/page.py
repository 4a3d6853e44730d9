"""Pages of positioned words: what every reader delivers, whatever the file was."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from verify.report import Box, Source

Matrix = tuple[float, float, float, float, float, float]
IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


class UnreadableError(Exception):
    """The file as a whole cannot be read. The message names the cause, in words for the user."""


class Word(NamedTuple):
    """A run of glyphs with no space or gap in it, of one size, on one baseline.

    A subscript or an exponent is thus a word of its own; the layout step attaches it.
    Words from OCR are always taken to stand a space apart.
    """

    text: str
    x0: float
    y0: float
    x1: float
    y1: float
    baseline: float
    size: float
    bold: bool = False
    source: Source = "text"
    certain: bool = True
    other_reading: str | None = None


class Rule(NamedTuple):
    """A horizontal or vertical line: a table rule, the edge of a shaded cell, or a fraction bar."""

    x0: float
    y0: float
    x1: float
    y1: float


class Amendment(NamedTuple):
    """A word that still counts, although an annotation, or a stroke that we are not sure of, has changed it."""

    kind: Literal["struck", "covered", "replaced", "supplied"]
    word: Word
    text: str = ""
    """What the annotation shows in its place or beside it."""


@dataclass(frozen=True)
class Page:
    """Words and rules in the upright frame: points, y downwards, text running left to right."""

    number: int
    width: float
    height: float
    words: tuple[Word, ...] = ()
    rules: tuple[Rule, ...] = ()
    to_shown: Matrix = IDENTITY
    """From the upright frame to the page as a viewer shows it, as a PDF matrix."""
    hidden: tuple[Word, ...] = ()
    """Text that is in the file but not to be seen."""
    status: Literal["read", "skimmed", "unread"] = "read"
    """`skimmed`: an appendix, of which only the head was read. `unread`: all or part is missing."""
    problem: str = ""
    charts: tuple[Box, ...] = ()
    """Charts and schematics, with their ticks and axis titles but not their captions."""
    struck: tuple[Word, ...] = ()
    """Text that is struck out, and so withdrawn."""
    amendments: tuple[Amendment, ...] = ()
    comments: tuple[str, ...] = ()
    """Sentences with a figure in them that annotations write on the page."""

    def shown_box(self, box: Box) -> Box:
        a, b, c, d, e, f = self.to_shown
        corners = [(a * x + c * y + e, b * x + d * y + f) for x in box[0::2] for y in box[1::2]]
        xs, ys = zip(*corners, strict=True)
        return round(min(xs), 1), round(min(ys), 1), round(max(xs), 1), round(max(ys), 1)


@dataclass(frozen=True)
class Document:
    """A file's content: `pages` for a PDF or an image, `text` for plain text or Markdown."""

    pages: tuple[Page, ...] = ()
    text: str | None = None
    repaired: bool = False
    """The PDF was damaged and had to be rebuilt, so part of it may be lost."""
    abridged: bool = False
    """The PDF is long and seems to be something else, so only the pages that might show otherwise were read."""
