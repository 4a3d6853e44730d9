"""Reasons to think that a mismatch is our failure to read the file, and not the file's mistake."""

from itertools import combinations
from typing import NamedTuple

from verify.checks.case import Case
from verify.checks.inputs import base_of, is_possible
from verify.checks.rounding import around, overlap
from verify.recompute.auxiliary import PASSENGER_SHIPS, has_own_basis
from verify.recompute.engines import engines_of, is_dual_fuel, is_electric, is_steam
from verify.recompute.factor_parts import PARTS
from verify.recompute.factors import available, is_favourable
from verify.report import Reading, Value
from verify.rules.factors import FACTORS, HEAVY_ICE
from verify.rules.fuels import FUEL_TABLE, OILS
from verify.wording import label, listed

POWERS_OF_TEN = (10, 0.1, 100, 0.01, 1000, 0.001)
_DECIDED_BY_FEATURES = ("p_me", "p_ae", "sfc_me", "sfc_ae", "v_ref", "attained", "f_dfgas", *FACTORS)
_FURTHEST_SLIP = 2.2
"""A ratio. Forgetting one of two engines halves a figure."""
_NEARLY = 0.25
"""Of a factor's effect: its inputs, such as the displacement, may be given otherwise than the file used them."""
# The share of the index that a part of a factor takes off. Those that a ship has by its type alone are large
# wherever a file claims them, so a few per cent are a miscalculation. Most ships that could have the next two do not.
_USUAL_GAINS = {
    **dict.fromkeys(("roro", "ropax", "vehicle"), (0.08, 1.0)),
    **dict.fromkeys(("hull", "light"), (1.0, 1.0)),
    "csr": (0.0, 0.04),
}


class Suspicion(NamedTuple):
    reason: str
    name: str = ""
    """The input that would settle it."""
    value: Value = "VALUE"


def mark_likely_misreadings(case: Case) -> None:
    """Count a value as uncertain if a mismatch is just what a common misreading of it would give."""
    for name in case.comparison.mismatches:
        case.second_thoughts |= dict.fromkeys(_lost_decimal_points(case, name), "its decimal point may be misread")
    if "p_me" in case.comparison.mismatches and "mcr_me" in case.stated and not result_bears_us_out(case, "p_me"):
        ours, printed = case.trace.values["p_me"], around("p_me", case.stated["p_me"])
        count = case.trace.values.get("n_me")
        for engines in (each for each in ((count,) if count else (2, 3, 4)) if each > 1):
            if overlap(printed, (engines * (ours - 1), engines * (ours + 1))):
                ratings = [name for name in ("mcr_me", "mcr_lim") if name in case.stated]
                case.second_thoughts |= dict.fromkeys(ratings, "it may be that of one engine, not the total")
    case.uncertain |= {name for name in case.second_thoughts if case.stated[name].source != "correction"}


def _lost_decimal_points(case: Case, name: str) -> set[str]:
    """The scanned values at or before a mismatch that would mend it if they were off by a power of ten."""
    comparison, reading = case.comparison, case.stated[name]
    if reading.source == "ocr":
        low, high = around(name, reading)
        if any(overlap((low * ten, high * ten), comparison.span(name, {})) for ten in POWERS_OF_TEN):
            return {name}
    for each in sorted(case.trace.steps[name].ancestry - comparison.agreed):
        stated = case.stated.get(each)
        if stated and stated.source == "ocr" and isinstance(stated.value, float):
            moved = [stated.value * ten for ten in POWERS_OF_TEN if is_possible(each, stated.value * ten)]
            mending = (value for value in moved if comparison.follows(name, reading, {each: (value, value)}))
            if not all(_would_break_another(case, each, value) for value in mending):
                return {each}
    return set()


def _would_break_another(case: Case, name: str, value: float) -> bool:
    """A figure that follows from the value as we read it, and is no mere copy of it, shows that we read it right."""
    others = (each for each in case.comparison.agreed & case.stated.keys() if name in case.trace.steps[each].ancestry)
    return any(
        case.stated[each].value != case.stated[name].value
        and not case.comparison.follows(each, case.stated[each], {name: (value, value)})
        for each in others
    )


