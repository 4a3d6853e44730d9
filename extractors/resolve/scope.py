"""Which index a file is about, whether it is a technical file at all, and which of its figures are of a series."""

import re
from dataclasses import replace

from rapidfuzz.distance import OSA

from extractors.find import Found
from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.find.series import grouped
from extractors.outline.blocks import Kind
from extractors.resolve.narrowing import named
from verify.report import Index

_CITES_A_FILE = re.compile(r"(?i)\b(?:from|per|see|in|to|with) (?:the |its |her )?(?:approved )?EE[XD]I")
_OTHER_PAPERS = ("guidelines", "certificate", "resolution", "quotation", "invoice", "commentsheet")
_TITLE = re.compile(r"ee[xd]i\)?(?:technicalfile|calculation)|(?:technicalfile|calculation)foree[xd]i")
_INPUTS = (
    {"dwt", "capacity", "gt"},
    {"mcr_me", "mcr_lim", "p_me", "mpp"},
    {"sfc_me", "heat_me"},
    {"p_ae", "sfc_ae"},
    {"v_ref"},
)
_OF_THE_EEDI = ("phase", "contract_date", "keel_date", "delivery_date")
_FILE_NAMES = ("eexitechnicalfile", "eeditechnicalfile")
_MOST_TYPOS = 2
_TITLE_LINES = 14


def choose_index(found: Found) -> Index:
    results = [fact for fact in named(found.facts, "attained", "required") if fact.place.role.speaks_for_the_ship]
    said = [fact.words & {"eexi", "eedi"} for fact in results if not fact.scenario & Scenario.GENERAL]
    text = " ".join(row.text for place in found.places for row in place.block.rows)
    if any(said):
        is_eexi = said.count(frozenset({"eexi"})) > 0 and (
            said.count(frozenset({"eexi"})) >= said.count(frozenset({"eedi"}))
            or 3 * text.count("EEXI") > text.count("EEDI")
        )
        return "EEXI" if is_eexi or frozenset({"eedi"}) not in said else "EEDI"
    return "EEDI" if text.count("EEDI") > 2 * text.count("EEXI") else "EEXI"


def of_this_index(facts: list[Fact], index: Index) -> list[Fact]:
    """An EEXI file may quote the ship's EEDI. That counts only where it is offered in the EEXI's place."""

    def is_of_the_other(fact: Fact) -> bool:
        said = fact.words & {"eexi", "eedi"} or fact.place.context & {"eexi", "eedi"}
        return fact.name in ("attained", "required", "reduction_factor", "conclusion") and said == {other}

    other = "eedi" if index == "EEXI" else "eexi"
    own = {fact.name for fact in facts if not is_of_the_other(fact) and fact.tie < Tie.GUESS}
    is_offered = index == "EEXI" and not own >= {"attained", "sfc_me", "v_ref"}

    def sorted_out(fact: Fact) -> Fact:
        if is_of_the_other(fact) and fact.name == "attained" and is_offered:
            return replace(fact, name="attained_eedi")
        if is_of_the_other(fact) or (index == "EEXI" and fact.name in _OF_THE_EEDI):
            return replace(fact, name="other", why=f"belongs to the {other.upper()}, not the {index}")
        return fact

    return [sorted_out(fact) for fact in facts]


def without_series(found: Found) -> list[Fact]:
    """A point of a curve or a test is no claim of its own, whatever its column is called."""
    points = {
        fact: "a point of a speed-power table" for each in found.speeds for point in each.points for fact in point
    }
    for point in (point for series in found.tests for point in series.points):
        points |= {fact: "a point of an engine's test" for fact in (point.sfc, point.power) if fact}
    tables = {series.first.place.block for series in found.tests}
    # A point whose load the scan does not show is still one of its test.
    columns = {(s.first.place.block, s.first.place.column) for s in found.tests if s.first.form == Form.COLUMN}
    strays = (f for f in found.facts if f.head == "sfc" and f.load is None and f.span.cell.from_ocr)
    points |= {f: "a point of an engine's test" for f in strays if (f.place.block, f.place.column) in columns}
    # A column of mean speeds is a log or a trial, and not the statistical mean of the approximation.
    means = grouped(named(found.facts, "v_ref_avg"), lambda fact: (fact.place.block, fact.place.column)).values()
    points |= {f: "one of a column of speeds" for own in means if len({f.value for f in own}) > 2 for f in own}
    heat_rates = (fact for fact in named(found.facts, "heat_me", "heat_ae") if fact.place.block in tables)
    points |= dict.fromkeys(heat_rates, "a point of an engine's test")
    return [replace(fact, name="point", why=points[fact]) if fact in points else fact for fact in found.facts]


