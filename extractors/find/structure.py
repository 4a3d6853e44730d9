"""A document's parts in reading order: paragraphs and tables, each with the headings in force."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from extractors.find.mention import SIDES, Setting, side_in
from extractors.find.sentences import sentences_of
from extractors.layout.cells import Cell, Row, joined
from extractors.numbers import numbers_in
from extractors.units import unit_alone
from extractors.vocabulary import Vocabulary

NUMBERING = re.compile(
    r"(?:(\d{1,2}(?:\.\d{1,2})*)(?:\.-| -|[.)])?|[A-Z]\.(\d{1,2})|[IVX]{1,4}\.|[A-Z][.)]|\(\w\))(?:\s+|(?<=\.)(?=[A-Z]{2}))(?=[^\W\d])"
)
_BULLET = re.compile(r"[·*◦▪■□●○►\uf0b7\uf0a7]|\(?[a-z\d]\)")
_GLUED_BULLET = re.compile(r"(?:[·◦▪●►✔✓\uf0b7\uf0a7]|>+|[-*](?= [A-Za-z]{2})) *(?=[A-Za-zΣ])")
_ITEM_NUMBER = re.compile(r"\(?(?:\d\d?|[a-z])\) (?=[^\W\d]{2})")
_APPENDIX = re.compile(
    r"\W*(?:\d+[.\s]+)?(?:appendix|appendices|annex(?!\s*VI\b)|attachment|enclosure|exhibit)\b|附录|附件", re.I
)
_CASE = re.compile(
    r"\W*(?:\d[\d.]*\s+)?(?:case|example|calculation|alternative|scenario|variant)\s+(?:no\.?\s*)?(?:\d|[A-D]\b)", re.I
)
_PAGE_NUMBER = re.compile(r"\W*(?:page|sheet|p\.)?\s*\d{1,3}\s*(?:(?:/|of)\s*\d{1,3})?\W*", re.I)
_PAGE_OF_PAGES = re.compile(r"[A-Z][a-z]+:? \d{1,3} ?(?:/|[a-z]{2,3}) ?\d{1,3}")
_CONTENTS_ENTRY = re.compile(r"(\d[\d.]*\s+)?\S.*\s(\d{1,3})")
_UNFINISHED = re.compile(r"(?:[,(=×·+/-]|\b(?:of|at|the|with|for|and|to|in|is|as|by|an?|x))$|\([^()]*\d[^()]*$")
_TABLE_CAPTION = re.compile(r"tab(?:le|\.)\s*[A-Z]?\d", re.I)
_EQUATION_NUMBER = re.compile(r"\((?:Eq\.? ?)?\d{1,2}(?:\.\d)?[a-z]?\)")
_FROM_CAPTION = frozenset({"trial", "curve", "eedi_draught", "summer", "scantling", "design_draught", "ballast", "what_if", "sister", "aside", "sea_margin", "general"})  # fmt: skip
_FROM_HEADING = _FROM_CAPTION | {"limited", "unlimited", "preliminary", "calculation", "summary", "attained", "is_attained", "required", "is_required", "approximation", "conclusion", "eexi", "eedi", "dual", "single", "gas", "pilot", "liquid", "ice_class"}  # fmt: skip
_MEASURES = ("speed", "index", "power", "sfc")
_MOST_HEADING_WORDS = 12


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
        if _APPENDIX.match(cell.text) or ("enclosure" in meanings and self.result_seen):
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
        self.setting = replace(self.setting, section=section, side=side, appendix=appendix)

    def note(self, text: str) -> None:
        if _CASE.match(text):
            self.setting = replace(self.setting, case=self.setting.case + 1)
        if not self.result_seen and re.search(r"EE[XD]I.*\d[.,]\d", text):
            self.result_seen = "attained" in self.vocabulary.meanings(text)


def _closes(new: _Heading, old: _Heading) -> bool:
    if new.depth and old.depth:
        return old.depth >= new.depth
    if abs(new.size - old.size) > 0.06 * old.size:
        # A number opens a new section, however small its print.
        return new.size > old.size or (new.depth == 1 and not old.depth)
    return not old.depth and (new.strong or not old.strong)


def blocks_of(rows: list[Row], vocabulary: Vocabulary) -> list[Block]:
    rows = [_tidy(row) for row in _without_contents(rows, vocabulary) if not _is_page_number(row)]
    rows = [row for row in rows if row.cells]
    for row, below in pairwise(rows):
        row.cells = [part for cell in row.cells for part in _split_over_columns(cell, below, vocabulary)]
    furniture = _furniture(rows)
    sizes = Counter(round(cell.size, 1) for row in rows for cell in row.cells for _ in range(len(cell.text) // 20 + 1))
    body_size = sizes.most_common(1)[0][0] if sizes else 0
    outline = _Outline(vocabulary)
    blocks: list[Block] = []
    body = [row for row in rows if row not in furniture]
    for before, row, after in zip([None, *body], body, [*body[1:], None], strict=False):
        last = blocks[-1] if blocks else None
        outline.note(row.text)
        cell = row.cells[0]
        in_table = isinstance(last, Table) and before is not None and _adjoins(before, row)
        if len(row.cells) == 1 and not (in_table and _is_bare_value(cell)):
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
                blocks.append(Paragraph(cell.copy(), replace(outline.setting, block=len(blocks)), is_heading))
                continue
        if not isinstance(last, Table) or not in_table:
            caption = _caption(last, vocabulary)
            blocks.append(last := Table())
        section = outline.setting.section | (caption & _FROM_CAPTION)
        side = outline.setting.side or side_in(caption & {"main", "aux", "crane"})
        last.rows.append(
            (row, replace(outline.setting, section=section, side=side, block=len(blocks) - 1, row=len(last.rows)))
        )
    for _, group in groupby((row for row in rows if row in furniture), key=lambda row: row.page):
        blocks.append(
            Table(
                [
                    (row, Setting(section=frozenset({"furniture"}), block=len(blocks), row=n))
                    for n, row in enumerate(group)
                ]
            )
        )
    return blocks


def _split_over_columns(cell: Cell, below: Row, vocabulary: Vocabulary) -> list[Cell]:
    """The symbols over narrow columns stand only a space apart."""
    if len(below.cells) < 2 or cell.boxed or not 1 < len(words := list(re.finditer(r"\S+", cell.text))) < 9:
        return [cell]
    columns = [value for value in below.cells if value.overlap(cell) > 0]
    if (
        len(columns) != len(words)
        or not all(_is_bare_value(c) or c.text == "-" for c in columns)
        or len(vocabulary.hits(cell.text)) != len(words)
    ):
        return [cell]
    parts = [cell.part(*word.span()) for word in words]
    for part, column in zip(parts, columns, strict=True):
        part.x0, part.x1 = column.x0, column.x1
    return parts if all(len(part.text) < 7 for part in parts) else [cell]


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


def _is_bare_value(cell: Cell) -> bool:
    numbers = numbers_in(cell.text)
    return len(numbers) == 1 and numbers[0].start < 3 and numbers[0].unit_end >= len(cell.text) - 1


def _is_caption_of(row: Row, after: Row) -> bool:
    return len(after.cells) == 1 and _is_bare_value(after.cells[0]) and _adjoins(row, after)


def _adjoins(before: Row, row: Row) -> bool:
    size = row.cells[0].size
    if size == 1 and before.page == row.page and row.y0 > before.y1 and len(row.cells) != len(before.cells):
        return False  # In plain text a blank line parts two tables.
    return before.page != row.page or (row.y0 - before.y1 < 2.2 * size and row.y1 > before.y0 + 0.5 * size)


def _is_page_number(row: Row) -> bool:
    footer = row.margin or (row.cells[0].size == 1 and "/" in row.text)
    return footer and len(row.cells) == 1 and bool(_PAGE_NUMBER.fullmatch(row.text)) and not row.cells[0].boxed


def _tidy(row: Row) -> Row:
    """Drops bullets and lone colons, and joins what wide spacing cut out of one heading, sentence or equation."""
    for cell in row.cells:
        cell.text = _plain_signs(cell.text)
    cells = [cell for cell in row.cells if cell.text not in (":", "=", ":-") or len(row.cells) == 1]
    if len(cells) > 1 and _BULLET.fullmatch(cells[0].text):
        cells, row.is_item = cells[1:], True
    for place, cell in enumerate(cells):
        if bullet := _GLUED_BULLET.match(cell.text) or (len(cells) > 1 and _ITEM_NUMBER.match(cell.text)):
            cells[place], row.is_item = cell.part(bullet.end(), len(cell.text)), True
    if len(cells) > 1 and _EQUATION_NUMBER.fullmatch(cells[-1].text) and "=" in row.text:
        return _tidy(replace(row, cells=row.cells[:-1]))
    if len(cells) > 1 and not any(cell.boxed and cell.size > 2 for cell in cells):
        numbered = (
            len(cells) == 2
            and bool(re.fullmatch(r"\d{1,2}(?:\.\d{1,2})*\.?", cells[0].text))
            and cells[1].text[0].isalpha()
        )
        close = not cells[0].boxed and all(b.x0 - a.x1 < 1.7 * a.size for a, b in pairwise(cells))
        justified = (
            close and len(row.text.split()) > 7 and not any(_is_bare_value(c) or unit_alone(c.text) for c in cells)
        )
        equation = not cells[0].boxed and all(a.text[-1] in "=+×" or b.text[0] in "=+×" for a, b in pairwise(row.cells))
        gaps = [b.x0 - a.x1 for a, b in pairwise(cells)]
        stretched = (
            len(gaps) > 1 and max(gaps) - min(gaps) < 0.06 * cells[0].size and not cells[0].boxed and cells[0].size > 2
        )
        justified |= stretched and sum(bool(re.fullmatch("[a-z]+[.,]?", cell.text)) for cell in cells) > len(cells) / 3
        equation |= len(cells) == 2 and cells[0].text[0] == "=" and unit_alone(cells[1].text) is not None
        if numbered or (justified and not row.leader) or equation:
            cells = [joined(row.cells if equation else cells)]
    if _is_value_first(cells):
        cells = [cells[-1], *cells[:-1]]
    return row if cells == row.cells else replace(row, cells=cells)


def _plain_signs(text: str) -> str:
    """One spelling for times and for equals. A dot that only parts two phrases is no sign."""
    text = text.replace(":=", " =")
    if "X" in text:
        text = re.sub(r"(?<=[\d)%] )X(?= [\d(])", "×", text)
    if "→" in text and re.search(r"[×%/]|\d, ", text.rpartition("→")[0]):
        text = text.replace("→", "=")
    if (
        " · " in text
        and not re.search(r"[=_^]|\bf[ijclwm]\b", text)
        and re.search(r"[a-z]{3} +· | · +(?:IMO|[A-Z]?[a-z]{3})", text)
    ):
        text = text.replace(" · ", " ; ")
    return text


def _is_value_first(cells: list[Cell]) -> bool:
    if (
        len(cells) not in (2, 3)
        or not cells[-1].text[0].isalpha()
        or unit_alone(cells[-1].text)
        or not _is_bare_value(cells[0])
    ):
        return False
    unit = unit_alone(cells[1].text) if len(cells) == 3 else numbers_in(cells[0].text)[0].unit
    return unit is not None and unit.dimension not in ("percent", "count")


def _furniture(rows: list[Row]) -> set[Row]:
    """Running headers, footers and title blocks: they interrupt no table and open no section."""

    def key(row: Row) -> tuple[str, int]:
        return re.sub(r"\b\d{1,2}\b|\s", "", row.text), round(row.y0 / 12)

    margins = [row for row in rows if row.margin]
    pages = Counter(place for place, _ in {(key(row), row.page) for row in margins})
    page_count = len({row.page for row in rows})
    return {
        row
        for row in margins
        if (pages[key(row)] >= max(2, min(4, page_count - 1)) and re.search("[A-Za-z]", row.text))
        or _PAGE_OF_PAGES.fullmatch(row.cells[-1].text)
    }


def _without_contents(rows: list[Row], vocabulary: Vocabulary) -> list[Row]:
    kept: list[Row] = []
    for is_entry, group in groupby(
        rows,
        key=lambda row: (
            len(row.cells) <= 3 and bool(_CONTENTS_ENTRY.fullmatch(row.text)) and ":" not in row.cells[-1].text
        ),
    ):
        run = list(group)
        announced = any(len(row.text) < 40 and "contents" in vocabulary.meanings(row.text) for row in kept[-3:])
        pages = [int(row.text.split()[-1]) for row in run] if is_entry else []
        numbered = sum(bool(NUMBERING.match(row.text) or _APPENDIX.match(row.text)) for row in run) > len(run) / 2
        rising = len(pages) > 1 and pages == sorted(pages) and pages[-1] > 1
        if not (rising and (announced or (numbered and all(row.leader for row in run)))):
            kept += run
    return kept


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
    ) and not _APPENDIX.match(title):
        return False
    stands_out = cell.size > 1.1 * body_size or cell.bold
    if re.search(r":\s*\S", title) and not (stands_out or _APPENDIX.match(title)):
        return False
    if not stands_out and len(title.split()) > 5 and re.search(r"\b(?:is|are|was|were|has|have)\b", title):
        return False
    if title.endswith(".") and not stands_out and len(title.split()) > 4:
        return False
    if numbering or stands_out or title.isupper() or _APPENDIX.match(title):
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
    if _is_bare_value(lower) and not numbers_in(upper.text):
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
