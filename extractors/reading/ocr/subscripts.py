"""The recogniser passes over a short subscript, which is all that tells f_i from f_c. Alone, it reads it."""

import re

import numpy as np

from extractors.reading.ocr.ink import Blot, dilated
from extractors.reading.ocr.recogniser import Letter, confidence_of, recognise
from extractors.reading.ocr.segments import Segment
from extractors.reading.ocr.sheet import Sheet

_DOT_CONTRAST, _PALEST_DOT = 15, 200
"""Levels of grey."""
_STROKES, _DOTTED_STROKES = frozenset("l1|/"), frozenset("iìí;")
_BARE_SYMBOL = re.compile(r"[CPV][₀-₉]?|f(?:[^\sA-Za-z=(),.:·]f?)?=?")
_BLURRED_F = re.compile(r"[tf][,.;1]?")


def symbol_with_subscript(sheet: Sheet, text: str, blots: list[Blot], baseline: float, cap: float) -> str:
    """The whole symbol, if `text` is only the start of one and the rest can be made out. Otherwise nothing."""
    if not _BARE_SYMBOL.fullmatch(text) and not _BLURRED_F.fullmatch(text):
        return ""
    base = max(blots, key=lambda blot: blot.height)
    script = [b for b in blots if b.x > base.x and b.y0 > base.y0 + 0.25 * base.height and b.width < 3 * b.height]
    bodies = [blot for blot in script if blot.height > 0.26 * base.height and blot.y1 >= baseline - 1]
    if not bodies:
        return _with_lost_letter(sheet, blots, baseline, cap) if text == "f" else ""
    is_dotted, sign = _has_dot(sheet, bodies[0], base), "=" * text.endswith("=")
    if _BARE_SYMBOL.fullmatch(text) and (letters := _read_alone(sheet, script, bodies[0], is_dotted=is_dotted)):
        return text[0] + letters + sign
    if text[0] in "ft" and len(bodies) == 1 and (letter := _stem_by_its_place(bodies[0], base, is_dotted=is_dotted)):
        return f"f{letter}{sign}"
    return ""


def _read_alone(sheet: Sheet, script: list[Blot], first: Blot, *, is_dotted: bool) -> str:
    _, top, _, bottom = Segment(script).box
    cap = (bottom - top) * (1.0 if is_dotted or first.height > 1.6 * first.width else 1.35)
    readings = [recognise(sheet.strip(sheet.views.grey, script, bottom, cap, margin)[0]) for margin in (0.25, 0.45)]
    text, again = (_subscript_text(reading, is_dotted=is_dotted) for reading in readings)
    # The model splits its confidence between c and C, which only their size tells apart.
    is_sure = text == again and min(map(confidence_of, readings)) > 0.45
    return text if is_sure and re.fullmatch("[a-z]+", text) else ""


def _stem_by_its_place(stem: Blot, base: Blot, *, is_dotted: bool) -> str:
    """Blurred, i and j are bare stems. Both start lower than l does, and j hangs far down. A comma is shorter."""
    top, bottom = ((y - base.y1) / base.height for y in (stem.y0, stem.y1))
    if stem.width > 0.3 * base.height or not -0.34 < top < -0.1 or bottom < 0.12 or bottom - top < 0.45:
        return ""
    if bottom - top > 0.68:
        return "j" if bottom > 0.4 else ""
    return "i" if is_dotted or bottom - top < 0.56 else ""


def _has_dot(sheet: Sheet, stem: Blot, base: Blot) -> bool:
    """The dot of a subscript may be too small or too pale to count as a blot, so the pixels are looked at."""
    window = np.s_[max(0, stem.y0 - round(0.7 * stem.height)) : stem.y0, stem.x0 : stem.x1 + 2]
    above = sheet.labels[window]
    if ((above > 0) & (above != base.label)).any():
        return True
    # From the stem upwards, the grey lightens and then darkens again.
    is_clear = dilated((above == base.label).view(np.uint8), 3, 3) == 0
    rows = np.where(is_clear, sheet.views.grey[window], 255).min(axis=1, initial=255)[::-1].astype(int)
    return bool(((np.maximum.accumulate(rows) - rows > _DOT_CONTRAST) & (rows < _PALEST_DOT)).any())


def _with_lost_letter(sheet: Sheet, blots: list[Blot], baseline: float, cap: float) -> str:
    """In a line read at speed, the narrow second letter of fi, fj or fl is lost too."""
    letters = recognise(sheet.strip(sheet.views.grey, blots, baseline, cap, margin=0.3)[0], 1.4)
    text = "".join(letter.text for letter in letters).strip()
    return text if text in ("fi", "fj", "fl") and confidence_of(letters) > 0.85 else ""


def _subscript_text(letters: list[Letter], *, is_dotted: bool) -> str:
    text = "".join(letter.text for letter in letters).replace(" ", "").replace("I", "l").lower()
    if is_dotted:
        return "i" if text in _STROKES | _DOTTED_STROKES else text
    return "l" if text in _STROKES else "" if text in _DOTTED_STROKES | {"j"} else text
