"""Splits a page where it sets independent things side by side: two tables, or two columns of text."""

import re
from collections import Counter
from collections.abc import Iterator

from extractors.layout.cells import Cell
from extractors.layout.grid import Grid
from extractors.layout.lines import Line
from extractors.units import unit_alone

_FEWEST_LINES = 3
_MOST_GUTTERS = 10
_MOST_SPLITS = 6
_NARROWEST = 110
_LONGEST_SYMBOL = 12


def zones_of(lines: list[Line], grid: Grid, depth: int = 0) -> list[list[Line]]:
    """The page's lines in reading order, zone by zone."""
    splits = [
        (end - start, -gutter, start, end)
        for gutter in (_gutters(lines, grid) if depth < _MOST_SPLITS else ())
        for first, last in _runs_beside(gutter, lines, grid)
        if not _heads_one_table(lines[first:last], lines[last : last + 2], gutter)
        for start, end in [_trimmed(lines, first, last)]
        if _are_independent(lines[start:end], gutter, grid)
    ]
    if not splits:
        return [lines] if lines else []
    _, gutter, start, end = max(splits)
    parts = lines[:start], *_halves(lines[start:end], -gutter), lines[end:]
    return [zone for part in parts for zone in zones_of(part, grid, depth + 1)]


def _trimmed(lines: list[Line], start: int, end: int) -> tuple[int, int]:
    """Without the last row of a table of figures above, the header of one below, or the page's footer."""

    def are_figures(place: int) -> bool:
        cells = lines[place].cells if 0 <= place < len(lines) else []
        return len(cells) > 1 and all(cell.text[0].isdigit() for cell in cells)

    ends_a_table = are_figures(start - 1) and are_figures(start)
    heads_a_table = are_figures(end) and not any(cell.text[0].isdigit() for cell in lines[end - 1].cells)
    is_footer = end == len(lines) > 1 and _y(lines[-1]) - _y(lines[-2]) > 4 * lines[-1].cells[0].size
    return start + ends_a_table, end - (heads_a_table or is_footer)


def _heads_one_table(lines: list[Line], after: list[Line], gutter: float) -> bool:
    """A few lines of headers, with rows of figures below that run across the gutter."""
    return (
        len(lines) <= 7
        and len(after) == 2
        and all(
            line.cells[0].x0 < gutter < line.cells[-1].x0 and all(cell.text[0].isdigit() for cell in line.cells)
            for line in after
        )
    )


def _gutters(lines: list[Line], grid: Grid) -> list[float]:
    if len(lines) < _FEWEST_LINES:
        return []
    left, right = min(line.cells[0].x0 for line in lines), max(line.cells[-1].x1 for line in lines)
    starts = Counter(round(cell.x0 / 2) * 2 for line in lines for cell in line.cells)
    inner = [x for x, count in starts.most_common() if count > 1 and left + _NARROWEST < x < right - _NARROWEST / 2]
    ruled = {round(rule.start) + 5 for rule in grid.across if left + _NARROWEST < rule.start < right - _NARROWEST / 2}
    return [x - 7.0 for x in (*inner[:_MOST_GUTTERS], *sorted(ruled)[:_MOST_GUTTERS])]


def _runs_beside(gutter: float, lines: list[Line], grid: Grid) -> Iterator[tuple[int, int]]:
    """Stretches of lines through which the gutter runs unbroken, with text on its right."""
    bars = [rule.at for rule in grid.across if rule.start < gutter - 2 and rule.end > gutter + 1]
    start = 0
    for place in range(len(lines) + 1):
        crossed = place == len(lines) or any(cell.x0 < gutter < cell.x1 for cell in lines[place].cells)
        barred = not crossed and place > 0 and any(_y(lines[place - 1]) < bar < _y(lines[place]) for bar in bars)
        if crossed or barred:
            right = [n for n in range(start, place) if lines[n].cells[-1].x0 > gutter]
            if len(right) >= _FEWEST_LINES - 1:
                # A heading below the right-hand column starts something new.
                end = next((n for n in range(right[-1] + 1, place) if _is_title(lines[n].cells)), place)
                yield start, place if all(map(_is_running_text, _halves(lines[start:end], gutter))) else end
            start = place + crossed


def _y(line: Line) -> float:
    return line.cells[0].baseline - 0.3 * line.cells[0].size


