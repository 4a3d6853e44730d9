"""Which scanned pages are appendices, of which the head is enough."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from extractors.document_kinds import CERTIFYING, kind_named_in, names_a_technical_file
from extractors.page import Page, Word

# Patterns match lines in lower case with the spaces taken out, since OCR places spaces unreliably.
_PARTS_OF_A_CALCULATION = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?:attained|calculated)(?:valueof)?ee[xd][il1].{0,200}?\d[.,]\d|ee[xd][il1].{0,3}attained.{0,200}?\d[.,]\d",
        r"required(?:valueof)?ee[xd][il1].{0,200}?\d[.,]\d|ee[xd][il1].{0,3}req.{0,200}?\d[.,]\d",
        r"(?:sfo?c|consumption).{0,200}?\d{3}",
        r"(?:mcr|m\.?c\.?o|output|rating|power).{0,200}?\d{3}",
        r"(?:dwt|deadweight|tonnage).{0,200}?\d{3}",
        r"(?:vref|speed).{0,200}?\d",
    )
)
_APPENDIX_HEADING = re.compile(
    r"[\d.()]*(?:appendi|annex(?!vi)|attachment|enclosure|附录|附件|付録|添付)"
    r"|.{0,25}(?:noxtechnicalfile|eiapp|(?:trial|test)(?:report|record))"
)
_MATTERS = re.compile(
    r"(?:attained|required|calculationof|calculated).{0,12}ee[xd][il1]|ee[xd][il1].{0,3}(?:calc|result|value|attained|req)"
    r"|speed.{0,4}power|power.{0,4}speed|powercurve|referencespeed|vref|powerlimit|mcr.?lim"
    r"|revis(?:ed|ion(?!no|:|\d))|amendment|addendum|corrigend|errat(?:a|um)|supersed"
)
# The engine tests and the trials against which SFC and the reference speed are checked.
_EVIDENCE = re.compile(
    r"sfo?c|fuel(?:oil)?cons|specificfuel|g/kwh|(?:shop|bed|bench|engine|tank|model|acceptance|factory)(?:test|trial)"
    r"|test(?:bed|bench|report|record|result|data|cycle|protocol)|performance(?:data|test|record|table)|noxtechnical"
    r"|(?:sea|speed|progressive)(?:trial|test)|trial(?:re|data|analysis)|(?:power|speed)predict|powering|towingtank"
    r"|pr[uü]fstand|probefahrt|油耗|台架|试航|航速|燃料消費|試運転|速力"
)
_MOST_EVIDENCE_PAGES = 12
"""Of one enclosure. An engine's whole NOx file may be bound in, with such a head on every page."""
_OF_A_SHIP_FILE = re.compile(r"ee[xd][il1]|energyefficiency|deadweight|dwt|mcr|sfo?c|imon")
_HEAD_LINES = 5
_PAGES_WITHOUT_A_SIGN = 12
"""After this many pages with no word of a ship's file, the document is something else and is skimmed too."""
_QUIET_PAGES = 2
_SKIMMED_IN_FULL = 8
_OPENING_PAGES = 3
"""Of a supporting document, which are read whole whatever their heads say."""
_LINES_OF_A_COVER = 25
_LONGEST_TITLE = 90


def lines_of(words: Sequence[Word]) -> list[str]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.baseline):
        if not rows or word.baseline - rows[-1][0].baseline > 0.6 * max(word.size, rows[-1][0].size):
            rows.append([])
        rows[-1].append(word)
    return ["".join(word.text for word in sorted(row, key=lambda word: word.x0)).lower() for row in rows]


def _without_numbers(line: str) -> str:
    return re.sub(r"[\W\d]", "", line)


def _kind_in(head: Sequence[str]) -> str:
    titles = (line for line in head[:_HEAD_LINES] if len(line) < _LONGEST_TITLE)
    return next(filter(None, map(kind_named_in, titles)), "")


@dataclass(frozen=True)
class Skim:
    """The test of an appendix page's head."""

    running_heads: frozenset[str]
    wants_evidence: bool = True
    kind: str = ""
    """Of the supporting document that the pages before belong to."""
    is_loose: bool = False
    """The file is that document, and no technical file."""
    top_only: bool = False
    """So many heads in a row have said nothing that only the top of the page is prepared for reading."""

    def matters(self, words: Sequence[Word]) -> bool:
        head = lines_of(words)[:_HEAD_LINES]
        if _kind_in(head) not in ("", self.kind):
            return True
        if any(map(names_a_technical_file, head)) if self.is_loose else self.shows(_MATTERS, words):
            return True
        patterns = (*([] if self.is_loose else [_EVIDENCE]), *([CERTIFYING[self.kind]] if self.kind else []))
        return self.wants_evidence and any(self.shows(pattern, words) for pattern in patterns)

    def shows(self, pattern: re.Pattern[str], words: Sequence[Word]) -> bool:
        return any(pattern.search(line) for line in lines_of(words) if _without_numbers(line) not in self.running_heads)


