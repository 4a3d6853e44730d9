"""Attained against required, on our own unrounded figures."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Context

from verify.checks.case import Case
from verify.checks.rounding import around
from verify.recompute.required import outside_scope
from verify.report import Finding, Severity
from verify.rules import sources
from verify.wording import THIN_MARGIN, label, listed, on_page, ours, printed, share, told_apart

_THREE_FIGURES = Context(prec=3, rounding=ROUND_HALF_UP)
_FIGURES = ("attained", "required", "conclusion")


def equal_when_rounded(attained: float, required: float) -> bool:
    return _THREE_FIGURES.create_decimal(repr(attained)) == _THREE_FIGURES.create_decimal(repr(required))


def compliance_findings(case: Case, *, has_errors: bool) -> Iterator[Finding]:
    steps = case.trace.steps
    if not case.trace.has_requirement:
        yield from _without_requirement(case)
    if "required" not in steps:
        return
    if "attained" not in steps:
        yield from _on_the_files_word(case)
        return
    attained, required = steps["attained"].value, steps["required"].value
    first, second = told_apart(attained, required)
    margin = abs(attained / required - 1)
    if attained > required:
        excess = share(margin, 1 if margin > 0.01 else 2)
        text = f"The attained {case.index}, {first}, is {excess} above the required {second}."
        yield _exceedance(case, text, attained, required)
        return
    if margin < THIN_MARGIN:
        message = f"The ship complies by only {margin:.2%}: attained {first} against required {second}."
        yield case.finding("thin-margin", "note", "compliance", message, about=_FIGURES[:2])
    conclusion = case.stated.get("conclusion")
    # A wrong figure that leads to the wrong conclusion already has its finding.
    if conclusion and conclusion.value is False and not ((has_errors or case.unsettled) and _prints_an_excess(case)):
        message = (
            f"The file concludes{on_page(conclusion)} that the ship does not comply, "
            f"but the attained {case.index}, {first}, is within the required {second}."
        )
        doubts = case.uncertain & case.basis(*_FIGURES)
        yield case.finding(
            "wrong-conclusion",
            "review" if doubts or case.unsettled else "error",
            "compliance",
            message,
            about=reversed(_FIGURES),
            settle=case.confirmation(doubts),
        )


def _prints_an_excess(case: Case) -> bool:
    stated, required = case.stated.get("attained"), case.stated.get("required")
    limit = float(required.value) if required else case.trace.values["required"]
    return stated is not None and float(stated.value) > limit


def _exceedance(case: Case, text: str, attained: float, required: float) -> Finding:
    conclusion = case.stated.get("conclusion")
    if conclusion and conclusion.value and conclusion.certain:
        text += f" The file nevertheless concludes{on_page(conclusion)} that the ship complies."
    code, settle = "may-exceed", ""
    if doubts := _uncertain_inputs(case):
        text += f" That rests on {listed(map(label, sorted(doubts)))}, which we may have misread."
        settle = case.confirmation(doubts)
    elif reason := _other_doubt(case):
        text += f" {reason}"
    elif equal_when_rounded(attained, required):
        code, text = "borderline", f"{text} The two are equal at three significant figures."
    else:
        code = "exceeds-required"
    severity: Severity = "error" if code == "exceeds-required" else "review"
    finding = case.finding(code, severity, "compliance", text, about=_FIGURES, step="attained", settle=settle)
    return finding.model_copy(update={"rule": str(sources.REQUIRED)})


def _uncertain_inputs(case: Case) -> set[str]:
    """Our own figures rest on the primary data, on what is taken as given, and on which factors are claimed."""
    steps = case.trace.steps
    return {
        name
        for name in case.uncertain & case.basis("attained", "required")
        if name not in steps or steps[name].lacks is not None or name in steps[name].ancestry or name.startswith("f_")
    }


def _other_doubt(case: Case) -> str:
    trace, comparison = case.trace, case.comparison
    if outside_scope(trace):
        return "With this kind of propulsion the requirement may not apply."
    if any(remark.code == "ambiguous-date" for remark in trace.remarks):
        return "The phase, and so the required value, is in doubt."
    if doubt := next((doubt for doubt in case.doubts if doubt.may_comply), None):
        return f"That rests on {label(doubt.quantity)}, which is in doubt."
    stated = case.stated.get("attained")
    own_word = (
        stated is not None
        and "attained" not in case.uncertain
        and around("attained", stated)[0] > trace.values["required"]
    )
    for result in ("required",) if own_word else ("attained", "required"):
        if open_values := sorted(case.unsettled & case.basis(result)):
            return f"The file differs from us on {listed(map(label, open_values))}, and may be right."
        borne_out = result in comparison.agreed or (result == "required" and "reduction_factor" in comparison.agreed)
        if not borne_out and (rule := next(case.doubted_rules(result), None)):
            return f"That rests on a rule that is {rule.tag} ({rule.citation})."
    if case.unread and stated is None:
        return "Part of the file could not be read."
    return ""


def _on_the_files_word(case: Case) -> Iterator[Finding]:
    """We have no attained index of our own, but the file's is above the required one."""
    stated, required = case.stated.get("attained"), case.trace.values["required"]
    if stated is None or around("attained", stated)[0] <= required or case.trace.refused:
        return
    conclusion = case.stated.get("conclusion")
    admitted = conclusion is not None and conclusion.value is False and case.uncertain.isdisjoint(case.basis(*_FIGURES))
    admitted = admitted and not any(doubt.may_comply for doubt in case.doubts)
    message = (
        f"The file's attained {case.index}, {printed('attained', stated)}, which we could not recompute, "
        f"is above the required {ours('required', required, stated)}."
        + (" The file concludes so itself." if admitted else "")
    )
    code = "exceeds-required" if admitted else "may-exceed"
    yield case.finding(code, "error" if admitted else "review", "compliance", message, about=_FIGURES, step="required")


def _without_requirement(case: Case) -> Iterator[Finding]:
    reduction = case.stated.get("reduction_factor")
    if reduction is None or reduction.value == 0 or "phase" in case.comparison.mismatches:
        return
    if any(doubt.quantity == "ship_type" for doubt in case.doubts):
        return
    message = (
        f"The reduction factor is {printed('reduction_factor', reduction)}{on_page(reduction)}, "
        f"but no required {case.index} applies to this ship."
    )
    doubts = case.uncertain & case.basis("reduction_factor", "reference_line", "phase")
    about, settle = ["reduction_factor", "dwt"], case.confirmation(doubts)
    if doubts:
        yield case.finding("uncertain-mismatch", "review", "reduction_factor", message, about=about, settle=settle)
    elif case.trace.values.get("phase", 0) < 0:
        message += " The file may apply a phase of its own accord."
        yield case.finding(
            "input-not-read", "review", "reduction_factor", message, about=about, settle="--set phase=VALUE"
        )
    else:
        yield case.finding("does-not-follow", "error", "reduction_factor", message, about=about)
