"""`eexi check` from end to end, on the bundled files."""

import hashlib
import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pipeline.commands.check import command
from tests.evidence.evidence_support import MISMATCH, PASSING, Html, comments

# 6750 × 3.206 × 170 + 450 × 3.206 × 200 = 3,967,425 g/h, over 80,000 t × 14.5 kn, is 3.420.
# The required index is 0.8 × 961.79 × 80000^-0.477 = 3.527. V_ref has no stated basis.
THIN_FILE = """EEXI Technical File
Ship name: {name}
IMO number: 9074729
Ship type: Bulk carrier
{deadweight}
Main engine MCR: 9000 kW
Main engine fuel: Diesel oil
SFC_ME: 170 g/kWh
Auxiliary engine fuel: Diesel oil
SFC_AE: 200 g/kWh
P_ME = 6750 kW
P_AE = 450 kW
V_ref = 14.50 kn
Attained EEXI = 3.42 g/t nm
Required EEXI = 3.53 g/t nm
"""
HOSTILE = "<script>alert(1)</script>[bold red]x[/] {{ 7*7 }} \x1b[2J\x9b1m\u202e"
SPELT_OUT = r"<script>alert(1)</script>[bold red]x[/] {{ 7*7 }} \x1b[2J\x9b1m\u202e"


def check(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), standalone_mode=False, catch_exceptions=True)


def report_of(*arguments):
    return json.loads(check(*arguments, "--json").stdout)


def thin_file(folder, name="Example", deadweight="Deadweight: 80000 t"):
    path = folder / "ship.txt"
    path.write_text(THIN_FILE.format(name=name, deadweight=deadweight), encoding="utf-8")
    return path


@pytest.mark.parametrize(("file", "code", "word"), [(PASSING, 0, "PASS"), (MISMATCH, 1, "FAIL")])
def test_the_verdict_comes_first_and_is_the_exit_code(file, code, word):
    result = check(file)
    assert (result.return_value, result.stdout.split()[0]) == (code, word)
    assert "Curve speed" not in result.stdout


def test_a_narrow_terminal_gets_no_wider_lines_and_loses_no_figure(monkeypatch):
    wide = check(MISMATCH).stdout
    monkeypatch.setenv("COLUMNS", "44")
    narrow = check(MISMATCH).stdout
    assert max(map(len, narrow.splitlines()[1:])) <= 44
    figures = [{word.strip(";,()") for word in text.split() if word[0].isdigit()} for text in (wide, narrow)]
    assert figures[0] == figures[1]


def test_a_missing_file_with_any_name_is_one_json_report_and_exit_4(tmp_path):
    name = os.fsdecode(b"\xff\x1b[2J\n.pdf")
    outputs = ["--html", tmp_path / "r.html", "--annotate", tmp_path / "m.pdf"]
    run = subprocess.run([sys.executable, "-m", "pipeline", "check", name, "--json", *outputs], capture_output=True)
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (4, "unreadable")
    assert b"\x1b" not in run.stdout + run.stderr
    assert "does not exist" in Html(tmp_path / "r.html").text
    assert b"was not written" in run.stderr


def test_a_plain_check_loads_nothing_that_only_the_evidence_needs():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pipeline", "check", PASSING], capture_output=True, text=True
    )
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "pymupdf" in loaded
    assert not loaded & {"jinja2", "rich", "pipeline.evidence.html", "pipeline.evidence.markup"}


