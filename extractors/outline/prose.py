"""Where a paragraph or an equation runs on to the next line, and where its sentences end."""

import re
from itertools import pairwise

from extractors.layout.cells import Row
from extractors.outline.sections import NUMBERING

_UNFINISHED = re.compile(r"(?:[,(=×·+/-]|\b(?:of|at|the|with|for|and|to|in|is|as|by|an?|x|gives))$|\([^()]*\d[^()]*$")
_STATEMENT = re.compile(r"[^:=,.]{1,45}[:=]\s*\S")
_FULL_STOP = re.compile(r"(?<=[\w)%\]\"])\.\s+(?=[A-Z(Σ\"]|f_|[^\x00-\u2fff])")
_ABBREVIATION = re.compile(
    r"(?:\b(?:no|nos|nr|max|min|aux|ref|req|att|approx|abt|cont|spec|reg|res|rev|fig|eng|gen|incl|red|lim|acc|vs|co)"
    r"|\.[A-Z]|\b[A-SU-Z])$",
    re.I,
)
# In units of type size.
_LINE_GAP = 0.95
_FULL_LINE = 27


def sentences_of(text: str) -> list[tuple[int, int]]:
    stops = [
        stop.end()
        for stop in _FULL_STOP.finditer(text)
        if not _ABBREVIATION.search(text[max(stop.start() - 8, 0) : stop.start()])
    ]
    return list(pairwise([0, *stops, len(text)]))


def runs_on(so_far: str, before: Row, row: Row) -> bool:
    upper, lower = before.cells[-1], row.cells[0]
    if lower.text[0] in "=+×≈" or so_far[-1] in "=+×":
        return "=" in so_far or lower.text[0] == "=" or len(so_far) < 80
    is_plain_text = lower.size < 2
    gap = lower.y0 - upper.y1 if row.page == before.page else 0
    if row.is_item or gap > (0 if is_plain_text else _LINE_GAP * lower.size):
        return False
    if gap < -3 * lower.size:
        return bool(_UNFINISHED.search(so_far[-80:])) and lower.x0 > upper.x0  # At the head of the next column.
    if not 0.85 < lower.size / upper.size < 1.18:
        return False
    if _UNFINISHED.search(so_far[-80:]) and not (so_far[-1] in "/-" and _STATEMENT.match(lower.text)):
        return True
    if so_far[-1] in ".:" or (lower.bold and not upper.bold):
        return False
    if lower.text[0].islower() and not re.match(r"\w{1,3}(?:_\S+)? ?[=:]|f_?[ijclwm]", lower.text):
        return True
    is_full = upper.x1 - upper.x0 > (2.4 if is_plain_text else 1) * _FULL_LINE * upper.size
    is_prose = len(re.findall(r"\b[a-z]{2,}\b", upper.text)) > 4
    begins_anew = _STATEMENT.match(lower.text) or (
        NUMBERING.match(lower.text) and not re.search(r"\d \w?[a-z]?\b", lower.text[:12])
    )
    return is_full and is_prose and not begins_anew and row.page == before.page
