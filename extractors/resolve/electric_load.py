"""The basis of P_AE, where a file takes it from an electric power table or from monitoring."""

from dataclasses import replace

from extractors.find.expressions import operands_of
from extractors.find.facts import Fact, Role
from extractors.resolve.bases import Evidence
from extractors.resolve.choice import Choice
from extractors.resolve.narrowing import by_value
from verify.rules.power import auxiliary_power

OF_P_AE = ("p_ae_basis", "electric_load")
_GENERATOR_EFFICIENCY = (0.85, 1.0)


def auxiliary_power_basis(evidence: Evidence) -> dict[str, Choice]:
    """Many files speak of these routes and then use the formula, so words count only where the figures do not."""
    p_ae, route = evidence.fact("p_ae"), evidence.chosen.get("p_ae_basis")
    kind = evidence.fact("ship_type")
    load = _stated_load(p_ae, evidence)
    if p_ae and _is_by_the_formula(p_ae, evidence):
        return load if kind and "passenger" in str(kind.value) else {}
    # A P_AE that is worked out under the table's own heading needs no sentence to say where it comes from.
    under_the_table = [f for f in evidence.by_name.get("p_ae", ()) if "electric_load" in f.place.context]
    if route is None and p_ae and not load and any(map(p_ae.agrees_with, under_the_table)):
        fact = replace(under_the_table[0], name="p_ae_basis", value="power_table", half_step=0)
        route = Choice(fact, "stands under the electric power table")
    if p_ae is None or route is None:
        return load
    if route.fact.value != "power_table" or load:
        return {"p_ae_basis": route, **load}
    totals = [fact for fact in evidence.found.facts if _is_a_total_load(fact)]
    fitting = [
        f for f in totals if _GENERATOR_EFFICIENCY[0] <= f.number / (p_ae.number or 1) <= _GENERATOR_EFFICIENCY[1]
    ]
    at_sea = (
        [fact for fact in totals if "in_service" in fact.words]
        or fitting
        or (totals if len(by_value(totals)) == 1 else [])
    )
    if not at_sea or "eta_gen" not in evidence.chosen:
        return {"p_ae_basis": route}
    total = Choice(
        replace(at_sea[0], name="electric_load"), "the table's total at sea", is_guess=len(by_value(at_sea)) > 1
    )
    return {"p_ae_basis": route, "electric_load": total}


def _stated_load(p_ae: Fact | None, evidence: Evidence) -> dict[str, Choice]:
    """A total in an annex is no guess once the working of P_AE starts from it."""
    load = evidence.chosen.get("electric_load")
    if load is None:
        return {}
    workings = evidence.workings_for(p_ae) if p_ae else []
    is_put_in = any(o.value == load.fact.value for each in workings for o in operands_of(each.working.expression))
    return {"electric_load": load._replace(is_guess=load.is_guess and not is_put_in)}


def _is_by_the_formula(p_ae: Fact, evidence: Evidence) -> bool:
    is_worked_so = any(each.formula and each.formula.result == "p_ae" for each in evidence.workings_for(p_ae))
    return is_worked_so or abs(p_ae.number - auxiliary_power(evidence.number("mcr_me") or 0)) <= 1


def _is_a_total_load(fact: Fact) -> bool:
    is_of_the_table = "electric_load" in fact.place.context and fact.place.role != Role.RULES
    return is_of_the_table and "total" in fact.words and fact.head in ("power", "figure")
