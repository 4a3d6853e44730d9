"""What a page's annotations do to its words: cover them, strike them, or supply others."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from extractors.numbers import numbers_in
from extractors.page import Amendment, Matrix, Page, Word
from extractors.reading.drawn import Annotation, FormField, Point
from extractors.reading.geometry import inverse, middle, move_box, move_point, then, touches
from extractors.reading.glyphs import field_to_words
from extractors.units import unit_alone
from verify.report import Box

_FIGURE = re.compile(r"[-+(]?\d[\d.,']*")
_DATE_OR_CITATION = re.compile(
    r"\d+[-./]\d+[-./]\d+|\d+\(\d+\)"
    r"|\b(?:no|ref|rev|item|comment|page|p|para\w*|sec\w*|reg\w*|table|fig\w*)\.? ?[\d.]+",
    re.IGNORECASE,
)
_OPAQUE = 200
_LONGEST_VALUE = 6
"""In words."""


def with_annotations(page: Page, annotations: Sequence[Annotation], source_to_shown: Matrix) -> Page:
    if not annotations:
        return page
    to_page = then(source_to_shown, inverse(page.to_shown))
    to_source = inverse(to_page)
    amendments: list[Amendment] = []
    touched: dict[Word, str] = {}
    struck: list[Word] = []
    texts: list[FormField] = []
    for annotation in annotations:
        reach = move_box(annotation.box, to_page)
        near = [word for word in page.words if touches(word[1:5], reach)]
        strokes = [[move_point(x, y, to_page) for x, y in stroke] for stroke in annotation.strokes]
        said = " ".join(line.value for line in annotation.lines)
        for word in near:
            if any(_strikes(stroke, word) for stroke in strokes):
                amendments.append(Amendment("struck", word))
                struck.append(word)
            elif _covers(annotation, word, to_source):
                amendments.append(Amendment("covered", word, said))
                touched[word] = said
        texts += [line._replace(box=_placed(line.box, to_page)) for line in annotation.lines]

    is_filled_in = any(_is_a_sure_value(text.value) and _label_before(text, page.words) for text in texts)
    supplied: list[Word] = []
    for text in texts:
        rivals = list(_rivals(text, page.words, struck))
        label = None if rivals else _label_before(text, page.words)
        amendments += [Amendment("replaced", word, text.value) for word in rivals]
        touched |= dict.fromkeys(rivals, text.value)
        is_short = len(text.value.split()) <= _LONGEST_VALUE
        if label and (_is_a_sure_value(text.value) or (is_short and (is_filled_in or label.text.endswith(":")))):
            supplied += [_on_the_line_of(label, word) for word in field_to_words(text)]
    amendments += [Amendment("supplied", word) for word in supplied]
    remarks = (" ".join(line.value for line in annotation.lines) for annotation in annotations)

    # A choice that is struck out is gone. A figure stays, in doubt, since we cannot tell whose the stroke is.
    gone = {word for word in struck if not any(_FIGURE.match(other.text) for other in _row(word[1:5], page.words))}
    doubted = dict.fromkeys(struck, "") | touched
    kept = (_in_doubt(word, doubted[word]) if word in doubted else word for word in page.words if word not in gone)
    return replace(
        page,
        words=(*kept, *supplied),
        struck=(*page.struck, *sorted(gone)),
        amendments=(*page.amendments, *amendments),
        comments=tuple(text for text in remarks if re.search(r"\d", text) and not _is_a_value(text)),
    )


def _in_doubt(word: Word, other: str) -> Word:
    return word._replace(certain=False, other_reading=other if _is_a_value(other) else word.other_reading)


def _placed(box: Box, to_page: Matrix) -> Box:
    """By its middle, since the frame of a crooked scan is turned a little."""
    x, y = move_point(*middle(box), to_page)
    width, height = box[2] - box[0], box[3] - box[1]
    if abs(to_page[0]) < abs(to_page[1]):
        width, height = height, width
    return x - width / 2, y - height / 2, x + width / 2, y + height / 2


def _on_the_line_of(label: Word, word: Word) -> Word:
    return word._replace(baseline=label.baseline, y0=label.y0, y1=label.y1, size=label.size)


def _strikes(stroke: Sequence[Point], word: Word) -> bool:
    """Whether the stroke runs along inside the letters. A ring, an underline, a tick or an arrow does not."""
    top, bottom = word.baseline - 0.68 * word.size, word.baseline - 0.08 * word.size
    inside: set[int] = set()
    for (x0, y0), (x1, y1) in pairwise(stroke):
        for x in range(math.ceil(max(min(x0, x1), word.x0)), math.ceil(min(max(x0, x1), word.x1))):
            if top < y0 + (y1 - y0) * (x - x0) / (x1 - x0) < bottom:
                inside.add(x)
    # A straight, level line may take out one digit only.
    is_ruled = len(stroke) == 2 and abs(stroke[0][1] - stroke[1][1]) < 0.1 * abs(stroke[0][0] - stroke[1][0])
    width = word.x1 - word.x0
    return len(inside) >= (min(0.42 * word.size, 0.7 * width) if is_ruled else 0.45 * width)


def _covers(annotation: Annotation, word: Word, to_source: Matrix) -> bool:
    """Whether as much as one glyph lies under solid paint. The lettering and the frame of a stamp are not solid."""
    if annotation.opacity is None:
        return False
    step = (word.x1 - word.x0) / len(word.text)
    for place in range(len(word.text)):
        x = word.x0 + (place + 0.5) * step
        core = x - 0.3 * step, word.baseline - 0.6 * word.size, x + 0.3 * step, word.baseline - 0.1 * word.size
        left, top, right, bottom = box = _placed(core, to_source)
        solid = sum(value > _OPAQUE for row in annotation.opacity.rows(box) for value in row)
        pixels = (right - left) * (bottom - top) / annotation.opacity.to_points[0] ** 2
        if solid > 0.6 * pixels and min(b"".join(annotation.opacity.rows(box))) > _OPAQUE:
            return True
    return False


def _is_a_value(text: str) -> bool:
    figure = re.match(r"[-+]?\d[\d.,' ]*", text)
    rest = text[figure.end() :] if figure else ""
    return bool(figure and not _DATE_OR_CITATION.match(text) and (not rest or unit_alone(rest)))


def _is_a_sure_value(text: str) -> bool:
    """A lone digit is more often the number of a reviewer's comment."""
    return len(text.rstrip(".")) > 1 and _is_a_value(text)


