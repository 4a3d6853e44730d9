"""Grey images, masks, and the connected blots of ink in them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[Any]
"""8 bits a pixel. In a mask, 1 is set; in a grey image, 255 is paper."""

PIXELS_PER_POINT = 3.0
"""The working resolution, 216 dpi, at which body text is about 20 pixels high."""
USUAL_HEIGHT = 20.0


class Blot(NamedTuple):
    x0: int
    y0: int
    x1: int
    y1: int
    area: int
    label: int

    @property
    def width(self) -> int:
        return self.x1 - self.x0

    @property
    def height(self) -> int:
        return self.y1 - self.y0

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return (self.y0 + self.y1) / 2

    @property
    def window(self) -> tuple[slice, slice]:
        return slice(self.y0, self.y1), slice(self.x0, self.x1)


@dataclass(frozen=True)
class Blots:
    labels: Image
    all: list[Blot]

    def mask(self, blot: Blot) -> Image:
        """The blot's own pixels within its window."""
        return np.asarray(self.labels[blot.window] == blot.label)


def find_blots(mask: Image, least_area: int = 1) -> Blots:
    labels, table = blot_table(mask)
    return Blots(labels, [Blot(*row) for row in table[table[:, 4] >= least_area].tolist()])


def blot_table(mask: Image) -> tuple[Image, Image]:
    """The labels, and a row of `Blot` fields for each. OpenCV's own statistics visit the paper too, and are slow."""
    count, labels = cv2.connectedComponents(mask, connectivity=8)
    places = np.flatnonzero(mask.view(bool))
    owners = labels.ravel()[places].astype(np.intp)
    ys, xs = np.divmod(places, mask.shape[1])
    x0, y0, x1, y1 = (np.full(count, start) for start in (mask.size, mask.size, 0, 0))
    for low, high, values in ((x0, x1, xs), (y0, y1, ys)):
        np.minimum.at(low, owners, values)
        np.maximum.at(high, owners, values + 1)
    return labels, np.column_stack([x0, y0, x1, y1, np.bincount(owners, minlength=count), np.arange(count)])[1:]


def glyph_like(blots: list[Blot]) -> list[Blot]:
    return [b for b in blots if 7 <= b.height <= 150 and b.width <= 4 * b.height <= 40 * b.width and b.area >= 16]


def text_height(blots: list[Blot]) -> float:
    """About the height of a capital letter of the body text."""
    heights = [blot.height for blot in glyph_like(blots)]
    return float(np.percentile(heights, 70)) if len(heights) >= 5 else USUAL_HEIGHT


def darker_than(grey: Image, level: float) -> Image:
    return np.asarray(grey < level).view(np.uint8)


def block(width: float, height: float) -> Image:
    """A structuring element with odd sides, since an even one shifts the image."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def opened(image: Image, width: float, height: float) -> Image:
    return cv2.morphologyEx(image, cv2.MORPH_OPEN, block(width, height))


def closed(image: Image, width: float, height: float) -> Image:
    return cv2.morphologyEx(image, cv2.MORPH_CLOSE, block(width, height))


def dilated(image: Image, width: float, height: float) -> Image:
    return cv2.dilate(image, block(width, height))


def resized(image: Image, width: float, height: float) -> Image:
    size = max(1, round(width)), max(1, round(height))
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if size[1] < image.shape[0] else cv2.INTER_CUBIC)


def ink_level(grey: Image) -> float:
    """The grey below which a pixel of an evened page is ink: nearer to the paper where the print is faint."""
    sample = grey[::2, ::2]
    marked = sample[sample < 205]
    darkest = float(np.percentile(marked, 10)) if marked.size > 50 else 0.0
    return min(205.0, darkest + 0.62 * (255 - darkest))
