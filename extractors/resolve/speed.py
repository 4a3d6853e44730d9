"""The basis of V_ref. Arithmetic says which series or formula the file used, and labels say whether it might."""

from dataclasses import replace

from extractors.find.expressions import operands_of
from extractors.find.facts import Fact, Form, Role
from extractors.find.operands import Sum
from extractors.resolve.bases import Basis, Evidence, rows
from extractors.resolve.choice import Choice
from extractors.resolve.speed_curves import Curve, Draught, curve_of, draught_of, may_stand, points_of
from extractors.resolve.speed_routes import (
    OF_THE_APPROXIMATION,
    gives_v_ref,
    labelled_routes,
    point_that_gives,
    route_of,
    trial_point,
)

OF_A_TRIAL = ("trial_speed", "trial_power", "trial_dwt", "trial_k")


def speed_basis(evidence: Evidence) -> Basis:
    v_ref = evidence.fact("v_ref")
    curves = sorted(
        (curve_of(series, evidence) for series in evidence.found.speeds), key=lambda c: c.rank, reverse=True
    )
    workings = evidence.workings_for(v_ref) if v_ref else []
    if worked := next((each for each in workings if each.operands and each.gives == "v_ref"), None):
        return _from_formula(worked, curves, evidence)
    best = curves[0] if curves and curves[0].rank[0] else None
    givers = [curve for curve in curves if curve.gives_v_ref]
    if allowed := next((curve for curve in givers if may_stand(curve, curves)), None):
        return Basis(points_of(allowed), bears_it_out=True)
    others = [
        each
        for each in evidence.found.sums
        if each.gives == "v_ref" and each.operands and each.result and not evidence.setting.why_not_ours(each.result)
    ]
    labelled = labelled_routes(evidence, curves)
    if gives_v_ref(labelled, evidence):
        return Basis(labelled, bears_it_out=True)
    points = (point_that_gives(curve, evidence) for curve in curves if may_stand(curve, curves))
    if point := next(filter(None, points), None):
        return Basis(trial_point(*point, "the point from which V_ref follows"), bears_it_out=True)
    if best and best.is_a_trial and "trial_speed" in labelled:
        best = None  # The file has named the point that it takes.
    is_worked = any(each.working.closes for each in workings)
    if best:
        origin = f"is read off {givers[0].description}, where {best.description} applies" if givers else ""
        is_beyond_doubt = best.draught > Draught.UNNAMED or (
            best.series.place.role != Role.ENCLOSURE and not best.series.place.context & {"trial"} and not labelled
        )
        is_unexplained = is_worked and not givers
        kept = (
            labelled
            if "approximation" not in {c.fact.value for c in labelled.values()} or "v_ref_avg" in labelled
            else {}
        )
        return Basis({**kept, **points_of(best, is_guess=not is_beyond_doubt or is_unexplained)}, origin)
    if others and not is_worked:
        return replace(_from_formula(others[-1], curves, evidence), bears_it_out=False)
    if is_worked and (pair := _interpolated_points(workings, evidence)):
        return Basis(pair, bears_it_out=True)
    return Basis(labelled)


def _from_formula(worked: Sum, curves: list[Curve], evidence: Evidence) -> Basis:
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
    if p_me and worked.working.closes:
        printed = {fact.name: fact.number for fact in worked.operands}
        engines = evidence.engines
        if engines > 1 and abs(printed["p_me"] * engines - p_me.number) <= engines and "trial_power" in choices:
            total = replace(operands["trial_power"], value=printed["trial_power"] * engines)
            choices["trial_power"] = choices["trial_power"]._replace(fact=total)
        elif not put_in.agrees_with(p_me) and not evidence.fact("p_pti") and not evidence.fact("mpp"):
            origin = f"is worked out at {put_in.text} kW, where P_ME is {p_me.text} kW"
    if "trial_speed" not in operands:
        kept = {name: evidence.chosen[name] for name in OF_THE_APPROXIMATION if name in evidence.chosen}
        return Basis({**kept, **choices, **route_of(put_in, "approximation")}, origin, worked.working.closes)
    speed, power = operands["trial_speed"], operands["trial_power"]
    said = [f for f in evidence.by_name.get("trial_speed", ()) if f.agrees_with(speed) and f.form != Form.OPERAND]
    is_design = "trial_dwt" in operands or (
        bool(said) and all(draught_of(fact) == Draught.DESIGN for fact in said) and "trial_dwt" in evidence.chosen
    )
    if is_design and "trial_dwt" not in choices:
        choices["trial_dwt"] = evidence.chosen["trial_dwt"]
    if worked.working.closes and (better := _better_point(speed, power, curves, is_design=is_design)):
        choices |= trial_point(*better[0], "the trial's own figure")
        origin = origin or better[1]
    elif said and all(draught_of(fact, own_words=True) == Draught.BALLAST for fact in said):
        return Basis()
    return Basis(
        {**choices, **route_of(speed, "design_trial" if is_design else "trial")},
        origin,
        worked.working.closes and not origin,
    )


def _better_point(
    speed: Fact, power: Fact, curves: list[Curve], *, is_design: bool
) -> tuple[tuple[Fact, Fact], str] | None:
    """The point that should have been taken, where the file's own tables show that it took another."""
    holders = [c for c in curves if any(v.agrees_with(speed) and p.agrees_with(power) for v, p in c.series.points)]
    fitting = [c for c in curves if (c.rank[0] if not is_design else c.draught in (Draught.DESIGN, Draught.UNNAMED))]
    if holders:
        held = holders[0]
        is_allowed = any(c in fitting and not c.is_raw for c in holders)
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
            and {"corrected", "weighted"} & (curve.series.words | curve.series.place.context)
        ):
            taken = f"takes {speed.text} kn at {power.text} kW"
            return points[0], f"{taken}, where {curve.description} has {points[0][0].text} kn"
    return None


def _interpolated_points(workings: list[Sum], evidence: Evidence) -> dict[str, Choice]:
    """Where the two points stand only in the interpolation itself."""
    p_me, v_ref = evidence.fact("p_me"), evidence.fact("v_ref")
    if p_me is None or v_ref is None:
        return {}
    for worked in workings:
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
