"""Charts, schematics and pictures: where they are, and which of them go to OCR."""

import pymupdf
import pytest

from extractors.reading.charts import find_charts
from extractors.reading.geometry import holds, middle
from extractors.reading.pdf import open_pdf
from extractors.reading.text_layer import read_text_layer
from fixtures import awkward
from tests.layout.sketches import across, frame, page_of, put

AREA = pymupdf.Rect(60, 120, 460, 400)


def charted(*parts):
    page = page_of(*parts)
    charts = find_charts(page.words, page.rules)
    return [word.text for word in page.words if any(holds(chart, *middle(word[1:5])) for chart in charts)]


def scales():
    rising = [word for n in range(4) for word in put(f"{2 * n + 2}000", 70, 380 - 60 * n)]
    return rising + [word for n in range(5) for word in put(f"1{n}", 100 + 70 * n, 412)]


def test_two_scales_make_a_chart_with_its_legend_and_title_but_not_its_caption():
    words = charted(scales(), put("Ballast", 120, 230), put("Speed", 230, 426), put("Figure 1", 220, 446))
    assert words == [*(word.text for word in scales()), "Ballast", "Speed"]


def test_a_table_whose_margins_count_evenly_is_no_chart():
    cells = [word for n in range(4) for m in range(5) for word in put("7.5", 100 + 70 * m, 380 - 60 * n)]
    assert charted(scales(), cells) == []


def test_boxes_are_a_schematic_only_if_lines_lead_to_them():
    boxes = frame(100, 100, 180, 120) + put("Engine", 110, 114) + frame(260, 100, 340, 120) + put("Pumps", 270, 114)
    assert charted(boxes) == []
    assert charted(boxes, across(180, 260, 110)) == ["Engine", "Pumps"]


def plot(page):
    page.draw_rect((100, 130, 450, 360))
    page.draw_polyline([(110 + 33 * n, 350 - 2 * n * n) for n in range(11)])
    for n in range(6):
        page.insert_text((100 + 65 * n, 374), f"1{n}", fontsize=9)
        page.insert_text((72, 355 - 42 * n), f"{n + 2}000", fontsize=9)
    page.insert_text((130, 150), "Scantling draught", fontsize=9)


def schematic(page):
    page.draw_line((70, 150), (450, 150), width=3)
    for x in (80, 210, 340):
        page.draw_line((x + 50, 150), (x + 50, 200))
        page.draw_rect((x, 200, x + 100, 225))
        page.insert_text((x + 6, 216), "DIESEL GENERATOR", fontsize=9)


def equation(page):
    page.insert_text((70, 204), "EEXI =")
    page.insert_text((115, 195), "7245 x 3.206 x 158.6 + 483 x 3.206 x 205.1")
    page.draw_line((112, 200), (340, 200))
    page.insert_text((180, 213), "82236 x 14.29")


def stamped_table(page):
    awkward.draw_table(page)
    page.draw_circle((260, 220), 90)


def layer_of(document, tmp_path):
    awkward.save(document, tmp_path / "page.pdf")
    with open_pdf(tmp_path / "page.pdf", None) as pdf:
        return read_text_layer(pdf.page(1))


def picture_of(draw, area=AREA):
    page = pymupdf.open().new_page()
    draw(page)
    return page.get_pixmap(dpi=150, clip=area)


@pytest.mark.parametrize(
    ("draw", "is_read"),
    [(plot, False), (schematic, False), (awkward.draw_table, True), (stamped_table, True), (equation, True)],
)
def test_only_a_picture_of_text_goes_to_ocr(draw, is_read, tmp_path):
    document = awkward.text_pages(["A picture follows."])
    document[0].insert_image(AREA, pixmap=picture_of(draw))
    layer = layer_of(document, tmp_path)
    assert (len(layer.pictures), len(layer.page.charts), layer.page.status) == (is_read, not is_read, "read")


def test_a_coloured_stamp_is_not_read(tmp_path):
    def stamp(page):
        page.insert_text((70, 140), "CLASSIFICATION SOCIETY\nReceived 2022-11-23\nHamburg office", color=(0, 0.2, 0.8))

    document, area = awkward.text_pages(["A stamp follows."]), pymupdf.Rect(60, 120, 240, 185)
    document[0].insert_image(area, pixmap=picture_of(stamp, area))
    assert layer_of(document, tmp_path).pictures == []


def test_a_vector_chart_is_found_by_its_curve(tmp_path):
    document = awkward.text_pages(["A chart follows."])
    plot(document[0])
    page = layer_of(document, tmp_path).page
    [chart] = page.charts
    assert [word.text for word in page.words if not holds(chart, *middle(word[1:5]))] == ["A", "chart", "follows."]


@pytest.mark.ocr
def test_a_repeated_picture_is_read_once(read, monkeypatch):
    from extractors.reading.ocr import reader

    calls, read_raster = [], reader.read_raster
    monkeypatch.setattr(reader, "read_raster", lambda *given: calls.append(1) or read_raster(*given))
    document = awkward.text_pages(["One"], ["Two"])
    for page in document:
        page.insert_image(AREA, pixmap=picture_of(equation))
    first, second = ([word for word in page.words if word.text == "82236"] for page in read(document).pages)
    assert len(calls) == len(first) == 1
    assert second[0].baseline == pytest.approx(first[0].baseline)
