"""Settles the figures that only make sense together: a trial's speed and power, a crane's load and reach, factors."""

import math
import re
from dataclasses import replace

from extractors.find import Found
from extractors.find.mention import Mention, Tier
from extractors.resolve.screening import grouped, live, pass_over
from extractors.vocabulary import Vocabulary

_NO_CONTRACT = re.compile(r"(?i)\b(?:no|none|nil|not|n/a|without|absence)\b|\s-(?:\s|$)")
_FACTORS = ("f_i", "f_j", "f_c", "f_l", "f_w", "f_m")
_INDEX_DRAUGHTS = frozenset({"eedi_draught", "summer", "scantling"})


def settle_speed(found: Found, vocabulary: Vocabulary) -> None:
    mentions = found.mentions
    _pair_trial_figures(mentions)
    if not live(mentions, "curve_speed.1", "trial_speed"):
        _take_a_lone_pair_for_the_trial(found, vocabulary)
    trial = live(mentions, "trial_speed", "trial_power")
    pass_over((m for m in trial if _draughts(m) == {"ballast"}), "a trial in ballast")
    if any(_draughts(m) & _INDEX_DRAUGHTS for m in live(trial) if "design_draught" not in _draughts(m)):
        pass_over((m for m in trial if _draughts(m) == {"design_draught"}), "a trial at another draught")
    if not (live(trial, "trial_speed") and live(trial, "trial_power")):
        pass_over(trial, "a trial needs both its speed and its power")
    at_design = [m for m in live(trial) if _draughts(m) == {"design_draught"}] or live(mentions, "trial_k")
    if live(trial) and not at_design and live(mentions, "trial_dwt"):
        spoken = (vocabulary.meanings(text) for text, setting in found.passages if not setting.appendix)
        at_design = live(trial) if any({"trial", "design_draught"} <= words for words in spoken) else []
        at_design = [] if any(_draughts(m) & _INDEX_DRAUGHTS for m in live(trial)) else at_design
    if live(trial) and at_design:
        mentions.append(_basis(at_design[0], "design_trial"))
    else:
        pass_over(live(mentions, "trial_dwt", "trial_k"), "the speed does not come from a trial at design draught")
    if not live(trial) and not live(mentions, "curve_speed.1") and (approximated := _approximation(found, vocabulary)):
        mentions.append(approximated)
    if not live(mentions, "v_ref"):
        for mention in live(mentions, "speed"):
            mention.name = "v_ref"


def _pair_trial_figures(mentions: list[Mention]) -> None:
    """In "the trial gave 14.9 kn at 8,000 kW", or a row of the trial, one label serves both."""
    for mention in live(mentions, "trial_speed", "trial_power"):
        other = "power" if mention.name == "trial_speed" else "speed"
        for partner in live(mentions, other):
            if partner.setting.block == mention.setting.block and abs(partner.setting.row - mention.setting.row) <= 1:
                partner.name, partner.words = (
                    f"trial_{other}",
                    partner.words | (mention.words & {*_INDEX_DRAUGHTS, "ballast", "design_draught"}),
                )


def _take_a_lone_pair_for_the_trial(found: Found, vocabulary: Vocabulary) -> None:
    """Where a file speaks of a trial, its one unexplained speed with a power beside it is that trial's."""
    said = frozenset().union(*(vocabulary.meanings(text) for text, setting in found.passages if not setting.appendix))
    loose = (m for m in live(found.mentions, "speed", "power") if not m.setting.appendix and not m.says("operating"))
    pairs = [
        group
        for group in grouped(loose, lambda m: m.setting.block).values()
        if sorted(m.name for m in group) == ["power", "speed"]
    ]
    if "trial" in said and "approximation" not in said and len(pairs) == 1:
        for mention in pairs[0]:
            mention.name, mention.tier = f"trial_{mention.name}", Tier.GUESS
            mention.words |= vocabulary.meanings(mention.setting.quote) & {
                *_INDEX_DRAUGHTS,
                "ballast",
                "design_draught",
            }


def _draughts(mention: Mention) -> frozenset[str]:
    known = _INDEX_DRAUGHTS | {"ballast", "design_draught"}
    return mention.words & known or mention.setting.section & known


def _basis(source: Mention, basis: str) -> Mention:
    return replace(
        source,
        name="v_ref_basis",
        value=basis,
        tier=Tier.LOOSE,
        half_step=0,
        converted=False,
        other_value=None,
        doubtful=False,
        passed_over="",
    )


def _approximation(found: Found, vocabulary: Vocabulary) -> Mention | None:
    speeds = live(found.mentions, "v_ref", "speed")
    spoken = any(
        "approximation" in vocabulary.meanings(text) | setting.section
        for text, setting in found.passages
        if not setting.appendix
    )
    return _basis(speeds[0], "approximation") if speeds and spoken else None


