"""The SFC and the C_F of one engine in one mode."""

from collections.abc import Callable, Iterator
from functools import partial

from verify import interpolation
from verify.recompute.engines import engines_of, is_dual_fuel, is_steam, name_for, suffixed
from verify.recompute.trace import Remark, Slip, Trace, same
from verify.rules import sources
from verify.rules.fuels import AUXILIARY_TEST_LOAD, DEFAULT_CF, DEFAULT_SFC, FUEL_TABLE, OILS, oil_with_lcv
from verify.rules.power import LOAD
from verify.wording import figure, label

FAR_BEYOND_TABLE = 0.10
_DEFAULT_FUELS = {"_gas": "lng", "_pilot": "diesel"}
_MISTAKEN_CALORIFIC_VALUES = (50.0, 48.0, 42.7)  # MJ/kg: methane, LNG, diesel oil
_SAME_FUEL = "The auxiliary engines' fuel is not named; the main engine's is taken."


def derive_tested_sfc(trace: Trace) -> None:
    """SFC_ME at P_ME, between the points of the test report."""
    points: dict[float, float] = {}
    used: list[str] = []
    for row in trace.suffixes("sfc_test"):
        sfc, at_power, at_load = (f"{base}.{row}" for base in ("sfc_test", "sfc_test_power", "sfc_test_load"))
        if trace.knows(sfc) and trace.knows(at_power):
            points[trace.values[at_power]] = trace.values[sfc]
            used += (sfc, at_power)
        elif trace.knows(sfc) and trace.knows(at_load) and trace.knows("mcr_me"):
            points[trace.values[at_load] / 100 * trace.values["mcr_me"]] = trace.values[sfc]
            used += (sfc, at_load, "mcr_me")
    if len(points) < 2 or trace.suffixes("sfc_me") or not trace.knows("p_me"):
        return
    table, rating = sorted(points.items()), trace.values.get("mcr_me")
    # Without a limit the SFC is that at 75% of the MCR, also where a shaft generator lowers P_ME.
    basis, share = ("mcr_me", LOAD) if rating and not trace.knows("mcr_lim") and not is_steam(trace) else ("p_me", 1)
    power = share * trace.values[basis]
    (p0, sfc0), (p1, sfc1) = interpolation.neighbours(table, power)
    inside = table[0][0] - 1 <= power <= table[-1][0] + 1

    def extreme(pick: Callable[[list[float]], float], value: float) -> float:
        return pick(interpolation.readings_of_test(table, share * value, rating or table[-1][0]))

    def slips() -> Iterator[Slip]:
        if rating:
            yield Slip(
                f"is the SFC at {LOAD:.0%} of the MCR, not at P_ME", (interpolation.linear(table, LOAD * rating),)
            )
        yield from (Slip(f"is the test point at {p:,.0f} kW, not the SFC at P_ME", (sfc,)) for p, sfc in table)
        if rating and (limit := trace.values.get("mcr_lim")):
            text = "is read at P_ME's share of the limited MCR, where its share of the original MCR applies"
            yield Slip(text, (interpolation.linear(table, power / limit * rating),))
            yield Slip("is the SFC at MCR_lim, not at P_ME", (interpolation.linear(table, limit),))
        yield Slip(
            "has the weights of the two test points swapped", (sfc0 + sfc1 - interpolation.linear(table, power),)
        )

    at = "{}" if share == 1 else f"{share} × {{}}"
    trace.add(
        "sfc_me",
        [basis],
        lambda value: interpolation.linear(table, share * value),
        f"{figure(sfc0)} + ({figure(sfc1)} − {figure(sfc0)}) × ({at} − {figure(p0)}) / ({figure(p1)} − {figure(p0)})",
        sources.SFC_BEYOND_TESTS if not inside else sources.SFC_AT_P_ME if share == 1 else sources.SFC_FROM_TEST,
        sources=used,
        spread=[partial(extreme, min), partial(extreme, max)] if inside else (),
        slips=slips,
    )
    if is_far_beyond(table, power):
        message = f"P_ME, {power:,.0f} kW, lies far outside the tested loads, so SFC_ME is extrapolated."
        trace.remarks.append(Remark("beyond-table", "sfc_me", message, "review"))


