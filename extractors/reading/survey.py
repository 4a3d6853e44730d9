"""A quick look through a long document, to tell whether it is plainly something else than a technical file."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal

from extractors.document_kinds import CERTIFYING, kind_named_in
from extractors.reading.trust import is_garbled

Effort = Literal["none", "text", "all"]
"""How much of a page is read: nothing, its text layer, or its pictures too."""

SHORTEST = 10
"""In pages."""
# Patterns match lines in lower case with the spaces taken out.
_INDEX = re.compile(r"ee[xd]i|energyefficiency(?:existing|design)")
_TITLE = re.compile(
    r"ee[xd]i\W{0,3}(?:technicalfile|calcula)"
    r"|(?:technicalfile|calcula.{1,2}on)(?:for|of)(?:the)?ee[xd]i"
)
_OF_ONE_SHIP = re.compile(r"imo\D{0,24}(?<!\d)[5-9]\d{6}")
_LONGEST_TITLE = 60
_OWN_LETTERS = 25
_AROUND = 2
_TITLE_LINES = 12
_OPENING_PAGES = 3
_MOST_CERTIFYING_PAGES = 20


def plan_reading(texts: Iterable[str]) -> list[Effort] | None:
    """The effort that each page is worth, or None if the document may be a technical file and is to be read whole."""
    pages: list[list[str]] = []
    names_the_index = names_a_ship = False
    for text in texts:
        lines = [] if is_garbled(text[:1200]) else ["".join(line.split()) for line in text.lower().splitlines()]
        pages.append(lines)
        whole = "|".join(lines)
        names_the_index = names_the_index or bool(_INDEX.search(whole))
        names_a_ship = names_a_ship or bool(_OF_ONE_SHIP.search(whole))
        if (names_the_index and names_a_ship) or (len(pages) <= 2 and is_titled(lines)):
            return None
    has_text = _have_text_of_their_own(pages)
    if sum(has_text) < 0.6 * len(pages):
        return None
    plan: list[Effort] = ["none" if own else "all" for own in has_text]
    for place, lines in enumerate(pages):
        if _INDEX.search("".join(lines)):
            effort: Effort = "all" if is_titled(lines) else "text"
            for near in range(max(0, place - _AROUND), min(len(pages), place + _AROUND + 1)):
                plan[near] = "all" if plan[near] == "all" else effort
    for place in _certifying(pages):
        plan[place] = "all"
    return plan


def _certifying(pages: list[list[str]]) -> list[int]:
    """Of a long supporting document: its first pages, and those that speak of what it certifies."""
    titles = (line for lines in pages[:2] for line in lines[:_TITLE_LINES] if len(line) < 2 * _LONGEST_TITLE)
    if not (kind := next(filter(None, map(kind_named_in, titles)), "")):
        return []
    signs = {place: len(set(CERTIFYING[kind].findall("".join(lines)))) for place, lines in enumerate(pages)}
    likeliest = sorted((place for place in signs if signs[place]), key=lambda place: -signs[place])
    return [*range(_OPENING_PAGES), *likeliest[:_MOST_CERTIFYING_PAGES]]


def is_titled(lines: Iterable[str]) -> bool:
    return any(len(line) < _LONGEST_TITLE and _TITLE.search(line) for line in lines)


def _have_text_of_their_own(pages: list[list[str]]) -> list[bool]:
    """A scan may carry a running head or a page number as text."""
    letters = [{re.sub(r"[\W\d]+", "", line) for line in lines} for lines in pages]
    counts = Counter(line for page in letters for line in page)
    most = len(pages) / 2
    return [
        sum(len(line) for line in page if counts[line] < most) >= _OWN_LETTERS or sum(map(len, lines)) > 400
        for page, lines in zip(letters, pages, strict=True)
    ]
