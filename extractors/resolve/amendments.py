"""Findings on figures that the check uses although the page shows them struck out, covered or written in."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import ne

from extractors.find.facts import Form
from extractors.numbers import numbers_in
from extractors.page import Amendment, Document, Page, Word
from extractors.reading.geometry import area, common
from extractors.resolve import Extraction
from extractors.resolve.standing import Standing
from verify.quantities import label_of
from verify.report import Box, Finding, Reading, Stated

_MOST_COMMENTS = 60


def amendment_remarks(
    document: Document, extraction: Extraction, stated: Mapping[str, Stated], read: Callable[[str], Extraction]
) -> Iterator[Finding]:
    """`stated` has the reviewer's corrections, which settle the matter. `read` makes sense of a line of text."""
    pages = [page for page in document.pages if page.amendments or page.struck or page.comments]
    if not pages:
        return
    open_to_doubt = {name: value for name, value in stated.items() if value.source != "correction"}
    found: dict[str | None, Finding] = {}
    for finding in (
        *(finding for page in pages for finding in _amended(page, open_to_doubt)),
        *_withdrawn(pages, open_to_doubt, extraction),
        *_commented(pages, open_to_doubt, read),
    ):
        found.setdefault(finding.quantity, finding)
    yield from found.values()
    yield from _supplied(pages, open_to_doubt)
    yield from _illegible(pages)
    if not found:
        yield from _amended_workings(pages, extraction, stated)


def _finding(name: str | None, page: int, message: str, evidence: Iterable[Reading] = ()) -> Finding:
    return Finding(
        code="uncertain-value",
        severity="review",
        quantity=name,
        pages=(page,),
        message=message,
        evidence=tuple(Reading(**{key: value for key, value in each if key != "others"}) for each in evidence),
    )


def _lies_on(page: Page, word: Word, number: int | None, box: Box | None) -> bool:
    if number != page.number or box is None:
        return False
    own = page.shown_box(word[1:5])
    return area(common(own, box)) > 0.5 * min(area(own), area(box))


def _what_happened(amendments: list[Amendment]) -> str:
    kinds = {each.kind for each in amendments}
    other = next((each.text for each in amendments if each.text), "")
    if "covered" in kinds:
        return f'an annotation covers it and shows "{other}"' if other else "an annotation covers it"
    if "struck" in kinds:
        return f'it is struck out and an annotation gives "{other}"' if other else "it seems to be struck out"
    return f'an annotation beside it gives "{other}"'


def _amended(page: Page, stated: Mapping[str, Stated]) -> Iterator[Finding]:
    changes = [each for each in page.amendments if each.kind != "supplied"]
    for name, value in stated.items():
        for reading in (value, *value.others):
            if own := [each for each in changes if _lies_on(page, each.word, reading.page, reading.bbox)]:
                printed = f"{label_of(name)} is printed as {reading.text} on page {page.number}"
                yield _finding(name, page.number, f"{printed}, but {_what_happened(own)}.", [reading])


def _amended_workings(pages: list[Page], extraction: Extraction, stated: Mapping[str, Stated]) -> Iterator[Finding]:
    """A constant of a working is no quantity of its own."""
    if any(value.source == "correction" for value in stated.values()):
        return
    for page in pages:
        changes = [
            each for each in page.amendments if each.kind != "supplied" and each.word.text.strip("(")[:1].isdigit()
        ]
        for link in extraction.chain:
            if own := [each for each in changes if _lies_on(page, each.word, link.page, link.bbox)]:
                printed = f"A working on page {page.number} has {own[0].word.text}"
                yield _finding(link.quantity, page.number, f"{printed}, but {_what_happened(own)}.")


def _withdrawn(pages: list[Page], stated: Mapping[str, Stated], extraction: Extraction) -> Iterator[Finding]:
    """A figure that is struck out and not replaced, and lives on in the workings alone."""
    listed = {
        fact.name
        for fact, ruling in extraction.rulings
        if ruling.standing != Standing.NONE and fact.form != Form.OPERAND
    }
    for page in pages:
        struck = {figure.value for word in page.struck for n in numbers_in(word.text) for figure in n.figures}
        # On a scan, old and new digits that touch are read as one word, which is no figure.
        run_together = [each.word.text for each in page.amendments if each.kind == "struck"]
        for name, value in stated.items():
            if name not in listed and (both := next((x for x in run_together if _holds(x, value.text)), None)):
                message = f"The calculation uses {value.text} for {label_of(name)}, but page {page.number} has"
                yield _finding(name, page.number, f'{message} "{both}", part of which is struck out.', [value])
            if name not in listed and value.value in struck and value.value != 1:
                message = f"The calculation uses {value.text} for {label_of(name)}, but page {page.number} strikes"
                yield _finding(name, page.number, f"{message} that figure out and gives no other.", [value])


def _holds(text: str, figure: str) -> bool:
    """The line may have cost one of the digits its shape."""
    digits, wanted = ("".join(filter(str.isdigit, each)) for each in (text, figure))
    ends = digits[: len(wanted)], digits[-len(wanted) :]
    slack = int(len(wanted) > 3)
    return 1 < len(wanted) < len(digits) and any(sum(map(ne, end, wanted)) <= slack for end in ends)


def _commented(pages: list[Page], stated: Mapping[str, Stated], read: Callable[[str], Extraction]) -> Iterator[Finding]:
    comments = {comment: page.number for page in reversed(pages) for comment in page.comments}
    for comment, page in list(comments.items())[-_MOST_COMMENTS:]:
        said = read(comment).submission
        for name, other in said.stated.items():
            used = stated.get(name)
            if used is None or name in said.guessed or not isinstance(used.value, float):
                continue
            if isinstance(other.value, float) and abs(other.value - used.value) > max(other.half_step, used.half_step):
                message = (
                    f'{label_of(name)} is printed as {used.text}, but an annotation on page {page} says "{comment}".'
                )
                yield _finding(name, page, message, [used])


def _illegible(pages: list[Page]) -> Iterator[Finding]:
    for page in pages:
        struck = (each.word for each in page.amendments if each.kind == "struck" and each.word.source == "ocr")
        if any(len(word.text) > 2 and not word.text.strip(".-_·") for word in struck):
            message = f"A line of page {page.number} is struck out and cannot be read. It may withdraw a value in use."
            yield _finding(None, page.number, message)


def _supplied(pages: list[Page], stated: Mapping[str, Stated]) -> Iterator[Finding]:
    written = {
        name: reading
        for name, value in stated.items()
        for reading in (value, *value.others)
        if reading.source == "form"
        for page in pages
        if any(a.kind == "supplied" and _lies_on(page, a.word, reading.page, reading.bbox) for a in page.amendments)
    }
    if written:
        listed = ", ".join(f"{label_of(name)} {reading.text}" for name, reading in written.items())
        message = f"Annotations supply values where the page itself is blank, and anyone may have added them: {listed}."
        numbers = tuple(sorted({reading.page for reading in written.values() if reading.page}))
        yield _finding(None, numbers[0], message, written.values()).model_copy(update={"pages": numbers})
