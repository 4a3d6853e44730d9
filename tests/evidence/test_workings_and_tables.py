"""What a full-length file adds to the report: its own workings, and its tables."""

import re

import pytest

from pipeline.core import check_file
from pipeline.evidence.html import write_html
from pipeline.evidence.workings import steps_of
from pipeline.terminal import print_report
from tests.evidence.evidence_support import FULL_LENGTH, Html
from verify.report import Finding, Link, Report


def link(quantity, *uses, text="", closes=True, value=1.0, page=2):
    return Link(quantity=quantity, text=text, page=page, value=value, closes=closes, uses=uses)


def with_chain(*links):
    return Report(file="ship.pdf", index="EEXI", verdict="review", chain=links)


def section(report, folder, name, **options):
    """One section of the HTML report, or None if it is left out."""
    write_html(report, FULL_LENGTH, folder / "r.html", **options)
    found = re.search(f'<section id="{name}">.*?</section>', (folder / "r.html").read_text(encoding="utf-8"), re.DOTALL)
    if not found:
        return None
    (folder / "part.html").write_text(found[0], encoding="utf-8")
    return Html(folder / "part.html")


def words(html):
    return " ".join(html.text.split())


@pytest.fixture(scope="module")
def report():
    return check_file(FULL_LENGTH)


@pytest.mark.parametrize(
    ("chain", "order"),
    [
        pytest.param(
            [link("reference_line"), link("required", "reference_line"), link("p_me"), link("attained", "p_me")],
            [("attained", 0), ("p_me", 1), ("required", 0), ("reference_line", 1)],
            id="attained before required",
        ),
        pytest.param(
            [link("p_pto"), link("v_ref", "p_me"), link("p_me", "p_pto"), link("attained", "v_ref", "p_me")],
            [("attained", 0), ("v_ref", 1), ("p_me", 1), ("p_pto", 2)],
            id="a shared input stands under the index",
        ),
        pytest.param([link(None), link("attained")], [("attained", 0), (None, 1)], id="one that nothing uses"),
        pytest.param([link("f_i", "capacity"), link("capacity", "f_i")], [("f_i", 0), ("capacity", 1)], id="a circle"),
    ],
)
def test_each_working_stands_once_from_the_index_down(chain, order):
    assert [(step.link.quantity, step.depth) for step in steps_of(with_chain(*chain))] == order


def test_a_working_shows_its_quantity_inputs_outcome_and_page(tmp_path):
    chain = with_chain(
        link("p_me", "mcr_lim", text="0.83 × 7000 = 5180", closes=False, value=5810.0, page=4),
        link("attained", "p_me", text="5180 / 1600", closes=None, value=3.2375, page=5),
        link(None, text="2 × 3500 = 7000", page=3),
    )
    assert (
        "Attained index 5180 / 1600 Uses PME prints no result: gives 3.2375 5 "
        "PME 0.83 × 7000 = 5180 Uses MCRlim does not close: gives 5810 4 "
        "Intermediate result 2 × 3500 = 7000 closes 3"
    ) in words(section(chain, tmp_path, "workings"))


def test_markup_in_a_working_stays_text(tmp_path):
    html = section(with_chain(link("p_me", text="<script>1</script> {{ 7*7 }} \x1b[2J")), tmp_path, "workings")
    assert r"<script>1</script> {{ 7*7 }} \x1b[2J" in html.text
    assert not html.count("script")


def test_a_file_without_workings_or_tables_has_neither_section(tmp_path):
    assert [section(with_chain(), tmp_path, name) for name in ("workings", "tables")] == [None, None]


def test_only_a_working_that_does_not_close_has_a_crop(report, tmp_path):
    first, *rest = report.chain
    slipped = report.model_copy(update={"chain": (first.model_copy(update={"closes": False}), *rest)})
    assert [section(each, tmp_path, "workings").count("img") for each in (report, slipped)] == [0, 1]


def test_the_terminal_gives_the_workings_one_line(report, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "110")
    chain = (link("attained"), link("p_ae"), link("p_me", closes=False, page=4), link("v_ref", closes=None))
    print_report(report.model_copy(update={"chain": chain}))
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "working" in line)
    assert line.endswith("2 close, 1 does not close (page 4), 1 without a printed result.")


def test_a_table_is_one_grid_and_one_crop_that_frames_each_cell(report, tmp_path):
    tables, cells = section(report, tmp_path, "tables"), [name for name in report.stated if "." in name]
    assert "1 11.0 4938 2 11.5 5649" in words(tables)
    assert tables.count("img") == tables.count("table") >= 3
    assert len(tables.crops) >= len(cells) > 40
    assert not re.search("Curve|Test|Option", section(report, tmp_path, "values").text)


def test_without_crops_each_row_of_a_table_is_quoted_once(report, tmp_path):
    curve = {name: value for name, value in report.stated.items() if name.startswith("curve_")}
    tables = section(report.model_copy(update={"stated": curve}), tmp_path, "tables", brief=True)
    assert (tables.count("img"), tables.count("q")) == (0, 13)


def test_a_cell_with_a_finding_also_has_a_row_of_its_own(report, tmp_path):
    finding = Finding(code="option-mismatch", severity="review", quantity="option_v_ref.2", message="Too fast.")
    values = section(report.model_copy(update={"findings": (finding,)}), tmp_path, "values")
    assert re.search(r"What-if figures.*Option Vref no\. 2 kn 14\.78 \S+ review", words(values))
