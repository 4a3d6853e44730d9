"""C_F × SFC of the main and the auxiliary engines, named `co2_me` and `co2_ae`, with the dual-fuel rule."""

import math

from verify.recompute import consumption
from verify.recompute.engines import describes_fuel, engines_of, is_dual_fuel, is_electric, name_for, suffixed
from verify.recompute.trace import Slip, Trace, same, weighted_mean, weighted_template
from verify.rules import sources
from verify.rules.fuels import FUEL_TABLE, OILS, PRIMARY_FUEL_SHARE, gas_share


def derive(trace: Trace) -> None:
    trace.attempt("sfc_me", consumption.derive_tested_sfc)
    consumption.derive_tested_auxiliary_sfc(trace)
    sides = _sides(trace)
    trace.attempt("f_dfgas", _derive_gas_availability, sides)
    for side in ("me", "ae"):
        if side in sides.values():
            trace.attempt(f"co2_{side}", _derive_side, side)
    for side, source in sides.items():
        if side != source:
            trace.attempt(f"co2_{side}", _share_generator_sets, side, source)


def _sides(trace: Trace) -> dict[str, str]:
    """For each term of the index, the side whose engines supply it."""
    if trace.values.get("p_ae") == 0:
        return {"me": "me", "ae": "me"}
    if is_electric(trace):
        # One set of generators feeds both propulsion and hotel; a file may call them main or auxiliary engines.
        for side, other in (("me", "ae"), ("ae", "me")):
            if not describes_fuel(trace, side):
                return {"me": other, "ae": other}
    return {"me": "me", "ae": "ae"}


def _share_generator_sets(trace: Trace, side: str, source: str) -> None:
    trace.add(f"co2_{side}", [f"co2_{source}"], same, "{}", sources.ATTAINED)


def _weights(trace: Trace, side: str, engines: list[str]) -> list[str]:
    powers = [f"p_me.{engine}" for engine in engines]
    return powers if side == "me" and all(map(trace.knows, powers)) else [f"mcr_{side}.{engine}" for engine in engines]


def _mean(trace: Trace, name: str, side: str, values: list[str], *, any_one: bool = False) -> str:
    """The power-weighted mean of one value for each engine; returns the name that holds it."""
    if len(set(values)) == 1 and values[0] == name:
        return name
    trace.need(*values)
    each = [trace.values[value] for value in values]
    # The bare name may be primary data, for the engines with no value of their own.
    name = f"{name}_mean" if name in values else name
    weights = _weights(trace, side, engines_of(trace, side))
    if len(set(each)) == 1:
        trace.add(name, values[:1], same, "{}, as for each engine", sources.MEAN_SFC, sources=values)
    else:
        trace.add(
            name,
            weights + values,
            weighted_mean,
            weighted_template(len(values)),
            sources.MEAN_SFC,
            also=each if any_one else (),
            slips=lambda: [
                Slip("is the plain mean, not weighted by power", (sum(each) / len(each),)),
                *(Slip("is one engine's value, not the weighted mean", (value,)) for value in each),
            ],
        )
    return name


def _derive_side(trace: Trace, side: str) -> None:
    name, engines = f"co2_{side}", engines_of(trace, side)
    if not describes_fuel(trace, side) and f"sfc_{side}" not in trace.failed:
        consumption.assume_default_sfc(trace, side)
    liquid = [name_for(trace, f"sfc_{side}", engine) for engine in engines]
    if not any(is_dual_fuel(trace, side, engine) for engine in engines):
        factors = [consumption.carbon_factor(trace, side, "", engine) for engine in engines]
        trace.need(*liquid, *factors)
        one_fuel = len({trace.values[factor] for factor in factors}) == 1
        sfc = _mean(trace, f"sfc_{side}", side, liquid, any_one=not one_fuel)
        cf = _mean(trace, f"cf_{side}", side, factors, any_one=True)
        if one_fuel and len(set(factors)) == 1:
            trace.add(name, (cf, sfc), lambda cf, sfc: cf * sfc, "{} × {}", sources.ATTAINED)
            return
    for engine in engines:
        trace.attempt(suffixed(name, engine), _derive_engine, side, engine)
    trace.need(*(suffixed(name, engine) for engine in engines))
    _mean(trace, name, side, [suffixed(name, engine) for engine in engines])


def _derive_engine(trace: Trace, side: str, engine: str) -> None:
    name, liquid_sfc = suffixed(f"co2_{side}", engine), name_for(trace, f"sfc_{side}", engine)
    if not is_dual_fuel(trace, side, engine):
        inputs = [consumption.carbon_factor(trace, side, "", engine), liquid_sfc]
        trace.add(name, inputs, lambda cf, sfc: cf * sfc, "{} × {}", sources.ATTAINED)
        return
    inputs = [
        consumption.carbon_factor(trace, side, "_pilot", engine),
        consumption.pilot_consumption(trace, side, engine),
        consumption.carbon_factor(trace, side, "_gas", engine),
        consumption.gas_consumption(trace, side, engine),
    ]
    trace.need(*inputs, "f_dfgas")
    primary = trace.values["f_dfgas"] >= PRIMARY_FUEL_SHARE
    if primary:
        if consumption.fuel_of(trace, side, "", engine)[1] and trace.knows(liquid_sfc):
            consumption.carbon_factor(trace, side, "", engine)
        trace.add(name, inputs, _gas_mode, "{} × {} + {} × {}", sources.DUAL_FUEL, sources=["f_dfgas"])
        return
    trace.add(
        name,
        [*inputs, "f_dfgas", consumption.carbon_factor(trace, side, "", engine), liquid_sfc],
        _both_modes,
        "{4} × ({0} × {1} + {2} × {3}) + (1 − {4}) × {5} × {6}",
        sources.DUAL_FUEL,
    )


