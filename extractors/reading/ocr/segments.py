"""Blots of ink are grouped into segments: stretches of one line of text, within one cell."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Literal

from extractors.page import Rule
from extractors.reading.ocr.ink import Blot

# Distances are in heights of a capital letter.
_WIDEST_GAP = 1.9
_FROM_BAR = 0.7
_SMALLEST_BODY = 0.42


@dataclass
class Segment:
    bodies: list[Blot]
    """Letters and digits, from left to right."""
    marks: list[Blot] = field(default_factory=list)
    """Points, commas, dashes, and the dots of letters."""
    kind: Literal["text", "exponent", "leader", "-", "=", ":", "|", "☐", "☒"] = "text"

    @property
    def blots(self) -> list[Blot]:
        return sorted(self.bodies + self.marks)

    @property
    def box(self) -> tuple[int, int, int, int]:
        x0, y0, x1, y1, _, _ = zip(*self.bodies, *self.marks, strict=True)
        return min(x0), min(y0), max(x1), max(y1)

    def metrics(self, usual_height: float) -> tuple[float, float]:
        """The baseline, and the height of capitals above it."""
        if not self.bodies:
            _, top, _, bottom = self.box
            return bottom if self.kind == "leader" else (top + bottom) / 2 + 0.42 * usual_height, usual_height
        bodies = self.bodies[:80]
        tallest = sorted(blot.height for blot in bodies)[len(bodies) * 3 // 4]
        slack = max(1.0, 0.08 * tallest)

        votes: dict[int, float] = defaultdict(float)
        for blot in bodies:
            # Brackets hang below the line and subscripts are small: neither should outvote a capital.
            votes[blot.y1] += min(blot.height, tallest) ** 2 * min(blot.width, 0.6 * tallest)
        chosen = max(votes, key=lambda level: sum(votes[other] for other in votes if abs(other - level) <= slack))
        standing = [blot for blot in bodies if abs(blot.y1 - chosen) <= slack]
        baseline = median(blot.y1 for blot in standing)
        heights = sorted(baseline - blot.y0 for blot in standing)
        return baseline, max(4.0, heights[int(len(heights) * 0.85)])


def find_segments(blots: list[Blot], rules: list[Rule], height: float) -> tuple[list[Segment], list[Rule]]:
    """The segments in reading order, and the rules that were too short or too broken to be found before."""
    walls = sorted(rule for rule in rules if rule.x0 == rule.x1)
    bodies, marks = [], []
    for blot in sorted(blots):
        if _is_mark(blot, height):
            marks.append(blot)
        elif blot.height < 8 * height:
            bodies.append(blot)
    leaders, marks, new_rules = _take_leaders_and_bars(marks, bodies, height)
    walls = sorted(walls + _ends_of_fractions(rules + new_rules, bodies, height))
    lines = _chain(bodies, walls, height)
    lines, stray = _fold_fragments(lines, height)
    loose = _attach(marks + stray, lines, walls, height)
    parts = [part for line in lines for part in _split_exponents(line, height)]
    segments = parts + leaders + _signs(loose, height)
    return sorted(segments, key=lambda segment: (segment.box[1] // height, segment.box[0])), new_rules


def _is_mark(blot: Blot, height: float) -> bool:
    is_solid = blot.area > 0.72 * blot.width * blot.height
    if blot.height >= _SMALLEST_BODY * height:
        return is_solid and blot.width > 2.5 * blot.height and blot.height < 0.6 * height
    # The letters of small print are no higher than a comma of the body text, but wider.
    return is_solid or blot.height < 7 or blot.width < 0.75 * blot.height


def _take_leaders_and_bars(
    marks: list[Blot], bodies: list[Blot], height: float
) -> tuple[list[Segment], list[Blot], list[Rule]]:
    leaders, rules, taken = [], [], set()
    rows = _by_row(bodies, height)
    for run in _runs(marks, rows, height):
        taken.update(run)
        is_sparse = run[-1].x - run[0].x > 0.26 * height * len(run) or len(run) < 12
        if is_sparse and median(blot.width / blot.height for blot in run) < 1.8:
            leaders.append(Segment([], run, "leader"))
        else:
            rules.append(Rule(run[0].x0, run[0].y, run[-1].x1, run[0].y))
    for mark in marks:
        if mark not in taken and mark.width > max(0.4 * height, 3 * mark.height):
            over = [blot for blot in _near(rows, mark.y, height) if mark.x0 < blot.x < mark.x1]
            # A bar as short as a dash, that of a stacked exponent, has its digits closer than the next line is.
            reach = (_FROM_BAR if mark.width > 0.9 * height else 0.5) * height
            above = any(0 <= mark.y0 - blot.y1 < reach for blot in over)
            below = any(0 <= blot.y0 - mark.y1 < reach for blot in over)
            if (above and below) or mark.width > 2.2 * height:
                taken.add(mark)
                rules.append(Rule(mark.x0, mark.y, mark.x1, mark.y))
    return leaders, [mark for mark in marks if mark not in taken], rules


def _ends_of_fractions(rules: list[Rule], bodies: list[Blot], height: float) -> list[Rule]:
    """No line runs into a fraction or out of it, so a wall stands at each end of its bar."""
    rows, walls = _by_row(bodies, height), []
    for x0, y, x1, _ in (rule for rule in rules if rule.y0 == rule.y1):
        near = _near(rows, y, height)
        above = [blot for blot in near if 0 <= y - blot.y1 < _FROM_BAR * height]
        below = [blot for blot in near if 0 <= blot.y0 - y < _FROM_BAR * height]
        parts = [_set_on_bar(blots, x0, x1, height) for blots in (above, below)]
        if all(parts):
            _, top, _, bottom = Segment(parts[0] + parts[1]).box
            walls += [Rule(x, top, x, bottom) for x in (x0, x1)]
    return walls


def _set_on_bar(blots: list[Blot], x0: float, x1: float, height: float) -> list[Blot]:
    """The blots within the bar's length, if they are centred on it and no word runs on past its ends."""
    own = [blot for blot in blots if x0 < blot.x < x1]
    if not own:
        return []
    first, last = min(own), max(own, key=lambda blot: blot.x1)
    runs_on = any(
        abs(blot.y1 - end.y1) < 0.1 * height and max(blot.x0 - end.x1, end.x0 - blot.x1) < 0.25 * height
        for blot in blots
        if not x0 < blot.x < x1
        for end in (first, last)
    )
    return own if not runs_on and abs(first.x0 + last.x1 - x0 - x1) < height else []


