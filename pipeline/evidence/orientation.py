"""Which way up the text of a page stands, so that crops and comments can be read without turning the head."""

import difflib
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pymupdf

from extractors.reading.pdf import PDF_ERRORS
from verify.report import Reading, Report

_SAMPLES = 3
_STRIP_PIXELS = 40
_PAGE_PIXELS = 1400


class Turn(NamedTuple):
    """Clockwise degrees from the page as a viewer shows it: the right angle that sets it upright, and then level."""

    angle: int = 0
    skew: float = 0.0


def page_turns(document: pymupdf.Document, places: Iterable[Reading], pages: set[int]) -> dict[int, Turn]:
    """The turn of each of these pages that holds a value."""
    turns, placed = {}, [reading for reading in places if reading.bbox]
    for number in pages:
        readings = [reading for reading in placed if reading.page == number]
        try:
            if scanned := [reading for reading in readings if reading.source == "ocr"]:
                angle = _turn_of_scan(document[number - 1], scanned)
                turns[number] = Turn(angle, _skew_of_scan(document[number - 1], angle))
            elif readings:
                turns[number] = Turn(_turn_of_text(document[number - 1], readings))
        except PDF_ERRORS:
            continue
    return turns


def readings_of(report: Report) -> Iterator[Reading]:
    for stated in report.stated.values():
        yield from (stated, *stated.others)
    for finding in report.findings:
        yield from finding.evidence
    yield from (datum.reading for datum in report.primary_data if datum.reading)
    yield from (correction.first_read for correction in report.corrections if correction.first_read)


def _turn_of_text(page: pymupdf.Page, readings: list[Reading]) -> int:
    boxes = [pymupdf.Rect(reading.bbox) for reading in readings if len(reading.text) > 2]
    if not page.rotation and boxes and all(box.width > box.height for box in boxes):
        return 0
    votes: Counter[int] = Counter()
    for block in page.get_text("dict", flags=0)["blocks"]:
        for line in block["lines"]:
            angle = 90 * round(math.degrees(math.atan2(line["dir"][1], line["dir"][0])) / 90)
            votes[-(angle + page.rotation) % 360] += sum(len(span["text"]) for span in line["spans"])
    return votes.most_common(1)[0][0] if votes else 0


def _turn_of_scan(page: pymupdf.Page, readings: list[Reading]) -> int:
    """The way up in which a few of the values read as they did in the check."""
    import numpy as np

    from extractors.reading.ocr.recogniser import recognise

    scores = dict.fromkeys((0, 90, 180, 270), 0.0)
    content = page.get_displaylist()
    for reading in sorted(readings, key=lambda each: abs(len(each.text) - 7))[:_SAMPLES]:
        box = pymupdf.Rect(reading.bbox) & page.rect
        if box.is_empty:
            continue
        zoom = _STRIP_PIXELS / max(min(box.width, box.height), max(box.width, box.height) / 40)
        pixmap = content.get_pixmap(matrix=pymupdf.Matrix(zoom, zoom), colorspace=pymupdf.csGRAY, alpha=False, clip=box)
        grey = np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.height, pixmap.width)
        for turn in (0, 180) if box.width > box.height else (90, 270):
            letters = recognise(np.pad(np.rot90(grey, -turn // 90), 4, constant_values=grey.max()))
            likeness = difflib.SequenceMatcher(None, "".join(letter.text for letter in letters), reading.text).ratio()
            # The model reads some upside-down text too, but less surely.
            scores[turn] += likeness * sum(letter.confidence for letter in letters) / max(len(letters), 1)
    return max(scores, key=lambda turn: scores[turn])


def _skew_of_scan(page: pymupdf.Page, angle: int) -> float:
    """Unless it is levelled, a one-line crop of a skewed table shows a value beside the next row's label."""
    import numpy as np

    from extractors.reading.ocr.paper import Evened

    zoom = _PAGE_PIXELS / max(page.rect.width, page.rect.height)
    pixmap = page.get_pixmap(matrix=pymupdf.Matrix(zoom, zoom).prerotate(angle), colorspace=pymupdf.csGRAY)
    return -Evened.of(np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.height, pixmap.width)).skew(turns=0)
