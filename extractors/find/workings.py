"""Finds each equation with figures put in, and tells whether it closes: whether it gives its printed result."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from extractors.find.expressions import Expression, Node, Operand, evaluate, operands_of, parse
from extractors.find.facts import Place, Span
from extractors.layout.cells import Cell
from extractors.numbers import Figure, Notation, Number, numbers_in
from extractors.units import KW_PER_PS, unit_at

_HAS_ARITHMETIC = re.compile(r"[\d)\]%a-zW]\s*(?:[×*·^+/x]|-|of )\s*[(\[{-]*\s*(?:\d|√|min|max)|(?i:min|max)\s*[(\[{]")
_SIGN = re.compile(
    r"(?P<s>\s+)|(?P<m>(?i:min)\.?\s*[(\[{])|(?P<M>(?i:max)\.?\s*[(\[{])|(?P<r>√|sqrt|SQRT)|(?P<l>ln\b)|(?P<p>\*\*)"
    r"|(?P<t>[×*·]|[xX](?![A-Za-z_]))|(?P<o>[(\[{])|(?P<c>[)\]}])|(?P<k>[,;])|(?P<e>[=≈≒])|(?P<a>[-+/^])|(?P<w>\w+|.)"
)
_REST_OF_A_UNIT = re.compile(r"(?:[-/·.][a-z]+)+")
_STROKE = re.compile(r" ?/ ?")
_LETTERS = {"m": "m(", "M": "M(", "p": "^", "t": "*", "o": "(", "c": ")", "k": ",", "e": "="}
# A share in per cent, grams in kilograms or tonnes, and a power in horsepower.
_SCALES = (1, 100, 0.01, 1e3, 1e-3, 1e6, 1e-6, KW_PER_PS, 1 / KW_PER_PS)
_MOST_TOKENS = 260
_MOST_AMBIGUOUS = 6


@dataclass(frozen=True, eq=False)
class Working:
    expression: Expression
    result: Operand | None
    span: Span
    place: Place
    lead: str = ""
    """The words before it."""

    @cached_property
    def value(self) -> float:
        return evaluate(self.expression)

    @cached_property
    def play(self) -> float:
        """How far the rounding of its operands can move its value."""
        rounded = (each for each in operands_of(self.expression, in_exponents=False) if _may_be_rounded(each))
        moves = (abs(evaluate(self.expression, {each: each.value + each.half_step}) - self.value) for each in rounded)
        return sum(move for move in moves if math.isfinite(move))

    @cached_property
    def closes(self) -> bool:
        return self.result is not None and self.gives(self.result.value, self.result.half_step)

    def gives(self, value: float, half_step: float, changed: Mapping[Operand, float] | None = None) -> bool:
        own = evaluate(self.expression, changed) if changed else self.value
        return any(abs(own * scale - value) <= half_step + self.play * scale + 1e-9 * abs(value) for scale in _SCALES)

    @property
    def text(self) -> str:
        shown = self.span.text.strip()
        return f"{shown} = {self.result.span.text}" if self.result else shown


def _may_be_rounded(operand: Operand) -> bool:
    """A short figure such as 0.75, 20 or 1.0 is a constant of the rules."""
    digits = re.sub(r"\D", "", operand.span.text).lstrip("0")
    return len(digits) > 2 and (operand.value != 1 or len(digits) > 3)


class _Token(NamedTuple):
    shape: str
    start: int
    end: int
    number: Number | None = None


def workings_in(cell: Cell, place: Place, notation: Notation, lead: str = "") -> list[Working]:
    if not _HAS_ARITHMETIC.search(cell.text) or len(numbers_in(cell.text)) < 2:
        return []
    found = []
    for sides in _equations(_tokens(cell.text)):
        for position, side in enumerate(sides):
            if sum(token.shape == "n" for token in side) < 2:
                continue
            results = (later for later in sides[position + 1 :] if _shape(later) == "n")
            result = next((token for token in next(results, ()) if token.number), None)
            if result is None and not re.search(r"[+*^mM]", _shape(side)):
                continue  # "13.5 kn (7,898 kW)" is no product.
            words = f"{lead} {cell.text[max(side[0].start - 120, 0) : side[0].start]}"
            span = Span(cell, side[0].start, side[-1].end)
            found += _read(side, result, Working(Node("", ()), None, span, place, words), notation)
    return found


def with_result(working: Working, cell: Cell, notation: Notation) -> Working:
    """For a table that has the working in one cell and its result in another."""
    number = numbers_in(cell.text)[0]
    readings = [replace(working, result=_operand(cell, number, f)) for f in notation.in_order(number.figures)]
    return next((each for each in readings if each.closes), readings[0])


def _tokens(text: str) -> list[_Token]:
    tokens: list[_Token] = []
    reached = 0
    for number in (*(n for n in numbers_in(text) if n.text[0].isdigit()), None):
        for sign in _SIGN.finditer(text, reached, number.start if number else len(text)):
            kind = sign.lastgroup or "w"
            is_share_of = sign[0] == "of" and tokens and tokens[-1].number and tokens[-1].number.dimension == "percent"
            if kind != "s":
                shape = "*" if is_share_of else sign[0] if kind == "a" else _LETTERS.get(kind, kind)
                tokens.append(_Token(shape, *sign.span()))
        if number:
            # What looks like a footnote mark before a unit may be an exponent.
            reached = number.end if text[number.end : number.end + 1] == "^" else number.unit_end
            if number.unit and (rest := _REST_OF_A_UNIT.match(text, reached)):
                reached = rest.end()
            elif number.unit and (stroke := _STROKE.match(text, reached)):
                # The unit may follow in a second language.
                again = unit_at(text, stroke.end())
                reached = again[1] if again and again[0] == number.unit else reached
            tokens.append(_Token("n", number.start, reached, number))
    return tokens


def _shape(tokens: list[_Token]) -> str:
    return "".join(token.shape for token in tokens)


def _equations(tokens: list[_Token]) -> Iterator[list[list[_Token]]]:
    """Each run of sides that are all figures and are set equal to one another."""
    sides: list[list[_Token]] = []
    side: list[_Token] = []
    depth = 0
    for before, token in zip([None, *tokens], [*tokens, _Token("w", 0, 0)], strict=True):
        opens = token.shape.endswith("(")
        is_aside = token.shape == "(" and len(side) == 1 and bool(sides) and side[0].shape == "n"
        runs_into = before is not None and before.shape == token.shape == "n"
        ends = token.shape in "w=" or (token.shape in ",)" and depth == 0) or runs_into
        if ends or (is_aside and not _is_a_factor(tokens, token)):
            whole = _trimmed(side, depth, is_first=not sides)
            sides += [whole] if whole else []
            if token.shape != "=" or not whole:
                yield sides
                sides = []
            # What follows a closing bracket may only go on with an expression in symbols.
            side, depth = [token] if token.shape in "n()" else [], int(opens)
        else:
            side.append(token)
            depth += opens - (token.shape == ")")


def _is_a_factor(tokens: list[_Token], bracket: _Token) -> bool:
    """`0.75 (9960 - 640)` is a product, and `6,092 kW (57% of MCR)` a result with a remark."""
    inside = _shape(tokens[tokens.index(bracket) :][:40]).partition(")")[0]
    return "w" not in inside and inside.count("n") > 1


def _trimmed(side: list[_Token], depth: int, *, is_first: bool) -> list[_Token]:
    """Nothing, if the figures are only part of an expression in symbols."""
    while is_first and depth > 0 and side and side[0].shape == "(":
        side, depth = side[1:], depth - 1
    if side and side[-1].shape == "(" and len(side) > 1 and side[-2].shape in "n)":
        side, depth = side[:-1], depth - 1
    is_whole = side and not depth and side[0].shape not in "+-*/^)" and side[-1].shape in "n)"
    return side if is_whole and len(side) < _MOST_TOKENS else []


def _with_implied_signs(side: list[_Token]) -> str:
    shape = re.sub(r"(?<=[n)])(?=[(mMrl])|(?<=\))(?=n)", "*", _shape(side))
    numbers = [token.number.text for token in side if token.number]

    def bracketed(fraction: re.Match[str]) -> str:
        top = shape.count("n", 0, fraction.start())
        is_exponent = numbers[top] in ("1", "2") and numbers[top + 1] in ("2", "3", "9")
        return "^(n/n)" if is_exponent else fraction[0]

    return re.sub(r"\^(?:n/n|\(n\)/\(n\))", bracketed, shape)


def _operand(cell: Cell, number: Number, figure: Figure) -> Operand:
    scale = 0.01 if number.dimension == "percent" else 1
    span, factor = Span(cell, number.start, number.end), number.unit.factor if number.unit else 1
    return Operand(figure.value * scale, figure.half_step * scale, span, number.dimension, factor)


def _read(side: list[_Token], result: _Token | None, blank: Working, notation: Notation) -> list[Working]:
    """With the document's decimal mark, unless it only closes with the other one in a figure such as 3,206."""
    shape, cell = _with_implied_signs(side), blank.span.cell
    numbers = [token.number for token in (*side, result) if token and token.number]
    choices = [notation.in_order(number.figures) for number in numbers]
    if result is None or not notation.is_mixed or sum(len(each) > 1 for each in choices) > _MOST_AMBIGUOUS:
        choices = [each[:1] for each in choices]
    readings = []
    for figures in product(*choices):
        operands = [_operand(cell, number, figure) for number, figure in zip(numbers, figures, strict=True)]
        if (expression := parse(shape, operands)) is None:
            return []
        working = replace(blank, expression=expression, result=operands[-1] if result else None)
        if working.closes:
            return [working]
        readings.append(working)
    return readings[:1] if math.isfinite(readings[0].value) else []
