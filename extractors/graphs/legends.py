"""A legend's entries, and keys that give the names of numbered curves."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

from extractors.graphs.figure import Figure, Label, Stroke, Style

# In font sizes.
_SAMPLE_TO_TEXT = 3.0
_HEADING_REACH = 8.0

_TAG = r"(?i:curve |no\. ?)?\(?([1-9A-H])\)?"
_KEY = re.compile(rf"{_TAG}(?: ?[:=–—-] ?|\.? )(.*[^\W\d].*)")
_HEADING = re.compile(r"(?i)(?:mean )?(?:draught|draft|tiefgang|T|d)\W+(?:in )?m\W*")
_BARE_DRAUGHT = re.compile(r"\d{1,2}[.,]\d{1,2}")


class Entry(NamedTuple):
    style: Style
    text: str
    parts: list[Label]
    gap: float


def legend_of(labels: Sequence[Label], figure: Figure, is_a_name: Callable[[str], bool]) -> list[Entry]:
    """The text may stand on either side of its sample. In a legend of one row it is nearer to its own."""

    def named(entries: list[Entry]) -> list[Entry]:
        return [entry for entry in entries if is_a_name(entry.text)]

    after, before = _entries(labels, figure.samples), _mirrored_entries(labels, figure.samples)
    if len(named(before)) >= max(2, len(named(after))):
        gaps = [median([entry.gap for entry in named(side)] or [float("inf")]) for side in (before, after)]
        if gaps[0] < gaps[1]:
            return before
    # A lone swatch is more likely a point that the file has marked.
    swatches = _entries(labels, figure.swatches)
    return swatches if len(named(swatches)) > max(1, 2 * len(named(after))) else after


def _mirrored_entries(labels: Sequence[Label], samples: Sequence[Stroke]) -> list[Entry]:
    own = {label._replace(x=-label.x): label for label in labels}
    mirrored = [each._replace(points=tuple((-x, y) for x, y in reversed(each.points))) for each in samples]
    return [entry._replace(parts=[own[part] for part in entry.parts]) for entry in _entries(list(own), mirrored)]


def _entries(labels: Sequence[Label], samples: Sequence[Stroke]) -> list[Entry]:
    """Each sample with the text to its right, which may stand in columns or run on to a second line."""
    entries = []
    level = sorted((label for label in labels if label.is_level), key=lambda label: label.left)
    for sample in samples:
        edge, y = sample.points[-1]
        parts: list[Label] = []
        for label in (each for each in level if abs(each.y - y) < 0.75 * each.size):
            is_parted = any(
                edge < other.points[0][0] < label.left and abs(other.points[0][1] - y) < label.size / 2
                for other in samples
            )
            if -0.2 * label.size < label.left - edge < _SAMPLE_TO_TEXT * label.size and not is_parted:
                parts.append(label)
        # The columns of a legend that is a table.
        while parts and (more := _next_column(parts[-1], level, samples)) and more not in parts:
            parts.append(more)
        if parts:
            entries.append((sample, parts))
    taken = {label for _, parts in entries for label in parts}
    for _, parts in entries:
        first = parts[0]
        below = (each for each in level if each not in taken and 0.8 < (each.y - first.y) / first.size < 1.45)
        parts += [each for each in below if abs(each.left - first.left) < 0.3 * first.size]
    return [
        Entry(sample.style, " ".join(x.text for x in parts), parts, parts[0].left - sample.points[-1][0])
        for sample, parts in entries
    ]


def _next_column(last: Label, level: Sequence[Label], samples: Sequence[Stroke]) -> Label | None:
    row = (each for each in level if abs(each.y - last.y) < 0.3 * last.size)
    label = next((each for each in row if 0 < each.left - last.right < _SAMPLE_TO_TEXT * last.size), None)
    starts = (sample.points[0] for sample in samples)
    return label if label and not any(last.x < x < label.x and abs(y - last.y) < last.size for x, y in starts) else None


def spelt_out(labels: Sequence[Label], is_a_name: Callable[[str], bool]) -> list[Label]:
    """With what a key or a heading says of a curve put in the place of its tag or its bare draught."""
    headings = [label for label in labels if _HEADING.fullmatch(label.text)]

    def is_a_draught(label: Label) -> bool:
        below = (each for each in headings if 0 < label.y - each.y < _HEADING_REACH * each.size)
        return bool(_BARE_DRAUGHT.fullmatch(label.text)) and any(abs(label.x - x.x) < x.length for x in below)

    labels = [label._replace(text=f"{label.text} m") if is_a_draught(label) else label for label in labels]
    keys: dict[str, str] = {}
    rest = []
    for label in labels:
        found = (_KEY.fullmatch(part.strip()) for part in re.split("[;,] ", unicodedata.normalize("NFKC", label.text)))
        own = {each[1]: each[2] for each in found if each and is_a_name(each[2])}
        keys |= own
        rest += [] if own else [label]
    found = (re.fullmatch(_TAG, unicodedata.normalize("NFKC", label.text)) for label in rest)
    tags = [each[1] if each and each[1] in keys else "" for each in found]
    # A marker in a picture may be read as a letter, so each tag must be there just once.
    if len(keys) < 2 or sorted(filter(None, tags)) != sorted(keys):
        return labels
    return [label._replace(text=keys[tag]) if tag else label for label, tag in zip(rest, tags, strict=True)]
