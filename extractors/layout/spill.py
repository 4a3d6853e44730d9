"""A sheet too wide for its paper prints its last columns on a later page. They are put back beside their labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from extractors.layout.cells import Mark, Row
from extractors.page import Page, Rule, Word
from extractors.units import unit_alone

_FIGURE = re.compile(r"[-+]?\d[\d.,']*%?")
_FEWEST_LINES = 4
_FARTHEST = 8
"""In pages. A spreadsheet prints all the pages of its first columns before those of the next."""
_MARGIN = 0.09
_SAME_LINE = 0.3
_GUTTER = 1.5
"""In font sizes."""

_Lines = list[list[Word]]


@dataclass
class Sheet:
    """A page with any columns that were moved to it, and where each moved word is printed."""

    page: Page
    origins: dict[Word, tuple[int, Word]] = field(default_factory=dict)

    def cite_the_print(self, rows: list[Row]) -> list[Row]:
        for cell in (cell for row in rows for cell in row.cells) if self.origins else ():
            cell.marks = [
                Mark(mark.start, mark.end, *self.origins[mark.word]) if mark.word in self.origins else mark
                for mark in cell.marks
            ]
        return rows


def join_spilled(pages: Sequence[Page]) -> list[Sheet]:
    sheets: list[Sheet] = []
    for page in _with_cut_lines_whole(pages):
        if spilled := _spilled_lines(page):
            fits = [(_fit(sheet.page, spilled), sheet) for sheet in sheets[-_FARTHEST:]]
            fit, sheet = max(fits, key=lambda each: each[0], default=(0.0, None))
            if sheet and fit > 0.8:
                moved = {word for line in spilled for word in line}
                _move(page, [word for word in page.words if word in moved], sheet)
                page = replace(page, words=tuple(word for word in page.words if word not in moved), rules=())
        sheets.append(Sheet(page))
    return sheets


def _with_cut_lines_whole(pages: Sequence[Page]) -> list[Page]:
    """Long text is drawn whole on both pages, and clipped. What one page hides counts if a later one shows it."""
    whole = list(pages)
    for place in range(len(whole) - 1):
        for tail in _lines(whole[place].hidden):
            page, first = whole[place], tail[0]
            level = (word for word in page.words if abs(word.baseline - first.baseline) < _SAME_LINE * first.size)
            last = max(level, key=lambda word: word.x1, default=None)
            if last is None or not -1 < first.x0 - last.x1 < first.size:
                continue
            for later in range(place + 1, min(len(whole), place + 1 + _FARTHEST)):
                if shown := _shown_again(tail, whole[later]):
                    rest = tuple(word for word in whole[later].words if word not in shown)
                    whole[later] = replace(whole[later], words=rest)
                    whole[place] = replace(page, words=_with_tail(page.words, last, tail))
                    break
    return whole


def _shown_again(tail: list[Word], page: Page) -> list[Word]:
    line = [word for word in page.words if abs(word.baseline - tail[0].baseline) < _SAME_LINE * word.size]
    shown, hidden = ("".join(word.text for word in sorted(words, key=lambda w: w.x0)) for words in (line, tail))
    # The glyphs on the cut show on both pages.
    return line if shown.endswith(hidden) and len(shown) <= len(hidden) + 2 else []


def _with_tail(words: Sequence[Word], last: Word, tail: list[Word]) -> tuple[Word, ...]:
    if tail[0].x0 - last.x1 > 0.1 * last.size:
        return (*words, *tail)
    mended = last._replace(text=last.text + tail[0].text, x1=tail[0].x1)
    return (*(mended if word == last else word for word in words), *tail[1:])


def _lines(words: Sequence[Word]) -> _Lines:
    lines: _Lines = []
    for word in sorted(words, key=lambda word: word.baseline):
        if not lines or word.baseline - lines[-1][0].baseline > 0.5 * word.size:
            lines.append([])
        lines[-1].append(word)
    return [sorted(line, key=lambda word: word.x0) for line in lines]


def _is_unit(word: Word) -> bool:
    return word.text in ("-", "–", "%", "t/t") or unit_alone(word.text) is not None


def _spilled_lines(page: Page) -> _Lines:
    """The page's lines without its head and foot, if they open with figures or units where labels should stand."""
    if page.charts or not _FEWEST_LINES <= len(page.words) <= 600:
        return []
    lines = _lines(page.words)
    opens = [bool(_FIGURE.fullmatch(line[0].text)) or (len(line[0].text) < 12 and _is_unit(line[0])) for line in lines]
    if sum(opens) < max(_FEWEST_LINES, 0.55 * len(lines)):
        return []
    low, high = _MARGIN * page.height, (1 - _MARGIN) * page.height
    return [line for line, is_open in zip(lines, opens, strict=True) if is_open or low < line[0].baseline < high]


def _fit(page: Page, spilled: _Lines) -> float:
    """The share of the spilled lines that supply what the line level with them lacks: its value, or its unit."""
    lines = _lines(page.words)
    fitting = tried = strays = 0
    for first, *rest in spilled:
        level = [line for line in lines if abs(line[-1].baseline - first.baseline) < _SAME_LINE * first.size]
        if not level:
            strays += 1
        elif (is_figure := bool(_FIGURE.fullmatch(first.text))) or _is_unit(first):
            line = level[0]
            values = [n for n, word in enumerate(line) if n and _FIGURE.fullmatch(word.text)]
            has_value = any(line[n].x0 - line[n - 1].x1 > line[n].size for n in values)
            is_label = len(line) < 14 and any(word.text.isalpha() for word in line)
            # A numbered paragraph, or a table of figures alone, is a page in its own right.
            is_value = len(rest) < 8 and sum(bool(_FIGURE.fullmatch(word.text)) for word in rest) < 3
            tried += 1
            fitting += is_label and (is_value and not has_value if is_figure else has_value and not _is_unit(line[-1]))
    if fitting < _FEWEST_LINES or len(spilled) < 0.3 * len(lines):
        return 0.0
    return fitting / (tried + 2 * strays)


def _move(page: Page, words: list[Word], sheet: Sheet) -> None:
    target = sheet.page
    right = max((word.x1 for word in target.words), default=0.0) + _GUTTER * words[0].size
    right = max([right, *(rule.x1 for rule in target.rules)])
    shift = right - min([*(word.x0 for word in words), *(rule.x0 for rule in page.rules)])
    moved = {word._replace(x0=word.x0 + shift, x1=word.x1 + shift): (page.number, word) for word in words}
    rules = (Rule(x0 + shift, y0, x1 + shift, y1) for x0, y0, x1, y1 in page.rules)
    sheet.origins |= moved
    sheet.page = replace(target, width=page.width + shift, words=(*target.words, *moved), rules=(*target.rules, *rules))
