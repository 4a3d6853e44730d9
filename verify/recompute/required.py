"""The reference line, the reduction factor and the required index."""

import math
from collections.abc import Iterator

from verify.recompute.engines import is_electric, is_steam
from verify.recompute.phase import derive_phase
from verify.recompute.trace import Remark, Slip, Trace
from verify.rules import required, sources
from verify.rules.required import LINES_BEFORE_PHASE_2, size_name
from verify.wording import type_label


def derive(trace: Trace) -> None:
    if trace.ship_type and trace.ship_type not in required.LINES:
        trace.has_requirement = False
        message = f"No required {trace.ship.index} applies to this ship type ({type_label(trace.ship_type)})."
        trace.remarks.append(Remark("no-requirement", "required", message))
        return
    if trace.ship.index == "EEDI":
        trace.attempt("phase", derive_phase)
    trace.attempt("reference_line", _derive_line)
    trace.attempt("reduction_factor", _derive_reduction)
    if trace.has_requirement:
        trace.attempt("required", _derive_required)


def outside_scope(trace: Trace) -> bool:
    """Non-conventional propulsion is covered on LNG carriers and cruise ships only, and cruise ships only with it."""
    if trace.ship_type == "cruise_passenger_ship":
        return trace.text("propulsion") == "diesel" and not is_electric(trace)
    return trace.ship_type != "lng_carrier" and (is_electric(trace) or is_steam(trace))


def _phase(values: tuple[float, ...]) -> int | None:
    return round(values[0]) if values else None


def _derive_line(trace: Trace) -> None:
    ship_type, size = trace.ship_type, size_name(trace.ship_type)
    trace.need("ship_type", size)
    by_ratio = ship_type == "vehicle_carrier"
    by_phase = trace.ship.index == "EEDI" and ship_type in LINES_BEFORE_PHASE_2
    inputs = (size, "gt") if by_ratio else (size, "phase") if by_phase else (size,)
    trace.need(*inputs)
    own, *others = (trace.values[name] for name in inputs)
    may_be_uncapped = trace.ship.index == "EEDI" and ship_type == "bulk_carrier" and own > required.LINES[ship_type].cap
    uncapped = may_be_uncapped and trace.choose("bulk_line", "capped", "uncapped") == "uncapped"
    if uncapped:
        cap = required.LINES[ship_type].cap
        trace.note("reference_line", f"The reference line has no cap at {cap:,.0f} DWT, as before April 2022.")

    def line_at(size: float, *more: float) -> required.Line:
        line = required.line_of(ship_type, _phase(more) if by_phase else None, size / more[0] if by_ratio else 1)
        return line._replace(cap=math.inf) if uncapped else line

    line = line_at(own, *others)

    def slips() -> Iterator[Slip]:
        if capacity := trace.values.get("capacity"):
            yield Slip("is taken from the capacity, where the full deadweight applies", (line.at(capacity),))
        if own > line.cap:
            yield Slip(f"leaves out the cap of {line.cap:,.0f} DWT", (line._replace(cap=math.inf).at(own),))
        if ship_type in LINES_BEFORE_PHASE_2:
            yield Slip("is the ro-ro line of phase 1", (LINES_BEFORE_PHASE_2[ship_type].at(own),))
        for other, other_line in required.LINES.items():
            yield Slip(f"takes the line of another ship type ({type_label(other)})", (other_line.at(own),))

    is_light = by_ratio and own / others[0] < required.LIGHT_VEHICLE_CARRIER
    factor = required.LIGHT_VEHICLE_WORKING if is_light else f"{line.a}"
    trace.add(
        "reference_line",
        inputs,
        lambda size, *more: line_at(size, *more).at(size),
        f"{factor} × {f'min({{0}}, {line.cap:.0f})' if own > line.cap else '{0}'}^−{line.c}",
        sources.UNCAPPED_BULK_LINE if uncapped else sources.REFERENCE_LINE,
        sources=["ship_type"],
        slips=slips,
    )


def _derive_reduction(trace: Trace) -> None:
    ship_type, size = trace.ship_type, size_name(trace.ship_type)
    inputs = (size, "phase") if trace.ship.index == "EEDI" else (size,)
    trace.need("ship_type", *inputs)
    own, *more = (trace.values[name] for name in inputs)
    phase = _phase(tuple(more))
    bands = required.bands_of(ship_type, phase)
    position = required.band_at(bands, own)
    if position < 0:
        trace.has_requirement = False
        trace.remarks.append(Remark("no-requirement", "required", _why_none(trace, bands, phase)))
        return

    def formula(size: float, *more: float) -> float:
        percent = required.reduction(ship_type, size, _phase(more))
        return math.nan if percent is None else percent

    def slips() -> Iterator[Slip]:
        for other in sorted(range(len(bands)), key=lambda other: abs(other - position)):
            lower, percent = bands[other]
            if not isinstance(percent, tuple):
                which = {1: "the next", -1: "the previous"}.get(other - position, "another")
                yield Slip(f"belongs to {which} size band, from {lower:,.0f} {size.upper()}", (percent,))
        changes = [("belongs to the capacity, not to the deadweight", trace.values.get("capacity", own), phase)]
        changes += [(f"is the reduction factor of EEDI phase {other}", own, other) for other in required.PHASES]
        for text, at_size, at_phase in changes:
            if (value := required.reduction(ship_type, at_size, at_phase)) is not None:
                yield Slip(text, (value,))

    lower, percent = bands[position]
    if isinstance(percent, tuple):
        start, end = percent
        template = f"{start} + ({end} − {start}) × ({{0}} − {lower}) / ({bands[position + 1][0]} − {lower})"
    else:
        template = f"{type_label(ship_type)} from {lower:,.0f} {size.upper()}" + (
            "" if phase is None else ", phase {1}"
        )
    rule = sources.EEXI_REDUCTION if phase is None else sources.EEDI_REDUCTION
    trace.add("reduction_factor", inputs, formula, template, rule, sources=["ship_type"], slips=slips)


def _why_none(trace: Trace, bands: required.Bands, phase: int | None) -> str:
    kind, none = type_label(trace.ship_type), f"No required {trace.ship.index} applies"
    if bands:
        return f"{none} to this ship type ({kind}) below {bands[0][0]:,.0f} {size_name(trace.ship_type).upper()}."
    if phase is not None and phase < 0:
        return f"{none}: by its dates the ship is older than the first phase of its type."
    return f"{none} to this ship type ({kind}) in phase {phase}."


def _derive_required(trace: Trace) -> None:
    trace.add(
        "required",
        ("reduction_factor", "reference_line"),
        lambda percent, line: (1 - percent / 100) * line,
        "(1 − {} / 100) × {}",
        sources.REQUIRED,
        slips=lambda: [Slip("is the reference line, without the reduction", (trace.values["reference_line"],))],
    )
    if outside_scope(trace):
        message = "With this kind of propulsion the ship may be outside the regulation; it is judged as if inside."
        trace.note("required", message)
