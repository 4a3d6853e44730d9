"""The one place that decides what a figure counts for, and how sure we are of it.

A figure counts only where it has standing: on the chain from the index down to the primary data, or plainly labelled
in the ship data, the calculation or the summary, and of the ship as submitted.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from extractors.find.facts import Fact, Form, Role, Scenario, Span, Tie
from extractors.find.operands import Sum
from extractors.outline.blocks import Section
from extractors.resolve.calculation import VARYING, Calculations
from extractors.resolve.explanations import EXPLANATIONS, NEAR_THE_ESTIMATE, is_a_keystroke_from
from extractors.units import KW_PER_HP, KW_PER_PS
from extractors.vocabulary import Vocabulary
from verify.quantities import QUANTITIES
from verify.rules import power
from verify.rules.fuels import AUXILIARY_TEST_LOAD

# Two values of these are a discrepancy. Of the rest, such as two draughts, they may be two things.
_CROSS_CHECKED = re.compile(
    r"imo_number|ship_type|dwt|lwt|mcr_me|mcr_lim|p_me|p_ae|(?:sfc|cf)_[ma]e.*|capacity|v_ref|f_[ijclm]|f_dfgas"
    r"|reference_line|reduction_factor|attained|required|trial_speed|trial_power|v_ref_avg|mcr_avg"
)
_LOADS_OF_THE_RULES = {
    "sfc_me": power.P_ME_PERCENTS,
    "sfc_ae": (AUXILIARY_TEST_LOAD,),
    "v_ref": (*power.P_ME_PERCENTS, power.CONTAINER_PERCENT),
}
_CHANGED_BY_A_LIMIT = (*VARYING[1:], "conclusion", "f_j", "f_j_part", "divisor")
_MAY_BE_MISPRINTED = {"other": ("dwt",), "power": ("p_me", "mcr_lim"), "mcr_lim": ("p_me",), "speed": ("v_ref",)}
_MISPRINT = 0.12
"""A figure that only a loose label ties to a quantity may be a misprint of it if it is this near."""
_CIRCUMSTANCE = re.compile(
    r"(?i)\W*(?:with|at|in|for|on|under|as|using|assuming|taking|by|from|during|until)\b[^,]{0,70}"
)
_LOOKS_BACK = re.compile(
    r"(?i)\b(?:was|were|had|gave|showed|stood|reached|used to)\b(?! (?:calc|found|obtain|determ|read))"
)
_EMPTY_WORDS = frozenset({
    "with", "this", "that", "these", "ship", "vessel", "value", "unit", "used", "engine", "deep", "water", "equal",
    "equals", "comes", "amounts", "works", "found", "therefore", "thus", "hence", "then", "becomes", "taken", "been",
    "system", "shown", "section", "chapter", "above", "table", "figure", "results", "result", "interpolation", "data",
    "model", "test", "tests", "basis", "given", "derived", "described", "obtain", "conditions", "subject", "resulting",
    "from", "using",
})  # fmt: skip
_LONGEST_NAME = 40


class Standing(Enum):
    USED = "used"
    AGREES = "agrees"
    CONTRADICTS = "contradicts"
    """Has standing, and differs."""
    MAY_CONTRADICT = "may contradict"
    NONE = "none"


class Ruling(NamedTuple):
    standing: Standing
    reason: str


@dataclass(frozen=True)
class Setting:
    """What is known of the file before any one value is chosen."""

    calculations: Calculations
    foreign: frozenset[Fact]
    """In a table's row or column for another ship, stage or option."""
    listed: frozenset[Fact]
    """In the row or column that we take for ours, among three or more."""
    sums: Mapping[Span, Sum]
    """The working that each result and operand stands in."""

    @cached_property
    def sections_of_others(self) -> set[Section]:
        others = {section for each in self.calculations.others if each.sums for section in each.sections}
        return others - self.calculations.adopted.sections if self.calculations.adopted.sums else set()

    @cached_property
    def _scenarios(self) -> dict[Fact, Scenario]:
        return {}

    def scenario_of(self, fact: Fact) -> Scenario:
        """How the fact's ship differs from that of the adopted calculation, in what bears on its quantity."""
        if fact not in self._scenarios:
            self._scenarios[fact] = self._scenario(fact)
        return self._scenarios[fact]

    def _scenario(self, fact: Fact) -> Scenario:
        scenario, base = fact.scenario & ~self.calculations.adopted.scenario, fact.name.partition(".")[0]
        is_limited = self.calculations.is_limited
        at_full_power = (
            fact.load == power.LOAD_PERCENT
            and fact.span not in self.sums
            and base in ("p_me", "v_ref", "sfc_me")
            and "limited" not in fact.words
        )
        scenario |= Scenario.UNLIMITED if at_full_power else Scenario.OWN
        if not is_limited or base not in _CHANGED_BY_A_LIMIT:
            scenario &= ~Scenario.UNLIMITED
        loads = _LOADS_OF_THE_RULES.get(base[:6])
        is_at_the_point = fact.words & {"p_me", "p_ae", "limited"} or (fact.load or 0) % 5
        if loads and fact.load not in (None, *loads) and not is_at_the_point:
            scenario |= Scenario.OTHER_LOAD
        return scenario if base.startswith(("sfc", "trial")) else scenario & ~Scenario.MEASURED

    def why_not_ours(self, fact: Fact) -> str:
        """Why the fact cannot speak for the ship, whatever its value. Empty if it can."""
        role = fact.place.role
        if not role.speaks_for_the_ship and not (role == Role.COVER and fact.name == "imo_number"):
            return f"stands in the {role.value}" if role != Role.ENCLOSURE else "stands in an enclosure"
        if fact in self.foreign:
            return "in a row or column for another ship, stage or option"
        if scenario := self.scenario_of(fact):
            return f"of another scenario: {scenario}"
        if not self.sections_of_others.isdisjoint(fact.place.block.section.lineage()):
            return "part of another calculation"
        return ""


