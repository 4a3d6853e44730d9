"""V_ref, by whichever route the file gives data for."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from verify import interpolation
from verify.interpolation import Point
from verify.recompute.consumption import is_far_beyond
from verify.recompute.engines import is_electric, mentioned, motors_are_pti
from verify.recompute.propulsion import derive_total_propulsion
from verify.recompute.trace import Formula, Remark, Slip, Trace, apply
from verify.rules import sources, speed
from verify.rules.factors import RORO_EXPONENTS
from verify.rules.power import LIMITED_LOAD, LOAD
from verify.rules.required import size_name
from verify.wording import figure

GIVEN = "given"
ROUTE_LABELS = {
    "curve": "the speed-power table",
    "trial": "the sea trial",
    "design_trial": "the sea trial at the design draught",
    "approximation": "the approximation V_ref,app",
}


class Route(NamedTuple):
    """Speed as a function of power, then of further inputs."""

    inputs: tuple[str, ...]
    formula: Formula
    template: str
    rule: sources.Rule
    sources: Sequence[str] = ()
    spread: Sequence[Formula] = ()


def derive(trace: Trace) -> None:
    trace.attempt("v_ref", _derive_reference_speed)
    if trace.ship_type in RORO_EXPONENTS and "v_ref_full" not in trace.steps:
        trace.attempt("v_ref_full", _scale_to_full_power)


def approximated_speed(trace: Trace) -> float | None:
    """V_ref,app, to set beside a speed that cannot be checked."""
    size, p_me = trace.values.get(size_name(trace.ship_type)), trace.values.get("p_me")
    motors = trace.values.get("mcr_lim") or trace.values.get("mpp")
    power = motors if is_electric(trace) else p_me and p_me / LOAD
    if not (trace.ship_type in speed.AVERAGE_SHIPS and size and power):
        return None
    average = speed.AVERAGE_SHIPS[trace.ship_type]
    mean = average.speed(size)
    return speed.cube_law(power, mean - speed.performance_margin(mean), average.power(size))


def _derive_reference_speed(trace: Trace) -> None:
    table, hint = _table(trace), trace.text("v_ref_basis")
    routes = _routes(trace, table, hint)
    stated = mentioned(trace, "v_ref")
    if trace.picks.get("v_ref_route") == GIVEN or not routes or (stated and _lacks(trace, routes[0])):
        lacks = _lacks(trace, routes[0] if routes else hint)
        if not trace.take_given("v_ref", lacks):
            trace.need(*lacks, "v_ref")
        return
    chosen = trace.choose("v_ref_route", *(route for route in routes if route == routes[0] or not _lacks(trace, route)))
    trace.need(*_lacks(trace, chosen))
    shown = mentioned(trace, "v_ref_avg") or mentioned(trace, "mcr_avg")
    trace.speed_may_be_given = stated and (
        hint not in ("", *routes)
        or (routes == ["approximation"] and not shown)
        # A new ship's trial is mostly run in ballast, and only calibrates its curve.
        or (trace.ship.index == "EEDI" and not table and not hint)
    )
    if "approximation" in routes and not _lacks(trace, "approximation"):
        _derive_average_ship(trace)
    power = _derive_power(trace, chosen)
    match chosen:
        case "curve":
            route = _curve(trace, table, trace.values[power])
        case "approximation":
            route = _approximation(trace)
        case _:
            route = _design_trial(trace) if chosen == "design_trial" else _TRIAL
    if is_electric(trace):
        route = route._replace(rule=sources.SPEED_ELECTRIC)
    trace.add(
        "v_ref",
        (power, *route.inputs),
        route.formula,
        route.template,
        route.rule,
        sources=route.sources,
        spread=route.spread,
        slips=lambda: _slips(trace, chosen, route, table),
    )
    if len(routes) > 1:
        trace.note(
            "v_ref", f"There are data for more than one route to V_ref. It is taken from {ROUTE_LABELS[chosen]}."
        )
    if trace.ship_type in RORO_EXPONENTS and (_has_limit(trace) or _gives_full_speed(trace)):
        full = _curve(trace, table, LOAD * trace.values["mcr_me"], warn=False) if chosen == "curve" else route
        trace.add(
            "v_ref_full",
            ("mcr_me", *full.inputs),
            partial(_at_full_power, full.formula),
            full.template.replace("{0}", f"{LOAD} × {{0}}"),
            full.rule if full.rule.in_doubt else sources.SPEED_UNLIMITED,
            sources=full.sources,
            spread=[partial(_at_full_power, formula) for formula in full.spread],
        )


def _at_full_power(formula: Formula, mcr: float, *rest: float) -> float:
    return formula(LOAD * mcr, *rest)


def _has_limit(trace: Trace) -> bool:
    return trace.ship.index == "EEXI" and trace.knows("mcr_lim") and trace.knows("mcr_me")


def _gives_full_speed(trace: Trace) -> bool:
    """With a shaft generator too, P_ME is below 75% of the MCR, and a file may take the Froude number there."""
    return trace.knows("p_pto") and trace.knows("mcr_me") and mentioned(trace, "v_ref_full")


def _scale_to_full_power(trace: Trace) -> None:
    if _has_limit(trace) and trace.knows("v_ref") and not trace.take_given("v_ref_full", ()):
        trace.add(
            "v_ref_full",
            ("mcr_me", "v_ref", "p_me"),
            partial(_at_full_power, speed.cube_law),
            f"{{1}} × ({LOAD} × {{0}} / {{2}})^(1/3)",
            sources.SPEED_SCALED,
        )


def _table(trace: Trace) -> dict[Point, tuple[str, str]]:
    """The (power, speed) points in order, with their names. Empty unless speed rises with power."""
    rows = [(f"curve_power.{row}", f"curve_speed.{row}") for row in trace.suffixes("curve_speed")]
    points = {(trace.values[p], trace.values[v]): (p, v) for p, v in rows if trace.knows(p) and trace.knows(v)}
    ordered = sorted(points)
    if all(low[0] < high[0] and low[1] < high[1] for low, high in pairwise(ordered)):
        return {point: points[point] for point in ordered}
    message = "Speed does not rise with power in the speed-power table as we read it, so the table is not used."
    trace.remarks.append(Remark("implausible-value", "v_ref", message))
    return {}


def _routes(trace: Trace, table: dict[Point, tuple[str, str]], hint: str) -> list[str]:
    """The routes that the file shows signs of, likeliest first."""
    routes = ["curve"] if table else []
    if mentioned(trace, "trial_speed") or mentioned(trace, "trial_power"):
        design = hint == "design_trial" or mentioned(trace, "trial_dwt") or mentioned(trace, "trial_k")
        trial_dwt, capacity = trace.values.get("trial_dwt"), trace.values.get("capacity")
        at_eedi_draught = trial_dwt is not None and capacity is not None and abs(trial_dwt - capacity) <= 1
        if at_eedi_draught or not design or (hint == "trial" and not mentioned(trace, "trial_k")):
            routes.append("trial")
        if design and trace.ship_type in speed.SCALE_COEFFICIENTS:
            routes.append("design_trial")
    signs = hint == "approximation" or mentioned(trace, "v_ref_avg") or mentioned(trace, "mcr_avg")
    by_default = trace.ship.claims_all and not routes and not hint and not mentioned(trace, "v_ref")
    has_average = not trace.ship_type or trace.ship_type in speed.AVERAGE_SHIPS
    if trace.ship.index == "EEXI" and has_average and (signs or by_default):
        routes.append("approximation")
    return sorted(routes, key=lambda route: (bool(_lacks(trace, route)), route != hint))


def _lacks(trace: Trace, route: str) -> tuple[str, ...]:
    match route:
        case "approximation":
            return trace.absent("ship_type", size_name(trace.ship_type))
        case "trial":
            names: tuple[str, ...] = ("trial_speed", "trial_power")
        case "design_trial":
            names = ("trial_speed", "trial_power", "trial_dwt", "dwt")
        case _:
            names = ()
    return trace.absent(*names, *(["eta_pti"] if trace.knows("pti_rated") and route else []))


def _derive_power(trace: Trace, route: str) -> str:
    """The name of the power at which the speed is read."""
    name = "p_propulsion"
    if is_electric(trace):
        rating = "mcr_lim" if trace.has("mcr_lim") else "mpp"
        load = LOAD if motors_are_pti(trace) else LIMITED_LOAD
        at_p_me = route != "approximation" and not motors_are_pti(trace)
        # V_ref is defined at P_ME. With no file to follow, the lower power is the safe one.
        readings = ("motor output", "P_ME") if trace.ship.claims_all else ("P_ME", "motor output")
        if at_p_me and trace.choose("speed_power", *readings) == "P_ME":
            trace.note("v_ref", "V_ref is read at P_ME, not at the output of the propulsion motors.")
            return "p_me"
        if at_p_me:
            trace.note("v_ref", "V_ref is read at the output of the propulsion motors, not at P_ME.")
        trace.add(name, [rating], lambda motors: load * motors, f"{load} × {{}}", sources.SPEED_ELECTRIC)
        return name
    if trace.has("pti_rated") and route != "approximation":
        derive_total_propulsion(trace, name)
        return name
    trace.need("p_me")
    return "p_me"


_TRIAL = Route(("trial_speed", "trial_power"), speed.cube_law, "{1} × ({0} / {2})^(1/3)", sources.SPEED_TRIAL)


def _design_trial(trace: Trace) -> Route:
    coefficient = partial(speed.scale_coefficient, trace.ship_type)
    trace.add("trial_k", ["dwt"], coefficient, "k at {} DWT", sources.SPEED_DESIGN_TRIAL, sources=["ship_type"])
    return Route(
        ("trial_k", "trial_dwt", "capacity", "trial_speed", "trial_power"),
        speed.design_trial_speed,
        speed.DESIGN_TRIAL_WORKING,
        sources.SPEED_DESIGN_TRIAL,
    )


def _derive_average_ship(trace: Trace) -> None:
    average, size = speed.AVERAGE_SHIPS[trace.ship_type], size_name(trace.ship_type)
    for name, formula, factor, exponent, cap in (
        ("v_ref_avg", average.speed, average.a, average.c, average.speed_cap),
        ("mcr_avg", average.power, average.d, average.f, average.power_cap),
    ):
        capped = trace.values[size] > cap
        slips = [Slip(f"leaves out the cap of {cap:,.0f} DWT", (factor * trace.values[size] ** exponent,))]
        if capacity := trace.values.get("capacity"):
            slips.append(Slip("is taken from the capacity, where the full deadweight applies", (formula(capacity),)))
        trace.add(
            name,
            [size],
            formula,
            f"{factor} × min({{}}, {cap:.0f})^{exponent}" if capped else f"{factor} × {{}}^{exponent}",
            sources.SPEED_CAPPED if capped else sources.SPEED_APPROXIMATED,
            sources=["ship_type"],
            slips=slips.copy,
        )
    trace.add("m_v", ["v_ref_avg"], speed.performance_margin, speed.MARGIN_WORKING, sources.SPEED_APPROXIMATED)


def _approximation(trace: Trace) -> Route:
    load = LIMITED_LOAD if is_electric(trace) and not motors_are_pti(trace) else LOAD
    return Route(
        ("v_ref_avg", "m_v", "mcr_avg"),
        lambda power, mean, margin, mcr: speed.cube_law(power, mean - margin, load * mcr),
        f"({{1}} − {{2}}) × ({{0}} / ({load} × {{3}}))^(1/3)",
        sources.SPEED_APPROXIMATED,
    )


def _read_table(points: list[Point], power: float) -> float:
    if points[0][0] < power < points[-1][0]:
        return interpolation.power_law(points, power)
    end_power, end_speed = points[0] if power <= points[0][0] else points[-1]
    return speed.cube_law(power, end_speed, end_power)


def _curve(trace: Trace, table: dict[Point, tuple[str, str]], power: float, *, warn: bool = True) -> Route:
    points = list(table)
    near = interpolation.neighbours(points, power) if len(points) > 1 else (points[0], points[0])
    (p0, v0), (p1, v1) = near
    if points[0][0] < power < points[-1][0]:
        template = f"between {figure(v0)} kn at {figure(p0)} kW and {figure(v1)} kn at {figure(p1)} kW, at {{0}} kW"
    else:
        end_power, end_speed = near[power > p0]
        template = f"{figure(end_speed)} × ({{0}} / {figure(end_power)})^(1/3)"
    inside, far = points[0][0] - 1 <= power <= points[-1][0] + 1, is_far_beyond(points, power)
    if far and warn:
        message = (
            f"The power for V_ref, {power:,.0f} kW, lies far outside the speed-power table "
            f"({points[0][0]:,.0f} to {points[-1][0]:,.0f} kW), so the table is extended by the cube law."
        )
        trace.remarks.append(Remark("beyond-table", "v_ref", message, "review"))
    spread: list[Formula] = [partial(method, points) for method in interpolation.CURVE_METHODS]
    if doubt := trace.values.get("curve_uncertainty"):
        spread += [partial(_read_table, [(p, v + shift) for p, v in points]) for shift in (-doubt, doubt)]
        template = f"read off the graph at {{0}} kW, to ±{doubt:.2f} kn"
    return Route(
        (),
        partial(_read_table, points),
        template,
        sources.SPEED_BEYOND_CURVE if far else sources.SPEED_CURVE if inside else sources.SPEED_NEAR_CURVE,
        [name for point in near for name in table[point]],
        spread if len(points) > 1 and not far else (),
    )


def _slips(trace: Trace, chosen: str, route: Route, table: dict[Point, tuple[str, str]]) -> Iterator[Slip]:
    values = trace.values
    rest = [values[name] for name in route.inputs]
    mcr, limit = values.get("mcr_me"), values.get("mcr_lim")
    powers = [("is the speed at the full MCR, not at P_ME", mcr)]
    if mcr and limit:
        powers = [
            ("is the speed without the power limit", LOAD * mcr),
            ("is the speed at MCR_lim, not at P_ME", limit),
            (f"is the speed at {LOAD:.0%} of MCR_lim, not at P_ME", LOAD * limit),
            *powers,
        ]
    elif mcr and "p_pto" in values:
        powers.append(("is the speed before the shaft generator's deduction", LOAD * mcr))
    for text, power in powers:
        formulas = _curve(trace, table, power, warn=False).spread if power and chosen == "curve" else ()
        speeds = [apply(formula, [power, *rest]) for formula in (route.formula, *formulas)] if power else []
        if found := tuple(each for each in speeds if each is not None):
            yield Slip(text, found)
    if chosen == "approximation":
        mean = values["v_ref_avg"]
        yield Slip("leaves out the margin m_V", (values["v_ref"] * mean / (mean - values["m_v"]),))
        yield Slip("is V_ref,avg itself", (mean,))
    elif chosen != "curve":
        yield Slip("is the trial speed itself, not brought to P_ME", (values["trial_speed"],))
    if chosen == "design_trial":
        plain = speed.cube_law(values[trace.steps["v_ref"].inputs[0]], values["trial_speed"], values["trial_power"])
        yield Slip("leaves out the correction from the design draught", (plain,))
