"""Vector shapes become rules."""

from collections.abc import Iterator
from typing import Any

from extractors.page import IDENTITY, Matrix, Rule
from extractors.reading.drawn import Drawn, Point, Shape
from extractors.reading.geometry import area, grown, holds, move_box
from extractors.reading.visibility import lightness
from verify.report import Box

# In points.
_THICKEST_RULE = 3.0
_SHORTEST_RULE = 2.5
_LEVEL = 0.6
_HAIRLINE = 0.05


def find_rules(drawn: Drawn, to_upright: Matrix) -> list[Rule]:
    lines = [line for shape in drawn.shapes for line in _lines(shape, drawn.width * drawn.height)]
    # Word processors draw some rules as pictures one pixel high.
    lines += [line for picture in drawn.pictures for line in _centre_line(picture.box)]
    long_enough = (line for line in lines if line[2] - line[0] + line[3] - line[1] >= _SHORTEST_RULE)
    return [Rule(*move_box(line, to_upright)) for line in dict.fromkeys(long_enough)]


def _lines(shape: Shape, page_area: float) -> Iterator[Box]:
    if shape["type"] not in ("s", "f", "fs"):
        return
    stroked = "s" in shape["type"] and shape.get("stroke_opacity", 1) > 0.1
    filled = "f" in shape["type"] and shape.get("fill_opacity", 1) > 0.1
    if not stroked and not filled:
        return
    items = shape["items"]
    boxes = [box for item in items if (box := _rectangle(item))]
    if stroked:
        for item in items:
            if item[0] == "l" and _is_level(item[1], item[2]):
                yield from _centre_line(move_box((*item[1], *item[2]), IDENTITY))
    elif not boxes and len(items) <= 5 and all(item[0] == "l" and _is_level(*item[1:3]) for item in items):
        boxes = [shape["rect"]]
    elif len(boxes) == len(items) == 2 and shape.get("even_odd"):
        boxes = _borders(*sorted(boxes, key=area)) or boxes
    is_white = not stroked and lightness(shape.get("fill")) > 0.99
    for x0, y0, x1, y1 in boxes:
        if min(x1 - x0, y1 - y0) <= _THICKEST_RULE:
            yield from _centre_line((x0, y0, x1, y1))
        elif not is_white and (stroked or area((x0, y0, x1, y1)) < 0.6 * page_area):
            yield from ((x0, y0, x1, y0), (x0, y1, x1, y1), (x0, y0, x0, y1), (x1, y0, x1, y1))


def _borders(inner: Box, outer: Box) -> list[Box]:
    """WeasyPrint fills the space between two rectangles. A side on which they coincide has no border."""
    if not (holds(grown(outer, _HAIRLINE), *inner[:2]) and holds(grown(outer, _HAIRLINE), *inner[2:])):
        return []
    x0, y0, x1, y1 = outer
    sides = (x0, y0, x1, inner[1]), (x0, inner[3], x1, y1), (x0, y0, inner[0], y1), (inner[2], y0, x1, y1)
    return [side for side in sides if min(side[2] - side[0], side[3] - side[1]) > _HAIRLINE]


def _rectangle(item: tuple[Any, ...]) -> Box | None:
    if item[0] == "re":
        return move_box(item[1], IDENTITY)
    if item[0] == "qu" and _is_level(item[1][0], item[1][1]) and _is_level(item[1][0], item[1][2]):
        return move_box((*item[1][0], *item[1][3]), IDENTITY)
    return None


def _is_level(start: Point, end: Point) -> bool:
    return abs(start[0] - end[0]) < _LEVEL or abs(start[1] - end[1]) < _LEVEL


def _centre_line(box: Box) -> Iterator[Box]:
    x0, y0, x1, y1 = box
    if y1 - y0 <= min(_THICKEST_RULE, (x1 - x0) / 2):
        yield x0, (y0 + y1) / 2, x1, (y0 + y1) / 2
    elif x1 - x0 <= min(_THICKEST_RULE, (y1 - y0) / 2):
        yield (x0 + x1) / 2, y0, (x0 + x1) / 2, y1