def result_bears_us_out(case: Case, name: str) -> bool:
    """The file's own index follows from our value and not from the printed one, which is then only misprinted."""
    comparison = case.comparison
    result = next((each for each in ("attained", "required") if each != name and name in case.basis(each)), None)
    if result is None or result not in comparison.agreed:
        return False
    wrong = case.trace.evaluate(result, {name: float(case.stated[name].value)})
    return wrong is None or not overlap(around(result, case.stated[result]), (wrong, wrong))


def suspicion_about(case: Case, name: str) -> Suspicion | None:
    # Once gas is the primary fuel, the result says nothing about f_DFgas.
    if name == "f_dfgas" and (found := _unread_gas_mode(case) or _unread_tank(case)):
        return found
    if result_bears_us_out(case, name):
        return None
    lower = float(case.stated[name].value) < case.trace.values[name]
    match base_of(name):
        case "mcr_me":
            return Suspicion("an engine may have been missed", "mcr_me", f"{case.trace.values[name]:.10g}")
        case "p_me":
            found = _about_main_power(case, name) or (_unread_limit(case) if lower else None)
        case "p_ae":
            found = _about_auxiliary_power(case)
        case "v_ref":
            found = _unread_limit(case) if lower and "p_me" not in case.stated else None
        case "attained":
            found = _about_index(case, lower)
        case "phase" | "reduction_factor" | "required" | "reference_line":
            found = _about_phase(case, name)
        case factor if factor in FACTORS:
            found = _about_factor(case, factor, lower)
        case _:
            found = None
    return found or _taken_on_trust(case, name)


def unread_part(case: Case, name: str) -> Suspicion | None:
    if case.unread and base_of(name) in _DECIDED_BY_FEATURES and not result_bears_us_out(case, name):
        return Suspicion("part of the file could not be read")
    return None


def far_off(case: Case, name: str) -> Suspicion | None:
    """No preparer's slip that we know of gives the figure, and it is not even of the right size."""
    ours, stated = case.trace.values[name], float(case.stated[name].value)
    if name in ("phase", "reduction_factor") and stated < 100:
        return None  # A wrong row of their tables gives any ratio.
    is_near = overlap(around(name, case.stated[name]), (ours / _FURTHEST_SLIP, ours * _FURTHEST_SLIP))
    if min(ours, stated) <= 0 or is_near or result_bears_us_out(case, name):
        return None
    if any(abs(stated * ten / ours - 1) < _NEARLY for ten in POWERS_OF_TEN):
        return None
    return Suspicion("the two are so far apart that we have more likely taken one figure for another", name)


def _lacks(case: Case, name: str) -> bool:
    return name not in case.stated and name not in case.inputs.denied and not case.trace.suffixes(name)


def _is_higher(case: Case, name: str) -> bool:
    return name in case.stated and float(case.stated[name].value) > case.trace.values.get(name, 0)


def may_hide_a_gap(case: Case, name: str) -> bool:
    """Whether a known slip in this value is also just what an input that we missed would give."""
    trace = case.trace
    if name == "p_me":
        # 83% of the MCR is right for a steam turbine.
        return trace.ship_type == "lng_carrier" and not trace.text("propulsion") and _is_higher(case, name)
    return name in ("attained", "reduction_factor", "reference_line", "f_dfgas")


def _unread_limit(case: Case) -> Suspicion | None:
    if case.index == "EEXI" and _lacks(case, "mcr_lim") and "p_pto" not in case.trace.steps:
        return Suspicion("the ship may have a power limit that we did not find", "mcr_lim")
    return None


