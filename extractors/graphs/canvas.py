"""A picture of a graph, set upright and even, with its ruling told from the rest of its ink."""

import math
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from extractors.graphs.figure import Colour, Label, Point
from extractors.page import Matrix
from extractors.reading.drawn import Raster
from extractors.reading.geometry import inverse, move_point, then

Array = NDArray[Any]

PER_POINT = 2.5
"""Pixels to the point on a page of ordinary size. Lengths in these modules are in such pixels."""
_LONGEST_SIDE = 2300
_SHORTEST_RULE, _SHORTEST_BROKEN_RULE, _WIDEST_BREAK = 61, 301, 21
_MOST_SKEW = 3.0
_DARK_GROUND = 100


@dataclass(frozen=True)
class Canvas:
    colours: Array
    """How much of red, green and blue each pixel absorbs, from 0 to 255."""
    dark: Array
    """From 0 for paper to 1."""
    ink: Array
    """The same without the frame and the grid."""
    without_uprights: Array
    to_shown: Matrix

    def colour_of(self, xs: Array, ys: Array) -> Colour:
        """That of the darker of these pixels, since the others are blends with the paper."""
        absorbed = self.colours[ys, xs].astype(np.float32) / 255
        strength = absorbed.max(axis=1)
        red, green, blue = 1 - np.median(absorbed[strength >= np.percentile(strength, 60)], axis=0)
        return float(red), float(green), float(blue)

    def mark_at(self, label: Label, towards: Point) -> float | None:
        along = 0 if towards[1] else 1
        start = 0.5 * label.size if along == 0 else label.length / 2 + 0.15 * label.size
        sides = np.arange(-round(0.45 * label.size), round(0.45 * label.size) + 1) + round((label.x, label.y)[along])
        depths = (label.x, label.y)[1 - along] + sum(towards) * (start + np.arange(round(2.2 * label.size)))
        xs, ys = np.meshgrid(sides, depths) if along == 0 else np.meshgrid(sides, depths)[::-1]
        profile = sampled(self.dark, xs, ys).mean(axis=0)
        profile -= np.median(profile)
        peak = int(profile.argmax())
        if profile[peak] < 0.03 or not 1 < peak < len(profile) - 2:
            return None
        weights = np.maximum(profile[peak - 2 : peak + 3] - 0.3 * profile[peak], 0)
        return float(np.average(sides[peak - 2 : peak + 3], weights=weights))


def sampled(image: Array, xs: Array, ys: Array) -> Array:
    return cv2.remap(image, xs.astype(np.float32), ys.astype(np.float32), cv2.INTER_LINEAR)


def canvas_of(raster: Raster, frame_to_shown: Matrix, *, may_be_askew: bool) -> Canvas:
    """`raster.to_points` leads to the page as shown, and the frame is the one in which the text is level."""
    pixels = np.frombuffer(raster.pixels, np.uint8).reshape(raster.height, raster.width, raster.channels)
    pixels = np.repeat(pixels, 3, axis=2) if raster.channels == 1 else pixels
    absorbed = _absorbed(_on_a_light_ground(pixels))
    to_frame = then(raster.to_points, inverse(frame_to_shown))
    colours, to_canvas = _warped(absorbed, to_frame)
    if may_be_askew and abs(skew := _skew(_darkest(colours))) > math.radians(0.03):
        turn = (math.cos(skew), -math.sin(skew), math.sin(skew), math.cos(skew), 0.0, 0.0)
        colours, to_canvas = _warped(absorbed, then(to_frame, turn))
    grey = _darkest(colours)
    level, upright = _level_rules(grey), _level_rules(np.ascontiguousarray(grey.T)).T
    dark = grey.astype(np.float32) / 255
    # A pixel's number is that of its middle.
    to_shown = then(then(inverse(to_canvas), (1.0, 0.0, 0.0, 1.0, 0.5, 0.5)), raster.to_points)
    return Canvas(colours, dark, _over(dark, np.maximum(level, upright)), _over(dark, upright), to_shown)


