"""The curves, legend samples and ticks of a vector page."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import pairwise
from statistics import median

from extractors.graphs.figure import BLACK, Colour, Figure, Label, Point, Stroke, Style, bounds, to_line
from extractors.graphs.filled import strokes_within
from extractors.page import Matrix
from extractors.reading.drawn import Shape
from extractors.reading.geometry import grown, holds, middle, move_box, move_point
from verify.report import Box

# In points.
_SHORTEST_CURVE = 50.0
_LARGEST_MARKER = 13.0
_WIDEST_GAP = 9.0
_SAMPLE_LENGTHS = (8.0, 75.0)
_LONGEST_LEVEL_LEADER = 220.0
_STRAIGHT = 0.15
_MOST_MARKERS = 1500
_BEZIER_STEPS = 8

_Marker = tuple[Point, tuple[float, ...], Colour]


def figure_of(shapes: Sequence[Shape], labels: Sequence[Label], to_upright: Matrix, to_shown: Matrix) -> Figure:
    pieces: list[Stroke] = []
    swatches: list[Stroke] = []
    markers: list[_Marker] = []
    rules: list[tuple[Point, Point]] = []
    clips: dict[int, Box] = {}
    for shape in shapes:
        clips = {level: box for level, box in clips.items() if level < shape.get("level", 0)}
        if shape["type"] == "clip":
            clips[shape["level"]] = grown(move_box(shape["scissor"], to_upright), 0.5)
        if shape["type"] not in ("s", "f", "fs"):
            continue
        lines = [[move_point(*point, to_upright) for point in line] for line in _lines(shape)]
        if not lines:
            continue
        swatches += _swatch(shape, lines)
        if marker := _marker(shape, lines):
            markers.append(marker)
        elif _is_stroked(shape):
            style = Style(_colour(shape["color"]), shape.get("width") or 0.1, _dashes(shape.get("dashes")))
            seen = (part for line in lines if len(part := reduce(_clipped, clips.values(), line)) > 1)
            pieces += (Stroke(tuple(line if line[0] <= line[-1] else line[::-1]), style) for line in seen)
        elif shape["type"] == "f":
            pieces += strokes_within(lines, _colour(shape.get("fill")))
        # A grid may be white on a tint.
        if "s" in shape["type"] and not marker:
            rules += (pair for line in lines if len(line) <= 6 for pair in pairwise(line))
        elif not marker:
            rules += filter(None, map(_thin_bar, lines))
    strokes, markers = _joined(pieces), markers[:_MOST_MARKERS]
    curves = [_marked(each, markers, least=3) for each in dict.fromkeys(strokes) if _rises(each.points)]
    samples = [_marked(each, markers, least=1) for each in dict.fromkeys(strokes) if _is_sample(each.points)]
    leaders = [(each.points[0], each.points[-1]) for each in pieces if _may_lead(each.points)]
    if curves:
        swatches = [each for each in swatches[:_MOST_MARKERS] if not _lies_on(each, curves)]
    mark_at = partial(_mark_at, rules)
    return Figure(labels, curves, samples, leaders, mark_at, to_shown, is_picture=False, swatches=swatches)


def _clipped(line: list[Point], box: Box) -> list[Point]:
    """A plot's frame hides the part of a curve that runs out of it."""
    inside = [place for place, point in enumerate(line) if holds(box, *point)]
    if len(inside) == len(line) or not inside:
        return line if inside else []

    def leaving(start: Point, end: Point) -> Point:
        edges = [min(max(end[n], box[n]), box[n + 2]) for n in (0, 1)]
        share = min(((edges[n] - start[n]) / (end[n] - start[n]) for n in (0, 1) if edges[n] != end[n]), default=1)
        return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])

    first, last = inside[0], inside[-1]
    before = [leaving(line[first], line[first - 1])] if first else []
    after = [leaving(line[last], line[last + 1])] if last + 1 < len(line) else []
    return [*before, *line[first : last + 1], *after]


