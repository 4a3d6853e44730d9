"""The pages of supporting documents that findings cite, bound in behind the marked-up technical file."""

from collections.abc import Mapping
from pathlib import Path

import pymupdf

from pipeline.evidence.output import OutputError
from pipeline.evidence.source import open_source
from verify.report import Reading, Report


def append_cited_pages(
    document: pymupdf.Document, report: Report, paths: Mapping[str, Path], password: str | None
) -> tuple[Report, dict[int, str]]:
    """The report with those readings moved to their new pages, and what each new page is."""
    cited = {(r.document, r.page) for f in report.findings for r in f.evidence if r.page and is_elsewhere(r, report)}
    moved: dict[tuple[str | None, int | None], int] = {}
    for name, page in sorted((name, page) for name, page in cited if name and name in paths):
        try:
            opened = open_source(report, paths[name], password, name)
        except OutputError:
            continue  # The comment still names the document and the page.
        if isinstance(opened, pymupdf.Document):
            with opened, pymupdf.open(stream=opened.tobytes() if opened.is_pdf else opened.convert_to_pdf()) as pdf:
                document.insert_pdf(pdf, from_page=page - 1, to_page=page - 1, links=False)
            moved[name, page] = document.page_count

    def placed(reading: Reading) -> Reading:
        page = moved.get((reading.document, reading.page))
        return reading.model_copy(update={"page": page}) if is_elsewhere(reading, report) else reading

    findings = tuple(f.model_copy(update={"evidence": tuple(map(placed, f.evidence))}) for f in report.findings)
    labels = {number: f"{name}, page {page}" for (name, page), number in moved.items()}
    return report.model_copy(update={"findings": findings}), labels


def is_elsewhere(reading: Reading, report: Report) -> bool:
    return reading.document not in (None, report.technical_file)