def _level_rules(grey: Array) -> Array:
    full = cv2.morphologyEx(grey, cv2.MORPH_OPEN, np.ones((1, _SHORTEST_RULE), np.uint8))
    # A broken rule is a long chain of thin dashes, between rows that are mostly clear.
    thin = cv2.morphologyEx(grey, cv2.MORPH_TOPHAT, np.ones((5, 1), np.uint8))
    chain = cv2.morphologyEx((thin > 25).astype(np.uint8), cv2.MORPH_CLOSE, np.ones((1, _WIDEST_BREAK), np.uint8))
    chain = cv2.morphologyEx(chain, cv2.MORPH_OPEN, np.ones((1, _SHORTEST_BROKEN_RULE), np.uint8))
    mean = cv2.blur(grey, (_SHORTEST_BROKEN_RULE, 1))
    chain[np.maximum(np.roll(mean, 4, axis=0), np.roll(mean, -4, axis=0)) >= mean // 2] = 0
    rules: Array = np.maximum(full, thin * cv2.dilate(chain, np.ones((3, 1), np.uint8)))
    return rules


def _darkest(colours: Array) -> Array:
    darkest: Array = np.maximum(np.maximum(colours[..., 0], colours[..., 1]), colours[..., 2])
    return darkest


def _over(dark: Array, rules: Array) -> Array:
    """What lies over the rules keeps its own darkness."""
    under = rules.astype(np.float32) / 255
    over: Array = (dark - under) / np.maximum(1 - under, 0.6)
    return over


def _on_a_light_ground(pixels: Array) -> Array:
    """A chart on a dark ground becomes its negative, legend and all."""
    is_dark = (_darkest(pixels[::4, ::4]) < _DARK_GROUND).astype(np.uint8)
    if is_dark.mean() < 0.1:
        return pixels
    outlines = cv2.findContours(is_dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    x, y, width, height = cv2.boundingRect(max(outlines, key=cv2.contourArea))
    # The black border of a photocopy is hollow.
    if is_dark[y : y + height, x : x + width].mean() < 0.6:
        return pixels
    light, chart = pixels.copy(), np.s_[4 * y : 4 * (y + height), 4 * x : 4 * (x + width)]
    light[chart] = 255 - pixels[chart]
    return light


def _absorbed(pixels: Array) -> Array:
    """Against the paper around it, which a copier shades and a chart may tint."""
    height, width = pixels.shape[:2]
    small = cv2.resize(
        cv2.dilate(pixels, np.ones((5, 5), np.uint8)), None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA
    )
    paper = cv2.morphologyEx(cv2.medianBlur(small, 5), cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    absorbed: Array = 255 - cv2.divide(pixels, cv2.resize(np.maximum(paper, 60), (width, height)), scale=255)
    return absorbed


def _warped(image: Array, to_frame: Matrix) -> tuple[Array, Matrix]:
    height, width = image.shape[:2]
    xs, ys = zip(*(move_point(x, y, to_frame) for x in (0, width) for y in (0, height)), strict=True)
    zoom = min(PER_POINT, _LONGEST_SIDE / max(max(xs) - min(xs), max(ys) - min(ys)))
    a, b, c, d, e, f = matrix = then(to_frame, (zoom, 0.0, 0.0, zoom, -zoom * min(xs), -zoom * min(ys)))
    if (shrink := math.hypot(a, b)) < 0.7:
        image = cv2.GaussianBlur(image, (0, 0), 0.4 / shrink)
    size = round(zoom * (max(xs) - min(xs))), round(zoom * (max(ys) - min(ys)))
    return cv2.warpAffine(image, np.array([[a, c, e], [b, d, f]]), size, flags=cv2.INTER_LINEAR), matrix


def _skew(grey: Array) -> float:
    """The angle at which the ink falls into the sharpest rows and columns."""
    ys, xs = np.nonzero(grey > 50)
    if len(xs) < 100:
        return 0.0
    chosen = np.random.default_rng(0).integers(len(xs), size=30_000)
    # Without the jitter the pixel grid itself would favour no turn at all.
    xs, ys = np.stack([xs[chosen], ys[chosen]]) + np.random.default_rng(1).random((2, len(chosen)))

    def sharpness(degrees: float) -> float:
        slope = math.tan(math.radians(degrees))
        counts = (np.bincount((each + 200).astype(int)) for each in (ys - slope * xs, xs + slope * ys))
        return float(sum((each.astype(float) ** 2).sum() for each in counts))

    rough = max(np.arange(-_MOST_SKEW, _MOST_SKEW + 0.01, 0.15).tolist(), key=sharpness)
    return math.radians(max((rough + np.arange(-0.14, 0.15, 0.02)).tolist(), key=sharpness))