def settle_formula_units(mentions: list[Mention]) -> None:
    """A formula prints no units. Where it repeats a figure given in PS or g/PS·h, so are its others of that kind."""
    if any(m.value for m in live(mentions, "p_pti", "pti_rated", "mpp")):
        terms = live(mentions, "p_me", "p_ae", "sfc_me", "sfc_ae", "cf_me", "cf_ae")
        pass_over(
            (m for m in terms if m.in_formula), "with electric propulsion, a term's place does not tell what it is"
        )
    operands = [m for m in live(mentions) if m.in_formula and not m.converted]
    labelled = [m for m in mentions if m.converted and not m.in_formula]
    for kind in (("p_me", "p_ae", "trial_power", "mcr_me", "mcr_lim"), ("sfc_me", "sfc_ae")):
        for formula in grouped((m for m in operands if m.name in kind), lambda m: m.cell).values():
            twins = [(m, twin) for m in formula for twin in labelled if twin.name in kind and twin.text == m.text]
            factor = twins[0][1].number / twins[0][0].number if twins else 1
            for mention in formula if twins else ():
                mention.value, mention.half_step = round(mention.number * factor, 9), mention.half_step * factor
                mention.converted = True
    pass_over(
        (m for m in operands if m.name in ("p_me", "p_ae") and m.number < (100 if m.name == "p_me" else 10)),
        "in a unit that the formula does not name",
    )


def settle_size(mentions: list[Mention]) -> None:
    """For most ships the capacity is the deadweight, so a thin report may print only the one."""
    kinds = {m.value for m in live(mentions, "ship_type")}
    if kinds and not live(mentions, "dwt") and not kinds & {"container_ship", "cruise_passenger_ship"}:
        mentions += [replace(m, name="dwt", tier=Tier.GUESS) for m in live(mentions, "capacity")]


def settle_dates(found: Found, vocabulary: Vocabulary) -> None:
    """The keel date sets the phase only where there is no contract, not where we could not read its date."""
    keel = live(found.mentions, "keel_date")
    if keel and not live(found.mentions, "contract_date"):
        contracts = [
            f"{text} {setting.quote}"
            for text, setting in found.passages
            if "contract_date" in vocabulary.meanings(text)
        ]
        for mention in keel if any(not _NO_CONTRACT.search(text) for text in contracts) else ():
            mention.tier = Tier.GUESS


def settle_cranes(mentions: list[Mention]) -> None:
    row = 0
    for group in grouped(live(mentions, "crane_swl", "crane_reach", "crane_count"), lambda m: m.setting.block).values():
        loads, reaches, counts = (live(group, name) for name in ("crane_swl", "crane_reach", "crane_count"))
        if row or len(loads) != len(reaches) or not loads:
            pass_over(group, "repeats the cranes, or lacks the load or the reach")
            continue
        for row, crane in enumerate(zip(loads, reaches, strict=True), start=1):
            for mention in (*crane, *(counts[row - 1 : row] if len(counts) == len(loads) else ())):
                mention.name += f".{row}"


def settle_factors(mentions: list[Mention]) -> None:
    for name in _FACTORS:
        parts = list({m.value: m for m in live(mentions, f"{name}_part")}.values())
        if parts and not live(mentions, name):
            product = math.prod(m.number for m in parts)
            mentions.append(
                replace(
                    parts[0], name=name, value=product, half_step=sum(m.half_step for m in parts), parts=tuple(parts)
                )
            )
    factors = live(mentions, *_FACTORS)
    unnamed = [m for m in live(mentions, "divisor") if not any(m.agrees_with(f) for f in factors if f.value != 1)]
    if len(unnamed) == 1:
        # A factor that stands only in the formula is the one that this kind of ship can claim.
        name = "f_c" if live(mentions, "cargo_volume") else "f_i"
        if not live(mentions, name):
            unnamed[0].name = name
    weather = live(mentions, "f_w")
    if any(m.value == 1 for m in weather):
        pass_over(
            (m for m in weather if m.number < 1 and live(mentions, "attained_weather")), "for the weather index only"
        )


def _is_by_fuel(mention: Mention) -> bool:
    return bool(mention.fuel) and mention.name.startswith(("cf", "sfc", "heat", "fuel", "tank"))


def drop_lists(mentions: list[Mention]) -> None:
    """A column of several values under one header is a table quoted from the rules, or of other ships."""
    in_columns = [m for m in live(mentions) if m.from_header and "." not in m.name and not _is_by_fuel(m)]
    for group in grouped(in_columns, lambda m: (m.name, m.setting.block, m.setting.column, m.tier)).values():
        if len({m.value for m in group}) > 1 and not any(m.words & {"total", "each"} for m in group):
            pass_over(group, "one of a list of values")
    in_rows = [m for m in live(mentions) if m.setting.column is not None and "." not in m.name and not m.fuel]
    for group in grouped(in_rows, lambda m: (m.name, m.setting.block, m.setting.row)).values():
        if len({m.value for m in group}) > 2 and not any(
            m.words & {"total", "each", "adopted", "limited"} for m in group
        ):
            pass_over(group, "one of a list of values")
    for group in grouped(live(mentions, "ship_type", "reduction_factor"), lambda m: (m.name, m.setting.block)).values():
        if len({m.value for m in group}) > 2:
            pass_over(group, "one of a list of values")
