"""Findings about the reading itself: pages not read, hidden text, appendices that differ."""

import re
from collections.abc import Iterator, Mapping

from extractors.page import Document, Page
from verify.quantities import label_of
from verify.report import Box, Finding, Reading, Stated

_MOST_QUOTED = 8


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


def appendix_remark(name: str, reading: Reading) -> Finding:
    message = f"An appendix gives {label_of(name)} as {reading.text} on page {reading.page}."
    message += " The value in the calculation was judged."
    pages = (reading.page,) if reading.page else ()
    return Finding(
        code="appendix-differs", severity="note", quantity=name, pages=pages, message=message, evidence=(reading,)
    )
