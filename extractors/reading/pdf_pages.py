"""Each page of a PDF is read from its text layer, by OCR, or both."""

from dataclasses import replace
from functools import reduce
from pathlib import Path

from extractors.page import Document, Page, UnreadableError
from extractors.reading.appendices import Skim
from extractors.reading.geometry import area, around, common, inverse, move_box
from extractors.reading.merging import merge
from extractors.reading.pdf import PDF_ERRORS, TRUNCATED, Pdf, PdfPage, open_pdf
from extractors.reading.scheduling import PageJob, Progress, read_pages
from extractors.reading.text_layer import DAMAGED, TextLayer, read_text_layer

_MOST_PICTURES = 6
"""More pictures than this on a page are read in one go."""


def read_pdf(path: Path, password: str | None, progress: Progress | None, jobs: int) -> Document:
    with open_pdf(path, password) as pdf:
        work = (_start(pdf, number) for number in range(1, pdf.page_count + 1))
        pages = read_pages(work, pdf.page_count, progress, jobs)
    if pdf.truncated and any(page.problem == DAMAGED or not page.words for page in pages):
        raise UnreadableError(TRUNCATED)
    if all(page.problem == DAMAGED and not page.words for page in pages):
        raise UnreadableError("The PDF is damaged: none of its pages can be read.")
    return Document(pages, repaired=pdf.truncated)


def _start(pdf: Pdf, number: int) -> Page | PageJob:
    try:
        source = pdf.page(number)
        layer = read_text_layer(source)
        return _ocr_job(source, layer) if layer.unread or layer.pictures else layer.page
    except PDF_ERRORS:
        return Page(number, 595.0, 842.0, status="unread", problem=DAMAGED)


def _ocr_job(source: PdfPage, layer: TextLayer) -> PageJob:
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
        from extractors.reading.ocr.reader import read_raster

        head_matters = skim.matters if skim and not skim.matters(layer.page.words) else None
        scans = [read_raster(raster, keep, known, head_matters) for raster, keep in rasters]
        return merge(layer, scans, layer.unread + layer.pictures)

    return read
