"""Gathers speeds and powers into speed-power tables, and picks the one at the index's draught."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise, product

from extractors.find.mention import Mention, Tier
from extractors.resolve.screening import grouped, live, pass_over

Point = tuple[Mention, Mention]
A_CURVE_POINT = "a point of another speed-power table"
_FEWEST_POINTS = 3
_DRAUGHTS = {"eedi_draught": 5.0, "summer": 4.0, "scantling": 3.5, "design_draught": 1.0, "ballast": 0.0}
_UNNAMED_DRAUGHT = 2.0


def take_curve(mentions: list[Mention]) -> list[Mention]:
    figures = [m for m in live(mentions) if m.head in ("speed", "power")]
    tables = [table for group in _groups(figures) for table in _tables(group)]
    for table in tables:
        pass_over((figure for point in table for figure in point), A_CURVE_POINT)
    usable = [table for table in tables if _fitness(table[0]) > 0]
    if not usable:
        return []

    def rank(table: list[Point]) -> tuple[bool, float]:
        return _fitness(table[0]) >= _UNNAMED_DRAUGHT and not table[0][0].setting.appendix, _fitness(table[0])

    best = max(map(rank, usable))
    points, *rivals = [table for table in usable if rank(table) == best]
    doubtful = best[1] <= _DRAUGHTS["design_draught"]
    for rival in rivals:
        merged = list({(s.value, p.value): (s, p) for s, p in (*rival, *points)}.values())
        continues = max(s.number for s, _ in points) < min(s.number for s, _ in rival) or len(merged) == len(points)
        points, doubtful = (merged, doubtful) if continues and _rises(merged) else (points, True)
    taken = []
    for row, point in enumerate(sorted(points, key=lambda point: point[0].number), start=1):
        for name, figure in zip(("curve_speed", "curve_power"), point, strict=True):
            tier = Tier.GUESS if doubtful else Tier.LABELLED
            taken.append(replace(figure, name=f"{name}.{row}", tier=tier, doubtful=False, passed_over=""))
    return taken


def _groups(figures: list[Mention]) -> Iterator[list[Mention]]:
    """Each table's figures, and those of each run of paragraphs, as in a list."""
    run: list[Mention] = []
    for block, members in groupby(figures, key=lambda figure: figure.setting.block):
        group = list(members)
        is_table = any(figure.setting.column is not None for figure in group)
        if run and (is_table or block > run[-1].setting.block + 1):
            yield run
            run = []
        if is_table:
            yield group
        else:
            run += group
    yield run


def _tables(figures: list[Mention]) -> list[list[Point]]:
    def row(figure: Mention) -> Hashable:
        return figure.setting.block, figure.setting.row, figure.setting.quote

    def column(figure: Mention) -> Hashable:
        return figure.setting.column

    return _series(figures, row, column) or _series(figures, column, row)


def _series(
    figures: list[Mention], record: Callable[[Mention], Hashable], lane: Callable[[Mention], Hashable]
) -> list[list[Point]]:
    series: dict[Hashable, list[Point]] = {}
    for members in grouped(figures, record).values():
        speeds, powers = ([m for m in members if m.head == head] for head in ("speed", "power"))
        if len(speeds) * len(powers) > 400:
            continue
        for speed, power in zip(speeds, powers, strict=True) if len(speeds) == len(powers) else product(speeds, powers):
            fitness = _fitness((speed, power)) if power.setting.column is not None else 0
            series.setdefault((lane(speed), lane(power), fitness), []).append((speed, power))
    return [
        points
        for points in series.values()
        if len({speed.value for speed, _ in points}) >= _FEWEST_POINTS and _mostly_rises(points)
    ]


def _rises(points: list[Point]) -> bool:
    ordered = sorted((speed.number, power.number) for speed, power in points)
    return all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(ordered))


def _mostly_rises(points: list[Point]) -> bool:
    """One wrong figure must not hide the table from the checks."""
    ordered = sorted((speed.number, power.number) for speed, power in points)
    return sum(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(ordered)) >= len(points) / 2


def _fitness(point: Point) -> float:
    """How well a point's labels say: calm water, at the draught of the index."""
    words = point[0].words | point[1].words
    section = point[1].setting.section
    named = words & _DRAUGHTS.keys() or section & _DRAUGHTS.keys()
    fitness = max((_DRAUGHTS[draught] for draught in named), default=_UNNAMED_DRAUGHT)
    if not named and "trial" in words | section:
        fitness -= 0.5
    if "sea_margin" in words and "calm" not in words:
        fitness -= 3
    return fitness - 0.2 * ("shaft" in words) - 0.3 * ("sister" in words | section)
