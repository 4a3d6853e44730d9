"""What the panel beside the pages shows of a report, with the places that each item turns to."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from extractors.units import unit_alone
from pipeline.corrections import INDEX
from pipeline.desk import decisions, phrases
from pipeline.desk.desk import Desk, can_accept
from pipeline.desk.model import Change, Docket, in_force
from pipeline.desk.resubmissions import Leftover, leftovers
from pipeline.evidence import wording, workings
from verify.documents.papers import KIND_NAMES
from verify.quantities import CERTIFIED, FUELS, QUANTITIES
from verify.report import Box, Finding, Reading, Report
from verify.wording import sentence

_MOST_PLACES = 8
_COMPUTED_ONLY = (
    *("co2_me", "co2_ae", "m_v", "p_propulsion", "p_reliquefaction", "p_compressor", "curve_uncertainty"),
    *("mcr_lim_needed", "v_ref_at_limit", "attained_at_limit"),
)


class Place(NamedTuple):
    document: int
    page: int
    box: Box | None
    label: str
    text: str
    is_graph: bool = False


class Item(NamedTuple):
    """A finding, and what the reviewer can do about it."""

    finding: Finding
    places: list[Place]
    asked: dict[str, str]
    acceptance: str
    """Empty if it cannot be accepted."""
    alike: int
    """How many other findings its acceptance covers."""


@dataclass
class Panel:
    desk: Desk
    docket: Docket
    report: Report
    changes: list[Change]

    def __post_init__(self) -> None:
        self.sheaves = self.desk.viewer.sheaves(self.docket)
        self.rows = wording.comparison(self.report)
        self.steps = workings.steps_of(self.report)
        self.in_force = in_force(self.changes)
        self.comments = [change for change in self.in_force if change.kind == "comment"]
        self.signature = decisions.signature_of(self.changes, self.report)
        self.corrected = {change.name: change for change in decisions.correcting(self.changes)}
        self.since = self.desk.since_previous(self.docket, self.report)

    def _place(self, reading: Reading, *, is_graph: bool = False) -> Place | None:
        document = self.desk.viewer.number_of(self.docket, self.report, reading.document)
        if document is None or not reading.page:
            return None
        shown = self.desk.viewer.placed(self.docket, document, reading)
        if not shown.page or shown.page > len(self.sheaves[document].sizes):
            return None
        label = f"{'Graph on page' if is_graph else 'Page'} {reading.page}"
        if self.sheaves[document].is_text and reading.bbox:
            label += f", line {reading.bbox[1] + 1:.0f}"
        if len(self.sheaves) > 1:
            label += f" of {self.title_of(document)}"
        return Place(document, shown.page, shown.bbox, label, reading.text, is_graph)

    def places(self, readings: Iterable[Reading]) -> list[Place]:
        printed = (wording.as_printed(each, self.report) for each in readings if each.source != "graph")
        return list({place[:3]: place for place in map(self._place, printed) if place}.values())[:_MOST_PLACES]

    def page_places(self, document: str | None, pages: Iterable[int | None]) -> list[Place]:
        return self.places(Reading(value="", page=page, document=document) for page in pages)

    def graph_places(self, name: str | None = "v_ref") -> list[Place]:
        graph = self.report.graph if name == "v_ref" else None
        place = graph and self._place(Reading(value=graph.speed, page=graph.page, bbox=graph.bbox), is_graph=True)
        return [place] if place else []

    def places_of_change(self, change: Change) -> list[Place]:
        document = self.desk.viewer.number_of(self.docket, self.report, change.document)
        if document is None or not change.page:
            return []
        label = f"Page {change.page}" + (f" of {self.title_of(document)}" if len(self.sheaves) > 1 else "")
        return [Place(document, change.page, change.bbox, label, change.value)]

    def places_of_value(self, name: str) -> list[Place]:
        stated, change = self.report.stated.get(name), self.corrected.get(name)
        picked = self.places_of_change(change) if change else []
        return [*(picked or self.places([stated, *stated.others] if stated else [])), *self.graph_places(name)]

    def title_of(self, document: int) -> str:
        """A document by its kind, since submitters' file names seldom say."""
        name = self.sheaves[document].name
        kind = next((entry.kind for entry in self.report.documents if entry.file == name), "other")
        return name if kind in ("other", "unreadable") else f"the {KIND_NAMES[kind]}"

    def titles(self) -> list[str]:
        titles = ((self.title_of(number), sheaf.name) for number, sheaf in enumerate(self.sheaves))
        return [name if title == name else f"{sentence(title.removeprefix('the '))} ({name})" for title, name in titles]

    def items(self) -> list[Item]:
        findings = self.report.findings
        acceptances = [decisions.acceptance_of(each) if can_accept(each, self.report) else "" for each in findings]

        def covered_by(key: str) -> int:
            """A code alone covers that code on every quantity."""
            return sum(key in (other, other.partition(":")[0]) for other in acceptances) if key else 1

        return [
            Item(finding, self.places_of_finding(finding), self._asked(finding), key, covered_by(key) - 1)
            for finding, key in zip(findings, acceptances, strict=True)
        ]

    def places_of_finding(self, finding: Finding) -> list[Place]:
        places = self.graph_places(finding.quantity) + self.places(wording.evidence_of(finding, self.report))
        if finding.code in ("unverified-speed", "graph-not-read") and not self.report.graph:
            unread = [page for each in self.report.findings if each.code == "graph-not-read" for page in each.pages]
            graphs = self.page_places(None, unread)
            return [place._replace(label=f"Graph on page {place.page}") for place in graphs] + places
        if finding.code == "document-unreadable":
            named = (sheaf.name for sheaf in self.sheaves if f"{sheaf.name}: " in finding.message)
            return [place for name in named for place in self.page_places(name, [1])]
        unseen = [page for page in finding.pages if all(place.page != page for place in places)]
        return places + self.page_places(None, unseen if finding.severity != "note" or not places else [])

    def _asked(self, finding: Finding) -> dict[str, str]:
        asked = phrases.asked_for(finding) if finding.severity == "review" else {}
        if not asked and finding.severity != "note" and finding.quantity in self.report.stated:
            asked = {str(finding.quantity): ""}
        if finding.code == "document-differs" and (certified := f"{CERTIFIED}{finding.quantity}") in QUANTITIES:
            return {str(finding.quantity): "", certified: ""}
        return asked

    @staticmethod
    def can_give(name: str) -> bool:
        return name.partition(".")[0] not in _COMPUTED_ONLY

    def describe(self, change: Change) -> str:
        if change.kind == "comment":
            return "Comment"
        if change.kind == "sign":
            lapsed = "" if change == self.signature else " (no longer stands)"
            return f"Signed off as {change.value.replace('_', ' ')}{lapsed}"
        if change.kind == "accept":
            code, _, quantity = change.value.partition(":")
            accepted = Finding(code=code, quantity=quantity or None, severity="review", message="")
            return f"Accepted: {phrases.subject_of(accepted)}"
        applied = next((each for each in self.report.corrections if each.name == change.name), None)
        if applied and self.corrected.get(change.name) == change:
            return wording.correction_text(applied.model_copy(update={"who": "", "why": ""}))
        return f"{wording.label(change.name)} set to {change.value}"

    def values(self) -> dict[str, dict[str, Any]]:
        """For the dialog: each value as it stands, to be confirmed, and near which figures to suggest it."""
        values: dict[str, dict[str, Any]] = {INDEX: {"setting": self.report.index or "", "near": None, "places": []}}
        for row in self.rows:
            value = row.stated.value if row.stated else None
            near = value if isinstance(value, float) else row.computed and row.computed.value
            values[row.name] = {
                "setting": value if isinstance(value, str) else row.stated_text,
                "near": near if near and abs(near) < 1e12 else None,
                "places": [place[:3] for place in self.places_of_value(row.name) if not place.is_graph],
            }
        for datum in self.report.primary_data:
            if datum.reading and (name := f"{CERTIFIED}{datum.quantity}") not in values and name in QUANTITIES:
                setting, places = wording.reading_text(name, datum.reading), self.places([datum.reading])
                values[name] = {"setting": setting, "near": datum.reading.value, "places": [p[:3] for p in places]}
        return values

    def graph(self) -> dict[str, Any] | None:
        places = self.graph_places()
        return (
            {"document": places[0].document, **self.report.graph.model_dump()} if self.report.graph and places else None
        )

    def earlier(self) -> Docket | None:
        """The submission that this one replaces, or else the latest one of the same ship that it may replace."""
        if self.docket.previous:
            return self.desk.store.docket(self.docket.previous)
        dockets = self.desk.store.dockets()
        older = dockets[[each.id for each in dockets].index(self.docket.id) + 1 :]
        return next((each for each in older if each.imo_number and each.imo_number == self.docket.imo_number), None)

    def later(self) -> Docket | None:
        return next((each for each in self.desk.store.dockets() if each.previous == self.docket.id), None)

    def unanswered(self) -> list[Finding]:
        """The earlier submission's findings that this one neither closes nor repeats."""
        return list(self.since.not_rechecked) if self.since else []

    def leftovers(self) -> list[Leftover]:
        earlier = self.desk.store.report(self.docket.previous) if self.docket.previous else None
        return leftovers(earlier, self.report) if earlier else []

    def earlier_comments(self) -> list[Change]:
        changes = self.desk.store.changes(self.docket.previous) if self.docket.previous else []
        return [change for change in in_force(changes) if change.kind == "comment"]


def catalogue() -> dict[str, dict[str, Any]]:
    """Every quantity that a reviewer may give."""
    entries = {}
    for name, quantity in QUANTITIES.items():
        if name not in _COMPUTED_ONLY:
            unit = unit_alone(quantity.unit) if quantity.unit else None
            choices = ("yes", "no") if quantity.kind == "flag" else quantity.choices
            entries[name] = {
                "label": quantity.label,
                "unit": quantity.unit,
                "kind": quantity.kind,
                "dimension": unit.dimension if unit else "",
                "choices": [(choice, wording.value_text(name, choice)) for choice in choices],
                "suffix": quantity.suffix,
                "suffixes": FUELS if quantity.suffix == "fuel" else (),
            }
    index = {"label": "Index (EEXI or EEDI)", "kind": "choice", "choices": [("EEXI", "EEXI"), ("EEDI", "EEDI")]}
    return {**entries, INDEX: {"unit": "", "dimension": "", "suffix": "", "suffixes": (), **index}}
