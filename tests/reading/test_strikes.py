"""A struck value is withdrawn, and its replacement counts."""

import pymupdf
import pytest

from extractors.layout.markup import strip_markup
from tests.reading.drafts import (
    LABEL,
    MCR,
    ROWS,
    SFC,
    TYPE,
    UNIT,
    VALUE,
    WORKING,
    baseline,
    checked,
    draft,
    messages,
    scanned,
    serious,
    width,
    write,
)


def strike(document, row, text, after="", x=VALUE, heights=(2.8,), rise=0, colour=(0, 0, 0)):
    left = x + width(after)
    for height in heights:
        y = baseline(row) - height
        document[0].draw_line((left, y + rise), (left + width(text), y - rise), width=0.7, color=colour)
    return document


@pytest.mark.parametrize("line", [{}, {"heights": (2, 4)}, {"rise": 3.5}], ids=["single", "double", "sloping"])
def test_the_replacement_counts(tmp_path, line):
    report = checked(strike(draft({MCR: "9,900 9,000"}), MCR, "9,900", **line), tmp_path)
    assert (report.verdict, report.stated["mcr_me"].value) == ("pass", 9000)


@pytest.mark.parametrize(
    ("printed", "struck", "after"), [("99009000", "9900", ""), ("90009900", "9900", "9000"), ("9,5000", "5", "9,")]
)
def test_old_and_new_digits_may_touch(tmp_path, printed, struck, after):
    report = checked(strike(draft({MCR: printed}), MCR, struck, after), tmp_path)
    assert (report.verdict, report.stated["mcr_me"].value) == ("pass", 9000)


def test_a_working_that_keeps_the_struck_value_fails(tmp_path):
    report = checked(strike(draft({SFC: "170.5 172.5"}), SFC, "170.5"), tmp_path)
    assert serious(report) == [("error", "sfc_me")]


def test_a_change_inside_a_working_leaves_it_whole(tmp_path):
    document = draft(working=WORKING.replace("170.5", "190.5 170.5"))
    report = checked(strike(document, len(ROWS) + 1, "190.5", WORKING.partition("170.5")[0], LABEL), tmp_path)
    assert report.verdict == "pass"
    assert any(link.closes and "170.5" in link.text for link in report.chain)


def test_a_value_that_is_withdrawn_and_still_used_needs_review(tmp_path):
    report = checked(strike(draft(), SFC, "170.5"), tmp_path)
    assert report.verdict == "review"
    assert "strikes that figure out" in messages(report)


def test_a_struck_row_is_withdrawn(tmp_path):
    document, row = draft(), len(ROWS)
    for x, text in ((LABEL, "Limited MCR"), (VALUE, "6,100"), (UNIT, "kW")):
        write(document[0], x, row, text)
    document[0].draw_line((40, baseline(row) - 3), (550, baseline(row) - 3))
    report = checked(document, tmp_path)
    assert (report.verdict, "mcr_lim" in report.stated) == ("pass", False)


@pytest.mark.parametrize("slash", [" / ", "/"])
def test_a_choice_is_made_by_striking_the_others(tmp_path, slash):
    document = draft({TYPE: slash.join(["Oil tanker", "Bulk carrier", "Gas carrier"])})
    strike(document, TYPE, "Oil tanker")
    strike(document, TYPE, "Gas carrier", f"Oil tanker{slash}Bulk carrier{slash}")
    report = checked(document, tmp_path)
    assert (report.verdict, report.stated["ship_type"].value) == ("pass", "bulk_carrier")


@pytest.mark.parametrize("height", [-1.5, 0, 8.5])
def test_an_underline_or_an_overline_is_no_strike(tmp_path, height):
    assert checked(strike(draft(), SFC, "170.5", heights=(height,)), tmp_path).verdict == "pass"


def test_a_rule_through_a_cell_of_two_rows_is_no_strike(read):
    document = draft()
    page, top = document[0], 600
    for y in (top, top + 16, top + 32):
        page.draw_line((40, y), (550, y))
    for x, y, text in ((50, 11, "No. 1"), (50, 27, "No. 2"), (200, 19, "640 kW"), (400, 19, "720 rpm")):
        page.insert_text((x, top + y), text, fontsize=10)
    [page] = read(document).pages
    assert (page.struck, page.amendments) == ((), ())


def test_a_deletion_in_a_balloon_is_withdrawn(tmp_path):
    document = draft()
    document[0].insert_text((520, baseline(MCR)), "Deleted: 9,900", fontsize=7)
    report = checked(document, tmp_path)
    assert (report.verdict, report.stated["mcr_me"].quote.count("9,900")) == ("pass", 0)


@pytest.mark.parametrize("old", ["~~99~~", "<del>99</del>", "<s>99</s>", r"\sout{99}", "9\u03369\u0336"])
def test_struck_text_in_a_text_file(old):
    assert strip_markup(f"MCR: {old}9000") == "MCR: 9000"


@pytest.mark.ocr
@pytest.mark.parametrize("line", [{}, {"colour": (0.9, 0, 0)}, {"heights": (2.3, 4.3)}, {"rise": 2.5}])
def test_a_struck_figure_on_a_scan_does_not_pass(tmp_path, line):
    report = checked(scanned(strike(draft(), SFC, "170.5", **line)), tmp_path)
    assert serious(report) == [("review", "sfc_me")]


@pytest.mark.ocr
def test_a_struck_row_on_a_scan_does_not_pass(tmp_path):
    document = draft()
    document[0].draw_line((40, baseline(SFC) - 3), (550, baseline(SFC) - 3))
    assert checked(scanned(document, 150), tmp_path).verdict == "review"


@pytest.mark.ocr
def test_struck_print_on_a_scan_does_not_accuse(tmp_path):
    document = strike(draft({MCR: "9,900  9,000", TYPE: "Oil tanker / Bulk carrier"}), MCR, "9,900")
    report = checked(scanned(strike(document, TYPE, "Oil tanker")), tmp_path)
    assert (report.verdict, report.stated["mcr_me"].value) == ("pass", 9000), messages(report)


@pytest.mark.ocr
@pytest.mark.parametrize(("printed", "struck"), [("170.5180.5", "170.5"), ("1780.5", "7"), ("1870.5", "8")])
def test_old_and_new_digits_that_touch_on_a_scan_need_review(tmp_path, printed, struck):
    document = strike(draft({SFC: printed}), SFC, struck, after=printed.partition(struck)[0])
    report = checked(scanned(document), tmp_path)
    assert report.verdict == "review", messages(report)


def test_a_column_of_underlined_figures_is_no_fraction(tmp_path):
    document = pymupdf.open()
    page = document.new_page()
    page.insert_text((LABEL, 80), "EEXI Technical File", fontsize=16)
    for row, cells in enumerate(ROWS):
        y = 110 + 16 * row
        for x, text in zip((LABEL, VALUE, UNIT), cells, strict=True):
            page.insert_text((x, y), text, fontsize=10)
        for below in (1.2, 3.0):
            page.draw_line((VALUE, y + below), (VALUE + width(cells[1]), y + below), width=0.7)
    assert serious(checked(document, tmp_path)) == []
