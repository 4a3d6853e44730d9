"""A document's parts in reading order: paragraphs and tables, each with the headings in force."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from extractors.find.mention import SIDES, Setting, side_in
from extractors.find.roles import sentences_of
from extractors.find.tidy import APPENDIX, NUMBERING, furniture_of, is_bare_value, tidy_rows
from extractors.layout.cells import Cell, Row, joined
from extractors.numbers import numbers_in
from extractors.vocabulary import Vocabulary

_CASE = re.compile(
    r"\W*(?:\d[\d.]*\s+)?(?:case|example|calculation|alternative|scenario|variant)\s+(?:no\.?\s*)?(?:\d|[A-D]\b)", re.I
)
_UNFINISHED = re.compile(r"(?:[,(=×·+/-]|\b(?:of|at|the|with|for|and|to|in|is|as|by|an?|x))$|\([^()]*\d[^()]*$")
_TABLE_CAPTION = re.compile(r"tab(?:le|\.)\s*[A-Z]?\d", re.I)
_FROM_CAPTION = frozenset({
    "trial", "curve", "eedi_draught", "summer", "scantling", "design_draught", "ballast", "what_if", "sister", "aside",
    "sea_margin", "general",
})  # fmt: skip
_FROM_HEADING = _FROM_CAPTION | {
    "limited", "unlimited", "preliminary", "calculation", "summary", "attained", "is_attained", "required",
    "is_required", "approximation", "conclusion", "eexi", "eedi", "dual", "single", "gas", "pilot", "liquid",
    "ice_class",
}  # fmt: skip
_MEASURES = ("speed", "index", "power", "sfc")
_MOST_HEADING_WORDS = 12
_FEWEST_ROWS = 15


@dataclass(slots=True)
class Paragraph:
    cell: Cell
    setting: Setting
    is_heading: bool = False


@dataclass(slots=True)
class Table:
    rows: list[tuple[Row, Setting]] = field(default_factory=list)


Block = Paragraph | Table


class _Heading(NamedTuple):
    depth: int
    """Of its number, as 2 for 1.3; 0 where it has none."""
    size: float
    strong: bool
    meanings: frozenset[str]


class _Outline:
    """The headings in force."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.stack: list[_Heading] = []
        self.setting = Setting()
        self.result_seen = False
        self.appendix_pages: set[int] = set()
        self.running_heads: set[str] = set()

    def turn_page(self, furniture: list[Row]) -> None:
        """An appendix may name itself only in a running header, which the pages before it did not have."""
        for row in furniture:
            words = re.sub(r"[\d\s]", "", row.text)
            is_new = words not in self.running_heads and not self.setting.appendix
            is_enclosure = self.result_seen and "enclosure" in self.vocabulary.meanings(row.text)
            if is_new and (is_enclosure or (APPENDIX.match(row.text) and row.page > 1)):
                self.enter(joined(row.cells))
            self.running_heads.add(words)
            if self.setting.appendix:
                self.appendix_pages.add(row.page)

    def enter(self, cell: Cell) -> None:
        numbering = NUMBERING.match(cell.text)
        depth = 0 if not numbering else numbering[1].count(".") + 1 if numbering[1] else 2 if numbering[2] else 0
        meanings = self.vocabulary.meanings(cell.text)
        names_index = bool(meanings & {"eexi", "eedi"})
        if names_index and re.search(r"file|report|study|sheet", cell.text, re.I):
            meanings &= {"calculation"}
        new = _Heading(depth, cell.size, cell.bold or cell.text.isupper() or bool(numbering), meanings)
        while self.stack and _closes(new, self.stack[-1]):
            self.stack.pop()
        self.stack.append(new)
        appendix = self.setting.appendix
        if APPENDIX.match(cell.text) or ("enclosure" in meanings and self.result_seen):
            appendix = not (names_index or ("calculation" in meanings and not self.result_seen))
        elif names_index and "calculation" in meanings and not self.result_seen:
            appendix = False
        section: frozenset[str] = frozenset()
        for heading in self.stack:
            for rivals in ({"limited", "unlimited"}, {"attained", "is_attained", "required", "is_required"}):
                section -= rivals if heading.meanings & rivals else set()
            section |= heading.meanings & _FROM_HEADING
        sides = (heading.meanings & set(SIDES) for heading in reversed(self.stack))
        named = next(filter(None, sides), frozenset())
        side = "" if {"main", "aux"} <= named else side_in(named)
        self.setting = self.setting._replace(section=section, side=side, appendix=appendix)

    def note(self, text: str) -> None:
        if _CASE.match(text):
            self.setting = self.setting._replace(case=self.setting.case + 1)
        if not self.result_seen and re.search(r"EE[XD]I.*\d[.,]\d", text):
            self.result_seen = "attained" in self.vocabulary.meanings(text) or bool(
                re.search(r"EE[XD]I\S* *=.*\d[.,]\d", text)
            )


