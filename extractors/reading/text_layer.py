"""A PDF page's text layer becomes a `Page`, with a list of the parts that are left to OCR."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from statistics import median

from extractors.page import Amendment, Matrix, Page
from extractors.reading import trust
from extractors.reading.charts import find_charts
from extractors.reading.curves import find_plots
from extractors.reading.drawn import Span
from extractors.reading.geometry import grown, inverse, move_box, move_point, quarter_turn, then
from extractors.reading.glyphs import field_to_words, spans_to_words, with_glyphs
from extractors.reading.pdf import PdfPage
from extractors.reading.ruling import find_rules
from extractors.reading.strike_lines import Strike, find_strikes, runs_through
from extractors.reading.visibility import lightness, split_by_visibility
from extractors.reading.withdrawn import in_balloons, without_struck
from verify.report import Box

DAMAGED = "part of the page is damaged"
_LEVEL = math.cos(math.radians(2))
_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))


@dataclass(frozen=True)
class TextLayer:
    page: Page
    to_upright: Matrix
    """From the PDF's own frame, in which `unread` and `pictures` are given, to that of `page`."""
    unread: list[Box]
    """Parts that certainly need OCR: a whole scan, or text in a garbled font or in outlines."""
    pictures: list[Box]
    """Pictures that seem to hold text."""
    is_scan: bool = False


def read_text_layer(source: PdfPage) -> TextLayer:
    drawn = source.drawn
    spans = [_with_true_size(span) for span in drawn.spans if span["chars"] and _is_finite(span)]
    shown, hidden = split_by_visibility(spans, source)
    turns = _main_direction(shown, default=_direction_as_shown(drawn.to_shown))
    to_upright = quarter_turn(turns, drawn.width, drawn.height)
    shown = _without_watermarks([span for span in shown if _direction(span) == turns])
    garbled = trust.garbled_fonts(shown)
    unread = [box for span in shown if span["font"] in garbled for box in _line_boxes(span)]
    shown = [span for span in shown if span["font"] not in garbled]

    upright = [_turned(span, turns, to_upright) for span in shown]
    words = spans_to_words(upright)
    for field in drawn.fields:
        words += field_to_words(field._replace(box=move_box(field.box, to_upright)))
    hidden_words = spans_to_words([_turned(span, turns, to_upright) for span in hidden if _direction(span) == turns])
    width, height = (drawn.height, drawn.width) if turns % 2 else (drawn.width, drawn.height)
    page = Page(
        source.number,
        width,
        height,
        tuple(words),
        tuple(find_rules(drawn, to_upright)),
        then(inverse(to_upright), drawn.to_shown),
        tuple(hidden_words),
        "unread" if drawn.damaged else "read",
        DAMAGED if drawn.damaged else "",
    )
    # Text that is all askew was laid over a crooked scan, or is a stamp on an empty page: OCR can tell.
    is_askew = not words and sum(len(span["chars"]) for span in spans if _direction(span) is None) > 100
    if is_askew or trust.is_scan(drawn, shown):
        return TextLayer(page, to_upright, [(0.0, 0.0, drawn.width, drawn.height)], [], is_scan=True)
    pictures, drawings = trust.sort_pictures(source, shown)
    plots = find_plots(drawn)
    charts = find_charts(page.words, page.rules, [move_box(plot, to_upright) for plot in plots])
    page = replace(page, charts=(*charts, *(move_box(box, to_upright) for box in drawings)))
    page = _without_withdrawn(page, upright, find_strikes(page.words, page.rules, page.charts, drawn, to_upright))
    return TextLayer(page, to_upright, unread + trust.outlined_text(drawn, shown, plots), pictures)


