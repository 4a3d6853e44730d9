"""Settles what a file says in words, and the values that stand in for one another in a thin report."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.resolve.choice import Choice
from extractors.resolve.standing import Setting
from verify.rules.fuels import FUEL_TABLE
from verify.rules.power import LIMITED_LOAD, LOAD, auxiliary_power

_NOT_CLAIMED = re.compile(r"(?i)  (?:no|n/?a|not appli\w+|1[.,]0+)\b")


def settle(choices: Mapping[str, Choice], by_name: Mapping[str, list[Fact]], setting: Setting) -> dict[str, Choice]:
    def own(name: str) -> list[Fact]:
        return [fact for fact in by_name.get(name, ()) if not setting.why_not_ours(fact)]

    settled: dict[str, Choice | None] = {
        **choices,
        "conclusion": _conclusion(own("conclusion"), setting),
        "limit_permanent": _permanence(own("limit_permanent"), choices),
    }
    for name in ("csr", "chemical_tanker", "shuttle_tanker", "carries_lng"):
        # One mention of a feature outweighs a passing "no" about something else.
        denied = [fact for fact in own(name) if fact.value is False and fact.tie == Tie.PLAIN]
        granted = [
            f
            for f in by_name.get(name, ())
            if f.value is True and (f in own(name) or f.place.role in (Role.COVER, Role.FURNITURE))
        ]
        if name in ("shuttle_tanker", "carries_lng"):
            granted = [fact for fact in granted if fact.form == Form.SENTENCE or not _is_only_listed(fact)]
        if granted and not denied and (name != "csr" or len(granted) >= len(own(name)) / 2):
            settled[name] = Choice(granted[0], "the file says so")
    kind = choices["ship_type"].fact.value if "ship_type" in choices else None
    if (
        kind
        and "dwt" not in choices
        and "capacity" in choices
        and kind not in ("container_ship", "cruise_passenger_ship", "passenger_ship")
    ):
        settled["dwt"] = Choice(
            replace(choices["capacity"].fact, name="dwt"), "the capacity of this type of ship", True
        )
    speeds = [fact for fact in own("speed") if not fact.says("operating")]
    if "v_ref" not in choices and len({fact.value for fact in speeds}) == 1:
        settled["v_ref"] = Choice(replace(speeds[0], name="v_ref"), "the file's only speed", is_guess=True)
    if "p_ae" not in choices and "n_ae" not in choices:
        settled["p_ae"] = _auxiliary_power(own("mcr_ae"), choices)
    return {name: choice for name, choice in settled.items() if choice}


def _is_only_listed(fact: Fact) -> bool:
    """A table of all the factors names each kind of ship, and answers no or gives 1."""
    return fact.tie != Tie.PLAIN and bool(_NOT_CLAIMED.search(fact.place.quote))


def _auxiliary_power(ratings: list[Fact], choices: Mapping[str, Choice]) -> Choice | None:
    """A calculator's "auxiliary engine power" is P_AE if the stated index follows from it, and else a rating."""

    def given(*names: str) -> float:
        return next((choices[name].fact.number for name in names if name in choices), math.nan)

    if len(ratings) != 1 or ratings[0].count or ratings[0].head == "mcr" or ratings[0].words & {"each", "alternator"}:
        return None
    p_me = given("p_me")
    if math.isnan(p_me):
        p_me = LIMITED_LOAD * given("mcr_lim") if "mcr_lim" in choices else LOAD * given("mcr_me")
    cf = given("cf_me") if "cf_me" in choices else FUEL_TABLE["diesel"].cf
    work = given("capacity", "dwt") * given("v_ref")

    def miss(p_ae: float) -> float:
        emitted = cf * (p_me * given("sfc_me") + p_ae * given("sfc_ae", "sfc_me"))
        return abs(emitted - given("attained") * work)

    if not miss(ratings[0].number) < miss(auxiliary_power(given("mcr_me"))):
        return None
    return Choice(replace(ratings[0], name="p_ae"), "the stated index follows from it", is_guess=True)


def _conclusion(facts: list[Fact], setting: Setting) -> Choice | None:
    """A file with a limit often says first that the ship did not comply."""
    results = setting.calculations.adopted.results
    start = min((fact.place.block.number for fact in results), default=0)
    complies = [fact for fact in facts if fact.value is True]
    if complies and (setting.calculations.is_limited or facts[-1].value is True):
        return Choice(complies[-1], "the file's last word on it")
    later = [fact for fact in facts if fact.place.block.number >= start or not setting.calculations.is_limited]
    return Choice(later[-1], "the file's last word on it", is_guess=bool(complies)) if later else None


def _permanence(facts: list[Fact], choices: Mapping[str, Choice]) -> Choice | None:
    """A limit is overridable unless the file says that this ship's is permanent."""
    facts = [fact for fact in facts if not fact.scenario & Scenario.GENERAL]
    labelled = [fact for fact in facts if fact.form != Form.SENTENCE] or facts
    if len({fact.value for fact in labelled}) < 2:
        return Choice(labelled[0], "the file says so") if labelled else None
    limit, p_me = (choices[name].fact.number if name in choices else 0 for name in ("mcr_lim", "p_me"))
    is_worked_so = abs(p_me - LOAD * limit) < abs(p_me - LIMITED_LOAD * limit)
    said = [fact for fact in labelled if fact.value is True]
    if is_worked_so and 2 * len(said) >= len(labelled):
        return Choice(said[0], "the file says so, and works P_ME out so")
    return Choice(next(fact for fact in labelled if fact.value is False), "the file calls the limit overridable")
