"""Crops and highlights cover the printed value, however the page is stored."""

import numpy as np
import pymupdf
import pypdfium2
import pytest
from PIL import Image

from pipeline.evidence.html import write_html
from pipeline.evidence.markup import write_marked_pdf
from pipeline.evidence.output import OutputError
from tests.evidence.evidence_support import BLACK, Html, box_of, comments, report_on, shown, write_page

PAGES = {
    "plain": {},
    "shown sideways": {"rotate": 90},
    "shown upside down": {"rotate": 180},
    "stored sideways": {"turn": 90, "rotate": 90},
    "sideways table": {"turn": 90},
    "cropped": {"cropped": True},
    "media box off the origin": {"offset": True},
    "cropped and rotated": {"cropped": True, "rotate": 270},
    "all at once": {"cropped": True, "offset": True, "turn": 180, "rotate": 90},
    "poster": {"scale": 2.5},
}
PICTURES = ["scan.pdf", "scan.png", "scan.jpg", "scan.tif"]


@pytest.fixture(params=[*PAGES, *PICTURES])
def source(request, tmp_path):
    page = write_page(tmp_path / "page.pdf", **PAGES.get(request.param, {}))
    if request.param in PAGES:
        return page
    picture = Image.fromarray(shown(page, zoom=200 / 72).astype(np.uint8))
    picture.save(tmp_path / request.param, **({} if request.param == "scan.png" else {"dpi": (200, 200)}))
    return tmp_path / request.param


def test_each_crop_is_upright_and_frames_the_value(source, tmp_path):
    write_html(report_on(source), source, tmp_path / "r.html")
    crops = Html(tmp_path / "r.html").crops
    assert len(crops) == 2
    for picture, (x0, y0, x1, y1), _ in crops:
        assert picture.mode == "L"
        grey = np.asarray(picture)
        left, top, right, bottom = box_of(grey < BLACK)
        assert all(0 < gap < 12 for gap in (left - x0, top - y0, x1 - right, y1 - bottom))
        # "14.25" in bold Helvetica is 2.5 em wide and 0.7 em high, and its label stands before it.
        assert (right - left) / (bottom - top) == pytest.approx(3.4, abs=0.4)
        assert (grey[y0:y1, :x0] < 170).sum() > 200


def test_the_highlight_covers_the_value_in_another_viewer(source, tmp_path):
    before = source.read_bytes()
    write_marked_pdf(report_on(source), source, tmp_path / "m.pdf")
    assert source.read_bytes() == before
    page = pypdfium2.PdfDocument(tmp_path / "m.pdf")[0]
    zoom = 1700 / max(page.get_size())
    bare, marked = (
        np.asarray(page.render(scale=zoom, draw_annots=drawn).to_pil().convert("RGB")).astype(int)
        for drawn in (False, True)
    )
    x0, y0, x1, y1 = box_of(bare.max(axis=2) < BLACK)
    paper, tinted = bare.min(axis=2) > 240, marked[..., 0] - marked[..., 2] > 40
    assert tinted[y0:y1, x0:x1][paper[y0:y1, x0:x1]].all()
    assert marked[y0:y1, x0:x1].max(axis=2).min() < BLACK
    inner = np.s_[100:-100, 100:-100]
    assert tinted[inner].sum() < 3 * (x1 - x0) * (y1 - y0)


@pytest.mark.parametrize("angle", [2, -2, 92, 178, 268])
def test_the_crops_of_a_turned_and_skewed_scan_are_upright_and_level(tmp_path, angle):
    picture = Image.fromarray(shown(write_page(tmp_path / "page.pdf"), zoom=200 / 72).astype(np.uint8))
    source = tmp_path / "scan.pdf"
    picture.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor="white").save(source, dpi=(200, 200))
    write_html(report_on(source, source="ocr"), source, tmp_path / "r.html")
    for crop, (x0, y0, x1, y1), _ in Html(tmp_path / "r.html").crops:
        left, top, right, bottom = box_of(np.asarray(crop) < BLACK)
        assert x0 < left < right < x1
        assert y0 < top < bottom < y1
    # In the last crop, that of the table, the label starts on the value's baseline; 2° would put it 14 pixels off.
    label = np.asarray(crop)[:, :60] < 190
    assert box_of(label)[3] == pytest.approx(bottom, abs=3)


