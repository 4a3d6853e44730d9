"""The basis of V_ref. Arithmetic says which series or formula the file used, and labels say whether it might."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum

from extractors.find.expressions import operands_of
from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.find.operands import Sum
from extractors.find.series import SpeedSeries
from extractors.numbers import numbers_in
from extractors.resolve.bases import Basis, Evidence, rows, within
from extractors.resolve.choice import Choice
from extractors.resolve.narrowing import named
from verify.interpolation import readings_of_curve
from verify.rules.speed import cube_law

OF_A_TRIAL = ("trial_speed", "trial_power", "trial_dwt", "trial_k")
OF_THE_APPROXIMATION = ("v_ref_avg", "mcr_avg")
_MARGIN_INCLUDED = re.compile(r"(?i)(?:\bwith|\bincl\w*\.?) (?:an? )?(?:[1-9]\d? ?% )?sea margin")
_SAME_DRAUGHT = 0.03  # m


class Draught(IntEnum):
    """From the least to the most fitting for the index."""

    BALLAST = 0
    DESIGN = 1
    UNNAMED = 2
    SUMMER = 3
    INDEX = 4


_DRAUGHTS = {
    "ballast": Draught.BALLAST,
    "design_draught": Draught.DESIGN,
    "summer": Draught.SUMMER,
    "scantling": Draught.SUMMER,
    "eedi_draught": Draught.INDEX,
}
_DRAUGHT_NAMES = {
    Draught.BALLAST: "the ballast draught",
    Draught.DESIGN: "the design draught",
    Draught.SUMMER: "the summer draught",
}


@dataclass(frozen=True, eq=False)
class _Curve:
    series: SpeedSeries
    draught: Draught
    flaws: tuple[str, ...]
    """Why another series of the same draught would go before it."""
    gives_v_ref: bool

    @property
    def is_a_trial(self) -> bool:
        return "trial" in self.series.place.context | self.series.words and not self.series.is_stepped

    @property
    def rank(self) -> tuple[bool, Draught, bool, int, bool]:
        is_usable = self.draught >= Draught.UNNAMED and _WITH_MARGIN not in self.flaws
        is_a_curve = not self.is_a_trial or bool(self.series.words & _DRAUGHTS.keys())
        return is_usable, self.draught, is_a_curve, -len(self.flaws), self.series.place.role != Role.ENCLOSURE

    @property
    def description(self) -> str:
        of = [f"for {_DRAUGHT_NAMES[self.draught]}"] if self.draught in _DRAUGHT_NAMES else []
        return " ".join([f"the series on page {self.series.points[0][1].span.page}", *of, *self.flaws])


_WITH_MARGIN = "with a sea margin"


def speed_basis(evidence: Evidence) -> Basis:
    v_ref = evidence.fact("v_ref")
    curves = sorted((_curve(series, evidence) for series in evidence.found.speeds), key=lambda c: c.rank, reverse=True)
    workings = evidence.workings_for(v_ref) if v_ref else []
    if worked := next((each for each in workings if each.operands and each.gives == "v_ref"), None):
        return _from_formula(worked, curves, evidence)
    best = curves[0] if curves and curves[0].rank[0] else None
    givers = [curve for curve in curves if curve.gives_v_ref]
    if allowed := next((curve for curve in givers if _may_stand(curve, curves)), None):
        return Basis(_points(allowed), bears_it_out=True)
    others = [
        each
        for each in evidence.found.sums
        if each.gives == "v_ref" and each.operands and each.result and not evidence.setting.why_not_ours(each.result)
    ]
    labelled = _labelled_routes(evidence, curves)
    if _gives_v_ref(labelled, evidence):
        return Basis(labelled, bears_it_out=True)
    points = (_point_that_gives(curve, evidence) for curve in curves if _may_stand(curve, curves))
    if point := next(filter(None, points), None):
        return Basis(_trial(*point, "the point from which V_ref follows"), bears_it_out=True)
    if best and best.is_a_trial and "trial_speed" in labelled:
        best = None  # The file has named the point that it takes.
    is_worked = any(each.working.closes for each in workings)
    if best:
        origin = f"is read off {givers[0].description}, where {best.description} applies" if givers else ""
        is_beyond_doubt = best.draught > Draught.UNNAMED or (
            best.series.place.role != Role.ENCLOSURE and not best.series.place.context & {"trial"} and not labelled
        )
        is_unexplained = is_worked and not givers and not _uses_points_of(workings, best)
        kept = (
            labelled
            if "approximation" not in {c.fact.value for c in labelled.values()} or "v_ref_avg" in labelled
            else {}
        )
        return Basis({**kept, **_points(best, is_guess=not is_beyond_doubt or is_unexplained)}, origin)
    if others and not is_worked:
        return replace(_from_formula(others[-1], curves, evidence), bears_it_out=False)
    if is_worked and (pair := _interpolated_points(workings, evidence)):
        return Basis(pair, bears_it_out=True)
    return Basis(labelled)


def _curve(series: SpeedSeries, evidence: Evidence) -> _Curve:
    if "each" in series.words and evidence.engines > 1:
        series = SpeedSeries(tuple((v, replace(p, value=p.number * evidence.engines)) for v, p in series.points))
    words = series.words
    beside = [other for other in evidence.found.speeds if other.place.block is series.place.block]
    flaws = {
        _WITH_MARGIN: _has_a_margin(series, beside),
        "as measured, before correction": "measured" in words and "corrected" not in words,
        "before its calibration by the trial": not words & {"corrected", "final"}
        and bool(words & {"predicted", "preliminary"})
        and any(other.words & {"corrected", "final"} for other in beside),
        "of the delivered power": "delivered" in words,
    }
    v_ref, p_me = evidence.fact("v_ref"), evidence.fact("p_me")
    powers = (p_me.number - p_me.half_step, p_me.number + p_me.half_step) if p_me else ()
    gives = v_ref is not None and within(v_ref, (v for power in powers for v in readings_of_curve(series.table, power)))
    return _Curve(series, _draught(series, evidence), tuple(flaw for flaw, holds in flaws.items() if holds), gives)


def _has_a_margin(series: SpeedSeries, beside: list[SpeedSeries]) -> bool:
    """A caption more often says that there is no sea margin than that there is one."""
    if any("sea_margin" in each.words for each in beside):
        return "sea_margin" in series.words and "calm" not in series.words
    if len(beside) > 1:
        return any(re.search(r"\+ ?\d\d ?%", label) for label in series.points[0][1].labels)
    caption = series.place.block.caption
    return bool(_MARGIN_INCLUDED.search(caption)) and not re.search(r"(?i)\b(?:no|not|without)\b", caption)


def _draught(series: SpeedSeries, evidence: Evidence) -> Draught:
    """By its own labels, in words or in metres; failing that, by its caption and the text before it."""
    summer, is_container = evidence.number("draught"), _is_container_ship(evidence)
    labels = [label for fact in series.points[0] for label in fact.labels]
    metres = [n.figures for label in labels for n in numbers_in(label) if n.dimension == "length"]
    own = {_DRAUGHTS[word] for word in series.words & _DRAUGHTS.keys()}
    if not own and summer and any(abs(f.value - summer) < _SAME_DRAUGHT for each in metres for f in each):
        own = {Draught.SUMMER}
    siblings = [other for other in evidence.found.speeds if other.place.block is series.place.block]
    if not own and not any(other.words & _DRAUGHTS.keys() for other in siblings):
        own = {_DRAUGHTS[word] for word in series.place.context & _DRAUGHTS.keys()} or _said_before(series, evidence)
    draught = max(own, default=Draught.UNNAMED)
    return Draught.INDEX if draught == Draught.SUMMER and not is_container else draught


def _said_before(series: SpeedSeries, evidence: Evidence) -> set[Draught]:
    """The draught of a trial stands in its report. Text before a curve may speak of the trial that calibrated it."""
    block = series.place.block
    before = (
        p.block
        for p in evidence.found.places[max(block.number - 4, 0) : block.number]
        if p.block.section is block.section
    )
    said = frozenset().union(
        *(evidence.vocabulary.meanings(cell.text) for b in before for row in b.rows for cell in row.cells)
    )
    named_there = {_DRAUGHTS[word] for word in said & _DRAUGHTS.keys()}
    is_a_trial = (
        not series.is_stepped
        and "trial" in series.place.context | series.words
        and not (said | series.place.context) & {"curve"}
    )
    return named_there if is_a_trial or min(named_there, default=0) > Draught.UNNAMED else set()


def _is_container_ship(evidence: Evidence) -> bool:
    return (kind := evidence.fact("ship_type")) is not None and kind.value == "container_ship"


def _may_stand(curve: _Curve, curves: list[_Curve]) -> bool:
    """Whether a series that gives the file's V_ref was allowed. A label must say plainly that it was not."""
    best = curves[0]
    beside = next(other for other in curves if other.series.place.block is curve.series.place.block)
    is_wrong_draught = curve.draught == Draught.SUMMER and best.draught == Draught.INDEX
    has_flaws = set(curve.flaws) - set(beside.flaws) - {"of the delivered power"}
    return curve.rank[0] and not is_wrong_draught and curve.draught == beside.draught and not has_flaws


