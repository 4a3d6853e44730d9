"""The usual ways to read a value off a table. Points are sorted by x, which never repeats."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence

Point = tuple[float, float]
_SAME_ENGINE = 0.12


def neighbours(points: Sequence[Point], x: float) -> tuple[Point, Point]:
    """The two points around x, or the last two on that side."""
    right = min(max(bisect_left(points, (x, 0.0)), 1), len(points) - 1)
    return points[right - 1], points[right]


def linear(points: Sequence[Point], x: float) -> float:
    (x0, y0), (x1, y1) = neighbours(points, x)
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def power_law(points: Sequence[Point], x: float) -> float:
    (x0, y0), (x1, y1) = neighbours(points, x)
    return y0 * math.pow(x / x0, math.log(y1 / y0) / math.log(x1 / x0))


def linear_in_cubes(points: Sequence[Point], x: float) -> float:
    return math.cbrt(linear([(px, py**3) for px, py in neighbours(points, x)], x))


def polynomial(points: Sequence[Point], x: float, count: int = 4) -> float:
    """Through the `count` points around x."""
    first = max(0, min(bisect_left(points, (x, 0.0)) - (count + 1) // 2, len(points) - count))
    near = points[first : first + count]
    return sum(y * math.prod((x - other) / (px - other) for other, _ in near if other != px) for px, y in near)


CURVE_METHODS = (linear, power_law, linear_in_cubes, polynomial)
_LOAD_ROUNDING = 0.0005
"""Of the rating: a file gives the load at P_ME to a tenth of a per cent."""


def readings_of_curve(points: Sequence[Point], power: float) -> list[float]:
    """The speed by each usual method. Nothing far outside the table."""
    if len(points) < 2 or not 0 < 0.9 * points[0][0] <= power <= 1.1 * points[-1][0] or min(y for _, y in points) <= 0:
        return []
    return [method(points, power) for method in CURVE_METHODS]


def readings_of_test(points: Sequence[Point], power: float, rating: float) -> list[float]:
    """The SFC by each usual method."""
    if len(points) < 2:
        return []
    is_tested = any(abs(power - tested) <= 1 for tested, _ in points)
    near = (power,) if is_tested else (power - _LOAD_ROUNDING * rating, power + _LOAD_ROUNDING * rating)
    return [*(linear(points, each) for each in near), *(polynomial(points, power, count) for count in (3, 4))]


def could_be_of_one_engine(sfc: float, tested: Iterable[float]) -> bool:
    """A generator engine burns a fifth more than a main engine, which is far more than any slip in reading a test."""
    return any(abs(each / sfc - 1) < _SAME_ENGINE for each in tested)
