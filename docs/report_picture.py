"""Remakes docs/report.png from the bundled tanker: `python -m docs.report_picture`. Needs Chromium."""

import sys
import tempfile
from pathlib import Path

import pymupdf

from pipeline.core import check_file
from pipeline.evidence.html import write_html
from tests.evidence.browser import CHROMIUM, run_chromium

DOCS = Path(__file__).resolve().parent
SAMPLE = DOCS.parent / "fixtures" / "samples" / "tanker-v-ref-mismatch.pdf"
GAP = 12


def printed_report(scratch):
    if not CHROMIUM:
        sys.exit("Chromium is not installed.")
    html, pdf = scratch / "report.html", scratch / "report.pdf"
    write_html(check_file(SAMPLE).model_copy(update={"file": SAMPLE.name}), SAMPLE, html)
    run_chromium(scratch / "profile", "--no-pdf-header-footer", f"--print-to-pdf={pdf}", html.as_uri())
    return pymupdf.open(stream=pdf.read_bytes())


def main():
    """The first and the last page, side by side."""
    with tempfile.TemporaryDirectory() as scratch:
        report = printed_report(Path(scratch))
    width, height = report[0].rect[2:]
    sheet = pymupdf.open().new_page(width=2 * width + 3 * GAP, height=height + 2 * GAP)
    sheet.draw_rect(sheet.rect, color=None, fill=0.88)
    for place, number in enumerate((0, report.page_count - 1)):
        left = GAP + place * (width + GAP)
        paper = pymupdf.Rect(left, GAP, left + width, GAP + height)
        sheet.draw_rect(paper, color=None, fill=1)
        sheet.show_pdf_page(paper, report, number)
    sheet.get_pixmap(dpi=110).pil_image().quantize(128).save(DOCS / "report.png", optimize=True)


if __name__ == "__main__":
    main()
