"""Divides a file into the supporting documents that it holds, and tells the kind of each."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from extractors.document_kinds import kind_named_in
from extractors.find import Found
from extractors.find.facts import Place, Role
from extractors.find.series import grouped
from extractors.layout.cells import Cell
from extractors.outline.blocks import Block, Kind
from extractors.outline.sections import APPENDIX
from extractors.outline.titles import Titles
from verify.wording import squeezed

_LETTER = re.compile(r"(?i)\bdear\b|yours (?:faithfully|sincerely|truly)|(?:best|kind) regards|\btransmittal\b")
_LONGEST_LETTER = 2
# For a document whose title we do not know: all the patterns of a kind must occur in it.
_SIGNS = {
    "iee": (r"attainedee[xd]i", r"requiredee[xd]i", r"certif|recordofconstruction", r"supplement|regulation2[2-5]"),
    "eiapp": (r"certif", r"ratedpower", r"testcycle", r"regulation13|airpollution|precertif"),
    "omm": (r"powerlimit|shapoli|epl", r"overrid|powerreserve|unlimit", r"seal|password|logbook|master"),
    "nox": (r"gkwh|gpsh", r"fuel(?:oil)?cons|sfo?c|bsfc", r"load|mode", r"testcycle|nox|barom|ambient|serial"),
    "trial": (r"trial", r"kn", r"heading|course|doublerun|runno|wind", r"corrected|mean"),
    "dwt": (r"deadweight", r"summer", r"lightship|lightweight|displacement", r"winter|tropical|certif|freeboard"),
}
_MAY_QUOTE = {"nox": ("eiapp", "omm", "trial"), "trial": ("nox", "dwt"), "omm": ("trial", "iee"), "eiapp": ("omm",)}
"""What a later page of a document may look like."""
_MAY_CERTIFY = (Role.ENCLOSURE, Role.FURNITURE, Role.CHART)
_DIVIDER_ROWS = 12


@dataclass
class Part:
    kind: str
    title: str
    stands_alone: bool
    """A document with a title of its own, and not an extract that the technical file's author has set."""
    places: list[Place] = field(default_factory=list)
    is_incidental: bool = False
    """Its title names no such kind, so it is one only if it plainly gives the figure."""

    @cached_property
    def blocks(self) -> frozenset[Block]:
        return frozenset(place.block for place in self.places)

    @cached_property
    def text(self) -> str:
        return text_of(self.places)

    @property
    def is_a_letter(self) -> bool:
        return self.pages[1] - self.pages[0] < _LONGEST_LETTER and bool(_LETTER.search(self.text))

    @property
    def pages(self) -> tuple[int, int]:
        rows = [row for place in self.places for row in place.block.rows]
        return min(row.page for row in rows), max(row.page for row in rows)


_Starts = dict[tuple[int, float], Part]
"""By page, and height on it."""


def text_of(places: list[Place]) -> str:
    return "\n".join("  ".join(cell.text for cell in row.cells) for place in places for row in place.block.rows)


def parts_of_a_technical_file(found: Found, all_titles: Titles) -> list[Part]:
    """Its appendices and the documents bound in behind it."""
    titles = all_titles.enclosed
    starts = {(page, 0.0): Part(kind_named_in(t.text), t.text, _is_its_own(t)) for page, t in titles.items()}
    headings = [p.block for p in found.places if p.block.kind == Kind.HEADING and p.block.section.is_appendix]
    for block in headings:
        title = block.cell.text
        if block.section.parent is None and APPENDIX.match(title):
            if (own := starts.get((block.page, 0.0))) and block.rows[0].y0 <= titles[block.page].y0 + 1:
                own.title, own.stands_alone = f"{title} {own.title}", own.stands_alone and not kind_named_in(title)
            elif not (own and own.stands_alone and kind_named_in(title) in ("", own.kind)):
                starts[block.page, block.rows[0].y0] = Part(kind_named_in(title), title, stands_alone=False)
        elif (kind := kind_named_in(title)) and (block.page, 0.0) not in starts and _is_one_of_several(block):
            starts[block.page, block.rows[0].y0] = Part(kind, title, stands_alone=False)
    end = all_titles.end_of_calculation
    enclosed = [place for place in found.places if place.block.section.is_appendix or place.block.page > end]
    parts = _filled(_with_untitled(starts, enclosed, end, found), enclosed)
    for divider, part in pairwise(parts):
        if _is_a_divider(divider) and part.stands_alone:
            part.title = f"{divider.title} {part.title}"
    titled = {part.kind for part in parts if not _is_a_divider(part)}
    known = (each for part in parts for each in _of_known_kinds(part))
    return [part for part in known if not (part.is_incidental and part.kind in titled)]


