"""A page's rules, joined up, and the box that they draw round a piece of text."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from extractors.layout.cells import Cell
from extractors.page import Rule

_SAME_LINE = 1.6
_TOUCH = 3.0
# The bars and roofs of one equation lie closer together than the rules of a table.
_SAME_BAR = 0.8
# Bounds the search on drawings, where thousands of lines are no table.
_MOST_RULES = 400


class Stroke(NamedTuple):
    """A horizontal rule at y = `at`, or a vertical one at x = `at`."""

    at: float
    start: float
    end: float


def _join(strokes: list[Stroke], same_line: float = _SAME_LINE, touch: float = _TOUCH) -> list[Stroke]:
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


class Grid:
    def __init__(self, rules: Iterable[Rule]) -> None:
        across, down = [], []
        for x0, y0, x1, y1 in rules:
            if abs(x1 - x0) >= abs(y1 - y0):
                across.append(Stroke((y0 + y1) / 2, min(x0, x1), max(x0, x1)))
            else:
                down.append(Stroke((x0 + x1) / 2, min(y0, y1), max(y0, y1)))
        self.across, self.down = _join(across), _join(down)
        self._pieces = across

    def walls_at(self, y: float) -> list[float]:
        return [stroke.at for stroke in self.strokes_at(y)]

    def strokes_at(self, y: float) -> list[Stroke]:
        return [stroke for stroke in self.down if stroke.start <= y <= stroke.end]

    def above_and_below(self, cell: Cell) -> tuple[Stroke | None, Stroke | None]:
        x, y = (cell.x0 + cell.x1) / 2, cell.baseline - 0.3 * cell.size
        split = bisect_left(self.across, (y,))

        def bounds(stroke: Stroke) -> bool:
            # An underline is no wider than its text.
            underline = stroke.end - stroke.start < cell.x1 - cell.x0 + 2 and abs(stroke.at - y) < 0.7 * cell.size
            return stroke.start <= x <= stroke.end and not underline

        return next(filter(bounds, self.across[:split][::-1]), None), next(filter(bounds, self.across[split:]), None)

    def separates(self, upper: Cell, lower: Cell) -> bool:
        below = self.above_and_below(upper)[1]
        return below is not None and below.at < lower.baseline - 0.3 * lower.size

    def free_bars(self) -> list[Stroke]:
        """Horizontal rules that meet no vertical one."""

        def meets(bar: Stroke, wall: Stroke) -> bool:
            return wall.start - 1 <= bar.at <= wall.end + 1 and bar.start - 1 <= wall.at <= bar.end + 1

        bars = _join(self._pieces, _SAME_BAR, _SAME_BAR)
        return [bar for bar in bars if not any(meets(bar, wall) for wall in self.down)]
