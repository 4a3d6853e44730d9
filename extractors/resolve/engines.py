"""Turns figures given per engine into the ship's totals, and keeps unlike engines apart."""

import math
import re
from dataclasses import replace

from extractors.find.mention import Mention, Tier
from extractors.resolve.screening import grouped, live, pass_over

_MAIN_POWERS = ("mcr_me", "mcr_lim", "p_me")
_PER_ENGINE = re.compile(r"(?:sfc|cf|fuel|heat)_(me|ae)(?:_gas|_pilot)?")
_OTHER_POWERS = ("mpp", "pto_rated", "pti_rated", "p_pto", "p_pti")


def total_up(mentions: list[Mention]) -> None:
    _number_the_rows(mentions)
    _rate_unnamed_powers(mentions)
    for end, powers in (("me", _MAIN_POWERS), ("ae", ("mcr_ae",))):
        figures = [m for m in live(mentions) if (found := _PER_ENGINE.fullmatch(m.name)) and found[1] == end]
        unlike = _are_unlike(figures, live(mentions, powers[0]) if end == "me" else [])
        for name in powers:
            mentions += _sum_of_engines(live(mentions, name), live(mentions, f"n_{end}"), keep_parts=unlike)
        for mention in figures:
            if unlike and mention.engine:
                mention.name += f".{mention.engine}"
        counts = [m for m in live(mentions, f"n_{end}") if m.engine]
        pass_over(counts, "counts one group of engines")
    engines = _engine_count(mentions)
    for name in _MAIN_POWERS:
        _scale(live(mentions, name), engines, mentions)
    _scale_auxiliaries(mentions)
    for mention in live(mentions, *_OTHER_POWERS):
        _multiply(mention, mention.count or (_count_beside(mention, mentions) if "each" in mention.words else 1))
    for mention in mentions:
        if (
            mention.name.startswith(("option_mcr_lim", "option_p_me", "curve_power", "trial_power"))
            and "each" in mention.words
        ):
            _multiply(mention, engines or 1)
        elif mention.name == "trial_power":
            _multiply(mention, mention.count or 1)


def _multiply(mention: Mention, count: int) -> None:
    if count != 1:
        mention.value, mention.half_step = mention.number * count, mention.half_step * count
        mention.other_value = mention.other_value and mention.other_value * count
        mention.why += f", for each of {count}"
        mention.count = count


def _count_beside(mention: Mention, mentions: list[Mention]) -> int:
    counts = [
        m
        for m in mentions
        if m.head == "count"
        and m.setting.block == mention.setting.block
        and m.words & mention.words & {"pto", "pti", "motor"}
    ]
    return int(counts[0].number) if counts else 1


def _number_the_rows(mentions: list[Mention]) -> None:
    """A table with a row or a column for each engine need not number them."""
    for (_, block), ratings in grouped(live(mentions, "mcr_me", "mcr_ae"), lambda m: (m.name, m.setting.block)).items():
        plain = [
            m
            for m in ratings
            if m.engine is None
            and m.setting.column is not None
            and not m.words & {"total", "unlimited"}
            and not m.converted
        ]
        by_row = all(m.from_header for m in plain) and len({m.setting.column for m in plain}) == 1
        by_column = (
            ratings[0].name == "mcr_ae"
            and len({m.setting.row for m in plain}) == 1
            and not any(m.from_header for m in plain)
        )
        places = [m.setting.row if by_row else m.setting.column for m in plain]
        if len(set(places)) < 2 or not (by_row or by_column):
            continue
        for mention in live(mentions):
            place = mention.setting.row if by_row else mention.setting.column
            if mention.setting.block == block and place in places and mention.engine is None:
                mention.engine = list(dict.fromkeys(places)).index(place) + 1


def _rate_unnamed_powers(mentions: list[Mention]) -> None:
    """ "Main engine power" is the rating where the file gives no other, and P_ME in the calculation beside one."""
    has_rating = any(not m.in_formula for m in live(mentions, "mcr_me"))
    named = [m for m in live(mentions) if m.name in ("mcr_me", "mcr_lim", "trial_power") and not m.in_formula]
    for mention in live(mentions, "power"):
        if "main" not in mention.words or mention.load not in (None, 100) or any(map(mention.agrees_with, named)):
            continue
        if not has_rating:
            mention.name, has_rating = "mcr_me", True
        elif mention.says("calculation") or (not live(mentions, "p_me") and _stands_with_its_term(mention, mentions)):
            mention.name = "p_me"
            auxiliaries = [
                m for m in live(mentions, "mcr_ae") if m.head == "power" and not m.count and "each" not in m.words
            ]
            for power in auxiliaries if not live(mentions, "p_ae") else ():
                power.name = "p_ae" if power.setting.block == mention.setting.block else power.name


def _stands_with_its_term(power: Mention, mentions: list[Mention]) -> bool:
    """A table of each engine's power, carbon factor and consumption lists the terms of the index."""
    beside = {m.name for m in mentions if m.setting.block == power.setting.block}
    return power.setting.column is not None and {"sfc_me", "sfc_ae"} <= beside


def _are_unlike(figures: list[Mention], ratings: list[Mention]) -> bool:
    numbered = [m for m in figures if m.engine]
    engines = {m.engine for m in (*numbered, *ratings) if m.engine}
    if len(engines) < 2 or not numbered:
        return False
    burning_gas = {m.engine for m in numbered if m.name.startswith(("sfc", "heat")) and m.name.endswith("gas")}
    by_name = grouped(numbered, lambda m: m.name).values()
    return any(
        len({m.value for m in group}) > 1 and len({m.engine for m in group}) > 1 for group in by_name
    ) or 0 < len(burning_gas) < len(engines)


