"""Derives the attained and the required index from a ship's primary data, step by step."""

from collections.abc import Mapping

from verify.recompute import attained, auxiliary, emissions, factors, propulsion, required, speed
from verify.recompute.trace import Ship, Trace


def recompute(ship: Ship, picks: Mapping[str, str] | None = None) -> Trace:
    """Compute all that the data allow. `picks` selects among the readings that the rules leave open."""
    trace = Trace(ship, picks or {})
    trace.attempt("capacity", attained.derive_capacity)
    trace.attempt("mcr_me", propulsion.derive_total_rating)
    trace.attempt("mcr_lim", propulsion.derive_total_limit)
    trace.attempt("p_pti", propulsion.derive_motor_power)
    # The shaft generator's deduction is capped by P_AE, and an LNG carrier's additions to P_AE need P_ME.
    trace.attempt(auxiliary.base_name(trace), auxiliary.derive_base)
    trace.attempt("p_pto", propulsion.derive_shaft_generator, auxiliary.base_name(trace))
    trace.attempt("p_me", propulsion.derive_main_power)
    trace.attempt("p_ae", auxiliary.derive_lng_additions)
    emissions.derive(trace)
    speed.derive(trace)
    factors.derive(trace)
    trace.attempt("attained", attained.derive_attained)
    trace.attempt("attained_weather", attained.derive_weather)
    required.derive(trace)
    return trace
