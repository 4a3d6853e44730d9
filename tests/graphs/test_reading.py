"""Whole files whose V_ref rests on a graph. The expected speeds are those of the formula that drew the curves."""

from dataclasses import replace

import pymupdf
import pytest

from fixtures.graphs import ship
from fixtures.graphs.files import write_file
from fixtures.graphs.styles import DRAWN, STYLES, Style
from pipeline import Correction, check_file
from pipeline.evidence.html import write_html
from pipeline.evidence.markup import write_marked_pdf
from tests.end_to_end.support import PASSING, run_process

RIGHT = ship.CLAIMS["right"]
PICTURES = (
    *("colour-legend.jpeg", "dashes-below.turned-png", "markers.png", "markers.outlines", "along.photocopy"),
    *("text-first.png", "swatches.png", "coloured-names.png", "in-a-gap.png", "dark.png"),
)


@pytest.fixture
def check(tmp_path):
    def run(style=DRAWN["colour-legend"], v_ref=RIGHT, corrections=(), **drawing):
        return check_file(write_file(tmp_path / "ship.pdf", style, v_ref, **drawing), corrections=corrections)

    return run


def messages(report, code):
    return [finding.message for finding in report.findings if finding.code == code]


@pytest.mark.parametrize("name", [f"{name}.{medium}" for name in DRAWN for medium in ("vector", "turned")])
def test_a_vector_graph_is_read(check, name):
    report = check(STYLES[name])
    assert report.verdict == "pass"
    assert report.computed["v_ref"].value == pytest.approx(RIGHT, rel=0.0005)


@pytest.mark.ocr
@pytest.mark.parametrize("name", PICTURES)
def test_a_picture_is_read(check, name):
    report = check(STYLES[name])
    assert report.verdict == "pass"
    assert report.computed["v_ref"].value == pytest.approx(RIGHT, rel=0.002)


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("design", 'read off the curve "Design draught"'),
        ("ballast", 'read off the curve "Ballast"'),
        ("unlimited", "without the power limit"),
        ("overstated", f"give {RIGHT:.2f} kn"),
        ("understated", f"give {RIGHT:.2f} kn"),
    ],
)
def test_a_wrong_speed_is_one_error_with_its_cause(check, claim, cause):
    errors = [finding for finding in check(v_ref=ship.CLAIMS[claim]).findings if finding.severity == "error"]
    assert [finding.quantity for finding in errors] == ["v_ref"]
    assert cause in errors[0].message


DOUBTS = {
    "no labels": ({"style": Style(naming="none")}, "no labels"),
    "one curve and no label": ({"style": Style(naming="none"), "draughts": ["summer"]}, "no labels"),
    "a legend of lines all alike": ({"style": Style(pens="plain")}, "no labels"),
    "no numbers": ({"style": Style(has_numbers=False)}, "no numbers"),
    "no unit": ({"style": Style(unit=("BHP", 1.0))}, "no one unit"),
    "only ballast": ({"draughts": ["ballast"]}, 'only "Ballast"'),
    "only with a margin": ({"names": {"summer": "Summer load, 15% sea margin"}}, "sea margin"),
    "another ship's draught": ({"names": {"summer": "Summer load, 13.10 m"}}, "no curve labelled"),
    "two for the draught": ({"names": {"design": "Full load"}}, "more than one curve"),
    "labels swapped": ({"names": {"summer": "Ballast", "ballast": "Summer load"}}, "order"),
    "only the claim is labelled": (
        {"style": DRAWN["along"], "names": {"ballast": "EEXI", "summer": "", "design": ""}},
        "may mark the stated point",
    ),
    "a key without its tags": ({"style": Style("plain", "coloured"), "names": {"summer": "A: Summer"}}, "no labels"),
    "the power of one engine": ({"style": Style(unit=("Power per engine (kW)", 1.0))}, "one engine"),
    "a margin in the text": ({"note": "All curves include a sea margin of 15%."}, "include a margin"),
    "the frame hides the rest": ({"style": Style(naming="below"), "hidden_above": 5600}, "beyond the curve"),
    "the curve ends early": ({"top": 5500}, "beyond the curve"),
}


@pytest.mark.parametrize("claim", ["right", "ballast"])
@pytest.mark.parametrize(("drawing", "reason"), DOUBTS.values(), ids=DOUBTS)
def test_doubt_neither_passes_nor_accuses(check, drawing, reason, claim):
    report = check(v_ref=ship.CLAIMS[claim], **drawing)
    assert report.verdict == "review"
    assert reason in messages(report, "graph-not-read")[0]