def with_untitled_enclosures(facts: list[Fact]) -> list[Fact]:
    """Pages well past the last result are enclosures, whatever they call themselves."""
    results = [
        f for f in named(facts, "attained", "required") if f.tie < Tie.GUESS and f.place.role.speaks_for_the_ship
    ]
    worked = [fact for fact in named(facts, "attained") if fact.tie < Tie.GUESS and fact.place.role == Role.ENCLOSURE]
    if worked and not any(fact.name == "attained" and fact.form == Form.STATEMENT for fact in results):
        # The calculation itself is bound in as an appendix.
        ends = [
            f.place.block.page for f in named(facts, "attained", "required") if f.form == Form.STATEMENT or not results
        ]
        return [
            _as(f, Role.DATA) if f.place.role == Role.ENCLOSURE and f.place.block.page <= max(ends, default=0) else f
            for f in facts
        ]
    if not results:
        return facts
    last = max(fact.place.block.page for fact in results) + 1
    known = {fact.name for fact in facts if fact.place.block.page <= last and fact.tie < Tie.GUESS} - {"v_ref"}

    def is_enclosed(fact: Fact) -> bool:
        is_repeat = fact.name in known or fact.tie == Tie.GUESS
        return fact.place.block.page > last and fact.place.role.speaks_for_the_ship and is_repeat

    return [_as(fact, Role.ENCLOSURE) if is_enclosed(fact) else fact for fact in facts]


def _as(fact: Fact, role: Role) -> Fact:
    return replace(fact, place=fact.place._replace(role=role))


def is_technical_file(found: Found) -> bool:
    """A certificate or a fuel report quotes an index; only a technical file gives what it is worked out from."""
    own = [fact for fact in found.facts if not fact.scenario & Scenario.GENERAL and fact.place.role != Role.RULES]
    names = {
        f.name for f in own if f.tie < Tie.GUESS or (f.name in ("sfc_me", "mcr_me", "v_ref") and f.form != Form.OPERAND)
    }
    blocks = sorted((place.block for place in found.places), key=lambda block: block.page)
    lines = [cell.text for block in blocks for row in block.rows for cell in row.cells]
    headings = " | ".join(b.cell.text if b.kind == Kind.HEADING else b.cell.text[:12] for b in blocks).lower()
    is_of_a_ship = bool(names & {"imo_number", "ship_name"})
    is_a_paper = not is_of_a_ship or ("keywords" in headings.replace(" ", "") and "technical file" not in headings)
    if "abstract" in headings and is_a_paper:
        return False
    opening = ["".join(line.lower().split()) for line in lines[:_TITLE_LINES] if not _CITES_A_FILE.search(line)]
    if "attained" not in names and not re.search("(?i)EE[XD]I", " ".join([*lines, "".join(opening)])):
        return False
    size, power, consumption, auxiliary, speed = (bool(names & kind) for kind in _INPUTS)
    inputs = size + power + consumption + auxiliary + speed
    has_result = bool(names & {"attained", "attained_eedi"})
    if has_result and inputs >= 3 and (speed or (consumption and size and (auxiliary or power))):
        return True
    is_titled = any(_TITLE.search(line) for line in opening if len(line) < 80)
    is_titled |= any(map(_names_the_file, ("".join(opening)[:120], *(line for line in opening if len(line) < 80))))
    if is_titled and not any(
        word in line for line in opening for word in _OTHER_PAPERS if len(line) < 40 or inputs < 2
    ):
        has_contents = any(place.role == Role.CONTENTS for place in found.places)
        return inputs + has_result >= 2 or is_of_a_ship or has_contents
    return inputs >= 4 and speed and is_of_a_ship


def _names_the_file(line: str) -> bool:
    letters = re.sub("[^a-z]", "", line)
    return any(
        OSA.distance(name, letters[start : start + len(name) + more]) <= _MOST_TYPOS
        for name in _FILE_NAMES
        for start in range(len(letters))
        for more in (-1, 0, 1)
        if letters[start] == "e"
    )
