import pymupdf
import pytest

from fixtures import awkward
from tests.reading.page_helpers import VALUES, numbers, shown_centre, texts, word

# "15000" in 11-point Helvetica is 5 × 0.556 × 11 = 30.6 points wide, from (275, 214).
RATING_CENTRE = (290.3, 210.7)


def test_words_have_their_place_and_size(read):
    [page] = read(awkward.table()).pages
    assert numbers(page) == VALUES
    assert word(page, "15000")[1:7] == pytest.approx((275, 205.2, 305.6, 216.2, 214, 11), abs=0.1)
    assert (page.status, page.hidden) == ("read", ())


def test_scripts_are_words_of_their_own(read):
    [page] = read(awkward.scripts()).pages
    assert texts(page.words) == ["SFC", "ME", "=", "961.79", "×", "81250", "-0.477"]
    assert word(page, "-0.477").baseline < word(page, "81250").baseline < word(page, "ME").baseline


def test_fake_bold_is_read_once_and_repeated_digits_stay(read):
    assert numbers(read(awkward.fake_bold()).pages[0]) == VALUES


def test_glyphs_struck_twice_in_turn_are_read_once(read):
    document, page = awkward.blank()
    for place, sign in enumerate("1100.5"):
        for offset in (0, 0.25):
            page.insert_text((70 + 6 * place + offset, 100), sign, fontname="cour", fontsize=10)
    assert texts(read(document).pages[0].words) == ["1100.5"]


def test_digits_are_not_joined_across_fonts(read):
    document, page = awkward.blank()
    page.insert_text((70, 100), "12", fontname="cour", fontsize=10)
    page.insert_text((82, 100), "5", fontname="tiro", fontsize=10)
    assert texts(read(document).pages[0].words) == ["12", "5"]


def test_symbol_codes_become_their_signs(read):
    assert texts(read(awkward.symbol_font()).pages[0].words) == ["5", "×≤η"]


def test_a_whited_out_value_is_hidden_and_its_replacement_shown(read):
    [page] = read(awkward.whited_out()).pages
    assert numbers(page) == [*VALUES[:-1], "14.9"]
    assert texts(page.hidden) == ["14.25"]


def test_unseen_text_is_kept_apart_but_white_on_dark_is_seen(read):
    [page] = read(awkward.hidden_text()).pages
    assert sorted(texts(page.hidden)) == ["invisible", "outside", "redacted", "white"]
    assert numbers(page) == VALUES


def test_text_outside_its_clipping_path_is_hidden(read):
    document, page = awkward.blank()
    first_rows = pymupdf.Rect(60, 150, 460, 200)
    page.show_pdf_page(first_rows, awkward.table(), clip=first_rows)
    [page] = read(document).pages
    assert numbers(page) == ["81,250", "1"]
    assert "15000" in texts(page.hidden)


def test_a_flattened_highlight_hides_nothing(read):
    document = awkward.table()
    document[0].add_highlight_annot(pymupdf.Rect(270, 200, 370, 220))
    document.bake()
    [page] = read(document).pages
    assert (numbers(page), page.hidden) == (VALUES, ())


def test_form_values_are_words_and_annotations_are_not(read):
    [page] = read(awkward.form_and_annotations()).pages
    found = [(word.text, word.source) for word in page.words]
    assert found == [("Reference", "text"), ("speed", "text"), ("14.25", "form"), ("kn", "form")]
    assert page.hidden == ()


def test_watermarks_leave_no_words(read):
    assert texts(read(awkward.watermarked()).pages[0].words) == texts(read(awkward.table()).pages[0].words)


def test_gaps_scale_with_the_font(read):
    assert texts(read(awkward.words_without_spaces()).pages[0].words) == ["Rated", "power", "9", "480"]


def test_rules_come_from_thin_rectangles_and_shading_but_not_from_white_boxes(read):
    first, second = read(awkward.table_across_pages()).pages
    assert first.rules == ((60, 100, 300, 100),)
    assert set(second.rules) == {(60, 75, 300, 75), (60, 100, 300, 100), (60, 75, 60, 100), (300, 75, 300, 100)}


def test_separators_are_left_as_printed(read):
    assert numbers(read(awkward.decimal_commas()).pages[0]) == ["14,25", "9.960,5", "0,975"]


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_a_rotated_and_cropped_page_comes_upright(read, degrees):
    [page] = read(awkward.rotated(degrees)).pages
    assert numbers(page) == VALUES
    assert (page.width, page.height) == (awkward.WIDTH - 20, awkward.HEIGHT - 20)
    assert shown_centre(page, "15000") == pytest.approx((RATING_CENTRE[0] - 10, RATING_CENTRE[1] - 10), abs=0.3)


def test_content_drawn_sideways_comes_upright_and_maps_back(read):
    [page] = read(awkward.drawn_sideways()).pages
    assert numbers(page) == VALUES
    assert shown_centre(page, "15000") == pytest.approx((RATING_CENTRE[1], awkward.WIDTH - RATING_CENTRE[0]), abs=0.3)
