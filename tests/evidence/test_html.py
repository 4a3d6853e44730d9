"""The report and the marked-up copy of the bundled files."""

import io
import re
import shutil
import subprocess

import pymupdf
import pytest
from PIL import ImageOps

from pipeline.core import check_file
from pipeline.evidence.charts import required_chart, speed_power_chart
from pipeline.evidence.html import write_html
from pipeline.evidence.markup import write_marked_pdf
from tests.evidence.browser import CHROMIUM, run_chromium
from tests.evidence.evidence_support import MISMATCH, Html
from verify.report import Computed, Report, Stated


@pytest.fixture(scope="module")
def report():
    return check_file(MISMATCH)


@pytest.fixture(scope="module")
def html(report, tmp_path_factory):
    out = tmp_path_factory.mktemp("report") / "report.html"
    write_html(report, MISMATCH, out)
    return out


def test_the_parts_stand_in_order(report, html):
    error = report.findings[0]
    parts = [
        "Fail",
        error.message,
        "Working",
        "Rule",
        "Effect",
        "Stated beside recomputed",
        "Attained against required",
    ]
    parts += [
        "Speed and power",
        "Contents that the guidelines",
        "Primary data",
        "Minimum propulsion power",
        report.sha256,
        report.rules_version,
    ]
    assert re.search(".*".join(map(re.escape, parts)), Html(html).text, re.DOTALL)


def test_nothing_is_loaded_from_outside_the_file(html):
    links = [value for _, attributes in Html(html).tags for key, value in attributes.items() if key in ("src", "href")]
    assert links
    assert all(link.startswith("data:") for link in links)
    assert not re.search(r"url\(|@import", html.read_text(encoding="utf-8"))


def test_every_stated_value_and_both_sides_of_the_mismatch_have_a_crop(report, html):
    first, second = (reading.text for reading in report.findings[0].evidence[:2])
    alternatives = [alternative for *_, alternative in Html(html).crops]
    assert first != second
    assert first in alternatives[0]
    assert second in alternatives[1]
    assert len(alternatives) >= 2 + sum(stated.bbox is not None for stated in report.stated.values())


@pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
def test_the_frames_of_the_mismatch_hold_its_two_figures(report, html):
    for reading, (picture, frame, _) in zip(report.findings[0].evidence[:2], Html(html).crops, strict=False):
        framed = io.BytesIO()
        ImageOps.expand(ImageOps.scale(picture.crop(frame), 2), 20, fill=255).save(framed, "PNG")
        read = subprocess.run(["tesseract", "-", "-", "--psm", "7"], input=framed.getvalue(), capture_output=True)
        assert reading.text in read.stdout.decode()


def test_both_sides_of_the_mismatch_are_highlighted(report, tmp_path):
    write_marked_pdf(report, MISMATCH, tmp_path / "m.pdf")
    error, original = report.findings[0], pymupdf.open(MISMATCH)
    covered = [
        (page.number + 1, original[page.number].get_textbox(pymupdf.Quad(each.vertices).rect).split())
        for page in pymupdf.open(tmp_path / "m.pdf")
        for each in page.annots([pymupdf.PDF_ANNOT_HIGHLIGHT])
        if error.message in each.info["content"]
    ]
    for reading in error.evidence[:2]:
        assert any(page == reading.page and reading.text in words for page, words in covered)


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_chromium_prints_it_on_a4_with_every_crop_and_no_complaint(report, html, tmp_path):
    # A request by the page would break its policy, and be logged.
    options = ["--enable-logging=stderr", "--no-pdf-header-footer", f"--print-to-pdf={tmp_path / 'p.pdf'}"]
    run = run_chromium(tmp_path / "profile", *options, html.as_uri())
    assert "CONSOLE" not in run.stderr
    printed = pymupdf.open(tmp_path / "p.pdf")
    assert [round(side / 72 * 25.4) for side in printed[0].rect[2:]] == [210, 297]
    assert report.findings[0].message[:25] in " ".join(printed[0].get_text().split())
    assert report.sha256 in printed[-1].get_text()
    assert sum(len(page.get_image_info()) for page in printed) == Html(html).count("img")
    assert max(word[2] for page in printed for word in page.get_text("words")) < 196 / 25.4 * 72


def bulk_carrier(**computed):
    stated = {"ship_type": "bulk_carrier", "dwt": 80000.0, "mcr_me": 9000.0, "mcr_lim": 6000.0}
    return Report(
        file="ship.pdf",
        index="EEXI",
        verdict="pass",
        stated={name: Stated(value=value) for name, value in stated.items()},
        computed={name: Computed(value=value) for name, value in computed.items()},
    )


def off_the_axis(ticks, position):
    (first, low), (last, high) = ((place, float(text.replace(",", ""))) for place, text in (ticks[0], ticks[-1]))
    return low + (position - first) / (last - first) * (high - low)


def read_off(chart, style):
    (points,) = (series.points for series in chart.series if series.style == style)
    return [(off_the_axis(chart.x_ticks, x), off_the_axis(chart.y_ticks, y)) for x, y in points]


def test_the_plots_can_be_read_off_their_axes():
    report = bulk_carrier(attained=3.2, v_ref=12.5, p_me=4980.0)
    index, speed = required_chart(report), speed_power_chart(report)
    assert read_off(index, "ours")[0] == pytest.approx((80000, 3.2), rel=0.003)
    for size, required in read_off(index, "curve"):
        assert required == pytest.approx(0.8 * 961.79 * size**-0.477, rel=0.005)
    assert read_off(speed, "ours")[0] == pytest.approx((12.5, 4980), rel=0.003)
    assert read_off(speed, "reference")[0][1] == pytest.approx(6000, rel=0.003)


def test_what_if_figures_stand_apart_from_the_ships_own(tmp_path):
    write_html(bulk_carrier(attained=3.2, **{"option_attained.1": 2.9}), MISMATCH, tmp_path / "r.html")
    text = Html(tmp_path / "r.html").text
    assert re.search(r"3\.2\b.*Taken as stated.*Power limits.*2\.9\b.*What-if figures", text, re.DOTALL)


def test_a_power_summed_over_engines_says_so(tmp_path):
    powers = {"mcr_ae": Stated(value=1320.0, text="330"), "mcr_me": Stated(value=9000.0, text="9,000.0")}
    write_html(bulk_carrier().model_copy(update={"stated": powers}), MISMATCH, tmp_path / "r.html")
    assert re.findall(r"(\d+) kW( in all)?", Html(tmp_path / "r.html").text) == [("9000", ""), ("1320", " in all")]


@pytest.mark.parametrize("value", [0.0, -1.0, 1e-300, 1e300, float("inf"), float("nan")])
def test_absurd_figures_do_not_stop_the_report(tmp_path, value):
    report = bulk_carrier(attained=value, required=value, v_ref=value, p_me=value)
    write_html(report, MISMATCH, tmp_path / "r.html")
    assert "Not checked" in Html(tmp_path / "r.html").text
