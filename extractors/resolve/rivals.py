"""Tells a true second value of a quantity from another thing's figure that we took for one."""

from collections.abc import Mapping

from rapidfuzz.distance import OSA

from extractors.find.mention import Mention, Tier
from extractors.resolve.screening import live
from verify.quantities import quantity_of

_SIBLINGS = {"sfc_me": "sfc_ae", "sfc_ae": "sfc_me", "cf_me": "cf_ae", "cf_ae": "cf_me", "p_me": "p_ae"}
# A value left over from an earlier revision is no further off than this.
NEAR = (0.55, 1.8)


def real_rivals(rivals: list[Mention], agreeing: list[Mention], groups: Mapping[str, list[Mention]]) -> list[Mention]:
    """Passes over the rivals that are none, and marks those that a person must look at. `agreeing[0]` is the chosen."""
    for rival in (rival for rival in rivals if isinstance(rival.value, float)):
        if reason := _why_no_rival(rival, agreeing, groups):
            rival.passed_over = reason
        elif _is_beside(rival, agreeing) or _is_far(rival, agreeing[0]) or _is_another_quantity(rival, groups):
            rival.doubtful, rival.reading = True, None
    return live(rivals)


def is_a_toss_up(rivals: list[Mention], agreeing: list[Mention]) -> bool:
    """One of two figures is some other thing's, and no third place says which."""
    return len({_place(m) for m in agreeing}) == 1 and any(
        rival.doubtful and _is_far(rival, agreeing[0]) for rival in rivals
    )


def _why_no_rival(rival: Mention, agreeing: list[Mention], groups: Mapping[str, list[Mention]]) -> str:
    chosen = agreeing[0]
    is_siblings = any(m.value == rival.value for m in groups.get(_SIBLINGS.get(rival.name, ""), ()))
    # Two engines often burn one fuel, but hardly ever have one consumption.
    if is_siblings and (not rival.names_its_side or rival.name.startswith("sfc")):
        return "the other engines' figure"
    if rival.name.startswith("trial_") and rival.from_header and not chosen.from_header:
        return "one run of the trial"
    if not rival.is_usual and not rival.has_unit and chosen.is_usual and not 0.05 < _ratio(rival, chosen) < 20:
        return "has no unit, and is nothing like this quantity"
    is_lesser = not rival.is_usual or len(rival.text) < 3 < len(chosen.text)
    if _is_beside(rival, agreeing) and (is_lesser or len({_place(m) for m in agreeing}) > 1):
        return "stands beside the figure that the file goes on with"
    return ""


def _place(mention: Mention) -> tuple[int, int, str]:
    """A table row or a sentence. A formula is a place of its own."""
    return mention.setting.block, mention.setting.row, "" if mention.in_formula else mention.setting.quote


def _is_beside(rival: Mention, agreeing: list[Mention]) -> bool:
    """A file contradicts itself from place to place. Two figures side by side are two things."""
    return any(_place(rival) == _place(mention) for mention in agreeing)


def _ratio(rival: Mention, chosen: Mention) -> float:
    return rival.number / (chosen.number or 1)


def _is_far(rival: Mention, chosen: Mention) -> bool:
    """Too far off for an old value, and no slip of one key."""
    if (
        not isinstance(rival.value, float)
        or quantity_of(rival.name).unit == "%"
        or NEAR[0] < _ratio(rival, chosen) < NEAR[1]
    ):
        return False
    ours, theirs = ("".join(filter(str.isdigit, mention.text)) for mention in (rival, chosen))
    is_impossible = rival.has_unit and chosen.has_unit and rival.is_usual != chosen.is_usual
    return OSA.distance(ours, theirs) > 1 and not is_impossible


def _is_another_quantity(rival: Mention, groups: Mapping[str, list[Mention]]) -> bool:
    unit = quantity_of(rival.name).unit
    kin = (g for name, g in groups.items() if name != rival.name and "." not in name and quantity_of(name).unit == unit)
    is_named_by_symbol = rival.in_formula or "_" in rival.why
    return (
        bool(unit)
        and not is_named_by_symbol
        and any(m.value == rival.value and m.tier < Tier.GUESS for group in kin for m in group)
    )