def _about_main_power(case: Case, name: str) -> Suspicion | None:
    trace, stated = case.trace, case.stated[name]
    ours, printed = trace.values[name], around(name, stated)
    if is_electric(trace) and ours == 0:
        return Suspicion("the file may count the propulsion motors as P_ME, where we count them as P_PTI")
    count = trace.values.get("n_me")
    for engines in (count,) if count else (2, 3, 4):
        if engines > 1 and overlap(printed, (ours / engines,) * 2):
            return Suspicion("the P_ME that we read may be that of one engine", name, f"{ours:.0f}")
    undeducted = trace.evaluate(name, {"p_pto": 0.0}) or ours
    if undeducted != ours and "p_pto" not in case.stated and overlap(printed, (undeducted, undeducted)):
        return Suspicion("the file may not count the shaft generator at all", "pto_rated", "0")
    # A shaft generator takes at most P_AE off P_ME.
    within_reach = ours - trace.values.get("p_ae", 0) - 1 <= float(stated.value) < ours
    if within_reach and all(_lacks(case, each) for each in ("mcr_lim", "pto_rated", "p_pto")) and case.index == "EEDI":
        return Suspicion("the ship may have a shaft generator that we did not find", "pto_rated")
    if trace.ship_type == "lng_carrier" and not (trace.text("propulsion") or is_electric(trace)):
        return Suspicion("the kind of propulsion of this LNG carrier was not found", "propulsion")
    return None


def _about_auxiliary_power(case: Case) -> Suspicion | None:
    trace = case.trace
    if "p_ae" not in case.stated and has_own_basis(trace):
        return Suspicion("the file does not take P_AE from the formula, and we did not find its value", "p_ae")
    if trace.ship_type in PASSENGER_SHIPS and _lacks(case, "electric_load"):
        return Suspicion("P_AE may come from an electric power table that we did not find", "electric_load")
    if not trace.ship_type and not case.stated.keys().isdisjoint(("gas_compressor", "boil_off_rate")):
        return Suspicion("P_AE may include the additions of an LNG carrier", "ship_type")
    if "reliquefied_share" in trace.steps and not _is_higher(case, "p_ae"):
        return Suspicion("only part of the boil-off may be reliquefied", "reliquefied_share")
    higher = _is_higher(case, "p_ae")
    if higher and trace.ship_type == "lng_carrier" and not is_steam(trace) and "p_ae_base" not in trace.steps:
        name = "reliquefied_share" if trace.knows("boil_off_rate") else "gas_compressor"
        return Suspicion("P_AE may include reliquefaction or gas compressors that we did not find", name)
    return None


def _about_index(case: Case, lower: bool) -> Suspicion | None:
    if found := unread_factor(case, exactly=True) or _unread_gas_mode(case):
        return found
    if "p_ae" not in case.stated and (found := _about_auxiliary_power(case)):
        return found
    if not lower:
        return None
    if found := unread_factor(case, exactly=False) or _factor_without_inputs(case):
        return found
    return None if case.comparison.agreed & {"p_me", "v_ref"} or "p_me" in case.stated else _unread_limit(case)


def unread_factor(case: Case, *, exactly: bool) -> Suspicion | None:
    """Factors that the ship's data allow and that we did not find, if they give the file's result or nearly so."""
    trace, result = case.trace, case.stated.get("attained")
    if result is None or "attained" not in trace.steps:
        return None
    allowed = {name: could for name in FACTORS if (could := available(trace, name)) != 1 and _unsaid(case, name, could)}
    for chosen in (each for count in range(len(allowed)) for each in combinations(allowed, count + 1)):
        if exactly:
            fits = case.comparison.follows("attained", result, {name: (allowed[name],) * 2 for name in chosen})
        else:
            ours = trace.values["attained"]
            theirs = trace.evaluate("attained", {name: allowed[name] for name in chosen}) or ours
            fits = abs(float(result.value) - theirs) < _NEARLY * (ours - theirs)
        if fits:
            factors = listed(f"{name} = {allowed[name]:.4f}" for name in chosen)
            reason = f"it {'follows' if exactly else 'nearly follows'} with {factors}, which we did not find"
            return Suspicion(reason, chosen[0], f"{allowed[chosen[0]]:.4f}" if exactly else "VALUE")
    return None


def _unsaid(case: Case, factor: str, could: float) -> bool:
    """Not stated, or printed so coarsely that its value reads as 1."""
    stated = case.stated.get(factor)
    if stated is None:
        return True
    return stated.source != "correction" and stated.value == 1 and overlap(around(factor, stated), (could, could))


