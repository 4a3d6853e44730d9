"""A schematic is told from a table by its boxes: each stands free, and a line leads up to it from outside."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

from extractors.page import Rule
from extractors.reading.geometry import around, grown, touches
from extractors.reading.strokes import Stroke, join_strokes, rules_to_strokes
from verify.report import Box

# Distances are in font sizes.
_SLACK = 0.35
_NODE_WIDTHS = (1.5, 22.0)
_NODE_HEIGHTS = (0.9, 9.0)
_APART = 8.0
_FEWEST_NODES = 2


def find_schematics(rules: Sequence[Rule], size: float) -> list[Box]:
    """`size` is that of the body type, in the unit of the rules."""
    slack = _SLACK * size
    across, down = (join_strokes(strokes, slack, slack / 2) for strokes in rules_to_strokes(rules))
    groups: list[list[Box]] = []
    for node in _free_boxes(across, down, size):
        if links := _links(node, across, down, slack):
            part = reduce(around, links, node)
            near = [group for group in groups if any(touches(grown(part, _APART * size), box) for box in group)]
            groups = [group for group in groups if group not in near] + [[part, *(box for g in near for box in g)]]
    return [grown(reduce(around, group), slack) for group in groups if len(group) >= _FEWEST_NODES]


def _free_boxes(across: list[Stroke], down: list[Stroke], size: float) -> list[Box]:
    """Rectangles whose sides end at their corners, unlike those of a table's cells."""
    slack = _SLACK * size
    walls = [wall for wall in down if _NODE_HEIGHTS[0] * size < wall.end - wall.start < _NODE_HEIGHTS[1] * size]
    boxes = []
    for top in (bar for bar in across if _NODE_WIDTHS[0] * size < bar.end - bar.start < _NODE_WIDTHS[1] * size):
        hanging = [w for w in walls if abs(w.start - top.at) < slack and top.start - slack < w.at < top.end + slack]
        for left, right in pairwise(hanging) if len(hanging) == 2 else ():
            is_whole = abs(left.at - top.start) < slack and abs(right.at - top.end) < slack
            if is_whole and abs(left.end - right.end) < slack:
                boxes.append((left.at, top.at, right.at, left.end))
    return boxes


def _links(node: Box, across: list[Stroke], down: list[Stroke], slack: float) -> list[Box]:
    x0, y0, x1, y1 = node

    def leads_up(stroke: Stroke, low: float, high: float, start: float, end: float) -> bool:
        # The line may run on to the middle of the box, under its fill.
        is_outside = (stroke.start < start - slack < stroke.end < end - slack) or (
            start + slack < stroke.start < end + slack < stroke.end
        )
        return low + slack < stroke.at < high - slack and is_outside

    level = [(s.start, s.at, s.end, s.at) for s in across if leads_up(s, y0, y1, x0, x1)]
    upright = [(s.at, s.start, s.at, s.end) for s in down if leads_up(s, x0, x1, y0, y1)]
    return level + upright
