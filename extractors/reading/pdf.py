"""Opens a PDF and lists what its pages draw. PyMuPDF is not thread-safe: call this from one thread."""

import math
import mmap
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import pymupdf
from pymupdf import mupdf

from extractors.page import UnreadableError
from extractors.reading import limits
from extractors.reading.drawn import Annotation, Drawn, FormField, Picture, Point, Raster
from extractors.reading.geometry import area, move_box
from extractors.reading.intake import cannot_open
from extractors.reading.pdf_annotations import annotations_of
from verify.report import Box

# Malformed objects also surface from PyMuPDF's Python layer, as built-in errors.
PDF_ERRORS = (mupdf.FzErrorBase, RuntimeError, ValueError, LookupError, TypeError, AttributeError, AssertionError)

_HEAVY_BYTES = 4_000_000
_MAX_RENDER_PIXELS = 24_000_000
_CONTENT_LOST = re.compile(
    r"zlib error|read error|premature end|cannot (?:load|find|parse) (?:object|xobject|page)|object out of range"
    r"|content stream is not a stream|too many syntax errors|corrupt jpeg|jpeg error|padding truncated image",
    re.IGNORECASE,
)
_INLINE_PICTURE = re.compile(rb"BI\s*/")
_PATTERN_FILL = re.compile(rb"/[^\s/]+\s+scn")
_FORM_CALL = re.compile(rb"/([^\s/\[\]()<>]+)\s+Do\b")
_END = b"%%EOF"
_MORE_OF_A_PDF = re.compile(rb"\d\s+\d+\s+obj\b|endstream|endobj")
_TAIL_BYTES = 900
"""MuPDF looks for the cross-reference table in the last kilobyte only."""
_XFA = (
    "The PDF is an XFA form, whose content only Adobe's programs can show. "
    "Open it there, print it to a PDF, and check that."
)
_XFA_PLACEHOLDER = re.compile(r"please wait|adobe (?:acrobat )?reader", re.IGNORECASE)
TRUNCATED = "The PDF is truncated: its end is missing, as after a broken download or copy."


@contextmanager
def open_pdf(path: Path, password: str | None) -> Iterator["Pdf"]:
    with _quiet():
        pdf = Pdf(path, password)
        with pdf.document:
            yield pdf


def picture_page_size(path: Path, number: int) -> tuple[float, float] | None:
    """The size in points at which MuPDF shows a page of a picture file, if it can."""
    with _quiet():
        try:
            with pymupdf.open(path) as document:
                _, _, width, height = document[number - 1].rect
        except PDF_ERRORS:
            return None
    return width, height


@contextmanager
def _quiet() -> Iterator[None]:
    """Keeps MuPDF's own messages off the terminal."""
    tools = pymupdf.TOOLS
    errors, warnings = tools.mupdf_display_errors(), tools.mupdf_display_warnings()
    tools.mupdf_display_errors(False)
    tools.mupdf_display_warnings(False)
    try:
        yield
    finally:
        tools.reset_mupdf_warnings()
        tools.mupdf_display_errors(errors)
        tools.mupdf_display_warnings(warnings)


def _content_was_lost() -> bool:
    """Whether MuPDF has skipped part of a page since the last call."""
    return bool(_CONTENT_LOST.search(pymupdf.TOOLS.mupdf_warnings()))


class Pdf:
    def __init__(self, path: Path, password: str | None) -> None:
        try:
            ends_early, unpadded = _ending(path)
        except OSError as error:
            raise cannot_open(error) from None
        damage = TRUNCATED if ends_early else "The PDF is damaged: no page of it can be found."
        try:
            self.document: Any = _open(path, unpadded)
            if self.document.needs_pass and not self.document.authenticate(password or ""):
                if password:
                    raise UnreadableError("The password is wrong: it does not open this PDF.")
                raise UnreadableError("The PDF is locked and needs a password. Give it with --password.")
            self.page_count: int = self.document.page_count if self.document.is_pdf else 0
        except PDF_ERRORS as error:
            if "encryption" in f"{error} {error.__cause__}":
                damage = "The PDF is locked with a certificate or rights management. Ask for an unlocked copy."
            raise UnreadableError(damage) from None
        if not self.page_count:
            raise UnreadableError(damage)
        limits.check_pages(self.page_count)
        self.truncated = ends_early and bool(self.document.is_repaired)
        if self._is_xfa_alone():
            raise UnreadableError(_XFA)

    def _catalog(self, key: str) -> str:
        try:
            value: str = self.document.xref_get_key(self.document.pdf_catalog(), key)[1]
        except PDF_ERRORS:
            return ""
        return "" if value == "null" else value

    def _is_xfa_alone(self) -> bool:
        """A static XFA form has ordinary pages and fields as well, and those are read."""
        if not self._catalog("AcroForm/XFA"):
            return False
        if self._catalog("NeedsRendering") == "true":
            return True
        text = self.plain_text(1)
        has_fields = bool(self._catalog("AcroForm/Fields").strip("[] "))
        return self.page_count == 1 and not has_fields and (len(text) < 200 or bool(_XFA_PLACEHOLDER.search(text)))

    def plain_text(self, number: int) -> str:
        """The text layer as it is stored, hidden or not. Many times faster than reading the page."""
        try:
            page = self.document.load_page(number - 1)
            return "" if _drawing_bytes(self.document, page) > _HEAVY_BYTES else page.get_text(flags=0)
        except PDF_ERRORS:
            return ""

    def page(self, number: int) -> "PdfPage":
        return PdfPage(self.document, number)


