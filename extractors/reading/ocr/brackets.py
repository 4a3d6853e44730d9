"""Tall brackets are told by their shape. The recogniser would read them as 1, and the search for rules as walls."""

from typing import NamedTuple

import numpy as np

from extractors.reading.ocr.ink import Blot, Blots, Image, dilated

# In heights of a capital letter.
_HEIGHTS = (2.0, 8.0)
_WIDEST_STEM = 0.4
_LEAST_HOOK = 0.13
_SLIMNESS = 0.3
"""Width over height."""


class Bracket(NamedTuple):
    text: str
    blot: Blot


def find_brackets(blots: Blots, height: float) -> tuple[list[Bracket], Image | None]:
    """The brackets, and their pixels. The bar of an exponent that touches one is left."""
    found, mask = [], np.zeros(blots.labels.shape, np.uint8)
    for blot in blots.all:
        if not _HEIGHTS[0] * height < blot.height < _HEIGHTS[1] * height or blot.width > _SLIMNESS * blot.height:
            continue
        ink = blots.mask(blot)
        opens, closes = _hooks_to_the_right(ink, height), _hooks_to_the_right(ink[:, ::-1], height)
        if (opens is None) == (closes is None):
            continue
        x0, x1 = blot.x0 + (opens or 0), blot.x1 - (closes or 0)
        mask[blot.y0 : blot.y1, x0:x1] |= ink[:, x0 - blot.x0 : x1 - blot.x0]
        found.append(Bracket("(" if closes is None else ")", blot._replace(x0=x0, x1=x1)))
    return found, dilated(mask, 3, 3) if found else None


def _hooks_to_the_right(ink: Image, height: float) -> int | None:
    """Where the back of the stem is, if both its ends bend to the right."""
    rows, width = ink.shape
    left, right = ink.argmax(axis=1), width - ink[:, ::-1].argmax(axis=1)
    waist, tip = slice(2 * rows // 5, 3 * rows // 5), max(2, rows // 10)
    back, front = int(np.median(left[waist])), int(np.median(right[waist]))
    hook = min(right[:tip].max(), right[-tip:].max()) - front
    return max(0, back - 1) if hook >= _LEAST_HOOK * height and front - back < _WIDEST_STEM * height else None
