"""The innocent reasons for which a file may print a second value of a quantity."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from rapidfuzz.distance import OSA

from extractors.find.facts import Fact, Form, Role, Tie
from extractors.find.heads import HEADS
from extractors.resolve.calculation import VARYING
from extractors.resolve.narrowing import named
from verify.quantities import quantity_of
from verify.rules import power, required, speed
from verify.rules.fuels import DEFAULT_SFC

if TYPE_CHECKING:
    from extractors.resolve.standing import Bench

_CAPS = {line.cap for line in required.LINES.values()} | {
    cap for ship in speed.AVERAGE_SHIPS.values() for cap in (ship.speed_cap, ship.power_cap)
}
_OTHER_CONDITIONS = {
    "v_ref": frozenset({"ballast", "design_draught", "sea_margin"}),
    "reduction_factor": frozenset({"limited"}),
    **dict.fromkeys(("p_ae", "sfc_me", "sfc_ae"), frozenset({"in_service"})),
}
_OF_THE_INDEX = frozenset({"calm", "summer", "scantling", "eedi_draught", "required"})
_LEFT_OVER = (0.55, 1.8)
"""A value left over from an earlier revision is no further off than this."""
NEAR_THE_ESTIMATE = {"p_me": 0.002, "v_ref": 0.015, "attained": 0.035}


def is_a_keystroke_from(fact: Fact, used: Fact) -> bool:
    """One digit changed, dropped or added, or two swapped, at the precision of the coarser."""
    step = 2 * max(fact.half_step, used.half_step) or 1
    first, second = (str(round(each.number / step + 1e-9)) for each in (fact, used))
    return len(first.strip("0")) > 1 and min(len(first), len(second)) > 2 and OSA.distance(first, second) == 1


def _is_far_off(_: Bench, fact: Fact, used: Fact) -> bool:
    is_near = _LEFT_OVER[0] < fact.number / (used.number or 1) < _LEFT_OVER[1] or fact.name == "reduction_factor"
    is_mistyped = is_a_keystroke_from(fact, used) or OSA.distance(fact.text, used.text) == 1
    return not is_near and not (is_mistyped and ("unit" in fact.words or fact.form == Form.OPERAND) and fact.number > 0)


def _has_a_general_head(fact: Fact) -> bool:
    return fact.head in HEADS and HEADS[fact.head].general


def _is_another_quantity(bench: Bench, fact: Fact, _: Fact) -> bool:
    unit = quantity_of(fact.name).unit
    is_container = "ship_type" in bench.chosen and bench.chosen["ship_type"].value == "container_ship"
    is_unmistakable = (fact.is_named_by_a_symbol and not _has_a_general_head(fact)) or fact.head == "v_ref"
    if is_unmistakable and fact.tie == Tie.PLAIN and fact.form not in (Form.OPERAND, Form.SENTENCE):
        return False
    may_be_a_point = fact.form == Form.SENTENCE and fact.place.role != Role.SUMMARY and fact.head != "v_ref"
    return any(
        name != fact.name
        and isinstance(other.value, float)
        and quantity_of(name).unit == unit
        and (bool(unit) or name[:2] == fact.name[:2] == "cf")
        and ({name, fact.name} != {"dwt", "capacity"} or is_container or fact.name == "capacity")
        and (may_be_a_point or not name.startswith(("curve", "sfc_test", "sfc_ae_test", "option")))
        and fact.agrees_with(other)
        for name, other in bench.chosen.items()
    )


def _is_another_scenarios(bench: Bench, fact: Fact, _: Fact) -> bool:
    """The file prints the same figure where it says what it is of."""
    setting = bench.setting
    others = [each for other in setting.calculations.others for each in other.figures if each.name == fact.name]
    if any(each.span == fact.span for each in others):
        return True
    is_in_the_data = fact.form in (Form.CELL, Form.COLUMN) and fact.tie == Tie.PLAIN
    if is_in_the_data or fact.form == Form.OPERAND:
        near = (each for each in others if each.place.block.section is fact.place.block.section)
        return any(each.agrees_with(fact) for each in near) or (
            fact.name == "attained" and any(each.agrees_with(fact) for each in others)
        )
    others += (each for each in bench.by_name[fact.name] if each in setting.foreign or setting.scenario_of(each))
    return any(each.agrees_with(fact) for each in others)


def _is_of_another_case(bench: Bench, fact: Fact, used: Fact) -> bool:
    """Its own sentence or label names a limit, a draught or a sea state that is not that of the index."""
    if fact.form == Form.OPERAND:
        return False
    conditions = fact.words & _OTHER_CONDITIONS.get(fact.name, frozenset()) - used.words
    if conditions and not fact.words & _OF_THE_INDEX and (fact.name == "v_ref" or not fact.is_named_by_a_symbol):
        return True
    if fact.place.column is not None or fact.name not in VARYING:
        return False
    others = bench.beside(fact, *VARYING)
    causes = named(others, "mcr_lim") or named(others, "p_me") or (others if len(others) > 1 else [])
    return bool(causes) and not any(each.agrees_with(bench.chosen[each.name]) for each in causes)


def _is_without_the_limit(bench: Bench, fact: Fact, used: Fact) -> bool:
    if fact.name not in NEAR_THE_ESTIMATE or "mcr_lim" not in bench.chosen:
        return False
    if fact.name == "p_me":
        # Both shares are worked out, and the lower is taken.
        shares = (power.LOAD * bench.value("mcr_me"), power.LIMITED_LOAD * bench.value("mcr_lim"))
        is_a_step = fact.form != Form.COLUMN and (fact.form != Form.CELL or fact.load is not None or fact.tie > 0)
        return is_a_step and used.number < fact.number and any(abs(fact.number - share) <= 1 for share in shares)
    is_worked = fact.span in bench.setting.sums and bench.setting.sums[fact.span].working.closes
    # An unlimited V_ref under its plain name is a stale one, unless the figures round it are unlimited too.
    is_in_company = any(
        not each.agrees_with(bench.chosen[each.name]) for each in bench.beside(fact, *NEAR_THE_ESTIMATE)
    )
    is_open = fact.tie > 0 or is_worked or is_in_company or (fact.name == "attained" and fact.form == Form.SENTENCE)
    return is_open and abs(fact.number / bench.without_the_limit(fact.name) - 1) < NEAR_THE_ESTIMATE[fact.name]


def _is_another_route(bench: Bench, fact: Fact, used: Fact) -> bool:
    """A step on the way, or a second method, where the used value has a basis of its own."""
    worked = bench.setting.sums.get(fact.span)
    if fact.form == Form.OPERAND:
        return worked is not None and worked.gives == "v_ref" and worked.working.closes  # The speed itself is judged.
    is_approximated = any("approximation" in f.words and f.agrees_with(used) for f in bench.by_name[fact.name])
    is_derived = (worked is not None and worked.working.closes) or (
        "approximation" in fact.words and not is_approximated
    )
    return fact.name in bench.borne_out and (is_derived or ("part" in fact.words))


def _is_a_constant(_: Bench, fact: Fact, used: Fact) -> bool:
    is_default = (
        fact.name[:3] == "sfc"
        and fact.number in DEFAULT_SFC.values()
        and fact.form != Form.OPERAND
        and (fact.half_step == 0.5 or not is_a_keystroke_from(fact, used))
    )
    return is_default or (fact.number in _CAPS and used.number > fact.number)


def _is_a_round_figure(_: Bench, fact: Fact, used: Fact) -> bool:
    zeros = len(re.sub(r"\D", "", fact.text)) - len(re.sub(r"\D", "", fact.text).rstrip("0"))
    is_rounded = fact.half_step == 0.5 and zeros > 1 and abs(fact.number - used.number) <= 10**zeros
    is_loose = fact.form == Form.SENTENCE or fact.tie > 0
    return "approximate" in fact.words or (is_rounded and is_loose)


EXPLANATIONS: tuple[tuple[str, Callable[[Bench, Fact, Fact], bool]], ...] = (
    ("too far off to be the same quantity", _is_far_off),
    ("a constant of the rules", _is_a_constant),
    ("a round figure", _is_a_round_figure),
    ("the figure of another quantity", _is_another_quantity),
    ("a figure of another calculation or scenario", _is_another_scenarios),
    ("said to be of another limit, draught or sea state", _is_of_another_case),
    ("the ship without its power limit", _is_without_the_limit),
    ("another route to the value, or a step on the way", _is_another_route),
)