def _points(curve: _Curve, *, is_guess: bool = False) -> dict[str, Choice]:
    points = {power.number: (speed, power) for speed, power in curve.series.points}
    return rows(
        ("curve_speed", "curve_power"),
        (points[power] for power in sorted(points)),
        curve.description,
        is_guess=is_guess,
    )


def _trial(speed: Fact, power: Fact, why: str) -> dict[str, Choice]:
    return {
        name: Choice(replace(fact, name=name), why) for name, fact in (("trial_speed", speed), ("trial_power", power))
    }


def _route(source: Fact, route: str) -> dict[str, Choice]:
    fact = Fact("v_ref_basis", route, source.span, source.place, source.why, Tie.LOOSE, source.form)
    return {"v_ref_basis": Choice(fact, "the route that the file takes")}


def _from_formula(worked: Sum, curves: list[_Curve], evidence: Evidence) -> Basis:
    """The file's own working names its route and the figures that it rests on."""
    operands = {fact.name: evidence.current(fact) for fact in worked.operands}
    choices = {
        name: own
        if (own := evidence.chosen.get(name)) and own.fact.agrees_with(fact)
        else Choice(fact, "put into the formula for V_ref")
        for name, fact in operands.items()
        if name in (*OF_A_TRIAL, *OF_THE_APPROXIMATION)
    }
    p_me, put_in = evidence.fact("p_me"), operands["p_me"]
    origin = ""
    if p_me and worked.working.closes and not put_in.agrees_with(p_me):
        if (
            evidence.engines > 1
            and abs(put_in.number * evidence.engines - p_me.number) <= evidence.engines
            and "trial_power" in choices
        ):
            each = choices["trial_power"]
            choices["trial_power"] = each._replace(
                fact=replace(operands["trial_power"], value=operands["trial_power"].number * evidence.engines)
            )
        elif not evidence.fact("p_pti") and not evidence.fact("mpp"):
            origin = f"is worked out at {put_in.text} kW, where P_ME is {p_me.text} kW"
    if "trial_speed" not in operands:
        kept = {name: evidence.chosen[name] for name in OF_THE_APPROXIMATION if name in evidence.chosen}
        return Basis({**kept, **choices, **_route(put_in, "approximation")}, origin, worked.working.closes)
    speed, power = operands["trial_speed"], operands["trial_power"]
    said = [f for f in evidence.by_name.get("trial_speed", ()) if f.agrees_with(speed) and f.form != Form.OPERAND]
    is_design = "trial_dwt" in operands or (
        bool(said) and all(_draught_of(fact) == Draught.DESIGN for fact in said) and "trial_dwt" in evidence.chosen
    )
    if is_design and "trial_dwt" not in choices:
        choices["trial_dwt"] = evidence.chosen["trial_dwt"]
    if worked.working.closes and (better := _better_point(speed, power, curves, is_design=is_design)):
        choices |= _trial(*better[0], "the trial's own figure")
        origin = origin or better[1]
    elif said and all(_draught_of(fact, own_words=True) == Draught.BALLAST for fact in said):
        return Basis()
    return Basis(
        {**choices, **_route(speed, "design_trial" if is_design else "trial")},
        origin,
        worked.working.closes and not origin,
    )


