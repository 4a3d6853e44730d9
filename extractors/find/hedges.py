"""The words round a figure that make it less than a claim: a bound, a condition, an "about"."""

import re
from dataclasses import replace

from extractors.find.facts import Fact, Scenario, Tie
from extractors.find.numerals import Numerals

_BOUND_BEFORE = re.compile(
    r"(?:[<>≤≥]=?|\b(?:above|below|over|under|than|least|most|between|up to|exceeding|exceeds)"
    r"|\b(?:maximum|minimum|cap|ceiling) of|\d ?~)\s*$",
    re.I,
)
_BOUND_AFTER = re.compile(
    r"\s*(?:(?:and|or) (?:above|over|more|greater|below|less|upwards?)|[<≤]\s*(?:DWT|MCR|GT)|~)", re.I
)
_TWO_BOUNDS = re.compile(r"\b(?:between|interval|range)\b[^\d=;:]{0,30}(\d[\d.,' ]*\S{0,6} (?:and|to) \d)")
_ABOUT = re.compile(r"(?i)\b(?:about|abt|approx\w*|some|around|nearly|roughly|ca)\.?\s*$")
_CONDITION_FOLLOWS = re.compile(
    r"[\s,(]*(?:where|when|if|otherwise|unless|for (?:all |any )?(?:other|ships|vessels))\b"
)
_OF_A_KIND_OF_SHIP = re.compile(r"For (?:an? (?!limit)|ships |vessels |ice class)")
_RANGE = re.compile(r"\d\s*(?:to|and|~|-)\s*$")
_PHASE = re.compile(r"(?i)\bphase ?([0-3])\b")


def phases_in(text: str) -> set[str]:
    return set(_PHASE.findall(text))


def hedged(fact: Fact, numerals: Numerals, place: int, own: str) -> Fact:
    """A threshold is said of ships in general, and a round figure is no exact claim."""
    before = numerals.before(numerals.numbers[place])
    is_bound = _BOUND_BEFORE.search(before) or _BOUND_AFTER.match(numerals.gap_after(place))
    is_bracket = any(
        pair.start(1) <= numerals.numbers[place].start < pair.end() for pair in _TWO_BOUNDS.finditer(numerals.text)
    )
    is_size_band = fact.name in ("dwt", "gt") and _RANGE.search(before) and not fact.number % 250
    if (is_bound or is_bracket or is_size_band) and fact.name != "required":
        return replace(fact, name="other", scenario=Scenario.GENERAL, why="a threshold")
    if fact.name.startswith(("f_", "p_me")) and not numerals.in_table and _OF_A_KIND_OF_SHIP.match(numerals.text):
        return replace(fact, scenario=fact.scenario | Scenario.GENERAL)
    if fact.name == "reduction_factor" and len(phases_in(numerals.text)) > 2:
        return replace(fact, name="other", scenario=Scenario.GENERAL, why="one of the factors of all the phases")
    if _CONDITION_FOLLOWS.match(numerals.text, numerals.numbers[place].unit_end):
        return replace(fact, tie=max(fact.tie, Tie.LOOSE))
    if _ABOUT.search(own):
        return replace(fact, tie=max(fact.tie, Tie.LOOSE), words=fact.words | {"approximate"})
    return fact
