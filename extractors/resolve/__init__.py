"""Resolve: from what was found to a Submission. The order of the steps lives here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from extractors.find import Found
from extractors.find.expressions import operands_of
from extractors.find.facts import Fact, Form, Role, Span
from extractors.find.operands import Sum
from extractors.find.series import grouped
from extractors.outline.titles import Titles
from extractors.page import Document
from extractors.resolve import (
    auxiliaries,
    chain,
    consumption,
    electric_load,
    equipment,
    fuels,
    main_engines,
    modes,
    powers,
    remarks,
    scope,
    speed,
    speed_routes,
    worded,
)
from extractors.resolve.alternatives import records_of_others
from extractors.resolve.bases import Evidence
from extractors.resolve.calculation import calculations_of
from extractors.resolve.choice import choose_all
from extractors.resolve.engine_tests import tests_of
from extractors.resolve.readings import Citer
from extractors.resolve.standing import Bench, Ruling, Setting, Standing, near_misses
from extractors.vocabulary import Vocabulary
from verify.quantities import QUANTITIES, quantity_of
from verify.report import Link, Reading, Stated
from verify.submission import Submission

_MOST_PEERS = 300
"""Each figure is held against the others of its quantity, of which a log has thousands."""
_GIVEN_BY_A_BASIS = (
    *speed.OF_A_TRIAL,
    *speed_routes.OF_THE_APPROXIMATION,
    *equipment.OF_A_CRANE,
    "mcr_ae",
    *electric_load.OF_P_AE,
)


@dataclass(frozen=True)
class Extraction:
    submission: Submission
    is_technical_file: bool
    chain: tuple[Link, ...]
    rulings: tuple[tuple[Fact, Ruling], ...]
    """Every fact, with what it counts for and why."""
    citer: Citer
    found: Found
    doubted_pages: frozenset[int] = frozenset()
    """Those with a needed table that was seen and not made out."""
    titles: Titles = field(default_factory=Titles)


def resolve(found: Found, document: Document, vocabulary: Vocabulary) -> Extraction:
    index = scope.choose_index(found)
    facts = scope.with_untitled_enclosures(scope.of_this_index(scope.without_series(found), index))
    facts, engines = main_engines.with_totals(fuels.with_fuels_sorted(powers.with_powers_named(facts)))
    groups = auxiliaries.auxiliary_groups(facts)
    facts = auxiliaries.without_unlike_auxiliaries(facts, groups)

    calculations = calculations_of(found, facts)
    setting = Setting(calculations, *records_of_others(facts, calculations), _sums_by_span(found.sums))
    facts = equipment.with_factors(facts, setting)
    by_name = grouped(facts, lambda fact: fact.name)
    choices = fuels.settle_fuels(choose_all(by_name, setting), by_name, setting, found)
    choices = worded.settle(choices, by_name, setting)
    choices |= equipment.cargo_volume_in_a_ratio(found.sums, choices, setting)

    evidence = Evidence(found, setting, choices, by_name, engines, vocabulary)
    of_p_ae = electric_load.auxiliary_power_basis(evidence)
    evidence = replace(evidence, chosen={n: c for n, c in choices.items() if n not in electric_load.OF_P_AE} | of_p_ae)
    bases = {
        "v_ref": speed.speed_basis(evidence),
        "sfc_me": consumption.main_engine_basis(evidence),
        "sfc_ae": auxiliaries.auxiliary_basis(evidence, groups),
    }
    choices = {name: choice for name, choice in choices.items() if name not in _GIVEN_BY_A_BASIS}
    choices |= {name: choice for basis in bases.values() for name, choice in basis.choices.items()}
    choices |= of_p_ae
    choices |= equipment.cranes(by_name, setting) | equipment.options(facts, setting, choices)
    used = {name: choices[name].fact for name in sorted(choices, key=_in_the_order_of_the_report)}

    links = chain.chain_of(found.sums, used, setting)
    misprints = chain.misprinted_operands(found.sums, used, setting)
    facts += [fact for each in misprints.values() for fact in each]
    facts += near_misses(facts, used, setting)
    worked = frozenset(name for name, each in links if each.working.closes)
    borne_out = worked | {name for name, basis in bases.items() if basis.bears_it_out}
    peers = {name: own[:_MOST_PEERS] for name, own in grouped(facts, lambda fact: fact.name).items()}
    bench = Bench(setting, used, peers, borne_out, vocabulary)
    rulings = [(fact, bench.ruling(fact)) for fact in facts]

    citer = Citer({page.number: page for page in document.pages}, frozenset(_closing_spans(found.sums)))
    others = _with_standing(rulings)
    stated = {name: citer.stated(fact, others.get(name, [])) for name, fact in used.items()}
    explained = {each for each, operands in misprints.items() if operands}
    explained |= {
        setting.sums[f.span] for f, r in rulings if r.standing == Standing.CONTRADICTS and f.span in setting.sums
    }
    unread = remarks.tables_not_understood(
        found, bases, vocabulary, has_main_test=bool(tests_of(evidence, "me", any_mode=True))
    )
    notes = (
        *chain.open_workings(links, explained, citer),
        *unread,
        *modes.untested_consumptions(evidence, citer),
        *modes.swapped_defaults(evidence, citer),
        *remarks.other_calculations(calculations),
        *remarks.differing_enclosures(rulings, used, setting, citer),
        *remarks.unlisted_tanks(by_name, used, citer),
        *remarks.page_remarks(document),
        *remarks.hidden_text_remarks(document, stated),
    )
    submission = Submission(
        index,
        stated,
        notes,
        guessed=frozenset(name for name, choice in choices.items() if choice.is_guess),
        origins={name: basis.origin for name, basis in bases.items() if basis.origin},
        particulars=_particulars(setting, stated, others, citer),
    )
    taken = [(choice.fact, Ruling(Standing.USED, choice.why)) for choice in choices.values()]
    return Extraction(
        submission,
        scope.is_technical_file(found),
        chain.links_of(links, used, citer),
        (*rulings, *taken),
        citer,
        found,
        frozenset(page for finding in unread for page in finding.pages),
    )


def _with_standing(rulings: list[tuple[Fact, Ruling]]) -> dict[str, list[tuple[Fact, Standing]]]:
    others: dict[str, list[tuple[Fact, Standing]]] = {}
    for fact, ruling in rulings:
        if ruling.standing != Standing.NONE:
            others.setdefault(fact.name, []).append((fact, ruling.standing))
    return others


def _in_the_order_of_the_report(name: str) -> tuple[int, int, str]:
    return list(QUANTITIES).index(name.partition(".")[0]), len(name), name


def _sums_by_span(sums: tuple[Sum, ...]) -> dict[Span, Sum]:
    operands = {operand.span: each for each in sums for operand in operands_of(each.working.expression)}
    return operands | {each.working.result.span: each for each in reversed(sums) if each.working.result}


def _closing_spans(sums: tuple[Sum, ...]) -> Iterator[Span]:
    for each in (each.working for each in sums if each.working.closes):
        yield from (operand.span for operand in (*operands_of(each.expression), each.result) if operand)


def _particulars(
    setting: Setting, stated: Mapping[str, Stated], others: Mapping[str, list[tuple[Fact, Standing]]], citer: Citer
) -> dict[str, Reading]:
    """Where the calculation uses another deadweight or rating than the ship's data give, we go by the data."""
    found = {}
    for name in stated:
        listed = [
            f
            for f, standing in others.get(name, ())
            if standing == Standing.CONTRADICTS
            and f.form in (Form.CELL, Form.COLUMN)
            and f.place.role != Role.CALCULATION
        ]
        is_in_the_data = any(
            standing == Standing.AGREES
            and f.form != Form.OPERAND
            and f not in setting.foreign
            and f.place.role in (Role.DATA, Role.ENCLOSURE)
            for f, standing in others.get(name, ())
        )
        if listed and not quantity_of(name).derived and isinstance(listed[0].value, float) and not is_in_the_data:
            found[name] = citer.reading(listed[0])
    return found
