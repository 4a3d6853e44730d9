import csv
import html
import json
import re
import shutil

import openpyxl
import pytest

from pipeline.audit import across, sheets
from tests.audit import checkers
from tests.audit.archive import audit, put, results, zipped
from tests.evidence.browser import CHROMIUM, run_chromium

HOSTILE = [
    "=1+1",
    "+A1",
    "-2+3",
    "@SUM(A1)",
    " =1",
    "\t=1",
    "x;=1+1",
    "<r><t>x</t></r>",
    "<script>document.title='run'</script></template>",
    "\x1b[31m[bold]",
]


def ship(folder, name, verdict, attained=None, findings=(), **stated):
    """The required index is 10, so an attained 9.5 is a margin of 5%."""
    computed = {"attained": attained, "required": 10} if attained else {}
    put(
        folder / f"{name}.pdf",
        verdict=verdict,
        stated={"ship_name": name, **stated},
        computed=computed,
        findings=findings,
    )


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    folder, out = tmp_path_factory.mktemp("fleet"), tmp_path_factory.mktemp("out")
    exceeds, slip = ("error", "exceeds-required", "Too high."), ("error", "does-not-follow", "P_ME is wrong.")
    ship(folder, "Alfa", "pass", 9.8, [("note", "thin-margin", "Thin.")], imo_number="9074729", dwt=50000)
    ship(folder, "Bravo", "fail", 9.5, [slip], imo_number="9074729", dwt=51000)
    ship(folder, "Charlie", "fail", 10.5, [exceeds])
    ship(folder, "Delta", "review", None, [("review", "missing-value", "No V_ref.")])
    ship(folder, "Écho", "fail", 12, [("note", "limit-needed", "Limit it."), exceeds, slip])
    ship(folder, "Foxtrot", "not_technical_file")
    ship(folder, "Golf", "unreadable", None, [("review", "unreadable", "Locked.")])
    for number in range(250):
        ship(folder, f"Sister {number}", "pass", 5 + number / 100)
    shutil.copy(folder / "Charlie.pdf", folder / "copy.pdf")
    assert audit(folder, out).exit_code == 1
    return out


def csv_rows(out):
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def sheet_rows(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("verdicts", "code"),
    [(["pass", "not_technical_file"], 0), (["pass", "review"], 3), (["unreadable"], 3), (["review", "fail"], 1)],
)
def test_exit_code(folder, out, verdicts, code):
    for verdict in verdicts:
        put(folder / f"{verdict}.pdf", verdict=verdict)
    assert audit(folder, out).exit_code == code


def test_the_csv_is_worst_first(fleet):
    rows = csv_rows(fleet)
    assert [row["ship_name"] for row in rows[:8]] == [
        *("Écho", "Charlie", "Charlie", "Bravo", "Delta", "Golf", "Alfa", "Sister 249")
    ]
    assert (len(rows), rows[-1]["ship_name"]) == (258, "Foxtrot")
    assert float(rows[0]["margin_percent"]) == pytest.approx(-20)
    assert [rows[0][name] for name in ("errors", "notes", "causes", "main_finding")] == [
        *("2", "1", "exceeds-required does-not-follow", "Too high.")
    ]
    assert [row["duplicate_of"] for row in rows[1:3]] == ["", rows[1]["file"]]
    assert [bool(row["report"]) for row in rows] == [True] * 5 + [False] * 253
    assert "Too high." in (fleet / rows[0]["report"]).read_text()


def test_the_workbook_has_numbers_filters_and_a_row_per_finding(fleet):
    book = openpyxl.load_workbook(fleet / "summary.xlsx")
    files = sheet_rows(book["Files"])
    assert [row["file"] for row in files] == [row["file"] for row in csv_rows(fleet)]
    assert (files[3]["dwt"], files[3]["attained_computed"], files[3]["imo_number"]) == (51000, 9.5, "9074729")
    assert files[3]["margin_percent"] == pytest.approx(5)
    assert len(sheet_rows(book["Findings"])) == sum(len(report["findings"]) for report in results(fleet)) == 9
    assert [sheet.auto_filter.ref for sheet in book] == [sheet.dimensions for sheet in book]
    (one,) = sheet_rows(book["Ships"])
    assert (one["files"], one["worst_verdict"], one["across_files"]) == (2, "fail", "particulars differ")
    assert [row["says"] for row in sheet_rows(book["Across files"])] == [
        "Ship name Alfa; Deadweight 50000 t",
        "Ship name Bravo; Deadweight 51000 t",
    ]


