"""A number is certain only if independent readings, and its ink, agree."""

import os
import shutil

import pytest

from extractors.reading.ocr import confirm, tesseract, tokens
from extractors.reading.ocr.recogniser import recognise
from fixtures import awkward
from fixtures.scan import Scanner
from tests.reading.page_helpers import VALUES, numbers, word

pytestmark = pytest.mark.ocr
needs_tesseract = pytest.mark.skipif(not tesseract.is_available(), reason="Tesseract is not installed")


@pytest.fixture(scope="module")
def scan():
    return awkward.scanned_line().tobytes()


def without_points(strip, stretch=1.0):
    return [letter for letter in recognise(strip, stretch) if letter.text != "."]


def with_a_doubled_digit(strip, stretch=1.0):
    return [same for letter in recognise(strip, stretch) for same in [letter] * (2 if letter.text == "4" else 1)]


def figures(page):
    return [(word.text, word.certain, word.other_reading) for word in page.words if word.text[0].isdigit()]


@pytest.mark.parametrize(("misread", "wrong"), [(without_points, "1425"), (with_a_doubled_digit, "144.25")])
def test_a_confident_misreading_is_doubted_and_both_readings_are_kept(read, scan, monkeypatch, misread, wrong):
    monkeypatch.setattr(tokens, "recognise", misread)
    assert figures(read(scan).pages[0]) == [("14.25", False, wrong)]


def test_a_point_that_every_reading_loses_is_still_seen_in_the_ink(read, scan, monkeypatch):
    monkeypatch.setenv("EEXI_TESSERACT", "0")
    monkeypatch.setattr(tokens, "recognise", without_points)
    monkeypatch.setattr(confirm, "recognise", without_points)
    assert figures(read(scan).pages[0]) == [("1425", False, None)]


def test_engines_that_disagree_leave_both_readings(read, scan, monkeypatch):
    monkeypatch.setattr(tesseract, "is_available", lambda: True)
    monkeypatch.setattr(tesseract, "read_strips", lambda strips: [("14.26", 0.96)] * len(strips))
    assert figures(read(scan).pages[0]) == [("14.25", False, "14.26")]


@needs_tesseract
def test_tesseract_reads_every_number_too(read, monkeypatch):
    readings, read_strips = [], tesseract.read_strips
    monkeypatch.setattr(tesseract, "read_strips", lambda strips: readings.extend(read_strips(strips)) or readings)
    assert numbers(read(Scanner().scan(awkward.table())).pages[0]) == VALUES
    assert {"81,250", "15000", "171.4", "3.114", "14.25"} <= {text for text, _ in readings}


@pytest.fixture
def install_tesseract(tmp_path, monkeypatch):
    """Puts a shell script on the path in Tesseract's place."""

    def install(script, answers_the_probe=True):
        program = tmp_path / "tesseract"
        answer = 'case "$1" in --*) printf "tesseract 5.3.0\\neng\\n"; exit;; esac' if answers_the_probe else ""
        program.write_text(f"#!/bin/sh\n{answer}\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
        monkeypatch.delenv("EEXI_TESSERACT", raising=False)

    return install


@pytest.mark.skipif(os.name != "posix", reason="needs a shell")
class TestAnotherTesseract:
    @pytest.mark.parametrize("script", ["exit 1", "exec sleep 600"], ids=["fails", "hangs"])
    def test_one_that_is_broken_is_done_without(self, read, scan, monkeypatch, install_tesseract, script):
        install_tesseract(script)
        monkeypatch.setattr(tesseract, "_TIMEOUT_SECONDS", 0.2)
        assert word(read(scan).pages[0], "14.25").certain

    @pytest.mark.parametrize(
        "script",
        ['echo "cannot load liblept.so.5" >&2; exit 127', "echo nonsense", "echo tesseract 5.3.0; echo osd"],
        ids=["cannot-start", "no-version", "no-english"],
    )
    def test_one_that_fails_the_probe_is_asked_once(self, read, scan, tmp_path, install_tesseract, script):
        install_tesseract(f'echo "$1" >> "{tmp_path}/calls"; {script}', answers_the_probe=False)
        assert all(word(read(scan).pages[0], "14.25").certain for _ in range(2))
        assert (tmp_path / "calls").read_text().split() in (["--version"], ["--version", "--list-langs"])

    @needs_tesseract
    def test_one_that_warns_first_is_still_used(self, read, scan, monkeypatch, install_tesseract):
        warning = 'echo "libtiff.so.6: no version information available" >&2'
        install_tesseract(f'{warning}; exec "{shutil.which("tesseract")}" "$@"', answers_the_probe=False)
        readings, read_strips = [], tesseract.read_strips
        monkeypatch.setattr(tesseract, "read_strips", lambda strips: readings.extend(read_strips(strips)) or readings)
        assert word(read(scan).pages[0], "14.25").certain
        assert "14.25" in {text for text, _ in readings}

    def test_it_is_told_to_use_one_thread(self, read, scan, monkeypatch, tmp_path, install_tesseract):
        install_tesseract(f'echo "$OMP_THREAD_LIMIT" > "{tmp_path}/threads"; exit 1')
        monkeypatch.delenv("OMP_THREAD_LIMIT", raising=False)
        read(scan)
        assert (tmp_path / "threads").read_text() == "1\n"
