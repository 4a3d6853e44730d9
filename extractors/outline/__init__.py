"""Outline: from rows to a document's parts in reading order, each in its section. Knows nothing of ships."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

from extractors.layout.cells import Cell, Row, joined
from extractors.outline.blocks import Block, Kind, Section
from extractors.outline.cell_kinds import is_bare_value
from extractors.outline.furniture import contents_of, furniture_of, heads_revisions
from extractors.outline.prose import runs_on, sentences_of
from extractors.outline.sections import APPENDIX, CAPTION, NUMBERING, SectionTree, is_heading
from extractors.outline.tidy import tidy_rows

_SENTENCE_GOES_ON = re.compile(
    r"[,;]|\.$| (?:is|are|was|has|shows?|gives?|contains?|lists?|holds?|and the|for the .*\.$)\b"
)
_FEWEST_ROWS_FOR_A_SIZE = 15
_LONGEST_PREAMBLE = 700
# The largest gap between two rows of one table, in units of type size.
_LOOSE_ROW_GAP = 1.9
_ALIGNED_ROW_GAP = 2.8
_RULED_ROW_GAP = 0.45


@dataclass
class _Draft:
    kind: Kind
    rows: list[Row]
    section: Section


def outline_of(rows: list[Row], enclosed: Mapping[int, Cell] | None = None) -> list[Block]:
    """`enclosed` has, by page, the titles of documents that are bound in with no heading to announce them."""
    kinds = dict.fromkeys((row for row in rows if row.in_chart), Kind.CHART)
    kinds |= dict.fromkeys(furniture_of(rows), Kind.FURNITURE)
    kinds |= dict.fromkeys(contents_of([row for row in rows if row not in kinds]), Kind.CONTENTS)
    aside = [row for row in rows if row in kinds]
    drafts = _drafts(tidy_rows([row for row in rows if row not in kinds]), enclosed or {})
    sections = {draft.rows[0].page: draft.section for draft in drafts}
    drafts += [
        _Draft(kind, tidy_rows(list(group)), sections.get(page, Section()))
        for (kind, page), group in groupby(aside, lambda row: (kinds[row], row.page))
    ]
    drafts = [draft for draft in drafts if draft.rows]
    return [Block(n, d.kind, tuple(d.rows), d.section, *_introduction(drafts, n)) for n, d in enumerate(drafts)]


def _drafts(rows: list[Row], enclosed: Mapping[int, Cell]) -> list[_Draft]:
    sizes, tree = _body_sizes(rows), SectionTree()
    appendices = _appendix_titles(rows, sizes)
    drafts: list[_Draft] = []
    for before, row, after in zip([None, *rows], rows, [*rows[1:], None], strict=False):
        opens_a_document = before is not None and before.page != row.page and row.page in enclosed
        if opens_a_document and not _is_in_a_named_appendix(tree.current):
            tree.enter(enclosed[row.page], opens_appendix=True)
        last = drafts[-1] if drafts and not opens_a_document else None
        table = last if last and before and last.kind == Kind.TABLE and _adjoins(before, row) else None
        table = None if before and len(before.cells) != len(row.cells) and heads_revisions(row) else table
        cell = row.cells[0]
        if row in appendices:
            tree.enter(joined(row.cells), opens_appendix=True)
            drafts.append(_Draft(Kind.HEADING, [replace(row, cells=[joined(row.cells)])], tree.current))
        elif table and (len(row.cells) > 1 or _stays_in_table(row, after, sizes[row.page])):
            table.rows.append(row)
        elif len(row.cells) > 1:
            drafts.append(_Draft(Kind.TABLE, [row], tree.current))
        elif last and before and last.kind == Kind.PARAGRAPH and _continues(last, before, row):
            last.rows[0] = replace(last.rows[0], cells=[joined([last.rows[0].cells[0], cell])])
        elif is_heading(cell, sizes[row.page]):
            tree.enter(cell)
            drafts.append(_Draft(Kind.HEADING, [row], tree.current))
        else:
            drafts.append(_Draft(Kind.PARAGRAPH, [row], tree.current))
    return drafts


def _is_in_a_named_appendix(section: Section) -> bool:
    return any(each.is_appendix and APPENDIX.match(each.title) for each in section.lineage())


def _continues(paragraph: _Draft, before: Row, row: Row) -> bool:
    return runs_on(paragraph.rows[0].cells[0].text, before, row) and not CAPTION.match(row.text)


def _body_sizes(rows: list[Row]) -> dict[int, float]:
    """By page, since the small print of long appendices must not make headings of the file's own text."""

    def usual(rows: list[Row]) -> float:
        sizes: Counter[float] = Counter()
        for cell in (cell for row in rows for cell in row.cells):
            sizes[round(cell.size, 1)] += len(cell.text) // 20 + 1
        return sizes.most_common(1)[0][0] if sizes else 0

    overall = usual(rows)
    pages = {page: list(group) for page, group in groupby(rows, lambda row: row.page)}
    return {p: max(overall, usual(own) if len(own) > _FEWEST_ROWS_FOR_A_SIZE else 0) for p, own in pages.items()}


