"""Chooses, for each quantity, the value that the adopted calculation uses."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.resolve.narrowing import Rule, by_value, narrowed
from extractors.resolve.standing import Setting
from verify.quantities import QUANTITIES, quantity_of
from verify.rules.power import CONTAINER_CAPACITY, LIMITED_LOAD, LOAD, auxiliary_power

# Where the file's own text lacks one of these, another part may supply it. The rest are absent unless it claims them.
_SUPPLIED = re.compile(
    r"imo_number|ship_(?:name|type)|dwt|gt|lwt|mcr_me|(?:sfc|p|cf)_[ma]e|capacity|v_ref|reference_line|reduction_factor"
    r"|required|(?:trial|tank|crane)_.*|cargo_volume|lpp|breadth|draught|displacement.*|block_coefficient|electric_load"
    r"|eta_gen|chemical_tanker|f_dfgas|v_ref_avg|mcr_avg"
)
_SILENT = (Role.CONTENTS, Role.CHART, Role.GLOSSARY, Role.REVISIONS)
_IN_THE_INDEX = (
    "p_me",
    "sfc_me",
    "cf_me",
    "p_ae",
    "sfc_ae",
    "cf_ae",
    "capacity",
    "v_ref",
    "f_j",
    "f_i",
    "f_c",
    "f_l",
    "f_m",
)
_OF_THE_HULL = ("lpp", "breadth", "cargo_volume")
"""These have one value whatever the loading, so the ship data outrank a calculation that uses another."""
_APPLIES = frozenset({"adopted", "total", "summer"})
_MOST_COMBINATIONS = 2000
_MOST_VALUES = 200


class Choice(NamedTuple):
    fact: Fact
    why: str
    is_guess: bool = False
    """No plain label names it. It may pass a file whose sums then agree, but may not accuse it."""


def choose_all(by_name: Mapping[str, list[Fact]], setting: Setting) -> dict[str, Choice]:
    candidates = {
        name: own
        for name, facts in by_name.items()
        if name.partition(".")[0] in QUANTITIES and (own := _candidates(name, facts[:_MOST_VALUES], setting))
    }
    closing = _values_that_close(candidates, setting)
    closing |= _data_behind(candidates, closing)
    return {name: _choose(name, groups, setting, closing.get(name)) for name, groups in candidates.items()}


def _candidates(name: str, facts: list[Fact], setting: Setting) -> list[list[Fact]]:
    """Its values that may be the ship's, each with the places that give it."""
    adopted = setting.calculations.adopted
    if name == "attained":
        return [list(adopted.results)] if adopted.results else []
    facts = [fact for fact in facts if fact.place.role not in _SILENT]
    groups = by_value(facts)
    if operand := adopted.operands.get(name):
        return [[fact for fact in facts if fact.agrees_with(operand)] or [operand]]
    own = [group for group in groups if any(not setting.why_not_ours(fact) for fact in group)]
    if name == "lwt" and not own and len(groups) > 2:
        return []  # A column of a hydrostatic table.
    in_formula = [group for group in groups if group[0].value in adopted.values and group[0].value not in (0, 1)]
    if own or in_formula or not _SUPPLIED.fullmatch(name):
        return own + [group for group in in_formula if group not in own]
    is_of_the_rules = name in ("reduction_factor", "required", "reference_line")
    unwanted = Scenario.OWN if is_of_the_rules else Scenario.GENERAL
    unwanted |= Scenario.OWN if name.startswith("trial") else Scenario.SISTER | Scenario.OTHER_LOAD
    left = [f for f in facts if f not in setting.foreign and not setting.scenario_of(f) & unwanted]
    return by_value(fact for fact in left if fact.place.role != Role.RULES or is_of_the_rules)


def _choose(name: str, groups: list[list[Fact]], setting: Setting, closing: float | None) -> Choice:
    adopted = setting.calculations.adopted

    def own(group: list[Fact]) -> list[Fact]:
        return [fact for fact in group if not setting.why_not_ours(fact)] or group

    def is_put_in(group: list[Fact]) -> bool:
        return any(fact.form == Form.OPERAND and not fact.tie for fact in own(group))

    def is_in_the_formula(group: list[Fact]) -> bool:
        """Not as another quantity, nor as a container ship's capacity put in where her deadweight belongs."""
        value, own_names = group[0].value, (name, "capacity") if name in ("dwt", "gt") else (name,)
        is_another = any(fact.value == value for other, fact in adopted.operands.items() if other not in own_names)
        is_a_share = name == "dwt" and any(abs(CONTAINER_CAPACITY * g[0].number - group[0].number) < 1 for g in groups)
        return value in adopted.values - {0, 1} and not is_another and not is_a_share

    def is_in_the_data(group: list[Fact]) -> bool:
        return any(fact.place.role == Role.DATA for fact in own(group))

    is_primary = not quantity_of(name).derived
    plainly_labelled: Rule[list[Fact]] = (
        "plainly labelled",
        lambda group: -min(f.tie + (f.form == Form.OPERAND and is_primary) / 2 for f in own(group)),
    )
    for_figures: list[Rule[list[Fact]]] = [
        ("put into the index formula", is_in_the_formula),
        ("the file's results follow from it", lambda group: group[0].value == closing),
        ("within reason", lambda group: any("unusual" not in fact.words for fact in group)),
        plainly_labelled,
        ("in the ship data", lambda group: name in _OF_THE_HULL and is_in_the_data(group)),
        ("in our own unit", lambda group: any(not fact.converted for fact in group)),
        ("put into a working", is_put_in),
        ("marked as the one that applies", lambda group: any(f.words & _APPLIES for f in own(group))),
        ("in a table or an equation", lambda group: any(fact.form != Form.SENTENCE for fact in own(group))),
        ("in the calculation", lambda group: any(fact.place.role == Role.CALCULATION for fact in own(group))),
    ]
    for_words: list[Rule[list[Fact]]] = [
        plainly_labelled,
        ("in a table of ship data", lambda group: is_in_the_data([f for f in group if f.form != Form.SENTENCE])),
        ("in the ship data", is_in_the_data),
    ]
    rules = [*(for_figures if quantity_of(name).kind == "number" else for_words), ("stated most often", len)]
    left, why = narrowed(groups, rules)
    group = max(left, key=lambda each: max((f.place.block.number, f.place.row) for f in own(each)))
    if quantity_of(name).kind != "number" or is_primary:
        group = min(left, key=lambda each: min((f.place.block.number, f.place.row) for f in own(each)))
    operand = adopted.operands.get(name)
    fact = _clearest(own(group), operand)
    is_ours = any(not setting.why_not_ours(each) for each in group) or group[0].value in adopted.values
    is_named = any(each.tie < Tie.GUESS for each in group) or operand is not None
    is_toss_up = len(left) > 1 and quantity_of(name).kind != "text"
    why = "put into the index formula" if operand else why or "the only value that the file gives for this ship"
    return Choice(replace(fact, name=name), why, is_guess=not (is_ours and is_named) or is_toss_up)


