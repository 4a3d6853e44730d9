"""A segment is read, and cut into tokens: words that still know their ink."""

from dataclasses import dataclass, replace
from itertools import pairwise

from extractors.reading.ocr.ink import Blot
from extractors.reading.ocr.look_alikes import by_its_shape, exponent_text, is_a_star, specks_over_marks
from extractors.reading.ocr.recogniser import Letter, confidence_of, recognise
from extractors.reading.ocr.segments import Segment
from extractors.reading.ocr.sheet import Sheet
from extractors.reading.ocr.subscripts import symbol_with_subscript

# Distances are in heights of a capital letter.
_SURE_GAP = 0.85
_LEAST_GAP = 0.16
_WIDEST_SIGN = 1.15
_SURE_SYMBOL = 0.8
_OPERATORS = frozenset("=×")
_SHORT_LETTERS = frozenset("acemnorsuvwxzgpqy.,:;-=+×~")
_LIKE_A_SIGN = {"★": "*", "二": "=", "三": "=", "一": "-", "十": "+"}
_BOXES = frozenset("☐☑☒□")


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
    if segment.kind not in ("text", "exponent"):
        return [Token("." * len(blots) if segment.kind == "leader" else segment.kind, blots, baseline, cap, 1.0)]
    if segment.kind == "exponent" and is_a_star(blots, sheet.labels):
        return [Token("*", blots, baseline, cap, 1.0)]
    letters = _letters(sheet, blots, baseline, cap)
    if specks := specks_over_marks(letters, blots, baseline, cap):
        sheet.erase(specks)
        blots = [blot for blot in blots if blot not in specks]
        letters = _letters(sheet, blots, baseline, cap)
    text = "".join(letter.text for letter in letters).strip()
    if not text:
        return [Token("", blots, baseline, cap, 0.0)]
    if text in _LIKE_A_SIGN and blots[-1].x1 - blots[0].x0 < _WIDEST_SIGN * sheet.text_height:
        return [Token(_LIKE_A_SIGN[text], blots, baseline, cap, confidence_of(letters))]
    if segment.bodies and _SHORT_LETTERS.issuperset(text.replace(" ", "")):
        cap = max(cap, min(sheet.text_height, 1.4 * cap))
    elif any("\u2e80" <= letter <= "\ud7ff" for letter in text):
        baseline, cap = _metrics_beside_ideographs(segment, baseline, cap, letters)
    if segment.kind == "exponent":
        exponent = exponent_text(text.replace(" ", ""), blots, cap)
        return [Token(exponent, blots, baseline, cap, confidence_of(letters))]
    letters = [by_its_shape(letter, blots, baseline, cap) for letter in letters]
    tokens = (
        Token("".join(letter.text for letter in part), ink, baseline, cap, confidence_of(part))
        for part, ink in _split(letters, blots, baseline, cap)
    )
    return [_with_symbol_read(sheet, token) for token in tokens]


def _with_symbol_read(sheet: Sheet, token: Token) -> Token:
    text = symbol_with_subscript(sheet, token.text, token.blots, token.baseline, token.cap)
    return replace(token, text=text, confidence=max(token.confidence, _SURE_SYMBOL)) if text else token


def _letters(sheet: Sheet, blots: list[Blot], baseline: float, cap: float) -> list[Letter]:
    strip, left = sheet.strip(sheet.views.grey, blots, baseline, cap, margin=0.3)
    letters = [each._replace(x=each.x + left) for each in recognise(strip, 0.8 if len(blots) > 5 and cap > 15 else 1.0)]
    # The model sometimes sees a box in a wide blank.
    return [x for x in letters if x.text not in _BOXES or any(blot.x0 <= x.x <= blot.x1 for blot in blots)]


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