class Outline:
    """Follows a document page by page, to tell when its calculation is over, or that it has none."""

    def __init__(self) -> None:
        self._seen = 0
        self._missing = set(_PARTS_OF_A_CALCULATION)
        self._heads = Counter[str]()
        self._skim = Skim(frozenset())
        self._is_ship_file = self._is_technical_file = self._in_appendix = self._may_continue = False
        self._quiet_pages = self._evidence_pages = self._opening_pages = self._skimmed_in_a_row = 0

    def skim_after(self, pages: Sequence[Page]) -> Skim | None:
        """How to skim the page that follows these, or None if it is to be read whole."""
        for page in pages[self._seen :]:
            self._follow(page)
            self._seen += 1
        is_foreign = not self._is_ship_file and self._seen >= _PAGES_WITHOUT_A_SIGN
        is_over = self._in_appendix or self._quiet_pages >= _QUIET_PAGES or self._skim.is_loose
        return self._skim if (is_over or is_foreign) and not self._may_continue else None

    def _follow(self, page: Page) -> None:
        lines = lines_of(page.words)
        text, head = "|".join(lines), lines[:_HEAD_LINES]
        self._is_ship_file = self._is_ship_file or bool(_OF_A_SHIP_FILE.search(text))
        if not self._seen or self._skim.is_loose:
            self._follow_title(lines if len(lines) < _LINES_OF_A_COVER else head)
        if self._missing and not self._skim.is_loose:
            self._missing = {part for part in self._missing if not part.search(text)}
            self._note_heads(head)
            matters = self._skim.shows(_MATTERS, page.words)
        else:
            matters = self._follow_enclosure(page, head)
        self._skimmed_in_a_row = self._skimmed_in_a_row + 1 if page.status == "skimmed" else 0
        self._skim = replace(self._skim, top_only=self._skimmed_in_a_row >= _SKIMMED_IN_FULL)
        # A table that matters may run on to a page whose head does not say so.
        self._may_continue = matters and page.status != "skimmed"

    def _follow_title(self, lines: list[str]) -> None:
        titles = [line for line in lines if len(line) < _LONGEST_TITLE]
        first = next((line for line in titles if kind_named_in(line) or re.search("ee[xd][il1]", line)), "")
        is_named = any(map(names_a_technical_file, titles))
        self._is_technical_file |= is_named or (not self._skim.is_loose and not kind_named_in(first))
        is_loose = not self._is_technical_file and (self._skim.is_loose or bool(first))
        kind = (self._skim.kind or kind_named_in(first)) if is_loose else ""
        self._opening_pages = _OPENING_PAGES if is_loose and not self._skim.is_loose else self._opening_pages
        self._skim = replace(self._skim, is_loose=is_loose, kind=kind)

    def _follow_enclosure(self, page: Page, head: list[str]) -> bool:
        """Whether the next page is to be read whole."""
        if self._skim.is_loose and self._opening_pages:
            self._note_heads(head)
        self._in_appendix |= not self._skim.is_loose and any(map(_APPENDIX_HEADING.match, head))
        matters = not self._skim.is_loose and self._skim.shows(_MATTERS, page.words)
        self._quiet_pages = 0 if matters else self._quiet_pages + 1
        if (kind := _kind_in(head)) not in ("", self._skim.kind):
            self._opening_pages, self._evidence_pages = _OPENING_PAGES, 0
            self._skim = replace(self._skim, kind=kind, wants_evidence=True)
        self._opening_pages = max(self._opening_pages - 1, 0)
        if page.status != "skimmed" and any(word.source == "ocr" for word in page.words) and not matters:
            self._evidence_pages += 1
            self._skim = replace(self._skim, wants_evidence=self._evidence_pages < _MOST_EVIDENCE_PAGES)
            matters = self._skim.wants_evidence and self._skim.matters(page.words)
        return matters or bool(self._opening_pages)

    def _note_heads(self, head: list[str]) -> None:
        self._heads.update({_without_numbers(line) for line in head})
        self._skim = replace(self._skim, running_heads=frozenset(line for line, n in self._heads.items() if n > 1))
