"""The report: the one result from which every output is made."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Box = tuple[float, float, float, float]
Point = tuple[float, float]
Value = bool | float | str
Index = Literal["EEXI", "EEDI"]
Severity = Literal["error", "review", "note"]
Source = Literal["text", "ocr", "form", "typed", "correction", "graph"]
Verdict = Literal["pass", "fail", "review", "not_technical_file", "unreadable"]

SCHEMA_VERSION = 1


class Frozen(BaseModel):
    # Building validators on first use keeps the start of `eexi check` short.
    model_config = ConfigDict(frozen=True, defer_build=True)


class Reading(Frozen):
    """One place where the file gives a value, converted to the quantity's own unit."""

    value: Value
    unit: str = ""
    text: str = ""
    page: int | None = None
    bbox: Box | None = None
    """Points from the top left of the page as a viewer shows it; columns and lines for a text file."""
    source: Source = "text"
    certain: bool = True
    half_step: float = 0.0
    """Half a unit in the last printed place, converted and totalled like `value`."""
    converted: bool = False
    """Printed in another unit (PS, MW), so the file may go on with a rounded conversion."""
    other_reading: str | None = None
    """What the same print may also say, where it is not certain."""
    quote: str = ""
    """The line that holds the value."""
    document: str | None = None
    """The file of a submission that it stands in. None where a single file was checked."""


class Stated(Reading):
    """The value that the file's calculation uses, with every other mention of the quantity."""

    others: tuple[Reading, ...] = ()


class Computed(Frozen):
    """Our own unrounded result for one quantity."""

    value: float
    unit: str = ""
    working: str = ""
    rule: str = ""


class Finding(Frozen):
    code: str
    severity: Severity
    quantity: str | None = None
    pages: tuple[int, ...] = ()
    message: str
    evidence: tuple[Reading, ...] = ()
    """The printed figures at issue, the one at fault first."""
    working: str = ""
    rule: str = ""
    effect: str = ""
    """What the discrepancy does to the index, as a sentence."""
    settle: str = ""
    """For `review`: the option that settles it, such as `--set v_ref=14.2`."""


class Link(Frozen):
    """One of the file's own workings on the way to either index."""

    quantity: str | None = None
    """What it gives. None for an intermediate result."""
    text: str
    page: int | None = None
    bbox: Box | None = None
    value: float
    """What its figures give."""
    closes: bool | None = None
    """Whether that is its printed result. None if it prints none."""
    uses: tuple[str, ...] = ()


class Correction(Frozen):
    """A reviewer's word on one value, or, with the name `accept`, on one `review` finding."""

    name: str
    value: Value
    first_read: Reading | None = None
    who: str = ""
    why: str = ""


class GraphReading(Frozen):
    """V_ref as read off a graph. Places are in points from the top left of the page as a viewer shows it."""

    page: int
    bbox: Box
    turn: float = 0.0
    """The clockwise degrees that set the graph upright."""
    label: str
    power: float
    speed: float
    uncertainty: float
    curve: tuple[Point, ...]
    power_line: tuple[Point, Point]
    speed_line: tuple[Point, Point]
    """From the curve to the speed axis."""
    stated_line: tuple[Point, Point] | None = None
    """The same for the stated V_ref, if it is on the scale."""


class DocumentEntry(Frozen):
    """One document of a submission. A file may hold several."""

    file: str
    kind: str
    pages: tuple[int, ...] = ()
    """The first and the last."""
    sha256: str | None = None
    """Of its file."""


class PrimaryDatum(Frozen):
    """What a value that the index rests on was held against."""

    quantity: str
    status: Literal["confirmed", "differs", "on_trust"]
    kind: str
    """Of the document that certifies it, or that would."""
    reading: Reading | None = None


class Content(Frozen):
    """An item that the guidelines ask of a technical file."""

    item: str
    page: int | None = None
    """None if it was not found."""


class Report(Frozen):
    schema_version: int = SCHEMA_VERSION
    file: str
    sha256: str | None = None
    index: Index | None = None
    verdict: Verdict
    stated: dict[str, Stated] = {}
    computed: dict[str, Computed] = {}
    findings: tuple[Finding, ...] = ()
    chain: tuple[Link, ...] = ()
    corrections: tuple[Correction, ...] = ()
    graph: GraphReading | None = None
    technical_file: str | None = None
    """Which file of a submission it is. None where a single file was checked."""
    documents: tuple[DocumentEntry, ...] = ()
    primary_data: tuple[PrimaryDatum, ...] = ()
    contents: tuple[Content, ...] = ()
    page_count: int = 0
    product_version: str = ""
    rules_version: str = ""
