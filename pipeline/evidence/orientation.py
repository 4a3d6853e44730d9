"""Which way up the text of a page stands, so that crops and comments can be read without turning the head."""

import math
from collections import Counter
from collections.abc import Iterator

import pymupdf

from extractors.reading.pdf import PDF_ERRORS
from verify.report import Reading, Report


def page_turns(document: pymupdf.Document, report: Report, pages: set[int]) -> dict[int, int]:
    """By page, the clockwise angle that sets its text upright, from the page as a viewer shows it."""
    turns = {}
    for number in pages:
        readings = [reading for reading in _readings(report) if reading.page == number and reading.bbox]
        try:
            turns[number] = _turn(document[number - 1], readings) if readings else 0
        except PDF_ERRORS:
            continue
    return turns


def _readings(report: Report) -> Iterator[Reading]:
    for stated in report.stated.values():
        yield from (stated, *stated.others)
    for finding in report.findings:
        yield from finding.evidence


def _turn(page: pymupdf.Page, readings: list[Reading]) -> int:
    boxes = [pymupdf.Rect(reading.bbox) for reading in readings if len(reading.text) > 2]
    if not page.rotation and boxes and all(box.width > box.height for box in boxes):
        return 0
    votes: Counter[int] = Counter()
    for block in page.get_text("dict", flags=0)["blocks"]:
        for line in block["lines"]:
            angle = 90 * round(math.degrees(math.atan2(line["dir"][1], line["dir"][0])) / 90)
            votes[-(angle + page.rotation) % 360] += sum(len(span["text"]) for span in line["spans"])
    return votes.most_common(1)[0][0] if votes else 0
