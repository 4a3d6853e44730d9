"""Glyphs of the text layer become words."""

import re
from collections.abc import Iterable
from itertools import chain, pairwise

from extractors.page import Word
from extractors.reading.drawn import FormField, Glyph, Span
from extractors.reading.letter_spacing import join_spaced
from extractors.reading.ligatures import mend_ligatures
from extractors.reading.symbol_font import SYMBOL_CODES, is_symbol_font

# Distances are in font sizes.
_WORD_GAP = 0.15
_TRACKING = (0.07, 0.2)
"""Letter spacing so near the gap between words that rounding puts some of its gaps on either side."""
_ROUNDING = 0.09
_ITALIC_GAP = 0.35
"""A formula editor sets each letter of a symbol apart, by as much as a space."""
_TIGHTEST_KERNING = 0.3
_BASELINE_SHIFT = 0.08
_DOUBLE_STRIKE = 0.12

UNMAPPED = "\ufffd"
_SPACES = frozenset([9, 10, 13, 32, 0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000])
_ZERO_WIDTH = frozenset([0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060, 0x2061, 0x2062, 0xFEFF])
_SOFT_HYPHEN = 0xAD
_ROOT = ord("√")
_MATH_LETTERS = range(0x1D400, 0x1D800)
_ITALIC_FLAG, _BOLD_FLAG = 2, 16
_ITALIC_NAME = re.compile(r"italic|oblique", re.IGNORECASE)
_LONG_WORD = re.compile(r"[a-z]{4}$")
_BOLD_NAME = re.compile(r"bold|black|heavy|demi|cmbx", re.IGNORECASE)
_UNMAPPED_IN_NUMBER = re.compile(r"\d[\ufffd\ue000-\uf8ff]|[\ufffd\ue000-\uf8ff][.,]?\d")


def upright_word(text: str, x0: float, x1: float, baseline: float, size: float, bold: bool = False) -> Word:
    return Word(text, x0, baseline - 0.8 * size, x1, baseline + 0.2 * size, baseline, size, bold)


def spans_to_words(spans: list[Span]) -> list[Word]:
    """The words of level spans, with glyphs that were struck twice for boldness taken once."""
    # Where spaces are glyphs, a gap without one is no space.
    has_spaces = any(glyph[0] == 32 for span in spans for glyph in span["chars"])
    words = _join_glyphs(spans, has_spaces=has_spaces)
    if _any_overlap(words):
        words = _join_glyphs(list(_struck_once(spans)), has_spaces=has_spaces)
    return [
        word._replace(certain=False) if not word.text.isascii() and _UNMAPPED_IN_NUMBER.search(word.text) else word
        for word in mend_ligatures(join_spaced(words, spans))
    ]


def _join_glyphs(spans: list[Span], *, has_spaces: bool) -> list[Word]:
    words = []
    text, font, bold, is_spread = "", "", False, False
    left = right = baseline = size = 0.0
    every, place = list(chain.from_iterable(span["chars"] for span in spans)), -1
    for span in spans:
        glyphs, span_size = _decoded(span), span["size"]
        span_bold = bool(span["flags"] & _BOLD_FLAG or _BOLD_NAME.search(span["font"]))
        digits_meet = span["font"] != font and text[-1:].isdigit() and 48 <= glyphs[0][0] <= 57
        if text and (digits_meet or abs(span_size - size) > 0.05 * size):
            words.append(upright_word(text, left, right, baseline, size, bold))
            text = ""
        is_italic = has_spaces and bool(span["flags"] & _ITALIC_FLAG or _ITALIC_NAME.search(span["font"]))
        font = span["font"]
        gap, kerning, shift = _WORD_GAP * span_size, -_TIGHTEST_KERNING * span_size, _BASELINE_SHIFT * span_size
        previous_x = left - span_size
        for code, number, (x, y), box in glyphs:
            place += 1
            if not 32 < code < 127:
                if code in _ZERO_WIDTH:
                    continue
                if code in _SPACES:
                    if text:
                        words.append(upright_word(text, left, right, baseline, size, bold))
                        text = ""
                    continue
                if number < 0 and code in _MATH_LETTERS:  # Word maps each such glyph to its letter twice.
                    continue
                if code == _ROOT:  # Its roof is found by where it ends.
                    words += [upright_word(text, left, right, baseline, size, bold)] if text else []
                    words.append(upright_word("√", x, box[2], y, span_size))
                    text = ""
                    continue
                code = _printable(code)
            if text and number < 0:
                text += chr(code)
                continue
            # A narrow glyph struck again lies within the kerning allowance, so its origin is looked at too.
            if text and not (kerning < x - right < gap and -shift < y - baseline < shift and x - previous_x > shift):
                is_close = is_italic and 0 < x - right < _ITALIC_GAP * size and -shift < y - baseline < shift
                is_near = not is_italic and gap <= x - right < 2 * gap and y == baseline
                is_tracked = is_near and _is_tracked(every, place, size)
                if not is_tracked and not (is_close and _is_one_symbol(text, chr(code), is_spread=is_spread)):
                    words.append(upright_word(text, left, right, baseline, size, bold))
                    text = ""
                is_spread = True
            if not text:
                is_spread = False
                left, baseline, size, bold = x, y, span_size, span_bold
            text += chr(code)
            previous_x, right = x, box[2]
    if text:
        words.append(upright_word(text, left, right, baseline, size, bold))
    return words


