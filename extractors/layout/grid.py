"""A page's rules, joined up, and the box that they draw round a piece of text."""

from bisect import bisect_left
from collections.abc import Iterable

from extractors.layout.cells import Cell
from extractors.page import Rule
from extractors.reading.strokes import Stroke, join_strokes, rules_to_strokes

_SAME_LINE = 1.6
_TOUCH = 3.0
# The bars and roofs of one equation lie closer together than the rules of a table.
_SAME_BAR = 0.8


class Grid:
    def __init__(self, rules: Iterable[Rule]) -> None:
        self._pieces, down = rules_to_strokes(rules)
        self.across, self.down = (join_strokes(strokes, _SAME_LINE, _TOUCH) for strokes in (self._pieces, down))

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

        bars = join_strokes(self._pieces, _SAME_BAR, _SAME_BAR)
        return [bar for bar in bars if not any(meets(bar, wall) for wall in self.down)]
