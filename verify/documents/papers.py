"""What a supporting document says, in the form that the checks work on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple

from verify.report import Reading

KIND_NAMES = {
    "technical_file": "technical file",
    "nox": "NOx test report",
    "nox_ae": "auxiliary engine's NOx test report",
    "eiapp": "EIAPP certificate",
    "eiapp_ae": "auxiliary engine's EIAPP certificate",
    "omm": "onboard management manual",
    "dwt": "stability booklet or deadweight certificate",
    "trial": "sea-trial report",
    "iee": "IEE certificate",
    "other": "other document",
    "unreadable": "unreadable document",
}


class Weight(IntEnum):
    """How surely a figure is the one that its document certifies."""

    LOOK_ALIKE = 0
    """Something else, such as the tropical deadweight or the parent engine's rating."""
    POSSIBLE = 1
    PLAIN = 2
    """Named as the quantity, and no more."""
    FIRM = 3
    """Named as the very thing, such as the summer deadweight."""


class Stage(IntEnum):
    """How far a trial's speed is worked up."""

    RUN = 0
    MEAN = 1
    UNSAID = 2
    CORRECTED = 3


class Claim(NamedTuple):
    reading: Reading
    weight: Weight
    label: str
    draught: float | None = None
    """That of its row in a deadweight scale."""


class TestedLoad(NamedTuple):
    sfc: Reading
    load: float | None
    power: float | None


class EngineTest(NamedTuple):
    points: tuple[TestedLoad, ...]
    is_allowed: bool
    """No other series of the report outranks it."""
    is_measured: bool
    side: str = ""
    """`me` or `ae`, where its own heading says so. One extract may hold the tests of both."""


class SpeedPoint(NamedTuple):
    speed: Reading
    powers: tuple[Reading, ...]
    stage: Stage
    in_ballast: bool


@dataclass(frozen=True, eq=False)
class Paper:
    kind: str
    pages: tuple[int, int]
    stands_alone: bool
    """A document with a title of its own, and not an extract that the technical file's author has set."""
    title: str = ""
    file: str | None = None
    """None if it is bound into the technical file."""
    claims: Mapping[str, Sequence[Claim]] = field(default_factory=dict)
    marks: Mapping[str, Sequence[Reading]] = field(default_factory=dict)
    """Whose it is, by `imo_number`, `ship_name`, `hull` and `serial`."""
    side: str = ""
    """`me` or `ae`, where its words say which engine it is of."""
    is_of_a_parent: bool = False
    indices: frozenset[str] = frozenset()
    """Those that an IEE certificate speaks of. One from before the EEXI gives the EEDI alone, or neither."""
    tests: tuple[EngineTest, ...] = ()
    speeds: tuple[SpeedPoint, ...] = ()

    @property
    def rating(self) -> float | None:
        """The power of the engine that it is of."""
        full = [p.power for test in self.tests for p in test.points if p.load == 100 and p.power]
        rated = [claim for claim in self.claims.get("mcr_me", ()) if claim.weight >= Weight.PLAIN]
        best = max(rated, key=lambda claim: (claim.weight, not claim.reading.converted), default=None)
        return full[0] if full else float(best.reading.value) if best else None

    @property
    def name(self) -> str:
        return "another document" if self.kind == "other" else f"the {KIND_NAMES[self.kind]}"

    def has_page(self, page: int | None) -> bool:
        """Whether it is bound in on this page of the technical file."""
        return not self.file and self.pages[0] <= (page or 0) <= self.pages[1]

    def cited(self, reading: Reading) -> Reading:
        return reading.model_copy(update={"document": self.file})

    def place_of(self, reading: Reading | None = None) -> str:
        first, last = (reading.page, reading.page) if reading and reading.page else self.pages
        pages = f"page {first}" if first == last else f"pages {first} to {last}"
        return f"{self.file}, {pages}" if self.file else pages

    def as_auxiliary(self) -> "Paper":
        return replace(self, kind=f"{self.kind}_ae")