def _is_tracked(glyphs: list[Glyph], place: int, size: float) -> bool:
    """Whether the glyphs round this one, up to the next space, are set a little apart as well."""
    gaps: list[float] = []
    for side in (range(place, max(0, place - 5), -1), range(place + 1, min(len(glyphs), place + 5))):
        for a, b in (glyphs[each - 1 : each + 1] for each in side):
            gap = (b[2][0] - a[3][2]) / size
            if a[0] in _SPACES or b[0] in _SPACES or not -_TIGHTEST_KERNING < gap < 2 * _WORD_GAP:
                break
            gaps.append(gap)
    usual = sorted(gaps)[len(gaps) // 3] if len(gaps) > 1 else 0.0
    return _TRACKING[0] < usual < _TRACKING[1] and gaps[0] < usual + _ROUNDING


def _is_one_symbol(text: str, letter: str, *, is_spread: bool) -> bool:
    """Whether a letter goes on a word across a small gap. `is_spread`: the word has such a gap in it already."""
    starts_a_word = letter.isupper() and len(text) > 1 and text[-2:].isalpha() and text[-2:].islower()
    is_short = is_spread or not _LONG_WORD.search(text)
    return letter.isalpha() and text[-1].isalpha() and is_short and not starts_a_word


def _printable(code: int) -> int:
    if code == _SOFT_HYPHEN:  # It is only drawn where it shows.
        return ord("-")
    if code < 32 or 127 <= code < 160 or 0xD800 <= code <= 0xDFFF or code > 0x10FFFF:
        return ord(UNMAPPED)
    return code


def _decoded(span: Span) -> tuple[Glyph, ...]:
    if not is_symbol_font(span["font"]):
        return span["chars"]
    return tuple((SYMBOL_CODES.get(code, code), number, origin, box) for code, number, origin, box in span["chars"])


def _any_overlap(words: list[Word]) -> bool:
    # Two grids half a step apart, so that a pair of near baselines shares a row in at least one.
    for offset in (0.0, 2.0):
        placed = sorted(((word.baseline + offset) // 4, word.x0, word.x1) for word in words)
        if any(one[0] == other[0] and other[1] < one[2] - 0.8 for one, other in pairwise(placed)):
            return True
    return False


def _struck_once(spans: list[Span]) -> Iterable[Span]:
    seen: dict[tuple[int, int, int], list[tuple[float, float]]] = {}
    for span in spans:
        reach = _DOUBLE_STRIKE * span["size"]
        kept, is_repeat = [], False
        for glyph in span["chars"]:
            code, number, (x, y), _ = glyph
            if number >= 0:
                cells = {
                    (code, int((x + dx) // 16), int((y + dy) // 16)) for dx in (-reach, reach) for dy in (-reach, reach)
                }
                near = (place for cell in cells for place in seen.get(cell, ()))
                is_repeat = any(abs(x - other_x) < reach and abs(y - other_y) < reach for other_x, other_y in near)
                if not is_repeat:
                    seen.setdefault((code, int(x // 16), int(y // 16)), []).append((x, y))
            if not is_repeat:
                kept.append(glyph)
        if kept:
            yield with_glyphs(span, kept)


def with_glyphs(span: Span, glyphs: Iterable[Glyph]) -> Span:
    return {**span, "chars": tuple(glyphs)}


def field_to_words(field: FormField) -> list[Word]:
    """A form field's value, set out in its box with glyphs of average width."""
    left, top, right, bottom = field.box
    lines = field.value.splitlines() or [""]
    size = max(1.0, min(field.size or 10.0, (bottom - top) / len(lines)))
    first_baseline = (top + bottom) / 2 + 0.3 * size if len(lines) == 1 else top + size
    words = []
    for row, line in enumerate(lines):
        advance = min(0.5 * size, (right - left) / max(1, len(line)))
        for match in re.finditer(r"\S+", line):
            x0, x1 = left + advance * match.start(), left + advance * match.end()
            words.append(upright_word(match[0], x0, x1, first_baseline + row * size, size)._replace(source="form"))
    return words
