"""Stamps and watermarks are found by their large, pale or coloured strokes, and lifted off the print."""

import cv2
import numpy as np

from extractors.reading.ocr.coloured_ink import Unstamped, coloured, lift_coloured_stamps
from extractors.reading.ocr.ink import Blot, Blots, Image, closed, darker_than, dilated, find_blots, opened
from extractors.reading.ocr.paper import even_out

_BLACK = 100
_PALEST = 222


def lift_stamps(grey: Image, colour: Image | None, rules: Image, height: float) -> Unstamped:
    """`colour` is the same page in RGB if it has any colour, and `rules` the mask of its rules."""
    if colour is not None and (views := lift_coloured_stamps(grey, colour, rules, height)):
        return _lift_pale_stamps(views, None, rules, height)
    return _lift_pale_stamps(Unstamped(grey, grey, grey, np.zeros_like(grey)), colour, rules, height)


def _lift_pale_stamps(views: Unstamped, colour: Image | None, rules: Image, height: float) -> Unstamped:
    grey = views.grey
    black = darker_than(grey, _BLACK)
    if colour is not None:
        black &= 1 - coloured(colour)
    covered = dilated(black, 5, 5) | rules
    pale = opened(darker_than(grey, _PALEST), 3, 3) & (1 - covered)
    # A stamp's frame is cut wherever print crosses it.
    strokes = find_blots(pale | (dilated(pale, 11, 11) & covered), least_area=int(4 * height))
    zones = _zones(strokes, pale, height)
    if not zones.any():
        return views
    divided, clipped, faded, stamped = grey.copy(), views.clipped.copy(), views.faded.copy(), views.stamped.copy()
    areas = find_blots(zones)
    for zone in areas.all:
        window, inside = zone.window, areas.mask(zone)
        ink = opened(pale[window], 3, 3).astype(bool) & inside
        if not ink.any():
            continue
        view = grey[window] if colour is None else _palest_channel(colour[window], ink, grey[window])
        level = _ink_level(view, ink)
        faded[window][inside] = np.interp(view[inside], (0.4 * level, level, 255), (0, 205, 255))
        layer = _stamp_layer(view, level)
        divided[window][inside] = _divided(view, layer)[inside]
        clipped[window][inside] = _clipped(view, level)[inside]
        stamped[window] |= dilated(darker_than(_stamp_layer(grey[window], 0), _PALEST), 3, 3) & inside
    return Unstamped(divided, clipped, faded, stamped)


def _zones(strokes: Blots, pale: Image, height: float) -> Image:
    """The hulls of pale strokes that are too large to be print."""
    large = [blot for blot in strokes.all if min(blot.width, blot.height) > 1.9 * height]
    outline = np.zeros_like(pale)
    for blot in large:
        own = strokes.mask(blot)
        is_pale = np.count_nonzero(pale[blot.window][own]) > 0.3 * blot.area
        if is_pale and max(blot.width, blot.height) > 3 * height and not _is_in_a_heading(blot, strokes.all):
            outline[blot.window] |= own
    if not outline.any():
        return outline
    contours, _ = cv2.findContours(dilated(outline, height, height), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    for contour in contours:
        cv2.fillConvexPoly(outline, cv2.convexHull(contour), (1,))
    return outline


def _is_in_a_heading(blot: Blot, others: list[Blot]) -> bool:
    """Large grey or coloured letters on one level baseline are a title."""
    level = [
        other
        for other in others
        if abs(other.y1 - blot.y1) < 0.04 * blot.height + 1 and 0.6 < other.height / blot.height < 1.5
    ]
    return len(level) >= 3 and blot.height < 100


def _palest_channel(colour: Image, stamp: Image, grey: Image) -> Image:
    """A red stamp all but vanishes in red light."""
    levels = np.median(colour[stamp], axis=0)
    if np.ptp(levels) < 20:
        return grey
    channel = even_out(np.ascontiguousarray(colour[:, :, int(levels.argmax())]))
    # So does red print, which may still be told from the stamp by being darker.
    is_print = grey < _ink_level(grey, stamp) - 40
    vanished = is_print & (channel > _ink_level(channel, stamp) - 25)
    return grey if vanished.sum() > 0.3 * is_print.sum() + 50 else channel


def _ink_level(view: Image, ink: Image) -> float:
    """The grey of the stamp's ink, taken in the cores of its strokes and without the print."""
    smooth = cv2.GaussianBlur(view, (0, 0), 0.8)
    thick = closed(smooth, 5, 5)
    cores = ink & (thick < _PALEST) & (thick - smooth < 25)
    return float(np.percentile(smooth[cores if cores.sum() > 0.2 * ink.sum() else ink], 25))


def _stamp_layer(view: Image, level: float) -> Image:
    """The stamp alone: a closing wipes out the thinner strokes of the print, and no stamp is darker than its ink."""
    return np.maximum(closed(cv2.GaussianBlur(view, (0, 0), 0.6), 5, 5), np.uint8(level))


def _clipped(view: Image, level: float) -> Image:
    white = max(60.0, level - 6)
    return np.asarray(np.interp(view, (0.4 * white, white), (0, 255)), np.uint8)


def _divided(view: Image, layer: Image) -> Image:
    # A stamp's ink also greys the print beneath it, so the contrast there is raised further.
    floor = cv2.convertScaleAbs(255 - layer, alpha=min(0.6, 0.4 * float(layer.min()) / (256 - float(layer.min()))))
    result = cv2.divide(cv2.subtract(view, floor), np.maximum(cv2.subtract(layer, floor), 1), scale=255)
    # What is left of the stamp's thin strokes is no darker than its ink and, unlike print, far from anything darker.
    level = float(layer.min())
    darker = find_blots(darker_than(cv2.GaussianBlur(view, (0, 0), 0.6), level - 14), least_area=5)
    is_print = np.isin(darker.labels, [blot.label for blot in darker.all]).view(np.uint8)
    return np.where(dilated(is_print, 5, 5), result, np.uint8(255))
