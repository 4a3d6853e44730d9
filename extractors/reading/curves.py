"""The plots of a vector page: curves, with the axes and grid that they are drawn on."""

from collections.abc import Iterator, Sequence
from functools import reduce

from extractors.page import IDENTITY
from extractors.reading.drawn import Drawn, Shape
from extractors.reading.geometry import around, grown, move_box, touches
from extractors.reading.ruling import find_rules
from verify.report import Box

# In points.
_LEVEL = 0.05
_GAP_IN_A_CURVE = 4.0
_SMALLEST_CURVE = (70.0, 15.0)
_SLACK = 3.0
_FEWEST_PIECES = 3
_SLOPING_SHARE = 0.6
_WIDEST_AXIS = 2.5
"""In widths of the curve."""


def find_plots(drawn: Drawn) -> list[Box]:
    curves = [reduce(around, chain) for chain in _chains(drawn.shapes) if _is_curve(chain)]
    rules = find_rules(drawn, IDENTITY) if curves else []
    return [plot for curve in curves if (plot := _plot(curve, rules))]


def _sloping(shape: Shape) -> Iterator[Box]:
    items = shape["items"]
    # A closed path is a marker, a stamp or a rounded frame.
    if shape["type"] == "s" and items and items[0][1] != items[-1][-1] and not shape.get("closePath"):
        for item in items:
            if item[0] in ("l", "c") and abs(item[1][0] - item[-1][0]) > _LEVEL < abs(item[1][1] - item[-1][1]):
                yield move_box((*item[1], *item[-1]), IDENTITY)


def _chains(shapes: Sequence[Shape]) -> list[list[Box]]:
    chains: list[list[Box]] = []
    for piece in (piece for shape in shapes if "items" in shape for piece in _sloping(shape)):
        if chains and touches(grown(piece, _GAP_IN_A_CURVE), chains[-1][-1]):
            chains[-1].append(piece)
        else:
            chains.append([piece])
    return chains


def _is_curve(chain: list[Box]) -> bool:
    """One straight stroke may be the diagonal of an empty cell."""
    x0, y0, x1, y1 = reduce(around, chain)
    is_large = x1 - x0 > _SMALLEST_CURVE[0] and y1 - y0 > _SMALLEST_CURVE[1]
    # A signature doubles back, and so is much longer than it is wide.
    share = sum(box[2] - box[0] for box in chain) / (x1 - x0)
    return is_large and len(chain) >= _FEWEST_PIECES and _SLOPING_SHARE < share < 1 / _SLOPING_SHARE


def _plot(curve: Box, rules: Sequence[Box]) -> Box | None:
    """The curve with the nearest axis below it, and the lines that rise from that."""
    x0, y0, x1, y1 = curve
    spanning = [
        rule
        for rule in rules
        if rule[0] < x0 + _SLACK and rule[2] > x1 - _SLACK and rule[2] - rule[0] < _WIDEST_AXIS * (x1 - x0)
    ]
    axis = min((rule for rule in spanning if rule[1] > y1 - _SLACK), key=lambda rule: rule[1], default=None)
    if axis is None:
        return None
    rising = [
        rule for rule in rules if rule[0] == rule[2] and touches(grown(axis, _SLACK), rule) and rule[1] < y0 + _SLACK
    ]
    is_gridded = any(y0 < rule[1] < y1 for rule in spanning)
    return reduce(around, rising, around(curve, axis)) if rising or is_gridded else None
