"""Formulas and program listings come out of a scan as they do out of a text layer."""

import random

import numpy as np
import pymupdf
import pytest

from extractors.layout import lay_out
from extractors.outline.grid import _Grid
from extractors.reading.drawn import Raster
from extractors.reading.ocr import confirm, segments, tokens
from extractors.reading.ocr.ink import Blot
from extractors.reading.ocr.paper import Evened, likeliest_turns
from extractors.reading.ocr.reader import read_raster
from extractors.reading.ocr.recogniser import recognise
from fixtures.scan import Scanner
from tests.reading.page_helpers import numbers

pytestmark = pytest.mark.ocr
GREY = Scanner(skew=1.2, noise=7, blur=0.7, jpeg_quality=55)


def slip():
    document = pymupdf.open()
    return document, document.new_page(width=360, height=170)


def rows(document):
    return [[cell.text.replace(" ", "") for cell in row.cells] for row in lay_out(document)]


def write(page, x, y, text, size=11, font="tiro"):
    """Returns where the text ends."""
    page.insert_text((x, y), text, fontname=font, fontsize=size)
    return x + pymupdf.get_text_length(text, font, size)


def test_a_typed_table_keeps_its_cells_and_a_typed_product_its_stars(read):
    frame = "+-------------+---------+-------+"
    table = [frame, "| Consumer    | Rating  | Fuel  |", frame, "| Main engine | 2423.60 | 3.114 |"]
    table += ["| Auxiliary   |  286.50 | 3.206 |", frame]
    document, page = slip()
    lines = [
        "Limited auxiliary rating of the first trial",
        "PAE = 0.05 * 5730.00 = 286.50",
        "PME = 0.83*2920.0",
        *table,
    ]
    page.insert_text((20, 25), lines, fontname="cour", fontsize=10, lineheight=1.25)
    assert rows(read(GREY.scan(document))) == [
        ["Limitedauxiliaryratingofthefirsttrial"],
        ["PAE=0.05*5730.00=286.50"],
        ["PME=0.83*2920.0"],
        ["Consumer", "Rating", "Fuel"],
        ["Mainengine", "2423.60", "3.114"],
        ["Auxiliary", "286.50", "3.206"],
    ]


def test_left_aligned_headers_stay_over_their_right_aligned_figures(read):
    document, page = slip()
    for x, header in ((110, "Load"), (190, "Power"), (270, "Speed")):
        write(page, x, 30, header, font="helv")
    for y, row in ((48, ("Below", "25", "357", "66")), (66, ("Above", "50", "714", "83"))):
        for x, text in zip((20, 168, 242, 328), row, strict=True):
            write(page, x, y, text, font="helv")
    entries = _Grid([row.cells for row in lay_out(read(Scanner().scan(document)))]).entries()
    above = {entry.cell.text: entry.above for entry in entries}
    assert [above[text] for text in ("25", "357", "66")] == [("Load",), ("Power",), ("Speed",)]


def test_exponents_small_and_large(read):
    document, page = slip()
    x = write(page, 20, 40, "15.07 × (9752 / 13851)")
    write(page, write(page, x, 36.3, "1/3", 6.4), 40, " = 13.41 knots")
    x = write(page, 20, 80, "105482")
    write(page, write(page, x, 74.5, "-0.488", 10), 80, " = 4.31")
    assert rows(read(GREY.scan(document))) == [
        ["15.07×(9752/13851)^(1/3)=13.41knots"],
        ["105482^-0.488=4.31"],
    ]


def test_an_equals_sign_that_touches_the_bar_before_it(read):
    document, page = slip()
    x = write(page, 20, 60, "Factor = 0.08 × ")
    write(page, x + 4, 52, "11640")
    write(page, x + 4, 68, "63518")
    page.draw_line((x, 58.4), (x + 36.5, 58.4), width=0.6)
    write(page, x + 36, 60, "= 0.0147")
    assert rows(read(GREY.scan(document))) == [["Factor=0.08×(11640)/(63518)=0.0147"]]


