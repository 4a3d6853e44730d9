"""Small pages with one known value, and readers for the outputs."""

import base64
import hashlib
import io
import re
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pymupdf
from PIL import Image

from verify.report import Computed, Finding, Report, Stated

SAMPLES = Path(__file__).parents[2] / "fixtures" / "samples"
PASSING, MISMATCH, SCAN = (
    SAMPLES / name for name in ("bulk-carrier-pass.pdf", "tanker-v-ref-mismatch.pdf", "bulk-carrier-scan.pdf")
)
FULL_LENGTH = SAMPLES / "full-length-pass.pdf"
BLACK = 70


def write_page(path, *, turn=0, rotate=0, cropped=False, offset=False, scale=1, **saving):
    """A page on which only the value is black, so that pixels alone say where it is."""
    upright = pymupdf.open()
    page = upright.new_page()
    for line in range(9):
        page.insert_text(
            (100, 200 + 18 * line),
            "Reference speed at the limit" if line == 4 else "Other lines of the page",
            color=0.5,
        )
    page.insert_text((300, 272), "14.25", fontname="hebo")
    width, height = (842 * scale, 595 * scale) if turn % 180 else (595 * scale, 842 * scale)
    document = pymupdf.open()
    page = document.new_page(width=width, height=height)
    page.show_pdf_page(page.rect, upright, rotate=turn)
    if offset:
        document.xref_set_key(page.xref, "MediaBox", f"[-40 25 {width - 10} {height + 60}]")
    if cropped:
        document.xref_set_key(page.xref, "CropBox", f"[30 70 {width - 55} {height - 20}]")
    document.xref_set_key(page.xref, "Rotate", str(rotate))
    document.save(path, **saving)
    return path


def box_of(mask):
    rows, columns = np.nonzero(mask)
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


def shown(path, zoom=2, password=""):
    """The first page in RGB."""
    with pymupdf.open(path) as document:
        document.authenticate(password)
        pixmap = document[0].get_pixmap(matrix=pymupdf.Matrix(zoom, zoom))
    return np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.height, pixmap.width, 3).astype(int)


def report_on(path, /, source="text", password="", **place):
    """A report with one error, on the black value."""
    if not place:
        x0, y0, x1, y1 = (edge / 2 for edge in box_of(shown(path, password=password).max(axis=2) < BLACK))
        place = {"bbox": (x0 - 1, y0 - 1, x1 + 1, y1 + 1), "quote": "Reference speed at the limit 14.25"}
    speed = Stated(value=14.25, text="14.25", page=1, half_step=0.005, source=source, **place)
    finding = Finding(
        code="does-not-follow", severity="error", quantity="v_ref", pages=(1,), message="Too fast.", evidence=(speed,)
    )
    return Report(
        file=path.name,
        sha256=hashlib.sha256(path.read_bytes()).hexdigest(),
        index="EEXI",
        verdict="fail",
        stated={"v_ref": speed},
        computed={"v_ref": Computed(value=13.9)},
        findings=(finding,),
        page_count=1,
    )


class Html(HTMLParser):
    """`text` is what a reader sees; `crops` holds (picture, frame in its pixels, alternative text)."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.crops, self.text, self.marked = [], [], "", []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if attributes.get("class") == "frame":
            image = next(each for name, each in reversed(self.tags) if name == "img")
            picture = Image.open(io.BytesIO(base64.b64decode(image["src"].partition(",")[2])))
            left, top, width, height = (float(share) / 100 for share in re.findall(r"([\d.]+)%", attributes["style"]))
            frame = np.array([left, top, left + width, top + height]) * (picture.size * 2)
            self.crops.append((picture, tuple(frame.round().astype(int)), image["alt"]))
        self.tags.append((tag, attributes))

    def handle_data(self, data):
        if self.lasttag != "style":
            self.text += data
        if self.lasttag == "mark" and self.get_starttag_text() and len(self.marked) < self.count("mark"):
            self.marked.append(data)

    def count(self, tag):
        return sum(name == tag for name, _ in self.tags)


def comments(path, password=""):
    """(page number, kind, content) of each annotation."""
    with pymupdf.open(path) as document:
        document.authenticate(password)
        return [(page.number + 1, each.type[1], each.info["content"]) for page in document for each in page.annots()]
