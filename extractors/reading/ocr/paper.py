"""A scan becomes dark ink on even white paper, with its lines level."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from extractors.page import Matrix
from extractors.reading.geometry import quarter_turn, then
from extractors.reading.ocr.ink import (
    Blot,
    Image,
    blot_table,
    closed,
    darker_than,
    dilated,
    find_blots,
    glyph_like,
    ink_level,
    opened,
    resized,
    text_height,
)

# Of the sheet's shorter side.
_PUNCHED_MARGIN = 0.1
_PUNCH_HOLES = (0.018, 0.045)
_SMALLEST_SHEET = 1200
"""In pixels."""
_GREATEST_SKEW = 10.0
_GREATEST_SKEW_OF_FEW_GLYPHS = 4.0


class Evened(NamedTuple):
    """A page of even paper, as it lay on the scanner."""

    grey: Image
    level: float
    """The grey that parts ink from paper."""
    ink: Image
    blots: list[Blot]

    @classmethod
    def of(cls, scan: Image) -> "Evened":
        grey = even_out(_without_punch_holes(scan))
        level = ink_level(grey)
        ink = darker_than(grey, level)
        return cls(grey, level, ink, find_blots(ink, least_area=16).all)

    def skew(self, turns: int) -> float:
        # Only the blots' sizes count.
        blots = [Blot(b.y0, b.x0, b.y1, b.x1, b.area, b.label) for b in self.blots] if turns % 2 else self.blots
        return _skew_degrees(np.ascontiguousarray(np.rot90(self.ink, turns)), blots)


def _without_punch_holes(grey: Image) -> Image:
    """A hole shows as a dark disc in the margin, and would be read as a 0 that opens a row of the table beside it."""
    if min(grey.shape) < _SMALLEST_SHEET:
        return grey
    small = np.ascontiguousarray(grey[::4, ::4])
    (height, width), side, paper = small.shape, min(small.shape), float(np.median(small[::4, ::4]))
    result = grey
    for blot in find_blots(darker_than(small, 0.6 * paper), least_area=20).all:
        is_in_the_margin = min(blot.x, blot.y, width - blot.x, height - blot.y) < _PUNCHED_MARGIN * side
        is_a_disc = 0.85 < blot.width / blot.height < 1.18 and 0.68 < blot.area / (blot.width * blot.height) < 0.88
        if is_in_the_margin and is_a_disc and _PUNCH_HOLES[0] < blot.width / side < _PUNCH_HOLES[1]:
            result = grey.copy() if result is grey else result
            cv2.circle(result, (round(4 * blot.x), round(4 * blot.y)), 2 * blot.width + 8, (paper,), cv2.FILLED)
    return result


def even_out(grey: Image) -> Image:
    """Removes shading, tint and shadows, and turns white text on a dark fill to black on white."""
    grey = _without_halftone(grey)
    height, width = grey.shape
    small = resized(grey, width / 2, height / 2)
    grey = _with_dark_fills_inverted(grey, small)
    ground = closed(cv2.blur(grey, (3, 3)), 25, 25)
    even = cv2.divide(grey, np.maximum(ground, 40), scale=255)
    # The closing rides on the peaks of the noise, which leaves the paper a little grey.
    paper = float(np.median(even[::8, ::8]))
    return cv2.convertScaleAbs(even, alpha=255 / max(200.0, paper - (255 - paper) / 2))


def _without_halftone(grey: Image) -> Image:
    """Melts the dots with which a fax or a black-and-white scanner renders shading."""
    _, table = blot_table(darker_than(grey, 150))
    dots = table[table[:, 4] <= 9, :2]
    if len(dots) < 200:
        return grey
    # The grain of a grey stamp makes dots too, but not on white.
    dots = dots[dilated(grey, 5, 5)[dots[:, 1], dots[:, 0]] > 225] // 16
    height, width = grey.shape
    counts = np.zeros((height // 16 + 1, width // 16 + 1), np.float32)
    np.add.at(counts, (dots[:, 1], dots[:, 0]), 1)
    dotted = dilated(np.asarray(cv2.blur(counts, (3, 3)) > 2.5).view(np.uint8), 3, 3)
    where = cv2.resize(dotted, None, fx=16, fy=16, interpolation=cv2.INTER_NEAREST)[:height, :width]
    return np.where(where, cv2.GaussianBlur(grey, (0, 0), 1.5), grey) if dotted.any() else grey


def _with_dark_fills_inverted(grey: Image, half_size: Image) -> Image:
    paper = float(np.percentile(half_size[::4, ::4], 90))
    if np.median(half_size[::4, ::4]) < 70 and paper < 110:
        return 255 - grey
    dark = darker_than(half_size, 0.72 * paper)
    fills = find_blots(opened(closed(opened(dark, 3, 3), 3, 3), 3, 3), least_area=250)
    result = grey
    for blot in fills.all:
        if blot.height < 13 or blot.width < 13:
            continue
        solid = fills.mask(blot).view(np.uint8)
        filled = closed(np.pad(solid, 13), 13, 13)[13:-13, 13:-13]
        filled = opened(np.pad(filled, 1), 13, 13)[1:-1, 1:-1]
        # A bold letter is dark and thick too, but has no long straight edge.
        if not opened(np.pad(solid, 1), 41, 1).any() and not opened(np.pad(solid, 1), 1, 41).any():
            continue
        if filled.sum() < 0.7 * solid.sum() or (solid & filled).sum() < 0.55 * filled.sum():
            continue
        # Nor is a blurred stamp a fill, which is even and has straight sides.
        (_, (length, breadth), _) = cv2.minAreaRect(cv2.findNonZero(filled))
        low, high = np.percentile(half_size[blot.window][solid.astype(bool)], (20, 65))
        if high - low > 22 or (filled.sum() < 0.85 * length * breadth and max(blot.width, blot.height) < 250):
            continue
        result = grey.copy() if result is grey else result
        window = result[2 * blot.y0 : 2 * blot.y1, 2 * blot.x0 : 2 * blot.x1]
        _invert_fill(window, cv2.resize(filled, window.shape[::-1], interpolation=cv2.INTER_NEAREST), paper)
    return result


def _invert_fill(window: Image, fill: Image, paper: float) -> None:
    inside = cv2.erode(np.pad(fill, 1), np.ones((5, 5), np.uint8))[1:-1, 1:-1].astype(bool)
    values = window[inside]
    if not values.size:
        return
    level = float(np.median(values))
    if np.count_nonzero(values > (level + paper) / 2) <= np.count_nonzero(values < level - 50):
        return
    inverted = paper * (1 - (values.astype(np.float32) - level) / max(1.0, paper - level))
    window[dilated(fill, 3, 3).astype(bool)] = 0  # What stays of this is the cell's edge, as a rule.
    window[inside] = np.clip(inverted, 0, paper)


def likeliest_turns(blots: list[Blot]) -> tuple[int, ...]:
    """The four ways in which the text may lie, in right angles clockwise."""
    if not _lines_run_down(blots):
        return 0, 2, 1, 3
    return (1, 3, 0, 2) if _feet_point_left(blots) else (3, 1, 0, 2)


def _feet_point_left(blots: list[Blot]) -> bool:
    """On a page that lies on its side. More letters rise above a line than hang below it, so their feet line up."""
    boxes = np.array([blot[:4] for blot in blots if 9 <= blot.width <= 90 and blot.height >= 4], np.int32).reshape(
        -1, 4
    )
    some = boxes[:: len(boxes) // 600 + 1, None]
    follows = (boxes[:, 1] >= some[..., 3]) & (boxes[:, 1] < some[..., 3] + 8)
    left, right = (np.abs(boxes[:, side] - some[..., side]) for side in (0, 2))
    return bool((follows & (left <= 1) & (right > 2)).sum() >= (follows & (right <= 1) & (left > 2)).sum())


def _lines_run_down(blots: list[Blot]) -> bool:
    """Whether glyphs have their nearest neighbours above and below, as on a page that lies on its side."""
    glyphs = [blot for blot in blots if min(blot.width, blot.height) >= 4 and 9 <= max(blot.width, blot.height) <= 90]
    if len(glyphs) < 8:
        return False
    centres = np.array([(blot.x, blot.y) for blot in glyphs], np.float32)
    steps = np.abs(centres[:: len(glyphs) // 300 + 1, None] - centres[None])
    distances = steps.sum(axis=2)
    nearest = steps[np.arange(len(steps)), np.where(distances > 0, distances, np.inf).argmin(axis=1)]
    return bool(np.mean(nearest[:, 1] > nearest[:, 0]) > 0.5)


def _skew_degrees(mask: Image, blots: list[Blot]) -> float:
    """The slope at which the ink falls into the sharpest rows; positive where lines sink to the right."""
    glyphs = glyph_like(blots)
    # A stamp on a bare page must not decide which way is level.
    reach = _GREATEST_SKEW if len(glyphs) > 80 else _GREATEST_SKEW_OF_FEW_GLYPHS
    ys, xs = np.nonzero(mask[:-1, ::3] > mask[1:, ::3])
    if len(xs) < 40 or np.ptp(xs) * 3 < 6 * text_height(blots):
        return 0.0
    step = len(xs) // 30_000 + 1
    x, y = xs[::step] * 3.0, ys[::step].astype(float)

    def sharpness(degrees: float, row_height: float) -> float:
        rows = (y - x * math.tan(math.radians(degrees))) / row_height
        counts = np.bincount((rows - rows.min()).astype(np.intp))
        return float(np.square(counts[1:] + counts[:-1]).sum())

    coarse = max(np.arange(-reach, reach + 0.1, 0.25).tolist(), key=lambda degrees: sharpness(degrees, 2))
    if abs(coarse) >= reach:
        return 0.0
    fine = max((coarse + np.arange(-0.24, 0.25, 0.03)).tolist(), key=lambda degrees: sharpness(degrees, 1))
    return float(fine) if sharpness(fine, 1) > 1.02 * sharpness(0, 1) else 0.0


def levelling(turns: int, degrees: float, width: int, height: int) -> tuple[Matrix, int, int]:
    """The matrix that turns and deskews an image about its centre, and the size that then holds all of it."""
    turn = quarter_turn(turns, width, height)
    if turns % 2:
        width, height = height, width
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    new_width, new_height = round(width * cos + height * abs(sin)), round(height * cos + width * abs(sin))
    dx, dy = (new_width - width * cos - height * sin) / 2, (new_height + width * sin - height * cos) / 2
    return then(turn, (cos, -sin, sin, cos, dx, dy)), new_width, new_height


def warped(image: Image, matrix: Matrix, width: int, height: int, border: int = 255) -> Image:
    a, b, c, d, e, f = matrix
    # OpenCV counts from the centre of the first pixel, the matrix from its corner.
    affine = np.array([[a, c, e + (a + c - 1) / 2], [b, d, f + (b + d - 1) / 2]])
    return cv2.warpAffine(image, affine, (width, height), flags=cv2.INTER_CUBIC, borderValue=(border,) * 3)