def test_the_copy_only_adds_to_the_submitted_bytes(tmp_path):
    source = write_page(tmp_path / "page.pdf")
    write_marked_pdf(report_on(source), source, tmp_path / "m.pdf")
    assert (tmp_path / "m.pdf").read_bytes().startswith(source.read_bytes())
    assert (1, "Highlight", "Too fast.\nCode: does-not-follow") in comments(tmp_path / "m.pdf")


@pytest.mark.parametrize("password", ["", "secret"])
def test_a_locked_file_gets_crops_and_a_copy_that_is_locked_alike(tmp_path, password):
    locks = {"encryption": pymupdf.PDF_ENCRYPT_AES_256, "user_pw": password, "owner_pw": "owner", "permissions": 0}
    source = write_page(tmp_path / "page.pdf", **locks)
    report = report_on(source, password=password)
    write_html(report, source, tmp_path / "r.html", password=password)
    write_marked_pdf(report, source, tmp_path / "m.pdf", password=password)
    assert len(Html(tmp_path / "r.html").crops) == 2
    assert bool(pymupdf.open(tmp_path / "m.pdf").needs_pass) == bool(password)
    assert (1, "Highlight", "Too fast.\nCode: does-not-follow") in comments(tmp_path / "m.pdf", password)


def test_a_pdf_that_needed_repair_is_marked_up(tmp_path):
    source = write_page(tmp_path / "page.pdf")
    source.write_bytes(source.read_bytes().replace(b"startxref", b"startxxxx"))
    write_marked_pdf(report_on(source), source, tmp_path / "m.pdf")
    assert "Highlight" in [kind for _, kind, _ in comments(tmp_path / "m.pdf")]


def test_a_file_that_changed_since_the_check_is_not_shown_as_evidence(tmp_path):
    source = write_page(tmp_path / "page.pdf")
    report = report_on(source)
    write_page(source, rotate=90)
    write_html(report, source, tmp_path / "r.html")
    page = Html(tmp_path / "r.html")
    assert not page.crops
    assert "has changed since it was checked" in page.text
    with pytest.raises(OutputError, match="has changed"):
        write_marked_pdf(report, source, tmp_path / "m.pdf")


def test_a_brief_report_crops_only_for_findings(tmp_path):
    source = write_page(tmp_path / "page.pdf")
    write_html(report_on(source), source, tmp_path / "r.html", brief=True)
    page = Html(tmp_path / "r.html")
    assert (len(page.crops), page.marked) == (1, ["14.25"])


def test_text_is_quoted_and_typeset_with_the_value_marked(tmp_path):
    line = "航速 " + "word " * 25 + "114.25 is not 14.25 kn"
    source = tmp_path / "ship.txt"
    source.write_text("14.25\n" * 70 + line + "\n", encoding="utf-8")
    report = report_on(source, bbox=(line.index(" 14.25") + 1, 70, len(line) - 3, 71), quote=line)
    write_html(report, source, tmp_path / "r.html")
    assert "114.25 is not <mark>14.25</mark> kn" in (tmp_path / "r.html").read_text(encoding="utf-8")
    write_marked_pdf(report, source, tmp_path / "m.pdf")
    page = pymupdf.open(tmp_path / "m.pdf")[1]
    (highlight,) = page.annots([pymupdf.PDF_ANNOT_HIGHLIGHT])
    words = page.get_text("words")
    (place,) = [n for n, word in enumerate(words) if pymupdf.Quad(highlight.vertices).rect.contains(word[:4])]
    assert [word[4] for word in words[place - 1 : place + 2]] == ["not", "14.25", "kn"]
    assert "航速" in page.get_text().replace(" ", "")


@pytest.mark.parametrize(("between", "is_closed_up"), [("." * 40, True), ("=" * 20, False)], ids=["dots", "print"])
def test_a_crop_closes_up_leader_dots_and_no_print(tmp_path, between, is_closed_up):
    document = pymupdf.open()
    page = document.new_page()
    page.insert_text((100, 272), f"Speed {between}", color=0.4)
    page.insert_text((270, 272), "14.25", fontname="hebo")
    document.save(source := tmp_path / "ship.pdf")
    write_html(report_on(source), source, tmp_path / "r.html")
    *_, (_, (left, *_), _) = Html(tmp_path / "r.html").crops
    assert (left < 200) == is_closed_up
