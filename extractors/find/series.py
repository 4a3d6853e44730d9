"""The tables of series: speed against power, and an engine's test. Every series is returned, and none is chosen."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, product
from typing import TypeVar

from extractors.find.facts import Fact, Form, Place, Role
from extractors.find.heads import is_within
from extractors.numbers import numbers_in
from extractors.outline.blocks import Kind
from verify.rules.fuels import LOADS_OF_EVERY_TEST

_Key = TypeVar("_Key", bound=Hashable)
_Item = TypeVar("_Item")
_FEWEST_POINTS = 3
_SPEED_POWER_LAW = (1.7, 7.0)
"""Power rises with speed to a power between these, which tells a column of powers without any label."""
_MOST_PAIRS = 400
_TESTED_LOADS = (10, 25, 50, 75, 85, 90, 100, 110)


@dataclass(frozen=True, eq=False)
class SpeedSeries:
    points: tuple[tuple[Fact, Fact], ...]
    """Speed and power."""

    @property
    def place(self) -> Place:
        return self.points[0][1].place

    @property
    def words(self) -> frozenset[str]:
        """What the labels of all its points say."""
        return frozenset.intersection(*(speed.words | power.words for speed, power in self.points))

    @property
    def is_stepped(self) -> bool:
        """A prediction is tabulated at round speeds, and a trial is run at round loads."""
        return all(speed.number * 2 % 1 == 0 for speed, _ in self.points[1:3])

    @property
    def table(self) -> list[tuple[float, float]]:
        return sorted({power.number: speed.number for speed, power in self.points}.items())


@dataclass(frozen=True)
class TestPoint:
    sfc: Fact
    load: Fact | None
    power: Fact | None


@dataclass(frozen=True, eq=False)
class TestSeries:
    points: tuple[TestPoint, ...]

    @property
    def first(self) -> Fact:
        return self.points[0].sfc

    @property
    def rating(self) -> float | None:
        """The tested engine's power at full load."""
        known = [(point.load.number, point.power.number) for point in self.points if point.load and point.power]
        return max(known)[1] / max(known)[0] * 100 if known else None

    def at_load(self, load: float) -> Fact | None:
        return next((point.sfc for point in self.points if point.load and abs(point.load.number - load) < 1), None)