def _closes(new: _Heading, old: _Heading) -> bool:
    if new.depth and old.depth:
        return old.depth >= new.depth
    if abs(new.size - old.size) > 0.06 * old.size:
        # A number opens a new section, however small its print.
        return new.size > old.size or (new.depth == 1 and not old.depth)
    return not old.depth and (new.strong or not old.strong)


def blocks_of(rows: list[Row], vocabulary: Vocabulary) -> list[Block]:
    rows = tidy_rows(rows, vocabulary)
    furniture = furniture_of(rows)
    usual_size = _body_size(rows)
    # The small print of long appendices must not make headings of the file's own text.
    pages = {page: list(group) for page, group in groupby(rows, lambda row: row.page)}
    sizes = {page: max(usual_size, _body_size(own) if len(own) > _FEWEST_ROWS else 0) for page, own in pages.items()}
    outline = _Outline(vocabulary)
    running = {
        page: list(group) for page, group in groupby((row for row in rows if row in furniture), lambda row: row.page)
    }
    blocks: list[Block] = []
    body = [row for row in rows if row not in furniture]
    for before, row, after in zip([None, *body], body, [*body[1:], None], strict=False):
        last = blocks[-1] if blocks else None
        if before is None or before.page != row.page:
            outline.turn_page(running.get(row.page, []))
        outline.note(row.text)
        cell, body_size = row.cells[0], sizes[row.page]
        in_table = isinstance(last, Table) and before is not None and _adjoins(before, row)
        if len(row.cells) == 1 and not (in_table and is_bare_value(cell)):
            if isinstance(last, Paragraph) and before and _runs_on(last, before, row):
                last.cell.append(cell)
                continue
            is_heading = _is_heading(cell, body_size, vocabulary) and not (after and _is_caption_of(row, after))
            if is_heading:
                outline.enter(cell)
            subheading = in_table and after is not None and len(after.cells) > 1 and _adjoins(row, after)
            if not (
                subheading
                and len(cell.text) < 60
                and not _TABLE_CAPTION.match(cell.text)
                and not (is_heading and cell.size == 1)
                and (cell.boxed or not NUMBERING.match(cell.text))
                and cell.size < 1.1 * body_size
            ):
                blocks.append(Paragraph(cell.copy(), outline.setting._replace(block=len(blocks)), is_heading))
                continue
        if not isinstance(last, Table) or not in_table:
            caption = _caption(last, vocabulary)
            blocks.append(last := Table())
        section = outline.setting.section | (caption & _FROM_CAPTION)
        side = outline.setting.side or side_in(caption & {"main", "aux", "crane"})
        last.rows.append(
            (row, outline.setting._replace(section=section, side=side, block=len(blocks) - 1, row=len(last.rows)))
        )
    for page, group in running.items():
        blocks.append(
            Table(
                [
                    (
                        row,
                        Setting(
                            section=frozenset({"furniture"}),
                            appendix=page in outline.appendix_pages,
                            block=len(blocks),
                            row=n,
                        ),
                    )
                    for n, row in enumerate(group)
                ]
            )
        )
    return blocks