def _ending(path: Path) -> tuple[bool, bytes | None]:
    """Whether the PDF breaks off; and, if a mail or archive system has padded it, its bytes without the padding."""
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - _TAIL_BYTES))
        if _END in stream.read():
            return False, None
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            end = content.rfind(_END)
            if end < 0 or _MORE_OF_A_PDF.search(content, end):
                return True, None
            return False, content[: end + len(_END)]


def _open(path: Path, content: bytes | None) -> Any:
    if content:
        return pymupdf.open(stream=content, filetype="pdf")
    try:
        str(path).encode()
    except UnicodeEncodeError:  # MuPDF takes only names that are valid UTF-8.
        return pymupdf.open(stream=path.read_bytes(), filetype="pdf")
    return pymupdf.open(path, filetype="pdf")


class PdfPage:
    """One page, stripped in memory of its annotations and its /Rotate."""

    def __init__(self, document: Any, number: int) -> None:
        self._document, self.number = document, number
        pymupdf.TOOLS.reset_mupdf_warnings()
        page = document.load_page(number - 1)
        weight = _drawing_bytes(document, page)
        limits.check_drawing(weight, number)
        self._images = page.get_images()
        for image in self._images:
            limits.check_pixels(image[2], image[3], number)
        damaged = _content_was_lost()
        rotation = page.rotation
        if rotation:
            page.set_rotation(0)
        fields = []
        self.annotations: list[Annotation] = []
        if page.first_annot or page.first_widget:
            fields = _form_fields(page)
            self.annotations = list(annotations_of(page))
            document.xref_set_key(page.xref, "Annots", "[]")
            del page  # MuPDF hands out the same page, annotations and all, while it is referred to.
            page = document.load_page(number - 1)
        self._page = page
        pymupdf.TOOLS.reset_mupdf_warnings()
        self.drawn = self._list_content(rotation, fields, damaged=damaged, too_heavy=weight > _HEAVY_BYTES)

    def _list_content(self, rotation: int, fields: list[FormField], *, damaged: bool, too_heavy: bool) -> Drawn:
        page = self._page
        _, _, width, height = page.rect
        to_shown = {
            90: (0.0, 1.0, -1.0, 0.0, height, 0.0),
            180: (-1.0, 0.0, 0.0, -1.0, width, height),
            270: (0.0, -1.0, 1.0, 0.0, 0.0, width),
        }.get(rotation, (1.0, 0.0, 0.0, 1.0, 0.0, 0.0))
        if too_heavy:
            return Drawn(width, height, to_shown, fields=fields, too_heavy=True)
        pictures = [
            Picture(box, order)
            for order, (kind, box) in enumerate(page.get_bboxlog() if self._may_hold_pictures() else ())
            if kind in ("fill-image", "fill-imgmask")
        ]
        spans, shapes = page.get_texttrace(), page.get_cdrawings(extended=True)
        return Drawn(width, height, to_shown, spans, shapes, pictures, fields, damaged or _content_was_lost())

    def _may_hold_pictures(self) -> bool:
        """Asking MuPDF where the pictures are runs the whole page once more."""
        content = self._page.read_contents()
        # Pages often share one list of resources, so a page may list a picture that it never draws.
        if b"Do" in content and (self._images or self._page.get_xobjects()):
            return True
        # An inline picture, or a pattern that may be made of one.
        return bool(_INLINE_PICTURE.search(content) or (b"scn" in content and _PATTERN_FILL.search(content)))

    def clipped_glyphs(self) -> set[Point]:
        """The origins, to a tenth of a point, of glyphs that a clipping path cuts away entirely."""
        every, kept = (self._page.get_textpage(flags=flags) for flags in (0, pymupdf.TEXT_MEDIABOX_CLIP))
        if every.extractText() == kept.extractText():
            return set()
        return _origins(every) - _origins(kept)

    def preview(self, box: Box, dpi: float, *, text: bool) -> Raster:
        """Part of the page in grey, with or without its text layer."""
        return _render(self._page if text else self._without_text[0], box, dpi, pymupdf.csGRAY)

    def preview_in_colour(self, box: Box, dpi: float) -> Raster:
        return _render(self._page, box, dpi, pymupdf.csRGB)

    @cached_property
    def _without_text(self) -> Any:
        copy: Any = pymupdf.open()
        copy.insert_pdf(self._document, from_page=self.number - 1, to_page=self.number - 1, links=False, annots=False)
        page = copy[0]
        page.add_redact_annot(page.rect, fill=False)
        page.apply_redactions(images=mupdf.PDF_REDACT_IMAGE_NONE, graphics=mupdf.PDF_REDACT_LINE_ART_NONE)
        return copy

    def render(self, box: Box) -> tuple[Raster, bool]:
        """Part of the page for OCR, and whether a picture in it turned out to be damaged."""
        pymupdf.TOOLS.reset_mupdf_warnings()
        raster = _render(self._page, box, self._native_dpi(box), pymupdf.csRGB)
        # MuPDF would keep every decoded scan, up to 256 MB.
        pymupdf.TOOLS.store_shrink(100)
        return raster, _content_was_lost()

    def _native_dpi(self, box: Box) -> float:
        """The resolution of the page's only picture, if that is what is wanted: resampling twice blurs it."""
        pictures = self.drawn.pictures
        if len(pictures) == len(self._images) == 1 and area(pictures[0].box) > 0.5 * area(box):
            dpi = 72 * math.sqrt(self._images[0][2] * self._images[0][3] / area(pictures[0].box))
            return min(dpi, 300.0) if dpi > 30 else 216.0
        return 216.0


