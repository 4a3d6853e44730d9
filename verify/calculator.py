"""The index of a ship from typed particulars, where there is no file to check."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from verify.check import computed_of, conclude, not_computed
from verify.checks import gaps, particulars
from verify.checks.case import Case
from verify.checks.compliance import equal_when_rounded
from verify.checks.inputs import Inputs
from verify.checks.options import limit_findings
from verify.checks.rounding import Comparison
from verify.checks.scope import doubts_of
from verify.recompute import recompute
from verify.recompute.required import outside_scope
from verify.recompute.trace import Trace
from verify.report import Finding, Frozen
from verify.rules import required
from verify.submission import Judgement
from verify.what_if import WhatIf
from verify.wording import THIN_MARGIN, share, told_apart


class TrialRun(NamedTuple):
    power: float
    sfc: float
    cf: float
    speed: float


class OptionRow(Frozen):
    mcr_lim: float
    share_of_mcr: float
    p_me: float
    v_ref: float
    attained: float
    complies: bool | None


class TrialRow(Frozen):
    power: float
    sfc: float
    cf: float
    speed: float
    index: float
    """P × SFC × C_F ÷ (DWT × V). With no auxiliary term and no fixed load, this is not the statutory index."""


class Calculation(NamedTuple):
    judgement: Judgement
    options: tuple[OptionRow, ...]
    trial_runs: tuple[TrialRow, ...]
    required_by_phase: dict[str, float | None]


def calculate(inputs: Inputs, limits: Sequence[float] = (), runs: Sequence[TrialRun] = ()) -> Calculation:
    """`inputs` come from `sort_inputs` with `claims_all`; `limits` are the rows of an options table, in kW."""
    trace = recompute(inputs.ship)
    case, computed = Case(inputs, Comparison(trace, {})), computed_of(trace)
    case.doubts = doubts_of(case)
    findings = [*_compliance(case), *_missing(case, bool(runs))]
    findings += not_computed(case, findings)
    findings += (*limit_findings(case, computed), *gaps.method_findings(case), *particulars.hull_findings(case))
    findings += particulars.minimum_power_findings(case)
    if "v_ref_avg" in trace.steps and "v_ref_basis" not in inputs.stated:
        findings.append(case.finding("method-used", "note", "v_ref", "No speed is given, so V_ref is approximated."))
    if "imo_number" in inputs.stated:
        findings += (each.model_copy(update={"severity": "note"}) for each in particulars.imo_findings(case))
    dwt = trace.values.get("dwt")
    rows = (TrialRow(**run._asdict(), index=run.power * run.sfc * run.cf / (dwt * run.speed)) for run in runs if dwt)
    by_phase = _required_by_phase(trace) if runs or inputs.ship.index == "EEDI" else {}
    return Calculation(conclude(computed, findings), tuple(_options(trace, limits)), tuple(rows), by_phase)


def _compliance(case: Case) -> Iterator[Finding]:
    values = case.trace.values
    if "attained" not in values or "required" not in values:
        return
    attained, limit = values["attained"], values["required"]
    first, second = told_apart(attained, limit)
    if attained > limit:
        excess = share(attained / limit - 1, 2)
        message = f"The attained {case.index}, {first}, is {excess} above the required {second}."
        if equal_when_rounded(attained, limit):
            message += " The two are equal at three significant figures."
        is_open = any(remark.severity == "review" for remark in case.trace.remarks)
        if is_open or outside_scope(case.trace) or any(doubt.may_comply for doubt in case.doubts):
            yield case.finding("may-exceed", "review", "compliance", message, step="attained")
        else:
            yield case.finding("exceeds-required", "error", "compliance", message, step="attained")
    elif attained > (1 - THIN_MARGIN) * limit:
        message = f"The ship complies by only {1 - attained / limit:.2%}: attained {first} against required {second}."
        yield case.finding("thin-margin", "note", "compliance", message)


def _missing(case: Case, has_runs: bool) -> Iterator[Finding]:
    for name in dict.fromkeys([*case.trace.missing, *(["dwt"] if has_runs and "dwt" not in case.stated else [])]):
        yield case.finding("missing-value", "review", name, f"The calculation needs {name}.")


def _options(trace: Trace, limits: Sequence[float]) -> Iterator[OptionRow]:
    if not limits or "attained" not in trace.steps or not (what_if := WhatIf(trace)).is_possible:
        return
    limit = trace.values.get("required")
    for option in filter(None, map(what_if.at, limits)):
        complies = None if limit is None else option.attained <= limit
        yield OptionRow(**option._asdict(), share_of_mcr=option.mcr_lim / what_if.rating, complies=complies)


def _required_by_phase(trace: Trace) -> dict[str, float | None]:
    size, gt = trace.values.get(required.size_name(trace.ship_type)), trace.values.get("gt")
    if not trace.ship_type or not size or (trace.ship_type == "vehicle_carrier" and not gt):
        return {}
    ratio = size / (gt or size)
    return {str(phase): required.required_index(trace.ship_type, size, phase, ratio) for phase in required.PHASES}