def _of_known_kinds(part: Part) -> Iterator[Part]:
    """Whatever its title, an appendix may also hold a table of load lines or the record of a sealed limit."""
    if part.kind and not _is_a_divider(part):
        yield part
    if part.stands_alone or not all(place.role in _MAY_CERTIFY for place in part.places):
        return
    text = squeezed(part.text)
    if part.kind not in ("dwt", "iee") and "summer" in text and re.search("deadweight|dwt", text):
        yield replace(part, kind="dwt", is_incidental=True)
    if not part.kind and re.search("seal|certif|commission", text) and re.search("limit|epl|shapoli", text):
        yield replace(part, kind="omm", is_incidental=True)


def _is_a_divider(part: Part) -> bool:
    own = text_of([place for place in part.places if place.role != Role.FURNITURE])
    return not part.stands_alone and own.count("\n") < _DIVIDER_ROWS and not re.search(r"\d[.,' ]?\d\d", own)


def parts_of_another_file(found: Found, titles: Titles) -> list[Part]:
    """One for each titled document in it. A file of no known kind is one part with no kind."""
    named = {page: (kind, title.text) for page, title in titles.by_page.items() if (kind := kind_named_in(title.text))}
    starts = {(page, 0.0): Part(kind, title, stands_alone=True) for page, (kind, title) in named.items()}
    starts.setdefault((1, 0.0), Part("", "", stands_alone=True))
    parts = _filled(_with_untitled(starts, list(found.places), 1, found), list(found.places))
    for part in parts:
        if part.is_a_letter:
            part.kind = part.kind if re.search(r"(?i)certif(?:y|ies)", part.text) else ""
        elif not part.kind:
            has_a_test = any(series.first.place.block in part.blocks for series in found.tests)
            part.kind = _kind_by_content(part.text) or "nox" * has_a_test
    if len(parts) > 1 and not parts[0].kind and not parts[0].is_a_letter:
        cover, first, *rest = parts
        return [replace(first, places=cover.places + first.places), *rest]
    return parts


def _is_its_own(title: Cell) -> bool:
    return not APPENDIX.match(title.text)


def _is_one_of_several(heading: Block) -> bool:
    """One appendix may gather several extracts, each under its own heading."""
    parent = heading.section.parent
    return parent is not None and parent.parent is None and not kind_named_in(parent.title)


def _filled(starts: _Starts, places: list[Place]) -> list[Part]:
    ordered = sorted(starts)
    for place in places:
        first = place.block.rows[0]
        # A running head belongs to what its page ends with.
        position = first.page, (1e9 if place.role == Role.FURNITURE else first.y0 + 1)
        if index := bisect_right(ordered, position):
            starts[ordered[index - 1]].places.append(place)
    return [starts[start] for start in ordered if starts[start].places]


def _with_untitled(starts: _Starts, places: list[Place], after: int, content: Found) -> _Starts:
    """A page begins a document if it holds an engine's test, or has a heading and says plainly what kind it is."""
    tested = {series.first.place.block.page for series in content.tests}
    pages = grouped((place for place in places if place.block.page > after), lambda place: place.block.page)
    titled, found, kind = {page: part.kind for (page, _), part in sorted(starts.items())}, dict(starts), ""
    for page in sorted({*pages, *titled}):
        if page in titled:
            kind = titled[page]
            continue
        if page in tested and kind != "nox" and _is_a_document(found, page):
            kind, found[page, 0.0] = "nox", Part("nox", "", stands_alone=True)
            continue
        headings = [p.block.cell.text for p in pages[page][:3] if p.block.kind == Kind.HEADING]
        if not headings or re.match(r"\d", headings[0]):
            continue
        rest = [] if page + 1 in titled else pages.get(page + 1, [])
        text = text_of(pages[page])
        own = _kind_by_content(text) or _kind_by_content(f"{text} {text_of(rest)}")
        signs = sum(bool(re.search(sign, squeezed(text))) for sign in _SIGNS.get(own, ()))
        has_same_letterhead = bool(rest) and rest[0].block.cell.text == headings[0]
        if signs + has_same_letterhead > 1 and own != kind and own not in _MAY_QUOTE.get(kind, ()):
            kind, found[page, 0.0] = own, Part(own, headings[0], stands_alone=True)
    return found


def _is_a_document(starts: _Starts, page: int) -> bool:
    """Whether the page is in no appendix that the technical file's author has set."""
    earlier = [start for start in starts if start[0] < page]
    return not earlier or starts[max(earlier)].stands_alone


def _kind_by_content(words: str) -> str:
    text = squeezed(words)
    return next((kind for kind, signs in _SIGNS.items() if all(re.search(sign, text) for sign in signs)), "")
