"""Ties consumptions, carbon factors and tanks to their engine, fuel and mode."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from extractors.find import Found
from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.find.naming import GAS_FUELS
from extractors.find.series import grouped
from extractors.outline.blocks import Section
from extractors.resolve.choice import Choice
from extractors.resolve.narrowing import Rule, by_value, named, narrowed
from extractors.resolve.standing import Setting
from verify.rules.fuels import DEFAULT_SFC, FUEL_TABLE, OILS

_CONSUMPTIONS = ("sfc_me", "sfc_ae", "heat_me", "heat_ae")
_OF_A_FUEL = (*_CONSUMPTIONS, "cf_me", "cf_ae", "fuel_me", "fuel_ae")
_FEWEST_SOUNDINGS = 6
_TANK_FIGURES = ("tank_volume", "tank_density", "tank_lcv", "tank_filling")
_SINGLE_FUEL_ENGINE, _DUAL_FUEL_ENGINE = 1, 2
_MOST_PILOT_FUEL = 60  # g/kWh
_ENDS_IN_A_SUBSCRIPT = re.compile(r"_.{0,2}$")
_OF_THE_TEST = frozenset({"tested", "enclosure", "sfc", "trial"})


def burns_gas(facts: list[Fact]) -> bool:
    own = [fact for fact in named(facts, *_CONSUMPTIONS) if fact.place.role.speaks_for_the_ship and fact.value]
    on_gas = [fact for fact in own if mode_of(fact) == "gas"]
    return bool(on_gas) and (any(fact.says("pilot") for fact in own) or any(fact.says("dual") for fact in on_gas))


def with_fuels_sorted(facts: list[Fact]) -> list[Fact]:
    is_dual = burns_gas(facts)
    facts = [each for fact in facts for each in _for_each_side(fact)]
    if is_dual:
        return _with_tanks(_in_modes(facts))
    unused = (*_TANK_FIGURES, "heat_me", "heat_ae", "f_dfgas")
    return [
        replace(f, name="other") if f.name in unused and (f.name != "f_dfgas" or f.tie or f.scenario) else f
        for f in facts
    ]


def _for_each_side(fact: Fact) -> Iterator[Fact]:
    """A figure's label may name its fuel, and a fuel or a C_F that names no engine is that of all."""
    own = [fact]
    if fact.fuel and fact.name in (*_CONSUMPTIONS, "cf_me", "cf_ae", "cf") and fact.form in (Form.CELL, Form.COLUMN):
        name = "fuel" + fact.name[fact.name.find("_") :] if "_" in fact.name else "fuel"
        words = fact.words | {"sfc"} if fact.head == "sfc" else fact.words
        own.append(
            replace(fact, name=name, value=fact.fuel, half_step=0, converted=False, other_value=None, words=words)
        )
    for each in own:
        if each.name in ("cf", "fuel"):
            yield from (replace(each, name=f"{each.name}_{end}", tie=max(each.tie, Tie.LOOSE)) for end in ("me", "ae"))
        else:
            yield each


def mode_of(fact: Fact) -> str:
    said = fact.words & {"pilot", "gas", "liquid"}
    is_consumption = fact.head == "sfc" and isinstance(fact.value, float)
    if "pilot" in said and (fact.number < _MOST_PILOT_FUEL if is_consumption else fact.fuel not in GAS_FUELS):
        return "pilot"
    if fact.fuel and not is_consumption:
        return "gas" if fact.fuel in GAS_FUELS else ""
    if fact.fuel in GAS_FUELS or fact.name.startswith("heat"):
        return "gas"
    said = said or (frozenset() if fact.fuel else fact.place.context & {"gas", "liquid"})
    return "gas" if "gas" in said and "liquid" not in said else ""


def _in_modes(facts: list[Fact]) -> list[Fact]:
    def is_dual(fact: Fact) -> bool:
        return fact.says("dual") or fact.fuel in GAS_FUELS or bool(fact.words & {"gas", "pilot"})

    def by_kind(fact: Fact) -> Fact:
        is_of_an_engine = fact.name in ("mcr_me", "mcr_lim", "p_me", "n_me", "sfc_me", "heat_me")
        if has_both_kinds and is_of_an_engine and (is_dual(fact) or fact.fuel or fact.says("single")):
            return replace(fact, engine=_DUAL_FUEL_ENGINE if is_dual(fact) else _SINGLE_FUEL_ENGINE)
        return fact

    def by_mode(fact: Fact) -> Fact:
        if fact.operand_of == "attained" and fact.name in (*_OF_A_FUEL, "p_me", "p_ae"):
            return replace(fact, name="other", why="its place in a dual-fuel formula does not tell its mode")
        if fact.name not in _OF_A_FUEL or not (mode := mode_of(fact)):
            return fact
        engine = fact.engine or (the_dual_engine if fact.name in ("sfc_me", "heat_me") else None)
        return replace(fact, name=f"{fact.name}_{mode}", engine=engine)

    ratings = [f for f in named(facts, "mcr_me") if not f.engine and "total" not in f.words and f.form != Form.OPERAND]
    has_both_kinds = any(map(is_dual, ratings)) and any(
        not is_dual(f) and (f.fuel or f.says("single")) for f in ratings
    )
    facts = [by_kind(fact) for fact in facts]
    numbered = [fact for fact in named(facts, "mcr_me", "sfc_me") if fact.engine]
    on_gas = {fact.engine for fact in numbered if is_dual(fact)}
    the_dual_engine = on_gas.pop() if len(on_gas) == 1 and len({fact.engine for fact in numbered}) > 1 else None
    return [by_mode(fact) for fact in facts]


