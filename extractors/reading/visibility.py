"""Which glyphs of the text layer a reader of the page can see.

Geometry names the suspects cheaply. Only then is the page rendered, with and without its text, to settle them:
a shape over a glyph may be clipped, masked or a mere highlight.
"""

from functools import reduce
from typing import NamedTuple

from extractors.reading.drawn import Drawn, Glyph, Point, Raster, Span
from extractors.reading.geometry import area, around, common, grown, holds, middle, touches
from extractors.reading.glyphs import with_glyphs
from extractors.reading.pdf import PdfPage
from verify.report import Box

_INVISIBLE = 3
_SMALLEST_SIZE = 1.5
_LEAST_CONTRAST = 0.08
_PROOF_DPI = 144


class _Paint(NamedTuple):
    box: Box
    order: int
    lightness: float | None
    """None for a picture."""


def lightness(colour: tuple[float, ...] | None) -> float:
    if not colour:
        return 0.0
    return 0.3 * colour[0] + 0.59 * colour[1] + 0.11 * colour[2] if len(colour) == 3 else colour[0]


def split_by_visibility(spans: list[Span], page: PdfPage) -> tuple[list[Span], list[Span]]:
    """The spans, or parts of spans, that show, and those that do not."""
    drawn = page.drawn
    paints = _paints(drawn)
    sheet = (0.0, 0.0, drawn.width, drawn.height)
    clipped = page.clipped_glyphs() if _may_clip(drawn, spans) else set()
    unseen: dict[int, set[Glyph]] = {}
    suspects: dict[int, set[Glyph]] = {}
    for index, span in enumerate(spans):
        if span["type"] == _INVISIBLE or span["opacity"] < 0.05 or span["size"] < _SMALLEST_SIZE:
            unseen[index] = set(span["chars"])
            continue
        if clipped or common(span["bbox"], sheet) != span["bbox"]:
            unseen[index] = {glyph for glyph in span["chars"] if _is_cut_off(glyph, sheet, clipped)}
        if doubtful := _suspects(span, paints):
            suspects[index] = doubtful
    if suspects:
        for index, glyph in _proved_hidden(spans, suspects, unseen, page):
            unseen.setdefault(index, set()).add(glyph)

    shown, hidden = [], []
    for index, span in enumerate(spans):
        if gone := unseen.get(index):
            shown.append(with_glyphs(span, (glyph for glyph in span["chars"] if glyph not in gone)))
            hidden.append(with_glyphs(span, (glyph for glyph in span["chars"] if glyph in gone)))
        else:
            shown.append(span)
    return [span for span in shown if span["chars"]], hidden


def _paints(drawn: Drawn) -> list[_Paint]:
    paints = [_Paint(picture.box, picture.order, None) for picture in drawn.pictures]
    for shape in drawn.shapes:
        if shape["type"] in ("f", "fs") and shape.get("fill_opacity", 1) > 0.85:
            x0, y0, x1, y1 = shape["rect"]
            if min(x1 - x0, y1 - y0) > 3:
                paints.append(_Paint(shape["rect"], shape["seqno"], lightness(shape.get("fill"))))
        elif shape["type"] == "s" and (shape.get("width") or 0) > 4:
            paints.append(_Paint(grown(shape["rect"], shape["width"] / 2), shape["seqno"], None))
    return sorted(paints, key=lambda paint: -paint.order)


def _may_clip(drawn: Drawn, spans: list[Span]) -> bool:
    clips = {shape["scissor"] for shape in drawn.shapes if shape["type"] == "clip"}
    if not clips or not spans:
        return False
    text = spans[0]["bbox"]
    for span in spans:
        text = around(text, span["bbox"])
    return any(common(grown(clip, 3), text) != text for clip in clips)


def _is_cut_off(glyph: Glyph, sheet: Box, clipped: set[Point]) -> bool:
    x, y = glyph[2]
    return not holds(sheet, *middle(glyph[3])) or (round(x, 1), round(y, 1)) in clipped


def _suspects(span: Span, paints: list[_Paint]) -> set[Glyph]:
    """Glyphs that are painted over later, or that may have the colour of what they stand on."""
    ink, order, box = lightness(span["color"]), span["seqno"], span["bbox"]
    is_pale = ink > 1 - _LEAST_CONTRAST

    def may_hide(paint: _Paint) -> bool:
        if paint.order > order:
            return True
        return is_pale if paint.lightness is None else abs(paint.lightness - ink) < _LEAST_CONTRAST

    if not is_pale and not any(may_hide(paint) and touches(paint.box, box) for paint in paints):
        return set()
    near = [paint for paint in paints if touches(paint.box, box)]
    suspects = set()
    for glyph in span["chars"]:
        x, y = middle(glyph[3])
        topmost = next((paint for paint in near if holds(paint.box, x, y)), None)
        if glyph[0] != 32 and (may_hide(topmost) if topmost else is_pale):
            suspects.add(glyph)
    return suspects


def _proved_hidden(
    spans: list[Span], suspects: dict[int, set[Glyph]], unseen: dict[int, set[Glyph]], page: PdfPage
) -> list[tuple[int, Glyph]]:
    sheet = (0.0, 0.0, page.drawn.width, page.drawn.height)
    part = common(grown(reduce(around, (glyph[3] for glyphs in suspects.values() for glyph in glyphs)), 2), sheet)
    with_text, without_text = (
        page.preview(part if area(part) else sheet, _PROOF_DPI, text=text) for text in (True, False)
    )
    hidden = []
    for index, glyphs in suspects.items():
        span = spans[index]
        others = [
            other_glyph[3]
            for other_index, other in enumerate(spans)
            if other_index != index and touches(other["bbox"], span["bbox"]) and other["size"] < 2 * span["size"]
            for other_glyph in other["chars"]
            if other_glyph[0] != 32
            and other_glyph not in unseen.get(other_index, ())
            and other_glyph not in suspects.get(other_index, ())
        ]
        for glyph in glyphs:
            # Where other text is written in its place, the render cannot tell whose ink it shows.
            core = _core(glyph[3])
            replaced = any(area(common(core, box)) > 0.15 * area(core) for box in others)
            if area(core) and (replaced or not _differs(with_text, without_text, core)):
                hidden.append((index, glyph))
    return hidden


def _core(box: Box) -> Box:
    """The glyph's box without the edges into which its neighbours reach."""
    x0, y0, x1, y1 = box
    dx, dy = 0.2 * (x1 - x0), 0.1 * (y1 - y0)
    return x0 + dx, y0 + dy, x1 - dx, y1 - dy


def _differs(one: Raster, other: Raster, box: Box) -> bool:
    first, second = b"".join(one.rows(box)), b"".join(other.rows(box))
    return not first or any(abs(a - b) > 255 * _LEAST_CONTRAST for a, b in zip(first, second, strict=False))
