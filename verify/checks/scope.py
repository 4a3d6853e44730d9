"""Rules that the file applies to a ship, an engine or a trial for which they may not hold."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from verify.checks.case import Case, Doubt
from verify.checks.inputs import base_of
from verify.recompute import recompute
from verify.recompute.engines import engines_of, has_one_engine, is_electric, is_steam, name_for
from verify.recompute.trace import Trace
from verify.rules import factors, sources, speed
from verify.rules.fuels import DEFAULT_SFC, FUEL_TABLE, OILS, oil_with_lcv
from verify.rules.power import LOAD
from verify.rules.required import EEXI_BANDS
from verify.wording import distinct, label, on_page, printed, sentence, set_option

_OIL_FACTORS = {FUEL_TABLE[fuel].cf for fuel in OILS}


def doubts_of(case: Case) -> tuple[Doubt, ...]:
    searches = (_lng_carrier, _passenger_ship, _calorific_value, _steam_sfc, _shuttle_tanker, _ballast, _derated_ro_ro)
    return tuple(doubt for search in searches for doubt in search(case))


def _results(case: Case, values: Mapping[str, float | None]) -> str:
    attained, required = values.get("attained"), values.get("required")
    if attained is None:
        return f"the attained {case.index} cannot be computed"
    if required is None:
        return f"the attained {case.index} is {attained:#.4g}"
    first, second = distinct(attained, required)
    side = "above" if attained > required else "within"
    return f"the attained {case.index} is {first}, {side} the required {second}"


def _exceeds(values: Mapping[str, float | None]) -> bool:
    attained, required = values.get("attained"), values.get("required")
    return attained is not None and required is not None and attained > required


def _changed(trace: Trace, changes: Mapping[str, float]) -> dict[str, float | None]:
    return {name: trace.evaluate(name, changes) for name in ("attained", "required")}


def _lng_carrier(case: Case) -> Iterator[Doubt]:
    trace = case.trace
    if case.index != "EEXI" or trace.ship_type != "gas_carrier" or not trace.flag("carries_lng"):
        return
    declared = {name: value for name, value in trace.ship.declared.items() if name != "f_c"}
    ship = replace(trace.ship, data={**trace.ship.data, "ship_type": "lng_carrier"}, declared=declared)
    values = recompute(ship, trace.picks).values
    message = (
        "The ship is typed as a gas carrier and carries LNG. For the EEXI such a ship is an LNG carrier, whatever its "
        f"certificate says, with another reference line and no f_c. As an LNG carrier, {_results(case, values)}."
    )
    about = ("ship_type", "carries_lng", "f_c")
    yield Doubt("ship-type-in-doubt", "ship_type", message, sources.LNG_SHIP_TYPE, about, not _exceeds(values))


def _passenger_ship(case: Case) -> Iterator[Doubt]:
    """A cruise ship and a ro-pax ship are passenger ships too, on most of their certificates."""
    trace = case.trace
    if trace.ship_type != "passenger_ship":
        return
    given = [name for name in ("required", "reduction_factor") if name in case.stated and case.stated[name].value]
    if given:
        stated = case.stated[given[0]]
        sign = f"the file gives {label(given[0])} as {printed(given[0], stated)}{on_page(stated)}"
        sign += ", as for a cruise ship or a ro-ro passenger ship"
    elif is_electric(trace) and trace.values.get("gt", 0) >= EEXI_BANDS["cruise_passenger_ship"][0][0]:
        sign = "one does if this is a cruise ship, since it has electric propulsion"
    else:
        return
    message = f"No required {case.index} applies to a passenger ship, but {sign}."
    about, settle = ("ship_type", *given), set_option("ship_type")
    yield Doubt("ship-type-in-doubt", "ship_type", message, sources.REQUIRED, about, settle=settle)


def _calorific_value(case: Case) -> Iterator[Doubt]:
    """An SFC that is corrected to diesel oil is a mass of diesel oil, whatever the engine burns."""
    trace = case.trace
    fuel = FUEL_TABLE.get(oil_with_lcv(trace.values.get("sfc_lcv")))
    if fuel is None or "attained" not in trace.steps:
        return
    used = case.basis("attained")
    low = [
        name
        for name, step in trace.steps.items()
        if name in used
        and base_of(name) in ("cf_me", "cf_ae")
        and step.rule is not sources.MEAN_SFC
        and step.value in _OIL_FACTORS
        and step.value < fuel.cf
        and _is_measured(trace, name)
    ]
    if not low:
        return
    message = (
        f"{sentence(label(low[0]))} is {trace.values[low[0]]}, but the measured SFC stands on "
        f"{printed('sfc_lcv', case.stated['sfc_lcv'])}, the calorific value of {fuel.label}, whose C_F is {fuel.cf}. "
        f"With {fuel.cf} {_results(case, _changed(trace, dict.fromkeys(low, fuel.cf)))}."
    )
    yield Doubt("sfc-basis-carbon-factor", base_of(low[0]), message, sources.SFC_BASIS, (*low, "sfc_lcv"))


def _is_measured(trace: Trace, cf: str) -> bool:
    """Whether an engine with this C_F has an SFC of its own. The default SFC is corrected to nothing."""
    side, engine = cf[3:5], cf.partition(".")[2]
    rates = (name_for(trace, f"sfc_{side}", each) for each in ([engine] if engine else engines_of(trace, side)))
    return trace.ship.index == "EEDI" or any(trace.values.get(rate) != DEFAULT_SFC[side] for rate in rates)


def _steam_sfc(case: Case) -> Iterator[Doubt]:
    if is_steam(case.trace) and case.trace.values.get("sfc_me") == DEFAULT_SFC["me"]:
        message = (
            f"SFC_ME is {DEFAULT_SFC['me']:g} g/kWh, the default for a diesel engine, but the ship has steam turbines. "
            "Their SFC is the boilers' fuel over P_ME, and is far higher."
        )
        yield Doubt("rule-may-not-apply", "sfc_me", message, sources.DEFAULT_SFC, ("sfc_me", "propulsion"))


def _shuttle_tanker(case: Case) -> Iterator[Doubt]:
    trace = case.trace
    f_j = trace.values.get("f_j")
    if f_j is None or trace.ship_type != "tanker" or not has_one_engine(trace):
        return
    if f_j == factors.SHUTTLE_TANKER or any(step.rule is sources.F_J_SHUTTLE for step in trace.steps.values()):
        without = _changed(trace, {"f_j": f_j / factors.SHUTTLE_TANKER})
        message = (
            f"The f_j of {factors.SHUTTLE_TANKER} is for shuttle tankers with twin engines and twin propellers, but "
            f"this ship has one main engine. Without it {_results(case, without)}."
        )
        yield Doubt("rule-may-not-apply", "f_j", message, sources.F_J_SHUTTLE, ("f_j", "n_me", "shuttle_tanker"))


def _ballast(case: Case) -> Iterator[Doubt]:
    trace = case.trace
    trial, dwt = trace.values.get("trial_dwt"), trace.values.get("dwt")
    if not trial or not dwt or "trial_speed" not in case.basis("v_ref") or trial >= speed.LIGHTEST_LADEN_TRIAL * dwt:
        return
    message = (
        f"The trial was run at {trial:,.0f} t, {trial / dwt:.0%} of the deadweight, which is a ballast condition. "
        "The formulas for a trial at the design or the EEDI draught do not fit it: model tests or a validated "
        "calculation must carry the speed to the EEDI draught."
    )
    about = ("trial_dwt", "dwt", "v_ref")
    yield Doubt("rule-may-not-apply", "v_ref", message, sources.BALLAST_TRIAL, about, may_comply=True)


def _derated_ro_ro(case: Case) -> Iterator[Doubt]:
    trace, key = case.trace, "roro_speed"
    if key not in trace.choices or not any(step.rule is sources.F_J_RORO_DERATED for step in trace.steps.values()):
        return
    taken = trace.picks.get(key, trace.choices[key][0])
    (other,) = (option for option in trace.choices[key] if option != taken)
    picks = {**trace.picks, key: other}
    # An engine that counts as de-rated does so for P_AE too.
    if picks.get("p_ae", trace.choices.get("p_ae", ("",))[0]) in ("formula", "derated"):
        picks["p_ae"] = "derated" if other == "limited" else "formula"
    values = recompute(trace.ship, picks).values
    with_p_ae = " with P_AE from that MCR too," if values.get("p_ae") != trace.values.get("p_ae") else ""
    if "f_j" not in trace.values or "f_j" not in values:
        return
    message = (
        "Under a permanent limit it is unconfirmed which speed the Froude number of f_j takes. "
        f"At {LOAD:.0%} of the {taken} MCR, as taken here, f_j is {trace.values['f_j']:.4f} and "
        f"{_results(case, trace.values)}. "
        f"At {LOAD:.0%} of the {other} MCR,{with_p_ae} f_j is {values['f_j']:.4f} and {_results(case, values)}."
    )
    decides = _exceeds(values) != _exceeds(trace.values)
    code = "rule-may-not-apply" if decides else "method-used"
    yield Doubt(code, "f_j", message, sources.F_J_RORO_DERATED, ("f_j", "limit_permanent"), not _exceeds(values))
