"""Reads each file of a submission, and tells the technical file from the rest."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from extractors.document_kinds import kind_named_in
from extractors.enclosures import papers_of
from extractors.enclosures.marks import marks_in
from extractors.enclosures.parts import parts_of_a_technical_file, parts_of_another_file, text_of
from extractors.extract import extract
from extractors.layout.second_reader import ruled_rows
from extractors.page import Document, UnreadableError
from extractors.reading import read_document
from extractors.resolve import Extraction
from extractors.vocabulary import Vocabulary
from pipeline.submissions.files import File
from verify.documents.check import with_engines_told
from verify.documents.owners import Identity, is_declared, stranger_in
from verify.documents.papers import Paper
from verify.wording import squeezed


class Options(NamedTuple):
    words: Vocabulary
    password: str | None
    progress: Callable[[int, int], None] | None
    jobs: int
    abridge: bool


@dataclass(frozen=True, eq=False)
class Member:
    """A file that could be read."""

    file: File
    document: Document
    extraction: Extraction

    @property
    def page_count(self) -> int:
        return len(self.document.pages) if self.document.text is None else self.document.text.count("\f") + 1

    @property
    def claim(self) -> int:
        """How surely it is the technical file. A cover sheet or a manual may bear its title and quote its result."""
        stated, title = self.extraction.submission.stated, self.extraction.titles.by_page.get(1)
        if not self.extraction.is_technical_file:
            return 0
        is_whole = "v_ref" in stated and any(name.startswith(("sfc_me", "heat_me", "cf_me")) for name in stated)
        return 1 + 2 * is_whole + (not title or not kind_named_in(title.text))


class Bound(NamedTuple):
    """A technical file, with the documents that are bound into it."""

    member: Member
    papers: list[Paper]
    identity: Identity
    first_page: int


def read_member(file: File, options: Options) -> Member:
    """Raises `UnreadableError`."""
    if file.path is None:
        raise UnreadableError(file.problem)
    member = _read(file, file.path, options)
    if member.document.abridged and member.extraction.is_technical_file:
        return _read(file, file.path, options._replace(abridge=False))
    return member


def technical_files(members: Sequence[Member]) -> list[Member]:
    """Those with the best claim. One that is attached to another of them is an enclosure, such as an old revision."""
    best = max((member.claim for member in members), default=0)
    found = [member for member in members if member.claim == best > 0]
    carriers = {member.file.name for member in found}
    return [member for member in found if member.file.carrier not in carriers or best < 3] or found


def unbind(member: Member, options: Options) -> Bound:
    """The file is extracted again without documents that stand before it, and without another ship's."""
    extraction, first = member.extraction, member.extraction.titles.first_page
    papers = []
    if first > 1:
        front = replace(extraction.found, places=tuple(p for p in extraction.found.places if p.block.page < first))
        papers = papers_of(parts_of_another_file(front, extraction.titles), front, extraction.citer, options.words)
        member = _without_pages(member, set(range(first)), options)
        extraction = member.extraction
    parts = parts_of_a_technical_file(extraction.found, extraction.titles)
    papers += papers_of(parts, extraction.found, extraction.citer, options.words)
    enclosed = {block for part in parts for block in part.blocks}
    own = [place for place in extraction.found.places if place.block not in enclosed]
    identity = Identity(squeezed(text_of(own)), frozenset(mark.name for mark in marks_in(own, [])))
    stated = extraction.submission.stated
    foreign = {
        page
        for paper in with_engines_told(papers, stated)
        if paper.stands_alone and (other := stranger_in(paper, stated, identity))
        if not is_declared(other, paper, identity)
        for page in range(max(paper.pages[0], first), paper.pages[1] + 1)
    }
    return Bound(_without_pages(member, foreign, options) if foreign else member, papers, identity, first)


def _without_pages(member: Member, pages: set[int], options: Options) -> Member:
    if not member.file.path or member.document.text is not None:
        return member
    kept = replace(member.document, pages=tuple(page for page in member.document.pages if page.number not in pages))
    return replace(member, extraction=_extracted(kept, member.file.path, options))


def loose_papers(member: Member, words: Vocabulary) -> list[Paper]:
    extraction = member.extraction
    parts = parts_of_another_file(extraction.found, extraction.titles)
    papers = papers_of(parts, extraction.found, extraction.citer, words) or [Paper("other", (1, 1), stands_alone=True)]
    # The last one takes in the pages that were not read.
    papers[-1] = replace(papers[-1], pages=(papers[-1].pages[0], member.page_count))
    return [replace(paper, file=member.file.name) for paper in papers]


def _read(file: File, path: Path, options: Options) -> Member:
    _, password, progress, jobs, abridge = options
    document = read_document(path, password=password, progress=progress, jobs=jobs, abridge=abridge)
    return Member(file, document, _extracted(document, path, options))


def _extracted(document: Document, path: Path, options: Options) -> Extraction:
    with _collector_paused():
        return extract(document, options.words, partial(ruled_rows, path, password=options.password))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Extraction makes many small objects that all live to its end, so looking for garbage among them is wasted."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