def _row(box: Box, words: Sequence[Word]) -> list[Word]:
    level = middle(box)[1]
    return sorted((w for w in words if abs(w.baseline - 0.3 * w.size - level) < 0.7 * w.size), key=lambda w: w.x0)


def _rivals(text: FormField, words: Sequence[Word], struck: Sequence[Word]) -> Iterator[Word]:
    """The printed figures for which the text offers another: one of about the same size, beside or just above it."""
    offered = [figure.value for n in numbers_in(_DATE_OR_CITATION.sub(" ", text.value)) for figure in n.figures]
    x0, y0, x1, y1 = text.box
    row = _row(text.box, words)
    has_own_row = _label_before(text, words) is not None
    for word in words if offered else ():
        is_close = touches(word[1:5], (x0 - 2 * word.size, y0 - 0.7 * word.size, x1 + word.size, y1 + 0.7 * word.size))
        if not _FIGURE.match(word.text) or has_own_row or not (is_close or word in row):
            continue
        printed = [figure.value for number in numbers_in(word.text) for figure in number.figures]
        is_alike = any(0.6 * old < new < 1.6 * old for old in printed for new in offered)
        is_bare = _is_a_value(text.value)
        # A sentence that quotes the printed figure alone agrees with it.
        differs = any(0.6 * old < new < 1.6 * old and new != old for old in printed for new in offered)
        if differs if is_alike else is_bare and (word in struck or (is_close and word in row and len(text.value) > 2)):
            yield word


def _label_before(text: FormField, words: Sequence[Word]) -> Word | None:
    """The last word of the label whose blank the text fills, if its place is blank."""
    row = _row(text.box, words)
    if any(min(word.x1, text.box[2]) - max(word.x0, text.box[0]) > 2 and word.text.strip("._…") for word in row):
        return None
    before = [word for word in row if word.x0 < text.box[0] and word.text.strip("._…")]
    cells: list[list[Word]] = []
    for word in before:
        if not cells or word.x0 - cells[-1][-1].x1 > word.size or cells[-1][-1].text[-1] in ":=":
            cells.append([])
        cells[-1].append(word)
    said = [" ".join(word.text for word in cell) for cell in cells]
    last_value = max((n for n, cell in enumerate(said) if n and _is_a_value(cell)), default=-1)
    labels = [cell for cell in said[last_value + 1 :] if not unit_alone(cell) and re.search(r"[^\W\d]{2}", cell)]
    after = next((word for word in row if word.x0 >= text.box[0]), None)
    if (
        not labels
        or (after and _FIGURE.fullmatch(after.text))
        or (len(labels) > 1 and not _is_a_sure_value(text.value))
    ):
        return None
    return max(before, key=lambda word: word.size)._replace(text=before[-1].text)
