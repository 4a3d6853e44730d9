"""Each page of a PDF is read from its text layer, by OCR, or both."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from hashlib import blake2b
from pathlib import Path
from typing import TYPE_CHECKING

from extractors.page import Document, Matrix, Page, UnreadableError, Word
from extractors.reading import survey
from extractors.reading.annotations import with_annotations
from extractors.reading.appendices import Skim
from extractors.reading.drawn import Raster
from extractors.reading.geometry import area, around, common, inverse, move_box, then, touches
from extractors.reading.limits import Deadline, is_out_of_memory
from extractors.reading.merging import merge
from extractors.reading.pdf import PDF_ERRORS, TRUNCATED, Pdf, PdfPage, open_pdf
from extractors.reading.scheduling import PageJob, Progress, read_pages
from extractors.reading.text_layer import DAMAGED, TextLayer, read_text_layer
from verify.report import Box

if TYPE_CHECKING:
    from extractors.reading.ocr.reader import Scan

_MOST_PICTURES = 6
"""More pictures than this on a page are read in one go."""
_TOP = 0.2
_Seen = dict[tuple[bytes, int], tuple["Scan", Matrix]]
"""The pictures read so far, by the digest of their pixels and their width, each with its place."""


def read_pdf(
    path: Path, password: str | None, progress: Progress | None, jobs: int, *, abridge: bool = False
) -> Document:
    with open_pdf(path, password) as pdf:
        seen: _Seen = {}
        numbers = range(1, pdf.page_count + 1)
        may_abridge = abridge and pdf.page_count >= survey.SHORTEST and not pdf.truncated
        plan = survey.plan_reading(_texts(pdf)) if may_abridge else None
        work = (_start(pdf, number, seen, plan) for number in numbers)
        pages = read_pages(work, pdf.page_count, progress, jobs)
    if pdf.truncated and any(page.problem == DAMAGED or not page.words for page in pages):
        raise UnreadableError(TRUNCATED)
    if all(page.problem == DAMAGED and not page.words for page in pages):
        raise UnreadableError("The PDF is damaged: none of its pages can be read.")
    return Document(pages, repaired=pdf.truncated, abridged=plan is not None)


def _texts(pdf: Pdf) -> Iterator[str]:
    deadline = Deadline()
    for number in range(1, pdf.page_count + 1):
        deadline.check(number)
        yield pdf.plain_text(number)


def _start(pdf: Pdf, number: int, seen: _Seen, plan: list[survey.Effort] | None) -> Page | PageJob:
    effort = plan[number - 1] if plan else "all"
    if effort == "none":
        return Page(number, 595.0, 842.0, status="skimmed")
    try:
        source = pdf.page(number)
        layer = read_text_layer(source)
        annotated = partial(with_annotations, annotations=source.annotations, source_to_shown=source.drawn.to_shown)
        if effort == "text" or not (layer.unread or layer.pictures):
            return annotated(layer.page)
        job = _ocr_job(source, layer, seen)
        return lambda skim: annotated(job(skim))
    except PDF_ERRORS as error:
        if is_out_of_memory(error):
            raise
        return Page(number, 595.0, 842.0, status="unread", problem=DAMAGED)
    except UnreadableError as error:
        if plan is None:
            raise
        # One outsize picture does not make a regulation unreadable.
        return Page(number, 595.0, 842.0, status="unread", problem=str(error))


def _ocr_job(source: PdfPage, layer: TextLayer, seen: _Seen) -> PageJob:
    """Renders now, in the thread that owns the PDF, what the job will read."""
    sheet = (0.0, 0.0, source.drawn.width, source.drawn.height)
    pictures = [[box] for box in layer.pictures] if len(layer.pictures) <= _MOST_PICTURES else [layer.pictures]
    groups = [(common(reduce(around, boxes), sheet), boxes) for boxes in [layer.unread, *pictures] if boxes]
    rasters = []
    for bounds, boxes in groups:
        if min(bounds[2] - bounds[0], bounds[3] - bounds[1]) >= 4 and area(bounds):
            raster, is_damaged = source.render(bounds)
            rasters.append((raster, boxes if len(boxes) > 1 else []))
            if is_damaged:
                layer = replace(layer, page=replace(layer.page, status="unread", problem=DAMAGED))
    to_source = inverse(layer.to_upright)
    # Form fields are not in the render, so nothing is blanked for them.
    known = [move_box(word[1:5], to_source) for word in layer.page.words if word.source == "text"]

    def read(skim: Skim | None) -> Page:
        if skim and not layer.is_scan and len(layer.page.words) > 20 and not skim.matters(layer.page.words):
            return replace(layer.page, status="skimmed")
        head_matters = skim.matters if skim and not skim.matters(layer.page.words) else None
        if skim and skim.top_only and head_matters and layer.is_scan and len(rasters) == 1:
            head = _read_once(_top_of(rasters[0][0]), [], known, head_matters, seen)
            # A page that lies sideways shows no words there, and is turned upright as a whole.
            if not head.is_whole and len(head.words) > 2:
                return merge(layer, [head], layer.unread + layer.pictures)
        scans = [_read_once(raster, keep, known, head_matters, seen) for raster, keep in rasters]
        return merge(layer, scans, layer.unread + layer.pictures)

    return read


def _top_of(raster: Raster) -> Raster:
    height = max(1, round(_TOP * raster.height))
    return raster._replace(pixels=raster.pixels[: len(raster.pixels) // raster.height * height], height=height)


def _read_once(
    raster: Raster, keep: list[Box], known: list[Box], head_matters: Callable[[list[Word]], bool] | None, seen: _Seen
) -> "Scan":
    """A picture that comes back on page after page is read the first time only."""
    from extractors.reading.ocr.reader import read_raster

    place = move_box((0, 0, raster.width, raster.height), raster.to_points)
    if keep or head_matters or any(touches(place, box) for box in known):
        return read_raster(raster, keep, known, head_matters)
    key = blake2b(raster.pixels).digest(), raster.width
    if key not in seen:
        seen[key] = read_raster(raster), raster.to_points
    scan, to_points = seen[key]
    return replace(scan, to_source=then(then(scan.to_source, inverse(to_points)), raster.to_points))