def _without_withdrawn(page: Page, spans: list[Span], strikes: list[Strike]) -> Page:
    if sure := [strike for strike in strikes if strike.is_sure]:
        standing, struck = without_struck(spans, sure)
        fields = (word for word in page.words if word.source == "form")
        # Left among the rules, a strike would pass for a fraction bar or for the edge of a cell.
        rules = tuple(rule for rule in page.rules if not any(runs_through(rule, word) for word in struck))
        page = replace(page, words=(*standing, *fields), struck=tuple(struck), rules=rules)
    doubted = [
        word
        for strike in strikes
        if not strike.is_sure
        for word in page.words
        if word.baseline == strike.baseline and strike.start < (word.x0 + word.x1) / 2 < strike.end
    ]
    deleted = in_balloons(page.words, page.width)
    if not doubted and not deleted:
        return page
    words = (word._replace(certain=False) if word in doubted else word for word in page.words if word not in deleted)
    return replace(page, words=tuple(words), amendments=tuple(Amendment("struck", word) for word in doubted))


def _is_finite(span: Span) -> bool:
    return math.isfinite(span["size"] + sum(span["bbox"]) + sum(span["dir"]))


def _with_true_size(span: Span) -> Span:
    """Type 3 fonts have a scale of their own, so their nominal size can be anything."""
    if span["size"] > 3:
        return span
    advance = median(max(x1 - x0, y1 - y0) for _, _, _, (x0, y0, x1, y1) in span["chars"])
    return {**span, "size": 2 * advance} if advance > 2 * span["size"] else span


def _direction(span: Span) -> int | None:
    """By how many right angles the text is turned clockwise; None if it is oblique."""
    x, y = span["dir"]
    return next((turns for turns, (dx, dy) in enumerate(_DIRECTIONS) if x * dx + y * dy > _LEVEL), None)


def _direction_as_shown(to_shown: Matrix) -> int:
    return _DIRECTIONS.index((round(to_shown[0]), round(to_shown[2])))


def _main_direction(spans: list[Span], default: int) -> int:
    glyphs = Counter({default: 0})
    for span in spans:
        if (turns := _direction(span)) is not None:
            glyphs[turns] += len(span["chars"])
    return glyphs.most_common(1)[0][0]


def _without_watermarks(spans: list[Span]) -> list[Span]:
    if not spans:
        return spans
    by_size = sorted(spans, key=lambda span: span["size"])
    remaining = sum(len(span["chars"]) for span in spans) / 2
    usual = next(span for span in by_size if (remaining := remaining - len(span["chars"])) <= 0)
    return [span for span in spans if not _is_watermark(span, usual, spans)]


def _is_watermark(span: Span, usual: Span, spans: list[Span]) -> bool:
    """Level text that is see-through, or much larger than the body text and either pale or set across it."""
    if span["opacity"] < 0.45 <= usual["opacity"]:
        return True
    if span["size"] < 1.7 * usual["size"]:
        return False
    if span["size"] > 30 and (span["opacity"] < 0.9 or 0.65 < lightness(span["color"]) < 0.97):
        return True
    boxes = [grown(box, -0.15 * span["size"]) for box in _line_boxes(span)]
    crossed = sum(
        x0 < glyph[2][0] < x1 and y0 < glyph[2][1] < y1
        for other in spans
        if other["size"] < 0.6 * span["size"]
        for glyph in other["chars"]
        for x0, y0, x1, y1 in boxes
    )
    return crossed >= 3 and sum(chr(glyph[0]).isalnum() for glyph in span["chars"] if 0 < glyph[0] < 0x2000) >= 3


def _line_boxes(span: Span) -> list[Box]:
    """A box for each line of the span, with room for accents and descenders."""
    axis = 0 if abs(span["dir"][1]) > 0.5 else 1
    lines: dict[int, list[Box]] = {}
    for _, _, origin, box in span["chars"]:
        lines.setdefault(round(origin[axis]), []).append(box)
    corners = (tuple(zip(*boxes, strict=True)) for boxes in lines.values())
    return [grown((min(x0), min(y0), max(x1), max(y1)), 0.15 * span["size"]) for x0, y0, x1, y1 in corners]


def _turned(span: Span, turns: int, to_upright: Matrix) -> Span:
    if not turns:
        return span
    return with_glyphs(
        span,
        (
            (code, number, move_point(*origin, to_upright), move_box(box, to_upright))
            for code, number, origin, box in span["chars"]
        ),
    )
