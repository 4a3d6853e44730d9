"""Files that cannot be read, text in each encoding, and what a check leaves alone."""

import codecs
import json
import shutil
import zipfile

import pymupdf
import pytest

from pipeline import check_file
from tests.end_to_end.support import MISMATCH, PASSING, TEXT, TEXT_ATTAINED, run_process


def lock(path):
    with pymupdf.open(PASSING) as pdf:
        pdf.save(path, encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="harbour", owner_pw="master")


def write_word_document(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")


UNREADABLE = {
    "does not exist": lambda path: None,
    "empty": lambda path: path.touch(),
    "truncated": lambda path: path.write_bytes(PASSING.read_bytes()[:1500]),
    "needs a password": lock,
    "no PDF header": lambda path: path.write_text("Dear Sirs, the file follows by post."),
    "Word document": write_word_document,
    "web page": lambda path: path.write_text("<!DOCTYPE html><title>Sign in</title>"),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_an_unreadable_file_names_its_cause(eexi, tmp_path, cause):
    UNREADABLE[cause](file := tmp_path / "ship.pdf")
    run = eexi("check", file, "--json")
    report = json.loads(run.out)
    [finding] = report["findings"]
    assert (run.code, report["verdict"]) == (4, "unreadable")
    assert cause in finding["message"]


@pytest.mark.parametrize("share", [0.25, 0.5, 0.75, 0.85])
def test_a_failing_file_cut_short_never_passes(tmp_path, share):
    whole = MISMATCH.read_bytes()
    (tmp_path / "cut.pdf").write_bytes(whole[: int(share * len(whole))])
    assert check_file(tmp_path / "cut.pdf").verdict in ("fail", "review", "unreadable")


def test_only_the_right_password_opens_a_locked_file(eexi, tmp_path):
    lock(file := tmp_path / "ship.pdf")
    wrong, right = (eexi("check", file, "--password", word) for word in ("anchor", "harbour"))
    assert (wrong.code, right.code) == (4, 0)
    assert "password is wrong" in wrong.out


@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [
        (b"", "utf-8", "\n"),
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\n"),
        (b"", "utf-16-le", "\n"),
        (b"", "cp1252", "\r\n"),
    ],
)
def test_text_reads_the_same_in_each_encoding(tmp_path, mark, encoding, newline):
    (tmp_path / "ship.txt").write_bytes(mark + TEXT.replace("\n", newline).encode(encoding))
    report = check_file(tmp_path / "ship.txt")
    assert (report.verdict, report.stated["ship_name"].value) == ("pass", "Göta Älv")
    assert report.computed["attained"].value == pytest.approx(TEXT_ATTAINED)


def test_a_check_changes_nothing_in_the_folder_of_its_input(eexi, tmp_path):
    (inbox := tmp_path / "inbox").mkdir()
    file = shutil.copy(MISMATCH, inbox / "ship.pdf")
    modified = file.stat().st_mtime_ns
    html, marked = tmp_path / "report.html", tmp_path / "marked.pdf"
    eexi("check", file, "--html", html, "--annotate", marked)
    assert html.is_file()
    assert marked.is_file()
    assert (list(inbox.iterdir()), file.stat().st_mtime_ns) == ([file], modified)
    assert file.read_bytes() == MISMATCH.read_bytes()


def test_a_born_digital_file_loads_neither_prefect_nor_ocr():
    run = run_process("check", PASSING, python=["-X", "importtime"])
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert run.returncode == 0
    assert "pymupdf" in loaded
    assert not loaded & {"prefect", "distributed", "rapidocr", "onnxruntime", "pytesseract", "cv2"}
