"""The routes to V_ref other than a curve, where the file labels their figures and prints no working."""

from dataclasses import replace

from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.resolve.bases import Evidence, within
from extractors.resolve.choice import Choice
from extractors.resolve.narrowing import named
from extractors.resolve.speed_curves import Curve, Draught, draught_of
from verify.rules.speed import cube_law

OF_THE_APPROXIMATION = ("v_ref_avg", "mcr_avg")


def trial_point(speed: Fact, power: Fact, why: str) -> dict[str, Choice]:
    return {
        name: Choice(replace(fact, name=name), why) for name, fact in (("trial_speed", speed), ("trial_power", power))
    }


def route_of(source: Fact, route: str) -> dict[str, Choice]:
    fact = Fact("v_ref_basis", route, source.span, source.place, source.why, Tie.LOOSE, source.form)
    return {"v_ref_basis": Choice(fact, "the route that the file takes")}


def labelled_routes(evidence: Evidence, curves: list[Curve]) -> dict[str, Choice]:
    """A trial or the approximation, from labelled figures and what the text says."""
    routes = {name: evidence.chosen[name] for name in OF_THE_APPROXIMATION if name in evidence.chosen}
    # The mean speed of a trial or a log is not the statistical one.
    routes = {name: each for name, each in routes.items() if each.fact.place.role != Role.ENCLOSURE or len(routes) > 1}
    own = [place for place in evidence.found.places if place.role.speaks_for_the_ship]
    if pair := _trial_pair(evidence):
        speed, power = pair
        routes |= trial_point(speed, power, "the labelled trial point")
        draught = max((draught_of(fact) for fact in pair), key=lambda each: (each != Draught.UNNAMED, each))
        extra = {name: evidence.chosen[name] for name in ("trial_dwt", "trial_k") if name in evidence.chosen}
        if draught == Draught.DESIGN or "trial_k" in extra:
            routes |= extra | route_of(speed, "design_trial")
    elif (v_ref := evidence.fact("v_ref")) and any(
        "approximation" in evidence.vocabulary.meanings(cell.text)
        for p in own
        for row in p.block.rows
        for cell in row.cells
    ):
        routes |= route_of(v_ref, "approximation")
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
        and Draught.BALLAST not in (draught_of(speed), draught_of(power))
        and not (v_ref and p_me and speed.agrees_with(v_ref) and power.agrees_with(p_me) and (speed.tie or power.tie))
        and not speed.says("operating")
    ]

    def gives(pair: tuple[Fact, Fact]) -> bool:
        return bool(p_me and v_ref) and gives_v_ref(trial_point(*pair, ""), evidence)

    pairs = [
        p
        for p in pairs
        if (labels(p) and (p[0].place.role != Role.ENCLOSURE or p[0].tie < Tie.GUESS or gives(p)))
        or (is_spoken_of and gives(p))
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
            draught_of(p[0]) > Draught.UNNAMED,
            p[0].place.role != Role.ENCLOSURE,
            labels(p),
            -max(f.tie for f in p),
            -distance(*p),
        ),
        default=None,
    )


def gives_v_ref(routes: dict[str, Choice], evidence: Evidence) -> bool:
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


def point_that_gives(curve: Curve, evidence: Evidence) -> tuple[Fact, Fact] | None:
    """A file may scale one point of its trial by the cube law."""
    is_a_trial = not curve.series.is_stepped
    p_me = evidence.number("p_me") or 0
    nearest = sorted(curve.series.points, key=lambda point: abs(point[1].number - p_me))[: None if is_a_trial else 1]
    return next((point for point in nearest if gives_v_ref(trial_point(*point, ""), evidence)), None)
