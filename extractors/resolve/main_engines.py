"""Turns figures given per main engine into the ship's totals, and keeps unlike engines apart."""

import math
import re
from dataclasses import replace

from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.find.series import grouped
from extractors.resolve.calculation import NEVER_OURS
from extractors.resolve.narrowing import named
from verify.rules.power import LIMITED_LOAD, LOAD

_POWERS = ("mcr_me", "mcr_lim", "p_me")
_SHAFT_MACHINES = ("mpp", "pto_rated", "pti_rated", "p_pto", "p_pti")
_PER_ENGINE = re.compile(r"(?:sfc|cf|fuel|heat)_me(?:_gas|_pilot)?")
_MOST_ENGINES = 12


def with_totals(facts: list[Fact]) -> tuple[list[Fact], int]:
    """The facts with each power as the total over all main engines, and the number of those."""
    cases = {fact.record for fact in named(facts, "attained", "v_ref", "imo_number") if fact.form == Form.COLUMN}
    facts = _numbered_by_row(
        [_emptied(replace(f, engine=None) if f.engine and f.record in cases else f) for f in facts]
    )
    own = [fact for fact in facts if fact.place.role.speaks_for_the_ship and not fact.scenario & NEVER_OURS]
    are_unlike = _are_unlike(own)
    totals = {name: _sums(named(own, name), named(own, "n_me")) for name in (*_POWERS, *_SHAFT_MACHINES)}
    summed = {part.span for each in totals.values() for total in each for part in total.parts}
    engines = _count(own, totals["mcr_me"])

    def settled(fact: Fact) -> Fact:
        if are_unlike and fact.engine and (fact.name in _POWERS or _PER_ENGINE.fullmatch(fact.name)):
            sets = _sets(fact, named(own, "n_me")) if fact.name in _POWERS else 1
            return replace(_times(fact, sets), name=f"{fact.name}.{fact.engine}")
        if fact.span in summed or (fact.name == "n_me" and (fact.engine or fact.number != engines)):
            return replace(fact, name="share", why=f"{fact.why}, for one engine or group")
        if fact.name in _SHAFT_MACHINES:
            return _times(fact, fact.count or (_count_beside(fact, facts) if "each" in fact.words else 1))
        return fact

    facts = [settled(fact) for fact in facts] + [total for each in totals.values() for total in each]
    for name in (*_POWERS, "trial_power"):
        facts = [_times(f, _factor(f, facts, engines)) if f.name == name else f for f in facts]
    return [_doubted(fact, facts, engines) for fact in facts], engines


def _emptied(fact: Fact) -> Fact:
    """A spreadsheet has slots for engines that the ship does not have."""
    is_slot = fact.name.partition("_")[0] in ("mcr", "p", "sfc", "cf", "n") and fact.value == 0
    is_slot &= fact.engine is not None or fact.name in ("mcr_me", "mcr_ae", "sfc_me", "sfc_ae", "cf_me", "cf_ae", "cf")
    is_idle = fact.name in ("trial_speed", "trial_power", "v_ref", "v_ref_avg", "mcr_avg") and fact.value == 0
    return replace(fact, name="other", why="an unused slot") if is_slot or is_idle else fact


def _times(fact: Fact, count: int) -> Fact:
    if count == 1:
        return fact
    return replace(
        fact,
        value=fact.number * count,
        half_step=fact.half_step * count,
        other_value=fact.other_value and fact.other_value * count,
        count=count,
        why=f"{fact.why}, for each of {count}",
    )


def _count_beside(fact: Fact, facts: list[Fact]) -> int:
    beside = (other for other in facts if other.head == "count" and other.place.block is fact.place.block)
    return next((int(other.number) for other in beside if other.words & fact.words & {"pto", "pti", "motor"}), 1)


def _numbered_by_row(facts: list[Fact]) -> list[Fact]:
    """A list with a row for each main engine need not number them."""
    numbers: dict[object, int] = {}
    ratings = [f for f in named(facts, "mcr_me") if f.form == Form.COLUMN and not f.engine and "total" not in f.words]
    for lane in grouped(ratings, lambda fact: (fact.place.block, fact.place.column)).values():
        others = named(
            (fact for fact in facts if fact.place.block is lane[0].place.block),
            "attained",
            "v_ref",
            "imo_number",
            "dwt",
        )
        is_a_list = (
            len(lane) > 1 and not others and all("main" in f.words and not f.scenario and f.load is None for f in lane)
        )
        numbers |= {fact.record: number for number, fact in enumerate(lane, start=1)} if is_a_list else {}
    return (
        [replace(f, engine=numbers[f.record]) if f.record in numbers and not f.engine else f for f in facts]
        if numbers
        else facts
    )


def _are_unlike(facts: list[Fact]) -> bool:
    numbered = [f for f in facts if f.engine and _PER_ENGINE.fullmatch(f.name) and not f.scenario & Scenario.MEASURED]
    engines = {fact.engine for fact in (*numbered, *named(facts, "mcr_me")) if fact.engine}
    on_gas = {fact.engine for fact in numbered if fact.name in ("sfc_me_gas", "heat_me_gas")}
    differ = (
        len({frozenset(fact.value for fact in own) for own in grouped(same, lambda fact: fact.engine).values()}) > 1
        for same in grouped(numbered, lambda fact: fact.name).values()
        if not same[0].name.startswith("fuel") or len({fact.place.block for fact in same}) == 1
    )
    return len(engines) > 1 and (any(differ) or 0 < len(on_gas) < len(engines))


