"""From a page's words to the tokens that lines are made of, and the grid of its rules."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from extractors.layout.cells import Cell
from extractors.layout.equations import write_out_equations
from extractors.layout.grid import Grid
from extractors.layout.lines import LEADER
from extractors.page import Page, Rule, Word

_TYPED_RULE = re.compile(r"[-─━═=+—]{5,}")
_JOINTS = ("+", "十")
_FEWEST_JOINTS = 3
_SPACE = 0.9
"""In font sizes."""


def page_to_tokens(page: Page) -> tuple[list[Cell], Grid]:
    page = _with_typed_rules_whole(page)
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


def _with_typed_rules_whole(page: Page) -> Page:
    """On a scan `+----+----+` is short rules between plus signs, which would pass for a sum of fractions."""
    joints = [word for word in page.words if word.source == "ocr" and word.text in _JOINTS]
    for joint in joints if len(joints) >= _FEWEST_JOINTS else ():
        line = [word for word in page.words if abs(word.baseline - joint.baseline) < 0.5 * joint.size]
        if len(line) >= _FEWEST_JOINTS and all(word.text in _JOINTS or not word.text.strip("-") for word in line):
            y = (joint.y0 + joint.y1) / 2
            kept = (rule for rule in page.rules if not joint.y0 < rule.y0 == rule.y1 < joint.y1)
            whole = Rule(min(word.x0 for word in line), y, max(word.x1 for word in line), y)
            page = replace(page, words=tuple(word for word in page.words if word not in line), rules=(*kept, whole))
    return page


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
