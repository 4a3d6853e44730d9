"""From tokens to lines, which are cut at gaps and rules."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from extractors.layout.cells import Cell
from extractors.layout.grid import Grid
from extractors.layout.scripts import SCRIPT_SIZE, attach_scripts
from extractors.layout.tall_signs import seat_tall_signs

# Distances are in font sizes.
_SPACE = 0.12
_CELL_GAP = 0.95
_NARROW_GUTTER = 0.55
_SAME_COLUMN = 0.05
_SAME_BASELINE = 0.36

LEADER = re.compile(r"[.·…_]{3,}[.·…_ ]*|[|│┃║¦]")
_BARE_FIGURE = re.compile(r"\d(?:[\d.,' ]*\d)?")
_SPACED_THOUSANDS = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?")


@dataclass(slots=True)
class Line:
    cells: list[Cell]
    leader: bool = False


def tokens_to_lines(tokens: list[Cell], grid: Grid | None = None) -> list[Line]:
    seat_tall_signs(tokens)
    by_baseline = _by_baseline(attach_scripts(tokens))
    starts = _column_starts(by_baseline)
    lines = (
        _cut(line, grid.walls_at(line[0].baseline - 0.3 * line[0].size) if grid else [], starts) for line in by_baseline
    )
    return [line for line in lines if line.cells]


def _by_baseline(tokens: list[Cell]) -> list[list[Cell]]:
    lines: list[list[Cell]] = []
    for token in sorted(tokens, key=lambda token: token.baseline):
        anchor = lines[-1][len(lines[-1]) // 2] if lines else None
        if anchor and token.baseline - anchor.baseline <= _SAME_BASELINE * min(token.size, anchor.size):
            lines[-1].append(token)
        else:
            lines.append([token])
    return [sorted(line, key=lambda token: token.x0) for line in lines]


def _column_starts(lines: list[list[Cell]]) -> set[Cell]:
    """Words after a narrow gutter. It is told from a wide space by running straight through rows of a table."""
    gutters = [_after_wide_spaces(line) for line in lines]
    return {
        token
        for upper, lower in pairwise(gutters)
        for above in upper
        for below in lower
        if abs(above.x0 - below.x0) < _SAME_COLUMN * below.size
        for token in (above, below)
    }


def _after_wide_spaces(line: list[Cell]) -> list[Cell]:
    wide = [(a, b, gap) for a, b in pairwise(line) if (gap := b.x0 - a.x1) > _NARROW_GUTTER * b.size]
    if not any(gap > 2 * _CELL_GAP * b.size for _, b, gap in wide):
        return []
    # A typewriter's space is as wide as a letter.
    return [
        b
        for a, b, gap in wide
        if gap > 1.3 * (b.x1 - b.x0) / len(b.text) and not b.from_ocr and b.text[0].isalnum() and a.text[-1] not in ":="
    ]


def _are_two_figures(left: str, right: str) -> bool:
    """The columns of a tight table stand little more than a space apart, as do the thousands of `32 483`."""
    if not (_BARE_FIGURE.fullmatch(left) and _BARE_FIGURE.fullmatch(right)):
        return False
    return not _SPACED_THOUSANDS.fullmatch(f"{left} {right}")


def _ends_in_script(cell: Cell) -> bool:
    return len(cell.marks) > 1 and cell.marks[-1].word.size < SCRIPT_SIZE * cell.size and not cell.text[-1].isdigit()


def _cut(tokens: list[Cell], walls: list[float], starts: set[Cell]) -> Line:
    line = Line([])
    dots = [token.text == "." for token in tokens]
    parted, last_room, from_ocr = True, -1, False
    # A spreadsheet lets long text run on through the empty cells beside it.
    overflows = any(bisect_left(walls, t.x0 + 0.3 * t.size) < bisect_left(walls, t.x1 - 0.3 * t.size) for t in tokens)
    for place, token in enumerate(tokens):
        if LEADER.fullmatch(token.text) or (dots[place] and sum(dots[max(place - 2, 0) : place + 3]) > 2):
            line.leader |= token.text[0] in ".·_"
            parted = True
            continue
        room = bisect_left(walls, (token.x0 + token.x1) / 2)
        is_ocr = token.from_ocr
        runs_on = overflows and not parted and not is_ocr and token.x0 - line.cells[-1].x1 < 0.36 * token.size
        last = None if parted or token in starts or (room != last_room and not runs_on) else line.cells[-1]
        gap = (token.x0 - last.x1) / max(token.size, last.size) if last else 0
        if last is None or gap > _CELL_GAP or (gap > _SPACE and _are_two_figures(last.text, token.text)):
            line.cells.append(token)
        else:
            # A figure after an exponent or a subscript must not run into it.
            apart = gap > _SPACE or is_ocr or from_ocr or (last.text[-1].isdigit() and token.text[0].isdigit())
            apart = apart or (token.text[0].isupper() and _ends_in_script(last))
            last.bold &= token.bold or not token.text.isalpha()
            last.append(token, " " if apart else "")
        parted, last_room, from_ocr = False, room, is_ocr
    return line
