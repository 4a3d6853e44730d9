"""The record of a recomputation: each derived value with its formula, inputs and rule."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from verify.report import Index, Severity, Value
from verify.rules.sources import AS_GIVEN, Rule
from verify.wording import figure

Formula = Callable[..., float]


class Unavailable(Exception):
    """A step lacks an input. The trace has recorded which."""


@dataclass(frozen=True)
class Ship:
    index: Index
    data: Mapping[str, Value]
    """The primary data."""
    declared: Mapping[str, float] = field(default_factory=dict)
    """Derived values of the file. They show which factors and methods it claims, and stand in where it gives no
    inputs to derive them from."""
    blocked: frozenset[str] = frozenset()
    """Names with impossible values: nothing that depends on one is computed."""
    claims_all: bool = False
    """Apply every factor whose inputs are there, as a calculator does."""

    def with_data(self, data: Mapping[str, Value]) -> "Ship":
        return replace(self, data=data)


class Slip(NamedTuple):
    """A known mistake, and the value that it gives (or the values between which it lies)."""

    text: str
    values: tuple[float, ...]


class Remark(NamedTuple):
    code: str
    quantity: str
    message: str
    severity: Severity = "note"
    settle: str = ""


class Step(NamedTuple):
    name: str
    value: float
    inputs: tuple[str, ...]
    formula: Formula
    """Monotonic in each input, so that rounding can be carried through it."""
    template: str
    rule: Rule
    ancestry: frozenset[str]
    spread: Sequence[Formula] = ()
    """Other ways to the same value, such as linear interpolation. Anything between them agrees."""
    also: Sequence[float] = ()
    """What a file may rightly print under this name without calculating with it."""
    slips: Callable[[], Iterable[Slip]] = tuple
    lacks: tuple[str, ...] | None = None
    """For a value taken as given: the inputs that would let us derive it."""


@dataclass
class Trace:
    ship: Ship
    picks: Mapping[str, str]
    """The option taken at each choice, where it is not the first."""
    values: dict[str, float] = field(default_factory=dict)
    steps: dict[str, Step] = field(default_factory=dict)
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    refused: set[str] = field(default_factory=set)
    """The blocked names that a step needed."""
    remarks: list[Remark] = field(default_factory=list)
    failed: set[str] = field(default_factory=set)
    has_requirement: bool = True
    speed_may_be_given: bool = False
    """The route to V_ref is a guess from the wording, so a mismatch may only mean that the guess is wrong."""

    def __post_init__(self) -> None:
        self.values = {name: value for name, value in self.ship.data.items() if isinstance(value, float)}
        self._suffixes: dict[str, list[str]] = {}
        for name in (*self.ship.data, *self.ship.declared, *self.ship.blocked):
            base, _, suffix = name.partition(".")
            if suffix:
                self._suffixes.setdefault(base, []).append(suffix)

    @property
    def ship_type(self) -> str:
        return self.text("ship_type")

    def text(self, name: str) -> str:
        value = self.ship.data.get(name)
        return value if isinstance(value, str) else ""

    def flag(self, name: str) -> bool | None:
        value = self.ship.data.get(name)
        return value if isinstance(value, bool) else None

    def suffixes(self, *bases: str) -> list[str]:
        found = {suffix for base in bases for suffix in self._suffixes.get(base, ())}
        return sorted(found, key=lambda suffix: (len(suffix), suffix))

    def knows(self, name: str) -> bool:
        return name in self.values or (name in self.ship.data and name not in self.failed)

    def has(self, name: str) -> bool:
        """Whether an optional input is there. One that is there but unusable stops the step."""
        if self.knows(name):
            return True
        if name in self.ship.blocked:
            self.refused.add(name)
            raise Unavailable
        if name in self.failed:
            raise Unavailable
        return False

    def absent(self, *names: str) -> tuple[str, ...]:
        """Those of the names that the file does not give."""
        return tuple(name for name in names if not self.has(name))

    def need(self, *names: str) -> None:
        lacking = [name for name in names if not self.knows(name)]
        for name in lacking:
            if name in self.ship.blocked:
                self.refused.add(name)
            elif name not in self.failed and name not in self.missing:
                self.missing.append(name)
        if lacking:
            raise Unavailable

    def attempt(self, name: str, derive: Callable[..., object], *arguments: object) -> None:
        """Derive one value if its inputs allow. What depends on a failure fails without a report of its own."""
        try:
            derive(self, *arguments)
        except Unavailable:
            self.values.pop(name, None)
            self.failed.add(name)

    def add(
        self,
        name: str,
        inputs: Sequence[str],
        formula: Formula,
        template: str,
        rule: Rule,
        *,
        sources: Iterable[str] = (),
        spread: Sequence[Formula] = (),
        also: Sequence[float] = (),
        slips: Callable[[], Iterable[Slip]] = tuple,
        lacks: tuple[str, ...] | None = None,
    ) -> float:
        """`template` takes the inputs' values; `sources` are what else the step rests on, such as the ship type."""
        self.need(*inputs)
        value = apply(formula, [self.values[each] for each in inputs])
        if value is None:
            raise Unavailable
        ancestry = {*inputs, *sources}
        ancestry = ancestry.union(*(self.steps[each].ancestry for each in ancestry if each in self.steps))
        self.values[name] = value
        self.steps[name] = Step(
            name, value, tuple(inputs), formula, template, rule, frozenset(ancestry), spread, also, slips, lacks
        )
        return value

    def constant(self, name: str, value: float, working: str, rule: Rule, *sources: str) -> None:
        self.add(name, (), lambda: value, working, rule, sources=sources)

    def take_given(self, name: str, lacks: Sequence[str]) -> bool:
        """Take the file's own value, if it has one, where the inputs to derive it are lacking."""
        if name in self.ship.blocked:
            self.need(name)
        if name not in self.ship.declared:
            return False
        value = self.ship.declared[name]
        self.add(name, (), lambda: value, "as given", AS_GIVEN, lacks=tuple(lacks))
        return True

    def given_instead(self, name: str, *inputs: str) -> bool:
        """True if an input is absent and the file's own value stands in. Stops the step if it has none."""
        lacking = self.absent(*inputs)
        if lacking and self.take_given(name, lacking):
            return True
        self.need(*inputs)
        return False

    def choose(self, key: str, *options: str) -> str:
        """A point where the rules allow several readings. The check looks for the one that the file follows."""
        if len(options) > 1:
            self.choices[key] = options
        picked = self.picks.get(key)
        return picked if picked is not None and picked in options else options[0]

    def assume(self, key: str, quantity: str, assumption: str, *, typed: bool = True) -> bool:
        """Fill a gap, but only if the file's result then follows, or if `typed` and this is a calculator."""
        if not (typed and self.ship.claims_all) and self.choose(key, "no", "yes") == "no":
            return False
        self.note(quantity, assumption)
        return True

    def note(self, quantity: str, message: str) -> None:
        self.remarks.append(Remark("method-used", quantity, message))

    def working(self, name: str) -> str:
        step = self.steps[name]
        return step.template.format(*(figure(self.values[each]) for each in step.inputs))

    def evaluate(self, name: str, changed: Mapping[str, float]) -> float | None:
        """A value as it would be with some values before it changed."""
        if name in changed:
            return changed[name]
        step = self.steps.get(name)
        if step is None or step.ancestry.isdisjoint(changed):
            return self.values.get(name)
        inputs = [self.evaluate(each, changed) for each in step.inputs]
        return None if None in inputs else apply(step.formula, inputs)


def apply(formula: Formula, inputs: Sequence[float | None]) -> float | None:
    """The formula's value, or None where these inputs lie outside its domain."""
    try:
        value = float(formula(*inputs))
    except (ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None


def same(value: float) -> float:
    return value


def total(*values: float) -> float:
    return sum(values)


def weighted_mean(*weights_then_values: float) -> float:
    count = len(weights_then_values) // 2
    weights, values = weights_then_values[:count], weights_then_values[count:]
    return sum(weight * value for weight, value in zip(weights, values, strict=True)) / sum(weights)


def weighted_template(count: int) -> str:
    products = " + ".join(f"{{{each}}} × {{{count + each}}}" for each in range(count))
    return f"({products}) / ({' + '.join(f'{{{each}}}' for each in range(count))})"