def _sum_of_engines(powers: list[Mention], counts: list[Mention], *, keep_parts: bool) -> list[Mention]:
    totals = []
    numbered = [m for m in powers if m.engine]
    if len({m.engine for m in numbered}) < 2:
        for mention in numbered:
            mention.words |= {"each"}
            if keep_parts:
                mention.name += f".{mention.engine}"
        return []
    for mention in numbered:
        sets = next((int(m.number) for m in counts if m.engine == mention.engine), 1)
        _multiply(mention, 1 if "total" in mention.words else mention.count or sets)
    engines = {m.engine for m in numbered}
    places = list(grouped(numbered, lambda m: m.setting.block).values())
    complete = [place for place in places if {m.engine for m in place} == engines]
    for place in complete or [numbered]:
        parts = [
            min(group, key=lambda m: (m.tier, m.converted)) for group in grouped(place, lambda m: m.engine).values()
        ]
        totals.append(
            replace(
                parts[0], value=sum(m.number for m in parts), half_step=sum(m.half_step for m in parts), engine=None,
                count=None, words=parts[0].words - {"each"} | {"total"}, why=f"the sum over {len(parts)} engines",
                other_value=None, parts=tuple(parts),
            )
        )  # fmt: skip
    for mention in numbered:
        if keep_parts:
            mention.name += f".{mention.engine}"
        else:
            mention.passed_over = "one engine's share of the total"
    return totals


def _engine_count(mentions: list[Mention]) -> int | None:
    has_auxiliary_count = bool(live(mentions, "n_ae"))
    # A bare "Quantity: 3" is more often the generators' than the main engines'.
    pass_over(
        (m for m in live(mentions, "n_me") if m.tier == Tier.GUESS and (m.number > 2 or not has_auxiliary_count)),
        "does not say what it counts",
    )
    counts = live(mentions, "n_me")
    firmest = [m for m in counts if m.tier == min(c.tier for c in counts) and not m.setting.appendix]
    if firmest and firmest[0].number in range(1, 13):
        return int(max(m.number for m in firmest) if firmest[0].tier else firmest[0].number)
    numbered = {m.engine for m in mentions if m.name.startswith(_MAIN_POWERS) and m.engine}
    return (
        len(numbered) if len(numbered) > 1 else next((m.count for m in live(mentions, *_MAIN_POWERS) if m.count), None)
    )


def _is_multiple(total: Mention, each: Mention, engines: int) -> bool:
    return math.isclose(total.number, each.number * engines, abs_tol=total.half_step + each.half_step * engines)


def _scale(powers: list[Mention], engines: int | None, mentions: list[Mention]) -> None:
    """Multiplies what is given per engine. Where no word says which it is, the same figure elsewhere may."""
    if engines is None:
        engines = next((n for n in (2, 3, 4) for a in powers[:20] for b in powers[:20] if _is_multiple(a, b, n)), 1)
    factors = {}
    for mention in powers:
        is_each = "each" in mention.words and ("total" not in mention.words or mention.in_prose)
        if mention.count or engines == 1:
            factors[mention] = mention.count or 1
        elif any(_is_multiple(other, mention, engines) for other in powers[:50]):
            factors[mention] = engines
        elif any(_is_multiple(mention, other, engines) for other in powers[:50]) or (
            "total" in mention.words and not is_each
        ):
            factors[mention] = 1
        elif is_each:
            factors[mention] = engines
    for mention in powers:
        if mention not in factors:
            twin = next((other for other in factors if other.agrees_with(mention)), None)
            factors[mention] = factors[twin] if twin else _unstated_factor(mention, engines, mentions)
    for mention, factor in factors.items():
        _multiply(mention, factor)


def _unstated_factor(mention: Mention, engines: int, mentions: list[Mention]) -> int:
    """A rating is an engine's and P_ME is the ship's, unless the figure is too large or too small for that."""
    total_rating = max((m.number for m in live(mentions, "mcr_me")), default=0)
    if mention.name == "mcr_me":
        powers = [m.number for m in live(mentions, "p_me") if "each" not in m.words and m.tier == Tier.LABELLED]
        of_one = min([0.75 * mention.number, *(0.83 * m.number for m in live(mentions, "mcr_lim"))])
        if (
            any(math.isclose(power, of_one, abs_tol=1) for power in powers)
            and not any("each" in m.words or "total" in m.words for m in live(mentions, "mcr_lim"))
            and all(m.number <= mention.number for m in live(mentions, "mcr_lim"))
        ):
            # Either the rating is a total, or the file forgot an engine. A person must say which.
            mention.doubtful = True
            mention.other_value = mention.number / engines
        return engines
    if mention.name == "mcr_lim":
        return engines if mention.number * engines <= total_rating else 1
    if mention.number * engines <= 0.76 * total_rating and "main" in mention.words:
        limit = max((m.number for m in live(mentions, "mcr_lim")), default=total_rating)
        if mention.number * engines <= 0.84 * limit:
            mention.tier = max(mention.tier, Tier.GUESS)
            return engines
    return 1


def _scale_auxiliaries(mentions: list[Mention]) -> None:
    """The total rating of like auxiliaries enters no formula, so it is kept only where the file makes it plain."""
    counts = live(mentions, "n_ae")
    for mention in live(mentions, "mcr_ae"):
        sets = 1 if "total" in mention.words else mention.count or (int(counts[0].number) if counts else 0)
        if sets:
            _multiply(mention, sets)
        else:
            mention.passed_over = "the number of sets is not given"
