"""Cuts the line or passage around each value out of its page: grey, upright, and each strip rendered once."""

import base64
import re
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pymupdf

from extractors.reading.pdf import PDF_ERRORS
from pipeline.evidence.orientation import Turn
from verify.report import Box

# Lengths are in pixels of a page scaled so that its text is of ordinary size: two to the point.
PIXELS_PER_POINT = 2
_LINE_POINTS = 12
_A4_WIDTH_POINTS = 595
_INK = bytes(level < 170 for level in range(256))
_FRAME_PADDING = 3
_FARTHEST = 1100
_RULE = b"\1" * 60
_NEIGHBOUR_POINTS = 50
# Columns that are blank, but for a table rule or leader dots, from a little after one cell to just before the next.
_GAP = re.compile(rb"(?<=[\x00-\x06]{14})[\x00-\x06]{24,}(?=[\x00-\x06]{14})")
_SPACE = re.compile(rb"[\x00-\x06]{9}")
_LARGEST_BOX = (1400, 500)
# A scan's grain makes a PNG several times the size of a JPEG.
_PNG_BYTES_PER_PIXEL = 0.25


Pixels = tuple[int, ...]


class Reach(NamedTuple):
    """How far a crop extends: its greatest width, and the least and most that it adds above and below the value."""

    width: int
    above: tuple[int, int]
    below: tuple[int, int]
    after: int
    """The least that it keeps after the value, for its unit or the rest of its heading."""
    is_whole: bool = False
    """Nothing is closed up, and no cut runs along a rule, which may be a fraction's bar or a shaded header."""


PASSAGE = Reach(1080, (34, 92), (8, 44), 240)
LINE = Reach(640, (4, 12), (4, 12), 130)
LINE_WITH_HEADER = Reach(560, (34, 92), (4, 12), 240)
TABLE = Reach(1100, (50, 130), (4, 16), 130, is_whole=True)
EQUATION = Reach(700, (12, 36), (12, 36), 200, is_whole=True)


class Spot(NamedTuple):
    """Values printed close together, and how much to show around them."""

    page: int
    boxes: tuple[Box, ...]
    reach: Reach


@dataclass(frozen=True)
class Crop:
    url: str
    width: int
    height: int
    frames: list[Pixels]
    """Around each value, in the crop's pixels."""


def are_neighbours(one: Box, other: Box, turn: Turn) -> bool:
    """Whether two values on a page are near enough to share a crop."""
    across, down = (1, 0) if turn.angle % 180 else (0, 1)
    return abs(one[down] - other[down]) < _NEIGHBOUR_POINTS and abs(one[across] - other[across]) < 8 * _NEIGHBOUR_POINTS


def cut_crops(document: pymupdf.Document, spots: Iterable[Spot], turns: Mapping[int, Turn]) -> dict[Spot, Crop]:
    """A spot that lies off its page, or whose page cannot be drawn, is left out."""
    by_page = defaultdict(list)
    for spot in dict.fromkeys(spots):
        if spot.boxes and 1 <= spot.page <= document.page_count:
            by_page[spot.page].append(spot)
    crops: dict[Spot, Crop] = {}
    for number, on_page in by_page.items():
        try:
            crops.update(_cut_page(document[number - 1], on_page, turns.get(number, Turn())))
        except PDF_ERRORS:
            continue
    return crops


def _cut_page(page: pymupdf.Page, spots: list[Spot], turn: Turn) -> Iterator[tuple[Spot, Crop]]:
    zoom = PIXELS_PER_POINT / text_scale(page.rect, [box for spot in spots for box in spot.boxes], turn)
    to_pixels = pymupdf.Matrix(turn.angle + turn.skew) * pymupdf.Matrix(zoom, zoom)
    bounds = _whole(page.rect * to_pixels)
    boxes = {spot: [_clipped(_whole(pymupdf.Rect(box) * to_pixels), bounds) for box in spot.boxes] for spot in spots}
    windows = {
        spot: _window(_around(each), spot.reach, bounds) for spot, each in boxes.items() if all(map(_showable, each))
    }
    content = page.get_displaylist()
    for strip, members in _strips(windows):
        pixmap = content.get_pixmap(
            matrix=to_pixels, colorspace=pymupdf.csGRAY, alpha=False, clip=pymupdf.Rect(strip) * ~to_pixels
        )
        samples, left, top, stride = pixmap.samples, pixmap.x, pixmap.y, pixmap.stride
        for spot in members:
            x0, y0, x1, y1 = _clipped(windows[spot], tuple(pixmap.irect))
            rows = [samples[(y - top) * stride + x0 - left : (y - top) * stride + x1 - left] for y in range(y0, y1)]
            yield spot, _trimmed(rows, [_moved(box, x0, y0) for box in boxes[spot]], spot.reach)


def text_scale(page: pymupdf.Rect, boxes: list[Box], turn: Turn) -> float:
    """The page's text size against ordinary text. A picture without a resolution opens as a page of any size."""
    by_page: float = min(page.width, page.height) / _A4_WIDTH_POINTS
    heights = [box[2] - box[0] if turn.angle % 180 else box[3] - box[1] for box in boxes]
    if not heights or 0.9 < by_page < 1.1:
        return by_page
    return min(max(statistics.median_low(heights) / _LINE_POINTS, 0.7 * min(by_page, 1)), by_page)


def _whole(rect: pymupdf.Rect) -> Pixels:
    return round(rect.x0), round(rect.y0), round(rect.x1), round(rect.y1)


def _clipped(box: Pixels, bounds: Pixels) -> Pixels:
    return max(box[0], bounds[0]), max(box[1], bounds[1]), min(box[2], bounds[2]), min(box[3], bounds[3])