def _body_size(rows: list[Row]) -> float:
    sizes = Counter(round(cell.size, 1) for row in rows for cell in row.cells for _ in range(len(cell.text) // 20 + 1))
    return sizes.most_common(1)[0][0] if sizes else 0


def _caption(block: Block | None, vocabulary: Vocabulary) -> frozenset[str]:
    if not isinstance(block, Paragraph):
        return frozenset()
    text = block.cell.text
    meanings = vocabulary.meanings(text[sentences_of(text)[-1][0] :])
    introduces = text.endswith(":") or re.search(r"\b(?:table|below|follows)", text, re.I) or len(text) < 90
    if {"main", "aux"} <= meanings or not introduces:
        meanings -= {"main", "aux"}
    is_about_the_table = text.endswith(":") or block.is_heading or re.match(r"(?i)tab", text)
    return meanings if is_about_the_table else meanings - {"what_if", "sister", "aside", "general"}


def _is_caption_of(row: Row, after: Row) -> bool:
    return len(after.cells) == 1 and is_bare_value(after.cells[0]) and _adjoins(row, after)


def _adjoins(before: Row, row: Row) -> bool:
    size = row.cells[0].size
    if size == 1 and before.page == row.page and row.y0 > before.y1 and len(row.cells) != len(before.cells):
        return False  # In plain text a blank line parts two tables.
    return before.page != row.page or (row.y0 - before.y1 < 2.2 * size and row.y1 > before.y0 + 0.5 * size)


def _is_heading(cell: Cell, body_size: float, vocabulary: Vocabulary) -> bool:
    numbering = NUMBERING.match(cell.text)
    title = cell.text[numbering.end() :] if numbering else cell.text
    if numbering and (figures := numbers_in(cell.text)) and figures[0].start == 0 and figures[0].dimension in _MEASURES:
        return False
    if len(title.split()) > _MOST_HEADING_WORDS + 6 * cell.bold or re.search(r"[=≤<>]", title):
        return False
    if re.match(r"\d[\d.,]* ?%", cell.text):
        return False
    if any(
        n.dimension not in ("", "percent") or n.figures[0].half_step < 0.5 for n in numbers_in(title)
    ) and not APPENDIX.match(title):
        return False
    stands_out = cell.size > 1.1 * body_size or cell.bold
    if re.search(r":\s*\S", title) and not (stands_out or APPENDIX.match(title)):
        return False
    if not stands_out and len(title.split()) > 5 and re.search(r"\b(?:is|are|was|were|has|have)\b", title):
        return False
    if title.endswith(".") and not stands_out and len(title.split()) > 4:
        return False
    if numbering or stands_out or title.isupper() or APPENDIX.match(title):
        return bool(re.search(r"[^\W\d]", title))
    short = len(title.split()) <= 5 and (not title[0].islower() or title[-1] == ":") and not numbers_in(title)
    return (
        short
        and bool(vocabulary.meanings(title) & (_FROM_HEADING | set(SIDES)))
        and title.strip(":").lower() != "where"
    )


def _runs_on(paragraph: Paragraph, before: Row, row: Row) -> bool:
    upper, lower = before.cells[-1], row.cells[0]
    if row.is_item:
        return False
    if lower.size == 1 and re.search(r"=[^=]*\d$", upper.text) and re.match(r"[\d.,]+ ?[×*x]", lower.text):
        return False
    if re.match(r"[=+×/]|x [\d(]", lower.text) or upper.text[-1] in "=+×":
        return not paragraph.is_heading or lower.text[0] == "="
    close = before.page != row.page or lower.y0 - upper.y1 < (3 if lower.size == 1 else 0.9 * lower.size)
    if (
        paragraph.is_heading
        or not close
        or (
            NUMBERING.match(lower.text)
            and not _UNFINISHED.search(upper.text)
            and not re.match(r"[\d.]+ [a-z]", lower.text)
        )
    ) or (upper.text[-1] == "." and re.match(r"\d\d?\.(?:\d\d?)? +[\dA-Z\"]", lower.text)):
        return False
    same_style = abs(upper.size - lower.size) < 0.15 * upper.size and (upper.bold or not lower.bold)
    if is_bare_value(lower) and not numbers_in(upper.text):
        return True
    starts_statement = re.match(
        r"(?![^:=]*[a-z]{3}\. [A-Z][a-z])[^:=]{1,45}[:=]", lower.text
    ) and not _UNFINISHED.search(upper.text)
    wrapped = (
        len(upper.text) > 45
        and not (lower.size == 1 and lower.y0 > upper.y1 and before.page == row.page)
        and upper.text[-1] != ":"
        and not (starts_statement and not re.match("[a-z]{3}", lower.text))
    )
    return same_style and (
        wrapped
        or bool(_UNFINISHED.search(upper.text))
        or (bool(re.match(r"[a-z]{2,}[ .,]", lower.text)) and not starts_statement)
    )
