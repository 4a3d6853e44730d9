"""Mends words whose ligatures have a wrong Unicode map, such as `ReducƟon`, `Reduc7on` or `Reduc on`.

The wrong character differs from font to font and from file to file, so it is told by the word round it.
"""

import re
from functools import cache, lru_cache
from itertools import product

from extractors.page import Word

_LIGATURE = re.compile("(ffi|ffl|tti|ff|fi|fl|ft|tf|ti|tt)")
# The words of labels, headings and conclusions that hold a ligature.
_WORDS = """
    after alternative application approximation attachment attained calculation calorific certificate certified
    classification coefficient combination condition configuration confirmed consumption continuous conventional
    correction definition derating description determination deviation difference distillate documentation draft
    effective efficiency efficient equation estimated estimation existing figure file final fitted fixed flag fleet
    fraction fulfil fulfilled generating generation heating identification information innovative installation
    interpolation introduction lifting limitation limiting liquefied modification modified multiplied national
    notation official operating operation option particular permitted prediction quantity rating ratio reduction
    regulation reliquefaction resolution retrofit revolution satisfied satisfies satisfy section setting shaft shuttle
    specific specification specified statistical submitted verification verified verifier kilowatt
"""
_SHORTEST_BY_LETTER = 8
"""In a shorter word a wrong letter, or none, may spell another word: rating, racing, rang."""
_ODD = re.compile("[^a-z]")
_PARTS = re.compile(r"(^[(\[\"“]+|[.,:;)\]\"”]+$|[-/](?=[A-Za-z]{3}))")
# Calibri's, as Microsoft's PDF printer maps them.
_USUAL = {"Ɵ": "ti", "Ʃ": "tt", "ƫ": "tti", "Ō": "ft", "ƞ": "tf"}
_USUAL_IN_A_WORD = re.compile("(?<=[a-z])[ƟƩƫŌƞ]|(?<=[A-Z])[ƟƩƫ](?=[a-z])|Ɵ(?=[a-z]{2})")


@cache
def _spellings() -> dict[str, str]:
    """Each word by the ways in which it may come out. `?` stands for any character."""
    spellings: dict[str, str] = {}
    for word in (stem + ending for stem in _WORDS.split() for ending in ("", "s")):
        is_long = len(word.removesuffix("s")) >= _SHORTEST_BY_LETTER or word.startswith("continuous")
        choices = [
            (part,) if place % 2 == 0 else (part, "?", part[0], "") if is_long else (part, "?")
            for place, part in enumerate(_LIGATURE.split(word))
        ]
        spellings |= {"".join(parts): word for parts in product(*choices)}
    return spellings


@cache
def _openings() -> frozenset[str]:
    return frozenset(spelling.partition("?")[0] for spelling in _spellings() if spelling.find("?") > 0)


@lru_cache(maxsize=16384)
def _mended(text: str) -> str:
    if len(text) < 3 or not any(map(str.islower, text)):
        return text
    if (whole := _mended_word(text)) != text:
        return whole
    if not text.isalpha():
        text = "".join(map(_mended_word, _PARTS.split(text)))
    return text if text.isascii() else _USUAL_IN_A_WORD.sub(lambda glyph: _USUAL[glyph[0]], text)


def _mended_word(text: str) -> str:
    is_capital = "A" <= text[:1] <= "Z"
    rest = text[is_capital:]
    if len(text) < 3 or (len(text) < 5 and text.isascii() and not text.lower().startswith(("sha", "dra"))):
        return text
    key, spellings = text[:is_capital].lower() + _ODD.sub("?", rest), _spellings()
    word = spellings.get(key)
    if word is None and len(key) >= _SHORTEST_BY_LETTER - 1 and "?" not in key:
        word = next(filter(None, (spellings.get(f"{key[:n]}?{key[n + 1 :]}") for n in range(1, len(key) - 1))), None)
    return text if word is None else word.capitalize() if is_capital else word


def mend_ligatures(words: list[Word]) -> list[Word]:
    """`words` are in the order of painting."""
    mended: list[Word] = []
    openings, is_open = _openings(), False
    for word in words:
        # A ligature that is mapped to a space breaks its word in two.
        if is_open and (last := mended[-1]).baseline == word.baseline and 0 < word.x0 - last.x1 < 1.1 * word.size:
            broken = f"{last.text}?{word.text}"
            if "?" not in (text := _mended(broken)):
                mended[-1], is_open = last._replace(text=text, x1=word.x1), False
                continue
        text = _mended(word.text)
        mended.append(word if text == word.text else word._replace(text=text))
        is_open = text.lstrip("([").lower() in openings
    return mended
