"""A scan made ready to read: level, free of rules and stamps, and cut into segments."""

from dataclasses import dataclass

import cv2
import numpy as np

from extractors.page import Matrix, Rule
from extractors.reading.geometry import area, common
from extractors.reading.ocr import paper
from extractors.reading.ocr.brackets import Bracket, find_brackets
from extractors.reading.ocr.coloured_ink import Unstamped
from extractors.reading.ocr.ink import Blot, Blots, Image, darker_than, dilated, find_blots, text_height
from extractors.reading.ocr.rules import find_ruling, is_crumb_of_a_pale_rule
from extractors.reading.ocr.segments import Segment, find_segments
from extractors.reading.ocr.stamps import lift_stamps
from extractors.reading.ocr.tick_boxes import take_tick_boxes
from extractors.reading.ocr.typed_frames import take_typed_frames

_MOST_BLOTS = 30_000
_FEWEST_GRAINS = 5_000
_DENSEST_PRINT = 0.3
"""The share of a page that ink covers. Close-set bold type reaches about half of this."""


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
    inked_over: Image
    """Where strokes as black as the print, of a stamp, a signature or a graph, run across the page."""
    lines: Image
    """For each label the number of the segment to whose letters it belongs, or 0."""
    brackets: list[Bracket]
    all_ink: Image
    """Before rules and stamps were lifted."""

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
        is_own = np.zeros(len(self.lines), bool)
        is_own[[blot.label for blot in blots]] = True
        own = is_own.take(labels)
        foreign = dilated(((labels > 0) & ~own).view(np.uint8), 5, 5) & (1 - dilated(own.view(np.uint8), 3, 3))
        foreign[top - window[0].start : bottom - window[0].start, left - window[1].start : right - window[1].start] = 0
        strip = np.where(foreign | self.erased[window], np.uint8(255), view[window])
        borders = max(0, -y0), max(0, y1 - height), max(0, -x0), max(0, x1 - width)
        return cv2.copyMakeBorder(strip, *borders, cv2.BORDER_CONSTANT, value=(255,)), x0

    def surroundings(self, view: Image, blots: list[Blot], baseline: float, cap: float) -> tuple[Image, int]:
        """Like `strip`, but with all the ink for two glyphs on either side, or up to the cell's edge."""
        left, _, right, _ = Segment(blots).box
        rows = slice(max(0, round(baseline - 1.25 * cap)), max(1, round(baseline + 0.35 * cap)))
        x0, x1 = max(0, round(left - 2 * cap)), round(right + 2 * cap)
        walls = x0 + np.flatnonzero(self.erased[rows, x0:x1].all(axis=0))
        x0, x1 = int(walls[walls < left].max(initial=x0)), int(walls[walls >= right].min(initial=x1))
        strip = np.where(self.erased[rows, x0:x1], np.uint8(255), view[rows, x0:x1])
        return np.pad(strip, ((0, 0), (6, 6)), constant_values=255), x0 - 6

    def erase(self, specks: list[Blot]) -> None:
        for x0, y0, x1, y1, *_ in specks:
            self.erased[max(0, y0 - 1) : y1 + 1, max(0, x0 - 1) : x1 + 1] = 1

    def is_stamped(self, blots: list[Blot]) -> bool:
        x0, y0, x1, y1 = Segment(blots).box
        reach = int(self.text_height)
        return bool(self.views.stamped[y0:y1, max(0, x0 - reach) : x1 + reach].any())

    def may_end_in_a_broken_digit(self, blots: list[Blot], cap: float) -> bool:
        """Whether an exponent follows that stands no higher than the digit before it, as the top of a broken 2 does."""
        last = max(blots, key=lambda blot: blot.x1)
        beside = self.labels[last.y0 : round(last.y), last.x1 : round(last.x1 + 0.5 * cap)]
        following = (self.segments[line - 1] for line in np.unique(self.lines[beside]) if line)
        firsts = (each.blots[0] for each in following if each.kind == "exponent")
        return any(first.x0 >= last.x1 and first.y0 >= last.y0 and first.height > 0.45 * cap for first in firsts)

    def is_obstructed(self, blots: list[Blot], baseline: float, cap: float) -> bool:
        """Whether other ink stands so close that the blots may be only a part of their number."""
        x0, _, x1, _ = Segment(blots).box
        rows = slice(max(0, round(baseline - 0.75 * cap)), max(1, round(baseline - 0.25 * cap)))
        if self.inked_over[rows, max(0, round(x0 - cap)) : round(x1 + cap)].any():
            return True
        own = self.lines[[blot.label for blot in blots]]
        reach = round(0.5 * cap)
        for side in (np.s_[rows, x0 : x1 + reach], np.s_[rows, x0 : max(0, x0 - reach) : -1]):
            before_a_rule = np.cumsum(self.erased[side].all(axis=0)) == 0
            for line in set(self.lines[self.labels[side][:, before_a_rule]].ravel().tolist()) - {0, *own}:
                other = self.segments[line - 1]
                if abs(other.metrics(self.text_height)[0] - baseline) < 0.25 * cap:
                    return True
        return False


