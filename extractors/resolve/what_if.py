"""Separates what-if figures from the ship's own: options tables, recommended limits, the ship without its limit."""

from dataclasses import replace

from extractors.find.mention import Mention, Tier
from extractors.resolve.screening import grouped, live, pass_over
from extractors.vocabulary import Vocabulary

_OF_AN_OPTION = ("mcr_lim", "p_me", "sfc_me", "v_ref", "attained")
_VARY_WITH_THE_LIMIT = (*_OF_AN_OPTION, "conclusion", "f_j", "divisor", "speed", "power")
Option = dict[str, Mention]


def take_options(mentions: list[Mention], vocabulary: Vocabulary) -> list[Mention]:
    _take_shaft_generator_limit(mentions)
    _mark_columns_before_the_limit(mentions)
    _mark_limits_not_yet_fitted(mentions)
    options = []
    for block in grouped(live(mentions), lambda mention: mention.setting.block).values():
        options += _options_table(block)
    proposals = [m for m in live(mentions, *_VARY_WITH_THE_LIMIT) if _is_proposal(m, vocabulary)]
    pass_over(proposals, "a what-if figure")
    for group in grouped(proposals, lambda mention: mention.setting.block).values():
        if len({m.value for m in group if m.name == "mcr_lim"}) == 1:
            options.append({m.name: m for m in group if m.name in _OF_AN_OPTION and m.tier < Tier.GUESS})
    _drop_ratings_read_as_limits(mentions)
    if live(mentions, "mcr_lim"):
        unlimited = [m for m in live(mentions, *_VARY_WITH_THE_LIMIT) if m.name != "mcr_lim" and _is_unlimited(m)]
        pass_over(unlimited, "the ship without its power limit")
        for mention in filter(_is_unlimited, live(mentions)):
            mention.tier = mention.tier if mention.name == "mcr_me" else max(mention.tier, Tier.LOOSE)
        options.append(
            {
                m.name: m
                for m in reversed(unlimited)
                if m.name in _OF_AN_OPTION and m.tier == Tier.LABELLED and not m.in_prose
            }
        )
    usable = [option for option in options if option.keys() & {"v_ref", "attained"}]
    return [
        replace(mention, name=f"option_{name}.{row}", tier=Tier.LABELLED, passed_over="", doubtful=False)
        for row, option in enumerate(usable, start=1)
        for name, mention in option.items()
    ]


def _take_shaft_generator_limit(mentions: list[Mention]) -> None:
    """A limit on propulsion power that goes with a shaft generator is no engine power limitation."""
    for limit in live(mentions, "mcr_lim") if live(mentions, "pto_rated", "p_pto") else ():
        if limit.head != "mcr" and (limit.setting.side == "pto" or "option 2" in limit.setting.quote.lower()):
            limit.name = "pto_limited_power"


def _mark_limits_not_yet_fitted(mentions: list[Mention]) -> None:
    """A "proposed" limit is the ship's own where the calculation uses it, and advice where it does not."""
    ratings, powers = live(mentions, "mcr_me"), live(mentions, "p_me")
    if powers and all(any(abs(p.number - 0.75 * r.number) <= 1 for r in ratings) for p in powers):
        for limit in live(mentions, "mcr_lim"):
            limit.words |= {"what_if"} if "proposed" in limit.words else set()


def _mark_columns_before_the_limit(mentions: list[Mention]) -> None:
    """Beside a column "with EPL", one headed "Current" or "Baseline" is the ship without it."""
    in_tables = [
        m
        for m in live(mentions, "p_me", "v_ref", "attained", "sfc_me")
        if m.setting.column is not None and not m.engine
    ]
    for row in grouped(in_tables, lambda m: (m.name, m.setting.block, m.setting.row)).values():
        plain = [m for m in row if not m.words & {"limited", "unlimited"}]
        if len(row) == 2 and len(plain) == 1 and row[0] is plain[0] and "limited" in row[1].words:
            for mention in mentions:
                if (mention.setting.block, mention.setting.column) == (plain[0].setting.block, plain[0].setting.column):
                    mention.words = (
                        mention.words if mention.name == "mcr_lim" else mention.words - {"limited"} | {"unlimited"}
                    )


