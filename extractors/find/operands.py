"""Ties each working to the fact that is its result, and makes facts of the operands that its formula names."""

from dataclasses import dataclass, replace

from extractors.find.expressions import Operand
from extractors.find.facts import Fact, Form, Tie, side_in
from extractors.find.formulas import Formula, formula_of, with_parts_put_in
from extractors.find.heads import HEADS
from extractors.find.naming import ENDING, scenario_of
from extractors.find.workings import Working
from extractors.vocabulary import Vocabulary
from verify.quantities import QUANTITIES

_MOST_PARTS_BACK = 12
_VAGUE = ("other", "power", "speed")


@dataclass(frozen=True, eq=False)
class Sum:
    """A working, with what it gives and what goes into it."""

    working: Working
    result: Fact | None
    operands: tuple[Fact, ...]
    formula: Formula | None

    @property
    def gives(self) -> str:
        return self.result.name if self.result else self.formula.result if self.formula else ""


def sums_of(workings: list[Working], facts: list[Fact], vocabulary: Vocabulary) -> tuple[list[Fact], list[Sum]]:
    """The facts with those of the workings among them, and the workings."""
    labelled = {(fact.span.cell, fact.span.start): fact for fact in reversed(facts)}
    renamed: dict[Fact, Fact] = {}
    added: list[Fact] = []
    sums = []
    for position, working in enumerate(workings):
        earlier = workings[max(position - _MOST_PARTS_BACK, 0) : position]
        whole = replace(working, expression=with_parts_put_in(working, earlier))
        formula = formula_of(whole)
        if (
            formula
            and not working.result
            and formula.result not in ("attained", "v_ref", "p_me", "p_ae", "reference_line", "required", "f_i_part")
        ):
            formula = None  # Without a result, only a telling shape shows that these figures are a sum at all.
        result = labelled.get((working.result.span.cell, working.result.span.start)) if working.result else None
        if (
            formula
            and working.result
            and (named := _named_result(working, working.result, formula, result, vocabulary))
        ):
            renamed |= {result: named} if result else {}
            added += [] if result else [named]
            result = labelled[working.result.span.cell, working.result.span.start] = named
        operands = _operands(working, formula, result, vocabulary) if formula else ()
        added += operands
        sums.append(Sum(working, result, operands, formula))
    every = [*(renamed.get(fact, fact) for fact in facts), *added]
    return sorted(every, key=lambda fact: (fact.place.block.number, fact.place.row)), sums


def _named_result(
    working: Working, result: Operand, formula: Formula, labelled: Fact | None, vocabulary: Vocabulary
) -> Fact | None:
    """The shape of the index formula outranks a label. Any other shape only stands in for one."""
    quantity = formula.result.removesuffix("_part")
    if quantity not in QUANTITIES or not HEADS[quantity].low <= result.value <= HEADS[quantity].high:
        return None
    if labelled and labelled.name == formula.result:
        return replace(labelled, tie=Tie.PLAIN) if labelled.tie and working.closes else None
    is_telling = formula.result in ("attained", "v_ref_avg", "mcr_avg", "reference_line")
    if labelled and not (labelled.name in _VAGUE or labelled.tie == Tie.GUESS or (is_telling and labelled.tie)):
        return None
    tie = Tie.PLAIN if is_telling or formula.result == "required" else Tie.GUESS
    fact = _fact(formula.result, result, working, vocabulary, f"the result of {formula.title}")
    return replace(fact, tie=tie, form=Form.STATEMENT, words=fact.words | (labelled.words if labelled else frozenset()))


def _operands(working: Working, formula: Formula, result: Fact | None, vocabulary: Vocabulary) -> tuple[Fact, ...]:
    side = side_in(vocabulary.meanings(working.lead)) or working.place.side
    is_a_share = formula.is_a_share
    if is_a_share and result and result.name not in (formula.result, "mcr_lim", *_VAGUE):
        return ()  # 75% of a shaft generator's output is not P_ME.
    facts = []
    for name, operand in formula.operands:
        if name.endswith("_either") and side not in ENDING:
            continue
        fact = _fact(name.replace("either", ENDING.get(side, "")), operand, working, vocabulary, f"in {formula.title}")
        is_a_fraction = operand.dimension == "percent" or (operand.value < 1 and "100" not in working.span.text[:20])
        if name == "reduction_factor" and is_a_fraction:
            fact = replace(fact, value=round(100 * fact.number, 9), half_step=100 * fact.half_step)
        is_firm = not is_a_share or (result is not None and result.name == formula.result and result.tie < Tie.GUESS)
        scenario = result.scenario if result else fact.scenario
        words = fact.words | (result.words & {"each", "total", "eexi", "eedi"} if result else frozenset())
        engine = result.engine if result else None
        tie = Tie.PLAIN if is_firm else Tie.LOOSE
        facts.append(replace(fact, scenario=scenario, words=words, engine=engine, tie=tie, operand_of=formula.result))
    return tuple(facts)


def _fact(name: str, operand: Operand, working: Working, vocabulary: Vocabulary, why: str) -> Fact:
    said = vocabulary.meanings(working.lead) & _SAID_OF_A_WORKING
    return Fact(
        name,
        round(operand.value * operand.factor, 9),
        operand.span,
        working.place,
        why,
        form=Form.OPERAND,
        scenario=scenario_of(said, working.place.context),
        words=said,
        head=name,
        half_step=operand.half_step * operand.factor,
        converted=operand.factor != 1,
    )


_SAID_OF_A_WORKING = frozenset({"limited", "unlimited", "what_if", "sister", "preliminary", "final", "eexi", "eedi"})