def _factor_without_inputs(case: Case) -> Suspicion | None:
    """A factor that this ship plainly has, and whose size we cannot tell because its inputs were not found either."""
    trace = case.trace
    gain = 1 - float(case.stated["attained"].value) / trace.values["attained"]
    for factor in (each for each in FACTORS if each not in case.stated):
        for part in PARTS[factor](trace):
            least, most = _USUAL_GAINS.get(part.key, (0, 1))
            if part.shown and not all(map(trace.knows, part.inputs)) and least <= gain < most:
                return Suspicion(f"the ship may claim {factor} for {part.label}, which we did not find", factor)
    return None


def _unread_gas_mode(case: Case) -> Suspicion | None:
    trace = case.trace
    gas_tank = any(fuel not in OILS for fuel in trace.suffixes("tank_volume"))
    dual = {side: any(is_dual_fuel(trace, side, each) for each in engines_of(trace, side)) for side in ("me", "ae")}
    bases = {base_of(name) for name in case.stated}
    for side in ("me", "ae"):
        own_signs = bases & {f"sfc_{side}_pilot", f"fuel_{side}_gas", f"cf_{side}_gas"}
        ship_signs = (gas_tank or "f_dfgas" in bases) and not any(dual.values())
        if not dual[side] and (own_signs or ship_signs) and f"sfc_{side}_gas" not in case.inputs.denied:
            return Suspicion("the ship seems to burn gas, but its gas consumption was not found", f"sfc_{side}_gas")
    return None


def _unread_tank(case: Case) -> Suspicion | None:
    for fuel in case.trace.suffixes("tank_density", "tank_lcv", "tank_filling"):
        if _lacks(case, name := f"tank_volume.{fuel}"):
            return Suspicion(f"the file describes a tank for {FUEL_TABLE[fuel].label} whose volume was not found", name)
    return None


def _about_phase(case: Case, name: str) -> Suspicion | None:
    trace = case.trace
    dates = trace.steps["phase"].ancestry if "phase" in trace.steps else frozenset()
    if not any(each.endswith("_date") for each in dates) or (name != "phase" and "phase" in case.stated):
        return None
    # The keel-laying date counts for a ship without a contract, unless the contract may be on an unread page.
    start_is_known = "contract_date" in dates or ("keel_date" in dates and not case.unread)
    for other in (each for each in range(4) if _follows_from_phase(case, name, case.stated[name], each)):
        if other > trace.values["phase"] and "delivery_date" not in dates:
            return Suspicion(f"a late delivery may put the ship in phase {other}", "delivery_date")
        if not start_is_known:
            return Suspicion(f"the date of the contract may put the ship in phase {other}", "contract_date")
    return None


def _follows_from_phase(case: Case, name: str, reading: Reading, phase: int) -> bool:
    if name == "phase":
        return reading.value == phase
    return case.comparison.follows(name, reading, {"phase": (phase, phase)})


def _about_factor(case: Case, factor: str, lower: bool) -> Suspicion | None:
    trace = case.trace
    if lower != (factor == "f_j") or not is_favourable(factor, float(case.stated[factor].value)):
        return None
    if factor == "f_j" and trace.knows("mcr_lim") and not trace.knows("mcr_me"):
        return Suspicion("it rests on the unlimited MCR, which we did not find", "mcr_me")
    if factor in ("f_j", "f_i") and not trace.text("ice_class") and trace.ship.declared.get("f_m") == HEAVY_ICE:
        return Suspicion("f_m shows an ice class that we did not find", "ice_class")
    for part in PARTS[factor](trace):
        lacking = [name for name in part.inputs if not trace.knows(name)]
        if part.shown and lacking:
            return Suspicion(f"it may include a part for {part.label}, which needs {label(lacking[0])}", lacking[0])
    return None


def _taken_on_trust(case: Case, name: str) -> Suspicion | None:
    for each in ("p_pto", "p_pti", "f_dfgas"):
        step = case.trace.steps.get(each)
        if step and step.lacks and each in case.basis(name) and case.stated[each].source != "correction":
            return Suspicion(f"{label(each)} is given without {label(step.lacks[0])}", step.lacks[0])
    return None