def _better_point(
    speed: Fact, power: Fact, curves: list[_Curve], *, is_design: bool
) -> tuple[tuple[Fact, Fact], str] | None:
    """The point that should have been taken, where the file's own tables show that it took another."""
    holders = [c for c in curves if any(v.agrees_with(speed) and p.agrees_with(power) for v, p in c.series.points)]
    fitting = [c for c in curves if (c.rank[0] if not is_design else c.draught in (Draught.DESIGN, Draught.UNNAMED))]
    if holders:
        held = holders[0]
        is_allowed = any(c in fitting and "as measured, before correction" not in c.flaws for c in holders)
        rivals = [
            c
            for c in fitting
            if c not in holders
            and not c.flaws
            and (c.draught != Draught.UNNAMED or c.series.place.block is held.series.place.block)
        ]
        if is_allowed or not rivals:
            return None
        point = min(rivals[0].series.points, key=lambda each: abs(each[1].number - power.number))
        return point, f"is worked out from {held.description}, where {rivals[0].description} applies"
    for curve in (c for c in fitting if not c.flaws and "trial" in c.series.place.context | c.series.words):
        points = [(v, p) for v, p in curve.series.points if p.value == power.value and speed.text not in v.place.quote]
        if (
            len(points) == 1
            and len({round(p.number, -3) for _, p in curve.series.points}) == len(curve.series.points)
            and "corrected" in curve.series.words | curve.series.place.context
        ):
            return points[
                0
            ], f"takes {speed.text} kn at {power.text} kW, where {curve.description} has {points[0][0].text} kn"
    return None


