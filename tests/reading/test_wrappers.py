"""Portfolios, attachments, XFA forms, padding, and long documents that are something else."""

import random

import pymupdf
import pytest

from extractors.reading import limits, pdf_pages
from tests.reading.drafts import SFC, checked, draft, messages, serious

PROSE = "The Administration shall see that each tank, pump and pipe is surveyed, and keep the record on board."


def letter(*lines):
    document = pymupdf.open()
    document.new_page().insert_text((50, 80), lines or "Please find the documents attached.")
    return document


def carrying(document, **members):
    for name, member in members.items():
        document.embfile_add(name, member.tobytes(), filename=f"{name}.pdf")
    return document


@pytest.mark.parametrize("cover", [(), ("EEXI Technical File", "IMO number: 9074729", "Attained EEXI = 3.43")])
@pytest.mark.parametrize(("sfc", "verdict"), [("170.5", "pass"), ("172.5", "fail")])
def test_the_technical_file_inside_is_checked(tmp_path, cover, sfc, verdict):
    report = checked(carrying(letter(*cover), invoice=letter(), inner=draft({SFC: sfc})), tmp_path)
    assert (report.verdict, report.file) == (verdict, str(tmp_path / "file.pdf"))
    assert report.technical_file == report.stated["sfc_me"].document == "inner.pdf"


def test_attached_to_a_page_and_nested(tmp_path):
    document = letter()
    document[0].add_file_annot((50, 100), carrying(letter(), inner=draft()).tobytes(), "../mail.pdf")
    assert checked(document, tmp_path).verdict == "pass"


def test_a_technical_file_is_not_displaced_by_its_attachment(tmp_path):
    assert checked(carrying(draft(), old=draft({SFC: "172.5"})), tmp_path).verdict == "pass"


def test_two_technical_files_that_differ_need_review(tmp_path):
    report = checked(carrying(letter(), old=draft({SFC: "172.5"}), new=draft()), tmp_path)
    assert (report.verdict, serious(report)) == ("review", [("review", None)])


def test_a_locked_attachment_is_named(tmp_path):
    document = letter()
    document.embfile_add("locked.pdf", draft().tobytes(encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="x"))
    report = checked(document, tmp_path)
    assert report.verdict == "unreadable"
    assert "Attachment locked.pdf: The PDF is locked" in messages(report)


def test_attachments_have_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ATTACHED_BYTES", 100)
    assert "attachment limit" in messages(checked(carrying(letter(), inner=draft()), tmp_path))


def as_xfa(document, *, dynamic):
    packet = document.get_new_xref()
    document.update_object(packet, "<<>>")
    document.update_stream(packet, b"<xdp:xdp/>")
    document.xref_set_key(document.pdf_catalog(), "AcroForm", f"<</Fields[]/XFA {packet} 0 R>>")
    document.xref_set_key(document.pdf_catalog(), "NeedsRendering", "true" if dynamic else "null")
    return document


@pytest.mark.parametrize("dynamic", [True, False])
def test_an_xfa_form_is_unreadable(tmp_path, dynamic):
    report = checked(as_xfa(letter("Please wait..."), dynamic=dynamic), tmp_path)
    assert (report.verdict, "XFA" in messages(report)) == ("unreadable", True)


def test_an_xfa_form_with_ordinary_pages_is_read(tmp_path):
    assert checked(as_xfa(draft(), dynamic=False), tmp_path).verdict == "pass"


@pytest.mark.parametrize("padding", [b"\0", b" ", b"\xff", b"<p>Sent by the gateway</p>\r\n"])
@pytest.mark.parametrize("count", [1000, 70_000])
def test_padding_is_no_damage(tmp_path, padding, count):
    assert checked(draft().tobytes() + padding * count, tmp_path).verdict == "pass"


def test_padding_does_not_hide_a_missing_end(tmp_path):
    assert checked(draft().tobytes()[:-300] + bytes(5000), tmp_path).verdict in ("review", "unreadable")


def regulation(pages, mention=""):
    document = pymupdf.open()
    noise = pymupdf.Pixmap(pymupdf.csGRAY, 500, 700, random.Random(1).randbytes(350_000), False)
    for number in range(pages):
        page = document.new_page()
        if number == 3:
            page.insert_image(page.rect, pixmap=noise)
        else:
            page.insert_text((50, 80), [f"Regulation {number}", *[PROSE] * 8, mention * (number == 20)], fontsize=9)
    return document


@pytest.mark.ocr
@pytest.mark.parametrize("mention", ["", "The attained EEXI shall be calculated for each ship and kept in its file."])
def test_a_long_regulation_is_hardly_read(tmp_path, monkeypatch, mention):
    read, numbers = pdf_pages.read_text_layer, []
    monkeypatch.setattr(pdf_pages, "read_text_layer", lambda page: numbers.append(page.number) or read(page))
    assert checked(regulation(120, mention), tmp_path).verdict == "not_technical_file"
    assert len(numbers) <= 6


def test_a_technical_file_bound_into_a_long_document_is_found(tmp_path):
    document = regulation(30)
    document.delete_page(3)
    document.insert_pdf(draft({1: ""}), start_at=15)
    report = checked(document, tmp_path)
    assert report.stated["attained"].page == 16
    assert "pages-skimmed" not in [finding.code for finding in report.findings]


def test_an_outsize_picture_in_a_regulation(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_IMAGE_PIXELS", 1000)
    assert checked(regulation(30), tmp_path).verdict == "not_technical_file"
