"""The EEDI phase: from the ship's dates, or failing them from what the file says."""

from verify.dates import periods_of
from verify.recompute.trace import Remark, Trace
from verify.rules import sources
from verify.rules.phases import BEFORE_EEDI, DATE_NAMES, phase_on
from verify.rules.required import PHASES, size_name
from verify.wording import label, listed, sentence, set_option


def derive_phase(trace: Trace) -> None:
    size = size_name(trace.ship_type)
    trace.need("ship_type", size)
    reached = {name: phases for name in DATE_NAMES if (phases := _phases(trace, name))}
    if "contract_date" in reached:
        reached.pop("keel_date", None)
    start = reached.get("contract_date") or reached.get("keel_date")
    delivery = reached.get("delivery_date", {BEFORE_EEDI})
    if start:
        possible = {max(first, last) for first in start for last in delivery}
    elif "delivery_date" in reached:
        # Any contract date up to the delivery is possible.
        possible = set(range(min(delivery), max(_phases(trace, "delivery_date", "contract_date")) + 1))
    else:
        possible = set(PHASES)
    declared = trace.ship.declared.get("phase")

    if possible == {BEFORE_EEDI} and declared in PHASES:
        _take_stated(
            trace, "By its dates the ship is older than the EEDI, so it is judged by the phase that is stated."
        )
    elif start or len(possible) == 1:
        _from_dates(trace, possible, reached)
    elif declared in possible:
        _take_stated(trace, "No contract or keel-laying date is given, so the phase is taken as stated.")
    elif declared is not None and reached:
        _from_dates(trace, {min(possible, key=lambda phase: abs(phase - declared))}, reached)
    else:
        _from_reduction(trace, sorted(possible - {BEFORE_EEDI}))


def _phases(trace: Trace, name: str, counted_as: str = "") -> set[int]:
    size = trace.values[size_name(trace.ship_type)]
    days = [day for period in periods_of(trace.text(name)) for day in period]
    return {phase_on(trace.ship_type, size, counted_as or name, day) for day in days}


def _take_stated(trace: Trace, note: str) -> None:
    trace.constant("phase", trace.ship.declared["phase"], "as given", sources.AS_GIVEN, "phase")
    trace.note("phase", note)


def _from_dates(trace: Trace, possible: set[int], reached: dict[str, set[int]]) -> None:
    phase = int(trace.choose("phase", *map(str, sorted(possible, reverse=True))))
    working = ", ".join(f"{name.removesuffix('_date')} {_days(trace, name)}" for name in reached)
    trace.constant("phase", phase, working, sources.PHASE, "ship_type", *reached)
    if len(possible) > 1:
        unclear = [name for name, phases in reached.items() if len(phases) > 1 and max(phases) > min(possible)]
        phases = listed(("no phase" if each < 0 else f"phase {each}" for each in sorted(possible)), "or")
        for name in unclear:
            message = f'{sentence(label(name))}, "{trace.text(name)}", leaves it open whether {phases} applies.'
            days = [day for period in periods_of(trace.text(name)) for day in period]
            size = trace.values[size_name(trace.ship_type)]
            day = next((day for day in days if phase_on(trace.ship_type, size, name, day) == phase), days[0])
            trace.remarks.append(Remark("ambiguous-date", name, message, "review", set_option(name, day.isoformat())))


def _days(trace: Trace, name: str) -> str:
    return " or ".join(
        str(first) if first == last else f"{first} to {last}" for first, last in periods_of(trace.text(name))
    )


def _from_reduction(trace: Trace, possible: list[int]) -> None:
    picked = trace.choose("phase", "unknown", *map(str, possible))
    if picked == "unknown":
        trace.need("phase")
    trace.constant("phase", int(picked), "neither dates nor a phase are given", sources.PHASE_IMPLIED)
    trace.note("phase", f"Neither dates nor a phase are given. The required index follows phase {picked}.")