def derive_tested_auxiliary_sfc(trace: Trace) -> None:
    for engine in ("", *trace.suffixes("sfc_ae_test")):
        if trace.knows(test := suffixed("sfc_ae_test", engine)):
            trace.add(
                suffixed("sfc_ae", engine), [test], same, f"{{}} at {AUXILIARY_TEST_LOAD}% load", sources.SFC_FROM_TEST
            )


def is_far_beyond(table: list[interpolation.Point], power: float) -> bool:
    return not (1 - FAR_BEYOND_TABLE) * table[0][0] <= power <= (1 + FAR_BEYOND_TABLE) * table[-1][0]


def assume_default_sfc(trace: Trace, side: str) -> None:
    name, default = f"sfc_{side}", DEFAULT_SFC[side]
    text = f"No {label(name)} is given, so the default of {default:.0f} g/kWh applies, with C_F {DEFAULT_CF}."
    # The defaults are those of diesel engines.
    applies = trace.ship.index == "EEXI" and not (side == "me" and is_steam(trace))
    if applies and trace.assume(f"default_{name}", name, text):
        trace.constant(name, default, "the default", sources.DEFAULT_SFC)


def fuel_of(trace: Trace, side: str, mode: str, engine: str) -> tuple[str, str]:
    """The name under which the engine's fuel is given, and that fuel, or "" if it is not named."""
    name = name_for(trace, f"fuel_{side}{mode}", engine)
    fuel = trace.text(name)
    if not mode and fuel not in OILS and is_dual_fuel(trace, side, engine):
        # "Fuel: LNG" on a dual-fuel engine says nothing about its liquid mode.
        return name, ""
    if mode == "_gas" and not fuel:
        plain = name_for(trace, f"fuel_{side}", engine)
        if trace.text(plain) not in ("", *OILS):
            return plain, trace.text(plain)
    return name, fuel


def gas_consumption(trace: Trace, side: str, engine: str) -> str:
    """The name of the engine's gas consumption in g/kWh. Where there is a heat rate, that is the primary datum."""
    name, heat = name_for(trace, f"sfc_{side}_gas", engine), name_for(trace, f"heat_{side}_gas", engine)
    # A heat rate for all engines says nothing about one that has an SFC of its own.
    if ("." in name and "." not in heat) or not trace.has(heat):
        return name
    name = heat.replace("heat", "sfc")
    fuel_name, fuel = fuel_of(trace, side, "_gas", engine)
    lcv = FUEL_TABLE[fuel or "lng"].lcv / 1000
    slips = [
        Slip(
            f"takes a calorific value of {other * 1000:,.0f} kJ/kg, not {lcv * 1000:,.0f}",
            (trace.values[heat] / other,),
        )
        for other in _MISTAKEN_CALORIFIC_VALUES
    ]
    template = f"{{}} / {lcv:g}"
    trace.add(
        name, [heat], lambda rate: rate / lcv, template, sources.GAS_HEAT_RATE, sources=[fuel_name], slips=slips.copy
    )
    return name


def pilot_consumption(trace: Trace, side: str, engine: str) -> str:
    name = name_for(trace, f"sfc_{side}_pilot", engine)
    text = "No pilot fuel is given, and the result follows without any."
    if not trace.has(name) and trace.assume(f"no_{name}", name, text, typed=False):
        trace.constant(name, 0, "no pilot fuel", sources.ASSUMED)
    return name


def carbon_factor(trace: Trace, side: str, mode: str, engine: str) -> str:
    """Derive the C_F of one engine in one mode, and return its name. Engines on one fuel share the bare name."""
    base = f"cf_{side}{mode}"
    name = name_for(trace, base, engine)
    if name == base and engine:
        sharing = [each for each in engines_of(trace, side) if f"{base}.{each}" not in trace.ship.declared]
        users = [each for each in sharing if not mode or is_dual_fuel(trace, side, each)]
        if len({fuel_of(trace, side, mode, each)[1] for each in users}) > 1:
            name = suffixed(base, engine)
    if name not in trace.steps and name not in trace.failed:
        trace.attempt(name, _derive_carbon_factor, name, side, mode, engine)
    return name


