"""A scan made ready to read: level, free of rules and stamps, and cut into segments."""

from dataclasses import dataclass

import cv2
import numpy as np

from extractors.page import Matrix, Rule
from extractors.reading.ocr import paper
from extractors.reading.ocr.ink import Blot, Image, darker_than, dilated, find_blots, ink_level, text_height
from extractors.reading.ocr.rules import find_ruling
from extractors.reading.ocr.segments import Segment, find_segments
from extractors.reading.ocr.stamps import Unstamped, lift_stamps

_MOST_BLOTS = 30_000


@dataclass(frozen=True)
class Sheet:
    views: Unstamped
    labels: Image
    """For each pixel the label of its blot, or 0."""
    erased: Image
    segments: list[Segment]
    rules: list[Rule]
    text_height: float
    from_scan: Matrix
    is_noise: bool

    def strip(self, view: Image, blots: list[Blot], baseline: float, cap: float, margin: float) -> tuple[Image, int]:
        """The blots cut out of a view, and the strip's left edge. `margin` is in heights of a capital.

        Other blots are blanked. Ink too faint to be a blot stays, since it may be a decimal point.
        """
        left, top, right, bottom = Segment(blots).box
        x0, x1 = round(left - 0.4 * cap), round(right + 0.4 * cap)
        y0 = round(min(top - 0.1 * cap, baseline - (1 + margin) * cap))
        y1 = round(max(bottom + 0.1 * cap, baseline + (0.1 + margin) * cap))
        height, width = view.shape
        window = slice(max(0, y0), min(height, y1)), slice(max(0, x0), min(width, x1))
        labels = self.labels[window]
        own = np.isin(labels, [blot.label for blot in blots])
        foreign = dilated(((labels > 0) & ~own).view(np.uint8), 5, 5) & (1 - dilated(own.view(np.uint8), 3, 3))
        strip = np.where(foreign | self.erased[window], np.uint8(255), view[window])
        borders = max(0, -y0), max(0, y1 - height), max(0, -x0), max(0, x1 - width)
        return cv2.copyMakeBorder(strip, *borders, cv2.BORDER_CONSTANT, value=(255,)), x0

    def is_stamped(self, blots: list[Blot]) -> bool:
        x0, y0, x1, y1 = Segment(blots).box
        reach = int(self.text_height / 2)
        return bool(self.views.stamped[y0:y1, max(0, x0 - reach) : x1 + reach].any())


def prepare(grey: Image, colour: Image | None, turns: int) -> Sheet:
    """`grey` is evened out already. `turns` says how the text lies, in right angles clockwise."""
    level = ink_level(grey)
    skew = paper.skew_degrees(np.ascontiguousarray(np.rot90(darker_than(grey, level), turns)))
    from_scan, width, height = paper.levelling(turns, skew, grey.shape[1], grey.shape[0])
    if turns or skew:
        grey = paper.warped(grey, from_scan, width, height)
        colour = None if colour is None else paper.warped(colour, from_scan, width, height)
    usual = text_height(find_blots(darker_than(grey, level), least_area=16).all)
    ruling = find_ruling(grey, level, usual)
    views = lift_stamps(grey, colour, ruling.mask, usual)
    if views.grey is not grey:
        ruling = find_ruling(views.grey, level, usual)
    blots = find_blots(_ink(views.grey, level) & (1 - ruling.mask), least_area=max(3, round(usual**2 / 110)))
    is_noise = len(blots.all) > _MOST_BLOTS
    segments, bars = ([], []) if is_noise else find_segments(blots.all, ruling.rules, usual)
    return Sheet(views, blots.labels, ruling.mask, segments, ruling.rules + bars, usual, from_scan, is_noise)


def _ink(grey: Image, level: float) -> Image:
    """Ink is what is darker than the level, or than halfway to paper from the darkest of fainter print nearby."""
    darkest = cv2.erode(cv2.blur(grey, (2, 2)), np.ones((15, 15), np.uint8))
    local = cv2.addWeighted(darkest, 0.42, darkest, 0, 0.58 * 255)
    return np.asarray((grey < np.maximum(local, np.uint8(level - 10))) & (darkest < 195)).view(np.uint8)
