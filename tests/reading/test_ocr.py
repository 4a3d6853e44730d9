import io
import math
import shutil

import pymupdf
import pytest
from PIL import Image

from extractors.reading.ocr import tesseract
from fixtures import awkward
from fixtures.awkward import Scanner
from tests.reading.page_helpers import VALUES, numbers, shown_centre, texts, word

# "15000" in 11-point Helvetica is 30.6 points wide, from (275, 214), on a page of 595 × 842.
X, Y = 290.3, 210.7
needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")


def encoded(image, kind, **options):
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    return stream.getvalue()


def test_a_scanned_table_gives_words_cells_and_rules(read):
    [page] = read(Scanner().scan(awkward.table())).pages
    assert numbers(page) == VALUES
    assert texts(page.words).count("-") == 2
    rating = word(page, "15000")
    assert (rating.x0, rating.x1, rating.baseline, rating.size) == pytest.approx((275, 305.6, 214, 11), abs=1.5)
    assert rating.source == "ocr"
    assert sorted(rule.x0 for rule in page.rules if rule.x0 == rule.x1) == pytest.approx(awkward.COLUMNS, abs=1)
    assert sorted(rule.y0 for rule in page.rules if rule.y0 == rule.y1) == pytest.approx(range(160, 301, 20), abs=1)


@pytest.mark.parametrize(("turn", "skew"), [(90, 2.5), (180, -1.0), (270, -6.0)])
def test_a_turned_and_crooked_scan_is_levelled_and_maps_back(read, turn, skew):
    [page] = read(Scanner(turn=turn, skew=skew).scan(awkward.table())).pages
    assert numbers(page) == VALUES
    assert word(page, "Maximum").baseline == pytest.approx(word(page, "kW").baseline, abs=1)
    angle, dx, dy = math.radians(turn + skew), X - 595 / 2, Y - 842 / 2
    centre = (842 / 2, 595 / 2) if turn % 180 else (595 / 2, 842 / 2)
    x, y = dx * math.cos(angle) + dy * math.sin(angle), dy * math.cos(angle) - dx * math.sin(angle)
    assert shown_centre(page, "15000") == pytest.approx((centre[0] + x, centre[1] + y), abs=2)


@pytest.mark.parametrize(
    ("scanner", "style"),
    [
        (Scanner(stamp=(170, 170, 170)), {}),
        (Scanner(stamp=(215, 60, 70), colour=True, round_stamp=True), {"font": "tiro"}),
        (Scanner(bilevel=True, noise=14, specks=800, skew=1.0), {"font": "cour"}),
        (Scanner(dpi=150, jpeg_quality=40, skew=-1.5), {"dark_first_row": True}),
    ],
    ids=["grey stamp", "red stamp", "fax", "white on dark"],
)
def test_poor_scans(read, scanner, style):
    [page] = read(scanner.scan(awkward.table(**style))).pages
    assert numbers(page) == VALUES
    assert "APPROVED" not in texts(page.words)


@pytest.mark.parametrize(
    "make",
    [awkward.small_print, lambda: Scanner(stamp=(0, 0, 0), bilevel=True, dpi=300).scan(awkward.table())],
    ids=["small print", "black stamp"],
)
def test_what_cannot_be_read_for_sure_is_never_certain(read, make):
    [page] = read(make()).pages
    assert "81,250" in texts(page.words)
    assert set(numbers(page)) <= set(VALUES)


def test_decimal_commas_and_points_are_told_apart(read):
    assert numbers(read(Scanner().scan(awkward.decimal_commas())).pages[0]) == ["14,25", "9.960,5", "0,975"]


def test_an_exponent_is_a_smaller_raised_word(read):
    [page] = read(Scanner().scan(awkward.scripts())).pages
    base, exponent = word(page, "81250"), word(page, "-0.477")
    assert base.baseline - exponent.baseline == pytest.approx(5, abs=1)
    assert exponent.size < 0.8 * base.size


def test_leaders_and_fraction_bars(read):
    document, page = awkward.blank()
    page.insert_text((70, 100), "REFERENCE SPEED ................ 0.75", fontname="cour", fontsize=10)
    page.insert_text((100, 195), "5292 × 3.206")
    page.draw_line((95, 200), (170, 200), width=0.6)
    page.insert_text((115, 213), "10286")
    [page] = read(Scanner().scan(document)).pages
    assert numbers(page) == ["0.75", "5292", "3.206", "10286"]
    assert list(page.rules) == [pytest.approx((95, 200, 170, 200), abs=1.5)]