def grouped(facts: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = defaultdict(list)
    for fact in facts:
        groups[key(fact)].append(fact)
    return dict(groups)


def _row(fact: Fact) -> Hashable:
    return fact.place.block.number, fact.place.row


def _column(fact: Fact) -> Hashable:
    return fact.place.column


def _tables_and_lists(facts: Iterable[Fact]) -> Iterator[list[Fact]]:
    """Each table's figures, and those of each run of paragraphs."""
    run: list[Fact] = []
    for block, members in groupby((f for f in facts if f.place.role != Role.CHART), lambda fact: fact.place.block):
        if run and (block.kind == Kind.TABLE or block.number > run[-1].place.block.number + 1):
            yield run
            run = []
        if block.kind == Kind.TABLE:
            yield list(members)
        else:
            run += members
    yield run


def speed_series(facts: list[Fact]) -> list[SpeedSeries]:
    found: list[SpeedSeries] = []
    for group in _tables_and_lists(
        fact for fact in _outside_options(facts) if fact.head in _ON_A_CURVE or _is_a_power(fact)
    ):
        if any(fact.head == "speed" or fact.says("curve") or "speed" in fact.words for fact in group):
            found += _curves(group, _row, _column) or _curves(group, _column, _row) or _curves_in_a_sentence(group)
    return found


_ON_A_CURVE = ("speed", "v_ref", "v_ref_avg", "power", "figure")


def _outside_options(facts: list[Fact]) -> list[Fact]:
    """A row or column that ends in an index is a calculation, though its speeds and powers rise together."""
    results = grouped(
        (f for f in facts if f.name == "attained" and f.place.column is not None), lambda f: f.place.block
    )
    options = {fact.record for same in results.values() if len(same) > 1 for fact in same}
    return [fact for fact in facts if fact.form != Form.OPERAND and fact.record not in options]


def _is_a_power(fact: Fact) -> bool:
    """In a trial's column of powers, a row may be named after a rating."""
    is_in_the_column = fact.head == "mcr" and fact.form == Form.CELL and {"power", "speed"} & fact.words == {"power"}
    is_in_the_column &= len(fact.labels) > 1 and "limited" not in fact.words
    return (fact.head in ("power", "figure") or is_in_the_column) and is_within("power", fact.number)


def _is_speed(fact: Fact) -> bool:
    return fact.head in ("speed", "v_ref", "v_ref_avg") or (
        fact.head == "figure"
        and is_within("speed", fact.number)
        and fact.half_step < 0.5
        and bool(fact.words & _DRAUGHTS)
    )


_DRAUGHTS = frozenset({"summer", "scantling", "ballast", "design_draught", "eedi_draught"})


def _curves(
    facts: list[Fact], record: Callable[[Fact], Hashable], lane: Callable[[Fact], Hashable]
) -> list[SpeedSeries]:
    lanes: dict[Hashable, list[tuple[Fact, Fact]]] = defaultdict(list)
    for members in grouped(facts, record).values():
        speeds = [
            fact
            for fact in members
            if _is_speed(fact) and not (fact.head == "v_ref" and fact.form == Form.CELL and record is _row)
        ]
        powers = [fact for fact in members if _is_a_power(fact)]
        for speed, power in _pairs(speeds, powers, lane):
            named = (speed.words | power.words) & _DRAUGHTS if power.place.column is not None else None
            is_a_mean = "weighted" in speed.words | power.words
            lanes[lane(speed), lane(power), named, is_a_mean].append((speed, power))
    return [SpeedSeries(tuple(run)) for points in lanes.values() for run in _runs(points) if _is_a_curve(run)]


def _pairs(speeds: list[Fact], powers: list[Fact], lane: Callable[[Fact], Hashable]) -> Iterable[tuple[Fact, Fact]]:
    """With several speeds in a record, each goes with the powers that are labelled like it, or stand next to it."""
    if len(speeds) * len(powers) > _MOST_PAIRS or (speeds and speeds[0].place.column is None and len(speeds) > 1):
        return []
    if len(speeds) < 2 or len(powers) < 2:
        return product(speeds, powers)
    telling = _DRAUGHTS | {"measured", "corrected", "preliminary", "final", "sea_margin"}
    alike = [(s, p) for s, p in product(speeds, powers) if s.words & telling == p.words & telling != frozenset()]
    if alike or len(powers) % len(speeds):
        return alike or product(speeds, powers)
    return [(speeds[place * len(speeds) // len(powers)], power) for place, power in enumerate(powers)]


def _runs(points: list[tuple[Fact, Fact]]) -> list[list[tuple[Fact, Fact]]]:
    """One lane may hold a curve for each draught, one below the other."""
    runs = [points[:1]]
    for before, point in pairwise(points):
        starts_anew = len(runs[-1]) >= _FEWEST_POINTS and point[0].number < 0.9 * before[0].number
        if (starts_anew and runs[-1][0][0].number < before[0].number) or point[1].place.context != before[
            1
        ].place.context:
            runs.append([])
        runs[-1].append(point)
    return runs


def _curves_in_a_sentence(facts: list[Fact]) -> list[SpeedSeries]:
    found = []
    for members in grouped((fact for fact in facts if fact.place.column is None), _row).values():
        speeds, powers = ([fact for fact in members if fact.head == head] for head in ("speed", "power"))
        points = list(zip(speeds, powers, strict=False))
        found += [SpeedSeries(tuple(points))] if len(speeds) == len(powers) and _is_a_curve(points) else []
    return found


def _is_a_curve(points: list[tuple[Fact, Fact]]) -> bool:
    """One wrong figure must not hide the table from the checks."""
    ordered = sorted((speed.number, power.number) for speed, power in points)
    if len({speed for speed, _ in ordered}) < _FEWEST_POINTS or ordered[0][0] <= 0:
        return False
    if sum(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(ordered)) < len(points) / 2:
        return False
    exponent = math.log(ordered[-1][1] / ordered[0][1]) / math.log(ordered[-1][0] / ordered[0][0])
    return (
        all(f.head != "figure" for point in points for f in point)
        or _SPEED_POWER_LAW[0] < exponent < _SPEED_POWER_LAW[1]
    )


def test_series(facts: list[Fact]) -> list[TestSeries]:
    found: list[TestSeries] = []
    tables = _tables_and_lists(_outside_options(facts))
    # One table may hold a test of each engine, one below the other.
    for group in (part for table in tables for part in grouped(table, lambda fact: fact.place.side).values()):
        consumptions = [
            f for f in group if f.head == "sfc" and "unusual" not in f.words and not f.name.startswith("heat")
        ]
        if len(consumptions) < 2:
            continue
        group += _unnamed_loads(group)
        for record, lane in ((_row, _column), (_column, _row), (lambda fact: fact.span.start, _row)):
            records = {key: _operating_point(members) for key, members in grouped(group, record).items()}
            lanes = grouped(consumptions, lambda fact, lane=lane: (lane(fact), fact.words & {"main", "aux"}))  # type: ignore[misc]
            series = [_test([_point(sfc, *records[record(sfc)]) for sfc in each]) for each in lanes.values()]
            if any(series):
                found += filter(None, series)
                break
    taken = {point.sfc for series in found for point in series.points}
    return found + _tests_in_sheets([fact for fact in facts if fact not in taken and fact.form != Form.OPERAND])


def _unnamed_loads(table: list[Fact]) -> list[Fact]:
    """The test cycle's loads are known by their figures, whatever their row or column is called."""
    if any(fact.name == "load" or (fact.head == "sfc" and fact.load) for fact in table):
        return []
    for lane in (*grouped(table, _row).values(), *grouped(table, _column).values()):
        values = [fact.value for fact in lane]
        if LOADS_OF_EVERY_TEST <= set(values) <= set(_TESTED_LOADS) and len(set(values)) == len(values):
            return [replace(fact, name="load", head="load") for fact in lane]
    return []


def _tests_in_sheets(facts: list[Fact]) -> list[TestSeries]:
    """A report may give each load a small table, or a page, of its own."""
    lanes: dict[Hashable, list[list[TestPoint]]] = {}
    for block, members in grouped(facts, lambda fact: fact.place.block).items():
        consumptions = [f for f in members if f.head == "sfc" and "unusual" not in f.words and f.load is None]
        if not consumptions or len({fact.labels for fact in consumptions}) < len(consumptions):
            continue
        titled = (
            n.value for t in (block.caption, block.section.title) for n in numbers_in(t) if n.dimension == "percent"
        )
        load = next((fact.number for fact in members if fact.name == "load"), None) or next(titled, None)
        for sfc in consumptions if load in _TESTED_LOADS else ():
            point = replace(_point(replace(sfc, load=load), *_operating_point(members)), sfc=sfc)
            runs = lanes.setdefault(tuple(re.sub(r"\W", "", label).lower() for label in sfc.labels[:1]), [[]])
            if any(each.load and each.load.number == load for each in runs[-1]):
                runs.append([])
            runs[-1].append(point)
    return [TestSeries(tuple(run)) for runs in lanes.values() for run in runs if len(run) >= _FEWEST_POINTS]


def _operating_point(record: list[Fact]) -> tuple[Fact | None, Fact | None]:
    """The load and the power."""
    powers = (fact for fact in record if fact.head in ("power", "rating") and fact.name != "other")
    load = next((fact for fact in record if fact.name == "load"), None)
    return load, min(powers, key=lambda fact: fact.converted, default=None)


def _point(sfc: Fact, load: Fact | None, power: Fact | None) -> TestPoint:
    if sfc.load is not None:
        load = replace(sfc, name="load", value=float(sfc.load), half_step=0, converted=False, other_value=None)
    return TestPoint(sfc, load, power)


def _test(points: list[TestPoint]) -> TestSeries | None:
    """A row for the interpolated value may stand among the tested loads."""
    points = [p for p in points if not p.sfc.words & {"p_me", "p_ae", "limited", "unlimited", "weighted"}]
    by_load = [
        p
        for p in points
        if p.load and p.load.number == round(p.load.number) and "interpol" not in p.sfc.place.quote.lower()
    ]
    if len({point.load.number for point in by_load if point.load}) == len(by_load) > 1:
        is_listed = len(by_load) > 2 or by_load[0].sfc.place.column is not None
        return TestSeries(tuple(by_load)) if is_listed else None
    by_power = [point for point in points if point.power and not point.load and point.power.head == "power"]
    is_of_one_engine = len({p.power.number for p in by_power if p.power}) == len(by_power) >= _FEWEST_POINTS
    return TestSeries(tuple(by_power)) if is_of_one_engine and not any(p.sfc.engine for p in by_power) else None
