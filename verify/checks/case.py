"""What every check needs to know about one file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from verify.checks.inputs import Inputs
from verify.checks.rounding import Comparison
from verify.recompute.trace import Trace
from verify.report import Finding, Reading, Severity, Stated
from verify.rules.sources import Rule
from verify.wording import accept_option, confirm_option, distinct


class Doubt(NamedTuple):
    """A rule that may not hold for this ship."""

    code: str
    quantity: str
    message: str
    rule: Rule
    about: tuple[str, ...]
    may_comply: bool = False
    """If the rule does not hold, the ship may be within its required index."""
    settle: str = ""


@dataclass
class Case:
    inputs: Inputs
    comparison: Comparison
    unread: tuple[Finding, ...] = ()
    """Open remarks that part of the file was not read."""
    uncertain: set[str] = field(default_factory=set)
    second_thoughts: dict[str, str] = field(default_factory=dict)
    """Why a value that was read with certainty is among the uncertain ones."""
    unsettled: set[str] = field(default_factory=set)
    """Values where the file differs from us and may be right."""
    origins: dict[str, str] = field(default_factory=dict)
    """What the file's own pages show that it did wrong to get a value."""
    doubts: tuple[Doubt, ...] = ()

    @property
    def trace(self) -> Trace:
        return self.comparison.trace

    @property
    def stated(self) -> dict[str, Stated]:
        return self.inputs.stated

    @property
    def index(self) -> str:
        return self.inputs.ship.index

    def basis(self, *names: str) -> set[str]:
        """These values and all that they rest on."""
        steps = self.trace.steps
        return set(names).union(*(steps[name].ancestry for name in names if name in steps))

    def doubted_rules(self, name: str) -> Iterator[Rule]:
        """The unconfirmed rules behind a value, back to where the file's own figures bear us out."""
        step = self.trace.steps[name]
        if step.rule.in_doubt:
            yield step.rule
        for each in step.inputs:
            if each in self.trace.steps and each not in self.comparison.agreed:
                yield from self.doubted_rules(each)

    def confirmation(self, names: Iterable[str]) -> str:
        return " ".join(confirm_option(name, self.stated[name]) for name in sorted(names))

    def finding(
        self,
        code: str,
        severity: Severity,
        quantity: str | None,
        message: str,
        *,
        about: Iterable[str] = (),
        evidence: Iterable[Reading] = (),
        step: str = "",
        effect: str = "",
        settle: str = "",
    ) -> Finding:
        """`about` names the stated values to show after `evidence`; `step` the value whose working and rule to show."""
        stated = (without_others(self.stated[name]) for name in about if name in self.stated)
        readings = tuple(dict.fromkeys((*map(without_others, evidence), *stated)))
        derived = self.trace.steps.get(step)
        return Finding(
            code=code,
            severity=severity,
            quantity=quantity,
            pages=tuple(sorted({reading.page for reading in readings if reading.page})),
            message=message,
            evidence=readings,
            working=f"{self.trace.working(step)} = {derived.value:.6g}" if derived and derived.inputs else "",
            rule=str(derived.rule) if derived else "",
            effect=effect,
            settle=(settle or accept_option(code, quantity)) if severity == "review" else "",
        )

    def effect_of(self, name: str, value: float) -> str:
        """What the index would be with this value in place of ours."""
        for result in ("attained", "required"):
            right = self.trace.values.get(result)
            if result not in self.trace.steps or name not in self.basis(result) or not right:
                continue
            wrong = self.trace.evaluate(result, {name: value})
            if wrong is None or abs(wrong / right - 1) < 5e-5:
                continue
            side = "in the ship's favour" if (wrong < right) == (result == "attained") else "against the ship"
            change = f"{abs(wrong / right - 1):.{1 if abs(wrong / right - 1) >= 0.001 else 2}%}"
            direction = "lower" if wrong < right else "higher"
            theirs, own = distinct(wrong, right)
            if name == result:
                return f"The stated value is {change} {direction} than {own}, {side}."
            return (
                f"With {value:,.6g} the {result} {self.index} is {theirs} instead of {own}: "
                f"{change} {direction}, {side}."
            )
        return ""


def without_others(reading: Reading) -> Reading:
    if isinstance(reading, Stated):
        return Reading(**{name: value for name, value in reading.__dict__.items() if name != "others"})
    return reading