def prepare(page: paper.Evened, colour: Image | None, turns: int) -> Sheet:
    """`turns` says how the text lies, in right angles clockwise."""
    grey, level, skew = page.grey, page.level, page.skew(turns)
    from_scan, width, height = paper.levelling(turns, skew, grey.shape[1], grey.shape[0])
    if turns or skew:
        grey = paper.warped(grey, from_scan, width, height)
        colour = None if colour is None else paper.warped(colour, from_scan, width, height)
    all_ink = darker_than(grey, level)
    large = find_blots(all_ink, least_area=16)
    usual = text_height(large.all)
    brackets, lifted = find_brackets(large, usual)
    if lifted is not None:
        grey = np.maximum(grey, 255 * lifted)
        colour = None if colour is None else np.maximum(colour, 255 * lifted[:, :, None])
    ruling = find_ruling(grey, level, usual)
    views = lift_stamps(grey, colour, ruling.mask, usual)
    if views.grey is not grey:
        ruling = find_ruling(views.grey, level, usual)
    blots = find_blots(_ink(views.grey, level) & (1 - ruling.mask), least_area=max(3, round(usual**2 / 110)))
    is_grainy = len(blots.all) > _FEWEST_GRAINS and cv2.countNonZero(all_ink) > _DENSEST_PRINT * all_ink.size
    is_noise = is_grainy or len(blots.all) > _MOST_BLOTS
    if views.grey is not grey:
        blots = Blots(blots.labels, [blot for blot in blots.all if not _is_stamp_residue(blot, views)])
    if not is_noise:
        blots = Blots(blots.labels, [b for b in blots.all if not is_crumb_of_a_pale_rule(b, views.grey, usual)])
    segments, bars = ([], []) if is_noise else _segments_and_bars(blots, ruling.rules, usual)
    lines = np.zeros(int(blots.labels.max()) + 1, np.int32)
    for number, segment in enumerate(segments, 1):
        lines[[blot.label for blot in segment.bodies if not _is_bracket(blot, usual)]] = number
    rules, inked_over = ruling.rules + bars, _inked_over(blots, ruling.mask, usual)
    return Sheet(
        views,
        blots.labels,
        ruling.mask,
        segments,
        rules,
        usual,
        from_scan,
        is_noise,
        inked_over,
        lines,
        brackets,
        all_ink,
    )


def _segments_and_bars(blots: Blots, rules: list[Rule], height: float) -> tuple[list[Segment], list[Rule]]:
    boxes, others = take_tick_boxes(blots, height)
    typed_bars, rest = take_typed_frames(_fused(others, height), height)
    signs = boxes + [Segment([], [bar], "|") for bar in typed_bars]
    # No line of text runs on across these, so that each label stays with its own box or cell.
    walls = [Rule(x0, y0, x0, y1) for x0, y0, _, y1 in (sign.box for sign in signs)]
    segments, bars = find_segments(rest, rules + walls, height)
    return segments + signs, bars