def test_each_file_that_is_passed_over_is_named(folder, out):
    put(folder / "a.pdf")
    put(folder / "<b>.docx")
    (folder / "c.zip").write_bytes(zipped({"in/plan.dwg": "x"}))
    (folder / "link").symlink_to(folder)
    audit(folder, out)
    names = [f"{folder}/{name}" for name in ("<b>.docx", "c.zip/in/plan.dwg", "link")]
    rows = sheet_rows(openpyxl.load_workbook(out / "summary.xlsx")["Passed over"])
    assert [row["file"] for row in rows] == names
    assert rows[2]["reason"].startswith("A link to a folder")
    assert re.findall(r"<li>(.*?) <small>", (out / "index.html").read_text(encoding="utf-8")) == [
        html.escape(name) for name in names
    ]


def test_rows_beyond_a_sheet_go_on_to_the_next(folder, out, monkeypatch):
    monkeypatch.setattr(sheets, "SHEET_ROWS", 3)
    for name in "abcde":
        put(folder / f"{name}.pdf")
    audit(folder, out)
    book = openpyxl.load_workbook(out / "summary.xlsx")
    assert [len(sheet_rows(book[name])) for name in ("Files", "Files 2", "Files 3")] == [2, 2, 1]


def test_text_stays_text_in_every_output(folder, out, monkeypatch):
    monkeypatch.chdir(folder)
    for number, text in enumerate(HOSTILE):
        put(folder / f"={number}.pdf", stated={"ship_name": text}, findings=[("note", "thin-margin", text)])
    audit(type(folder)(), out)
    visible = [text.replace("\t", "\\t").replace("\x1b", "\\x1b") for text in HOSTILE]
    assert [report["stated"]["ship_name"]["value"] for report in results(out)] == HOSTILE

    for delimiter in ",;":
        with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as stream:
            cells = [cell for row in csv.reader(stream, delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]

    book = openpyxl.load_workbook(out / "summary.xlsx")
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}
    assert [row["ship_name"].rstrip() for row in sheet_rows(book["Files"])] == visible

    page = (out / "index.html").read_text(encoding="utf-8")
    assert (page.count("<script>"), page.count("</template>")) == (1, 1)
    assert [html.unescape(name) for name in re.findall(r"<td><b>(.*?)</b>", page)] == visible


def test_an_infinite_value_is_null_or_empty(folder, out):
    ship(folder, "a", "pass", float("inf"))
    audit(folder, out)
    assert results(out)[0]["computed"]["attained"]["value"] is None
    assert csv_rows(out)[0]["margin_percent"] == ""


def test_the_index_counts_margins_and_causes_and_loads_nothing(fleet):
    page = (fleet / "index.html").read_text(encoding="utf-8")
    bars = dict(re.findall(r"<title>([^<]*): (\d+)</title>", page))
    assert (bars["-20% to -18%"], bars["-6% to -4%"], sum(map(int, bars.values()))) == ("1", "2", 255)
    assert re.findall(r'data-cause="([^"]+)".*?<b>(\d+)</b>', page) == [
        *[("exceeds-required", "3"), ("does-not-follow", "2"), ("missing-value", "1"), ("unreadable", "1")]
    ]
    links = set(re.findall(r'(?:href|src)="([^"#]+)"', page))
    assert len(links) == 3 + 4
    assert all((fleet / link).is_file() for link in links)