def _by_row(blots: Iterable[Blot], height: float) -> dict[int, list[Blot]]:
    rows = defaultdict(list)
    for blot in blots:
        rows[int(blot.y // height)].append(blot)
    return rows


def _near(rows: dict[int, list[Blot]], y: float, height: float) -> list[Blot]:
    row = int(y // height)
    return [blot for index in range(row - 2, row + 3) for blot in rows.get(index, ())]


def _runs(marks: list[Blot], bodies: dict[int, list[Blot]], height: float) -> list[list[Blot]]:
    """Four or more marks in a level row with nothing between them: a dotted leader or a dashed rule."""
    chains: list[list[Blot]] = []
    active: list[list[Blot]] = []
    for mark in marks:
        active = [chain for chain in active if mark.x0 - chain[-1].x1 < 1.15 * height]
        chain = next((chain for chain in active if abs(chain[-1].y - mark.y) <= 0.1 * height + 0.5), None)
        if chain is None:
            chains.append([mark])
            active.append(chains[-1])
        else:
            chain.append(mark)
    runs = []
    for chain in (chain for chain in chains if len(chain) >= 4):
        y = chain[0].y
        crossing = sorted(b.x for b in _near(bodies, y, height) if b.y0 - 0.5 * height < y < b.y1 + 0.3 * height)
        pieces = defaultdict(list)
        for mark in chain:
            pieces[bisect_left(crossing, mark.x)].append(mark)
        runs += [_evenly_spaced(piece) for piece in pieces.values() if len(piece) >= 4]
    return runs


def _evenly_spaced(run: list[Blot]) -> list[Blot]:
    """The run without a last mark that stands apart, such as the foot of a colon or the point of ".5"."""
    pitch = median(after.x - before.x for before, after in pairwise(run))
    return run[:-1] if run[-1].x - run[-2].x > 1.4 * pitch else run


def _is_walled(walls: list[Rule], left: float, right: float, y: float) -> bool:
    for index in range(bisect_left(walls, (left,)), len(walls)):
        if walls[index].x0 > right:
            return False
        if walls[index].y0 <= y <= walls[index].y1:
            return True
    return False


def _chain(bodies: list[Blot], walls: list[Rule], height: float) -> list[Segment]:
    """Sweeps from left to right, adding each blot to the line whose last large glyphs it best overlaps."""
    lines: list[Segment] = []
    bands: list[tuple[int, int, int]] = []  # the top, bottom and right end of each line so far
    active: dict[int, float] = {}  # how far to the right each unfinished line may go on
    for blot in bodies:
        best, best_score = None, 0.0
        active = {index: end for index, end in active.items() if blot.x0 < end}
        for index in active:
            last = lines[index].bodies[-1]
            score = _fit(blot, last, bands[index], height)
            if score > best_score and not _is_walled(walls, last.x, blot.x, blot.y):
                best, best_score = index, score
        if best is None:
            best = len(lines)
            lines.append(Segment([blot]))
            bands.append((blot.y0, blot.y1, blot.x1))
        else:
            lines[best].bodies.append(blot)
            top, bottom, right = bands[best]
            if blot.height >= 0.85 * min(bottom - top, 1.1 * height):
                top, bottom = blot.y0, blot.y1
            bands[best] = (top, bottom, max(right, blot.x1))
        active[best] = bands[best][2] + _reach(blot, height)
    return lines


def _fit(blot: Blot, last: Blot, band: tuple[int, int, int], height: float) -> float:
    """How well a blot continues a line, from 0 for not at all to 1."""
    top, bottom, right = band
    if blot.y0 > bottom + height or blot.y1 < top - height:
        return 0.0
    small, large = sorted((bottom - top, blot.height))
    if large > 1.85 * max(small, height):  # a tall bracket, beside two lines at once
        return 0.0
    gap = max(0, blot.x0 - right) / height
    share = (min(bottom, blot.y1) - max(top, blot.y0)) / small
    if share > 0.55:
        return share / (1 + gap)
    goes_on = min(last.y1, blot.y1) - max(last.y0, blot.y0) > 0.6 * min(last.height, blot.height)
    is_script = blot.height < 0.9 * (bottom - top) and share > (-0.15 if blot.y > bottom else 0.1)
    is_base = small < 0.9 * large and share > 0.2
    return 0.3 if gap < 0.55 and (goes_on or is_script or is_base) else 0.0


def _reach(last: Blot, height: float) -> float:
    """How far a line may jump: further in large type, but not from one tall bracket to the next."""
    return _WIDEST_GAP * max(height, min(last.height, 1.5 * last.width))


def _fold_fragments(lines: list[Segment], height: float) -> tuple[list[Segment], list[Blot]]:
    """A few small blots inside another line's box are commas, or parts of its glyphs, and no line of their own."""
    boxes = [line.box for line in lines]
    rows = defaultdict(list)
    for index, (_, top, _, bottom) in enumerate(boxes):
        for row in range(int(top // height) - 1, int(bottom // height) + 2):
            rows[row].append(index)
    kept, stray = [], []
    for line, (x0, y0, x1, y1) in zip(lines, boxes, strict=True):
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        hosts = (boxes[index] for index in rows[int(y // height)])
        if len(line.bodies) <= 3 and any(
            left - 0.4 * height < x < right + 0.4 * height
            and top - 0.1 * height < y < bottom + 0.2 * height
            and y1 - y0 < 0.65 * min(bottom - top, 1.5 * height)
            and bottom - top < 2.2 * height
            for left, top, right, bottom in hosts
        ):
            stray += line.bodies
        else:
            kept.append(line)
    return kept, stray


def _attach(marks: list[Blot], lines: list[Segment], walls: list[Rule], height: float) -> list[Blot]:
    """Gives each mark to the line that it stands in, and returns those that stand in none."""
    rows = defaultdict(list)
    for line in lines:
        x0, top, x1, bottom = line.box
        baseline, cap = line.metrics(height)
        cap = max(cap, min(height, 1.45 * cap))
        top, bottom = int(min(top, baseline - 1.15 * cap)), int(max(bottom, baseline + 0.35 * cap))
        for row in range(int(top // height), int(bottom // height) + 1):
            rows[row].append((line, x0, top, x1, bottom, baseline - cap / 2, min(cap, 1.5 * height)))
    loose = []
    dashes = _by_row((mark for mark in marks if mark.width > 2 * mark.height), height)
    for mark in marks:
        # Both strokes of an equals sign go the same way.
        pair = [d.y for d in _near(dashes, mark.y, height) if _is_twin(d, mark, height)]
        y = sum(pair) / len(pair) if pair else mark.y
        choices = []
        for line, x0, top, x1, bottom, centre, cap in rows.get(int(y // height), ()):
            gap = max(0, x0 - mark.x1, mark.x0 - x1)
            is_level = top <= y <= bottom and (len(pair) < 2 or abs(y - centre) < 0.6 * cap)
            if is_level and gap < 0.9 * cap:
                left, right = (mark.x, x0) if mark.x < x0 else (x1, mark.x)
                if left >= right or not _is_walled(walls, left, right, mark.y):
                    choices.append((gap + abs(y - centre) + max(0, bottom - top - 2 * height), line))
        if choices:
            min(choices, key=lambda choice: choice[0])[1].marks.append(mark)
        else:
            loose.append(mark)
    return loose


def _is_twin(one: Blot, other: Blot, height: float) -> bool:
    return abs(one.x0 - other.x0) <= 2 and abs(one.x1 - other.x1) <= 2 and abs(one.y - other.y) < 0.5 * height


def _signs(marks: list[Blot], height: float) -> list[Segment]:
    """Marks that stand alone are dirt, unless they form a dash, an equals sign or a colon."""
    groups: list[list[Blot]] = []
    for mark in sorted(marks):
        stack = next(
            (g for g in groups[-30:] if abs(g[0].x - mark.x) < 3 and abs(g[0].y - mark.y) < 0.8 * height), None
        )
        if stack is None:
            groups.append([mark])
        else:
            stack.append(mark)
    signs = []
    for group in groups:
        is_dash = all(mark.width >= max(0.22 * height, 1.4 * mark.height) for mark in group)
        small, *_, large = sorted(mark.area for mark in group * 2)
        if len(group) <= 2 and is_dash:
            signs.append(Segment([], group, "=" if len(group) == 2 else "-"))
        elif len(group) == 2 and small > 0.015 * height**2:
            signs.append(Segment([], group, ":" if large < 1.7 * small else "text"))
    return signs


def _split_exponents(line: Segment, height: float) -> list[Segment]:
    """Cuts small raised glyphs out of a line, since the recogniser would glue them to their base."""
    if len(line.bodies) < 2:
        return [line]
    baseline, cap = line.metrics(height)
    parts = [Segment([line.bodies[0]])]
    base = line.bodies[0]
    for blot in line.bodies[1:]:
        last = parts[-1].bodies[-1]
        if parts[-1].kind == "exponent":
            is_raised = blot.y1 < base.y1 - 0.2 * base.height and blot.x0 - last.x1 < cap
        else:
            base = last
            is_raised = _starts_exponent(blot, base, baseline, cap) and not (
                _is_broken_off(blot, base, line, cap) or _stands_apart(blot, base, line, cap)
            )
        if is_raised == (parts[-1].kind == "exponent"):
            parts[-1].bodies.append(blot)
        else:
            parts.append(Segment([blot], kind="exponent" if is_raised else "text"))
    if len(parts) == 1:
        return [line]
    for mark in line.marks:
        index = max(0, bisect_left([part.bodies[0].x0 for part in parts], mark.x) - 1)
        part, following = parts[index], parts[min(index + 1, len(parts) - 1)]
        if mark.x > part.bodies[-1].x1:
            is_high = mark.y < baseline - 0.55 * cap
            if part.kind == "exponent" or (following.kind == "exponent" and is_high):
                part = following
        part.marks.append(mark)
    return parts


def _starts_exponent(blot: Blot, base: Blot, baseline: float, cap: float) -> bool:
    return (
        base.height > 0.6 * cap
        and 0.45 * cap < blot.height < 0.95 * max(cap, base.height)
        and blot.y1 < base.y1 - 0.28 * base.height
        and (blot.y1 < baseline - 0.25 * cap or base.y1 > baseline + 0.4 * cap)
        and blot.y0 < base.y0 + 0.05 * cap
        and blot.y0 < baseline - 0.95 * cap
        and blot.x0 >= base.x1 - 0.15 * cap
    )


def _stands_apart(blot: Blot, base: Blot, line: Segment, cap: float) -> bool:
    """An exponent follows its base at once, or its own minus sign. The `*` of a typed product does not."""
    is_apart = blot.x0 - base.x1 > (0.55 if blot.width > 0.8 * blot.height else 0.9) * cap
    return is_apart and not any(base.x1 < mark.x < blot.x0 for mark in line.marks)


def _is_broken_off(blot: Blot, base: Blot, line: Segment, cap: float) -> bool:
    """A poor scan loses hairlines, which leaves the top of a 2 or a 5, or the bowl of a P, raised and alone."""
    if blot.x0 <= base.x1 + 1 and blot.y0 >= base.y0 - 1 and base.height > 0.9 * cap and blot.width < 0.4 * cap:
        return True
    return any(
        min(blot.x1, other.x1) - max(blot.x0, other.x0) > 0.5 * blot.width
        and blot.y < other.y0 < blot.y1 + 0.45 * cap
        and other.y1 - blot.y0 < 1.25 * cap
        for other in line.blots
    )
