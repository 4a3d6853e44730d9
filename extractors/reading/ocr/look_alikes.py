"""Signs that the recogniser confuses are told apart by their ink. Distances are in heights of a capital letter."""

from statistics import median

from extractors.reading.ocr.ink import Blot, Image
from extractors.reading.ocr.recogniser import Letter

_WIDEST_WITHOUT_A_SLASH = {"13": 1.4, "29": 1.6}
_DOT_SHARES = {":": 0.6, ";": 0.36}
"""The least that the upper dot of each sign measures beside the lower mark."""


def by_its_shape(letter: Letter, blots: list[Blot], baseline: float, cap: float) -> Letter:
    if letter.text in ".-":
        return _point_or_dot(letter, blots, baseline, cap)
    if letter.text in "★☆":
        return letter._replace(text="*")
    return letter._replace(text="]") if letter.text == "J" and _is_a_bracket(letter, blots, baseline, cap) else letter


def _is_a_bracket(letter: Letter, blots: list[Blot], baseline: float, cap: float) -> bool:
    """Slim, hanging below the line, and no part of a word such as July or kJ."""
    glyph = max(blots, key=lambda blot: (abs(blot.x - letter.x) < 0.5 * cap, blot.height))
    others = (blot for blot in blots if 0.5 * cap < blot.height < 1.15 * cap and blot.y1 > baseline - 0.2 * cap)
    is_in_a_word = any(max(blot.x0 - glyph.x1, glyph.x0 - blot.x1) < 0.3 * cap for blot in others if blot != glyph)
    return glyph.y1 > baseline + 0.12 * cap and glyph.width < 0.4 * cap and not is_in_a_word


def _point_or_dot(letter: Letter, blots: list[Blot], baseline: float, cap: float) -> Letter:
    """The recogniser takes a multiplication dot for a point or a minus sign."""
    marks = [blot for blot in blots if max(blot.width, blot.height) < 0.4 * cap and abs(blot.x - letter.x) < 0.6 * cap]
    beside = [blot.y1 for blot in blots if blot.height > 0.7 * cap and abs(blot.x - letter.x) < 2 * cap]
    floor = min(baseline, median(beside)) if beside else baseline
    is_raised = bool(marks) and all(0.27 * cap < floor - mark.y < 0.7 * cap for mark in marks)
    is_round = all(mark.width < min(1.4 * mark.height, 0.28 * cap) for mark in marks)
    return letter._replace(text="·") if is_raised and (letter.text == "." or is_round) else letter


def specks_over_marks(letters: list[Letter], blots: list[Blot], baseline: float, cap: float) -> list[Blot]:
    """Dirt that makes a colon of a number's point, or a semicolon of its comma, and so two numbers of one."""
    specks = []
    for before, letter, after in zip(letters, letters[1:], letters[2:], strict=False):
        if letter.text not in _DOT_SHARES or not (before.text + after.text).isdigit():
            continue
        marks = [b for b in blots if b.width < 0.35 * cap and b.height < 0.55 * cap and before.x < b.x < after.x]
        lower = max((mark for mark in marks if mark.y1 > baseline - 0.15 * cap), key=lambda b: b.area, default=None)
        for mark in marks:
            if lower is None or mark.y1 > lower.y0:
                continue
            is_in_place = abs(mark.x - lower.x) < 0.13 * cap and 0.52 < (baseline - mark.y) / cap < 0.8
            if not is_in_place or mark.area < _DOT_SHARES[letter.text] * lower.area:
                specks.append(mark)
    return specks


def is_a_star(blots: list[Blot], labels: Image) -> bool:
    """A typed `*` stands as high as an exponent. It is square, with ink at its heart and not at its foot."""
    star = blots[0]
    if len(blots) > 1 or not 0.8 < star.width / star.height < 1.3:
        return False
    ink = labels[star.window] == star.label
    rows, columns = ink.shape
    heart = ink[round(0.4 * rows) : round(0.6 * rows) + 1, columns // 2]
    return bool(heart.all() and ink[0].mean() < 0.5 and ink[-1].mean() < 0.6 and not (ink[-1, 0] and ink[-1, -1]))


def exponent_text(text: str, blots: list[Blot], cap: float) -> str:
    """The slash of a small 1/3 is often passed over."""
    width = (max(blot.x1 for blot in blots) - blots[0].x0) / cap
    has_room = text in _WIDEST_WITHOUT_A_SLASH and (len(blots) == 3 or width > _WIDEST_WITHOUT_A_SLASH[text])
    return "/".join(text) if has_room else text
