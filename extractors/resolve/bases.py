"""What an input rests on, as far as the file prints it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from extractors.find import Found
from extractors.find.facts import Fact
from extractors.find.operands import Sum
from extractors.resolve.choice import Choice
from extractors.resolve.standing import Setting
from extractors.vocabulary import Vocabulary


@dataclass(frozen=True)
class Basis:
    """The data against which one input is checked."""

    choices: Mapping[str, Choice] = field(default_factory=dict)
    origin: str = ""
    """What the file did to get its value, where that is not allowed."""
    bears_it_out: bool = False


@dataclass(frozen=True)
class Evidence:
    """All that the readers of a basis may look at."""

    found: Found
    setting: Setting
    chosen: Mapping[str, Choice]
    by_name: Mapping[str, list[Fact]]
    engines: int
    vocabulary: Vocabulary

    def fact(self, name: str) -> Fact | None:
        return self.chosen[name].fact if name in self.chosen else None

    def number(self, name: str) -> float | None:
        return self.chosen[name].fact.number if name in self.chosen else None

    @property
    def has_a_power_table(self) -> bool:
        """P_AE comes from one, and the auxiliary engines' SFC may then be taken at the main engines' load."""
        route = self.fact("p_ae_basis")
        return "electric_load" in self.chosen or (route is not None and route.value == "power_table")

    def current(self, operand: Fact) -> Fact:
        """The operand in our own unit, and as a total over the engines."""
        return next((fact for fact in self.by_name.get(operand.name, ()) if fact.span == operand.span), operand)

    def workings_for(self, used: Fact) -> list[Sum]:
        """Those that end in the value."""
        return [
            each
            for each in self.found.sums
            if each.working.result
            and each.gives in (used.name, "", "other", "speed")
            and abs(each.working.result.value - used.number)
            <= max(each.working.result.half_step, used.half_step) * 1.001
        ]


def rows(
    names: Iterable[str], records: Iterable[Iterable[Fact | None]], why: str, *, is_guess: bool = False
) -> dict[str, Choice]:
    """Records as numbered quantities, such as `curve_speed.3`."""
    names = list(names)
    return {
        f"{name}.{row}": Choice(replace(fact, name=f"{name}.{row}"), why, is_guess)
        for row, record in enumerate(records, start=1)
        for name, fact in zip(names, record, strict=True)
        if fact is not None
    }


def within(used: Fact, values: Iterable[float]) -> bool:
    found = list(values)
    slack = used.half_step * (1 + 1e-6)
    return bool(found) and min(found) - slack <= used.number <= max(found) + slack
