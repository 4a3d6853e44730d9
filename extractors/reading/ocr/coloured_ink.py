"""A coloured stamp is parted from black print by its hue, however dark or thin its strokes are."""

from dataclasses import dataclass

import cv2
import numpy as np

from extractors.reading.ocr.ink import Blot, Image, darker_than, dilated, find_blots, opened
from extractors.reading.ocr.paper import even_out

_COLOURED = 45
_LEAST_CROSSINGS = 3


@dataclass(frozen=True)
class Unstamped:
    grey: Image
    """The page with the stamps' ink divided out."""
    clipped: Image
    """The page with all that is as pale as a stamp turned white: a second way to see the print under it."""
    faded: Image
    """The page with the stamps made faint, but nothing taken away: a third way."""
    stamped: Image
    """Where a stamp's ink lay."""


def coloured(colour: Image) -> Image:
    red, green, blue = cv2.split(colour)
    chroma = cv2.max(cv2.max(red, green), blue) - cv2.min(cv2.min(red, green), blue)
    # Old or tinted paper has a colour of its own.
    return 1 - darker_than(chroma, _COLOURED + float(np.median(chroma[::16, ::16])))


def lift_coloured_stamps(grey: Image, colour: Image, rules: Image, height: float) -> Unstamped | None:
    """None if there is no such stamp. Coloured print, rules and shading are left as they are."""
    strokes = coloured(colour)
    strokes &= 1 - dilated(opened(strokes, 0.8 * height, 0.8 * height), 5, 5)
    # Print that crosses a frame takes its colour away.
    frames = find_blots(strokes | (dilated(strokes, 7, 7) & darker_than(grey, 128)), least_area=int(12 * height))
    views = None
    for frame in frames.all:
        if min(frame.width, frame.height) < 2.5 * height or max(frame.width, frame.height) < 5 * height:
            continue
        window = _with_margin(frame, 4)
        own = np.asarray(frames.labels[window] == frame.label).view(np.uint8) & strokes[window]
        if np.count_nonzero(opened(own, 3, 3)) < 0.3 * frame.area:
            continue  # A scanner leaves fringes of colour along black lines.
        hull = cv2.convexHull(cv2.findNonZero(own))
        ink = strokes[window] & cv2.fillConvexPoly(np.zeros_like(own), hull, (1,))
        if (parted := _parted(colour[window], own, ink)) is None:
            continue
        black, residue = parted
        if _may_be_a_table(hull, own, rules[window]) and _crossings(black < residue, ink, height) < _LEAST_CROSSINGS:
            continue
        views = views or Unstamped(grey.copy(), grey.copy(), grey.copy(), np.zeros_like(grey))
        near = dilated(ink, 7, 7).astype(bool)
        views.grey[window][near] = _without_residue(black, residue)[near]
        views.clipped[window][near] = np.interp(black[near], (0.3 * residue, residue), (0, 255))
        views.faded[window][near] = black[near]
        views.stamped[window] |= ink
    return views


def _with_margin(blot: Blot, margin: int) -> tuple[slice, slice]:
    return slice(max(0, blot.y0 - margin), blot.y1 + margin), slice(max(0, blot.x0 - margin), blot.x1 + margin)


def _parted(colour: Image, frame: Image, ink: Image) -> tuple[Image, float] | None:
    """The black alone, and the darkest grey that the stamp leaves in it.

    Black darkens all channels alike and the stamp each by its own share, so two channels give both amounts.
    """
    cores = opened(frame, 3, 3).astype(bool)
    order = np.argsort(np.median(colour[cores], axis=0))
    darkest, palest = (even_out(np.ascontiguousarray(colour[:, :, channel])) for channel in order[::2])
    hue = palest.astype(np.float32) - darkest
    strength = float(np.median(hue[cores]))
    if strength < 0.8 * _COLOURED:
        return None
    # JPEG keeps colour at half the resolution of brightness.
    hue = (2 * hue - cv2.GaussianBlur(hue, (0, 0), 1.5)).clip(0, 1.3 * strength)
    share = min(2.0, (255 - float(np.median(palest[cores]))) / strength)
    black = (palest + share * hue).clip(0, 255).astype(np.uint8)
    far_from_print = ink.astype(bool) & ~dilated(darker_than(black, 130), 7, 7).astype(bool)
    residue = float(np.percentile(black[far_from_print], 2)) if far_from_print.any() else 200.0
    return black, min(215.0, max(150.0, residue))


def _without_residue(black: Image, residue: float) -> Image:
    darker = find_blots(darker_than(black, residue - 10), least_area=6)
    is_print = dilated(np.isin(darker.labels, [blot.label for blot in darker.all]).view(np.uint8), 5, 5)
    return np.where(is_print, np.interp(black, (0, residue + 35), (0, 255)), 255).astype(np.uint8)


def _may_be_a_table(hull: Image, frame: Image, rules: Image) -> bool:
    """Whether the frame is a level box, or is made of level rules. A hand never sets a stamp quite level."""
    _, (width, height), degrees = cv2.minAreaRect(hull)
    if cv2.contourArea(hull) > 0.9 * width * height:
        return abs((degrees + 45) % 90 - 45) < 1
    return bool(np.count_nonzero(frame & rules) > 0.5 * np.count_nonzero(frame))


def _crossings(black: Image, ink: Image, height: float) -> int:
    """How many black glyphs the coloured ink runs into. A table's own rules and headings run into none."""
    glyphs = find_blots(black.view(np.uint8), least_area=int(height))
    touched = set(np.unique(glyphs.labels[dilated(opened(ink, 3, 3), 3, 3).astype(bool)]).tolist())
    return sum(blot.label in touched and 0.4 * height < blot.height < 2 * height for blot in glyphs.all)
