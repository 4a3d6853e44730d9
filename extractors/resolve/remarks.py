"""Findings about the reading itself: pages not read, hidden text, appendices that differ."""

import re
from collections.abc import Iterator, Mapping

from extractors.find import Found
from extractors.find.facts import Fact, Place, Role
from extractors.numbers import numbers_in
from extractors.outline.blocks import Kind
from extractors.page import Document, Page
from extractors.reading.appendices import lines_of
from extractors.resolve.bases import Basis
from extractors.resolve.calculation import Calculations
from extractors.resolve.readings import Citer
from extractors.resolve.standing import Ruling, Setting, Standing
from extractors.vocabulary import Vocabulary
from verify.quantities import label_of
from verify.report import Box, Finding, Reading, Stated
from verify.rules.fuels import LOADS_OF_EVERY_TEST

_FILLING = 0.06
_MOST_QUOTED = 8
_FEWEST_PAGES = 5
_MOST_LOST = 0.2
_WORDS_OF_A_PAGE = 20
_TECHNICAL_FILE = re.compile(r"^.{0,30}ee[xd]i.{0,3}techn.{0,30}$")
_HEADLINE = ("v_ref", "attained", "required", "dwt", "mcr_lim")
_MAY_HOLD_A_BASIS = (Role.DATA, Role.CALCULATION, Role.ENCLOSURE)


def _page_list(pages: list[Page]) -> str:
    first, last = pages[0].number, pages[-1].number
    if len(pages) == 1:
        return f"Page {first}"
    listed = ", ".join(str(page.number) for page in pages[:_MOST_QUOTED]) + (
        " and more" if len(pages) > _MOST_QUOTED else ""
    )
    return f"Pages {first} to {last}" if last - first + 1 == len(pages) else f"Pages {listed}"


def page_remarks(document: Document) -> Iterator[Finding]:
    if document.repaired:
        message = "The PDF is damaged and had to be rebuilt, so part of it may be missing."
        yield Finding(code="file-repaired", severity="review", message=message, settle="--set accept=file-repaired")
    if unread := [page for page in document.pages if page.status == "unread"]:
        problems = "; ".join(list(dict.fromkeys(page.problem.rstrip(".") for page in unread))[:3])
        yield Finding(
            code="page-unread",
            severity="review",
            pages=tuple(page.number for page in unread),
            message=f"{_page_list(unread)} could not be read in full and may matter: {problems}.",
            settle="--set accept=page-unread",
        )
    if skimmed := [page for page in document.pages if page.status == "skimmed"]:
        message = f"{_page_list(skimmed)}: scanned appendix, of which only the headings were read."
        yield Finding(
            code="pages-skimmed", severity="note", pages=tuple(page.number for page in skimmed), message=message
        )


def is_plainly_something_else(document: Document) -> bool:
    """Whether so much of a document without a calculation was read that the rest cannot make it a technical file."""
    lost = [page for page in document.pages if page.status == "unread" and len(page.words) < _WORDS_OF_A_PAGE]
    if document.repaired or len(document.pages) < _FEWEST_PAGES or len(lost) > _MOST_LOST * len(document.pages):
        return False
    return not any(_TECHNICAL_FILE.search(line) for page in document.pages[:2] for line in lines_of(page.words))


def _overlap(a: Box, b: Box) -> bool:
    return min(a[2], b[2]) > max(a[0], b[0]) and min(a[3], b[3]) > max(a[1], b[1])


def hidden_text_remarks(document: Document, stated: Mapping[str, Stated]) -> Iterator[Finding]:
    for page in document.pages:
        shown = {word.text for word in page.words} if page.hidden else set()
        figures = [word for word in page.hidden if re.search(r"\d", word.text) and word.text not in shown]
        if not figures:
            continue
        boxes = [page.shown_box((word.x0, word.y0, word.x1, word.y1)) for word in figures]
        readings = ((name, reading) for name, value in stated.items() for reading in (value, *value.others))
        covered = next(
            (
                (name, r)
                for name, r in readings
                if r.page == page.number and r.bbox and any(_overlap(r.bbox, box) for box in boxes)
            ),
            None,
        )
        quoted = ", ".join(word.text for word in figures[:_MOST_QUOTED])
        where = f", under the {covered[1].text} that it shows for {label_of(covered[0])}" if covered else ""
        yield Finding(
            code="hidden-text",
            severity="note",
            quantity=covered[0] if covered else None,
            pages=(page.number,),
            message=f"Page {page.number} holds figures that cannot be seen ({quoted}){where}. "
            "Only what the page shows was judged.",
            evidence=(Reading(**{k: v for k, v in covered[1] if k != "others"}),) if covered else (),
        )


