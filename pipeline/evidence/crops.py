"""Cuts the line or passage around each value out of its page: grey, upright, and each strip rendered once."""

import base64
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pymupdf

from extractors.reading.pdf import PDF_ERRORS
from verify.report import Box

# Lengths are in pixels of a page scaled so that its text is of ordinary size: two to the point.
PIXELS_PER_POINT = 2
_LINE_POINTS = 12
_A4_WIDTH_POINTS = 595
_INK = bytes(level < 170 for level in range(256))
_FRAME_PADDING = 4
_LARGEST_BOX = (1400, 500)
# A scan's grain makes a PNG several times the size of a JPEG.
_PNG_BYTES_PER_PIXEL = 0.25


class Spot(NamedTuple):
    """A printed value, to be shown in its passage (for a finding) or only in its line (for a table row)."""

    page: int
    box: Box
    passage: bool


class _Reach(NamedTuple):
    """How far a crop extends: its greatest width, and the least and most that it adds above and below the value."""

    width: int
    least: int
    most: int


_REACH = {True: _Reach(1080, 26, 62), False: _Reach(720, 5, 13)}


@dataclass(frozen=True)
class Crop:
    url: str
    width: int
    height: int
    frame: Box
    """Around the value, in the crop's pixels."""


def cut_crops(document: pymupdf.Document, spots: Iterable[Spot], turns: Mapping[int, int]) -> dict[Spot, Crop]:
    """`turns` holds, by page, the clockwise angle that sets its text upright. A spot that fails is left out."""
    by_page = defaultdict(list)
    for spot in dict.fromkeys(spots):
        if 1 <= spot.page <= document.page_count:
            by_page[spot.page].append(spot)
    crops: dict[Spot, Crop] = {}
    for number, on_page in by_page.items():
        try:
            crops.update(_cut_page(document[number - 1], on_page, turns.get(number, 0)))
        except PDF_ERRORS:
            continue
    return crops


def _cut_page(page: pymupdf.Page, spots: list[Spot], turn: int) -> Iterator[tuple[Spot, Crop]]:
    zoom = PIXELS_PER_POINT / text_scale(page.rect, [spot.box for spot in spots], turn)
    to_pixels = pymupdf.Matrix(turn) * pymupdf.Matrix(zoom, zoom)
    bounds = _whole(page.rect * to_pixels)
    boxes = {spot: _clipped(_whole(pymupdf.Rect(spot.box) * to_pixels), bounds) for spot in spots}
    windows = {spot: _window(box, _REACH[spot.passage], bounds) for spot, box in boxes.items() if _showable(box)}
    content = page.get_displaylist()
    for strip, members in _strips(windows):
        pixmap = content.get_pixmap(
            matrix=to_pixels, colorspace=pymupdf.csGRAY, alpha=False, clip=pymupdf.Rect(strip) * ~to_pixels
        )
        samples, left, top, stride = pixmap.samples, pixmap.x, pixmap.y, pixmap.stride
        for spot in members:
            x0, y0, x1, y1 = _clipped(windows[spot], tuple(pixmap.irect))
            rows = [samples[(y - top) * stride + x0 - left : (y - top) * stride + x1 - left] for y in range(y0, y1)]
            box = boxes[spot]
            yield spot, _trimmed(rows, (box[0] - x0, box[1] - y0, box[2] - x0, box[3] - y0), _REACH[spot.passage])


def text_scale(page: pymupdf.Rect, boxes: list[Box], turn: int) -> float:
    """The page's text size against ordinary text. A picture without a resolution opens as a page of any size."""
    by_page: float = min(page.width, page.height) / _A4_WIDTH_POINTS
    heights = [box[2] - box[0] if turn % 180 else box[3] - box[1] for box in boxes]
    if not heights or 0.9 < by_page < 1.1:
        return by_page
    return min(max(statistics.median_low(heights) / _LINE_POINTS, 0.7 * min(by_page, 1)), by_page)


Pixels = tuple[int, ...]


def _whole(rect: pymupdf.Rect) -> Pixels:
    return round(rect.x0), round(rect.y0), round(rect.x1), round(rect.y1)


def _clipped(box: Pixels, bounds: Pixels) -> Pixels:
    return max(box[0], bounds[0]), max(box[1], bounds[1]), min(box[2], bounds[2]), min(box[3], bounds[3])


def _showable(box: Pixels) -> bool:
    return 0 < box[2] - box[0] <= _LARGEST_BOX[0] and 0 < box[3] - box[1] <= _LARGEST_BOX[1]


def _window(box: Pixels, reach: _Reach, bounds: Pixels) -> Pixels:
    return _clipped((box[0] - reach.width, box[1] - reach.most, box[2] + reach.width, box[3] + reach.most), bounds)


def _strips(windows: Mapping[Spot, Pixels]) -> list[tuple[Pixels, list[Spot]]]:
    """Windows that overlap down the page, joined."""
    strips: list[tuple[Pixels, list[Spot]]] = []
    for spot, window in sorted(windows.items(), key=lambda item: item[1][1]):
        if strips and window[1] <= strips[-1][0][3]:
            last, members = strips.pop()
            joined = min(last[0], window[0]), last[1], max(last[2], window[2]), max(last[3], window[3])
            strips.append((joined, [*members, spot]))
        else:
            strips.append((window, [spot]))
    return strips


def _trimmed(rows: list[bytes], box: Pixels, reach: _Reach) -> Crop:
    """Drops the margins, and cuts between lines of text rather than through one."""
    ink = [row.translate(_INK) for row in rows]
    left, right = _columns(ink, box, reach.width)
    weight = [row.count(1, left, right) for row in ink]
    above = range(max(box[1] - reach.least, 0) + 1)
    below = range(len(rows) - 1, min(box[3] + reach.least, len(rows) - 1) - 1, -1)
    # Of equally clear rows, a passage takes the farthest and a line the nearest.
    order = 1 if reach == _REACH[True] else -1
    top, bottom = (min(side[::order], key=lambda y: weight[y] // 8) for side in (above, below))
    width, height = right - left, bottom + 1 - top
    pixmap = pymupdf.Pixmap(
        pymupdf.csGRAY, width, height, b"".join(row[left:right] for row in rows[top : bottom + 1]), False
    )
    frame = (
        max(box[0] - left - _FRAME_PADDING, 0),
        max(box[1] - top - _FRAME_PADDING, 0),
        min(box[2] - left + _FRAME_PADDING, width),
        min(box[3] - top + _FRAME_PADDING, height),
    )
    return Crop(_data_url(pixmap), width, height, frame)


def _columns(ink: list[bytes], box: Pixels, width: int) -> tuple[int, int]:
    """The inked span; where it is too wide, the label before the value counts for more than what follows."""
    margin, unit_room = 10, 110
    left = max(min([box[0], *(row.find(1) for row in ink if 1 in row)]) - margin, 0)
    right = min(max([box[2], *(row.rfind(1) for row in ink)]) + margin, len(ink[0]))
    right = min(right, max(left + width, box[2] + unit_room))
    return max(left, min(right - width, box[0] - margin)), right


def _data_url(pixmap: pymupdf.Pixmap) -> str:
    kind, data = "png", pixmap.tobytes("png")
    if len(data) > _PNG_BYTES_PER_PIXEL * pixmap.width * pixmap.height:
        kind, data = min((kind, data), ("jpeg", pixmap.tobytes("jpeg", jpg_quality=75)), key=lambda pair: len(pair[1]))
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
