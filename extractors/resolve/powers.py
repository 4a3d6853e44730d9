"""Says which power a figure is where its label does not: the rating, its limit, P_ME or P_AE."""

import math
from dataclasses import replace

from extractors.find.facts import Fact, Form, Scenario, Tie
from extractors.find.series import grouped
from extractors.resolve.narrowing import named
from verify.rules.power import LIMITED_LOAD, LOAD, auxiliary_power


def with_powers_named(facts: list[Fact]) -> list[Fact]:
    for step in (
        _formula_units,
        _shaft_generator_limit,
        _ratings_beside_limits,
        _unnamed_powers,
        _limits_in_use,
        _electric_terms,
    ):
        changes = step(facts)
        facts = [changes.get(fact, fact) for fact in facts] if changes else facts
    return facts


def _labelled(facts: list[Fact], *names: str) -> list[Fact]:
    return [f for f in named(facts, *names) if f.form != Form.OPERAND and f.place.role.speaks_for_the_ship and f.value]


def _formula_units(facts: list[Fact]) -> dict[Fact, Fact]:
    """A formula prints no units. Where it repeats a figure given in PS or g/PS·h, so are its others of that kind."""
    labelled = [fact for fact in facts if fact.converted and fact.form != Form.OPERAND]
    operands = [fact for fact in facts if fact.form == Form.OPERAND and not fact.converted] if labelled else []
    changes: dict[Fact, Fact] = {}
    for kind in (("p_me", "p_ae", "trial_power", "mcr_me", "mcr_lim", "point", "power"), ("sfc_me", "sfc_ae")):
        for own in grouped(named(operands, *kind), lambda fact: (fact.place.block, fact.place.row)).values():
            twins = (
                twin.number / (fact.number or 1)
                for fact in own
                for twin in named(labelled, *kind)
                if _digits(twin) == _digits(fact)
            )
            if scale := next((each for each in twins if 0.7 < each < 1.4), None):
                changes |= {
                    f: replace(f, value=round(f.number * scale, 9), half_step=f.half_step * scale, converted=True)
                    for f in own
                }
    return changes


def _digits(fact: Fact) -> str:
    return "".join(filter(str.isdigit, fact.text))


def _shaft_generator_limit(facts: list[Fact]) -> dict[Fact, Fact]:
    """The two ways to count a shaft generator are called options, and the second is no engine power limitation."""
    if not _labelled(facts, "pto_rated", "p_pto"):
        return {}
    about_it = [fact for fact in facts if fact.place.side == "pto" or "option" in fact.place.quote.lower()]
    changes = {f: replace(f, scenario=f.scenario & ~Scenario.WHAT_IF) for f in about_it if f.form != Form.COLUMN}
    limits = (f for f in named(about_it, "mcr_lim") if f.head != "mcr" and "option 1" not in f.place.quote.lower())
    return changes | {fact: replace(changes.get(fact, fact), name="pto_limited_power") for fact in limits}


def _ratings_beside_limits(facts: list[Fact]) -> dict[Fact, Fact]:
    """A sentence or a before-and-after table can put the word "limit" beside the rating, or leave it off the limit."""
    limits, ratings = _labelled(facts, "mcr_lim"), _labelled(facts, "mcr_me")
    changes: dict[Fact, Fact] = {}
    derated = [fact for fact in limits if "derated" in fact.words]
    if derated and not ratings:
        # An engine that was built de-rated has that rating for its MCR.
        top = max(fact.number for fact in derated)
        return {fact: replace(fact, name="mcr_me") for fact in derated if fact.number == top}
    firmest = min((fact.tie for fact in ratings), default=None)
    highest = max((fact.number for fact in ratings if fact.tie == firmest), default=0)
    above = [fact for fact in limits if fact.number > highest]
    if above and all(fact.tie for fact in above) and any(f.value == highest and not f.tie for f in limits):
        # The headings of a before-and-after table were taken the wrong way round.
        swapped = {fact: replace(fact, name="mcr_lim") for fact in ratings if fact.value == highest}
        return swapped | {fact: replace(fact, name="mcr_me") for fact in above}
    powers = [fact for fact in _labelled(facts, "p_me") if not fact.tie]
    for limit in named(facts, "mcr_lim"):
        if limit.value == highest and limit.form != Form.COLUMN:
            changes[limit] = replace(limit, name="mcr_me", tie=max(limit.tie, Tie.LOOSE))
        elif limit.tie and any(map(limit.agrees_with, powers)):
            changes[limit] = replace(limit, name="p_me")
    lower = {limit.value for limit in limits if limit not in changes and limit.number < highest}
    changes |= {
        f: replace(f, name="mcr_lim", tie=max(f.tie, Tie.LOOSE))
        for f in named(facts, "mcr_me")
        if f.value in lower and "each" not in f.words and f.form != Form.OPERAND
    }
    return changes