def _appendix_titles(rows: list[Row], sizes: dict[int, float]) -> set[Row]:
    """The rows that open an appendix, and not those that list or cite one."""
    named = {
        place: found[1] or ""
        for place, row in enumerate(rows)
        if len(row.cells) < 3 and len(row.text) < 160 and (found := APPENDIX.match(row.text))
        if not _SENTENCE_GOES_ON.match(row.text, found.end())
    }
    titles = set()
    for place, label in named.items():
        row = rows[place]
        opens_page = not place or rows[place - 1].page != row.page
        stands_out = row.cells[0].bold or row.cells[0].size > 1.05 * sizes[row.page] or row.text.isupper()
        is_listed = any(
            rows[other].page == row.page and named[other] for other in named.keys() & {place - 1, place + 1}
        )
        comes_again = bool(label) and not stands_out and any(named[n] == label for n in named if n > place)
        looks_like_one = stands_out or opens_page or is_heading(joined(row.cells), sizes[row.page])
        is_cited = row.text.count(")") > row.text.count("(") or (not stands_out and row.text[-1] in ".,;")
        comes_again |= bool(label) and any(
            named[n] == label and _lie_between(named, place, n) for n in named if n > place
        )
        comes_again |= not label and any(named[n] for n in named if n > place)  # The title of their list.
        if (
            looks_like_one
            and not is_cited
            and not comes_again
            and (not is_listed or (stands_out and len(row.cells) == 1))
        ):
            titles.add(row)
    return titles


def _lie_between(named: dict[int, str], first: int, last: int) -> bool:
    """Whether other appendices are named between two mentions of one, so that the first was in a list of them."""
    return any(first < place < last and label not in ("", named[first]) for place, label in named.items())


def _adjoins(before: Row, row: Row) -> bool:
    if before.page != row.page:
        return len(before.cells) == len(row.cells)
    cell = row.cells[0]
    if any(cell is above for above in before.cells):
        return True  # It spans both rows.
    if cell.size < 2:
        return row.y0 <= before.y1  # Plain text, where a blank line parts two tables.
    is_ruled = cell.boxed and before.cells[0].boxed
    if before.cells[0].boxed != cell.boxed and min(len(before.cells), len(row.cells)) == 1:
        return False  # A line of text between two ruled tables.
    if (
        not is_ruled
        and len(row.cells) == len(before.cells)
        and all(a.overlap(b) > 0 for a, b in zip(before.cells, row.cells, strict=True))
    ):
        return -6 * cell.size < row.y0 - before.y1 < _ALIGNED_ROW_GAP * cell.size
    return -6 * cell.size < row.y0 - before.y1 < (_RULED_ROW_GAP if is_ruled else _LOOSE_ROW_GAP) * cell.size


def _stays_in_table(row: Row, after: Row | None, body_size: float) -> bool:
    """A row of one cell may be a value, a label without a value, or the title of a group of rows."""
    cell = row.cells[0]
    if is_bare_value(cell):
        return True
    if after is None or len(after.cells) < 2 or not _adjoins(row, after) or CAPTION.match(cell.text):
        return False
    is_numbered = bool(NUMBERING.match(cell.text)) and not cell.boxed
    is_sentence = cell.text[-1] in ".:" and len(cell.text) > 30 and not cell.boxed
    is_short = len(cell.text) < (90 if cell.boxed else 60)
    return is_short and cell.size < 1.1 * body_size and not is_numbered and not is_sentence


def _introduction(drafts: list[_Draft], place: int) -> tuple[str, str]:
    """A table's caption and preamble."""
    if drafts[place].kind != Kind.TABLE:
        return "", ""

    def text(other: int) -> Cell | None:
        is_text = 0 <= other < len(drafts) and drafts[other].kind == Kind.PARAGRAPH
        return drafts[other].rows[0].cells[0] if is_text and drafts[other].section is drafts[place].section else None

    above, below = text(place - 1), text(place + 1)
    preamble = " ".join(cell.text for cell in (text(place - 3), text(place - 2)) if cell and above)
    preamble = f"{preamble} {above.text}".strip()[-_LONGEST_PREAMBLE:] if above else ""
    caption = above.text[sentences_of(above.text)[-1][0] :] if above else ""
    if above and CAPTION.match(above.text) and not (place > 1 and _has_caption_below(drafts, place - 2)):
        caption = above.text
    elif below and _has_caption_below(drafts, place):
        caption = below.text
    elif above and CAPTION.match(above.text):
        caption = preamble = ""
    return caption[-_LONGEST_PREAMBLE:], preamble


def _has_caption_below(drafts: list[_Draft], place: int) -> bool:
    table, *later = drafts[place : place + 3]
    if table.kind != Kind.TABLE or not later or not re.match(r"(?i)tab\w*\.?\s*[A-Z]?[-.]?\d", later[0].rows[0].text):
        return False
    caption = later[0].rows[0]
    if len(later) < 2 or later[1].kind != Kind.TABLE or later[1].rows[0].page != caption.page:
        return caption.page == table.rows[-1].page
    return caption.page == table.rows[-1].page and caption.y0 - table.rows[-1].y1 < later[1].rows[0].y0 - caption.y1