def _options_table(block: list[Mention]) -> list[Option]:
    results = [m for m in live(block, "attained") if m.setting.column is not None and not _is_unlimited(m)]
    limits = [m for m in live(block, "mcr_lim") if m.setting.column is not None]
    if len({m.value for m in limits}) < 2 or len(results) < 2:
        lanes = (*grouped(results, lambda m: m.setting.column if m.from_header else -m.setting.row - 1).values(),)
        if not any(len({m.value for m in lane}) > 2 for lane in lanes):
            return []
        limits = limits or live(block, "mcr_me")
    by_row = len({m.setting.row for m in limits or results}) > 1
    options = []
    members = [m for m in live(block) if m.setting.column is not None or m.name == "conclusion"]
    records = list(grouped(members, lambda m: m.setting.row if by_row else m.setting.column).values())
    adopted = [r for r in records if any("adopted" in m.words for m in r) and any(m in results for m in r)]
    if len(adopted) == 1:
        records.remove(adopted[0])
        members = [m for m in members if m not in adopted[0]]
        for mention in adopted[0]:
            mention.words, mention.engine = mention.words | {"adopted"}, None
    for record in records:
        limit = next((m for m in record if m in limits), None)
        if limit is not None:
            # Where a row gives the ship before and after, the figures after the limit are the option's.
            later_first = sorted(record, key=lambda m: record.index(m) < record.index(limit))
            own = [replace(m, name="v_ref") if m.name == "speed" else m for m in later_first if not _is_unlimited(m)]
            options.append({m.name: m for m in reversed(own) if m.name in _OF_AN_OPTION} | {"mcr_lim": limit})
    lone = {
        name
        for name, group in grouped(members, lambda m: m.name).items()
        if len(group) == 1 and not by_row and not adopted
    }
    pass_over(
        (m for m in members if m.name in (*_VARY_WITH_THE_LIMIT, "mcr_me") and m.name not in lone),
        "in a table of options",
    )
    for mention in members:
        mention.tier, mention.engine = max(mention.tier, Tier.LOOSE), None
    return options


def _is_proposal(mention: Mention, vocabulary: Vocabulary) -> bool:
    if "pto" in mention.words or mention.setting.side == "pto" or "generator" in mention.setting.quote.lower():
        return False  # The two ways to count a shaft generator are called options too.
    if "adopted" in mention.words and not mention.in_prose:
        return False
    in_sentence = mention.name == "mcr_lim" and mention.in_prose and "what_if" in vocabulary.meanings(mention.cell.text)
    return in_sentence or mention.says("what_if")


def _is_unlimited(mention: Mention) -> bool:
    states = mention.words & {"limited", "unlimited"} or mention.setting.section & {"limited", "unlimited"}
    at_full_rating = mention.load == 75 and mention.name in ("p_me", "v_ref") and mention.head in ("power", "speed")
    return states == {"unlimited"} or (at_full_rating and "limited" not in mention.words)


def _drop_ratings_read_as_limits(mentions: list[Mention]) -> None:
    """A sentence or a before-and-after table can put the word "limit" beside the rating, or leave it off the limit."""
    for limit in (m for m in live(mentions, "mcr_lim") if m.setting.column is not None):
        for power in live(mentions, "power"):
            if (power.setting.block, power.setting.row) == (
                limit.setting.block,
                limit.setting.row,
            ) and power.number > limit.number:
                power.name = "mcr_me"
    derated = [m for m in live(mentions, "mcr_lim") if "derated" in m.words]
    if derated and not live(mentions, "mcr_me"):
        # An engine that was built de-rated has that rating for its MCR.
        for mention in derated:
            mention.name = "mcr_me" if mention.number == max(m.number for m in derated) else "mcr_lim"
    ratings, limits = live(mentions, "mcr_me"), live(mentions, "mcr_lim")
    pass_over(
        (
            m
            for m in ratings
            if m.in_formula and any(m.value == limit.value and not limit.in_formula for limit in limits)
        ),
        "the limited rating",
    )
    ratings = live(ratings)
    highest = max((m.number for m in ratings if m.tier == min(r.tier for r in ratings)), default=0)
    rating_values = {m.value for m in ratings}
    for limit in limits:
        is_firm = limit.tier == Tier.LABELLED and not limit.in_prose
        is_power = limit.tier > Tier.LABELLED and any(
            limit.agrees_with(m) for m in live(mentions, "p_me") if m.tier == Tier.LABELLED
        )
        if limit.value == highest or (
            not is_firm and limit.value in rating_values and any(m.number < limit.number for m in limits)
        ):
            limit.passed_over = "the rating itself, not a limit"
        elif is_power or (
            limit.in_formula and limit.tier == Tier.GUESS and live(mentions, "mpp", "propulsion") and len(limits) == 1
        ):
            limit.passed_over = "P_ME or its working, not a limit"
    limit_values = {m.value for m in live(limits)}
    pass_over(
        (m for m in ratings if m.value in limit_values and m.number < highest and not m.words & {"each"}),
        "the limited rating",
    )