def _around(boxes: Sequence[Pixels]) -> Pixels:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _moved(box: Pixels, left: int, top: int, padding: int = 0) -> Pixels:
    return box[0] - left - padding, box[1] - top - padding, box[2] - left + padding, box[3] - top + padding


def _showable(box: Pixels) -> bool:
    return 0 < box[2] - box[0] <= _LARGEST_BOX[0] and 0 < box[3] - box[1] <= _LARGEST_BOX[1]


def _window(box: Pixels, reach: Reach, bounds: Pixels) -> Pixels:
    return _clipped((box[0] - _FARTHEST, box[1] - reach.above[1], box[2] + _FARTHEST, box[3] + reach.below[1]), bounds)


def _strips(windows: Mapping[Spot, Pixels]) -> list[tuple[Pixels, list[Spot]]]:
    """Windows that overlap down the page, joined."""
    strips: list[tuple[Pixels, list[Spot]]] = []
    for spot, window in sorted(windows.items(), key=lambda item: item[1][1]):
        if strips and window[1] <= strips[-1][0][3]:
            last, members = strips.pop()
            strips.append((_around([last, window]), [*members, spot]))
        else:
            strips.append((window, [spot]))
    return strips


def _trimmed(rows: list[bytes], boxes: list[Pixels], reach: Reach) -> Crop:
    """Drops the margins; outside a passage, also closes up the gaps between cells."""
    around = _around(boxes)
    top, bottom = _clear_rows(rows, around, reach)
    rows = rows[top : bottom + 1]
    ink = _ink_by_column(rows, boxes)
    gaps = [] if reach == PASSAGE or reach.is_whole else _gaps(ink, rows, _moved(around, 0, top))
    for start, end in reversed(gaps):
        ink, rows = ink[:start] + ink[end:], [row[:start] + row[end:] for row in rows]
    boxes = [_moved(box, sum(end - start for start, end in gaps if end <= box[0]), top) for box in boxes]
    left, right = _columns(ink, _around(boxes), reach)
    whole = (0, 0, right - left, len(rows))
    pixmap = pymupdf.Pixmap(pymupdf.csGRAY, *whole[2:], b"".join(row[left:right] for row in rows), False)
    frames = [_clipped(_moved(box, left, 0, _FRAME_PADDING), whole) for box in boxes]
    return Crop(_data_url(pixmap), pixmap.width, pixmap.height, frames)


def _gaps(ink: bytearray, rows: list[bytes], box: Pixels) -> list[tuple[int, int]]:
    """Thin print, such as "7 =", has as little ink as leader dots have, but stands above the foot of the line."""
    height = box[3] - box[1]
    above_foot = rows[box[1] + height // 5 : box[1] + height * 3 // 5]
    spans = (gap.span() for gap in _GAP.finditer(ink))
    return [(start, end) for start, end in spans if not any(1 in row[start:end].translate(_INK) for row in above_foot)]


def _clear_rows(rows: list[bytes], box: Pixels, reach: Reach) -> tuple[int, int]:
    """The first and the last row of a crop, chosen to fall between lines of text rather than through one."""
    before = reach.after if reach == LINE_WITH_HEADER else reach.width
    near = [row[max(box[0] - before, 0) : box[2] + reach.after].translate(_INK) for row in rows]
    # A table rule is as good a place to cut as blank paper.
    weights = [0 if _RULE in row and not reach.is_whole else row.count(1) // 8 for row in near]
    # The lines of one heading stand closer together than headings and paragraphs do.
    spread = 0 if reach == LINE else 4

    def ink_near(y: int) -> int:
        return sum(weights[max(y - spread, 0) : y + spread + 1])

    above = range(max(box[1] - reach.above[0], 0), -1, -1)
    below = range(min(box[3] + reach.below[0], len(rows) - 1), len(rows))
    return min(above, key=ink_near), min(below, key=ink_near)


def _ink_by_column(rows: list[bytes], boxes: list[Pixels]) -> bytearray:
    """The count of dark pixels in each column. Those of a value count as full, so that they are never cut."""
    # Rows added as long integers are summed column by column, which spares a check the import of NumPy.
    total = sum(int.from_bytes(row.translate(_INK)) for row in rows[:: len(rows) // 256 + 1][:255])
    ink = bytearray(total.to_bytes(len(rows[0])))
    for box in boxes:
        ink[box[0] : box[2]] = b"\xff" * len(ink[box[0] : box[2]])
    return ink


def _columns(ink: bytearray, box: Pixels, reach: Reach) -> tuple[int, int]:
    """The inked span; where it is too wide, the label before the value counts for more than what follows."""
    margin = 10
    first = max(len(ink) - len(ink.lstrip(b"\0")) - margin, 0)
    last = min(len(ink.rstrip(b"\0")) + margin, len(ink))
    right = min(last, max(first + reach.width, box[2] + reach.after))
    left = max(first, min(right - reach.width, box[0] - margin))
    # A cut falls in a space, since half a number reads as another number.
    if left > first and (space := _SPACE.search(ink, left, box[0])):
        left = space.start()
    if right < last and (spaces := list(_SPACE.finditer(ink, box[2], right))):
        right = spaces[-1].end()
    return left, right


def _data_url(pixmap: pymupdf.Pixmap) -> str:
    kind, data = "png", pixmap.tobytes("png")
    if len(data) > _PNG_BYTES_PER_PIXEL * pixmap.width * pixmap.height:
        kind, data = min((kind, data), ("jpeg", pixmap.tobytes("jpeg", jpg_quality=75)), key=lambda pair: len(pair[1]))
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
