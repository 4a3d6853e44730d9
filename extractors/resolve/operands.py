"""Finds the figures inside a working that differ from the value stated for them, with nothing to explain it."""

from collections.abc import Callable, Mapping

from extractors.find.mention import Mention, Tier
from extractors.resolve.choice import OUTRANKED
from verify.report import Reading, Stated

# Sizes at which the rules cap the deadweight in a formula.
_CAPS = frozenset({10_000, 17_000, 80_000, 95_000, 279_000})
_CHECKED = frozenset({"dwt", "lwt", "mcr_me", "mcr_lim", "p_me", "v_ref_avg", "mcr_avg", "reference_line", "attained", "trial_speed", "trial_power"})  # fmt: skip
_NEAR = (0.5, 2.0)
_ROUNDED = 0.003


def stray_operands(
    mentions: list[Mention], stated: Mapping[str, Stated], reading: Callable[[Mention], Reading]
) -> dict[str, Reading]:
    printed = [m for m in mentions if not m.in_formula and isinstance(m.value, float)]
    strays = {}
    for operand in mentions:
        is_ours = operand.name in _CHECKED and operand.name in stated and not operand.says("unlimited", "what_if")
        if not (is_ours and operand.in_formula and operand.tier > Tier.LABELLED and operand.passed_over == OUTRANKED):
            continue
        ratio = operand.number / (float(stated[operand.name].value) or 1)
        is_explained = operand.value in _CAPS or any(m.text == operand.text or m.agrees_with(operand) for m in printed)
        if (
            _NEAR[0] * 1.01 < ratio < _NEAR[1] * 0.99
            and abs(ratio - 1) > _ROUNDED
            and not is_explained
            and reading(operand).certain
        ):
            strays[operand.name] = reading(operand)
    return strays