def test_a_margin_that_the_text_denies_is_no_doubt(check):
    assert check(note="The curves do not include a sea margin.").verdict == "pass"


def test_a_gap_that_a_ruler_could_make_is_left_to_the_reviewer(check):
    assert [check(v_ref=RIGHT + gap).verdict for gap in (0.01, 0.04, 0.1)] == ["pass", "review", "fail"]


def test_a_graph_cannot_settle_compliance_within_its_uncertainty(check):
    # The deadweight at which attained equals required.
    dwt = round((3.206 * (ship.P_ME * 170 + 500 * 200) / RIGHT / (0.8 * 961.79)) ** (1 / (1 - 0.477)))
    report = check(dwt=dwt + 60)
    assert report.verdict == "review"
    assert "whether the ship complies" in messages(report, "graph-not-read")[0]


@pytest.mark.parametrize("axis", [{"unit": ("Delivered power (kW)", 1.0)}, {"speed_title": "Ship speed"}])
def test_an_axis_in_doubt_does_not_accuse(check, axis):
    style = replace(DRAWN["colour-legend"], **axis)
    assert [check(style, RIGHT + gap).verdict for gap in (0, -0.2)] == ["pass", "review"]


@pytest.mark.parametrize(
    ("kind", "rows", "draught"),
    [
        ("Container ship", ["Summer draught: 14.45 m", "Draught at 70% deadweight: 12.20 m"], "design"),
        ("Container ship", ["Summer draught: 14.45 m", "The EEXI draught is", "12.20 m."], "design"),
        ("Container ship", ["EEXI draught (70% DWT) [m]: 12.20"], "design"),
        ("Container ship", ["Summer draught: 14.45 m"], None),
        ("Container ship", ["V_ref is for the EEXI draught", "Design draught: 12.20 m"], None),
        ("Bulk carrier", ["Design draught: 12.20 m", "Scantling draught: 14.45 m"], "summer"),
        ("Bulk carrier", ["Design draught: 12.20 m"], None),
    ],
)
def test_the_file_tells_which_draught_in_metres_is_its_own(check, kind, rows, draught):
    text = [line.replace("Bulk carrier", kind) for line in ship.text(RIGHT) if "draught" not in line]
    graph = check(DRAWN["metres-along"], text=[*text[:5], *rows, *text[5:]]).graph
    assert (graph and graph.speed) == (draught and pytest.approx(ship.speed(draught), rel=0.0005))


def test_the_reviewer_overrides_the_graph(check):
    wrong = ship.CLAIMS["overstated"]
    report = check(v_ref=wrong, corrections=[Correction(name="v_ref", value=round(wrong, 2))])
    assert (report.verdict, report.graph) == ("pass", None)
    accept = Correction(name="accept", value="unverified-speed")
    assert check(Style(naming="none"), corrections=[accept]).verdict == "pass"


def test_a_file_with_another_basis_loads_no_tracer():
    assert "extractors.graphs" not in run_process("check", PASSING, python=("-X", "importtime")).stderr


@pytest.mark.parametrize("rotation", [0, 90])
def test_the_reading_is_drawn_on_the_graph(tmp_path, rotation):
    file, marked, html = (tmp_path / name for name in ("turned.pdf", "marked.pdf", "report.html"))
    with pymupdf.open(write_file(tmp_path / "ship.pdf", DRAWN["colour-legend"], ship.CLAIMS["design"])) as document:
        ticks = {word[4]: (word[0] + word[2]) / 2 for word in document[1].get_text("words")}
        document[1].set_rotation(rotation)
        document.save(file)
    report = check_file(file)
    write_marked_pdf(report, file, marked)
    write_html(report, file, html)
    with pymupdf.open(marked) as document:
        lines = {each.info["content"].split(",")[0]: each.vertices for each in document[1].annots()}
    for name, speed in (("V_ref as we read it", RIGHT), ("V_ref as stated", ship.CLAIMS["design"])):
        assert lines[name][0][0] == pytest.approx(ticks["13"] + (speed - 13) * (ticks["14"] - ticks["13"]), abs=0.5)
    assert 'id="graph"' in html.read_text(encoding="utf-8")
