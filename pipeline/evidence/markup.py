"""A copy of the submission with a highlight and a comment at each finding."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pymupdf

from extractors.reading.pdf import PDF_ERRORS
from pipeline.evidence import wording
from pipeline.evidence.appended import append_cited_pages, is_elsewhere
from pipeline.evidence.crops import text_scale
from pipeline.evidence.orientation import Turn, page_turns, readings_of
from pipeline.evidence.output import OutputError, refuse_bad_target, replacing
from pipeline.evidence.overlay import annotate_graph
from pipeline.evidence.source import open_source, sources_of
from pipeline.evidence.typeset import TypesetText
from pipeline.evidence.wording import plain
from verify.report import Box, Finding, Reading, Report

AUTHOR = "eexi-verify"
# In order of weight.
_COLOURS = {
    "error": (1, 0.68, 0.62),
    "review": (1, 0.88, 0.35),
    "correction": (0.7, 0.93, 0.7),
    "note": (0.8, 0.88, 1),
    "related": (0.87, 0.87, 0.87),
}
# In points, on a page with text of ordinary size.
_EDGE = 6
_TAG_WIDTH, _TAG_HEIGHT, _TAG_TEXT = 38, 8, 6.5
_ICON = 20


@dataclass(frozen=True)
class _Mark:
    """A highlight over `box`, or without one a note in the margin."""

    page: int
    box: Box | None
    kind: str
    tag: str
    comment: str


def write_marked_pdf(
    report: Report, source: Path, out: Path, *, documents: Sequence[Path] = (), password: str | None = None
) -> None:
    """Writes the marked-up copy of the technical file to `out`, or raises `OutputError`.

    Only annotations are added, and behind the last page those of other documents that a finding cites.
    """
    with sources_of(report, source, documents, password) as (own, paths):
        refuse_bad_target(out, source, *documents, *(paths[e.file] for e in report.documents if e.file in paths))
        opened = open_source(report, own, password)
        try:
            with replacing(out) as partial:
                if isinstance(opened, str):
                    _mark_up_text(partial, opened, report, paths, password)
                else:
                    with opened:
                        partial.write_bytes(opened.stream if opened.is_pdf else opened.convert_to_pdf())
                    _mark_up_file(partial, report, paths, password)
        except PDF_ERRORS as error:
            raise OutputError(f"{out} was not written, because the PDF cannot take annotations: {error}") from None


def _mark_up_text(path: Path, content: str, report: Report, paths: Mapping[str, Path], password: str | None) -> None:
    text = TypesetText(content)
    with text.document() as document:
        moved, labels = append_cited_pages(document, report, paths, password)
        _mark_up(document, moved, lambda r: r if is_elsewhere(r, report) else text.placed(r), labels, turned=False)
        document.subset_fonts()
        path.write_bytes(document.tobytes(garbage=3, deflate=True))


def _mark_up_file(path: Path, report: Report, paths: Mapping[str, Path], password: str | None) -> None:
    with pymupdf.open(path, filetype="pdf") as document:
        if document.needs_pass:
            document.authenticate(password or "")
        moved, labels = append_cited_pages(document, report, paths, password)
        _mark_up(document, moved, lambda reading: reading, labels, turned=True)
        # Appending leaves the submitted bytes as they are, and with them any digital signature.
        if document.can_save_incrementally():
            document.save(path, incremental=True, encryption=pymupdf.mupdf.PDF_ENCRYPT_KEEP, deflate=True)
            return
        rebuilt = document.tobytes(encryption=pymupdf.mupdf.PDF_ENCRYPT_KEEP, deflate=True)
    path.write_bytes(rebuilt)


def _mark_up(
    document: pymupdf.Document,
    report: Report,
    place: Callable[[Reading], Reading],
    labels: Mapping[int, str],
    *,
    turned: bool,
) -> None:
    by_page: dict[int, list[_Mark]] = defaultdict(list, {1: []})
    for mark in _marks(report, place, document.page_count):
        by_page[mark.page].append(mark)
    readings = readings_of(report.model_copy(update={"primary_data": ()}))
    turns = page_turns(document, readings, set(by_page)) if turned else {}
    for number, marks in by_page.items():
        sheet = _Sheet(document[number - 1], turns.get(number, Turn()), [mark.box for mark in marks if mark.box])
        if number in labels:
            sheet.banner(plain(labels[number]))
        if number == 1:
            sheet.banner(f"{AUTHOR}: {wording.VERDICT_NAMES[report.verdict].upper()} ({wording.tally(report)})")
            sheet.note(_Mark(1, None, "note", "Summary", _summary(report)))
        for box in dict.fromkeys(mark.box for mark in marks if mark.box):
            sheet.highlight([mark for mark in marks if mark.box == box])
        for mark in marks:
            if not mark.box:
                sheet.note(mark)
    if report.graph and report.graph.page <= document.page_count:
        annotate_graph(document[report.graph.page - 1], report, AUTHOR)


def _marks(report: Report, place: Callable[[Reading], Reading], page_count: int) -> Iterator[_Mark]:
    def places(readings: list[Reading]) -> list[tuple[int, Box | None]]:
        placed = (place(reading) for reading in readings if reading.source != "graph")
        return [(each.page, each.bbox) for each in placed if each.bbox and each.page and each.page <= page_count]

    for number, finding in enumerate(report.findings, 1):
        fallback = next((page for page in finding.pages if 1 <= page <= page_count), 1)
        tag = f"{number} {finding.severity.capitalize()}"
        readings = [wording.as_printed(reading, report) for reading in wording.evidence_of(finding, report)]
        first, *others = places(readings) or [(fallback, None)]
        yield _Mark(*first, finding.severity, tag, _comment(finding))
        for other in others:
            # Of two mentions either may be the wrong one; the other places of a finding are mostly its inputs.
            if finding.code in ("stated-twice", "document-differs"):
                yield _Mark(*other, finding.severity, tag, _comment(finding))
            else:
                yield _Mark(*other, "related", f"see {number}", plain(f"Bears on finding {number}: {finding.message}"))
    for correction in report.corrections:
        for page, box in places([correction.first_read] if correction.first_read else []):
            yield _Mark(page, box, "correction", "Corrected", plain(wording.correction_text(correction, report)))


def _comment(finding: Finding) -> str:
    parts = {
        "": finding.message,
        "Working: ": finding.working,
        "Rule: ": finding.rule,
        "Effect: ": "" if finding.effect in finding.message else finding.effect,
        "To settle: ": finding.settle if finding.severity == "review" else "",
        "Code: ": finding.code,
    }
    return "\n".join(plain(title + text) for title, text in parts.items() if text)


def _summary(report: Report) -> str:
    lines = [
        f"{wording.VERDICT_NAMES[report.verdict]}: {wording.tally(report)}.",
        wording.ship_text(report),
        wording.margin_text(report),
        *(f"{number} {each.severity.capitalize()}: {each.message}" for number, each in enumerate(report.findings, 1)),
        *(f"Correction: {wording.correction_text(correction, report)}" for correction in report.corrections),
        f"SHA-256 of the submission: {report.sha256}",
        f"{AUTHOR} {report.product_version}; rules {report.rules_version}",
    ]
    return "\n".join(plain(line) for line in lines if line)


class _Sheet:
    """One page, addressed as its reader holds it: text upright and of ordinary size."""

    def __init__(self, page: pymupdf.Page, turn: Turn, boxes: list[Box]) -> None:
        self._page = page
        self._scale = text_scale(page.rect, boxes, turn)
        self._rotation = (page.rotation + turn.angle) % 360
        self._from_shown = pymupdf.Matrix(turn.angle) * pymupdf.Matrix(1 / self._scale, 1 / self._scale)
        self._bounds = page.rect * self._from_shown
        # Annotations are placed on the page as it is before /Rotate.
        self._to_page = ~self._from_shown * page.derotation_matrix
        self._taken: list[pymupdf.Rect] = []
        self._tagged: list[tuple[str, float]] = []

    def highlight(self, marks: list[_Mark]) -> None:
        """One highlight for all the marks on one value, since stacked ones hide each other and darken the print."""
        marks = sorted(marks, key=lambda mark: list(_COLOURS).index(mark.kind))
        box = pymupdf.Rect(marks[0].box) * self._from_shown + (-1, -1, 1, 1)
        tags, comments = ", ".join(mark.tag for mark in marks), "\n\n".join(mark.comment for mark in marks)
        self._describe(
            self._page.add_highlight_annot(box.quad * self._to_page), replace(marks[0], tag=tags, comment=comments)
        )
        # A tag in the margin is what a printed copy shows of a comment.
        top = (box.y0 + box.y1 - _TAG_HEIGHT) / 2
        for mark in marks:
            if not any(tag == mark.tag and abs(height - top) < _TAG_HEIGHT for tag, height in self._tagged):
                self._tagged.append((mark.tag, top))
                self._label(self._in_margin(top, _TAG_HEIGHT), mark.tag, _COLOURS[mark.kind])

    def note(self, mark: _Mark) -> None:
        room = self._in_margin(self._bounds.y0 + _EDGE, _TAG_HEIGHT + _ICON + 2)
        self._label(pymupdf.Rect(room.x0, room.y0, room.x1, room.y0 + _TAG_HEIGHT), mark.tag, _COLOURS[mark.kind])
        icon = pymupdf.Rect(room.x1 - _ICON, room.y1 - _ICON, room.x1, room.y1) * self._to_page
        annotation = self._page.add_text_annot(icon.top_left, mark.comment, icon="Comment")
        # By default a viewer pivots the icon about its corner, which can swing it off a rotated page.
        annotation.set_flags(pymupdf.mupdf.PDF_ANNOT_IS_PRINT)
        self._describe(annotation, mark)

    def banner(self, text: str) -> None:
        right, top = self._bounds.x1 - _EDGE - _TAG_WIDTH - 3, self._bounds.y0 + _EDGE
        width = pymupdf.get_text_length(text, fontsize=_TAG_TEXT) + 10
        self._label(pymupdf.Rect(right - width, top, right, top + _TAG_HEIGHT), text, _COLOURS["note"])

    def _in_margin(self, top: float, height: float) -> pymupdf.Rect:
        """The first free room in the right-hand margin, from `top` down."""
        right = self._bounds.x1 - _EDGE
        room = pymupdf.Rect(right - _TAG_WIDTH, top, right, top + height)
        while blocking := [taken for taken in self._taken if taken.intersects(room)]:
            room.y0 = max(taken.y1 for taken in blocking) + 1
            room.y1 = room.y0 + height
        self._taken.append(room)
        return room

    def _label(self, box: pymupdf.Rect, text: str, colour: tuple[float, ...]) -> None:
        annotation = self._page.add_freetext_annot(
            box * self._to_page,
            text,
            fontsize=_TAG_TEXT * self._scale,
            fill_color=colour,
            rotate=self._rotation,
            align=pymupdf.TEXT_ALIGN_CENTER,
        )
        annotation.set_info(title=AUTHOR)

    @staticmethod
    def _describe(annotation: pymupdf.Annot, mark: _Mark) -> None:
        annotation.set_info(title=AUTHOR, subject=mark.tag, content=mark.comment)
        annotation.set_colors(stroke=_COLOURS[mark.kind])
        annotation.update()
