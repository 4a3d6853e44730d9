"""Ligatures, letter spacing, and columns that spill over or run backwards."""

import io

import pytest
from reportlab.pdfgen.canvas import Canvas

from extractors.reading.glyphs import upright_word
from extractors.reading.ligatures import mend_ligatures
from tests.reading.drafts import (
    LABEL,
    MCR,
    ROWS,
    SFC,
    UNIT,
    VALUE,
    WORKING,
    baseline,
    checked,
    draft,
    serious,
    width,
    write,
)
from tests.reading.page_helpers import texts


def mended(text):
    words, x = [], 0
    for part in text.split():
        words.append(upright_word(part, x, x + 5 * len(part), 100, 10))
        x += 5 * len(part) + 5
    return " ".join(texts(mend_ligatures(words)))


@pytest.mark.parametrize("glyph", ["Ɵ", "\ufffd", "\ue001", "7", "*", "O", "a", "t", "", " "])
def test_a_ligature_is_told_by_its_word(glyph):
    assert mended(f"Reduc{glyph}on factor (con{glyph}nuous)") == "Reduction factor (continuous)"
    assert mended(f"A{glyph}ained EEXI") == "Attained EEXI"


@pytest.mark.parametrize("text", ["racing rang", "ƩPME ƞgen", "6S60ME-C g/kWh", "a stained sheet", "ra = 0.5", "Shah"])
def test_other_words_are_left_alone(text):
    assert mended(text) == text


def spaced(spacing, of_labels=3):
    content = io.BytesIO()
    canvas = Canvas(content)
    canvas.setFont("Helvetica", 10)
    canvas.drawString(LABEL, 780, "EEXI Technical File", charSpace=spacing)
    for row, cells in enumerate(ROWS):
        for x, text in zip((10, 400, 520), cells, strict=True):
            canvas.drawString(x, 842 - baseline(row), text, charSpace=spacing if x > 10 else min(spacing, of_labels))
    canvas.save()
    return content.getvalue()


@pytest.mark.parametrize("spacing", [1.5, 2, 3, 5])
def test_letter_spacing(tmp_path, spacing):
    report = checked(spaced(spacing), tmp_path)
    assert serious(report) == []
    assert [report.stated[name].value for name in ("dwt", "reduction_factor", "ship_name")] == [80000, 20, "GOTA ALV"]


def test_letter_spacing_that_is_rounded_to_the_pixel(tmp_path):
    document = draft({MCR: ""})
    x = 330.0
    for digit, gap in zip("9,000", (1.2, 1.7, 1.2, 1.7, 0), strict=True):
        write(document[0], x, MCR, digit)
        x += width(digit) + gap
    assert checked(document, tmp_path).stated["mcr_me"].value == 9000


@pytest.mark.parametrize("spacing", [1.2, 1.5, 1.51, 1.8, 2.1])
def test_letter_spacing_of_the_values_alone(tmp_path, spacing):
    report = checked(spaced(spacing, of_labels=0), tmp_path)
    assert (serious(report), report.stated["dwt"].value) == ([], 80000)


def test_a_space_after_every_digit(tmp_path):
    report = checked(draft({MCR: "9 0 0 0", SFC: "1 7 0 . 5"}), tmp_path)
    assert (report.verdict, report.stated["mcr_me"].value) == ("pass", 9000)


def test_numbers_in_a_row_stay_apart(read):
    assert {"1", "6"} <= set(texts(read(draft(working="Cylinder 1 2 3 4 5 6")).pages[0].words))


@pytest.mark.parametrize("kept", [1, 2])
@pytest.mark.parametrize("between", [0, 1])
def test_columns_that_spill_to_a_later_page(tmp_path, kept, between):
    document = draft(columns=(LABEL, VALUE if kept == 2 else None, None))
    for _ in range(between):
        write(document.new_page(), LABEL, 0, "Prepared by the yard")
    page = document.new_page()
    for row, cells in enumerate(ROWS):
        for x, text in zip((50, 160), cells[kept:], strict=False):
            write(page, x, row, text)
    report = checked(document, tmp_path)
    assert serious(report) == []
    mcr = report.stated["mcr_me"]
    assert (mcr.value, mcr.page, round(mcr.bbox[0])) == ((9000, 1, VALUE) if kept == 2 else (9000, 2 + between, 50))
    assert "kW" in mcr.quote


def test_a_working_that_the_edge_of_the_page_cuts(tmp_path):
    document = draft(working="")
    write(document[0], 330, len(ROWS), WORKING)
    write(document.new_page(), 330 - 595, len(ROWS), WORKING)
    report = checked(document, tmp_path)
    assert (report.verdict, [link.closes for link in report.chain]) == ("pass", [True])


@pytest.mark.parametrize(("sfc", "expected"), [("170.5", []), ("172.5", [("error", "sfc_me")])])
def test_columns_that_run_from_right_to_left(tmp_path, sfc, expected):
    report = checked(draft({SFC: sfc}, columns=(UNIT - 200, 150, LABEL)), tmp_path)
    assert serious(report) == expected
    assert (report.stated["ship_name"].value, round(report.stated["mcr_me"].bbox[0])) == ("GOTA ALV", 150)


def test_values_before_their_labels_without_units(tmp_path):
    report = checked(draft(columns=(UNIT - 200, 150, None)), tmp_path)
    assert (serious(report), report.stated["mcr_me"].value) == ([], 9000)
