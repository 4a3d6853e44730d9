"""Arithmetic as files print it: one grammar, the value of an expression, and its sums and products."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from extractors.find.facts import Span

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

# An expression's shape has one letter for each token: n is a number, and m, M, r and l are min, max, root and ln.
_GRAMMAR = r"""
?sum: term | sum "+" term -> add | sum "-" term -> sub
?term: signed | term "*" signed -> mul | term "/" signed -> div
?signed: power | "-" signed -> neg
?power: atom | atom "^" exponent -> pow
?exponent: atom | "-" atom -> neg
?atom: NUMBER | "(" sum ")" | "m(" sum ("," sum)+ ")" -> min | "M(" sum ("," sum)+ ")" -> max
    | "r" atom -> root | "l" atom -> ln
NUMBER: "n"
"""
_MOST_PRODUCTS = 48


@dataclass(frozen=True, eq=False)
class Operand:
    value: float
    half_step: float
    span: Span
    dimension: str = ""
    factor: float = 1.0
    """From the printed unit to our own."""


class Node(NamedTuple):
    operation: str
    arguments: tuple["Node | Operand", ...]


Expression = Node | Operand
Factor = tuple[Expression, float]
"""A base and its exponent."""


class Product(NamedTuple):
    sign: int
    factors: tuple[Factor, ...]

    def operands(self, exponent: float) -> list[Operand]:
        return [base for base, own in self.factors if isinstance(base, Operand) and abs(own - exponent) < 0.004]


@cache
def _parser() -> "Lark":
    from lark import Lark

    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic")


@lru_cache(maxsize=4096)
def _tree(shape: str) -> "Tree[Token] | Token | None":
    from lark import LarkError

    try:
        return _parser().parse(shape)
    except LarkError:
        return None


def parse(shape: str, operands: list[Operand]) -> Expression | None:
    if shape == "n":
        return operands[0]
    tree, pending = _tree(shape), iter(operands)

    def build(branch: "Tree[Token] | Token") -> Expression:
        if isinstance(branch, str):
            return next(pending)
        return Node(str(branch.data), tuple(build(child) for child in branch.children))

    return None if tree is None else build(tree)


def evaluate(expression: Expression, changed: Mapping[Operand, float] | None = None) -> float:
    """NaN where the arithmetic has no result."""
    try:
        return _value(expression, changed or {})
    except (ArithmeticError, ValueError):
        return math.nan


def _value(expression: Expression, changed: Mapping[Operand, float]) -> float:
    if isinstance(expression, Operand):
        return changed.get(expression, expression.value)
    first, *rest = [_value(argument, changed) for argument in expression.arguments]
    match expression.operation:
        case "mul":
            return first * rest[0]
        case "div":
            return first / rest[0]
        case "add":
            return first + rest[0]
        case "sub":
            return first - rest[0]
        case "pow":
            return math.pow(first, rest[0])
        case "neg":
            return -first
        case "root":
            return math.sqrt(first)
        case "ln":
            return math.log(first)
    return min(first, *rest) if expression.operation == "min" else max(first, *rest)


def operands_of(expression: Expression, *, in_exponents: bool = True) -> Iterator[Operand]:
    if isinstance(expression, Operand):
        yield expression
        return
    arguments = expression.arguments[:1] if expression.operation == "pow" and not in_exponents else expression.arguments
    for argument in arguments:
        yield from operands_of(argument, in_exponents=in_exponents)


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The whole, and each term of a sum, argument of a function or bracket within it."""
    yield expression
    for base, _ in factors_of(expression):
        if isinstance(base, Node):
            for argument in base.arguments:
                yield from subexpressions(argument)


def factors_of(expression: Expression, exponent: float = 1.0) -> list[Factor]:
    if isinstance(expression, Node):
        first, second = expression.arguments[0], expression.arguments[-1]
        if expression.operation in ("mul", "div"):
            return factors_of(first, exponent) + factors_of(second, exponent * (-1) ** (expression.operation == "div"))
        if expression.operation == "pow":
            return factors_of(first, exponent * evaluate(second))
    return [(expression, exponent)]


def products_of(expression: Expression) -> list[Product]:
    """Multiplied out into a sum of products."""
    if isinstance(expression, Node) and expression.operation in ("add", "sub", "neg"):
        *firsts, last = expression.arguments
        sign = 1 if expression.operation == "add" else -1
        kept = [each for first in firsts for each in products_of(first)]
        return kept + [Product(sign * each.sign, each.factors) for each in products_of(last)]
    choices = [
        products_of(base)
        if isinstance(base, Node) and base.operation in ("add", "sub", "neg") and exponent == 1
        else [Product(1, ((base, exponent),))]
        for base, exponent in factors_of(expression)
    ]
    if math.prod(map(len, choices)) > _MOST_PRODUCTS:
        return []
    return [
        Product(math.prod(each.sign for each in chosen), tuple(factor for each in chosen for factor in each.factors))
        for chosen in product(*choices)
    ]


def substituted(expression: Expression, parts: Mapping[Operand, Expression]) -> Expression:
    if isinstance(expression, Operand):
        return parts.get(expression, expression)
    return Node(expression.operation, tuple(substituted(argument, parts) for argument in expression.arguments))