@dataclass(frozen=True)
class Bench:
    """Rules on each further figure of a quantity, once the values that the calculation uses are known."""

    setting: Setting
    chosen: Mapping[str, Fact]
    by_name: Mapping[str, list[Fact]]
    borne_out: frozenset[str]
    """Quantities whose used value follows from a basis that the file prints."""
    vocabulary: Vocabulary

    def ruling(self, fact: Fact) -> Ruling:
        used = self.chosen.get(fact.name)
        if used is None:
            is_known = fact.name.partition(".")[0] in QUANTITIES
            return Ruling(Standing.NONE, (is_known and self.setting.why_not_ours(fact)) or "the index does not use it")
        if _is_the_same(fact, used) and (fact.value == used.value or not fact.scenario & Scenario.GENERAL):
            return Ruling(Standing.AGREES, "gives the value that is used")
        if reason := self.setting.why_not_ours(fact):
            return Ruling(Standing.NONE, reason)
        if not _CROSS_CHECKED.fullmatch(fact.name):
            return Ruling(Standing.NONE, "may be another thing of the same kind")
        if not isinstance(fact.value, float):
            is_plain = fact.tie == Tie.PLAIN and fact.form != Form.SENTENCE and not self._is_beside_the_used(fact)
            return Ruling(Standing.CONTRADICTS, "plainly labelled") if is_plain else Ruling(Standing.NONE, "only named")
        for reason, explains in EXPLANATIONS:
            if explains(self, fact, used):
                return Ruling(Standing.NONE, reason)
        if self._is_plain(fact) and not self._is_beside_the_used(fact):
            return Ruling(Standing.CONTRADICTS, "plainly labelled, in the same scenario")
        if is_a_keystroke_from(fact, used) and abs(fact.number / (used.number or 1) - 1) < _MISPRINT:
            return Ruling(Standing.MAY_CONTRADICT, "one keystroke from the value that is used, and nothing explains it")
        if fact.tie == Tie.PLAIN and fact.name == "v_ref" and self._is_near_the_estimate(fact):
            return Ruling(Standing.MAY_CONTRADICT, "the speed without the limit, under words that do not say so")
        return Ruling(Standing.NONE, "its words leave open what it is of")

    def _is_plain(self, fact: Fact) -> bool:
        """Its words say that it is this quantity of this ship, and say nothing more that we do not understand."""
        if fact.tie != Tie.PLAIN or fact.form == Form.OPERAND:
            return fact.tie == Tie.PLAIN
        if fact in self.setting.listed:
            return False
        if fact.form != Form.SENTENCE:
            return not self._unknown_words(self._naming_words(fact)) or not self._is_in_the_data(fact.name)
        opening = fact.span.cell.text[: fact.span.start]
        if fact.name == "v_ref" and ("p_me" in fact.words or fact.load == power.LIMITED_PERCENT):
            circumstance = _CIRCUMSTANCE.match(opening[: next((h.start for h in self.vocabulary.hits(opening)), 0)])
            return not (circumstance and self._unknown_words(circumstance[0]))
        hits = (
            [hit for hit in self.vocabulary.hits(fact.labels[0]) if hit.meanings[0] == fact.head] if fact.labels else []
        )
        if not hits or self._unknown_words(fact.labels[0][hits[-1].end :]):
            return False
        if any(each.agrees_with(self.chosen[each.name]) for each in self.beside(fact, "attained", "p_me", "v_ref")):
            return True
        # A sentence that opens with a circumstance, or looks back, may be of a case that we do not know.
        circumstance = _CIRCUMSTANCE.match(opening)
        return not _LOOKS_BACK.search(opening) and not (circumstance and self._unknown_words(circumstance[0]))

    def _naming_words(self, fact: Fact) -> str:
        """The label that names its quantity, and the short ones beside that. A long one only defines it."""
        naming = next((label for label in fact.labels if fact.head in self.vocabulary.meanings(label)), "")
        # What goes before a capital is the same label in the issuer's own language.
        start = next((hit.start for hit in self.vocabulary.hits(naming) if hit.meanings[0] == fact.head), 0)
        naming = (
            naming[start:]
            if naming[start : start + 1].isupper() and not naming[start:].split()[0].isupper()
            else naming
        )
        naming = next((part for part in naming.split(" / ") if fact.head in self.vocabulary.meanings(part)), naming)
        return naming[-_LONGEST_NAME:] if fact.form == Form.STATEMENT else naming

    def _is_in_the_data(self, name: str) -> bool:
        """The used value is not only in the calculation, but is given in so many words where the data are."""
        return any(
            fact.agrees_with(self.chosen[name]) and fact.form != Form.OPERAND and fact.place.role == Role.DATA
            and not fact.tie and fact.span not in self.setting.sums and fact not in self.setting.foreign
            for fact in self.by_name[name]
        )  # fmt: skip

    def beside(self, fact: Fact, *names: str) -> list[Fact]:
        """The figures of these other quantities in its sentence or row."""
        others = (
            each for name in names if name != fact.name and name in self.chosen for each in self.by_name.get(name, ())
        )
        return [each for each in others if each.place.block is fact.place.block and each.place.row == fact.place.row]

    def _unknown_words(self, text: str) -> list[str]:
        for hit in reversed(self.vocabulary.hits(text)):
            text = f"{text[: hit.start]} {text[hit.end :]}"
        return [
            word
            for word in re.findall(r"[A-Za-z]{4,}|\((?:[A-Z\d]|Rev[^)]*)\)", text)
            if word.lower() not in _EMPTY_WORDS
        ]

    def _is_beside_the_used(self, fact: Fact) -> bool:
        """A file contradicts itself from place to place. Two figures side by side are two things."""
        if fact.form == Form.OPERAND or fact.span in self.setting.sums:
            return False
        return any(
            other.place.block is fact.place.block
            and (other.place.row == fact.place.row or (fact.place.column is not None and self._is_qualified(fact)))
            and other.form != Form.OPERAND
            and other.agrees_with(self.chosen[fact.name])
            for other in self.by_name[fact.name]
        )

    def _is_qualified(self, fact: Fact) -> bool:
        """Its label holds words that we do not know, and that may set it apart."""
        label = " ".join(label for label in fact.labels if label not in self.chosen[fact.name].labels)
        return bool(self._unknown_words(label))

    def _is_near_the_estimate(self, fact: Fact) -> bool:
        return (
            fact.form != Form.SENTENCE
            and abs(fact.number / self.without_the_limit(fact.name) - 1) < NEAR_THE_ESTIMATE[fact.name]
        )

    def value(self, name: str) -> float:
        return self.chosen[name].number if name in self.chosen else math.nan

    def without_the_limit(self, name: str) -> float:
        """By the cube law, as a reviewer would estimate it."""
        p_me, full = self.value("p_me"), power.LOAD * self.value("mcr_me")
        if not 0 < p_me < full:
            return math.nan
        faster = math.cbrt(full / p_me)
        auxiliary = 1.15 * self.value("p_ae") if "p_ae" in self.chosen else 0.06 * full
        growth = {"p_me": full / p_me, "v_ref": faster, "attained": (full + auxiliary) / (p_me + auxiliary) / faster}
        return self.value(name) * growth[name]


def near_misses(facts: list[Fact], used: Mapping[str, Fact], setting: Setting) -> list[Fact]:
    """Long figures under no telling label that the file prints nowhere else, one keystroke from one of the ship's."""
    printed = Counter(fact.value for fact in facts)
    return [
        replace(fact, name=name, tie=Tie.GUESS)
        for fact in facts
        if fact.tie and printed[fact.value] == 1 and isinstance(fact.value, float) and fact.span not in setting.sums
        for name in _MAY_BE_MISPRINTED.get(fact.name, ())
        if (fact.name != "speed" or (fact.form in (Form.CELL, Form.STATEMENT) and not fact.says("trial", "ballast")))
        if name in used and len(fact.text) == len(used[name].text) > 4 and is_a_keystroke_from(fact, used[name])
    ]


def _is_the_same(fact: Fact, used: Fact) -> bool:
    if isinstance(used.value, float) and fact.converted != used.converted and min(fact.number, used.number) > 0:
        # "HP" is 0.7457 kW to some and 0.7355 kW to others.
        ratio = max(fact.number, used.number) / min(fact.number, used.number)
        return fact.agrees_with(used) or abs(ratio - KW_PER_HP / KW_PER_PS) < 0.001
    return fact.agrees_with(used)
