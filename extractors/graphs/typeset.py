"""The labels of a page's text layer, at whatever angle they run."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from extractors.graphs.figure import BLACK, Colour, Label
from extractors.page import Matrix
from extractors.reading.drawn import Span
from extractors.reading.geometry import move_point

# In font sizes.
_SPACE = 0.17
_BETWEEN_NUMBERS = 0.36
_BETWEEN_LABELS = 1.0
_OFF_THE_LINE = 0.55
_HALF_A_DIGIT = 0.36


class _Letter(NamedTuple):
    text: str
    x: float
    y: float
    width: float
    size: float
    angle: float
    colour: Colour


def labels_of(spans: Sequence[Span], to_upright: Matrix) -> list[Label]:
    lines: list[list[_Letter]] = []
    for letter in _letters(spans, to_upright):
        gap = _gap(lines[-1][-1], letter) if lines else None
        last = lines[-1][-1].text[-1] if lines else ""
        limit = _BETWEEN_NUMBERS if last.isdigit() and letter.text.isdigit() else _BETWEEN_LABELS
        if gap is None or not -0.6 < gap < limit:
            lines.append([letter])
        else:
            lines[-1].append(letter._replace(text=" " * (gap > _SPACE) + letter.text))
    return [_label(line) for line in lines]


def _letters(spans: Sequence[Span], to_upright: Matrix) -> Iterator[_Letter]:
    for span in spans:
        dx, dy = span["dir"]
        angle = math.atan2(*move_point(dx, dy, (*to_upright[:4], 0.0, 0.0))[::-1])
        channels, size = span["color"], span["size"]
        colour = (channels[0], channels[1], channels[2]) if len(channels) == 3 else BLACK
        has_spaces = any(glyph[0] == 32 for glyph in span["chars"])
        origins = [glyph[2] for glyph in span["chars"]]
        for (code, _, origin, (x0, y0, x1, y1)), after in zip(span["chars"], [*origins[1:], None], strict=True):
            if 32 < code < 0x110000 and not chr(code).isspace() and size > 0:
                width = x1 - x0 if abs(dx) > 0.99 else y1 - y0 if abs(dy) > 0.99 else _oblique_width(chr(code)) * size
                # Where spaces are glyphs, the next glyph of a slanting line starts where this one ends.
                if has_spaces and after and max(abs(dx), abs(dy)) <= 0.99 and math.dist(origin, after) < 1.05 * size:
                    width = math.dist(origin, after)
                yield _Letter(chr(code), *move_point(*origin, to_upright), width, size, angle, colour)


def _oblique_width(letter: str) -> float:
    """The box of an oblique glyph does not tell its advance."""
    if letter in "MWmw%":
        return 0.9
    return 0.33 if letter in "ijlftrI.,()/" else 0.7 if letter.isupper() or letter in "=+" else 0.56


def _gap(before: _Letter, letter: _Letter) -> float | None:
    dx, dy, size = letter.x - before.x, letter.y - before.y, max(before.size, letter.size)
    cos, sin = math.cos(before.angle), math.sin(before.angle)
    if abs(before.angle - letter.angle) > 0.15 or abs(dy * cos - dx * sin) > _OFF_THE_LINE * size:
        return None
    return (dx * cos + dy * sin - before.width) / size


def _label(line: list[_Letter]) -> Label:
    first, last = line[0], line[-1]
    cos, sin = math.cos(first.angle), math.sin(first.angle)
    length = (last.x - first.x) * cos + (last.y - first.y) * sin + last.width
    rise = _HALF_A_DIGIT * first.size
    x, y = first.x + cos * length / 2 + sin * rise, first.y + sin * length / 2 - cos * rise
    return Label("".join(letter.text for letter in line), x, y, length, first.size, first.angle, first.colour)
