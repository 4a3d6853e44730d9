"""From a page's words to the tokens that lines are made of, and the grid of its rules."""

import re
from collections.abc import Sequence
from itertools import pairwise

from extractors.layout.cells import Cell
from extractors.layout.equations import write_out_equations
from extractors.layout.grid import Grid
from extractors.layout.lines import LEADER
from extractors.page import Page, Rule, Word

_TYPED_RULE = re.compile(r"[-─━═=+—]{5,}")
_SPACE = 0.9
"""In font sizes."""


def page_to_tokens(page: Page) -> tuple[list[Cell], Grid]:
    tokens, rules = [], list(page.rules)
    for word in page.words:
        if _TYPED_RULE.fullmatch(word.text):
            middle = (word.y0 + word.y1) / 2
            rules.append(Rule(word.x0, middle, word.x1, middle))
        elif word.size > 0:
            tokens += [Cell.of(part, page.number) for part in _split_at_leaders(word)]
    tokens = _closed_up(tokens, page.struck) if page.struck else tokens
    grid = Grid(rules)
    return write_out_equations([token for token in tokens if token.text.strip()], grid.free_bars()), grid


def _closed_up(tokens: list[Cell], struck: Sequence[Word]) -> list[Cell]:
    """Struck words leave no hole that would cut a sentence or a working into cells. Their neighbours take the room."""
    for word in sorted(struck, key=lambda word: word.x0):
        line = [token for token in tokens if abs(token.baseline - word.baseline) < 0.5 * word.size]
        if before := next((token for token in line if -1 < word.x0 - token.x1 < _SPACE * word.size), None):
            before.x1 = word.x1 - (0.15 * word.size if word.x0 - before.x1 > 0.12 * word.size else 0)
        elif after := next((token for token in line if -1 < token.x0 - word.x1 < _SPACE * word.size), None):
            after.x0 = word.x0
    # Of "Tanker / Bulk carrier / Gas carrier" only the choice is left, without the slashes.
    choices = [word for word in struck if word.text.strip("/*").isalpha() and not word.text.isupper()]
    for token in tokens:
        if "/" in (token.text[:1], token.text[-1:]) and any(_adjoins(token, word) for word in choices):
            token.text = re.sub("^/+|/+$", lambda slashes: " " * len(slashes[0]), token.text)
    return tokens


def _adjoins(token: Cell, word: Word) -> bool:
    is_level = abs(token.baseline - word.baseline) < 0.5 * word.size
    return is_level and max(token.x0 - word.x1, word.x0 - token.x1) < _SPACE * word.size


def _split_at_leaders(word: Word) -> list[Word]:
    if not LEADER.search(word.text):
        return [word]
    step = (word.x1 - word.x0) / len(word.text)
    cuts = sorted({0, len(word.text), *(edge for match in LEADER.finditer(word.text) for edge in match.span())})
    return [word._replace(text=word.text[a:b], x0=word.x0 + a * step, x1=word.x0 + b * step) for a, b in pairwise(cuts)]