def _is_stamp_residue(blot: Blot, views: Unstamped) -> bool:
    return bool(views.stamped[blot.window].any() and views.clipped[blot.window].min() > 150)


def _is_bracket(blot: Blot, height: float) -> bool:
    return blot.height > max(1.5 * height, 3 * blot.width)


def _inked_over(blots: Blots, erased: Image, height: float) -> Image:
    """The hulls of large, thin scrawls."""
    hulls = np.zeros(blots.labels.shape, np.uint8)
    if not any(_is_scrawl(blot, height) for blot in blots.all):
        return hulls
    # Erasing the rules of a table has cut the frame of a stamp on it into pieces.
    ink = np.isin(blots.labels, [blot.label for blot in blots.all if blot.height > 0.5 * height]).view(np.uint8)
    mended = find_blots(ink | (dilated(ink, 11, 11) & erased))
    for blot in mended.all:
        if _is_scrawl(blot, height):
            own = mended.mask(blot).view(np.uint8)
            hull = cv2.convexHull(cv2.findNonZero(own))
            # What is left of a table or a frame would otherwise put a whole page in doubt.
            if cv2.contourArea(hull) < 900 * height**2:
                cv2.fillConvexPoly(hulls[blot.window], hull, (1,))
            else:
                hulls[blot.window] |= own
    return hulls


def _is_scrawl(blot: Blot, height: float) -> bool:
    short, long = sorted((blot.width, blot.height))
    return short > 1.7 * height and long > 4 * height and blot.area < 0.2 * short * long


def _fused(blots: Blots, height: float) -> list[Blot]:
    """Joins the parts of a glyph whose boxes overlap, like the rings and stroke of %, and relabels their pixels."""
    done: list[Blot] = []
    active: list[Blot] = []
    for blot in sorted(blots.all):
        if not 0.3 * height < blot.height < 1.7 * height or blot.width < 0.25 * height:
            done.append(blot)
            continue
        done += [other for other in active if other.x1 <= blot.x0]
        active = [other for other in active if other.x1 > blot.x0]
        for other in active:
            if other.y0 <= blot.y1 and blot.y0 <= other.y1 and _are_one_glyph(blot, other, height):
                blots.labels[blot.window][blots.mask(blot)] = other.label
                active.remove(other)
                x1, y0, y1 = max(blot.x1, other.x1), min(blot.y0, other.y0), max(blot.y1, other.y1)
                blot = Blot(other.x0, y0, x1, y1, blot.area + other.area, other.label)
                break
        active.append(blot)
    return done + active


def _are_one_glyph(one: Blot, other: Blot, height: float) -> bool:
    if area(common(one[:4], other[:4])) > 0.3 * min(area(one[:4]), area(other[:4])):
        return True
    # The upper and lower halves of a 5 or a 3 whose hairline is lost.
    x0, y0, x1, y1 = Segment([one, other]).box
    is_stacked = one.width + other.width - (x1 - x0) > 0.5 * min(one.width, other.width)
    return is_stacked and max(one.height, other.height) < 0.75 * (y1 - y0) and y1 - y0 < 1.15 * height


def _ink(grey: Image, level: float) -> Image:
    """Ink is what is darker than the level, or than halfway to paper from the darkest of fainter print nearby."""
    darkest = cv2.erode(cv2.blur(grey, (2, 2)), np.ones((15, 15), np.uint8))
    local = cv2.addWeighted(darkest, 0.42, darkest, 0, 0.58 * 255)
    return np.asarray((grey < np.maximum(local, np.uint8(level - 10))) & (darkest < 195)).view(np.uint8)
