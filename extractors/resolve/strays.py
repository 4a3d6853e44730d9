"""Finds strays: figures that a firmer label outranked, yet which differ from it with nothing to explain them."""

from collections.abc import Callable, Mapping

from extractors.find.mention import Mention, Tier
from extractors.resolve.choice import OUTRANKED, UNNAMED
from extractors.resolve.curve import A_CURVE_POINT
from extractors.resolve.rivals import NEAR
from verify.report import Reading, Stated

# Sizes at which the rules cap the deadweight in a formula, and their default consumptions.
_CONSTANTS = frozenset({10_000, 17_000, 80_000, 95_000, 279_000, 190, 215})
_CHECKED = frozenset({
    "dwt", "lwt", "capacity", "mcr_me", "mcr_lim", "p_me", "p_ae", "sfc_me", "sfc_ae", "v_ref", "v_ref_avg", "mcr_avg",
    "reference_line", "attained", "required",
})  # fmt: skip
_ROUNDED = 0.003


def find_strays(
    mentions: list[Mention], stated: Mapping[str, Stated], reading: Callable[[Mention], Reading]
) -> dict[str, Reading]:
    candidates = {m: name for m in mentions if (name := _claims(m)) in stated}
    figures = (
        m for m in mentions if isinstance(m.value, float) and (m.taken_as or not m.in_formula) and m not in candidates
    )
    # A stale V_ref may well fall on a round point of the curve.
    explained = [
        m for m in figures if m.head != "speed" or not (m.name.startswith("curve_") or m.passed_over == A_CURVE_POINT)
    ]
    strays = {}
    for mention, name in candidates.items():
        ratio = mention.number / (float(stated[name].value) or 1)
        if not NEAR[0] < ratio < NEAR[1] or abs(ratio - 1) < _ROUNDED or mention.value in _CONSTANTS:
            continue
        if abs(mention.number - float(stated[name].value)) <= max(mention.half_step, stated[name].half_step):
            continue
        if reading(mention).certain and not any(m.text == mention.text or m.agrees_with(mention) for m in explained):
            is_firm = (
                mention.in_formula
                or mention.tier < Tier.GUESS
                or mention.name == "v_ref"
                or "eedi_draught" in mention.words
            )
            strays[name] = reading(mention).model_copy(update={"certain": is_firm})
    return strays


def _claims(mention: Mention) -> str:
    """The quantity of which this may be a second value."""
    if mention.says(
        "unlimited", "what_if", "preliminary", "general", "sister", "operating", "sea_margin", "approximate"
    ):
        return ""
    if mention.name in ("speed", "v_ref") and mention.passed_over in (OUTRANKED, UNNAMED):
        if mention.words & {"approximation", "weighted"} or (mention.name == "speed" and mention.from_header):
            return ""
        # A service speed is given to a tenth of a knot.
        return "v_ref" if mention.tier < Tier.GUESS or mention.half_step < 0.01 else ""
    if mention.name in ("p_me", "p_ae") and not mention.in_formula:
        return ""  # A working passes through other powers on its way to these.
    is_named = mention.in_formula or (mention.tier < Tier.GUESS and (mention.has_unit or "=" in mention.cell.text))
    is_weighed = mention.name != "dwt" or not mention.words & {"scantling", "eedi_draught"}
    is_ours = mention.passed_over == OUTRANKED and mention.name in _CHECKED
    return mention.name if is_ours and is_named and is_weighed else ""