def _derive_carbon_factor(trace: Trace, name: str, side: str, mode: str, engine: str) -> None:
    fuel_name, fuel = fuel_of(trace, side, mode, engine)
    declared = trace.ship.declared.get(name, trace.ship.declared.get(f"cf_{side}{mode}"))
    sfc = name_for(trace, f"sfc_{side}", engine)
    dual_liquid = not mode and is_dual_fuel(trace, side, engine)
    if not mode and _takes_default_cf(trace, name, sfc, side, fuel):
        trace.constant(name, DEFAULT_CF, "goes with the default SFC", sources.DEFAULT_SFC, sfc)
    elif not mode and (basis := _oil_of_the_sfc(trace, name, fuel, declared)):
        trace.constant(name, FUEL_TABLE[basis].cf, FUEL_TABLE[basis].label, sources.SFC_BASIS, "sfc_lcv")
    elif fuel:
        _from_table(trace, name, fuel, fuel_name)
    elif declared is not None and (fuel := _fuel_with(declared, OILS if dual_liquid else tuple(FUEL_TABLE))):
        trace.constant(name, FUEL_TABLE[fuel].cf, f"as given: {FUEL_TABLE[fuel].label}", sources.CARBON_FACTOR, name)
    elif mode:
        _from_table(trace, name, _DEFAULT_FUELS[mode], fuel_name)
    elif dual_liquid and declared is not None and _fuel_with(declared, tuple(FUEL_TABLE)):
        # The file's C_F is that of the gas, so the liquid mode is left to the default.
        gas_cf = declared
        trace.add(name, (), lambda: FUEL_TABLE["diesel"].cf, "diesel or gas oil", sources.CARBON_FACTOR, also=[gas_cf])
    elif trace.take_given(name, [fuel_name]):
        return
    elif dual_liquid and trace.assume(f"diesel_{side}", name, "The liquid fuel is not named; diesel oil is taken."):
        _from_table(trace, name, "diesel", fuel_name)
    elif side == "ae" and trace.knows("cf_me") and trace.assume("same_fuel", name, _SAME_FUEL):
        trace.add(name, ["cf_me"], float, "as the main engine: {}", sources.ASSUMED)
    else:
        trace.need(name if trace.knows(fuel_name) else fuel_name)


def _takes_default_cf(trace: Trace, name: str, sfc: str, side: str, fuel: str) -> bool:
    """The default SFC goes with C_F 3.114 whatever fuel the ship burns."""
    if trace.ship.index != "EEXI" or trace.values.get(sfc) != DEFAULT_SFC[side] or fuel == "hfo":
        return False
    if sfc in trace.steps:
        return trace.steps[sfc].rule is sources.DEFAULT_SFC
    text = f"{label(sfc)} is the default value, so its C_F is {DEFAULT_CF} whatever fuel is named."
    if name in trace.ship.declared:
        if taken := bool(fuel) and _fuel_with(trace.ship.declared[name], tuple(FUEL_TABLE)) == "hfo":
            trace.note(name, text)
        return taken
    return trace.assume(f"default_{name}", name, text, typed=False)


def _oil_of_the_sfc(trace: Trace, name: str, fuel: str, declared: float | None) -> str:
    """The lighter oil to which the SFC is corrected, if the file rightly takes its C_F though it names another."""
    basis = oil_with_lcv(trace.values.get("sfc_lcv"))
    if not basis or fuel not in OILS or FUEL_TABLE[basis].cf <= FUEL_TABLE[fuel].cf:
        return ""
    text = f"The SFC stands on the calorific value of {FUEL_TABLE[basis].label}, so C_F is that fuel's."
    if declared is None:
        return basis if trace.assume("oil_of_the_sfc", name, text, typed=False) else ""
    if found := _fuel_with(declared, (basis,)):
        trace.note(name, text)
    return found


def _fuel_with(cf: float, fuels: tuple[str, ...]) -> str:
    """The fuel whose C_F this is, perhaps rounded to two decimals."""
    return next((fuel for fuel in fuels if cf in (FUEL_TABLE[fuel].cf, round(FUEL_TABLE[fuel].cf + 1e-9, 2))), "")


def _from_table(trace: Trace, name: str, fuel: str, fuel_name: str) -> None:
    own = FUEL_TABLE[fuel]

    def slips() -> Iterator[Slip]:
        for other in FUEL_TABLE.values():
            yield Slip(f"is the C_F of {other.label}, but the fuel is {own.label}", (other.cf,))

    trace.add(name, (), lambda: own.cf, own.label, sources.CARBON_FACTOR, sources=[fuel_name], slips=slips)