def _draught_of(fact: Fact, *, own_words: bool = False) -> Draught:
    said = fact.words & _DRAUGHTS.keys() or (frozenset() if own_words else fact.place.context & _DRAUGHTS.keys())
    return max((_DRAUGHTS[word] for word in said), default=Draught.UNNAMED)


def _labelled_routes(evidence: Evidence, curves: list[_Curve]) -> dict[str, Choice]:
    """A trial or the approximation, from labelled figures and what the text says."""
    routes = {name: evidence.chosen[name] for name in OF_THE_APPROXIMATION if name in evidence.chosen}
    own = [place for place in evidence.found.places if place.role.speaks_for_the_ship]
    if pair := _trial_pair(evidence):
        speed, power = pair
        routes |= _trial(speed, power, "the labelled trial point")
        draught = max((_draught_of(fact) for fact in pair), key=lambda each: (each != Draught.UNNAMED, each))
        extra = {name: evidence.chosen[name] for name in ("trial_dwt", "trial_k") if name in evidence.chosen}
        spoken = (evidence.vocabulary.meanings(cell.text) for p in own for row in p.block.rows for cell in row.cells)
        is_said = (
            draught == Draught.UNNAMED
            and "trial_dwt" in extra
            and any({"trial", "design_draught"} <= words for words in spoken)
        )
        if draught == Draught.DESIGN or "trial_k" in extra or is_said:
            routes |= extra | _route(speed, "design_trial")
    elif (v_ref := evidence.fact("v_ref")) and any(
        "approximation" in evidence.vocabulary.meanings(cell.text)
        for p in own
        for row in p.block.rows
        for cell in row.cells
    ):
        routes |= _route(v_ref, "approximation")
    return routes


