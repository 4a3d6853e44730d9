import pytest

from extractors.layout.second_reader import ruled_rows
from extractors.reading import read_document
from fixtures import awkward
from tests.layout.sketches import across, frame, put, rows_of, texts_of

WRAPPED = ["Certified consumption", "of the engine, where", "SFC = 190 applies"]


def wrapped_row(top):
    lines = [word for n, text in enumerate(WRAPPED) for word in put(text, 150, top + 12 * n)]
    return put("SFC", 60, top + 12) + lines + put("175.28", 400, top + 12)


def plain_row(baseline):
    return put("MCR", 60, baseline) + put("Rated power", 150, baseline) + put("9480", 400, baseline)


@pytest.mark.parametrize("levels", [(), (88, 106, 148, 166)], ids=["unruled", "banded"])
def test_a_cell_that_wraps_round_its_neighbours_joins_their_row(levels):
    rules = [rule for y in levels for rule in across(50, 500, y)]
    assert texts_of(plain_row(100), wrapped_row(118), plain_row(160), rules) == [
        "MCR | Rated power | 9480",
        f"SFC | {' '.join(WRAPPED)} | 175.28",
        "MCR | Rated power | 9480",
    ]


def test_a_heading_stays_apart_from_the_table_below_it():
    rules = [rule for y in (70, 106, 124, 142) for rule in across(50, 500, y)]
    assert texts_of(put("2 Engine", 60, 86, bold=True), plain_row(100), plain_row(118), rules)[0] == "2 Engine"


def test_a_narrow_gutter_that_runs_through_the_rows_parts_columns():
    head = put("Rev.", 60, 100) + put("Date", 180, 100) + put("Remark", 208, 100)
    body = put("A", 60, 116) + put("27.09.2022", 150, 116) + put("First issue", 208, 116)
    assert texts_of(head, body) == ["Rev. | Date | Remark", "A | 27.09.2022 | First issue"]


def test_a_spanning_header_reaches_as_far_as_its_rule():
    below = put("Speed", 60, 118) + put("Laden", 200, 118) + put("Ballast", 300, 118)
    header = rows_of(put("Power", 250, 100), across(195, 340, 105), below)[0].cells[0]
    assert (header.text, header.x0, header.x1) == ("Power", 195, 340)


def test_working_figures_beside_a_sheet_follow_its_table():
    parts = [
        frame(50, y, 150, y + 16) + frame(150, y, 250, y + 16)
        + put(f"1{n}.0", 60, y + 12) + put(f"{n + 4}000", 160, y + 12) + put(f"2.0{n}", 320, y + 12, 8)
        for n, y in enumerate((100, 116, 132))
    ]  # fmt: skip
    assert texts_of(*parts) == ["10.0 | 4000", "11.0 | 5000", "12.0 | 6000", "2.00", "2.01", "2.02"]


def test_text_in_a_chart_is_marked_and_its_caption_is_not():
    rows = rows_of(put("8000", 100, 200), put("Figure 1", 100, 420), charts=((90, 150, 400, 400),))
    assert [(row.text, row.in_chart) for row in rows] == [("8000", True), ("Figure 1", False)]


@pytest.mark.parametrize("make", [awkward.table, awkward.rotated, awkward.drawn_sideways])
def test_the_second_reader_seats_the_words_of_the_page(make, tmp_path):
    path = tmp_path / "table.pdf"
    awkward.save(make(), path)
    page = read_document(path).pages[0]
    rows = ruled_rows(path, page, None)
    assert ["Deadweight", "81,250", "t"] in [[cell.text for cell in row.cells] for row in rows]
    assert all(cell.boxed and cell.marks[0].word in page.words for row in rows for cell in row.cells)
    path.write_bytes(b"gone")
    assert ruled_rows(path, page, None) == []
