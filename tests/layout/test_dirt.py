"""What a scanner adds to a page."""

from extractors.layout import lay_out
from extractors.outline import outline_of
from extractors.outline.blocks import Kind
from extractors.page import Document, Page, Rule, Word


def word(text, x, y):
    return Word(text, x, y, x + 5 * len(text), y + 10, y + 8, 10, source="ocr")


def texts(*words):
    return [row.text for row in lay_out(Document((Page(1, 595, 842, words),)))]


def test_the_shadow_of_the_papers_edge_is_no_cell():
    assert texts(word("1", 1, 300), word("HFO", 70, 300), word("2,100", 200, 300)) == ["HFO 2,100"]


def test_a_speck_before_a_figure_is_dropped_but_not_the_point_of_a_figure_cut_in_two():
    assert texts(word(".75", 70, 300), word("173.2", 200, 300)) == ["75 173.2"]
    assert ".75" in texts(word("14", 70, 300), word(".75", 81, 300))[0]


def test_a_running_head_is_known_on_a_sheet_that_lay_lower():
    def page(number, top):
        head = (word("Technical", 70, top), word("file", 120, top), word("drawing", 145, top))
        return Page(number, 595, 842, (*head, word(f"Sentence{'abcde'[number - 1]}", 70, 400)))

    pages = [page(number, 25) for number in range(1, 5)] + [page(5, 43)]
    blocks = outline_of(lay_out(Document(tuple(pages))))
    assert [block.page for block in blocks if block.kind == Kind.FURNITURE] == [1, 2, 3, 4, 5]


def test_a_lone_speck_is_dropped_and_a_bullet_kept():
    assert texts(word("184.5", 70, 300), word("·", 190, 300), word("178.1", 200, 300)) == ["184.5 178.1"]
    assert texts(word("·", 70, 300), word("Deadweight", 80, 300)) == ["· Deadweight"]
    grain = word("1", 150, 300)._replace(size=4, certain=False)
    assert texts(word("reduction", 70, 300), word("factor", 70, 320), grain) == ["reduction", "factor"]


def test_the_outline_of_a_dark_row_is_no_word():
    outline = Word("Load,%2550", 68, 295, 400, 315, 310, 27, source="ocr", certain=False)
    row = [word(text, x, 300) for text, x in (("Load", 70), ("25", 200), ("50", 280), ("75", 360))]
    assert texts(outline, *row) == ["Load 25 50 75"]


def test_the_joints_of_a_typed_frame_make_no_fraction():
    joints = [word("+", x, 315) for x in (60, 130, 200)]
    bars = (Rule(66, 320, 129, 320), Rule(136, 320, 199, 320))
    words = (word("kn", 92, 303), word("kW", 162, 303), *joints, word("10.0", 87, 327), word("1537", 157, 327))
    assert [row.text for row in lay_out(Document((Page(1, 595, 842, words, bars),)))] == ["kn kW", "10.0 1537"]


def test_the_numbers_of_a_forms_fields_are_no_values():
    labels = ("CFME", "CFAE", "CAPACITY", "Vref")
    lines = [
        (word(f"{401 + n} {label}", 70, 300 + 14 * n), word("3.206", 300, 300 + 14 * n))
        for n, label in enumerate(labels)
    ]
    assert texts(*(each for line in lines for each in line)) == [f"{label} 3.206" for label in labels]