def _swatch(shape: Shape, lines: list[list[Point]]) -> Iterator[Stroke]:
    if "f" in shape["type"] and len(lines) == 1 and min(colour := _colour(shape.get("fill"))) < 0.9:
        x0, y0, x1, y1 = bounds(lines[0])
        if 1 < y1 - y0 < _LARGEST_MARKER and 3 < x1 - x0 < 3 * _LARGEST_MARKER:
            yield Stroke(((x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2)), Style(colour, 0.0))


def _lies_on(swatch: Stroke, curves: Sequence[Stroke]) -> bool:
    centre = middle(bounds(swatch.points))
    return any(to_line(centre, _thinned(curve.points)) < 2 for curve in curves)


def _thinned(points: Sequence[Point]) -> tuple[Point, ...]:
    return (*points[: -1 : 1 + len(points) // 60], points[-1])


def _is_stroked(shape: Shape) -> bool:
    colour = shape.get("color")
    return "s" in shape["type"] and bool(colour) and min(_colour(colour)) < 0.97 and shape["stroke_opacity"] > 0.1


def _colour(channels: Sequence[float] | None) -> Colour:
    return (channels[0], channels[1], channels[2]) if channels and len(channels) == 3 else BLACK


def _lines(shape: Shape) -> Iterator[list[Point]]:
    line: list[Point] = []
    for kind, *parts in shape["items"]:
        if kind == "re":
            x0, y0, x1, y1 = parts[0]
            points = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
        elif kind == "qu":
            points = [parts[0][corner] for corner in (0, 1, 3, 2, 0)]
        else:
            points = _flattened(parts) if kind == "c" else parts
        if line and math.dist(line[-1], points[0]) > 0.01:
            yield line
            line = []
        line += points[bool(line) :]
    if len(line) > 1:
        yield line


def _flattened(controls: Sequence[Point]) -> list[Point]:
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = controls
    steps = _BEZIER_STEPS if math.hypot(x3 - x0, y3 - y0) > _LARGEST_MARKER / 2 else 2
    shares = (step / steps for step in range(steps + 1))
    weights = (((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3) for t in shares)
    return [(a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3) for a, b, c, d in weights]


def _dashes(pattern: str | None) -> tuple[float, ...]:
    lengths = [float(each) for each in re.findall(r"\d*\.?\d+", (pattern or "").partition("]")[0])]
    lengths *= 1 + len(lengths) % 2
    return (max(lengths[::2]), min(lengths[::2]), median(lengths[1::2])) if any(lengths[1::2]) else ()


def _marker(shape: Shape, lines: list[list[Point]]) -> _Marker | None:
    corners = list(dict.fromkeys((round(x, 2), round(y, 2)) for line in lines for x, y in line))
    box = x0, y0, x1, y1 = bounds(corners)
    is_closed = "f" in shape["type"] or len(lines) > 1 or shape.get("closePath") or lines[0][0] == lines[0][-1]
    if not is_closed or min(x1 - x0, y1 - y0) < 1.5 or max(x1 - x0, y1 - y0) > _LARGEST_MARKER:
        return None
    x, y = middle(box)
    lean = sum(corner[1] - y for corner in corners) / len(corners) / (y1 - y0)
    reach = max(math.hypot((a - x) / (x1 - x0), (b - y) / (y1 - y0)) for a, b in corners)
    is_filled = "f" in shape["type"] and min(_colour(shape.get("fill"))) < 0.9
    colour = _colour(shape.get("fill") if is_filled else shape.get("color"))
    return (x, y), (min(len(corners), 7), 5 * lean, 5 * reach, len(lines), float(is_filled)), colour


def _thin_bar(line: list[Point]) -> tuple[Point, Point] | None:
    """Some programs draw a rule as a filled rectangle."""
    box = x0, y0, x1, y1 = bounds(line)
    x, y = middle(box)
    if len(line) > 5 or min(x1 - x0, y1 - y0) > 1.5:
        return None
    return ((x, y0), (x, y1)) if y1 - y0 > x1 - x0 else ((x0, y), (x1, y))


def _joined(pieces: list[Stroke]) -> list[Stroke]:
    """A curve may be drawn a segment or a dash at a time, from either end."""
    runs: list[list[Stroke]] = []
    for piece in pieces:
        if runs and _continues(runs[-1][-1], piece):
            runs[-1].append(piece)
        elif runs and _continues(piece, runs[-1][0]):
            runs[-1].insert(0, piece)
        else:
            runs.append([piece])
    return [_as_one(run) for run in runs]


def _continues(first: Stroke, second: Stroke) -> bool:
    end, start = first.points[-1], second.points[0]
    if first.style != second.style or math.dist(end, start) > _WIDEST_GAP:
        return False
    steps = [(first.points[-2], end), (start, second.points[1]), (end, start)]
    angles = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in steps if math.dist(a, b) > 0.3]
    return not angles or max(angles) - min(angles) < 0.5


def _as_one(run: list[Stroke]) -> Stroke:
    style = run[0].style
    gaps = [gap for a, b in pairwise(run) if (gap := math.dist(a.points[-1], b.points[0])) > 0.3]
    if gaps and not style.dashes:
        lengths = sorted(math.dist(each.points[0], each.points[-1]) for each in run[:-1])
        style = style._replace(dashes=(lengths[-1], lengths[len(lengths) // 5], median(gaps)))
    return Stroke(tuple(dict.fromkeys(point for each in run for point in each.points)), style)


def _rises(points: Sequence[Point]) -> bool:
    (x0, y0), (x1, y1) = points[0], points[-1]
    is_long = min(x1 - x0, y0 - y1) > _SHORTEST_CURVE / 2 and math.hypot(x1 - x0, y0 - y1) > _SHORTEST_CURVE
    return len(points) > 2 and is_long and all(b[0] > a[0] - 0.3 and b[1] < a[1] + 0.3 for a, b in pairwise(points))


def _may_lead(points: Sequence[Point]) -> bool:
    """Straight or with one elbow. A long or upright line along an axis is more likely a guide or a grid line."""
    (x0, y0), (x1, y1) = ends = points[0], points[-1]
    is_short = math.dist(*ends) < (_LONGEST_LEVEL_LEADER if abs(y1 - y0) < _STRAIGHT else _SAMPLE_LENGTHS[1])
    is_straight = len(points) <= 3 or (len(points) <= 17 and all(to_line(each, ends) < 0.3 for each in points))
    return is_straight and (is_short or min(abs(x1 - x0), abs(y1 - y0)) > _STRAIGHT)


def _is_sample(points: Sequence[Point]) -> bool:
    x0, y0, x1, y1 = bounds(points)
    return y1 - y0 < _STRAIGHT and _SAMPLE_LENGTHS[0] < x1 - x0 < _SAMPLE_LENGTHS[1]


def _marked(stroke: Stroke, markers: list[_Marker], least: int) -> Stroke:
    x0, y0, x1, y1 = bounds(stroke.points)
    near = (each for each in markers if holds((x0 - 1, y0 - 1.5, x1 + 1, y1 + 1.5), *each[0]))
    line = _thinned(stroke.points)
    on_it = [tuple(round(each, 1) for each in shape) for place, shape, _ in near if to_line(place, line) < 1.5]
    usual = max(on_it, key=on_it.count, default=())
    return stroke._replace(style=stroke.style._replace(marker=usual)) if on_it.count(usual) >= least else stroke


def _mark_at(rules: list[tuple[Point, Point]], label: Label, towards: Point) -> float | None:
    along = 0 if towards[1] else 1
    place, across = (label.x, label.y)[along], (label.x, label.y)[1 - along]
    reach = 2.5 * label.size + along * label.length / 2
    found = [
        a[along]
        for a, b in rules
        if abs(a[along] - place) < 0.45 * label.size
        and abs(a[along] - b[along]) < _STRAIGHT < abs(a[1 - along] - b[1 - along])
        and min(a[1 - along], b[1 - along]) - reach < across < max(a[1 - along], b[1 - along]) + reach
    ]
    return min(found, key=lambda each: abs(each - place), default=None)