def test_a_speck_over_a_mark_does_not_make_two_numbers_of_one(read):
    document, page = slip()
    for y, (whole, rest) in {40: ("8", ",571.53"), 70: ("9", ".282")}.items():
        x = write(page, 20, y, whole, font="helv")
        write(page, x, y, rest, font="helv")
        page.draw_circle((x + 1.4, y - 3.4), 0.55, fill=0, width=0)
    write(page, 20, 100, "10:30", font="helv")
    assert numbers(read(Scanner().scan(document)).pages[0]) == ["8,571.53", "9.282", "10:30"]


def test_a_digit_with_a_wide_break_is_no_exponent():
    whole = [Blot(x, 0, x + 12, 20, 120, label) for label, x in enumerate((0, 14, 28), 1)]
    halves = [Blot(42, 0, 53, 11, 52, 4), Blot(42, 16, 53, 20, 36, 5)]
    assert [segment.kind for segment in segments.find_segments(whole + halves, [], 20)[0]] == ["text"]


def test_a_last_digit_that_lost_its_foot_leaves_its_number_in_doubt(read):
    document, page = slip()
    x = write(page, 20, 40, "The reduction is 16.12", font="helv")
    page.draw_rect((x - 6.3, 36.3, x + 1, 42), fill=1, color=None)
    assert "16.1" not in numbers(read(Scanner().scan(document)).pages[0])


def test_a_last_digit_that_every_reading_drops_is_still_seen_in_the_ink(read, monkeypatch):
    def without_fives(strip, stretch=1.0):
        return [letter for letter in recognise(strip, stretch) if letter.text != "5"]

    monkeypatch.setenv("EEXI_TESSERACT", "0")
    for module in (tokens, confirm):
        monkeypatch.setattr(module, "recognise", without_fives)
    document, page = slip()
    write(page, 20, 40, "24.25", font="helv")
    [word] = read(Scanner().scan(document)).pages[0].words
    assert (word.text, word.certain) == ("24.2", False)


def test_a_page_of_grain_is_given_up_and_yields_no_words():
    grain = random.Random(1).randbytes(250_000)
    scan = read_raster(Raster(grain, 500, 500, 1, (1.2, 0, 0, 1.2, 0, 0)))
    assert (scan.words, scan.problem) == ([], "the scan is too speckled or dense to read")


def sheet_with_a_table():
    document = pymupdf.open()
    page = document.new_page()
    for row, cells in enumerate(
        [("Load", "Output", "Consumption"), ("50", "4290", "174.2"), ("75", "6435", "171.0")] * 3
    ):
        for column, text in enumerate(cells):
            page.draw_rect((70 + 120 * column, 280 + 20 * row, 190 + 120 * column, 300 + 20 * row), width=0.7)
            write(page, 75 + 120 * column, 294 + 20 * row, text, font="helv")
    return document, page


def test_a_punch_hole_is_no_figure_and_each_rule_of_a_table_is_lifted(read):
    document, page = sheet_with_a_table()
    page.draw_circle((24, 310), 8.5, fill=(0.2, 0.2, 0.2))
    (scanned,) = read(GREY.scan(document)).pages
    assert [word.text for word in scanned.words if not word.certain or word.x0 < 60] == []
    assert len({round(rule.y0 / 20) for rule in scanned.rules if rule.y0 == rule.y1}) == 10


@pytest.mark.parametrize("turns", [1, 3])
def test_a_page_on_its_side_is_turned_the_right_way_first(turns):
    document = pymupdf.open()
    lines = ["The attained index of this vessel is calculated at the limited power and the summer draught."] * 12
    document.new_page().insert_text((40, 80), lines, fontname="tiro", fontsize=11, lineheight=1.5)
    grey = np.asarray(Scanner(dpi=216).picture(document[0]))
    page = Evened.of(np.ascontiguousarray(np.rot90(grey, -turns)))
    assert likeliest_turns(page.blots)[0] == turns
