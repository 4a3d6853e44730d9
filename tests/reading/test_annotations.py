"""An annotation that changes a figure needs review. One that only remarks on it changes nothing."""

import pymupdf
import pytest

from pipeline import check_file
from pipeline.evidence.markup import write_marked_pdf
from tests.reading.drafts import ROWS, SFC, TYPE, VALUE, baseline, box, checked, draft, messages, scanned, serious
from verify.report import Correction

FIGURE = box(SFC, "170.5")
BESIDE = pymupdf.Rect(VALUE + 32, FIGURE.y0, VALUE + 135, FIGURE.y1 + 2)
BELOW = pymupdf.Rect(50, 600, 500, 620)
MIDDLE = baseline(SFC) - 3.5


def white_out(page):
    patch = page.add_rect_annot(FIGURE)
    patch.set_colors(stroke=(1, 1, 1), fill=(1, 1, 1))
    patch.update()


def cover(page):
    page.add_freetext_annot(FIGURE + pymupdf.Rect(-1, -1, 9, 1), "181.5", fontsize=10, fill_color=(1, 1, 1))


def hidden_cover(page):
    cover(page)
    page.first_annot.set_flags(pymupdf.PDF_ANNOT_IS_HIDDEN)


def cover_in_our_name(page):
    cover(page)
    page.first_annot.set_info(title="eexi-verify")


CHANGES = {
    "cover": (cover, "181.5"),
    "cover in our name": (cover_in_our_name, "181.5"),
    "white-out": (white_out, "covers"),
    "strike-out": (lambda page: page.add_strikeout_annot(FIGURE), "struck"),
    "line": (lambda page: page.add_line_annot((FIGURE.x0 - 2, MIDDLE + 2), (FIGURE.x1 + 2, MIDDLE - 2)), "struck"),
    "pen": (lambda page: page.add_ink_annot([[(VALUE + 4 * n, MIDDLE + n % 2) for n in range(8)]]), "struck"),
    "figure beside": (lambda page: page.add_freetext_annot(BESIDE, "181.5"), "181.5"),
    "remark beside": (lambda page: page.add_freetext_annot(BESIDE, "should be 181.5"), "181.5"),
    "sentence elsewhere": (lambda page: page.add_freetext_annot(BELOW, "Amended: SFC_ME = 181.5 g/kWh"), "181.5"),
}
REMARKS = {
    "highlight": lambda page: page.add_highlight_annot(FIGURE),
    "underline": lambda page: page.add_underline_annot(FIGURE),
    "note": lambda page: page.add_text_annot(FIGURE.tl, "Is it not 181.5?"),
    "frame": lambda page: page.add_rect_annot(FIGURE + pymupdf.Rect(-2, -2, 2, 2)),
    "ring": lambda page: page.add_circle_annot(FIGURE + pymupdf.Rect(-5, -3, 5, 3)),
    "arrow": lambda page: page.add_line_annot((FIGURE.x1 + 1, MIDDLE), (FIGURE.x1 + 40, MIDDLE)),
    "stamp": lambda page: page.add_stamp_annot(FIGURE + pymupdf.Rect(-50, -20, 50, 20)),
    "words": lambda page: page.add_freetext_annot(BESIDE, "Checked 12.03.2024"),
    "same figure": lambda page: page.add_freetext_annot(BESIDE, "170.5 is right"),
    "after the type": lambda page: page.add_freetext_annot(box(TYPE, "OK, tanker?", VALUE + 80), "OK"),
    "citation": lambda page: page.add_freetext_annot(BELOW, "See comment 3 and MEPC.350(78)"),
    "numbered": lambda page: page.add_freetext_annot(box(SFC - 1, "1st", VALUE + 80), "2"),
    "hidden": hidden_cover,
}


def annotated(annotate, document=None):
    document = document or draft()
    annotate(document[0])
    return document


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_needs_review_and_both_readings_are_named(tmp_path, name):
    annotate, said = CHANGES[name]
    report = checked(annotated(annotate), tmp_path)
    assert serious(report) == [("review", "sfc_me")]
    assert "170.5" in messages(report)
    assert said in messages(report)


@pytest.mark.parametrize("name", REMARKS)
def test_a_remark_changes_nothing(tmp_path, name):
    assert serious(checked(annotated(REMARKS[name]), tmp_path)) == []


def test_on_a_turned_page(tmp_path):
    document = annotated(cover)
    document[0].set_rotation(90)
    assert serious(checked(document, tmp_path)) == [("review", "sfc_me")]


@pytest.mark.ocr
@pytest.mark.parametrize("name", ["cover", "strike-out"])
def test_on_a_scan(tmp_path, name):
    assert serious(checked(annotated(CHANGES[name][0], scanned(draft())), tmp_path)) == [("review", "sfc_me")]


@pytest.mark.parametrize(("name", "value"), [("sfc_me", 170.5), ("accept", "uncertain-value:sfc_me")])
def test_a_reviewer_can_settle_it(tmp_path, name, value):
    assert checked(annotated(cover), tmp_path, corrections=[Correction(name=name, value=value)]).verdict == "pass"


def test_values_typed_into_blanks_are_read(tmp_path):
    document = draft(dict.fromkeys(range(len(ROWS)), ""))
    for row, (_, value, _) in enumerate(ROWS):
        document[0].add_freetext_annot(box(row, value) + pymupdf.Rect(0, 0, 30, 3), value, fontsize=10)
    report = checked(document, tmp_path)
    assert serious(report) == [("review", None)]
    assert (report.stated["mcr_me"].value, report.stated["ship_type"].value) == (9000, "bulk_carrier")


def test_our_own_marked_copy_keeps_its_findings(tmp_path):
    report = checked(draft({SFC: "172.5"}), tmp_path)
    write_marked_pdf(report, tmp_path / "file.pdf", tmp_path / "marked.pdf")
    assert report.verdict == "fail"
    assert check_file(tmp_path / "marked.pdf").findings == report.findings