def _halves(lines: list[Line], gutter: float) -> tuple[list[Line], list[Line]]:
    def half(on_right: bool) -> list[Line]:
        kept = (Line([cell for cell in line.cells if (cell.x0 > gutter) == on_right], line.leader) for line in lines)
        return [line for line in kept if line.cells]

    return half(False), half(True)


def _is_title(cells: list[Cell]) -> bool:
    return len(cells) == 1 and (cells[0].bold or bool(re.match(r"\d[\d.]* [A-Z]", cells[0].text)))


def _is_prose(line: Line) -> bool:
    return len(line.cells) == 1 and len(re.findall(r"\b[a-z]{2,}\b", line.cells[0].text)) >= 4


def _stands_alone(line: Line) -> bool:
    """A label with its value, or a statement."""
    first = line.cells[0].text
    is_label = bool(re.match(r"\W*[^\W\d]", first)) and first[0] not in ":=" and not unit_alone(first)
    has_value = len(line.cells) > 1 and any(re.match(r"\W*\d", cell.text) for cell in line.cells[1:])
    return is_label and (has_value or bool(re.search(r"[:=]\s*\S", first)))


def _are_independent(lines: list[Line], gutter: float, grid: Grid) -> bool:
    left, right = _halves(lines, gutter)
    if len(left) < 2 or len(right) < 2:
        return False
    if not any(re.search(r"[^\W\d]{2}", cell.text) for line in right for cell in line.cells):
        return False  # Bare figures need the labels on their left, even where a stamp has broken the rules between.
    if _is_running_text(left) and _is_running_text(right):
        return True
    top, bottom = _y(lines[0]) - 10, _y(lines[-1]) + 10
    rules = [rule for rule in grid.across if top < rule.at < bottom and rule.end - rule.start > 60]
    ruled_left, ruled_right = sum(r.end < gutter + 1 for r in rules), sum(r.start > gutter - 2 for r in rules)
    beside = [line for line in left if _y(right[0]) - 3 <= _y(line) <= _y(right[-1]) + 3]
    if not beside:
        return False
    if _are_described_symbols(beside, right):
        return False
    labelled_left, labelled_right = (sum(map(_stands_alone, half)) for half in (left, right))
    left_is_whole = labelled_left >= max(1, len(beside) / 4) or _is_running_text(left)
    right_is_whole = labelled_right >= max(1, len(right) / 4) or _is_running_text(right)
    dangling = sum(bool(re.search("[a-z]{4}[^:=\\d]*$", line.cells[-1].text)) for line in beside)
    if (
        dangling > len(beside) / 2
        and sum(line.cells[0].text[0].isdigit() for line in right) > len(right) / 2
        and not _is_running_text(left)
    ):
        return False  # Labels on the left, their values on the right.
    if ruled_left > 1 and ruled_right > 1:
        return all(any(len(line.cells) > 1 for line in half) for half in (left, right))
    if not left_is_whole or (
        all(len(line.cells) == 1 for line in left) != _is_running_text(left) and not labelled_left
    ):
        return False
    if ruled_left > 2 or ruled_right > 2:
        return right_is_whole or (ruled_right > 2 and sum(len(line.cells) > 1 for line in right) > 2)
    levels = [_y(line) for line in left]
    off_level = sum(
        all(abs(_y(line) - y) > 0.15 * line.cells[0].size for y in levels)
        for line in right
        if levels[0] < _y(line) < levels[-1]
    )
    titled = any(_is_title(line.cells) for line in (*beside, *right))
    is_set_apart = off_level > len(right) / 3 or titled or _is_running_text(left)
    return right_is_whole and labelled_right + labelled_left > 1 and is_set_apart


def _are_described_symbols(left: list[Line], right: list[Line]) -> bool:
    """A column of long descriptions looks like running text, but its symbols are level with the cells on the right."""
    symbols = [line for line in left if len(line.cells[0].text) <= _LONGEST_SYMBOL]
    level = sum(any(abs(_y(line) - _y(symbol)) < 0.4 * line.cells[0].size for symbol in symbols) for line in right)
    return level > max(1, len(right) / 2) and _is_running_text(left)


def _is_running_text(lines: list[Line]) -> bool:
    """Lines that wrap, unlike a column of long labels or remarks, which each begin anew."""
    prose = [line for line in lines if _is_prose(line)]
    return (
        len(prose) >= 2
        and sum(line.cells[0].text[0].islower() for line in prose) >= len(prose) / 3
        and any("." in line.cells[0].text for line in prose)
    )
