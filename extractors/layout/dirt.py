"""What OCR makes of a scanner's shadow along the paper's edge, and of a speck before a figure."""

import re
from dataclasses import replace

from extractors.page import Page, Word

_EDGE = 12
"""In points. No printer prints so near the edge."""
_SPECK = re.compile(r"[.,'`·](?=[1-9]\d)")


def without_dirt(page: Page) -> Page:
    if not any(word.source == "ocr" for word in page.words):
        return page
    kept = (word for word in page.words if word.source != "ocr" or not _is_shadow(word, page))
    return replace(page, words=tuple(_without_speck(word, page) for word in kept))


def _is_shadow(word: Word, page: Page) -> bool:
    return len(word.text) < 3 and (word.x1 < _EDGE or word.x0 > page.width - _EDGE)


def _without_speck(word: Word, page: Page) -> Word:
    """Unless it is the end of a figure that OCR has cut in two."""
    if word.source != "ocr" or not _SPECK.match(word.text):
        return word
    level = (other for other in page.words if abs(other.baseline - word.baseline) < 0.5 * word.size)
    follows_a_word = any(0 <= word.x0 - other.x1 < 1.5 * word.size for other in level)
    return word if follows_a_word else word._replace(text=word.text[1:])
