"""Letters and digits that are set apart become words again."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from extractors.page import Word
from extractors.reading.drawn import Span

# In font sizes.
_WIDEST = 0.8
_WIDEST_IN_A_FIGURE = 1.6
_KERNING = 0.13
_NEARLY_TOUCHING = 0.27

_LONGEST_PIECE = 3
_SPELLS_SOMETHING = re.compile(r"\d[.,]?\d|[^\W\d]{3}|^[kK][WnN]$")
_FIGURE_WITH_A_MARK = re.compile(r"\d{1,3}(?:[.,]\d{3})*[.,]\d+|\d+[.,]\d+|\d{7}")
_ONE_FIGURE = re.compile(r"\d{3,}")


def join_spaced(words: list[Word], spans: Sequence[Span]) -> list[Word]:
    """`words` are in the order of painting."""
    runs = list(_runs(words))
    if not runs:
        return words
    spaces: dict[int, list[float]] = {}
    for span in spans:
        for code, _, (x, y), _ in span["chars"]:
            if code in (32, 0xA0):
                spaces.setdefault(round(y), []).append(x)
    joined, done = [], 0
    for start, end in runs:
        run, around = words[start:end], words[max(0, start - 1) : end + 1]
        joined += words[done:start] + _rejoined(run, spaces.get(round(run[0].baseline), []), _word_space(around))
        done = end
    return joined + words[done:]


def _runs(words: list[Word]) -> Iterator[tuple[int, int]]:
    """Stretches of single glyphs along a line. Kerning may have drawn two or three of them together."""
    start = end = 0
    for place in [place for place, word in enumerate(words) if len(word.text) <= _LONGEST_PIECE]:
        if place != end or not place or not _follows(words[place - 1], words[place]):
            if end - start > 1:
                yield start, end
            start = place
        end = place + 1
    if end - start > 1:
        yield start, end


def _follows(left: Word, right: Word) -> bool:
    if left.baseline != right.baseline or left.size != right.size:
        return False
    gap = (right.x0 - left.x1) / left.size
    return 0.1 < gap < _WIDEST_IN_A_FIGURE and (min(len(left.text), len(right.text)) == 1 or gap < _NEARLY_TOUCHING)


def _word_space(words: list[Word]) -> float:
    """The least gap beside a long word, which shows what an ordinary space is on this line."""
    pairs = (pair for pair in pairwise(words) if max(len(word.text) for word in pair) > _LONGEST_PIECE)
    return min((abs(b.x0 - a.x1) / a.size for a, b in pairs if a.baseline == b.baseline), default=math.inf)


def _rejoined(run: list[Word], spaces: list[float], word_space: float) -> list[Word]:
    size = run[0].size
    gaps = [(right.x0 - left.x1) / size for left, right in pairwise(run)]
    typed = [any(left.x1 - 0.1 * size < x < right.x0 for x in spaces) for left, right in pairwise(run)]
    usual = sorted(gaps)[(len(gaps) - 1) // 3]
    # Someone may have typed a space after every digit. Otherwise a space ends a word.
    is_typed_out = all(typed)
    groups = [[run[0]]]
    for word, gap, has_space in zip(run[1:], gaps, typed, strict=True):
        # In a row of boxes a point has more room round it than a digit.
        slack = _KERNING + (0.15 if usual > _WIDEST else 0)
        if gap > usual + slack or (has_space and not is_typed_out):
            groups.append([])
        groups[-1].append(word)
    if word_space < usual + _KERNING:  # TeX sets short words and signs this close, with no space between them.
        groups = [part for group in groups for part in ([group] if _is_digits(group) else [[word] for word in group])]
    return [word for group in groups for word in _as_one(group, usual, is_typed_out=is_typed_out)]


def _is_digits(group: list[Word]) -> bool:
    return all(len(word.text) == 1 and word.text in "0123456789.," for word in group)


def _as_one(group: list[Word], gap: float, *, is_typed_out: bool) -> list[Word]:
    text = "".join(word.text for word in group)
    singles = sum(len(word.text) == 1 for word in group)
    if is_typed_out or gap > _WIDEST:
        # The numbers of the cylinders, or a row of ones in a table, are no figure.
        is_figure = _FIGURE_WITH_A_MARK.fullmatch(text) or (gap < _WIDEST and _ONE_FIGURE.fullmatch(text))
        is_one = bool(is_figure) and singles == len(group) and text not in "0123456789" and len(set(text)) > 1
    else:
        is_even = singles == len(group) or (gap < _NEARLY_TOUCHING and 2 * singles > len(group))
        is_one = is_even and bool(_SPELLS_SOMETHING.search(text))
    if not is_one or len(group) == 1:
        return group
    # With the spacing after its last glyph, so that the next word is not taken for another cell.
    x1 = group[-1].x1 + (0 if is_typed_out or gap > _WIDEST else gap * group[0].size)
    return [group[0]._replace(text=text, x1=x1)]