@pytest.mark.parametrize("option", ["--html", "--annotate"])
@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_no_output_goes_over_the_input(tmp_path, option, link):
    source = out = shutil.copy(PASSING, tmp_path / "ship.pdf")
    if link:
        link(source, out := tmp_path / "other.pdf")
    assert "never overwritten" in check(source, option, out).exception.format_message()
    assert source.read_bytes() == PASSING.read_bytes()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--html", "no/such/r.html"], "does not exist"),
        (["--annotate", "."], "it is a folder"),
        (["--html", "r", "--annotate", "./r"], "the same file"),
        (["--set", "vref=1"], "Did you mean v_ref"),
        (["--corrections", "none.toml"], "none.toml cannot be read"),
        (["--vocabulary", "none.toml"], "none.toml"),
    ],
)
def test_wrong_usage_names_its_cause_and_writes_nothing(tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    error = check(PASSING, *options).exception
    assert error.exit_code == 2
    assert cause in error.format_message()
    assert not list(tmp_path.iterdir())


def test_a_full_disk_keeps_the_old_output_and_still_prints_the_report(tmp_path, monkeypatch):
    def full(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    out = tmp_path / "r.html"
    out.write_text("old")
    monkeypatch.setattr("pathlib.Path.write_bytes", full)
    result = check(PASSING, "--json", "--html", out)
    assert (result.return_value, json.loads(result.stdout)["verdict"]) == (2, "pass")
    assert "No space left on device" in result.stderr
    assert (list(tmp_path.iterdir()), out.read_text()) == ([out], "old")


def test_a_hostile_ship_name_is_plain_text_in_every_output(tmp_path):
    html, pdf = tmp_path / "r.html", tmp_path / "m.pdf"
    options = [thin_file(tmp_path), "--set", f"ship_name={HOSTILE}"]
    terminal = check(*options, "--html", html, "--annotate", pdf).stdout
    assert SPELT_OUT in " ".join(terminal.split())
    assert SPELT_OUT in Html(html).text
    assert not Html(html).count("script")
    assert any(SPELT_OUT in content for *_, content in comments(pdf))
    printed = check(*options, "--json").stdout
    assert json.loads(printed)["stated"]["ship_name"]["value"] == HOSTILE
    for output in (terminal, printed, html.read_text(encoding="utf-8")):
        assert not set("\x1b\x9b\u202e") & set(output)


def test_markup_printed_in_the_file_stays_text(tmp_path):
    name, html = "<script>alert(1)</script> [red]A", tmp_path / "r.html"
    terminal = check(thin_file(tmp_path, name), "--html", html).stdout
    assert name in terminal
    assert name in Html(html).text
    assert not Html(html).count("script")


def test_the_option_that_a_review_prints_settles_it(tmp_path):
    source = thin_file(tmp_path)
    report = report_of(source)
    settles = [finding["settle"] for finding in report["findings"] if finding["severity"] == "review"]
    assert report["verdict"] == "review"
    assert all(settle in check(source).stdout for settle in settles)
    assert report_of(source, *shlex.split(" ".join(settles)))["verdict"] == "pass"


def test_every_output_shows_what_was_corrected_and_what_was_first_read(tmp_path):
    source = thin_file(tmp_path, deadweight="Deadweight: 30000 t")
    corrections, html, pdf = tmp_path / "c.toml", tmp_path / "r.html", tmp_path / "m.pdf"
    corrections.write_text(
        f'format_version = 1\nsha256 = "{hashlib.sha256(source.read_bytes()).hexdigest()}"\nwho = "Plan approval"\n'
        '[[correction]]\nname = "dwt"\nvalue = 80000\nwhy = "Smudged."\n'
    )
    options = [source, "--corrections", corrections, "--set", "v_ref=14.50"]
    result = check(*options, "--html", html, "--annotate", pdf)
    sentence = "Deadweight set to 80000 t; first read as 30000 t on page 1. By Plan approval. Reason: Smudged."
    assert (check(source).return_value, result.return_value) == (1, 0)
    assert sentence in " ".join(result.stdout.split())
    assert sentence in Html(html).text
    assert (1, "Highlight", sentence) in comments(pdf)
    report = report_of(*options)
    assert report["corrections"][0]["first_read"]["value"] == 30000
    assert report["computed"]["attained"]["value"] == pytest.approx(3_967_425 / (80_000 * 14.5))

    source.write_text(source.read_text() + "Revision B\n")
    assert "another revision" in check(*options).exception.format_message()