def _sets(fact: Fact, counts: list[Fact]) -> int:
    own = next((int(count.number) for count in counts if count.engine == fact.engine), 1)
    return 1 if "total" in fact.words else fact.count or own


def _sums(powers: list[Fact], counts: list[Fact]) -> list[Fact]:
    """A total for each place that lists all the engines, or for the file if it has a table for each."""
    numbered = [fact for fact in powers if fact.engine and fact.form != Form.OPERAND]
    engines = {fact.engine for fact in numbered}
    places = grouped(numbered, lambda fact: (fact.place.block, fact.scenario, fact.load)).values()
    complete = [place for place in places if {fact.engine for fact in place} == engines]
    totals = []
    for place in (complete or [numbered]) if len(engines) > 1 else ():
        each = (min(own, key=lambda f: (f.tie, f.converted)) for own in grouped(place, lambda f: f.engine).values())
        parts = tuple(_times(fact, _sets(fact, counts)) for fact in each)
        totals.append(
            replace(
                parts[0], value=sum(part.number for part in parts), half_step=sum(part.half_step for part in parts),
                engine=None, count=None, other_value=None, words=parts[0].words - {"each"} | {"total"}, parts=parts,
                why=f"the sum over {len(parts)} engines",
            )
        )  # fmt: skip
    return totals


def _count(facts: list[Fact], totals: list[Fact]) -> int:
    if totals:
        return sum(part.count or 1 for part in totals[0].parts)
    counts = [fact for fact in named(facts, "n_me") if fact.number in range(1, _MOST_ENGINES + 1)]
    # A bare "Quantity: 3" is more often the generators' than the main engines'.
    counts = [fact for fact in counts if fact.tie < Tie.GUESS or (fact.number <= 2 and named(facts, "n_ae"))]
    if counts:
        tie = min(count.tie for count in counts)
        firmest = [fact for fact in counts if fact.tie == tie]
        return int(max(fact.number for fact in firmest) if firmest[0].tie else firmest[0].number)
    ratings = named(facts, "mcr_me")[:20]
    multiples = (
        n
        for n in (2, 3, 4)
        for a in ratings
        for b in ratings
        if (_is_multiple(a, b, n) and "total" in a.words) or ("each" in b.words and _is_multiple(a, b, n))
    )
    return next((fact.count for fact in named(facts, *_POWERS) if fact.count), None) or next(multiples, 1)


def _is_multiple(total: Fact, each: Fact, engines: int) -> bool:
    return math.isclose(total.number, each.number * engines, abs_tol=total.half_step + each.half_step * engines)


def _factor(fact: Fact, facts: list[Fact], engines: int) -> int:
    """Where no word says whether a power is one engine's, the same figure elsewhere or its size does."""
    if fact.count or engines == 1 or fact.parts:
        return fact.count or 1
    peers = [replace(peer, value=peer.number * (peer.count or 1)) for peer in named(facts, fact.name)[:60]]
    if any(_is_multiple(peer, fact, engines) for peer in peers):
        return engines
    beside = (f for f in facts if f.place.block is fact.place.block and f.head in ("power", "rating") and not f.count)
    if any(_is_multiple(fact, peer, engines) for peer in (*peers, *(beside if "total" in fact.words else ()))):
        return 1
    alike = [fact, *(peer for peer in peers if peer.agrees_with(fact))]
    for peer in alike:
        is_each = "each" in peer.words and ("total" not in peer.words or peer.form == Form.SENTENCE)
        if is_each or peer.engine or "total" in peer.words:
            return engines if is_each or peer.engine else 1
    if fact.form == Form.OPERAND:
        return 1
    rating = max((each.number for each in named(facts, "mcr_me") if each.place.role != Role.ENCLOSURE), default=0)
    if fact.name == "mcr_me":
        return engines
    if fact.name == "mcr_lim":
        powers = [each.number for each in named(facts, "p_me")]
        is_total = any(math.isclose(each, LIMITED_LOAD * fact.number, abs_tol=1) for each in powers) and not any(
            math.isclose(each, LIMITED_LOAD * fact.number * engines, abs_tol=engines) for each in powers
        )
        return engines if fact.number * engines <= rating and not is_total else 1
    limit = max((each.number for each in named(facts, "mcr_lim")), default=rating)
    is_too_small = fact.number * engines <= min(LOAD * rating, LIMITED_LOAD * limit) + engines
    return engines if fact.name == "p_me" and is_too_small and not any(f.form == Form.OPERAND for f in alike) else 1


def _doubted(fact: Fact, facts: list[Fact], engines: int) -> Fact:
    """With P_ME at 75% of one rating, either that rating is a total or the file forgot an engine."""
    if fact.name != "mcr_me" or engines == 1 or fact.count != engines or named(facts, "mcr_lim"):
        return fact
    is_said = any(f.words & {"each", "total"} or f.engine or f.parts for f in named(facts, "mcr_me")) or any(
        "multiplier" in count.words for count in named(facts, "n_me")
    )
    of_one = LOAD * fact.number / engines
    powers = [each for each in named(facts, "p_me") if not each.tie]
    fits_one = any(math.isclose(each.number / (each.count or 1), of_one, abs_tol=1) for each in powers)
    fits_all = any(math.isclose(each.number / (each.count or 1), of_one * engines, abs_tol=engines) for each in powers)
    return replace(fact, other_value=fact.number / engines) if fits_one and not fits_all and not is_said else fact
