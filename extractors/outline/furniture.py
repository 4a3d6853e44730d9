"""What a reader skips, known by its shape: running heads, page numbers and the list of contents."""

import re
from collections import Counter

from extractors.layout.cells import Row

_PAGE_NUMBER = re.compile(r"\W*(?:page|sheet|p\.)?\s*\d{1,3}\s*(?:(?:/|of)\s*\d{1,3})?\W*", re.I)
_PAGE_OF_PAGES = re.compile(r"[A-Z][a-z]+:? \d{1,3} ?(?:/|[a-z]{2,3}) ?\d{1,3}")
_ENTRY = re.compile(r"(?=.*[^\W\d]{3})[^=]*[^\s:=](?:\s*:)?[\s.](\d{1,3})")
_CONTENTS = re.compile(r"(?i)con[tc]ents?\b|^\W*index\W*$|c o n t|目\s*[录次錄]|목\s*차|inhalt|sommaire|[ií]ndice")
_SHORTEST_SHIFTED = 15
_MOST_SHIFT = 24
_REVISION = re.compile(r"(?i)\W*(?:rev(?:ision)?|issue|version|ver|alt|edition)\b.{0,12}")
_FEWEST_ENTRIES = 5
_LONGEST_BREAK = 2
"""Rows without a page number inside a list of contents, such as a wrapped title."""


def furniture_of(rows: list[Row]) -> set[Row]:
    """Running headers, footers and title blocks: they interrupt no table and open no section."""

    def key(row: Row) -> tuple[str, int]:
        return re.sub(r"\b\d{1,2}\b|\s", "", row.text), round(row.y0 / 12)

    margins = [row for row in rows if row.margin]
    pages = Counter(place for place, _ in {(key(row), row.page) for row in margins})
    often = max(2, min(4, len({row.page for row in rows}) - 1))
    running = {row for row in margins if pages[key(row)] >= often and re.search("[A-Za-z]", row.text)}
    # A footer that names its sheet differs from page to page, but not in its place and its first or last cell.
    ends = Counter(end for end, _ in {(end, row.page) for row in margins for end in _ends(row)})
    running |= {row for row in margins if any(ends[end] >= max(often, 4) for end in _ends(row))}
    # Each sheet lies a little otherwise on the scanner's glass.
    heights = {key(row)[0]: row.y0 for row in running if len(key(row)[0]) > _SHORTEST_SHIFTED}
    scanned = (row for row in rows if row.cells[0].from_ocr) if heights else ()
    running |= {row for row in scanned if abs(heights.get(key(row)[0], -1e9) - row.y0) < _MOST_SHIFT}
    return running | {row for row in rows if _is_page_number(row)}


def _ends(row: Row) -> list[tuple[str, int]]:
    ends = (row.cells[0], row.cells[-1]) if len(row.cells) > 1 else ()
    return [(re.sub(r"\d", "", cell.text), round(row.y0 / 12)) for cell in ends if len(cell.text) > 12]


def _is_page_number(row: Row) -> bool:
    if row.margin and _PAGE_OF_PAGES.fullmatch(row.cells[-1].text):
        return True
    footer = row.margin or (row.cells[0].size == 1 and "/" in row.text)
    return footer and len(row.cells) == 1 and not row.cells[0].boxed and bool(_PAGE_NUMBER.fullmatch(row.text))


def heads_revisions(row: Row) -> bool:
    """A title block and its record of revisions are often ruled as one table."""
    cells = row.cells
    return len(cells) > 2 and bool(_REVISION.fullmatch(cells[0].text)) and not re.search(r"\d", cells[1].text)


def contents_of(rows: list[Row]) -> set[Row]:
    """Runs of titles whose last figure is a page number that never falls."""
    found: set[Row] = set()
    run: list[tuple[int, int]] = []
    for place, row in enumerate([*rows, None]):
        entry = _ENTRY.fullmatch(row.text) if row and len(row.cells) <= 4 and len(row.text) < 200 else None
        page = int(entry[1]) if entry else None
        longest_break = _LONGEST_BREAK if run and row and row.page == rows[run[-1][0]].page else 0
        if run and (row is None or place - run[-1][0] > longest_break + 1 or (page and page < run[-1][1])):
            found.update(rows[run[0][0] : run[-1][0] + 1] if _is_contents(rows, run) else ())
            run = []
        if page:
            run.append((place, page))
    return found


def _is_contents(rows: list[Row], run: list[tuple[int, int]]) -> bool:
    (first, low), (last, high) = run[0], run[-1]
    if len(run) < 2 or high <= low or len(run) < 0.6 * (last - first + 1):
        return False
    # A list of tanks has a column of contents too.
    titles = (row.text for row in rows[max(first - 3, 0) : first + 1] if len(row.cells) < 4)
    if any(len(title) < 50 and _CONTENTS.search(title) for title in titles):
        return True
    is_set_apart = all(len(rows[place].cells) > 1 and ":" not in rows[place].text[-6:] for place, _ in run)
    # A table of factors that are mostly 1 has the same shape, but does not move on through the pages.
    moves_on = len({page for _, page in run}) >= max(3, len(run) / 4)
    return is_set_apart and moves_on and len(run) >= _FEWEST_ENTRIES and high <= 3 * rows[-1].page
