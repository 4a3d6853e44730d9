"""Findings on single inputs: the IMO number, impossible values, implausible hulls, default SFCs and low power."""

import re
from collections.abc import Iterator

from verify.checks.case import Case
from verify.checks.inputs import is_possible, rating_of
from verify.checks.mismatches import title
from verify.checks.suspicion import POWERS_OF_TEN
from verify.report import Finding
from verify.rules import sources
from verify.rules.factors import SEA_WATER
from verify.rules.fuels import DEFAULT_CF, DEFAULT_SFC
from verify.rules.power import minimum_power
from verify.wording import label, on_page, printed, sentence, set_option


def imo_check_digit(digits: str) -> int:
    return sum(int(digit) * weight for digit, weight in zip(digits[:6], range(7, 1, -1), strict=True)) % 10


def imo_findings(case: Case) -> Iterator[Finding]:
    stated = case.stated.get("imo_number")
    if stated is None:
        yield case.finding("not-stated", "note", "imo_number", "No IMO number was found.")
        return
    digits = re.sub(r"(?i)^imo|\s", "", str(stated.value))
    if not re.fullmatch(r"[0-9]{7}", digits):
        fault = "does not have seven digits"
    elif int(digits[6]) != imo_check_digit(digits):
        fault = f"fails its check: the last digit would have to be {imo_check_digit(digits)}"
    else:
        return
    message = f"The IMO number {stated.value}{on_page(stated)} {fault}."
    yield case.finding(
        "imo-check-digit",
        "error" if stated.certain else "review",
        "imo_number",
        message if stated.certain else f"{message} We may have misread it.",
        about=["imo_number"],
        settle=case.confirmation(["imo_number"]),
    )


def impossible_findings(case: Case) -> Iterator[Finding]:
    trace = case.trace
    for name, why in case.inputs.impossible.items():
        stated = case.stated[name]
        message = f"{sentence(title(case, name))} is {printed(name, stated)}{on_page(stated)}"
        if name in trace.steps and name in case.comparison.stated:
            continue
        if name not in trace.refused:
            yield case.finding(
                "implausible-value", "note", name, f"{message}, but {why}. It is not used.", about=[name]
            )
            continue
        value = float(stated.value)
        about = [name, rating_of(name, case.stated)] if is_possible(name, value) else [name]
        doubts = [each for each in about if not case.stated[each].certain or _lost_point(case, each, about)]
        yield case.finding(
            "impossible-value",
            "review" if doubts else "error",
            name,
            f"{message}, which is impossible: {why}. Nothing that depends on it is checked."
            + (" We may have misread it." if doubts else ""),
            about=about,
            settle=" ".join(set_option(each) for each in doubts),
        )


def _lost_point(case: Case, name: str, about: list[str]) -> bool:
    stated = case.stated[name]
    if stated.source != "ocr":
        return False
    if len(about) == 1:
        return any(is_possible(name, float(stated.value) * ten) for ten in POWERS_OF_TEN)
    limit, rating = (float(case.stated[each].value) for each in about)
    return limit / 10 >= 0.2 * rating


def hull_findings(case: Case) -> Iterator[Finding]:
    values, names = case.trace.values, ("dwt", "lpp", "breadth", "draught")
    if all(name in values for name in names):
        box = values["lpp"] * values["breadth"] * values["draught"] * SEA_WATER
        if values["dwt"] > box:
            message = (
                f"The deadweight is more than a box of the stated length, breadth and draught displaces ({box:,.0f} t)."
            )
            yield case.finding("implausible-value", "note", "dwt", message, about=names)


def default_sfc_findings(case: Case) -> Iterator[Finding]:
    values = case.trace.values
    if case.index != "EEXI" or any(values.get(f"sfc_{side}") != sfc for side, sfc in DEFAULT_SFC.items()):
        return
    other = [name for name in ("cf_me", "cf_ae") if values.get(name, DEFAULT_CF) != DEFAULT_CF]
    if other and not any(name in case.comparison.mismatches for name in other):
        message = (
            f"The SFC values, {DEFAULT_SFC['me']:g} and {DEFAULT_SFC['ae']:g} g/kWh, are the defaults, which go with "
            f"C_F {DEFAULT_CF}, but C_F {values[other[0]]} is used. That is right only if both values were measured."
        )
        about = (*other, "sfc_me", "sfc_ae")
        effect = case.effect_of(other[0], DEFAULT_CF)
        finding = case.finding("default-sfc-carbon-factor", "review", other[0], message, about=about, effect=effect)
        yield finding.model_copy(update={"rule": str(sources.DEFAULT_SFC)})


def minimum_power_findings(case: Case) -> Iterator[Finding]:
    values = case.trace.values
    line = minimum_power(case.trace.ship_type, values.get("dwt", 0))
    powers = [name for name in ("mcr_me", "mcr_lim", "pto_limited_power") if name in values]
    if case.index != "EEDI" or line is None or not powers:
        return
    name = min(powers, key=values.__getitem__)
    if round(values[name]) < round(line):
        message = (
            f"{sentence(label(name))}, {values[name]:,.0f} kW, is below the first-level line for minimum propulsion "
            f"power, {line:,.0f} kW. The ship needs the second-level assessment, which is not checked here."
        )
        finding = case.finding("minimum-power", "note", name, message, about=[name, "dwt"])
        yield finding.model_copy(update={"rule": str(sources.MINIMUM_POWER)})