def _unnamed_powers(facts: list[Fact]) -> dict[Fact, Fact]:
    """A bare "main engine power" is the rating where there is no other, and P_ME where it is the rules' share."""
    ratings, limits = _labelled(facts, "mcr_me"), _labelled(facts, "mcr_lim")
    trials = named(facts, "trial_power")
    changes: dict[Fact, Fact] = {}
    for power in _labelled(facts, "power", "mcr_ae"):
        shares = [LOAD * each.number * n for each in ratings for n in (1, 2)] + [
            LIMITED_LOAD * each.number for each in limits
        ]
        loads = [auxiliary_power(each.number * n) for each in ratings for n in (1, 2)]
        is_known = any(map(power.agrees_with, (*ratings, *limits, *trials)))
        is_general = power.head in ("power", "rating") and not power.count and "each" not in power.words
        if power.name == "mcr_ae":
            is_load = is_general and any(math.isclose(power.number, load, abs_tol=0.6) for load in loads)
            changes |= {power: replace(power, name="p_ae", tie=Tie.LOOSE)} if is_load else {}
        elif is_known or power.load not in (None, 100):
            continue
        elif "main" in power.words and not ratings:
            changes[power] = replace(power, name="mcr_me")
            ratings = [changes[power]]
        elif any(math.isclose(power.number, share, abs_tol=0.6) for share in shares):
            changes[power] = replace(power, name="p_me", tie=Tie.GUESS if "main" not in power.words else Tie.LOOSE)
    return changes


def _limits_in_use(facts: list[Fact]) -> dict[Fact, Fact]:
    """A "proposed" limit is the ship's own where the calculation uses it, and advice where it does not."""
    ratings = named(facts, "mcr_me")
    powers = [
        fact for fact in named(facts, "p_me") if not fact.scenario & Scenario.WHAT_IF and fact.form != Form.COLUMN
    ]
    is_unlimited = bool(powers) and all(any(abs(p.number - LOAD * r.number) <= 1 for r in ratings) for p in powers)
    changes: dict[Fact, Fact] = {}
    for limit in named(facts, "mcr_lim"):
        is_used = any(
            abs(p.number - LIMITED_LOAD * limit.number) <= 1
            for p in powers
            if p.place.role.speaks_for_the_ship and not p.tie
        )
        if is_unlimited and "proposed" in limit.words:
            changes[limit] = replace(limit, scenario=limit.scenario | Scenario.WHAT_IF)
        elif is_used and limit.form != Form.COLUMN:
            changes[limit] = replace(limit, scenario=limit.scenario & ~(Scenario.WHAT_IF | Scenario.GENERAL))
    return changes


def _electric_terms(facts: list[Fact]) -> dict[Fact, Fact]:
    """With electric propulsion or a steam turbine, an operand's place does not tell what it is."""
    is_electric = bool(_labelled(facts, "p_pti", "pti_rated", "mpp"))
    is_steam = any(fact.value == "steam_turbine" for fact in named(facts, "propulsion"))
    names = ("p_me", "p_ae", "sfc_me", "sfc_ae", "cf_me", "cf_ae") * is_electric + ("mcr_me", "mcr_lim") * (
        is_electric or is_steam
    )
    return {fact: replace(fact, name="other") for fact in named(facts, *names) if fact.form == Form.OPERAND}
