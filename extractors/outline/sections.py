"""Tells headings from text, and nests them by their numbers and their type."""

import re
from typing import NamedTuple

from extractors.layout.cells import Cell
from extractors.numbers import numbers_in
from extractors.outline.blocks import Section

NUMBERING = re.compile(
    r"(?:(\d{1,2}(?:[.-]\d{1,2})*)(?:\.-| -|[.)])?|[A-Z]\.?(\d{1,2})\.?|[IVX]{1,4}\.|[A-Z][.)]|\(\w\))(?:\s+"
    r"|(?<=\.)(?=[A-Z][A-Za-z]))(?=[^\W\d])"
)
APPENDIX = re.compile(
    r"\W*(?:\d+[.\s]+)?(?:(?:appendi(?:x|ces)|annex(?:ures?|es?)?(?!\s*VI\b[^:.-])|attachments?|enclosures?"
    r"|exhibit|anlage|anhang|anexo|allegato|bijlage|vedlegg|bilag|załącznik|ek(?=[ -]+[\dA-Z]\b)"
    r"|(?:app|att|encl)(?=\.))\b|附录|附錄|附件|添付|付録|別紙|부록|첨부)"
    r"[\s.:-]*(?:no\.? ?)?(\w{0,4}\b)?",
    re.I,
)
CAPTION = re.compile(r"(?:tab(?:le|elle|la|ela)?|fig(?:ure)?|表)\.?\s*[A-Z]?[-.]?\d", re.I)
_MOST_WORDS = 14
_LARGER = 1.12
_SAME_SIZE = 0.06
_MEASURES = ("speed", "index", "power", "sfc")


def is_heading(cell: Cell, body_size: float) -> bool:
    text = cell.text
    numbering = NUMBERING.match(text)
    title = text[numbering.end() :] if numbering else text
    if len(title.split()) > _MOST_WORDS or not re.search(r"[^\W\d]{2}", title) or CAPTION.match(text):
        return False
    if re.search(r"[=:<>≤≥]\s*\(?\d", title) and not APPENDIX.match(text):
        return False
    if title[-1] in ".," and len(title.split()) > 6:
        return False
    if cell.bold or cell.size > _LARGER * body_size:
        return True
    if any(number.dimension in _MEASURES for number in numbers_in(title)):
        return False
    is_short = len(title.split()) <= 9 and not title[0].islower() and ". " not in title
    return is_short and bool(numbering or APPENDIX.match(text) or (title.isupper() and len(title) > 6))


class _Open(NamedTuple):
    section: Section
    depth: int
    """Of its number, as 2 for 1.3; 0 where it has none."""
    size: float
    strong: bool


class SectionTree:
    """Follows the headings through a document."""

    def __init__(self) -> None:
        self._open: list[_Open] = []
        self._appendix: Section | None = None
        self._last_chapter: tuple[int, float] | None = None
        self.current = Section()

    def enter(self, cell: Cell, *, opens_appendix: bool = False) -> None:
        numbering = NUMBERING.match(cell.text)
        parts = re.split("[.-]", numbering[1].removesuffix(".0")) if numbering and numbering[1] else []
        depth = len(parts) or (2 if numbering and numbering[2] else 0)
        if opens_appendix:
            self._open = []
            self.current = self._appendix = Section(cell.text, is_appendix=True)
            return
        if depth == 1:
            self._note_chapter(int(parts[0]), cell.size)
        new = _Open(self.current, depth, cell.size, cell.bold or cell.text.isupper() or bool(numbering))
        while self._open and _closes(new, self._open[-1]):
            self._open.pop()
        parent = self._open[-1].section if self._open else self._appendix
        self.current = Section(cell.text, parent, self._appendix is not None)
        self._open.append(new._replace(section=self.current))

    def _note_chapter(self, number: int, size: float) -> None:
        if self._appendix and self._last_chapter == (number - 1, size) and not any(o.depth for o in self._open):
            self._appendix = None  # The chapters go on, so the appendix was only named.
        if self._appendix is None:
            self._last_chapter = number, size


def _closes(new: _Open, old: _Open) -> bool:
    if new.depth and old.depth:
        return old.depth >= new.depth
    if new.depth == 1:
        return True
    if abs(new.size - old.size) > _SAME_SIZE * old.size:
        return new.size > old.size
    return not old.depth and (new.strong or not old.strong)
