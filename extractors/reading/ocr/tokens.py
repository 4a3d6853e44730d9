"""A segment is read, and cut into tokens: words that still know their ink."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from extractors.reading.ocr.ink import Blot
from extractors.reading.ocr.recogniser import Letter, recognise
from extractors.reading.ocr.segments import Segment
from extractors.reading.ocr.sheet import Sheet

# Distances are in heights of a capital letter.
_SURE_GAP = 0.85
_LEAST_GAP = 0.16
_WIDEST_SIGN = 1.15
_OPERATORS = frozenset("=×")
_SHORT_LETTERS = frozenset("acemnorsuvwxzgpqy.,:;-=+×~")
_LIKE_A_SIGN = {"二": "=", "三": "=", "一": "-", "十": "+"}
_BOXES = frozenset("☐☑☒□")
_STROKES, _DOTTED_STROKES = frozenset("l1|/"), frozenset("iìí;")
_BARE_SYMBOL = re.compile(r"[CPV][₀-₉]?|f(?:[^\sA-Za-z=(),.:·]f?)?=?")


@dataclass(frozen=True)
class Token:
    text: str
    blots: list[Blot]
    baseline: float
    cap: float
    confidence: float
    """That of its least sure digit or decimal mark, or else the mean of its letters."""


def read_segment(sheet: Sheet, segment: Segment) -> list[Token]:
    baseline, cap = segment.metrics(sheet.text_height)
    blots = segment.blots
    if segment.kind in ("☐", "☒"):
        return [Token(segment.kind, blots, baseline, cap, 1.0)]
    if segment.kind in ("leader", "dash"):
        return [Token("." * len(blots) if segment.kind == "leader" else "-", blots, baseline, cap, 1.0)]
    strip, left = sheet.strip(sheet.views.grey, blots, baseline, cap, margin=0.3)
    letters = [
        letter._replace(x=letter.x + left) for letter in recognise(strip, 0.8 if len(blots) > 5 and cap > 15 else 1.0)
    ]
    # The model sometimes sees a box in a wide blank.
    letters = [x for x in letters if x.text not in _BOXES or any(blot.x0 <= x.x <= blot.x1 for blot in blots)]
    text = "".join(letter.text for letter in letters).strip()
    if not text:
        return [Token("", blots, baseline, cap, 0.0)]
    if text in _LIKE_A_SIGN and blots[-1].x1 - blots[0].x0 < _WIDEST_SIGN * sheet.text_height:
        return [Token(_LIKE_A_SIGN[text], blots, baseline, cap, confidence_of(letters))]
    if segment.bodies and _SHORT_LETTERS.issuperset(text.replace(" ", "")):
        cap = max(cap, min(sheet.text_height, 1.4 * cap))
    elif any("\u2e80" <= letter <= "\ud7ff" for letter in text):
        baseline, cap = _metrics_beside_ideographs(segment, baseline, cap, letters)
    letters = [_point_or_dot(letter, blots, baseline, cap) if letter.text == "." else letter for letter in letters]
    if segment.kind == "exponent":
        return [Token(text.replace(" ", ""), blots, baseline, cap, confidence_of(letters))]
    tokens = (
        Token("".join(letter.text for letter in part), ink, baseline, cap, confidence_of(part))
        for part, ink in _split(letters, blots, baseline, cap)
    )
    return [_with_subscript(sheet, token) if _BARE_SYMBOL.fullmatch(token.text) else token for token in tokens]


def _point_or_dot(letter: Letter, blots: list[Blot], baseline: float, cap: float) -> Letter:
    """The recogniser takes a multiplication dot for a point, which would join two factors into one number."""
    marks = [blot for blot in blots if max(blot.width, blot.height) < 0.4 * cap and abs(blot.x - letter.x) < 0.6 * cap]
    beside = [blot.y1 for blot in blots if blot.height > 0.7 * cap and abs(blot.x - letter.x) < 2 * cap]
    floor = min(baseline, median(beside)) if beside else baseline
    is_raised = bool(marks) and all(0.27 * cap < floor - mark.y < 0.7 * cap for mark in marks)
    return letter._replace(text="·") if is_raised else letter


def _with_subscript(sheet: Sheet, token: Token) -> Token:
    """The recogniser passes over a short subscript, which is all that tells f_i from f_c. Alone, it reads it."""
    base = max(token.blots, key=lambda blot: blot.height)
    script = [b for b in token.blots if b.x > base.x and b.y0 > base.y0 + 0.25 * base.height and b.width < 3 * b.height]
    bodies = [blot for blot in script if blot.height > 0.26 * base.height and blot.y1 >= token.baseline - 1]
    if not bodies:
        return _with_lost_letter(sheet, token)
    _, top, _, bottom = Segment(script).box
    is_dotted = _has_dot(sheet, bodies[0], base)
    cap = (bottom - top) * (1.0 if is_dotted or bodies[0].height > 1.6 * bodies[0].width else 1.35)
    readings = [recognise(sheet.strip(sheet.views.grey, script, bottom, cap, margin)[0]) for margin in (0.25, 0.45)]
    text, again = (_subscript_text(reading, is_dotted=is_dotted) for reading in readings)
    # The model splits its confidence between c and C, which only their size tells apart.
    is_sure = text == again and min(map(confidence_of, readings)) > 0.45
    if not is_sure or not re.fullmatch("[a-z]+", text):
        return token
    return replace(token, text=token.text[0] + text + "=" * token.text.endswith("="))


def _has_dot(sheet: Sheet, stem: Blot, base: Blot) -> bool:
    """The dot of a subscript may be too small to count as a blot, so the pixels are looked at."""
    above = sheet.labels[max(0, stem.y0 - round(0.7 * stem.height)) : stem.y0, stem.x0 : stem.x1 + 2]
    return bool(((above > 0) & (above != base.label)).any())


def _with_lost_letter(sheet: Sheet, token: Token) -> Token:
    """In a line read at speed, the narrow second letter of fi, fj or fl is lost too."""
    if token.text != "f":
        return token
    letters = recognise(sheet.strip(sheet.views.grey, token.blots, token.baseline, token.cap, margin=0.3)[0], 1.4)
    text = "".join(letter.text for letter in letters).strip()
    return replace(token, text=text) if text in ("fi", "fj", "fl") and confidence_of(letters) > 0.85 else token


def _subscript_text(letters: list[Letter], *, is_dotted: bool) -> str:
    text = "".join(letter.text for letter in letters).replace(" ", "").replace("I", "l").lower()
    if is_dotted:
        return "i" if text in _STROKES | _DOTTED_STROKES else text
    return "l" if text in _STROKES else "" if text in _DOTTED_STROKES | {"j"} else text


def confidence_of(letters: list[Letter]) -> float:
    letters = [letter for letter in letters if not letter.text.isspace()]
    text = "".join(letter.text for letter in letters)
    places = [place for place, sign in enumerate(text) if sign.isdecimal() and not text[:place].endswith("CO")]
    if places:
        number = letters[places[0] : places[-1] + 1]
        lost_mark = max((b.mark_before for a, b in pairwise(number) if (a.text + b.text).isdigit()), default=0.0)
        return min(max(0.31, 1 - 4 * lost_mark), *(x.confidence for x in number if x.text.isdigit() or x.text in ".,"))
    return sum(letter.confidence for letter in letters) / max(1, len(letters))


def _metrics_beside_ideographs(
    segment: Segment, baseline: float, cap: float, letters: list[Letter]
) -> tuple[float, float]:
    """An ideograph fills the whole font size and hangs a little below the baseline."""
    if sum(letter.text.isascii() and letter.text.isalnum() for letter in letters) > 0.75 * len(letters):
        return baseline, cap
    _, top, _, bottom = segment.box
    return bottom - 0.12 * (bottom - top), 0.73 * (bottom - top)


def _split(
    letters: list[Letter], blots: list[Blot], baseline: float, cap: float
) -> list[tuple[list[Letter], list[Blot]]]:
    """Cuts where a space was read and the ink has a gap, and wherever the gap is too wide for anything else."""
    gaps, right = [], blots[0].x1
    for blot in blots[1:]:
        if blot.x0 > right:
            gaps.append((right, blot.x0))
        right = max(right, blot.x1)
    printed = [(place, letter) for place, letter in enumerate(letters) if not letter.text.isspace()]
    cuts: list[tuple[int, float]] = []
    for index, ((place, before), (next_place, after)) in enumerate(pairwise(printed), 1):
        # The model places a letter only roughly, within its glyph or just beside it.
        between = [gap for gap in gaps if before.x - 0.1 * cap < (gap[0] + gap[1]) / 2 < after.x + 0.1 * cap]
        between = [gap for gap in between if not cuts or gap[0] > cuts[-1][1]]
        if not between:
            continue
        start, end = max(between, key=lambda gap: gap[1] - gap[0])
        has_space = next_place > place + 1
        least = _LEAST_GAP if has_space else _SURE_GAP
        if after.text.isdigit() and before.text.isdigit():
            least = _least_gap_between_digits(blots, start, end, cap, has_space=has_space)
            if after.mark_before > 0.02 or _has_point(blots, before.x, after.x, baseline, cap):
                least = 1.2  # Probably a lost decimal point, which a second reading of the whole must settle.
        elif after.text.isdigit() and before.text in ".," and index > 1 and printed[index - 2][1].text.isdigit():
            # A typewriter's point has as much room after it as before. A space adds to that.
            lead = max((gap for gap in gaps if gap[1] <= start), default=(0, 0))
            least = max(least, (lead[1] - lead[0]) / cap + (0.3 if before.text == "." else 0.22))
        elif after.text in ".," and before.text.isdigit():
            least = _SURE_GAP
        elif "·" in (before.text, after.text) and (before.text.isdigit() or after.text.isdigit()):
            least = _LEAST_GAP
        elif before.text == "%" or ({before.text, after.text} & _OPERATORS and before.text not in "<>"):
            least = 0.05  # So that doubt about one term of a formula leaves the others certain.
        if end - start >= least * cap and (has_space or before.x < (start + end) / 2 < after.x):
            cuts.append((index, (start + end) / 2))
    edges = [(0, float("-inf")), *cuts, (len(printed), float("inf"))]
    return [
        ([letter for _, letter in printed[first:last]], [blot for blot in blots if x0 < blot.x < x1])
        for (first, x0), (last, x1) in pairwise(edges)
    ]


def _has_point(blots: list[Blot], left: float, right: float, baseline: float, cap: float) -> bool:
    return any(left < blot.x < right and blot.y0 > baseline - 0.4 * cap for blot in blots)


def _least_gap_between_digits(blots: list[Blot], start: int, end: int, cap: float, *, has_space: bool) -> float:
    """A narrow 1 stands in as wide a box as any digit, so the gap beside it is wide without being a space."""
    beside = [blot for blot in blots if blot.x1 == start or blot.x0 == end]
    slack = sum(max(0.0, 0.62 - blot.width / cap) / 2 for blot in beside[:2])
    return (0.3 if has_space else 0.6) + slack
