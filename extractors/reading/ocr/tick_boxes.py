"""Tick boxes are told by their shape, since the recogniser drops them or reads them as letters."""

import numpy as np

from extractors.reading.ocr.ink import Blot, Blots, Image, opened
from extractors.reading.ocr.segments import Segment


def take_tick_boxes(blots: Blots, height: float) -> tuple[list[Segment], Blots]:
    """The boxes with their ticks, and the other blots."""
    boxes, taken = [], set()
    for frame in blots.all:
        if not _is_square_frame(frame, blots, height):
            continue
        level = [b for b in blots.all if b is not frame and frame.y0 < b.y < frame.y1]
        inside = [blot for blot in level if frame.x0 < blot.x < frame.x1]
        letters = [blot for blot in level if blot not in inside and blot.height > 0.5 * height]
        # Ideographs such as 口 and 国 are square too, but stand close to their neighbours.
        if any(frame.x0 - 0.5 * frame.width < blot.x1 and blot.x0 < frame.x1 + 0.2 * frame.width for blot in letters):
            continue
        edge = round(0.2 * frame.width)
        within = np.asarray(blots.labels[frame.window][edge:-edge, edge:-edge] > 0).view(np.uint8)
        if within.mean() < 0.9 and opened(np.pad(within, 1), 0.8 * within.shape[1], 1).any():
            continue  # A tick has no level stroke.
        boxes.append(Segment([], [frame, *inside], "☒" if within.mean() > 0.08 else "☐"))
        taken |= {frame, *inside}
    return boxes, Blots(blots.labels, [blot for blot in blots.all if blot not in taken])


def _is_square_frame(blot: Blot, blots: Blots, height: float) -> bool:
    if not 0.95 * height < blot.height < 2.4 * height or abs(blot.width - blot.height) > 0.12 * blot.height:
        return False
    own = blots.mask(blot)
    is_hollow = own.mean() < 0.6
    return is_hollow and all(_has_straight_top(np.rot90(own, turns)) for turns in range(4))


def _has_straight_top(own: Image) -> bool:
    return bool(own[: max(2, len(own) // 10)].any(axis=0).mean() > 0.92)
