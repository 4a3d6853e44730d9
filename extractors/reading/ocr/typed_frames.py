"""The frame of a table that a program typed with `|`, `+` and `-`. The recogniser would read its bars as 1."""

from statistics import median

from extractors.reading.ocr.ink import Blot

# In heights of a capital letter.
_BAR_HEIGHTS = (1.1, 2.2)
_WIDEST_BAR = 0.28
_CLEAR = 0.4
_HANG = 0.1
_NEXT_LINE = 2.8
_FEWEST_BARS = 4


def take_typed_frames(blots: list[Blot], height: float) -> tuple[list[Blot], list[Blot]]:
    """The bars, and the other blots, among which each `+` of a frame has become one more of its dashes."""
    strokes = [blot for blot in blots if _is_stroke(blot, height)]
    if len(strokes) < _FEWEST_BARS:
        return [], blots
    stacked = [one for one in strokes if any(_is_in_column(one, other, 2 * height) for other in strokes)]
    bodies = [blot for blot in set(blots) - set(strokes) if blot.height > 0.5 * height]
    bars = [bar for bar in stacked if _stands_free(bar, bodies, height)]
    if len(bars) < _FEWEST_BARS:
        return [], blots
    taken = set(bars)
    others = (blot for blot in blots if blot not in taken)
    return bars, [_flattened(blot) if _is_joint(blot, bars, height) else blot for blot in others]


def _is_stroke(blot: Blot, height: float) -> bool:
    is_slim = blot.width <= _WIDEST_BAR * height and _BAR_HEIGHTS[0] < blot.height / height < _BAR_HEIGHTS[1]
    return is_slim and blot.area > 0.45 * blot.width * blot.height


def _is_in_column(one: Blot, other: Blot, height: float) -> bool:
    return one != other and abs(one.x - other.x) <= 2.5 and abs(one.y - other.y) < _NEXT_LINE * height


def _stands_free(bar: Blot, bodies: list[Blot], height: float) -> bool:
    """Unlike I and l, a bar has room on both sides and hangs below the line."""
    line = [blot for blot in bodies if bar.y0 < blot.y < bar.y1]
    if any(max(blot.x0 - bar.x1, bar.x0 - blot.x1) < _CLEAR * height for blot in line):
        return False
    return not line or bar.y1 - median(blot.y1 for blot in line) > _HANG * height


def _is_joint(blot: Blot, bars: list[Blot], height: float) -> bool:
    is_square = 0.45 * height < blot.height < 1.2 * height and 0.75 < blot.width / blot.height < 1.3
    if not is_square or blot.area > 0.5 * blot.width * blot.height:
        return False
    return any(_is_in_column(blot, bar, height) for bar in bars) and not any(b.y0 < blot.y < b.y1 for b in bars)


def _flattened(joint: Blot) -> Blot:
    middle = int(joint.y)
    return joint._replace(y0=middle - 1, y1=middle + 2, area=3 * joint.width)