def _gas_mode(cf_pilot: float, pilot: float, cf_gas: float, gas: float) -> float:
    return cf_pilot * pilot + cf_gas * gas


def _both_modes(
    cf_pilot: float, pilot: float, cf_gas: float, gas: float, f_dfgas: float, cf: float, sfc: float
) -> float:
    # A printed 0.50 may be a rounded 0.497; only a share clearly above one half was taken as the primary fuel.
    share = gas_share(f_dfgas) if f_dfgas > PRIMARY_FUEL_SHARE else f_dfgas
    return share * _gas_mode(cf_pilot, pilot, cf_gas, gas) + (1 - share) * cf * sfc


def _derive_gas_availability(trace: Trace, sides: dict[str, str]) -> None:
    dual = {side: [e for e in engines_of(trace, side) if is_dual_fuel(trace, side, e)] for side in ("me", "ae")}
    if not any(dual.values()):
        return
    gases = {consumption.fuel_of(trace, side, "_gas", each)[1] or "lng" for side in dual for each in dual[side]}
    tanks = trace.suffixes("tank_volume")
    lacking = [f"tank_volume.{gas}" for gas in sorted(gases) if gas not in tanks]
    if lacking and trace.ship_type == "lng_carrier" and trace.ship.declared.get("f_dfgas", 1) >= PRIMARY_FUEL_SHARE:
        value = trace.ship.declared.get("f_dfgas", 1.0)
        trace.constant("f_dfgas", value, "gas from the cargo is the primary fuel", sources.ASSUMED, "ship_type")
        trace.note("f_dfgas", "No gas fuel tank is given. The cargo's boil-off is taken as the primary fuel.")
        return
    if not lacking and not any(fuel in OILS for fuel in tanks):
        lacking = ["tank_volume.diesel"]
    for fuel in tanks:
        if FUEL_TABLE[fuel].density is None:
            lacking += (f"tank_density.{fuel}", f"tank_filling.{fuel}")
    if trace.given_instead("f_dfgas", *lacking):
        return

    ordered = sorted(tanks, key=lambda fuel: fuel not in gases)
    energies = [_tank_energy(trace, fuel) for fuel in ordered]
    on_gas = [_power_on_gas(trace, term, side, dual[side]) for term, side in sides.items() if dual[side]]
    powers = ["p_me", "p_ae"]
    count = len(on_gas)

    def availability(p_me: float, p_ae: float, *rest: float) -> float:
        stored = rest[count:]
        return min(1.0, (p_me + p_ae) / sum(rest[:count]) * sum(stored[: len(gases)]) / sum(stored))

    def plus(first: int, last: int) -> str:
        return " + ".join(f"{{{position}}}" for position in range(first, last))

    first_tank = 2 + count
    template = (
        f"min(1, ({{0}} + {{1}}) / ({plus(2, first_tank)}) × ({plus(first_tank, first_tank + len(gases))})"
        f" / ({plus(first_tank, first_tank + len(energies))}))"
    )
    inputs = powers + on_gas + energies
    trace.need(*inputs)
    stored = [trace.values[energy] for energy in energies]
    value = trace.add(
        "f_dfgas",
        inputs,
        availability,
        template,
        sources.DUAL_FUEL,
        slips=lambda: [
            Slip(f"treats gas as the primary fuel, which needs {PRIMARY_FUEL_SHARE} or more", (1.0,)),
            Slip("leaves out the ratio of all power to dual-fuel power", (sum(stored[: len(gases)]) / sum(stored),)),
        ],
    )
    if value >= PRIMARY_FUEL_SHARE:
        trace.steps["f_dfgas"] = trace.steps["f_dfgas"]._replace(also=(1.0,))


def _tank_energy(trace: Trace, fuel: str) -> str:
    """In GJ."""
    table = FUEL_TABLE[fuel]
    for base, default in (("tank_density", table.density), ("tank_lcv", table.lcv), ("tank_filling", table.filling)):
        if not trace.has(f"{base}.{fuel}") and default is not None:
            trace.constant(f"{base}.{fuel}", default, "the default", sources.DUAL_FUEL)
    inputs = [f"{base}.{fuel}" for base in ("tank_volume", "tank_density", "tank_lcv", "tank_filling")]
    name = f"tank_energy.{fuel}"
    trace.add(name, inputs, lambda *terms: math.prod(terms) / 1e6, "{} × {} × {} × {} / 10^6", sources.DUAL_FUEL)
    return name


def _power_on_gas(trace: Trace, term: str, side: str, dual: list[str]) -> str:
    """The part of P_ME or P_AE that dual-fuel engines supply."""
    engines = engines_of(trace, side)
    if dual == engines:
        return f"p_{term}"
    weights = _weights(trace, side, [*dual, *(engine for engine in engines if engine not in dual)])
    count, name = len(dual), f"p_{term}_dual_fuel"
    template = f"{{}} × ({' + '.join(['{}'] * count)}) / the power of all these engines"
    trace.add(
        name,
        [f"p_{term}", *weights],
        lambda power, *shares: power * sum(shares[:count]) / sum(shares),
        template,
        sources.DUAL_FUEL,
    )
    return name
