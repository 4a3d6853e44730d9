"""P_AE: by formula, from the electric power table or from monitoring, and with the additions of LNG carriers."""

from collections.abc import Iterator

from verify.recompute.consumption import gas_consumption
from verify.recompute.engines import engines_of, is_electric, is_steam, mentioned, name_for, suffixed
from verify.recompute.trace import Slip, Trace, total
from verify.rules import power, sources

PASSENGER_SHIPS = ("cruise_passenger_ship", "ro_ro_passenger_ship", "passenger_ship")
APPROXIMATIONS = {
    "cruise_passenger_ship": (power.cruise_auxiliary_power, power.CRUISE_WORKING),
    "ro_ro_passenger_ship": (power.ro_pax_auxiliary_power, power.RO_PAX_WORKING),
}
NO_AUXILIARY_TERM = "leaves out the auxiliary engines"


def base_name(trace: Trace) -> str:
    """The name of P_AE before any additions."""
    has_additions = mentioned(trace, "gas_compressor") or _reliquefies(trace)
    return "p_ae_base" if has_additions and trace.ship_type == "lng_carrier" and not _is_given(trace) else "p_ae"


def is_monitored(trace: Trace) -> bool:
    # A new ship has no year at sea behind it.
    return trace.text("p_ae_basis") == "monitored" and trace.ship.index == "EEXI"


def has_own_basis(trace: Trace) -> bool:
    """The file takes P_AE from monitoring, or from an electric power table whose figures it does not all give."""
    cites_table = trace.text("p_ae_basis") == "power_table" or trace.knows("electric_load")
    return is_monitored(trace) or (cites_table and not (trace.knows("electric_load") and trace.knows("eta_gen")))


def _may_be_measured(trace: Trace) -> bool:
    """No basis gives a P_AE of 0, and only a round figure meets the formula on MCR_lim by chance."""
    p_ae, limit = trace.ship.declared.get("p_ae", 0), trace.values.get("mcr_lim")
    if not limit or trace.ship.claims_all or p_ae % 10 == 0:
        return p_ae > 0
    return abs(p_ae - power.auxiliary_power(limit)) > (0.05 if p_ae % 1 else 0.5) + 1e-6


def _is_given(trace: Trace) -> bool:
    return trace.picks.get("p_ae") == "given" or (trace.ship.claims_all and "p_ae" in trace.ship.declared)


def _reliquefies(trace: Trace) -> bool:
    # Every LNG carrier has a boil-off rate; only the share shows a reliquefaction plant.
    share = trace.values.get("reliquefied_share")
    return share != 0 and (mentioned(trace, "reliquefied_share") or mentioned(trace, "cop_cooling"))


def _no_term() -> list[Slip]:
    return [Slip(NO_AUXILIARY_TERM, (0.0,))]


def derive_base(trace: Trace) -> None:
    name = base_name(trace)
    may_be_given = has_own_basis(trace) and _may_be_measured(trace)
    methods = ["table"] if trace.has("electric_load") and (trace.has("eta_gen") or not may_be_given) else []
    approximated = trace.ship.index == "EEXI" and trace.ship_type in APPROXIMATIONS and trace.has("gt")
    # The formula is for ships whose sea load follows their engines; a cruise ship's does not.
    if trace.ship_type == "cruise_passenger_ship":
        methods += ["approximation"] if approximated else ["table"] if not methods else []
        methods += [] if is_electric(trace) or not trace.knows("mcr_me") else ["formula"]
    else:
        methods += ["formula"] if not methods or trace.knows("mcr_me") or trace.knows("mpp") else []
        methods += ["approximation"] if approximated else []
    if trace.flag("limit_permanent") and trace.has("mcr_lim") and not is_electric(trace):
        methods.append("derated")
    if is_steam(trace):
        methods.append("turbo_generator")
    if may_be_given:
        # Last, so that a value which does follow from a formula needs no review.
        methods.insert(0 if trace.ship.claims_all else len(methods), "given")

    match trace.choose("p_ae", *methods):
        case "given":
            trace.take_given("p_ae", () if is_monitored(trace) else trace.absent("electric_load", "eta_gen"))
        case "table":
            if not trace.given_instead(name, "electric_load", "eta_gen"):
                inputs = ("electric_load", "eta_gen")
                trace.add(name, inputs, lambda load, eta: load / eta, "{} / {}", sources.P_AE_TABLE, slips=_no_term)
        case "approximation":
            formula, template = APPROXIMATIONS[trace.ship_type]
            trace.add(name, ["gt"], formula, template, sources.P_AE_PASSENGER, sources=["ship_type"], slips=_no_term)
            trace.note("p_ae", "P_AE is approximated from the gross tonnage, in place of an electric power table.")
        case "turbo_generator":
            trace.constant(name, 0, "0: the turbo-generators' load is in the SFC", sources.P_AE_STEAM, "propulsion")
            trace.note("p_ae", "P_AE is 0, as for a steam ship whose SFC includes the turbo-generators' load.")
        case "derated":
            _by_formula(trace, name, "mcr_lim", sources.P_AE_DERATED)
            trace.note("p_ae", "P_AE is taken from the limited MCR, as is allowed for a permanently de-rated engine.")
        case _:
            _by_formula(trace, name, "mpp" if is_electric(trace) else "mcr_me", sources.P_AE)
            if "derated" in methods:
                trace.note("p_ae", "P_AE is taken from the original MCR, although the limit is permanent.")
            if "table" in methods:
                trace.note("p_ae", "P_AE follows the formula, not the electric power table.")
            elif trace.ship_type in PASSENGER_SHIPS and name in trace.steps and trace.steps[name].lacks is None:
                _note_hotel_load(trace, approximated)


