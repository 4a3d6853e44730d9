"""From what a file states to its findings and its verdict."""

from collections.abc import Iterable, Mapping

from verify.checks import gaps, particulars
from verify.checks.case import Case
from verify.checks.compliance import compliance_findings
from verify.checks.inputs import Inputs, base_of, is_possible, sort_inputs
from verify.checks.mentions import mention_findings
from verify.checks.method import best_comparison
from verify.checks.mismatches import mismatch_findings
from verify.checks.options import limit_findings, option_findings
from verify.checks.scope import doubts_of
from verify.checks.slips import earlier_slip, own_slip
from verify.checks.stand_in import stand_in_findings, stands_in
from verify.checks.suspicion import mark_likely_misreadings, result_bears_us_out
from verify.quantities import QUANTITIES
from verify.recompute.speed import GIVEN
from verify.recompute.trace import Trace
from verify.report import Computed, Finding, Stated, Verdict
from verify.rules.required import size_name
from verify.rules.sources import AS_GIVEN
from verify.submission import Judgement, Submission
from verify.wording import accept_option

_SEVERITIES = ("error", "review", "note")
NEVER_ACCEPTED = ("missing-value", "not-computed", "impossible-value")


def judge(submission: Submission) -> Judgement:
    """Recompute the index from the submission's primary data, and hold everything that it states against that."""
    inputs = sort_inputs(submission.index, submission.stated)
    inputs = _by_the_ships_own_data(inputs, submission)
    offers_eedi = stands_in(submission.index, inputs.stated) and "attained_eedi" not in inputs.impossible
    if offers_eedi:
        inputs.stated.setdefault("attained", inputs.stated["attained_eedi"])
    remarks = [with_acceptance(remark, submission.accepted) for remark in submission.remarks]
    case = _open_case(inputs, tuple(each for each in remarks if each.code == "page-unread" and each.severity != "note"))
    case.origins = {name: text for name, text in submission.origins.items() if _is_as_read(name, inputs)}
    computed = computed_of(case.trace)

    findings = _discrepancies(case)
    if offers_eedi and "attained" not in case.trace.steps:
        findings += (*stand_in_findings(case), *gaps.missing_findings(case, attained_needed=False))
    else:
        findings += compliance_findings(case, has_errors=any(each.severity == "error" for each in findings))
        findings += (*gaps.missing_findings(case), *gaps.unverified_findings(case))
        findings += not_computed(case, findings)
    findings += (*gaps.uncertain_findings(case), *option_findings(case, computed), *limit_findings(case, computed))
    findings += (*particulars.default_sfc_findings(case), *gaps.method_findings(case), *particulars.hull_findings(case))
    findings += particulars.minimum_power_findings(case)
    # A result that does not follow has its finding already, and the working that ends in it needs no second one.
    at_fault = {each.quantity for each in findings if each.severity == "error"}
    remarks = [each for each in remarks if each.code != "working-does-not-close" or each.quantity not in at_fault]
    if "v_ref" in inputs.stated and not _is_as_read("v_ref", inputs):
        # The reviewer has read the graph.
        remarks = [each for each in remarks if each.code != "graph-not-read"]
    return conclude(computed, [*(with_acceptance(each, submission.accepted) for each in findings), *remarks])


def _is_as_read(name: str, inputs: Inputs) -> bool:
    return name in inputs.stated and inputs.stated[name].source != "correction"


def _by_the_ships_own_data(inputs: Inputs, submission: Submission) -> Inputs:
    own = {
        name: reading.value
        for name, reading in submission.particulars.items()
        if name in inputs.ship.data and _is_as_read(name, inputs) and is_possible(name, float(reading.value))
    }
    return inputs._replace(ship=inputs.ship.with_data({**inputs.ship.data, **own}))


def conclude(computed: Mapping[str, Computed], findings: Iterable[Finding]) -> Judgement:
    ordered = tuple(sorted(findings, key=lambda finding: _SEVERITIES.index(finding.severity)))
    verdicts: dict[str, Verdict] = {"error": "fail", "review": "review", "note": "pass"}
    return Judgement(verdicts[ordered[0].severity] if ordered else "pass", computed, ordered)


