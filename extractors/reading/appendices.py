"""Which scanned pages are appendices, of which the head is enough."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
_MOST_EVIDENCE_PAGES = 16
"""An engine's whole NOx file may be bound in, with such a head on every page."""
_OF_A_SHIP_FILE = re.compile(r"ee[xd][il1]|energyefficiency|deadweight|dwt|mcr|sfo?c|imon")
_HEAD_LINES = 5
_PAGES_WITHOUT_A_SIGN = 12
"""After this many pages with no word of a ship's file, the document is something else and is skimmed too."""
_QUIET_PAGES = 2


def lines_of(words: Sequence[Word]) -> list[str]:
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.baseline):
        if not rows or word.baseline - rows[-1][0].baseline > 0.6 * max(word.size, rows[-1][0].size):
            rows.append([])
        rows[-1].append(word)
    return ["".join(word.text for word in sorted(row, key=lambda word: word.x0)).lower() for row in rows]


def _without_numbers(line: str) -> str:
    return re.sub(r"[\W\d]", "", line)


@dataclass(frozen=True)
class Skim:
    """The test of an appendix page's head."""

    running_heads: frozenset[str]
    wants_evidence: bool = True

    def matters(self, words: Sequence[Word]) -> bool:
        return self.shows(_MATTERS, words) or (self.wants_evidence and self.shows(_EVIDENCE, words))

    def shows(self, pattern: re.Pattern[str], words: Sequence[Word]) -> bool:
        return any(pattern.search(line) for line in lines_of(words) if _without_numbers(line) not in self.running_heads)


class Outline:
    """Follows a document page by page, to tell when its calculation is over."""

    def __init__(self) -> None:
        self._seen = 0
        self._missing = set(_PARTS_OF_A_CALCULATION)
        self._heads = Counter[str]()
        self._skim = Skim(frozenset())
        self._is_ship_file = self._in_appendix = self._may_continue = False
        self._quiet_pages = self._evidence_pages = 0

    def skim_after(self, pages: Sequence[Page]) -> Skim | None:
        """How to skim the page that follows these, or None if it is to be read whole."""
        for page in pages[self._seen :]:
            self._follow(page)
        self._seen = len(pages)
        is_foreign = not self._is_ship_file and self._seen >= _PAGES_WITHOUT_A_SIGN
        is_over = self._in_appendix or self._quiet_pages >= _QUIET_PAGES
        return self._skim if (is_over or is_foreign) and not self._may_continue else None

    def _follow(self, page: Page) -> None:
        lines = lines_of(page.words)
        text, head = "|".join(lines), lines[:_HEAD_LINES]
        self._is_ship_file = self._is_ship_file or bool(_OF_A_SHIP_FILE.search(text))
        matters = self._skim.shows(_MATTERS, page.words)
        if self._missing:
            self._missing = {part for part in self._missing if not part.search(text)}
            self._heads.update({_without_numbers(line) for line in head})
            self._skim = Skim(frozenset(line for line, count in self._heads.items() if count > 1))
        else:
            self._in_appendix = self._in_appendix or any(map(_APPENDIX_HEADING.match, head))
            self._quiet_pages = 0 if matters else self._quiet_pages + 1
            is_scanned = page.status != "skimmed" and any(word.source == "ocr" for word in page.words)
            if is_scanned and not matters and self._skim.matters(page.words):
                self._evidence_pages += 1
                self._skim = replace(self._skim, wants_evidence=self._evidence_pages < _MOST_EVIDENCE_PAGES)
                matters = self._skim.wants_evidence
        # A table that matters may run on to a page whose head does not say so.
        self._may_continue = matters and page.status != "skimmed"
