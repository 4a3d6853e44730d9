"""From words to lines: fractions are written out, scripts attached, and lines cut at gaps and rules."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from extractors.layout.cells import Cell, joined
from extractors.layout.grid import Grid, Stroke
from extractors.page import Page, Rule, Word

# Distances are in font sizes.
_SPACE = 0.12
_CELL_GAP = 0.95
_SAME_BASELINE = 0.36
_SCRIPT_SIZE = 0.88

_LEADER = re.compile(r"[.·…_]{3,}[.·…_ ]*|[|│┃║¦]")
_DRAWN_RULE = re.compile(r"[-─━═=+—]{5,}")
_BARE_FIGURE = re.compile(r"\d(?:[\d.,' ]*\d)?")
_SPACED_THOUSANDS = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?")
_BRACKETS = frozenset("()[]{}√")
_OPERATOR = re.compile(r"[-=+×·*()\[\]{}≈]")


@dataclass(slots=True)
class Line:
    cells: list[Cell]
    leader: bool = False


def page_to_lines(page: Page) -> tuple[list[Line], Grid]:
    tokens, rules = [], list(page.rules)
    for word in page.words:
        if _DRAWN_RULE.fullmatch(word.text):
            middle = (word.y0 + word.y1) / 2
            rules.append(Rule(word.x0, middle, word.x1, middle))
        elif word.size > 0:
            tokens += [Cell.of(part, page.number) for part in _split_at_leaders(word)]
    tokens = [token for token in tokens if token.text.strip()]
    grid = Grid(rules)
    for bar in grid.free_bars():
        is_typed = any(abs(rule.y0 - bar.at) < 1 for rule in rules[len(page.rules) :])
        tokens = _write_out_fraction(tokens, bar, is_typed=is_typed)
    lines = [_cut(line, grid.walls_at(line[0].baseline - 0.3 * line[0].size)) for line in _by_baseline(tokens)]
    return [line for line in lines if line.cells], grid


def _split_at_leaders(word: Word) -> list[Word]:
    if not _LEADER.search(word.text):
        return [word]
    step = (word.x1 - word.x0) / len(word.text)
    cuts = sorted({0, len(word.text), *(edge for match in _LEADER.finditer(word.text) for edge in match.span())})
    return [word._replace(text=word.text[a:b], x0=word.x0 + a * step, x1=word.x0 + b * step) for a, b in pairwise(cuts)]


def _write_out_fraction(tokens: list[Cell], bar: Stroke, *, is_typed: bool) -> list[Cell]:
    # A bar typed with hyphens takes a whole line.
    reach = 1.8 if is_typed else 1.35
    near = [token for token in tokens if abs(token.baseline - 0.3 * token.size - bar.at) < reach * token.size + 2]
    within = [token for token in near if token.x0 >= bar.start - 3 and token.x1 <= bar.end + 3]
    top = [token for token in within if token.baseline - 0.3 * token.size < bar.at]
    bottom = [token for token in within if token not in top]

    def leads_on(token: Cell) -> bool:
        level = abs((token.y0 + token.y1) / 2 - bar.at) < 0.6 * token.size
        gap = max(bar.start - token.x1, token.x0 - bar.end)
        return level and -1 < gap < 3 * token.size and bool(_OPERATOR.search(token.text))

    if not (top and bottom and any(map(leads_on, near))):
        return tokens
    ordered = sorted(top, key=lambda token: token.x0)
    if any(b.x0 - a.x1 > 2.5 * a.size for a, b in pairwise(ordered)):
        return tokens  # A label and its value, over the rule of their row.
    size = max(token.size for token in within if token.text not in _BRACKETS or len(within) < 3)
    fraction = Cell("", [], bar.start, bar.at, bar.end, bar.at, bar.at + 0.3 * size, size)
    for opening, part in (("(", top), (")/(", bottom)):
        fraction.append(joined(cell for line in _by_baseline(part) for cell in _cut(line, []).cells), opening)
    fraction.text += ")"
    return [token for token in tokens if token not in within] + [fraction]


def _attach_scripts(tokens: list[Cell]) -> list[Cell]:
    """Append each small raised or lowered word to the word on its left."""
    hosts: list[Cell] = []
    rightmost: dict[int, Cell] = {}
    last_script: dict[Cell, Cell] = {}
    for token in sorted(tokens, key=lambda token: token.x0):
        lane = int(token.baseline // 4)
        nearby = (rightmost[key] for key in range(lane - 2, lane + 5) if key in rightmost)
        candidates = [host for host in nearby if token.size < _SCRIPT_SIZE * host.size and _is_script(token, host)]
        if not candidates:
            hosts.append(token)
            rightmost[lane] = token
            continue
        host = min(candidates, key=lambda host: abs(host.baseline - token.baseline))
        previous = last_script.get(host)
        if previous is not None and abs(previous.baseline - token.baseline) < 0.15 * token.size:
            joint = " " if token.x0 - previous.x1 > 0.2 * token.size and token.text[0].isalpha() else ""
        else:
            joint = "^" if token.baseline < host.baseline else "_"
        host.append(token, joint)
        last_script[host] = token
    return hosts


def _is_script(token: Cell, host: Cell) -> bool:
    drop = (token.baseline - host.baseline) / host.size
    if token.marks and token.marks[0].word.source == "ocr" and (drop > -0.2 or len(token.text) > 10):
        return False
    return -0.3 < (token.x0 - host.x1) / host.size < 0.4 and (0.04 < drop < 0.55 or -0.8 < drop < -0.12)


def _by_baseline(tokens: list[Cell]) -> list[list[Cell]]:
    # A tall bracket has a baseline and a size of its own, so it is seated on the line through its middle.
    usual = sorted(token.size for token in tokens)[len(tokens) // 2] if tokens else 0
    for token in tokens:
        if token.text in _BRACKETS and token.size > 1.3 * usual:
            token.baseline, token.size = (token.y0 + token.y1) / 2 + 0.3 * usual, usual
    lines: list[list[Cell]] = []
    for token in sorted(_attach_scripts(tokens), key=lambda token: token.baseline):
        anchor = lines[-1][len(lines[-1]) // 2] if lines else None
        if anchor and token.baseline - anchor.baseline <= _SAME_BASELINE * min(token.size, anchor.size):
            lines[-1].append(token)
        else:
            lines.append([token])
    return [sorted(line, key=lambda token: token.x0) for line in lines]


def _are_two_figures(left: str, right: str) -> bool:
    """The columns of a tight table stand little more than a space apart, as do the thousands of `32 483`."""
    if not (_BARE_FIGURE.fullmatch(left) and _BARE_FIGURE.fullmatch(right)):
        return False
    return not _SPACED_THOUSANDS.fullmatch(f"{left} {right}")


def _cut(tokens: list[Cell], walls: list[float]) -> Line:
    line = Line([])
    dots = [token.text == "." for token in tokens]
    parted, last_room, from_ocr = True, -1, False
    # A spreadsheet lets long text run on through the empty cells beside it.
    overflows = any(bisect_left(walls, t.x0 + 0.3 * t.size) < bisect_left(walls, t.x1 - 0.3 * t.size) for t in tokens)
    for place, token in enumerate(tokens):
        if _LEADER.fullmatch(token.text) or (dots[place] and sum(dots[max(place - 2, 0) : place + 3]) > 2):
            line.leader |= token.text[0] in ".·_"
            parted = True
            continue
        room = bisect_left(walls, (token.x0 + token.x1) / 2)
        is_ocr = bool(token.marks) and token.marks[0].word.source == "ocr"
        runs_on = overflows and not parted and not is_ocr and token.x0 - line.cells[-1].x1 < 0.36 * token.size
        last = None if parted or (room != last_room and not runs_on) else line.cells[-1]
        gap = (token.x0 - last.x1) / max(token.size, last.size) if last else 0
        if last is None or gap > _CELL_GAP or (gap > _SPACE and _are_two_figures(last.text, token.text)):
            line.cells.append(token)
        else:
            # A figure after an exponent or a subscript must not run into it.
            apart = gap > _SPACE or is_ocr or from_ocr or (last.text[-1].isdigit() and token.text[0].isdigit())
            last.bold &= token.bold or not token.text.isalpha()
            last.append(token, " " if apart else "")
        parted, last_room, from_ocr = False, room, is_ocr
    return line
