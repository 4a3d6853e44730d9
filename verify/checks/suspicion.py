"""Reasons to think that a mismatch is our failure to read the file, and not the file's mistake."""

from typing import NamedTuple

from verify.checks.case import Case
from verify.checks.inputs import base_of, is_possible
from verify.checks.rounding import around, overlap
from verify.recompute.auxiliary import PASSENGER_SHIPS
from verify.recompute.engines import engines_of, is_dual_fuel, is_electric, is_steam
from verify.recompute.factor_parts import PARTS
from verify.recompute.factors import available, is_favourable
from verify.report import Value
from verify.rules.factors import FACTORS, ICE_CLASSES, ICE_POWER, RORO_EXPONENTS
from verify.rules.fuels import OILS
from verify.wording import label

POWERS_OF_TEN = (10, 0.1, 100, 0.01, 1000, 0.001)
_DECIDED_BY_FEATURES = ("p_me", "p_ae", "sfc_me", "sfc_ae", "v_ref", "attained", "f_dfgas", *FACTORS)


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
            if any(comparison.follows(name, reading, {each: (value, value)}) for value in moved):
                return {each}
    return set()


def result_bears_us_out(case: Case, name: str) -> bool:
    """The file's own index follows from our value and not from the printed one, which is then only misprinted."""
    comparison = case.comparison
    result = next((each for each in ("attained", "required") if each != name and name in case.basis(each)), None)
    if result is None or result not in comparison.agreed:
        return False
    wrong = case.trace.evaluate(result, {name: float(case.stated[name].value)})
    return wrong is None or not overlap(around(result, case.stated[result]), (wrong, wrong))


def suspicion_about(case: Case, name: str) -> Suspicion | None:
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


def _lacks(case: Case, name: str) -> bool:
    return name not in case.stated and name not in case.inputs.denied and not case.trace.suffixes(name)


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
    if trace.ship_type in PASSENGER_SHIPS and _lacks(case, "electric_load"):
        return Suspicion("P_AE may come from an electric power table that we did not find", "electric_load")
    higher = "p_ae" in case.stated and float(case.stated["p_ae"].value) > trace.values["p_ae"]
    if higher and trace.ship_type == "lng_carrier" and not is_steam(trace) and "p_ae_base" not in trace.steps:
        name = "reliquefied_share" if trace.knows("boil_off_rate") else "gas_compressor"
        return Suspicion("P_AE may include reliquefaction or gas compressors that we did not find", name)
    return None


def _about_index(case: Case, lower: bool) -> Suspicion | None:
    trace, comparison = case.trace, case.comparison
    for factor in FACTORS:
        could, stated = available(trace, factor), case.stated.get(factor)
        hidden = stated is None or (stated.value == 1 and overlap(around(factor, stated), (could, could)))
        unsaid = hidden and (stated is None or stated.source != "correction") and could != 1
        if unsaid and comparison.follows("attained", case.stated["attained"], {factor: (could, could)}):
            return Suspicion(f"it follows with {factor} = {could:.4f}, which we did not find", factor, f"{could:.4f}")
    if found := _unread_gas_mode(case):
        return found
    if "p_ae" not in case.stated and (found := _about_auxiliary_power(case)):
        return found
    if not lower:
        return None
    for factor in _signalled_factors(case):
        if factor not in case.stated:
            return Suspicion(f"the ship may claim {factor}, which we did not find", factor)
    return None if comparison.agreed & {"p_me", "v_ref"} or "p_me" in case.stated else _unread_limit(case)


def _signalled_factors(case: Case) -> list[str]:
    """The factors that a ship like this one nearly always claims."""
    trace, ice_class = case.trace, case.trace.text("ice_class")
    signs = {
        "f_j": trace.ship_type in RORO_EXPONENTS
        or trace.flag("shuttle_tanker")
        or (ice_class in ICE_CLASSES and trace.ship_type in ICE_POWER),
        "f_i": ice_class in ICE_CLASSES or trace.flag("csr"),
        "f_c": trace.flag("chemical_tanker")
        or trace.flag("carries_lng")
        or trace.ship_type in ("vehicle_carrier", "ro_ro_passenger_ship"),
        "f_l": trace.suffixes("crane_swl"),
        "f_m": ice_class in ("IA Super", "IA"),
    }
    return [factor for factor, sign in signs.items() if sign]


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


def _about_phase(case: Case, name: str) -> Suspicion | None:
    trace = case.trace
    dates = trace.steps["phase"].ancestry if "phase" in trace.steps else frozenset()
    if not any(each.endswith("_date") for each in dates) or (name != "phase" and "phase" in case.stated):
        return None
    reading, ours = case.stated[name], trace.values["phase"]
    for other in range(4):
        fits = (
            reading.value == other
            if name == "phase"
            else case.comparison.follows(name, reading, {"phase": (other,) * 2})
        )
        if fits and other > ours and "delivery_date" not in dates:
            return Suspicion(f"a late delivery may put the ship in phase {other}", "delivery_date")
        if fits and "contract_date" not in dates:
            return Suspicion(f"the date of the contract may put the ship in phase {other}", "contract_date")
    return None


def _about_factor(case: Case, factor: str, lower: bool) -> Suspicion | None:
    trace = case.trace
    if lower != (factor == "f_j") or not is_favourable(factor, float(case.stated[factor].value)):
        return None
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