@pytest.mark.parametrize(
    "make", [awkward.no_unicode_map, awkward.scrambled_unicode_map, awkward.outlines, awkward.foreign_ocr_layer]
)
def test_an_untrustworthy_text_layer_is_replaced(read, make):
    [page] = read(make()).pages
    assert numbers(page) == VALUES
    assert ({word.source for word in page.words}, page.hidden) == ({"ocr"}, ())


def test_a_pasted_table_joins_the_text_of_its_page(read):
    [page] = read(awkward.pasted_table()).pages
    assert numbers(page) == ["2207.", *VALUES]
    assert (word(page, "2207.").source, word(page, "15000").source) == ("text", "ocr")
    assert shown_centre(page, "15000") == pytest.approx((X, Y), abs=1.5)


def test_a_reviewers_note_on_a_scan_is_not_read(read):
    document = Scanner().scan(awkward.decimal_commas())
    document[0].add_freetext_annot((320, 78, 500, 100), "Should be 13.9")
    assert numbers(read(document).pages[0]) == ["14,25", "9.960,5", "0,975"]


@pytest.mark.parametrize("stamp", [None, (160, 160, 160)])
def test_a_blank_page_is_read_and_empty(read, stamp):
    [page] = read(Scanner(stamp=stamp).scan(awkward.text_pages(()))).pages
    assert (page.status, page.words) == ("read", ())


def test_a_smeared_page_is_unread(read):
    [page] = read(Scanner(dpi=100, blur=2.2).scan(awkward.text_pages(awkward.CALCULATION * 2))).pages
    assert page.status == "unread"
    assert page.problem


def test_a_fax_tiff_of_two_pages_with_oblong_pixels(read):
    scanner = Scanner(bilevel=True)
    sources = awkward.text_pages(["The rating is 15000 kW"], ["The speed is 14.25 knots"])
    first, second = (image.resize((image.width, image.height // 2)) for image in map(scanner.picture, sources))
    data = encoded(first, "TIFF", save_all=True, append_images=[second], compression="group4", dpi=(200, 100))
    assert [numbers(page) for page in read(data, "fax.tif").pages] == [["15000"], ["14.25"]]


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_picture_maps_to_the_page_that_a_viewer_shows(read, kind):
    image, exif = Scanner().picture(awkward.table()[0]), Image.Exif()
    if kind == "JPEG":
        image, exif[0x0112] = image.rotate(90, expand=True), 6
    data = encoded(image, kind, exif=exif)
    [page] = read(data, "photo").pages
    shown = pymupdf.open(stream=data)[0].rect
    assert numbers(page) == VALUES
    assert shown_centre(page, "15000") == pytest.approx((X / 595 * shown.width, Y / 842 * shown.height), abs=4)


@needs_tesseract
def test_tesseract_reads_every_number_too(read, monkeypatch):
    monkeypatch.delenv("EEXI_TESSERACT")
    readings, read_strips = [], tesseract.read_strips
    monkeypatch.setattr(tesseract, "read_strips", lambda strips: readings.extend(read_strips(strips)) or readings)
    assert numbers(read(Scanner().scan(awkward.table())).pages[0]) == VALUES
    assert {"81,250", "15000", "171.4", "3.114", "14.25"} <= {text for text, _ in readings}


def test_engines_that_disagree_leave_both_readings(read, monkeypatch):
    monkeypatch.setattr(tesseract, "is_available", lambda: True)
    monkeypatch.setattr(tesseract, "read_strips", lambda strips: [("16000", 0.96)] * len(strips))
    [page] = read(Scanner().scan(awkward.text_pages(["The rating is 15000 kW"]))).pages
    assert (word(page, "15000").certain, word(page, "15000").other_reading) == (False, "16000")


@needs_tesseract
def test_a_broken_tesseract_is_done_without(read, monkeypatch, tmp_path):
    monkeypatch.delenv("EEXI_TESSERACT")
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    assert numbers(read(Scanner().scan(awkward.text_pages(["The rating is 15000 kW"]))).pages[0]) == ["15000"]