def _with_tanks(facts: list[Fact]) -> list[Fact]:
    """Each figure of a tank takes its fuel's name, and several tanks of one fuel are summed."""
    changes: dict[Fact, Fact] = {}
    totals = []
    for (name, fuel), own in grouped(
        (f for f in named(facts, *_TANK_FIGURES) if f.fuel), lambda f: (f.name, f.fuel)
    ).items():
        changes |= {fact: replace(fact, name=f"{name}.{fuel}", engine=None) for fact in own}
        for listed in grouped(own, lambda fact: fact.place.block).values() if name == "tank_volume" else ():
            if len({fact.place.row for fact in listed}) > 1:
                column = [changes[fact] for fact in listed if fact.place.column == listed[0].place.column]
                totals += [] if _is_a_sounding_table(column) else [_total_of_tanks(column)]
                changes |= {fact: replace(fact, name="share", why="one of several tanks") for fact in listed}
    unnamed = {fact: replace(fact, name="other") for fact in named(facts, *_TANK_FIGURES) if not fact.fuel}
    return [changes.get(fact) or unnamed.get(fact, fact) for fact in facts] + totals


def _is_a_sounding_table(volumes: list[Fact]) -> bool:
    """One tank at rising levels, whose rows do not add up to anything."""
    rises = all(low.number < high.number for low, high in pairwise(volumes))
    return rises and len(volumes) >= _FEWEST_SOUNDINGS and "total" not in volumes[-1].words


def _total_of_tanks(tanks: list[Fact]) -> Fact:
    if printed := next((fact for fact in tanks if "total" in fact.words), None):
        return printed
    volume, half_step = sum(tank.number for tank in tanks), sum(tank.half_step for tank in tanks)
    return replace(tanks[0], value=volume, half_step=half_step, why="the sum of the tanks", parts=tuple(tanks))


def settle_fuels(
    chosen: Mapping[str, Choice], by_name: Mapping[str, list[Fact]], setting: Setting, found: Found
) -> dict[str, Choice]:
    """C_F belongs to the fuel of the test, which need not be the one burnt in service."""
    settled = {name: choice for name, choice in chosen.items() if not name.startswith("fuel_")}
    tested = {series.first.place.block.section for series in found.tests}
    for name, facts in by_name.items():
        factor = chosen.get(name.replace("fuel_", "cf_")) or chosen.get(name.replace("fuel_", "cf_").partition(".")[0])
        if name.startswith("fuel_") and (fuel := _fuel(facts, factor.fact if factor else None, setting, tested)):
            settled[name] = fuel
    for end, other in (("me", "ae"), ("ae", "me")):
        if f"fuel_{end}" in settled and not any(name.startswith((f"fuel_{other}", f"cf_{other}")) for name in settled):
            only = settled[f"fuel_{end}"].fact
            if f"cf_{end}" not in settled and only.value in OILS:
                settled[f"fuel_{other}"] = Choice(replace(only, name=f"fuel_{other}"), "the only fuel", is_guess=True)
        lone = settled.get(f"cf_{end}")
        defaults = {chosen[f"sfc_{e}"].fact.value == DEFAULT_SFC[e] for e in ("me", "ae") if f"sfc_{e}" in chosen}
        fuels = {settled[name].fact.value for name in ("fuel_me", "fuel_ae") if name in settled}
        if (
            lone
            and f"cf_{other}" not in settled
            and len(fuels) < 2
            and len(defaults) < 2
            and not _ENDS_IN_A_SUBSCRIPT.search(lone.fact.label.replace("C_F", "", 1))
        ):
            settled[f"cf_{other}"] = Choice(
                replace(lone.fact, name=f"cf_{other}"), "the file's only C_F", is_guess=True
            )
    return settled


def _fuel(facts: list[Fact], factor: Fact | None, setting: Setting, tested: set[Section]) -> Choice | None:
    def is_of_the_test(fact: Fact) -> bool:
        return "in_service" not in fact.words and bool(
            fact.words & _OF_THE_TEST
            or (fact.place.role == Role.ENCLOSURE and (fact.says("enclosure") or fact.place.block.section in tested))
        )

    def fits(fact: Fact) -> bool:
        return factor is not None and abs(FUEL_TABLE[str(fact.value)].cf - factor.number) <= min(
            factor.half_step, 0.006
        )

    own = [
        fact
        for fact in facts
        if (
            not setting.why_not_ours(fact)
            or (fact.place.role == Role.ENCLOSURE and is_of_the_test(fact) and not fact.scenario & Scenario.GENERAL)
        )
        and not (fact.words & {"in_service"} and not is_of_the_test(fact) and factor)
    ]
    rules: list[Rule[list[Fact]]] = [
        ("the fuel of the test", lambda group: any(map(is_of_the_test, group))),
        ("plainly labelled", lambda group: -min(fact.tie for fact in group)),
        ("the one whose C_F is used", lambda group: fits(group[0])),
    ]
    left, why = narrowed(by_value(own), rules)
    if len(left) != 1:
        return None
    fact = min(left[0], key=lambda each: (not is_of_the_test(each), each.place.role == Role.ENCLOSURE, each.tie))
    is_firm = any(is_of_the_test(each) or each.tie == Tie.PLAIN for each in left[0])
    is_its_own = any(each.form == Form.CELL and each.head == "cf" for each in left[0])
    if factor and not fits(fact) and not (is_firm or is_its_own) and any(map(fits, facts)):
        return None
    return Choice(
        fact,
        why or "the only fuel named for these engines",
        is_guess=not is_firm and not is_its_own and len(by_value(facts)) > 1,
    )
