"""What OCR read is put together with the page's text layer."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from extractors.page import Amendment, Matrix, Page, Rule, Word
from extractors.reading.charts import find_charts
from extractors.reading.geometry import holds, inverse, middle, move_box, move_point, then
from extractors.reading.text_layer import TextLayer
from extractors.reading.withdrawn import without_crossed
from verify.report import Box

if TYPE_CHECKING:
    from extractors.reading.ocr.reader import Scan


def scan_to_page(scan: "Scan", number: int, source_to_shown: Matrix) -> Page:
    page = Page(
        number,
        scan.width,
        scan.height,
        tuple(scan.words),
        tuple(scan.rules),
        then(scan.to_source, source_to_shown),
        status="unread" if scan.problem else "read" if scan.is_whole else "skimmed",
        problem=scan.problem,
        charts=find_charts(scan.words, scan.rules),
    )
    return without_crossed(page, scan.crossed)


def merge(layer: TextLayer, scans: Sequence["Scan"], regions: Sequence[Box]) -> Page:
    """One page in one frame: that of the text layer, unless a scan holds most of the words and lies otherwise."""
    page = layer.page
    source_to_shown = then(layer.to_upright, page.to_shown)
    # Unseen text under or over a picture is someone else's OCR of it, and no claim of the file.
    pictured = [move_box(box, layer.to_upright) for box in regions]
    hidden = tuple(word for word in page.hidden if not any(holds(box, *middle(word[1:5])) for box in pictured))
    parts = [replace(page, hidden=hidden), *(scan_to_page(scan, page.number, source_to_shown) for scan in scans)]
    fullest = max(parts, key=lambda part: len(part.words))
    frame = parts[-1] if layer.is_scan else parts[0] if _is_level(_between(fullest, parts[0])) else fullest

    words: list[Word] = []
    rules: list[Rule] = []
    charts: list[Box] = []
    struck: list[Word] = []
    amendments: list[Amendment] = []
    problem = next((part.problem for part in parts if part.problem), "")
    for part in parts:
        matrix = _between(part, frame)
        if _is_level(matrix):
            # A crooked picture keeps its straightened lines, and is only put in its place.
            x, y = move_point(part.width / 2, part.height / 2, matrix)
            dx, dy = x - part.width / 2, y - part.height / 2
            moved = partial(_placed, matrix=matrix) if part is parts[0] else partial(_shifted, dx=dx, dy=dy)
            words += map(moved, part.words)
            struck += map(moved, part.struck)
            amendments += [each._replace(word=moved(each.word)) for each in part.amendments]
            rules += [Rule(x0 + dx, y0 + dy, x1 + dx, y1 + dy) for x0, y0, x1, y1 in part.rules]
            charts += [(x0 + dx, y0 + dy, x1 + dx, y1 + dy) for x0, y0, x1, y1 in part.charts]
        elif sum(word.text[0].isdigit() for word in part.words) > 10:
            problem = problem or "figures lie sideways to the rest of the page"
    is_whole = all(scan.is_whole for scan in scans)
    return replace(
        frame,
        words=tuple(words),
        rules=tuple(rules),
        charts=tuple(charts),
        struck=tuple(struck),
        amendments=tuple(amendments),
        hidden=hidden if frame is parts[0] else (),
        status="unread" if problem else "read" if is_whole else "skimmed",
        problem=problem,
    )


def _between(part: Page, frame: Page) -> Matrix:
    return then(part.to_shown, inverse(frame.to_shown))


def _is_level(matrix: Matrix) -> bool:
    return matrix[0] > 0.9


def _placed(word: Word, matrix: Matrix) -> Word:
    x, y = move_point(word.x0, word.baseline, matrix)
    return _shifted(word, x - word.x0, y - word.baseline)


def _shifted(word: Word, dx: float, dy: float) -> Word:
    return word._replace(
        x0=word.x0 + dx, y0=word.y0 + dy, x1=word.x1 + dx, y1=word.y1 + dy, baseline=word.baseline + dy
    )