def _clearest(facts: list[Fact], operand: Fact | None) -> Fact:
    """Of the places that give one value, that which a reviewer would cite."""
    left, _ = narrowed(
        facts,
        [
            ("in our own unit", lambda fact: not fact.converted),
            (
                "as the formula has it",
                lambda fact: (
                    operand is None
                    or fact.value == operand.value
                    or (
                        fact.form != Form.OPERAND
                        and not any(f.value == operand.value and f.form != Form.OPERAND for f in facts)
                    )
                ),
            ),
            ("plainly labelled", lambda fact: -fact.tie),
            ("labelled", lambda fact: fact.form != Form.OPERAND),
            ("not a sum of ours", lambda fact: not fact.parts and not fact.count),
            ("as most places print it", lambda fact: sum(fact.value == other.value for other in facts)),
            ("in the calculation", lambda fact: fact.place.role == Role.CALCULATION),
        ],
    )
    return left[-1] if isinstance(left[0].value, float) else left[0]


def _values_that_close(candidates: Mapping[str, list[list[Fact]]], setting: Setting) -> dict[str, float]:
    """Where nothing is put into the formula, as in a spreadsheet: the labelled values that give the stated index."""
    results = setting.calculations.adopted.results
    options = {name: [group[0].number for group in candidates.get(name, ())] for name in _IN_THE_INDEX}
    options["capacity"] = options["capacity"] or [group[0].number for group in candidates.get("dwt", ())]
    options["cf_ae"], options["cf_me"] = options["cf_ae"] or options["cf_me"], options["cf_me"] or options["cf_ae"]
    options = {name: values or [1.0] * name.startswith("f_") for name, values in options.items()}
    if not results or not 1 < math.prod(map(len, options.values())) <= _MOST_COMBINATIONS:
        return {}

    def miss(values: tuple[float, ...]) -> float:
        v = dict(zip(options, values, strict=True))
        emitted = v["f_j"] * v["p_me"] * v["cf_me"] * v["sfc_me"] + v["p_ae"] * v["cf_ae"] * v["sfc_ae"]
        work = v["capacity"] * v["v_ref"] * v["f_i"] * v["f_c"] * v["f_l"] * v["f_m"]
        return abs(emitted / work - results[0].number) if work else math.inf

    best = min(product(*options.values()), key=miss)
    closes = miss(best) <= results[0].half_step + 0.0015 * results[0].number
    return dict(zip(options, best, strict=True)) if closes else {}


def _data_behind(candidates: Mapping[str, list[list[Fact]]], closing: Mapping[str, float]) -> dict[str, float]:
    """Of several ratings or limits, the one from which the file's P_AE or P_ME follows."""
    found: dict[str, float] = {}
    for name, result, formulas in (
        ("mcr_me", "p_ae", (auxiliary_power,)),
        ("mcr_lim", "p_me", (lambda limit: LIMITED_LOAD * limit, lambda limit: LOAD * limit)),
    ):
        results = [
            group[0] for group in candidates.get(result, ()) if closing.get(result, group[0].value) == group[0].value
        ]
        limits = {group[0].value for group in candidates.get("mcr_lim", ())} if name == "mcr_me" else set()
        fitting = [
            group[0].number
            for group in candidates.get(name, ())
            if len(results) == 1 and group[0].value not in limits
            and any(abs(rule(group[0].number) - results[0].number) <= results[0].half_step + 0.01 for rule in formulas)
        ]  # fmt: skip
        is_an_engines_share = any(
            abs(g[0].number / f - n) < 0.001 for g in candidates.get(name, ()) for f in fitting for n in (2, 3, 4)
        )
        found |= {name: fitting[0]} if len(fitting) == 1 and not is_an_engines_share else {}
    return found
