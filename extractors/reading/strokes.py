"""Rules sorted by direction, with their pieces joined up."""

from collections.abc import Iterable
from typing import NamedTuple

from extractors.page import Rule

# Bounds the search on drawings, where thousands of lines are no table.
_MOST_RULES = 400


class Stroke(NamedTuple):
    """A horizontal rule at y = `at`, or a vertical one at x = `at`."""

    at: float
    start: float
    end: float


def join_strokes(strokes: list[Stroke], same_line: float, touch: float) -> list[Stroke]:
    lanes: list[list[Stroke]] = []
    for stroke in sorted(strokes):
        if lanes and stroke.at - lanes[-1][0].at <= same_line:
            lanes[-1].append(stroke)
        else:
            lanes.append([stroke])
    whole: list[Stroke] = []
    for lane in lanes:
        first, *rest = sorted(lane, key=lambda stroke: stroke.start)
        whole.append(first)
        for stroke in rest:
            if stroke.start <= whole[-1].end + touch:
                whole[-1] = whole[-1]._replace(end=max(stroke.end, whole[-1].end))
            else:
                whole.append(stroke)
    return sorted(sorted(whole, key=lambda stroke: stroke.start - stroke.end)[:_MOST_RULES])


def rules_to_strokes(rules: Iterable[Rule]) -> tuple[list[Stroke], list[Stroke]]:
    """The horizontal rules and the vertical ones."""
    across, down = [], []
    for x0, y0, x1, y1 in rules:
        if abs(x1 - x0) >= abs(y1 - y0):
            across.append(Stroke((y0 + y1) / 2, min(x0, x1), max(x0, x1)))
        else:
            down.append(Stroke((x0 + x1) / 2, min(y0, y1), max(y0, y1)))
    return across, down
