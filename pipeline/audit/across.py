"""What only shows across files: one ship with differing particulars, and different ships with identical figures."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipeline.evidence.wording import label, reading_text, with_unit
from verify.report import Report, Value

# Not P_ME, SFC, V_ref or the index, which rightly change with a power limit.
PARTICULARS = ("ship_name", "ship_type", "dwt", "gt", "lwt", "lpp", "breadth", "draught", "mcr_me")
FIGURES = ("dwt", "mcr_me", "sfc_me", "sfc_ae", "v_ref", "attained")
_FEWEST_FIGURES = 4


class Fact(NamedTuple):
    value: Value
    half_step: float
    text: str


class Entry(NamedTuple):
    """What one content says of its ship, leaving out every uncertain reading."""

    file: str
    facts: dict[str, Fact]

    @property
    def imo_number(self) -> str:
        return str(self.facts["imo_number"].value) if "imo_number" in self.facts else ""

    @property
    def ship_name(self) -> str:
        return str(self.facts["ship_name"].value) if "ship_name" in self.facts else ""

    @property
    def figures(self) -> str:
        """Equal for two files with the same figures; empty where there are too few to tell."""
        given = [f"{name}={self.facts[name].value!r}" for name in FIGURES if name in self.facts]
        return " ".join(given) if len(given) >= _FEWEST_FIGURES else ""


class Note(NamedTuple):
    kind: str
    subject: str
    lines: list[tuple[Entry, str]]
    """Each file concerned, with what it says."""


def entry_of(report: Report) -> Entry:
    facts = {
        name: Fact(stated.value, stated.half_step, with_unit(name, reading_text(name, stated)))
        for name in ("imo_number", *PARTICULARS, *FIGURES)
        if (stated := report.stated.get(name)) and stated.certain
    }
    return Entry(report.file, facts)


def _bare_name(name: str) -> str:
    """So that `M/V "Nordic Star"` is NORDIC STAR."""
    folded = unicodedata.normalize("NFKC", name).casefold().strip()
    return re.sub(r"[\W_]", "", re.sub(r"^(m[./]?[vts]|s[./]?s)\b", "", folded))


def _differ(facts: Sequence[Fact]) -> bool:
    spans = [(fact.value, fact.half_step) for fact in facts if isinstance(fact.value, float)]
    if not spans:
        return len({_bare_name(str(fact.value)) for fact in facts}) > 1
    # 45,000.4 t and 45,000 t are one figure printed twice; 45,001 t only touches it, and is another.
    if len({value for value, _ in spans}) == 1:
        return False
    return max(value - step for value, step in spans) >= min(value + step for value, step in spans) - 1e-9


def differences(entries: Sequence[Entry]) -> Iterator[Note]:
    """For the files of one IMO number."""
    names = [name for name in PARTICULARS if _differ([each.facts[name] for each in entries if name in each.facts])]
    if names:
        lines = [(entry, said) for entry in entries if (said := _said(entry, names))]
        yield Note("particulars differ", f"IMO {entries[0].imo_number}: {', '.join(map(label, names))}", lines)


def twins(entries: Sequence[Entry]) -> Iterator[Note]:
    """For the files with one set of figures. A file with no IMO number is known by its ship's name."""
    ships = {entry.imo_number for entry in entries} - {""}
    numbered = {_bare_name(entry.ship_name) for entry in entries if entry.imo_number}
    names = {_bare_name(entry.ship_name) for entry in entries if not entry.imo_number} - numbered - {""}
    # A name that stands alone may belong to the ship of a file that gives only its number.
    count = max(len(ships), len(names)) if "" in numbered else len(ships) + len(names)
    if count > 1:
        said = _said(entries[0], FIGURES)
        yield Note("identical figures", f"{count} ships: {said}", [(entry, "") for entry in entries])


def _said(entry: Entry, names: Sequence[str]) -> str:
    return "; ".join(f"{label(name)} {entry.facts[name].text}" for name in names if name in entry.facts)