def _render(page: Any, box: Box, dpi: float, colours: Any) -> Raster:
    zoom = min(dpi / 72, math.sqrt(_MAX_RENDER_PIXELS / max(1.0, area(box))))
    pixmap = page.get_pixmap(matrix=pymupdf.Matrix(zoom, zoom), clip=box, colorspace=colours, annots=False)
    to_points = (1 / zoom, 0.0, 0.0, 1 / zoom, pixmap.x / zoom, pixmap.y / zoom)
    return Raster(pixmap.samples, pixmap.width, pixmap.height, pixmap.n, to_points)


def _origins(text_page: Any) -> set[Point]:
    lines = (line for block in text_page.extractRAWDICT()["blocks"] for line in block.get("lines", ()))
    glyphs = (glyph for line in lines for span in line["spans"] for glyph in span["chars"])
    return {(round(glyph["origin"][0], 1), round(glyph["origin"][1], 1)) for glyph in glyphs}


def _form_fields(page: Any) -> list[FormField]:
    typed = (mupdf.PDF_WIDGET_TYPE_TEXT, mupdf.PDF_WIDGET_TYPE_COMBOBOX, mupdf.PDF_WIDGET_TYPE_LISTBOX)
    ticked = (mupdf.PDF_WIDGET_TYPE_CHECKBOX, mupdf.PDF_WIDGET_TYPE_RADIOBUTTON)
    fields = []
    for widget in page.widgets():
        value = widget.field_value
        if widget.field_display in (1, 3) or not value:  # hidden, or shown in print only
            continue
        box = move_box(tuple(widget.rect), (1.0, 0.0, 0.0, 1.0, 0.0, 0.0))
        if widget.field_type in typed and isinstance(value, str):
            fields.append(FormField(value, box, widget.text_fontsize or 0.0))
        elif widget.field_type in ticked and page.parent.xref_get_key(widget.xref, "AS")[1] not in ("/Off", "null"):
            fields.append(FormField("☒", box, 0.0))
    return fields


def _drawing_bytes(document: Any, page: Any) -> int:
    """How many bytes of instructions drawing the page runs through. MuPDF cannot be stopped once it has begun."""
    forms: dict[bytes, set[int]] = {}
    for xref, name, *_ in page.get_xobjects():
        forms.setdefault(name.encode(errors="replace"), set()).add(xref)
    weights: dict[int, int] = {}

    def weigh(xref: int) -> int:
        if xref not in weights:
            weights[xref] = 0  # A form that calls itself is drawn once.
            size, calls = _scan_stream(document, xref, find_calls=bool(forms))
            weights[xref] = size + sum(n * max(map(weigh, forms[name])) for name, n in calls.items() if name in forms)
        return weights[xref]

    return sum(map(weigh, page.get_contents()))


def _scan_stream(document: Any, xref: int, *, find_calls: bool) -> tuple[int, Counter[bytes]]:
    if not document.xref_is_stream(xref):
        return 0, Counter()
    stream = mupdf.pdf_open_stream_number(mupdf.pdf_specifics(document.this), xref)
    size = mupdf.fz_skip(stream, limits.MAX_DRAWING_BYTES + 1)
    if not find_calls or size > limits.MAX_DRAWING_BYTES:
        return size, Counter()
    return size, Counter(call[1] for call in _FORM_CALL.finditer(document.xref_stream(xref) or b""))
