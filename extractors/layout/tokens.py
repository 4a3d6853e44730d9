"""From a page's words to the tokens that lines are made of, and the grid of its rules."""

import re
from itertools import pairwise

from extractors.layout.cells import Cell
from extractors.layout.equations import write_out_equations
from extractors.layout.grid import Grid
from extractors.layout.lines import LEADER
from extractors.page import Page, Rule, Word

_TYPED_RULE = re.compile(r"[-─━═=+—]{5,}")


def page_to_tokens(page: Page) -> tuple[list[Cell], Grid]:
    tokens, rules = [], list(page.rules)
    for word in page.words:
        if _TYPED_RULE.fullmatch(word.text):
            middle = (word.y0 + word.y1) / 2
            rules.append(Rule(word.x0, middle, word.x1, middle))
        elif word.size > 0:
            tokens += [Cell.of(part, page.number) for part in _split_at_leaders(word)]
    grid = Grid(rules)
    return write_out_equations([token for token in tokens if token.text.strip()], grid.free_bars()), grid


def _split_at_leaders(word: Word) -> list[Word]:
    if not LEADER.search(word.text):
        return [word]
    step = (word.x1 - word.x0) / len(word.text)
    cuts = sorted({0, len(word.text), *(edge for match in LEADER.finditer(word.text) for edge in match.span())})
    return [word._replace(text=word.text[a:b], x0=word.x0 + a * step, x1=word.x0 + b * step) for a, b in pairwise(cuts)]
