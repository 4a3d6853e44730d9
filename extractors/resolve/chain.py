"""The file's own chain of workings, from each index down to the primary data, linked by value."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from extractors.find.expressions import Operand, operands_of
from extractors.find.facts import Fact, Form, Tie
from extractors.find.operands import Sum
from extractors.resolve.readings import Citer
from extractors.resolve.standing import Setting
from verify.quantities import label_of, quantity_of
from verify.report import Finding, Link, Reading

_LONGEST_WORKING = 400
_FAR_OUT = 0.15
_SMALLEST_SLIP = 0.004
"""A file may work with more digits than it prints, or with a rounded constant."""


def chain_of(sums: tuple[Sum, ...], chosen: Mapping[str, Fact], setting: Setting) -> list[tuple[str, Sum]]:
    """Each working on the way to either index, with the quantity that it gives, if that has a name."""
    figures = {name: fact for name, fact in chosen.items() if isinstance(fact.value, float) and "." not in name}
    own = [each for each in sums if each.working.result and _is_ours(each, setting)]
    links = {each: name for each in own for name, fact in figures.items() if _gives(each, name, fact)}
    links = dict.fromkeys(setting.calculations.adopted.sums, "attained") | links
    # An intermediate result, such as the load at P_ME, is on the way if a later working takes it up.
    for each in reversed(own):
        taken_up = {o.value for later in links for o in operands_of(later.working.expression)}
        result = each.working.result
        if (
            each not in links
            and result
            and len(result.span.text) > 3
            and taken_up & {result.value, round(result.value * 100, 9)}
        ):
            links[each] = ""
    return [(links[each], each) for each in reversed(sums) if each in links]


def _is_ours(worked: Sum, setting: Setting) -> bool:
    place = worked.working.place
    stand_in = worked.result or Fact("other", 0.0, worked.working.span, place, "")
    return worked in setting.calculations.adopted.sums or not setting.why_not_ours(stand_in)


def _gives(worked: Sum, name: str, used: Fact) -> bool:
    result = worked.working.result
    is_named = worked.gives in (name, f"{name}_part")
    return (
        is_named
        and result is not None
        and abs(result.value * (100 if result.dimension == "percent" else result.factor) - used.number)
        <= max(result.half_step, used.half_step) * 1.001
    )


def misprinted_operands(sums: tuple[Sum, ...], chosen: Mapping[str, Fact], setting: Setting) -> dict[Sum, list[Fact]]:
    """Where a working closes with the stated value in place of one operand, that operand is a second value."""
    found = {}
    for worked in sums:
        working = worked.working
        if working.closes or not working.result or not _is_ours(worked, setting):
            continue
        swaps = [
            (name, operand)
            for operand in operands_of(working.expression, in_exponents=False)
            for name, used in chosen.items()
            if isinstance(used.value, float) and "." not in name and _may_stand_for(operand, used, chosen)
            and working.gives(working.result.value, working.result.half_step, {operand: used.number})
        ]  # fmt: skip
        found[worked] = [
            replace(
                chosen[name],
                value=operand.value,
                half_step=operand.half_step,
                span=operand.span,
                place=working.place,
                why="in a working that closes with the stated value",
                tie=Tie.PLAIN,
                form=Form.OPERAND,
                parts=(),
                label="",
                other_value=None,
            )
            for name, operand in swaps[:1]
        ]
    return found


def _may_stand_for(operand: Operand, used: Fact, chosen: Mapping[str, Fact]) -> bool:
    is_near = (
        used.number > 0
        and 0.5 < operand.value / used.number < 2
        and abs(operand.value - used.number) > operand.half_step
    )
    return is_near and len(operand.span.text) > 2 and not any(operand.value == fact.value for fact in chosen.values())


def links_of(chain: list[tuple[str, Sum]], chosen: Mapping[str, Fact], citer: Citer) -> tuple[Link, ...]:
    def uses(worked: Sum, own: str) -> Iterator[str]:
        values = {each.value for each in operands_of(worked.working.expression)} - {0, 1}
        yield from (name for name, fact in chosen.items() if fact.value in values and name != own and _is_a_term(name))

    return tuple(
        Link(
            quantity=name or None,
            text=worked.working.text[:_LONGEST_WORKING],
            page=worked.working.span.page,
            bbox=citer.box(worked.working.span),
            value=worked.working.value,
            closes=worked.working.closes if worked.working.result else None,
            uses=tuple(uses(worked, name)),
        )
        for name, worked in chain
    )


def _is_a_term(name: str) -> bool:
    """Unlike a count or a table's point, which equals an operand only by chance or through another quantity."""
    return "." not in name and name not in ("n_me", "n_ae", "sfc_ae_test", "phase")


def open_workings(chain: list[tuple[str, Sum]], explained: set[Sum], citer: Citer) -> Iterator[Finding]:
    for name, worked in chain:
        working, result = worked.working, worked.working.result
        if result is None or working.closes or worked in explained:
            continue
        if working.gives(result.value, _SMALLEST_SLIP * abs(result.value)) or _is_misread(worked, result.value):
            continue
        page, what = working.span.page, f" for {label_of(name)}" if name else ""
        evidence = Reading(
            value=result.value,
            unit=quantity_of(name).unit if name else "",
            text=working.text[:_LONGEST_WORKING],
            page=page,
            bbox=citer.box(working.span),
            quote=working.place.quote,
        )
        yield Finding(
            code="working-does-not-close",
            severity="review",
            quantity=name or None,
            pages=(page,),
            message=f"The working{what} on page {page} ends in {result.span.text}, "
            f"but its figures give {working.value:.5g}.",
            evidence=(evidence,),
            working=working.text[:_LONGEST_WORKING],
            settle=f"--set accept=working-does-not-close{':' + name if name else ''}",
        )


def _is_misread(worked: Sum, result: float) -> bool:
    """A lost exponent or bracket throws a working far out, and a scan loses them easily. The recomputation stands."""
    working, span = worked.working, worked.working.span
    is_scanned = any(mark.word.source == "ocr" for mark in span.cell.marks_in(span.start, span.end))
    return is_scanned or not working.gives(result, _FAR_OUT * abs(result))
