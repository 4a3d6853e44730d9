"""One finding for each cause of a value that does not follow."""

from collections.abc import Iterator

from verify.checks.case import Case
from verify.checks.causes import common_cause
from verify.checks.inputs import base_of
from verify.checks.slips import Explanation, earlier_slip, own_slip
from verify.checks.suspicion import Suspicion, far_off, may_hide_a_gap, suspicion_about, unread_factor, unread_part
from verify.quantities import QUANTITIES
from verify.recompute.auxiliary import NO_AUXILIARY_TERM
from verify.report import Finding, Reading, Severity
from verify.rules.factors import FACTORS
from verify.rules.phases import EARLY_PHASE_3, starts_phase_3_early
from verify.wording import label, listed, on_page, ours, printed, sentence, set_option

# A slip in a side calculation is reported on the quantity that it makes wrong, if it does.
_FEEDS = {
    "phase": "reduction_factor",
    "v_ref_avg": "v_ref",
    "mcr_avg": "v_ref",
    "trial_k": "v_ref",
    "p_ae_base": "p_ae",
}


def mismatch_findings(case: Case, stated_twice: set[str]) -> Iterator[Finding]:
    """`stated_twice` are the quantities that already have their error."""
    names = [name for name in case.comparison.mismatches if name not in stated_twice]
    certain = [name for name in names if case.uncertain.isdisjoint(case.basis(name))]
    if cause := common_cause(case, certain):
        names = [name for name in names if name not in cause.explains]
        used = cause.used.value
        other = (
            printed(cause.name, cause.used)
            if isinstance(used, str)
            else _about(cause.name, used, case.stated[cause.name])
        )
        message = (
            f"{_statement(case, cause.name)}, but the calculation follows from {other}: "
            f"{listed(map(label, cause.explains))} agree with that, and not with the stated value."
        )
        effect = "" if isinstance(used, str) else case.effect_of(cause.name, used)
        if cause.name not in stated_twice:
            about = (cause.name, *cause.explains)
            yield case.finding("input-not-used", "error", cause.name, message, about=about, effect=effect)

    found: dict[object, Finding] = {}
    suspicions: dict[str, Suspicion] = {}
    for name in names:
        finding = _finding(case, name, suspicions)
        one_fuel = (case.stated[name].value, case.trace.values[name])
        key: object = (finding.code, one_fuel if name.startswith("cf_") else finding.quantity)
        if first := found.get(key):
            evidence, pages = dict.fromkeys(first.evidence + finding.evidence), {*first.pages, *finding.pages}
            again = f" The same holds for {label(name)}." if name.startswith("cf_") else ""
            changes = {"evidence": tuple(evidence), "pages": tuple(sorted(pages)), "message": first.message + again}
            finding = first.model_copy(update=changes) if finding.severity == "error" else finding
            key = key if finding.severity == "error" else name
        found[key] = finding
    yield from found.values()


def _about(name: str, value: float, stated: Reading) -> str:
    rough = round(value, 0 if value > 100 else 3)
    return f"about {ours(name, value, stated) if rough == stated.value else ours(name, rough)}"


def _statement(case: Case, name: str) -> str:
    stated = case.stated[name]
    return f"{sentence(title(case, name))} is {printed(name, stated)}{on_page(stated)}"


def title(case: Case, name: str) -> str:
    return f"the {name} {case.index}" if name in ("attained", "required") else label(name)


