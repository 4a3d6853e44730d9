"""Words of a scan that a line runs through."""

import cv2
import numpy as np

from extractors.reading.ocr.ink import Image, dilated, find_blots, opened
from extractors.reading.ocr.segments import Segment
from extractors.reading.ocr.tokens import Token

# In heights of a capital.
_SHORTEST = 1.45
_OVERHANG = 3.0
_SLOPES = (0.0, -0.15, 0.15, -0.3, 0.3, -0.45, 0.45)
"""How far each end of the line lies from the middle of the figure."""


def struck_share(ink: Image, token: Token) -> float:
    """How much of the token's width is struck. `ink` is the page before its rules and stamps were lifted."""
    x0, _, x1, _ = Segment(token.blots).box
    cap = token.cap
    top, bottom = round(token.baseline - 1.1 * cap), round(token.baseline + 0.1 * cap)
    if top < 0 or bottom - top < 8 or x1 - x0 < _SHORTEST * cap:
        return 0.0
    # One sign this wide is part of a drawing. The bars of Chinese characters line up as a strike does.
    if len(token.text) < 2 or any(sign > "\u2e7f" for sign in token.text):
        return 0.0
    reach = round(_OVERHANG * cap)
    columns = np.arange(x0 - reach, x1 + reach)
    for slope in _SLOPES if any(map(str.isdigit, token.text)) else _SLOPES[:1]:
        rise = np.rint(slope * cap * (2 * columns - x0 - x1) / (x1 - x0)).astype(int)
        rows = np.arange(top, bottom)[:, None] + rise
        window = ink.take(rows * ink.shape[1] + columns.clip(0, ink.shape[1] - 1), mode="clip")
        if width := _longest_line(window[:, reach:-reach], cap):
            # The frame of a stamp slopes too, but it runs on.
            runs_on = any(side.any(axis=0).all() for side in (window[:, :reach], window[:, -reach:]))
            return 0.0 if slope and runs_on else width / (x1 - x0)
    return 0.0


def _longest_line(window: Image, cap: float) -> int:
    # A stroke of the pen, or a line on a page that is not quite level, wanders by a pixel or two.
    framed = cv2.copyMakeBorder(dilated(window, 1, 3), 0, 0, 1, 1, cv2.BORDER_CONSTANT, value=(0,))
    runs = opened(framed, _SHORTEST * cap, 1)[:, 1:-1]
    runs[: round(0.3 * cap)] = runs[round(0.93 * cap) :] = 0
    if not runs.any():
        return 0
    strokes = find_blots(runs)
    width = 0
    for blot in strokes.all:
        crossed = window[:, blot.x0 : blot.x1]
        # Blurred letters run together at their widest; a line also shows alone, between them and inside them.
        thin = crossed.sum(axis=0) <= max(3, 0.3 * cap)
        level = np.abs(crossed[:, thin].argmax(axis=0) - blot.y) < 0.3 * cap
        is_unbroken = crossed[blot.y0 : blot.y1].any(axis=0).all()
        has_print = min(crossed[: blot.y0].any(axis=0).mean(), crossed[blot.y1 :].any(axis=0).mean()) > 0.2
        if (
            is_unbroken
            and has_print
            and level.sum() >= max(3, 0.1 * blot.width)
            and blot.width >= min(2.1 * cap, 0.92 * window.shape[1])
        ):
            width = max(width, blot.width)
    return width
