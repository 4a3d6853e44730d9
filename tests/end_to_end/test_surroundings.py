"""`eexi check` on a reviewer's own machine: little memory, an old code page, a network drive, a stray log file."""

import io
import json
import sys

import pymupdf
import pytest

from extractors.page import UnreadableError
from extractors.reading import limits, read_document
from pipeline.cli import main
from tests.end_to_end.support import PASSING, without_file_numbers, written


def refusal(run):
    report = json.loads(run.out)
    assert (run.code, report["verdict"], run.err) == (4, "unreadable", "")
    return report["findings"][0]["message"]


@pytest.mark.parametrize(("megabytes", "limit"), [(14, "text limit"), (6, "figure limit")])
def test_a_log_file_is_refused_before_extraction(eexi, tmp_path, megabytes, limit):
    line = "2024-03-18 06:15:42 ME1 rpm 84.2 load 61.5 % fuel 1203.4 kg/h\n"
    log = written(tmp_path / "engine.txt", line * (megabytes * 10**6 // len(line)))
    assert limit in refusal(eexi("check", log, "--json"))


def test_two_thousand_pages_with_200_figures_each_are_within_the_limits(tmp_path):
    page = "Measured power 2345.6\n" * 200
    assert read_document(written(tmp_path / "long.txt", "\f".join([page] * 2000))).text.count("\f") == 1999


def test_the_figure_limit_holds_for_a_pdf_too(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FIGURES", 10)
    with pytest.raises(UnreadableError, match="the limit is 10 figures"):
        read_document(PASSING)


NO_MEMORY = [
    MemoryError(),
    RuntimeError("[ONNXRuntimeError] : 6 : RUNTIME_EXCEPTION : std::bad_alloc"),
    ImportError("libopenblas.so: failed to map segment from shared object"),
]


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("error", NO_MEMORY, ids=lambda error: type(error).__name__)
@pytest.mark.parametrize("step", ["extractors.reading.intake.read_text", "extractors.extract.lay_out"])
def test_a_file_that_exhausts_the_memory_is_unreadable_and_says_why(eexi, tmp_path, monkeypatch, step, error):
    monkeypatch.setattr(step, raising(error))
    assert refusal(eexi("check", written(tmp_path / "ship.txt"), "--json")) == limits.OUT_OF_MEMORY


def test_a_page_that_exhausts_the_memory_is_not_called_damaged(eexi, monkeypatch):
    failure = RuntimeError("code=2: malloc (26100000 bytes) failed")
    monkeypatch.setattr("extractors.reading.pdf_pages.read_text_layer", raising(failure))
    assert refusal(eexi("check", PASSING, "--json")) == limits.OUT_OF_MEMORY


def test_memory_that_runs_out_elsewhere_is_no_defect(eexi, tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.commands.check.print_report", raising(MemoryError()))
    run = eexi("check", written(tmp_path / "ship.txt"))
    assert (run.code, run.err.partition(".")[0]) == (2, "Error: Out of memory")


def test_the_pdf_librarys_own_words_for_it_are_known():
    with pytest.raises(pymupdf.mupdf.FzErrorBase) as failure:
        pymupdf.mupdf.fz_new_buffer(2**60)
    assert limits.is_out_of_memory(failure.value)
    assert not limits.is_out_of_memory(ValueError("no such page"))


def test_redirected_cp1252_output_spells_signs_plainly(tmp_path, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "argv", ["eexi", "check", str(written(tmp_path / "a−b≤船é.txt"))])
    with pytest.raises(SystemExit):
        main()
    stream.flush()
    shown = stream.buffer.getvalue().decode("cp1252")
    assert "a-b<=\\u8239é.txt" in shown
    assert shown.count("\\u") == 1


def test_on_a_drive_without_file_numbers_an_old_output_is_no_input(eexi, tmp_path, monkeypatch):
    ship, page = written(tmp_path / "ship.txt"), written(tmp_path / "old.html", "old")
    without_file_numbers(monkeypatch)
    assert eexi("check", ship, "--html", page).code == 0
    assert "<html" in page.read_text(encoding="utf-8")
    assert "is an input" in eexi("check", ship, "--html", ship).err
