"""What the annotations of a PDF page show."""

import re
from collections.abc import Iterator
from typing import Any

import pymupdf
from pymupdf import mupdf

from extractors.page import IDENTITY
from extractors.reading.drawn import Annotation, FormField, Point, Raster
from extractors.reading.geometry import area, common, move_box
from extractors.reading.glyphs import UNMAPPED

_OUR_AUTHOR = "eexi-verify"
_OUR_TAG = re.compile(r"\d+ (?:Error|Review|Note)|see \d+|Corrected|Summary|eexi-verify: .*")
_NOT_SHOWN = mupdf.PDF_ANNOT_IS_HIDDEN | mupdf.PDF_ANNOT_IS_NO_VIEW
_LINES = ("Line", "PolyLine", "Ink")
_WITH_TEXT = ("FreeText", "Stamp", "Watermark")
_MAY_COVER = (*_LINES, *_WITH_TEXT, "Square", "Circle", "Polygon", "Highlight")
_MOST_PIXELS = 1_000_000


def annotations_of(page: Any) -> Iterator[Annotation]:
    """Those that may change what a figure says. Notes in pop-ups, underlines and highlights cannot."""
    for annotation in page.annots():
        kind, info = annotation.type[1], annotation.info
        is_ours = info["title"] == _OUR_AUTHOR and _OUR_TAG.fullmatch(info["content"])
        box = move_box(tuple(annotation.rect), IDENTITY)
        if annotation.flags & _NOT_SHOWN or is_ours or annotation.opacity == 0 or not area(common(box, page.rect)):
            continue
        if kind in ("StrikeOut", "Redact"):
            yield Annotation(box, strokes=tuple(_middle_lines(annotation)))
        elif kind in _MAY_COVER and (kind != "Highlight" or max(annotation.colors["stroke"] or [1]) < 0.3):
            lines = tuple(_text_lines(annotation)) if kind in _WITH_TEXT else ()
            strokes = tuple(_drawn_lines(annotation)) if kind in _LINES else ()
            yield Annotation(box, lines, strokes, _opacity(annotation))


def _middle_lines(annotation: Any) -> Iterator[tuple[Point, ...]]:
    corners = annotation.vertices or [tuple(corner) for corner in annotation.rect.quad]
    for first in range(0, len(corners) - 3, 4):
        xs, ys = zip(*corners[first : first + 4], strict=True)
        x, y = sum(xs) / 4, sum(ys) / 4
        # Producers disagree on the order of the corners, and the text may run either way.
        yield (min(xs), y), (max(xs), y)
        yield (x, min(ys)), (x, max(ys))


def _drawn_lines(annotation: Any) -> Iterator[tuple[Point, ...]]:
    is_marker_pen = annotation.border.get("width", 1) > 5 or 0 <= annotation.opacity < 0.5
    if annotation.vertices and not is_marker_pen:
        yield from map(tuple, annotation.vertices if annotation.type[1] == "Ink" else [annotation.vertices])


def _text_lines(annotation: Any) -> Iterator[FormField]:
    lines = [line for block in annotation.get_text("dict", flags=0)["blocks"] for line in block.get("lines", ())]
    texts = ["".join(span["text"] for span in line["spans"]).strip() for line in lines]
    if any(texts) and not any(UNMAPPED in text for text in texts):
        for line, text in zip(lines, texts, strict=True):
            if text:
                yield FormField(text, line["bbox"], line["spans"][0]["size"])
    elif annotation.type[1] == "FreeText" and (content := annotation.info["content"].strip()):
        yield FormField(content, tuple(annotation.rect), 0.0)


def _opacity(annotation: Any) -> Raster | None:
    if area(tuple(annotation.rect)) > _MOST_PIXELS * 16:
        return None
    zoom = min(2.0, (_MOST_PIXELS / area(tuple(annotation.rect))) ** 0.5)
    pixmap = annotation.get_pixmap(matrix=pymupdf.Matrix(zoom, zoom), colorspace=pymupdf.csGRAY, alpha=True)
    to_points = (1 / zoom, 0.0, 0.0, 1 / zoom, pixmap.x / zoom, pixmap.y / zoom)
    return Raster(pixmap.samples[1::2], pixmap.width, pixmap.height, 1, to_points)
