"""Which engines a ship has, and which of the file's values belongs to each."""

from verify.recompute.trace import Trace

_PER_ENGINE = {
    side: (
        f"mcr_{side}",
        f"heat_{side}_gas",
        *(f"{kind}_{side}{mode}" for kind in ("sfc", "fuel", "cf") for mode in ("", "_gas", "_pilot")),
    )
    for side in ("me", "ae")
}


def engines_of(trace: Trace, side: str) -> list[str]:
    """The suffix of each engine on the side "me" or "ae", or one empty suffix where all are alike."""
    own = ("mcr_lim", "p_me") if side == "me" else ()
    return trace.suffixes(*_PER_ENGINE[side], *own) or [""]


def suffixed(base: str, engine: str) -> str:
    return f"{base}.{engine}" if engine else base


def mentioned(trace: Trace, name: str) -> bool:
    return trace.knows(name) or name in trace.ship.declared or name in trace.ship.blocked


def name_for(trace: Trace, base: str, engine: str) -> str:
    """The engine's own name for a value if it has one, else the name that all share."""
    own = suffixed(base, engine)
    return own if mentioned(trace, own) else base


def is_dual_fuel(trace: Trace, side: str, engine: str) -> bool:
    return any(mentioned(trace, name_for(trace, f"{kind}_{side}_gas", engine)) for kind in ("sfc", "heat"))


def describes_fuel(trace: Trace, side: str) -> bool:
    """Whether any consumption is given for the engines on this side."""
    bases = (f"sfc_{side}", f"sfc_{side}_gas", f"heat_{side}_gas")
    return any(mentioned(trace, base) for base in bases) or bool(trace.suffixes(*bases))


def is_electric(trace: Trace) -> bool:
    """Driven by electric motors alone."""
    kind = trace.text("propulsion")
    if kind == "diesel_electric":
        return True
    return mentioned(trace, "mpp") and (not kind or trace.ship_type == "cruise_passenger_ship")


def motors_are_pti(trace: Trace) -> bool:
    """An LNG carrier's propulsion motors count as P_ME, any other ship's as P_PTI."""
    return is_electric(trace) and trace.ship_type != "lng_carrier"


def is_steam(trace: Trace) -> bool:
    return trace.text("propulsion") == "steam_turbine"


def has_one_engine(trace: Trace) -> bool:
    return trace.values.get("n_me") == 1 and len(engines_of(trace, "me")) == 1 and not is_electric(trace)


def limit_is_permanent(trace: Trace) -> bool:
    # The EEDI knows no overridable limit.
    return bool(trace.flag("limit_permanent")) or trace.ship.index == "EEDI"
