"""What a page is made of, before we judge what of it can be seen and trusted."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypedDict

from extractors.page import IDENTITY, Matrix
from verify.report import Box

Point = tuple[float, float]
Glyph = tuple[int, int, Point, Box]
"""Code point, glyph number (negative for the later letters of a ligature), origin and box."""


class Span(TypedDict):
    """Glyphs of one font, size and colour. `seqno` is the order of painting, `type` 3 means invisible."""

    chars: tuple[Glyph, ...]
    bbox: Box
    dir: Point
    font: str
    flags: int
    size: float
    color: tuple[float, ...]
    opacity: float
    type: int
    seqno: int


Shape = dict[str, Any]
"""A stroked or filled path, or a clip, with the keys of PyMuPDF's `get_cdrawings`."""


class Picture(NamedTuple):
    box: Box
    order: int


class FormField(NamedTuple):
    value: str
    box: Box
    size: float


class Annotation(NamedTuple):
    box: Box
    lines: tuple[FormField, ...] = ()
    """The text that it shows."""
    strokes: tuple[tuple[Point, ...], ...] = ()
    opacity: "Raster | None" = None


@dataclass(frozen=True)
class Drawn:
    """A page's content in points, before its /Rotate is applied."""

    width: float
    height: float
    to_shown: Matrix = IDENTITY
    spans: list[Span] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    fields: list[FormField] = field(default_factory=list)
    damaged: bool = False
    too_heavy: bool = False
    """Too many objects to list, as in a ship's plan: the page can only be rendered."""


class Raster(NamedTuple):
    """Rows of 8-bit grey or RGB pixels, and the matrix from pixels to points."""

    pixels: bytes
    width: int
    height: int
    channels: int
    to_points: Matrix

    def rows(self, box: Box) -> list[bytes]:
        """The rows of a grey, unturned raster inside a box given in points."""
        step, _, _, _, left, top = self.to_points
        x0, x1 = (min(self.width, max(0, round((x - left) / step))) for x in box[0::2])
        y0, y1 = (min(self.height, max(0, round((y - top) / step))) for y in box[1::2])
        return [self.pixels[y * self.width + x0 : y * self.width + x1] for y in range(y0, y1)]
