"""What stands between the file and a pass without being wrong: missing, uncertain and unverifiable values."""

from collections.abc import Iterator

from verify.checks.case import Case
from verify.checks.inputs import base_of
from verify.checks.mismatches import title
from verify.quantities import QUANTITIES
from verify.recompute.auxiliary import has_own_basis, is_monitored
from verify.recompute.speed import approximated_speed
from verify.recompute.trace import Step
from verify.report import Finding, Severity
from verify.rules.factors import FACTORS
from verify.rules.power import auxiliary_power
from verify.wording import label, listed, on_page, ours, printed, sentence, set_option

# Printed on the way, but the result is checked without them.
_BY_THE_WAY = ("v_ref_avg", "mcr_avg", "trial_k", "reference_line")
_ALWAYS_NEEDED = ("ship_type", "dwt", "gt", "mcr_me", "mpp")


def missing_findings(case: Case, *, attained_needed: bool = True) -> Iterator[Finding]:
    trace = case.trace
    # Without these, P_ME and the capacity are taken on trust, which must not lead to a pass.
    trusted = [name for step in trace.steps.values() if _is_open(case, step) for name in step.lacks or ()]
    names = dict.fromkeys([*trace.missing, *(name for name in trusted if name in _ALWAYS_NEEDED)])
    if not attained_needed:
        names = {name: None for name in names if name in ("ship_type", "dwt", "gt")}
    elif "attained" not in case.stated:
        names["attained"] = None
    for name in names:
        if base_of(name) in QUANTITIES:
            what = "The attained index" if name == "attained" else sentence(label(name))
            also = ", nor dates that give it" if name == "phase" else ""
            message = f"{what} was not found in the file{also}, and the check needs it."
            yield case.finding("missing-value", "review", name, message, settle=set_option(name))
    if "required" in trace.steps and "required" not in case.stated:
        message = f"The required {case.index} was not found in the file. It is {trace.values['required']:.4g}."
        yield case.finding("not-stated", "note", "required", message, step="required")


def _is_open(case: Case, step: Step) -> bool:
    """Taken as given, and nobody has vouched for it."""
    return step.lacks is not None and case.stated[step.name].source not in ("correction", "typed")


def unverified_findings(case: Case) -> Iterator[Finding]:
    needed = case.basis("attained") if "attained" in case.trace.steps else case.trace.steps.keys() - {"v_ref_full"}
    for name, step in case.trace.steps.items():
        if not _is_open(case, step) or name not in needed or any(each in _ALWAYS_NEEDED for each in step.lacks or ()):
            continue
        stated = case.stated[name]
        opening = f"{sentence(label(name))} is {printed(name, stated)}{on_page(stated)} and is taken as given"
        lacking = (
            listed(map(label, step.lacks)) if step.lacks else "a speed-power table, a sea trial or the approximation"
        )
        message = f"{opening}: checking it needs {lacking}, which we did not find."
        code, effect = "unverified-value", ""
        if name == "v_ref":
            code = "unverified-speed"
            if approximated := approximated_speed(case.trace):
                gap = float(stated.value) - approximated
                relation = f"{abs(gap):.2f} kn {'above' if gap > 0 else 'below'}" if abs(gap) > 0.005 else "equal to"
                message += f" It is {relation} V_ref,app, which is {approximated:.2f} kn at this power."
                effect = case.effect_of(name, round(approximated, 2))
        elif name == "p_ae" and has_own_basis(case.trace):
            if is_monitored(case.trace):
                message = f"{opening}: it is a mean from onboard monitoring, and checking it needs that record."
            elif case.trace.text("p_ae_basis"):
                message = f"{opening}: it is said to come from the electric power table, whose figures we did not find."
            if mcr := case.trace.values.get("mcr_me"):
                by_formula = auxiliary_power(mcr, case.trace.values.get("p_pti", 0.0))
                message += f" The formula for cargo ships gives {ours(name, by_formula)}."
                effect = case.effect_of(name, by_formula)
        elif name.startswith("f_") and name != "f_dfgas":
            effect = case.effect_of(name, 1.0)
        yield case.finding(code, "review", name, message, about=[name], effect=effect, settle=case.confirmation([name]))


def uncertain_findings(case: Case) -> Iterator[Finding]:
    trace, agreed = case.trace, case.comparison.agreed
    needed = case.basis(*trace.steps) if "attained" not in trace.steps else case.basis("attained", "required")
    needed |= case.basis("reference_line", "phase") | {"attained", "required"}
    for name in sorted(case.uncertain & needed):
        stated = case.stated[name]
        if (
            name in case.inputs.impossible
            or name in case.comparison.mismatches
            or (name in _BY_THE_WAY and name in agreed)
            # OCR is never sure of a bare stroke, but the index shows that the file took 1.
            or (name in FACTORS and stated.value == 1 and {name, "attained"} <= agreed)
        ):
            continue
        other = f'; it may also read "{stated.other_reading}"' if stated.other_reading else ""
        if name in case.second_thoughts:
            other = f"; {case.second_thoughts[name]}"
        message = (
            f"We read {title(case, name)}{on_page(stated)} as {printed(name, stated)}, but are not sure of it{other}."
        )
        yield case.finding("uncertain-value", "review", name, message, about=[name], settle=case.confirmation([name]))


def method_findings(case: Case) -> Iterator[Finding]:
    """The recomputation's own remarks, the doubts about a rule's scope, and the unconfirmed rules that it used."""
    trace = case.trace
    for remark in dict.fromkeys(trace.remarks):
        about, step = [remark.quantity], remark.quantity if remark.code != "factor-not-claimed" else ""
        yield case.finding(
            remark.code, remark.severity, remark.quantity, remark.message, about=about, step=step, settle=remark.settle
        )
    for doubt in case.doubts:
        severity: Severity = "note" if doubt.code == "method-used" else "review"
        finding = case.finding(
            doubt.code, severity, doubt.quantity, doubt.message, about=doubt.about, settle=doubt.settle
        )
        yield finding.model_copy(update={"rule": str(doubt.rule)})
    used = case.basis("attained", "required")
    doubted = {step.rule: name for name, step in trace.steps.items() if step.rule.in_doubt and name in used}
    for rule, name in doubted.items():
        if not any(name in case.basis(each) for each in case.comparison.mismatches):
            quantity = name if base_of(name) in QUANTITIES else None
            message = f"The recomputation uses a rule that is {rule.tag}: {rule.citation}."
            yield case.finding("unconfirmed-rule", "note", quantity, message, step=name)