def _finding(case: Case, name: str, earlier: dict[str, Suspicion]) -> Finding:
    comparison, stated, step = case.comparison, case.stated[name], case.trace.steps[name]
    right = ours(name, step.value, stated)
    if name in FACTORS and not step.inputs and step.value == 1:
        message = f"{_statement(case, name)}, but it must be 1 for this ship."
    else:
        source = "the rules give" if name.startswith("cf_") or not step.inputs else "the file's own data give"
        message = f"{_statement(case, name)}, but {source} {right}."
    inputs = [each for each in (*step.inputs, *sorted(step.ancestry)) if each in case.stated and each != name]
    about = [name, *(inputs[:4] if name not in ("attained", "required") else ())]
    effect = case.effect_of(name, float(stated.value))

    def finding(code: str, severity: Severity, text: str, quantity: str = name, settle: str = "") -> Finding:
        if severity == "review":
            case.unsettled.add(name)
        return case.finding(code, severity, quantity, text, about=about, step=name, effect=effect, settle=settle)

    if doubts := case.uncertain & case.basis(name):
        text = f"{message} We may have misread {listed(title(case, each) for each in sorted(doubts))}."
        return finding("uncertain-mismatch", "review", text, settle=case.confirmation(doubts))
    if origin := case.origins.get(base_of(name)):
        return finding("does-not-follow", "error", f"{message} The stated value {origin}.", base_of(name))
    shared = _shared_slip(case, name)
    own = None if shared else own_slip(comparison, name, stated)
    slip = shared or own or earlier_slip(comparison, name, stated)
    explained = f"{message} {_explanation(case, name, slip)}" if slip else message
    if name == "phase" and "keel_date" in step.ancestry:
        explained += " No contract date was found, so the keel-laying date counts."
    if (
        name == "phase"
        and step.value == 3
        and starts_phase_3_early(case.trace.ship_type, case.trace.values.get("dwt", 0))
    ):
        start = EARLY_PHASE_3[0]
        explained += f" For this type and size of ship, phase 3 starts with contracts of {start.day} {start:%B %Y}."
    # No reading of how large P_AE is lets it be left out.
    no_auxiliaries = slip is not None and slip.text == NO_AUXILIARY_TERM
    if not no_auxiliaries and (rule := next(case.doubted_rules(name), None)):
        text = f"{explained} The rule that we apply is {rule.tag} ({rule.citation}), so the file may be right."
        return finding("unconfirmed-mismatch", "review", text)
    if no_auxiliaries and not own:
        suspicion = unread_factor(case, exactly=True)
    else:
        suspicion = None if own and not may_hide_a_gap(case, name) else suspicion_about(case, name)
    if not own:
        # The input that may explain an earlier mismatch may explain this one too.
        suspicion = suspicion or next((earlier[each] for each in earlier if each in step.ancestry), None)
    if suspicion := suspicion or (None if slip else unread_part(case, name) or far_off(case, name)):
        earlier[name] = suspicion
        settle = set_option(suspicion.name, suspicion.value) if suspicion.name else ""
        return finding("input-not-read", "review", f"{explained} {sentence(suspicion.reason)}.", settle=settle)

    blamed = slip.name if slip and slip.blames else name
    if slip and slip.name != name:
        effect = case.effect_of(slip.name, slip.value)
        about.append(slip.name)
    elif name not in ("attained", "required") and effect and not _is_carried(case, name):
        effect = f"The file's result does not carry it. {effect.replace(' is ', ' would be ', 1)}"
    code = "wrong-factor" if blamed[:3] in FACTORS and blamed != "f_dfgas" else "does-not-follow"
    if no_auxiliaries:
        code = "missing-auxiliary-term"
    return finding(code, "error", explained, _reported_on(case, blamed))


def _shared_slip(case: Case, name: str) -> Explanation | None:
    """A slip in an unprinted value that explains this mismatch and another one too."""
    comparison = case.comparison
    others = [each for each in comparison.mismatches if each != name]
    slip = earlier_slip(comparison, name, case.stated[name]) if others else None
    if slip is None or not slip.blames or slip.name in case.stated:
        return None
    return slip if any(earlier_slip(comparison, each, case.stated[each]) == slip for each in others) else None


def _explanation(case: Case, name: str, slip: Explanation) -> str:
    if slip.name == name:
        return f"The stated value {slip.text}."
    if slip.text == NO_AUXILIARY_TERM:
        return "The stated value is the main-engine term alone: the auxiliary term, with P_AE, is missing."
    known = slip.name if base_of(slip.name) in QUANTITIES else _reported_on(case, slip.name)
    return f"The stated value follows if {label(known)} is {ours(known, slip.value)}, which {slip.text}."


def _is_carried(case: Case, name: str) -> bool:
    return all(
        result not in case.comparison.agreed for result in ("attained", "required") if name in case.basis(result)
    )


def _reported_on(case: Case, name: str) -> str:
    base = base_of(name)
    if base in _FEEDS and (base not in QUANTITIES or _FEEDS[base] not in case.comparison.agreed):
        return _FEEDS[base]
    # A part of a factor, such as f_i_csr, is reported on the factor.
    return base if base in QUANTITIES else base[:3] if base[:3] in FACTORS else "attained"
