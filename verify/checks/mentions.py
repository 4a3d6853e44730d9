"""Quantities that the file states more than once, with different values."""

import re
from collections.abc import Iterator

from verify.checks.case import Case
from verify.checks.inputs import base_of
from verify.checks.mismatches import title
from verify.checks.rounding import around, mentions_agree, overlap
from verify.checks.slips import own_slip
from verify.checks.suspicion import POWERS_OF_TEN
from verify.dates import periods_of
from verify.quantities import quantity_of
from verify.report import Finding, Reading, Severity, Stated
from verify.wording import confirm_option, listed, on_page, ours, printed, sentence

# Metric and imperial horsepower, like metric and long tons, are under 2% apart.
_UNIT_DOUBT = 0.02
_ON_THE_WAY_TO = dict.fromkeys(("trial_speed", "trial_power", "v_ref_avg", "mcr_avg"), "v_ref")
_HINTS = ("v_ref_basis", "p_ae_basis", "sfc_lcv")


def mention_findings(case: Case) -> Iterator[tuple[str, Finding]]:
    """Each finding with the full name of its quantity."""
    seen = set()
    for name, stated in case.stated.items():
        differing = [other for other in stated.others if _differs(case, name, stated, other)]
        if not differing or name in _HINTS or name in case.inputs.impossible:
            continue
        finding = _finding(case, name, stated, differing)
        # One printed figure may serve both main and auxiliary engines.
        places = tuple((each.page, each.bbox, each.value) for each in finding.evidence if each.bbox)
        if finding.severity == "review" or not places or places not in seen:
            yield name, finding
        seen.add(places)


def _differs(case: Case, name: str, stated: Stated, other: Reading) -> bool:
    if isinstance(stated.value, float):
        if mentions_agree(stated, other):
            return False
        # 12,634.5 may be printed as 12,634 here and 12,635 there.
        comparison = case.comparison
        derived = name in comparison.agreed and case.trace.steps[name].lacks is None
        return not (derived and overlap(around(name, other), comparison.span(name, {})))
    if quantity_of(name).kind == "date":
        periods = periods_of(str(stated.value)), periods_of(str(other.value))
        return all(periods) and not any(a[0] <= b[1] and b[0] <= a[1] for a in periods[0] for b in periods[1])
    first, second = _letters(stated), _letters(other)
    # "M/V Aurora" is "Aurora".
    return first not in second and second not in first if name == "ship_name" else first != second


def _letters(reading: Reading) -> str:
    return re.sub(r"^imo|[\W_]", "", str(reading.value).casefold())


def _may_be_misread(stated: Reading, other: Reading) -> bool:
    if not (stated.certain and other.certain):
        return True
    if not isinstance(stated.value, float) or not isinstance(other.value, float):
        return False
    if (stated.converted or other.converted) and abs(stated.value - other.value) < _UNIT_DOUBT * abs(stated.value):
        return True
    scanned = "ocr" in (stated.source, other.source)
    gap = [
        abs(other.value * ten - stated.value) - max(stated.half_step, other.half_step * ten) for ten in POWERS_OF_TEN
    ]
    return scanned and (min(gap) <= 1e-9 or _has_a_digit_more(stated, other))


def _has_a_digit_more(*readings: Reading) -> bool:
    """A line through a single digit is not seen on a scan, so that digit is read beside its replacement."""
    short, long = sorted((reading.text.replace(",", "") for reading in readings), key=len)
    whole_digits = range(len(long.partition(".")[0]))
    return len(short) > 2 and any(long[:place] + long[place + 1 :] == short for place in whole_digits)


def _finding(case: Case, name: str, stated: Stated, differing: list[Reading]) -> Finding:
    firm = [other for other in differing if not _may_be_misread(stated, other)]
    accusing = quantity_of(name).kind == "number" or name == "imo_number"
    # A what-if row is never the ship's result.
    accusing = accusing and not name.startswith("option_") and name not in case.uncertain
    severity: Severity = "error" if firm and accusing else "review"
    others = list({other.value: other for other in (firm or differing)}.values())[:4]
    elsewhere = listed(f"{printed(name, other)}{on_page(other)}" for other in others)
    used = name in case.basis("attained", "required") - {"attained", "required"} and isinstance(stated.value, float)
    here = f"the calculation{on_page(stated)} uses {printed(name, stated)}"
    if not used:
        here = f"{printed(name, stated)}{on_page(stated)}"
    message = f"{sentence(title(case, name))} is {elsewhere}, but {here}."
    wrong: list[Reading] = [stated] if name in case.comparison.mismatches else []
    step = case.trace.steps.get(name)
    if step and step.lacks is None:
        wrong += [other for other in others if not case.comparison.follows(name, other)]
        for reading in wrong:
            if slip := own_slip(case.comparison, name, reading):
                message += f" {printed(name, reading)} {slip.text}."
        message += f" The file's own data give {ours(name, step.value, stated)}."
    if not firm:
        message += " One of them may be misread."
    at_fault = (wrong or others)[0]
    return case.finding(
        "stated-twice",
        severity,
        _ON_THE_WAY_TO.get(name, base_of(name)) if severity == "error" else name,
        message,
        evidence=[*wrong, *others, stated],
        step=name,
        effect=case.effect_of(name, at_fault.value) if isinstance(at_fault.value, float) else "",
        settle="" if name == "ship_name" else confirm_option(name, stated),
    )
