import io
import math

import pymupdf
import pytest
from PIL import Image

from extractors.layout import lay_out
from extractors.reading.appendices import lines_of
from extractors.reading.ocr import tokens
from extractors.reading.ocr.ink import Blot
from extractors.reading.ocr.recogniser import recognise
from extractors.reading.ocr.segments import find_segments
from fixtures import awkward
from fixtures.awkward import HEIGHT, WIDTH
from fixtures.scan import Scanner
from tests.reading.page_helpers import VALUES, numbers, shown_centre, texts, word

# "15000" in 11-point Helvetica is 30.6 points wide, from (275, 214).
X, Y = 290.3, 210.7
pytestmark = pytest.mark.ocr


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
    angle, dx, dy = math.radians(turn + skew), X - WIDTH / 2, Y - HEIGHT / 2
    centre = (HEIGHT / 2, WIDTH / 2) if turn % 180 else (WIDTH / 2, HEIGHT / 2)
    x, y = dx * math.cos(angle) + dy * math.sin(angle), dy * math.cos(angle) - dx * math.sin(angle)
    assert shown_centre(page, "15000") == pytest.approx((centre[0] + x, centre[1] + y), abs=2)


@pytest.mark.parametrize(
    ("scanner", "style"),
    [
        (Scanner(stamp=(170, 170, 170)), {}),
        (Scanner(stamp=(215, 60, 70), colour=True, round_stamp=True), {"font": "tiro"}),
        (Scanner(stamp=(60, 75, 185), colour=True, stamp_at=(305, 215)), {}),
        (Scanner(bilevel=True, noise=14, specks=300, skew=1.0), {"font": "cour"}),
        (Scanner(dpi=150, jpeg_quality=40, skew=-1.5), {"dark_first_row": True}),
    ],
    ids=["grey stamp", "red stamp", "dark blue stamp", "fax", "white on dark"],
)
def test_poor_scans(read, scanner, style):
    [page] = read(scanner.scan(awkward.table(**style))).pages
    assert [number.rstrip(".") for number in numbers(page)] == VALUES  # A speck may pass for a full stop.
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


def test_coloured_print_in_a_coloured_frame_is_no_stamp(read):
    [page] = read(Scanner(colour=True, skew=1.5).scan(awkward.blue_table())).pages
    assert numbers(page) == VALUES[2:6]


def test_a_multiplication_dot_is_no_decimal_point(read, monkeypatch):
    def dots_as_points(strip, stretch=1.0):
        return [letter._replace(text=letter.text.replace("·", ".")) for letter in recognise(strip, stretch)]

    monkeypatch.setattr(tokens, "recognise", dots_as_points)
    [page] = read(Scanner(dpi=150).scan(awkward.products())).pages
    assert lines_of(page.words) == ["mcr=2·7.600=15.200kw", "630,0·3,206·201,1"]
    assert numbers(page) == ["2", "7.600", "15.200", "630,0", "3,206", "201,1"]


def test_the_top_of_a_broken_digit_is_no_exponent():
    whole = [Blot(x, 0, x + 12, 20, 120, label) for label, x in enumerate((0, 14, 28), 1)]
    halves = [Blot(42, 0, 53, 11, 50, 4), Blot(43, 12, 54, 20, 40, 5)]
    assert [segment.kind for segment in find_segments(whole + halves, [], 20)[0]] == ["text"]
    raised = Blot(42, -4, 50, 8, 50, 4)
    assert {segment.kind for segment in find_segments([*whole, raised], [], 20)[0]} == {"text", "exponent"}


def test_an_exponent_is_a_smaller_raised_word(read):
    [page] = read(Scanner().scan(awkward.scripts())).pages
    base, exponent = word(page, "81250"), word(page, "-0.477")
    assert base.baseline - exponent.baseline == pytest.approx(5, abs=1)
    assert exponent.size < 0.8 * base.size


@pytest.mark.parametrize("font", ["tiit", "helv"])
def test_a_subscript_of_one_letter_stays_with_its_symbol(read, font):
    [page] = read(Scanner().scan(awkward.factor_symbols(font))).pages
    lines = lines_of(page.words)
    assert [line.partition("is")[0] for line in lines] == ["fi", "fc", "fl", "fm", "f"]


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


def test_a_chart_is_neither_illegible_text_nor_turned_by_its_axis_title(read):
    [page] = read(Scanner().scan(awkward.chart())).pages
    assert (page.status, lines_of(page.words)[-1]) == ("read", "shipspeedinknots")


def test_tick_boxes_are_read_and_square_ideographs_are_none(read):
    [page] = read(Scanner(skew=0.8).scan(awkward.tick_boxes())).pages
    assert lines_of(page.words) == ["powerlimit☐none☒overridable☐permanent", "出口国主机功率"]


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


def test_a_fax_with_corrupt_rows_is_unread(read):
    data = bytearray(encoded(Scanner(bilevel=True).picture(awkward.scanned_line()[0]), "TIFF", compression="group4"))
    data[150:153] = b"\x02\x01\x02"
    [page] = read(bytes(data), "fax.tif").pages
    assert (page.status, page.problem) == ("unread", "part of the page is damaged")


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_picture_maps_to_the_page_that_a_viewer_shows(read, kind):
    image, exif = Scanner().picture(awkward.table()[0]), Image.Exif()
    if kind == "JPEG":
        image, exif[0x0112] = image.rotate(90, expand=True), 6
    data = encoded(image, kind, exif=exif)
    [page] = read(data, "photo").pages
    shown = pymupdf.open(stream=data)[0].rect
    assert numbers(page) == VALUES
    assert shown_centre(page, "15000") == pytest.approx((X / WIDTH * shown.width, Y / HEIGHT * shown.height), abs=4)


def test_a_scanned_equation_keeps_its_tall_brackets_and_exponent(read):
    document = awkward.text_pages(["The reference speed follows from the sea trial of the vessel."])
    page = document[0]
    for text, x, y, size in [
        ("V = 15.44", 90, 204, 12), ("16525", 160, 196, 12), ("21683", 160, 213, 12),
        ("1", 206, 184, 8), ("3", 206, 195, 8), ("= 14.10", 217, 204, 12),
    ]:  # fmt: skip
        page.insert_text((x, y), text, fontsize=size)
    page.draw_line((158, 200), (196, 200), width=0.6)
    page.draw_line((205.5, 186.5), (211, 186.5), width=0.5)
    for back, tip in ((151, 154), (202, 199)):
        page.draw_polyline([(tip, 185), (back, 185), (back, 215), (tip, 215)], width=0.8)
    rows = lay_out(read(Scanner().scan(document)))
    assert rows[-1].text.replace(" ", "") == "V=15.44((16525)/(21683))^(1/3)=14.10"
