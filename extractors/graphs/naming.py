"""Which label belongs to which curve: by a legend, a leader line, its colour or its place."""

import math
from collections.abc import Callable, Iterator, Sequence

from extractors.graphs.figure import Figure, Label, Stroke, Style, hue_apart, to_line

_UNMATCHED = 1.8
_MOST_ENTRIES, _MOST_WAYS = 12, 300
_CLEARLY_LESS_ALIKE = 0.4
# In font sizes.
_SAMPLE_TO_TEXT = 3.0
_BESIDE = 2.6
_AT_THE_TIP = 1.5
_CLEARLY_FURTHER = 1.35
_OWN_HUE = 0.3


def names_of(
    curves: Sequence[Stroke], labels: Sequence[Label], figure: Figure, is_a_name: Callable[[str], bool]
) -> list[list[str]]:
    """For each curve, the labels that are plainly its own."""
    names: list[list[str]] = [[] for _ in curves]
    entries = _legend(labels, figure.samples)
    keys = [(style, text) for style, text, _ in entries if is_a_name(text)]
    costs = [[_unlikeness(style, curve.style, figure.is_picture) for curve in curves] for style, _ in keys]
    for key, curve in _matched(costs):
        names[curve].append(keys[key][1])
    in_a_legend = {label for _, _, parts in entries for label in parts}
    for label in labels:
        if label not in in_a_legend and is_a_name(label.text) and (own := _owner(label, curves, figure)) is not None:
            names[own].append(label.text)
    return names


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


def _legend(labels: Sequence[Label], samples: Sequence[Stroke]) -> list[tuple[Style, str, list[Label]]]:
    """Each sample with the text to its right, which may stand in columns or run on to a second line."""
    entries = []
    level = sorted((label for label in labels if label.is_level), key=lambda label: label.left)
    for sample in samples:
        edge, y = sample.points[-1]
        parts: list[Label] = []
        for label in (each for each in level if abs(each.y - y) < 0.75 * each.size):
            is_parted = any(
                edge < other.points[0][0] < label.left and abs(other.points[0][1] - y) < label.size / 2
                for other in samples
            )
            if -0.2 * label.size < label.left - edge < _SAMPLE_TO_TEXT * label.size and not is_parted:
                parts.append(label)
        # The columns of a legend that is a table.
        while parts and (more := _next_column(parts[-1], level, samples)) and more not in parts:
            parts.append(more)
        if parts:
            entries.append((sample.style, parts))
    taken = {label for _, parts in entries for label in parts}
    for _, parts in entries:
        first = parts[0]
        below = (each for each in level if each not in taken and 0.8 < (each.y - first.y) / first.size < 1.45)
        parts += [each for each in below if abs(each.left - first.left) < 0.3 * first.size]
    return [(style, " ".join(label.text for label in parts), parts) for style, parts in entries]


def _next_column(last: Label, level: Sequence[Label], samples: Sequence[Stroke]) -> Label | None:
    row = (each for each in level if abs(each.y - last.y) < 0.3 * last.size)
    label = next((each for each in row if 0 < each.left - last.right < _SAMPLE_TO_TEXT * last.size), None)
    starts = (sample.points[0] for sample in samples)
    return label if label and not any(last.x < x < label.x and abs(y - last.y) < last.size for x, y in starts) else None


def _unlikeness(one: Style, other: Style, is_picture: bool) -> float:
    cost = 2.5 * hue_apart(one.colour, other.colour)
    cost += (1.5 if is_picture else 3.0) * abs(min(one.colour) - min(other.colour))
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
    if max(label.colour) - min(label.colour) > 0.15:
        alike = [n for n, curve in enumerate(curves) if hue_apart(curve.style.colour, label.colour) < _OWN_HUE]
        if len(alike) == 1 and distances[alike[0]] < 2 * _BESIDE:
            return alike[0]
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
            if to_line(near, spine) < 1.7 * label.size < to_line(far, spine):
                distances = [to_line(far, curve.points) for curve in curves]
                best = _clearly_least(distances, lambda least: 2 * least)
                if best is not None and distances[best] < 0.75 * label.size:
                    found.add(best)
    return found
