"""What OCR makes of a scanner's shadow along the paper's edge, of specks, and of the outline of a shaded row."""

import re
from dataclasses import replace
from statistics import median

from extractors.page import Page, Word
from extractors.reading.geometry import holds, middle

_EDGE = 12
"""In points. No printer prints so near the edge."""
_SPECK = re.compile(r"[.,'`·](?=[1-9]\d|\d[.,]\d)")
_SMALLEST_PRINT = 0.5
"""Of the page's usual type size. Subscripts are larger."""


def without_dirt(page: Page) -> Page:
    sizes = [word.size for word in page.words if word.source == "ocr"]
    if not sizes:
        return page
    smallest = _SMALLEST_PRINT * median(sizes)
    kept = (word for word in page.words if word.source != "ocr" or not _is_dirt(word, page, smallest))
    return replace(page, words=tuple(_without_speck(word, page) for word in kept))


def _is_dirt(word: Word, page: Page, smallest: float) -> bool:
    if len(word.text) < 3 and (word.x1 < _EDGE or word.x0 > page.width - _EDGE):
        return True
    if len(word.text) == 1 and (word.text in ".,'`·" or (word.size < smallest and not word.certain)):
        is_a_bullet = word.text == "·" and not any(other.text[0].isdigit() for other in _after(word, page))
        return not is_a_bullet and not _follows_a_word(word, page) and not _is_in_a_leader(word, page)
    # A row of white print is read cell by cell, and its outline once more as a whole.
    is_outsize = not word.certain and word.size > 4 * smallest
    return is_outsize and sum(holds(word[1:5], *middle(other[1:5])) for other in page.words) > 3


def _level_with(word: Word, page: Page) -> list[Word]:
    return [other for other in page.words if abs(other.baseline - word.baseline) < 0.5 * max(word.size, other.size)]


def _after(word: Word, page: Page) -> list[Word]:
    return [other for other in _level_with(word, page) if 0 <= other.x0 - word.x1 < 1.5 * other.size]


def _follows_a_word(word: Word, page: Page) -> bool:
    return any(0 <= word.x0 - other.x1 < 1.5 * word.size for other in _level_with(word, page))


def _is_in_a_leader(word: Word, page: Page) -> bool:
    return any(other.text[0] == "." for other in _after(word, page))


def _without_speck(word: Word, page: Page) -> Word:
    """Unless it is the end of a figure that OCR has cut in two."""
    if word.source != "ocr" or not _SPECK.match(word.text) or _follows_a_word(word, page):
        return word
    return word._replace(text=word.text[1:])
