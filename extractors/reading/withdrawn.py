"""Takes struck glyphs and tracked deletions out of a page's words."""

import re
from collections.abc import Sequence
from dataclasses import replace

from extractors.page import Amendment, Page, Word
from extractors.reading.drawn import Glyph, Span
from extractors.reading.geometry import holds, middle
from extractors.reading.glyphs import spans_to_words, with_glyphs
from extractors.reading.strike_lines import Strike

_STRUCK = 0xF0000
"""A struck glyph is moved to this private plane, so that it holds its word together: in 1(7)81.4 only the 7 goes."""
_STRUCK_GLYPHS = re.compile("[\U000f0000-\U000fffff]+")
_BALLOON = ("Deleted:", "Gelöscht:", "Supprimé:", "Eliminado:", "Slettet:", "Verwijderd:")


def without_struck(spans: list[Span], strikes: Sequence[Strike]) -> tuple[list[Word], list[Word]]:
    """The words that stand, and those that are struck out."""
    by_line: dict[float, list[Strike]] = {}
    for strike in strikes:
        by_line.setdefault(round(strike.baseline), []).append(strike)

    def marked(glyph: Glyph) -> Glyph:
        code, number, (x, y), box = glyph
        centre = (box[0] + box[2]) / 2
        is_struck = any(strike.start <= centre <= strike.end for strike in by_line.get(round(y), ()))
        if is_struck and 32 < code <= 0xFFFF and not chr(code).isspace():
            return code + _STRUCK, number, (x, y), box
        return glyph

    standing, struck = [], []
    for word in spans_to_words([with_glyphs(span, map(marked, span["chars"])) for span in spans]):
        runs = list(_STRUCK_GLYPHS.finditer(word.text))
        for run in runs:
            struck.append(_part(word, *run.span(), "".join(chr(ord(sign) - _STRUCK) for sign in run[0])))
        if not runs:
            standing.append(word)
        elif text := _STRUCK_GLYPHS.sub("", word.text):
            start = runs[0].end() if runs[0].start() == 0 else 0
            end = runs[-1].start() if runs[-1].end() == len(word.text) else len(word.text)
            standing.append(_part(word, start, end, text))
    return standing, struck


def _part(word: Word, start: int, end: int, text: str) -> Word:
    step = (word.x1 - word.x0) / len(word.text)
    return word._replace(text=text, x0=word.x0 + start * step, x1=word.x0 + end * step)


def without_crossed(page: Page, crossed: Sequence[tuple[Word, float]]) -> Page:
    """On a scan a struck figure goes only if print beside it replaces it: handwriting would be lost on us."""
    shares = {word: share for word, share in crossed if not any(holds(box, *middle(word[1:5])) for box in page.charts)}
    if not shares:
        return page
    figures = [word for word in page.words if word not in shares and word.certain and word.text[0].isdigit()]

    def is_withdrawn(word: Word) -> bool:
        if not any(map(str.isalnum, word.text)):  # The line has left too little to tell what it was.
            return False
        row = [other for other in (*figures, *shares) if abs(other.baseline - word.baseline) < 0.4 * word.size]
        if not any(map(str.isdigit, "".join(other.text for other in row))):
            return True
        return any(max(f.x0 - word.x1, word.x0 - f.x1) < 1.5 * word.size for f in row if f not in shares)

    gone = [word for word, share in shares.items() if share > 0.85 and is_withdrawn(word)]
    words = (word._replace(certain=False) if word in shares else word for word in page.words if word not in gone)
    doubted = (Amendment("struck", word) for word in shares if word not in gone)
    return replace(page, words=tuple(words), struck=tuple(gone), amendments=tuple(doubted))


def in_balloons(words: Sequence[Word], width: float) -> set[Word]:
    """Word prints a tracked deletion in the right-hand margin, level with the line that it was taken from."""
    openings = [word for word in words if word.x0 > 0.65 * width and word.text in _BALLOON]
    return {
        word
        for opening in openings
        for word in words
        if word.x0 > opening.x0 - 1 and abs(word.size - opening.size) < 0.1 * opening.size
    }