def other_calculations(calculations: Calculations) -> Iterator[Finding]:
    for result in (each.results[0] for each in calculations.others if each.sums):
        page = result.span.page
        message = f"Page {page} holds another calculation, with an index of {result.text}. It was not judged."
        yield Finding(code="other-calculation", severity="note", pages=(page,), message=message)


def differing_enclosures(
    rulings: list[tuple[Fact, Ruling]], used: Mapping[str, Fact], setting: Setting, citer: Citer
) -> Iterator[Finding]:
    differing = {
        fact.name: fact
        for fact, ruling in reversed(rulings)
        if fact.name in _HEADLINE and fact.name in used and fact.place.role == Role.ENCLOSURE
        and ruling.standing == Standing.NONE and not (fact.tie or fact.scenario or fact in setting.foreign)
    }  # fmt: skip
    for name, fact in differing.items():
        message = f"An appendix gives {label_of(name)} as {fact.text} on page {fact.span.page}."
        yield Finding(
            code="appendix-differs",
            severity="note",
            quantity=name,
            pages=(fact.span.page,),
            message=f"{message} The value in the calculation was judged.",
            evidence=(citer.reading(fact),),
        )


def unlisted_tanks(by_name: Mapping[str, list[Fact]], used: Mapping[str, Fact], citer: Citer) -> Iterator[Finding]:
    """A list of tanks whose sum is not the volume that f_DFgas takes. A tank may rightly be left out."""
    for name in (name for name in used if name.startswith("tank_volume.")):
        own, sums = used[name], [fact for fact in by_name[name] if fact.parts]
        # Either figure may be net of the filling rate.
        if sums and all(abs(each.number / (own.number or 1) - 1) > _FILLING for each in sums):
            pages = tuple(sorted({own.span.page, sums[0].span.page}))
            yield Finding(
                code="stated-twice",
                severity="review",
                quantity=name,
                pages=pages,
                message=f"{label_of(name)} is {own.number:,g} m3 on page {own.span.page}, "
                f"but the tanks listed on page {sums[0].span.page} hold {sums[0].number:,g} m3.",
                evidence=(citer.reading(own), citer.reading(sums[0])),
                settle=f"--set accept=stated-twice:{name}",
            )


def tables_not_understood(
    found: Found, bases: Mapping[str, Basis], vocabulary: Vocabulary, *, has_main_test: bool
) -> list[Finding]:
    """A table that looks like the basis of an input, where no series for that input was made of any table."""
    findings = []
    understood = {series.place.block for series in found.speeds} | {series.first.place.block for series in found.tests}
    tables = [
        p
        for p in found.places
        if p.block.kind == Kind.TABLE and p.block not in understood and p.role in _MAY_HOLD_A_BASIS
    ]
    for name, looks_like_one in (("sfc_me", _is_an_engine_test), ("v_ref", _is_a_speed_table)):
        if bases[name].choices or bases[name].bears_it_out or (name == "sfc_me" and has_main_test):
            continue
        if place := next((place for place in tables if looks_like_one(place, vocabulary)), None):
            page = place.block.page
            findings.append(
                Finding(
                    code="basis-not-understood",
                    severity="review",
                    quantity=name,
                    pages=(page,),
                    message=f"A table on page {page} seems to be the basis of {label_of(name)}, "
                    "but we could not make it out.",
                    settle=f"--set accept=basis-not-understood:{name}",
                )
            )
    return findings


def _figures_between(place: Place, low: float, high: float) -> int:
    numbers = (number for row in place.block.rows for cell in row.cells for number in numbers_in(cell.text))
    return len({n.text for n in numbers if any(low <= f.value <= high and f.half_step < 0.5 for f in n.figures)})


def _is_an_engine_test(place: Place, vocabulary: Vocabulary) -> bool:
    text = " ".join(row.text for row in place.block.rows)
    loads = {number.value for number in numbers_in(text)} >= LOADS_OF_EVERY_TEST
    return (
        loads
        and "sfc" in vocabulary.meanings(text) | place.context
        and _figures_between(place, 140, 260) >= 3
        and "attained" not in vocabulary.meanings(text)
    )


def _is_a_speed_table(place: Place, vocabulary: Vocabulary) -> bool:
    said = vocabulary.meanings(" ".join(row.text for row in place.block.rows[:3])) | place.context
    return {"speed", "power"} <= said and "ballast" not in said and _figures_between(place, 8, 30) >= 4
