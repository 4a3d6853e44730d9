"""What holding one value against one document can come to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from verify.documents.papers import Paper
from verify.report import Reading, Severity
from verify.wording import label, printed, sentence

MOST_ENGINES = 4
"""How many like engines may share a total whose count the file does not give."""
MOST_CREDIBLE_RATIO = 1.5
"""Beyond this, a document's figure is likelier to be something else than the file is to be wrong."""


@dataclass(frozen=True)
class Agreement:
    name: str
    paper: Paper
    reading: Reading


@dataclass(frozen=True)
class Difference:
    name: str
    paper: Paper
    severity: Severity
    message: str
    evidence: tuple[Reading, ...]
    """The file's figure, then the document's."""
    certified: Mapping[str, float] = field(default_factory=dict)
    """The values with which to work the index out again."""


@dataclass(frozen=True)
class Silence:
    """We found no figure for what the document should certify."""

    name: str
    paper: Paper


Outcome = Agreement | Difference | Silence


def agree(stated: Reading, given: Reading, count: int = 1) -> bool:
    """Within the rounding of the coarser figure. `count` engines share the stated total."""
    coarser = max(stated.half_step, count * given.half_step)
    slack = stated.half_step + count * given.half_step if stated.converted or given.converted else coarser
    if stated.converted or given.converted:
        slack = max(slack, 5e-4 * float(stated.value))  # Conversion factors are rounded too.
    return abs(float(stated.value) - count * float(given.value)) <= slack * (1 + 1e-9)


def severity_of(readings: Iterable[Reading], *, is_firm: bool) -> Severity:
    return "error" if is_firm and all(reading.certain for reading in readings) else "review"


def opening(name: str, stated: Reading, paper: Paper, place: Reading) -> str:
    where = f" on page {stated.page} of the technical file" if stated.page else ""
    return f"{sentence(label(name))} is {printed(name, stated)}{where}, but {paper.name} ({paper.place_of(place)})"
