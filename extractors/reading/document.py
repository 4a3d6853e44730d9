"""The way in: a path becomes a `Document`. Each library is imported only for the files that need it."""

from dataclasses import replace
from pathlib import Path

from extractors.page import Document, Page
from extractors.reading import intake, limits
from extractors.reading.appendices import Skim
from extractors.reading.scheduling import PageJob, Progress, read_pages


def read_document(
    path: Path, *, password: str | None = None, progress: Progress | None = None, jobs: int = 1, abridge: bool = False
) -> Document:
    """Reads a PDF, a TIFF, PNG or JPEG picture, or plain text, or raises `UnreadableError`.

    `progress` is called with the pages done and the pages in all. `jobs` is how many scanned pages are read at once.
    With `abridge`, a long PDF that shows no sign of a technical file is read only in part.
    """
    kind = intake.identify(path)
    with limits.memory_named():
        if kind == "text":
            document = Document(text=intake.read_text(path))
        elif kind == "pdf":
            from extractors.reading.pdf_pages import read_pdf

            document = read_pdf(path, password, progress, jobs, abridge=abridge)
        else:
            document = _read_pictures(path, kind, progress, jobs)
        limits.check_text(document)
    return document


def _read_pictures(path: Path, kind: intake.Kind, progress: Progress | None, jobs: int) -> Document:
    from extractors.reading.pictures import open_pictures
    from extractors.reading.text_layer import DAMAGED

    def job(number: int) -> PageJob:
        raster, (shown_width, shown_height), is_damaged = pictures.frame(number)
        step = raster.to_points[0]
        to_shown = (shown_width / (raster.width * step), 0.0, 0.0, shown_height / (raster.height * step), 0.0, 0.0)

        def read(skim: Skim | None) -> Page:
            from extractors.reading.merging import scan_to_page
            from extractors.reading.ocr.reader import read_raster

            page = scan_to_page(read_raster(raster, head_matters=skim.matters if skim else None), number, to_shown)
            return replace(page, status="unread", problem=DAMAGED) if is_damaged else page

        return read

    with open_pictures(path, kind) as pictures:
        count = pictures.page_count
        return Document(read_pages(map(job, range(1, count + 1)), count, progress, jobs))
