"""Choosing by named rules, each of which keeps the candidates that meet it, if any do."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from extractors.find.facts import Fact

_Candidate = TypeVar("_Candidate")
Rule = tuple[str, Callable[[_Candidate], float]]
"""A reason, and how well a candidate meets it."""


def narrowed(candidates: Sequence[_Candidate], rules: Iterable[Rule[_Candidate]]) -> tuple[list[_Candidate], str]:
    """The candidates that are left, and the first reason that told any from the rest."""
    left, decisive = list(candidates), ""
    for reason, merit in rules:
        if len(left) < 2:
            break
        merits = [merit(candidate) for candidate in left]
        best = max(merits)
        kept = [candidate for candidate, own in zip(left, merits, strict=True) if own == best]
        left, decisive = kept, decisive or (reason if len(kept) < len(left) else "")
    return left, decisive


def named(facts: Iterable[Fact], *names: str) -> list[Fact]:
    return [fact for fact in facts if fact.name in names]


def by_value(facts: Iterable[Fact]) -> list[list[Fact]]:
    """One group for each value, with the coarser prints of it."""
    groups: list[list[Fact]] = []
    for fact in sorted(facts, key=lambda fact: fact.half_step):
        homes = [group for group in groups if group[0].agrees_with(fact)]
        for group in homes:
            group.append(fact)
        groups += [] if homes else [[fact]]
    return groups