def _note_hotel_load(trace: Trace, approximated: bool) -> None:
    message = (
        f"The formula for cargo ships gives a P_AE of {trace.values['p_ae']:,.0f} kW, but may not apply: a passenger "
        "ship's load at sea is usually far higher, and is then taken from an electric power table."
    )
    if approximated:
        formula, _ = APPROXIMATIONS[trace.ship_type]
        message += f" Without one, P_AE,app is {formula(trace.values['gt']):,.0f} kW."
    trace.note("p_ae", message)


def _by_formula(trace: Trace, name: str, rating: str, rule: sources.Rule) -> None:
    if trace.given_instead(name, rating):
        return
    with_motor = not is_electric(trace) and trace.has("p_pti")
    mcr, p_pti = trace.values[rating], trace.values["p_pti"] if with_motor else 0.0
    installed = f"({{}} + {{}} / {power.LOAD})" if with_motor else "{}"
    large = mcr + p_pti / power.LOAD >= power.LARGE_PLANT
    small_share, base, threshold = power.SMALL_PLANT_SHARE, power.LARGE_PLANT_BASE, f"{power.LARGE_PLANT:,} kW"

    def slips() -> Iterator[Slip]:
        yield from _no_term()
        if limit := trace.values.get("mcr_lim"):
            text = "is taken from MCR_lim, where the original MCR applies"
            yield Slip(text, (power.auxiliary_power(limit, p_pti),))
            yield Slip(text, (power.large_plant_power(limit) if large else small_share * limit,))
        if large:
            yield Slip(f"is {small_share:.0%} of the MCR, which holds only below {threshold}", (small_share * mcr,))
            yield Slip(f"leaves out the {base} kW", (power.LARGE_PLANT_SHARE * mcr,))
        else:
            yield Slip(f"takes the formula for {threshold} and above", (power.large_plant_power(mcr),))
        if p_me := trace.values.get("p_me"):
            yield Slip("is taken from P_ME, where the MCR applies", (power.auxiliary_power(p_me, p_pti),))
        if with_motor:
            yield Slip("leaves out the shaft motor", (power.auxiliary_power(mcr),))

    trace.add(
        name,
        (rating, "p_pti") if with_motor else (rating,),
        power.auxiliary_power,
        f"{power.LARGE_PLANT_SHARE} × {installed} + {base}" if large else f"{small_share} × {installed}",
        rule,
        slips=slips,
    )


def derive_lng_additions(trace: Trace) -> None:
    if base_name(trace) == "p_ae":
        return
    parts = ["p_ae_base"]
    if _reliquefies(trace):
        if trace.given_instead("p_ae", "cargo_volume", "boil_off_rate"):
            return
        parts.append(_reliquefaction(trace))
    if compressor := trace.text("gas_compressor"):
        parts.append(_high_pressure(trace) if compressor == "high_pressure" else _low_pressure(trace))
    trace.add(
        "p_ae",
        parts,
        total,
        " + ".join(["{}"] * len(parts)),
        sources.P_AE_LNG,
        sources=("gas_compressor",),
        slips=lambda: [*_no_term(), Slip("leaves out the additions for an LNG carrier", (trace.values["p_ae_base"],))],
    )


def _reliquefaction(trace: Trace) -> str:
    if not trace.has("cop_cooling"):
        trace.constant("cop_cooling", power.COP_COOLING, "the default", sources.P_AE_LNG)
    if not trace.has("reliquefied_share"):
        trace.constant("reliquefied_share", 1.0, "not given, so all of it", sources.ASSUMED)
    trace.add(
        "p_reliquefaction",
        ("cargo_volume", "boil_off_rate", "cop_cooling", "reliquefied_share"),
        power.reliquefaction_power,
        power.RELIQUEFACTION_WORKING,
        sources.P_AE_LNG,
    )
    return "p_reliquefaction"


def _low_pressure(trace: Trace) -> str:
    share = power.LOW_PRESSURE_COMPRESSOR
    trace.add("p_compressor", ["p_me"], lambda p_me: share * p_me, f"{share} × {{}}", sources.P_AE_LNG)
    return "p_compressor"


def _high_pressure(trace: Trace) -> str:
    with_pilot = trace.choose("compressor_fuel", "gas", "gas and pilot fuel") != "gas"
    if with_pilot:
        trace.note("p_ae", "The power of the gas compressors is reckoned on gas and pilot fuel together.")
    engines = engines_of(trace, "me")
    if not all(trace.knows(suffixed("p_me", engine)) for engine in engines):
        engines = [""]
    inputs: list[str] = []
    for engine in engines:
        p_me, pilot = suffixed("p_me", engine), name_for(trace, "sfc_me_pilot", engine)
        if trace.has(gas := gas_consumption(trace, "me", engine)):
            inputs += (p_me, gas, p_me, pilot) if with_pilot and trace.has(pilot) else (p_me, gas)
    if not inputs:
        trace.need("sfc_me_gas")

    def compressor(*values: float) -> float:
        grams = sum(p_me * rate for p_me, rate in zip(values[::2], values[1::2], strict=True))
        return power.HIGH_PRESSURE_COMPRESSOR * grams / 1000

    products = " + ".join(["{} × {}"] * (len(inputs) // 2))
    template = f"{power.HIGH_PRESSURE_COMPRESSOR} × ({products}) / 1000"
    trace.add("p_compressor", inputs, compressor, template, sources.P_AE_LNG)
    return "p_compressor"
