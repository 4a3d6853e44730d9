"""Which label belongs to which curve: by a legend, a leader line, its colour or its place."""

import math
from collections.abc import Callable, Iterator, Sequence

from extractors.graphs.conditions import has_margin
from extractors.graphs.figure import Colour, Figure, Label, Stroke, Style, hue_apart, to_line
from extractors.graphs.legends import legend_of

_UNMATCHED = 1.8
_MOST_ENTRIES, _MOST_WAYS = 12, 300
_CLEARLY_LESS_ALIKE = 0.4
# In font sizes.
_BESIDE = 2.6
_AT_THE_TIP = 1.5
_CLEARLY_FURTHER = 1.35
_OWN_HUE = 0.3


def names_of(
    curves: Sequence[Stroke], labels: Sequence[Label], figure: Figure, is_a_name: Callable[[str], bool]
) -> list[list[str]]:
    """For each curve, the labels that are plainly its own."""
    names: list[list[str]] = [[] for _ in curves]
    entries = legend_of(labels, figure, is_a_name)
    keys = [(style, text) for style, text, *_ in entries if is_a_name(text)]
    if all(_has_a_hue(curve.style.colour) for curve in curves):
        # Colours may tell the draughts, and one grey sample what the dashes of them all mean.
        for style, text in keys:
            if style.dashes and not _has_a_hue(style.colour) and has_margin(text):
                names = [[*own, text] if curve.style.dashes else own for own, curve in zip(names, curves, strict=True)]
    costs = [[_unlikeness(style, curve.style, figure.is_picture) for curve in curves] for style, _ in keys]
    for key, curve in _matched(costs):
        names[curve].append(keys[key][1])
    in_a_legend = {label for entry in entries for label in entry.parts}
    free = [label for label in labels if label not in in_a_legend and is_a_name(label.text)]
    by_colour = _in_their_colours(free, curves)
    for label in free:
        if (own := by_colour[label] if label in by_colour else _owner(label, curves, figure)) is not None:
            names[own].append(label.text)
    return names


def _has_a_hue(colour: Colour) -> bool:
    return max(colour) - min(colour) > 0.15


def _of_its_colour(label: Label, curves: Sequence[Stroke]) -> int | None:
    alike = [n for n, curve in enumerate(curves) if hue_apart(curve.style.colour, label.colour) < _OWN_HUE]
    return alike[0] if len(alike) == 1 and _has_a_hue(label.colour) else None


def _in_their_colours(labels: Sequence[Label], curves: Sequence[Stroke]) -> dict[Label, int]:
    """A legend without samples: several names, each in the colour of another curve."""
    found = {label: own for label in labels if (own := _of_its_colour(label, curves)) is not None}
    return found if len(set(found.values())) == len(found) > 1 else {}


def _matched(costs: list[list[float]]) -> Iterator[tuple[int, int]]:
    """The pairs of legend entry and curve without which the legend as a whole would fit clearly worse."""
    if len(costs) > _MOST_ENTRIES:
        return

    def best(barred: tuple[int, int] | None) -> tuple[float, tuple[tuple[int, int], ...]]:
        ways: dict[frozenset[int], tuple[float, tuple[tuple[int, int], ...]]] = {frozenset(): (0.0, ())}
        for key, row in enumerate(costs):
            before, ways = ways, {used: (total + _UNMATCHED, pairs) for used, (total, pairs) in ways.items()}
            for used, (total, pairs) in sorted(before.items(), key=lambda way: way[1])[:_MOST_WAYS]:
                for curve, cost in enumerate(row):
                    if curve not in used and cost < _UNMATCHED and (key, curve) != barred:
                        way = total + cost, (*pairs, (key, curve))
                        ways[used | {curve}] = min(way, ways.get(used | {curve}, way))
        return min(ways.values())

    least, chosen = best(None)
    yield from (pair for pair in chosen if best(pair)[0] > least + _CLEARLY_LESS_ALIKE)


def _clearly_least(costs: Sequence[float], bar: Callable[[float], float]) -> int | None:
    order = sorted(range(len(costs)), key=costs.__getitem__)
    return order[0] if order and (len(order) == 1 or costs[order[1]] > bar(costs[order[0]])) else None


def _unlikeness(one: Style, other: Style, is_picture: bool) -> float:
    cost = 2.5 * hue_apart(one.colour, other.colour)
    cost += (1.5 if is_picture else 3.0) * abs(min(one.colour) - min(other.colour))
    if not one.width:  # A swatch shows only the colour.
        return cost
    cost += min(0.8, (0.5 if is_picture else 1.0) * abs(math.log(one.width / other.width)))
    if one.dashes and other.dashes:
        ratios = (math.log((a + one.width) / (b + other.width)) for a, b in zip(one.dashes, other.dashes, strict=True))
        cost += min(1.5, sum(weight * abs(ratio) for weight, ratio in zip((1.2, 0.9, 0.5), ratios, strict=True)))
    elif one.dashes or other.dashes:
        cost += 1.6
    if one.marker and other.marker:
        return cost + min(1.5, (_pictures_apart if is_picture else math.dist)(one.marker, other.marker))
    return cost + 0.6 * bool(one.marker or other.marker)


def _pictures_apart(one: Sequence[float], other: Sequence[float]) -> float:
    """By the share of their ink that they do not have in common, where both can be seen."""
    seen = [pair for pair in zip(one, other, strict=True) if min(pair) >= 0 and max(pair) > 0.3]
    return 2.5 * max(0.0, sum(abs(a - b) for a, b in seen) / (sum(map(max, seen)) or 1.0) - 0.1)


def _owner(label: Label, curves: Sequence[Stroke], figure: Figure) -> int | None:
    if led_to := _led_to(label, curves, figure):
        return led_to.pop() if len(led_to) == 1 else None
    spine = label.spine()
    gaps = [[to_line(point, curve.points) / label.size for point in spine] for curve in curves]
    # Text along a curve keeps its distance. Level text comes close with one end only.
    distances = [min(each) if label.is_level else sum(each) / len(each) for each in gaps]
    if (alike := _of_its_colour(label, curves)) is not None and distances[alike] < 2 * _BESIDE:
        return alike
    # A label at the tip of one curve may run on over its neighbours.
    for anchors in ([spine[0]], [spine[len(spine) // 2], spine[-1]] if label.is_level else []):
        to_tips = [
            min((math.dist(a, tip) for a in anchors for tip in (curve.points[0], curve.points[-1])), default=math.inf)
            for curve in curves
        ]
        if min(to_tips, default=math.inf) < _AT_THE_TIP * label.size:
            distances = [each / label.size for each in to_tips]
            break
    best = _clearly_least(distances, lambda least: _CLEARLY_FURTHER * least + 0.1)
    return best if best is not None and distances[best] < _BESIDE else None


def _led_to(label: Label, curves: Sequence[Stroke], figure: Figure) -> set[int]:
    spine, found = label.spine(2), set()
    for ends in figure.leaders:
        for near, far in (ends, ends[::-1]):
            # A guide line runs under its label, and a leader starts where the label ends.
            is_a_guide = abs(near[1] - far[1]) < 0.1 and min(near[0], far[0]) < label.x < max(near[0], far[0])
            if to_line(near, spine) < 1.7 * label.size < to_line(far, spine) and not is_a_guide:
                distances = [to_line(far, curve.points) for curve in curves]
                best = _clearly_least(distances, lambda least: 2 * least)
                if best is not None and distances[best] < 0.75 * label.size:
                    found.add(best)
    return found
