"""What a graph is made of, whether it was drawn as paths or as pixels. Text runs level, and y points down."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from extractors.page import Matrix
from verify.report import Box

Point = tuple[float, float]
Colour = tuple[float, float, float]
BLACK: Colour = (0.0, 0.0, 0.0)


class NotReadError(Exception):
    """A speed-power graph gives no firm reading. The message says why, as a clause for the user."""


class Label(NamedTuple):
    """One line of text, by its middle."""

    text: str
    x: float
    y: float
    length: float
    size: float
    angle: float = 0.0
    """In radians, clockwise."""
    colour: Colour = BLACK

    @property
    def is_level(self) -> bool:
        return abs(self.angle) < 0.05

    @property
    def left(self) -> float:
        return self.x - self.length / 2

    @property
    def right(self) -> float:
        return self.x + self.length / 2

    def spine(self, count: int = 7) -> list[Point]:
        """Points along its middle, from the first letter to the last."""
        along = (self.length * (step / (count - 1) - 0.5) for step in range(count))
        return [(self.x + each * math.cos(self.angle), self.y + each * math.sin(self.angle)) for each in along]


class Style(NamedTuple):
    colour: Colour
    width: float
    dashes: tuple[float, ...] = ()
    """The longest dash, the shortest and the usual gap. Empty for a full line."""
    marker: tuple[float, ...] = ()
    """Measures of a drawn marker's shape, or the pixels of a pictured one, negative where hidden."""


class Stroke(NamedTuple):
    """A curve or a legend's sample, from left to right."""

    points: tuple[Point, ...]
    style: Style
    scatter: float = 0.0
    """How far the true line may lie from these points."""


@dataclass(frozen=True)
class Figure:
    labels: Sequence[Label]
    curves: Sequence[Stroke]
    samples: Sequence[Stroke]
    """Short level lines, which may be those of a legend."""
    leaders: Sequence[tuple[Point, Point]]
    """Straight lines, which may tie a label to a curve."""
    mark_at: Callable[[Label, Point], float | None]
    """The place of the tick or grid line that a number stands for, looking from it in the given direction."""
    to_shown: Matrix
    is_picture: bool
    swatches: Sequence[Stroke] = ()
    """Patches of colour, which may be those of a legend, as lines of no width."""


def to_segment(point: Point, start: Point, end: Point) -> float:
    dx, dy = end[0] - start[0], end[1] - start[1]
    share = ((point[0] - start[0]) * dx + (point[1] - start[1]) * dy) / (dx * dx + dy * dy or 1.0)
    share = min(1.0, max(0.0, share))
    return math.hypot(point[0] - start[0] - share * dx, point[1] - start[1] - share * dy)


def to_line(point: Point, points: Sequence[Point]) -> float:
    return min(to_segment(point, start, end) for start, end in pairwise(points))


def to_box(point: Point, box: Box) -> float:
    return math.hypot(max(box[0] - point[0], 0, point[0] - box[2]), max(box[1] - point[1], 0, point[1] - box[3]))


def bounds(points: Sequence[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def hue_apart(one: Colour, other: Colour) -> float:
    """A thin line fades towards white, so colours are compared by the proportions of what they absorb."""
    first, second = ([(1 - each) / max(0.05, 1 - min(colour)) for each in colour] for colour in (one, other))
    return math.dist(first, second)
