"""What reading may do to its process and to its input."""

import json
import subprocess
import sys
import threading

import pymupdf
import pytest

from extractors.reading import read_document
from extractors.reading.ocr.allowance import Allowance
from extractors.reading.pdf import open_pdf
from fixtures import awkward
from fixtures.generate import make_file
from tests.reading.page_helpers import VALUES, numbers

SLOW_TO_LOAD = {"numpy", "cv2", "PIL", "onnxruntime", "rapidocr", "pytesseract", "charset_normalizer", "prefect"}


def test_a_born_digital_check_with_a_logo_and_a_photograph_loads_no_ocr_library(tmp_path):
    make_file(tmp_path / "plain.pdf")
    document = pymupdf.open(tmp_path / "plain.pdf")
    document.insert_pdf(awkward.logo_and_photograph())
    path = awkward.save(document, tmp_path / "file.pdf")
    command = [sys.executable, "-X", "importtime", "-m", "pipeline", "check", path, "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "attained" in json.loads(done.stdout)["stated"]
    assert loaded & {"pymupdf", *SLOW_TO_LOAD} == {"pymupdf"}


@pytest.mark.ocr
def test_only_the_calling_thread_enters_the_pdf_library(read):
    document = awkward.scanned_line()
    document.insert_pdf(awkward.scanned_line())
    modules = set()
    threading.setprofile(lambda frame, *_: modules.add(frame.f_globals.get("__name__", "").partition(".")[0]))
    try:
        pages = read(document, jobs=2).pages
    finally:
        threading.setprofile(None)
    assert [numbers(page) for page in pages] == [["14.25"], ["14.25"]]
    assert modules & {"extractors", "pymupdf"} == {"extractors"}


def test_a_huge_sheet_is_rendered_with_a_bounded_number_of_pixels(tmp_path):
    with open_pdf(awkward.save(awkward.huge_sheet(), tmp_path / "plan.pdf"), None) as pdf:
        raster, _ = pdf.page(1).render((0, 0, 14_400, 14_400))
    assert raster.width * raster.height == pytest.approx(24e6, rel=0.01)


def test_a_signed_file_is_read_and_left_as_it_was(tmp_path):
    path = awkward.save(awkward.signed(), tmp_path / "signed.pdf")
    before = path.read_bytes()
    assert numbers(read_document(path).pages[0]) == VALUES
    assert path.read_bytes() == before


def test_a_page_waits_until_a_larger_one_has_freed_its_share_of_memory():
    allowance, order = Allowance(10), []

    def read_small_page():
        with allowance.taking(4):
            order.append("small")

    with allowance.taking(6):
        read_small_page()
    with allowance.taking(99):
        waiting = threading.Thread(target=read_small_page)
        waiting.start()
        waiting.join(0.05)
        order.append("large")
    waiting.join()
    assert order == ["small", "large", "small"]