DRIVER = """<script>
const seen = {};
const names = () => [...document.querySelectorAll("#files tbody b")].map((name) => name.textContent);
const click = (selector) => document.querySelector(selector).click();
const type = (text) => {
  const box = document.querySelector("#search");
  box.value = text;
  box.dispatchEvent(new Event("input"));
};
seen.start = names();
click("#more"); seen.more = names();
click("th:nth-child(6) button"); seen.byMargin = names();
click("th:nth-child(6) button"); seen.byMarginDown = names();
click("th:nth-child(2) button"); seen.byName = names();
click("th:nth-child(1) button"); seen.byVerdict = names();
type("FOXTROT"); seen.lastRow = names();
type("echo high"); seen.twoWords = names();
type("9074729"); seen.imo = names();
type(""); click("[data-verdict=review]"); seen.review = names();
click("[data-verdict=review]"); click("[data-cause=does-not-follow]"); seen.cause = names();
document.body.textContent = JSON.stringify(seen);
</script>"""


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_the_index_sorts_and_searches_in_a_browser(fleet, tmp_path):
    page = tmp_path / "index.html"
    page.write_text((fleet / "index.html").read_text(encoding="utf-8") + DRIVER, encoding="utf-8")
    done = run_chromium(tmp_path / "profile", "--dump-dom", page.as_uri())
    seen = json.loads(re.search(r"<body>(\{.*\})", done.stdout)[1])
    assert (len(seen["start"]), len(seen["more"])) == (200, 258)
    assert seen["byMargin"][:5] == ["Écho", "Charlie", "Charlie", "Alfa", "Bravo"]
    assert seen["byMarginDown"][:2] == ["Sister 0", "Sister 1"]
    assert seen["byName"][4:11] == ["Delta", "Écho", "Foxtrot", "Golf", "Sister 0", "Sister 1", "Sister 2"]
    assert seen["byVerdict"] == seen["start"]
    assert (seen["lastRow"], seen["twoWords"], seen["imo"]) == (["Foxtrot"], ["Écho"], ["Bravo", "Alfa"])
    assert (seen["review"], seen["cause"]) == (["Delta"], ["Écho", "Bravo"])


def entries(*ships):
    return [across.entry_of(checkers.report(f"{n}.pdf", "pass", stated)) for n, stated in enumerate(ships)]


def printed(value, half_step):
    return {"value": value, "half_step": half_step}


@pytest.mark.parametrize(
    ("name", "one", "other", "differs"),
    [
        ("dwt", printed(45000, 0.5), printed(45001, 0.5), True),
        ("dwt", printed(45000, 0.5), printed(45000.4, 0.05), False),
        ("dwt", 45000, 45000, False),
        ("dwt", 45000, {"value": 46000, "certain": False}, False),
        ("ship_name", 'M/V "Nordic Star"', "NORDIC STAR", False),
        ("ship_name", "Nordic Star", "Nordic Sun", True),
        ("ship_type", "tanker", "bulk_carrier", True),
        ("v_ref", 14.5, 13.1, False),
    ],
)
def test_particulars_of_one_ship(name, one, other, differs):
    assert bool(list(across.differences(entries({name: one}, {name: other}, {})))) == differs


@pytest.mark.parametrize(
    ("one", "other", "noted"),
    [
        ({"imo_number": "9074729"}, {"imo_number": "9176187"}, True),
        ({"imo_number": "9074729", "ship_name": "Old"}, {"imo_number": "9074729", "ship_name": "New"}, False),
        ({"ship_name": "Alfa"}, {"ship_name": "Bravo"}, True),
        ({"imo_number": "9074729", "ship_name": "Alfa"}, {"ship_name": "MV ALFA"}, False),
        ({"imo_number": "9074729"}, {"ship_name": "Alfa"}, False),
        ({}, {}, False),
    ],
)
def test_identical_figures_are_noted_only_for_different_ships(one, other, noted):
    assert bool(list(across.twins(entries(one, other)))) == noted


def test_identical_figures_reach_the_outputs(folder, out):
    figures = {"dwt": 50000, "mcr_me": 9000, "v_ref": 14.1, "sfc_me": 170}
    ship(folder, "a", "pass", imo_number="9074729", **figures)
    ship(folder, "b", "pass", imo_number="9176187", **figures)
    ship(folder, "c", "pass", imo_number="9321483", **figures | {"v_ref": 14.2})
    ship(folder, "d", "pass", dwt=50000)
    ship(folder, "e", "pass", dwt=50000)
    audit(folder, out)
    assert [row["across_files"] for row in csv_rows(out)] == ["identical figures"] * 2 + [""] * 3
    assert "2 ships: Deadweight 50000 t; MCR_ME 9000 kW" in (out / "index.html").read_text(encoding="utf-8")