def _open_case(inputs: Inputs, unread: tuple[Finding, ...]) -> Case:
    checked = _values_to_check(inputs)
    case = Case(inputs, best_comparison(inputs.ship, checked), unread)
    if "v_ref" in case.comparison.mismatches and case.trace.speed_may_be_given and not _speed_is_wrong(case):
        case = Case(inputs, best_comparison(inputs.ship, checked, {"v_ref_route": GIVEN}), unread)
    case.uncertain = {name for name, value in inputs.stated.items() if not value.certain}
    mark_likely_misreadings(case)
    case.doubts = doubts_of(case)
    # What a ro-pax ship's file rightly does, such as taking DWT, would be wrong for a plain passenger ship.
    in_doubt = case.trace.ship_type == "passenger_ship" and any(each.quantity == "ship_type" for each in case.doubts)
    if in_doubt and case.comparison.mismatches and _is_as_read("ship_type", inputs):
        case.uncertain.add("ship_type")
    return case


def _values_to_check(inputs: Inputs) -> dict[str, Stated]:
    checked = {
        name: value
        for name, value in inputs.stated.items()
        if name not in inputs.impossible or (QUANTITIES[base_of(name)].derived and name != "phase")
    }
    # An f_w below 1 is rightly printed for the optional EEDI_weather.
    if inputs.ship.declared.get("f_w", 1) < 1 and (inputs.ship.index == "EEDI" or "attained_weather" in checked):
        del checked["f_w"]
    return checked


def _speed_is_wrong(case: Case) -> bool:
    """V_ref is wrong on more evidence than our guess at its route."""
    comparison, stated = case.comparison, case.stated["v_ref"]
    return bool(
        result_bears_us_out(case, "v_ref")
        or own_slip(comparison, "v_ref", stated)
        or earlier_slip(comparison, "v_ref", stated)
        or any(comparison.follows("v_ref", other) for other in stated.others)
    )


def _discrepancies(case: Case) -> list[Finding]:
    twice = dict(mention_findings(case))
    in_error = {name for name, finding in twice.items() if finding.severity == "error"}
    findings = [*particulars.impossible_findings(case), *twice.values(), *mismatch_findings(case, in_error)]
    return findings if "imo_number" in in_error else [*findings, *particulars.imo_findings(case)]


def not_computed(case: Case, findings: list[Finding]) -> list[Finding]:
    """Whatever the reason, a file whose index we could not compute does not pass."""
    trace = case.trace
    done = "attained" in trace.steps and ("required" in trace.steps or not trace.has_requirement)
    if done or any(each.code in NEVER_ACCEPTED for each in findings):
        return []
    message = "The inputs that were found give no positive index. One of them must be wrong or misread."
    suspect = next((name for name in ("p_eff", "p_aeeff", "p_pto", "pto_rated") if name in case.stated), "mcr_me")
    return [case.finding("not-computed", "review", "attained", message, settle=f"--set {suspect}=VALUE")]


def with_acceptance(finding: Finding, accepted: frozenset[str]) -> Finding:
    if finding.severity != "review":
        return finding
    keys = (finding.code, f"{finding.code}:{finding.quantity}")
    if finding.code in NEVER_ACCEPTED or accepted.isdisjoint(keys):
        settle = finding.settle or accept_option(finding.code, finding.quantity)
        return finding if finding.settle else finding.model_copy(update={"settle": settle})
    message = f"{finding.message} The reviewer has accepted this."
    return finding.model_copy(update={"severity": "note", "message": message, "settle": ""})


def computed_of(trace: Trace) -> dict[str, Computed]:
    """Each named quantity of the trace, in the order of the calculation."""
    per_gt = size_name(trace.ship_type) == "gt"
    computed = {}
    for name, step in trace.steps.items():
        quantity = QUANTITIES.get(base_of(name))
        if name.startswith("co2_") and step.template in ("{}", "{} × {}"):
            continue  # written out in the working of the index
        if quantity and (step.inputs or quantity.derived or name.startswith("sfc_")):
            unit = quantity.unit
            if per_gt and (name == "capacity" or "(t nm)" in unit):
                unit = "GT" if name == "capacity" else unit.replace("(t nm)", "(GT nm)")
            computed[name] = Computed(value=step.value, unit=unit, working=trace.working(name), rule=str(step.rule))
    for sfc in ("sfc_me", "sfc_ae"):
        if sfc in trace.values and sfc not in computed:
            computed[sfc] = Computed(value=trace.values[sfc], unit="g/kWh", working="as given", rule=str(AS_GIVEN))
    return computed