def _trial_pair(evidence: Evidence) -> tuple[Fact, Fact] | None:
    """A speed with the power beside it, one of them labelled as the trial's. A trial in ballast proves nothing."""
    facts = [
        f
        for name in ("trial_speed", "trial_power", "speed", "power")
        for f in evidence.by_name.get(name, ())
        if f.form != Form.OPERAND
    ]
    facts = [
        f
        for f in facts
        if not f.scenario & (Scenario.GENERAL | Scenario.NOT_APPLIED)
        and (f.place.role.speaks_for_the_ship or f.place.role == Role.ENCLOSURE)
        and "unusual" not in f.words
    ]
    speeds, powers = named(facts, "trial_speed", "speed")[:40], named(facts, "trial_power", "power")[:60]
    is_spoken_of = any(
        "trial" in evidence.vocabulary.meanings(cell.text)
        for p in evidence.found.places
        if p.role.speaks_for_the_ship
        for row in p.block.rows
        for cell in row.cells
    )

    def distance(speed: Fact, power: Fact) -> float:
        blocks = abs(speed.place.block.number - power.place.block.number)
        rows_apart = abs(speed.place.row - power.place.row) + 0.1 * (speed.place.column != power.place.column)
        return 5 * blocks + (rows_apart if not blocks else 0)

    def labels(pair: tuple[Fact, Fact]) -> int:
        return sum(fact.name.startswith("trial") for fact in pair)

    p_me, v_ref = evidence.fact("p_me"), evidence.fact("v_ref")
    pairs = [
        (speed, power)
        for speed in speeds
        for power in powers
        if distance(speed, power) <= (1.1, 1.1, 30)[labels((speed, power))]
        and Draught.BALLAST not in (_draught_of(speed), _draught_of(power))
        and not (v_ref and p_me and speed.agrees_with(v_ref) and power.agrees_with(p_me) and (speed.tie or power.tie))
        and not speed.says("operating")
    ]

    def gives(pair: tuple[Fact, Fact]) -> bool:
        return bool(p_me and v_ref) and _gives_v_ref(_trial(*pair, ""), evidence)

    lone = [pair for pair in pairs if not labels(pair) and pair[0].place.role.speaks_for_the_ship]
    pairs = [
        p
        for p in pairs
        if (labels(p) and (p[0].place.role != Role.ENCLOSURE or p[0].tie < Tie.GUESS or gives(p)))
        or (is_spoken_of and (gives(p) or [p] == lone))
    ]
    return max(
        pairs,
        key=lambda p: (
            not any(
                f.scenario & Scenario.MEASURED
                and f.words & {"measured"}
                and any("corrected" in o.words for o in speeds)
                for f in p
            ),
            gives(p),
            _draught_of(p[0]) > Draught.UNNAMED,
            p[0].place.role != Role.ENCLOSURE,
            labels(p),
            -max(f.tie for f in p),
            -distance(*p),
        ),
        default=None,
    )


def _gives_v_ref(routes: dict[str, Choice], evidence: Evidence) -> bool:
    v_ref, p_me = evidence.fact("v_ref"), evidence.fact("p_me")
    if not v_ref or not p_me or p_me.number <= 0:
        return False
    if "trial_speed" in routes:
        speed, power = routes["trial_speed"].fact.number, routes["trial_power"].fact.number
        return power > 0 and within(
            v_ref, (cube_law(p_me.number + h, speed, power) for h in (-p_me.half_step, p_me.half_step))
        )
    return (
        any(f.agrees_with(v_ref) and "approximation" in f.words for f in evidence.by_name.get("v_ref", ()))
        and "v_ref_basis" in routes
    )


def _point_that_gives(curve: _Curve, evidence: Evidence) -> tuple[Fact, Fact] | None:
    """A file may scale one point of its trial by the cube law."""
    is_a_trial = not curve.series.is_stepped
    p_me = evidence.number("p_me") or 0
    nearest = sorted(curve.series.points, key=lambda point: abs(point[1].number - p_me))[: None if is_a_trial else 1]
    return next((point for point in nearest if _gives_v_ref(_trial(*point, ""), evidence)), None)


def _uses_points_of(workings: list[Sum], curve: _Curve) -> bool:
    """A plain interpolation in the series, at whatever power."""
    powers = {power.number for _, power in curve.series.points}
    put_in = (
        {each.value for each in operands_of(worked.working.expression) if each.value > 300} for worked in workings
    )
    return any(len(values & powers) == 2 and len(values) == 3 for values in put_in)


def _interpolated_points(workings: list[Sum], evidence: Evidence) -> dict[str, Choice]:
    """Where the two points stand only in the interpolation itself."""
    p_me, v_ref = evidence.fact("p_me"), evidence.fact("v_ref")
    for worked in workings if p_me and v_ref else ():
        assert p_me and v_ref
        distinct = {each.value: each for each in operands_of(worked.working.expression, in_exponents=False)}
        powers = sorted(v for v in distinct if v > 300 and abs(v - p_me.number) > 1)
        speeds = sorted(v for v in distinct if abs(v - v_ref.number) < 3)
        if len(powers) == len(speeds) == 2 and powers[0] < p_me.number < powers[1]:
            place = worked.working.place
            records = [
                [Fact("", v, distinct[v].span, place, "in the interpolation", form=Form.OPERAND) for v in point]
                for point in zip(speeds, powers, strict=True)
            ]
            return rows(("curve_speed", "curve_power"), records, "the points of the file's interpolation")
    return {}
